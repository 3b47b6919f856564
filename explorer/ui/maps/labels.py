"""Names and numbers beside the lines of a scene: as many as fit without touching."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE

_HEIGHT = 12
_SPOTS_PER_LINE = 7


class Label(NamedTuple):
    """A text to write beside a line."""

    text: str
    at: np.ndarray
    across: np.ndarray  # the direction in which it stands off from there, on either side
    distance: float
    is_minor: bool = False  # small, and left out rather than written over a line


def paint_labels(
    painter: QPainter, labels: list[Label], lines: np.ndarray, width: float, taken: list[QRectF]
) -> None:
    """Write each label on the side where it covers least of `lines`, if it fits."""
    x, y = np.linspace(lines[:, 0], lines[:, 1], _SPOTS_PER_LINE).reshape(-1, 2).T.copy()
    for text, at, across, distance, is_minor in labels:
        painter.setFont(theme.font(9 if is_minor else 11))
        half = np.array([QFontMetricsF(painter.font()).horizontalAdvance(text), _HEIGHT]) / 2
        upward = across * (-1 if across[1] > 0 else 1) * (distance + np.abs(across) @ half)
        reach, free = half + width / 3, []
        for centre in (at + upward, at - upward):
            box = QRectF(*(centre - half), *2 * half)
            if not any(box.intersects(other) for other in taken):
                is_under = (abs(x - centre[0]) < reach[0]) & (abs(y - centre[1]) < reach[1])
                free.append((np.count_nonzero(is_under), box))
        if free:
            covered, box = min(free, key=lambda side: side[0])
            if not (is_minor and covered):
                taken.append(box.adjusted(-3, -1, 3, 1))
                painter.setPen(theme.MUTED if is_minor else theme.INK)
                painter.drawText(box, CENTRE, text)
