"""Threading sequences through a built graph.

The result is a table of runs, with the columns START (an offset in the sequence), PLACE
(of that k-mer in the graph) and LENGTH (in k-mers). A run lies within one unipath.
"""

import numpy as np

from explorer.core.debruijn import succinct
from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.succinct import Arrays, Places, leave_by
from explorer.core.dna import CODE
from explorer.core.graph import Graph
from explorer.core.kernels import Workers, helper, kernel, spans
from explorer.core.ragged import last_up_to

START, PLACE, LENGTH = range(3)
_KMERS_PER_TASK = 200_000


def thread(index: KmerIndex, codes: np.ndarray, workers: Workers) -> np.ndarray:
    """The runs of a genome: a k-mer is looked up only where the walk has to begin anew."""
    k = index.arrays.k

    def piece(span: tuple[int, int]) -> np.ndarray:
        runs = _thread(index.arrays, index.places, codes[span[0] : span[1] + k - 1])
        return runs + [span[0], 0, 0]

    pieces = workers.stream(piece, spans(len(codes) - k + 1, _KMERS_PER_TASK))
    runs = np.concatenate([np.empty((0, 3), np.int64), *pieces])
    edge = index.graph.sequences.row_of(runs[:, PLACE])
    is_new = np.ones(len(runs), np.bool_)
    goes_on = (runs[1:, :LENGTH] == runs[:-1, :LENGTH] + runs[:-1, LENGTH:]).all(axis=1)
    is_new[1:] = ~goes_on | (edge[1:] != edge[:-1])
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


@kernel
def _thread(arrays: Arrays, graph: Places, codes: np.ndarray) -> np.ndarray:
    runs = np.empty((len(codes), 3), np.int64)
    count = i = 0
    while i + graph.k <= len(codes):
        place = succinct.locate(arrays, graph, codes[i : i + graph.k])
        if place >= 0:
            i, count = follow(graph, codes, i, place, runs, count)
        i += 1
    return runs[:count].copy()


@helper
def follow(
    graph: Places, codes: np.ndarray, i: int, place: int, runs: np.ndarray, count: int
) -> tuple[int, int]:
    """Add runs from the k-mer at `i`, found at `place`, up to the first that the graph lacks.

    Returns that k-mer's offset, and the new number of runs.
    """
    edge = last_up_to(graph.starts, 0, len(graph.starts) - 1, place)
    last = graph.k - 1
    while True:
        most = min(graph.starts[edge + 1] - place, len(codes) - last - i)
        length = 1
        while length < most and CODE[graph.labels[place + length]] == codes[i + last + length]:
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
