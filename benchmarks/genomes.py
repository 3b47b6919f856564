"""Large random genomes with a repeat family, and a second haplotype whose variants are known."""

import sys
from pathlib import Path

import numpy as np

from benchmarks.common import DATA
from explorer.core.dna import LETTERS, reverse_complement_text, text_of

K = 31
_CHROMOSOME = 125_000_000
# Every 30 kb hold one copy of the repeat, and in the second haplotype a variant in each other kb.
_BLOCK, _REPEAT, _DIVERGENCE, _SPACING = 30_000, 300, 0.1, 1000
_DELETIONS, _LONGEST_DELETION = 0.1, 20


def genome(size: int) -> tuple[Path, Path]:
    """A FASTA file, made once, and one with the entrance and exit of each planted variant.

    The second haplotype covers the first tenth of each chromosome.
    """
    path, truth = (DATA / f"genome-{size}.{ending}" for ending in ("fa", "tsv"))
    if not truth.exists():
        print(f"Making a genome of {size:,} bases…", file=sys.stderr)
        DATA.mkdir(exist_ok=True)
        random = np.random.default_rng(size)
        repeat, ends = random.integers(0, 4, _REPEAT, np.uint8), []
        with path.open("wb") as file:
            for number, start in enumerate(range(0, size, _CHROMOSOME), 1):
                codes = _chromosome(random, min(_CHROMOSOME, size - start), repeat)
                other, planted = _haplotype(random, codes[: len(codes) // 10])
                ends += planted
                for haplotype, own in enumerate((codes, other), 1):
                    file.writelines([b">s#%d#chr%d\n" % (haplotype, number), LETTERS[own], b"\n"])
        truth.write_text("".join(ends))
    return path, truth


def _chromosome(random: np.random.Generator, size: int, repeat: np.ndarray) -> np.ndarray:
    codes = random.integers(0, 4, size, np.uint8)
    copies = codes[: size // _BLOCK * _BLOCK].reshape(-1, _BLOCK)[:, :_REPEAT]
    changes = random.integers(1, 4, copies.shape) * (random.random(copies.shape) < _DIVERGENCE)
    copies[:] = (repeat + changes) % 4
    return codes


def _haplotype(random: np.random.Generator, codes: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """The codes with SNPs and deletions, and a line for each with the vertices on either side."""
    start = np.arange(_SPACING // 2, len(codes) - _SPACING, _SPACING)
    start = start[start % _BLOCK > _SPACING]
    stop = start + random.integers(1, _LONGEST_DELETION + 1, len(start))
    is_fixed = (codes[start] != codes[stop]) & (codes[start - 1] != codes[stop - 1])
    is_deletion = is_fixed & (random.random(len(start)) < _DELETIONS / is_fixed.mean())
    stop[~is_deletion] = start[~is_deletion] + 1
    other, is_kept, lines = codes.copy(), np.ones(len(codes), np.bool_), []
    other[start] ^= random.integers(1, 4, len(start), np.uint8)
    for first, last, is_gone in zip(start, stop, is_deletion, strict=True):
        is_kept[first:last] = not is_gone
        flanks = codes[first - K + 1 : first], codes[last : last + K - 1]
        lines.append("\t".join(text_of(LETTERS[flank]) for flank in flanks) + "\n")
    return other[is_kept], lines


def variants_found(truth: Path, table: Path) -> tuple[int, int]:
    """How many planted variants a table lists as superbubbles of two paths; and of how many."""
    with table.open() as lines:
        rows = (line.split("\t") for line in lines)
        listed = {(row[1], row[2]) for row in rows if row[5] == "2"}
    planted = [tuple(line.split()) for line in truth.read_text().splitlines()]
    mirrors = (tuple(map(reverse_complement_text, ends[::-1])) for ends in planted)
    found = sum(a in listed or b in listed for a, b in zip(planted, mirrors, strict=True))
    return found, len(planted)
