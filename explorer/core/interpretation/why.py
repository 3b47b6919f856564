"""Why a superbubble does or does not start at a vertex, from the trace of Onodera's sweep."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.sites.onodera import trace

MAX_CYCLE = 8  # a way back that is longer than this counts as coming from elsewhere
_MAX_EXPLORED = 10_000
_BRIEF = 8  # letters


class Reason(NamedTuple):
    """The answer for a vertex. `kind` is superbubble, inversion, cycle, outside or tip."""

    kind: str
    sentence: str
    vertices: list[int]  # at fault; for a superbubble, its entrance and exit
    edges: list[int]  # at fault


class Step(NamedTuple):
    """The sweep's vertices after some visits, and what has just happened."""

    visited: set[int]
    seen: set[int]  # with a parent that is not visited yet
    ready: set[int]
    sentence: str


def explain(graph: Graph, s: int) -> Reason:
    """Whether a superbubble starts at a vertex, and otherwise what is in the way."""
    sweep, name = trace(graph, s, past_faults=True), graph.vertex_name
    visited = set(sweep.visited)
    edges = [e for v in sweep.visited for e in graph.out_edges(v)]
    if sweep.is_superbubble:
        kind = (
            "by a single edge, so it is trivial"
            if len(edges) == 1
            else f"and enclose {len(visited) + 1:,} vertices"
        )
        return Reason(
            "superbubble",
            f"The paths from {name(s)} meet at {name(sweep.meeting)} {kind}.",
            [s, sweep.meeting],
            [],
        )

    seen = dict.fromkeys([s, *graph.head[edges].tolist()])
    mirror = graph.mirror
    for v in seen if mirror is not None else ():
        if mirror is not None and mirror[v] != v and mirror[v] in seen:
            what = "one vertex" if graph.is_junction(v) else name(v)[:-1]
            sentence = (
                f"The paths from {name(s)} reach both strands of {what}: "
                f"{name(v)} and {name(mirror[v])}."
            )
            return Reason("inversion", sentence, [v, int(mirror[v])], [])

    blocked = [v for v in seen if v not in visited and v != sweep.meeting]
    if cycle := _cycle(graph, s, sweep.meeting, visited, blocked):
        route = [name(v) for v in graph.tail[cycle]] + [name(graph.tail[cycle[0]])]
        shown = " → ".join(route if len(route) <= 8 else [*route[:4], "…", *route[-3:]])
        return Reason(
            "cycle",
            f"The paths from {name(s)} run into the cycle {shown}.",
            graph.tail[cycle].tolist(),
            cycle,
        )
    for e in (e for v in blocked for e in graph.in_edges[v].tolist()):
        tail, head = int(graph.tail[e]), int(graph.head[e])
        if tail not in seen:
            sentence = (
                f"An edge from {name(tail)} enters at {name(head)}, "
                f"before the paths from {name(s)} meet."
            )
            return Reason("outside", sentence, [tail, head], [e])
    tips = [v for v in sweep.visited if not graph.out_degree[v]]
    if tips == [s]:
        return Reason("tip", f"{name(s)} is a dead end: no edge leaves it.", tips, [])
    sentence = f"A path from {name(s)} stops at the dead end {name(tips[0])}."
    return Reason("tip", sentence, tips[:1], graph.in_edges[tips[0]].tolist())


def _cycle(graph: Graph, s: int, meeting: int, visited: set[int], blocked: list[int]) -> list[int]:
    """The edges of a cycle through the entrance, or of a short one that holds the sweep up."""
    inside = visited | {meeting}
    if route := _way_back(graph, s, inside.__contains__, len(inside)):
        return route
    waiting = set(blocked)
    for v in blocked[:100]:
        route = _way_back(graph, v, waiting.__contains__, len(waiting))
        if route := route or _way_back(graph, v, lambda w: w not in visited, MAX_CYCLE):
            return route
    # If nothing enters from elsewhere, the waiting vertices can only be waiting for each other.
    known = inside | waiting
    if blocked and all(set(graph.tail[graph.in_edges[v]].tolist()) <= known for v in blocked):
        return next(
            r for v in blocked if (r := _way_back(graph, v, waiting.__contains__, len(waiting)))
        )
    return []


def _way_back(graph: Graph, start: int, allowed: Callable[[int], bool], most: int) -> list[int]:
    """A shortest cycle from `start`, of at most `most` edges, through allowed vertices."""
    came_by: dict[int, int] = {}
    queue = deque([(start, 0)])
    while queue and len(came_by) < max(most, _MAX_EXPLORED):
        v, steps = queue.popleft()
        for e in graph.out_edges(v) if steps < most else ():
            w = int(graph.head[e])
            if w == start:
                route = [e]
                while graph.tail[route[-1]] != start:
                    route.append(came_by[int(graph.tail[route[-1]])])
                return route[::-1]
            if w not in came_by and allowed(w):
                came_by[w] = e
                queue.append((w, steps + 1))
    return []


def step(graph: Graph, s: int, number: int) -> Step:
    """The detector's sweep from `s` after so many visits."""
    sweep, name = trace(graph, s), partial(brief_name, graph)
    visited = sweep.visited[:number]
    if not visited:
        return Step(set(), set(), {s}, f"At the start only the entrance, {name(s)}, is ready.")
    arrived = Counter(int(graph.head[e]) for v in visited for e in graph.out_edges(v))
    frontier = arrived.keys() - set(visited)
    ready = {v for v in frontier if arrived[v] == graph.in_degree[v]}
    v = visited[-1]
    children = list(dict.fromkeys(graph.head[graph.out_edges(v)].tolist()))
    parts = [f"Visit {name(v)}."]
    if freed := [w for w in children if w in ready]:
        parts.append(f"Now ready, with every parent visited: {_list(graph, freed)}.")
    if held := [w for w in children if w in frontier and w not in ready]:
        parts.append(f"Seen, but waiting for another parent: {_list(graph, held)}.")
    if number >= len(sweep.visited):
        if sweep.is_superbubble:
            parts.append(f"Only {name(sweep.meeting)} is left, so it is the exit.")
        elif not children:
            parts.append("It has no child: a tip, so the sweep gives up.")
        elif s in children or sweep.meeting >= 0:
            parts.append("An edge leads back to the entrance: a cycle, so the sweep gives up.")
        else:
            parts.append("Nothing is ready, so the sweep gives up.")
    return Step(set(visited), frontier - ready, ready, " ".join(parts))


def brief_name(graph: Graph, vertex: int) -> str:
    """A vertex's name; of a long (k-1)-mer only the end, where it differs from its siblings."""
    name = graph.vertex_name(vertex)
    return f"…{name[-_BRIEF:]}" if graph.k and len(name) > _BRIEF + 2 else name


def _list(graph: Graph, vertices: Iterable[int]) -> str:
    names = [brief_name(graph, vertex) for vertex in vertices]
    return units.first_few(names, 4)
