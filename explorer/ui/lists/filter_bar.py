"""Chips above the table, each of which opens the controls of one filter."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
    QWidgetAction,
)

from explorer.core import units
from explorer.core.table.columns import COLUMNS, IN_WINDOW
from explorer.core.table.filters import Filter
from explorer.ui.kit.widgets import STRETCH, TypeOver, button, check_box, column, form, label, row
from explorer.ui.model.snarls import Snarls
from explorer.ui.model.state import State

_CHOICES = {column.name: column.choices for column in IN_WINDOW if column.choices}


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
    """The row of filter chips, kept in step with the list's filter."""

    def __init__(self, state: State, snarls: Snarls) -> None:
        super().__init__()
        self._state, self._snarls = state, snarls
        self._following = False
        self.bounds = {
            "min_size": _Bound(2, 0, 2),
            "max_size": _Bound(2, 0, math.inf),
            "min_ratio": _Bound(1, 4, 1),
            "max_ratio": _Bound(1, 4, math.inf),
            "max_level": _Bound(0, 0, math.inf),
            "min_pairs": _Bound(0, 0, 0),
        }
        self.trivial = check_box("Trivial ones, of a single edge")
        self.every_paired = check_box("Mate-only ones, and both strands")
        bound = self.bounds
        self.numbers = self._chip(
            {
                "Size from": row(bound["min_size"], label("to"), bound["max_size"]),
                "Ratio from": row(bound["min_ratio"], label("to"), bound["max_ratio"]),
                "Level at most": row(bound["max_level"]),
                "Pairs at least": row(bound["min_pairs"]),
                "List too": column(self.trivial, self.every_paired),
            }
        )
        self.choices = {name: self._choice(name, values) for name, values in _CHOICES.items()}
        self.starred = button("★", self._toggle_starred, "chip", "List only the starred")
        clear = partial(state.listed.set_filter, Filter(), False)
        self.clear = button("×", clear, "chip", "Clear the filters")
        tip = "List the sites with an inversion, a cycle or a tip in them too"
        self.snarls = button("", snarls.toggle, "chip", tip)
        tip = "List only the sites where this sample differs from the reference"
        self.sample = button("", self._toggle_sample, "chip", tip)
        tip = "List only the sites that the last search for sequences has a hit in"
        self.on_hits = button("hits", self._toggle_hits, "chip", tip)
        classes = (chip for name, chip in self.choices.items() if name != "shape")
        top = row(self.numbers, *classes, self.starred, self.clear, STRETCH, spacing=4)
        bottom = row(
            self.snarls, self.choices["shape"], self.sample, self.on_hits, STRETCH, spacing=4
        )
        self.setLayout(column(top, bottom, margin=4, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for box in self.bounds.values():
            box.valueChanged.connect(self._apply)
        for check in (self.trivial, self.every_paired):
            check.toggled.connect(self._apply)
        state.listed.changed.connect(self._follow)
        state.sample_changed.connect(self._follow)
        snarls.changed.connect(self._follow_snarls)
        self._follow()
        self._follow_snarls()

    def _follow_snarls(self) -> None:
        state, count = self._state, self._snarls.count
        text = "snarls…" if count is None else units.plural(count, "snarl")
        is_on = state.with_snarls and not state.selection.paired
        _dress(self.snarls, f"with {text}" * is_on, f"+ {text}")
        has_any = count != 0 or state.with_snarls
        self.snarls.setEnabled(bool(state.revision and has_any and not state.selection.paired))

    def _chip(self, controls: dict[str, QLayout]) -> QPushButton:
        chip, panel = button("", style="chip"), QWidget()
        panel.setLayout(form(*controls.items()))
        menu = QMenu(chip)
        action = QWidgetAction(menu)
        action.setDefaultWidget(panel)
        menu.addAction(action)
        menu.aboutToShow.connect(self.bounds["min_size"].setFocus)
        chip.setMenu(menu)
        return chip

    def _choice(self, name: str, values: Sequence[str]) -> QPushButton:
        """A chip whose menu counts each value as it opens."""
        chip, state = button("", style="chip", tip=COLUMNS[name].meaning), self._state
        menu, listed = QMenu(chip), state.listed

        def fill() -> None:
            menu.clear()
            known = state.table.get(name) if state.revision else None
            for value in (None, *values):
                text = value or "any"
                if value and known is not None:
                    text += f"\t{np.count_nonzero((known == value) & listed.listable):,}"
                    text += " so far" * (name in listed.unfinished)
                wanted: dict[str, Any] = {name: value}
                chosen = replace(listed.filter, **wanted)
                menu.addAction(text, partial(listed.set_filter, chosen, None))

        menu.aboutToShow.connect(fill)
        chip.setMenu(menu)
        return chip

    def _toggle_starred(self) -> None:
        wanted = self._state.listed.filter
        self._state.listed.set_filter(replace(wanted, starred=not wanted.starred))

    def _toggle_sample(self) -> None:
        wanted = self._state.listed.filter
        sample = None if wanted.differs_in else self._state.sample
        self._state.listed.set_filter(replace(wanted, differs_in=sample))

    def _toggle_hits(self) -> None:
        wanted = self._state.listed.filter
        self._state.listed.set_filter(replace(wanted, on_hits=not wanted.on_hits))

    def _apply(self) -> None:
        if not self._following:
            bounds: dict[str, Any] = {name: box.bound() for name, box in self.bounds.items()}
            wanted = replace(self._state.listed.filter, **bounds, trivial=self.trivial.isChecked())
            self._state.listed.set_filter(wanted, self.every_paired.isChecked())

    def _follow(self) -> None:
        state, wanted = self._state, self._state.listed.filter
        self._following = True
        for name, box in self.bounds.items():
            box.set_bound(getattr(wanted, name))
        self.trivial.setChecked(wanted.trivial)
        self.every_paired.setChecked(state.listed.every_paired)
        self.every_paired.setEnabled(state.selection.paired)
        self._following = False
        has_verdicts = bool(state.revision and state.table.has("verdict"))
        self.choices["verdict"].setVisible(has_verdicts)
        self.choices["shape"].setVisible(bool(state.revision and state.table.snarls))
        self.bounds["min_pairs"].setEnabled(has_verdicts)
        is_more = wanted.trivial or state.listed.every_paired or wanted.min_pairs > 0
        bounds = [
            _wording("size", wanted.min_size, wanted.max_size, 2),
            _wording("ratio", wanted.min_ratio, wanted.max_ratio, 1),
            _wording("level", 0, wanted.max_level, 0),
            "more" * is_more,
        ]
        bounds = list(filter(None, bounds))
        _dress(self.numbers, " ".join(bounds[:1] + ["…"] * (len(bounds) > 1)), "size, ratio ▾")
        self.numbers.setToolTip(", ".join(bounds) or "Filter by size, ratio, level or pairs")
        for name, chip in self.choices.items():
            _dress(chip, getattr(wanted, name), f"{name} ▾")
        _dress(self.starred, "★" * wanted.starred, "★")
        sample = wanted.differs_in or state.sample
        text = f"{sample[:20].replace('&', '&&')} differs"
        _dress(self.sample, text * bool(wanted.differs_in), text)
        self.sample.setVisible(bool(sample))
        self.on_hits.setVisible(state.listed.on_hits is not None)
        _dress(self.on_hits, self.on_hits.text() * wanted.on_hits, self.on_hits.text())
        self.clear.setVisible(wanted != Filter() or state.listed.every_paired)


def _dress(chip: QPushButton, active: str | None, resting: str) -> None:
    """Light a chip with the text of its filter; without one, give it its resting text."""
    chip.setText(active or resting)
    if chip.property("active") != bool(active):
        chip.setProperty("active", bool(active))
        chip.style().polish(chip)


def _wording(name: str, least: float, most: float, floor: float) -> str:
    if math.isinf(most):
        return "" if least <= floor else f"{name} ≥ {least:g}"
    return f"{name} ≤ {most:g}" if least <= floor else f"{name} {least:g}–{most:g}"
