"""What is open, listed and selected. Views follow this one object, and steer it."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.document import Document, open_document
from explorer.core.errors import DataError
from explorer.core.examples import Example
from explorer.core.options import Options
from explorer.core.picture import Picture, picture_of, picture_of_walks
from explorer.core.progress import Progress
from explorer.core.search import row_with_kmer
from explorer.core.superbubbles.table import Filter, Superbubbles
from explorer.ui.drawing.painting import Highlight
from explorer.ui.jobs import Runner

NO_PAIRS = (
    "There are no pairs here. The paired graph needs the sequences themselves: choose Build…, "
    "add genomes, tick “Paired graph” and give the distance between mates."
)


class State(QObject):
    opened = Signal()
    table_changed = Signal()  # another document, or its other graph
    rows_changed = Signal()  # filtered or sorted anew
    selection_changed = Signal()
    picture_changed = Signal()
    highlight_changed = Signal()
    told = Signal(str)  # something that the user should read
    saved = Signal(str)  # a file's path

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.runners = self.loader, self.drawer, self.writer = (
            Runner(self),
            Runner(self),
            Runner(self),
        )
        self.loader.failed.connect(self.told)
        self.writer.failed.connect(self.told)
        self.drawer.failed.connect(self._explain)
        self.document: Document | None = None
        self.paired = False
        self.filter = Filter()
        self.every_paired = False  # mate-only superbubbles too, and both strands
        self.sort_column, self.descending = "id", False
        self.rows = np.empty(0, np.int64)  # of `table`, as listed
        self.selected: int | None = None
        self.named_rows = True
        self.picture: Picture | None = None
        self.explanation = "Open a graph, or drop reads or genomes here."  # in place of a picture
        self.highlight = Highlight()
        self.other_side: int | None = None  # the row that was selected before the last toggle

    @property
    def table(self) -> Superbubbles:
        assert self.document
        return (
            self.document.loci.paired if self.paired and self.document.loci else self.document.plain
        )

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
            lambda progress: open_document(paths, options, progress, example), self._show
        )

    def open_example(self, example: Example) -> None:
        self.open(example.paths, example.options, example)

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
        if row != self.selected:
            self.selected, self.other_side = row, None
            self._draw()

    def step(self, by: int) -> None:
        """Select a neighbour in the list."""
        here = np.flatnonzero(self.rows == self.selected)
        if len(self.rows):
            self.select(
                int(self.rows[np.clip(here[0] + by if len(here) else 0, 0, len(self.rows) - 1)])
            )

    def reveal(self, row: int) -> None:
        """Select a row, first dropping the filter if that hides it."""
        if row not in self.rows:
            self.filter = Filter(trivial=bool(self.table.trivial[row]))
            self.every_paired |= not self.listable[row]
            self._list()
        self.select(row)

    def set_paired(self, paired: bool) -> None:
        """Switch graphs, and stay on the same locus."""
        loci = self.document and self.document.loci
        if paired == self.paired or not loci:
            if paired and not loci:
                self.told.emit(NO_PAIRS)
            return
        row = self.other_side
        if row is None and self.selected is not None:
            row = loci.to_paired(self.selected) if paired else loci.to_plain(self.selected)
        self.paired, self.selected, self.other_side = paired, row, self.selected
        self.table_changed.emit()
        self._list()
        self._draw()

    def go_to(self, text: str) -> None:
        """To the superbubble with this id, or that holds this k-mer."""
        if not self.document or not text:
            return
        index = self.document.dataset.index
        try:
            if text.isdecimal() or not index:
                if not (text.isdecimal() and 1 <= int(text) <= len(self.table)):
                    raise DataError(
                        f"There is no superbubble {text}: there are {len(self.table):,} ids."
                    )
                row = int(text) - 1
            else:
                row = row_with_kmer(self.document.plain, index, text)
                self.set_paired(False)
        except DataError as error:
            self.told.emit(str(error))
        else:
            self.reveal(row)

    def set_named_rows(self, named: bool) -> None:
        self.named_rows = named
        self._draw()

    def set_highlight(self, highlight: Highlight) -> None:
        self.highlight = highlight
        self.highlight_changed.emit()

    def cancel(self) -> None:
        if self.drawer.busy:
            self._explain("The drawing was cancelled.")
        for runner in self.runners:
            runner.cancel()

    def stop(self) -> None:
        for runner in self.runners:
            runner.stop()

    def _show(self, document: Document) -> None:
        self.document, self.paired, self.every_paired, self.filter = (
            document,
            False,
            False,
            Filter(),
        )
        self.selected, self.other_side = document.first_row(), None
        self._set_picture(None)
        self.opened.emit()
        self.table_changed.emit()
        self._list()
        self._draw()

    def _list(self) -> None:
        if self.document:
            rows = np.flatnonzero(self.filter.accepts(self.table) & self.listable)
            self.rows = self.table.sorted(rows, self.sort_column, self.descending)
            self.rows_changed.emit()

    def _draw(self) -> None:
        if self.document:
            self._start_drawing(self.document)
        self.selection_changed.emit()

    def _start_drawing(self, document: Document) -> None:
        work: Callable[[Progress], Picture]
        table, row, named, loci, before = (
            self.table,
            self.selected,
            self.named_rows,
            document.loci,
            self.other_side,
        )
        if row is not None:
            work = lambda progress: picture_of(table, row, progress, named)  # noqa: E731
        elif loci and self.paired and before is not None:
            work = lambda progress: picture_of_walks(loci, before, progress)  # noqa: E731
        else:
            self.drawer.cancel()
            if before is not None:
                self._explain(
                    "In the plain graph this place is not a superbubble: "
                    "repeats tangle it with others."
                )
            else:
                self._explain(
                    "Choose a superbubble in the table." if len(self.rows) else table.why_empty()
                )
            return
        self.drawer.start(work, self._set_picture)

    def _explain(self, text: str) -> None:
        self._set_picture(None, text)

    def _set_picture(self, picture: Picture | None, explanation: str = "Drawing…") -> None:
        self.picture, self.explanation, self.highlight = picture, explanation, Highlight()
        self.picture_changed.emit()
