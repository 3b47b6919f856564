"""Seeded reads from a given or random genome, with the truth about what was put into it."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer.core.dna import BREAK, LETTERS, reverse_complement, text_of
from explorer.core.errors import DataError, UsageError
from explorer.core.formats import fastx
from explorer.core.formats.detect import require_sequences
from explorer.core.formats.fastx import fasta_lines
from explorer.core.formats.output import spare_inputs, writing
from explorer.core.formats.source import Source
from explorer.core.kernels import spans
from explorer.core.options import Recipe
from explorer.core.paired.library import FLIPS
from explorer.core.progress import Progress

_TEXT = np.append(LETTERS, np.uint8(ord("N")))
_BASES_PER_BATCH = 2_000_000
_LONGEST_INDEL = 10


class Truth(NamedTuple):
    """`start` and `end` count from 0 on the first haplotype, as in BED."""

    sequence: str
    start: int
    end: int
    kind: str  # repeat, repeat_difference, snp, insertion or deletion
    copy: int  # which copy of the repeat, or which haplotype
    old: str
    new: str


def simulate(recipe: Recipe, genome: Path | None, prefix: Path, progress: Progress) -> list[Path]:
    """Write the reads, the haplotypes and the truth; return their paths, reads first."""
    random = np.random.default_rng(recipe.seed)
    sequences = (
        _read(genome) if genome else {"genome": random.integers(0, 4, recipe.length, np.uint8)}
    )
    name = max(sequences, key=lambda name: len(sequences[name]))
    truth = _add_repeats(sequences[name], name, recipe, random)
    haplotypes = _add_variants(sequences, name, truth, recipe, random)

    endings = [*(["_1.fq", "_2.fq"] if recipe.paired else [".fq"]), ".genome.fa", ".truth.tsv"]
    paths = [Path(f"{prefix}{ending}") for ending in endings]
    spare_inputs(paths, [genome] if genome else [])
    with ExitStack() as stack:
        *reads, fasta, table = (stack.enter_context(writing(path)) for path in paths)
        count = 0
        for mates in _reads(list(haplotypes.values()), recipe, random, progress):
            for mate, (file, bases) in enumerate(zip(reads, mates, strict=True), 1):
                mark, quality = b"/%d" % mate if recipe.paired else b"", b"I" * recipe.read_length
                records = enumerate(
                    bases.view(f"S{recipe.read_length}").ravel().tolist(), count + 1
                )
                file.write(
                    b"".join(
                        b"@read%d%s\n%s\n+\n%s\n" % (n, mark, text, quality) for n, text in records
                    )
                )
            count += len(mates[0])
        if not count:
            raise DataError(
                "No sequence is long enough for a read or a pair. Choose a shorter distance."
            )
        fasta.writelines(fasta_lines((name, _TEXT[codes]) for name, codes in haplotypes.items()))
        rows = [Truth._fields, *sorted(truth)]
        table.writelines(("\t".join(map(str, row)) + "\n").encode() for row in rows)
    return paths


def _read(path: Path) -> dict[str, np.ndarray]:
    sequences: dict[str, np.ndarray] = {}
    for batch in fastx.batches(*require_sequences([Source(path)])):
        for record in range(len(batch)):
            name = (batch.headers.text(record).split() or ["unnamed"])[0]
            name += f"_{len(sequences) + 1}" * (name in sequences)
            sequences[name] = batch.codes[record][:-1].copy()
    return sequences


def _places(
    length: int, count: int, size: int, what: str, random: np.random.Generator
) -> np.ndarray:
    """Starts for stretches of this size, one in the middle half of each equal share."""
    share = length // max(count, 1)
    if count and share < 2 * size + 2:
        raise UsageError(f"{length:,} bases are too few for {count:,} {what}. Ask for fewer.")
    return (
        np.arange(count) * share + share // 4 + random.integers(0, max(share // 2 - size, 1), count)
    )


def _add_repeats(
    codes: np.ndarray, name: str, recipe: Recipe, random: np.random.Generator
) -> list[Truth]:
    """Each repeat has two copies; the second differs by substitutions, spread evenly."""
    size, truth = recipe.repeat_length, []
    starts = _places(len(codes), 2 * recipe.repeats, size, "copies of a repeat", random)
    for first, second in random.permutation(starts).reshape(-1, 2).tolist():
        codes[second : second + size] = codes[first : first + size]
        truth += [
            Truth(name, at, at + size, "repeat", n, "", "")
            for n, at in enumerate((first, second), 1)
        ]
        for at in (
            second + _places(size, recipe.repeat_differences, 1, "differences", random)
        ).tolist():
            old = text_of(_TEXT[codes[at : at + 1]])
            codes[at] = (codes[at] + random.integers(1, 4)) % 4
            truth.append(
                Truth(name, at, at + 1, "repeat_difference", 2, old, chr(_TEXT[codes[at]]))
            )
    return truth


def _add_variants(
    sequences: dict[str, np.ndarray],
    name: str,
    truth: list[Truth],
    recipe: Recipe,
    random: np.random.Generator,
) -> dict[str, np.ndarray]:
    """The haplotypes. Each variant is on one of them, never the first, and is added to `truth`."""
    if recipe.ploidy == 1:
        return sequences
    codes = sequences[name]
    parts: list[list[np.ndarray]] = [[] for _ in range(recipe.ploidy)]
    done = [0] * recipe.ploidy
    for at in _places(len(codes), recipe.variants, _LONGEST_INDEL, "variants", random).tolist():
        haplotype = int(random.integers(1, recipe.ploidy))
        size = int(random.integers(1, _LONGEST_INDEL + 1))
        kind = (
            random.choice(["insertion", "deletion"])
            if random.random() < recipe.indel_share
            else "snp"
        )
        end = at + {"snp": 1, "insertion": 0, "deletion": size}[kind]
        new = random.integers(0, 4, size * (kind == "insertion"), np.uint8)
        if kind == "snp":
            new = (codes[at:end] + random.integers(1, 4, 1, np.uint8)) % 4
        parts[haplotype] += [codes[done[haplotype] : at], new]
        done[haplotype] = end
        truth.append(
            Truth(
                name,
                at,
                end,
                kind,
                haplotype + 1,
                text_of(_TEXT[codes[at:end]]),
                text_of(_TEXT[new]),
            )
        )
    return {
        f"{other}_haplotype{h + 1}": np.concatenate([*parts[h], codes[done[h] :]])
        if other == name
        else text
        for h in range(recipe.ploidy)
        for other, text in sequences.items()
    }


def _reads(
    haplotypes: list[np.ndarray], recipe: Recipe, random: np.random.Generator, progress: Progress
) -> Iterator[list[np.ndarray]]:
    """Batches of reads, as a table of letters for each mate."""
    length, mates = recipe.read_length, 1 + recipe.paired
    delta = recipe.delta * recipe.paired
    for number, codes in enumerate(haplotypes):
        longest = length + (recipe.distance + delta) * recipe.paired
        if len(codes) < longest:
            continue
        places = len(codes) if recipe.circular else len(codes) - longest + 1
        count = (
            places
            if recipe.covering
            else round(recipe.depth * len(codes) / recipe.ploidy / length / mates)
        )
        for first, last in spans(count, max(_BASES_PER_BATCH // length, 1)):
            progress.report("Simulating reads", (number + first / count) / len(haplotypes))
            size = last - first
            if recipe.covering:
                start, slack = np.arange(first, last), random.integers(-delta, delta + 1, size)
            else:
                start = random.integers(0, places, size)
                slack = random.normal(0, delta / 3, size).round().clip(-delta, delta).astype(int)
            starts = [start, start + recipe.distance + slack][:mates]
            reads = [codes.take(at[:, None] + np.arange(length), mode="wrap") for at in starts]
            texts = [_TEXT[_with_errors(read, recipe.error_rate, random)] for read in reads]
            if not recipe.single_strand:
                other = (random.random(size) < 0.5)[:, None]
                texts = [
                    np.where(other, _flipped(b), a) for a, b in zip(texts, texts[::-1], strict=True)
                ]
            flips = FLIPS[recipe.orientation] if recipe.paired else (False,)
            yield [
                _flipped(text) if flip else text for text, flip in zip(texts, flips, strict=True)
            ]


def _flipped(reads: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(reverse_complement(reads.T).T)


def _with_errors(reads: np.ndarray, rate: float, random: np.random.Generator) -> np.ndarray:
    wrong = (random.random(reads.shape, np.float32) < rate) & (reads != BREAK)
    reads[wrong] = (reads[wrong] + random.integers(1, 4, np.count_nonzero(wrong))) % 4
    return reads
