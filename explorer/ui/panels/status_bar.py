"""What is open, what is being done, and a way to cancel it."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from explorer.core import kernels, units
from explorer.core.table.wording import noun
from explorer.ui.kit.widgets import button, label
from explorer.ui.model.state import State

_PATIENCE_MS = 150  # quicker work shows no progress, so that the bar does not flicker


class StatusBar(QStatusBar):
    """The line at the bottom: the input, the count of rows, progress and warnings."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.summary, self.stage = label(), label()
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.warnings = button("", style="small", tip="List what was wrong with the input")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 10)
        self.cancel = button("Cancel", state.jobs.cancel, "small")
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 8, 2)
        self.setFixedHeight(30)
        self.addWidget(self.summary, 1)
        for widget in (self.stage, self.progress, self.cancel, self.warnings):
            self.addPermanentWidget(widget)
            widget.hide()
        self._stage = "Working"
        self._patience = QTimer(self, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._show_progress(True))
        for runner in state.jobs.runners:
            runner.busy_changed.connect(self._follow_work)
            runner.progressed.connect(self._report)
        state.listed.changed.connect(self._describe)
        state.saved.connect(lambda path: self.showMessage(units.legible(f"Saved {path}"), 5000))

    def _follow_work(self) -> None:
        if not self._state.jobs.busy:
            self._patience.stop()
            self._show_progress(False)
            self._report("Working", None)
        elif not self._patience.isActive():
            self._patience.start()

    def _show_progress(self, visible: bool) -> None:
        is_compiling = kernels.is_compiling()
        self.stage.setText("Compiling, the first time only…" if is_compiling else f"{self._stage}…")
        for widget in (self.stage, self.progress, self.cancel):
            widget.setVisible(visible)

    def _report(self, stage: str, fraction: float | None) -> None:
        self._stage = stage
        self.progress.setRange(0, 0 if fraction is None else 1000)
        self.progress.setValue(int(1000 * (fraction or 0)))

    def _describe(self) -> None:
        state, revision = self._state, self._state.revision
        assert revision
        parts = [revision.inputs.title]
        if counts := revision.inputs.counts:
            k = revision.inputs.options.k
            parts.append(f"{counts.input_type}, k = {k}, minimum count {counts.min_count}")
        if pairing := revision.pairing:
            parts.append(f"d = {pairing.library.distance:,} ± {pairing.library.delta:,}")
        trivial = 0 if state.listed.filter.trivial else int(np.count_nonzero(state.table.trivial))
        total = len(state.table) - trivial
        parts.append(
            f"{len(state.listed.rows):,} of {units.plural(total, noun(state.table))} listed"
        )
        parts[-1] += " so far" * state.listed.is_partial
        if hidden := total - np.count_nonzero(state.listed.listable):
            parts[-1] += f" ({hidden:,} are mate only, or repeat a locus)"
        self.summary.setText(" · ".join(filter(None, [*parts, state.listed.caveat])))
        self.warnings.setText(units.plural(len(revision.inputs.warnings), "warning"))
        self.warnings.setVisible(bool(revision.inputs.warnings))
