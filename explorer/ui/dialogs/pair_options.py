"""The Build dialog's part on pairs: their measured distances, and options to override them."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QFormLayout, QWidget

from explorer.core.options import ORIENTATIONS, Options
from explorer.core.paired.library import Library
from explorer.ui.charts.plot import Plot
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import card, choice, column, label, row, spin_box


class PairOptions(QWidget):
    """The controls for orientation, d and Δ, beside a histogram of distances."""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.library: Library | None = None
        self._given = options
        self.orientation = choice("Orientation", ["automatic", *ORIENTATIONS])
        self.orientation.setCurrentText(options.orientation or "automatic")
        self.distance = spin_box(0, 10**9, options.distance or 0, "automatic", " bp")
        delta = -1 if options.delta is None else options.delta
        self.delta = spin_box(-1, 10**9, delta, "automatic", " bp")
        self.min_pairs = spin_box(0, 10**9, options.min_pairs or 0, "automatic")
        self.status = label(style="muted", wrap=True)
        self.plot = Plot("distance between the mates' starts", "pairs")
        self.plot.setMinimumSize(380, 140)
        self._window = pg.LinearRegionItem(
            movable=False, brush=theme.ACCENT_WASH, pen=pg.mkPen(theme.ACCENT)
        )

        form = QFormLayout()
        form.addRow("Orientation", self.orientation)
        form.addRow("Distance d", self.distance)
        form.addRow("Its spread Δ", self.delta)
        form.addRow("Minimum pairs", self.min_pairs)
        top = row(form, card(column(self.plot, margin=4)), spacing=14, grow=1)
        self.setLayout(column(top, self.status))
        for box in (self.distance, self.delta):
            box.valueChanged.connect(self._place_window)

    def settings(self) -> dict[str, Any]:
        """The fields of `Options` that these controls set."""
        return {
            "orientation": (None, *ORIENTATIONS)[self.orientation.currentIndex()],
            "distance": self.distance.value() or None,
            "insert_size": None if self.distance.value() else self._given.insert_size,
            "spread": self._given.spread,
            "delta": self.delta.value() if self.delta.value() >= 0 else None,
            "min_pairs": self.min_pairs.value() or None,
        }

    def explain(self, text: str) -> None:
        """Show a sentence in place of the histogram."""
        self.library = None
        self.plot.clear()
        self.status.setText(text)

    def show_library(self, library: Library) -> None:
        """Plot the distances that were measured."""
        self.explain(f"Measured on {len(library.observed):,} pairs: {library}.")
        self.library = library
        reach = 2 * library.delta + 5
        step = max(reach // 40, 1)
        low, high = max(library.distance - reach, 0), library.distance + reach
        edges = np.arange(low, high + step, step) - 0.5
        counts, _ = np.histogram(library.observed, edges)
        self.plot.plot(edges, counts, stepMode="center", fillLevel=0, brush=theme.LINE, pen=None)
        self.plot.addItem(self._window)
        self._place_window()

    def _place_window(self) -> None:
        if self.library:
            distance = self.distance.value() or self.library.distance
            delta = self.delta.value() if self.delta.value() >= 0 else self.library.delta
            self._window.setRegion((distance - delta - 0.5, distance + delta + 0.5))
