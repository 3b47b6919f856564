"""Painting bases on their columns: letters when near, coloured ticks when far."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from explorer.core.alignment.columns import GAP
from explorer.core.drawing.picture import Strip
from explorer.core.ragged import ranges
from explorer.ui.drawing.frame import Frame
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE

_TICK = 1.5  # pixels
_LEAST_GAP = 4  # a narrower gap is a tick
_SLOT, _CROWDED = 3, 0.15  # a slot with this share of differing columns is filled with one colour


def visible_spans(frame: Frame, runs: np.ndarray, least: float = 1.0) -> list[tuple[float, float]]:
    """The left and right of each sorted run of columns in view; runs that touch are merged."""
    first, last = frame.visible_columns
    runs = np.clip(runs[(runs[:, 1] > first) & (runs[:, 0] < last)], first, last)
    if not len(runs):
        return []
    left, right = frame.spans(runs[:, 0], runs[:, 1])
    right = np.maximum(right, left + least)
    apart = left[1:] > right[:-1]
    left, right = left[np.append(True, apart)], right[np.append(apart, True)]
    return list(zip(left.tolist(), right.tolist(), strict=True))


def paint_strip(painter: QPainter, frame: Frame, strip: Strip, y: float, height: float) -> None:
    """Paint one sequence along its columns, centred on `y`."""
    folds = frame.visible_folds
    folds = folds[(folds[:, 1] >= strip.start) & (folds[:, 2] <= strip.stop)]
    if frame.letters and height >= 10:
        _paint_letters(painter, frame, strip, folds, y, height)
    else:
        _paint_ticks(painter, frame, strip, y, height)
    if not len(folds):
        return
    painter.setFont(theme.font(int(min(11, height))))
    left, right = frame.spans(folds[:, 1], folds[:, 2])
    for (_, start, stop), x0, x1 in zip(folds.tolist(), left.tolist(), right.tolist(), strict=True):
        if strip.text[start - strip.start] != GAP:
            painter.setPen(theme.LETTER)
            painter.drawText(QRectF(x0, y - 8, x1 - x0, 16), CENTRE, f"… {stop - start:,} bp …")
        elif frame.letters:
            _paint_gap(painter, x0 + 4, x1 - 4, y)


def paint_context(painter: QPainter, frame: Frame, y: float, height: float) -> None:
    """Paint the bases that come before the first column, if there is room for letters."""
    if frame.letters and height >= 10:
        pitch = frame.axis.pitch
        painter.setFont(theme.font(int(min(14, 1.57 * pitch, height)), mono=True))
        painter.setPen(theme.LETTER)
        for i, letter in enumerate(frame.layout.context):
            cell = QRectF(frame.x0 + 3 + i * pitch, y - height / 2, pitch, height)
            painter.drawText(cell, CENTRE, letter)


def paint_base(painter: QPainter, cell: QRectF, letter: int) -> None:
    """Paint a differing base as a letter on its colour."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_colour(letter))
    painter.drawRoundedRect(cell, 2, 2)
    painter.setPen(theme.ON_LIGHT if letter == ord("G") else theme.ON_DARK)
    painter.drawText(cell, CENTRE, chr(letter))


def _colour(letter: int) -> QColor:
    return theme.INDEL_TRACK if letter == GAP else theme.BASE_COLOURS.get(letter, theme.OTHER_BASE)


def _paint_letters(
    painter: QPainter, frame: Frame, strip: Strip, folds: np.ndarray, y: float, height: float
) -> None:
    first, last = np.clip(frame.visible_columns, strip.start, strip.stop)
    starts, stops = np.append(first, folds[:, 2]), np.append(folds[:, 1], last)
    columns = ranges(starts, np.maximum(stops - starts, 0))
    left, right = frame.spans(columns, columns + 1)
    in_view = slice(*np.searchsorted(strip.differing, [first, last]))
    differing = set(strip.differing[in_view].tolist())
    painter.setFont(theme.font(int(min(14, 1.57 * frame.axis.pitch, height)), mono=True))
    painter.setPen(theme.LETTER)
    letters = strip.text[columns - strip.start]
    for x0, x1, letter, column in zip(
        left.tolist(), right.tolist(), letters.tolist(), columns.tolist(), strict=True
    ):
        cell = QRectF(x0, y - height / 2, x1 - x0, height)
        if column in differing:
            paint_base(painter, cell.adjusted(0.3, 0, -0.3, 0), letter)
            painter.setPen(theme.LETTER)
        else:
            painter.drawText(cell, CENTRE, "–" if letter == GAP else chr(letter))


def _paint_ticks(painter: QPainter, frame: Frame, strip: Strip, y: float, height: float) -> None:
    def tick(left: float, right: float, colour: QColor) -> None:
        painter.fillRect(QRectF(left, y - height / 2, right - left, height), colour)

    columns = strip.differing[slice(*np.searchsorted(strip.differing, frame.visible_columns))]
    letters = strip.text[columns - strip.start]
    if len(strip.gaps):
        is_wide = np.diff(frame.spans(*strip.gaps.T), axis=0)[0] >= _LEAST_GAP
        for span in visible_spans(frame, strip.gaps[is_wide]):
            tick(*span, theme.PAPER)
            _paint_gap(painter, *span, y)
        first, last = frame.visible_columns
        narrow = strip.gaps[~is_wide, 0]
        columns = np.append(columns, narrow[(narrow >= first) & (narrow < last)])
        letters = np.append(letters, np.full(len(columns) - len(letters), GAP))
    if not len(columns):
        return
    left, right = frame.spans(columns, columns + 1)
    slots, slot, counts = np.unique(left // _SLOT, return_inverse=True, return_counts=True)
    is_crowded = (counts >= 4) & (np.bincount(slot, right - left) >= _CROWDED * _SLOT)
    _, shown = np.unique(left // _TICK, return_index=True)
    for i in shown[~is_crowded[slot[shown]]].tolist():
        tick(left[i], max(right[i], left[i] + _TICK), _colour(letters[i]))
    for run in np.split(slots[is_crowded], np.flatnonzero(np.diff(slots[is_crowded]) > 1) + 1):
        if len(run):
            tick(run[0] * _SLOT, (run[-1] + 1) * _SLOT, theme.MANY_DIFFERENCES)


def _paint_gap(painter: QPainter, left: float, right: float, y: float) -> None:
    pen = QPen(theme.LETTER, 1, Qt.PenStyle.CustomDashLine, Qt.PenCapStyle.FlatCap)
    pen.setDashPattern([4, 3])
    painter.setPen(pen)
    painter.drawLine(QLineF(left, y, right, y))
