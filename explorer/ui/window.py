"""The main window: it puts the views, the menus and the banners together."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QBoxLayout, QMainWindow, QWidget

from explorer.core.options import Options
from explorer.core.units import legible
from explorer.ui.appearance import Appearance
from explorer.ui.commands.editor import Editor
from explorer.ui.commands.recent import remember
from explorer.ui.commands.saving import Saving
from explorer.ui.kit.application import NAME
from explorer.ui.kit.widgets import (
    STRETCH,
    action_button,
    button,
    column,
    dropped_paths,
    menu_button,
    row,
)
from explorer.ui.menus import Menus
from explorer.ui.model.classifier import Classifier
from explorer.ui.model.state import State
from explorer.ui.panels.banner import Banner
from explorer.ui.panels.status_bar import StatusBar
from explorer.ui.panels.welcome import Welcome
from explorer.ui.saved_view import current_view, restore_view
from explorer.ui.views import Views

_OFFERED = (
    "Copy paths as FASTA",
    "Show in the whole graph",
    "Pop this site",
    "Clip what is marked",
)


class MainWindow(QMainWindow):
    """The program's one window."""

    def __init__(self) -> None:
        super().__init__()
        self.state = state = State(self)
        self._paths: Sequence[Path] = []
        self._may_close = False
        self.setWindowTitle(NAME)
        self.setAcceptDrops(True)
        self.views = views = Views(state)
        self.appearance, self.editor = Appearance(self, state, views), Editor(state)
        self.classifier = Classifier(state)
        state.workspace_opened.connect(self._follow_workspace)  # before the saving recovers notes
        self.saving = Saving(self, state, lambda: current_view(state, views))
        self.menus = Menus(self, state, views, self.saving, self.editor, self.appearance)
        self.status = StatusBar(state)  # last, as it follows the runners that the others have made
        self.setStatusBar(self.status)

        self.apply = button("Apply", self.editor.apply, "small", "Ctrl+Enter")
        cancel = button("Cancel", self.editor.cancel, "small", "Esc")
        self.preview = Banner("notice", self.apply, cancel)
        self.notice = Banner("notice")
        self.hint = Welcome(state, views.snarls, lambda: views.tabs.setCurrentWidget(views.whole))
        self.finish = button("Finish", self.classifier.start, "small")
        self.stalled = Banner("notice", self.finish)
        page = QWidget()
        layout = column(self._top_bar(), self.hint, self.stalled, self.notice, self.preview, views)
        layout.setContentsMargins(8, 4, 8, 0)
        page.setLayout(layout)
        self.setCentralWidget(page)
        actions = self.menus.actions
        views.details.offer(*(actions[name] for name in _OFFERED))
        views.alleles.export_wanted.connect(
            lambda: self.menus.exports.alleles(views.alleles.listed)
        )
        views.motifs.offer(actions["Clip tips"])
        views.neighbourhood.clip_wanted.connect(self.editor.clip_one)
        self.appearance.restore()

        self.editor.previewed.connect(self.preview.tell)
        self.classifier.stalled.connect(self.stalled.tell)
        self.saving.changed.connect(self._name)
        self.status.warnings.clicked.connect(lambda: views.tabs.setCurrentWidget(views.summary))
        state.told.connect(self.notice.tell)
        state.selection_changed.connect(self.notice.hide)
        state.popping_changed.connect(self.notice.hide)
        state.table_changed.connect(self._follow_toggle)
        state.saved.connect(self._remember_project)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self._escape)
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self.editor.apply)

    def _top_bar(self) -> QBoxLayout:
        menus, actions = self.menus, self.menus.actions
        tip = "The de Bruijn graph (Ctrl+T)"
        self.plain = button("Plain", lambda: self._toggle(False), "left", tip)
        tip = "The paired de Bruijn graph, at the same place (Ctrl+T)"
        self.paired = button("Paired", lambda: self._toggle(True), "right", tip)
        for side in (self.plain, self.paired):
            side.setCheckable(True)
        self._follow_toggle()
        left = row(
            action_button(actions["Open"], tip="A graph, a project, or sequences to build from"),
            action_button(actions["Build"], tip="A graph from reads or genomes, with options"),
            menu_button("Examples", menus.examples),
            menu_button("Clean", menus.clean),
            menu_button("Export", menus.export),
            STRETCH,
        )
        right = row(STRETCH, self.views.reference, self.views.history, self.views.search)
        bar = row(left, row(self.plain, self.paired, spacing=0), right, grow=0)
        bar.setStretch(2, 1)
        return bar

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self.menus.opening.open_files(dropped_paths(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.saving.runner.busy:
            event.ignore()
            self.state.told.emit("The project is being saved. Wait for that, or cancel it.")
        elif self.saving.unsaved and not self._may_close:
            event.ignore()
            self.saving.confirm(self._close_anyway)
        else:
            self.saving.drop_journal()
            self.appearance.remember()
            self.state.jobs.stop()

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _escape(self) -> None:
        self.state.jobs.cancel() if self.preview.isHidden() else self.editor.cancel()
        self.notice.hide()

    def _toggle(self, paired: bool) -> None:
        self.state.set_paired(paired)
        self._follow_toggle()

    def _follow_toggle(self) -> None:
        self.plain.setChecked(not self.state.selection.paired)
        self.paired.setChecked(self.state.selection.paired)

    def _name(self) -> None:
        if workspace := self.state.workspace:
            title = (
                legible(workspace.path.name) if workspace.path else workspace.current.inputs.title
            )
            self.setWindowTitle(f"{title}[*] – {NAME}")
            self.setWindowModified(bool(self.saving.unsaved))

    def _remember_project(self, path: Path) -> None:
        if path.suffix.lower() == ".sbx":
            remember([path], Options())

    def _follow_workspace(self) -> None:
        workspace, views = self.state.workspace, self.views
        assert workspace
        source = workspace.source
        paths = source.paths
        if paths != self._paths:  # not just a slider's move
            views.tabs.setCurrentWidget(views.drawings)
            views.lists.setCurrentIndex(0)
            views.table.setFocus()
            self.hint.introduce()
        self._paths = paths
        if workspace.view:
            view, workspace.view = workspace.view, {}
            restore_view(view, self.state, views)
        if not source.example:
            remember(paths, source.options)
