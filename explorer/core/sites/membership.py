"""Which superbubbles the vertices and edges of a graph lie in, on either strand."""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import kernel
from explorer.core.ragged import distinct, ranges
from explorer.core.sites.table import Sites


class Owners(NamedTuple):
    """The row of the innermost superbubble that is not trivial, or -1."""

    of_edge: np.ndarray
    of_vertex: np.ndarray  # its entrance and exit are not inside a superbubble
    of_strand: np.ndarray


def openings(table: Sites) -> np.ndarray:
    """For each position of the order, the superbubble that opens there on either strand, or -1."""
    mirror, leave, rows = table.graph.mirror, table.order.leave, np.flatnonzero(~table.trivial)
    opening = np.full(len(table.order.vertices), -1, np.int32)
    if mirror is not None:
        opening[leave[mirror[table.exit[rows]]]] = rows
    opening[leave[table.entrance[rows]]] = rows
    return opening


def owners(table: Sites) -> Owners:
    graph, leave = table.graph, table.order.leave
    after, around = _enclosing(openings(table), table.size)
    of_edge, of_vertex = after[leave[graph.tail]], around[leave]
    return Owners(of_edge, of_vertex, graph.for_strands(of_vertex, of_edge))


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


def with_ancestors(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each row of the table, whether it is one of these or encloses one."""
    chosen = np.zeros(len(table), np.bool_)
    while len(rows := distinct(rows[rows >= 0])):
        rows = rows[~chosen[rows]]
        chosen[rows] = True
        rows = table.parent[rows]
    return chosen


def outermost(table: Sites, rows: np.ndarray) -> np.ndarray:
    """Those of these rows that no other of them encloses, on either strand."""
    mirror, leave = table.graph.mirror, table.order.leave
    first = leave[table.entrance[rows]]
    starts = first if mirror is None else np.append(first, leave[mirror[table.exit[rows]]])
    order = np.argsort(starts)
    reach = np.maximum.accumulate((starts + np.resize(table.size[rows], len(starts)) - 1)[order])
    return rows[np.append(-1, reach)[np.searchsorted(starts[order], first)] <= first]


def edges_within(table: Sites, rows: np.ndarray) -> np.ndarray:
    """The edges of these superbubbles, each once, on the strand of the outermost."""
    rows, out_start = outermost(table, rows), table.graph.out_start
    tails = table.order.vertices[
        ranges(table.order.leave[table.entrance[rows]], table.size[rows] - 1)
    ]
    return ranges(out_start[tails], out_start[tails + 1] - out_start[tails])
