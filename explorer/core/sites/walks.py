"""Measuring the walks across snarls.

A snarl is finished before the one around it. It then stands for at most four edges: across it
and back out of it, from either end. That keeps the work linear at any depth, but for a heap.
"""

import heapq
from typing import NamedTuple

import numpy as np

from explorer.core.kernels import kernel
from explorer.core.ragged import group
from explorer.core.sites.cactus import Family, Skeleton
from explorer.core.sites.metrics import add_counts, rescale


class Ways(NamedTuple):
    """The walks that each of some edges stands for. There are none if `near` is infinite."""

    paths: np.ndarray  # to be multiplied by 2 ** exponent
    exponent: np.ndarray
    near: np.ndarray  # the fewest bases that they add
    far: np.ndarray  # the most; infinite if they can go round a cycle


class Walks(NamedTuple):
    """For each snarl."""

    across: Ways
    turns: np.ndarray  # two columns: whether a walk in at the entrance, or the exit, comes back
    has_cycle: np.ndarray
    loops: np.ndarray  # a walk across can go round a cycle that no snarl inside holds


class _Net(NamedTuple):
    """The edges that leave v are range(first[v], stop[v])."""

    first: np.ndarray
    stop: np.ndarray
    head: np.ndarray
    ways: Ways
    around: np.ndarray
    waiting: np.ndarray  # for each vertex, the edges into it that are yet to be followed


def measure_walks(graph: Skeleton, ways: Ways, snarls: Family) -> Walks:
    """The walks across each snarl, given those that each edge stands for."""
    count, edges, vertices = len(snarls.entrance), len(graph.head), len(graph.mirror)
    head, *columns = (np.append(c, np.zeros(4 * count, c.dtype)) for c in (graph.head, *ways))
    first, stop = graph.out_start[:-1].copy(), graph.out_start[1:].copy()
    net = _Net(first, stop, head, Ways(*columns), snarls.around, np.zeros(vertices, np.int64))
    members = group(snarls.around + 1, count + 1)
    has_cycle, loops = _measure(net, graph.mirror, snarls, members.starts[1:], members.values)
    turns = np.isfinite(net.ways.near[edges + 1 :: 2]).reshape(-1, 2)
    return Walks(Ways(*(column[edges::4] for column in columns)), turns, has_cycle, loops)


@kernel
def _measure(
    net: _Net, mirror: np.ndarray, snarls: Family, starts: np.ndarray, members: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    count, size = len(snarls.entrance), len(mirror)
    has_cycle, loops = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    to = Ways(np.zeros(size), np.zeros(size, np.int64), np.full(size, np.inf), np.zeros(size))
    for snarl in range(count - 1, -1, -1):
        has_cycle[snarl] |= _has_cycle(net, snarl, members[starts[snarl] : starts[snarl + 1]])
        if snarls.parent[snarl] >= 0:
            has_cycle[snarls.parent[snarl]] |= has_cycle[snarl]
        sources = snarls.entrance[snarl], mirror[snarls.exit[snarl]]
        for side, source in enumerate(sources):
            reached = _nearest(net, snarl, source, to.near)
            _count(net, snarl, source, to)
            edge = len(net.head) - 4 * (count - snarl) + 2 * side
            net.first[source], net.stop[source] = edge, edge + 2
            for e, v in ((edge, mirror[sources[1 - side]]), (edge + 1, mirror[source])):
                net.head[e], net.ways.near[e] = v, to.near[v]
                net.ways.paths[e], net.ways.exponent[e] = to.paths[v], to.exponent[v]
                net.ways.far[e] = np.inf if net.waiting[v] else to.far[v]
            loops[snarl] |= net.waiting[net.head[edge]] > 0
            for v in reached:
                to.paths[v], to.exponent[v], to.near[v], to.far[v] = 0, 0, np.inf, 0
                net.waiting[v] = 0
    return has_cycle, loops


@kernel
def _has_cycle(net: _Net, snarl: int, members: np.ndarray) -> bool:
    """Whether some members are left when those without a way in are taken off, one by one."""
    for v in members:
        for e in range(net.first[v], net.stop[v]):
            net.waiting[net.head[e]] += (
                net.ways.near[e] < np.inf and net.around[net.head[e]] == snarl
            )
    ready = [v for v in members if not net.waiting[v]]
    taken = 0
    while ready:
        v, taken = ready.pop(), taken + 1
        for e in range(net.first[v], net.stop[v]):
            if net.ways.near[e] < np.inf and net.around[net.head[e]] == snarl:
                net.waiting[net.head[e]] -= 1
                if not net.waiting[net.head[e]]:
                    ready.append(net.head[e])
    net.waiting[members] = 0
    return taken < len(members)


@kernel
def _nearest(net: _Net, snarl: int, source: int, near: np.ndarray) -> list[int]:
    """Dijkstra's search within a snarl. It lists what it reaches, and counts the ways in."""
    near[source], heap, reached = 0, [(0.0, source)], [source]
    while heap:
        distance, v = heapq.heappop(heap)
        if distance == near[v] and (v == source or net.around[v] == snarl):
            for e in range(net.first[v], net.stop[v]):
                w, further = net.head[e], distance + max(net.ways.near[e], 0)
                net.waiting[w] += further < np.inf
                if further < near[w]:
                    if near[w] == np.inf:
                        reached.append(w)
                    near[w] = further
                    heapq.heappush(heap, (further, w))
    return reached


@kernel
def _count(net: _Net, snarl: int, source: int, to: Ways) -> None:
    """Add up the walks in topological order. What lies after a cycle is left waiting."""
    ways, ready, to.paths[source] = net.ways, [source], 1
    while ready:
        v = ready.pop()
        for e in range(net.first[v], net.stop[v]):
            if ways.near[e] < np.inf:
                w = net.head[e]
                more, power = rescale(
                    to.paths[v] * ways.paths[e], to.exponent[v] + ways.exponent[e]
                )
                to.paths[w], to.exponent[w] = add_counts(to.paths[w], to.exponent[w], more, power)
                to.far[w] = max(to.far[w], to.far[v] + ways.far[e])
                net.waiting[w] -= 1
                if not net.waiting[w] and net.around[w] == snarl:
                    ready.append(w)
