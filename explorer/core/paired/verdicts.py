"""Whether pairs resolve each superbubble of the plain graph.

Its branches persist if their paired walks, followed backwards and forwards, come to one paired
vertex on each side while still at the locus. Walks are at the locus for so long as they keep
returning to the same plain vertices. Alleles do, however many neighbours keep them apart in the
paired graph; the copies of a repeat go off into flanks of their own.
"""

import heapq
from typing import NamedTuple

import numpy as np

from explorer.core.kernels import helper, kernel
from explorer.core.paired.genome_pairs import GenomePairs
from explorer.core.paired.graph import Pairing
from explorer.core.sites.table import Interiors, Sites, find_superbubbles

VERDICTS = ("resolved", "persists", "unknown")
MIN_BRANCH_PAIRS = 3
# Where a site is no repeat by its depth, flanks of their own are a neighbouring allele, such as a
# transposon. There the walks may cross any superbubble, and stay apart for so many reaches.
_FAR_REACHES = 10
_REPEAT_DEPTH = 1.5  # times the genome's
_APART, _SHARED, _BROKEN = range(3)
_BEFORE, _AFTER = range(2)


class _Stretches(NamedTuple):
    """The paired graph cut at every plain vertex, with its stretches in the plain edges' order.

    Its nodes are the paired vertices, and then the cuts. Arrays with two rows are by side.
    """

    on_edge: np.ndarray  # where each plain edge's stretches start
    edge: np.ndarray  # the plain one under each stretch
    ends: np.ndarray  # its node on each side
    cost: np.ndarray  # its bases: with a superbubble counting as its shortest path, or as nothing
    vertex: np.ndarray  # the plain one at each node, or -1
    first_step: np.ndarray  # where each node's stretches to each side start in `steps`
    steps: np.ndarray
    is_open: np.ndarray  # whether the plain graph goes on at each node, and pairs were read there


def verdicts(plain: Sites, pairing: Pairing) -> dict[str, np.ndarray]:
    """The columns `verdict` and `pairs`: those on the weakest branch, on both strands."""
    if plain.graph is not pairing.graph.plain:
        unipaths = find_superbubbles(pairing.graph.plain)
        return _for_segments(plain, unipaths, verdicts(unipaths, pairing))
    graph, support, sides = plain.graph, pairing.support, [False]
    if graph.edge_mirror is not None:
        support = support + support[graph.edge_mirror]
        sides.append(True)
    stretches = _cut_at_vertices(plain, pairing)
    sites = (plain.interiors(np.arange(len(plain)), mirrored) for mirrored in sides)
    # The depth of reads tells less surely than a count of genomes, so it excuses one side only.
    far_sides = is_single_copy(plain, pairing) * (1 if pairing.library.orientation else 2)
    strands = [_follow(strand, stretches, support, far_sides, pairing.reach) for strand in sites]
    outcome, pairs = np.array([outcome for outcome, _ in strands]), strands[0][1]
    verdict = np.where((outcome == _SHARED).all(axis=0), "persists", "unknown")
    verdict[(outcome == _APART).any(axis=0)] = "resolved"
    verdict[pairs < MIN_BRANCH_PAIRS] = "unknown"
    return {"verdict": verdict, "pairs": pairs}


def is_single_copy(plain: Sites, pairing: Pairing) -> np.ndarray:
    """Whether each superbubble's branches together are as deep as a genome that has it once."""
    graph, depth = plain.graph, np.nan_to_num(plain.graph.depth)
    total = np.bincount(graph.tail, depth, graph.vertex_count)[plain.entrance]
    if isinstance(pairing.pairs, GenomePairs):
        return total <= len(pairing.pairs.bounds) - 1
    order = np.argsort(depth)
    mass = np.cumsum((depth * graph.length)[order])
    return total <= _REPEAT_DEPTH * depth[order[np.searchsorted(mass, mass[-1] / 2)]]


def _cut_at_vertices(plain: Sites, pairing: Pairing) -> _Stretches:
    graph, paired, projection = plain.graph, pairing.graph, pairing.graph.projection
    order = projection.by_plain_edge.values
    ends, edge = paired.stretch_ends().take(order, axis=1), projection.plain_edges.values[order]
    offset, length = projection.offset[order], projection.length[order]
    is_at_vertex = np.array([offset == 0, offset + length == graph.length[edge]])
    vertex = np.full(ends.max() + 1, -1)
    vertex[ends[is_at_vertex]] = np.array([graph.tail[edge], graph.head[edge]])[is_at_vertex]

    rows = np.flatnonzero((plain.level == 0) & ~plain.trivial)
    ratio = np.zeros(graph.edge_count)  # 0 outside superbubbles
    ratio[plain.edges_in(rows)] = plain.ratio[rows].repeat(plain.edges[rows])
    ratio = np.maximum(ratio, ratio[graph.strand_mirror])[edge]
    cost = np.array([length / np.maximum(ratio, 1), length * (ratio == 0)])

    steps = np.argsort(ends[::-1], axis=1, kind="stable")
    nodes = np.arange(len(vertex) + 1)
    first = [np.searchsorted(ends[1 - side, steps[side]], nodes) for side in (_BEFORE, _AFTER)]
    on_edge = projection.by_plain_edge.starts
    is_open = (vertex < 0) | (np.array([graph.in_degree[vertex], graph.out_degree[vertex]]) > 0)
    is_open &= pairing.library.orientation is not None
    return _Stretches(on_edge, edge, ends, cost, vertex, np.array(first), steps, is_open)


@kernel
def _follow(
    sites: Interiors, graph: _Stretches, support: np.ndarray, far_sides: np.ndarray, reach: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each superbubble: whether its branches part and meet, and the pairs on the weakest."""
    vertices, first, size, out_start, _ = sites
    outcome = np.full(len(first), _SHARED)
    pairs = np.full(len(first), np.iinfo(np.int64).max)
    bits = np.zeros((2, len(graph.vertex)), np.int64)
    row_of = np.full(len(support), -1)  # the last superbubble that each plain edge was seen in
    for row in range(len(first)):
        inner = vertices[first[row] : first[row] + size[row] - 1]
        edges = np.array([e for v in inner for e in range(out_start[v], out_start[v + 1])])
        for e in edges:
            pairs[row], row_of[e] = min(pairs[row], support[e]), row
        exit_ = vertices[first[row] + size[row] - 1]
        copies, branches = _crossings(graph, edges, (inner[0], exit_), bits)
        if not branches.all():
            outcome[row] = _BROKEN
            continue
        far = 0
        for side in (_BEFORE, _AFTER):
            walks, site = (side, copies[side], branches[side]), (row_of, row)
            found = _meet(graph, walks, site, graph.cost[0], reach)
            if found != _SHARED and far < far_sides[row]:
                is_far = _meet(graph, walks, site, graph.cost[1], _FAR_REACHES * reach) == _SHARED
                found, far = _SHARED if is_far else found, far + is_far
            if found != _SHARED and outcome[row] != _APART:
                outcome[row] = found
    return outcome, pairs


@kernel
def _crossings(
    graph: _Stretches, edges: np.ndarray, bounds: tuple[int, int], bits: np.ndarray
) -> tuple[list[list[int]], np.ndarray]:
    """By side: the paired copies of a superbubble's entrance or exit; and for each of its edges,
    a bit for each copy that a walk across by that edge has. Past 63 copies, bits are shared."""
    copies = [[0 for _ in range(0)] for _ in range(2)]
    own = [s for e in edges for s in range(graph.on_edge[e], graph.on_edge[e + 1])]
    for side in (_BEFORE, _AFTER):
        for s in own if side == _BEFORE else own[::-1]:
            node = graph.ends[side, s]
            if graph.vertex[node] == bounds[side] and not bits[side, node]:
                bits[side, node] = 1 << len(copies[side]) % 63
                copies[side].append(node)
            bits[side, graph.ends[1 - side, s]] |= bits[side, node]
    branches = np.zeros((2, len(edges)), np.int64)
    for i, e in enumerate(edges):
        for s in range(graph.on_edge[e], graph.on_edge[e + 1]):
            before, after = bits[0, graph.ends[0, s]], bits[1, graph.ends[1, s]]
            if before and after:
                branches[0, i] |= before
                branches[1, i] |= after
    for s in own:
        for node in (graph.ends[0, s], graph.ends[1, s]):
            bits[0, node] = bits[1, node] = 0
    return copies, branches


@kernel
def _meet(
    graph: _Stretches, walks: tuple, site: tuple[np.ndarray, int], cost: np.ndarray, reach: int
) -> int:
    """Whether walks to one side, from the copies of a superbubble's end, bring every branch to
    one node. A walk ends `reach` after the last plain vertex that every branch has come to, and
    where it would cross the superbubble again. One that ends at a dip in depth tells nothing."""
    side, copies, branches = walks
    row_of, row = site
    for copy in range(len(copies)):
        if _has_all(branches, 1 << copy % 63):
            return _SHARED
    queue = [(0.0, node, copy % 63) for copy, node in enumerate(copies)]
    heapq.heapify(queue)
    least = {(-1, 0): 0.0}  # by node and copy
    at_node, at_vertex = {-1: 0}, {-1: 0}  # the copies that have come there
    # The walks at each plain vertex that wait for the other branches, as linked lists.
    waiting, last_waiting = [(0, 0, -1)], {-1: -1}
    gone, has_dip = 0, False  # the copies with a walk that has left the locus
    while queue:
        apart, node, copy = heapq.heappop(queue)
        if (node, copy) in least and least[node, copy] <= apart:
            continue
        if _has_all(branches, _arrive(at_node, node, copy)):
            return _SHARED
        vertex = graph.vertex[node]
        if vertex >= 0:
            if vertex not in last_waiting:
                last_waiting[vertex] = -1
            link = last_waiting[vertex]
            if _has_all(branches, _arrive(at_vertex, vertex, copy)):
                apart, last_waiting[vertex] = 0.0, -1
                while link >= 0:
                    other, other_copy, link = waiting[link]
                    heapq.heappush(queue, (0.0, other, other_copy))
            else:
                last_waiting[vertex] = len(waiting)
                waiting.append((node, copy, link))
        least[node, copy] = apart
        onward = graph.steps[side, graph.first_step[side, node] : graph.first_step[side, node + 1]]
        if not len(onward):
            has_dip |= graph.is_open[side, node]
            gone |= (not graph.is_open[side, node]) << copy
        for s in onward:
            if row_of[graph.edge[s]] != row and apart + cost[s] <= reach:
                heapq.heappush(queue, (apart + cost[s], graph.ends[side, s], copy))
            else:
                gone |= 1 << copy
    return _BROKEN if has_dip and not _has_all(branches, gone) else _APART


@kernel
def _arrive(copies_at: dict[int, int], place: int, copy: int) -> int:
    """Note that a copy has come to a place, and return all that have."""
    if place not in copies_at:
        copies_at[place] = 0
    copies_at[place] |= 1 << copy
    return copies_at[place]


@helper
def _has_all(branches: np.ndarray, copies: int) -> bool:
    """Whether each branch has one of these copies."""
    i = 0
    while i < len(branches) and branches[i] & copies:
        i += 1
    return i == len(branches)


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
