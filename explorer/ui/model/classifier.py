"""Filling in the columns of cause and kind behind the table."""

import threading
import time

from PySide6.QtCore import QObject, Signal

from explorer.core.kernels import let_others_compile
from explorer.core.progress import Progress
from explorer.core.table.columns import COLUMNS, Values
from explorer.ui.model.state import State

_TURN, _LONGEST_PAUSE = 0.003, 0.1  # seconds
_MOST_WANTED = 100  # of the selected rows


class Classifier(QObject):
    """Works out the slow columns in the background, giving way to other work."""

    stalled = Signal(str)  # what is missing while no work fills it in; empty otherwise
    _asked = Signal()  # by the worker

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state, self.runner = state, state.jobs.runner()
        self.runner.previewed.connect(self._fill)
        state.table_changed.connect(self.start)
        self.runner.busy_changed.connect(self._tell)
        self._window_is_free, self._resumed = threading.Event(), 0.0
        self._asked.connect(self._answer)
        self.runner.before_report, self.runner.is_behind = self._give_way, True

    def _answer(self) -> None:
        """The work goes on with the rows that are selected or in view."""
        if job := self.runner.job:
            state = self._state
            job.wanted = [*state.selection.rows[:_MOST_WANTED], *state.listed.in_view]
        self._window_is_free.set()

    def _give_way(self) -> None:
        """The work would slow the window down, by taking every core and at times the GIL.

        So it goes in short turns, each after other work has ended and the window has answered.
        """
        let_others_compile()
        if (now := time.monotonic()) > self._resumed + _TURN:
            others = [runner for runner in self._state.jobs.runners if runner is not self.runner]
            while any(runner.busy for runner in others) and time.monotonic() < now + _LONGEST_PAUSE:
                time.sleep(_TURN)
            self._window_is_free.clear()
            self._asked.emit()
            self._window_is_free.wait(_LONGEST_PAUSE)
            self._resumed = time.monotonic()

    def start(self) -> None:
        """Fill in what the shown table lacks, in place of any work on another table."""
        assert self._state.revision
        table = self._state.table
        slow = [c.name for c in COLUMNS.values() if c.is_slow and c.applies(table)]

        def work(progress: Progress) -> Values:
            # Those that are not worth storing are quicker, and come first.
            for name in sorted(slow, key=lambda name: COLUMNS[name].is_stored):
                if not table.is_complete(name):
                    progress.preview({})
                    let_others_compile()
                    table.compute([name], progress)
            return {}

        if not all(map(table.is_complete, slow)):
            self.runner.start(work, self._fill)
        else:
            self.runner.cancel()
            self._tell(False)

    def _tell(self, busy: bool) -> None:
        caveat = "" if busy else self._state.listed.caveat
        self.stalled.emit(
            caveat and f"Stopped early: {caveat}, and so are counts, filters and colours by them."
        )

    def _fill(self, columns: Values) -> None:
        self._state.table.fill(columns, is_complete=False)
        self._state.listed.refresh()
