"""Texts beside the lines of a scene: as many as fit without touching a line or each other."""

from collections.abc import Callable, Iterator
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QFontMetricsF, QImage, QPainter, QPen

from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE

_LINE_HEIGHT = 12
_MAX_CELLS = 4e6
_LEADERS = (10, 22, 38, 60)  # pixels
_HALF = sqrt(0.5)


class Label(NamedTuple):
    """A text to write beside a line."""

    text: str
    spots: list[list[float]]  # x, y, and the direction across the line there; the best first
    distance: float
    leaders: int = 0  # how many lengths of leader line to try, if there is no room beside it
    is_minor: bool = False


class _Room:
    """Which pixels of a rectangle are taken."""

    def __init__(self, rect: QRectF, paint_lines: Callable[[QPainter], None]) -> None:
        self._rect, self._cell = rect, max(sqrt(rect.width() * rect.height() / _MAX_CELLS), 1)
        size = (rect.size() / self._cell).toSize()
        image = QImage(size.width() + 1, size.height() + 1, QImage.Format.Format_Alpha8)
        image.fill(0)
        with QPainter(image) as painter:
            painter.scale(1 / self._cell, 1 / self._cell)
            painter.translate(-rect.topLeft())
            paint_lines(painter)
        self._is_taken = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1) > 0

    def _cells(self, box: QRectF) -> np.ndarray:
        box = box.translated(-self._rect.topLeft())
        left, top = (max(int(side / self._cell), 0) for side in (box.left(), box.top()))
        right, bottom = ceil(box.right() / self._cell), ceil(box.bottom() / self._cell)
        return self._is_taken[top:bottom, left:right]

    def is_free(self, box: QRectF) -> bool:
        return self._rect.contains(box) and not self._cells(box).any()

    def is_clear(self, line: QLineF) -> bool:
        points = (line.pointAt(at / line.length()) for at in range(1, int(line.length())))
        return all(self.is_free(QRectF(point.x(), point.y(), 0.1, 0.1)) for point in points)

    def take(self, box: QRectF) -> None:
        self._cells(box)[:] = True


def paint_labels(
    painter: QPainter, labels: list[Label], rect: QRectF, paint_lines: Callable[[QPainter], None]
) -> None:
    """Write the labels that find room in `rect`, in turn, clear of what `paint_lines` covers."""
    if not labels or rect.isEmpty():
        return
    room = _Room(rect, paint_lines)
    for label in labels:
        painter.setFont(theme.font(9 if label.is_minor else 11))
        metrics, lines = QFontMetricsF(painter.font()), label.text.split("\n")
        width = max(map(metrics.horizontalAdvance, lines))
        height = _LINE_HEIGHT - 2 * label.is_minor + metrics.lineSpacing() * (len(lines) - 1)
        for box, leader in _places(label, width, height):
            if room.is_free(box) and (leader is None or room.is_clear(leader)):
                room.take(box.adjusted(-4, -1, 4, 1))
                if leader is not None:
                    painter.setPen(QPen(theme.MUTED, 0.7))
                    painter.drawLine(leader)
                    for at in np.linspace(0, 1, int(leader.length())).tolist():
                        room.take(QRectF(leader.pointAt(at).x(), leader.pointAt(at).y(), 1, 1))
                painter.setPen(theme.MUTED if label.is_minor else theme.INK)
                painter.drawText(box, CENTRE, label.text)
                break


def _places(label: Label, width: float, height: float) -> Iterator[tuple[QRectF, QLineF | None]]:
    """Boxes for a label, the nearest first, each with its leader line."""
    for leader in (0, *_LEADERS[: label.leaders]):
        for x, y, across, down in label.spots:
            across, down = (-across, -down) if down > 0 else (across, down)  # above, by choice
            ways = [(across, down), (-across, -down)]
            if leader:
                ways += [
                    (_HALF * (a - s * b), _HALF * (b + s * a)) for a, b in ways for s in (1, -1)
                ]
            for dx, dy in ways:
                near = label.distance / max(abs(dx * across + dy * down), _HALF)
                # Beside the line the whole box must clear it; a leader need only reach the box.
                sides = (abs(dx) * width + abs(dy) * height) / 2
                if leader:
                    sides = 1 + 1 / max(2 * abs(dx) / width, 2 * abs(dy) / height)
                far = near + leader
                box = QRectF(-width / 2, -height / 2, width, height)
                box.translate(x + dx * (far + sides), y + dy * (far + sides))
                line = QLineF(x + dx * near, y + dy * near, x + dx * far, y + dy * far)
                yield box, line if leader else None
