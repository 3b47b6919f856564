"""What the plots of superbubbles show, and the points that one of them draws it with."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsEllipseItem

from explorer.core.options import PageSetup
from explorer.core.table.points import classes_of, thinned
from explorer.core.table.table import Table
from explorer.ui.charts.plot import Picker, Plot, figure_size
from explorer.ui.kit import theme
from explorer.ui.kit.legends import Legend
from explorer.ui.model.listed import CLASSES

_REACH = 12  # pixels within which a click picks a point
_DISC, _SHARED_DISC = 5, 9  # pixels across
_AXES = 60  # about the pixels that those take


@cache
def _wedge(part: int, parts: int) -> QPainterPath | str:
    """The symbol for one of so many equal parts of a disc."""
    path = QPainterPath()
    path.arcTo(QRectF(-0.5, -0.5, 1, 1), 90 + 360 * part / parts, 360 / parts)
    path.closeSubpath()
    return path if parts > 1 else "o"


def _disc(size: int) -> QGraphicsEllipseItem:
    return QGraphicsEllipseItem(-size / 2, -size / 2, size, size)


class Listing(NamedTuple):
    """What a plot shows: a table, its listed rows, and the selected one."""

    table: Table
    listable: np.ndarray  # for each row, whether the filter could list it
    rows: np.ndarray  # that it does list
    selected: int | None = None
    colour_by: str = "kind"


class ListingPlot(Plot):
    """A plot of the listed superbubbles."""

    title = ""
    legend: Legend = ()

    def prepare(self, listing: Listing) -> Callable[[], None]:
        """Work out what to show, on any thread. Calling the result shows it."""
        raise NotImplementedError

    def mark(self, row: int | None) -> None:
        """Highlight the selected superbubble, if the plot has a point for it."""

    @classmethod
    def figure_of(cls, listing: Listing, caption: str, page: PageSetup) -> bytes:
        """Draw a new plot of this kind as a figure, and return the file's bytes."""
        with theme.for_figures():
            plot = cls()  # type: ignore[call-arg]
            plot.resize(figure_size(page))
            plot.prepare(listing)()
            return plot.as_figure(cls.title, caption, plot.legend, page)


class PointPlot(ListingPlot):
    """A point for each superbubble. Those that would overlap share a disc, in all their colours."""

    def __init__(self, x_name: str, y_name: str, picker: Picker | None = None) -> None:
        super().__init__(x_name, y_name, picker)
        self.xs = self.ys = np.empty(0)
        self.rows = np.empty(0, np.int64)
        self._classified: tuple[np.ndarray | None, np.ndarray] = None, self.rows
        # An item for each colour, as pyqtgraph is slow with a brush for each point.
        self.hidden, *self.listed = (
            pg.ScatterPlotItem(size=_DISC, pen=None)
            for _ in range(max(map(len, CLASSES.values())) + 2)
        )
        for item in (self.hidden, *self.listed):
            self.addItem(item)
        # A ring, and a dot of its own, as another row may stand for its cell.
        self.marker = _disc(_SHARED_DISC + 4)
        self.marker.setFlag(QGraphicsEllipseItem.GraphicsItemFlag.ItemIgnoresTransformations)
        self._dot = _disc(3)
        self._dot.setParentItem(self.marker)
        self._dot.setPen(pg.mkPen(None))
        self.marker.hide()
        self.addItem(self.marker, ignoreBounds=True)

    def prepare_points(
        self, listing: Listing, xs: np.ndarray, ys: np.ndarray
    ) -> Callable[[], None]:
        """As `prepare`, given each row's coordinates."""
        table, names = listing.table, CLASSES.get(listing.colour_by, ())
        hidden, is_listed = len(names) + 1, np.zeros(len(table), np.bool_)
        is_listed[listing.rows] = True
        classes = self._classes(table.get(listing.colour_by), names, len(table))
        classes = np.where(is_listed, classes, np.int8(hidden))
        classes[~(is_listed | listing.listable)] = -1
        across, up = (
            max(side - _AXES, 50) // (_DISC + 1) for side in (self.width(), self.height())
        )
        *points, behind = thinned(xs, ys, classes, hidden + 1, (across, up))
        rows = np.flatnonzero(is_listed)

        def show() -> None:
            self.xs, self.ys, self.rows = xs, ys, rows
            self.hidden.setData(xs[behind.rows], ys[behind.rows], brush=theme.BAR)
            colours = [
                theme.LINE if name == "unknown" else colour
                for name, colour in zip(names, theme.KINDS, strict=False)
            ]
            self.legend = [
                (colours[i], name) for i, name in enumerate(names) if len(points[i].rows)
            ]
            colours.append(theme.LINE if self.legend else theme.ACCENT)
            for item in self.listed:
                item.clear()
                item.hide()
            for item, colour, (own, part, parts) in zip(self.listed, colours, points, strict=False):
                if len(own):
                    symbols = list(map(_wedge, part.tolist(), parts.tolist()))
                    size = np.where(parts > 1, _SHARED_DISC, _DISC)
                    item.setData(xs[own], ys[own], brush=colour, symbol=symbols, size=size)
                    item.show()
            self.mark(listing.selected)

        return show

    def _classes(self, column: np.ndarray | None, names: Sequence[str], count: int) -> np.ndarray:
        """Comparing texts is the slow part, so the last answer is kept."""
        known, classes = self._classified
        if column is None or column is not known:
            classes = classes_of(column, names, count)
            self._classified = column, classes
        return classes

    def mark(self, row: int | None) -> None:
        """Put a ring around this row's point."""
        if row is None or row >= len(self.xs):
            self.marker.hide()
            return
        self.marker.setPos(self.xs[row], self.ys[row])
        self.marker.setPen(pg.mkPen(theme.INK, width=2))
        self._dot.setBrush(theme.INK)
        self.marker.show()

    def row_near(self, x: float, y: float, selected: int | None) -> int | None:
        """The listed row nearest a click, if any; clicking again gives the next on that spot."""
        rows, (dx, dy) = self.rows, self.getViewBox().viewPixelSize()
        distance = np.hypot((self.xs[rows] - x) / dx, (self.ys[rows] - y) / dy)
        if distance.min(initial=np.inf) > _REACH:
            return None
        nearest = rows[distance == distance.min()]
        current = np.flatnonzero(nearest == selected)
        return int(nearest[(current[0] + 1) % len(nearest) if len(current) else 0])
