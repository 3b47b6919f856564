"""Tables of runs of k-mers: pairing them, mirroring them, and moving them to an edited graph."""

import numpy as np

from explorer.core.debruijn import mapping
from explorer.core.graph import Graph
from explorer.core.paired.gluing import LEFT, LENGTH, RIGHT
from explorer.core.ragged import ranges

PAIR = LENGTH + 1  # a further column of runs: the number of the read pair that each is from


def pair_up(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Runs of k-mer pairs, where two sorted tables of `mapping` runs overlap; and their STARTs."""
    start, length = mapping.START, mapping.LENGTH
    cuts = np.union1d(left[:, start], right[:, start])
    i = np.searchsorted(left[:, start], cuts, side="right") - 1
    j = np.searchsorted(right[:, start], cuts, side="right") - 1
    begun = (i >= 0) & (j >= 0)
    cuts, a, b = cuts[begun], left[i[begun]], right[j[begun]]
    size = np.minimum(a[:, start] + a[:, length], b[:, start] + b[:, length]) - cuts
    places = [run[:, mapping.PLACE] + cuts - run[:, start] for run in (a, b)]
    return np.column_stack([*places, size])[size > 0], cuts[size > 0]


def on_both_strands(graph: Graph, runs: np.ndarray) -> np.ndarray:
    """Runs of k-mer pairs, and after them their mirror images if the graph has those."""
    if graph.edge_mirror is None:
        return runs
    starts, twins = graph.sequences.starts, runs.copy()
    for side, other in ((LEFT, RIGHT), (RIGHT, LEFT)):
        edge = graph.sequences.row_of(runs[:, side])
        stop = runs[:, side] + runs[:, LENGTH] - starts[edge]
        twins[:, other] = starts[graph.edge_mirror[edge] + 1] - stop
    return np.concatenate([runs, twins])


def moved(runs: np.ndarray, column: int, beside: int, moves: np.ndarray) -> np.ndarray:
    """What is left of the runs once the places in one column are those of an edited graph.

    `moves` are `mapping` runs whose START is an old place. Column `beside` keeps in step.
    """
    old, size = moves[:, mapping.START], moves[:, mapping.LENGTH]
    stop = runs[:, column] + runs[:, LENGTH]
    first = np.searchsorted(old + size, runs[:, column], "right")
    counts = np.searchsorted(old, stop) - first
    move, runs = ranges(first, counts), runs.repeat(counts, axis=0)
    start = np.maximum(runs[:, column], old[move])
    runs[:, LENGTH] = np.minimum(stop.repeat(counts), (old + size)[move]) - start
    runs[:, beside] += start - runs[:, column]
    runs[:, column] = moves[move, mapping.PLACE] + start - old[move]
    return runs
