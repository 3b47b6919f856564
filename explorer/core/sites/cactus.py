"""A nested family of snarls, from the rings and bridges of a graph's cactus.

Segment ends that edges join are merged into *joints*, so that vertex v leads from the joint
`joint[mirror[v]]` to `joint[v]`. Segments that cut this undirected graph alone are *bridges*, and
those that cut it in pairs form a *ring*. Neighbours on a ring, or on a path of bridges, bound a
snarl. A *block* is what stays connected without the bridges.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.disjoint import components
from explorer.core.kernels import helper, kernel
from explorer.core.ragged import group

_GUIDED = 1 << 36  # the weight of a bridge on the guide: more than any number of bases


class Skeleton(NamedTuple):
    """A graph with both strands, and what decides which of its chains are outermost."""

    out_start: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    mirror: np.ndarray
    bases: np.ndarray  # for each vertex; 0 if its chain may not be the outermost
    visit: np.ndarray  # the step at which the guiding path crosses it, if just once; or -1
    known: np.ndarray  # the exit of the superbubble that its one edge stands for, or -1


class Family(NamedTuple):
    """Snarls that overlap only by nesting, each after its parent. No walk need cross them."""

    entrance: np.ndarray
    exit: np.ndarray
    parent: np.ndarray
    after: np.ndarray  # for each vertex, the innermost snarl that holds its end; or -1
    around: np.ndarray  # and the innermost that holds all of it


class _Cactus(NamedTuple):
    joint: np.ndarray
    ring: np.ndarray  # for each vertex; 0 for a bridge
    block: np.ndarray  # for each vertex, the block of its end


class _Tree(NamedTuple):
    """A depth-first forest of the joints."""

    order: np.ndarray  # the joints, as they were first reached
    down: np.ndarray  # for each joint, the vertex that led to it; -1 for a root
    first: np.ndarray  # for each joint, its place in the order
    stop: np.ndarray  # and the place after its last descendant


def family(graph: Skeleton) -> Family:
    """The snarls that are not known superbubbles, rooted at each component's best chain."""
    count, mirror = len(graph.mirror), graph.mirror
    joint = components(count, graph.tail, mirror[graph.head])
    leaving = group(joint[mirror], count)
    forest = _search(leaving.starts, leaving.values, joint, joint)
    # A cycle through one of two segments that cut the graph passes the other too. So with a
    # random number for each cycle, equal sums mark a ring, but for a chance of 2 ** -63 a pair.
    numbers = np.random.default_rng(0).integers(1, 2**63, count)
    sums = np.append(0, _sums(forest, joint, mirror, numbers))
    ring = np.unique(sums, return_inverse=True)[1][1:]
    block = components(count, joint[ring > 0], joint[mirror[ring > 0]])[joint]
    cactus = _Cactus(joint, ring, block)
    weight = graph.bases + _GUIDED * (graph.visit >= 0)
    reach = _reach(forest, cactus, mirror, weight)
    roots = _roots(graph, cactus, reach + reach[mirror] - weight)
    tree = _search(leaving.starts, leaving.values, joint, joint[mirror[roots]])
    away = np.append(mirror[roots], tree.down[tree.down >= 0])
    exit_of = _pair_bridges(graph, cactus, away[ring[away] == 0], reach)
    _pair_rings(mirror, cactus, tree, roots, exit_of)
    return Family(*_nest(graph, joint, tree, roots, exit_of))


@kernel
def _search(starts: np.ndarray, leaving: np.ndarray, joint: np.ndarray, roots: np.ndarray) -> _Tree:
    count = len(joint)
    order, down = np.empty(count, np.int64), np.full(count, -1)
    first, stop = np.full(count, -1), np.empty(count, np.int64)
    stack, next_up, reached = np.empty(count, np.int64), starts.copy(), 0
    for root in roots:
        if first[root] >= 0:
            continue
        stack[0], top, order[reached], first[root] = root, 0, root, reached
        reached += 1
        while top >= 0:
            at = stack[top]
            if next_up[at] == starts[at + 1]:
                stop[at], top = reached, top - 1
                continue
            v = leaving[next_up[at]]
            next_up[at] += 1
            if first[joint[v]] < 0:
                to, top = joint[v], top + 1
                stack[top], order[reached], first[to], down[to] = to, to, reached, v
                reached += 1
    return _Tree(order[:reached], down, first, stop)


@kernel
def _sums(tree: _Tree, joint: np.ndarray, mirror: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """For each vertex, the XOR of the numbers of the tree's cycles that pass it."""
    sums, below = np.zeros(len(joint), np.int64), np.zeros(len(joint), np.int64)
    for v in range(len(mirror)):
        w = mirror[v]
        if v <= w and tree.down[joint[v]] != v and tree.down[joint[w]] != w:
            sums[v] = sums[w] = numbers[v]
            below[joint[v]] ^= numbers[v]
            below[joint[w]] ^= numbers[v]
    for at in tree.order[::-1]:
        down = tree.down[at]
        if down >= 0:
            sums[down] = sums[mirror[down]] = below[at]
            below[joint[mirror[down]]] ^= below[at]
    return sums


@kernel
def _reach(tree: _Tree, cactus: _Cactus, mirror: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """For each strand of a bridge, the weight of the heaviest path of bridges that it begins."""
    reach = np.zeros(len(mirror), np.int64)
    best, second = np.zeros_like(reach), np.zeros_like(reach)  # of those that leave each block
    for is_down in (True, False):
        for at in tree.order[::-1] if is_down else tree.order[::1]:
            down = tree.down[at]
            if down >= 0 and cactus.ring[down] == 0:
                v = down if is_down else mirror[down]
                to, origin = cactus.block[v], cactus.block[mirror[v]]
                is_way_back = not is_down and best[to] == reach[mirror[v]]
                reach[v] = weight[v] + (second[to] if is_way_back else best[to])
                second[origin] = max(second[origin], min(best[origin], reach[v]))
                best[origin] = max(best[origin], reach[v])
    return reach


def _roots(graph: Skeleton, cactus: _Cactus, through: np.ndarray) -> np.ndarray:
    """A vertex of each component's outermost chain.

    That is its heaviest path of bridges, unless a ring that a walk goes round spans more of the
    guide, or else has more bases.
    """
    mirror, ring, count = graph.mirror, cactus.ring, len(graph.mirror)
    component = components(count, cactus.joint, cactus.joint[mirror])[cactus.joint]
    is_bridge = ring == 0
    longest = np.zeros(count, np.int64)
    np.maximum.at(longest, component[is_bridge], through[is_bridge])
    # All of a component's bridges count as one chain here.
    chain = np.where(is_bridge, component, count + ring)
    low, high = np.full(2 * count + 1, np.iinfo(np.int64).max), np.full(2 * count + 1, -1)
    is_guided = graph.visit >= 0
    np.minimum.at(low, chain[is_guided], graph.visit[is_guided])
    np.maximum.at(high, chain[is_guided], graph.visit[is_guided])
    span = np.where(high >= 0, high - low, 0)[chain]
    bases = np.where(is_bridge, through % _GUIDED, np.bincount(ring, graph.bases)[ring] // 2)

    def best(is_candidate: np.ndarray) -> np.ndarray:
        """For each component, its best candidate, or -1."""
        vertices, chosen = np.flatnonzero(is_candidate), np.full(count, -1)
        for key in (span, bases.astype(np.int64), graph.bases, -np.arange(count)):
            most = np.full(count, np.iinfo(np.int64).min)
            np.maximum.at(most, component[vertices], key[vertices])
            vertices = vertices[key[vertices] == most[component[vertices]]]
        chosen[component[vertices]] = vertices
        return chosen

    bridge, loop = best(is_bridge & (through == longest[component])), best(~is_bridge)
    is_better = np.where(
        span[loop] == span[bridge], bases[loop] > bases[bridge], span[loop] > span[bridge]
    )
    contested = np.flatnonzero((bridge >= 0) & (loop >= 0) & is_better)
    bridge[contested[_go_round(graph, cactus.block, loop[contested])]] = -1
    roots = np.where(bridge >= 0, bridge, loop)
    return roots[roots >= 0]


@kernel
def _go_round(graph: Skeleton, block: np.ndarray, vertices: np.ndarray) -> np.ndarray:
    """For vertices of different blocks, whether a walk returns to each without turning back."""
    source, stack = np.full(len(block), -1), np.empty(len(block) + 1, np.int64)
    for v in vertices:
        source[graph.mirror[v]] = v
        _flood(graph, block, v, source, stack)
    return source[vertices] == vertices


@helper
def _flood(
    graph: Skeleton, block: np.ndarray, start: int, source: np.ndarray, stack: np.ndarray
) -> int:
    """Mark what walks from `start` reach, up to the bridges out of its block.

    Those vertices are then `stack[1:end]`, and the end is returned.
    """
    stack[0], at, end = start, 0, 1
    while at < end:
        v, at = stack[at], at + 1
        if block[v] == block[start]:
            for e in range(graph.out_start[v], graph.out_start[v + 1]):
                if source[graph.head[e]] != start:
                    source[graph.head[e]], stack[end] = start, graph.head[e]
                    end += 1
    return end


@kernel
def _pair_bridges(
    graph: Skeleton, cactus: _Cactus, bridges: np.ndarray, reach: np.ndarray
) -> np.ndarray:
    """For each bridge that leads away from a root, the heaviest that a walk goes on by; or -1."""
    block, mirror, count = cactus.block, graph.mirror, len(graph.mirror)
    exit_of, guided = np.full(count, -1), np.full(count, -1)  # the latter for each block
    source, stack = np.full(count, -1), np.empty(count + 1, np.int64)
    is_onward = np.zeros(count, np.bool_)
    is_onward[bridges] = True
    for v in bridges:  # the guide's way on, even if it first turns round in a dead end
        origin = block[mirror[v]]
        if reach[v] >= max(_GUIDED, reach[guided[origin]] * (guided[origin] >= 0)):
            guided[origin] = guided[origin] if is_onward[mirror[v]] else v
    for v in bridges:
        exit_of[v] = guided[block[v]]
        for i in range(1, _flood(graph, block, v, source, stack)):
            w = stack[i]
            is_heavier = exit_of[v] < 0 or reach[w] > reach[exit_of[v]]
            if block[w] != block[v] and w != mirror[v] and is_heavier:
                exit_of[v] = w
    return exit_of


@kernel
def _pair_rings(
    mirror: np.ndarray, cactus: _Cactus, tree: _Tree, roots: np.ndarray, exit_of: np.ndarray
) -> None:
    """Add the exits of the snarls on rings to those of the bridges."""
    joint, ring, block = cactus
    count, downward = len(mirror), tree.down[tree.order]
    downward, onward = downward[downward >= 0], np.full(count, -1)
    for v in range(count):
        if exit_of[v] >= 0:
            onward[block[v]] = exit_of[v]
    # A ring's tree edges lie on one line of descent, and at most one other edge closes it.
    first, last = np.full(count + 1, -1), np.full(count + 1, -1)
    is_closing = (tree.down[joint[mirror]] != mirror) & (
        tree.first[joint] < tree.first[joint[mirror]]
    )
    for w in np.concatenate((downward, np.flatnonzero(is_closing))):
        v = last[ring[w]]
        last[ring[w]] = w
        if v < 0:
            first[ring[w]] = w
        elif ring[w]:
            # The piece where a path of bridges goes on would cut across that path's snarl.
            way = onward[block[w]]
            at = tree.first[joint[mirror[way]]] if way >= 0 else -1
            is_below = tree.first[joint[v]] <= at < tree.stop[joint[v]]
            is_past = not is_closing[w] and tree.first[joint[w]] <= at < tree.stop[joint[w]]
            exit_of[v] = -1 if is_below and not is_past else w
    for v in roots:
        if ring[v] and first[ring[v]] != last[ring[v]]:
            exit_of[last[ring[v]]] = first[ring[v]]


@kernel
def _nest(
    graph: Skeleton, joint: np.ndarray, tree: _Tree, roots: np.ndarray, exit_of: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Number the snarls as the tree enters them, and find the one that each joint lies in."""
    mirror, count = graph.mirror, len(joint)
    facing = np.full(count, -1)  # for each vertex that leads into a snarl, that one's entrance
    for start in np.flatnonzero((exit_of >= 0) & (exit_of != graph.known)):
        facing[start] = facing[mirror[exit_of[start]]] = start
    entrance, parent = np.empty(count, np.int64), np.empty(count, np.int64)
    number, owner, found = np.full(count, -1), np.full(count, -1), 0
    into_root = np.full(count, -1)
    into_root[joint[mirror[roots]]] = mirror[roots]
    for at in tree.order:
        v, inside = tree.down[at], -1
        if v < 0:
            v = into_root[at]
        else:
            inside = owner[joint[mirror[v]]]
            inside = parent[inside] if facing[mirror[v]] >= 0 else inside
        if facing[v] >= 0:
            if number[facing[v]] < 0:
                number[facing[v]], entrance[found], parent[found] = found, facing[v], inside
                found += 1
            inside = number[facing[v]]
        owner[at] = inside
    after = owner[joint]
    around = after.copy()
    around[facing >= 0] = parent[after[facing >= 0]]
    return entrance[:found], exit_of[entrance[:found]], parent[:found], after, around
