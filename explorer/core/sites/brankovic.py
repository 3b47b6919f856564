"""Superbubbles of an acyclic graph from candidate ends (Brankovic et al. 2016).

Vertices are known by their position in a depth-first topological order. The paper's
artificial source and sink are positions -1 and n: they are never candidates, and an edge
to or from them fails validation.
"""

import numpy as np

from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.ragged import distinct
from explorer.core.sites.order import Order


def detect(graph: Graph, order: Order) -> np.ndarray:
    """For each vertex, the exit of the superbubble that it opens, or -1. Refuses cycles."""
    _refuse_cycles(graph, order)
    n = graph.vertex_count
    tails, heads = order.leave[graph.tail], order.leave[graph.head]
    out_parent, out_child = _furthest_neighbours(tails, heads, n)
    # Candidates count neighbours rather than edges, so that parallel edges make bubbles.
    parents, children = np.divmod(distinct(tails.astype(np.int64) * n + heads), max(n, 1))
    is_entrance = np.zeros(n, np.bool_)
    is_entrance[parents[np.bincount(children, minlength=n)[children] == 1]] = True
    is_exit = np.zeros(n, np.bool_)
    is_exit[children[np.bincount(parents, minlength=n)[parents] == 1]] = True

    ends = _report(is_entrance, is_exit, _minimum_tree(out_parent), _minimum_tree(-out_child))
    exits = np.full(n, -1, np.int32)
    exits[order.vertices[ends >= 0]] = order.vertices[ends[ends >= 0]]
    return exits


def _refuse_cycles(graph: Graph, order: Order) -> None:
    backward = np.flatnonzero(order.leave[graph.head] <= order.leave[graph.tail])
    if not len(backward):
        return
    # A backward edge ends at an ancestor, and a vertex's latest earlier parent lies in
    # the same subtree of the search; so these parents lead back to that ancestor.
    start, v = int(graph.head[backward[0]]), int(graph.tail[backward[0]])
    cycle = [start, v]
    while v != start:
        parents = order.leave[graph.tail[graph.in_edges[v]]]
        v = int(order.vertices[parents[parents < order.leave[v]].max()])
        cycle.append(v)
    names = [graph.vertex_name(v) for v in reversed(cycle)]
    shown = " → ".join(names if len(names) <= 8 else [*names[:6], "…", names[-1]])
    raise DataError(
        f"The brankovic algorithm needs an acyclic graph, and this one has the cycle {shown}. "
        "Use --algorithm linear."
    )


def _furthest_neighbours(tails: np.ndarray, heads: np.ndarray, n: int) -> np.ndarray:
    """For each position, the earliest parent and the latest child."""
    earliest, latest = np.full(n, n, np.int32), np.full(n, -1, np.int32)
    np.minimum.at(earliest, heads, tails)
    np.maximum.at(latest, tails, heads)
    return np.array([np.where(earliest == n, -1, earliest), np.where(latest < 0, n, latest)])


@kernel
def _minimum_tree(values: np.ndarray) -> np.ndarray:
    """A segment tree: logarithmic queries, in far less memory than the paper's constant ones."""
    n = len(values)
    tree = np.empty(2 * n, np.int32)
    for i in range(2 * n - 1, 0, -1):
        tree[i] = values[i - n] if i >= n else min(tree[2 * i], tree[2 * i + 1])
    return tree


@helper
def _range_minimum(tree: np.ndarray, start: int, stop: int) -> int:
    start += len(tree) // 2
    stop += len(tree) // 2
    least = tree[start]
    while start < stop:
        least = min(least, tree[start], tree[stop - 1])
        start = (start + 1) // 2
        stop //= 2
    return least


@kernel
def _report(
    is_entrance: np.ndarray, is_exit: np.ndarray, parent_tree: np.ndarray, child_tree: np.ndarray
) -> np.ndarray:
    """For each position, the position of its exit or -1."""
    n = len(is_exit)
    entrance_upto = np.empty(n, np.int32)  # the last entrance candidate at or before here
    previous = -1
    for v in range(n):
        if is_entrance[v]:
            previous = v
        entrance_upto[v] = previous

    ends = np.full(n, -1, np.int32)
    alternative = np.full(n, -1, np.int32)
    enclosing = np.full(n + 1, -1, np.int32)  # entrances, in place of the paper's recursion
    depth = 0
    for t in range(n - 1, 0, -1):
        while t <= enclosing[depth]:
            depth -= 1
        if not is_exit[t]:
            continue
        s = entrance_upto[t - 1]
        while s > enclosing[depth]:
            out_parent = _range_minimum(parent_tree, s + 1, t + 1)
            if -_range_minimum(child_tree, s, t) != t or out_parent < 0:
                break
            if out_parent == s:
                ends[s] = t
                depth += 1
                enclosing[depth] = s
                break
            if entrance_upto[out_parent] == alternative[s]:
                break
            alternative[s] = entrance_upto[out_parent]
            s = alternative[s]
    return ends
