"""Coordinates along a reference path, and where superbubbles lie on it."""

import re
from typing import NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats.segments import find_edges
from explorer.core.graph import Graph, SegmentGraph, UnipathGraph
from explorer.core.ragged import ranges, starts_of
from explorer.core.superbubbles.table import Superbubbles

_RANGE = re.compile(r":(\d{1,15})-\d+$")


class Crossings(NamedTuple):
    """The bases between entrance and exit, as in BED, for each time that a path crosses."""

    row: np.ndarray
    chrom: np.ndarray
    start: np.ndarray
    end: np.ndarray


def split_name(name: str) -> tuple[str, str, int]:
    """A path's name without its range, its chromosome, and the start of that range."""
    found = _RANGE.search(name)
    bare = name[: found.start()] if found else name
    return bare, bare.rpartition("#")[2], int(found[1]) if found else 0


def sample_names(graph: Graph) -> list[str]:
    """What a reference can be called, in the order of the file: samples, or else paths."""
    names = (split_name(graph.paths.names.text(p))[0] for p in range(len(graph.paths)))
    return list(dict.fromkeys(name.rpartition("#")[0] or name for name in names))


def _links(graph: SegmentGraph, steps: np.ndarray) -> np.ndarray:
    """The link into each step from the one before it, or -1."""
    before = np.append(-1, steps)[:-1].astype(np.int32)
    found = find_edges(graph.out_start, graph.head, np.maximum(before, 0), np.maximum(steps, 0))
    return np.where((before >= 0) & (steps >= 0), found, -1)


def step_offsets(graph: Graph) -> np.ndarray:
    """Where on its own path each step starts."""
    steps = graph.paths.steps
    if graph.paths.offsets is not None or not isinstance(graph, SegmentGraph):
        return np.zeros(0, np.int64) if graph.paths.offsets is None else graph.paths.offsets
    length = np.where(steps.values >= 0, graph.length[steps.values >> 1], 0)
    start = np.cumsum(length - np.append(graph.overlap, 0)[_links(graph, steps.values)]) - length
    return start - np.repeat(np.append(start, 0)[steps.starts[:-1]], steps.lengths)


class Reference:
    """The steps of one path, or of all of a sample's, with their coordinates."""

    def __init__(self, graph: Graph, name: str) -> None:
        self.graph, self.name, paths = graph, name, graph.paths
        names = [paths.names.text(p) for p in range(len(paths))]
        chosen = [p for p, full in enumerate(names) if full == name] or [
            p for p, full in enumerate(names) if f"{split_name(full)[0]}#".startswith(f"{name}#")
        ]
        if not chosen:
            known = sample_names(graph)
            choices = (
                f"Choose among {', '.join(known[:8])}{', …' * (len(known) > 8)}."
                if known
                else "The graph has no paths."
            )
            raise DataError(f"No path or sample is called {name!r}. {choices}")
        _, chroms, starts = zip(*(split_name(names[p]) for p in chosen), strict=True)
        sizes = paths.steps.lengths[chosen]
        places = ranges(paths.steps.starts[chosen], sizes)
        self.chroms, self.path = np.array(chroms), np.repeat(np.arange(len(chosen)), sizes)
        self.steps = paths.steps.values[places]
        self.start = step_offsets(graph)[places] + np.array(starts)[self.path]
        self.end = self.start + np.where(
            self.steps >= 0, graph.length[graph.part_rows[self.steps]], 0
        )

    def parts_at(self, chrom: str, start: int, end: int) -> np.ndarray:
        """The parts over a range, on any chromosome if none is named."""
        on_chrom = np.isin(self.path, np.flatnonzero(self.chroms == chrom)) | (not chrom)
        return self.steps[on_chrom & (self.start < end) & (self.end > start) & (self.steps >= 0)]

    def crossings(self, table: Superbubbles) -> Crossings:
        """Sorted by position. A path that enters a superbubble can leave it only by its exit."""
        graph, steps, count = self.graph, self.steps, len(self.steps)
        if isinstance(graph, SegmentGraph):
            first = last = steps
            is_joined = _links(graph, steps) >= 0
            starts, ends = self.end, self.start
        else:
            assert isinstance(graph, UnipathGraph)
            first, last = (np.where(steps >= 0, end[steps], -1) for end in (graph.tail, graph.head))
            is_joined = (first >= 0) & (first == np.roll(last, 1))
            starts, ends = self.start, self.end - (graph.k or 1) + 1
        stretch = starts_of(~is_joined | (np.diff(self.path, prepend=-1) != 0))[1:]
        arrivals = np.sort(last.astype(np.int64) * count + np.arange(count))

        strands = [(table.entrance, table.exit, np.arange(len(table)))]
        if graph.mirror is not None:
            rows = np.flatnonzero(~table.hairpin)
            strands.append(
                (graph.mirror[table.exit[rows]], graph.mirror[table.entrance[rows]], rows)
            )
        found = []
        for entrance, exit_, rows in strands:
            which = np.full(graph.vertex_count + 1, -1)
            which[entrance] = np.arange(len(rows))
            i = np.flatnonzero(which[first] >= 0)
            goal = exit_[which[first[i]]].astype(np.int64)
            j = np.append(arrivals, -1)[np.searchsorted(arrivals, goal * count + i)] - goal * count
            whole = (j >= 0) & (j < count)
            whole[whole] = stretch[i[whole]] == stretch[j[whole]]
            found.append((rows[which[first[i[whole]]]], i[whole], j[whole]))
        row, i, j = np.concatenate(found, axis=1)
        chrom = self.chroms[self.path[i]]
        order = np.lexsort((row, starts[i], chrom))
        return Crossings(
            row[order], chrom[order], starts[i][order], np.maximum(ends[j], starts[i])[order]
        )


def with_positions(table: Superbubbles, reference: Reference) -> Superbubbles:
    """Adds `chrom`, `start` and `end`, of the first crossing: empty and -1 if there is none."""
    found = reference.crossings(table)
    rows, first = np.unique(found.row, return_index=True)
    chrom = np.zeros(len(table), reference.chroms.dtype)
    start, end = np.full((2, len(table)), -1)
    chrom[rows], start[rows], end[rows] = found.chrom[first], found.start[first], found.end[first]
    return table.with_columns(chrom=chrom, start=start, end=end)
