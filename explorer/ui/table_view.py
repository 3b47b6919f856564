"""The table of superbubbles. It reads the arrays for the rows in view, and keeps nothing."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from explorer.core.formats.table import COLUMNS
from explorer.core.superbubbles.table import Superbubbles
from explorer.ui import theme
from explorer.ui.state import State
from explorer.ui.widgets import paint_message

MEANINGS = {
    "id": "Superbubbles are numbered in the order of their entrances",
    "size": "Vertices, with the entrance and the exit",
    "ratio": "The longest path over the shortest",
    "new": "Whether the last cleaning step made it appear",
    "start": "Where it lies on the reference, from 0",
    "verdict": "Whether pairs tell its paths apart",
    "paths": "Paths from the entrance to the exit",
    "shortest": "The length of the shortest path, in bases",
    "longest": "The length of the longest path, in bases",
    "pairs": "Pairs on its weakest branch",
    "mate_only": "Whether its paths differ in their mates alone",
    "level": "How many superbubbles enclose this one",
    "parent": "The innermost superbubble that encloses this one",
    "chrom": "The reference's chromosome",
    "edges": "Edges between its vertices",
    "hairpin": "Whether the exit is the entrance on the other strand",
    "entrance": "The vertex where its paths part",
    "exit": "The vertex where they all meet again",
}
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def cell_text(table: Superbubbles, row: int, column: str) -> str:
    if column == "id":
        return str(row + 1)
    if column == "paths":
        count = table.path_count(row)
        return f"{count:,}" if isinstance(count, int) else count
    value = table.column(column)[row]
    if column in ("entrance", "exit"):
        return table.graph.vertex_name(value)
    if column == "ratio":
        return f"{value:.4f}" if np.isfinite(value) else "∞"
    if column == "start":
        return f"{value:,}" if value >= 0 else ""
    if column == "parent":
        return str(value + 1) if value >= 0 else ""
    if isinstance(value, np.bool_):
        return "yes" if value else ""
    return str(value) if isinstance(value, str) else f"{value:,}"


class _Model(QAbstractTableModel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self.columns = [name for name in MEANINGS if name in COLUMNS]
        self._rows = state.rows

    def refresh(self) -> None:
        self.beginResetModel()
        self._rows, self._table = self._state.rows, self._state.table
        self.columns = [name for name in MEANINGS if name in COLUMNS or name in self._table.extra]
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        row, column = int(self._rows[index.row()]), self.columns[index.column()]
        if column == "paths" and (digits := self._table.log_paths[row]) >= 5:
            return f"{int(10 ** (digits % 1) + 1e-9)}e{int(digits)}"  # the details have it in full
        return cell_text(self._table, row, column)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        name, state = self.columns[section], self._state
        if role == Qt.ItemDataRole.DisplayRole:
            return name + ("▾" if state.descending else "▴") * (name == state.sort_column)
        return MEANINGS[name] if role == Qt.ItemDataRole.ToolTipRole else None


class TableView(QTableView):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._model = state, _Model(state)
        self._fitted: Superbubbles | None = None
        self.setModel(self._model)
        self.setAccessibleName("Superbubbles")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(22)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setFont(theme.font(12, bold=True))
        header.sectionClicked.connect(self._sort_by)
        self.selectionModel().selectionChanged.connect(self._pass_on_selection)
        self.clicked.connect(lambda index: state.select(int(state.rows[index.row()])))
        state.rows_changed.connect(self._refresh)
        state.selection_changed.connect(self._follow_selection)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._state.document and not len(self._state.rows):
            paint_message(
                QPainter(self.viewport()), self.viewport().rect(), self._state.table.why_empty()
            )

    def _sort_by(self, section: int) -> None:
        """The first click puts the largest on top, as those are what one looks for."""
        name, state = self._model.columns[section], self._state
        state.sort(
            name,
            not state.descending
            if name == state.sort_column
            else name not in ("id", "entrance", "exit"),
        )
        self.scrollToTop()

    def _fit_columns(self) -> None:
        """To the widest values, found in the arrays rather than by formatting every row."""
        table = self._fitted = self._state.table
        header = self.horizontalHeader()
        for section, name in enumerate(self._model.columns):
            texts = {"paths": ["99,999"], "verdict": ["unknown"]}.get(name, [])
            if len(table) and not texts:
                key = table.sort_key(name)
                widest = np.where(np.isfinite(key) & ~table.trivial, key, 0).argmax()
                texts = [cell_text(table, int(row), name) for row in (widest, 0, len(table) - 1)]
            width = max(
                [self.fontMetrics().horizontalAdvance(text) + 2 for text in texts], default=0
            )
            self.setColumnWidth(
                section,
                min(max(width, header.fontMetrics().horizontalAdvance(name + "▾")) + 9, 300),
            )

    def _refresh(self) -> None:
        self._model.refresh()
        if self._fitted is not self._state.table:
            self._fit_columns()
        self._follow_selection()

    def _follow_selection(self) -> None:
        places = np.flatnonzero(self._state.rows == self._state.selected)
        if not len(places):
            self.clearSelection()
        elif not self.selectionModel().isRowSelected(int(places[0])):
            across = self.horizontalScrollBar().value()
            index = self._model.index(int(places[0]), 0)
            self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)
            self.setCurrentIndex(index)
            self.horizontalScrollBar().setValue(across)

    def _pass_on_selection(self) -> None:
        if indexes := self.selectionModel().selectedRows():
            row = int(self._state.rows[indexes[0].row()])
            if row != self._state.selected:
                self._state.select(row)
