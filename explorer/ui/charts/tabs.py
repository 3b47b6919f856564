"""The plots under the table. They follow it, and steer it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from explorer.core.table.filters import Filter
from explorer.ui.charts.listing import Listing, ListingPlot
from explorer.ui.charts.ratios import RatioPlot
from explorer.ui.charts.sizes import SizePlot
from explorer.ui.kit.legends import Legend, paint_swatches, swatches_height
from explorer.ui.kit.widgets import STRETCH, choice, column, row
from explorer.ui.model.listed import CLASSES
from explorer.ui.model.state import State


class _Key(QWidget):
    legend: Legend = ()

    def show_legend(self, legend: Legend) -> None:
        self.legend = legend
        self.setFixedHeight(int(swatches_height(legend, self.width())))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_legend(self.legend)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_swatches(painter, self.legend, QRectF(self.rect()))


class Plots(QWidget):
    """The panel that shows one of the plots, and turns clicks into filters and selections."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self.runner = state, state.jobs.follower()
        self.scatter, self.histogram = RatioPlot(), SizePlot()
        self._plots = self.scatter, self.histogram
        self._stack, self._key = QStackedWidget(), _Key()
        self._blank = QWidget()  # axes mean nothing until there is something to plot
        for plot in self._plots:
            self._stack.addWidget(plot)
        self._stack.addWidget(self._blank)
        self.which = choice("Plot", [plot.title for plot in self._plots])
        self.colour = choice("Colour of the points", [f"by {name}" for name in CLASSES])
        tools = row(self.which, STRETCH, self.colour, margin=3, spacing=4)
        self.setLayout(column(tools, self._stack, self._key, spacing=0))

        for plot in (self.scatter, self.histogram):
            plot.getViewBox().dragged.connect(partial(self._filter, plot))
            plot.getViewBox().double_clicked.connect(
                lambda: state.listed.set_filter(Filter(trivial=state.listed.filter.trivial))
            )
        self.histogram.getViewBox().clicked.connect(
            lambda at: self._filter(self.histogram, QRectF(at, at))
        )
        self.scatter.getViewBox().clicked.connect(self._select)
        self.which.currentIndexChanged.connect(self._draw)
        self.colour.currentIndexChanged.connect(self._draw)
        state.table_changed.connect(self._clear)
        state.listed.changed.connect(self._draw)
        state.restyled.connect(self._restyle)
        state.selection_changed.connect(self._mark)

    @property
    def plot(self) -> ListingPlot:
        """The plot that is chosen."""
        return self._plots[self.which.currentIndex()]

    def listing(self) -> Listing:
        """A snapshot of what is listed and selected, for a plot to draw."""
        state, colour_by = self._state, list(CLASSES)[self.colour.currentIndex()]
        rows, drawn = state.listed.rows, state.selection.drawn
        return Listing(state.table, state.listed.listable, rows, drawn, colour_by)

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()  # which points overlap depends on the size

    def _restyle(self) -> None:
        for plot in self._plots:
            plot.restyle()
        self._draw()

    def _clear(self) -> None:
        """Until it is drawn again, a plot is of another table."""
        self._stack.setCurrentWidget(self._blank)
        self._key.show_legend(())

    def _draw(self) -> None:
        if not self._state.revision or self._stack.currentWidget() is not self.plot:
            self._clear()
        self.colour.setVisible(self.plot is not self.histogram)
        if self._state.revision and self.isVisible():
            self.plot.resize(self._stack.size())  # one that is not in front has not been laid out
            prepare = partial(self.plot.prepare, self.listing())
            self.runner.work_on(len(self._state.table), prepare, self._show)

    def _show(self, show: Callable[[], None]) -> None:
        show()
        self._stack.setCurrentWidget(self.plot)
        self._key.show_legend(self.plot.legend)
        self._mark()

    def _mark(self) -> None:
        if self.isVisible() and not self.runner.busy:
            self.plot.mark(self._state.selection.drawn)

    def _filter(self, plot: RatioPlot | SizePlot, box: QRectF) -> None:
        if self._state.revision:
            listed = self._state.listed
            listed.set_filter(replace(listed.filter, **plot.bounds(box)))

    def _select(self, at: QPointF) -> None:
        drawn = self._state.selection.drawn
        row = None if self.runner.busy else self.scatter.row_near(at.x(), at.y(), drawn)
        if row is not None:
            self._state.select(row)
