"""The rows under a snarl: each walk unrolled, with a new row wherever it goes back."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from explorer.core import units
from explorer.core.alignment.bubble import Bubble, Role
from explorer.core.drawing.placement import Layout
from explorer.core.drawing.rows import Row, grouped_rows
from explorer.core.drawing.snarl import Arc, Flattened
from explorer.core.sites.obstacles import Combed

_SAME_LOOP = 0.8  # loops that share this much of their columns go round the same repeat
_COUNTS_TOLD = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Pass(Row):
    """As much of a walk as fits on the columns once. Its `edges` are in their order."""

    walk: np.ndarray  # all of it, as edges of the graph
    backwards: np.ndarray  # rows of (start, stop): the columns read from right to left
    number: int
    passes: int
    noun: str

    @property
    def title(self) -> str:
        """The walk's name on its first row, and which copy it is on the others."""
        return super().title if self.number == 1 else f"    {self.part}"

    @property
    def part(self) -> str:
        """Such as `copy 2 of 3`; empty if the walk has one row."""
        return f"{self.noun} {self.number} of {self.passes}" * (self.passes > 1)

    def stretches(self, bubble: Bubble) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The strands of the whole walk, with the start and length of what is measured of each."""
        graph, walk = bubble.graph, self.walk
        first = graph.vertex_strands(graph.tail[walk[:1]])
        strands = np.append(first, graph.added_strands(walk))
        start, stop = np.append(0, graph.edge_overlap[walk]), graph.lengths_of(strands)
        if first[0] >= 0 and strands[0] == bubble.strand[0]:
            is_flank = bubble.role[0] == Role.FLANK
            start[0] = bubble.offset[0] + bubble.length[0] * is_flank
        if bubble.role[-1] == Role.FLANK and strands[-1] == bubble.strand[-1]:
            stop[-1] = bubble.offset[-1]
        return strands[strands >= 0], start[strands >= 0], (stop - start).clip(0)[strands >= 0]

    def length(self, bubble: Bubble) -> int:
        """The bases of the whole walk."""
        return int(self.stretches(bubble)[2].sum())

    def spell(self, bubble: Bubble) -> np.ndarray:
        """The whole walk's bases, each on the strand that it reads."""
        return bubble.graph.stretches(*self.stretches(bubble)).values

    def remarks(self, aligned: bool) -> str | None:
        """What its FASTA header adds; None if the walk's first row has all its bases."""
        if not aligned:
            return "" if self.number == 1 else None
        part = f" {self.noun}={self.number}/{self.passes}" * (self.passes > 1)
        return part + " inverted" * bool(len(self.backwards))


def named_walks(combed: Combed) -> list[tuple[str, np.ndarray]]:
    """Each time that a named path crosses the snarl, on either strand, with the graph's edges."""
    graph, paths = combed.graph, combed.graph.paths
    if not paths:
        return []
    inside, mirror = np.array([*combed.tail]), graph.strand_mirror
    on_entrance = graph.strands_among([combed.entrance], combed.leaving[combed.entrance])
    lead = int(not graph.is_junction(np.array(combed.entrance)))

    def follow(visit: int, direction: int) -> np.ndarray:
        count = len(inside)
        while True:
            steps = paths.steps.values[paths.onward(visit, direction, count := 4 * count)]
            steps = steps if direction > 0 else np.where(steps < 0, -1, mirror[steps])
            edges = graph.edges_of(steps)[lead:]
            outside = np.flatnonzero(~np.isin(edges, inside))
            if len(outside) or len(steps) < count:
                return edges[: outside[0]] if len(outside) else edges

    found = {}
    for strand in on_entrance.tolist():
        for direction in (1,) if graph.mirror is None else (1, -1):
            for visit in paths.visits(strand if direction > 0 else mirror[strand]).tolist():
                walk = follow(visit, direction)
                if len(walk) and graph.head[walk[-1]] == combed.exit:
                    found[visit] = paths.names.text(int(paths.steps.row_of(np.array(visit)))), walk
    return [found[visit] for visit in sorted(found)]


def _covering_walks(combed: Combed, shown: list[Row], limit: int) -> Iterator[np.ndarray]:
    """Up to `limit` walks that take the edges which those shown miss: the best walk first."""
    taken = {edge for row in shown for edge in row.edges.tolist()}
    tips = set(combed.tips)
    across = sorted(filter(combed.is_across, combed.tail), key=combed.cost.__getitem__)
    for edge in (combed.best_walk[-1], *across, *(e for e in combed.direct if e in tips)):
        if limit > 0 and taken.isdisjoint((edge, combed.edge_mirror(edge))):
            taken.update(walk := combed.walk_through(edge))
            limit -= 1
            yield np.array(walk)


def snarl_rows(
    flat: Flattened, layout: Layout, crossings: list[tuple[str, np.ndarray]], limit: int
) -> tuple[list[Row], str]:
    """The rows of about `limit` walks, the named ones first; and their heading."""
    unroller, groups = _Unroller(flat, layout), grouped_rows(crossings)
    if len(groups) > limit or len(groups) < len(crossings):
        # The commonest of each kind come first, so that a rare copy number is in sight.
        kinds: dict[tuple[int, bool], Row] = {}
        for group in groups:
            passes = unroller.passes(group)
            kinds.setdefault((len(passes), any(len(p.backwards) for p in passes)), group)
        groups = list(dict.fromkeys([*(kinds[kind] for kind in sorted(kinds)), *groups]))
    rest = _covering_walks(flat.combed, groups, limit - len(groups))
    noun = "other" if groups else "walk"
    others = [Row([f"{noun} {number}"], walk) for number, walk in enumerate(rest, 1)]
    rows: list[Row] = [row for walk in groups[:limit] + others for row in unroller.passes(walk)]
    heading = f"Named paths ({len(crossings):,})" if groups else "Walks that show its branches"
    heading += f": {limit} of {len(groups):,} different ones" * (len(groups) > limit)
    heading += ", and others for the branches that they miss" * bool(groups and others)
    return rows, heading + ", unrolled" * (len(rows) > len(groups[:limit] + others))


def unrolled(
    flat: Flattened, layout: Layout, crossings: list[tuple[str, np.ndarray]]
) -> Iterator[list[Pass]]:
    """The rows of each named walk."""
    unroller = _Unroller(flat, layout)
    return (unroller.passes(Row([name], walk, True)) for name, walk in crossings)


class _Unroller:
    """Turns a walk in the graph into rows on the columns."""

    def __init__(self, flat: Flattened, layout: Layout) -> None:
        bubble = flat.bubble
        self._combed, self._layout = flat.combed, layout
        self._overlap = bubble.graph.edge_overlap
        self._tail, self._head = bubble.tail.tolist(), bubble.head.tolist()
        self._end = (bubble.offset + np.maximum(bubble.length, 1)).tolist()
        self._drawn_as = {e: i for i, e in enumerate(bubble.graph_edge.tolist()) if e >= 0}
        self._pieces = defaultdict(list)
        for edge in np.flatnonzero(bubble.is_segment).tolist():
            self._pieces[int(bubble.strand[edge])].append(edge)

    def passes(self, row: Row) -> list[Pass]:
        """The rows of a walk, which is given as a Row of the graph's edges."""
        at, rows = self._layout.at, list[tuple[list[int], list[tuple[int, int]]]]()
        for run, is_backwards in self._runs(row.edges.tolist()):
            start, stop = at[self._tail[run[0]]], at[self._head[run[-1]]]
            if not rows or start < at[self._head[rows[-1][0][-1]]]:
                rows.append(([], []))
            rows[-1][0].extend(run)
            rows[-1][1].extend([(start, stop)] * int(is_backwards and start < stop))
        noun = "pass" if any(backwards for _, backwards in rows) else "copy"
        return [
            Pass(
                row.names, np.array(edges), row.is_named, row.crossing, walk=row.edges,
                backwards=np.array(backwards, np.int64).reshape(-1, 2),
                number=number, passes=len(rows), noun=noun,
            )
            for number, (edges, backwards) in enumerate(rows, 1)
        ]  # fmt: skip

    def _runs(self, walk: list[int]) -> Iterator[tuple[list[int], bool]]:
        """A walk's unbroken runs of the bubble's edges, each from left to right."""
        for is_backwards, steps in groupby(self._steps(walk), key=lambda step: step[1]):
            near, far = (self._head, self._tail) if is_backwards else (self._tail, self._head)
            runs: list[list[int]] = []
            for edge, _ in steps:
                if not runs or near[edge] != far[runs[-1][-1]]:
                    runs.append([])
                runs[-1].append(edge)
            yield from ((sorted(run), is_backwards) for run in runs)

    def _steps(self, walk: list[int]) -> Iterator[tuple[int, bool]]:
        """The bubble's edges as a walk meets them, and whether it reads each backwards."""
        combed = self._combed
        vertices = [combed.tail[walk[0]], *(combed.head[edge] for edge in walk)]
        for vertex, into, onward in zip(vertices, [-1, *walk], [*walk, -1], strict=True):
            is_backwards = vertex not in combed.placed
            left = onward if is_backwards else into
            pieces = self._pieces[combed.mirror(vertex) if is_backwards else vertex]
            skipped = self._overlap[left] if left >= 0 else 0
            pieces = [piece for piece in pieces if self._end[piece] > skipped]
            yield from ((piece, is_backwards) for piece in pieces[:: -1 if is_backwards else 1])
            if onward in self._drawn_as:
                yield self._drawn_as[onward], False
            elif onward >= 0 and (mirror := combed.edge_mirror(onward)) in self._drawn_as:
                yield self._drawn_as[mirror], True


def copy_numbers(
    flat: Flattened, layout: Layout, walks: list[np.ndarray], loop: Arc | None = None
) -> list[int] | None:
    """How many copies each walk has of what lies in a loop, by default the widest; if any."""
    loops = [arc for arc in flat.arcs if arc.is_loop and arc.edge in flat.combed.tail]
    if not loops:
        return None
    loop = loop or max(loops, key=lambda arc: np.ptp(layout.at[list(arc.ends)]))
    graph, (start, stop) = flat.bubble.graph, sorted(layout.at[list(loop.ends)].tolist())
    within = flat.bubble.strand[(layout.start >= start) & (layout.stop <= stop)]
    within = np.append(within, graph.strand_mirror[within[within >= 0]])
    turns = _uses(flat, _same_loops(flat, layout, loop), walks)
    enters = (np.isin(graph.added_strands(walk), within).any() for walk in walks)
    return [count + int(entered) for count, entered in zip(turns, enters, strict=True)]


def _uses(flat: Flattened, arcs: list[Arc], walks: list[np.ndarray]) -> list[int]:
    edges = [e for arc in arcs for e in (arc.edge, flat.combed.edge_mirror(arc.edge))]
    return [int(np.isin(walk, edges).sum()) for walk in walks]


def _same_loops(flat: Flattened, layout: Layout, loop: Arc) -> list[Arc]:
    def is_same(other: Arc) -> bool:
        (a, b), (c, d) = (sorted(layout.at[list(arc.ends)].tolist()) for arc in (loop, other))
        return other.is_loop and min(b, d) - max(a, c) >= _SAME_LOOP * max(b - a, d - c)

    return list(filter(is_same, flat.arcs))


def arc_labels(flat: Flattened, layout: Layout, walks: list[np.ndarray]) -> list[list[str]]:
    """For each arc, what to write on it, from the most to the least that is worth saying."""

    def label(arc: Arc) -> list[str]:
        if not arc.is_loop:
            taken = np.count_nonzero(_uses(flat, [arc], walks))
            return [f"other strand: {taken:,} of {len(walks):,}"] * bool(taken) + ["flip"]
        if arc.edge not in flat.combed.tail:
            return ["from the exit back to the entrance", "loop"]
        if arc != _same_loops(flat, layout, arc)[0]:
            return []
        if copies := copy_numbers(flat, layout, walks, arc):
            return _tally(Counter(copies))
        return [f"loop of about {units.bases(np.ptp(layout.at[list(arc.ends)]))}", "loop"]

    return [label(arc) for arc in flat.arcs]


def _tally(paths: Counter[int]) -> list[str]:
    """Say how many paths have each number of copies: in full, in short, and as a range."""
    counts = [(f"{n} {'copy' if n == 1 else 'copies'}", n, paths[n]) for n in sorted(paths)]
    full = " · ".join(f"{copies}: {units.plural(count, 'path')}" for copies, _, count in counts)
    short = " · ".join(f"{n}×: {count:,}" for _, n, count in counts)
    span = f"{min(paths)} to " * (len(paths) > 1) + counts[-1][0]
    return [full, short] * (len(paths) <= _COUNTS_TOLD) + [span]
