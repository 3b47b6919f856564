"""What is open in the window. It holds the list and the selection, and keeps them in step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.errors import UsageError
from explorer.core.maps.markup import Markup
from explorer.core.options import Options
from explorer.core.positions import paths_named
from explorer.core.progress import Progress
from explorer.core.search.again import find_again
from explorer.core.search.places import Found
from explorer.core.table.table import Table
from explorer.core.workspace.examples import Example
from explorer.core.workspace.gene_files import with_first_reference, with_genes
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.workspace import Note, Workspace
from explorer.ui.kit.jobs import Jobs
from explorer.ui.model.listed import Listed
from explorer.ui.model.pane import Pane
from explorer.ui.model.selection import Selection

INVITATION = "Open a graph, or drop reads or genomes here."
NO_PAIRS = (
    "There are no pairs here. Choose Build…, add read pairs (or genomes, with a distance between "
    "mates), and tick “Paired graph”; or, for an assembler's de Bruijn graph, "
    "File ▸ Add ▸ Read pairs…"
)
PAIRS_LOST = (
    "The edit has left too few pairs, or this project is too old to have kept them. "
    "Undo the edits to see the paired graph."
)


def _prepared(
    paths: Sequence[Path], options: Options, example: Example | None, progress: Progress
) -> Workspace:
    workspace = open_workspace(paths, options, progress, example)
    for revision in workspace.history:
        revision.prepare(progress)
    if not workspace.view:  # or else the user has chosen
        workspace.history = with_first_reference(workspace.history)
    if workspace.view.get("snarls") is True:
        workspace.current.find_snarls(progress)
    return workspace


class State(QObject):
    """The open workspace, with its `listed` rows, `selection`, drawings and background `jobs`."""

    workspace_opened = Signal()  # and is shown
    revision_changed = Signal()  # to another workspace's, or by an edit
    table_changed = Signal()  # another revision, or its other graph
    selection_changed = Signal()
    notes_changed = Signal()
    markup_changed = Signal()
    popping_changed = Signal()
    sample_changed = Signal()
    restyled = Signal()  # another theme, or size of type
    told = Signal(str)  # something that the user should read
    saved = Signal(Path)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace: Workspace | None = None
        self.jobs = Jobs(self)
        self.loader = self.jobs.runner()  # for whatever changes the workspace
        self.listed, self.selection = Listed(self.jobs), Selection()
        self.pane, self.other_pane = Pane(self.jobs), Pane(self.jobs)  # this graph's, the other's
        self.side_by_side, self.named_rows = False, True
        self.with_snarls = False  # whether the plain table is to have the other snarls too
        self.sample = ""  # whose rows the views light
        self.sample_paths: frozenset[str] = frozenset()  # the names of its paths
        self.popping: np.ndarray | None = None  # for each edge, whether a previewed pop removes it
        # Called with what would replace the open workspace, so that its work can be saved first.
        self.guard: Callable[[Callable[[], None]], None] = lambda go_on: go_on()
        self.jobs.failed.connect(self.told)
        self.listed.refused.connect(self.told)
        self.listed.ready.connect(self._select_first)
        self.loader.busy_changed.connect(self._invite)
        self._invite(False)

    @property
    def revision(self) -> Revision | None:
        """The workspace's current revision; None while nothing is open."""
        return self.workspace.current if self.workspace else None

    @property
    def table(self) -> Table:
        """The table of the graph that is shown. Something must be open."""
        assert self.revision
        return self.revision.table(self.selection.paired)

    def caption(self, is_by_class: bool = True) -> str:
        """A figure's caption. If it rests on kinds or causes, it says when those are unfinished."""
        title, caveat = self.revision.inputs.title if self.revision else "", self.listed.caveat
        return f"({caveat}) {title}" if caveat and is_by_class else title

    @property
    def note(self) -> Note:
        """The star and note of the first selected superbubble."""
        paired, row = self.selection.paired, self.selection.row
        return self.workspace.note(paired, row) if self.workspace and row is not None else Note()

    def set_note(self, note: Note) -> None:
        """Give this star and note to the first selected superbubble."""
        if self.workspace and (row := self.selection.row) is not None and note != self.note:
            try:
                self.workspace.set_note(self.selection.paired, row, note)
            except UsageError as refusal:
                self.told.emit(str(refusal))
                return
            self.table["starred"][row], self.table["note"][row] = note
            self.notes_changed.emit()

    @property
    def markup(self) -> Markup:
        """The arrangement, colours and labels of the graph that is shown."""
        markups = self.revision.markups if self.revision else {}
        return markups.get(self.selection.paired) or Markup()

    def set_markup(self, markup: Markup, by_hand: bool = False) -> None:
        """Replace the shown graph's markup. What is done `by_hand` counts as unsaved work."""
        if self.workspace:
            self.workspace.current.markups[self.selection.paired] = markup
            self.workspace.markup_changes += by_hand
            self.markup_changed.emit()

    def open(self, paths: Sequence[Path], options: Options, example: Example | None = None) -> None:
        """Open files in the background, after offering to save any unsaved work."""
        work = partial(_prepared, paths, options, example)
        self.guard(lambda: self.loader.start(work, self._show_workspace))

    def open_example(self, example: Example) -> None:
        """Open one of the examples, with its own options."""
        self.open(example.paths, example.options, example)

    def build_again(self, paths: Sequence[Path], options: Options) -> None:
        """Build from the open sequences and any others, and stay at the same locus."""
        assert self.revision
        old, row, paired = self.table, self.selection.drawn, self.selection.paired

        def work(progress: Progress) -> tuple[Workspace, Found | None]:
            new = _prepared(paths, options, None, progress)
            return new, None if row is None else find_again(old, row, new.current.plain, progress)

        def show(outcome: tuple[Workspace, Found | None]) -> None:
            new, found = outcome
            self._show_workspace(new, int(found.rows[0]) if found and len(found.rows) else None)
            if found and len(found.rows):
                self.set_paired(paired and options.paired)
            elif found:
                self.select_vertices(found.vertex)
                self.told.emit("That locus is no superbubble now. Neighbourhood shows it.")
            elif row is not None:
                self.told.emit("The new graph lacks the locus that was selected.")

        self.guard(lambda: self.loader.start(work, show))

    def rebuild(self, options: Options, paired: bool) -> None:
        """Build the open sequences in another way, keeping the place if the plain graph stays."""
        assert self.workspace
        old, inputs = self.workspace, self.workspace.inputs
        only_adds_pairs = options.without_pairs() == inputs.options and not options.single_strand

        def show(new: Workspace) -> None:
            row = self.selection.other_side if self.selection.paired else self.selection.drawn
            if only_adds_pairs:
                old.history, old.position, new = new.history, new.position, old
            self._show_workspace(new, row if options.k == inputs.options.k else None)
            self.set_paired(paired)

        def work(progress: Progress) -> Workspace:
            new = _prepared(inputs.paths, options, inputs.example, progress)
            if only_adds_pairs:
                new.repeat_edits(old, progress)
            return new

        def start() -> None:
            self.loader.start(work, show)

        start() if only_adds_pairs else self.guard(start)

    def show_revision(self, selection: Selection) -> None:
        """Show the workspace's current revision, after that has become another."""
        revision = self.revision
        assert revision
        revision.shows_snarls = self.with_snarls and revision.snarled is not None
        drawn = -1 if selection.drawn is None else selection.drawn
        if max([drawn, *selection.rows]) >= len(revision.table(selection.paired)):
            selection = Selection.of(revision.first_row())  # it was of a snarl
        self.selection = selection
        self.revision_changed.emit()
        self._change_table()

    def set_reference(self, name: str | None) -> None:
        """Work out positions on this path or sample, or take them away."""

        def show(revision: Revision) -> None:
            if self.workspace and old and self.revision is old:
                self.workspace.history[self.workspace.position] = revision
                if old.shows_snarls or revision.shows_snarls:  # they may be numbered anew
                    self.show_revision(self.selection.renumbered(old, revision))
                else:
                    self._change_table()
                reference = revision.plain.reference
                self._tell_of_genes(*(reference.remarks if reference else ()))

        if old := self.revision:
            self.loader.start(lambda _: old.with_reference(name), show)

    def add_genes(self, paths: Sequence[Path]) -> None:
        """Read genes for the open graph, in place of any that it has, and keep all else."""
        if not (workspace := self.workspace):
            return
        old = workspace.history

        def show(history: list[Revision]) -> None:
            if self.workspace is workspace and workspace.history is old:
                before, workspace.history = workspace.current, history
                self.show_revision(self.selection.renumbered(before, workspace.current))
                new = [w for w in workspace.inputs.warnings if w not in before.inputs.warnings]
                self._tell_of_genes(*new)

        self.loader.start(lambda p: with_first_reference(with_genes(workspace, paths, p)), show)

    def _tell_of_genes(self, *remarks: str) -> None:
        """Say these things, and which haplotype the genes were taken to be on if that is open."""
        genes = self.revision.plain.placed_genes if self.revision else None
        if text := " ".join([*remarks, *(genes.doubts() if genes else ())]):
            self.told.emit(text)

    def set_genome(self, depth: float | None, ploidy: int | None) -> None:
        """Judge the causes by this depth of one haplotype and this ploidy; None estimates one."""
        if self.workspace:
            self.workspace.set_genome(depth, ploidy)
            self._change_table()
            self.notes_changed.emit()

    def set_paired(self, paired: bool) -> None:
        """Switch graphs, and stay on the same locus. Reads are paired when first asked for."""
        if paired == self.selection.paired or not (revision := self.revision):
            return
        inputs = revision.inputs
        if revision.loci:
            self.go_to(self.selection.in_other_graph(revision))
        elif (
            inputs.example
            and inputs.example.options.without_pairs() == inputs.options != inputs.example.options
        ):
            self.rebuild(inputs.example.options, True)
        elif inputs.can_rebuild and (inputs.input_type == "reads" or inputs.options.paired):
            self.rebuild(replace(inputs.options, paired=True), True)
        else:
            self.told.emit(
                PAIRS_LOST if inputs.options.paired or inputs.options.mates else NO_PAIRS
            )

    def go_to(self, selection: Selection) -> None:
        """Make this the selection, switching between the plain and paired graphs if need be."""
        is_same_table, self.selection = selection.paired == self.selection.paired, selection
        self._draw() if is_same_table else self._change_table()

    def select(self, *rows: int) -> None:
        """Select these superbubbles, and draw the first."""
        self.listed.keep_selection()
        if rows != self.selection.rows or self.selection.vertices or self.selection.sequences:
            self.go_to(Selection(self.selection.paired, rows, drawn=next(iter(rows), None)))

    def select_vertices(self, *vertices: int) -> None:
        """Select these vertices. The aligned drawing keeps the last superbubble."""
        self.selection = self.selection.with_vertices(*vertices)
        self.selection_changed.emit()

    def select_sequences(self, strands: np.ndarray) -> None:
        """Select the sequences of these strands, of which there may be none, or millions."""
        self.selection = self.selection.with_sequences(self.table.graph, strands)
        self.selection_changed.emit()

    def step(self, by: int) -> None:
        """Select the superbubble so many places further down the list."""
        if len(rows := self.listed.rows):
            here = np.flatnonzero(rows == self.selection.drawn)
            self.select(int(rows[np.clip(here[0] + by if len(here) else 0, 0, len(rows) - 1)]))

    def reveal(self, row: int) -> None:
        """Select a superbubble, first dropping the filter if that hides it."""
        self.listed.include(row)
        self.select(row)

    def set_sample(self, name: str) -> None:
        """Light the rows of a sample or haplotype; of none, if the name is empty."""
        if self.revision and name != self.sample:
            graph = self.revision.graph
            paths = paths_named(graph, name) if name else []
            self.sample, self.sample_paths = name, frozenset(map(graph.paths.names.text, paths))
            self.sample_changed.emit()
            if self.listed.filter.differs_in:
                self.listed.set_filter(replace(self.listed.filter, differs_in=name or None))

    def set_side_by_side(self, both: bool) -> None:
        """Choose whether the same locus of the other graph is drawn too."""
        self.side_by_side = both
        self._draw()

    def set_named_rows(self, named: bool) -> None:
        """Choose whether the rows under a drawing are the named paths, or all paths."""
        self.named_rows = named
        self._draw()

    def _invite(self, loading: bool) -> None:
        if not self.workspace:
            self.pane.explain("Opening…" if loading else INVITATION)

    def _select_first(self, is_sort: bool) -> None:
        if len(rows := self.listed.rows) and (is_sort or self.selection.drawn not in rows):
            self.select(int(rows[0]))

    def _show_workspace(self, workspace: Workspace, row: int | None = None) -> None:
        example, new = workspace.inputs.example, workspace.current
        if not (self.workspace and example and example is self.workspace.inputs.example):
            self.listed.reset()
            self.set_sample("")
            self.with_snarls = False
            self.side_by_side = bool(example and example.sliders)
            self.pane.explain("Drawing…")
        self.workspace = workspace
        is_kept = row is not None and row < len(new.plain)
        self.show_revision(Selection.of(row if is_kept else new.first_row()))
        self.workspace_opened.emit()
        self._tell_of_genes()

    def _change_table(self) -> None:
        assert self.workspace
        paired, loci = self.selection.paired, self.workspace.current.loci
        self.table.fill(self.workspace.note_columns(paired))
        self.listed.set_table(self.table, loci.listed if loci and paired else None)
        self.table_changed.emit()
        self.listed.refresh()
        if self.listed.runner.busy:  # the old rows are not of this table
            self.listed.changed.emit()
        self._draw()

    def _draw(self) -> None:
        if revision := self.revision:
            self.pane.draw(revision, self.selection, self.named_rows)
            if self.side_by_side and revision.loci:
                other = self.selection.in_other_graph(revision)
                self.other_pane.draw(revision, other, self.named_rows)
        self.selection_changed.emit()
