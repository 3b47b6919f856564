"""Popping superbubbles: choosing the edges that go."""

import numpy as np

from explorer.core.alignment.bubble import Bubble, inner_edges
from explorer.core.interpretation.branches import edge_support
from explorer.core.kernels import kernel
from explorer.core.sites.membership import outermost, owners
from explorer.core.sites.obstacles import Combed
from explorer.core.sites.table import Interiors, Sites


def off_best_paths(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each edge, whether it is in one of these superbubbles and off its best path."""
    graph, owner = table.graph, owners(table)
    rows = outermost(table, rows[~table.trivial[rows]])
    depth = edge_support(graph, owner.of_edge, owner.of_vertex)
    depth, sites = np.where(np.isnan(depth), np.inf, depth), table.interiors(rows)
    arrive, length = table.order.arrive, graph.step_lengths()
    is_inside, is_kept = _best_paths(sites, arrive, graph.tail, depth, length)
    return graph.on_both_strands(is_inside) & ~graph.on_both_strands(is_kept)


def off_path(table: Sites, row: int, bubble: Bubble, path: np.ndarray) -> np.ndarray:
    """For each edge, whether it is in this superbubble and off a path through its bubble."""
    graph = table.graph
    edges = graph.edges_of(bubble.strands_along(path))
    is_inside, is_kept = np.zeros((2, graph.edge_count), np.bool_)
    is_inside[inner_edges(table, row)] = is_kept[edges[edges >= 0]] = True
    return graph.on_both_strands(is_inside) & ~graph.on_both_strands(is_kept)


def off_walk(table: Sites, row: int, walk: np.ndarray | None = None) -> np.ndarray:
    """For each edge, whether it is in this snarl and off a walk: by default, the best across."""
    graph, combed = table.graph, Combed(table.graph, table.entrance[row], table.exit[row])
    is_inside, is_kept = np.zeros((2, graph.edge_count), np.bool_)
    is_inside[[*combed.tail]] = is_kept[combed.best_walk if walk is None else walk] = True
    return is_inside & ~graph.on_both_strands(is_kept)


def in_the_way(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each edge, whether it is a loop, a flip or a tip of one of these snarls."""
    graph, is_marked = table.graph, np.zeros(table.graph.edge_count, np.bool_)
    for row in outermost(table, rows).tolist():
        is_marked[Combed(graph, table.entrance[row], table.exit[row]).obstacles()] = True
    return graph.on_both_strands(is_marked)


@kernel
def _best_paths(
    sites: Interiors, arrive: np.ndarray, tail: np.ndarray, depth: np.ndarray, length: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, whether it is in one of the superbubbles, and whether on its best path.

    As in the drawing, that has the greatest least depth, then the fewest bases, then most depth.
    """
    vertices, first, size, out_start, head = sites
    is_inside, is_kept = np.zeros(len(head), np.bool_), np.zeros(len(head), np.bool_)
    width, cost = np.full(len(vertices), -np.inf), np.full(len(vertices), np.inf)
    came_by = np.empty(len(vertices), np.int64)
    for row in range(len(first)):
        start, stop = first[row], first[row] + size[row] - 1
        # Neighbours share a position, as one's exit is the other's entrance.
        width[start], cost[start], width[stop], cost[stop] = np.inf, 0, -np.inf, np.inf
        for at in range(start, stop):
            for e in range(out_start[vertices[at]], out_start[vertices[at] + 1]):
                is_inside[e], to = True, arrive[head[e]]
                width[to] = max(width[to], min(width[at], depth[e]))
        for at in range(start, stop):
            for e in range(out_start[vertices[at]], out_start[vertices[at] + 1]):
                to, weakness = arrive[head[e]], 1 / (2 + max(depth[e], 0)) / size[row]
                if depth[e] >= width[stop] and cost[at] + length[e] + weakness < cost[to]:
                    cost[to], came_by[to] = cost[at] + length[e] + weakness, e
        at = stop
        while at != start:
            is_kept[came_by[at]] = True
            before = tail[came_by[at]]
            at = start if before == vertices[start] else arrive[before]
    return is_inside, is_kept
