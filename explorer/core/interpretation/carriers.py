"""Which haplotypes cross each superbubble, and by how many different paths."""

from typing import NamedTuple

import numpy as np

from explorer.core.interpretation.branches import LISTED
from explorer.core.kernels import helper, kernel
from explorer.core.progress import Progress
from explorer.core.ragged import ranges
from explorer.core.sites.table import Sites


class Carriers(NamedTuple):
    """For each superbubble, numbers of haplotypes."""

    crossing: np.ndarray
    repeating: np.ndarray  # those that cross it more than once
    mixed: np.ndarray  # of those, the ones that do so by different paths
    listed: np.ndarray  # the others on each of their paths, commonest first, in a row of LISTED
    ways: np.ndarray  # the number of those paths


class _Sites(NamedTuple):
    """The site that each vertex opens and closes, and working space."""

    opens: np.ndarray  # twice its row, and one more for its mirror image
    closes: np.ndarray
    is_hairpin: np.ndarray
    entered: np.ndarray  # for each, at its entrance: the walk's two sums, its stretch, and `opens`
    seen: np.ndarray  # for each: how often this haplotype crosses, its first path, whether mixed


def carriers(table: Sites, haplotypes: list[list[int]], progress: Progress) -> Carriers:
    """Count over some haplotypes, each given as its paths.

    A path through a superbubble is known by the sum of a random number for each strand on it.
    """
    graph, paths, count = table.graph, table.graph.paths, len(table)
    opens, closes = np.full((2, graph.vertex_count), -1, np.int32)
    rows = np.flatnonzero(~table.trivial)
    if (turned := graph.mirror) is not None:
        opens[turned[table.exit[rows]]] = closes[turned[table.entrance[rows]]] = 2 * rows + 1
    opens[table.entrance[rows]] = closes[table.exit[rows]] = 2 * rows
    numbers = np.random.default_rng(0).integers(1, 2**62, len(graph.strand_mirror))
    numbers = np.column_stack([numbers, numbers[graph.strand_mirror]])
    sites = _Sites(opens, closes, table.hairpin, *(np.zeros((count, n), np.int64) for n in (4, 3)))
    totals, taken = np.zeros((3, count), np.int64), [np.empty((2, 0), np.int64)]
    for own in haplotypes:
        progress.check()
        sites.seen[:] = 0
        for path in own:
            walk = paths.steps[path]
            steps = np.tile(walk, 2) if paths.circles[path] else walk  # on, past the origin
            ends = graph.strand_ends(steps)
            _cross(
                sites,
                *ends,
                graph.follows_on(steps),
                numbers[steps] * (steps >= 0)[:, None],
                len(walk),
                paths.steps.starts[path] * 2 + 1,
            )
        times, first, is_mixed = sites.seen.T
        totals += [times > 0, times > 1, is_mixed]
        rows = np.flatnonzero((times > 0) & (is_mixed == 0))
        taken.append(np.array([rows, first[rows] + rows]))
    row, key = np.concatenate(taken, axis=1)
    _, example, carrying = np.unique(key, return_index=True, return_counts=True)
    order = np.lexsort((-carrying, row[example]))
    row, carrying = row[example][order], carrying[order]
    kinds = np.bincount(row, minlength=count)
    place, listed = ranges(0 * kinds, kinds), np.zeros((count, LISTED))
    listed[row[place < LISTED], place[place < LISTED]] = carrying[place < LISTED]
    return Carriers(totals[0], totals[1], totals[2], listed, kinds)


@kernel
def _cross(
    sites: _Sites,
    tails: np.ndarray,
    heads: np.ndarray,
    follows_on: np.ndarray,
    numbers: np.ndarray,
    lap: int,
    stretch: int,
) -> None:
    """Note one walk's crossings that begin in its first lap. `stretch` is new for each walk."""
    opens, closes, is_hairpin, entered, seen = sites
    total = np.zeros(2, np.int64)  # as the walk goes, and as its mirror image would
    for i in range(len(tails)):
        stretch += not follows_on[i]
        if numbers[i, 0] == 0:  # a break
            continue
        way_in = opens[tails[i]] if i < lap else -1
        if way_in >= 0 and tails[i] != heads[i]:
            _enter(entered[way_in >> 1], total, stretch, way_in)
        total[0] += numbers[i, 0]
        total[1] += numbers[i, 1]
        row, side = closes[heads[i]] >> 1, closes[heads[i]] & 1
        if row >= 0 and entered[row, 2] == stretch:
            entered[row, 2] = 0
            if entered[row, 3] == closes[heads[i]]:  # or else the walk has turned back
                path = total[side] - entered[row, side]
                path -= numbers[i, side] * (tails[i] == heads[i])
                if is_hairpin[row]:  # it is its own mirror, so may be read from either end
                    other = total[1] - entered[row, 1] - numbers[i, 1] * (tails[i] == heads[i])
                    path += other
                seen[row, 1] = seen[row, 1] if seen[row, 0] else path
                seen[row, 0] += 1
                seen[row, 2] |= seen[row, 1] != path
        if way_in >= 0 and tails[i] == heads[i]:
            _enter(entered[way_in >> 1], total, stretch, way_in)


@helper
def _enter(entered: np.ndarray, total: np.ndarray, stretch: int, way_in: int) -> None:
    entered[0], entered[1], entered[2], entered[3] = total[0], total[1], stretch, way_in
