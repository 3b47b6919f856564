"""Sequences as strokes in the plane: chains of points, joined by links or at shared junctions."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.kernels import kernel
from explorer.core.maps.spelling import forwards
from explorer.core.maps.stress import place
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, distinct, ranges, starts_of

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

    def at(self, xy: np.ndarray) -> "Sketch":
        """A copy with its points at these places."""
        sketch = copy(self)  # with what has been worked out of it
        object.__setattr__(sketch, "xy", xy)
        return sketch

    def moved(self, points: np.ndarray, by: np.ndarray) -> "Sketch":
        """A copy with these points shifted: all alike, or each by a row of `by`."""
        xy = self.xy.copy()
        xy[points] += by
        return self.at(xy)

    def points_of(self, strands: np.ndarray) -> np.ndarray:
        """The points of those of these sequences that are drawn."""
        return distinct(self.points.take(self.stroke_of[strands]).values)

    def lines_along(self, strands: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Lines (n × 2 × 2) over drawn strands, between two shares of each; and whose each is."""
        strokes = self.stroke_of[strands]
        is_flipped = self.strands[strokes] != strands
        first, count = self.points.starts[strokes], np.diff(self.points.starts)[strokes] - 1
        span = np.where(is_flipped[:, None], 1 - shares[:, ::-1], shares) * count[:, None]
        own, piece = np.repeat(np.arange(len(count)), count), ranges(0 * count, count)
        is_on = (piece <= span[own, 1]) & (span[own, 0] <= piece + 1)
        own, piece = own[is_on], piece[is_on]
        a, b = (self.xy[self.points.values[first[own] + piece + end]][:, None] for end in (0, 1))
        return a + (b - a) * (span[own] - piece[:, None]).clip(0, 1)[:, :, None], own

    def is_alone(self, stroke: int) -> bool:
        """Whether a stroke is joined to no other."""
        ends = self.points[stroke][[0, -1]]
        pieces = self.pieces[self.pieces[:, 0] != stroke, 1:]
        is_own = np.isin(self.links[:, 1:], ends)
        return not (np.isin(pieces, ends).any() or (is_own[:, 0] != is_own[:, 1]).any())

    def strands_in(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The strands whose strokes touch the box between these two corners."""
        start, stop = self.xy[self.pieces[:, 1]], self.xy[self.pieces[:, 2]]
        is_near = (np.minimum(start, stop) <= high) & (np.maximum(start, stop) >= low)
        near = np.flatnonzero(is_near[:, 0] & is_near[:, 1])
        # Such a piece misses the box only if all four corners are on one side of it.
        normal = (stop[near] - start[near])[:, ::-1] * [1, -1]
        away = np.abs((normal * ((low + high) / 2 - start[near])).sum(axis=1))
        touches = away <= np.abs(normal) @ (high - low) / 2
        return self.strands[distinct(self.pieces[near[touches], 0])]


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


def to_length(graph: Graph, strands: np.ndarray | None) -> tuple[Sketch, np.ndarray]:
    """`unplaced`, for these sequences or all, drawn to length with both strands as one."""
    strands = graph.each_sequence() if strands is None else strands
    if not 0 < len(strands) <= MAX_STROKES:
        raise DataError(
            f"The graph has {len(strands):,} sequences, and from 1 to {MAX_STROKES:,} are drawn."
            + " Draw a neighbourhood instead." * bool(len(strands))
        )
    strands = forwards(graph, strands)
    length = graph.lengths_of(strands)
    drawn = np.maximum(length * _MEAN_LENGTH / max(length.mean(), 1), 1)
    return unplaced(graph, strands, drawn, _either_strand(graph))


def along_courses(graph: Graph, strands: np.ndarray, courses: Ragged) -> Sketch:
    """The sketch whose strokes run through these points, given as x + iy."""
    sketch = _joined_up(graph, strands, courses.lengths - 1, _either_strand(graph))
    sketch.xy[sketch.points.values] = np.column_stack([courses.values.real, courses.values.imag])
    return sketch


def unplaced(
    graph: Graph, strands: np.ndarray, drawn: np.ndarray, junction: np.ndarray
) -> tuple[Sketch, np.ndarray]:
    """A sketch to lay out, with strokes of the lengths `drawn`; and the length of each piece.

    Junctions that have the same value in `junction` are drawn as one point.
    """
    pieces = np.ceil(drawn / _PIECE / (1 + (len(strands) > _LARGE))).astype(np.int64)
    tails, heads = graph.strand_ends(strands)
    is_edge = graph.is_junction(tails)
    is_loop = np.isin(strands, graph.added_strands(np.flatnonzero(graph.tail == graph.head)))
    is_loop |= is_edge & (junction[tails] == junction[heads])
    pieces = np.maximum(pieces, 2 * is_edge)  # so that parallel edges can part
    drawn = np.where(is_loop, np.maximum(drawn, 4), drawn)
    pieces = np.where(is_loop, np.maximum(pieces, 6), pieces)
    return _joined_up(graph, strands, pieces, junction), np.repeat(drawn / pieces, pieces)


def laid_out(
    sketch: Sketch, length: np.ndarray, progress: Progress, seed: int = 0
) -> Iterator[Sketch]:
    """Ever better placings of a sketch whose pieces have these lengths."""
    springs = np.concatenate([sketch.pieces, sketch.links])[:, 1:]
    length = np.append(length, np.ones(len(sketch.links)))
    return map(sketch.at, place(len(sketch.xy), springs, length, seed, progress))


def _either_strand(graph: Graph) -> np.ndarray:
    vertex = np.arange(graph.vertex_count)
    return vertex if graph.mirror is None else np.minimum(vertex, graph.mirror)


def _joined_up(
    graph: Graph, strands: np.ndarray, pieces: np.ndarray, junction: np.ndarray
) -> Sketch:
    """The sketch of strokes with so many pieces, and with all its points at the origin."""
    enter, leave = np.full((2, graph.vertex_count), -1)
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

    starts = starts_of(pieces + 1)
    points = np.full(starts[-1], -1)
    points[starts[:-1]], points[starts[1:] - 1] = first, last
    inner = np.flatnonzero(points < 0)
    points[inner] = points.max() + 1 + np.arange(len(inner))
    xy = np.zeros((points.max() + 1, 2))
    return Sketch(graph, strands, Ragged(points, starts), links, enter, leave, xy)
