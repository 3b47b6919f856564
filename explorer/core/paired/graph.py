"""The paired de Bruijn graph, compacted, and how it lies on the plain graph."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.core.debruijn import chains, mapping
from explorer.core.debruijn.places import Places, places_of
from explorer.core.graph import Graph, UnipathGraph
from explorer.core.kernels import Workers, kernel
from explorer.core.paired.genome_pairs import GenomePairs
from explorer.core.paired.gluing import HEAD, LEFT, LENGTH, PAIRS, RIGHT, TAIL
from explorer.core.paired.library import Library
from explorer.core.paired.read_pairs import ReadPairs, narrowed
from explorer.core.paired.runs import PAIR, on_both_strands
from explorer.core.ragged import Ragged, group, starts_of


@dataclass(frozen=True, eq=False)
class Projection:
    """The stretches of plain edges that spell each paired edge's left label, in order."""

    plain_edges: Ragged  # a row for each paired edge, a value for each stretch
    offset: np.ndarray  # of each stretch, into the plain edge's label
    length: np.ndarray
    by_plain_edge: Ragged  # for each plain edge, the stretches on it, by offset


@dataclass(frozen=True, eq=False, kw_only=True)
class PairedGraph(UnipathGraph):
    """A paired de Bruijn graph. Its labels and names are the left k-mers', its `mates` the right.

    Gluing is not the same on both strands, so there are no mirrors.
    """

    plain: Graph
    projection: Projection

    @property
    def unpaired(self) -> Graph:
        """The plain graph that this one was paired from."""
        return self.plain

    def under(self, edge: int, offset: int) -> tuple[int, int]:
        """The plain edge under one of an edge's k-mers, and that k-mer's offset in it."""
        projection = self.projection
        first, last = projection.plain_edges.starts[edge : edge + 2]
        starts = starts_of(projection.length[first:last])
        i = np.searchsorted(starts, offset, "right") - 1
        into = projection.offset[first + i] + offset - starts[i]
        return int(projection.plain_edges.values[first + i]), int(into)

    def stretch_ends(self) -> np.ndarray:
        """Each stretch's tail and head, in two rows. Cuts are numbered after the vertices."""
        starts = self.projection.plain_edges.starts
        ends = self.vertex_count + np.arange(starts[-1]) + [[0], [1]]
        ends[0, starts[:-1]], ends[1, starts[1:] - 1] = self.tail, self.head
        return ends


@dataclass(frozen=True, eq=False)
class Pairing:
    """The paired graph, and what it was made from."""

    graph: PairedGraph
    library: Library
    support: np.ndarray  # for each plain edge, the pairs whose left mate lies on it
    is_filled: bool  # whether stretches without pairs were taken from the plain graph
    pairs: ReadPairs | GenomePairs | None  # None from a project that did not keep them

    @property
    def unit(self) -> str:
        """What one of the pairs is called."""
        return "read pair" if self.library.orientation else "k-mer pair"

    @cached_property
    def landings(self) -> np.ndarray:
        """Four rows, with a column for each run on either strand: its left and its right plain
        edge, a number that the runs of one pair share, and how many pairs it stands for."""
        plain = self.graph.plain
        if not self.pairs:
            return np.empty((4, 0), np.int32)
        runs = on_both_strands(plain, self.pairs.pair_runs())
        counts = [np.arange(len(runs)), runs[:, LENGTH]]
        if self.library.orientation:
            counts = [runs[:, PAIR], np.ones(len(runs), np.int64)]
        return narrowed(np.array([*plain.sequences.row_of(runs[:, :LENGTH].T), *counts]))

    @property
    def reach(self) -> int:
        """The most bases that a pair of k-mers spans."""
        return self.library.distance + self.library.delta + (self.graph.k or 0)


def chain_pieces(pieces: np.ndarray, workers: Workers) -> Ragged:
    """The pieces of each unipath, in order."""
    nodes, ends = np.unique(pieces[:, [TAIL, HEAD]], return_inverse=True)
    tail, head = ends.reshape(-1, 2).T
    return Ragged.join(chains.of_edges(tail, head, len(nodes), workers))


def compact_pieces(
    plain: Graph, pieces: np.ndarray, library: Library, workers: Workers
) -> PairedGraph:
    """The paired graph whose edges are the unbranched chains of these pieces."""
    paths = chain_pieces(pieces, workers)
    first, last = paths.firsts, paths.lasts
    names, vertex = _name_vertices(plain, pieces, first, last)
    new_tail, new_head = vertex[: len(first)], vertex[len(first) :]
    first_base = plain.sequences.values[pieces[first, LEFT]]
    order = np.lexsort((pieces[first, RIGHT], first_base, new_tail))
    paths = paths.take(order)

    pieces = pieces[paths.values]
    length = np.add.reduceat(pieces[:, LENGTH], paths.starts[:-1])
    pairs = np.add.reduceat(pieces[:, PAIRS], paths.starts[:-1])
    labels, mates = (
        Ragged.from_slices(plain.sequences.values, pieces[:, side], pieces[:, LENGTH]).values
        for side in (LEFT, RIGHT)
    )
    return PairedGraph(
        tail=new_tail[order],
        head=new_head[order],
        names=names,
        sequences=Ragged(labels, starts_of(length)),
        length=length,
        depth=(pairs / length).astype(np.float32),
        k=plain.k,
        plain=plain,
        distance=library.distance,
        delta=library.delta,
        mates=Ragged(mates, starts_of(length)),
        projection=_projection(plain, pieces, np.repeat(np.arange(len(paths)), paths.lengths)),
    )


def _name_vertices(
    plain: Graph, pieces: np.ndarray, first: np.ndarray, last: np.ndarray
) -> tuple[Ragged, np.ndarray]:
    """Sorted names, and the vertex at the start of each first and the end of each last piece.

    The copies of a left (k-1)-mer are numbered in the order of their right (k-1)-mers.
    """
    node = np.concatenate([pieces[first, TAIL], pieces[last, HEAD]])
    _, example, vertex = np.unique(node, return_index=True, return_inverse=True)
    rows = pieces[np.concatenate([first, last])[example]]
    beyond = np.where(example >= len(first), rows[:, LENGTH], 0)
    left, right = (_vertex_texts(plain, rows[:, side], beyond) for side in (LEFT, RIGHT))
    order = np.lexsort((right, left))
    left = left[order]
    copy = np.arange(len(left)) - np.searchsorted(left, left) + 1
    names = np.strings.add(np.strings.add(left, b"."), copy.astype("S"))
    return Ragged.from_texts(names.tolist()), np.argsort(order)[vertex].astype(np.int32)


def _vertex_texts(plain: Graph, place: np.ndarray, beyond: np.ndarray) -> np.ndarray:
    """As byte strings, the (k-1)-mers so many steps after the start of each place's k-mer."""
    places = places_of(plain)
    edge = plain.sequences.row_of(place)
    text = _spell_vertices(places, edge, place + beyond - places.starts[edge])
    return text.view(f"S{places.k - 1}").ravel()


@kernel
def _spell_vertices(graph: Places, edge: np.ndarray, offset: np.ndarray) -> np.ndarray:
    text = np.empty((len(edge), graph.k - 1), np.uint8)
    for row in range(len(edge)):
        for i in range(graph.k - 1):
            text[row, i] = mapping.base_of(graph, edge[row], offset[row] + i)
    return text


def _projection(plain: Graph, pieces: np.ndarray, paired_edge: np.ndarray) -> Projection:
    plain_edge = plain.sequences.row_of(pieces[:, LEFT])
    offset = pieces[:, LEFT] - plain.sequences.starts[plain_edge]
    first = np.flatnonzero((offset == 0) | (np.diff(paired_edge, prepend=-1) != 0))
    length = np.add.reduceat(pieces[:, LENGTH], first)
    edges = Ragged(plain_edge[first], starts_of(np.bincount(paired_edge[first])))
    order = np.argsort(offset[first], kind="stable")
    by_edge = group(edges.values[order], plain.edge_count)
    return Projection(edges, offset[first], length, Ragged(order[by_edge.values], by_edge.starts))
