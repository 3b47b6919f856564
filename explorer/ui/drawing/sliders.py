"""Sliders for k, d and Δ, which rebuild a small example as they move."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from explorer.ui.kit.widgets import RIGHT, column, label, row
from explorer.ui.model.state import State

_RANGES = {"k": ("k", 4, 31), "distance": ("d", 12, 120), "delta": ("Δ", 0, 40)}


class Sliders(QWidget):
    """The sliders, and a line on how many superbubbles the pairs resolve."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.sliders = {name: QSlider(Qt.Orientation.Horizontal) for name in _RANGES}
        self._values = {name: label(style="heading") for name in _RANGES}
        self.outcome = label(style="muted", wrap=True)
        controls = row(spacing=8)
        for name, (_, least, most) in _RANGES.items():
            self.sliders[name].setRange(least, most)
            self.sliders[name].setAccessibleName(name)
            self.sliders[name].valueChanged.connect(self._rebuild)
            self._values[name].setMinimumWidth(62)
            self._values[name].setAlignment(RIGHT)
            controls.addWidget(self._values[name])
            controls.addWidget(self.sliders[name])
        self.setLayout(column(controls, self.outcome, margin=8))
        state.revision_changed.connect(self._follow)
        self.hide()

    def _rebuild(self) -> None:
        self._name_values()
        if revision := self._state.revision:
            k, distance, delta = (slider.value() for slider in self.sliders.values())
            options = replace(revision.inputs.options, k=k, distance=distance, delta=delta)
            self._state.rebuild(options, self._state.selection.paired)

    def _name_values(self) -> None:
        for name, (symbol, _, _) in _RANGES.items():
            self._values[name].setText(f"{symbol} = {self.sliders[name].value()}")

    def _follow(self) -> None:
        revision = self._state.revision
        example = revision and revision.inputs.example
        self.setVisible(bool(example and example.sliders))
        if self.isHidden() or not revision:
            return
        for name, slider in self.sliders.items():
            slider.blockSignals(True)
            slider.setValue(getattr(revision.inputs.options, name))
            slider.blockSignals(False)
        self._name_values()
        plain, paired = revision.summaries
        resolved = (revision.plain["verdict"] == "resolved")[~revision.plain.trivial].sum()
        self.outcome.setText(
            f"Pairs resolve {resolved} of {plain['superbubbles']} superbubbles. Unipaths: "
            f"{plain['unipaths']} plain, {paired['unipaths']} paired. "
            f"N50: {plain['n50']} plain, {paired['n50']} paired."
        )
