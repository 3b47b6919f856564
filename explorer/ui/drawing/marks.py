"""Painting in red what stops a snarl from being a superbubble: arcs, dead ends and inversions."""

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPainterPath, QPen

from explorer.core.drawing.picture import Picture
from explorer.core.drawing.unrolling import Pass
from explorer.ui.drawing.frame import ARC_HEIGHT, Frame
from explorer.ui.drawing.strips import visible_spans
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE, set_type

_BULGE = 9.0
_CHEVRON_SPACING = 26


def paint_marks(painter: QPainter, frame: Frame) -> None:
    """Paint a snarl's arcs above its lanes, and a bar across each dead end."""
    picture, (xs, ys) = frame.picture, frame.junctions
    if not picture.snarl:
        return
    xs = xs.clip(frame.left - 100, frame.left + frame.room + 100)
    for junction, side in picture.snarl.dead_ends:
        _paint_stop(painter, xs[junction] + 2 * side, ys[junction], frame.box_height / 2 + 4)
    texts = []
    for arc, level, labels in zip(
        picture.snarl.arcs, picture.arc_levels, picture.arc_labels, strict=True
    ):
        start, end = (QPointF(xs[j], ys[j]) for j in arc.ends)
        y = frame.arcs_bottom - (level + 0.5) * ARC_HEIGHT
        painter.strokePath(_arc(start, end, arc.sides, y), _pen(arc.is_loop))
        left, right = np.clip(sorted([start.x(), end.x()]), frame.left, frame.graph.right())
        if arc.is_loop and right > left:
            _paint_chevron(painter, left + min(10, (right - left) / 2), y, 4)
        texts.append((labels, left, right, y))
    for text in texts:  # last, so that no arc crosses one out
        _paint_label(painter, *text)


def _pen(is_solid: bool = True) -> QPen:
    return QPen(theme.FAULT, 1.6, Qt.PenStyle.SolidLine if is_solid else Qt.PenStyle.DashLine)


def _arc(start: QPointF, end: QPointF, sides: tuple[int, int], y: float) -> QPainterPath:
    """Out of one junction's side, up to `y`, along, and down into the other's."""
    path, (out, back) = QPainterPath(start), (_BULGE * side for side in sides)
    path.cubicTo(start.x() + out, start.y(), start.x() + out, y, start.x(), y)
    path.lineTo(end.x(), y)
    path.cubicTo(end.x() + back, y, end.x() + back, end.y(), end.x(), end.y())
    return path


def _paint_label(painter: QPainter, labels: list[str], left: float, right: float, y: float) -> None:
    set_type(painter, theme.FAULT, 12, bold=True)
    metrics = QFontMetricsF(painter.font())
    for text in labels:
        if (width := metrics.horizontalAdvance(text) + 10) <= right - left - 28:
            cell = QRectF((left + right - width) / 2, y - 8, width, 16)
            painter.fillRect(cell, theme.PAPER)
            painter.drawText(cell, CENTRE, text)
            return


def _paint_stop(painter: QPainter, x: float, y: float, reach: float) -> None:
    painter.fillRect(QRectF(x - 1.75, y - reach, 3.5, 2 * reach), theme.FAULT)


def _paint_chevron(painter: QPainter, x: float, y: float, size: float) -> None:
    painter.setPen(_pen())
    for dy in (-size, size):
        painter.drawLine(QLineF(x - size / 2, y, x + size / 2, y + dy))


def paint_backwards(painter: QPainter, frame: Frame, row: int) -> None:
    """Mark the columns that a row reads from right to left."""
    if isinstance(path := frame.picture.rows[row], Pass):
        for left, right in visible_spans(frame, path.backwards, 3):
            _paint_leftward(painter, QRectF(left, frame.row_y(row) - 9, right - left, 18))


def _paint_leftward(painter: QPainter, cell: QRectF) -> None:
    """A frame with arrowheads on its lower edge, where they hide no letter."""
    painter.setPen(QPen(theme.FAULT, 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(cell)
    for x in np.arange(cell.left() + 7, cell.right() - 3, _CHEVRON_SPACING).tolist():
        _paint_chevron(painter, x, cell.bottom(), 3)


def mark_entries(
    picture: Picture,
) -> Iterator[tuple[float, Callable[[QPainter, QRectF], None], str]]:
    """The legend's width, sample and text for each kind of mark that a picture has."""

    def line(is_solid: bool) -> Callable[[QPainter, QRectF], None]:
        def paint(painter: QPainter, cell: QRectF) -> None:
            painter.setPen(_pen(is_solid))
            painter.drawLine(
                QLineF(cell.left(), cell.center().y(), cell.right(), cell.center().y())
            )

        return paint

    def box(painter: QPainter, cell: QRectF) -> None:
        painter.setPen(_pen())
        painter.setBrush(theme.BOX)
        painter.drawRoundedRect(cell.adjusted(0, 2, 0, -2), 3, 3)

    def tip(painter: QPainter, cell: QRectF) -> None:
        box(painter, cell.adjusted(0, 0, -3, 0))
        _paint_stop(painter, cell.right() - 2, cell.center().y(), 8)

    if not (snarl := picture.snarl):
        return
    if any(arc.is_loop for arc in snarl.arcs):
        yield 20, line(True), "loop"
    if not all(arc.is_loop for arc in snarl.arcs):
        yield 20, line(False), "link to the other strand"
    if snarl.tips:
        yield 20, tip, "tip: no walk across takes it"
    if snarl.twice:
        yield 18, box, "passed on both strands"
    if any(isinstance(row, Pass) and len(row.backwards) for row in picture.rows):
        yield 18, lambda p, cell: _paint_leftward(p, cell.adjusted(0, 1, 0, -2)), "read backwards"
