"""Finding the plain graph's other snarls behind the table, and adding them to it."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.kernels import let_others_compile
from explorer.core.progress import Progress
from explorer.ui.model.selection import Selection
from explorer.ui.model.state import State


class Snarls(QObject):
    """Counts each revision's snarls in the background, and shows them when they are wanted."""

    changed = Signal()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state, self.runner = state, state.jobs.runner()
        self.runner.is_behind = True
        self._is_asked = False  # just now, so that one of them is yet to be selected
        state.table_changed.connect(self._find)
        self.runner.busy_changed.connect(self.changed)

    @property
    def count(self) -> int | None:
        """How many there are, without those of a single edge; None until that is known."""
        table = self._state.revision.snarled if self._state.revision else None
        if table is None:
            return None
        return int(np.count_nonzero(~table.trivial[len(table.superbubbles) :]))

    def toggle(self) -> None:
        """Add them to the table and select the most telling, or take them away."""
        state = self._state
        self._is_asked = state.with_snarls = not state.with_snarls
        self._show() if self.count is not None else self._find()

    def _find(self) -> None:
        if (revision := self._state.revision) and revision.snarled is None:

            def work(progress: Progress) -> None:
                let_others_compile()
                revision.find_snarls(progress)

            self.runner.start(work, lambda _: self._show())
        else:
            self.runner.cancel()
        self.changed.emit()

    def _show(self) -> None:
        state, revision = self._state, self._state.revision
        assert revision
        if revision.shows_snarls != state.with_snarls:
            row = revision.first_snarl() if self._is_asked else None
            state.show_revision(state.selection if row is None else Selection.of(row))
            if row is not None and not state.listed.filter.accepts(state.table)[row]:
                state.listed.include(row)
        self._is_asked = False
        self.changed.emit()
