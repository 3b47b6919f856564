"""The drawing with its tools, and beside it, if wanted, the same place in the other graph."""

from functools import partial

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSplitter, QWidget

from explorer.core.drawing.picture import Picture
from explorer.ui.drawing.chain import ChainStrip
from explorer.ui.drawing.figure import picture_figure, screen_figure
from explorer.ui.drawing.frame import Trail
from explorer.ui.drawing.grounds import GroundsPanel
from explorer.ui.drawing.sliders import Sliders
from explorer.ui.drawing.view import DrawingView
from explorer.ui.kit import theme
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import (
    STRETCH,
    ZOOM_STEP,
    button,
    check_box,
    column,
    follow,
    label,
    row,
)
from explorer.ui.model.colours import ColourChoice, Colours
from explorer.ui.model.pane import Highlight, Pane
from explorer.ui.model.state import State


class DrawingTab(QWidget):
    """The Site tab."""

    def __init__(self, state: State, colours: Colours) -> None:
        super().__init__()
        self._state, self._colours = state, colours
        self.view, self.other_view = DrawingView(state.pane), DrawingView(state.other_pane)
        self._views = self.view, self.other_view
        self.headings = {pane: label(style="heading") for pane in (state.pane, state.other_pane)}
        self.grounds, self.sliders = GroundsPanel(state), Sliders(state)
        self.chain = ChainStrip(state)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._halves = QWidget(), QWidget()
        for half, view, heading in zip(
            self._halves, self._views, self.headings.values(), strict=True
        ):
            heading.setContentsMargins(12, 6, 0, 0)
            heading.setMinimumWidth(1)
            half.setLayout(column(heading, view, spacing=0))
            self._splitter.addWidget(half)
            view.stepped.connect(state.step)
            state.restyled.connect(view.refresh)
            state.sample_changed.connect(lambda view=view: view.mark_paths(state.sample_paths))

        self.side_by_side = check_box("Side by side", tip="Show the plain and the paired graph")
        self.all_paths = check_box("All paths", tip="Enumerate the paths, not the named ones")
        self.side_by_side.clicked.connect(state.set_side_by_side)
        self.all_paths.clicked.connect(lambda on: state.set_named_rows(not on))
        tools = row(
            ColourChoice(colours),
            STRETCH,
            self.side_by_side,
            self.all_paths,
            button("−", lambda: self._zoom(1 / ZOOM_STEP), "small", "Zoom out (wheel, or −)"),
            button("+", lambda: self._zoom(ZOOM_STEP), "small", "Zoom in (wheel, or +)"),
            button("Fit", self._fit, "small", "Show it all (0)"),
            margin=6,
            spacing=4,
        )
        self.setLayout(
            column(tools, self.chain, self._splitter, self.grounds, self.sliders, spacing=0, grow=2)
        )
        self.setFocusProxy(self.view)
        state.selection_changed.connect(self._arrange)
        follow(
            self._tint,
            state.pane.picture_changed,
            colours.changed,
            state.popping_changed,
            state.restyled,
        )
        for pane in self.headings:
            pane.picture_changed.connect(self._arrange)
        self._arrange()

    def _fit(self) -> None:
        for view in self._views:
            view.fit()

    def _zoom(self, factor: float) -> None:
        for view in self._views:
            view.zoom(factor)

    def subject(self) -> Subject | None:
        """The drawing as it is on the screen, as a figure to export; None if there is none."""
        if not (frame := self.view.frame):
            return None
        frames, light = {"": frame.moved_to(frame.rect)}, self._state.pane.highlight
        with theme.for_figures():
            frames[""].tints = self._tints(frame.picture)
        if self._halves[1].isVisible() and (other := self.other_view.frame):
            names = [heading.text() for heading in self.headings.values()]
            frames = dict(zip(names, (frames[""], other), strict=True))
            if self._state.selection.paired:  # the plain graph is on the left
                frames, light = dict(reversed(frames.items())), Highlight()
        return Subject(frame.picture.title, partial(screen_figure, frames, light))

    def whole_subject(self) -> Subject | None:
        """All of the drawing's columns and rows, wrapped, as a figure to export."""
        if not (picture := self._state.pane.picture):
            return None
        with theme.for_figures():
            tints = self._tints(picture)
        title = f"{picture.title}, whole"
        return Subject(title, lambda page: picture_figure(picture, page, tints), False)

    def _tints(self, picture: Picture) -> dict[int, QColor]:
        """Boxes take a pale form of the shared colouring, so that their letters stay legible."""
        is_current = picture.bubble.graph is self._state.table.graph
        if not (is_current and (found := self._colours.tints())):
            return {}
        classes, pale = found[0].classes, list(map(theme.pale, found[1]))
        if (of_edge := found[0].edge_classes) is not None:
            edge, strand = picture.bubble.graph_edge, picture.bubble.strand
            own = np.where(edge >= 0, of_edge[edge], np.where(strand >= 0, classes[strand], -1))
            return {e: Trail(pale[own[e]]) for e in np.flatnonzero(own >= 0).tolist()}
        strands = enumerate(picture.bubble.strand.tolist())
        return {edge: pale[classes[s]] for edge, s in strands if s >= 0 and classes[s] >= 0}

    def _tint(self) -> None:
        state, picture, popping = self._state, self._state.pane.picture, set()
        if picture and state.popping is not None and picture.bubble.graph is state.table.graph:
            popping = set(np.flatnonzero(picture.bubble.edges_among(state.popping)).tolist())
        tints = self._tints(picture) if picture else {}
        self.view.tint(tints | dict.fromkeys(popping, theme.FAULT_WASH), popping)

    def _arrange(self) -> None:
        state, revision = self._state, self._state.revision
        has_pairs = bool(revision and revision.loci)
        both = has_pairs and state.side_by_side
        self.chain.setVisible(not both)
        self.side_by_side.setVisible(has_pairs)
        self.side_by_side.setChecked(state.side_by_side)
        self.all_paths.setChecked(not state.named_rows)
        self.all_paths.setVisible(bool(revision and revision.graph.paths))
        for pane, heading in self.headings.items():
            heading.setText(self._heading(pane))
            heading.setVisible(both)
        plain = self._halves[state.selection.paired]
        if self._splitter.indexOf(plain):  # even in place, it would have the whole tab repainted
            self._splitter.insertWidget(0, plain)
        if self._halves[1].isHidden() == both:
            self._halves[1].setVisible(both)
            self._splitter.setSizes([self.width() // 2] * 2)

    def _heading(self, pane: Pane) -> str:
        graph = "Paired" if (pane is self._state.pane) == self._state.selection.paired else "Plain"
        return f"{graph}: {pane.picture.title.lower()}" if pane.picture else graph
