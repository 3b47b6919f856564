"""The legend: each visual channel that a picture uses, with its one meaning."""

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from explorer.core.alignment.bubble import Role
from explorer.core.drawing.picture import Picture
from explorer.ui.drawing.marks import mark_entries
from explorer.ui.drawing.strips import paint_base
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE, LEFT, set_type

_LINE_HEIGHT = 20
_MARGIN = 12
_MANY, _FAR = 10, 1000  # with fewer differences or columns, ticks do not crowd
Sample = Callable[[QPainter, QRectF], None]


def legend_height(picture: Picture, width: float, on_screen: bool) -> float:
    """The pixels that a picture's legend needs at this width."""
    return max(cell.bottom() for cell, _, _ in _flow(picture, width, on_screen)) + 8


def legend_room(picture: Picture, size: QSizeF) -> float:
    """The pixels that it gets on the screen. In a low view, its last lines yield to the drawing."""
    lines = max(size.height() // (6 * _LINE_HEIGHT), 1)
    return min(legend_height(picture, size.width(), True), 6 + lines * _LINE_HEIGHT)


def paint_legend(painter: QPainter, picture: Picture, rect: QRectF, on_screen: bool) -> None:
    """Paint a picture's legend from the top left of `rect`."""
    for cell, sample, text in _flow(picture, rect.width(), on_screen):
        cell.translate(rect.topLeft())
        sample(painter, cell)
        set_type(painter, theme.MUTED, 11)
        area = QRectF(cell.right() + 5, cell.top(), rect.width(), cell.height())
        painter.drawText(area, LEFT, text)


def _flow(picture: Picture, width: float, on_screen: bool) -> Iterator[tuple[QRectF, Sample, str]]:
    metrics = QFontMetricsF(theme.font(11))
    x, y = float(_MARGIN), 6.0
    for size, sample, text in _entries(picture, on_screen):
        needed = size + 5 + metrics.horizontalAdvance(text)
        if x > _MARGIN and x + needed > width - _MARGIN:
            x, y = _MARGIN, y + _LINE_HEIGHT
        yield QRectF(x, y, size, 15), sample, text
        x += needed + 16


def _entries(picture: Picture, on_screen: bool) -> Iterator[tuple[float, Sample, str]]:
    layout, bubble = picture.layout, picture.bubble
    yield from mark_entries(picture)
    if not layout.alignment:
        yield 0, _glyph(""), f"Laid out by length, not aligned: {layout.why_unaligned}."
        yield 0, _glyph(""), "Very short stretches are widened."
    if layout.alignment and (layout.mismatch.any() or picture.has_mates):
        letters = b"ACGTN" if picture.has_other_letters else b"ACGT"
        yield 16 * len(letters) - 2, _bases(letters), "differs from the best path"
    if np.count_nonzero(layout.mismatch) > _MANY and layout.columns > _FAR:
        yield 14, _swatch(theme.MANY_DIFFERENCES), "many differences"
    if layout.mismatch.any():
        yield 14, _swatch(theme.MISMATCH_TRACK), "substitution"
    if layout.indel.any():
        yield 14, _swatch(theme.INDEL_TRACK), "indel"
        yield 8, _glyph("–"), "gap"
    if (bubble.depth >= 0).any():
        yield 20, _weights, "line weight: depth (×)"
    if layout.context:
        yield 18, _swatch(theme.PAPER, theme.BAR), "end of the entrance"
    elif (bubble.length[bubble.role == Role.FLANK] > 0).any():
        yield 18, _swatch(theme.PAPER, theme.BAR), "ends of entrance and exit"
    if picture.has_mates:
        yield 0, _glyph(""), f"under each label: its mate, {bubble.graph.distance:,} bases on"
    if len(layout.folds):
        yield 12, _glyph("…"), "unchanging run" + (" (click to unfold)" if on_screen else "")
    if not (layout.mismatch.any() or layout.indel.any()) and layout.alignment and not picture.snarl:
        yield 0, _glyph(""), "All paths spell the same bases."


def _bases(letters: bytes) -> Sample:
    def paint(painter: QPainter, cell: QRectF) -> None:
        painter.setFont(theme.font(11, mono=True))
        for i, letter in enumerate(letters):
            paint_base(painter, QRectF(cell.left() + 16 * i, cell.top(), 14, cell.height()), letter)

    return paint


def _weights(painter: QPainter, cell: QRectF) -> None:
    for y, weight in ((4, 1), (11, 2.6)):
        painter.setPen(QPen(theme.LINE, weight))
        painter.drawLine(QLineF(cell.left(), cell.top() + y, cell.right(), cell.top() + y))


def _swatch(fill: QColor, border: QColor | None = None) -> Sample:
    def paint(painter: QPainter, cell: QRectF) -> None:
        painter.setPen(QPen(border, 1.2) if border else Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(cell.adjusted(0, 1, 0, -1), 3, 3)

    return paint


def _glyph(text: str) -> Sample:
    def paint(painter: QPainter, cell: QRectF) -> None:
        set_type(painter, theme.LETTER, 12)
        painter.drawText(cell, CENTRE, text)

    return paint
