"""Aligning a bubble's labels, one ear (see `routes.ears`) after another, to those before.

An ear may use only the columns after all that is placed upstream of it, and before all that
is placed downstream, whether the way there is placed yet or not. So no later edge ever finds
its ends in the wrong order, and columns rise along every path.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from explorer.core.alignment.band import band
from explorer.core.alignment.bubble import Bubble, Role
from explorer.core.alignment.profile import GAP_STARTS, GAP_STOPS, SKIPPED, align_to_columns
from explorer.core.dna import BREAK, CODE
from explorer.core.kernels import kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges, runs_of

GAP = ord("-")
# A stretch is judged from this many bases on. Random bases get about half of them matched, but
# by many gaps: with those counted against it, a match is real above this share.
_LEAST_JUDGED, _GAP_COST, _CHANCE = 50, 2, 0.5
_MOSTLY = 0.6
_ANCHOR = 20  # bases in a row, which do not match by chance


@dataclass(frozen=True, eq=False)
class Alignment:
    """A bubble's labels, and the column of each of their bases, with a row for each edge.

    `reference` is, for each column, the base of the best-supported label that has one there.
    """

    labels: Ragged
    columns: Ragged
    reference: np.ndarray
    # If most bases off the best path are no more like it than chance, their number; else 0.
    unrelated: int

    def gapped(self, edges: np.ndarray, start: int, stop: int) -> np.ndarray:
        """These edges' bases on the columns from `start` to `stop`, with `-` in the others."""
        text = np.full(stop - start, GAP, np.uint8)
        text[self.columns.take(edges).values - start] = self.labels.take(edges).values
        return text


def align(bubble: Bubble, ears: list[np.ndarray], progress: Progress) -> Alignment:
    """The multiple alignment of a bubble's labels, added in the order of the ears."""
    labels = Ragged.from_rows([bubble.label(e) for e in range(len(bubble.tail))], np.uint8)
    # A column is known by the base that opened it, as its number changes with each insertion.
    opener = np.full(len(labels.values), -1, np.int64)  # for each base
    number = np.zeros(len(labels.values), np.int64)  # for each opener
    openers, flags = np.empty(0, np.int64), np.empty(0, np.uint8)  # for each column

    unrelated = 0
    for done, ear in enumerate(ears):
        progress.report("Aligning", done / len(ears))
        earliest, latest = _junction_ranges(
            bubble.tail, bubble.head, labels.starts, opener, number, len(openers)
        )
        start, stop = earliest[bubble.tail[ear[0]]], latest[bubble.head[ear[-1]]]
        lengths = bubble.length[ear]
        bases = ranges(labels.starts[ear], lengths)
        codes = CODE[labels.values[bases]]
        least = np.repeat(earliest[bubble.tail[ear]], lengths) - start
        most = np.repeat(latest[bubble.head[ear]], lengths) - start
        low, high = band(codes, CODE[labels.values[openers[start:stop]]])
        before, shares = align_to_columns(
            codes, flags[start:stop], np.clip(low, least, most), np.clip(high, least, most)
        )

        for by_chance in list(_chance_stretches(codes, flags[start:stop], before, shares)):
            before[by_chance] = np.maximum(before[by_chance.start], least[by_chance])
            shares[by_chance] = False
            unrelated += by_chance.stop - by_chance.start

        before += start
        opener[bases] = bases
        opener[bases[shares]] = openers[before[shares]]
        if not shares.all():
            openers = np.insert(openers, before[~shares], bases[~shares])
            flags = np.insert(flags, before[~shares], 0)
            number[openers[start:]] = np.arange(start, len(openers))
            stop += np.count_nonzero(~shares)
        _flag(flags[start:stop], number[opener[bases]] - start, codes, shares | (done == 0))

    unrelated *= unrelated > _MOSTLY * (len(opener) - bubble.length[ears[0]].sum())
    columns = Ragged(number[opener], labels.starts)
    return Alignment(labels, columns, labels.values[openers], unrelated)


def _chance_stretches(
    codes: np.ndarray, flags: np.ndarray, before: np.ndarray, shares: np.ndarray
) -> Iterator[slice]:
    """The stretches of an ear, between exact matches, that match no better than chance."""
    if np.count_nonzero(shares) < _LEAST_JUDGED:
        return
    matches = shares & ((np.append(flags, 0)[before] >> codes & 1 == 1) | (codes == BREAK))
    used = np.append(0, before + shares)  # columns, ahead of each base
    opens_gap = (before > used[:-1]) | (~shares & np.append(True, shares[:-1]))
    anchors = runs_of(matches & ~opens_gap)
    is_end = (anchors[:, 0] == 0) | (anchors[:, 1] == len(codes))
    is_loose = np.ones(len(codes), np.bool_)
    for start, stop in anchors[is_end | (np.diff(anchors).ravel() >= _ANCHOR)].tolist():
        is_loose[start:stop] = False
    for start, stop in runs_of(is_loose).tolist():
        size = min(stop - start, used[stop] - used[start])
        score = matches[start:stop].sum() - _GAP_COST * opens_gap[start:stop].sum()
        if size >= _LEAST_JUDGED and score < _CHANCE * size:
            yield slice(start, stop)


def _flag(flags: np.ndarray, columns: np.ndarray, codes: np.ndarray, shares: np.ndarray) -> None:
    """Note an ear's bases in its columns, and the gaps that it has or has made in others."""
    flags[columns] |= 1 << codes
    has_gap = np.ones(len(flags), np.bool_)
    has_gap[columns] = False
    is_new = np.zeros(len(flags), np.bool_)
    is_new[columns[~shares]] = True
    for gap in (has_gap, is_new):
        starts, stops = runs_of(gap).T
        flags[gap] |= SKIPPED
        flags[starts] |= GAP_STARTS
        flags[stops - 1] |= GAP_STOPS


@kernel
def _junction_ranges(
    tail: np.ndarray,
    head: np.ndarray,
    starts: np.ndarray,
    opener: np.ndarray,
    number: np.ndarray,
    columns: int,
) -> tuple[np.ndarray, np.ndarray]:
    """For each junction, the fewest and the most columns that can lie before it."""
    earliest = np.zeros(head.max() + 1, np.int64)
    latest = np.full(len(earliest), columns, np.int64)
    for e in range(len(tail)):
        placed = starts[e] < starts[e + 1] and opener[starts[e]] >= 0
        end = number[opener[starts[e + 1] - 1]] + 1 if placed else earliest[tail[e]]
        earliest[head[e]] = max(earliest[head[e]], end)
    for e in range(len(tail) - 1, -1, -1):
        placed = starts[e] < starts[e + 1] and opener[starts[e]] >= 0
        start = number[opener[starts[e]]] if placed else latest[head[e]]
        latest[tail[e]] = min(latest[tail[e]], start)
    return earliest, latest


def measured_columns(bubble: Bubble, alignment: Alignment) -> tuple[int, int]:
    """The columns of the stretch that path lengths measure: all but those of the flanks."""
    columns = alignment.columns.take(np.flatnonzero(bubble.role == Role.LABEL)).values
    return (int(columns.min()), int(columns.max()) + 1) if len(columns) else (0, 0)


def differences(
    bubble: Bubble, alignment: Alignment, at: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each column: whether it holds different bases, and whether some path has a gap in it.

    `at` has the columns before each junction. It matters only for where separate walks end.
    """
    count, columns = len(alignment.reference), alignment.columns.values
    if at is None:
        starts, numbers = alignment.columns.starts, np.arange(count)
        at, _ = _junction_ranges(bubble.tail, bubble.head, starts, columns, numbers, count)
    mismatch = np.zeros(count, np.bool_)
    mismatch[columns[alignment.labels.values != alignment.reference[columns]]] = True
    seen = bubble.role != Role.HIDDEN
    begin, end = (np.bincount(at[j[seen]], minlength=count + 1) for j in (bubble.tail, bubble.head))
    return mismatch, np.cumsum(begin - end)[:-1] > np.bincount(columns, minlength=count)
