"""Size against ratio."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt

from explorer.core.interpretation.summary import EVEN_RATIO
from explorer.ui.charts.listing import Listing, PointPlot
from explorer.ui.charts.plot import Picker
from explorer.ui.kit import theme

_SPREAD = 50  # how much the ratio axis opens up the region just above 1


def _height(ratio: Any) -> Any:
    return np.log10(1 + _SPREAD * (np.asarray(ratio) - 1))


class _Placed(NamedTuple):
    of: np.ndarray  # a column that stands for the table
    xs: np.ndarray
    ys: np.ndarray
    finite: float  # the height of the largest finite ratio
    width: float
    top: float


class RatioPlot(PointPlot):
    """Each superbubble's size against the ratio of its longest path to its shortest."""

    title = "Size against ratio"

    def __init__(self) -> None:
        super().__init__("size", "ratio", Picker())
        self.setToolTip("Click to select, drag to filter, double-click to clear the filter")
        self._width = self._top = 1.0
        self._placed: _Placed | None = None
        even = pg.mkPen(theme.LINE, style=Qt.PenStyle.DashLine)
        line = pg.InfiniteLine(float(_height(EVEN_RATIO)), 0, even)
        # The axis drops this tick when it is crowded, so the line carries its own value.
        caption = pg.InfLineLabel(line, str(EVEN_RATIO), position=1, color=theme.LINE)
        caption.anchors = [(1, 0.85), (1, 0.85)]
        caption.setFont(theme.font(11))
        self.addItem(line)

    def prepare(self, listing: Listing) -> Callable[[], None]:
        """Place the points, and return the function that shows them."""
        placed, table = self._placed, listing.table
        if not placed or placed.of is not table.size:
            heights = _height(table.ratio)
            finite = float(heights.max(initial=_height(1.5), where=np.isfinite(heights)))
            xs, ys = np.log10(table.size), np.minimum(heights, 1.15 * finite)
            placed = _Placed(table.size, xs, ys, finite, xs.max(initial=1), ys.max(initial=finite))
            self._placed = placed
        show_points = self.prepare_points(listing, placed.xs, placed.ys)

        def show() -> None:
            self._set_axes(placed)
            show_points()

        return show

    def _set_axes(self, placed: _Placed) -> None:
        *_, finite, self._width, self._top = placed
        self.setXRange(math.log10(2), self._width, padding=0.05)
        self.setYRange(0, self._top, padding=0.08)  # room for the ring around the selected point
        small = [5, 10, 20, 50, 100, 200, 500]
        sizes = [2, *(small if self._width < 3 else 10 ** np.arange(1, 10))]
        self.set_ticks("bottom", ((math.log10(size), f"{size:,}") for size in sizes))
        ticks = [(0.0, "1")]
        for tick in (EVEN_RATIO, 1.2, 1.5, 2, 5, 10, 100, 10**3, 10**4, 10**6):
            if ticks[-1][0] + 0.14 * self._top < _height(tick) <= finite:
                ticks.append((float(_height(tick)), f"{tick:,}"))
        self.set_ticks("left", [*ticks, (1.15 * finite, "∞")])

    def bounds(self, box: QRectF) -> dict[str, Any]:
        """The fields of the `Filter` that keeps what lies in a box."""
        low, high = (
            round(1 + (10 ** min(max(y, 0), self._top) - 1) / _SPREAD, 2)
            for y in (box.top(), box.bottom())
        )
        most = math.inf if box.right() >= self._width else max(math.floor(10 ** box.right()), 2)
        return {
            "min_size": max(math.ceil(10 ** min(box.left(), self._width)), 2),
            "max_size": most,
            "min_ratio": low,
            "max_ratio": math.inf if box.bottom() >= self._top else high,
        }
