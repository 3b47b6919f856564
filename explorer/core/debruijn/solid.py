"""From sequence files to the unipaths of their solid k-mers, within a cap on memory.

No step holds all k-mers. Each partition is counted and compacted into pieces of unipaths, and
then forgotten; the pieces are joined a bucket at a time.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace

import numpy as np

from explorer.core.debruijn import counting, pieces, superkmers
from explorer.core.debruijn.buckets import Buckets
from explorer.core.debruijn.counting import Compacted
from explorer.core.debruijn.superkmers import PARTITIONS
from explorer.core.dna import BREAK
from explorer.core.errors import DataError
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.kernels import Workers, even_spans, spans
from explorer.core.memory import release_freed, require_memory, spare_memory, used_memory
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, starts_of

MAX_UNIPATHS = 2**31 - 2  # on both strands, as edges and vertices are numbered in 32 bits
_VERTICES_PER_TASK = 2_000_000
_WORDS_PER_TASK = 400_000
_WORDS_PER_BUCKET = 40_000
_BUCKETS_PER_THREAD = 32  # with fewer, too many pieces would miss their turn
_WIDENING = 16
_BYTES_PER_THREAD = 96 << 20  # its tasks, and what the allocator keeps of earlier ones
_BYTES_PER_EDGE, _BYTES_PER_VERTEX = 70, 70  # with the search for superbubbles, less the letters
_SAMPLE = 0.03  # of the partitions, from which the size of the graph is reckoned


@dataclass
class SplitInput:
    """The input, cut up and ready for counting."""

    buckets: Buckets  # the partitions' super-k-mers, and after them room for pieces of unipaths
    memory_before: int
    records: int = 0
    longest: int = 0


def workers_for(options: Options, progress: Progress) -> Workers:
    """The threads that the options ask for, or fewer if they would take over half the room."""
    most = max(spare_memory() // (2 * _BYTES_PER_THREAD), 2)
    return Workers(min(options.thread_count, most), progress)


@contextmanager
def read_kmers(
    sources: list[Source],
    options: Options,
    workers: Workers,
    records: Iterator[Ragged] | None = None,
) -> Iterator[SplitInput]:
    """Read the sequences and split them for counting. `records`, if given, replaces their codes."""
    k = options.k
    # The rest is for whole chromosomes as they are read, and for the unipaths as they are done.
    budget = max(spare_memory() - workers.threads * _BYTES_PER_THREAD, 0) // 3

    def stretches() -> Iterator[tuple[np.ndarray, int, int]]:
        batches = fastx.all_batches(sources, "Reading sequences", workers.progress)
        for batch in records or (batch.codes for _, batch in batches):
            split.records += len(batch)
            split.longest = max(split.longest, int(batch.lengths.max()) - 1)
            codes = (close_circles(batch, k - 1) if options.circular else batch).values
            yield from ((codes, *span) for span in spans(len(codes), _VERTICES_PER_TASK))

    with closing(Buckets(PARTITIONS + pieces.MAX_BUCKETS, budget, workers.progress)) as buckets:
        split = SplitInput(buckets, used_memory())
        for part in workers.stream(lambda stretch: superkmers.split(*stretch, k), stretches()):
            buckets.add(part)
        if not buckets.sizes.any():
            raise _no_kmers(sources, k, split)
        release_freed()
        yield split
    release_freed()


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

    def count(task: tuple[float, np.ndarray]) -> np.ndarray:
        return _counted(task[1], counting.KEEP_NONE, 1, options, workers).spectrum

    for part in workers.stream(count, _partitions(split, "Counting k-mers", workers, keep=True)):
        spectrum += part
    return spectrum // 2


def solid_unipaths(
    split: SplitInput, min_count: int, options: Options, workers: Workers
) -> tuple[list[np.ndarray], np.ndarray]:
    """The unipaths of the solid k-mers, as rows of `pieces`; and the spectrum. Uses `split` up."""
    k, both, buckets = options.k, not options.single_strand, split.buckets
    # Partitions are alike, so a few of them tell the size of the whole.
    few = int(np.searchsorted(starts_of(buckets.sizes[: PARTITIONS - 1]), _WORDS_PER_TASK // 8))
    sample = _counted(buckets.read(0, few, keep=True), min_count, 1, options, workers)
    expected = len(sample.pieces) * PARTITIONS // few
    count = min(expected // _WORDS_PER_BUCKET + 1, pieces.MAX_BUCKETS)

    def compact(task: tuple[float, np.ndarray]) -> tuple[float, Compacted, Ragged, np.ndarray]:
        found = _counted(task[1], min_count, count, options, workers)
        return task[0], found, *pieces.route(found.pieces, -1, count, k, both)

    spectrum, whole = np.zeros(counting.SPECTRUM_BINS, np.int64), []
    junctions = ends = 0
    partitions = _partitions(split, "Compacting k-mers", workers, keep=False)
    for done, found, waiting, unipaths in workers.stream(compact, partitions):
        spectrum += found.spectrum
        junctions, ends = junctions + found.junctions, ends + found.ends
        if done >= _SAMPLE:
            solid_ends = spectrum[min(min_count, len(spectrum) - 1) :].sum()
            scale = (1 + both) / 2 / done
            _check_size(scale * solid_ends, scale * 2 * junctions, scale * ends, split, options)
        buckets.add(waiting, PARTITIONS)
        whole.append(unipaths)
    whole += _joined(buckets, count, k, both, workers)
    return [words for words in whole if len(words)], spectrum // 2


def _counted(
    words: np.ndarray, min_count: int, buckets: int, options: Options, workers: Workers
) -> Compacted:
    both_strands = not options.single_strand
    return counting.compact(words, options.k, both_strands, min_count, buckets, workers.progress)


def _partitions(
    split: SplitInput, stage: str, workers: Workers, keep: bool
) -> Iterator[tuple[float, np.ndarray]]:
    """The super-k-mers of a few partitions at a time, after the share that is then done."""
    starts = starts_of(split.buckets.sizes[:PARTITIONS])
    for first, last in even_spans(starts, _WORDS_PER_TASK):
        workers.progress.report(stage, starts[first] / starts[-1])
        size = starts[last] - starts[first]
        if size > 2 * _WORDS_PER_TASK:  # it is read, sorted into groups and copied once more
            require_memory(3 * 8 * size, "Counting a partition of the k-mers")
        if size:
            yield last / PARTITIONS, split.buckets.read(first, last, keep)


def _joined(
    buckets: Buckets, count: int, k: int, both_strands: bool, workers: Workers
) -> Iterator[np.ndarray]:
    """Join the pieces that wait in `count` buckets, and give the unipaths as they become whole.

    A piece that another thread still held when its bucket's turn came waits for the next lap.
    Those are few, so each lap takes more buckets at a time, and the last takes them all.
    """

    def lap(width: int) -> Iterator[tuple[range, np.ndarray]]:
        for first, last in spans(count, width):
            workers.progress.report("Joining unipaths", first / count if width == 1 else 1)
            filled = [b for b in range(PARTITIONS + first, PARTITIONS + last) if buckets.sizes[b]]
            if parts := [buckets.read(bucket, bucket + 1) for bucket in filled]:
                yield range(first, last), np.concatenate(parts) if width > 1 else parts[0]

    def join(task: tuple[range, np.ndarray]) -> tuple[Ragged, np.ndarray]:
        own, words = task
        joined = pieces.join(words, own, k, both_strands)
        return pieces.route(joined, own[-1], count, k, both_strands)

    width = 1
    while buckets.sizes.any():
        threads = min(workers.threads, count // width // _BUCKETS_PER_THREAD + 1)
        for waiting, unipaths in replace(workers, threads=threads).stream(join, lap(width)):
            buckets.add(waiting, PARTITIONS)
            yield unipaths
        width *= _WIDENING


def _check_size(
    kmers: float, vertices: float, edges: float, split: SplitInput, options: Options
) -> None:
    """Refuse a graph that is too large. The figures are of both strands."""
    advice = "raise --min-count to keep fewer k-mers"
    if max(vertices, edges) > MAX_UNIPATHS:
        raise DataError(
            f"The graph would have about {edges:.2g} unipaths, and the limit is 2.1e9: {advice}."
        )
    needed = 1.15 * kmers + _BYTES_PER_EDGE * edges + (options.k + _BYTES_PER_VERTEX) * vertices
    what = f"The graph of {kmers / (2 - options.single_strand):,.0f} k-mers"
    reusable = max(used_memory() - split.memory_before, 0)
    require_memory(needed, what, advice, reusable)
