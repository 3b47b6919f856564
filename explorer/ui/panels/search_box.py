"""One box for an id, a name, a position or a sequence."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QFileDialog, QLineEdit

from explorer.core import units
from explorer.core.interpretation.samples import sample_called
from explorer.core.maps.choosing import named
from explorer.core.search.places import Found, search
from explorer.ui.kit.widgets import dropped_paths
from explorer.ui.model.hits import Hitlist
from explorer.ui.model.state import State

_MOST_LETTERS = 1_000_000


class SearchBox(QLineEdit):
    """Searches in the background, and selects the next match at each Enter."""

    found_vertex = Signal()  # rather than a superbubble
    found_stretch = Signal(object, bool)  # of the reference, and whether to turn to that view
    next_hit_wanted = Signal()  # by another Enter, with the whole graph in front
    found_names = Signal()  # and selected their sequences

    def __init__(self, state: State, hitlist: Hitlist) -> None:
        super().__init__()
        self._state, self._hitlist, self._runner = state, hitlist, state.jobs.runner()
        self._searched = ""
        self.names_first = False  # whether even one word is a sequence's name before all else
        self.setObjectName("search")
        self.setPlaceholderText("Search: name, gene, position, sequence")
        self.setToolTip(
            "12 or #12 is an id, 12+ a segment, chr6:31,980,000 a position.\n"
            "A list of names selects them in the whole graph.\n"
            "Paste a gene, a read or FASTA, or drop a FASTA file here.\n"
            "Press Enter again for the next match."
        )
        self.setMaxLength(_MOST_LETTERS + 1)
        self.setAccessibleName("Search")
        self.setMinimumWidth(150)
        self.setMaximumWidth(290)
        self.returnPressed.connect(self._select_names)
        self.textEdited.connect(lambda text: None if text else state.set_sample(""))
        state.workspace_opened.connect(self.clear)

    def sizeHint(self) -> QSize:
        return QSize(self.maximumWidth(), super().sizeHint().height())

    def take_focus(self) -> None:
        """Take the keyboard, with the last search selected."""
        self.setFocus()
        self.selectAll()

    def choose_file(self) -> None:
        """Ask for a FASTA or FASTQ file, and search for its sequences."""
        if name := QFileDialog.getOpenFileName(self, "Find the sequences of a file")[0]:
            self._hitlist.search_file(Path(name))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.acceptProposedAction() if dropped_paths(event) else super().dragMoveEvent(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := dropped_paths(event):
            event.acceptProposedAction()
            self._hitlist.search_file(paths[0])
        else:
            super().dropEvent(event)

    def _select_names(self) -> None:
        """Select the sequences in a list of names; search for anything else."""
        state, text, least = self._state, self.text().strip(), 1 if self.names_first else 2
        if not (state.revision and text):
            return
        if len(self.text()) > _MOST_LETTERS:  # Qt has cut it short
            state.told.emit("That is too long to paste. Save it as FASTA, and drop the file here.")
            return
        graph = state.table.graph

        def show(found: tuple[np.ndarray, list[str]] | None) -> None:
            if not found:
                self._search()
            elif graph is state.table.graph:
                state.select_sequences(found[0])
                self.found_names.emit()
                if missing := [name[:60] for name in found[1]]:
                    state.told.emit(f"The graph has no {units.first_few(missing, 5)}.")

        self._runner.start(lambda progress: named(graph, text, progress, least), show)

    def _search(self) -> None:
        state, text = self._state, self.text().strip()
        if not (state.revision and text):
            return
        table, revision, number = state.table, state.revision, text.removeprefix("#")
        if number.isdecimal() and len(number) < 20 and 1 <= int(number) <= len(table):
            state.reveal(int(number) - 1)
            return
        sample = sample_called(revision.graph, text)
        state.set_sample(sample)
        if sample:
            return

        is_new, self._searched = text != self._searched or self.isModified(), text
        self.setModified(False)

        def show(found: Found | None) -> None:
            if table is not state.table:
                return
            if found and found.hits:
                if is_new or not self._hitlist.hits:
                    self._hitlist.take(found.hits)
                elif self.names_first:
                    self.next_hit_wanted.emit()
                if self.names_first and found.hits.found:
                    return  # the whole graph is in front, and shows the hits itself
            if not found:
                state.told.emit(
                    f"The graph has no id, name, gene, position or sequence {text[:60]}."
                )
            elif rows := found.rows[~table.trivial[found.rows]].tolist():
                after = (
                    rows.index(state.selection.drawn) + 1 if state.selection.drawn in rows else 0
                )
                state.reveal(rows[0 if found.is_gene and is_new else after % len(rows)])
            elif found.vertex >= 0:
                if not found.hits:
                    state.select_vertices(found.vertex)
                else:
                    self._hitlist.choose(found.hits.found[0])
                if not found.stretch:
                    self.found_vertex.emit()
            if found and found.stretch:
                self.found_stretch.emit(found.stretch, found.is_gene and is_new)
            if found and found.remark and not found.hits:
                state.told.emit(found.remark)

        reference = revision.reference
        self._runner.start(lambda progress: search(table, text, progress, reference), show)
