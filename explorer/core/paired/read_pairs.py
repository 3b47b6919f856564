"""Read pairs as runs of k-mer pairs on a graph, and the screening of those that cannot be right."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from explorer.core.debruijn.mapping import Seeds
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.memory import require_memory
from explorer.core.paired.gluing import LEFT, LENGTH, RIGHT
from explorer.core.paired.library import FLIPS, Backbone, Library
from explorer.core.paired.read_mapping import thread_reads
from explorer.core.paired.runs import PAIR, moved, pair_up
from explorer.core.ragged import Ragged, distinct

_BYTES_PER_RUN = 400  # at the peak of gluing


@dataclass(frozen=True, eq=False)
class ReadPairs:
    """All that is kept of the read pairs: enough to lay them on an edited graph without them."""

    runs: np.ndarray  # on one strand, in the order of their PAIR
    count: int
    orientation: str
    read_length: int

    def pair_runs(self) -> np.ndarray:
        """The runs of k-mer pairs, on one strand."""
        return self.runs.astype(np.int64)

    def carried(self, moves: np.ndarray, graph: Graph) -> "ReadPairs":
        """The pairs on an edited graph, as if the reads had been threaded through that."""
        runs = moved(moved(self.pair_runs(), LEFT, RIGHT, moves), RIGHT, LEFT, moves)
        # What was cut at a vertex that has gone is one run again.
        steps, edges = np.diff(runs, axis=0), graph.sequences.row_of(runs[:, :LENGTH])
        goes_on = (steps[:, :LENGTH] == runs[:-1, [LENGTH]]) & (edges[1:] == edges[:-1])
        first = np.flatnonzero(np.append(True, ~goes_on.all(axis=1) | (steps[:, PAIR] != 0)))
        if len(runs):
            runs[first, LENGTH] = np.add.reduceat(runs[:, LENGTH], first)
        return replace(self, runs=narrowed(runs[first[: len(runs)]]))

    def distances(self, backbone: Backbone) -> np.ndarray:
        """The `Backbone.distances` of the pairs."""
        runs = self.runs[np.diff(self.runs[:, PAIR], prepend=-1) != 0]
        return backbone.distances(runs[:, :LENGTH].T, 0)


def narrowed(runs: np.ndarray) -> np.ndarray:
    """The runs in 32 bits if they fit, as there are millions and each edit has its own."""
    return runs.astype(np.int32) if runs.max(initial=0) < 2**31 else runs


def require_room_to_pair(runs: float) -> None:
    """Refuse to pair if so many runs could not be glued. A read pair gives one or more."""
    require_memory(_BYTES_PER_RUN * runs, "Pairing", "use fewer pairs", so_far=True)


def thread_pairs(
    seeds: Seeds, mates: Iterable[tuple[Ragged, Ragged]], library: Library, workers: Workers
) -> ReadPairs:
    """Thread both mates of each pair through the graph."""
    assert library.orientation
    flips, length = FLIPS[library.orientation], library.read_length

    def thread(batch: tuple[Ragged, Ragged]) -> tuple[np.ndarray, int]:
        sides = zip(batch, flips, strict=True)
        runs, start = pair_up(*(thread_reads(seeds, reads, flip, length) for reads, flip in sides))
        return np.column_stack([runs, start // length]), len(batch[0])

    found, count, total = [np.empty((0, PAIR + 1), np.int32)], 0, 0
    for runs, pairs in workers.stream(thread, mates):
        runs[:, PAIR] += count
        found.append(narrowed(runs))
        count, total = count + pairs, total + len(runs)
        require_room_to_pair(total)
    return ReadPairs(np.concatenate(found), count, library.orientation, length)


def screened(graph: Graph, runs: np.ndarray, library: Library) -> tuple[np.ndarray, int, int]:
    """The runs of the pairs that fit the library; how many are outlying or chimeric; and how many
    ran on into adapter.

    Far enough from its unipath's end, a mate has only one place where the other can be.
    """
    starts = graph.sequences.starts
    left, right = graph.sequences.row_of(runs[:, :LENGTH].T)
    distance, reach = runs[:, RIGHT] - runs[:, LEFT], library.distance + library.delta
    is_inside = (runs[:, LEFT] + reach < starts[left + 1]) | (
        runs[:, RIGHT] + runs[:, LENGTH] - reach > starts[right]
    )
    fits = (left == right) & (np.abs(distance - library.distance) <= library.delta)
    is_read_through = (left == right) & (distance < 0) & (distance > -library.read_length)
    misfits = distinct(runs[is_inside & ~fits, PAIR])
    read_through = len(distinct(runs[is_inside & is_read_through & ~fits, PAIR]))
    return runs[~np.isin(runs[:, PAIR], misfits)], len(misfits) - read_through, read_through


def pairs_on_edges(graph: Graph, runs: np.ndarray) -> np.ndarray:
    """For each plain edge, the read pairs whose left mate lies on it."""
    left = graph.sequences.row_of(runs[:, LEFT])
    # An error cuts a pair's run in two, and it is still one pair.
    is_first = (np.diff(runs[:, PAIR], prepend=-1) != 0) | (np.diff(left, prepend=-1) != 0)
    return np.bincount(left[is_first], minlength=graph.edge_count)
