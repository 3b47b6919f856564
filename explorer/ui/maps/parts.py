"""Showing a part of the graph alone: the selection, its component or its neighbourhood."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QFrame, QMenu

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.maps import sketch
from explorer.core.maps.choosing import (
    Components,
    components_of,
    grown,
    once_each,
    whole_components,
)
from explorer.core.maps.spelling import forwards
from explorer.ui.kit.widgets import button, label, row
from explorer.ui.model.state import State

_NEAREST = 2000  # sequences, that are drawn as a neighbourhood
_LISTED = 20


class Parts(QFrame):
    """The strip under the whole graph that says what part is shown, or offers one."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._graph: Graph | None = None
        self._source: tuple[object, bool] | None = None
        self.components: Components | None = None
        self._runner, self._counter = state.jobs.runner(), state.jobs.follower()
        self.message = label(wrap=True)
        self.component = button("Its component", self.show_component, "small")
        tip = f"The {_NEAREST:,} sequences that are nearest to the selection"
        self.nearby = button("Its neighbourhood", self.show_neighbourhood, "small", tip)
        self.everything = button("Show all", self.show_all, "small", "Shift+O")
        self.setObjectName("hint")
        self.setLayout(
            row(self.message, self.component, self.nearby, self.everything, margin=5, grow=0)
        )
        self._is_offering = False
        self.hide()

    @property
    def is_of_same_input(self) -> bool:
        """Whether the shown graph is another revision of the one that was last followed."""
        return self._source == (self._state.workspace, self._state.selection.paired)

    @property
    def _total(self) -> int:
        return len(self.components.members.values) if self.components else 0

    def follow(self) -> None:
        """Describe the part that is about to be laid out."""

        def take(components: Components) -> None:
            self.components = components
            self._describe()

        state, graph = self._state, self._state.table.graph
        self._source, self._is_offering = (state.workspace, state.selection.paired), False
        if self._graph is not graph:
            self._graph, self.components = graph, None
            self._counter.work_on(graph.edge_count, lambda: components_of(graph), take)
        self._describe()

    def offer(self) -> None:
        """Offer a part, as all that was asked for has not been drawn."""
        self._is_offering = True
        self._describe()

    def show_all(self) -> None:
        """Show the whole graph again, as it was left."""
        self._state.set_markup(self._state.markup.showing(None))

    def show_selection(self) -> None:
        """Show the selected sequences alone."""
        self._show(once_each)

    def show_component(self) -> None:
        """Show the components of the selection alone."""
        self._show(whole_components)

    def show_neighbourhood(self) -> None:
        """Show the sequences that are nearest to the selection."""
        self._show(lambda graph, strands: grown(graph, strands, _NEAREST, _NEAREST))

    def bring_in_selection(self) -> None:
        """Show the whole graph or, if that is too large, what is around the selection."""
        self.show_neighbourhood() if self._total > sketch.MAX_STROKES else self.show_all()

    def select_component(self, number: int) -> None:
        """Select a component. They are numbered from 0, the largest first, round and round."""
        if self.components and self._graph is self._state.table.graph and self._total:
            members = self.components.members
            self._state.select_sequences(members[number % len(members)])

    def step(self, by: int) -> None:
        """Select the next component (1), or the one before (-1)."""
        state = self._state
        if self.components and self._graph is state.table.graph:
            chosen = state.selection.chosen(self._graph)
            is_in_one = chosen is not None and len(chosen)
            here = (
                self.components.of_strand[chosen[0]] if chosen is not None and is_in_one else None
            )
            self.select_component(min(by, 0) if here is None else int(here) + by)

    def list_components(self, menu: QMenu, then: Callable[[], None]) -> None:
        """Fill a menu with the largest components. Choosing one selects it, and calls `then`."""
        menu.clear()
        if not (components := self.components):
            return
        for number, length in enumerate(components.length[:_LISTED].tolist()):
            count = units.plural(len(components.members[number]), "sequence")
            action = menu.addAction(f"{number + 1}:  {units.bases(length)} in {count}")
            action.triggered.connect(lambda _, own=number: self.select_component(own))
            action.triggered.connect(lambda: then())
        if (rest := len(components.length) - _LISTED) > 0:
            menu.addAction(f"and {rest:,} smaller (Page Down)").setEnabled(False)

    def _show(self, choose: Callable[[Graph, np.ndarray], np.ndarray]) -> None:
        """With nothing selected, it starts from the first sequence."""
        state, graph = self._state, self._state.table.graph
        selected = state.selection.strands(state.table)

        def work(_: object) -> np.ndarray:
            start = once_each(graph, selected) if len(selected) else graph.each_sequence()[:1]
            strands = choose(graph, start)
            if len(strands) > sketch.MAX_STROKES:
                raise DataError(
                    f"That is {len(strands):,} sequences, and at most {sketch.MAX_STROKES:,} are "
                    "drawn. Show the selection's neighbourhood instead."
                )
            return forwards(graph, np.sort(np.minimum(strands, graph.strand_mirror[strands])))

        def show(strands: np.ndarray) -> None:
            if graph is state.table.graph and len(strands):
                state.set_markup(state.markup.showing(strands))

        self._runner.start(work, show)

    def _describe(self) -> None:
        shown, is_offering = self._state.markup.shown, self._is_offering and self._total > 0
        if is_offering:
            self.message.setText("Draw what is around the selection instead:")
        elif shown is not None:
            total = f" of {self._total:,}" * bool(self._total)
            self.message.setText(f"Showing {len(shown):,}{total} sequences.")
        is_large = self._total > sketch.MAX_STROKES
        self.component.setVisible(is_offering or is_large)
        self.nearby.setVisible(is_offering or is_large)
        self.everything.setVisible(shown is not None and not is_large)
        self.setVisible(is_offering or shown is not None)
