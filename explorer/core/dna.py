"""Bases as ASCII bytes (uint8), and as two-bit codes in the order ACGT."""

import numpy as np

from explorer.core.ragged import Ragged

LETTERS = np.frombuffer(b"ACGT", np.uint8)
BREAK = 4  # the code of every letter that no k-mer may hold

CODE = np.full(256, BREAK, np.uint8)
CODE[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2

UPPER = np.frombuffer(bytes(range(256)).upper(), np.uint8)
COMPLEMENT = np.frombuffer(bytes.maketrans(b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD"), np.uint8)
_COMPLEMENT_CODE = np.array([3, 2, 1, 0, BREAK], np.uint8)


def bases_of(text: str) -> np.ndarray:
    """The text as an array of upper-case letters."""
    return UPPER[np.frombuffer(text.encode(), np.uint8)]


def text_of(bases: np.ndarray) -> str:
    """An array of letters as text."""
    return bases.tobytes().decode("latin-1")


def reverse_complement(bases: np.ndarray) -> np.ndarray:
    """The other strand of an array of letters, IUPAC codes included."""
    return COMPLEMENT[bases[::-1]]


def reverse_complement_text(text: str) -> str:
    """The other strand of a sequence, in upper case."""
    return text_of(reverse_complement(bases_of(text)))


def reverse_complement_records(records: Ragged) -> Ragged:
    """The other strand of coded records that each end with a BREAK. The last comes first."""
    codes = np.roll(_COMPLEMENT_CODE[records.values[::-1]], -1)
    return Ragged(codes, len(codes) - records.starts[::-1])
