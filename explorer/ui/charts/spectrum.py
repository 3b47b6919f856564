"""The k-mer count spectrum, with the threshold on it to drag."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from explorer.core.debruijn.spectrum import typical_count
from explorer.ui.charts.plot import Plot, power_ticks
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import column


class SpectrumPlot(QWidget):
    """How many distinct k-mers have each count, with a line at the minimum count."""

    dragged = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot("count (drag the line)", "distinct k-mers")
        pen, hover = pg.mkPen(theme.INK, width=2), pg.mkPen(theme.ACCENT, width=3)
        self.line = pg.InfiniteLine(0.5, 90, pen, movable=True, hoverPen=hover)
        self.line.sigDragged.connect(
            lambda: self.dragged.emit(max(round(self.line.value() + 0.5), 1))
        )
        self.line.setZValue(1)
        self.plot.addItem(self.line)
        self.setLayout(column(self.plot))
        self.setMinimumSize(380, 170)
        self.show_spectrum(None, 1)

    def show_spectrum(self, spectrum: np.ndarray | None, threshold: int) -> None:
        """Plot a spectrum, or nothing, with the counts below `threshold` in grey."""
        self.line.setVisible(spectrum is not None)
        for curve in self.plot.listDataItems():
            self.plot.removeItem(curve)
        if spectrum is None:
            self.plot.set_ticks("left", [])
            self.plot.set_ticks("bottom", [])
            return
        last = min(max(int(2.5 * typical_count(spectrum)), 10), len(spectrum) - 2)
        heights = np.log10(np.maximum(spectrum[1 : last + 1], 0.5))
        for counts, colour in (
            (np.arange(1, min(threshold, last + 1)), theme.BAR),
            (np.arange(threshold, last + 1), theme.ACCENT),
        ):
            if len(counts):
                edges = np.append(counts, counts[-1] + 1) - 0.5
                tops = heights[counts - 1]
                self.plot.plot(
                    edges, tops, stepMode="center", fillLevel=-0.3, brush=colour, pen=None
                )
        if not self.line.moving:
            self.line.setBounds((0.5, last + 0.5))
            self.line.setValue(threshold - 0.5)
        self.plot.setRange(xRange=(0, last + 0.5), yRange=(-0.3, heights.max() + 0.3), padding=0)
        self.plot.getAxis("bottom").setTicks(None)
        self.plot.set_ticks("left", power_ticks(heights.max() + 0.3))
