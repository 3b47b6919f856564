"""Near misses, tips and cross links; and cleaning the graph of them, step by undoable step."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractListModel, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QListView, QWidget

from explorer.core import units
from explorer.core.compacting import Edit
from explorer.core.document import Document
from explorer.core.editing import clip_tips, drop_shallow
from explorer.core.graph import Graph
from explorer.core.motifs import Motifs, edge_depths, find_motifs
from explorer.core.progress import Progress
from explorer.core.superbubbles.membership import owners
from explorer.ui.state import State
from explorer.ui.table_view import Index
from explorer.ui.widgets import STRETCH, button, column, row

_KINDS = {"near_misses": "Near misses", "tips": "Tips", "cross_links": "Cross links"}
_IDS_TOLD = 12


class _Model(QAbstractListModel):
    """Rows of a vertex to select, another that ends the motif, and the edge that makes it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows = np.empty((0, 3), np.int64)

    def show(self, graph: Graph, motifs: np.ndarray) -> None:
        self.beginResetModel()
        self._graph, self._depth, self._is_near = graph, edge_depths(graph), motifs.ndim == 2
        self.rows = (
            motifs
            if self._is_near
            else np.column_stack([graph.tail[motifs], graph.head[motifs], motifs])
        )
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return None
        graph, (first, last, edge) = self._graph, self.rows[index.row()].tolist()

        def name(vertex: int) -> str:
            text = graph.vertex_name(vertex)
            return text if len(text) <= 14 else f"{text[:8]}…"

        depth = "" if np.isnan(self._depth[edge]) else f", {units.depth(self._depth[edge])}"
        if not self._is_near:
            return f"{name(first)} → {name(last)}{depth}"
        is_tip = not graph.out_degree[graph.head[edge]] or not graph.in_degree[graph.tail[edge]]
        return f"{'Tip' if is_tip else 'Weak edge'}{depth}: {name(first)} to {name(last)}"


class MotifPanel(QWidget):
    chosen = Signal()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.new_runner()
        self._graph: Graph | None = None
        self._motifs: Motifs | None = None
        self._undo: list[tuple[Document, Document]] = []  # before and after
        self.kind, self.list, self._model = QComboBox(), QListView(), _Model(self)
        self.kind.addItems(list(_KINDS.values()))
        self.kind.setToolTip("A near miss would be a superbubble but for one tip or weak edge")
        self.list.setModel(self._model)
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFrameShape(QListView.Shape.NoFrame)
        self.least = QDoubleSpinBox(minimum=0, maximum=1e6, value=3, decimals=1, suffix="×")
        self.clip = button("Clip tips", self._clip, "small", "The file is not changed")
        self.drop = button(
            "Drop below", self._drop, "small", "Remove all sequences below this depth"
        )
        self.undo = button("Undo", self.take_back, "small", "Ctrl+Z")
        self.undo.setEnabled(False)
        tools = row(self.clip, self.drop, self.least, STRETCH, self.undo, spacing=4)
        self.setLayout(column(self.kind, self.list, tools, margin=6))
        self.kind.currentIndexChanged.connect(self._fill)
        self.list.selectionModel().currentChanged.connect(self._choose)
        self._runner.failed.connect(state.told)
        state.table_changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def take_back(self) -> None:
        if self._undo:
            self._state.show_document(self._undo.pop()[0])

    def _follow(self) -> None:
        document = self._state.document
        if self._undo and document and self._undo[-1][1].dataset is not document.dataset:
            self._undo.clear()  # another file
        self.undo.setEnabled(bool(self._undo))
        if document and self._graph is not (table := self._state.table).graph:
            self._model.show(table.graph, np.empty(0, np.int64))
            self._graph = self._motifs = None
            if self.isVisible():
                self._graph = table.graph
                self._runner.start(
                    lambda _: find_motifs(table.graph, owners(table).of_edge >= 0), self._take
                )

    def _take(self, motifs: Motifs) -> None:
        self._motifs = motifs
        for index, (kind, title) in enumerate(_KINDS.items()):
            self.kind.setItemText(index, f"{title} ({len(getattr(motifs, kind)):,})")
        self._fill()

    def _fill(self) -> None:
        if self._motifs and self._graph:
            self._model.show(
                self._graph, getattr(self._motifs, list(_KINDS)[self.kind.currentIndex()])
            )

    def _choose(self, index: Index) -> None:
        if index.isValid():
            self._state.set_focus(int(self._model.rows[index.row(), 0]))
            self.chosen.emit()

    def _clip(self) -> None:
        self._edit(lambda graph, progress: clip_tips(graph, None, progress), "Clipped {}.", "tip")

    def _drop(self) -> None:
        depth = self.least.value()
        self._edit(
            lambda graph, progress: drop_shallow(graph, depth, progress),
            f"Dropped {{}} below {depth:g}×.",
            "sequence",
        )

    def _edit(
        self, change: Callable[[Graph, Progress], tuple[Edit, int]], report: str, noun: str
    ) -> None:
        if not (old := self._state.document):
            return

        def work(progress: Progress) -> tuple[Document, str]:
            edit, count = change(old.plain.graph, progress)
            note = report.format(units.plural(count, noun))
            return old.edited(edit, note, progress) if count else old, note

        def show(result: tuple[Document, str]) -> None:
            new, note = result
            if new is not old:
                self._undo.append((old, new))
                self._state.show_document(new)
                ids = (np.flatnonzero(new.plain.extra["new"]) + 1).tolist()
                listed = ", ".join(map(str, ids[:_IDS_TOLD])) + ", … (see the column “new”)" * (
                    len(ids) > _IDS_TOLD
                )
                note += (
                    f" {units.plural(len(ids), 'superbubble')} appeared{': ' * bool(ids)}{listed}."
                )
                note += " The pairs are set aside until this is undone." * bool(old.loci)
            self._state.told.emit(note)

        self._state.loader.start(work, show)
