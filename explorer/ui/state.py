"""What is open, listed and selected. Views follow this one object, and steer it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.document import Document, open_document
from explorer.core.examples import Example
from explorer.core.options import Options
from explorer.core.picture import picture_of, picture_of_walks
from explorer.core.superbubbles.table import Filter, Superbubbles
from explorer.ui.jobs import Runner
from explorer.ui.pane import Content, Pane

NO_PAIRS = (
    "There are no pairs here. Choose Build…, add read pairs (or genomes, with a distance between "
    "mates), and tick “Paired graph”; or, for an assembler's de Bruijn graph, Add ▸ Read pairs…"
)
NOT_IN_PLAIN = "In the plain graph this place is no superbubble: repeats tangle it with others."


class Place(NamedTuple):
    paired: bool
    selected: int | None
    other_side: int | None
    focus: int | None


class State(QObject):
    opened = Signal()
    table_changed = Signal()  # another document, or its other graph
    rows_changed = Signal()  # filtered or sorted anew
    selection_changed = Signal()
    told = Signal(str)  # something that the user should read
    saved = Signal(str)  # a file's path

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.pane, self.other_pane = Pane(self), Pane(self)  # this graph's, and the other's
        self.loader, self.writer = Runner(self), Runner(self)
        self.runners = [self.loader, self.writer, self.pane.runner, self.other_pane.runner]
        self.loader.failed.connect(self.told)
        self.writer.failed.connect(self.told)
        self.document: Document | None = None
        self.paired = False
        self.side_by_side = False
        self.filter = Filter()
        self.every_paired = False  # mate-only superbubbles too, and both strands
        self.sort_column, self.descending = "id", False
        self.rows = np.empty(0, np.int64)  # of `table`, as listed
        self.selected: int | None = None
        self.other_side: int | None = None  # the row that was selected before the last toggle
        self.focus: int | None = None  # a selected vertex
        self.named_rows = True

    @property
    def table(self) -> Superbubbles:
        assert self.document
        return self.document.table(self.paired)

    @property
    def place(self) -> Place:
        return Place(self.paired, self.selected, self.other_side, self.focus)

    @property
    def vertex(self) -> int | None:
        """The selected vertex, or else the entrance of the selected superbubble."""
        if self.focus is None and self.selected is not None:
            return int(self.table.entrance[self.selected])
        return self.focus

    @property
    def busy(self) -> bool:
        return any(runner.busy for runner in self.runners)

    @property
    def listable(self) -> np.ndarray:
        """The rows of `table` that the filter chooses among."""
        loci = self.document and self.document.loci
        listable = loci.listed if loci and self.paired and not self.every_paired else True
        return listable & (self.filter.trivial | ~self.table.trivial)

    def open(self, paths: Sequence[Path], options: Options, example: Example | None = None) -> None:
        self.loader.start(
            lambda progress: open_document(paths, options, progress, example), self.show_document
        )

    def open_example(self, example: Example) -> None:
        self.open(example.paths, example.options, example)

    def rebuild(self, options: Options, paired: bool) -> None:
        """Build the open sequences in another way, keeping the place if the plain graph stays."""
        old = self.document
        assert old

        def show(new: Document) -> None:
            row = self.other_side if self.paired else self.selected
            self.show_document(new, row if new.options.k == old.options.k else None)
            self.set_paired(paired)

        self.loader.start(
            lambda progress: open_document(old.paths, options, progress, old.example), show
        )

    def set_filter(self, wanted: Filter, every_paired: bool | None = None) -> None:
        self.filter = wanted
        self.every_paired = self.every_paired if every_paired is None else every_paired
        self._list()
        if len(self.rows) and self.selected not in self.rows:
            self.select(int(self.rows[0]))

    def sort(self, column: str, descending: bool) -> None:
        self.sort_column, self.descending = column, descending
        self._list()

    def select(self, row: int | None) -> None:
        if row != self.selected or self.focus is not None:
            self.selected, self.other_side, self.focus = row, None, None
            self._draw()

    def step(self, by: int) -> None:
        """Select a neighbour in the list."""
        here = np.flatnonzero(self.rows == self.selected)
        if len(self.rows):
            place = np.clip(here[0] + by if len(here) else 0, 0, len(self.rows) - 1)
            self.select(int(self.rows[place]))

    def reveal(self, row: int) -> None:
        """Select a row, first dropping the filter if that hides it."""
        if row not in self.rows:
            self.filter = Filter(trivial=bool(self.table.trivial[row]))
            self.every_paired |= not self.listable[row]
            self._list()
        self.select(row)

    def set_paired(self, paired: bool) -> None:
        """Switch graphs, and stay on the same locus. Reads are paired when first asked for."""
        document = self.document
        if paired == self.paired:
            return
        if document and document.loci:
            self.paired, self.selected, self.other_side = paired, self._counterpart(), self.selected
            self.focus = None
            self._change_table()
        elif document and document.can_rebuild and document.is_of_reads:
            self.rebuild(replace(document.options, paired=True), True)
        else:
            self.told.emit(NO_PAIRS)

    def set_side_by_side(self, both: bool) -> None:
        self.side_by_side = both
        self._draw()

    def set_named_rows(self, named: bool) -> None:
        self.named_rows = named
        self._draw()

    def set_focus(self, vertex: int) -> None:
        """Select a vertex. The aligned drawing keeps the last superbubble."""
        self.focus = vertex
        self.selection_changed.emit()

    def go_back_to(self, place: Place) -> None:
        was_paired = self.paired
        self.paired, self.selected, self.other_side, self.focus = place
        self._draw() if self.paired == was_paired else self._change_table()

    def set_reference(self, name: str | None) -> None:
        def show(document: Document) -> None:
            self.document = document
            self._change_table()

        if old := self.document:
            self.loader.start(lambda _: old.with_reference(name), show)

    def new_runner(self) -> Runner:
        """For a view's own work, which then shows in the status bar and can be cancelled."""
        self.runners.append(Runner(self))
        return self.runners[-1]

    def cancel(self) -> None:
        for pane in (self.pane, self.other_pane):
            if pane.runner.busy:
                pane.show("The drawing was cancelled.")
        for runner in self.runners:
            runner.cancel()

    def stop(self) -> None:
        for runner in self.runners:
            runner.stop()

    def show_document(self, document: Document, row: int | None = None) -> None:
        if not (self.document and document.example and document.example is self.document.example):
            self.filter, self.every_paired = Filter(), False
            self.side_by_side = bool(document.example and document.example.sliders)
            self.pane.show("Drawing…")
        self.document, self.paired, self.other_side, self.focus = document, False, None, None
        self.selected = (
            row if row is not None and row < len(document.plain) else document.first_row()
        )
        self.opened.emit()
        self._change_table()

    def _change_table(self) -> None:
        if not hasattr(self.table, self.sort_column) and self.sort_column not in self.table.extra:
            self.sort_column = "id"
        self.table_changed.emit()
        self._list()
        self._draw()

    def _list(self) -> None:
        if self.document:
            rows = np.flatnonzero(self.filter.accepts(self.table) & self.listable)
            self.rows = self.table.sorted(rows, self.sort_column, self.descending)
            self.rows_changed.emit()

    def _counterpart(self) -> int | None:
        """The row of the other graph's table that is at the selected locus."""
        loci = self.document and self.document.loci
        if self.other_side is not None or self.selected is None or not loci:
            return self.other_side
        return loci.to_plain(self.selected) if self.paired else loci.to_paired(self.selected)

    def _draw(self) -> None:
        if self.document:
            self.pane.show(self._content(self.paired, self.selected, self.other_side))
            if self.side_by_side and self.document.loci:
                self.other_pane.show(
                    self._content(not self.paired, self._counterpart(), self.selected)
                )
        self.selection_changed.emit()

    def _content(self, paired: bool, row: int | None, other_row: int | None) -> Content:
        assert self.document
        table, loci, named = self.document.table(paired), self.document.loci, self.named_rows
        if row is not None:
            return lambda progress: picture_of(table, row, progress, named)
        if other_row is None:
            return (
                table.why_empty() if table.trivial.all() else "Choose a superbubble in the table."
            )
        if paired and loci:
            return lambda progress: picture_of_walks(loci, other_row, progress)
        return NOT_IN_PLAIN
