"""Whether pairs resolve each superbubble of the plain graph."""

import numpy as np

from explorer.core.kernels import helper, kernel
from explorer.core.paired.graph import Pairing
from explorer.core.sites.table import Interiors, Sites, find_superbubbles

VERDICTS = ("resolved", "persists", "unknown")
MIN_BRANCH_PAIRS = 3
_APART, _SHARED, _BROKEN = range(3)


def verdicts(plain: Sites, pairing: Pairing) -> dict[str, np.ndarray]:
    """The columns `verdict` and `pairs`: those on the weakest branch, on both strands."""
    if plain.graph is not pairing.graph.plain:
        unipaths = find_superbubbles(pairing.graph.plain)
        return _for_segments(plain, unipaths, verdicts(unipaths, pairing))
    graph, paired, projection = plain.graph, pairing.graph, pairing.graph.projection
    support, sides = pairing.support, [False]
    if graph.edge_mirror is not None:
        support = support + support[graph.edge_mirror]
        sides.append(True)

    # Number the points between a paired edge's stretches after the paired vertices.
    starts = projection.plain_edges.starts
    tail = paired.vertex_count + np.arange(starts[-1])
    head = tail + 1
    tail[starts[:-1]], head[starts[1:] - 1] = paired.tail, paired.head
    on_edge = projection.by_plain_edge
    is_first = projection.offset == 0
    is_last = projection.offset + projection.length == graph.length[projection.plain_edges.values]
    stretches = np.column_stack([tail, head, is_first, is_last])[on_edge.values]

    sites = (plain.interiors(np.arange(len(plain)), mirrored) for mirrored in sides)
    strands = [_follow(strand, on_edge.starts, stretches, support) for strand in sites]
    outcome, pairs = np.array([outcome for outcome, _ in strands]), strands[0][1]
    verdict = np.where((outcome == _SHARED).all(axis=0), "persists", "unknown")
    verdict[(outcome == _APART).any(axis=0)] = "resolved"
    verdict[pairs < MIN_BRANCH_PAIRS] = "unknown"
    return {"verdict": verdict, "pairs": pairs}


@kernel
def _follow(
    sites: Interiors, on_edge: np.ndarray, stretches: np.ndarray, support: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each superbubble: whether all its edges share a copy of the entrance and of the exit,
    and the pairs on its weakest edge. It is broken if no paired walk crosses it by some edge."""
    vertices, first, size, out_start, head = sites
    outcome = np.full(len(first), _SHARED)
    pairs = np.full(len(first), np.iinfo(np.int64).max)
    # For each paired vertex, a bit for each copy of the entrance that leads to it, and of
    # the exit that it leads to. Past 63 copies, bits are shared.
    ends = np.zeros((stretches[:, :2].max() + 1, 2), np.int64)
    for row in range(len(first)):
        inner = vertices[first[row] : first[row] + size[row] - 1]
        exit_ = vertices[first[row] + size[row] - 1]
        entrances = exits = 0
        for v in inner:
            for s in range(on_edge[out_start[v]], on_edge[out_start[v + 1]]):
                if v == inner[0] and stretches[s, 2]:
                    entrances = _mark(ends, stretches[s, 0], 0, entrances)
                ends[stretches[s, 1], 0] |= ends[stretches[s, 0], 0]
        shared_entrances = shared_exits = -1
        for v in inner[::-1]:
            for e in range(out_start[v], out_start[v + 1]):
                own_entrances = own_exits = 0
                for s in range(on_edge[e + 1] - 1, on_edge[e] - 1, -1):
                    before, after = stretches[s, 0], stretches[s, 1]
                    if head[e] == exit_ and stretches[s, 3]:
                        exits = _mark(ends, after, 1, exits)
                    ends[before, 1] |= ends[after, 1]
                    if ends[before, 0] and ends[after, 1]:
                        own_entrances |= ends[before, 0]
                        own_exits |= ends[after, 1]
                shared_entrances &= own_entrances
                shared_exits &= own_exits
                pairs[row] = min(pairs[row], support[e])
                if not own_exits:
                    outcome[row] = _BROKEN
        if outcome[row] != _BROKEN and not (shared_entrances and shared_exits):
            outcome[row] = _APART
        for v in inner:
            for s in range(on_edge[out_start[v]], on_edge[out_start[v + 1]]):
                for node in (stretches[s, 0], stretches[s, 1]):
                    ends[node, 0] = ends[node, 1] = 0
    return outcome, pairs


@helper
def _mark(ends: np.ndarray, node: int, side: int, copies: int) -> int:
    if ends[node, side]:
        return copies
    ends[node, side] = 1 << copies % 63
    return copies + 1


def _for_segments(
    segments: Sites, unipaths: Sites, found: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """Carry verdicts over to the segment graph that the unipaths were made from."""
    graph = unipaths.graph
    assert graph.mirror is not None
    after = {graph.strand_name(e): graph.mirror[graph.tail[e]] for e in range(graph.edge_count)}
    ends = zip(unipaths.entrance.tolist(), unipaths.exit.tolist(), strict=True)
    row_of = {
        key: row
        for row, (s, t) in enumerate(ends)
        for key in ((s, graph.mirror[t]), (graph.mirror[t], s))
    }
    name = segments.graph.vertex_name
    # A superbubble's exit, and the mirror of its entrance, each start a unipath.
    rows = [
        row_of.get((after.get(name(s ^ 1)), after.get(name(t))), -1)
        for s, t in zip(segments.entrance, segments.exit, strict=True)
    ]
    verdict = np.append(found["verdict"], "unknown")
    pairs = np.append(found["pairs"], 0)
    return {"verdict": verdict[rows], "pairs": pairs[rows]}
