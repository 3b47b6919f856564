"""Back and Forward, through what has been selected in any view."""

from PySide6.QtWidgets import QWidget

from explorer.ui.kit.widgets import button, row
from explorer.ui.model.selection import Selection
from explorer.ui.model.state import State

_KEPT = 1000


class History(QWidget):
    """The Back and Forward buttons, with the selections that they step through."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._places: list[Selection] = []
        self._now = -1
        self.back = button("◂", lambda: self.go(-1), "small", "Back (Alt+Left)")
        self.forward = button("▸", lambda: self.go(1), "small", "Forward (Alt+Right)")
        self.setLayout(row(self.back, self.forward, spacing=2))
        state.revision_changed.connect(self._clear)
        state.selection_changed.connect(self._record)
        self._clear()

    def go(self, by: int) -> None:
        """Go back (-1) or forward (1), if there is a selection there."""
        if 0 <= self._now + by < len(self._places):
            self._now += by
            self._state.go_to(self._places[self._now])

    def _clear(self) -> None:
        self._places, self._now = [], -1
        self._enable()

    def _record(self) -> None:
        if self._now < 0 or self._places[self._now] != self._state.selection:
            self._places = [*self._places[: self._now + 1], self._state.selection][-_KEPT:]
            self._now = len(self._places) - 1
        self._enable()

    def _enable(self) -> None:
        self.back.setEnabled(self._now > 0)
        self.forward.setEnabled(self._now + 1 < len(self._places))
