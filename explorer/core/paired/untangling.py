"""Joining long paired unipaths that the pairs plainly tie together.

Gluing is transitive, so at a short repeat a single stray mate can glue two copies that hundreds
of pairs tell apart; and a copy that lost a few k-mers to cleaning falls in two.
"""

from collections import Counter, defaultdict

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.paired.gluing import HEAD, LEFT, LENGTH, PAIRS, PEAK, RIGHT, TAIL
from explorer.core.paired.graph import chain_pieces
from explorer.core.paired.library import Library
from explorer.core.paired.runs import PAIR
from explorer.core.ragged import Ragged, starts_of
from explorer.core.sites.table import find_superbubbles

_LEAST_PAIRS = 5
_LEAST_SHARE = 0.9  # of the pairs that lead from either unipath to any long one
_MOST_DEPTH_RATIO = 1.5  # beyond it, one of the two may be a repeat
_ALLELE_PAIRS = 2
_MOST_STEPS = 500


def untangle(
    plain: Graph, pieces: np.ndarray, runs: np.ndarray, library: Library, workers: Workers
) -> np.ndarray:
    """The pieces, with a copy of its own of the one supported walk between tied unipaths."""
    unipaths, edge_of = chain_pieces(pieces, workers), plain.sequences.row_of
    along = starts_of(pieces[unipaths.values, LENGTH])
    length = np.diff(along[unipaths.starts])
    depth = np.add.reduceat(pieces[unipaths.values, PAIRS], unipaths.starts[:-1]) / length
    is_long = length >= library.distance + library.delta + plain.lead
    owners, offsets = _on_unipaths(pieces, unipaths, along, runs)
    # Pairs between two alleles would phase them, and the choice would seem to be gone.
    owners[~is_long[owners] | _in_superbubbles(plain)[edge_of(runs[:, :LENGTH].T)]] = -1
    is_crossing = owners[LEFT] != owners[RIGHT]
    owners, offsets, runs = owners[:, is_crossing], offsets[:, is_crossing], runs[is_crossing]
    gaps = library.distance - (length[owners[LEFT]] - offsets[LEFT]) - offsets[RIGHT]
    after, before = (
        _landings(owners[side], edge_of(runs[:, 1 - side]), runs[:, PAIR]) for side in (LEFT, RIGHT)
    )

    pieces, added, used = pieces.copy(), [], []
    name = min(pieces[:, TAIL:].min(), -plain.vertex_count - plain.sequences.starts[-1] - 2)
    for a, b, count, gap in _ties(owners, runs[:, PAIR], gaps):
        if max(depth[a], depth[b]) > _MOST_DEPTH_RATIO * min(depth[a], depth[b]):
            continue
        last, first = unipaths[a][-1], unipaths[b][0]
        ends = pieces[last, LEFT] + pieces[last, LENGTH] - 1, pieces[first, LEFT]
        # Three standard errors, and some for the longer pairs' being likelier to span a gap.
        slack = library.delta * (count**-0.5 + 1 / 6) + 1
        landed = after[a] + before[b]
        way = _only_way(plain, ends, landed, (gap - slack, gap + slack))
        places = [ends[0], *(place for place, _ in way or ()), ends[1]]
        if way is not None and not _passes_a_choice(plain, edge_of(np.array(places)), landed):
            pieces[last, HEAD] = name = name - 1
            for place, size in way:
                pairs = round(depth[a] * size)
                added.append((place, place, size, pairs, pieces[last, PEAK], name, name - 1))
                name -= 1
            pieces[first, TAIL] = name
            used += places
    is_used = np.isin(edge_of(pieces[:, LEFT]), edge_of(np.array(used, np.int64)))
    is_spare = ~is_long & np.logical_and.reduceat(is_used[unipaths.values], unipaths.starts[:-1])
    kept = np.sort(unipaths.take(_without_stubs(pieces, unipaths, is_spare)).values)
    pieces = np.concatenate([pieces[kept], np.array(added, np.int64).reshape(-1, HEAD + 1)])
    return pieces[np.argsort(pieces[:, LEFT], kind="stable")]


def _in_superbubbles(plain: Graph) -> np.ndarray:
    sites, is_inside = find_superbubbles(plain), np.zeros(plain.edge_count, np.bool_)
    is_inside[sites.edges_in(np.flatnonzero((sites.level == 0) & ~sites.trivial))] = True
    return plain.on_both_strands(is_inside)


def _on_unipaths(
    pieces: np.ndarray, unipaths: Ragged, along: np.ndarray, runs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each run's first left and right k-mer: the one unipath that has it, or -1; and where."""
    chained, places = pieces[unipaths.values], runs[:, :LENGTH].T
    cuts = np.append(chained[:, LEFT], chained[:, LEFT] + chained[:, LENGTH])
    order, numbers = np.argsort(cuts, kind="stable"), np.arange(len(pieces))
    is_alone = np.repeat([1, -1], len(pieces))[order].cumsum() == 1
    # Where one piece is open, the sum of the open pieces' numbers is its own.
    sole = np.where(is_alone, np.append(numbers, -numbers)[order].cumsum(), -1)
    piece = sole[np.searchsorted(cuts[order], places, "right") - 1]
    owner = np.append(np.arange(len(unipaths)).repeat(unipaths.lengths), -1)[piece]
    return owner, along[piece] - along[unipaths.starts[owner]] + places - chained[piece, LEFT]


def _landings(owner: np.ndarray, edge: np.ndarray, pair: np.ndarray) -> dict[int, Counter]:
    """For each long unipath, how many of its mates land on each plain edge."""
    found: defaultdict[int, Counter] = defaultdict(Counter)
    mates = np.array([owner, edge, pair])[:, owner >= 0]
    mates = mates[:2, _distinct(mates)]
    first = _distinct(mates)
    counts = np.diff(first, append=mates.shape[1])
    for unipath, landing, count in np.vstack([mates[:, first], counts]).T.tolist():
        found[unipath][landing] = count
    return found


def _distinct(table: np.ndarray) -> np.ndarray:
    """The first of each set of equal columns, in their order. `np.unique` would hold the GIL."""
    order = np.lexsort(table[::-1])
    return order[np.append(True, np.diff(table[:, order]).any(axis=0))[: len(order)]]


def _ties(owners: np.ndarray, pair: np.ndarray, gaps: np.ndarray) -> list[tuple]:
    """Each two long unipaths that follow each other by nearly all the pairs of both, with the
    number of those pairs, and the k-mers that they put between the two."""
    is_link = (owners >= 0).all(axis=0)
    links = np.vstack([owners, pair])[:, is_link]
    links = links[:2, (first := _distinct(links))]
    a, b = links[:, (start := _distinct(links))]
    counts = np.diff(start, append=len(first))
    totals = np.maximum(np.bincount(links[0])[a], np.bincount(links[1])[b])
    gaps = gaps[is_link][first]
    return [
        (a[i], b[i], counts[i], np.median(gaps[start[i] :][: counts[i]]))
        for i in np.flatnonzero(counts >= np.maximum(_LEAST_PAIRS, _LEAST_SHARE * totals))
    ]


def _only_way(
    plain: Graph, ends: tuple[int, int], landed: Counter, lengths: tuple[float, float]
) -> list[tuple[int, int]] | None:
    """The place and length of each run between two k-mers, if just one supported walk has a
    length within these bounds."""
    (last, following), (least, most), starts = ends, lengths, plain.sequences.starts
    found: list[list[tuple[int, int]]] = []
    stack: list[tuple] = [(plain.sequences.row_of(np.array(last)), last + 1, 0, [])]
    for _ in range(_MOST_STEPS):
        if not stack:
            return [run for run in found[0] if run[1]] if len(found) == 1 else None
        edge, place, done, way = stack.pop()
        if place <= following < starts[edge + 1] and least <= done + following - place <= most:
            found.append([*way, (place, following - place)])
        if done + (size := starts[edge + 1] - place) <= most:
            onward = plain.out_edges(plain.head[edge])
            bar = (1 - _LEAST_SHARE) * max((landed[e] for e in onward), default=0)
            way = [*way, (place, size)]
            stack += [(e, starts[e], done + size, way) for e in onward if landed[e] >= bar]
    return None


def _passes_a_choice(plain: Graph, edges: np.ndarray, landed: Counter) -> bool:
    """Whether the same pairs support a turning off this walk: an allele, which must stay."""
    turnings = np.setdiff1d(plain.edges_from(plain.tail[edges[1:]]), edges)
    return any(landed[edge] >= _ALLELE_PAIRS for edge in turnings.tolist())


def _without_stubs(pieces: np.ndarray, unipaths: Ragged, is_spare: np.ndarray) -> np.ndarray:
    """The unipaths that stay: a spare one only if it still lies on a walk between others."""
    tail, head = pieces[unipaths.firsts, TAIL], pieces[unipaths.lasts, HEAD]
    stays, spare = np.ones(len(unipaths), np.bool_), np.flatnonzero(is_spare)
    for start, stop in ((tail, head), (head, tail)):
        left, nodes = spare, stop[~is_spare]
        while (is_reached := np.isin(start[left], nodes)).any():
            left, nodes = left[~is_reached], stop[left[is_reached]]
        stays[left] = False
    return np.flatnonzero(stays)
