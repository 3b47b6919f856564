"""What is open, listed and selected. Views follow this one object, and steer it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.drawing.picture import picture_of, picture_of_walks
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.table.columns import COLUMNS
from explorer.core.table.filters import Filter
from explorer.core.table.table import Table
from explorer.core.workspace.examples import Example
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.workspace import Note, Workspace
from explorer.ui.kit.jobs import Runner
from explorer.ui.model.pane import Content, Pane

INVITATION = "Open a graph, or drop reads or genomes here."
NO_PAIRS = (
    "There are no pairs here. Choose Build…, add read pairs (or genomes, with a distance between "
    "mates), and tick “Paired graph”; or, for an assembler's de Bruijn graph, "
    "File ▸ Add ▸ Read pairs…"
)
EDITED = "An edited graph has no pairs. Undo the edits first."
NOT_IN_PLAIN = "In the plain graph this place is no superbubble: repeats tangle it with others."


class Place(NamedTuple):
    paired: bool = False
    selected: int | None = None
    other_side: int | None = None
    focus: int | None = None


def _prepared(
    paths: Sequence[Path], options: Options, example: Example | None, progress: Progress
) -> Workspace:
    workspace = open_workspace(paths, options, progress, example)
    for revision in workspace.history:
        revision.prepare(progress)
    return workspace


class State(QObject):
    workspace_opened = Signal()  # and is shown
    opened = Signal()  # another revision: of another project, or after an edit
    table_changed = Signal()  # another revision, or its other graph
    rows_changed = Signal()  # filtered anew, or with more columns
    resorted = Signal()  # the same rows in another order
    selection_changed = Signal()
    notes_changed = Signal()
    doomed_changed = Signal()
    restyled = Signal()  # another theme, or size of type
    told = Signal(str)  # something that the user should read
    saved = Signal(Path)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.pane, self.other_pane = Pane(self), Pane(self)  # this graph's, and the other's
        self._followers = [self.pane.painter, self.other_pane.painter]
        self.runners = [self.pane.runner, self.other_pane.runner, *self._followers]
        self.loader = self.new_runner()
        self.lister = Runner(self)  # not to be cancelled: the list must follow the filter
        self.lister.failed.connect(self.told)
        self._when_listed: Callable[[], object] | None = None
        # Called with what would replace the open project, so that its work can be saved first.
        self.guard: Callable[[Callable[[], None]], None] = lambda go_on: go_on()

        self.workspace: Workspace | None = None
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
        self.doomed: np.ndarray | None = None  # for each edge, whether a previewed pop removes it
        self.loader.busy_changed.connect(self._invite)
        self._invite(False)

    @property
    def revision(self) -> Revision | None:
        return self.workspace.current if self.workspace else None

    @property
    def table(self) -> Table:
        assert self.revision
        return self.revision.table(self.paired)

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
    def superbubble(self) -> int | None:
        """The selected row, unless a vertex has been selected since."""
        return self.selected if self.focus is None else None

    @property
    def busy(self) -> bool:
        return any(runner.busy for runner in (*self.runners, self.lister))

    @property
    def listable(self) -> np.ndarray:
        """The rows of `table` that the filter chooses among."""
        loci = self.revision and self.revision.loci
        listable = (
            np.ones(len(self.table), np.bool_) if self.filter.trivial else ~self.table.trivial
        )
        return (
            listable & loci.listed if loci and self.paired and not self.every_paired else listable
        )

    @property
    def unfinished(self) -> list[str]:
        """Those of the columns `kind` and `cause` that are not filled in to the end."""
        slow = [column.name for column in COLUMNS.values() if column.is_slow and column.choices]
        return [name for name in slow if self.revision and not self.table.is_complete(name)]

    @property
    def caveat(self) -> str:
        """Words to go beside whatever rests on unfinished columns; empty if there are none."""
        names = " and ".join(f"{name}s" for name in self.unfinished)
        return names and f"{names} are incomplete"

    @property
    def caption(self) -> str:
        """For a figure that may be coloured or filtered by kind or cause."""
        title = self.revision.inputs.title if self.revision else ""
        return f"({self.caveat}) {title}" if self.caveat else title

    @property
    def lists_too_few(self) -> bool:
        """Whether the filter asks for a column that is unfinished."""
        return any(getattr(self.filter, name) for name in self.unfinished)

    def require_whole_list(self) -> bool:
        """Whether the listed rows may be acted on. If not, the user is told why."""
        if self.lists_too_few:
            self.told.emit(
                f"The list is not whole, as {self.caveat}. Let them finish, or clear that filter."
            )
        return not self.lists_too_few

    @property
    def note(self) -> Note:
        row = self.superbubble
        return (
            self.workspace.note(self.paired, row) if self.workspace and row is not None else Note()
        )

    def open(self, paths: Sequence[Path], options: Options, example: Example | None = None) -> None:
        self.guard(
            lambda: self.loader.start(
                partial(_prepared, paths, options, example), self._show_workspace
            )
        )

    def _invite(self, loading: bool) -> None:
        if not self.workspace:
            self.pane.show("Opening…" if loading else INVITATION)

    def open_example(self, example: Example) -> None:
        self.open(example.paths, example.options, example)

    def rebuild(self, options: Options, paired: bool) -> None:
        """Build the open sequences in another way, keeping the place if the plain graph stays."""
        assert self.workspace
        old, first = self.workspace, self.workspace.history[0]
        with_pairs = replace(first.inputs.options, paired=True)
        only_adds_pairs = options == with_pairs and not options.single_strand

        def show(new: Workspace) -> None:
            row = self.other_side if self.paired else self.selected
            if only_adds_pairs:
                old.history, old.position, new = new.history, 0, old
            self._show_workspace(new, row if options.k == first.inputs.options.k else None)
            self.set_paired(paired)

        def start() -> None:
            self.loader.start(
                partial(_prepared, first.inputs.paths, options, first.inputs.example), show
            )

        start() if only_adds_pairs else self.guard(start)

    def show_revision(self, place: Place) -> None:
        """The project's current one, after a change to which that is."""
        self.paired, self.selected, self.other_side, self.focus = place
        self.opened.emit()
        self._change_table()

    def set_filter(self, wanted: Filter, every_paired: bool | None = None) -> None:
        self.filter = wanted
        self.every_paired = self.every_paired if every_paired is None else every_paired
        self.list_rows(lambda: None if self.selected in self.rows else self._select_first())

    def sort(self, column: str, descending: bool) -> None:
        self.sort_column, self.descending = column, descending
        # A listing that is under way may be for another filter, and this one takes its place.
        self.list_rows(self._select_first, only_sorts=not self.lister.busy)

    def list_rows(self, then: Callable[[], object] | None = None, only_sorts: bool = False) -> None:
        """Until a long list is ready, the last one stays."""
        if not self.revision:
            return
        table = self.table
        wanted = self.filter
        listable = self.listable
        descending = self.descending
        column = self.sort_column if table.has(self.sort_column) else "id"
        self._when_listed = then or (self._when_listed if self.lister.busy else None)

        def work() -> np.ndarray:
            rows = np.flatnonzero(wanted.accepts(table) & listable)
            return table.sorted(rows, column, descending)

        def show(rows: np.ndarray) -> None:
            self.rows = rows
            (self.resorted if only_sorts else self.rows_changed).emit()
            if self._when_listed:
                self._when_listed()

        self.lister.work_on(len(table), work, show)

    def _select_first(self) -> None:
        if len(self.rows):
            self.select(int(self.rows[0]))

    def select(self, row: int | None) -> None:
        self._when_listed = None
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
            self.list_rows()
        self.select(row)

    def set_paired(self, paired: bool) -> None:
        """Switch graphs, and stay on the same locus. Reads are paired when first asked for."""
        revision = self.revision
        if paired == self.paired or not revision:
            return
        if revision.loci:
            self.paired, self.selected, self.other_side = paired, self._counterpart(), self.selected
            self.focus = None
            self._change_table()
        elif revision.origin:
            self.told.emit(EDITED)
        elif revision.inputs.can_rebuild and revision.inputs.input_type == "reads":
            self.rebuild(replace(revision.inputs.options, paired=True), True)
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

    def set_note(self, note: Note) -> None:
        """Of the selected superbubble."""
        if self.workspace and (row := self.superbubble) is not None and note != self.note:
            self.workspace.set_note(self.paired, row, note)
            self.table["starred"][row], self.table["note"][row] = note
            self.notes_changed.emit()

    def set_doomed(self, edges: np.ndarray | None) -> None:
        self.doomed = edges
        self.doomed_changed.emit()

    def go_to(self, place: Place) -> None:
        was_paired = self.paired
        self.paired, self.selected, self.other_side, self.focus = place
        self._draw() if self.paired == was_paired else self._change_table()

    def set_reference(self, name: str | None) -> None:
        def show(revision: Revision) -> None:
            if self.workspace and self.revision is old:
                self.workspace.history[self.workspace.position] = revision
                self._change_table()
                if (reference := revision.plain.reference) and reference.remarks:
                    self.told.emit(" ".join(reference.remarks))

        if old := self.revision:
            self.loader.start(lambda _: old.with_reference(name), show)

    def new_runner(self, tell: Callable[[str], None] | None = None) -> Runner:
        """Its work shows in the status bar and can be cancelled, and its failures are told."""
        self.runners.append(Runner(self))
        self.runners[-1].failed.connect(tell or self.told)
        return self.runners[-1]

    def new_follower(self) -> Runner:
        """A runner that Esc spares, for brief work without which a view would be out of date."""
        self._followers.append(self.new_runner())
        return self._followers[-1]

    def cancel(self) -> None:
        for pane in (self.pane, self.other_pane):
            if pane.runner.busy:
                pane.show("The drawing was cancelled.")
        for runner in self.runners:
            if runner not in self._followers:
                runner.cancel()

    def stop(self) -> None:
        for runner in (*self.runners, self.lister):
            runner.stop()

    def _show_workspace(self, workspace: Workspace, row: int | None = None) -> None:
        old, new = self.revision, workspace.current
        if not (old and new.inputs.example and new.inputs.example is old.inputs.example):
            self.filter, self.every_paired = Filter(), False
            self.sort_column, self.descending = "id", False
            self.side_by_side = bool(new.inputs.example and new.inputs.example.sliders)
            self.pane.show("Drawing…")
        self.workspace = workspace
        self.show_revision(
            Place(selected=row if row is not None and row < len(new.plain) else new.first_row())
        )
        self.workspace_opened.emit()

    def _change_table(self) -> None:
        assert self.workspace
        self.table.fill(self.workspace.note_columns(self.paired))
        self.rows, self._when_listed = self.rows[:0], None
        self.table_changed.emit()
        self.list_rows()
        if self.lister.busy:  # the old rows are not of this table
            self.rows_changed.emit()
        self._draw()

    def _counterpart(self) -> int | None:
        """The row of the other graph's table that is at the selected locus."""
        loci = self.revision and self.revision.loci
        if self.other_side is not None or self.selected is None or not loci:
            return self.other_side
        if self.paired:
            return loci.to_plain(self.selected)
        return loci.to_paired(self.selected, self.table["verdict"][self.selected] == "resolved")

    def _draw(self) -> None:
        if self.revision:
            self.pane.show(self._content(self.paired, self.selected, self.other_side))
            if self.side_by_side and self.revision.loci:
                self.other_pane.show(
                    self._content(not self.paired, self._counterpart(), self.selected)
                )
        self.selection_changed.emit()

    def _content(self, paired: bool, row: int | None, other_row: int | None) -> Content:
        assert self.revision
        table, loci, named = self.revision.table(paired), self.revision.loci, self.named_rows
        if row is not None:
            return lambda progress: picture_of(table, row, progress, named)
        if other_row is None:
            return (
                table.why_empty() if table.trivial.all() else "Choose a superbubble in the table."
            )
        if paired and loci:
            return lambda progress: picture_of_walks(loci, other_row, progress)
        return NOT_IN_PLAIN
