"""A unipath unfolded into its (k-1)-mers and k-mers, as the succinct graph has them."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractScrollArea, QComboBox, QWidget

from explorer.core import dna
from explorer.core.debruijn.index import KmerIndex, build_index
from explorer.core.drawing.picture import Picture
from explorer.core.kernels import Workers
from explorer.core.options import Options, PageSetup
from explorer.ui.drawing.strips import paint_base
from explorer.ui.kit import theme
from explorer.ui.kit.figures import TITLE_HEIGHT, Subject, figure
from explorer.ui.kit.widgets import (
    CENTRE,
    LEFT,
    RIGHT,
    STRETCH,
    choice,
    column,
    label,
    row,
    set_type,
)
from explorer.ui.model.pane import Highlight
from explorer.ui.model.state import State

_LINE, _PITCH, _SPINE, _TEXT = 19, 10, 108, 128
_MAX_CHOICES = 500
_FIGURE_STEPS = 60
_LEGEND = (
    "Boxes are vertices, the (k−1)-mers; between them are the edges, the k-mers, each adding its "
    "last base to the label. A base that varies (coloured) is in k of them, and only after those "
    "can the branches meet again. Large dots are the vertices that the unipath graph keeps."
)


@dataclass(frozen=True)
class Unfolded:
    """A unipath as lines: line 2i is vertex i, and line 2i + 1 the edge that leaves it."""

    index: KmerIndex
    text: str
    varies: np.ndarray  # for each base of the text

    @property
    def k(self) -> int:
        """The length of a k-mer."""
        return self.index.arrays.k

    @property
    def lines(self) -> int:
        """The number of vertices and edges."""
        return 2 * (len(self.text) - self.k + 1) + 1

    def word(self, line: int) -> str:
        """A line's (k-1)-mer or k-mer."""
        return self.text[line // 2 : line // 2 + self.k - 1 + line % 2]

    def branches(self, line: int) -> str:
        """The ways into and out of a vertex, where there is a choice."""
        index, node = self.index, self.index.node(self.word(line))
        parts = []
        if index.indeg(node) > 1:
            parts.append("after " + " or ".join(b for b in "ACGT" if index.incoming(node, b) >= 0))
        if index.outdeg(node) > 1:
            onward = (b for b in "ACGT" if index.outgoing(node, b) >= 0)
            parts.append("goes on with " + " or ".join(onward))
        return "; ".join(parts)


def unfold(picture: Picture, edge: int, index: KmerIndex) -> Unfolded:
    """The k-mers of one edge of a picture, with its varying bases marked."""
    bubble, layout, k = picture.bubble, picture.layout, index.arrays.k
    contig = bubble.graph.contig(bubble.strand[edge])
    bases = contig[bubble.offset[edge] :][: bubble.length[edge] + k - 1]
    varies = np.zeros(len(bases), np.bool_)
    if layout.alignment:
        varies[k - 1 :] = (layout.mismatch | layout.indel)[layout.alignment.columns[edge]]
    return Unfolded(index, dna.text_of(bases), varies)


class _Staircase(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.unfolded: Unfolded | None = None
        self.setAccessibleName("K-mers of the unipath")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)

    def show_unipath(self, unfolded: Unfolded | None) -> None:
        self.unfolded = unfolded
        self.verticalScrollBar().setValue(0)
        self._set_ranges()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()

    def _set_ranges(self) -> None:
        size, unfolded = self.viewport().size() / theme.zoom.get(), self.unfolded
        steps = size.height() // (2 * _LINE)
        vertices, k = (unfolded.lines // 2 + 1, unfolded.k) if unfolded else (0, 0)
        self.verticalScrollBar().setRange(0, max(vertices - steps, 0))
        self.verticalScrollBar().setPageStep(steps)
        width = _width(k, min(steps, vertices))
        self.horizontalScrollBar().setRange(0, max(width - size.width(), 0))
        self.horizontalScrollBar().setPageStep(size.width())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme.PAPER)
            if self.unfolded:
                painter.scale(theme.zoom.get(), theme.zoom.get())
                painter.translate(-self.horizontalScrollBar().value(), 4)
                first = 2 * self.verticalScrollBar().value()
                _paint_lines(painter, self.unfolded, first, self.viewport().height())


def _width(k: int, steps: int) -> int:
    return _TEXT + _PITCH * (k + steps) + 170


def _paint_lines(painter: QPainter, unfolded: Unfolded, first: int, height: int) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    lines = range(first, min(first + height // _LINE + 1, unfolded.lines))
    painter.setPen(QPen(theme.LINE, 1.5))
    painter.drawLine(QLineF(_SPINE, _LINE / 2, _SPINE, (len(lines) - 0.5) * _LINE))
    for line in lines:
        word = unfolded.word(line)
        box = QRectF(
            _TEXT + (line - first) // 2 * _PITCH,
            (line - first) * _LINE,
            len(word) * _PITCH,
            _LINE,
        )
        if line % 2 == 0:
            _paint_vertex(painter, unfolded, line, box)
        for i, letter in enumerate(word):
            cell = QRectF(box.left() + i * _PITCH, box.top() + 2, _PITCH, _LINE - 4)
            is_new = i == unfolded.k - 1
            painter.setFont(theme.font(13, bold=is_new, mono=True))
            if unfolded.varies[line // 2 + i]:
                paint_base(painter, cell, ord(letter))
            else:
                painter.setPen(theme.INK if is_new or line % 2 == 0 else theme.LINE)
                painter.drawText(cell, CENTRE, letter)


def _paint_vertex(painter: QPainter, unfolded: Unfolded, line: int, box: QRectF) -> None:
    index, node = unfolded.index, unfolded.index.node(unfolded.word(line))
    is_kept = index.is_kept(node)
    painter.setPen(QPen(theme.INK if is_kept else theme.BAR, 1.2))
    painter.setBrush(theme.BOX)
    painter.drawRoundedRect(box.adjusted(-3, 0.5, 3, -0.5), 4, 4)
    painter.setPen(QPen(theme.INK if is_kept else theme.LINE, 1.2))
    painter.setBrush(theme.INK if is_kept else theme.PAPER)
    radius = 5 if is_kept else 3
    painter.drawEllipse(QPointF(_SPINE, box.center().y()), radius, radius)
    set_type(painter, theme.INK if is_kept else theme.MUTED, 11)
    degrees = f"{index.indeg(node)} in, {index.outdeg(node)} out"
    painter.drawText(QRectF(0, box.top(), _SPINE - 14, _LINE), RIGHT, degrees)
    painter.drawText(QRectF(box.right() + 12, box.top(), 400, _LINE), LEFT, unfolded.branches(line))


class KmerView(QWidget):
    """The K-mers tab."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._runner = state.jobs.runner(lambda reason: self.legend.setText(reason))
        self.choice, self.staircase = choice("Unipath", []), _Staircase()
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.legend = label(style="small", wrap=True)
        self.setFocusProxy(self.staircase)
        tools = row(label("Unipath"), self.choice, STRETCH)
        self.setLayout(column(tools, self.staircase, self.legend, margin=10))
        self.choice.activated.connect(
            lambda: state.pane.set_highlight(Highlight(edge=self.choice.currentData()))
        )
        state.pane.picture_changed.connect(self._follow)
        state.pane.highlight_changed.connect(self._follow)

    def subject(self) -> Subject | None:
        """The k-mers from the top of the view on, as a figure to export."""
        unfolded, first = self.staircase.unfolded, 2 * self.staircase.verticalScrollBar().value()
        if not unfolded:
            return None
        caption, lines = self.choice.currentText(), min(unfolded.lines - first, 2 * _FIGURE_STEPS)

        def draw(page: PageSetup) -> bytes:
            natural = _width(unfolded.k, lines // 2 + 1)
            scale = (page.width or natural) / natural

            def paint(painter: QPainter) -> None:
                painter.translate(0, TITLE_HEIGHT)
                painter.scale(scale, scale)
                _paint_lines(painter, unfolded, first, (lines - 1) * _LINE)

            size = QSize(round(natural * scale), round(lines * _LINE * scale) + TITLE_HEIGHT + 10)
            return figure(page, size, "K-mers", caption, paint)

        return Subject("K-mers", draw, False)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _index(self) -> KmerIndex | None:
        """It is made when it is first looked at."""
        assert self._state.revision
        revision, graph = self._state.revision, self._state.revision.graph

        def take(index: KmerIndex) -> None:
            revision.index = index
            self._follow()

        if not revision.index and not self._runner.busy:
            self._runner.start(
                lambda progress: build_index(graph, Workers(Options().thread_count, progress)), take
            )
        return revision.index

    def _follow(self) -> None:
        """The label selected in the drawing; failing that, the first that leaves the best path."""
        state, revision = self._state, self._state.revision
        picture, chosen = state.pane.picture, state.pane.highlight.edge
        index = self._index() if self.isVisible() and revision and revision.inputs.counts else None
        self.choice.clear()
        self.legend.setText(_LEGEND if picture else state.pane.explanation)
        if not picture or not index or picture.bubble.graph is not state.table.graph:
            self.staircase.show_unipath(None)
            return
        edges = np.flatnonzero(picture.bubble.length)
        if chosen is None:
            others = edges[picture.layout.lane[edges] != 0]
            chosen = int((others if len(others) else edges)[0])
        for edge in sorted({chosen, *edges[:_MAX_CHOICES].tolist()}):
            start = picture.layout.start[edge] + 1
            self.choice.addItem(f"from column {start:,}: {picture.describe(edge)}", edge)
        self.choice.setCurrentIndex(self.choice.findData(chosen))
        self.staircase.show_unipath(unfold(picture, chosen, index))
