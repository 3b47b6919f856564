"""Size against ratio, and the histogram of sizes. Both follow the table, and steer it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtWidgets import QTabWidget

from explorer.core.summary import EVEN_RATIO, SIZE_BINS, size_histogram
from explorer.core.superbubbles.table import Filter
from explorer.ui import theme
from explorer.ui.charts import new_plot, power_ticks, set_ticks
from explorer.ui.state import State
from explorer.ui.track import Track

_GRID = 120  # points closer than this part of an axis are drawn as one
_SPREAD = 50  # how much the ratio axis opens up the region just above 1
_REACH = 12  # pixels within which a click picks a point


def _height(ratio: Any) -> Any:
    return np.log10(1 + _SPREAD * (np.asarray(ratio) - 1))


class _Picker(pg.ViewBox):
    clicked = Signal(QPointF)
    dragged = Signal(QRectF)
    double_clicked = Signal()

    def take_click(self, event: Any) -> None:
        """From the scene, since a point that is hit would keep the click to itself."""
        if event.double():
            self.double_clicked.emit()
        elif self.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(self.mapSceneToView(event.scenePos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if event.isFinish():
            self.rbScaleBox.hide()
            corners = self.mapToView(event.buttonDownPos()), self.mapToView(event.pos())
            self.dragged.emit(QRectF(*corners).normalized())
        else:
            self.updateScaleBox(event.buttonDownPos(), event.pos())


class Plots(QTabWidget):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.picker, self.bar_picker = _Picker(enableMenu=False), _Picker(enableMenu=False)
        self.picker.setMouseMode(pg.ViewBox.RectMode)
        self.bar_picker.setMouseMode(pg.ViewBox.RectMode)
        self.scatter = new_plot("size (click to select, drag to filter)", "ratio", self.picker)
        self.histogram = new_plot("size (click to filter)", "superbubbles", self.bar_picker)
        self.addTab(self.scatter, "Size against ratio")
        self.addTab(self.histogram, "Sizes")
        self.track = Track(state)
        self.addTab(self.track, "Position")
        state.opened.connect(
            lambda: self.setTabVisible(2, bool(state.document and state.document.references))
        )
        for picker in (self.picker, self.bar_picker):
            picker.scene().sigMouseClicked.connect(picker.take_click)
            picker.rbScaleBox.setPen(pg.mkPen(theme.ACCENT))
            picker.rbScaleBox.setBrush(theme.ACCENT_WASH)
            picker.double_clicked.connect(
                lambda: state.set_filter(Filter(trivial=state.filter.trivial))
            )

        even = pg.mkPen(theme.LINE, style=Qt.PenStyle.DashLine)
        line = pg.InfiniteLine(float(_height(EVEN_RATIO)), 0, even)
        # The axis drops this tick when it is crowded, so the line carries its own value.
        caption = pg.InfLineLabel(line, str(EVEN_RATIO), position=1, color=theme.MUTED)
        caption.anchors = [(1, 0.85), (1, 0.85)]
        caption.setFont(theme.font(11))
        self.scatter.addItem(line)
        self.hidden = pg.ScatterPlotItem(size=5, pen=None, brush=theme.BAR)
        self.listed = pg.ScatterPlotItem(size=5, pen=None, brush=(37, 99, 201, 130))
        self.marker = pg.ScatterPlotItem(size=11, pen=pg.mkPen(theme.PAPER), brush=theme.INK)
        for item in (self.hidden, self.listed, self.marker):
            self.scatter.addItem(item)
        set_ticks(
            self.histogram,
            "bottom",
            ((i, f"{name.split('-')[0]}{'–' * ('-' in name)}") for i, name in enumerate(SIZE_BINS)),
        )

        self.picker.clicked.connect(self._select_nearest)
        self.picker.dragged.connect(self._filter_to_box)
        self.bar_picker.clicked.connect(lambda point: self._filter_to_bars(point.x(), point.x()))
        self.bar_picker.dragged.connect(lambda box: self._filter_to_bars(box.left(), box.right()))
        state.table_changed.connect(self._place_points)
        state.rows_changed.connect(self._draw)
        state.selection_changed.connect(self._mark)
        self._x = self._y = np.empty(0)
        self._width = self._top = self._infinity = 1.0

    def _place_points(self) -> None:
        table = self._state.table
        self._x, heights = np.log10(table.size), _height(table.ratio)
        finite = float(heights[np.isfinite(heights)].max(initial=_height(1.5)))
        self._infinity = 1.15 * finite
        self._y = np.minimum(heights, self._infinity)
        self._width, self._top = self._x.max(initial=1), self._y.max(initial=finite)
        self.scatter.setRange(
            xRange=(math.log10(2), self._width), yRange=(0, self._top), padding=0.05
        )
        sizes = (
            [2, 5, 10, 20, 50, 100, 200, 500]
            if self._width < 3
            else [2, *(10**e for e in range(1, 10))]
        )
        set_ticks(self.scatter, "bottom", ((math.log10(size), f"{size:,}") for size in sizes))
        ticks = [(0.0, "1")]
        for ratio in (EVEN_RATIO, 1.2, 1.5, 2, 5, 10, 100, 10**3, 10**4, 10**6):
            if ticks[-1][0] + 0.125 * self._top < _height(ratio) <= 1.03 * finite:
                ticks.append((float(_height(ratio)), f"{ratio:,}"))
        set_ticks(self.scatter, "left", [*ticks, (self._infinity, "∞")])

    def _draw(self) -> None:
        state = self._state
        everything = np.flatnonzero(state.listable)
        for item, rows in (
            (self.hidden, np.setdiff1d(everything, state.rows, True)),
            (self.listed, state.rows),
        ):
            cell = (self._x[rows] / self._width * _GRID).astype(int) * 2 * _GRID + (
                self._y[rows] / self._top * _GRID
            ).astype(int)
            shown = rows[np.unique(cell, return_index=True)[1]]
            item.setData(self._x[shown], self._y[shown])

        self.histogram.clear()
        for rows, colour in ((everything, theme.BAR), (state.rows, theme.ACCENT)):
            counts = np.array(list(size_histogram(state.table.size[rows]).values()))
            bins = np.flatnonzero(counts)
            if len(bins):
                bars = pg.BarGraphItem(
                    x=bins, y0=-0.3, y1=np.log10(counts[bins]), width=0.75, brush=colour, pen=None
                )
                self.histogram.addItem(bars)
        for place in bins:
            text = pg.TextItem(f"{counts[place]:,}", theme.MUTED, anchor=(0.5, 0.9))
            text.setFont(theme.font(10))
            text.setPos(place, math.log10(counts[place]))
            self.histogram.addItem(text)
        highest = math.log10(max(len(everything), 10))
        self.histogram.setRange(
            xRange=(-0.6, len(SIZE_BINS) - 0.4), yRange=(-0.3, 1.15 * highest + 0.1), padding=0
        )
        set_ticks(self.histogram, "left", power_ticks(highest))

    def _mark(self) -> None:
        rows = [] if self._state.selected is None else [self._state.selected]
        self.marker.setData(self._x[rows], self._y[rows])

    def _select_nearest(self, point: QPointF) -> None:
        """Clicking again on a spot goes on to the next superbubble there."""
        rows, (dx, dy) = self._state.rows, self.picker.viewPixelSize()
        distance = np.hypot((self._x[rows] - point.x()) / dx, (self._y[rows] - point.y()) / dy)
        if len(rows) and distance.min() <= _REACH:
            nearest = rows[distance == distance.min()]
            current = np.flatnonzero(nearest == self._state.selected)
            self._state.select(int(nearest[(current[0] + 1) % len(nearest) if len(current) else 0]))

    def _filter_to_box(self, box: QRectF) -> None:
        low, high = (
            round(1 + (10 ** min(max(y, 0), self._top) - 1) / _SPREAD, 2)
            for y in (box.top(), box.bottom())
        )
        wanted = replace(
            self._state.filter,
            min_size=max(math.ceil(10 ** min(box.left(), self._width)), 2),
            max_size=math.inf
            if box.right() >= self._width
            else max(math.floor(10 ** box.right()), 2),
            min_ratio=low,
            max_ratio=math.inf if box.bottom() >= self._top else high,
        )
        self._state.set_filter(wanted)

    def _filter_to_bars(self, left: float, right: float) -> None:
        edges = [*SIZE_BINS.values(), math.inf]
        first, last = (min(max(round(x), 0), len(SIZE_BINS) - 1) for x in (left, right))
        self._state.set_filter(
            replace(self._state.filter, min_size=edges[first], max_size=edges[last + 1] - 1)
        )
