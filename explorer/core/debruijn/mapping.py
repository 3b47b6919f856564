"""Threading sequences through a built graph.

The result is a table of runs, with the columns START (an offset in the sequence), PLACE
(of that k-mer in the graph) and LENGTH (in k-mers). A run lies within one unipath.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import kmers
from explorer.core.debruijn.places import Places, leave_by, places_of
from explorer.core.dna import BREAK, CODE
from explorer.core.graph import Graph
from explorer.core.kernels import Workers, even_spans, helper, kernel, signed, spans, unsigned
from explorer.core.memory import require_memory
from explorer.core.progress import Progress
from explorer.core.ragged import last_up_to, starts_of

START, PLACE, LENGTH = range(3)
_KMERS_PER_TASK = 500_000
_SEEDS_PER_CALL = 1_000_000
_LEAST_TAG_BITS = 4


class Seeds(NamedTuple):
    """A hash table from k-mers to their places: each unipath's last, and each `stride`th before.

    The succinct index is smaller, but far slower to make and to ask.
    """

    graph: Places
    stride: int
    bits: int  # that a place takes
    slots: np.ndarray  # a place plus 1, under some bits of its k-mer's hash; or 0


def make_seeds(graph: Graph, progress: Progress, stride: int = 1) -> Seeds:
    """Hash a de Bruijn graph's k-mers.

    With a `stride`, threading may miss a shorter run than that, unless it ends its unipath.
    """
    places, counts = places_of(graph), starts_of((graph.length + stride - 1) // stride)
    size, bits = 1 << int(1.6 * counts[-1] + 1).bit_length(), len(places.labels).bit_length()
    kind = np.dtype(np.uint32 if bits + _LEAST_TAG_BITS <= 32 else np.uint64)
    require_memory(size * kind.itemsize, "Threading sequences through the graph")
    seeds = Seeds(places, stride, bits, np.zeros(size, kind))
    for first, last in even_spans(counts, _SEEDS_PER_CALL):
        progress.report("Indexing k-mers", counts[first] / counts[-1])
        _insert(seeds, first, last)
    return seeds


def thread(seeds: Seeds, codes: np.ndarray) -> np.ndarray:
    """The runs of a sequence. A k-mer is looked up only where the walk has to begin anew."""
    runs = np.empty((len(codes), 3), np.int64)  # pages that are never touched cost nothing
    return runs[: _thread(seeds, codes, runs)].copy()


def thread_genome(seeds: Seeds, codes: np.ndarray, workers: Workers) -> np.ndarray:
    """As `thread`, for a long sequence, which is shared among the workers."""
    k, margin = seeds.graph.k, seeds.stride - 1

    def piece(span: tuple[int, int]) -> np.ndarray:
        start = max(span[0] - margin, 0)  # so that the cuts hide no seed from a run
        runs = thread(seeds, codes[start : span[1] + margin + k - 1]) + [start, 0, 0]
        runs += np.maximum(span[0] - runs[:, START, None], 0) * [1, 1, -1]
        runs[:, LENGTH] = np.minimum(runs[:, LENGTH], span[1] - runs[:, START])
        return runs[runs[:, LENGTH] > 0]

    pieces = workers.stream(piece, spans(len(codes) - k + 1, _KMERS_PER_TASK))
    runs = np.concatenate([np.empty((0, 3), np.int64), *pieces])
    goes_on = (runs[1:, :LENGTH] == runs[:-1, :LENGTH] + runs[:-1, LENGTH:]).all(axis=1)
    place, starts = runs[1:, PLACE][goes_on], seeds.graph.starts
    goes_on[goes_on] = starts[np.searchsorted(starts, place)] != place
    is_new = np.append(True, ~goes_on)[: len(runs)]
    merged = runs[is_new]
    merged[:, LENGTH] = np.add.reduceat(runs[:, LENGTH], np.flatnonzero(is_new))
    return merged


def steps_of(
    graph: Graph, runs: np.ndarray, start: int, stop: int, circular: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The unipaths that a genome covers whole, with -1 wherever it breaks off, and where in
    the genome their labels start.

    Its k-mers have the offsets from `start` to `stop`.
    """
    edge = graph.sequences.row_of(runs[:, PLACE])
    length, ends = runs[:, LENGTH].copy(), runs[:, START] + runs[:, LENGTH]
    is_ring = circular and len(runs) > 0 and (runs[0, START], ends[-1]) == (start, stop)
    if is_ring and len(runs) > 1 and runs[0, PLACE] > graph.sequences.starts[edge[0]]:
        length[-1] += length[0]  # the origin lies inside a unipath
        runs, edge, length, ends = runs[1:], edge[1:], length[1:], ends[1:]
    steps = np.where(length == graph.length[edge], edge, -1)
    breaks = np.flatnonzero(runs[1:, START] != ends[:-1]) + 1
    breaks = np.append(breaks, len(steps)) if circular and not is_ring else breaks
    offsets = runs[:, START] - start + graph.lead
    return np.insert(steps, breaks, -1), np.insert(offsets, breaks, 0)


@helper
def _slot_and_tag(seeds: Seeds, digest: np.uint64) -> tuple[int, int]:
    mixed = signed((digest ^ digest >> 31) * kmers.MIX >> 24)
    tag = mixed >> 32 << seeds.bits & (1 << min(8 * seeds.slots.itemsize, 62)) - 1
    return mixed & len(seeds.slots) - 1, tag


@kernel
def _insert(seeds: Seeds, first: int, last: int) -> None:
    graph, k = seeds.graph, seeds.graph.k
    dropped = np.uint64(1)
    for _ in range(k):
        dropped *= kmers.MIX
    for edge in range(first, last):
        start, length = graph.starts[edge], graph.starts[edge + 1] - graph.starts[edge]
        digest = kmers.ZERO
        for i in range((length - 1) % seeds.stride, length, seeds.stride):
            if i and seeds.stride == 1:
                digest = digest * kmers.MIX + np.uint64(CODE[graph.labels[start + i]])
                digest -= dropped * np.uint64(CODE[base_of(graph, edge, i - 1)])
            else:
                digest = kmers.ZERO
                for j in range(i, i + k):
                    digest = digest * kmers.MIX + np.uint64(CODE[base_of(graph, edge, j)])
            slot, tag = _slot_and_tag(seeds, digest)
            while seeds.slots[slot]:
                slot = slot + 1 & len(seeds.slots) - 1
            seeds.slots[slot] = tag | start + i + 1


@helper
def _look_up(seeds: Seeds, codes: np.ndarray, start: int) -> tuple[int, int]:
    """The unipath and the place of a k-mer that is a seed; or else -1 twice."""
    graph, digest = seeds.graph, kmers.ZERO
    for code in codes[start : start + graph.k]:
        digest = digest * kmers.MIX + np.uint64(code)
    slot, tag = _slot_and_tag(seeds, digest)
    while seeds.slots[slot]:
        place = (signed(seeds.slots[slot]) ^ tag) - 1
        if 0 <= place < len(graph.labels):
            edge = last_up_to(graph.starts, 0, len(graph.head), place)
            skip, i = place - graph.starts[edge], 0
            while i < graph.k and CODE[base_of(graph, edge, skip + i)] == codes[start + i]:
                i += 1
            if i == graph.k:
                return edge, place
        slot = slot + 1 & len(seeds.slots) - 1
    return -1, -1


@kernel
def _thread(seeds: Seeds, codes: np.ndarray, runs: np.ndarray) -> int:
    graph = seeds.graph
    count = i = clean = 0  # there is no break from i up to `clean`
    while i + graph.k <= len(codes):
        clean = max(clean, i)
        while clean < i + graph.k and codes[clean] != BREAK:
            clean += 1
        if clean < i + graph.k:
            i = clean
        else:
            edge, place = _look_up(seeds, codes, i)
            if edge >= 0:
                start = graph.starts[edge]
                while i and place > start:  # the run may have begun before its seed
                    if CODE[base_of(graph, edge, place - start - 1)] != codes[i - 1]:
                        break
                    i, place = i - 1, place - 1
                i, count = _follow(graph, codes, i, edge, place, runs, count)
                clean = i + graph.k - 1
        i += 1
    return count


@helper
def _follow(
    graph: Places, codes: np.ndarray, i: int, edge: int, place: int, runs: np.ndarray, count: int
) -> tuple[int, int]:
    """Add runs from the k-mer at `i`, found at `place`, up to the first that the graph lacks.

    Returns that k-mer's offset, and the new number of runs.
    """
    last = graph.k - 1
    while True:
        most = min(graph.starts[edge + 1] - place, len(codes) - last - i)
        length = 1
        while length < most and (
            CODE[graph.labels[unsigned(place + length)]] == codes[unsigned(i + last + length)]
        ):
            length += 1
        runs[count, START], runs[count, PLACE], runs[count, LENGTH] = i, place, length
        count += 1
        i += length
        if place + length < graph.starts[edge + 1] or i + last == len(codes):
            return i, count
        edge = leave_by(graph, graph.head[edge], codes[i + last])
        if edge < 0:
            return i, count
        place = graph.starts[edge]


@helper
def base_of(graph: Places, edge: int, i: int) -> int:
    """Base i of a unipath, counted from the start of its first vertex."""
    if i < graph.k - 1:
        return graph.names[graph.tail[edge], i]
    return graph.labels[graph.starts[edge] + i - (graph.k - 1)]
