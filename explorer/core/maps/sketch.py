"""Sequences as strokes in the plane: chains of points, joined by links or at shared junctions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.kernels import kernel
from explorer.core.maps.stress import place
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, starts_of

MAX_STROKES = 2_000_000
_MEAN_LENGTH = 7.0  # of a stroke, in lengths of a link
_PIECE = 2.5  # the same, between two points; twice that in a large graph
_LARGE = 20_000


@dataclass(frozen=True, eq=False)
class Sketch:
    """A graph laid out in the plane. Stroke i draws `strands[i]` along its `points`."""

    graph: Graph
    strands: np.ndarray
    points: Ragged
    links: np.ndarray  # rows of an edge of a segment graph, and the points that it joins
    # For each vertex, the points at which a walk enters and leaves it; -1 if it is not drawn.
    enter: np.ndarray
    leave: np.ndarray
    xy: np.ndarray

    @cached_property
    def pieces(self) -> np.ndarray:
        """Rows of a stroke, and two of its points that follow each other."""
        stroke = np.repeat(np.arange(len(self.strands)), self.points.lengths)
        rows = np.column_stack([stroke[1:], self.points.values[:-1], self.points.values[1:]])
        return rows[stroke[1:] == stroke[:-1]]

    @cached_property
    def stroke_of(self) -> np.ndarray:
        """For each strand of the graph, the stroke that draws it or its mirror, or -1."""
        stroke = np.full(len(self.graph.strand_rows), -1)
        stroke[self.graph.strand_mirror[self.strands]] = np.arange(len(self.strands))
        stroke[self.strands] = np.arange(len(self.strands))
        return stroke

    @cached_property
    def is_inverting(self) -> np.ndarray:
        """For each link, whether it joins two strokes that are drawn against each other."""
        ends = self.graph.tail[self.links[:, 0]], self.graph.head[self.links[:, 0]]
        return np.isin(ends[0], self.strands) != np.isin(ends[1], self.strands)

    def moved(self, points: np.ndarray, by: np.ndarray) -> "Sketch":
        """A copy with these points shifted."""
        xy = self.xy.copy()
        xy[points] += by
        return replace(self, xy=xy)


@kernel
def distances(xy: np.ndarray, lines: np.ndarray, x: float, y: float) -> np.ndarray:
    """The distance from (x, y) to each line, whose points are in columns 1 and 2 of its row."""
    found = np.empty(len(lines))
    for i in range(len(lines)):
        a, b = lines[i, 1], lines[i, 2]
        dx, dy = xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1]
        ex, ey = x - xy[a, 0], y - xy[a, 1]
        share = min(max((ex * dx + ey * dy) / max(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
        found[i] = np.sqrt((ex - share * dx) ** 2 + (ey - share * dy) ** 2)
    return found


def whole_graph(graph: Graph, progress: Progress) -> Iterator[Sketch]:
    """Ever better sketches of the whole graph, drawn to length with both strands as one."""
    strands = graph.each_sequence()
    if not 0 < len(strands) <= MAX_STROKES:
        raise DataError(
            f"The graph has {len(strands):,} sequences, and from 1 to {MAX_STROKES:,} are drawn."
        )
    length = graph.lengths_of(strands)
    drawn = np.maximum(length * _MEAN_LENGTH / max(length.mean(), 1), 1)
    vertex = np.arange(graph.vertex_count)
    junction = vertex if graph.mirror is None else np.minimum(vertex, graph.mirror)
    return sketches(graph, strands, drawn, junction, progress)


def sketches(
    graph: Graph,
    strands: np.ndarray,
    drawn: np.ndarray,
    junction: np.ndarray,
    progress: Progress,
    seed: int = 0,
) -> Iterator[Sketch]:
    """Ever better sketches of these strands, with strokes of the lengths `drawn`.

    Junctions that have the same value in `junction` are drawn as one point.
    """
    enter, leave = np.full((2, graph.vertex_count), -1)
    pieces = np.ceil(drawn / _PIECE / (1 + (len(strands) > _LARGE))).astype(np.int64)
    # A segment has two points of its own for its ends, and an edge shares those of its junctions.
    ends = np.array(graph.strand_ends(strands))
    is_edge, own = graph.is_junction(ends[0]), np.arange(2 * len(strands)).reshape(-1, 2).T
    ends = np.where(is_edge, junction[ends], len(junction) + own)
    names, ends = np.unique(ends, return_inverse=True)
    first, last = ends.reshape(2, -1)
    is_drawn = np.isin(junction, names)
    enter[is_drawn] = leave[is_drawn] = np.searchsorted(names, junction[is_drawn])
    segments = strands[~is_edge]
    enter[segments] = leave[graph.strand_mirror[segments]] = first[~is_edge]
    leave[segments] = enter[graph.strand_mirror[segments]] = last[~is_edge]
    edges = graph.one_strand()
    edges = edges[graph.edge_strands(edges) < 0]
    links = np.column_stack([edges, leave[graph.tail[edges]], enter[graph.head[edges]]])
    links = links[links.min(axis=1, initial=0) >= 0]
    is_loop = np.isin(strands, graph.added_strands(np.flatnonzero(graph.tail == graph.head)))
    is_loop |= first == last
    pieces = np.maximum(pieces, 2 * is_edge)  # so that parallel edges can part
    drawn = np.where(is_loop, np.maximum(drawn, 4), drawn)
    pieces = np.where(is_loop, np.maximum(pieces, 6), pieces)

    starts = starts_of(pieces + 1)
    points = np.full(starts[-1], -1)
    points[starts[:-1]], points[starts[1:] - 1] = first, last
    inner = np.flatnonzero(points < 0)
    points[inner] = points.max() + 1 + np.arange(len(inner))
    sketch = Sketch(graph, strands, Ragged(points, starts), links, enter, leave, np.empty(0))
    springs = np.concatenate([sketch.pieces, links])[:, 1:]
    length = np.append(np.repeat(drawn / pieces, pieces), np.ones(len(links)))
    for xy in place(int(points.max()) + 1, springs, length, seed, progress):
        yield replace(sketch, xy=xy)
