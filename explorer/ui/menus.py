"""Every command of the window, with its place in the menus, its keys, and when it applies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QInputDialog, QMainWindow, QMenu

from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.appearance import THEMES, Appearance
from explorer.ui.commands.editor import Editor
from explorer.ui.commands.exports import Exports
from explorer.ui.commands.opening import Opening
from explorer.ui.commands.saving import Saving
from explorer.ui.dialogs.help import show_about, show_terms
from explorer.ui.kit.widgets import follow
from explorer.ui.map_menus import MapMenus
from explorer.ui.model.state import State
from explorer.ui.views import Views

_Key = QKeySequence.StandardKey
Condition = Callable[[], object]


class Menus(QObject):
    """Builds the menu bar, and enables each command when it applies."""

    def __init__(
        self,
        window: QMainWindow,
        state: State,
        views: Views,
        saving: Saving,
        editor: Editor,
        appearance: Appearance,
    ) -> None:
        super().__init__(window)
        self._window, self._state, self._views = window, state, views
        self.opening = Opening(window, state, views.colours)
        self.exports = Exports(window, state, views.plots, views.subjects)
        self.maps = MapMenus(window, state, views, self.exports, editor)
        self.actions = dict(self.maps.actions)  # by their text, without marks
        self._conditions: dict[QAction, Condition] = {}
        self._is_open = lambda: state.workspace
        self._has_sites = lambda: state.selection.rows
        self._has_rows = lambda: len(state.listed.rows)
        self._file_menu(saving)
        self._edit_menu(editor)
        self._view_menu(appearance)
        menu = window.menuBar().addMenu("&Help")
        terms = partial(show_terms, window, self.actions, self.maps.keys)
        self._add(menu, "&Terms and keys", terms, _Key.HelpContents)
        self._add(menu, "&About", lambda: show_about(window))
        follow(
            self._enable, state.selection_changed, state.listed.changed, state.pane.picture_changed
        )
        self._enable()

    def _add(
        self,
        menu: QMenu,
        text: str,
        command: Callable[[], object],
        keys: _Key | str = "",
        when: Condition | None = None,
    ) -> QAction:
        action = self.actions[text.replace("&", "").removesuffix("…")] = menu.addAction(text)
        action.triggered.connect(lambda: command())
        if isinstance(keys, str):
            action.setShortcuts(QKeySequence.listFromString(keys))
        else:
            action.setShortcuts(keys)
        if when:
            self._conditions[action] = when
        return action

    def _has_references(self) -> bool:
        return bool(self._state.revision and self._state.revision.references)

    def _has_snarls(self) -> bool:
        return any(self._state.table.is_snarl(row) for row in self._state.selection.rows)

    def _has_bases(self) -> bool:
        picture = self._state.pane.picture
        return bool(picture and not self._state.selection.vertices and picture.bubble.has_bases)

    def _enable(self) -> None:
        for action, holds in self._conditions.items():
            action.setEnabled(bool(holds()))
        inputs = self._state.workspace and self._state.workspace.inputs
        self.actions["As unipaths"].setChecked(bool(inputs and inputs.options.as_unipaths))
        self.actions["Paired graph"].setChecked(self._state.selection.paired)

    def _file_menu(self, saving: Saving) -> None:
        add, opening, exports = self._add, self.opening, self.exports
        menu = self._window.menuBar().addMenu("&File")
        add(menu, "&Open…", opening.choose_files, _Key.Open)
        menu.addMenu(opening.recent_menu)
        add(menu, "&Build…", opening.ask_to_build, "Ctrl+B")
        self.examples = more = menu.addMenu("E&xamples")
        for example in EXAMPLES:
            add(more, example.title, partial(self._state.open_example, example))
        more.addSeparator()
        add(more, "&Simulate reads…", opening.ask_to_simulate)
        more = menu.addMenu("A&dd")
        add(more, "&Genes (BED, GFF3, GTF)…", opening.add_genes, when=self._is_open)
        add(more, "&Read pairs…", opening.add_pairs, when=self._is_open)
        add(more, "&Alignments (GAF), paths or bases…", opening.add_companions, when=self._is_open)
        add(more, "&Colours and labels (CSV)…", opening.add_marks, when=self._is_open)
        menu.addSeparator()
        add(menu, "&Save project", saving.save, _Key.Save, self._is_open)
        add(menu, "Save project &as…", lambda: saving.save(ask=True), "Ctrl+Shift+S", self._is_open)
        self.export = more = menu.addMenu("&Export")
        add(more, "&Figure…", exports.figure, "Ctrl+E", self._is_open)
        add(more, "&Report (HTML)…", exports.report, when=self._is_open)
        more.addSeparator()
        add(more, "&Table, as listed…", exports.table, when=self._is_open)
        add(more, "&Variants, as listed (VCF, BED)…", exports.variants, when=self._has_references)
        add(more, "&Paths (FASTA)…", exports.paths, when=self._has_bases)
        more.addSeparator()
        add(more, "This &site (GFA)…", exports.selected, when=self._has_sites)
        add(more, "&Listed sites (GFA)…", exports.listed, when=self._has_rows)
        add(more, "&Graph or contigs…", exports.graph, when=self._is_open)
        menu.addSeparator()
        add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _edit_menu(self, editor: Editor) -> None:
        add, views = self._add, self._views
        menu = self._window.menuBar().addMenu("&Edit")
        add(menu, "&Undo", partial(editor.go, -1), _Key.Undo, partial(editor.can_go, -1))
        add(menu, "&Redo", partial(editor.go, 1), "Ctrl+Shift+Z; Ctrl+Y", partial(editor.can_go, 1))
        menu.addSeparator()
        add(menu, "&Find", views.search.take_focus, _Key.Find)
        find_file = views.search.choose_file
        add(menu, "Find the sequences of a f&ile…", find_file, "Ctrl+Shift+F", self._is_open)
        add(menu, "&Copy paths as FASTA", self.exports.copy_paths, "Ctrl+Shift+C", self._has_bases)
        add(menu, "&Star", views.details.toggle_star, "Ctrl+D", self._has_sites)
        add(menu, "Write a &note", views.details.note.setFocus, "Ctrl+N", self._has_sites)
        menu.addSeparator()
        menu.addMenu(views.whole.select_menu)
        menu.addMenu(self.maps.menu)
        menu.addSeparator()
        drop = partial(self._ask_for_depth, editor)
        cleaning = [
            add(menu, "&Pop this site…", editor.pop_selected, "Ctrl+P", self._has_sites),
            add(menu, "Clip what is &marked…", editor.clip_selected, when=self._has_snarls),
            add(menu, "Pop all &listed…", editor.pop_listed, when=self._has_rows),
            add(menu, "Pop &errors…", editor.pop_errors, when=self._is_open),
            add(menu, "Clip &tips", editor.clip_tips, when=self._is_open),
            add(menu, "&Drop shallow sequences…", drop, when=self._is_open),
        ]
        self.clean = QMenu(self._window)
        self.clean.addActions(cleaning)
        self.clean.addSeparator()
        self.clean.addActions([self.actions["Undo"], self.actions["Redo"]])

    def _view_menu(self, appearance: Appearance) -> None:
        add, views = self._add, self._views
        menu = self._window.menuBar().addMenu("&View")
        for index in range(views.tabs.count()):
            show, is_there = partial(views.show_tab, index), partial(views.tabs.isTabVisible, index)
            add(menu, views.tabs.tabText(index), show, f"Ctrl+{index + 1}", is_there)
        add(menu, "Go to the &table", views.table.setFocus, "Ctrl+L")
        sorting = menu.addMenu("&Sort by")
        sorting.aboutToShow.connect(lambda: views.table.fill_sort_menu(sorting))
        menu.addMenu(views.table.chooser)
        menu.addSeparator()
        add(menu, "&Back", lambda: views.history.go(-1), "Alt+Left")
        add(menu, "&Forward", lambda: views.history.go(1), "Alt+Right")
        along = menu.addMenu("Along the &chain")
        for text, move, keys in (
            ("&Next site", partial(views.chain.step, 1), "Ctrl+Right"),
            ("&Previous site", partial(views.chain.step, -1), "Ctrl+Left"),
            ("&Enclosing site", views.chain.go_up, "Ctrl+Up"),
            ("&First site inside", views.chain.go_down, "Ctrl+Down"),
            ("&Draw the next too", partial(views.chain.step, 1, True), "Ctrl+Shift+Right"),
            ("Draw the previous &too", partial(views.chain.step, -1, True), "Ctrl+Shift+Left"),
        ):
            add(along, text, move, keys, self._has_sites)
        add(menu, "Show in the whole &graph", views.show_in_whole_graph, when=self._has_sites)
        menu.addMenu(views.whole.show_menu)
        add(menu, "Step through &detection", views.step_through, when=self._has_sites)
        menu.addSeparator()
        add(menu, "&Paired graph", self.toggle_paired, "Ctrl+T", self._is_open).setCheckable(True)
        add(
            menu, "As &unipaths", self.opening.toggle_unipaths, when=self._can_be_unipaths
        ).setCheckable(True)
        menu.addSeparator()
        themes, group = menu.addMenu("T&heme"), QActionGroup(self)
        for name in THEMES:
            action = add(themes, name.capitalize(), partial(appearance.set_theme, name))
            group.addAction(action)
            action.setCheckable(True)
            action.setChecked(name == appearance.theme)
        add(menu, "P&resentation", appearance.toggle_presentation, "F5").setCheckable(True)
        add(menu, "Reset the &layout", appearance.reset_layout)

    def toggle_paired(self) -> None:
        """Switch between the plain and the paired graph."""
        self._state.set_paired(not self._state.selection.paired)
        self._enable()

    def _can_be_unipaths(self) -> bool:
        if not (revision := self._state.revision) or not revision.inputs.can_reread:
            return False
        return revision.inputs.options.as_unipaths or "segments" in revision.summaries[0]

    def _ask_for_depth(self, editor: Editor) -> None:
        title, question = "Drop shallow sequences", "Remove all sequences with a depth below"
        depth, is_given = QInputDialog.getDouble(self._window, title, question, 3, 0, 1e6, 1)
        if is_given:
            editor.drop_below(depth)
