"""The main window: it arranges the views and the controls above them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QMainWindow,
    QMenu,
    QPushButton,
    QSplitter,
    QTabWidget,
    QWidget,
)

from explorer.core.graph import SegmentGraph
from explorer.core.options import Options
from explorer.ui.application import NAME
from explorer.ui.colours import Colours
from explorer.ui.details import Details
from explorer.ui.drawing.tab import DrawingTab
from explorer.ui.exports import ExportMenu
from explorer.ui.filter_bar import FilterBar
from explorer.ui.history import History
from explorer.ui.kmer_view import KmerView
from explorer.ui.maps.neighbourhood import NeighbourhoodTab
from explorer.ui.maps.scene import Scene
from explorer.ui.maps.whole_graph import WholeGraph
from explorer.ui.motif_panel import MotifPanel
from explorer.ui.opening import Opening
from explorer.ui.plots import Plots
from explorer.ui.recent import remember
from explorer.ui.search_box import SearchBox
from explorer.ui.state import State
from explorer.ui.status_bar import StatusBar
from explorer.ui.summary_view import SummaryView
from explorer.ui.table_view import TableView
from explorer.ui.widgets import STRETCH, button, card, check_box, column, dropped_paths, label, row


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.state = state = State(self)
        self._paths: Sequence[Path] = []
        self.setWindowTitle(NAME)
        self.setAcceptDrops(True)
        self.colours, self.history, self.search = Colours(state), History(state), SearchBox(state)
        self.filters, self.table, self.plots = FilterBar(state), TableView(state), Plots(state)
        self.drawings, self.motifs = DrawingTab(state, self.colours), MotifPanel(state)
        self.neighbourhood, self.whole = (
            NeighbourhoodTab(state, self.colours),
            WholeGraph(state, self.colours),
        )
        self.kmers, self.summary, self.details = KmerView(state), SummaryView(state), Details(state)
        self.opening = Opening(self, state, self.colours)
        self.exports = ExportMenu(self, state, self._shown_scene)
        self.status = StatusBar(state)  # last, as it follows the runners that the views have made
        self.setStatusBar(self.status)

        page = QWidget()
        page.setLayout(column(self._top_bar(), self._banner(), self._panes()))
        page.layout().setContentsMargins(8, 8, 8, 0)  # type: ignore[union-attr]
        self.setCentralWidget(page)
        self.resize(1500, 860)

        state.opened.connect(self._follow_document)
        state.table_changed.connect(self._follow_toggle)
        self.status.warnings.clicked.connect(lambda: self.tabs.setCurrentWidget(self.summary))
        for signal in (self.motifs.chosen, self.search.found_vertex):
            signal.connect(lambda: self.tabs.setCurrentWidget(self.neighbourhood))
        self.whole.opened_up.connect(
            lambda: self.tabs.setCurrentWidget(
                self.drawings if state.focus is None else self.neighbourhood
            )
        )
        for keys, action in (
            ("Ctrl+O", self.opening.choose_files),
            ("Ctrl+B", self.opening.ask_to_build),
            ("Ctrl+F", self.search.setFocus),
            ("Ctrl+T", lambda: self._toggle(not state.paired)),
            ("Ctrl+Q", self.close),
            ("Ctrl+Z", self.motifs.take_back),
            ("Alt+Left", lambda: self.history.go(-1)),
            ("Alt+Right", lambda: self.history.go(1)),
            ("Esc", state.cancel),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(action)

    def _top_bar(self) -> QBoxLayout:
        self.plain = button(
            "Plain", lambda: self._toggle(False), "left", "The de Bruijn graph (Ctrl+T)"
        )
        self.paired = button(
            "Paired",
            lambda: self._toggle(True),
            "right",
            "The paired de Bruijn graph, at the same place (Ctrl+T)",
        )
        for side in (self.plain, self.paired):
            side.setCheckable(True)
        self.plain.setChecked(True)
        self.as_unipaths = check_box(
            "As unipaths", tip="Put the sequences on the edges, as in a graph built here"
        )
        self.as_unipaths.clicked.connect(self._reopen)
        self.as_unipaths.hide()
        left = row(
            button(
                "Open…",
                self.opening.choose_files,
                tip="A graph, or sequences to build one from (Ctrl+O)",
            ),
            _menu_button("Recent", self.opening.recent_menu),
            button(
                "Build…",
                self.opening.ask_to_build,
                tip="Build a graph from reads or genomes, with options (Ctrl+B)",
            ),
            _menu_button("Add", self.opening.add_menu),
            _menu_button("Examples", self.opening.examples_menu),
            _menu_button("Export", self.exports),
            STRETCH,
        )
        bar = row(
            left,
            row(self.plain, self.paired, spacing=0),
            row(self.as_unipaths, STRETCH, self.history, self.search),
        )
        bar.setStretch(0, 1)
        bar.setStretch(2, 1)
        return bar

    def _banner(self) -> QWidget:
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self.message, button("Dismiss", lambda: self.banner.hide(), "small"), margin=8)
        layout.setStretch(0, 1)
        self.banner = card(layout)
        self.banner.setObjectName("banner")
        self.banner.hide()
        self.state.told.connect(self.message.setText)
        self.state.told.connect(self.banner.show)
        self.state.selection_changed.connect(self.banner.hide)
        return self.banner

    def _panes(self) -> QSplitter:
        self.tabs = QTabWidget()
        self.tabs.addTab(self.drawings, "Superbubble")
        self.tabs.addTab(self.neighbourhood, "Neighbourhood")
        self.tabs.addTab(self.whole, "Whole graph")
        self.tabs.addTab(self.kmers, "K-mers")
        self.tabs.addTab(self.summary, "Summary")
        superbubbles, self.lists = QWidget(), QTabWidget()
        superbubbles.setLayout(column(self.filters, self.table, spacing=0))
        self.lists.addTab(superbubbles, "Superbubbles")
        self.lists.addTab(self.motifs, "Near misses and tips")

        listing = _splitter(
            Qt.Orientation.Vertical,
            {
                card(column(self.lists, margin=3)): 540,
                card(column(self.plots, margin=3)): 250,
            },
        )
        panes = _splitter(
            Qt.Orientation.Horizontal,
            {
                listing: 372,
                card(column(self.tabs, margin=3)): 870,
                card(column(self.details, margin=3)): 230,
            },
        )
        panes.setStretchFactor(1, 1)
        panes.setSizePolicy(
            panes.sizePolicy().Policy.Expanding, panes.sizePolicy().Policy.Expanding
        )
        return panes

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self.state.open(dropped_paths(event), Options())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.state.stop()

    def _shown_scene(self) -> Scene | None:
        tabs = (tab for tab in (self.neighbourhood, self.whole) if tab.isVisible())
        return next((tab.view.scene for tab in tabs), None)

    def _reopen(self, as_unipaths: bool) -> None:
        document = self.state.document
        assert document
        self.as_unipaths.setChecked(document.options.as_unipaths)  # until it has succeeded
        self.state.open(
            document.paths, replace(document.options, as_unipaths=as_unipaths), document.example
        )

    def _toggle(self, paired: bool) -> None:
        self.state.set_paired(paired)
        self._follow_toggle()

    def _follow_toggle(self) -> None:
        self.plain.setChecked(not self.state.paired)
        self.paired.setChecked(self.state.paired)

    def _follow_document(self) -> None:
        document = self.state.document
        assert document
        self.setWindowTitle(f"{document.title} – {NAME}")
        is_segments = isinstance(document.dataset.graph, SegmentGraph)
        self.as_unipaths.setChecked(document.options.as_unipaths)
        self.as_unipaths.setVisible(
            (is_segments or document.options.as_unipaths) and document.can_reread
        )
        has_index = document.dataset.index is not None
        self.tabs.setTabVisible(self.tabs.indexOf(self.kmers), has_index)
        if document.paths != self._paths:  # not just an edit, or a slider's move
            self.tabs.setCurrentWidget(self.drawings)
            self.table.setFocus()
        self._paths = document.paths
        if not document.example:
            remember(document.paths, document.options)


def _menu_button(text: str, menu: QMenu) -> QPushButton:
    widget = button(f"{text} ▾")
    widget.setMenu(menu)
    return widget


def _splitter(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, handleWidth=8, childrenCollapsible=False)
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setSizes(list(sizes.values()))
    return splitter
