"""Editing the graph, step by undoable step. A pop is previewed before it is applied."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core import units
from explorer.core.drawing.unrolling import Pass
from explorer.core.editing.cleaning import (
    Outcome,
    clean,
    clip_dead_end,
    drop_shallow,
    remove_sequences,
    row_from,
)
from explorer.core.editing.compacting import remove_edges
from explorer.core.editing.popping import in_the_way, off_best_paths, off_path, off_walk
from explorer.core.interpretation.causes import causes
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.table.table import Table
from explorer.core.workspace.revision import Revision
from explorer.ui.model.selection import Selection
from explorer.ui.model.state import State

_IDS_TOLD = 8


class _Step(NamedTuple):
    revision: Revision
    done: str
    figures: str
    popping: np.ndarray | None
    row: int | None  # of the superbubble that now starts where the user was


class Editor(QObject):
    """Runs edits in the background, and adds each to the workspace's history."""

    previewed = Signal(str)  # what the pop would do; empty when the preview ends

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self._preview: _Step | None = None
        self._places: dict[int, Selection] = {}  # in each of the workspace's documents
        state.table_changed.connect(self.cancel)
        state.workspace_opened.connect(self._places.clear)

    def can_go(self, by: int) -> bool:
        """Whether there is an edit to undo (-1), or one to redo (1)."""
        workspace = self._state.workspace
        return bool(workspace and 0 <= workspace.position + by < len(workspace.history))

    def go(self, by: int) -> None:
        """Undo an edit (-1) or redo one (1), and return to what was selected there."""
        state, workspace = self._state, self._state.workspace
        if workspace and self.can_go(by):
            self._places[workspace.position] = state.selection
            workspace.position += by
            first = Selection.of(workspace.current.first_row())
            state.show_revision(self._places.get(workspace.position, first))

    def clip_tips(self) -> None:
        """Remove the short dead ends."""
        options = Options(clip_tips=True)
        self._state.set_paired(False)
        self._edit(
            lambda old, progress: (*clean(old.graph, options, old.inputs.priors, progress), None)
        )

    def clip_one(self, vertex: int) -> None:
        """Remove the dead end at this vertex, however long."""
        self._edit(lambda old, progress: (*clip_dead_end(old.graph, vertex, progress), None))

    def drop_below(self, depth: float) -> None:
        """Remove the sequences of less than this depth."""
        self._state.set_paired(False)
        self._edit(lambda old, progress: (*drop_shallow(old.graph, depth, progress), None))

    def remove(self, strands: np.ndarray) -> None:
        """Remove these sequences."""
        self._edit(lambda old, progress: (*remove_sequences(old.graph, strands, progress), None))

    def pop_selected(self) -> None:
        """Preview popping the selection, keeping the highlighted path or else the best."""
        state = self._state
        rows, picture, chosen = state.selection.rows, state.pane.picture, state.pane.highlight.row
        if len(rows) != 1:
            self._pop_rows(np.array(rows, np.int64), "selected")
            return
        picture = None if state.pane.runner.busy else picture
        kept = picture.rows[chosen] if picture and chosen is not None else None
        what = f"Popped {state.table.title(rows[0]).lower()}, keeping "
        what += kept.title.strip() if kept else "its best path"
        if state.table.is_snarl(rows[0]):
            walk = kept.walk if isinstance(kept, Pass) else None
            self._remove(lambda table: off_walk(table, rows[0], walk), what)
        elif picture:
            path = kept.edges if kept else picture.layout.ears[0]
            self._remove(lambda table: off_path(table, rows[0], picture.bubble, path), what)
        else:
            self._remove(lambda table: off_best_paths(table.superbubbles, np.array(rows)), what)

    def pop_listed(self) -> None:
        """Preview popping every listed superbubble."""
        if self._state.listed.require_whole():
            self._pop_rows(self._state.listed.rows, "listed")

    def clip_selected(self) -> None:
        """Preview removing what stops the selected snarls from being superbubbles."""
        rows = np.array(self._state.selection.rows, np.int64)
        rows = rows[self._state.table.is_snarl(rows)]
        ids = units.first_few([str(row + 1) for row in rows], _IDS_TOLD)
        what = f"Clipped the loops, flips and tips of snarl{'s' * (len(rows) > 1)} {ids}"
        self._remove(lambda table: in_the_way(table, rows), what)

    def pop_errors(self) -> None:
        """Preview removing the branches that look like sequencing errors."""

        def change(old: Revision, progress: Progress) -> tuple[*Outcome, np.ndarray]:
            outcome = clean(old.graph, Options(pop=("error",)), old.inputs.priors, progress)
            return *outcome, causes(old.plain, old.inputs.priors, progress).is_error

        self._state.set_paired(False)
        self._edit(change)

    def apply(self) -> None:
        """Carry out the previewed pop, if there is one."""
        if self._preview:
            self._apply(self._preview)

    def cancel(self) -> None:
        """Drop the previewed pop, if there is one."""
        if self._preview:
            self._preview = None
            self._show_popping(None)
            self.previewed.emit("")

    def _show_popping(self, edges: np.ndarray | None) -> None:
        self._state.popping = edges
        self._state.popping_changed.emit()

    def _pop_rows(self, rows: np.ndarray, which: str) -> None:
        rows = rows[~self._state.table.is_snarl(rows)]
        what = f"Popped {units.plural(len(rows), f'{which} superbubble')}"
        self._remove(lambda table: off_best_paths(table.superbubbles, rows), what)

    def _remove(self, choose: Callable[[Table], np.ndarray], what: str) -> None:
        table = self._state.table

        def change(old: Revision, progress: Progress) -> tuple[*Outcome, np.ndarray]:
            edges = choose(table)
            return remove_edges(old.graph, edges, progress), f"{what}.", edges

        self._edit(change)

    def _edit(
        self, change: Callable[[Revision, Progress], tuple[*Outcome, np.ndarray | None]]
    ) -> None:
        """Run an edit. If `change` also returns the edges that go, it is previewed first."""
        state, old, vertex = self._state, self._state.revision, self._state.selection.vertex
        if not old:
            return
        if state.selection.paired:
            state.told.emit("Only the plain graph can be edited. Switch to Plain first.")
            return

        table = state.table

        def work(progress: Progress) -> _Step:
            edit, done, popping = change(old, progress)
            new = old if edit.graph is old.graph else old.edited(edit, done, progress)
            row = None if vertex is None else row_from(old.graph, vertex, edit, new.plain)
            return _Step(new, done, new.compared_with(old), popping, row)

        def show(step: _Step) -> None:
            if state.table is not table:
                return
            if step.revision is old:
                state.told.emit(f"{step.done} Nothing has changed.")
            elif step.popping is None:
                self._apply(step)
            else:
                verb, what = step.done[:-1].split(" ", 1)
                self._preview, question = step, f"{verb.removesuffix('ped')} {what}?"
                self._show_popping(step.popping)
                self.previewed.emit(f"{question} {step.figures} What goes is red.")

        self.cancel()
        state.loader.start(work, show)

    def _apply(self, step: _Step) -> None:
        state, workspace, new = self._state, self._state.workspace, step.revision
        assert workspace
        had_pairs, self._places[workspace.position] = workspace.current.loci, state.selection
        ids = list(map(str, np.flatnonzero(new.plain["new"]) + 1))
        listed = np.count_nonzero(~new.plain.trivial)
        # After a pop the ids close up, so the same row is the next superbubble.
        stays = step.popping is not None and state.selection.drawn is not None and listed
        row = min(state.selection.drawn or 0, int(listed) - 1) if stays else new.first_row()
        former = new.table(False)["former"] - 1
        kept = [int(r) for old in state.selection.rows for r in np.flatnonzero(former == old)]
        workspace.add_edit(new)
        if kept:
            state.show_revision(Selection(rows=tuple(kept), drawn=kept[0]))
        else:
            state.show_revision(Selection.of(row if step.row is None else step.row))
        news = f" New: {units.first_few(ids, _IDS_TOLD)}." * bool(ids)
        aside = " The edited graph has no pairs." * bool(had_pairs and not new.loci)
        state.told.emit(f"{step.done} {step.figures}{news}{aside}")
