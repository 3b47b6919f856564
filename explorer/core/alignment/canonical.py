"""Superbubbles in a form that depends on their bases and depths alone.

Alignment breaks ties by order and by strand. What is concluded from one must not hang on those.
"""

from dataclasses import replace

import numpy as np

from explorer.core.alignment.bubble import Bubble, cut_all
from explorer.core.alignment.heap import pop, push
from explorer.core.kernels import helper, kernel, signed, unsigned
from explorer.core.sites.table import Sites

_FIELDS = ("role", "strand", "offset", "length", "depth", "graph_edge")
_END_BASES = 100


def canonical(table: Sites, rows: np.ndarray) -> tuple[Bubble, np.ndarray]:
    """These sites on one strand and in one order, whatever their file; and which are mirrored."""
    is_mirrored = _is_mirror_first(table, rows)
    bubble = cut_all(table, rows, is_mirrored)
    own, whole = _digests(bubble)
    in_degree, key = np.bincount(bubble.head), whole.astype(np.float64)
    number, order = _by_digests(bubble.out_start, bubble.head, in_degree, own, key)
    fields = {name: getattr(bubble, name)[order] for name in _FIELDS}
    tail, head = number[bubble.tail[order]], number[bubble.head[order]]
    rank = np.arange(len(order)) - bubble.for_edges(bubble.first_edges[:-1])
    return replace(bubble, tail=tail, head=head, rank=rank, **fields), is_mirrored


def _is_mirror_first(table: Sites, rows: np.ndarray) -> np.ndarray:
    """By the last bases of the entrance, then those of the exit, then a digest of the whole."""
    graph, sign = table.graph, np.zeros(len(rows), np.int64)
    if graph.mirror is None:
        return sign > 0
    for ours, theirs in ((table.entrance, table.exit), (table.exit, table.entrance)):
        tied = rows[sign == 0]
        a, b = (graph.vertex_ends(v, _END_BASES) for v in (ours[tied], graph.mirror[theirs[tied]]))
        sign[sign == 0] = _alphabetical(a.values, a.starts, b.values, b.starts)
    if len(tied := rows[sign == 0]):
        both = cut_all(table, np.repeat(tied, 2), np.tile([False, True], len(tied)))
        whole = _digests(both)[1][both.sinks]
        sign[sign == 0] = whole[::2] > whole[1::2]
    return sign > 0


def _digests(bubble: Bubble) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, a digest of its bases and depth; for each junction, of all on its paths."""
    labels = bubble.labels
    own = (np.nan_to_num(bubble.depth) + 0.0).view(np.int64)
    return own, _digest(labels.values, labels.starts, bubble.tail, bubble.head, own)


@kernel
def _alphabetical(
    a: np.ndarray, a_starts: np.ndarray, b: np.ndarray, b_starts: np.ndarray
) -> np.ndarray:
    """For each pair of texts, a number that is negative if the first is before the second."""
    sign = np.empty(len(a_starts) - 1, np.int64)
    for row in range(len(sign)):
        i, j, i_stop, j_stop = a_starts[row], b_starts[row], a_starts[row + 1], b_starts[row + 1]
        while i < i_stop and j < j_stop and a[i] == b[j]:
            i, j = i + 1, j + 1
        sign[row] = (signed(a[i]) if i < i_stop else 0) - (signed(b[j]) if j < j_stop else 0)
    return sign


@kernel
def _digest(
    bases: np.ndarray, starts: np.ndarray, tail: np.ndarray, head: np.ndarray, own: np.ndarray
) -> np.ndarray:
    before, after = np.zeros(head[-1] + 1, np.int64), np.zeros(head[-1] + 1, np.int64)
    for e in range(len(tail)):
        digest = _mixed(1, own[e])
        for i in range(starts[e], starts[e + 1]):
            digest = (digest ^ bases[unsigned(i)]) * 0x100000001B3
        own[e] = digest
        before[head[e]] += _mixed(before[tail[e]], digest)
    for e in range(len(tail) - 1, -1, -1):
        after[tail[e]] += _mixed(after[head[e]], own[e])
    for junction in range(len(before)):
        before[junction] = _mixed(before[junction], after[junction])
    return before


@helper
def _mixed(one: int, other: int) -> int:
    digest = (one * 0x2545F4914F6CDD1D + other + 1) * 0x5851F42D4C957F2D
    return (digest ^ digest >> 29 & 0x7FFFFFFFF) * 0x14057B7EF767814F


@kernel
def _by_digests(
    out_start: np.ndarray, head: np.ndarray, waiting: np.ndarray, own: np.ndarray, key: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each junction's new number, and the edges in their new order. `waiting` is in-degrees."""
    count = len(waiting)
    number, old = np.empty(count, np.int64), np.empty(count, np.int64)
    order, size = np.empty(len(head), np.int64), signed(0)
    ready = np.empty(count, np.int64)
    for place in range(count):
        old[place] = junction = ready[0] if size else place  # or else the next site's source
        number[junction] = place
        size = pop(ready, size, key) if size else size
        for e in range(out_start[junction], out_start[junction + 1]):
            waiting[head[e]] -= 1
            if not waiting[head[e]]:
                size = push(ready, size, key, head[e])
    done = 0
    for junction in old:
        first = done
        for e in range(out_start[junction], out_start[junction + 1]):
            at, done = done, done + 1
            while at > first:  # an insertion sort, by head and then by digest
                other = order[at - 1]
                gap = number[head[other]] - number[head[e]]
                if gap < 0 or (gap == 0 and own[other] <= own[e]):
                    break
                order[at], at = other, at - 1
            order[at] = e
    return number, order
