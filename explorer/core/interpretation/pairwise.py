"""How one allele differs from another, as far as that shows without aligning them."""

from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.kernels import helper, kernel, unsigned
from explorer.core.options import KINDS
from explorer.core.ragged import Ragged

SNP, MNP, INDEL, TANDEM, INVERSION, STRUCTURAL, COMPLEX = range(len(KINDS))
NONE = -1
STRUCTURAL_BASES = 50
_LEAST_INVERSION = 5
_WORD, _WORDS = 14, 30


class Compared(NamedTuple):
    """For each pair of texts."""

    kind: np.ndarray
    columns: np.ndarray  # that differ, if they are sure without aligning; else NONE
    before: np.ndarray  # the bases that they share before their difference
    after: np.ndarray


def compare(texts: Ragged, one: np.ndarray, other: np.ndarray) -> Compared:
    """Compare the rows `one` of some texts with the rows `other`."""
    return Compared(*_compare(texts.values, texts.starts, one, other))


def are_inverse(texts: Ragged, one: np.ndarray, other: np.ndarray, found: Compared) -> np.ndarray:
    """Whether, where two texts differ, most words of one are in the other reversed, and fewer as
    they are."""
    starts = texts.starts[one] + found.before, texts.starts[other] + found.before
    a, b = (texts.lengths[rows] - found.before - found.after for rows in (one, other))
    is_alike = (np.minimum(a, b) >= 2 * _WORD) & (np.maximum(a, b) <= 2 * np.minimum(a, b))
    forward, backward = _shared_words(texts.values, starts[0], a * is_alike, starts[1], b)
    return backward >= np.maximum(0.4 * _WORDS, 2 * forward)


@kernel
def _shared_words(
    bases: np.ndarray, a: np.ndarray, a_size: np.ndarray, b: np.ndarray, b_size: np.ndarray
) -> np.ndarray:
    """Of some evenly spaced words of each stretch a, how many stretch b has; and b reversed."""
    found, words = np.zeros((2, len(a)), np.int64), np.zeros(_WORDS, np.int64)
    for pair in range(len(a)):
        if not a_size[pair]:
            continue
        for i in range(_WORDS):
            start, word = a[pair] + i * (a_size[pair] - _WORD) // (_WORDS - 1), 0
            for at in range(start, start + _WORD):
                word = word << 4 | dna.CODE[bases[unsigned(at)]] + 1
            words[i] = word
        for strand in range(1, -1, -1):
            word = seen = 0
            for at in range(b_size[pair]):
                base = bases[unsigned(b[pair] + (b_size[pair] - 1 - at if strand else at))]
                code = dna.CODE[dna.COMPLEMENT[base] if strand else base]
                word = (word << 4 | code + 1) & (1 << 4 * _WORD) - 1
                for i in range(_WORDS):
                    seen |= (words[i] == word) << i
            for i in range(_WORDS):
                found[strand, pair] += seen >> i & 1
            if not seen:  # as nearly always; and then the other strand is of no account
                break
    return found


@kernel
def _compare(
    bases: np.ndarray, starts: np.ndarray, one: np.ndarray, other: np.ndarray
) -> np.ndarray:
    found = np.zeros((4, len(one)), np.int64)
    for i in range(len(one)):
        x, y = (
            bases[starts[one[i]] : starts[one[i] + 1]],
            bases[starts[other[i]] : starts[other[i] + 1]],
        )
        long, short = (x, y) if len(x) >= len(y) else (y, x)
        before, after = len(short) * (one[i] == other[i]), 0
        while before < len(short) and long[before] == short[before]:
            before += 1
        while before + after < len(short) and long[-1 - after] == short[-1 - after]:
            after += 1
        if len(long) == len(short):
            kind, columns = _substitution(x[before : len(x) - after], y[before : len(y) - after])
        elif before + after == len(short):
            columns = len(long) - len(short)
            kind = _insertion(long, before, columns)
        else:
            kind, columns = COMPLEX, NONE
        found[0, i], found[1, i], found[2, i], found[3, i] = kind, columns, before, after
    return found


@helper
def _substitution(a: np.ndarray, b: np.ndarray) -> tuple[int, int]:
    mismatches, is_inverse = 0, len(a) >= _LEAST_INVERSION
    for i in range(len(a)):
        mismatches += a[i] != b[i]
        is_inverse &= a[i] == dna.COMPLEMENT[b[len(b) - 1 - i]]
    if len(a) < 2:
        return SNP if len(a) else NONE, mismatches
    kind = INVERSION if is_inverse else MNP if len(a) < STRUCTURAL_BASES else COMPLEX
    return kind, mismatches if mismatches <= 2 else NONE  # two gaps cost more than two mismatches


@helper
def _insertion(text: np.ndarray, start: int, size: int) -> int:
    """It lies as far right as it can, so any other copies of its unit are on its left."""
    for unit in range(1, size + 1):
        at = start + size - unit
        while size % unit == 0 and at > 0 and text[at - 1] == text[at - 1 + unit]:
            at -= 1
        if size % unit == 0 and start - at >= max(unit, min(unit + 2, 4)):
            return TANDEM
    return STRUCTURAL if size >= STRUCTURAL_BASES else INDEL
