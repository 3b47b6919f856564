"""The mouse on a map: clicking, drawing a box, dragging sequences and panning."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QRubberBand

from explorer.core.maps.sketch import distances
from explorer.core.ragged import distinct
from explorer.ui.kit import theme
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.widgets import show_tip, unzoomed
from explorer.ui.maps.painting import FRONTIER_RADIUS, stroke_width
from explorer.ui.maps.viewport import Viewport, as_array

_RIGID_POINTS = 4  # a stroke of more bends where it is held
_BEND = 0.2  # of such a stroke's length, over which the pull fades
_Button, _Key = Qt.MouseButton, Qt.KeyboardModifier


class _Under(NamedTuple):
    stroke: int
    strand: int
    vertex: int  # that the stroke stands for there
    junction: int  # the point of that vertex, if it is a junction and near; else -1


class MapView(Viewport):
    """Shows a scene, and reports what is done to it. A close-up has no box: a drag there pans."""

    clicked = Signal(int, int, bool)  # a vertex, the strand that was hit, and whether Ctrl is down
    boxed = Signal(object, bool)  # two corners in the layout, and whether the box adds
    missed = Signal()  # by a plain click on nothing
    bar_clicked = Signal(int)  # a collapsed superbubble's row
    frontier_clicked = Signal(int)
    double_clicked = Signal()
    menu_wanted = Signal(QPoint, int)  # where on the screen, and the strand there or -1
    dragged = Signal()  # the scene's sketch has changed
    dropped = Signal()

    def __init__(self, name: str, painter: Runner) -> None:
        super().__init__(name, painter)
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._start = self._last = np.zeros(2)
        self._is_pressed = False
        self._drag: Callable[[np.ndarray], None] | None = None  # once the mouse has gone far enough
        self._held: tuple[np.ndarray, np.ndarray] | None = None  # points, and the pull on each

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

    def _bar_under(self, point: np.ndarray) -> np.ndarray | None:
        folded = self.scene and self.scene.folded
        return self._nearest(folded.bars, point) if folded else None

    def _under(self, point: np.ndarray) -> _Under | None:
        assert self.scene
        sketch, folded = self.scene.sketch, self.scene.folded
        piece = self._nearest(sketch.pieces, point, folded.hidden_strokes if folded else None)
        if piece is None:
            return None
        stroke, graph = int(piece[0]), sketch.graph
        strand, ends = int(sketch.strands[stroke]), sketch.points[stroke][[0, -1]]
        away = np.hypot(*(self.camera.project(sketch.xy[ends]) - point).T)
        vertex = int(graph.strand_ends(strand)[away.argmin()])
        is_at_junction = graph.is_junction(vertex) and away.min() <= stroke_width(self.camera)
        return _Under(stroke, strand, vertex, int(ends[away.argmin()]) if is_at_junction else -1)

    def _hold(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """What a drag from here moves: the selection, a bar, a junction or one stroke."""
        scene = self.scene
        assert scene
        sketch = scene.sketch
        if not (under := self._under(point)):
            bar = self._bar_under(point)
            return None if bar is None else (bar[1:], np.ones(2))
        points = sketch.points[under.stroke]
        if not scene.is_close_up and scene.strokes_of(scene.selected)[under.stroke]:
            points = sketch.points_of(scene.selected)
        elif sketch.is_alone(under.stroke):
            points = distinct(points)
        elif under.junction >= 0:
            points = np.array([under.junction])
        elif len(points) > _RIGID_POINTS and not scene.is_close_up:
            held = np.hypot(*(self.camera.project(sketch.xy[points]) - point).T).argmin()
            away = (np.arange(len(points)) - held) / max(_BEND * len(points), 2)
            return points, np.exp(-(away**2))
        elif sketch.graph.is_junction(under.vertex):
            points = points[1:-1]  # its ends are other strokes' too
        return points, np.ones(len(points))

    def _pan(self, point: np.ndarray) -> None:
        self.pan(point - self._last)

    def _stretch_box(self, point: np.ndarray) -> None:
        ends = np.sort([self._start, point], axis=0) * theme.zoom.get()
        self._band.setGeometry(QRect(*(QPoint(*map(round, end)) for end in ends.tolist())))
        self._band.show()

    def _pull(self, point: np.ndarray) -> None:
        assert self.scene and self._held
        (points, pull), folded = self._held, self.scene.folded
        by = pull[:, None] * (point - self._last) / self.camera.scale
        sketch = self.scene.sketch.moved(points, by)
        self.pan(np.zeros(2))  # the picture must no longer be fitted anew
        self.show_scene(self.scene.with_sketch(folded.tucked(sketch) if folded else sketch))
        self.dragged.emit()

    def explain(self, text: str) -> None:
        self._is_pressed = False  # what was held is gone
        self._band.hide()
        super().explain(text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._start = self._last = as_array(unzoomed(event))
        self._is_pressed, self._drag, self._held = self.scene is not None, None, None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (self._is_pressed and self.scene):
            return
        point, keys = as_array(unzoomed(event)), event.modifiers()
        if not self._drag:
            if np.abs(point - self._start).sum() <= QApplication.startDragDistance():
                return
            is_panning = event.buttons() != _Button.LeftButton or _Key.ControlModifier in keys
            self._held = (
                None if is_panning or keys & _Key.ShiftModifier else self._hold(self._start)
            )
            is_panning = is_panning or self.scene.is_close_up
            self._drag = (
                self._pull if self._held else self._pan if is_panning else self._stretch_box
            )
        self._drag(point)
        self._last = point

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_pressed, self._is_pressed = self._is_pressed, False
        if not (was_pressed and self.scene):
            return
        point = as_array(unzoomed(event))
        adding = bool(event.modifiers() & (_Key.ControlModifier | _Key.ShiftModifier))
        if self._band.isVisible():
            self._band.hide()
            corners = (
                np.sort([self._start, point], axis=0) - self.camera.offset
            ) / self.camera.scale
            self.boxed.emit(corners, adding)
        elif self._held:
            self.dropped.emit()
        elif not self._drag and event.button() == _Button.LeftButton:
            self._click(point, adding)
        elif not self._drag and event.button() == _Button.RightButton:
            under = self._under(point)
            self.menu_wanted.emit(event.globalPosition().toPoint(), under.strand if under else -1)

    def _click(self, point: np.ndarray, adding: bool) -> None:
        scene = self.scene
        assert scene
        pluses = self.camera.project(scene.sketch.xy[scene.frontier[:, 1]])
        on_plus = np.hypot(*(pluses - point).T) <= FRONTIER_RADIUS + 1
        if on_plus.any():
            self.frontier_clicked.emit(int(scene.frontier[on_plus.argmax(), 0]))
        elif (bar := self._bar_under(point)) is not None:
            self.bar_clicked.emit(int(bar[0]))
        elif under := self._under(point):
            self.clicked.emit(under.vertex, under.strand, adding)
        elif not adding:
            self.missed.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == _Button.LeftButton and not event.modifiers():
            self.double_clicked.emit()
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The mouse's menu waits for the release, as a drag with the right button pans."""
        if event.reason() != QContextMenuEvent.Reason.Mouse and self.scene:
            self.menu_wanted.emit(self.mapToGlobal(self.rect().center()), -1)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.scene:
            under = self._under(as_array(unzoomed(event)))
            show_tip(event, self, self.scene.describe(under.stroke) if under else [])
            return True
        return super().event(event)
