"""A scene as a figure."""

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from explorer.core.options import PageSetup
from explorer.ui.kit.figures import TITLE_HEIGHT, figure
from explorer.ui.kit.legends import paint_swatches, swatches_height
from explorer.ui.maps.painting import fitted, paint
from explorer.ui.maps.scene import Scene


def scene_figure(scene: Scene, title: str, caption: str, page: PageSetup) -> bytes:
    """A map as the bytes of an SVG, PDF or PNG."""
    wide, high = np.ptp(scene.sketch.xy, axis=0) + 1
    width = page.width or (1100 if scene.is_close_up else 1500)
    height = page.height or int(np.clip(width * high / wide, 200, 0.87 * width)) + TITLE_HEIGHT + 90
    rect = QRectF(0, TITLE_HEIGHT, width, height - TITLE_HEIGHT)
    above_legend = rect.adjusted(0, 0, 0, -swatches_height(scene.legend(), width))

    def draw(painter: QPainter) -> None:
        paint(painter, scene, fitted(scene.sketch.xy, rect), rect, above_legend)
        paint_swatches(painter, scene.legend(), rect)

    return figure(page, QSize(width, height), title, caption, draw)
