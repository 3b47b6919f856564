"""The tab with the whole graph, or a part of it. It is laid out when it is first shown."""

import operator
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from explorer.core.maps.arranging import Layout, layouts
from explorer.core.maps.choosing import without
from explorer.core.maps.folding import CHAINS
from explorer.core.maps.markup import Markup
from explorer.core.progress import Progress
from explorer.core.sites.table import Sites
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import STRETCH, button, choice, column, follow, menu_button, row
from explorer.ui.maps.parts import Parts
from explorer.ui.maps.scene import FIELDS, Scene
from explorer.ui.maps.view import MapView
from explorer.ui.model.colours import ColourChoice, Colours
from explorer.ui.model.state import State

_MAX_LEVELS = 12
_GESTURES = "Drag: select · Ctrl+drag: pan · right click: copy, save…"


class WholeGraph(QWidget):
    """The Whole graph tab. The commands fill its Select and Show menus."""

    opened_up = Signal()  # by a double click: the selection is wanted in close-up

    def __init__(self, state: State, colours: Colours) -> None:
        super().__init__()
        self._state, self._colours = state, colours
        self._asked: tuple[object, ...] = ()  # what the layout is of
        self._layout: Layout | None = None
        self._nesting: object = None  # the column that the choice of levels was made from
        self._is_wanted_near = False  # once the layout is done
        self.view = MapView("The whole graph", state.jobs.follower())
        self.view.remark = _GESTURES
        self.levels, self.parts = choice("Collapsing", []), Parts(state)
        self.runner = state.jobs.runner(self._give_up)
        self._chooser = state.jobs.follower()
        self.select_menu, self.show_menu, labels = QMenu(self), QMenu(self), QMenu(self)
        self.fields = {name: labels.addAction(name.capitalize()) for name in FIELDS}
        for name, action in self.fields.items():
            action.setCheckable(True)
            action.setChecked(name == "name")
            action.toggled.connect(self._show)
        menus = {"Labels": labels, "Select": self.select_menu, "Show": self.show_menu}
        buttons = [menu_button(text, menu) for text, menu in menus.items()]
        for widget in buttons:
            widget.setObjectName("small")
        fit = button("Fit", self.view.fit, "small", "Zoom out to all that is shown (0)")
        tools = row(ColourChoice(colours), self.levels, *buttons, STRETCH, fit, margin=6, spacing=4)
        self.setLayout(column(tools, self.view, self.parts, spacing=0, grow=1))
        self.setFocusProxy(self.view)
        state.restyled.connect(self.view.refresh)

        self.runner.previewed.connect(self._take)
        self.runner.cancelled.connect(lambda: self._give_up("The layout was cancelled."))
        self.levels.activated.connect(self._collapse)
        self.view.clicked.connect(self._click)
        self.view.boxed.connect(self._choose)
        self.view.missed.connect(lambda: state.select_sequences(np.empty(0, np.int32)))
        self.view.bar_clicked.connect(self._click_bar)
        self.view.double_clicked.connect(self._open_up)
        self.view.dragged.connect(self._take_dragged)
        self.view.dropped.connect(partial(self._keep, by_hand=True))
        follow(self._follow, state.selection_changed, state.markup_changed, colours.changed)

    @property
    def is_current(self) -> bool:
        """Whether the picture is of the present graph, rather than one about to be replaced."""
        scene = self.view.scene
        return bool(scene and scene.sketch.graph is self._state.table.graph)

    def subject(self) -> Subject | None:
        """The map as a figure to export; None if there is none."""
        return self.view.subject(self._title, self._colours.caption)

    def whole_subject(self) -> Subject | None:
        """All of the map as a figure, if only some of it is in view."""
        return self.view.whole_subject(self._title, self._colours.caption)

    @property
    def _title(self) -> str:
        return "Whole graph" if self._state.markup.shown is None else "Part of the graph"

    def lay_out_again(self) -> None:
        """Drop the present arrangement."""
        self._asked = ()
        self._state.set_markup(self._state.markup.arranged(None))

    def look_at_selection(self) -> None:
        """Zoom in on the selection once the layout is done, first showing it if it is not."""
        state = self._state
        self._is_wanted_near = self.runner.busy or not self.is_current
        if self._layout and not self._is_wanted_near:
            strands = state.selection.strands(state.table)
            points = self._layout.sketch.points_of(strands)
            if len(strands) and not len(points):
                self._is_wanted_near = True
                self.parts.bring_in_selection()
            self.view.look_at(points)

    def showEvent(self, event: QShowEvent) -> None:
        if not (self._layout or self.runner.busy):  # it was given up
            self._asked = ()
        self._follow()

    def _give_up(self, why: str) -> None:
        self._layout = None
        self.view.explain(why)
        self.parts.offer()

    def _wanted(self) -> tuple[object, ...]:
        state, markup = self._state, self._state.markup
        sites = None if markup.level is None else state.table.level
        return state.table.graph, sites, markup.shown, markup.level

    def _is_as_asked(self) -> bool:
        return bool(self._asked) and all(map(operator.is_, self._asked, self._wanted()))

    def _follow(self) -> None:
        if not (self.isVisible() and self._state.revision):
            return
        table, markup = self._state.table, self._state.markup
        if not self._is_as_asked():
            # After an edit the strokes are where they were, and so the view stays too.
            is_edit = self._asked and self._asked[0] is not table.graph and markup.arrangement
            if not (is_edit and self.parts.is_of_same_input):
                self.view.explain("Laying out the graph…")
            self._asked, self._layout = self._wanted(), None
            self.parts.follow()
            self.runner.start(partial(_lay_out, table, markup), self._finish)
        if self._nesting is not table.level:
            self._nesting = table.level
            deepest = min(int(table.level[~table.trivial].max(initial=0)), _MAX_LEVELS)
            self.levels.clear()
            self.levels.addItem("All open")
            for level in range(deepest, CHAINS - 1, -1):
                text = "Collapse chains" if level == CHAINS else f"Collapse level {level}"
                self.levels.addItem(text, level)
        self.levels.setCurrentIndex(max(self.levels.findData(markup.level), 0))
        self._show()

    def _show(self) -> None:
        state = self._state
        if not (self._layout and self.isVisible() and self._is_as_asked()):
            return
        colouring, owner = self._colours.of(state.table)
        if colouring and owner:
            (sketch, folded), selected = self._layout, state.selection.strands(state.table)
            fields = tuple(name for name, action in self.fields.items() if action.isChecked())
            scene = Scene(
                sketch, colouring, owner.of_strand >= 0, False, folded, selected,
                markup=state.markup, fields=fields,
            )  # fmt: skip
            self.view.show_scene(scene)
            if self._is_wanted_near:
                self.look_at_selection()

    def _take(self, layout: Layout) -> None:
        self._layout = layout
        self._show()

    def _finish(self, layout: Layout) -> None:
        self._layout = layout
        self._keep(by_hand=False)

    def _take_dragged(self) -> None:
        if self._layout and self.view.scene and self.is_current:
            self._layout = self._layout._replace(sketch=self.view.scene.sketch)

    def _keep(self, by_hand: bool) -> None:
        if self._layout and self._is_as_asked() and not self.runner.busy:
            markup = self._state.markup
            self._state.set_markup(markup.arranged(self._layout.arrangement(markup)), by_hand)

    def _collapse(self) -> None:
        self._state.set_markup(replace(self._state.markup, level=self.levels.currentData()))

    def _choose(self, corners: np.ndarray, adding: bool) -> None:
        state, scene = self._state, self.view.scene

        def select(strands: np.ndarray) -> None:
            if scene and scene.sketch.graph is state.table.graph:
                before = state.selection.chosen(state.table.graph) if adding else None
                state.select_sequences(strands if before is None else np.append(before, strands))

        if scene:
            work = partial(scene.sketch.strands_in, *corners)
            self._chooser.work_on(len(scene.sketch.strands), work, select)

    def _click(self, vertex: int, strand: int, adding: bool) -> None:
        """The table and the aligned drawing go to the site that a single sequence is in."""
        if not self.is_current:
            return
        state, graph, one = self._state, self._state.table.graph, np.array([strand])
        if adding and (before := state.selection.chosen(graph)) is not None:
            rest = without(graph, before, one)
            state.select_sequences(rest if len(rest) < len(before) else np.append(before, one))
            return
        selection = state.selection.with_sequences(graph, one)._replace(vertices=(vertex,))
        if (site := self._site_of(strand)) is not None:
            selection = selection._replace(drawn=site, other_side=None)
        state.go_to(selection)

    def _click_bar(self, site: int) -> None:
        if self.is_current:
            self._state.reveal(site)

    def _site_of(self, strand: int) -> int | None:
        _, owner = self._colours.of(self._state.table)
        return int(owner.of_strand[strand]) if owner and owner.of_strand[strand] >= 0 else None

    def _open_up(self) -> None:
        state = self._state
        if self.is_current and len(strands := state.selection.strands(state.table)):
            if state.selection.sequences and (site := self._site_of(strands[0])) is not None:
                state.reveal(site)
            self.opened_up.emit()


def _lay_out(table: Sites, markup: Markup, progress: Progress) -> Layout:
    for layout in layouts(table, markup, progress):
        progress.preview(layout)
    return layout
