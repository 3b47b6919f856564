"""From a layout's columns to pixels, at one zoom, with room for gutters and folds."""

from collections.abc import Collection

import numpy as np

from explorer.core.alignment.bubble import Role
from explorer.core.drawing.placement import Layout
from explorer.core.ragged import distinct

MAX_PITCH = 20.0
LETTER_PITCH = 5.8  # below this, letters give way to ticks
FOLD_WIDTH = 88.0


class _Spacing:
    """The widths of a drawing's parts at any pitch, with what they share worked out once."""

    def __init__(self, layout: Layout, room: float, unfolded: Collection[int]) -> None:
        self._layout, self._room, self.gutters = layout, room, distinct(layout.at)
        self._resting = _resting_gutter(layout, len(self.gutters), room)
        self._runs = layout.folds[:, 1] - layout.folds[:, 0]
        self._runs[list(unfolded)] = 0
        self._pieces: dict[int, tuple[np.ndarray, ...]] = {}  # by the number of folded runs
        bubble = layout.bubble
        self._ends = [  # room to name the entrance and the exit
            (end, min(7 * len(bubble.name(end)), 0.1 * room))
            for end in (0, -1)
            if bubble.role[end] == Role.FLANK and bubble.length[end]
        ]

    def gutter(self, pitch: float) -> float:
        return max(self._resting, min(1.6 * pitch, 26))

    def lead(self, pitch: float) -> float:
        """The room before the first column."""
        return len(self._layout.context) * pitch + 3 * bool(self._layout.context)

    def pieces(self, pitch: float) -> tuple[np.ndarray, ...]:
        """The folded runs; the cuts between pieces; each piece's columns; and the folded pieces."""
        (folded,) = (self._runs * pitch > 1.2 * FOLD_WIDTH).nonzero()
        if len(folded) not in self._pieces:
            folds = self._layout.folds[folded]
            cuts = distinct(np.append(self.gutters, folds))
            self._pieces[len(folded)] = folded, cuts, np.diff(cuts), cuts.searchsorted(folds[:, 0])
        return self._pieces[len(folded)]

    def widths(self, pitch: float) -> np.ndarray:
        """Of the pieces."""
        _, _, sizes, folded = self.pieces(pitch)
        if self._layout.alignment:
            least = min(0.3 * self.gutter(pitch), 5)
        else:
            least = min(0.3 * self._room / len(self.gutters), 90)
        widths = np.maximum(sizes * pitch, least)
        for end, name in self._ends:
            widths[end] = max(widths[end], name)
        widths[folded] = FOLD_WIDTH
        return widths

    def fits(self, pitch: float) -> bool:
        others = self.lead(pitch) + self.gutter(pitch) * len(self.gutters)
        return bool(others + self.widths(pitch).sum() <= self._room)


class Axis:
    """Maps columns to pixels, in pieces that each have a scale of their own.

    `pitch` is the width of an ordinary column, and `room` the width of the view. Gutters
    never take over the view, however many there are, and a run is folded only while that
    makes it narrower.
    """

    def __init__(
        self, layout: Layout, pitch: float, room: float, unfolded: Collection[int] = ()
    ) -> None:
        spacing = _Spacing(layout, room, unfolded)
        self.pitch, self.gutters = pitch, spacing.gutters
        self.gutter, self.lead = spacing.gutter(pitch), spacing.lead(pitch)
        self.folded, self._cuts, sizes, _ = spacing.pieces(pitch)  # folded: rows of layout.folds
        widths = spacing.widths(pitch)
        self._scale = np.append(widths / sizes, pitch)
        gaps = np.zeros(len(self._cuts))
        gaps[np.searchsorted(self._cuts, self.gutters)] = self.gutter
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


def fits(layout: Layout, room: float, pitch: float) -> bool:
    """Whether the whole drawing, folded, is no wider than `room` at this pitch."""
    return _Spacing(layout, room, ()).fits(pitch)


def fitting_pitch(layout: Layout, room: float, unfolded: Collection[int] = ()) -> float:
    """The largest pitch at which the whole drawing is no wider than `room`."""
    high, spacing = MAX_PITCH, _Spacing(layout, room, unfolded)
    if spacing.fits(high):
        return high
    low = min(0.01 * room / max(layout.columns, 1), high)
    for _ in range(16):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if spacing.fits(middle) else (low, middle)
    return low
