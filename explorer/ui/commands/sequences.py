"""Selecting sequences, and what is done with them: copying, saving, colouring and removing."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QColorDialog, QInputDialog, QWidget

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.exports.gfa import subgraph_lines
from explorer.core.formats.fastx import fasta_lines
from explorer.core.graph import Graph
from explorer.core.maps import choosing, spelling
from explorer.core.progress import Progress
from explorer.ui.commands.exports import Exports
from explorer.ui.dialogs.ranges import RangeDialog
from explorer.ui.kit.widgets import open_dialog
from explorer.ui.model.state import State

_MOST_COPIED = 100_000_000  # bases
_NO_WALK = "The selected sequences form no single walk: they are apart, or there is a choice."
Lines = Callable[[Graph, np.ndarray, Progress], Iterable[bytes]]


def _fasta(graph: Graph, strands: np.ndarray, progress: Progress) -> Iterable[bytes]:
    return fasta_lines(spelling.records(graph, strands))


def _walk(graph: Graph, strands: np.ndarray, progress: Progress) -> Iterable[bytes]:
    if not (walk := spelling.walk_through(graph, strands, progress)):
        raise DataError(_NO_WALK)
    return fasta_lines([spelling.walk_record(graph, walk)])


class SequenceCommands(QObject):
    """The commands on the selected sequences, or on those of the selected site."""

    copied = Signal(str)  # what, as a sentence

    def __init__(self, window: QWidget, state: State, exports: Exports) -> None:
        super().__init__(window)
        self._window, self._state, self._exports = window, state, exports
        self._runner, self._counter = state.jobs.runner(), state.jobs.follower()

    @property
    def strands(self) -> np.ndarray:
        """One strand of each sequence that the commands apply to."""
        selection, table = self._state.selection, self._state.table
        chosen = selection.chosen(table.graph)
        return (
            choosing.once_each(table.graph, selection.strands(table)) if chosen is None else chosen
        )

    def select_all(self) -> None:
        """Select every sequence that is shown."""
        shown = self._shown()
        self._select(lambda graph, _: shown(graph))

    def select_none(self) -> None:
        """Empty the selection."""
        self._state.select_sequences(np.empty(0, np.int32))

    def invert(self) -> None:
        """Select the shown sequences that are not selected."""
        shown = self._shown()
        self._select(lambda graph, strands: choosing.without(graph, shown(graph), strands))

    def grow(self, steps: int = 1) -> None:
        """Add the sequences within so many steps."""
        self._select(lambda graph, strands: choosing.grown(graph, strands, steps))

    def ask_to_grow(self) -> None:
        """Ask by how many steps to grow the selection."""
        steps, is_given = QInputDialog.getInt(
            self._window, "Grow the selection", "Steps", 5, 1, 10**6
        )
        if is_given:
            self.grow(steps)

    def grow_to_component(self) -> None:
        """Add all that is connected to the selection."""
        self._select(choosing.whole_components)

    def ask_for_range(self) -> RangeDialog:
        """Offer to select by depth and length."""
        dialog = RangeDialog(self._window, self._state.table.graph, self._counter)

        def select() -> None:
            bounds = dialog.bounds()
            self._select(lambda graph, _: choosing.within(graph, *bounds))

        return open_dialog(dialog, select)

    def copy_names(self) -> None:
        """Copy the names, as a list that the search box and Bandage take."""

        def lines(graph: Graph, strands: np.ndarray, _: Progress) -> list[bytes]:
            return [", ".join(spelling.names_of(graph, spelling.forwards(graph, strands))).encode()]

        self._copy(lines, "name")

    def copy_sequences(self) -> None:
        """Copy the sequences as FASTA."""
        if self._fits_clipboard():
            self._copy(_fasta, "sequence")

    def copy_walk(self) -> None:
        """Copy the walk through the sequences as one FASTA record."""
        if self._fits_clipboard():
            self._copy(_walk, "sequence", "the walk through ")

    def save_sequences(self) -> None:
        """Save the sequences as FASTA."""
        self._save(_fasta, "sequences", "fasta")

    def save_walk(self) -> None:
        """Save the walk through the sequences as FASTA."""
        self._save(_walk, "walk", "fasta")

    def save_graph(self) -> None:
        """Save the sequences, with their links and their stretches of the paths, as GFA."""
        self._save(lambda graph, strands, _: subgraph_lines(graph, strands), "selection", "gfa")

    def colour(self, colour: QColor | None) -> None:
        """Give the sequences a colour of their own, or take it away."""
        state, value = self._state, 0 if colour is None else colour.rgb()
        state.set_markup(
            state.markup.coloured(state.table.graph, self.strands, value), by_hand=True
        )

    def ask_for_colour(self) -> None:
        """Ask for any colour for the sequences."""
        if (colour := QColorDialog.getColor(parent=self._window)).isValid():
            self.colour(colour)

    def ask_for_label(self) -> None:
        """Ask for a label for the sequences."""
        state, strands, graph = self._state, self.strands, self._state.table.graph
        question, old = "Label (none to remove it)", state.markup.label_of(strands[0])
        text, is_given = QInputDialog.getText(self._window, "Label", question, text=old)
        if is_given and graph is state.table.graph:
            state.set_markup(state.markup.labelled(graph, strands, text.strip()), by_hand=True)

    def _shown(self) -> Callable[[Graph], np.ndarray]:
        shown = self._state.markup.shown
        return lambda graph: graph.each_sequence() if shown is None else shown

    def _select(self, choose: Callable[[Graph, np.ndarray], np.ndarray]) -> None:
        state, graph = self._state, self._state.table.graph

        def select(strands: np.ndarray) -> None:
            if graph is state.table.graph:
                state.select_sequences(strands)

        self._runner.work_on(graph.edge_count, partial(choose, graph, self.strands), select)

    def _fits_clipboard(self) -> bool:
        length = int(self._state.table.graph.lengths_of(self.strands).sum())
        if length > _MOST_COPIED:
            self._state.told.emit(f"{units.bases(length)} is too much to copy. Save it as FASTA.")
        return length <= _MOST_COPIED

    def _copy(self, lines: Lines, noun: str, before: str = "") -> None:
        graph, strands = self._state.table.graph, self.strands

        def take(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.copied.emit(f"Copied {before}{units.plural(len(strands), noun)}")

        self._runner.start(
            lambda progress: b"".join(lines(graph, strands, progress)).decode(), take
        )

    def _save(self, lines: Lines, name: str, style: str) -> None:
        self._exports.save(name, style, partial(lines, self._state.table.graph, self.strands))
