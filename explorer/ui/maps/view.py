"""A scene on the screen: zooming, panning, clicking and dragging."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from explorer.core.maps.sketch import distances
from explorer.ui.kit import theme
from explorer.ui.kit.canvas import Canvas
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.legends import paint_swatches, swatches_height
from explorer.ui.kit.widgets import ZOOM_STEP, paint_message, show_tip, unzoomed
from explorer.ui.maps.figure import scene_figure
from explorer.ui.maps.painting import FRONTIER_RADIUS, Camera, fitted, paint, stroke_width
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


def _xy(point: QPointF) -> np.ndarray:
    return np.array([point.x(), point.y()])


class MapView(QWidget):
    """Shows a scene, and reports what is clicked in it."""

    vertex_clicked = Signal(int, int)  # and the strand that was hit
    bar_clicked = Signal(int)  # a collapsed superbubble's row
    frontier_clicked = Signal(int)
    double_clicked = Signal()

    def __init__(self, name: str, painter: Runner) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.explanation = ""
        self.camera = Camera(1, np.zeros(2))
        self._is_fitted = True
        self._canvas = Canvas(self, painter)
        self._due: Camera | None = None  # what the canvas is to be painted with
        self._press: tuple[np.ndarray, np.ndarray | None] | None = None  # where, and what it holds
        self._dragged = False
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
            centre = _xy(at or self._rect().center())
            offset = centre + (self.camera.offset - centre) * scale / self.camera.scale
            self._move(Camera(scale, offset))

    def subject(self, title: str, caption: str) -> Subject | None:
        """The scene as a figure to export; None if there is none."""
        if not (scene := self.scene):
            return None
        return Subject(title, lambda page: scene_figure(scene, title, caption, page))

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

    def _nearest(
        self, rows: np.ndarray, point: np.ndarray, is_hidden: np.ndarray | None = None
    ) -> np.ndarray | None:
        """The row, of something and two points, whose line passes under `point`."""
        assert self.scene
        scale, offset = self.camera
        distance = distances(self.scene.sketch.xy, rows, *(point - offset) / scale)
        near = np.flatnonzero(distance <= (stroke_width(self.camera) / 2 + 5) / scale)
        near = near if is_hidden is None else near[~is_hidden[rows[near, 0]]]
        return rows[near[distance[near].argmin()]] if len(near) else None

    def _under(self, point: np.ndarray) -> tuple[int, int, np.ndarray] | None:
        """The stroke under a point, the vertex that it stands for there, and the points to drag."""
        assert self.scene
        sketch, folded = self.scene.sketch, self.scene.folded
        piece = self._nearest(sketch.pieces, point, folded.hidden_strokes if folded else None)
        if piece is None:
            return None
        stroke, graph = int(piece[0]), sketch.graph
        strand, points = int(sketch.strands[stroke]), sketch.points[stroke]
        tail, head = graph.strand_ends(strand)
        if not graph.is_junction(tail):
            return stroke, tail, points
        to_tail, to_head = np.hypot(*(self.camera.project(sketch.xy[points[[0, -1]]]) - point).T)
        end = points[:1] if to_tail < to_head else points[-1:]
        held = points[1:-1] if min(to_tail, to_head) > 10 else end
        return stroke, int(tail if to_tail < to_head else head), held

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

        def paint_area(own: QPainter) -> None:
            own.translate(*margin)
            paint(own, scene, camera, area)

        self._canvas.show(camera, area.size(), paint_area, len(scene.sketch.xy) > _FEW_POINTS)
        if isinstance(then := self._canvas.subject, Camera):
            factor = self.camera.scale / then.scale
            painter.save()
            painter.translate(*(self.camera.offset - then.offset * factor))
            painter.scale(factor, factor)
            painter.drawImage(area.topLeft(), self._canvas.image)
            painter.restore()
        legend = scene.legend()
        top = rect.height() - swatches_height(legend, rect.width())
        painter.fillRect(rect.translated(0, top), theme.PAPER)
        paint_swatches(painter, legend, rect)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), unzoomed(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := _PANS.get(event.key()):
            self._move(self.camera._replace(offset=self.camera.offset + way))
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        elif event.text() == "0":
            self.fit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.scene and event.button() == Qt.MouseButton.LeftButton:
            point = _xy(unzoomed(event))
            under = self._under(point) if self.scene.is_close_up else None
            self._press, self._dragged = (point, under and under[2]), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (self._press and self.scene):
            return
        point, (last, held) = _xy(unzoomed(event)), self._press
        self._dragged |= bool(np.abs(point - last).sum() > QApplication.startDragDistance())
        if not self._dragged:
            return
        self._press = point, held
        if held is None:
            self._move(self.camera._replace(offset=self.camera.offset + point - last))
        else:
            self._is_fitted = False
            sketch = self.scene.sketch.moved(held, (point - last) / self.camera.scale)
            self.show_scene(replace(self.scene, sketch=sketch))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click, self._press = self._press and not self._dragged, None
        if not (was_click and (scene := self.scene)):
            return
        point = _xy(unzoomed(event))
        pluses = self.camera.project(scene.sketch.xy[scene.frontier[:, 1]])
        on_plus = np.hypot(*(pluses - point).T) <= FRONTIER_RADIUS + 1
        if on_plus.any():
            self.frontier_clicked.emit(int(scene.frontier[on_plus.argmax(), 0]))
        elif scene.folded and (bar := self._nearest(scene.folded.bars, point)) is not None:
            self.bar_clicked.emit(int(bar[0]))
        elif under := self._under(point):
            self.vertex_clicked.emit(under[1], int(scene.sketch.strands[under[0]]))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.scene:
            under = self._under(_xy(unzoomed(event)))
            show_tip(event, self, self.scene.describe(under[0]) if under else [])
            return True
        return super().event(event)
