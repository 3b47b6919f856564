"""How deep each superbubble's branches are, and which of them are as shallow as errors."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.sites.membership import Owners, openings
from explorer.core.sites.table import Sites

LISTED = 6  # branches of a fork whose depths are kept
_OF_BEST = 1 / 3  # an error is never deeper than this share of the best path
# Depth is averaged over a read's length anyway, and drifts over a long flank.
_LEAST_WEIGHT, _MOST_WEIGHT = 50, 500
# An error is a short detour of about the length that it bypasses. Both grow with the overlaps.
_ERROR_BASES, _ERROR_OVERLAPS, _ERROR_SLACK = 1000, 3, 0.2


class Branches(NamedTuple):
    """For each superbubble, its most even fork: that whose second branch is the deepest."""

    # Its two deepest branches that are no errors; 0 and 0 if no fork has two with a depth.
    major: np.ndarray
    minor: np.ndarray
    listed: np.ndarray  # the depths of all its branches, deepest first, in a row of LISTED
    ways: np.ndarray  # the number of those branches
    best: np.ndarray  # the least depth of the best path
    weak: np.ndarray  # the deepest of the branches that are as shallow as errors
    lacks_depth: np.ndarray  # some branch has none
    is_long: np.ndarray  # a shallow branch is too long for an error, or bypasses too much
    is_error: np.ndarray  # for each edge


class _Layout(NamedTuple):
    """The superbubbles as intervals of the graph's order, and what each edge adds to a walk."""

    first: np.ndarray  # a row for each strand
    size: np.ndarray
    parent: np.ndarray
    opening: np.ndarray
    vertices: np.ndarray
    arrive: np.ndarray
    out_start: np.ndarray
    head: np.ndarray
    step: np.ndarray
    own_length: np.ndarray  # of the step, the bases that are not its head's


def edge_support(
    graph: Graph, owner_of_edge: np.ndarray, owner_of_vertex: np.ndarray
) -> np.ndarray:
    """Each edge's depth: the least of its own and of its segments' inside the same superbubble."""
    depth = graph.edge_depth.astype(np.float64)
    for end in (graph.tail, graph.head):
        is_inside = owner_of_vertex[end] == owner_of_edge
        depth = np.fmin(depth, graph.depths_of(np.where(is_inside, graph.vertex_strands(end), -1)))
    return depth


def measured_support(table: Sites, owner: Owners) -> np.ndarray:
    """`edge_support`, with NaN for 0: assemblers write that where they have not measured."""
    depth = edge_support(table.graph, owner.of_edge, owner.of_vertex)
    return np.where(depth > 0, depth, np.nan)


def local_depth(table: Sites, support: np.ndarray) -> np.ndarray:
    """The depth at each superbubble: the mean of that across it and of its two flanks."""
    graph, n = table.graph, table.graph.vertex_count
    lengths = graph.lengths_of(graph.edge_strands(np.arange(graph.edge_count)))

    def through(ends: np.ndarray, vertices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.bincount(ends, support, n)[vertices]
        return total, np.bincount(ends, support * lengths, n)[vertices] / np.maximum(total, 1e-9)

    depths, weights = [], []
    for inner, outer, vertices in (
        (graph.tail, graph.head, table.entrance),
        (graph.head, graph.tail, table.exit),
    ):
        own = graph.vertex_strands(vertices)
        segment = graph.depths_of(own), graph.lengths_of(own)
        flank, length = np.where(own < 0, through(outer, vertices), segment)
        depths += [flank, through(inner, vertices)[0]]
        weights += [np.minimum(_LEAST_WEIGHT + length, _MOST_WEIGHT)]
        weights += [(_LEAST_WEIGHT + table.shortest.clip(0)) / 2]
    weight = np.where(np.array(depths) > 0, weights, 0)
    mean = np.nansum(depths * weight, axis=0) / np.maximum(weight.sum(axis=0), 1)
    return mean.astype(np.float32)  # so that the order of the sums leaves no trace


def weigh(table: Sites, owner: Owners, support: np.ndarray, limit: np.ndarray) -> Branches:
    """Weigh every superbubble's branches, taking those no deeper than its `limit` for errors."""
    graph, order, count = table.graph, table.order, len(table)
    opening = openings(table, np.flatnonzero(~table.trivial))
    entrances = [table.entrance] + ([] if graph.mirror is None else [graph.mirror[table.exit]])
    own_length = graph.lengths_of(graph.edge_strands(np.arange(graph.edge_count)))
    layout = _Layout(
        order.leave[np.array(entrances)], table.size, table.parent, opening, order.vertices,
        order.arrive, graph.out_start, graph.head, graph.step_lengths(), own_length,
    )  # fmt: skip
    overlap = np.zeros(count + 1, np.int64)
    np.maximum.at(overlap, owner.of_edge, graph.edge_overlap)
    longest = np.maximum(_ERROR_BASES, _ERROR_OVERLAPS * overlap[:-1])
    found = Branches(
        np.zeros(count), np.zeros(count), np.zeros((count, LISTED)), np.zeros(count, np.int64),
        np.zeros(count), np.zeros(count), np.zeros(count, np.bool_), np.zeros(count, np.bool_),
        np.zeros(graph.edge_count, np.bool_),
    )  # fmt: skip
    rows = np.flatnonzero(~table.trivial)
    inner_first = rows[np.argsort(-table.level[rows], kind="stable")]
    is_lost = _weigh(inner_first, layout, support, limit.astype(np.float64), longest, found)
    is_error = found.is_error | np.append(is_lost, False)[owner.of_edge]
    if graph.edge_mirror is not None:
        is_error &= is_error[graph.edge_mirror]
    return found._replace(is_error=is_error)


@kernel
def _weigh(
    rows: np.ndarray,
    layout: _Layout,
    depth: np.ndarray,
    limit: np.ndarray,
    longest: np.ndarray,
    found: Branches,
) -> np.ndarray:
    """Fill `found` in, and return for each superbubble whether it lies on an error of another.

    An edge is an error unless it lies on a path that is nowhere as shallow as the limit. A nested
    superbubble has been weighed already, and stands for one edge.
    """
    size, room = layout.size, len(layout.head)
    flow, span = np.zeros(len(size)), np.zeros(len(size))
    is_lost = np.zeros(len(size), np.bool_)
    own = np.empty((room, 3), np.int32)  # tail and head as positions; edge, or ~row
    facts = np.empty((room, 4))  # support; the least depth of the best path through; two lengths
    width = np.empty((len(layout.vertices), 5))
    for row in rows:
        for start in layout.first[:, row]:
            stop = start + size[row] - 1
            count = _gather(layout, depth, flow, span, start, (stop, own, facts))
            best = _find_widths(own[:count], facts, width, start, stop)
            least = min(limit[row], _OF_BEST * best) if best < np.inf else -1.0
            detour, change, span[row] = _weak_lengths(own[:count], facts, width, start, stop, least)
            is_long = detour > longest[row] or change > _ERROR_SLACK * longest[row]
            found.best[row] = best
            found.is_long[row] |= is_long
            total, first = 0.0, 0
            for i in range(count):
                edge, is_weak = own[i, 2], facts[i, 1] <= least
                total += facts[i, 0] if own[i, 0] == start else 0.0
                if is_weak:
                    found.weak[row] = max(found.weak[row], facts[i, 1])
                    if edge >= 0:
                        found.is_error[edge] = not is_long
                    else:
                        is_lost[~edge] = not is_long
                elif edge < 0:
                    _inherit(found, row, ~edge)
                if i + 1 == count or own[i + 1, 0] != own[i, 0]:
                    _weigh_fork(found, row, facts[first : i + 1], least)
                    first = i + 1
            flow[row] = total if total > flow[row] else flow[row]
    for row in rows[::-1]:
        is_lost[row] |= layout.parent[row] >= 0 and is_lost[layout.parent[row]]
    return is_lost


@helper
def _gather(
    layout: _Layout,
    depth: np.ndarray,
    flow: np.ndarray,
    span: np.ndarray,
    start: int,
    into: tuple[int, np.ndarray, np.ndarray],
) -> int:
    """List a superbubble's own edges and the superbubbles nested in it; return their number."""
    stop, own, facts = into
    count, at = 0, start
    while at < stop:
        nested, vertex = layout.opening[at] if at > start else -1, layout.vertices[at]
        if nested >= 0:
            after = at + layout.size[nested] - 1
            own[count, 0], own[count, 1], own[count, 2] = at, after, ~nested
            facts[count, 0], facts[count, 2], facts[count, 3] = flow[nested], span[nested], 0
            count, at = count + 1, after
            continue
        for e in range(layout.out_start[vertex], layout.out_start[vertex + 1]):
            own[count, 0], own[count, 1], own[count, 2] = at, layout.arrive[layout.head[e]], e
            facts[count, 0] = np.inf if np.isnan(depth[e]) else depth[e]
            facts[count, 2], facts[count, 3] = layout.step[e], layout.own_length[e]
            count += 1
        at += 1
    return count


@helper
def _find_widths(
    own: np.ndarray, facts: np.ndarray, width: np.ndarray, start: int, stop: int
) -> float:
    """Note the least depth of the best path through each edge; return that of the best of all."""
    for i in range(len(own)):
        width[own[i, 1], 0] = width[own[i, 0], 1] = -np.inf
    width[start, 0] = width[stop, 1] = np.inf
    for i in range(len(own)):
        tail, head = own[i, 0], own[i, 1]
        width[head, 0] = max(width[head, 0], min(width[tail, 0], facts[i, 0]))
    for i in range(len(own) - 1, -1, -1):
        tail, head = own[i, 0], own[i, 1]
        width[tail, 1] = max(width[tail, 1], min(width[head, 1], facts[i, 0]))
        facts[i, 1] = min(width[tail, 0], facts[i, 0], width[head, 1])
    return width[stop, 0]


@helper
def _weak_lengths(
    own: np.ndarray, facts: np.ndarray, width: np.ndarray, start: int, stop: int, least: float
) -> tuple[float, float, float]:
    """The longest run of weak edges, what they cut from the shortest path, and its length else."""
    for i in range(len(own)):
        width[own[i, 1], 2], width[own[i, 1], 3], width[own[i, 1], 4] = 0, np.inf, np.inf
    width[start, 2] = width[start, 3] = width[start, 4] = detour = 0.0
    for i in range(len(own)):
        tail, head = own[i, 0], own[i, 1]
        width[head, 3] = min(width[head, 3], width[tail, 3] + facts[i, 2])
        if facts[i, 1] > least:
            width[head, 4] = min(width[head, 4], width[tail, 4] + facts[i, 2])
        elif min(width[head, 0], width[head, 1]) > least:
            detour = max(detour, width[tail, 2] + facts[i, 3])
        else:
            width[head, 2] = max(width[head, 2], width[tail, 2] + facts[i, 2])
    return detour, width[stop, 4] - width[stop, 3], width[stop, 4]


@helper
def _weigh_fork(found: Branches, row: int, facts: np.ndarray, least: float) -> None:
    """Take this fork for the superbubble's, if it is more even than the one that it has."""
    major = minor = 0.0
    for i in range(len(facts)):
        depth = facts[i, 0]
        found.lacks_depth[row] |= depth == np.inf and len(facts) > 1
        if facts[i, 1] > least and depth < np.inf:
            major, minor = max(major, depth), max(minor, min(major, depth))
    if minor and (minor, major, len(facts)) > (
        found.minor[row],
        found.major[row],
        found.ways[row],
    ):
        found.major[row], found.minor[row], found.ways[row] = major, minor, len(facts)
        for place in range(LISTED):
            found.listed[row, place] = 0
        for i in range(len(facts)):
            depth = facts[i, 0] if facts[i, 0] < np.inf else 0.0
            for place in range(LISTED):
                held = found.listed[row, place]
                found.listed[row, place], depth = max(held, depth), min(held, depth)


@helper
def _inherit(found: Branches, row: int, nested: int) -> None:
    """A nested superbubble's fork is one of the outer one's too."""
    found.lacks_depth[row] |= found.lacks_depth[nested]
    theirs = found.minor[nested], found.major[nested], found.ways[nested]
    if theirs > (found.minor[row], found.major[row], found.ways[row]):
        found.minor[row], found.major[row], found.ways[row] = theirs
        for place in range(LISTED):
            found.listed[row, place] = found.listed[nested, place]
