"""The sequences to search for: pasted, or in a FASTA or FASTQ file."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer.core import dna, units
from explorer.core.errors import DataError
from explorer.core.formats import fastx
from explorer.core.formats.detect import require_sequences
from explorer.core.formats.source import Source
from explorer.core.progress import Progress

MAX_BASES = 1_000_000  # of one query
MAX_QUERIES = 100_000
UNNAMED = "query"
_LETTERS = np.frombuffer(b"ACGTN", np.uint8)
_PLAIN = re.compile(r"[ACGTUN]+", re.I)
_WITH_CODES = re.compile(r"[ACGTUNRYKMSWBDHV]{20,}", re.I)  # shorter ones may be names


class Query(NamedTuple):
    """A sequence to find, as upper-case letters."""

    name: str
    letters: np.ndarray


def pasted_queries(text: str) -> list[Query]:
    """The sequence that a text is, or its FASTA records; none if it is something else."""
    is_fasta = text.startswith(">")
    queries: list[Query] = []
    for record in re.split(r"[\r\n]\s*>", text[1:]) if is_fasta else [text]:
        header, *lines = (record.splitlines() or [""]) if is_fasta else ("", record)
        bases = "".join("".join(lines).split())
        if not (_PLAIN.fullmatch(bases) or _WITH_CODES.fullmatch(bases)):
            return []
        letters = dna.bases_of(bases.upper().replace("U", "T"))
        queries.append(_checked(header, letters, len(queries), "The pasted text"))
    return queries


def read_queries(path: Path, progress: Progress) -> list[Query]:
    """The records of a FASTA or FASTQ file."""
    queries: list[Query] = []
    for source, batch in fastx.all_batches(require_sequences([Source(path)]), "Reading", progress):
        for row, header in enumerate(batch.headers.texts()):
            letters = _LETTERS[batch.codes[row][:-1]]
            queries.append(_checked(header, letters, len(queries), source.name))
    return queries


def _checked(header: str, letters: np.ndarray, before: int, origin: str) -> Query:
    name = next(iter(header.split()), UNNAMED)[:200]
    if len(letters) > MAX_BASES:
        raise DataError(
            f"{origin}: {name} is longer than {units.bases(MAX_BASES)}, the most that is searched "
            "for. Cut it into pieces."
        )
    if before == MAX_QUERIES:
        raise DataError(
            f"{origin}: more than {MAX_QUERIES:,} sequences, the most that are searched for at "
            "once. Give fewer."
        )
    return Query(name, letters)
