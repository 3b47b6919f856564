"""The histogram of sizes."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from explorer.core.interpretation.summary import SIZE_BINS, size_histogram
from explorer.core.table.wording import noun
from explorer.ui.charts.listing import Listing, ListingPlot
from explorer.ui.charts.plot import Picker, power_ticks
from explorer.ui.kit import theme


class SizePlot(ListingPlot):
    """A histogram of sizes, with the listed superbubbles in front of the rest."""

    title = "Sizes"

    def __init__(self) -> None:
        super().__init__("size", "sites", Picker())
        self.setToolTip("Click or drag to filter, double-click to clear the filter")
        names = (f"{name.split('-')[0]}{'–' * ('-' in name)}" for name in SIZE_BINS)
        self.set_ticks("bottom", enumerate(names))

    def prepare(self, listing: Listing) -> Callable[[], None]:
        """Count the bins, and return the function that shows them."""
        every, listed = (
            np.array(list(size_histogram(listing.table.size[rows]).values()))
            for rows in (listing.listable, listing.rows)
        )
        return partial(self._show, every, listed, f"{noun(listing.table)}s")

    def _show(self, every: np.ndarray, listed: np.ndarray, counted: str) -> None:
        self.names["left"] = counted
        self.restyle()
        self.clear()
        for counts, colour in ((every, theme.BAR), (listed, theme.ACCENT)):
            bins = np.flatnonzero(counts)
            if len(bins):
                tops, pen = np.log10(counts[bins]), pg.mkPen(None)
                bars = pg.BarGraphItem(x=bins, y0=-0.3, y1=tops, width=0.75, brush=colour, pen=pen)
                self.addItem(bars)
        for place in bins:
            text = pg.TextItem(f"{counts[place]:,}", theme.MUTED, anchor=(0.5, 0.9))
            text.setFont(theme.font(10))
            text.setPos(place, math.log10(counts[place]))
            self.addItem(text)
        highest = math.log10(max(every.sum(), 10))
        self.setRange(
            xRange=(-0.6, len(SIZE_BINS) - 0.4), yRange=(-0.3, 1.15 * highest + 0.1), padding=0
        )
        self.set_ticks("left", power_ticks(highest))

    def bounds(self, box: QRectF) -> dict[str, Any]:
        """The fields of the `Filter` that keeps the bars that a box touches."""
        edges = [*SIZE_BINS.values(), math.inf]
        first, last = (min(max(round(x), 0), len(SIZE_BINS) - 1) for x in (box.left(), box.right()))
        return {"min_size": edges[first], "max_size": edges[last + 1] - 1}
