"""The tab with the whole graph. It is laid out when it is first shown."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from explorer.core.graph import Graph
from explorer.core.maps.folding import CHAINS, Folded, fold
from explorer.core.maps.sketch import Sketch, whole_graph
from explorer.core.progress import Progress
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import STRETCH, button, choice, column, row
from explorer.ui.maps.scene import Scene
from explorer.ui.maps.view import MapView
from explorer.ui.model.colours import ColourChoice, Colours
from explorer.ui.model.state import State

_MAX_LEVELS = 12


class WholeGraph(QWidget):
    """The Whole graph tab."""

    opened_up = Signal()  # by a double click: the selection is wanted in close-up

    def __init__(self, state: State, colours: Colours) -> None:
        super().__init__()
        self._state, self._colours = state, colours
        self._graph: Graph | None = None
        self._sketch: Sketch | None = None
        self._nesting: object = None  # the column that the choice of levels was made from
        self._is_wanted_near = False  # once the layout is done
        self.view = MapView("The whole graph", state.jobs.follower())
        self.levels = choice("Collapsing", [])
        self.runner = state.jobs.runner(self.view.explain)
        self._folder = state.jobs.follower()
        self.to_selection = button("Go to selection", self.look_at_selection, "small")
        layout = column(
            row(ColourChoice(colours), self.levels, self.to_selection, STRETCH, margin=6),
            self.view,
            spacing=0,
            grow=1,
        )
        self.setLayout(layout)
        self.setFocusProxy(self.view)
        state.restyled.connect(self.view.refresh)

        self.runner.previewed.connect(self._take)
        self.runner.cancelled.connect(self._forget)
        self.levels.activated.connect(self._follow)
        self.view.vertex_clicked.connect(self._select)
        self.view.bar_clicked.connect(state.reveal)
        self.view.double_clicked.connect(self.opened_up)
        state.selection_changed.connect(self._follow)
        colours.changed.connect(self._follow)

    def subject(self) -> Subject | None:
        """The map as a figure to export; None if there is none."""
        return self.view.subject("Whole graph", self._colours.caption)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _forget(self) -> None:
        self._graph = None
        self.view.explanation = "The layout was cancelled."
        self.view.update()

    def _follow(self) -> None:
        if not (self.isVisible() and self._state.revision):
            return
        table = self._state.table
        if self._graph is not table.graph:
            self._graph, self._sketch = table.graph, None
            self.view.explain("Laying out the graph…")
            self.runner.start(partial(_lay_out, table.graph), self._take)
        if self._nesting is not table.level:
            self._nesting = table.level
            deepest = min(int(table.level[~table.trivial].max(initial=0)), _MAX_LEVELS)
            self.levels.clear()
            self.levels.addItem("All open")
            for level in range(deepest, CHAINS - 1, -1):
                text = "Collapse chains" if level == CHAINS else f"Collapse level {level}"
                self.levels.addItem(text, level)
        colouring, owner = self._colours.of(table)
        self._folder.cancel()
        if not ((sketch := self._sketch) and colouring and owner):
            return

        def show(folded: Folded | None) -> None:
            if self._state.table.graph is sketch.graph:
                selected = self._state.selection.strands(table)
                scene = Scene(sketch, colouring, owner.of_strand >= 0, False, folded, selected)
                self.view.show_scene(scene)
                if self._is_wanted_near:
                    self.look_at_selection()

        if (level := self.levels.currentData()) is None:
            show(None)
        else:
            work = partial(fold, sketch, table, owner, level)
            self._folder.work_on(len(sketch.strands), work, show)

    def _take(self, sketch: Sketch) -> None:
        if sketch is not self._sketch or self._is_wanted_near:
            self._sketch = sketch
            self._follow()

    def _select(self, vertex: int, strand: int) -> None:
        _, owner = self._colours.of(self._state.table)
        if owner and owner.of_strand[strand] >= 0:
            self._state.reveal(int(owner.of_strand[strand]))
        else:
            self._state.select_vertices(vertex)

    def look_at_selection(self) -> None:
        """Zoom in on the selection, as soon as the layout is done."""
        self._is_wanted_near = self.runner.busy or not self.view.scene
        if (sketch := self._sketch) and not self._is_wanted_near:
            strands = self._state.selection.strands(self._state.table)
            self.view.look_at(sketch.points.take(sketch.stroke_of[strands]).values)


def _lay_out(graph: Graph, progress: Progress) -> Sketch:
    for sketch in whole_graph(graph, progress):
        progress.preview(sketch)
    return sketch
