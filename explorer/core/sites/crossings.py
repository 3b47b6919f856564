"""Where paths cross superbubbles, and so the superbubbles' positions on a reference."""

from typing import NamedTuple

import numpy as np

from explorer.core.positions import Reference
from explorer.core.ragged import starts_of
from explorer.core.sites.table import Sites


class Crossings(NamedTuple):
    """Passages of paths through superbubbles. `start` and `end` span the inner bases, as in BED."""

    row: np.ndarray
    chrom: np.ndarray
    start: np.ndarray
    end: np.ndarray
    circle: np.ndarray  # the chromosome's length if it is circular, when `end` may lie past it
    first: np.ndarray  # the unrolled reference's step on the entrance, or out of it
    last: np.ndarray
    is_mirrored: np.ndarray

    def once(self) -> "Crossings":
        """The first crossing of each superbubble."""
        return self.take(np.sort(np.unique(self.row, return_index=True)[1]))

    def take(self, which: np.ndarray) -> "Crossings":
        """The crossings that an index or a mask picks."""
        return Crossings(*(column[which] for column in self))


def crossings(table: Sites, reference: Reference) -> Crossings:
    """Every passage of the reference from a superbubble's entrance to its exit, by position."""
    reference, lap = reference.unrolled, np.bincount(reference.path)
    graph, steps, count = table.graph, reference.steps, len(reference.steps)
    first, last = (np.where(steps >= 0, end, -1) for end in graph.strand_ends(steps))
    is_joined = graph.follows_on(steps)
    stretch = starts_of(~is_joined | (np.diff(reference.path, prepend=-1) != 0))[1:]
    arrivals = np.sort(last.astype(np.int64) * count + np.arange(count))
    is_segment = first == last

    def next_at(vertex: np.ndarray, step: np.ndarray) -> np.ndarray:
        """The first step from `step` on that ends at each vertex; or past the last."""
        found = np.append(arrivals, 2**62)[np.searchsorted(arrivals, vertex * count + step)]
        return found - vertex * count

    strands = [(table.entrance, table.exit, np.arange(len(table)))]
    if graph.mirror is not None:
        rows = np.flatnonzero(~table.hairpin)
        strands.append((graph.mirror[table.exit[rows]], graph.mirror[table.entrance[rows]], rows))
    found = []
    for strand, (entrance, exit_, rows) in enumerate(strands):
        which = np.full(graph.vertex_count + 1, -1)
        which[entrance] = np.arange(len(rows))
        i = np.flatnonzero(which[first] >= 0)
        goal = exit_[which[first[i]]].astype(np.int64)
        j = next_at(goal, i)
        whole = j < count
        if table.snarls and graph.mirror is not None:  # a walk can turn back in an inversion
            whole &= j <= next_at(graph.mirror[first[i]].astype(np.int64), i + is_segment[i])
        whole[whole] = stretch[i[whole]] == stretch[j[whole]]
        i, j = i[whole], j[whole]
        found.append((rows[which[first[i]]], i, j, np.full(len(i), strand)))
    row, i, j, strand = columns = np.concatenate(found, axis=1)
    path = reference.path[i]
    row, i, j, strand = columns[:, i - np.searchsorted(reference.path, path) < lap[path]]
    chrom, circle = reference.chroms[reference.path[i]], reference.circles[reference.path[i]]
    start = reference.start[i] + graph.vertex_lengths(first[i])
    size = np.maximum(reference.end[j] - graph.vertex_lengths(last[j]) - graph.lead - start, 0)
    start = np.where(circle > 0, start % np.maximum(circle, 1), start)
    result = Crossings(row, chrom, start, start + size, circle, i, j, strand > 0)
    return result.take(np.lexsort((row, start, chrom)))


def positions(table: Sites, reference: Reference) -> dict[str, np.ndarray]:
    """The columns `chrom`, `start` and `end`, of each site's first crossing if it has one."""
    found = crossings(table, reference).once()
    chrom = np.zeros(len(table), reference.chroms.dtype)
    start, end = np.full((2, len(table)), -1)
    chrom[found.row], start[found.row], end[found.row] = found.chrom, found.start, found.end
    return {"chrom": chrom, "start": start, "end": end}
