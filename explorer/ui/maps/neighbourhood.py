"""The graph around the selection: why a superbubble starts there or not, and the sweep."""

from dataclasses import replace
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.interpretation import why
from explorer.core.maps.neighbourhood import MAX_VERTICES, Neighbourhood, around
from explorer.core.progress import Progress
from explorer.core.sites.onodera import trace
from explorer.ui.kit import theme
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import STRETCH, button, column, follow, label, row, spin_box
from explorer.ui.maps.scene import Scene
from explorer.ui.maps.view import MapView
from explorer.ui.model.colours import ColourChoice, Colours
from explorer.ui.model.state import State

_SWEEP_SHOWN = 80
_SWEEP_NAMED = 8
_STATES = {
    "visited": "done with",
    "seen": "some parent is not visited",
    "ready": "every parent is visited",
}
_HEADINGS = {
    "superbubble": "A superbubble",
    "inversion": "No superbubble: an inversion",
    "cycle": "No superbubble: a cycle",
    "outside": "No superbubble: an edge from outside",
    "tip": "No superbubble: a tip",
}


class NeighbourhoodTab(QWidget):
    """The Neighbourhood tab."""

    clip_wanted = Signal(int)  # the vertex that is a dead end

    def __init__(self, state: State, colours: Colours) -> None:
        super().__init__()
        self._state, self._colours = state, colours
        self._start: tuple[Graph, int] | None = None
        self._near: Neighbourhood | None = None
        self._reason: why.Reason | None = None
        self._grown: list[int] = []
        self._step: int | None = None  # of the sweep, while it is being stepped through
        self._last_step = 0
        self.view = MapView("The neighbourhood", state.jobs.follower())
        self.runner = state.jobs.runner(self.view.explain)
        self.runner.cancelled.connect(self._forget)
        self.steps = spin_box(0, 50, 2, suffix=" steps")
        self.steps.setAccessibleName("Steps around the selection")
        self.clip = button("Clip this tip", self._clip, "small", "Undo brings it back")
        self.clip.hide()
        self.sentence = label(style="hint", wrap=True)
        self.sweep = label(wrap=True)  # the vertices in each state
        self.sweep.setTextFormat(Qt.TextFormat.RichText)
        self.sweep.setContentsMargins(8, 4, 8, 4)
        self.sweep.hide()
        self.other_strand = button("Other strand", self._flip, "small", "Sweep the other way")
        self.back = button("◂ Back", lambda: self._go(-1), "small")
        self.forward = button(
            "Step through ▸", lambda: self._go(1), "small", "Onodera's sweep, a vertex at a time"
        )
        tools = ColourChoice(colours), self.steps, self.other_strand
        controls = row(*tools, STRETCH, self.clip, self.back, self.forward, margin=6)
        self.setLayout(column(controls, self.view, self.sweep, self.sentence, spacing=0, grow=1))

        self.setFocusProxy(self.view)
        state.restyled.connect(self._show)
        self.steps.valueChanged.connect(lambda: self._work(True))
        self.view.clicked.connect(lambda vertex, *_: state.select_vertices(vertex))
        self.view.frontier_clicked.connect(self._grow)
        state.selection_changed.connect(self._follow)
        follow(self._show, colours.changed, state.markup_changed)

    def start_sweep(self) -> None:
        """Begin stepping through Onodera's sweep from the selection."""
        self._step = 0
        self._show()
        self.forward.setFocus()

    def subject(self) -> Subject | None:
        """The map as a figure to export; None if there is none."""
        return self.view.subject("Neighbourhood", self._colours.caption)

    def whole_subject(self) -> Subject | None:
        """All of the map as a figure, if only some of it is in view."""
        return self.view.whole_subject("Neighbourhood", self._colours.caption)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _forget(self, why: str = "The drawing was cancelled.") -> None:
        """What is shown is of another selection, and must not pass for this one's."""
        self._start = self._near = self._reason = None
        self.view.explain(why)
        self.sentence.hide()
        self.sweep.hide()
        self.clip.hide()

    def _follow(self) -> None:
        state = self._state
        if not (self.isVisible() and state.revision):
            return
        graph, vertex = state.table.graph, state.selection.vertex
        if state.selection.row is not None:
            vertex = int(state.table.entrance[state.selection.row])
        if self._start and self._start[0] is not graph:
            self._forget("Drawing…")
        if self._start != (graph, vertex):
            self._reason = None
            self.clip.hide()
        if vertex is None:
            self._forget("Select a site or a tip, click in the whole graph, or search.")
        elif self._start != (graph, vertex):
            sketch = self._near.sketch if self._near and state.selection.vertices else None
            is_in_view = sketch and sketch.graph is graph and sketch.enter[vertex] >= 0
            self._start, self._step = (graph, vertex), None
            self._grown = self._grown if is_in_view else []
            self._work(not is_in_view)
        else:
            self._show()

    def _work(self, anew: bool) -> None:
        """A vertex that is in view keeps the picture, if all that explains it is in view too."""
        if not self._start:
            return
        (graph, vertex), old = self._start, self._near
        steps, grown = self.steps.value(), list(self._grown)
        most = _SWEEP_SHOWN if self._state.selection.vertices else MAX_VERTICES

        def work(progress: Progress) -> tuple[why.Reason, int, Neighbourhood | None]:
            reason, sweep = why.explain(graph, vertex), trace(graph, vertex)
            centre = [*sweep.visited[:most], *reason.vertices]
            if old and not anew and (old.sketch.enter[centre] >= 0).all():
                return reason, len(sweep.visited), None
            return reason, len(sweep.visited), around(graph, centre, steps, grown, progress)

        self.runner.start(work, self._take)

    def _take(self, result: tuple[why.Reason, int, Neighbourhood | None]) -> None:
        self._reason, self._last_step, near = result
        if near:
            self._near = near
            self.view.explain("")
        self._show()

    def _grow(self, vertex: int) -> None:
        self._grown.append(vertex)
        self._work(True)

    def _clip(self) -> None:
        if self._reason:
            self.clip_wanted.emit(self._reason.vertices[0])

    def _flip(self) -> None:
        if self._start and (mirror := self._start[0].mirror) is not None:
            self._state.select_vertices(int(mirror[self._start[1]]))

    def _go(self, by: int) -> None:
        """Going back from the first step ends the sweep."""
        step = min((-1 if self._step is None else self._step) + by, self._last_step)
        self._step = step if step >= 0 else None
        self._show()

    def _show(self) -> None:
        if self.runner.busy or not (
            self.isVisible() and self._start and self._near and self._reason
        ):
            return
        (graph, vertex), reason = self._start, self._reason
        colouring, owner = self._colours.of(self._state.table)
        if not (colouring and owner) or graph is not self._state.table.graph:
            return
        sketch = (self.view.scene or self._near).sketch  # as it was dragged
        scene = Scene(sketch, colouring, owner.of_strand >= 0, True, frontier=self._near.frontier)
        if self._step is None:
            scene = replace(scene, markup=self._state.markup)
            text = f"{_HEADINGS[reason.kind]}. {reason.sentence}"
            if reason.kind != "superbubble":
                scene.marks.append((theme.FAULT, "at fault", reason.vertices, reason.edges))
            selection = self._state.selection
            is_dot = selection.vertices and graph.is_junction(vertex)
            if selection.sequences or not is_dot:
                scene.selected = selection.strands(self._state.table)
            if is_dot:
                scene.marks.append((theme.ACCENT, "selected", [vertex], []))
        else:
            step = why.step(graph, vertex, self._step)
            text = f"Step {self._step} of {self._last_step}. {step.sentence}"
            groups = zip(theme.SWEEP, _STATES, step[:3], strict=True)
            plain = colouring._replace(scheme="site", classes=colouring.classes * 0 - 1)
            scene = replace(scene, colouring=plain, names_marks=True)
            scene.marks = [(colour, name, sorted(own), []) for colour, name, own in groups]
            self.sweep.setText(_sweep_table(scene))
        text += f" Only {MAX_VERTICES:,} vertices are drawn." * self._near.is_cut_short
        self.sentence.setText(text)
        self.sentence.show()
        self.sweep.setVisible(self._step is not None)
        self.other_strand.setVisible(graph.mirror is not None)
        self.clip.setVisible(reason.kind == "tip" and bool(reason.edges) and self._step is None)
        self.back.setVisible(self._step is not None)
        self.forward.setText("Step through ▸" if self._step is None else "Next ▸")
        self.forward.setEnabled(self._step != self._last_step)
        self.view.show_scene(scene)


def _sweep_table(scene: Scene) -> str:
    """A line of HTML for each state of the sweep, with its meaning and its vertices."""
    graph, lines = scene.sketch.graph, []
    for colour, state, vertices, _ in scene.marks:
        names = units.first_few([why.brief_name(graph, v) for v in vertices], _SWEEP_NAMED)
        lines.append(
            f"<tr><td nowrap><span style='color:{colour.name()}'>■</span> <b>{state}</b> "
            f"<span style='color:{theme.MUTED.name()}'>({_STATES[state]})</span>&nbsp;&nbsp;</td>"
            f"<td>{escape(names) or 'none'}</td></tr>"
        )
    return f"<table>{''.join(lines)}</table>"
