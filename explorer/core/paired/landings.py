"""The grounds of a verdict: where the mates of each branch of a superbubble land."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from explorer.core.paired.graph import Pairing
from explorer.core.paired.verdicts import is_single_copy
from explorer.core.sites.table import Sites

_OWN_SHARE = 0.8  # of the mates on an edge, each branch's weighed alike, that make it one's flank
_LEAST_READ_PAIRS = 2  # one may be an error, which a genome's pairs are not
_MOST_COPIES = 8


class Link(NamedTuple):
    """The pairs with one mate on a branch, by where the other lands on one side of it."""

    pairs: int
    own: int  # on sequence that the mates of this branch have to themselves
    against: int  # on what those of another branch have to themselves
    flank: np.ndarray  # the plain edges of `own`
    landed: Counter  # by plain edge


def links_of(pairing: Pairing, branches: list[np.ndarray], after: bool) -> list[Link]:
    """For each branch, given as the plain edges that tell it from the others: its link."""
    left, right, pair, weight = pairing.landings
    here, there = (left, right) if after else (right, left)
    runs = [np.flatnonzero(np.isin(here, edges)) for edges in branches]

    def count(rows: np.ndarray) -> int:
        return int(weight[rows][np.unique(pair[rows], return_index=True)[1]].sum())

    landed = [
        Counter({edge: count(rows[there[rows] == edge]) for edge in set(there[rows].tolist())})
        for rows in runs
    ]
    totals, inside = list(map(count, runs)), set(np.concatenate(branches).tolist())
    flanks: list[list[int]] = [[] for _ in branches]
    least = _LEAST_READ_PAIRS if pairing.library.orientation else 1
    for edge in sorted(set().union(*landed) - inside):
        shares = np.array([counts[edge] for counts in landed]) / np.maximum(totals, 1)
        if shares.max() >= _OWN_SHARE * shares.sum() and landed[shares.argmax()][edge] >= least:
            flanks[shares.argmax()].append(edge)
    links = []
    for rows, total, flank, counts in zip(runs, totals, flanks, landed, strict=True):
        others = [edge for other in flanks if other is not flank for edge in other]
        own, against = (count(rows[np.isin(there[rows], edges)]) for edges in (flank, others))
        links.append(Link(total, own, against, np.array(flank, np.int64), counts))
    return links


def mates_of(
    pairing: Pairing, path: np.ndarray, own: int, landed: Counter, size: int
) -> list[np.ndarray]:
    """For each paired copy of a path's `own` edge, deepest first: the bases that lie d after the
    path's last `size`, on the walk that its mates support most. Fewer where the sequence ends."""
    graph, projection = pairing.graph, pairing.graph.projection
    copies = projection.by_plain_edge[own]
    copies = copies[projection.offset[copies] == 0]
    copies = copies[np.argsort(-graph.depth[projection.plain_edges.row_of(copies)])]
    stop = graph.plain.length[path].sum() + graph.distance
    starts = [[copy] for copy in copies[:_MOST_COPIES].tolist()] or [[]]
    walks = (_walk_on(pairing, path.tolist(), own, start, landed) for start in starts)
    return [graph.plain.sequences.take(walk).values[stop - size : stop] for walk in walks]


def _walk_on(
    pairing: Pairing, walk: list[int], own: int, stretches: list[int], landed: Counter
) -> np.ndarray:
    plain, under = pairing.graph.plain, pairing.graph.projection.plain_edges
    at, left = walk.index(own), pairing.library.distance
    while left > 0:
        # The paired stretches that enter the next plain edge. Without any, the plain graph leads.
        onward = _next_stretches(pairing, stretches)
        at += 1
        if at == len(walk):
            edges = set(under.values[onward].tolist()) or plain.out_edges(plain.head[walk[-1]])
            if not edges:
                break
            walk.append(max(edges, key=lambda edge: (landed[edge], plain.depth[edge])))
            left -= plain.length[walk[-1]]
        stretches = [stretch for stretch in onward if under.values[stretch] == walk[at]]
    return np.array(walk)


def _next_stretches(pairing: Pairing, stretches: list[int]) -> list[int]:
    graph, projection = pairing.graph, pairing.graph.projection
    under, todo = projection.plain_edges, list(stretches)
    found: set[int] = set()
    while todo:
        stretch = todo.pop()
        edge = under.row_of(np.array(stretch))
        is_last = stretch + 1 == under.starts[edge + 1]
        onward = (
            under.starts[graph.out_edges(graph.head[edge])].tolist() if is_last else [stretch + 1]
        )
        todo += [s for s in onward if projection.offset[s] and s not in found]
        found.update(onward)
    return sorted(s for s in found if not projection.offset[s])


def contigs_of(pairing: Pairing, branches: list[np.ndarray]) -> list[tuple[int, int]]:
    """For each branch, the longest paired unipath along it on either strand: a number from 1,
    which two branches share if they are two places of one unipath, and its bases."""
    graph, projection = pairing.graph, pairing.graph.projection
    mirror, found = graph.plain.strand_mirror, []
    numbers: dict[tuple[int, int], int] = {}
    for edges in branches:
        stretches = projection.by_plain_edge.take(np.append(edges, mirror[edges])).values
        if len(unipaths := projection.plain_edges.row_of(stretches)):
            longest = unipaths[graph.length[unipaths].argmax()]
            under = projection.plain_edges[longest]
            # The two strands of a unipath may differ at its ends, but share its longest edge.
            bulk = under[graph.plain.length[under] == graph.plain.length[under].max()]
            key = int(np.minimum(bulk, mirror[bulk]).min()), int(graph.length[longest])
            number = numbers.setdefault(key, len(numbers) + 1)
            found.append((number, int(graph.length[longest]) + graph.lead))
        else:
            found.append((0, 0))
    return found


def repeat_length(sites: Sites, row: int, pairing: Pairing) -> int | None:
    """The bases of the repeat that keeps a superbubble open; None if the graph does not tell.

    It runs to where its copies part for good, or for longer than the pairs reach.
    """
    if is_single_copy(sites, pairing)[row]:
        return None
    graph, sides = sites.graph, []
    rows = np.flatnonzero(~sites.trivial & (sites.shortest <= pairing.reach))
    crossings = [np.array([sites.entrance[rows], sites.exit[rows], sites.longest[rows]])]
    if graph.mirror is not None:
        crossings.append(np.vstack([graph.mirror[crossings[0][1::-1]], sites.longest[rows]]))
    entrance, exit_, longest = np.hstack(crossings)
    for vertex, near, far, edges_at, ends in (
        (sites.entrance[row], exit_, entrance, graph.in_edges.__getitem__, graph.tail),
        (sites.exit[row], entrance, exit_, graph.out_edges, graph.head),
    ):
        length, seen = 0, set()
        while vertex not in seen and len(edges := edges_at(vertex)):
            seen.add(vertex)
            if len(across := np.flatnonzero(near == vertex)):
                vertex, length = far[across[0]], length + longest[across[0]]
            elif len(edges) == 1:
                vertex, length = ends[edges[0]], length + graph.length[edges[0]]
            else:
                sides.append(int(length))
                break
    if sites.shortest[row] > pairing.reach:  # its branches are the flanks, between two repeats
        length = min(sides, default=0)
    else:
        length = (sum(sides) + int(sites.longest[row])) * (len(sides) == 2)
    return length + graph.lead if length > pairing.library.distance else None
