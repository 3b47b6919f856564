"""A scene as a figure."""

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from explorer.core.options import PageSetup
from explorer.ui.kit.figures import TITLE_HEIGHT, figure
from explorer.ui.kit.legends import paint_swatches, swatches_height
from explorer.ui.maps.painting import Camera, fitted, paint
from explorer.ui.maps.scene import Scene


def scene_figure(scene: Scene, title: str, caption: str, page: PageSetup) -> bytes:
    """All of a map, as the bytes of an SVG, PDF or PNG."""
    wide, high = np.ptp(scene.sketch.xy, axis=0) + 1
    width = page.width or (1100 if scene.is_close_up else 1500)
    height = page.height or int(np.clip(width * high / wide, 200, 0.87 * width)) + TITLE_HEIGHT + 90
    camera = fitted(scene.sketch.xy, QRectF(0, TITLE_HEIGHT, width, height - TITLE_HEIGHT))
    return _figure(scene, camera, QSize(width, height), title, caption, page)


def view_figure(
    scene: Scene, camera: Camera, seen: QRectF, title: str, caption: str, page: PageSetup
) -> bytes:
    """What a camera shows of a map in `seen`, enlarged to fill any larger page."""
    width = page.width or round(seen.width())
    around = TITLE_HEIGHT + swatches_height(scene.legend(), width)
    height = page.height or round(seen.height() * width / seen.width() + around)
    room = np.array([width, max(height - around, 1)])
    factor = float((room / [seen.width(), seen.height()]).min())
    offset = (camera.offset - seen.center().toTuple()) * factor + room / 2 + [0, TITLE_HEIGHT]
    camera = Camera(camera.scale * factor, offset)
    return _figure(scene, camera, QSize(width, height), title, caption, page)


def _figure(
    scene: Scene, camera: Camera, size: QSize, title: str, caption: str, page: PageSetup
) -> bytes:
    rect = QRectF(0, TITLE_HEIGHT, size.width(), size.height() - TITLE_HEIGHT)
    above_legend = rect.adjusted(0, 0, 0, -swatches_height(scene.legend(), size.width()))

    def draw(painter: QPainter) -> None:
        painter.setClipRect(above_legend)
        paint(painter, scene, camera, rect, above_legend)
        painter.setClipping(False)
        paint_swatches(painter, scene.legend(), rect)

    return figure(page, size, title, caption, draw)
