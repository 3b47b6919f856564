"""The graph around some vertices, on one strand, flowing from left to right."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.maps.sketch import Sketch, laid_out, unplaced
from explorer.core.progress import Progress

MAX_VERTICES = 1000
_FEW_STRANDS = 80  # so few are laid out several times, and the least tangled is kept


class Neighbourhood(NamedTuple):
    """A sketch of part of the graph, and where the graph goes on beyond it."""

    sketch: Sketch
    # Rows of a vertex that has neighbours which are not drawn, and the point where they join.
    frontier: np.ndarray
    is_cut_short: bool


def around(
    graph: Graph, centre: Sequence[int], steps: int, grown: Sequence[int], progress: Progress
) -> Neighbourhood:
    """Lay out all within `steps` of the centre, and the neighbours of the `grown` vertices."""
    shown: dict[int, int] = {}  # a segment is drawn on the strand by which it is first reached

    def key(v: int) -> int:
        return v if graph.is_junction(v) else min(v, int(graph.strand_mirror[v]))

    def neighbours(v: int) -> list[int]:
        return [*graph.head[graph.out_edges(v)].tolist(), *graph.tail[graph.in_edges[v]].tolist()]

    def add(vertices: Sequence[int]) -> list[int]:
        before = len(shown)
        for v in vertices:
            if len(shown) < MAX_VERTICES:
                shown.setdefault(key(v), v)
        return list(shown.values())[before:]

    ring = add(centre)
    for _ in range(steps):
        ring = add([w for v in ring for w in neighbours(v)])
    for v in grown:
        add([v, *neighbours(v)])

    vertices = np.array(list(shown.values()))
    edges = graph.edges_from(vertices)
    strands = graph.strands_among(vertices, edges[np.isin(graph.head[edges], vertices)])
    if not len(strands):
        raise DataError(f"No edge touches {graph.vertex_name(centre[0])}.")
    drawn = 1 + 0.6 * np.log10(1 + graph.lengths_of(strands))  # long and short both show
    sketch, length = unplaced(graph, strands, drawn, np.arange(graph.vertex_count))
    seeds = range(8 if len(strands) <= _FEW_STRANDS else 1)
    tries = [list(laid_out(sketch, length, progress, seed))[-1] for seed in seeds]
    sketch = min(tries, key=_crossings) if len(tries) > 1 else tries[0]
    flow = np.diff(sketch.xy[sketch.pieces[:, 1:]], axis=1).sum(axis=(0, 1))
    sketch = sketch.at(sketch.xy * [1 if flow[0] >= 0 else -1, 1])

    frontier = [
        (v, point[v])
        for v in vertices.tolist()
        for point, others in (
            (sketch.leave, graph.head[graph.out_edges(v)]),
            (sketch.enter, graph.tail[graph.in_edges[v]]),
        )
        if point[v] >= 0 and any(key(w) not in shown for w in others.tolist())
    ]
    is_cut_short = len(shown) == MAX_VERTICES
    return Neighbourhood(sketch, np.array(frontier, np.int64).reshape(-1, 2), is_cut_short)


def _crossings(sketch: Sketch) -> int:
    z = sketch.xy @ [1, 1j]
    a, b = z[np.concatenate([sketch.pieces, sketch.links])[:, 1:]].T
    side_of_a, side_of_b = (
        ((end[None] - a[:, None]) * (b - a).conj()[:, None]).imag for end in (a, b)
    )
    straddles = side_of_a * side_of_b < -1e-9
    return int(np.count_nonzero(straddles & straddles.T))
