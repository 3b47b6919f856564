"""The banner that says what is open, and what to try."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QSettings

from explorer.core import units
from explorer.core.workspace.examples import example_named
from explorer.ui.kit.widgets import button
from explorer.ui.model.snarls import Snarls
from explorer.ui.model.state import State
from explorer.ui.panels.banner import Banner


class Welcome(Banner):
    """An example's hint, why a file has no superbubbles, or an introduction until dismissed."""

    def __init__(self, state: State, snarls: Snarls, show_whole: Callable[[], None]) -> None:
        self.sequel = button("See pairs resolve repeats", self._open_sequel, "small")
        self.snarls = button("", lambda: self._take(snarls.toggle), "small")
        self.whole = button("Show the whole graph", lambda: self._take(show_whole), "small")
        self.dismiss = button("Dismiss", self._dismiss, "small")
        super().__init__("hint", self.sequel, self.snarls, self.whole, self.dismiss)
        self._state, self._snarls, self._count = state, snarls, 0
        snarls.changed.connect(self._offer_snarls)
        state.told.connect(self._make_room)

    def introduce(self) -> None:
        """Say something of the workspace that has just opened."""
        assert self._state.workspace
        table, inputs = self._state.table, self._state.workspace.source
        count, example = int(np.count_nonzero(~table.trivial)), inputs.example
        self._count = count
        self.sequel.setVisible(bool(example and example.sequel))
        self.whole.setVisible(not count)
        self._offer_snarls()
        if example or not count:
            self.tell(example.hint if example else table.why_empty())
        elif QSettings().value("introduced"):
            self.hide()
        else:
            self.tell(
                "A superbubble is a place where paths part and meet again. This graph has "
                f"{count:,}. Click a row of the table to see one, or a header to sort."
            )

    def _offer_snarls(self) -> None:
        count = self._snarls.count or 0
        self.snarls.setText(f"List its {units.plural(count, 'snarl')}")
        self.snarls.setVisible(count > self._count and not self._state.with_snarls)

    def _make_room(self) -> None:
        """Once the user is at work, an introduction yields to a notice."""
        inputs = self._state.workspace.inputs if self._state.workspace else None
        if inputs and self._count and not inputs.example:
            self.hide()

    def _take(self, offer: Callable[[], None]) -> None:
        self.hide()
        offer()

    def _dismiss(self) -> None:
        QSettings().setValue("introduced", True)
        self.hide()

    def _open_sequel(self) -> None:
        example = self._state.workspace.inputs.example if self._state.workspace else None
        if example and (sequel := example_named(example.sequel)):
            self._state.open_example(sequel)
