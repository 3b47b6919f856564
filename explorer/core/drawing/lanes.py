"""Putting side branches (ears) on lanes around the best path, so that few connectors cross.

Ears join a top-to-bottom order one at a time, each where it crosses least, and are then
moved again in the light of the rest. Last they close up on the best path from both sides.
Small drawings are tried many times over, with seeded noise, and the best is kept.
"""

import numpy as np

from explorer.core.kernels import helper, kernel

_CROSSING = 24  # costs as much as a connector passing this many lanes
_EFFORT = 300_000  # pairs of ears, over all the tries
_MAX_TRIES = 40


def assign_lanes(start: np.ndarray, stop: np.ndarray, hosts: np.ndarray) -> np.ndarray:
    """The lane of each ear; the first is on 0, and those above it are negative.

    An ear needs its lane from boundary `start` to `stop`, and `hosts` are the two earlier
    ears that it leaves and joins.
    """
    count = len(start)
    # Boundaries by rank, so that an ear's span indexes a short skyline.
    ends = np.unique([start, stop], return_inverse=True)[1].reshape(2, -1).T.copy()
    random = np.random.default_rng(0)
    tries = []
    for attempt in range(max(min(_EFFORT // count**2, 3 * (count - 2), _MAX_TRIES), 1)):
        pull = random.integers(-6, 7, count) * (attempt > 0)
        order = _vertical_order(ends, hosts, pull, 2 if count < 3000 else 0)
        tries.append(_close_up(order, ends, hosts))
    return min(tries, key=lambda lanes_and_cost: lanes_and_cost[1])[0]


@kernel
def _vertical_order(
    ends: np.ndarray, hosts: np.ndarray, pull: np.ndarray, sweeps: int
) -> np.ndarray:
    """The ears from top to bottom. `pull` biases each, as it joins, to one side of the first."""
    count = len(ends)
    order, rank = np.zeros(count, np.int64), np.zeros(count, np.int64)
    change = np.zeros(count + 1, np.int64)
    for sweep in range(1 + sweeps):
        for ear in range(1, count):
            size = count if sweep else ear + 1
            old = rank[ear] if sweep else ear
            order[old] = ear
            _move(order, rank, old, size - 1)
            _slot_costs(ear, size, ends, hosts, rank, change)
            change[rank[0] + 1] -= 0 if sweep else pull[ear]
            best = cost = least = 0
            for slot in range(1, size):
                cost += change[slot]
                if cost < least or (cost == least and slot <= (old if sweep else rank[0])):
                    best, least = slot, cost
            _move(order, rank, size - 1, best)
    return order


@helper
def _move(order: np.ndarray, rank: np.ndarray, old: int, new: int) -> None:
    ear = order[old]
    step = 1 if new > old else -1
    for r in range(old, new, step):
        order[r] = order[r + step]
        rank[order[r]] = r
    order[new], rank[ear] = ear, new


@helper
def _slot_costs(
    ear: int, size: int, ends: np.ndarray, hosts: np.ndarray, rank: np.ndarray, change: np.ndarray
) -> None:
    """Slot s is just above the ear of rank s; `change[s]` is its cost less that of slot s - 1."""
    for slot in range(size + 1):
        change[slot] = 0
    for guest in range(1, size):
        for end in range(2):
            x, host = ends[guest, end], hosts[guest, end]
            if guest == ear or host == ear:
                fixed = rank[host + guest - ear]  # the end that stays
                for other in range(size):
                    if other != ear and rank[other] != fixed:
                        sign = 1 if rank[other] > fixed else -1
                        change[rank[other] + 1] += sign * _passing_cost(ends, other, x, end)
            else:
                cost = _passing_cost(ends, ear, x, end)
                change[min(rank[guest], rank[host]) + 1] += cost
                change[max(rank[guest], rank[host]) + 1] -= cost


@helper
def _passing_cost(ends: np.ndarray, ear: int, x: int, end: int) -> int:
    """The cost for a connector at boundary x, at the start or `end` of its ear, to pass `ear`."""
    if ends[ear, 0] < x < ends[ear, 1]:
        return _CROSSING
    return 1 if ends[ear, end] == x else 0


@kernel
def _close_up(order: np.ndarray, ends: np.ndarray, hosts: np.ndarray) -> tuple[np.ndarray, int]:
    """Lanes, and what they cost in crossings, in long connectors, in height and in balance."""
    lane = np.zeros(len(order), np.int64)
    middle = above = below = 0
    while order[middle]:
        middle += 1
    for side in (-1, 1):
        skyline, above, below = np.zeros(2 * len(order), np.int64), below, 0
        for r in range(middle + side, len(order) if side > 0 else -1, side):
            first, last = ends[order[r], 0], ends[order[r], 1]
            height = 1
            for x in range(first, last):
                height = max(height, skyline[x] + 1)
            for x in range(first, last):
                skyline[x] = height
            lane[order[r]], below = side * height, max(below, height)
    cost = 4 * (above + below) + 3 * abs(above - below)
    for guest in range(1, len(order)):
        for end in range(2):
            a, b = lane[guest], lane[hosts[guest, end]]
            cost += abs(a - b)
            for other in range(len(order)):
                if min(a, b) < lane[other] < max(a, b):
                    cost += _passing_cost(ends, other, ends[guest, end], end)
    return lane, cost
