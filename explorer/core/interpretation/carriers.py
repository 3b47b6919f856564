"""Which haplotypes cross each superbubble, and by how many different paths."""

from typing import NamedTuple

import numpy as np

from explorer.core.interpretation.branches import LISTED
from explorer.core.kernels import kernel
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
    """The superbubble that each vertex opens and closes, on either strand, and working space."""

    opens: np.ndarray
    closes: np.ndarray
    entered: np.ndarray  # for each: the unbroken stretch of a walk, and the sum, at its entrance
    seen: np.ndarray  # for each: how often this haplotype crosses, its first path, whether mixed


def carriers(table: Sites, haplotypes: list[list[int]], progress: Progress) -> Carriers:
    """Count over some haplotypes, each given as its paths.

    A path through a superbubble is known by the sum of a random number for each sequence on it.
    """
    graph, paths, count = table.graph, table.graph.paths, len(table)
    opens, closes = np.full((2, graph.vertex_count), -1, np.int32)
    rows = np.flatnonzero(~table.trivial)
    if graph.mirror is not None:
        opens[graph.mirror[table.exit[rows]]] = closes[graph.mirror[table.entrance[rows]]] = rows
    opens[table.entrance[rows]] = closes[table.exit[rows]] = rows
    mirror = graph.strand_mirror
    numbers = np.random.default_rng(0).integers(0, 2**62, len(mirror))
    numbers ^= numbers[mirror] * (mirror != np.arange(len(mirror)))
    sites = _Sites(opens, closes, *(np.zeros((count, n), np.int64) for n in (2, 3)))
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
                numbers[steps] * (steps >= 0),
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
    opens, closes, entered, seen = sites
    total = 0
    for i in range(len(tails)):
        stretch += not follows_on[i]
        if numbers[i] == 0:  # a break
            continue
        before, total = total, total + numbers[i]
        is_segment = tails[i] == heads[i]
        if not is_segment and i < lap and opens[tails[i]] >= 0:
            entered[opens[tails[i]], 0], entered[opens[tails[i]], 1] = stretch, before
        row = closes[heads[i]]
        if row >= 0 and entered[row, 0] == stretch:
            path, entered[row, 0] = total - entered[row, 1], 0
            seen[row, 1] = seen[row, 1] if seen[row, 0] else path
            seen[row, 0] += 1
            seen[row, 2] |= seen[row, 1] != path
        if is_segment and i < lap and opens[tails[i]] >= 0:
            entered[opens[tails[i]], 0], entered[opens[tails[i]], 1] = stretch, before
