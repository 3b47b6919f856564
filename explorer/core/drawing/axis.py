"""From a layout's columns to pixels, at one zoom, with room for gutters and folds."""

from collections.abc import Collection

import numpy as np

from explorer.core.alignment.bubble import Role
from explorer.core.drawing.placement import Layout
from explorer.core.ragged import distinct

MAX_PITCH = 20.0
LETTER_PITCH = 5.8  # below this, letters give way to ticks
FOLD_WIDTH = 88.0


class Axis:
    """Maps columns to pixels, in pieces that each have a scale of their own.

    `pitch` is the width of an ordinary column, and `room` the width of the view. Gutters
    never take over the view, however many there are, and a run is folded only while that
    makes it narrower.
    """

    def __init__(
        self, layout: Layout, pitch: float, room: float, unfolded: Collection[int] = ()
    ) -> None:
        self.pitch = pitch
        self.gutters = gutters = distinct(layout.at)
        self.gutter = max(_resting_gutter(layout, len(gutters), room), min(1.6 * pitch, 26))

        folds = layout.folds
        is_folded = (folds[:, 1] - folds[:, 0]) * pitch > 1.2 * FOLD_WIDTH
        is_folded[list(unfolded)] = False
        self.folded = np.flatnonzero(is_folded)  # rows of layout.folds

        self._cuts = np.union1d(gutters, folds[self.folded])
        sizes = np.diff(self._cuts)
        least = (
            min(0.3 * self.gutter, 5) if layout.alignment else min(0.3 * room / len(gutters), 90)
        )
        widths = np.maximum(sizes * pitch, least)
        bubble = layout.bubble
        for end in (0, -1):  # room to name the entrance and the exit
            if bubble.role[end] == Role.FLANK and bubble.length[end]:
                widths[end] = max(widths[end], min(7 * len(bubble.name(end)), 0.1 * room))
        widths[np.searchsorted(self._cuts, folds[self.folded, 0])] = FOLD_WIDTH
        self._scale = np.append(widths / sizes, pitch)
        gaps = np.where(np.isin(self._cuts, gutters), self.gutter, 0)
        self.lead = len(layout.context) * pitch + 3 * bool(
            layout.context
        )  # before the first column
        self._after = np.cumsum(gaps + np.append(self.lead, widths))  # just right of each cut
        self._before = self._after - gaps
        self.width = float(self._after[-1])

    def left(self, column: np.ndarray) -> np.ndarray:
        """The left edge of each column: to the right of any gutter on that boundary."""
        piece = np.searchsorted(self._cuts, column, side="right") - 1
        return self._after[piece] + (column - self._cuts[piece]) * self._scale[piece]

    def right(self, boundary: np.ndarray) -> np.ndarray:
        """The right edge of the column before each boundary: to the left of any gutter."""
        piece = np.searchsorted(self._cuts, boundary, side="right") - 1
        return np.where(boundary == self._cuts[piece], self._before[piece], self.left(boundary))

    def column_at(self, x: float) -> float:
        """The column, with its fraction, under `x`; in a gutter, that gutter's boundary."""
        edges = np.column_stack([self._before, self._after]).ravel()
        return float(np.interp(x, edges, np.repeat(self._cuts, 2)))

    def x_of(self, column: float) -> float:
        """The pixel of a column, which may have a fraction."""
        whole = np.array(int(column))
        left = float(self.left(whole))
        return left + (column - int(column)) * (float(self.right(whole + 1)) - left)


def _resting_gutter(layout: Layout, count: int, room: float) -> float:
    """A gutter's width when zoomed out: what is left over, if letters can be made to fit."""
    columns = layout.columns + len(layout.context)
    if layout.alignment and columns * LETTER_PITCH + count * 13 <= room:
        widest = min(max(400 / count, 28), 110)
        return float(np.clip((room - columns * 12) / count, 13, widest))
    return min(0.36 * room / count, max(240 / count, 24))


def fitting_pitch(layout: Layout, room: float, unfolded: Collection[int] = ()) -> float:
    """The largest pitch at which the whole drawing is no wider than `room`."""
    high = MAX_PITCH
    if Axis(layout, high, room, unfolded).width <= room:
        return high
    low = min(0.01 * room / max(layout.columns, 1), high)
    for _ in range(16):
        middle = (low * high) ** 0.5
        fits = Axis(layout, middle, room, unfolded).width <= room
        low, high = (middle, high) if fits else (low, middle)
    return low
