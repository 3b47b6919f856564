"""A legend of swatches, which flows onto as many lines as it takes."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from explorer.ui.kit import theme
from explorer.ui.kit.widgets import LEFT, set_type

Legend = Sequence[tuple[QColor | None, str]]  # an entry without a colour is a remark
_LINE, _SWATCH = 17, 15


def _places(legend: Legend, width: float) -> list[tuple[float, float]]:
    metrics, places = QFontMetricsF(theme.font(11)), []
    x, y = 10.0, 3.0
    for colour, text in legend:
        needed = metrics.horizontalAdvance(text) + _SWATCH * bool(colour)
        if x > 10 and x + needed > width - 4:
            x, y = 10, y + _LINE
        places.append((x, y))
        x += needed + 11
    return places


def swatches_height(legend: Legend, width: float) -> float:
    """The pixels that a legend needs at this width."""
    return _places(legend, width)[-1][1] + _LINE + 3 if legend else 0


def paint_swatches(painter: QPainter, legend: Legend, rect: QRectF) -> None:
    """Paint a legend at the bottom of `rect`."""
    top = rect.bottom() - swatches_height(legend, rect.width())
    set_type(painter, theme.MUTED, 11)
    for (colour, text), (x, y) in zip(legend, _places(legend, rect.width()), strict=True):
        if colour:
            painter.fillRect(QRectF(rect.left() + x, top + y + 4, _SWATCH - 4, 9), colour)
        left = rect.left() + x + _SWATCH * bool(colour)
        painter.drawText(QRectF(left, top + y, rect.width(), _LINE), LEFT, text)
