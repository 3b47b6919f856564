"""A scene as a file."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from explorer.ui.figures import TITLE_HEIGHT, save_painted
from explorer.ui.maps.painting import fitted, paint, paint_legend
from explorer.ui.maps.scene import Scene


def save_scene(scene: Scene, title: str, caption: str, path: Path) -> None:
    wide, high = np.ptp(scene.sketch.xy, axis=0) + 1
    width = 1100 if scene.is_close_up else 1500
    size = QSize(width, int(np.clip(width * high / wide, 200, 1300)) + TITLE_HEIGHT + 90)
    rect = QRectF(0, TITLE_HEIGHT, size.width(), size.height() - TITLE_HEIGHT)

    def draw(painter: QPainter) -> None:
        paint(painter, scene, fitted(scene.sketch.xy, rect), rect)
        paint_legend(painter, scene, rect)

    save_painted(path, size, title, caption, draw)
