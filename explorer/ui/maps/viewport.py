"""A scene on the screen: fitting, zooming and panning."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from explorer.ui.kit import theme
from explorer.ui.kit.canvas import Canvas
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.legends import Legend, paint_swatches, swatches_height
from explorer.ui.kit.widgets import ZOOM_STEP, paint_message, unzoomed
from explorer.ui.maps.figure import scene_figure, view_figure
from explorer.ui.maps.painting import Camera, fitted, paint
from explorer.ui.maps.scene import Scene

_REST_MS = 90  # while the view moves, the last picture is moved; at rest it is painted anew
_MARGIN = 0.25  # of the view, painted beyond each side so that there is something to move in
_MAX_SCALE = 150.0
_FEW_POINTS = 500
_PANS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (60, 0),
    Qt.Key.Key_Right: (-60, 0),
    Qt.Key.Key_Up: (0, 60),
    Qt.Key.Key_Down: (0, -60),
}


def as_array(point: QPointF) -> np.ndarray:
    """A point's x and y."""
    return np.array([point.x(), point.y()])


class Viewport(QWidget):
    """Shows a scene through a camera, or else a sentence."""

    def __init__(self, name: str, painter: Runner) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.explanation = ""
        self.remark = ""  # that ends the legend on the screen, and not in a figure
        self.camera = Camera(1, np.zeros(2))
        self._is_fitted = True
        self._canvas = Canvas(self, painter)
        self._due: Camera | None = None  # what the canvas is to be painted with
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.refresh)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def explain(self, text: str) -> None:
        """Show a sentence in place of a scene."""
        self.scene, self.explanation, self._is_fitted = None, text, True
        self._canvas.clear()
        self.update()

    def show_scene(self, scene: Scene) -> None:
        """Show a scene, fitted to the view unless the user has moved."""
        self.scene = scene
        if self._is_fitted:
            self.fit()
        self.refresh()

    def fit(self) -> None:
        """Zoom out to the whole scene."""
        if self.scene:
            self.camera, self._is_fitted = fitted(self.scene.sketch.xy, self._rect()), True
            self.refresh()

    def look_at(self, points: np.ndarray) -> None:
        """Zoom in on these points of the layout."""
        if self.scene and len(points):
            self.camera = fitted(self.scene.sketch.xy[points], self._rect(), 20)
            self._is_fitted = False
            self.refresh()

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Zoom by a factor, about `at` or the middle."""
        if self.scene:
            least = fitted(self.scene.sketch.xy, self._rect()).scale / 2
            scale = min(max(self.camera.scale * factor, least), _MAX_SCALE)
            centre = as_array(at or self._rect().center())
            offset = centre + (self.camera.offset - centre) * scale / self.camera.scale
            self._move(Camera(scale, offset))

    def pan(self, by: np.ndarray) -> None:
        """Move the picture by so many pixels."""
        self._move(self.camera._replace(offset=self.camera.offset + by))

    def subject(self, title: str, caption: str) -> Subject | None:
        """What is in view as a figure to export; None if there is no scene."""
        if not (scene := self.scene):
            return None
        if self._is_fitted:
            return Subject(title, partial(scene_figure, scene, title, caption))
        return Subject(
            title, partial(view_figure, scene, self.camera, self._seen(), title, caption)
        )

    def whole_subject(self, title: str, caption: str) -> Subject | None:
        """The whole scene as a figure, if the user has moved away from that."""
        if self._is_fitted or not self.scene:
            return None
        return Subject(f"{title}, zoomed out", partial(scene_figure, self.scene, title, caption))

    def _legend(self) -> Legend:
        assert self.scene
        return [*self.scene.legend(), *[(None, self.remark)] * bool(self.remark)]

    def _seen(self) -> QRectF:
        """The view above its legend."""
        rect = self._rect()
        return QRectF(
            0,
            0,
            rect.width(),
            max(rect.height() - swatches_height(self._legend(), rect.width()), 1),
        )

    def _rect(self) -> QRectF:
        return QRectF(QPointF(), self.size().toSizeF() / theme.zoom.get())

    def _move(self, camera: Camera) -> None:
        self.camera, self._is_fitted = camera, False
        self._rest.start()
        self.update()

    def refresh(self) -> None:
        """Paint the scene again."""
        self._due = None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_fitted:
            self.fit()
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.PAPER)
            if self.scene:
                painter.scale(theme.zoom.get(), theme.zoom.get())
                self._paint_scene(painter, self.scene)
            else:
                paint_message(painter, self.rect(), self.explanation)

    def _paint_scene(self, painter: QPainter, scene: Scene) -> None:
        rect = self._rect()
        margin = np.round(np.array([rect.width(), rect.height()]) * _MARGIN)
        area = rect.adjusted(*-margin, *margin)
        camera = self._due = self._due or Camera(*self.camera)
        seen = self._seen()

        def paint_area(own: QPainter) -> None:
            own.translate(*margin)
            paint(own, scene, camera, area, seen)

        self._canvas.show(camera, area.size(), paint_area, len(scene.sketch.xy) > _FEW_POINTS)
        if isinstance(then := self._canvas.subject, Camera):
            factor = self.camera.scale / then.scale
            painter.save()
            painter.translate(*(self.camera.offset - then.offset * factor))
            painter.scale(factor, factor)
            painter.drawImage(area.topLeft(), self._canvas.image)
            painter.restore()
        painter.fillRect(rect.translated(0, seen.height()), theme.PAPER)
        paint_swatches(painter, self._legend(), rect)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), unzoomed(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := _PANS.get(event.key()):
            self.pan(np.array(way))
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        elif event.text() == "0":
            self.fit()
        else:
            super().keyPressEvent(event)
