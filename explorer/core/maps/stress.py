"""Placing points so that their distances in the plane follow those along their springs.

Each point is pulled towards its right distance from a few far-flung pivots and from its
nearest neighbours, by ever smaller steps: stress, minimised by stochastic gradient descent.
It is seeded, so the same springs always give the same places.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.core.disjoint import components
from explorer.core.kernels import even_spans, helper, kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, group

ROUNDS = 30
_NEIGHBOURS = 16
_PIVOT_TERMS = 600_000  # points times pivots: small graphs can afford more
_LEAST_STEP = 0.002  # of the way to the right distance; smaller steps are not worth their time
_MARGIN = 4.0


class _Springs(NamedTuple):
    starts: np.ndarray
    other: np.ndarray
    length: np.ndarray


class _Targets(NamedTuple):
    """The distances along the springs that the layout tries to keep."""

    far: np.ndarray  # from each point to its component's pivots
    pivots: np.ndarray  # of each component
    near: np.ndarray  # each point's nearest neighbours, or -1
    near_by: np.ndarray  # and its distances to them


def place(
    count: int, ends: np.ndarray, length: np.ndarray, seed: int, progress: Progress
) -> Iterator[np.ndarray]:
    """Ever better positions, with the components packed by size; the last are final."""
    label = components(count, ends[:, 0].copy(), ends[:, 1].copy())
    names, component = np.unique(label, return_inverse=True)
    members = group(component, len(names))
    rank = np.argsort(members.values)  # points are renumbered so that a component's are together
    by_point = group(rank[ends].ravel(), count)
    other = rank[ends].ravel()[by_point.values ^ 1]
    springs = _Springs(by_point.starts, other, np.repeat(length, 2)[by_point.values])

    pivot_count = int(np.clip(_PIVOT_TERMS // count, 32, 250))
    far = np.zeros((count, pivot_count), np.float32)
    pivots = np.zeros((len(names), pivot_count), np.int64)
    near = np.full((count, _NEIGHBOURS), -1, np.int32)
    targets = _Targets(far, pivots, near, np.zeros(near.shape, np.float32))
    scratch = np.full(count, np.inf)
    for first, last in even_spans(members.starts, 20_000):
        progress.report("Measuring the graph", members.starts[first] / count)
        _measure(springs, members.starts, first, last, targets, scratch)

    random = np.random.default_rng(seed)
    xy = random.random((count, 2)) * far.max(axis=1, keepdims=True)
    width = np.maximum.reduceat(far[:, :2].max(axis=1), members.starts[:-1]).astype(np.float64) + 1
    for done in range(ROUNDS):
        progress.report("Laying out the graph", done / ROUNDS)
        rate = width**2 * (0.05 / width**2) ** (done / (ROUNDS - 1))
        # Shuffled in blocks, so that neighbours are still in the cache.
        block = 1 + count // 4096
        order = (block * random.permutation(-(-count // block))[:, None] + np.arange(block)).ravel()
        order = order[order < count]
        _relax(xy, order, component[members.values], members.lengths, rate, targets, done)
        if done == ROUNDS - 1 or (count > 20_000 and done % 4 == 3):
            yield _packed(xy, members)[rank]


@kernel
def _measure(
    springs: _Springs, starts: np.ndarray, first: int, last: int, to: _Targets, distance: np.ndarray
) -> None:
    """Fill in these components' targets. Each pivot is the point furthest from those before."""
    far, pivots, near, near_by = to
    for c in range(first, last):
        start, size = starts[c], starts[c + 1] - starts[c]
        nearest = np.full(size, np.inf)
        pivot = start
        for p in range(min(size, far.shape[1])):
            pivots[c, p] = pivot
            for d, point in _nearest(springs, pivot, size, distance):
                far[point, p] = d
                nearest[point - start] = min(nearest[point - start], d)
            pivot = start + np.argmax(nearest)
        if size > far.shape[1]:
            for point in range(start, start + size):
                neighbours = _nearest(springs, point, near.shape[1] + 1, distance)[1:]
                for i, (d, other) in enumerate(neighbours):
                    near[point, i], near_by[point, i] = other, d


@kernel
def _nearest(
    springs: _Springs, source: int, most: int, distance: np.ndarray
) -> list[tuple[float, int]]:
    """Dijkstra's search. `distance` is infinite before it, and after."""
    queue, found = [(0.0, source)], [(0.0, source) for _ in range(0)]
    distance[source] = 0
    while queue and len(found) < most:
        d, point = heapq.heappop(queue)
        if d == distance[point]:
            found.append((d, point))
            for s in range(springs.starts[point], springs.starts[point + 1]):
                if d + springs.length[s] < distance[springs.other[s]]:
                    distance[springs.other[s]] = d + springs.length[s]
                    heapq.heappush(queue, (d + springs.length[s], springs.other[s]))
    for _, point in found:
        distance[point] = np.inf
    for _, point in queue:
        distance[point] = np.inf
    return found


@kernel
def _relax(
    xy: np.ndarray,
    order: np.ndarray,
    component: np.ndarray,
    size: np.ndarray,
    rate: np.ndarray,
    targets: _Targets,
    turn: int,
) -> None:
    far, pivots, near, near_by = targets
    for point in order:
        c = component[point]
        count = min(size[c], far.shape[1])
        share = size[c] / count  # a pivot speaks for so many points
        p = (7 * turn + point) % count
        for _ in range(count):
            p = p + 1 if p + 1 < count else 0
            _pull(xy, point, pivots[c, p], far[point, p], rate[c] * share, share == 1)
        for i in range(near.shape[1]):
            if near[point, i] >= 0:
                _pull(xy, point, near[point, i], near_by[point, i], rate[c], True)


@helper
def _pull(xy: np.ndarray, a: int, b: int, wanted: float, rate: float, both: bool) -> None:
    if 0 < wanted * wanted < rate / _LEAST_STEP:
        dx, dy = xy[a, 0] - xy[b, 0], xy[a, 1] - xy[b, 1]
        move = min(rate / wanted**2, 1.0) / 2 * (1 - wanted / max(np.sqrt(dx * dx + dy * dy), 1e-9))
        xy[a, 0] -= move * dx
        xy[a, 1] -= move * dy
        if both:
            xy[b, 0] += move * dx
            xy[b, 1] += move * dy


def _packed(xy: np.ndarray, members: Ragged) -> np.ndarray:
    """Lay each component on its long side, and put them on shelves, the largest first."""
    firsts, sizes = members.starts[:-1], members.lengths
    z = xy[:, 0] + 1j * xy[:, 1]
    z -= np.repeat(np.add.reduceat(z, firsts) / sizes, sizes)
    z *= np.repeat(np.exp(-0.5j * np.angle(np.add.reduceat(z * z, firsts))), sizes)
    xy = np.column_stack([z.real, z.imag])
    xy -= np.repeat(np.minimum.reduceat(xy, firsts), sizes, axis=0)
    box = np.maximum.reduceat(xy, firsts)
    box += max(_MARGIN, 0.01 * np.sqrt((box[:, 0] * box[:, 1]).sum()))
    shelf = max(box[:, 0].max(), np.sqrt(1.7 * box.prod(axis=1).sum()))
    corner = np.zeros_like(box)
    x = y = height = 0.0
    for c in np.lexsort((-box[:, 0], -np.round(np.log2(box[:, 1]) * 3))).tolist():
        if x + box[c, 0] > shelf * 1.001:
            x, y, height = 0.0, y + height, 0.0
        corner[c] = x, y
        x, height = x + box[c, 0], max(height, box[c, 1])
    return xy + np.repeat(corner, sizes, axis=0)
