"""All superbubbles of any directed graph, in linear time (after Gärtner and Stadler 2019)."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import kernel
from explorer.core.superbubbles.order import Order, furthest_neighbours


def detect(graph: Graph, order: Order) -> np.ndarray:
    earliest_parent, latest_child = furthest_neighbours(graph, order)
    return _closed_intervals(
        order.vertices, earliest_parent, latest_child, graph.out_start, graph.head
    )


@kernel
def _closed_intervals(
    vertices: np.ndarray,
    earliest_parent: np.ndarray,
    latest_child: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
) -> np.ndarray:
    """Scan backwards, stacking the positions that no edge seen so far jumps over."""
    exits = np.full(len(out_start) - 1, -1, np.int32)
    ends = np.empty(len(vertices), np.int32)
    reach = np.empty(len(vertices), np.int32)  # the earliest parent of anything up to that end
    top = -1
    for i in range(len(vertices) - 2, -1, -1):
        top += 1
        ends[top] = i + 1
        reach[top] = earliest_parent[i + 1]
        while top >= 0 and ends[top] < latest_child[i]:
            top -= 1
            if top >= 0:
                reach[top] = min(reach[top], reach[top + 1])
        if top >= 0 and reach[top] == i:
            s, t = vertices[i], vertices[ends[top]]
            acyclic = s != t
            for child in head[out_start[t] : out_start[t + 1]]:
                acyclic &= child != s
            if acyclic:
                exits[s] = t
    return exits
