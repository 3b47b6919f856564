"""One superbubble, cut out of its graph with all sequence on edges, to be aligned and drawn."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.ragged import Ragged, group, starts_of
from explorer.core.sites.pieces import Piece, passage, piece
from explorer.core.sites.table import Sites

FLANK_BASES = 10
MAX_EDGES = 50_000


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
    def in_edges(self) -> Ragged:
        """For each junction, the edges that enter it."""
        return group(self.head, self.junctions)

    @cached_property
    def abreast(self) -> np.ndarray:
        """For each junction, how many edges lead from it or an earlier one to a later one."""
        return np.cumsum(np.diff(self.out_start) - self.in_edges.lengths)

    @cached_property
    def is_segment(self) -> np.ndarray:
        """Whether each edge is a piece of a segment."""
        return (self.strand >= 0) & ~self.graph.is_junction(self.graph.strand_ends(self.strand)[0])

    def out_edges(self, junction: int) -> range:
        """The edges that leave a junction."""
        return range(self.out_start[junction], self.out_start[junction + 1])

    @cached_property
    def has_bases(self) -> bool:
        """Whether the graph knows the bases of every label."""
        strand = self.strand[(self.length > 0) & (self.strand >= 0)]
        rows = self.graph.rows_of(strand)
        starts = self.graph.sequences.starts
        return bool((starts[rows + 1] > starts[rows]).all())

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


def cut_out(table: Sites, row: int, mirrored: bool = False) -> Bubble:
    """The walks across a site, as a Bubble. Refuses one too large to draw."""
    if table.edges[row] > MAX_EDGES:
        raise DataError(
            f"{table.title(row)} has {table.edges[row]:,} edges, and at most {MAX_EDGES:,} "
            "are drawn. Choose one of those nested in it."
        )
    if table.is_snarl(row):
        part = passage(table.graph, *table.vertices(row, mirrored)[[0, -1]])
    else:
        part = Piece(table.vertices(row, mirrored), inner_edges(table, row, mirrored))
    return bubble_of(table.graph, cut(table.graph, *part)[0])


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
) -> tuple[list[Edge], dict[int, dict[int, int]], dict[int, int]]:
    """A site's edges, with each segment cut wherever a link enters it after its overlap.

    Also gives the junctions at which each vertex is entered, by overlap, and at which it is left.
    """
    entrance, exit_ = vertices[0], vertices[-1]
    tails, heads = graph.tail[edges].tolist(), graph.head[edges].tolist()
    overlaps = graph.edge_overlap[edges].tolist()
    cuts: dict[int, set[int]] = {vertex: set() for vertex in vertices.tolist()}
    for head, overlap in zip(heads, overlaps, strict=True):
        cuts[head].add(max(overlap, 0))
    strands, lengths = graph.vertex_strands(vertices), graph.vertex_lengths(vertices).tolist()
    overlap = int(graph.edge_overlap[[*graph.out_edges(entrance), *graph.in_edges[exit_]]].max())
    stop = min(overlap, lengths[-1])
    start = lengths[0] - (overlap - stop)
    cuts[entrance] |= {max(start - FLANK_BASES, 0), start}
    cuts[exit_].add(stop)

    found: list[Edge] = []
    entry, leave, junction = {}, {}, 0
    facts = cuts, strands.tolist(), lengths, graph.depths_of(strands).tolist()
    for vertex, strand, end, depth in zip(*facts, strict=True):
        end = min(end, stop + FLANK_BASES) if vertex == exit_ else end
        places = sorted((cuts[vertex] or {0}) | {end})
        entry[vertex] = {place: junction + i for i, place in enumerate(places)}
        # An empty segment is still a piece, but a junction is not.
        for first, last in pairwise(places if len(places) > 1 or strand < 0 else 2 * places):
            outside = last <= start if vertex == entrance else vertex == exit_ and first >= stop
            role = Role.FLANK if outside else Role.LABEL
            found.append(Edge(junction, junction + 1, role, strand, first, last - first, depth))
            junction += 1
        leave[vertex] = junction
        junction += 1
    strands = graph.edge_strands(edges)
    own = (a.tolist() for a in (edges, strands, graph.lengths_of(strands), graph.edge_depth[edges]))
    links = zip(tails, heads, overlaps, *own, strict=True)
    for tail, head, overlap, edge, strand, length, depth in links:
        role = Role.LABEL if strand >= 0 or overlap < 0 else Role.LINK
        ends = leave[tail], entry[head][max(overlap, 0)]
        found.append(Edge(*ends, role, strand, 0, length + max(-overlap, 0), depth, edge))
    return found, entry, leave
