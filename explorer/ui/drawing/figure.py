"""A picture as a file. A long alignment wraps into panels; a very long one is an overview."""

import math
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from explorer.core.axis import Axis
from explorer.core.formats.output import writing
from explorer.core.picture import Picture
from explorer.ui import theme
from explorer.ui.drawing import frame as sizes
from explorer.ui.drawing.frame import Frame, Viewport
from explorer.ui.drawing.legend import legend_height, paint_legend
from explorer.ui.drawing.painting import LEFT, paint

_WIDTH, _MIN_WIDTH, _OVERVIEW_WIDTH = 1400, 720, 1800
_MAX_HEIGHT = 3800
_GUTTERS_PER_PANEL = 200
_TITLE_HEIGHT = 36
_WRAPPED_PITCH = 10.0


def save_figure(picture: Picture, path: Path) -> None:
    """The extension chooses SVG, PDF or PNG."""
    width, frames = _panels(picture)
    bottom = frames[-1].rect.bottom()
    size = QSize(width, math.ceil(bottom + legend_height(picture, width, False)))

    def draw(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), theme.PAPER)
        _paint_title(painter, picture.title, picture.caption, width)
        for frame in frames:
            paint(painter, frame)
        paint_legend(painter, picture, QRectF(0, bottom, width, size.height() - bottom), False)
        painter.end()

    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        svg.setOutputDevice(buffer)
        svg.setResolution(96)
        svg.setSize(size)
        svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
        svg.setTitle(picture.title)
        svg.setDescription(picture.caption)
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


def _panels(picture: Picture) -> tuple[int, list[Frame]]:
    lanes = sizes.lane_count(picture)
    lane_height = sizes.LANE_HEIGHT + sizes.MATE_HEIGHT * picture.has_mates
    rows = sizes.ROW_HEIGHT * len(picture.rows) + 6
    height = (
        sizes.RULER_HEIGHT
        + min(lanes * lane_height, max(1200, 15 * lanes))
        + 12
        + sizes.ROWS_HEADING
        + rows
    )

    def panel(number: int, width: int, view: Viewport) -> Frame:
        return Frame(picture, QRectF(0, _TITLE_HEIGHT + number * height, width, height), view, rows)

    whole = panel(0, _WIDTH, Viewport())
    if whole.letters or not picture.layout.alignment:
        snug = max(math.ceil(_WIDTH - whole.room + whole.axis.width) + 1, _MIN_WIDTH)
        width = min(snug, _WIDTH)
        return width, [panel(0, width, Viewport())]
    length = Axis(picture.layout, _WRAPPED_PITCH, whole.room).width
    count = math.ceil(length / whole.room)
    if count * height <= _MAX_HEIGHT:
        width = min(_WIDTH, math.ceil(_WIDTH - whole.room + length / count + 4 * _WRAPPED_PITCH))
        view = Viewport(_WRAPPED_PITCH)
    else:
        width = _OVERVIEW_WIDTH
        wanted = math.ceil(len(whole.axis.gutters) / _GUTTERS_PER_PANEL)
        count = max(min(wanted, _MAX_HEIGHT // height), 1)
        view = Viewport(widths=count)
    # Panels overlap by a few columns, so that no letter is only ever cut.
    step = panel(0, width, view).scroll_range[0] / max(count - 1, 1)
    return width, [panel(i, width, replace(view, x=i * step)) for i in range(count)]


def _paint_title(painter: QPainter, title: str, caption: str, width: int) -> None:
    painter.setFont(theme.font(14, bold=True))
    painter.setPen(theme.INK)
    painter.drawText(QRectF(12, 6, width, 26), LEFT, title)
    left = 26 + QFontMetricsF(painter.font()).horizontalAdvance(title)
    painter.setFont(theme.font(12))
    painter.setPen(theme.MUTED)
    painter.drawText(QRectF(left, 7, width - left, 26), LEFT, caption)
