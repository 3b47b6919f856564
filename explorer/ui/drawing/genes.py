"""Painting genes: as a track under a drawing's ruler, and one at a time for other views."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from explorer.ui.drawing.frame import GENE_HEIGHT, Frame
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import LEFT, set_type

_PADDING = 4
_LONGEST_LABEL = 220


def paint_gene_track(painter: QPainter, frame: Frame) -> None:
    """Paint the picture's genes, if it has any, between the ruler and the graph."""
    track = frame.picture.genes
    if not track.bars:
        return
    height = GENE_HEIGHT * track.lanes
    area = QRectF(frame.left, frame.graph.top() - height - 3, frame.room, height)
    set_type(painter, theme.MUTED, 11)
    title = f"genes, +{track.left_out:,}" if track.left_out else "genes"
    painter.drawText(
        QRectF(frame.rect.left() + 12, area.top(), frame.left, GENE_HEIGHT), LEFT, title
    )
    for number in range(track.lanes):
        bars = [bar for bar in track.bars if bar.lane == number]
        lefts, rights = frame.spans(*np.array([(bar.start, bar.stop) for bar in bars]).T)
        # Each has the lane from the last one's label to the next one's bar.
        free_from, top = area.left(), area.top() + number * GENE_HEIGHT
        for bar, left, right, stop in zip(bars, lefts, rights, [*lefts[1:], np.inf], strict=True):
            lane = QRectF(free_from, top, min(stop, area.right()) - free_from, GENE_HEIGHT)
            exons = np.column_stack(frame.spans(*bar.exons.T)).tolist()
            label = gene_label(bar.name, bar.direction)
            paint_gene(painter, lane, [left, right], exons, label)
            reach = max(right, label_span(lane, [left, right], label)[1])
            free_from = min(max(reach, free_from), max(stop, free_from))


def gene_label(name: str, direction: int) -> str:
    """A gene's name, with an arrow for the way that it reads."""
    name = QFontMetricsF(theme.font(11)).elidedText(
        name, Qt.TextElideMode.ElideRight, _LONGEST_LABEL
    )
    return {1: f"{name} →", -1: f"← {name}"}.get(direction, name)


def label_span(lane: QRectF, span: list[float], label: str) -> tuple[float, float]:
    """The left and right of a gene's label: in its bar if it fits, and else beside it."""
    width = QFontMetricsF(theme.font(11)).horizontalAdvance(label) + 2 * _PADDING
    left, right = max(span[0], lane.left()), min(span[1], lane.right())
    if right - left < width:
        left = right if right + width <= lane.right() else max(left - width, lane.left())
    return left, left + width


def paint_gene(
    painter: QPainter, lane: QRectF, span: list[float], exons: list[list[float]] | None, label: str
) -> None:
    """Paint a gene from the left to the right of `span`. With `exons` None it is an outline."""

    def box(left: float, right: float) -> QRectF:
        left, right = max(left, lane.left()), min(max(right, left + 1), lane.right())
        return QRectF(left, lane.top() + 1, max(right - left, 0), lane.height() - 2)

    if span[1] < lane.left() or span[0] > lane.right():
        return
    painter.fillRect(box(*span), theme.GENE)
    if exons is None:
        painter.setPen(QPen(theme.LINE, 1, Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box(*span))
    for exon in exons or ():
        painter.fillRect(box(*exon), theme.EXON)
    left, right = label_span(lane, span, label)
    if right <= lane.right():
        set_type(painter, theme.INK, 11)
        painter.drawText(
            QRectF(left + _PADDING, lane.top(), right - left, lane.height()), LEFT, label
        )
