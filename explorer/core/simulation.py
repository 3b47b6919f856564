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
    """A repeat or variant that was put into the genome, placed as in BED on the first haplotype."""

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
    if genome:
        sequences = _read(genome)
    else:
        sequences = {"genome": random.integers(0, 4, recipe.length, np.uint8)}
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
                file.write(_fastq(bases, count + 1, b"/%d" % mate if recipe.paired else b""))
            count += len(mates[0])
        if not count:
            raise DataError(
                "No sequence is long enough for a read or a pair. Choose a shorter distance."
            )
        fasta.writelines(fasta_lines((name, _TEXT[codes]) for name, codes in haplotypes.items()))
        rows = [Truth._fields, *sorted(truth)]
        table.writelines(("\t".join(map(str, row)) + "\n").encode() for row in rows)
    return paths


def _fastq(reads: np.ndarray, first: int, suffix: bytes) -> bytes:
    """A table of letters as FASTQ records, numbered from `first`."""
    quality = b"I" * reads.shape[1]
    texts = enumerate(reads.view(f"S{reads.shape[1]}").ravel().tolist(), first)
    return b"".join(b"@read%d%s\n%s\n+\n%s\n" % (n, suffix, text, quality) for n, text in texts)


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
    slack = random.integers(0, max(share // 2 - size, 1), count)
    return np.arange(count) * share + share // 4 + slack


def _add_repeats(
    codes: np.ndarray, name: str, recipe: Recipe, random: np.random.Generator
) -> list[Truth]:
    """Each repeat has two copies; the second differs by substitutions, spread evenly."""
    size, truth = recipe.repeat_length, []
    starts = _places(len(codes), 2 * recipe.repeats, size, "copies of a repeat", random)
    for first, second in random.permutation(starts).reshape(-1, 2).tolist():
        codes[second : second + size] = codes[first : first + size]
        for copy, at in enumerate((first, second), 1):
            truth.append(Truth(name, at, at + size, "repeat", copy, "", ""))
        differences = second + _places(size, recipe.repeat_differences, 1, "differences", random)
        for at in differences.tolist():
            old = chr(_TEXT[codes[at]])
            codes[at] = (codes[at] + random.integers(1, 4)) % 4
            new = chr(_TEXT[codes[at]])
            truth.append(Truth(name, at, at + 1, "repeat_difference", 2, old, new))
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
        is_indel = random.random() < recipe.indel_share
        kind = random.choice(["insertion", "deletion"]) if is_indel else "snp"
        end = at + {"snp": 1, "insertion": 0, "deletion": size}[kind]
        new = random.integers(0, 4, size * (kind == "insertion"), np.uint8)
        if kind == "snp":
            new = (codes[at:end] + random.integers(1, 4, 1, np.uint8)) % 4
        parts[haplotype] += [codes[done[haplotype] : at], new]
        done[haplotype] = end
        alleles = text_of(_TEXT[codes[at:end]]), text_of(_TEXT[new])
        truth.append(Truth(name, at, end, kind, haplotype + 1, *alleles))
    varied = [np.concatenate([*parts[h], codes[done[h] :]]) for h in range(recipe.ploidy)]
    return {
        f"{other}_haplotype{h + 1}": varied[h] if other == name else text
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
        for_depth = round(recipe.depth * len(codes) / recipe.ploidy / length / mates)
        count = places if recipe.covering else for_depth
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
                swapped = zip(texts, texts[::-1], strict=True)
                texts = [np.where(other, _flipped(b), a) for a, b in swapped]
            flips = FLIPS[recipe.orientation] if recipe.paired else (False,)
            yield [_flipped(text) if flips[mate] else text for mate, text in enumerate(texts)]


def _flipped(reads: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(reverse_complement(reads.T).T)


def _with_errors(reads: np.ndarray, rate: float, random: np.random.Generator) -> np.ndarray:
    wrong = (random.random(reads.shape, np.float32) < rate) & (reads != BREAK)
    reads[wrong] = (reads[wrong] + random.integers(1, 4, np.count_nonzero(wrong))) % 4
    return reads
