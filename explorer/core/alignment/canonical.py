"""A superbubble in a form that depends on its bases and depths alone.

Alignment breaks ties by order and by strand. What is concluded from one must not hang on those.
"""

import heapq
import zlib
from dataclasses import replace

import numpy as np

from explorer.core.alignment.bubble import Bubble, cut_out, inner_edges
from explorer.core.sites.table import Sites

_FIELDS = ("role", "strand", "offset", "length", "depth", "graph_edge")


def canonical(table: Sites, row: int) -> tuple[Bubble, bool]:
    """The superbubble on one strand and in one order, whatever its file; and if it is mirrored."""
    is_mirrored = table.graph.mirror is not None and _key(table, row, True) < _key(
        table, row, False
    )
    return _reordered(cut_out(table, row, is_mirrored)), is_mirrored


def _key(table: Sites, row: int, mirrored: bool) -> tuple[list[bytes], list[bytes]]:
    graph, vertices = table.graph, table.vertices(row, mirrored)
    ends = graph.vertex_ends(vertices[[0, -1]], 100)
    strands = graph.strands_among(vertices[1:-1], inner_edges(table, row, mirrored))
    return [ends[0].tobytes(), ends[1].tobytes()], sorted(graph.bases(s).tobytes() for s in strands)


def _reordered(bubble: Bubble) -> Bubble:
    """Junctions and edges are sorted by a digest of all that lies before them, and after."""
    tails, heads, count = bubble.tail.tolist(), bubble.head.tolist(), bubble.junctions
    depths = np.nan_to_num(bubble.depth).tolist()
    own = [hash((zlib.crc32(bubble.label(e).tobytes()), depths[e])) for e in range(len(tails))]
    before, after = [0] * count, [0] * count
    for e in range(len(tails)):
        before[heads[e]] += hash((before[tails[e]], own[e]))
    for e in reversed(range(len(tails))):
        after[tails[e]] += hash((after[heads[e]], own[e]))
    number, waiting, ready = (
        np.zeros(count, np.int64),
        bubble.in_edges.lengths.tolist(),
        [(0, 0, 0)],
    )
    for place in range(count):
        *_, junction = heapq.heappop(ready)
        number[junction] = place
        for head in (heads[e] for e in bubble.out_edges(junction)):
            waiting[head] -= 1
            if not waiting[head]:
                heapq.heappush(ready, (before[head], after[head], head))
    tail, head = number[bubble.tail], number[bubble.head]
    order = np.lexsort((own, head, tail))
    fields = {name: getattr(bubble, name)[order] for name in _FIELDS}
    return replace(bubble, tail=tail[order], head=head[order], rank=np.arange(len(order)), **fields)
