"""Gluing k-mer pairs into the paired de Bruijn graph (Medvedev et al. 2011, sections 2.4, 2.5).

Pairs come as runs: so many consecutive k-mers of one unipath on the left, each paired with
the next of one unipath on the right. Two paired vertices are glued when their left (k-1)-mers
are equal and their right ones lie within 2Δ steps in the plain graph. Along two runs that
distance does not change, so gluing is worked out only where a run starts or ends.
"""

import heapq
from typing import NamedTuple

import numpy as np

from explorer.core.debruijn.mapping import base_of
from explorer.core.debruijn.places import Places, places_of
from explorer.core.disjoint import root, unite
from explorer.core.graph import Graph
from explorer.core.kernels import Workers, even_spans, helper, kernel, signed
from explorer.core.ragged import starts_of

# The columns of a table of runs, and the further ones of a table of pieces, which are the
# glued graph's edges: how many k-mer pairs in all and at most at one place, and their vertices.
LEFT, RIGHT, LENGTH, PAIRS, PEAK, TAIL, HEAD = range(7)
_RUNS_PER_TASK = 50_000


class _Glue(NamedTuple):
    """The rule, the plain graph, and one thread's working space."""

    reach: int
    by_overlap: bool
    graph: Places
    distance: np.ndarray  # for each vertex; the largest integer outside a search
    first_target: np.ndarray  # for each vertex; -1 outside a search


def glue(
    graph: Graph, runs: np.ndarray, delta: int, by_overlap: bool, workers: Workers
) -> np.ndarray:
    """The paired graph's edges as a table of pieces, sorted by LEFT.

    With Δ > 0, a piece's RIGHT is that of one of the runs that were glued into it.
    """
    places = places_of(graph)

    def new_glue() -> _Glue:
        far = np.full(graph.vertex_count, np.iinfo(np.int64).max)
        return _Glue(2 * delta, by_overlap, places, far, np.full(len(far), -1))

    runs = runs[np.lexsort((runs[:, RIGHT], runs[:, LEFT]))]
    left, right = graph.sequences.row_of(runs[:, LEFT]), graph.sequences.row_of(runs[:, RIGHT])
    workers.progress.report("Gluing pairs")
    ends = _glue_at_vertices(graph, runs, left, right, new_glue())
    first_run = starts_of(np.bincount(left, minlength=graph.edge_count))

    def sweep(span: tuple[int, int]) -> np.ndarray:
        rows = slice(first_run[span[0]], first_run[span[1]])
        first_name = 2 * (len(runs) + rows.start) << 31
        pieces = _sweep(runs[rows], left[rows], right[rows], ends[rows], first_name, new_glue())
        room = places.starts[graph.sequences.row_of(pieces[:, RIGHT]) + 1] - pieces[:, RIGHT]
        return _join_lone_pieces(pieces, room, first_name, 2 * delta)

    size = max(_RUNS_PER_TASK, len(runs) // 500)
    return np.concatenate(workers.map("Gluing pairs", sweep, even_spans(first_run, size)))


def _glue_at_vertices(
    graph: Graph, runs: np.ndarray, left: np.ndarray, right: np.ndarray, rule: _Glue
) -> np.ndarray:
    """Name each end of a run that lies on a plain vertex, where several left edges meet."""
    starts = graph.sequences.starts
    opens = np.flatnonzero(runs[:, LEFT] == starts[left])
    closes = np.flatnonzero(runs[:, LEFT] + runs[:, LENGTH] == starts[left + 1])
    run = np.concatenate([opens, closes])
    side = np.repeat([0, 1], [len(opens), len(closes)])
    vertex = np.where(side, graph.head[left[run]], graph.tail[left[run]])
    offset = runs[run, RIGHT] + side * runs[run, LENGTH] - starts[right[run]]
    order = np.lexsort((offset, right[run], vertex))
    groups = starts_of(np.bincount(vertex))
    names = np.full((len(runs), 2), -1, np.int64)
    edge = right[run][order]
    names[run[order], side[order]] = _classify_groups(edge, offset[order], groups, rule)
    return names


@kernel
def _classify_groups(
    edge: np.ndarray, offset: np.ndarray, groups: np.ndarray, rule: _Glue
) -> np.ndarray:
    names = np.empty(len(edge), np.int64)
    for g in range(len(groups) - 1):
        first, last = groups[g], groups[g + 1]
        _classify(edge[first:last], offset[first:last], names[first:last], rule)
        for i in range(first, last):
            names[i] += first
    return names


@kernel
def _sweep(
    runs: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    ends: np.ndarray,
    next_name: int,
    rule: _Glue,
) -> np.ndarray:
    """Go along the left edges from one end of a run to the next, emitting a piece a class."""
    starts = rule.graph.starts
    shift = runs[:, RIGHT] - runs[:, LEFT] - starts[right]  # from left place to right offset
    stop = runs[:, LEFT] + runs[:, LENGTH]
    active = np.empty(len(runs), np.int64)  # sorted by right edge and offset
    edge, offset, label = np.empty_like(active), np.empty_like(active), np.empty_like(active)
    copy = np.zeros_like(active)  # for each run: its class in the stretch just passed
    was_at, now_at = np.empty_like(active), np.empty_like(active)  # and its glued vertices
    pieces = np.empty((1024, 7), np.int64)
    size = 0
    count = waiting = place = previous = current = 0
    while count or waiting < len(runs):
        if not count:
            place, current = runs[waiting, LEFT], left[waiting]
        while waiting < len(runs) and runs[waiting, LEFT] == place and left[waiting] == current:
            _insert(active, count, waiting, right, shift)
            count += 1
            waiting += 1
        here = active[:count]

        if starts[current] < place < starts[current + 1]:
            _classify_runs(here, place, right, shift, (edge, offset, label), rule)
            for i, run in enumerate(here):
                now_at[run] = next_name + label[i]
            next_name += count
        else:
            for run in here:
                now_at[run] = ends[run, int(place > starts[current])]
        if size + count > len(pieces):
            pieces = np.concatenate((pieces, np.empty((size + count, 7), np.int64)))
        size = _emit(pieces, size, runs, here, previous, place, (copy, was_at, now_at))

        count = 0
        following = starts[current + 1]
        if waiting < len(runs):
            following = min(following, runs[waiting, LEFT])
        for run in here:
            if stop[run] > place:
                active[count] = run
                count += 1
                was_at[run] = now_at[run]
                following = min(following, stop[run])
        if count and following > place + 1:
            _classify_runs(active[:count], place + 1, right, shift, (edge, offset, label), rule)
            for i in range(count):
                copy[active[i]] = label[i]
                if label[i] and rule.by_overlap:
                    following = place + 1  # overlaps, unlike distances, change from base to base
        previous, place = place, following
    return pieces[:size]


@kernel
def _join_lone_pieces(
    pieces: np.ndarray, room: np.ndarray, first_name: int, reach: int
) -> np.ndarray:
    """Join the pieces that reads cut every few bases where there is one copy, to save memory.

    `room` is how far each piece's mate can go on along its unipath.
    """
    size = space = 0
    was_alone = False
    for row in range(len(pieces)):
        left, last = pieces[row, LEFT], size - 1
        alone = row + 1 == len(pieces) or pieces[row + 1, LEFT] != left
        alone &= size == 0 or pieces[last, LEFT] != left
        if (
            alone
            and was_alone
            and pieces[last, HEAD] == pieces[row, TAIL] >= first_name
            and pieces[last, LENGTH] + pieces[row, LENGTH] <= space
            and abs(pieces[last, RIGHT] + pieces[last, LENGTH] - pieces[row, RIGHT]) <= reach
        ):
            pieces[last, LENGTH] += pieces[row, LENGTH]
            pieces[last, PAIRS] += pieces[row, PAIRS]
            pieces[last, PEAK] = max(pieces[last, PEAK], pieces[row, PEAK])
            pieces[last, HEAD] = pieces[row, HEAD]
        else:
            for column in range(7):
                pieces[size, column] = pieces[row, column]
            space = room[row]
            size += 1
        was_alone = alone
    return pieces[:size].copy()


@helper
def _insert(active: np.ndarray, i: int, run: int, right: np.ndarray, shift: np.ndarray) -> None:
    while i and (right[active[i - 1]], shift[active[i - 1]]) > (right[run], shift[run]):
        active[i] = active[i - 1]
        i -= 1
    active[i] = run


@helper
def _emit(
    pieces: np.ndarray,
    size: int,
    runs: np.ndarray,
    here: np.ndarray,
    start: int,
    stop: int,
    glued: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> int:
    """Add the pieces from left place `start` to `stop`. One k-mer long, only their ends count."""
    copy, was_at, now_at = glued
    first = size
    for run in here:
        if runs[run, LEFT] == stop:
            continue
        identity = copy[run] if stop > start + 1 else 0  # kept in PAIRS until the end
        row = size - 1
        while row >= first and (
            pieces[row, TAIL] != was_at[run]
            or pieces[row, HEAD] != now_at[run]
            or pieces[row, PAIRS] != identity
        ):
            row -= 1
        if row < first:
            row, size = size, size + 1
            pieces[row, LEFT], pieces[row, LENGTH] = start, stop - start
            pieces[row, RIGHT] = runs[run, RIGHT] + start - runs[run, LEFT]
            pieces[row, TAIL], pieces[row, HEAD] = was_at[run], now_at[run]
            pieces[row, PAIRS], pieces[row, PEAK] = identity, 0
        pieces[row, PEAK] += 1
    for row in range(first, size):
        pieces[row, PAIRS] = pieces[row, PEAK] * (stop - start)
    return size


@kernel
def _classify_runs(
    here: np.ndarray, place: int, right: np.ndarray, shift: np.ndarray, points: tuple, rule: _Glue
) -> None:
    """`_classify` the right (k-1)-mers that these runs have at one left place."""
    edge, offset, label = points
    for i, run in enumerate(here):
        edge[i], offset[i] = right[run], place + shift[run]
    _classify(edge[: len(here)], offset[: len(here)], label[: len(here)], rule)


@kernel
def _classify(edge: np.ndarray, offset: np.ndarray, label: np.ndarray, rule: _Glue) -> None:
    """Label each of the sorted right (k-1)-mers with the first that it is glued to."""
    for i in range(len(edge)):
        near = i > 0 and edge[i] == edge[i - 1] and offset[i] - offset[i - 1] <= rule.reach
        label[i] = label[i - 1] if near else i
    if len(edge) == 0 or label[-1] == 0:
        return
    if rule.by_overlap:
        for i in range(len(edge)):
            for j in range(len(edge)):
                if root(label, i) != root(label, j) and _overlap(edge, offset, i, j, rule):
                    unite(label, i, j)
    else:
        _unite_across_edges(edge, offset, label, rule)
    for i in range(len(edge)):
        label[i] = root(label, i)


@kernel
def _unite_across_edges(
    edge: np.ndarray, offset: np.ndarray, label: np.ndarray, rule: _Glue
) -> None:
    """Glue points that lie within reach on different edges, by a search from each edge's last."""
    graph = rule.graph
    sources = [(0, 0, 0) for _ in range(0)]  # vertex, steps to it, point
    targets = [(0, 0, 0) for _ in range(0)]  # vertex, steps from it, point
    for i, e in enumerate(edge):
        rest = graph.starts[e + 1] - graph.starts[e] - offset[i]
        if (i == 0 or edge[i - 1] != e) and offset[i] <= rule.reach:
            targets.append((signed(graph.tail[e]), offset[i], i))
            if offset[i] == 0:
                sources.append((signed(graph.tail[e]), 0, i))
        if (i + 1 == len(edge) or edge[i + 1] != e) and rest <= rule.reach:
            sources.append((signed(graph.head[e]), rest, i))
            if rest == 0:
                targets.append((signed(graph.head[e]), 0, i))
    next_target = np.empty(len(targets), np.int64)
    for t, (vertex, _, _) in enumerate(targets):
        next_target[t] = rule.first_target[vertex]
        rule.first_target[vertex] = t

    classes = 0
    for i in range(len(label)):
        classes += label[i] == i
    for source, steps, point in sources:
        queue = [(steps, source)]
        reached = [source]
        while queue and classes > 1:
            steps, vertex = heapq.heappop(queue)
            if steps > rule.distance[vertex]:
                continue
            rule.distance[vertex] = steps
            t = rule.first_target[vertex]
            while t >= 0:
                if steps + targets[t][1] <= rule.reach:
                    classes -= unite(label, point, targets[t][2])
                t = next_target[t]
            for e in range(graph.out_start[vertex], graph.out_start[vertex + 1]):
                further = steps + graph.starts[e + 1] - graph.starts[e]
                if further <= rule.reach and further < rule.distance[graph.head[e]]:
                    rule.distance[graph.head[e]] = further
                    reached.append(signed(graph.head[e]))
                    heapq.heappush(queue, (further, signed(graph.head[e])))
        for vertex in reached:
            rule.distance[vertex] = np.iinfo(np.int64).max
    for vertex, _, _ in targets:
        rule.first_target[vertex] = -1


@helper
def _overlap(edge: np.ndarray, offset: np.ndarray, i: int, j: int, rule: _Glue) -> bool:
    """Whether point i's (k-1)-mer ends as point j's starts, in all but at most 2Δ bases."""
    graph, a, b = rule.graph, edge[i], edge[j]
    for shift in range(rule.reach + 1):
        n, size, start = 0, graph.k - 1 - shift, offset[i] + shift
        while n < size and base_of(graph, a, start + n) == base_of(graph, b, offset[j] + n):
            n += 1
        if n >= size:
            return True
    return False
