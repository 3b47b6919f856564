"""All superbubbles of any directed graph, in linear time (after Gärtner and Stadler 2019)."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import kernel, unsigned
from explorer.core.sites.order import Order


def detect(graph: Graph, order: Order) -> np.ndarray:
    """For each vertex, the exit of the superbubble that it opens, or -1."""
    exits = np.full(graph.vertex_count, -1, np.int32)
    ends, balances = np.empty((2, len(order.vertices) + 1), np.int32)
    _closed_intervals(order, graph.out_start, graph.head, graph.in_degree, ends, balances, exits)
    return exits


@kernel
def _closed_intervals(
    order: Order,
    out_start: np.ndarray,
    head: np.ndarray,
    in_degree: np.ndarray,
    ends: np.ndarray,
    balances: np.ndarray,
    exits: np.ndarray,
) -> None:
    """Scan backwards, stacking the positions that no edge seen so far jumps over.

    So no edge leaves the interval up to the top one. Nor does one enter it if as many edges end
    in it as start in it, which a running balance of the two tells.
    """
    vertices, leave, arrive = order
    size, top, balance = len(vertices), 0, 0
    ends[0] = size  # a floor that is never taken off
    has_twins = size > len(leave)
    for i in range(size - 1, -1, -1):
        s = unsigned(vertices[unsigned(i)])
        first, stop = out_start[s], out_start[s + unsigned(1)]
        if has_twins and leave[s] != i:
            stop = first
        latest = size if first == stop else i  # nothing holds a dead end, or a way back
        edge = first
        while edge < stop:  # a `for` would be unrolled, which costs more than a few edges do
            j = arrive[unsigned(head[unsigned(edge)])]
            latest, edge = max(latest, j if j > i else size), edge + 1
        while ends[unsigned(top)] < latest:
            top -= 1
        balance -= stop - first
        if top and balances[unsigned(top)] == balance:
            t = unsigned(vertices[unsigned(ends[unsigned(top)])])
            edge, stop = out_start[t], out_start[t + unsigned(1)]
            while edge < stop and unsigned(head[unsigned(edge)]) != s:
                edge += 1
            if edge == stop and s != t:  # there is no way back
                exits[s] = t
        top += 1
        ends[unsigned(top)], balances[unsigned(top)] = i, balance
        # Nor does anything hold a source: it counts as having an edge from outside.
        balance += max(in_degree[s], 1) if not has_twins or arrive[s] == i else 1
