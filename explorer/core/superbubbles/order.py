"""An order of the vertices in which every superbubble is an interval.

Reverse postorder is such an order if no depth-first search starts inside a superbubble
(Gärtner and Stadler 2019). Sources are safe roots; where none is left, one is chosen on a cycle.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel


class Order(NamedTuple):
    """A root on a cycle stands twice: first with its out-edges, later with its in-edges."""

    vertices: np.ndarray
    leave: np.ndarray  # for each vertex, the position that has its out-edges
    arrive: np.ndarray  # and the one that has its in-edges


def interval_order(graph: Graph) -> Order:
    parent = np.full(graph.vertex_count, -1, np.int32)
    parent[graph.head] = graph.tail
    return Order(*_interval_order(graph.out_start, graph.head, parent))


@kernel
def _interval_order(
    out_start: np.ndarray, head: np.ndarray, parent: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    n = len(parent)
    post = np.empty(2 * n, np.int32)
    cursor = np.full(n, -1, np.int32)  # the next edge to try; -1 until the vertex is visited
    stack = np.empty(n, np.int32)
    count = 0
    for v in range(n):
        if parent[v] < 0:
            count = _search(v, out_start, head, cursor, stack, post, count)

    cycle = np.empty(n, np.int32)
    place = np.full(n, -1, np.int32)
    mark = np.zeros(n, np.int32)
    stamp = 0
    for v in range(n):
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
            root = _choose_root(cycle[:size], place, out_start, head, cursor, stack, mark, stamp)
            count = _search(root, out_start, head, cursor, stack, post, count)

    vertices = np.empty(count, np.int32)
    leave = np.empty(n, np.int32)
    arrive = np.empty(n, np.int32)
    for i in range(count):
        vertices[i] = post[count - 1 - i]
        leave[post[i]] = count - 1 - i
        arrive[vertices[i]] = i
    return vertices, leave, arrive


@helper
def _search(
    root: int,
    out_start: np.ndarray,
    head: np.ndarray,
    cursor: np.ndarray,
    stack: np.ndarray,
    post: np.ndarray,
    count: int,
) -> int:
    """Append to the postorder all that is newly reached from `root`; return its new length."""
    stack[0] = root
    cursor[root] = out_start[root]
    top = 0
    has_twin = False
    while top >= 0:
        v = stack[top]
        if cursor[v] == out_start[v + 1]:
            post[count] = v
            count += 1
            top -= 1
            continue
        child = head[cursor[v]]
        cursor[v] += 1
        if cursor[child] < 0:
            cursor[child] = out_start[child]
            top += 1
            stack[top] = child
        elif child == root and not has_twin:
            has_twin = True
            post[count] = root
            count += 1
    return count


@helper
def _choose_root(
    cycle: np.ndarray,
    place: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
    cursor: np.ndarray,
    stack: np.ndarray,
    mark: np.ndarray,
    stamp: int,
) -> int:
    """A vertex of the cycle that no detour passes over, and so is inside no superbubble."""
    size = len(cycle)
    wrapped = 0  # how far the detours that pass the cycle's first vertex reach
    for i in range(size - 1, -1, -1):
        behind, _ = _flood(cycle[i], place, out_start, head, cursor, stack, mark, stamp + 1)
        wrapped = max(wrapped, behind)
    far = 0
    for i in range(size):
        if i >= wrapped and far <= i:
            return cycle[i]
        behind, ahead = _flood(cycle[i], place, out_start, head, cursor, stack, mark, stamp + 2)
        far = max(far, size if behind >= 0 else ahead)
    return cycle[wrapped]


@helper
def _flood(
    start: int,
    place: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
    cursor: np.ndarray,
    stack: np.ndarray,
    mark: np.ndarray,
    stamp: int,
) -> tuple[int, int]:
    """The furthest places at which detours from `start` rejoin the cycle, behind and ahead."""
    behind = ahead = -1
    stack[0] = start
    top = 0
    while top >= 0:
        v = stack[top]
        top -= 1
        for child in head[out_start[v] : out_start[v + 1]]:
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


def furthest_neighbours(graph: Graph, order: Order) -> tuple[np.ndarray, np.ndarray]:
    """For each position, the earliest parent and the latest child.

    They lie outside the order (-1 and its length) for a vertex that has none, or one on
    the wrong side, since no superbubble can hold that side of it.
    """
    return _furthest_neighbours(
        graph.tail, graph.head, order.leave, order.arrive, len(order.vertices)
    )


@kernel
def _furthest_neighbours(
    tail: np.ndarray, head: np.ndarray, leave: np.ndarray, arrive: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    earliest = np.full(size, size, np.int32)
    latest = np.full(size, -1, np.int32)
    for e in range(len(tail)):
        i, j = leave[tail[e]], arrive[head[e]]
        earliest[j] = min(earliest[j], i if i < j else -1)
        latest[i] = max(latest[i], j if i < j else size)
    for i in range(size):
        if earliest[i] == size:
            earliest[i] = -1
        if latest[i] < 0:
            latest[i] = size
    return earliest, latest
