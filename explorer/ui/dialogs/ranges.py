"""Choosing sequences by their depth and length."""

import numpy as np
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QGridLayout, QWidget

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.maps.choosing import within
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.widgets import STRETCH, TypeOver, button, column, label, row


class _Bound(QDoubleSpinBox):
    """A box whose least value is no bound, and which shows no needless zeros."""

    def __init__(self, name: str, decimals: int) -> None:
        super().__init__(decimals=decimals, maximum=1e10)
        self.setSpecialValueText("any")
        self.setAccessibleName(name)
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        TypeOver(self)

    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 12).replace(self.locale().groupSeparator(), "")


class RangeDialog(QDialog):
    """Bounds on depth and length, with a count of the sequences that are within them."""

    def __init__(self, parent: QWidget, graph: Graph, runner: Runner) -> None:
        super().__init__(parent)
        self._graph, self._runner = graph, runner
        self.setWindowTitle("Select by depth or length")
        self.depth_bounds = _Bound("Least depth", 3), _Bound("Greatest depth", 3)
        self.length_bounds = _Bound("Least length", 0), _Bound("Greatest length", 0)
        grid = QGridLayout()
        lines = ("Depth", self.depth_bounds, "×"), ("Length", self.length_bounds, "bp")
        for line, (name, (low, high), unit) in enumerate(lines):
            for place, widget in enumerate(
                (label(f"{name} from"), low, label("to"), high, label(unit))
            ):
                grid.addWidget(widget, line, place)
            for box in (low, high):
                box.valueChanged.connect(self._count)
        has_depth = not np.isnan(graph.depth).all()
        for box in self.depth_bounds:
            box.setEnabled(has_depth)
        self.count, self.go = label(style="muted"), button("Select", self.accept)
        self.go.setDefault(True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.go)
        self.setLayout(column(grid, self.count, buttons, margin=12, spacing=10))
        self.finished.connect(runner.cancel)
        self._count()

    def bounds(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The least and greatest depth, and length."""
        depth, length = (
            (low.value(), high.value() or np.inf)
            for low, high in (self.depth_bounds, self.length_bounds)
        )
        return depth, length

    def _count(self) -> None:
        graph, bounds = self._graph, self.bounds()

        def work() -> str:
            strands = within(graph, *bounds)
            length = units.bases(int(graph.lengths_of(strands).sum()))
            return f"{units.plural(len(strands), 'sequence')}, {length}"

        self._runner.work_on(len(graph.length), work, self.count.setText)
