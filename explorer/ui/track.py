"""Choosing a reference path, and the superbubbles along it."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QComboBox, QWidget

from explorer.ui import theme
from explorer.ui.charts import new_plot, set_ticks
from explorer.ui.state import State
from explorer.ui.widgets import column, row

_MAX_POINTS = 20_000
_MAX_CHOICES = 2000


class Track(QWidget):
    """It shows the chromosome of the selected superbubble."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._rows, self._chrom = np.empty(0, np.int64), ""
        self.choice = QComboBox()
        self.choice.setAccessibleName("Reference")
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.plot = new_plot("position", "size")
        self.plot.setMouseEnabled(True, False)
        self.points = pg.ScatterPlotItem(size=5, pen=None, brush=(37, 99, 201, 130))
        self.marker = pg.ScatterPlotItem(size=11, pen=pg.mkPen(theme.PAPER), brush=theme.INK)
        self.plot.addItem(self.points)
        self.plot.addItem(self.marker)
        self.setLayout(column(row(self.choice, margin=4), self.plot, spacing=0))
        self.choice.activated.connect(lambda: state.set_reference(self.choice.currentData()))
        self.points.sigClicked.connect(self._select)
        state.opened.connect(self._list_references)
        state.rows_changed.connect(lambda: self._draw(True))
        state.selection_changed.connect(lambda: self._draw(False))

    def _list_references(self) -> None:
        document = self._state.document
        assert document
        self.choice.clear()
        self.choice.addItem("Choose a reference…")
        for name in document.references[:_MAX_CHOICES]:
            self.choice.addItem(name, name)

    def _draw(self, rows_changed: bool) -> None:
        table, rows, selected = self._state.table, self._state.rows, self._state.selected
        document = self._state.document
        self.choice.setCurrentIndex(max(self.choice.findData(document and document.reference), 0))
        if "start" not in table.extra:
            self.points.clear()
            self.marker.clear()
            return
        chroms, starts = table.extra["chrom"], table.extra["start"] / 1000
        placed = rows[starts[rows] >= 0]
        marked = [selected] if selected is not None and starts[selected] >= 0 else []
        chrom = next((chroms[r] for r in (*marked, *placed[:1])), "")
        if rows_changed or chrom != self._chrom:
            on_chrom = placed[chroms[placed] == chrom]
            self._chrom, self._rows = (
                chrom,
                on_chrom[np.argsort(-table.size[on_chrom])[:_MAX_POINTS]],
            )
            self.points.setData(starts[self._rows], np.log10(table.size[self._rows]))
            self.plot.getAxis("bottom").setLabel(html.escape(f"{chrom[:30]} (kb)"))
            set_ticks(
                self.plot, "left", [(np.log10(n), f"{n:,}") for n in (2, 10, 100, 1000, 10_000)]
            )
            self.plot.autoRange(items=[self.points])
        self.marker.setData(starts[marked], np.log10(table.size[marked]))

    def _select(self, _: Any, points: Any) -> None:
        self._state.select(int(self._rows[points[0].index()]))
