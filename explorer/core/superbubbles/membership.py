"""Which superbubbles the vertices and edges of a graph lie in, on either strand."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import SegmentGraph
from explorer.core.kernels import kernel
from explorer.core.superbubbles.table import Superbubbles


class Owners(NamedTuple):
    """The row of the innermost superbubble that is not trivial, or -1."""

    of_edge: np.ndarray
    of_vertex: np.ndarray  # its entrance and exit are not inside a superbubble
    of_part: np.ndarray


def owners(table: Superbubbles) -> Owners:
    graph, leave = table.graph, table.order.leave
    rows = np.flatnonzero(~table.trivial)
    opening = np.full(len(table.order.vertices), -1, np.int32)
    if graph.mirror is not None:
        opening[leave[graph.mirror[table.exit[rows]]]] = rows
    opening[leave[table.entrance[rows]]] = rows
    after, around = _enclosing(opening, table.size)
    of_edge, of_vertex = after[leave[graph.tail]], around[leave]
    return Owners(of_edge, of_vertex, of_vertex if isinstance(graph, SegmentGraph) else of_edge)


@kernel
def _enclosing(opening: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each position: the superbubble that is open just after it, and around it."""
    after, around = np.empty_like(opening), np.empty_like(opening)
    starts = np.empty_like(opening)
    top = -1
    for i in range(len(opening)):
        top -= top >= 0 and starts[top] + size[opening[starts[top]]] - 1 == i
        around[i] = opening[starts[top]] if top >= 0 else -1
        if opening[i] >= 0:
            top += 1
            starts[top] = i
        after[i] = opening[starts[top]] if top >= 0 else -1
    return after, around


def with_ancestors(table: Superbubbles, rows: np.ndarray) -> np.ndarray:
    """For each row of the table, whether it is one of these or encloses one."""
    chosen = np.zeros(len(table), np.bool_)
    while len(rows := np.unique(rows[rows >= 0])):
        rows = rows[~chosen[rows]]
        chosen[rows] = True
        rows = table.parent[rows]
    return chosen
