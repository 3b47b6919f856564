"""The list of tips and cross links."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractListModel, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QListView, QWidget

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.interpretation.motifs import Motifs, edge_depths, find_motifs
from explorer.core.sites.membership import owners
from explorer.ui.kit.widgets import action_button, choice, column, label, row
from explorer.ui.lists.table import Index
from explorer.ui.model.state import State

_KINDS = {"tips": "Tips", "cross_links": "Cross links"}
_MEANINGS = (
    "Short dead ends that are weaker than a sibling.",
    "Weak edges that tie two places together.",
)
_FEW_EDGES = 1_000_000


class _Model(QAbstractListModel):
    """A row for the edge that makes each motif."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows = np.empty(0, np.int64)

    def clear(self) -> None:
        self.beginResetModel()
        self.rows = self.rows[:0]
        self.endResetModel()

    def show(self, graph: Graph, motifs: np.ndarray) -> None:
        self.beginResetModel()
        self._graph, self._depth, self.rows = graph, edge_depths(graph), motifs
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return None
        graph, edge = self._graph, self.rows[index.row()]

        def name(vertex: int) -> str:
            text = graph.vertex_name(vertex)
            return text if len(text) <= 14 else f"{text[:8]}…"

        depth = "" if np.isnan(self._depth[edge]) else f", {units.depth(self._depth[edge])}"
        return f"{name(graph.tail[edge])} → {name(graph.head[edge])}{depth}"


class MotifPanel(QWidget):
    """Lists one kind of motif. Choosing one selects its vertex."""

    chosen, counted = Signal(), Signal()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.jobs.follower()
        self._graph: Graph | None = None
        self._motifs: Motifs | None = None
        self.kind = choice("Motif", list(_KINDS.values()))
        self.list = QListView()
        self._model = _Model(self)
        self.list.setModel(self._model)
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFrameShape(QListView.Shape.NoFrame)
        self.list.setAccessibleName("Motifs")
        self._tools = row(self.kind)
        self.meaning = label(style="muted", wrap=True)
        self.setLayout(column(self._tools, self.meaning, self.list, margin=6))

        self.kind.currentIndexChanged.connect(self._fill)
        self.list.selectionModel().currentChanged.connect(self._choose)
        state.table_changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    @property
    def has_any(self) -> bool:
        """Whether the graph has motifs; or may have, and is too large to look unasked."""
        if self._motifs:
            return any(map(len, self._motifs))
        return bool(self._state.revision and self._state.table.graph.edge_count > _FEW_EDGES)

    def offer(self, action: QAction) -> None:
        """Add a button for a menu's action."""
        self._tools.addWidget(action_button(action, "small"))
        self._tools.setStretch(0, 1)

    def _follow(self) -> None:
        revision = self._state.revision
        if revision and self._graph is not (table := self._state.table).graph:
            self._model.clear()
            self._graph = self._motifs = None
            self.meaning.clear()
            for index, title in enumerate(_KINDS.values()):
                self.kind.setItemText(index, title)
            self._runner.cancel()  # its result would be of the last graph
            if self.isVisible() or table.graph.edge_count <= _FEW_EDGES:
                self._graph = table.graph
                self._runner.start(
                    lambda _: find_motifs(table.graph, owners(table.superbubbles).of_edge >= 0),
                    self._take,
                )
            else:
                self.counted.emit()

    def _take(self, motifs: Motifs) -> None:
        self._motifs = motifs
        for index, (kind, title) in enumerate(_KINDS.items()):
            self.kind.setItemText(index, f"{title} ({len(getattr(motifs, kind)):,})")
        self._fill()
        self.counted.emit()

    def _fill(self) -> None:
        if self._motifs and self._graph:
            kind = list(_KINDS)[self.kind.currentIndex()]
            self._model.show(self._graph, getattr(self._motifs, kind))
            none = " This graph has none." * (not len(self._model.rows))
            self.meaning.setText(_MEANINGS[self.kind.currentIndex()] + none)

    def _choose(self, index: Index) -> None:
        if index.isValid() and self._graph:
            ends = self._graph.tail if self.kind.currentIndex() else self._graph.head
            self._state.select_vertices(int(ends[self._model.rows[index.row()]]))
            self.chosen.emit()
