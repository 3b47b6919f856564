"""Paths through a bubble, each an array of its edges."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from explorer.core.alignment.bubble import Bubble
from explorer.core.alignment.heap import pop, push
from explorer.core.kernels import kernel, signed, spans
from explorer.core.ragged import Ragged, distinct

_PATHS_AT_ONCE = 64


def extreme_path(bubble: Bubble, weight: np.ndarray) -> np.ndarray:
    """The path of least total weight; of several sites, one path after the other."""
    weight = weight.astype(np.float64, copy=False)
    return _cheapest(bubble.tail, bubble.head, bubble.sinks, weight, False)[0]


def best_path(bubble: Bubble) -> np.ndarray:
    """The shortest of the paths whose least depth is greatest.

    What every path takes is left out of the least depth, as it cannot tell paths apart.
    """
    is_shared = bubble.abreast[bubble.tail] == 1
    depth = np.where(np.isnan(bubble.depth) | is_shared, np.inf, bubble.depth)
    least = -_cheapest(bubble.tail, bubble.head, bubble.sinks, -depth, True)[1][bubble.sinks]
    # Among paths of one length, the deeper wins, and then the one that the file lists first.
    last = np.maximum.reduceat(bubble.rank, bubble.first_edges[:-1])
    lateness = 1e-6 * (bubble.rank + 1) / bubble.for_edges(last + 1)
    edges = bubble.for_edges(np.diff(bubble.first_edges))
    weakness = (1 / (2 + np.maximum(depth, 0)) + lateness) / edges
    is_deep = depth >= bubble.for_edges(least)
    return extreme_path(bubble, np.where(is_deep, bubble.length + weakness, np.inf))


@kernel
def _cheapest(
    tail: np.ndarray, head: np.ndarray, sinks: np.ndarray, weight: np.ndarray, by_worst: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each site's cheapest path, and the least cost of reaching each junction.

    A path costs the sum of its weights, or the greatest of them.
    """
    cost, last = np.zeros(sinks[-1] + 1, np.float64), np.zeros(sinks[-1] + 1, np.int64)
    for e in range(len(tail)):  # `last` holds one more than the edge, and 0 at a source
        so_far = cost[tail[e]] if last[tail[e]] else -np.inf if by_worst else 0.0
        total = max(so_far, weight[e]) if by_worst else so_far + weight[e]
        if not last[head[e]] or total < cost[head[e]]:
            cost[head[e]], last[head[e]] = total, e + 1
    path, at = np.empty(len(cost), np.int64), len(cost)
    for site in range(len(sinks) - 1, -1, -1):
        junction = sinks[site]
        while last[junction]:
            at -= 1
            path[at] = last[junction] - 1
            junction = tail[path[at]]
    return path[at:], cost


def ears(bubble: Bubble) -> list[np.ndarray]:
    """The bubble's ear decomposition: its best path, then the side branches, deepest first.

    An *ear* is a run of new edges between two junctions of earlier ears.
    This is the order in which labels are aligned, and each ear is drawn on one lane.
    """
    found = all_ears(bubble)
    return [found[ear] for ear in range(len(found))]


def all_ears(bubble: Bubble) -> Ragged:
    """The ears of each site, a row each. A site's take the same places as its edges do."""
    # A link with no depth of its own is as well supported as the label that it leads to.
    after = np.minimum(bubble.out_start[bubble.head], bubble.for_edges(bubble.first_edges[1:] - 1))
    depth = np.nan_to_num(np.where(np.isnan(bubble.depth), bubble.depth[after], bubble.depth))
    is_bare = np.isnan(bubble.depth) & (bubble.length == 0)
    best = best_path(bubble)
    return Ragged(*_ears(bubble.tail, bubble.head, bubble.out_start, best, -depth, is_bare))


@kernel
def _ears(
    tail: np.ndarray,
    head: np.ndarray,
    out_start: np.ndarray,
    best: np.ndarray,
    weakness: np.ndarray,
    is_bare: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    edges, waiting = np.empty(len(tail), np.int64), np.empty(len(tail), np.int64)
    starts, reached = np.zeros(len(tail) + 1, np.int64), np.zeros(len(out_start), np.int64)
    count = done = step = 0
    size = signed(0)
    while done < len(edges):
        if size:
            edges[done] = edge = waiting[0]
            size = pop(waiting, size, weakness)
            while not reached[head[edge]]:
                junction, rank = head[edge], -1
                for e in range(out_start[junction], out_start[junction + 1]):
                    # Best is any but a bare link back; then the deepest; then one that goes on.
                    promise = int(not is_bare[e]) if reached[head[e]] else 2
                    if (
                        rank < 0
                        or (promise > 0) > (rank > 0)
                        or (promise > 0) == (rank > 0)
                        and (
                            weakness[e] < weakness[edge]
                            or (weakness[e] == weakness[edge] and promise > rank)
                        )
                    ):
                        edge, rank = e, promise
                done += 1
                edges[done] = edge
        else:  # the next site's best path, up to its sink
            edges[done] = best[step]
            while out_start[head[best[step]]] < out_start[head[best[step]] + 1]:
                done, step = done + 1, step + 1
                edges[done] = best[step]
            reached[head[best[step]]] = 1
            step += 1
        done += 1
        for at in range(starts[count], done):
            junction = tail[edges[at]]
            for e in range(out_start[junction], out_start[junction + 1]):
                if reached[junction]:
                    break
                if e != edges[at]:
                    size = push(waiting, size, weakness, e)
            reached[junction] = 1
        count += 1
        starts[count] = done
    return edges, starts[: count + 1]


def path_through(bubble: Bubble, ears: list[np.ndarray]) -> Iterator[np.ndarray]:
    """For each ear, a path that takes it and otherwise keeps to earlier ears."""
    every = Ragged.from_rows(ears, np.int64)
    for first, last in spans(len(ears), _PATHS_AT_ONCE):
        paths = paths_through(bubble, every, np.arange(first, last))
        yield from (paths[path] for path in range(len(paths)))


def paths_through(bubble: Bubble, ears: Ragged, chosen: np.ndarray) -> Ragged:
    """As `path_through`, for some of the ears of any number of sites."""
    site = np.searchsorted(bubble.first_edges, ears.starts[chosen], side="right") - 1
    room = int(np.diff(bubble.sinks, prepend=-1)[site].sum())
    first = ears.values[ears.starts[chosen]]
    return Ragged(*_paths_through(bubble.tail, bubble.head, ears.values, first, room))


@kernel
def _paths_through(
    tail: np.ndarray, head: np.ndarray, in_order: np.ndarray, through: np.ndarray, room: int
) -> tuple[np.ndarray, np.ndarray]:
    """From each of some edges, back and on by the earliest edge at each junction."""
    into, onward = np.zeros(head[-1] + 1, np.int64), np.zeros(head[-1] + 1, np.int64)
    for at in range(len(in_order) - 1, -1, -1):
        into[head[in_order[at]]] = onward[tail[in_order[at]]] = in_order[at] + 1  # 0 is none
    edges, starts = np.empty(room, np.int64), np.zeros(len(through) + 1, np.int64)
    for path in range(len(through)):
        at, edge = starts[path], through[path]
        while into[tail[edge]]:
            at, edge = at + 1, into[tail[edge]] - 1
        edges[at] = through[path]
        for back in range(at, starts[path], -1):
            edges[back - 1] = into[tail[edges[back]]] - 1
        while onward[head[edges[at]]]:
            edges[at + 1] = onward[head[edges[at]]] - 1
            at += 1
        starts[path + 1] = at + 1
    return edges[: starts[-1]], starts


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
