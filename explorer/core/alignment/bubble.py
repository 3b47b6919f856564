"""Sites, cut out of their graph with all sequence on edges, to be aligned and drawn."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph, UnipathGraph
from explorer.core.ragged import Ragged, distinct, group, ranges, starts_of
from explorer.core.sites.metrics import largest_overlap
from explorer.core.sites.pieces import passage, piece
from explorer.core.sites.table import Sites

FLANK_BASES = 10
MAX_EDGES = 50_000
_PLACE_BITS = 40  # for a place in a segment, which has under 10^12 bases


class Role(IntEnum):
    """What an edge of a Bubble stands for."""

    LABEL = 0
    FLANK = 1  # context from a segment graph's entrance or exit, outside the measured stretch
    LINK = 2  # joins two segments, and has no bases
    HIDDEN = 3  # ties separate walks to one source and one sink


@dataclass(frozen=True, eq=False)
class Bubble:
    """An acyclic graph of junctions, numbered in topological order from its one source.

    Edges are sorted by tail. An edge's label is `length` bases of the graph's `strand` (or -1),
    from `offset` on. `graph_edge` is the edge that it stands for, or -1 for a piece of a segment.

    To be aligned in bulk, several sites may lie in one Bubble, one after the other and unjoined.
    """

    graph: Graph
    tail: np.ndarray
    head: np.ndarray
    role: np.ndarray
    strand: np.ndarray
    offset: np.ndarray
    length: np.ndarray
    depth: np.ndarray
    graph_edge: np.ndarray
    rank: np.ndarray  # for ties between paths: the lowest wins

    @property
    def junctions(self) -> int:
        """The number of junctions."""
        return int(self.head.max()) + 1

    @cached_property
    def out_start(self) -> np.ndarray:
        """The edges leaving junction j are range(out_start[j], out_start[j + 1])."""
        return starts_of(np.bincount(self.tail, minlength=self.junctions))

    @cached_property
    def sinks(self) -> np.ndarray:
        """Each site's last junction."""
        return np.flatnonzero(np.diff(self.out_start) == 0)

    @cached_property
    def first_edges(self) -> np.ndarray:
        """Where each site's edges start, and then their total."""
        return np.append(0, self.out_start[self.sinks])

    def for_edges(self, for_sites: np.ndarray) -> np.ndarray:
        """Given a value for each site, the value for each edge."""
        return np.repeat(for_sites, np.diff(self.first_edges))

    @cached_property
    def in_edges(self) -> Ragged:
        """For each junction, the edges that enter it."""
        return group(self.head, self.junctions)

    @cached_property
    def abreast(self) -> np.ndarray:
        """For each junction, how many edges lead from it or an earlier one to a later one."""
        return np.cumsum(np.diff(self.out_start) - np.bincount(self.head))

    @cached_property
    def is_segment(self) -> np.ndarray:
        """Whether each edge is a piece of a segment."""
        return (self.strand >= 0) & ~self.graph.is_junction(self.graph.strand_ends(self.strand)[0])

    def out_edges(self, junction: int) -> range:
        """The edges that leave a junction."""
        return range(self.out_start[junction], self.out_start[junction + 1])

    @cached_property
    def is_spelled(self) -> np.ndarray:
        """For each site, whether the graph knows the bases of every label."""
        rows, starts = self.graph.rows_of(self.strand), self.graph.sequences.starts
        is_known = (self.length == 0) | (self.strand < 0) | (starts[rows + 1] > starts[rows])
        return np.logical_and.reduceat(is_known, self.first_edges[:-1])

    @property
    def has_bases(self) -> bool:
        """Whether the graph knows the bases of every label."""
        return bool(self.is_spelled.all())

    @cached_property
    def labels(self) -> Ragged:
        """Each edge's bases; N for a gap."""
        start = np.where(self.strand < 0, -self.length, self.offset)
        return self.graph.stretches(np.maximum(self.strand, 0), start, self.length)

    def label(self, edge: int) -> np.ndarray:
        """An edge's bases; N for a gap."""
        strand, start = self.strand[edge], self.offset[edge]
        if strand < 0 or not self.length[edge]:
            return np.full(self.length[edge], ord("N"), np.uint8)
        return self.graph.bases(strand, start, start + self.length[edge])

    def mate(self, edge: int) -> np.ndarray | None:
        """In a paired graph, the right label that goes with the left one."""
        if self.graph.mates is None or not self.length[edge]:
            return None
        return self.graph.mates[self.strand[edge]][self.offset[edge] :][: self.length[edge]]

    def name(self, edge: int) -> str:
        """The name of an edge's strand; `gap` for a gap, and empty for a link."""
        if self.strand[edge] < 0:
            return "gap" if self.length[edge] else ""
        return self.graph.strand_name(self.strand[edge])

    def measured(self, path: np.ndarray) -> np.ndarray:
        """The edges of a path that count towards its length."""
        return path[self.role[path] == Role.LABEL]

    def strands_along(self, path: np.ndarray) -> np.ndarray:
        """The graph's edges, or its segments' vertices, that a path takes."""
        strands = self.strand[path]
        return np.array([*dict.fromkeys(strands[strands >= 0].tolist())])

    def edges_among(self, chosen: np.ndarray) -> np.ndarray:
        """For each edge here, whether it stands for the graph's edges that are `chosen`.

        A segment does if all its ways in are.
        """
        is_chosen = chosen[self.graph_edge] & (self.graph_edge >= 0)
        open_ways = self.graph_edge[(self.graph_edge >= 0) & ~is_chosen]
        is_reached = np.isin(self.strand, [self.strand[0], *self.graph.added_strands(open_ways)])
        return np.where(self.graph_edge >= 0, is_chosen, ~is_reached & (self.strand >= 0))

    def spell(self, path: np.ndarray) -> np.ndarray:
        """A path's bases, over the stretch that its length measures."""
        return Ragged.from_rows([self.label(e) for e in self.measured(path)], np.uint8).values


class Edge(NamedTuple):
    """A row of a Bubble."""

    tail: int
    head: int
    role: Role
    strand: int = -1
    offset: int = 0
    length: int = 0
    depth: float = np.nan
    graph_edge: int = -1


def bubble_of(graph: Graph, edges: list[Edge]) -> Bubble:
    """The Bubble with these edges."""
    columns = zip(*sorted(edges, key=lambda edge: edge.tail), strict=True)
    *places, depth, graph_edge = (np.array(column) for column in columns)
    return Bubble(graph, *places, depth.astype(np.float64), graph_edge, places[3])  # type: ignore[call-arg]


def parallel(labels: Ragged) -> Bubble:
    """The Bubble of these labels side by side."""
    ends, lengths = np.zeros(len(labels), np.int32), labels.lengths
    graph = UnipathGraph(
        tail=ends, head=ends + 1, names=Ragged.blank(2), sequences=labels,
        length=lengths, depth=np.ones(len(labels), np.float32),
    )  # fmt: skip
    return bubble_of(graph, [Edge(0, 1, Role.LABEL, i, 0, n) for i, n in enumerate(lengths)])


def cut_out(table: Sites, row: int, mirrored: bool = False) -> Bubble:
    """The walks across a site, as a Bubble. Refuses one too large to draw."""
    if table.edges[row] > MAX_EDGES:
        raise DataError(
            f"{table.title(row)} has {table.edges[row]:,} edges, and at most {MAX_EDGES:,} "
            "are drawn. Choose one of those nested in it."
        )
    return cut_all(table, np.array([row]), np.array([mirrored]))


def cut_all(table: Sites, rows: np.ndarray, is_mirrored: np.ndarray) -> Bubble:
    """The walks across some sites, or across their mirror images. Snarls must come last."""
    graph, count = table.graph, np.count_nonzero(~table.is_snarl(rows))
    entrance, exit_ = table.ends(rows, is_mirrored)
    first, size = table.order.leave[entrance[:count]], table.size[rows[:count]]
    vertices = Ragged(table.order.vertices[ranges(first, size)], starts_of(size))
    tails = np.delete(vertices.values, vertices.starts[1:] - 1)
    edges = Ragged(graph.edges_from(tails), starts_of(table.edges[rows[:count]]))
    if count < len(rows):
        parts = [
            passage(graph, *ends) for ends in zip(entrance[count:], exit_[count:], strict=True)
        ]
        vertices = Ragged.join([vertices, Ragged.from_rows([p.vertices for p in parts], np.int32)])
        edges = Ragged.join([edges, Ragged.from_rows([p.edges for p in parts], np.int64)])
    return _cut(graph, vertices, edges)[0]


def inner_edges(table: Sites, row: int, mirrored: bool = False) -> np.ndarray:
    """The graph's edges in a site, or in its mirror image; a superbubble's in topological order."""
    if table.is_snarl(row):
        return piece(table.graph, *table.vertices(row, mirrored)[[0, -1]]).edges
    return table.graph.edges_from(table.vertices(row, mirrored)[:-1])


def strands_of(table: Sites, row: int) -> np.ndarray:
    """The strands of a superbubble, its entrance and exit included."""
    return table.graph.strands_among(table.vertices(row), inner_edges(table, row))


def cut(
    graph: Graph, vertices: np.ndarray, edges: np.ndarray
) -> tuple[Bubble, np.ndarray, np.ndarray]:
    """As `_cut`, for the one stretch of a graph that has these vertices and edges."""
    return _cut(graph, *(Ragged.from_rows([row], np.int64) for row in (vertices, edges)))


def _cut(graph: Graph, vertices: Ragged, edges: Ragged) -> tuple[Bubble, np.ndarray, np.ndarray]:
    """Sites, with each segment cut wherever a link enters it after its overlap.

    A site is a row of vertices, from its entrance to its exit, and a row of edges.
    Also gives the first and the last junction of each of those vertices.
    """
    tail, head = _places_of_ends(graph, vertices, edges)
    overlap, strand = graph.edge_overlap[edges.values], graph.vertex_strands(vertices.values)
    entered, entrance, exit_ = np.maximum(overlap, 0), vertices.starts[:-1], vertices.starts[1:] - 1
    end = graph.lengths_of(strand).astype(np.int64)
    # The measured stretch of the entrance and the exit; of other vertices, all.
    start, stop = np.zeros_like(end), end.copy()
    widest = largest_overlap(graph, vertices.firsts, vertices.lasts)
    stop[exit_] = np.minimum(widest, end[exit_])
    start[entrance] = end[entrance] - (widest - stop[exit_])
    end[exit_] = np.minimum(end[exit_], stop[exit_] + FLANK_BASES)

    # A cut is a vertex and a place in it, as one number.
    origin = np.arange(len(end)) << _PLACE_BITS
    ways_in, is_unentered = origin[head] + entered, np.ones(len(end), np.bool_)
    is_unentered[head] = is_unentered[exit_] = False
    first = np.maximum(start - FLANK_BASES, 0)
    own = (origin + first)[is_unentered], (origin + first)[entrance], (origin + start)[entrance]
    cuts = distinct(np.concatenate([ways_in, *own, origin + end, (origin + stop)[exit_]]))
    counts = np.bincount(cuts >> _PLACE_BITS)
    is_empty = (counts == 1) & (strand >= 0)  # such a segment is still a piece
    cuts = np.repeat(cuts, 1 + is_empty[cuts >> _PLACE_BITS]) if is_empty.any() else cuts
    bounds = starts_of(counts + is_empty)
    leave, vertex, place = bounds[1:] - 1, cuts >> _PLACE_BITS, cuts & (1 << _PLACE_BITS) - 1

    at = np.flatnonzero(vertex[1:] == vertex[:-1])
    of, left, right = vertex[at], place[at], place[at + 1]
    is_entrance, is_exit = np.zeros((2, len(end)), np.bool_)
    is_entrance[entrance] = is_exit[exit_] = True
    is_flank = (is_entrance[of] & (right <= start[of])) | (is_exit[of] & (left >= stop[of]))
    pieces = (
        at, at + 1, np.where(is_flank, Role.FLANK, Role.LABEL), strand[of], left, right - left,
        graph.depths_of(strand)[of], np.full(len(at), -1),
    )  # fmt: skip
    label = graph.edge_strands(edges.values)
    links = (
        leave[tail], np.searchsorted(cuts, ways_in),
        np.where((label >= 0) | (overlap < 0), Role.LABEL, Role.LINK), label, 0 * tail,
        graph.lengths_of(label) + entered - overlap, graph.edge_depth[edges.values], edges.values,
    )  # fmt: skip
    order = np.argsort(np.append(at, links[0]), kind="stable")
    kinds = *[np.int64] * 6, np.float64, np.int64
    columns = [
        np.concatenate(both, dtype=kind)[order]
        for *both, kind in zip(pieces, links, kinds, strict=True)
    ]
    return Bubble(graph, *columns, columns[3]), bounds[:-1], leave  # type: ignore[call-arg]


def _places_of_ends(graph: Graph, vertices: Ragged, edges: Ragged) -> list[np.ndarray]:
    """Where each edge's tail is among `vertices.values`, in its own site; and its head."""
    sites = np.arange(len(vertices)) * graph.vertex_count
    keys, site = (
        np.repeat(sites, vertices.lengths) + vertices.values,
        np.repeat(sites, edges.lengths),
    )
    order = np.argsort(keys, kind="stable")
    ends = graph.tail[edges.values], graph.head[edges.values]
    return [order[np.searchsorted(keys[order], site + end)] for end in ends]
