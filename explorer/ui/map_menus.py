"""The menus and keys of the graph views. The keys hold only while one of them is in front."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction, QColor, QCursor, QIcon, QKeySequence, QPixmap
from PySide6.QtWidgets import QMainWindow, QMenu

from explorer.core.maps.choosing import without
from explorer.ui.commands.editor import Editor
from explorer.ui.commands.exports import Exports
from explorer.ui.commands.sequences import SequenceCommands
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import follow
from explorer.ui.maps.view import MapView
from explorer.ui.model.state import State
from explorer.ui.views import Views

_COLOUR_NAMES = ("Orange", "Green", "Pink", "Blue", "Red", "Sky blue", "Brown")
Condition = Callable[[], object]


class MapMenus(QObject):
    """Fills the whole graph's Select and Show menus, and makes the `menu` of the selection."""

    def __init__(
        self, window: QMainWindow, state: State, views: Views, exports: Exports, editor: Editor
    ) -> None:
        super().__init__(window)
        self._state, self._views = state, views
        self.commands = SequenceCommands(window, state, exports)
        self.actions: dict[str, QAction] = {}  # by their text, without marks
        self.keys: dict[str, str] = {}  # of those that have some
        self._conditions: dict[QAction, Condition] = {}
        self._is_open = lambda: state.workspace
        self._has_any = lambda: state.selection.rows or state.selection.vertices
        self.menu = QMenu("Selected se&quences", window)
        views.whole.select_menu.setTitle("Se&lect")
        views.whole.show_menu.setTitle("In the &whole graph")
        self._select_menu(views.whole.select_menu)
        self._show_menu(views.whole.show_menu, exports)
        self._selection_menu(editor)
        named = self.actions.__getitem__
        offered = [named("Why no superbubble?"), named("Copy sequences"), named("Show only this")]
        views.sequences.offer(named("Copy as one walk"), offered, self.menu)
        for view in (views.whole.view, views.neighbourhood.view):
            view.menu_wanted.connect(partial(self._pop_up, view))
        self.commands.copied.connect(lambda text: window.statusBar().showMessage(text, 4000))
        follow(
            self._enable, state.selection_changed, state.markup_changed, views.tabs.currentChanged
        )
        views.tabs.currentChanged.connect(self._bind_keys)
        self._enable()
        self._bind_keys()

    def _add(
        self, menu: QMenu, text: str, command: Callable[[], object], keys: str, when: Condition
    ) -> QAction:
        name = text.removesuffix("…")
        action = self.actions[name] = menu.addAction(text)
        action.triggered.connect(lambda: command())
        action.setShortcutVisibleInContextMenu(True)
        self._conditions[action] = when
        if keys:
            self.keys[name] = keys
        return action

    def _has_chosen(self) -> bool:
        """Sequences that were selected as such, unlike those of the site that a file opens on."""
        state = self._state
        chosen = state.selection.chosen(state.table.graph) if state.revision else None
        return chosen is not None and len(chosen) > 0

    def _enable(self) -> None:
        for action, holds in self._conditions.items():
            action.setEnabled(bool(holds()))

    def _bind_keys(self) -> None:
        is_on = self._views.tabs.currentWidget() in (self._views.whole, self._views.neighbourhood)
        for name, keys in self.keys.items():
            self.actions[name].setShortcuts(QKeySequence.listFromString(keys * is_on))

    def _select_menu(self, menu: QMenu) -> None:
        add, commands = partial(self._add, menu), self.commands
        add("By depth or length…", commands.ask_for_range, "D", self._is_open)
        add("By a list of names…", self._ask_for_names, "", self._is_open)
        menu.addSeparator()
        add("Grow by a step", commands.grow, "E", self._has_any)
        add("Grow by steps…", commands.ask_to_grow, "Shift+E", self._has_any)
        add("Grow to the component", commands.grow_to_component, "C", self._has_any)
        menu.addSeparator()
        add("Select all", commands.select_all, "Ctrl+A", self._is_open)
        add("Select none", commands.select_none, "Ctrl+Shift+A", self._has_any)
        add("Invert the selection", commands.invert, "Ctrl+I", self._is_open)

    def _show_menu(self, menu: QMenu, exports: Exports) -> None:
        add, views, parts = partial(self._add, menu), self._views, self._views.whole.parts

        def go(command: Callable[[], None]) -> None:
            views.tabs.setCurrentWidget(views.whole)
            command()

        def is_in_front() -> bool:
            return views.tabs.currentWidget() is views.whole

        def step(by: int) -> None:
            parts.step(by)
            views.show_in_whole_graph()

        add("Go to the selection", views.show_in_whole_graph, "Z", self._has_any)
        components = menu.addMenu("Go to a component")
        components.aboutToShow.connect(
            lambda: parts.list_components(components, views.show_in_whole_graph)
        )
        add("Next component", partial(step, 1), "PgDown", self._is_open)
        add("Previous component", partial(step, -1), "PgUp", self._is_open)
        menu.addSeparator()
        add("Show only this", partial(go, parts.show_selection), "O", self._has_any)
        add("Show only its component", partial(go, parts.show_component), "", self._has_any)
        add("Show all", parts.show_all, "Shift+O", lambda: self._state.markup.shown is not None)
        menu.addSeparator()
        add("Lay out again", partial(go, views.whole.lay_out_again), "", self._is_open)
        add("Save the figure…", lambda: exports.picture(views.whole.subject()), "", is_in_front)

    def _selection_menu(self, editor: Editor) -> None:
        menu, commands, any_ = self.menu, self.commands, self._has_any
        add = partial(self._add, menu)
        views = self._views
        why = partial(views.tabs.setCurrentWidget, views.neighbourhood)
        add("Why no superbubble?", why, "", self._has_chosen)
        menu.addSeparator()
        add("Copy sequences", commands.copy_sequences, "Ctrl+C", any_)
        add("Copy as one walk", commands.copy_walk, "W; Ctrl+Shift+C", self._has_chosen)
        add("Copy names", commands.copy_names, "N", any_)
        menu.addSeparator()
        add("Save as FASTA…", commands.save_sequences, "F", any_)
        add("Save as one walk…", commands.save_walk, "Shift+W", self._has_chosen)
        add("Save as GFA…", commands.save_graph, "G", any_)
        menu.addSeparator()
        shared = "Grow by a step", "Grow to the component", "Show only this"
        menu.addActions([self.actions[name] for name in shared])
        menu.addSeparator()
        colours = QMenu(menu)
        for name, colour in zip(_COLOUR_NAMES, theme.KINDS, strict=True):
            self._add(colours, name, partial(commands.colour, colour), "", any_).setIcon(
                _icon(colour)
            )
        self._add(colours, "Another colour…", commands.ask_for_colour, "", any_)
        self._add(colours, "No colour", partial(commands.colour, None), "", any_)
        add("Colour…", lambda: colours.popup(QCursor.pos()), "K", any_)
        add("Label…", commands.ask_for_label, "L", any_)
        remove = "Del; Shift+Del; Backspace"
        add("Remove", lambda: editor.remove(commands.strands), remove, self._has_chosen)

    def _ask_for_names(self) -> None:
        self._views.search.take_focus()
        self._state.told.emit("Paste the names into the search box, and press Enter.")

    def _pop_up(self, view: MapView, at: QPoint, strand: int) -> None:
        """A click on a sequence that is not selected selects it first."""
        state, graph, one = self._state, self._state.table.graph, np.array([strand])
        if not (view.scene and view.scene.sketch.graph is graph):
            return
        chosen = state.selection.chosen(graph)
        if strand >= 0 and (chosen is None or len(without(graph, one, chosen))):
            state.select_sequences(one)
        (self.menu if self._has_any() else self._views.whole.select_menu).popup(at)


def _icon(colour: QColor) -> QIcon:
    swatch = QPixmap(12, 12)
    swatch.fill(colour)
    return QIcon(swatch)
