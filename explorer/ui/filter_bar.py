"""Chips above the table, each of which opens the controls of one filter."""

import math
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QMenu,
    QPushButton,
    QWidget,
    QWidgetAction,
)

from explorer.core.superbubbles.table import Filter
from explorer.core.verdicts import VERDICTS
from explorer.ui.state import State
from explorer.ui.widgets import STRETCH, TypeOver, button, row


class _Bound(QDoubleSpinBox):
    """One step below its least value, it stands for no bound at all."""

    def __init__(self, least: float, decimals: int, unbounded: float) -> None:
        super().__init__()
        self._unbounded = unbounded
        self.setDecimals(decimals)
        self.setSingleStep(0.05 if decimals else 1)
        self.setRange(least - self.singleStep() * math.isinf(unbounded), 1e9)
        self.setSpecialValueText("any")
        self.setKeyboardTracking(False)
        TypeOver(self)

    def bound(self) -> float:
        return self._unbounded if self.value() == self.minimum() else self.value()

    def set_bound(self, value: float) -> None:
        self.setValue(self.minimum() if value == self._unbounded else value)


class FilterBar(QWidget):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._following = False
        self.bounds = {
            "min_size": _Bound(2, 0, 2),
            "max_size": _Bound(2, 0, math.inf),
            "min_ratio": _Bound(1, 4, 1),
            "max_ratio": _Bound(1, 4, math.inf),
            "max_level": _Bound(0, 0, math.inf),
            "min_pairs": _Bound(0, 0, 0),
        }
        self.trivial = QCheckBox("Trivial ones, of a single edge")
        self.every_paired = QCheckBox("Mate-only ones, and both strands")
        bound = self.bounds
        self.size_chip = self._chip({"At least": bound["min_size"], "At most": bound["max_size"]})
        self.ratio_chip = self._chip(
            {"At least": bound["min_ratio"], "At most": bound["max_ratio"]}
        )
        self.level_chip = self._chip(
            {"Level at most": bound["max_level"], "List too": self.trivial, "": self.every_paired}
        )
        self.verdict = QComboBox()
        self.verdict.addItems(["any", *VERDICTS])
        self.verdict.currentIndexChanged.connect(self._apply)
        self.verdict_chip = self._chip(
            {"Verdict": self.verdict, "Pairs at least": bound["min_pairs"]}
        )
        self.clear = button(
            "×", lambda: state.set_filter(Filter(), False), "chip", "Clear the filters"
        )
        self.setLayout(
            row(
                self.size_chip,
                self.ratio_chip,
                self.level_chip,
                self.verdict_chip,
                self.clear,
                STRETCH,
                margin=4,
                spacing=4,
            )
        )
        for box in self.bounds.values():
            box.valueChanged.connect(self._apply)
        for check in (self.trivial, self.every_paired):
            check.toggled.connect(self._apply)
        state.rows_changed.connect(self._follow)
        self._follow()

    def _chip(self, controls: dict[str, QWidget]) -> QPushButton:
        chip, panel = button("", style="chip"), QWidget()
        form = QFormLayout(panel)
        for name, control in controls.items():
            form.addRow(name, control)
        menu = QMenu(chip)
        action = QWidgetAction(menu)
        action.setDefaultWidget(panel)
        menu.addAction(action)
        chip.setMenu(menu)
        return chip

    def _apply(self) -> None:
        if not self._following:
            bounds: dict[str, Any] = {name: box.bound() for name, box in self.bounds.items()}
            wanted = Filter(
                **bounds,
                trivial=self.trivial.isChecked(),
                verdict=(None, *VERDICTS)[self.verdict.currentIndex()],
            )
            self._state.set_filter(wanted, self.every_paired.isChecked())

    def _follow(self) -> None:
        state, wanted = self._state, self._state.filter
        self._following = True
        for name, box in self.bounds.items():
            box.set_bound(getattr(wanted, name))
        self.trivial.setChecked(wanted.trivial)
        self.every_paired.setChecked(state.every_paired)
        self.every_paired.setEnabled(state.paired)
        self.verdict.setCurrentText(wanted.verdict or "any")
        self._following = False
        self.verdict_chip.setVisible(bool(state.document and "verdict" in state.table.extra))
        pairs = f"pairs ≥ {wanted.min_pairs:g}" if wanted.min_pairs else "any verdict"
        level = _wording("level", 0, wanted.max_level, 0) + " +" * (
            wanted.trivial or state.every_paired
        )
        for chip, text in (
            (self.size_chip, _wording("size", wanted.min_size, wanted.max_size, 2)),
            (self.ratio_chip, _wording("ratio", wanted.min_ratio, wanted.max_ratio, 1)),
            (self.level_chip, level),
            (self.verdict_chip, wanted.verdict or pairs),
        ):
            chip.setText(text)
            chip.setProperty("active", not text.startswith("any") or text.endswith("+"))
            chip.style().polish(chip)
        self.clear.setVisible(wanted != Filter() or state.every_paired)


def _wording(name: str, least: float, most: float, floor: float) -> str:
    if math.isinf(most):
        return f"any {name}" if least <= floor else f"{name} ≥ {least:g}"
    return f"{name} ≤ {most:g}" if least <= floor else f"{name} {least:g}–{most:g}"
