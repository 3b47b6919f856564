"""Painting into an SVG, PDF or PNG file, under a title."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from explorer.core.formats.output import writing
from explorer.ui import theme
from explorer.ui.drawing.painting import LEFT

TITLE_HEIGHT = 36


def save_painted(
    path: Path, size: QSize, title: str, caption: str, paint: Callable[[QPainter], None]
) -> None:
    """The extension chooses the format."""

    def draw(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), theme.PAPER)
        _paint_title(painter, title, caption, size.width())
        paint(painter)
        painter.end()

    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        svg.setOutputDevice(buffer)
        svg.setResolution(96)
        svg.setSize(size)
        svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
        svg.setTitle(title)
        svg.setDescription(caption)
        draw(QPainter(svg))
    elif path.suffix.lower() == ".pdf":
        pdf = QPdfWriter(buffer)
        pdf.setResolution(96)
        pdf.setPageSize(
            QPageSize(
                QSizeF(size) * 0.75, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch
            )
        )
        pdf.setPageMargins(QMarginsF())
        draw(QPainter(pdf))
    else:
        image = QImage(size * 2, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(2)
        draw(QPainter(image))
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    with writing(path) as file:
        file.write(buffer.data().data())


def _paint_title(painter: QPainter, title: str, caption: str, width: int) -> None:
    painter.setFont(theme.font(14, bold=True))
    painter.setPen(theme.INK)
    painter.drawText(QRectF(12, 6, width, 26), LEFT, title)
    left = 26 + QFontMetricsF(painter.font()).horizontalAdvance(title)
    painter.setFont(theme.font(12))
    painter.setPen(theme.MUTED)
    painter.drawText(QRectF(left, 7, width - left, 26), LEFT, caption)
