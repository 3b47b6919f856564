"""How a haplotype compares with one chromosome of the reference, by the strands that it visits."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from explorer.core.positions import Reference, step_offsets
from explorer.core.ragged import Ragged, ranges, runs_of, starts_of

_SMALL = 50  # bases; within a repeat, a shorter change of count is an allele of one of the copies


class Likeness(IntEnum):
    """What a haplotype has for a stretch of the reference."""

    SAME = 0
    ABSENT = 1
    DIFFERS = 2
    REVERSED = 3
    REPEATED = 4  # more often than the reference has it
    FEWER = 5  # copies than the reference, but not none
    INSERTED = 6  # between two bases of the reference


class Stretches(NamedTuple):
    """Disjoint stretches: the start and end of each in turn, and the bases up to each of those."""

    bounds: np.ndarray
    total: np.ndarray

    @classmethod
    def of(cls, start: np.ndarray, end: np.ndarray, bases: np.ndarray) -> "Stretches":
        """From rising starts and ends, with the bases that each counts for."""
        bounds = np.column_stack([start, end]).ravel().astype(np.float64)
        return cls(bounds, np.repeat(starts_of(bases), 2)[1:-1].astype(np.float64))

    def within(self, edges: np.ndarray) -> np.ndarray:
        """The bases between each of these rising positions and the next."""
        if not len(self.bounds):
            return np.zeros(len(edges) - 1)
        return np.diff(np.interp(edges, self.bounds, self.total))


class Comparison:
    """Compares haplotypes with one chromosome. Sequences are numbered as that first visits them."""

    def __init__(self, reference: Reference, chrom: str) -> None:
        self._graph = graph = reference.graph
        steps = np.flatnonzero((reference.chroms == chrom)[reference.path] & (reference.steps >= 0))
        steps = steps[np.argsort(reference.start[steps], kind="stable")]
        strands, self._start = reference.steps[steps], reference.start[steps]
        self._whole_end = reference.end[steps]
        self._end = np.minimum(self._whole_end, np.append(self._start[1:], 2**62))
        self._goes_on = np.append(np.diff(steps) == 1, False) & (
            np.diff(reference.path[steps], append=-1) == 0
        )
        self._goes_on = self._goes_on[: len(steps)]
        # A strand's key is twice its sequence's number, and one more for the other strand.
        mirror, rows = (
            graph.strand_mirror,
            np.unique(np.minimum(strands, graph.strand_mirror[strands])),
        )
        self._key_of = np.full(len(mirror) + 1, -1, np.int32)
        self._key_of[mirror[rows]] = 2 * np.arange(len(rows)) + 1
        self._key_of[rows] = 2 * np.arange(len(rows))
        self._keys, self._count = self._key_of[strands], 2 * len(rows)
        self._visits = self._count_visits(self._key_of[reference.steps])
        joins = np.flatnonzero(self._goes_on)
        pairs = self._pair(self._keys[joins], self._keys[joins + 1])
        order = np.argsort(pairs, kind="stable")
        self._joins, self._join_pairs = joins[order], pairs[order]

    def compare(self, paths: list[int]) -> list[Stretches]:
        """For each `Likeness`, where the haplotype of these paths is so."""
        graph = self._graph
        steps = graph.paths.steps.take(np.array(paths))
        keys, size = self._key_of[steps.values], graph.lengths_of(steps.values)
        likeness = self._by_counts(
            self._count_visits(self._forwards(Ragged(keys, steps.starts), size))
        )
        start = step_offsets(graph, np.array(paths))
        is_break = steps.values < 0
        is_break[steps.starts[:-1][steps.lengths > 0]] = True
        walk = _Walk(keys, start, start + size, np.cumsum(is_break))
        at, gained = map(np.append, self._replace(likeness, walk), self._insertions(walk))

        is_first = np.ones(len(likeness), np.bool_)
        is_first[1:] = (np.diff(likeness) != 0) | (self._start[1:] > self._end[:-1])
        first = np.flatnonzero(is_first)
        start, end = (
            self._start[first],
            self._end[np.append(first[1:], len(likeness))[: len(first)] - 1],
        )
        kinds = (likeness[first] == kind for kind in range(Likeness.INSERTED))
        found = [Stretches.of(start[own], end[own], (end - start)[own]) for own in kinds]
        at, once = np.unique(at, return_index=True)
        return [*found, Stretches.of(at - 1e-3, at, gained[once])]

    def _count_visits(self, keys: np.ndarray) -> np.ndarray:
        return np.bincount(keys[keys >= 0], minlength=self._count)

    def _pair(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """One number for a strand and a later one, which their mirror image shares."""
        first, second = first.astype(np.int64), second.astype(np.int64)
        return np.minimum(first * self._count + second, (second ^ 1) * self._count + (first ^ 1))

    def _forwards(self, keys: Ragged, size: np.ndarray) -> np.ndarray:
        """The keys, with each path turned round that mostly runs against the reference."""
        has = np.append(self._visits > 0, [False, False]).astype(np.int8)
        votes = starts_of((has[keys.values] - has[keys.values ^ 1]) * size)
        return keys.values ^ np.repeat(np.diff(votes[keys.starts]) < 0, keys.lengths)

    def _by_counts(self, visits: np.ndarray) -> np.ndarray:
        """The likeness of each step of the reference, from how often the haplotype visits it."""
        keys, expected = self._keys, self._visits
        along, against = visits[keys] - expected[keys], visits[keys ^ 1] - expected[keys ^ 1]
        likeness = np.select(
            [
                visits[keys] + visits[keys ^ 1] == 0,
                (along < 0) & (against > 0),
                along + against > 0,
                along + against < 0,
            ],
            [Likeness.ABSENT, Likeness.REVERSED, Likeness.REPEATED, Likeness.FEWER],
        )
        first, stop = runs_of(likeness >= Likeness.REPEATED).T
        before = keys[first - 1]
        is_allele = (first > 0) & (expected[before] + expected[before ^ 1] > 1)
        is_allele &= (self._end[stop - 1] - self._start[first] < _SMALL) & (
            likeness[first - 1] == Likeness.SAME
        )
        likeness[ranges(first[is_allele], (stop - first)[is_allele])] = Likeness.DIFFERS
        return likeness

    def _replace(self, likeness: np.ndarray, walk: "_Walk") -> tuple[np.ndarray, np.ndarray]:
        """Mark as differing the absent runs for which the haplotype has at least half as much.

        Returns where it has over twice as much, and how much more.
        """
        first, stop = runs_of(likeness == Likeness.ABSENT).T
        is_inner = (first > 0) & self._goes_on[first - 1] & self._goes_on[stop - 1]
        first, stop = first[is_inner], stop[is_inner]
        before, after = self._keys[first - 1], self._keys[stop]
        is_flank = np.zeros(self._count + 2, np.bool_)
        is_flank[np.concatenate([before, before ^ 1, after, after ^ 1])] = True
        i, j = walk.in_turn(is_flank[walk.keys])
        pairs, between = self._pair(walk.keys[i], walk.keys[j]), walk.start[j] - walk.end[i]
        order = np.lexsort((between, pairs))
        pairs, between = np.append(pairs[order], -1), np.append(between[order], 0)
        found = np.searchsorted(pairs[:-1], wanted := self._pair(before, after))
        gained = between[found] - (self._start[stop] - self._whole_end[first - 1])
        size = self._start[stop] - self._start[first]
        differs = (pairs[found] == wanted) & (-2 * gained <= size)
        likeness[ranges(first[differs], (stop - first)[differs])] = Likeness.DIFFERS
        is_longer = differs & (gained > size)
        return self._start[stop[is_longer]], gained[is_longer]

    def _insertions(self, walk: "_Walk") -> tuple[np.ndarray, np.ndarray]:
        """Where the haplotype has other bases between two neighbours of the reference; how many."""
        i, j = walk.in_turn(walk.keys >= 0)
        i, j = i[j > i + 1], j[j > i + 1]
        pairs = self._pair(walk.keys[i], walk.keys[j])
        first = np.searchsorted(self._join_pairs, pairs)
        counts = np.searchsorted(self._join_pairs, pairs, "right") - first
        joins = self._joins[ranges(first, counts)]
        gained = np.repeat(walk.start[j] - walk.end[i], counts)
        gained -= self._start[joins + 1] - self._whole_end[joins]
        return self._start[joins + 1][gained > 0], gained[gained > 0]


class _Walk(NamedTuple):
    """A haplotype's steps: their keys, their places on their paths, and their unbroken run."""

    keys: np.ndarray
    start: np.ndarray
    end: np.ndarray
    run: np.ndarray

    def in_turn(self, is_chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each chosen step that another follows in its run, and that other."""
        steps = np.flatnonzero(is_chosen)
        is_joined = self.run[steps[:-1]] == self.run[steps[1:]]
        return steps[:-1][is_joined], steps[1:][is_joined]


def binned(row: list[Stretches], edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each bin: the likeness of most of it, the commonest other change, and that one's share.

    The first is -1 where the reference has nothing, and the second where nothing else changes.
    """
    bases = np.array([stretches.within(edges) for stretches in row])
    bases[bases < 1e-4 * min(edges[1] - edges[0], 1)] = 0  # what rounding has left
    most = np.where(
        bases[: Likeness.INSERTED].any(axis=0), bases[: Likeness.INSERTED].argmax(axis=0), -1
    )
    bases[Likeness.SAME] = bases[np.maximum(most, 0), np.arange(len(most))] = 0
    share = bases.max(axis=0) / np.diff(edges)
    return most, np.where(share > 0, bases.argmax(axis=0), -1), share
