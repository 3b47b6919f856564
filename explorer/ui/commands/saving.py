"""Saving the project, and seeing to it that unsaved work is not lost."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QStandardPaths, QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.formats.features import Features
from explorer.core.graph import Graph
from explorer.core.interpretation.genome import Priors
from explorer.core.table.wording import noun
from explorer.core.workspace import recovery
from explorer.core.workspace.sbx import save_project
from explorer.core.workspace.workspace import Ends, Note, Workspace
from explorer.ui.dialogs.files import ask_for_output
from explorer.ui.kit.widgets import follow
from explorer.ui.model.state import State

_JOURNAL_MS = 300
_Button = QMessageBox.StandardButton


def journal_folder() -> Path:
    """The folder where unsaved notes are kept in case of a crash."""
    data = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(data), "unsaved")


class Saving(QObject):
    """Saves the workspace as a project, and keeps a journal of unsaved notes meanwhile."""

    changed = Signal()

    def __init__(self, window: QWidget, state: State, view: Callable[[], dict[str, Any]]) -> None:
        super().__init__(window)
        self._window, self._state, self._view = window, state, view
        self.runner = state.jobs.runner()
        self._workspace: Workspace | None = None
        self._saved_notes: dict[Ends, Note] = {}
        self._saved_graph: Graph | None = None
        self._saved_priors, self._saved_markup = Priors(), 0
        self._saved_genes: Features | None = None
        self._journal: Path | None = None
        self._timer = QTimer(self, singleShot=True, interval=_JOURNAL_MS)
        self._timer.timeout.connect(self.write_journal)
        state.guard = self.confirm
        state.workspace_opened.connect(self._follow_workspace)
        state.notes_changed.connect(self._timer.start)
        follow(self.changed, state.notes_changed, state.revision_changed, state.markup_changed)

    @property
    def unsaved(self) -> str:
        """What would be lost, in words; empty if nothing."""
        if not (workspace := self._workspace):
            return ""
        is_edited = workspace.current.origin or workspace.path
        lost = ["stars and notes"] * (workspace.notes != self._saved_notes)
        lost += ["edits"] * bool(is_edited and workspace.current.graph is not self._saved_graph)
        lost += ["depth and ploidy"] * (workspace.inputs.priors != self._saved_priors)
        is_marked = workspace.markup_changes != self._saved_markup
        lost += ["arrangement, colours and labels"] * is_marked
        lost += ["genes"] * bool(
            workspace.path and workspace.inputs.features is not self._saved_genes
        )
        return ", and ".join(lost)

    def save(self, ask: bool = False, then: Callable[[], None] = lambda: None) -> None:
        """Save the project, asking for a name if need be, and call `then` on success."""
        state, workspace = self._state, self._state.workspace
        if not workspace:
            return
        path = workspace.path
        if ask or not path:
            suggestion = path or workspace.inputs.suggested_path("sbx")
            path = ask_for_output(self._window, state, suggestion, "sbx")
        if not path:
            return
        if self.runner.busy:
            state.told.emit("The project is still being saved. Try again in a moment.")
            return
        copy = replace(workspace, history=list(workspace.history), view=self._view())

        def finish(_: None) -> None:
            workspace.path = path.resolve()
            if workspace is self._workspace:
                self._saved_notes, self._saved_graph = copy.notes, copy.current.graph
                self._saved_priors, self._saved_markup = copy.inputs.priors, copy.markup_changes
                self._saved_genes = copy.inputs.features
                self.write_journal()
                self.changed.emit()
            state.saved.emit(path)
            then()

        self.runner.start(lambda progress: save_project(copy, path, progress), finish)

    def confirm(self, go_on: Callable[[], None]) -> None:
        """Offer to save any unsaved work, then call `go_on` unless the user cancels."""
        if not self.unsaved:
            go_on()
            return
        box = QMessageBox(
            QMessageBox.Icon.Question, "Save the project?", f"Your {self.unsaved} are not saved.",
            _Button.Save | _Button.Discard | _Button.Cancel, self._window,
        )  # fmt: skip
        box.setInformativeText("A project keeps them, with the graph and the view.")
        box.setDefaultButton(_Button.Save)
        box.button(_Button.Discard).setText("Discard")
        box.button(_Button.Save).clicked.connect(
            lambda: QTimer.singleShot(0, lambda: self.save(then=go_on))
        )
        box.button(_Button.Discard).clicked.connect(lambda: QTimer.singleShot(0, go_on))
        box.finished.connect(box.deleteLater)
        box.open()

    def write_journal(self) -> None:
        """Write the notes to the journal, or remove it if they are all saved."""
        workspace, folder = self._workspace, journal_folder()
        if not workspace or workspace.notes == self._saved_notes:
            self.drop_journal()
            return
        if self._journal != (path := recovery.journal_path(workspace, folder)):
            self.drop_journal()
        try:
            recovery.write_journal(workspace, folder)
            self._journal = path
        except DataError as error:
            self._state.told.emit(f"Your notes would not survive a crash. {error}")

    def drop_journal(self) -> None:
        """Delete this workspace's journal."""
        self._timer.stop()
        with suppress(OSError):
            if self._journal:
                self._journal.unlink()
        self._journal = None

    def _follow_workspace(self) -> None:
        state, workspace = self._state, self._state.workspace
        assert workspace
        if workspace is self._workspace:  # it has only gained pairs
            self.write_journal()
            return
        self.drop_journal()
        self._workspace, self._saved_notes = workspace, workspace.notes
        self._saved_graph, self._saved_priors = workspace.current.graph, workspace.inputs.priors
        self._saved_markup, self._saved_genes = workspace.markup_changes, workspace.inputs.features
        was_found, set_aside = recovery.recover(workspace, journal_folder())
        if was_found:
            self._journal = recovery.journal_path(workspace, journal_folder())
            self.write_journal()
            state.show_revision(state.selection)
            count = units.plural(len(workspace.notes), noun(state.table))
            rest = f" Others no longer fit the graph, and are in {set_aside}." * bool(set_aside)
            state.told.emit(f"Recovered the unsaved stars and notes of {count}.{rest}")
        self.changed.emit()
