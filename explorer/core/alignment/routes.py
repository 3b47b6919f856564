"""Paths through a bubble, each an array of its edges."""

import heapq
from collections.abc import Iterator
from itertools import chain

import numpy as np

from explorer.core.alignment.bubble import Bubble
from explorer.core.ragged import distinct


def extreme_path(bubble: Bubble, weight: np.ndarray) -> np.ndarray:
    """The path of least total weight."""
    total = [0.0] + [np.inf] * (bubble.junctions - 1)
    last = [-1] * bubble.junctions
    tails = bubble.tail.tolist()
    edges = zip(tails, bubble.head.tolist(), weight.tolist(), strict=True)
    for edge, (tail, head, w) in enumerate(edges):
        if total[tail] + w < total[head]:
            total[head], last[head] = total[tail] + w, edge
    path = [last[-1]]
    while tails[path[-1]]:
        path.append(last[tails[path[-1]]])
    return np.array(path[::-1])


def best_path(bubble: Bubble) -> np.ndarray:
    """The shortest of the paths whose least depth is greatest.

    What every path takes is left out of the least depth, as it cannot tell paths apart.
    """
    is_shared = bubble.abreast[bubble.tail] == 1
    depth = np.where(np.isnan(bubble.depth) | is_shared, np.inf, bubble.depth)
    least = [np.inf] + [-np.inf] * (bubble.junctions - 1)
    edges = zip(bubble.tail.tolist(), bubble.head.tolist(), depth.tolist(), strict=True)
    for tail, head, d in edges:
        least[head] = max(least[head], min(least[tail], d))
    # Among paths of one length, the deeper wins, and then the one that the file lists first.
    lateness = 1e-6 * (bubble.rank + 1) / (bubble.rank.max() + 1)
    weakness = (1 / (2 + np.maximum(depth, 0)) + lateness) / len(depth)
    return extreme_path(bubble, np.where(depth >= least[-1], bubble.length + weakness, np.inf))


def ears(bubble: Bubble) -> list[np.ndarray]:
    """The bubble's ear decomposition: its best path, then the side branches, deepest first.

    An *ear* is a run of new edges between two junctions of earlier ears.
    This is the order in which labels are aligned, and each ear is drawn on one lane.
    """
    head = bubble.head.tolist()
    # A link with no depth of its own is as well supported as the label that it leads to.
    after = np.minimum(bubble.out_start[bubble.head], len(head) - 1)
    depth = np.where(np.isnan(bubble.depth), bubble.depth[after], bubble.depth)
    depth = np.nan_to_num(depth).tolist()
    is_bare = (np.isnan(bubble.depth) & (bubble.length == 0)).tolist()
    reached = [False] * bubble.junctions
    waiting: list[tuple[float, int]] = []
    found = []

    def add(ear: list[int]) -> None:
        found.append(np.array(ear))
        taken = set(ear)
        for junction in bubble.tail[ear].tolist():
            if not reached[junction]:
                reached[junction] = True
                for edge in bubble.out_edges(junction):
                    if edge not in taken:
                        heapq.heappush(waiting, (-depth[edge], edge))

    def promise(edge: int) -> tuple[bool, float, bool]:
        goes_on = not reached[head[edge]]
        return goes_on or not is_bare[edge], depth[edge], goes_on

    add(best_path(bubble).tolist())
    reached[-1] = True
    while waiting:
        ear = [heapq.heappop(waiting)[1]]
        while not reached[head[ear[-1]]]:
            ear.append(max(bubble.out_edges(head[ear[-1]]), key=promise))
        add(ear)
    return found


def path_through(bubble: Bubble, ears: list[np.ndarray]) -> Iterator[np.ndarray]:
    """For each ear, a path that takes it and otherwise keeps to earlier ears."""
    into, onward = np.full(bubble.junctions, -1), np.full(bubble.junctions, -1)
    for ear in reversed(ears):
        into[bubble.head[ear]] = onward[bubble.tail[ear]] = ear
    before, after = into[bubble.tail].tolist(), onward[bubble.head].tolist()
    for ear in ears:
        back, on = [ear[0]], [ear[-1]]
        while before[back[-1]] >= 0:
            back.append(before[back[-1]])
        while after[on[-1]] >= 0:
            on.append(after[on[-1]])
        yield np.array([*back[:0:-1], *ear, *on[1:]])


def enumerate_paths(bubble: Bubble, ears: list[np.ndarray], limit: int) -> list[np.ndarray]:
    """All paths, or `limit` of them that show as many labels as can be, the best first.

    A shortest and a longest are always among them, even if that passes the limit.
    """
    best, length = ears[0], bubble.length
    extremes = [extreme_path(bubble, sign * length) for sign in (1, -1)]
    needed = {length[path].sum(): path for path in extremes}
    chosen: dict[bytes, np.ndarray] = {}
    for path in chain([best], path_through(bubble, ears), _all_paths(bubble)):
        if length[path].sum() in needed:
            del needed[length[path].sum()]
        elif len(chosen) + len(needed) >= limit:
            break
        chosen[path.tobytes()] = path
    return [*chosen.values(), *needed.values()]


def _all_paths(bubble: Bubble) -> Iterator[np.ndarray]:
    head, out_start = bubble.head.tolist(), bubble.out_start.tolist()
    tail, sink = bubble.tail.tolist(), bubble.junctions - 1
    path = [0]
    while True:
        while head[path[-1]] != sink:
            path.append(out_start[head[path[-1]]])
        yield np.array(path)
        while path[-1] + 1 == out_start[tail[path[-1]] + 1]:
            path.pop()
            if not path:
                return
        path[-1] += 1


def crossings(bubble: Bubble) -> list[tuple[str, np.ndarray]]:
    """Each time that a named path of the graph crosses the bubble, on either strand."""
    graph, paths = bubble.graph, bubble.graph.paths
    if not paths:
        return []
    mirror = None if graph.mirror is None else graph.strand_mirror
    moves = _Moves(bubble)
    found: dict[int, tuple[str, np.ndarray]] = {}

    def try_from(visit: int, flip: np.ndarray | None) -> None:
        places = paths.onward(visit, 1 if flip is None else -1, bubble.junctions)
        steps = paths.steps.values[places]
        steps = steps if flip is None else np.where(steps < 0, -1, flip[steps])
        if route := moves.follow(steps.tolist()):
            # A hairpin's crossing is met from both ends, and is listed once.
            start = places[: len(set(bubble.strand[route].tolist()) - {-1})].min()
            name = paths.names.text(int(paths.steps.row_of(start)))
            found.setdefault(start, (name, np.array(route)))

    for first in distinct(bubble.strand[bubble.out_edges(0)]).tolist():
        for visit in paths.visits(first).tolist():
            try_from(visit, None)
        for visit in paths.visits(mirror[first]).tolist() if mirror is not None else ():
            try_from(visit, mirror)
    return [found[start] for start in sorted(found)]


class _Moves:
    """Turns the steps of a graph's path into the edges of a bubble."""

    def __init__(self, bubble: Bubble) -> None:
        self.head = bubble.head.tolist()
        self.sink = bubble.junctions - 1
        strand = bubble.strand.copy()
        owner = np.empty(bubble.junctions, np.int64)
        for end in (bubble.tail, bubble.head):
            owner[end[strand >= 0]] = strand[strand >= 0]
        links = strand < 0
        strand[links] = owner[bubble.head[links]]
        moves = zip(bubble.tail.tolist(), strand.tolist(), strict=True)
        self.edge = {move: e for e, move in enumerate(moves)}

    def follow(self, steps: list[int]) -> list[int]:
        """The edges that the steps take; none unless they lead all the way to the sink."""
        route, junction = [], 0
        for step in steps:
            if (junction, step) not in self.edge:
                break
            while (junction, step) in self.edge:  # a link, and then each piece of its segment
                route.append(self.edge[junction, step])
                junction = self.head[route[-1]]
            if junction == self.sink:
                return route
        return []
