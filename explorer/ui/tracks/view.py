"""The tracks on the screen: zooming, panning, pointing and clicking."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication

from explorer.core import units
from explorer.core.tracks.haplotypes import Likeness
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import ZOOM_STEP, paint_message, show_tip, unzoomed
from explorer.ui.tracks.painting import WORDS, GeneInView, Scene, Tracks, paint

_FEWEST_BASES = 40
_REACH = 4  # pixels within which a click picks a site
_MARGIN, _LEAST_MARGIN = 0.08, 100  # on either side of a stretch: a share of it, and bases


class TrackView(QAbstractScrollArea):
    """Shows a scene, and lets the user move about in it."""

    moved = Signal()
    opened = Signal(int)  # a site's row, by a click
    stepped = Signal(int)  # by an arrow key, to a neighbour in the table

    def __init__(self) -> None:
        super().__init__()
        self.tracks: Tracks | None = None
        self._message = ""
        self._press: tuple[QPointF, Scene] | None = None
        self._dragged = False
        self.setAccessibleName("Genes, sites and haplotypes along the reference")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(14)
        self.verticalScrollBar().valueChanged.connect(lambda value: self.change(scroll=value))
        self.viewport().setMouseTracking(True)

    def explain(self, message: str) -> None:
        """Show a sentence in place of the tracks."""
        self.tracks, self._message = None, message
        self.viewport().update()
        self.moved.emit()

    def look(self, scene: Scene) -> None:
        """Show a scene, moved as little as will keep it on its chromosome."""
        first, last = scene.chromosome.start, scene.chromosome.end
        size = min(max(scene.end - scene.start, _FEWEST_BASES), last - first)
        start = min(max((scene.start + scene.end - size) / 2, first), last - size)
        rect = QRectF(QPointF(), self.viewport().size().toSizeF() / theme.zoom.get())
        reach = Tracks(scene, rect).scroll_range
        scroll = round(min(max(scene.scroll, 0), reach))
        self.tracks = Tracks(scene._replace(start=start, end=start + size, scroll=scroll), rect)
        bar = self.verticalScrollBar()
        bar.blockSignals(True)
        bar.setRange(0, round(reach))
        bar.setPageStep(int(self.tracks.rows.height()))
        bar.setValue(scroll)
        bar.blockSignals(False)
        self.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn if reach else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        self.viewport().update()
        self.moved.emit()

    def change(self, **fields: object) -> None:
        """Show the same scene, but for these fields."""
        if self.tracks:
            self.look(self.tracks.scene._replace(**fields))  # type: ignore[arg-type]

    def go_to(self, start: float, end: float) -> None:
        """Fill the view with a stretch and a margin."""
        margin = max(_MARGIN * (end - start), _LEAST_MARGIN)
        self.change(start=start - margin, end=end + margin)

    def light(self, rows: list[int]) -> None:
        """Highlight these haplotypes, and scroll to the first unless it is in view."""
        self.change(lit=frozenset(rows))
        if self.tracks and rows and rows[0] not in self.tracks.visible_rows[1:-2]:
            self.change(scroll=rows[0] * self.tracks.row_height - self.tracks.rows.height() / 2)

    def fit(self) -> None:
        """Zoom out to the whole chromosome."""
        if self.tracks:
            self.go_to(self.tracks.scene.chromosome.start, self.tracks.scene.chromosome.end)

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom by a factor, keeping what is under `x`, or in the middle, where it is."""
        if tracks := self.tracks:
            scene, at = (
                tracks.scene,
                tracks.position_at(tracks.ruler.center().x() if x is None else x),
            )
            factor = min(factor, max((scene.end - scene.start) / _FEWEST_BASES, 1))
            self.change(start=at + (scene.start - at) / factor, end=at + (scene.end - at) / factor)

    def _pan(self, scene: Scene, dx: float, dy: float) -> None:
        assert self.tracks
        shift = dx / self.tracks.pitch
        self.change(start=scene.start - shift, end=scene.end - shift, scroll=scene.scroll - dy)

    def _gene_at(self, point: QPointF) -> GeneInView | None:
        if not (tracks := self.tracks):
            return None
        on_lane = (gene for gene in tracks.named_genes if tracks.lane(gene.lane).contains(point))
        return next((g for g in on_lane if g.reach[0] <= point.x() <= g.reach[1]), None)

    def _site_at(self, point: QPointF) -> int | None:
        """The row of the listed site under a point of the sites' track or of a haplotype's."""
        tracks = self.tracks
        if not tracks or not (tracks.sites.contains(point) or tracks.rows.contains(point)):
            return None
        scene, height = tracks.scene, (tracks.sites.bottom() - point.y()) / tracks.sites.height()
        at, reach = tracks.position_at(point.x()), _REACH / tracks.pitch
        found = scene.chromosome.site_near(scene.listed, at, reach, height)
        return None if found is None else int(scene.chromosome.sites.row[found])

    def describe(self, point: QPointF) -> list[str]:
        """The lines of the tooltip for a point."""
        if not (tracks := self.tracks):
            return []
        chromosome, table, lines = tracks.scene.chromosome, tracks.scene.chromosome.table, []
        if (gene := self._gene_at(point)) and table.features:
            features, (start, end) = table.features, gene.stretch
            lines = [features.texts[gene.feature], f"{chromosome.name}:{start + 1:,}-{end:,}"]
            source = features.sequences[features.sequence[gene.feature]]
            return lines + [f"Carried over from {source}"] * (gene.exons is None)
        row = int((point.y() - tracks.rows.top() + tracks.scene.scroll) // tracks.row_height)
        if tracks.rows.top() <= point.y() < tracks.rows.bottom() and row in chromosome.rows:
            near = np.array([tracks.position_at(point.x() + side) for side in (-1.5, 1.5)])
            bases = [own.within(near)[0] for own in chromosome.rows[row]]
            words = [word for word, count in zip(WORDS, bases, strict=True) if count > 1e-6]
            if (inserted := round(bases[Likeness.INSERTED])) > 0:
                words[-1] += f" of {units.bases(inserted)}"
            said = ", ".join(words[words[:1] == [WORDS[0]] and len(words) > 1 :])
            name = chromosome.haplotypes[row][0]
            lines.append(f"{name}: {said}" if said and tracks.rows.contains(point) else name)
        if (site := self._site_at(point)) is not None:
            facts = (
                table.title(site),
                table.text("kind", site),
                f"up to {table.text('longest', site)} bp",
            )
            lines.append(" · ".join(filter(None, facts)))
        return lines

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.change()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme.PAPER)
            if self.tracks:
                painter.scale(theme.zoom.get(), theme.zoom.get())
                paint(painter, self.tracks)
            else:
                paint_message(painter, self.viewport().rect(), self._message)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel zooms; over the haplotypes' names, it scrolls them."""
        if not (tracks := self.tracks):
            return
        dx, dy, x = event.angleDelta().x(), event.angleDelta().y(), unzoomed(event).x()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(dx) > abs(dy):
            self._pan(tracks.scene, dx or dy, 0)
        elif x < tracks.ruler.left():
            self._pan(tracks.scene, 0, dy / 40 * tracks.row_height)
        else:
            self.zoom(math.pow(ZOOM_STEP, dy / 120), x)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tracks and event.button() == Qt.MouseButton.LeftButton:
            self._press, self._dragged = (unzoomed(event), self.tracks.scene), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = unzoomed(event)
        if self._press and self.tracks:
            shift = point - self._press[0]
            self._dragged |= shift.manhattanLength() > QApplication.startDragDistance()
            if self._dragged:
                self._pan(self._press[1], shift.x(), shift.y())
        elif self._gene_at(point) or self._site_at(point) is not None:
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.viewport().unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click, self._press = self._press and not self._dragged, None
        if was_click and (gene := self._gene_at(unzoomed(event))):
            self.go_to(*gene.stretch)
        elif was_click and (row := self._site_at(unzoomed(event))) is not None:
            self.opened.emit(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, key = Qt.Key, event.key()
        if key in (keys.Key_Plus, keys.Key_Equal, keys.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == keys.Key_Minus else ZOOM_STEP)
        elif key == keys.Key_0:
            self.fit()
        elif key in (keys.Key_Left, keys.Key_Right) and self.tracks:
            self._pan(self.tracks.scene, 80 if key == keys.Key_Left else -80, 0)
        elif key in (keys.Key_Up, keys.Key_Down):
            self.stepped.emit(1 if key == keys.Key_Down else -1)
        elif key == keys.Key_Return and self.tracks and self.tracks.scene.selected is not None:
            self.opened.emit(self.tracks.scene.selected)
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            show_tip(event, self, self.describe(unzoomed(event)))
            return True
        return super().viewportEvent(event)
