"""The three panes: the lists and plots, the tabs of drawings, and the details."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from explorer.ui.charts.tabs import Plots
from explorer.ui.drawing.tab import DrawingTab
from explorer.ui.kit import theme
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import card, column, follow
from explorer.ui.lists.alleles import AlleleTable
from explorer.ui.lists.filter_bar import FilterBar
from explorer.ui.lists.motifs import MotifPanel
from explorer.ui.lists.table import TableView
from explorer.ui.maps.neighbourhood import NeighbourhoodTab
from explorer.ui.maps.whole_graph import WholeGraph
from explorer.ui.model.colours import Colours
from explorer.ui.model.hits import Hitlist
from explorer.ui.model.snarls import Snarls
from explorer.ui.model.state import State
from explorer.ui.panels.details import Details
from explorer.ui.panels.history import History
from explorer.ui.panels.hits import HitPanel
from explorer.ui.panels.kmers import KmerView
from explorer.ui.panels.search_box import SearchBox
from explorer.ui.panels.sequences import SequencePanel
from explorer.ui.panels.summary import SummaryView
from explorer.ui.tracks.tab import ReferenceChoice, ReferenceTab


class Views(QSplitter):
    """Makes every view, and lays them out in three panes."""

    def __init__(self, state: State) -> None:
        super().__init__(handleWidth=8, childrenCollapsible=False)
        self._state = state
        self.colours, self.history = Colours(state), History(state)
        self.hitlist = Hitlist(state, self.colours)
        self.search, self.hits = SearchBox(state, self.hitlist), HitPanel(state, self.hitlist)
        self.snarls = Snarls(state)
        self.filters = FilterBar(state, self.snarls)
        self.table = TableView(state)
        self.motifs = MotifPanel(state)
        self.plots, self.drawings = Plots(state), DrawingTab(state, self.colours)
        self.chain, self.alleles = self.drawings.chain, AlleleTable(state)
        self.neighbourhood = NeighbourhoodTab(state, self.colours)
        self.whole = WholeGraph(state, self.colours)
        self.reference, self.along = ReferenceChoice(state), ReferenceTab(state)
        self.kmers, self.summary, self.details = KmerView(state), SummaryView(state), Details(state)

        self.sequences, self._panels = SequencePanel(state), QStackedWidget()
        for panel in (self.details, self.sequences):
            self._panels.addWidget(panel)

        superbubbles = QWidget()
        superbubbles.setLayout(column(self.filters, self.table, self.table.across, spacing=0))
        self.lists = _tabs("Lists", {"Sites": superbubbles, "Tips": self.motifs, "Hits": self.hits})
        self.tabs = _tabs(
            "Views",
            {
                "Site": self.drawings,
                "Alleles": self.alleles,
                "Reference": self.along,
                "Neighbourhood": self.neighbourhood,
                "Whole graph": self.whole,
                "K-mers": self.kmers,
                "Summary": self.summary,
            },
        )
        self.left = QSplitter(Qt.Orientation.Vertical, handleWidth=8, childrenCollapsible=False)
        for widget in (self.lists, self.plots):
            self.left.addWidget(card(column(widget, margin=3)))
        self.addWidget(self.left)
        for pane in (self.tabs, self._panels):
            self.addWidget(card(column(pane, margin=3)))
        self.setStretchFactor(1, 1)
        self.left.setStretchFactor(0, 1)
        self.setSizePolicy(self.sizePolicy().Policy.Expanding, self.sizePolicy().Policy.Expanding)

        state.revision_changed.connect(self._follow_revision)
        self.snarls.changed.connect(self.summary.fill)
        follow(
            lambda: self.tabs.setCurrentWidget(self.neighbourhood),
            self.motifs.chosen,
            self.search.found_vertex,
        )
        state.selection_changed.connect(self._choose_panel)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.tabs.tabBarClicked.connect(self._give_keys)
        self.search.found_names.connect(self.show_in_whole_graph)
        self.whole.opened_up.connect(self._show_close_up)
        self.along.opened_up.connect(self._show_close_up)
        self.search.found_stretch.connect(self._show_stretch)
        follow(self._follow_lists, self.hitlist.changed, self.motifs.counted)
        self.hitlist.arrived.connect(self._show_hits)
        self.search.next_hit_wanted.connect(self.hits.go_to_next)
        self.hits.opened_up.connect(self.show_in_whole_graph)
        self.hits.filtered.connect(lambda: self.lists.setCurrentIndex(0))
        self._follow_lists()
        self._is_diverted = False  # from the drawing to the neighbourhood, by a knotted snarl
        state.pane.knotted.connect(self._divert)
        state.pane.picture_changed.connect(self._end_diversion)

    def arrange(self, width: int, presenting: bool) -> None:
        """Give the panes their default sizes. A presentation gives the room to the drawing."""
        left = theme.scaled(215) if presenting else min(width // 4 + 56, 460)
        right = 0 if presenting else 220
        for widget in (self.filters, self.left.widget(1), self.widget(2)):
            widget.setVisible(not presenting)  # type: ignore[union-attr]
        self.setSizes([left, width - left - right - 32, right])
        self.left.setSizes([self.left.height() - 238, 230])

    def show_tab(self, index: int) -> None:
        """Bring a tab to the front, and give it the keyboard."""
        self.tabs.setCurrentIndex(index)
        self.tabs.currentWidget().setFocus()

    def show_in_whole_graph(self) -> None:
        """Show the whole graph, zoomed in on the selection."""
        self.tabs.setCurrentWidget(self.whole)
        self.whole.setFocus()
        self.whole.look_at_selection()

    def step_through(self) -> None:
        """Show the neighbourhood, and start the sweep from the selection."""
        self.tabs.setCurrentWidget(self.neighbourhood)
        self.neighbourhood.start_sweep()

    def subjects(self) -> list[Subject]:
        """The figures that the tab in front can be exported as."""
        tab: Any = self.tabs.currentWidget()
        can_zoom = tab in (self.drawings, self.neighbourhood, self.whole)
        whole = tab.whole_subject() if can_zoom else None
        return list(filter(None, [tab.subject(), whole]))

    def _choose_panel(self) -> None:
        state = self._state
        is_site = not state.revision or state.selection.chosen(state.table.graph) is None
        self._panels.setCurrentWidget(self.details if is_site else self.sequences)

    def _give_keys(self, index: int) -> None:
        """The whole graph's keys are letters, which the search box would otherwise keep."""
        if self.tabs.widget(index) is self.whole:
            self.show_tab(index)

    def _follow_tab(self) -> None:
        """Away from the whole graph, an empty selection gives way to the drawn site."""
        is_whole = self.search.names_first = self.tabs.currentWidget() is self.whole
        selection = self._state.selection
        is_empty = selection.sequences and not selection.vertices
        if is_empty and selection.drawn is not None and not is_whole:
            self._state.select(selection.drawn)

    def _show_close_up(self) -> None:
        is_vertex = self._state.selection.vertices
        self.tabs.setCurrentWidget(self.neighbourhood if is_vertex else self.drawings)

    def _show_stretch(self, stretch: tuple[str, int, int], turn: bool) -> None:
        front = self.tabs.currentWidget()
        if front is self.along or (turn and front is not self.whole):
            self.along.look_at(*stretch)
            self.tabs.setCurrentWidget(self.along)
        elif self._state.selection.vertices and front is not self.whole:
            self.tabs.setCurrentWidget(self.neighbourhood)

    def _follow_lists(self) -> None:
        """Only lists with something in them have a tab, and the table alone needs none."""
        others = {self.motifs: self.motifs.has_any, self.hits: bool(self.hitlist.queries)}
        for panel, is_there in others.items():
            if self.lists.currentWidget() is panel and not is_there:
                self.lists.setCurrentIndex(0)
            self.lists.setTabVisible(self.lists.indexOf(panel), is_there)
        self.lists.tabBar().setVisible(any(others.values()))

    def _show_hits(self) -> None:
        self.lists.setCurrentWidget(self.hits)
        if self.tabs.currentWidget() is self.whole:
            self.hits.go_to_next()

    def _divert(self) -> None:
        if self.tabs.currentWidget() is self.drawings:
            self._is_diverted = True
            self.tabs.setCurrentWidget(self.neighbourhood)

    def _end_diversion(self) -> None:
        if self._is_diverted and self._state.pane.picture:
            self._is_diverted = False
            if self.tabs.currentWidget() is self.neighbourhood:
                self.tabs.setCurrentWidget(self.drawings)

    def _follow_revision(self) -> None:
        is_built = self._state.revision and self._state.revision.inputs.counts
        self.tabs.setTabVisible(self.tabs.indexOf(self.kmers), bool(is_built))
        has_paths = self._state.revision and self._state.revision.graph.paths
        for tab in (self.alleles, self.along):
            self.tabs.setTabVisible(self.tabs.indexOf(tab), bool(has_paths))


def _tabs(name: str, pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    tabs.tabBar().setAccessibleName(name)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
