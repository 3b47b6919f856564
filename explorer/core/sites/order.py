"""An order of the vertices in which every superbubble is an interval.

Reverse postorder is such an order if no depth-first search starts inside a superbubble
(Gärtner and Stadler 2019). Sources are safe roots; where none is left, one is chosen on a cycle.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel, unsigned


class Order(NamedTuple):
    """The vertices in order. A root on a cycle stands twice: with out-edges, then in-edges."""

    vertices: np.ndarray
    leave: np.ndarray  # for each vertex, the position that has its out-edges
    arrive: np.ndarray  # and the one that has its in-edges


class _Search(NamedTuple):
    """The graph's edges, and the state of a depth-first search."""

    out_start: np.ndarray
    head: np.ndarray
    cursor: np.ndarray  # each vertex's next edge to try; -1 until it is visited
    stack: np.ndarray
    post: np.ndarray  # the postorder so far


def interval_order(graph: Graph) -> Order:
    """The graph's vertices, ordered so that those of each superbubble stand together."""
    vertices = _postorder(graph)[::-1].copy()
    leave = arrive = np.empty(graph.vertex_count, np.int32)
    _invert(vertices, leave, True)
    if len(vertices) > graph.vertex_count:
        arrive = np.empty_like(leave)
        _invert(vertices, arrive, False)
    return Order(vertices, leave, arrive)


def _postorder(graph: Graph) -> np.ndarray:
    # Numpy makes the arrays, as it asks for large pages and leaves untouched what is not used.
    n = graph.vertex_count
    post, stack = np.empty(2 * n, np.int32), np.empty(n, np.int32)
    search = _Search(graph.out_start, graph.head, np.full(n, -1, np.int32), stack, post)
    count = _from_sources(search, graph.in_degree)
    if count < n:
        parent, cycle, mark = np.zeros((3, n), np.int32)
        place = np.full(n, -1, np.int32)
        count = _from_cycles(search, count, parent, cycle, place, mark)
    return post[:count]


@kernel
def _invert(vertices: np.ndarray, place: np.ndarray, first: bool) -> None:
    """Where each vertex first stands, or else last."""
    for step in range(len(vertices)):
        i = unsigned(len(vertices) - 1 - step if first else step)
        place[unsigned(vertices[i])] = i


@kernel
def _from_sources(search: _Search, in_degree: np.ndarray) -> int:
    count = 0
    for v in range(len(in_degree)):
        if not in_degree[v]:
            count = _search(v, search, count)
    return count


@kernel
def _from_cycles(
    search: _Search,
    count: int,
    parent: np.ndarray,
    cycle: np.ndarray,
    place: np.ndarray,
    mark: np.ndarray,
) -> int:
    out_start, head, cursor, _, _ = search
    for v in range(len(cursor)):
        for edge in range(out_start[v], out_start[v + 1] if cursor[v] < 0 else 0):
            parent[unsigned(head[unsigned(edge)])] = v
    stamp = 0
    for v in range(len(cursor)):
        while cursor[v] < 0:
            # Every parent of an unvisited vertex is unvisited, so this walk meets a cycle.
            stamp += 3
            u = v
            while mark[u] != stamp:
                mark[u] = stamp
                u = parent[u]
            size = 1
            w = parent[u]
            while w != u:
                size += 1
                w = parent[w]
            for i in range(size - 1, -1, -1):
                cycle[i] = u
                place[u] = i
                u = parent[u]
            root = _choose_root(cycle[:size], place, search, mark, stamp)
            count = _search(root, search, count)
    return count


@helper
def _search(root: int, search: _Search, count: int) -> int:
    """Append to the postorder all that is newly reached from `root`; return its new length."""
    out_start, head, cursor, stack, post = search
    stack[0] = root
    cursor[root] = out_start[root]
    top = 0
    has_twin = False
    while top >= 0:
        v = unsigned(stack[unsigned(top)])
        if cursor[v] == out_start[v + unsigned(1)]:
            post[unsigned(count)] = v
            count += 1
            top -= 1
            continue
        child = unsigned(head[unsigned(cursor[v])])
        cursor[v] += 1
        if cursor[child] < 0:
            cursor[child] = out_start[child]
            top += 1
            stack[unsigned(top)] = child
        elif child == unsigned(root) and not has_twin:
            has_twin = True
            post[count] = root
            count += 1
    return count


@helper
def _choose_root(
    cycle: np.ndarray, place: np.ndarray, search: _Search, mark: np.ndarray, stamp: int
) -> int:
    """A vertex of the cycle that no detour passes over, and so is inside no superbubble."""
    size = len(cycle)
    wrapped = 0  # how far the detours that pass the cycle's first vertex reach
    for i in range(size - 1, -1, -1):
        behind, _ = _flood(cycle[i], place, search, mark, stamp + 1)
        wrapped = max(wrapped, behind)
    far = 0
    for i in range(size):
        if i >= wrapped and far <= i:
            return cycle[i]
        behind, ahead = _flood(cycle[i], place, search, mark, stamp + 2)
        far = max(far, size if behind >= 0 else ahead)
    return cycle[wrapped]


@helper
def _flood(
    start: int, place: np.ndarray, search: _Search, mark: np.ndarray, stamp: int
) -> tuple[int, int]:
    """The furthest places at which detours from `start` rejoin the cycle, behind and ahead."""
    out_start, head, cursor, stack, _ = search
    behind = ahead = -1
    stack[0] = start
    top = 0
    while top >= 0:
        v = stack[top]
        top -= 1
        for edge in range(out_start[v], out_start[v + 1]):
            child = unsigned(head[unsigned(edge)])
            if cursor[child] >= 0:
                continue
            if place[child] > place[start]:
                ahead = max(ahead, place[child])
            elif place[child] >= 0:
                behind = max(behind, place[child])
            elif mark[child] != stamp:
                mark[child] = stamp
                top += 1
                stack[top] = child
    return behind, ahead
