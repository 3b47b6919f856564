"""A picture as a figure: as it is on the screen, or whole and wrapped into panels."""

import math
from dataclasses import replace
from itertools import repeat

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QPainter

from explorer.core.drawing.axis import Axis
from explorer.core.drawing.picture import Picture
from explorer.core.options import PageSetup
from explorer.ui.drawing import frame as sizes
from explorer.ui.drawing.frame import Frame, Viewport
from explorer.ui.drawing.legend import legend_height, paint_legend
from explorer.ui.drawing.painting import paint, paint_highlight
from explorer.ui.kit import theme
from explorer.ui.kit.figures import TITLE_HEIGHT, figure
from explorer.ui.kit.widgets import set_type
from explorer.ui.model.pane import Highlight

_WIDTH, _MIN_WIDTH, _OVERVIEW_WIDTH = 1400, 720, 1800
_MAX_HEIGHT, _HEADING = 3800, 20
_GUTTERS_PER_PIXEL = 1 / 9
_WRAPPED_PITCH = 10.0


def picture_figure(
    picture: Picture, page: PageSetup, tints: dict[int, QColor] | None = None
) -> bytes:
    """A site's whole drawing as the bytes of an SVG, PDF or PNG."""
    width, frames = _panels(picture, page.width)
    bottom = frames[-1].rect.bottom()
    size = QSize(width, math.ceil(bottom + legend_height(picture, width, False)))

    def draw(painter: QPainter) -> None:
        for frame in frames:
            frame.tints = tints or {}
            paint(painter, frame)
        paint_legend(painter, picture, QRectF(0, bottom, width, size.height() - bottom), False)

    return figure(page, size, picture.title, picture.caption, draw)


def screen_figure(frames: dict[str, Frame], light: Highlight, page: PageSetup) -> bytes:
    """What frames show, side by side under their headings. Another size keeps their range."""
    first, top = next(iter(frames.values())), TITLE_HEIGHT + _HEADING * (len(frames) > 1)
    natural = sum(frame.rect.width() for frame in frames.values())
    stretch, panels, left = (page.width or natural) / natural, [], 0.0
    widths = [frame.rect.width() * stretch for frame in frames.values()]
    legend = max(map(legend_height, (f.picture for f in frames.values()), widths, repeat(False)))
    height = max(page.height - top - legend, 120) if page.height else first.rect.height()
    for frame, width in zip(frames.values(), widths, strict=True):
        panels.append(frame.moved_to(QRectF(left, top, width, height)))
        left += width

    def draw(painter: QPainter) -> None:
        for heading, panel in zip(frames, panels, strict=True):
            set_type(painter, theme.INK, 13, bold=True)
            painter.drawText(QRectF(panel.rect.left() + 12, TITLE_HEIGHT, 400, _HEADING), heading)
            paint(painter, panel)
            paint_legend(painter, panel.picture, panel.rect.translated(0, height), False)
        paint_highlight(painter, panels[0], light)

    caption, rows, count = first.picture.caption, panels[0].whole_rows, len(first.picture.rows)
    caption += f" · rows {rows.start + 1} to {rows.stop} of {count:,}" * (len(rows) < count)
    size = QSize(round(left), math.ceil(top + height + legend))
    return figure(page, size, first.picture.title, caption, draw)


def _panels(picture: Picture, chosen_width: int | None) -> tuple[int, list[Frame]]:
    lanes = sizes.lane_count(picture)
    lane_height = sizes.LANE_HEIGHT + sizes.MATE_HEIGHT * picture.has_mates
    rows = sizes.ROW_HEIGHT * len(picture.rows) + 6
    graph = min(lanes * lane_height, max(1200, 15 * lanes)) + 12 + sizes.arcs_height(picture)
    height = sizes.head_height(picture) + graph + sizes.ROWS_HEADING + rows

    def panel(number: int, width: int, view: Viewport) -> Frame:
        return Frame(picture, QRectF(0, TITLE_HEIGHT + number * height, width, height), view, rows)

    most = chosen_width or _WIDTH
    whole = panel(0, most, Viewport())
    margins = most - whole.room
    if whole.letters or not picture.layout.alignment:
        snug = max(math.ceil(margins + whole.axis.width) + 1, _MIN_WIDTH)
        width = chosen_width or min(snug, most)
        return width, [panel(0, width, Viewport())]
    length, overlap = Axis(picture.layout, _WRAPPED_PITCH, whole.room).width, 4 * _WRAPPED_PITCH
    count = math.ceil((length - overlap) / (whole.room - overlap))
    if count * height <= _MAX_HEIGHT:
        width = chosen_width or min(most, math.ceil(margins + length / count + overlap))
        view = Viewport(_WRAPPED_PITCH)
    else:
        width = chosen_width or _OVERVIEW_WIDTH
        wanted = math.ceil(len(whole.axis.gutters) / (_GUTTERS_PER_PIXEL * width))
        count = max(min(wanted, _MAX_HEIGHT // height), 1)
        view = Viewport(widths=count)
    # Panels overlap by a few columns, so that no letter is only ever cut.
    step = panel(0, width, view).scroll_range[0] / max(count - 1, 1)
    return width, [panel(i, width, replace(view, x=i * step)) for i in range(count)]
