"""The depth histogram, with the estimate of the genome on it and the means to correct that."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from explorer.core.interpretation.causes import genomes_of
from explorer.core.interpretation.genome import Genomes, depth_histogram, describe
from explorer.core.table.table import Table
from explorer.ui.charts.plot import Plot
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import STRETCH, TypeOver, column, label, row, spin_box
from explorer.ui.model.state import State


class DepthPanel(QWidget):
    """For Summary. It is empty where the depths do not come from reads."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.jobs.runner()
        self._table: Table | None = None
        self.plot, self.words = Plot("depth", "bases (%)"), label(wrap=True)
        self.plot.setFixedHeight(150)
        self.single = QDoubleSpinBox(maximum=1e6, decimals=1)
        self.single.setSpecialValueText("estimated")
        TypeOver(self.single)
        self.ploidy = spin_box(0, 64, 0, "estimated")
        controls = []
        for name, box in (("One haplotype's depth", self.single), ("Ploidy", self.ploidy)):
            box.setAccessibleName(name)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._correct)
            controls += [label(name, "muted"), box]
        self._body = QWidget()
        self._body.setLayout(
            column(self.plot, self.words, row(*controls, STRETCH), margin=8, spacing=4)
        )
        self._body.hide()
        self.setLayout(column(self._body))
        for signal in (state.table_changed, state.restyled):
            signal.connect(self._estimate)

    def showEvent(self, event: QShowEvent) -> None:
        self._estimate()

    def _correct(self) -> None:
        self._state.set_genome(self.single.value() or None, self.ploidy.value() or None)

    def _estimate(self) -> None:
        if not (self._state.revision and self.isVisible()):
            return
        table = self._state.revision.plain
        if self._table is None or table.graph is not self._table.graph:
            self._body.hide()
        self._table = table
        self._runner.start(
            lambda _: genomes_of(table, table.priors), lambda found: self._show(table, found)
        )

    def _show(self, table: Table, genomes: Genomes | None) -> None:
        self._body.setVisible(genomes is not None)
        if genomes is None:
            return
        priors, locus, ploidy = table.priors, genomes.locus[0], genomes.ploidy[0]
        for box, value in ((self.single, priors.haplotype_depth), (self.ploidy, priors.ploidy)):
            box.blockSignals(True)
            box.setValue(value or 0)  # type: ignore[arg-type]
            box.blockSignals(False)
        self.words.setText(describe(genomes, priors))
        bases, bounds = depth_histogram(table.graph, locus)
        heights = 100 * bases / max(bases.sum(), 1)
        self.plot.clear()
        self.plot.restyle()
        self.plot.addItem(
            pg.BarGraphItem(
                x0=bounds[:-1], x1=bounds[1:], height=heights, brush=theme.BAR, pen=None
            )
        )
        marks = (
            {"a locus": locus, "haplotype": locus / ploidy}
            if ploidy > 1
            else {"one haplotype": locus}
        )
        for side, (name, depth) in enumerate(marks.items()):
            words = {"position": 0.93, "color": theme.INK, "anchors": [(side, 0.5)] * 2}
            pen = pg.mkPen(theme.ACCENT, width=2, style=Qt.PenStyle.DashLine)
            self.plot.addItem(pg.InfiniteLine(depth, pen=pen, label=name, labelOpts=words))
        self.plot.setRange(xRange=(0, bounds[-1]), yRange=(0, 1.25 * np.max(heights)), padding=0.01)
