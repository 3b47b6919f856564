"""Aligning a bubble's labels, one ear (see `routes.ears`) after another, to those before.

An ear may use only the columns after all that is placed upstream of it, and before all that
is placed downstream, whether the way there is placed yet or not. So no later edge ever finds
its ends in the wrong order, and columns rise along every path.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.alignment.band import FULL_CELLS, band
from explorer.core.alignment.bubble import Bubble, Role
from explorer.core.alignment.profile import (
    BEFORE,
    CODE,
    EAR_ROWS,
    GAP_STARTS,
    GAP_STOPS,
    HIGH,
    LANES,
    LEAST,
    LOW,
    SCORE_ROWS,
    SHARES,
    SKIPPED,
    align_to_columns,
)
from explorer.core.kernels import helper, kernel, signed, unsigned
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

GAP = ord("-")
# A stretch is judged from this many bases on. Random bases get about half of them matched, but
# by many gaps: with those counted against it, a match is real above this share.
_LEAST_JUDGED, _GAP_COST, _CHANCE = 50, 2, 0.5
_MOSTLY = 0.6
_ANCHOR = 20  # bases in a row, which do not match by chance
_STEPS_A_CALL = 30_000_000  # between two chances to cancel


@dataclass(frozen=True, eq=False)
class Alignment:
    """A bubble's labels, and the column of each of their bases, with a row for each edge.

    `reference` is, for each column, the base of the best-supported label that has one there.
    """

    labels: Ragged
    columns: Ragged
    reference: np.ndarray
    at: np.ndarray  # for each junction, the fewest columns that can lie before it
    # For each site: if most bases off its best path are no more like it than chance, their number.
    unrelated_in: np.ndarray

    @property
    def unrelated(self) -> int:
        """The unrelated bases of all its sites."""
        return int(self.unrelated_in.sum())

    def gapped(self, edges: np.ndarray, start: int, stop: int) -> np.ndarray:
        """These edges' bases on the columns from `start` to `stop`, with `-` in the others."""
        text = np.full(stop - start, GAP, np.uint8)
        text[self.columns.take(edges).values - start] = self.labels.take(edges).values
        return text


class _Work(NamedTuple):
    """An alignment under way.

    A column is known by the base that opened it, as its number changes with each insertion.
    """

    tail: np.ndarray
    head: np.ndarray
    first_edges: np.ndarray
    ears: np.ndarray
    ear_starts: np.ndarray
    bases: np.ndarray
    starts: np.ndarray
    opener: np.ndarray  # for each base; -1 until it is placed
    number: np.ndarray  # for each opener
    openers: np.ndarray  # for each column
    flags: np.ndarray
    earliest: np.ndarray  # for each junction, the fewest columns that can lie before it
    latest: np.ndarray  # and the most
    first_columns: np.ndarray  # for each site, and then their total so far
    unrelated: np.ndarray
    is_loose: np.ndarray  # for each edge


def align(
    bubble: Bubble, ears: list[np.ndarray] | Ragged, progress: Progress, has_tips: bool = False
) -> Alignment:
    """The multiple alignment of a bubble's labels, added in the order of the ears.

    Of several sites, each has columns of its own, after those of the one before. With `has_tips`,
    a branch that only a hidden edge ties in may start or stop anywhere.
    """
    ears = ears if isinstance(ears, Ragged) else Ragged.from_rows(ears, np.int64)
    labels, sites = bubble.labels, len(bubble.sinks)
    number, openers = np.empty((2, len(labels.values)), np.int64)
    earliest, latest = np.empty((2, bubble.junctions), np.int64)
    work = _Work(
        bubble.tail, bubble.head, bubble.first_edges, ears.values, ears.starts, labels.values,
        labels.starts, np.full(len(number), -1), number, openers, np.empty(len(number), np.uint8),
        earliest, latest, np.zeros(sites + 1, np.int64), np.zeros(sites, np.int64),
        (bubble.role == Role.HIDDEN) & has_tips,
    )  # fmt: skip
    ear = site = 0
    low = high = no_band = np.empty(0, np.int64)
    while ear < len(ears):
        progress.report("Aligning", ear / len(ears))
        ear, site, start, stop = _add_ears(work, ear, site, low, high)
        low = high = no_band
        if start < stop:
            held = labels.values[work.openers[start:stop]]
            low, high = band(dna.CODE[labels.take(ears[ear]).values], dna.CODE[held])

    best = np.searchsorted(ears.starts, bubble.first_edges[:-1])
    on_best = np.add.reduceat(bubble.length[ears.values], ears.starts[:-1])[best]
    is_unrelated = work.unrelated > _MOSTLY * (np.diff(labels.starts[bubble.first_edges]) - on_best)
    columns = Ragged(work.number[work.opener], labels.starts)
    reference = labels.values[work.openers[: work.first_columns[-1]]]
    return Alignment(labels, columns, reference, work.earliest, work.unrelated * is_unrelated)


@kernel
def _add_ears(
    work: _Work, first: int, site: int, low: np.ndarray, high: np.ndarray
) -> tuple[int, int, int, int]:
    """Add ears from the first on, which may come with a band. Return the ear and the site to go
    on with, and that ear's columns if it needs a band."""
    steps = 0
    for row in range(first, len(work.ear_starts) - 1):
        edges = work.ears[work.ear_starts[row] : work.ear_starts[row + 1]]
        is_last = work.ear_starts[row + 1] == work.first_edges[site + 1]
        if work.ear_starts[row] == work.first_edges[site]:
            _place_best(work, site, edges)
            _junction_ranges(work, site)
            site += is_last
            continue
        start, stop = work.earliest[work.tail[edges[0]]], work.latest[work.head[edges[-1]]]
        size, has_band = 0, row == first and len(low) > 0
        for edge in edges:
            size += work.starts[edge + 1] - work.starts[edge]
        if size * (stop - start) > FULL_CELLS and not has_band:
            return row, site, start, stop
        if steps > _STEPS_A_CALL:
            return row, site, 0, 0

        ear, bases = np.empty((EAR_ROWS, size), np.int64), np.empty(size, np.int64)
        cells = _lay_out(work, edges, low[: size * has_band], high, ear, bases)
        if size and start < stop:
            scores = np.empty((SCORE_ROWS, stop - start + 2 + LANES), np.int32)
            trace = np.empty(cells + LANES, np.uint8)
            loose = work.is_loose[edges[0]], work.is_loose[edges[-1]]
            align_to_columns(ear, work.flags[start:stop], scores, trace, loose)
            work.unrelated[site] += _unshare_chance(ear, work.flags[start:stop])
        stop += _place(work, site, ear, bases, start)
        _flag(work, ear, bases, start, start if is_last else stop)
        _junction_ranges(work, site)
        steps += cells + 8 * (work.first_edges[site + 1] - work.first_edges[site])
        site += is_last
    return len(work.ear_starts) - 1, site, 0, 0


@helper
def _junction_ranges(work: _Work, site: int) -> None:
    """Bring a site's `earliest` and `latest` up to date."""
    tail, head, starts, opener = work.tail, work.head, work.starts, work.opener
    earliest, latest = work.earliest, work.latest
    first, last = work.first_edges[site], work.first_edges[site + 1] - 1
    for junction in range(tail[first], head[last] + 1):
        earliest[junction] = work.first_columns[site]
        latest[junction] = work.first_columns[site + 1]
    for e in range(first, last + 1):
        placed = starts[e] < starts[e + 1] and opener[starts[e]] >= 0
        end = work.number[opener[starts[e + 1] - 1]] + 1 if placed else earliest[tail[e]]
        earliest[head[e]] = max(earliest[head[e]], end)
    for e in range(last, first - 1, -1):
        placed = starts[e] < starts[e + 1] and opener[starts[e]] >= 0
        start = work.number[opener[starts[e]]] if placed else latest[head[e]]
        latest[tail[e]] = min(latest[tail[e]], start)


@helper
def _place_best(work: _Work, site: int, edges: np.ndarray) -> None:
    """Start a site's alignment, with a column for each base of its best path."""
    column = work.first_columns[site]
    for edge in edges:
        for base in range(work.starts[edge], work.starts[edge + 1]):
            at, to = unsigned(base), unsigned(column)
            work.opener[at], work.number[at], work.openers[to] = base, column, base
            work.flags[to] = 1 << dna.CODE[work.bases[at]]
            column += 1
    work.first_columns[site + 1] = column


@helper
def _lay_out(
    work: _Work,
    edges: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    ear: np.ndarray,
    bases: np.ndarray,
) -> int:
    """List an ear's bases, with none sharing a column as yet. Return the cells of its band."""
    start, stop = work.earliest[work.tail[edges[0]]], work.latest[work.head[edges[-1]]]
    i, cells = 0, stop - start + 1
    for edge in edges:
        least, most = work.earliest[work.tail[edge]] - start, work.latest[work.head[edge]] - start
        for base in range(work.starts[edge], work.starts[edge + 1]):
            bases[i], ear[CODE, i] = base, dna.CODE[work.bases[base]]
            ear[LEAST, i], ear[BEFORE, i], ear[SHARES, i] = least, 0, 0
            ear[LOW, i] = min(max(low[i], least), most) if len(low) else least
            ear[HIGH, i] = min(max(high[i], least), most) if len(low) else most
            cells += ear[HIGH, i] - ear[LOW, i] + 1
            i += 1
    return cells


@helper
def _unshare_chance(ear: np.ndarray, flags: np.ndarray) -> int:
    """Give columns of their own to the stretches of an ear, between exact matches, that match no
    better than chance. Return their bases."""
    size, before, shares = ear.shape[1], ear[BEFORE], ear[SHARES]
    shared = unrelated = start = start_used = used = score = run = 0
    for i in range(size):
        shared += shares[i]
    for i in range(size + 1 if shared >= _LEAST_JUDGED else 0):
        gain = 0
        if i < size:
            is_match = shares[i] and (flags[before[i]] | 1 << dna.BREAK) >> ear[CODE, i] & 1
            opens_gap = before[i] > used or (not shares[i] and (i == 0 or shares[i - 1] > 0))
            gain = is_match - _GAP_COST * opens_gap
        if gain == 1:
            run += 1
        elif i == size or run == i or run >= _ANCHOR:
            judged = min(i - run - start, used - run - start_used)
            if judged >= _LEAST_JUDGED and score < _CHANCE * judged:
                for base in range(i - run - 1, start - 1, -1):
                    before[base], shares[base] = max(before[start], ear[LEAST, base]), 0
                unrelated += i - run - start
            start, start_used, score, run = i, used, gain, 0
        else:
            score, run = score + run + gain, 0
        used = before[i] + shares[i] if i < size else used
    return unrelated


@helper
def _place(work: _Work, site: int, ear: np.ndarray, bases: np.ndarray, start: int) -> int:
    """Put an ear's bases in their columns, and return how many of those are new."""
    openers, flags, number, new = work.openers, work.flags, work.number, 0
    for i in range(len(bases)):
        work.opener[bases[i]] = openers[start + ear[BEFORE, i]] if ear[SHARES, i] else bases[i]
        new += 1 - ear[SHARES, i]
    old, shift = work.first_columns[site + 1], new
    work.first_columns[site + 1] += new
    for i in range(len(bases) - 1, -1, -1):
        if not ear[SHARES, i]:
            while old > start + ear[BEFORE, i]:
                old -= 1
                openers[old + shift], flags[old + shift] = openers[old], flags[old]
                number[openers[old]] = old + shift
            shift -= 1
            openers[old + shift], flags[old + shift], number[bases[i]] = bases[i], 0, old + shift
    return new


@helper
def _flag(work: _Work, ear: np.ndarray, bases: np.ndarray, start: int, stop: int) -> None:
    """Note an ear's bases in its columns, and the gaps that it has or has made in others."""
    i = last = signed(0)
    for column in range(start, stop):
        gap, flag = 1, 0  # 1 for a gap of its own, and 2 for one in the others
        if i < len(bases) and work.opener[bases[i]] == work.openers[column]:
            gap, flag = 0 if ear[SHARES, i] else 2, 1 << ear[CODE, i]
            i += 1
        if last and gap != last:
            work.flags[column - 1] |= GAP_STOPS
        work.flags[column] |= flag | (gap > 0) * (SKIPPED | GAP_STARTS * (gap != last))
        last = gap
    if last:
        work.flags[stop - 1] |= GAP_STOPS


def measured_columns(bubble: Bubble, alignment: Alignment) -> tuple[int, int]:
    """The columns of the stretch that path lengths measure: all but those of the flanks."""
    start, stop = all_measured_columns(bubble, alignment)
    return int(start[0]), int(stop[0])


def all_measured_columns(bubble: Bubble, alignment: Alignment) -> tuple[np.ndarray, np.ndarray]:
    """The start and the stop of each site's measured stretch; 0 and 0 if that is empty."""
    edges, columns = (
        np.flatnonzero((bubble.role == Role.LABEL) & (bubble.length > 0)),
        alignment.columns,
    )
    first, last = np.full(len(bubble.tail), len(alignment.reference)), np.full(len(bubble.tail), -1)
    first[edges] = columns.values[columns.starts[edges]]
    last[edges] = columns.values[columns.starts[edges + 1] - 1]
    stop = np.maximum.reduceat(last, bubble.first_edges[:-1]) + 1
    return np.minimum(np.minimum.reduceat(first, bubble.first_edges[:-1]), stop), stop


def differences(
    bubble: Bubble, alignment: Alignment, at: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each column: whether it holds different bases, and whether some path has a gap in it.

    `at` has the columns before each junction. It matters only for where separate walks end.
    """
    at, seen = alignment.at if at is None else at, bubble.role != Role.HIDDEN
    bases, columns = alignment.labels.values, alignment.columns.values
    return _differences(
        bases, columns, alignment.reference, at[bubble.tail[seen]], at[bubble.head[seen]]
    )


@kernel
def _differences(
    bases: np.ndarray,
    columns: np.ndarray,
    reference: np.ndarray,
    start: np.ndarray,
    stop: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """A column has a gap if more edges pass over it than have a base in it."""
    mismatch, indel = np.zeros(len(reference), np.bool_), np.zeros(len(reference), np.bool_)
    change, held = np.zeros(len(reference) + 1, np.int32), np.zeros(len(reference), np.int32)
    for edge in range(len(start)):
        change[start[edge]] += 1
        change[stop[edge]] -= 1
    for base in range(len(bases)):
        column = unsigned(columns[base])
        mismatch[column] |= bases[base] != reference[column]
        held[column] += 1
    passing = 0
    for place in range(len(reference)):
        passing += change[place]
        indel[place] = passing > held[place]
    return mismatch, indel
