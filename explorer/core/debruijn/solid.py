"""From sequence files to sorted solid k-mers, within a cap on memory."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

import numpy as np

from explorer.core import units
from explorer.core.debruijn import counting, kmers, superkmers
from explorer.core.debruijn.superkmers import Partitions
from explorer.core.dna import BREAK
from explorer.core.errors import DataError
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.kernels import Workers, spans
from explorer.core.memory import free_memory, used_memory
from explorer.core.options import Options
from explorer.core.ragged import Ragged

MAX_KMERS = 2**31 - 2  # edges are numbered in 32 bits
_KMERS_PER_TASK = 2_000_000
_BYTES_PER_THREAD = 32 << 20  # a block of text, its codes and its super-k-mers
_SMALL_GRAPH = 64 << 20  # less than the program itself, and so allowed under any cap


@dataclass
class SplitInput:
    """The input, cut up and ready for counting."""

    partitions: Partitions
    records: int = 0
    longest: int = 0


@contextmanager
def read_kmers(
    sources: list[Source],
    options: Options,
    workers: Workers,
    records: Iterator[Ragged] | None = None,
) -> Iterator[SplitInput]:
    """Read the sequences and split them for counting. `records`, if given, replaces their codes."""
    k = options.k
    room = free_memory() // 2
    if options.memory:
        room = options.memory - used_memory()
    # The other half is for the solid k-mers, which pile up while the partitions are counted.
    budget = max((room - workers.threads * _BYTES_PER_THREAD) // 2, 0)

    def pieces() -> Iterator[np.ndarray]:
        batches = fastx.all_batches(sources, "Reading sequences", workers.progress)
        for batch in records or (batch.codes for _, batch in batches):
            split.records += len(batch)
            split.longest = max(split.longest, int(batch.lengths.max()) - 1)
            codes = (close_circles(batch, k - 1) if options.circular else batch).values
            for start, stop in spans(len(codes), _KMERS_PER_TASK):
                yield codes[start : stop + k - 1]

    with closing(Partitions(k, budget)) as partitions:
        split = SplitInput(partitions)
        for part in workers.stream(lambda codes: superkmers.split(codes, k), pieces()):
            partitions.add(part)
        if not partitions.sizes.any():
            raise _no_kmers(sources, k, split)
        yield split


def close_circles(records: Ragged, extra: int) -> Ragged:
    """Each record, going on for `extra` bases past its origin."""
    rows = [records[i][:-1] for i in range(len(records))]
    closed = [np.append(np.resize(r, len(r) + extra) if len(r) else r, BREAK) for r in rows]
    return Ragged.from_rows(closed, np.uint8)


def _no_kmers(sources: list[Source], k: int, split: SplitInput) -> DataError:
    if split.longest == 0:
        cause = "there are no bases. Check that this is the right file."
    elif split.longest < k:
        cause = (
            f"every sequence is shorter than k = {k}: the longest has {split.longest} bases. "
            "Choose a smaller k."
        )
    else:
        cause = f"no sequence has {k} letters in a row that are A, C, G or T. Choose a smaller k."
    return DataError(f"{name_all(sources)}: {cause}")


def name_all(sources: list[Source]) -> str:
    """The files' names, or the first and a count, to start a message with."""
    names = [source.name for source in sources]
    return ", ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1} more files"


def count_spectrum(split: SplitInput, options: Options, workers: Workers) -> np.ndarray:
    """For each count, how many distinct k-mers occur so many times."""
    spectrum = np.zeros(counting.SPECTRUM_BINS, np.int64)
    both = not options.single_strand
    for done, part, _ in counting.count(split.partitions, both, counting.KEEP_NONE, workers):
        workers.progress.report("Counting k-mers", done)
        spectrum += part
    return spectrum


def solid_kmers(
    split: SplitInput, min_count: int, options: Options, workers: Workers
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The graph's k-mers, sorted; their counts; and the spectrum. Empties the partitions."""
    spectrum = np.zeros(counting.SPECTRUM_BINS, np.int64)
    room = free_memory() + split.partitions.held_bytes
    parts, edges = [], 0
    both = not options.single_strand
    for done, part, rows in counting.count(split.partitions, both, min_count, workers):
        workers.progress.report("Collecting solid k-mers", done)
        spectrum += part
        parts.append(rows)
        edges += len(rows.values)
        # Partitions are alike, so a twentieth of them tells the size of the whole.
        _check_room(edges / max(done, 0.05), room, options)
    split.partitions.close()
    return *kmers.sort_buckets(parts, "Sorting k-mers", workers), spectrum


def _check_room(edges: float, available: int, options: Options) -> None:
    needed = edges * (16 * kmers.words_for(options.k) + 16)
    advice = "Raise --min-count, to keep fewer k-mers"
    if edges > MAX_KMERS:
        raise DataError(f"The graph would have {edges:.2g} k-mers; the limit is 2.1e9. {advice}.")
    size = f"The graph needs about {units.memory(needed)} for {edges:,.0f} k-mers"
    if needed > available:
        raise DataError(f"{size}, and only {units.memory(available)} is free. {advice}.")
    if options.memory and needed > max(options.memory, _SMALL_GRAPH):
        limit = units.memory(options.memory)
        raise DataError(f"{size}, and --memory allows {limit}. {advice}, or raise --memory.")
