"""The drawing on the screen: zooming, panning, pointing and copying."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QMenu

from explorer.core import dna
from explorer.core.drawing.axis import MAX_PITCH, fitting_pitch
from explorer.ui.drawing.frame import ROW_HEIGHT, Frame, Viewport
from explorer.ui.drawing.legend import legend_room, paint_legend
from explorer.ui.drawing.painting import paint, paint_highlight
from explorer.ui.kit import theme
from explorer.ui.kit.canvas import Canvas
from explorer.ui.kit.widgets import ZOOM_STEP, paint_message, show_tip, unzoomed
from explorer.ui.model.pane import Highlight, Pane

_READING_PITCH = 12.0
_SCROLL_STEPS = 1 << 30  # a scroll bar counts in 32 bits, and a drawing can be wider
_NAMES_IN_TIP = 20
_FEW_EDGES, _FEW_COLUMNS = 40, 20_000


def _paint_all(frame: Frame, painter: QPainter) -> None:
    paint(painter, frame)
    paint_legend(painter, frame.picture, frame.rect.translated(0, frame.rect.height()), True)
    # Lanes and rows scroll on their own, so each shows where it stands.
    areas, places = (frame.graph, frame.rows), (frame.view.lanes_y, frame.view.rows_y)
    for area, reach, place in zip(areas, frame.scroll_range[1:], places, strict=True):
        if reach > 1:
            share = area.height() / (area.height() + reach)
            top, height = area.top() + place * share, area.height() * share
            painter.fillRect(QRectF(frame.rect.right() - 7, top, 4, height), theme.BAR)


class DrawingView(QAbstractScrollArea):
    """Shows a pane's picture, and lets the user move about in it."""

    stepped = Signal(int)  # by an arrow key, to a neighbour in the table

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self.frame: Frame | None = None
        self.tints: dict[int, QColor] = {}
        self.popping: set[int] = set()
        self._marked: frozenset[str] = frozenset()
        self.pointed = Highlight()
        self._canvas = Canvas(self.viewport(), pane.painter)
        self._press: tuple[QPointF, Viewport] | None = None
        self._dragged = False
        self.setAccessibleName("Drawing of the site")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setMouseTracking(True)
        self.horizontalScrollBar().valueChanged.connect(self._follow_scroll_bar)
        pane.picture_changed.connect(self.fit)
        pane.highlight_changed.connect(self.viewport().update)

    def fit(self) -> None:
        """Zoom out to the whole picture, with its long runs folded."""
        self.pointed = Highlight()
        self._look(Viewport(rows_y=self._first_marked() * ROW_HEIGHT))

    def mark_paths(self, names: frozenset[str]) -> None:
        """Light the rows of these paths, and scroll to the first."""
        self._marked = names
        if self.frame:
            self._look(replace(self.frame.view, rows_y=self._first_marked() * ROW_HEIGHT))

    def _first_marked(self) -> int:
        rows = self._pane.picture.rows if self._pane.picture else []
        return next((i for i, row in enumerate(rows) if self._marked.intersection(row.names)), 0)

    def tint(self, tints: dict[int, QColor], popping: set[int]) -> None:
        """Fill edges' boxes with these colours, and outline in red those about to be popped."""
        if (tints, popping) != (self.tints, self.popping):
            self.tints, self.popping = tints, popping
            self.refresh()

    def refresh(self) -> None:
        """Lay out and paint again, at the same zoom and place."""
        self._look(self.frame.view if self.frame else Viewport())

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom by a factor, keeping what is under `x`, or in the middle, where it is."""
        if not (frame := self.frame):
            return
        x = frame.graph.center().x() if x is None else x
        least = fitting_pitch(frame.layout, frame.room, frame.view.unfolded)
        pitch = min(frame.axis.pitch * factor, MAX_PITCH)
        view = replace(frame.view, pitch=pitch if pitch > least else None)
        self._look_at(view, frame.axis.column_at(x - frame.x0), x)

    def copy(self, target: Highlight | None = None) -> None:
        """Copy the bases of a path or a label: by default, of the selected one."""
        target, picture = target or self._pane.highlight, self._pane.picture
        if picture and picture.bubble.has_bases:
            if target.row is not None:
                bases = picture.rows[target.row].spell(picture.bubble)
                QApplication.clipboard().setText(dna.text_of(bases))
            elif target.edge is not None:
                QApplication.clipboard().setText(dna.text_of(picture.bubble.label(target.edge)))

    def _look(self, view: Viewport) -> None:
        picture = self._pane.picture
        rect = QRectF(QPointF(), self.viewport().size().toSizeF() / theme.zoom.get())
        self.frame = None
        reach, place = 0.0, 0.0
        if picture:
            rect.setHeight(max(rect.height() - legend_room(picture, rect.size()), 120))
            self.frame = Frame(picture, rect, view)
            self.frame.tints, self.frame.popping = self.tints, self.popping
            self.frame.marked = self._marked
            reach, place = self.frame.scroll_range[0], self.frame.view.x
        bar, scale = self.horizontalScrollBar(), min(1, _SCROLL_STEPS / max(reach, 1))
        bar.blockSignals(True)
        bar.setRange(0, int(reach * scale))
        bar.setPageStep(max(int(rect.width() * scale), 1))
        bar.setSingleStep(max(int(40 * scale), 1))
        bar.setValue(round(place * scale))
        bar.setEnabled(reach >= 1)
        bar.blockSignals(False)
        self.viewport().update()

    def _look_at(self, view: Viewport, column: float, x: float) -> None:
        self._look(view)
        assert self.frame
        self._look(replace(view, x=self.frame.axis.x_of(column) - (x - self.frame.left)))

    def _follow_scroll_bar(self, value: int) -> None:
        if frame := self.frame:
            steps = max(self.horizontalScrollBar().maximum(), 1)
            self._look(replace(frame.view, x=value * frame.scroll_range[0] / steps))

    def _under(self, point: QPointF) -> Highlight:
        if not (frame := self.frame):
            return Highlight()
        return Highlight(frame.edge_at(point), frame.row_at(point), frame.column_at(point))

    def _pan(self, view: Viewport, dx: float, dy: float, in_rows: bool) -> None:
        vertical = {"rows_y": view.rows_y - dy} if in_rows else {"lanes_y": view.lanes_y - dy}
        self._look(replace(view, x=view.x - dx, **vertical))  # type: ignore[arg-type]

    def _step_rows(self, by: int) -> None:
        if frame := self.frame:
            row = self._pane.highlight.row
            row = 0 if row is None else (row + by) % len(frame.picture.rows)
            self._pane.set_highlight(Highlight(row=row))
            centred = (row + 0.5) * ROW_HEIGHT - frame.rows.height() / 2
            self._look(replace(frame.view, rows_y=centred))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            if not self.frame:
                self._canvas.clear()
                painter.fillRect(self.viewport().rect(), theme.PAPER)
                paint_message(painter, self.viewport().rect(), self._pane.explanation)
                return
            frame, size = self.frame, self.viewport().size().toSizeF() / theme.zoom.get()
            is_long = frame.layout.columns > _FEW_COLUMNS
            is_crowded = is_long or len(frame.visible_edges) > _FEW_EDGES
            self._canvas.show(frame, size, partial(_paint_all, frame), is_crowded)
            painter.fillRect(self.viewport().rect(), theme.PAPER)
            painter.scale(theme.zoom.get(), theme.zoom.get())
            painter.drawImage(0, 0, self._canvas.image)
            for highlight in {self._pane.highlight, self.pointed} if self.is_painted else ():
                paint_highlight(painter, frame, highlight)

    @property
    def is_painted(self) -> bool:
        """Whether the screen is up to date, with no worker still painting."""
        return not self.frame or self._canvas.subject is self.frame

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel zooms; over rows that do not all fit, it scrolls them."""
        if not (frame := self.frame):
            return
        dx, dy, modifiers = event.angleDelta().x(), event.angleDelta().y(), event.modifiers()
        if modifiers & Qt.KeyboardModifier.ShiftModifier or abs(dx) > abs(dy):
            self._pan(frame.view, dx or dy, 0, False)
        elif (
            frame.rows.contains(unzoomed(event))
            and frame.scroll_range[2]
            and not modifiers & Qt.KeyboardModifier.ControlModifier
        ):
            self._pan(frame.view, 0, dy / 60 * ROW_HEIGHT, True)
        else:
            self.zoom(math.pow(ZOOM_STEP, dy / 120), unzoomed(event).x())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.frame and event.button() == Qt.MouseButton.LeftButton:
            self._press, self._dragged = (unzoomed(event), self.frame.view), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (frame := self.frame):
            return
        if self._press:
            start, view = self._press
            shift = unzoomed(event) - start
            self._dragged |= shift.manhattanLength() > QApplication.startDragDistance()
            if self._dragged:
                self._pan(view, shift.x(), shift.y(), frame.rows.contains(start))
        elif (pointed := self._under(unzoomed(event))) != self.pointed:
            self.pointed = pointed
            self.viewport().update()
        is_fold = frame.fold_at(unzoomed(event)) is not None
        self.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if is_fold else Qt.CursorShape.ArrowCursor
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click, self._press = self._press and not self._dragged, None
        if not was_click or not (frame := self.frame):
            return
        fold = frame.fold_at(unzoomed(event))
        if fold is None:
            under = self._under(unzoomed(event))
            is_bare = under.edge is None and under.row is None
            self._pane.set_highlight(under if is_bare else replace(under, column=None))
        else:
            start = float(frame.layout.folds[fold, 0])
            unfolded = frame.view.unfolded | {fold}
            view = replace(frame.view, pitch=frame.axis.pitch, unfolded=unfolded)
            self._look_at(view, start, frame.x0 + frame.axis.x_of(start))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.frame and not self.frame.letters and self.frame.layout.alignment:
            self.zoom(_READING_PITCH / self.frame.axis.pitch, unzoomed(event).x())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (keys.Key_Plus, keys.Key_Equal, keys.Key_Minus):
            self.zoom(1 / ZOOM_STEP if event.key() == keys.Key_Minus else ZOOM_STEP)
        elif event.key() == keys.Key_0:
            self.fit()
        elif event.key() == keys.Key_U and (frame := self.frame):
            self._look(replace(frame.view, unfolded=frozenset(range(len(frame.layout.folds)))))
        elif event.key() in (keys.Key_Up, keys.Key_Down):
            by = 1 if event.key() == keys.Key_Down else -1
            is_shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._step_rows(by) if is_shifted else self.stepped.emit(by)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not (picture := self._pane.picture):
            return
        under = self._under(unzoomed(event))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if picture.bubble.has_bases and (under.edge is not None or under.row is not None):
            text = "Copy this label" if under.row is None else "Copy this path"
            menu.addAction(text, lambda: self.copy(under))
        menu.addAction("Fit, and fold again", self.fit)
        menu.popup(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.pointed = Highlight()
            self.viewport().update()
        if isinstance(event, QHelpEvent):
            show_tip(event, self, self.describe(self._under(unzoomed(event))))
            return True
        return super().viewportEvent(event)

    def describe(self, target: Highlight) -> list[str]:
        """The lines of the tooltip for an edge or a path."""
        picture = self._pane.picture
        if picture and target.edge is not None:
            return [picture.describe(target.edge)]
        if picture and target.row is not None:
            row = picture.rows[target.row]
            more = len(row.names) - _NAMES_IN_TIP
            lines = [f"{row.length(picture.bubble):,} bp", *row.names[:_NAMES_IN_TIP]]
            return lines + [f"and {more:,} more"] * (more > 0)
        return []
