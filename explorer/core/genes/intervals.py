"""Which intervals overlap, and how to stack those that do."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats.features import MAX_POSITION
from explorer.core.ragged import ranges

MAX_OVERLAPS = 50_000_000


class Intervals(NamedTuple):
    """Half-open intervals, each on the sequence with some number."""

    sequence: np.ndarray
    start: np.ndarray
    end: np.ndarray


def overlapping(first: Intervals, second: Intervals) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of one of the first and one of the second that share a base, as two indices."""
    ours, theirs = _on_one_axis(first), _on_one_axis(second)
    # Of two that overlap, one starts within the other.
    i, j = _starting_within(ours, theirs, "left")
    later_j, later_i = _starting_within(theirs, ours, "right")
    i, j = np.append(i, later_i), np.append(j, later_j)
    has_bases = (ours[0] < ours[1])[i] & (theirs[0] < theirs[1])[j]
    return i[has_bases], j[has_bases]


def _on_one_axis(intervals: Intervals) -> np.ndarray:
    shift = intervals.sequence.astype(np.int64) * (MAX_POSITION + 1)
    return np.clip([intervals.start, intervals.end], 0, MAX_POSITION).astype(np.int64) + shift


def _starting_within(
    outer: np.ndarray, inner: np.ndarray, side: str
) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(inner[0], kind="stable")
    starts = inner[0][order]
    first = np.searchsorted(starts, outer[0], side)  # type: ignore[call-overload]
    counts = np.maximum(np.searchsorted(starts, outer[1]) - first, 0)
    if counts.sum() > MAX_OVERLAPS:
        raise DataError(
            f"The features overlap the graph in over {MAX_OVERLAPS:,} places, the most that are "
            "followed. Give fewer or shorter ones."
        )
    return np.repeat(np.arange(len(counts)), counts), order[ranges(first, counts)]


def stacked(starts: Sequence[float], ends: Sequence[float], most: int) -> list[int]:
    """The first free lane for each interval, by rising start; -1 where all `most` are taken."""
    free_from, lanes = [-np.inf] * most, []
    for start, end in zip(starts, ends, strict=True):
        lanes.append(lane := next((i for i in range(most) if free_from[i] <= start), -1))
        if lane >= 0:
            free_from[lane] = end
    return lanes
