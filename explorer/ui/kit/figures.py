"""Painting an SVG, PDF or PNG under a title. Any thread may do it."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from explorer.core.errors import DataError
from explorer.core.options import PageSetup
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import LEFT, blank_image, set_type

TITLE_HEIGHT = 36
DPI = 96
_MAX_PIXELS = 400_000_000


class Subject(NamedTuple):
    """Something in the window that can be saved as a figure."""

    title: str
    draw: Callable[[PageSetup], bytes]
    has_height: bool = True  # that can be chosen
    is_widget: bool = False  # and so must be drawn by the UI thread


def figure(
    page: PageSetup, size: QSize, title: str, caption: str, paint: Callable[[QPainter], None]
) -> bytes:
    """Call `paint` under a title and caption, and return the file's bytes."""

    def draw(device: QPaintDevice) -> None:
        with theme.for_figures(), QPainter(device) as painter:
            if not page.transparent:
                painter.fillRect(QRectF(0, 0, size.width(), size.height()), theme.PAPER)
            _paint_title(painter, title, caption, size.width())
            paint(painter)

    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if page.style == "svg":
        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        svg.setOutputDevice(buffer)
        svg.setResolution(DPI)
        svg.setSize(size)
        svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
        svg.setTitle(title)
        svg.setDescription(caption)
        draw(svg)
    elif page.style == "pdf":
        pdf = QPdfWriter(buffer)
        pdf.setTitle(title)
        pdf.setResolution(DPI)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        pdf.setPageSize(QPageSize(QSizeF(size) * (72 / DPI), QPageSize.Unit.Point, "", exact))
        pdf.setPageMargins(QMarginsF())
        draw(pdf)
    else:
        image = _png_image(size, page.dpi)
        draw(image)
        image.setDotsPerMeterX(round(page.dpi / 0.0254))
        image.setDotsPerMeterY(round(page.dpi / 0.0254))
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _png_image(size: QSize, dpi: int) -> QImage:
    pixels = size * (dpi / DPI)
    if pixels.width() * pixels.height() > _MAX_PIXELS:
        raise DataError(
            f"A PNG of {pixels.width():,} by {pixels.height():,} pixels is too large. "
            "Choose a smaller size or resolution, or SVG."
        )
    return blank_image(QSizeF(size), dpi / DPI, QColor(Qt.GlobalColor.transparent))


def _paint_title(painter: QPainter, title: str, caption: str, width: int) -> None:
    set_type(painter, theme.INK, 14, bold=True)
    painter.drawText(QRectF(12, 6, width, 26), LEFT, title)
    left = 26 + QFontMetricsF(painter.font()).horizontalAdvance(title)
    set_type(painter, theme.MUTED, 12)
    room = int(width - left - 8)
    caption = painter.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideRight, room)
    painter.drawText(QRectF(left, 7, width - left, 26), LEFT, caption)
