"""The list of the hits of a search for sequences."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from explorer.core import units
from explorer.core.search.hit_table import hit_lines, place_text, walk_text
from explorer.core.search.hits import Hit, Hits, percent
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import LEFT, RIGHT, STRETCH, button, column, label, row
from explorer.ui.lists.table import Index
from explorer.ui.model.hits import Hitlist
from explorer.ui.model.state import State

_ROOT, _Role = QModelIndex(), Qt.ItemDataRole
_COLUMNS = {  # each with its meaning and its width in pixels
    "query": ("The sequence that was searched for", 96),
    "identity": ("Matches, as a share of the alignment's columns", 62),
    "cover": ("The share of the query that is aligned", 56),
    "walk": ("The sequences that the hit runs through", 60),
}


class _Model(QAbstractTableModel):
    """A row for each hit, and then one for each query that has none."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.hits: Hits | None = None
        self._missing = np.empty(0, np.int64)

    def show(self, hits: Hits | None) -> None:
        self.beginResetModel()
        self.hits = hits
        if hits:
            self._missing = np.setdiff1d(range(len(hits.queries)), [h.query for h in hits.found])
        self.endResetModel()

    def hit_at(self, index: Index) -> Hit | None:
        found = self.hits.found if self.hits else []
        return found[index.row()] if 0 <= index.row() < len(found) else None

    def rowCount(self, parent: Index = _ROOT) -> int:
        return (
            len(self.hits.found) + len(self._missing) if self.hits and not parent.isValid() else 0
        )

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        name = list(_COLUMNS)[section]
        answers: dict[int, Any] = {
            _Role.DisplayRole: "   " * (name == "walk") + name,
            _Role.ToolTipRole: _COLUMNS[name][0],
            _Role.TextAlignmentRole: _alignment(section),
        }
        return answers.get(role)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return _alignment(index.column())
        if role != _Role.DisplayRole or not (hits := self.hits):
            return None
        if not (hit := self.hit_at(index)):
            query = hits.queries[self._missing[index.row() - len(hits.found)]]
            return (query.name, "", "", "  not found")[index.column()]
        shares = percent(hit.identity), percent(hits.cover(hit))
        walk = walk_text(hits.graph, hit.walk, 3)
        return (hits.queries[hit.query].name, *shares, f"  {walk}")[index.column()]


def _alignment(section: int) -> Qt.AlignmentFlag:
    return RIGHT if section in (1, 2) else LEFT


class HitPanel(QWidget):
    """Lists the hits. Choosing one selects its sequences."""

    opened_up = Signal()  # the hit is wanted in the whole graph
    filtered = Signal()  # the table now lists the sites on the hits

    def __init__(self, state: State, hitlist: Hitlist) -> None:
        super().__init__()
        self._state, self._hitlist, self._copier = state, hitlist, state.jobs.runner()
        self.summary, self.place = label(wrap=True), label(style="muted", wrap=True)
        self.list, self._model = QTableView(), _Model(self)
        self.list.setModel(self._model)
        self.list.setAccessibleName("Hits")
        self.list.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.list.setAlternatingRowColors(True)
        self.list.setShowGrid(False)
        self.list.setWordWrap(False)
        self.list.setTabKeyNavigation(False)
        self.list.verticalHeader().hide()
        self.list.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.horizontalHeader().setHighlightSections(False)
        self.sites = button("", self._list_sites, "small", "Filter the table by the hits")
        self.copy = button("Copy list", self._copy, "small", "As a table, with each whole walk")
        clear = button("Clear", hitlist.clear, "small", "Forget this search")
        tools = row(self.sites, self.copy, STRETCH, clear, spacing=4)
        self.setLayout(column(self.summary, tools, self.list, self.place, margin=6, grow=2))
        for words in (self.summary, self.place):
            words.setMinimumWidth(1)  # or a long name would widen the pane

        self.list.selectionModel().currentRowChanged.connect(self._choose)
        self.list.clicked.connect(self._choose)
        self.list.activated.connect(self._open_up)
        hitlist.changed.connect(self._follow)
        state.restyled.connect(self._restyle)
        self._restyle()

    def go_to_next(self) -> None:
        """Choose the next hit, or the first, and show it in the whole graph."""
        if (hits := self._model.hits) and hits.found:
            self.list.selectRow((self.list.currentIndex().row() + 1) % len(hits.found))
            self._open_up(self.list.currentIndex())

    def _restyle(self) -> None:
        self.list.verticalHeader().setDefaultSectionSize(theme.scaled(22))
        for section, (_, width) in enumerate(_COLUMNS.values()):
            self.list.setColumnWidth(section, theme.scaled(width))

    def _follow(self) -> None:
        hits, listed = self._hitlist.hits, self._state.listed
        if hits is not self._model.hits:
            self._model.show(hits)
            self.list.setColumnHidden(0, not hits or len(hits.queries) == 1)
            self.summary.setText(hits.summary() if hits else "")
            self.place.setText("Click a hit to select it, and twice to see it in the whole graph.")
        count = 0 if listed.on_hits is None else np.count_nonzero(listed.on_hits & listed.listable)
        self.sites.setText(f"List {units.plural(int(count), 'site')}" if count else "In no site")
        self.sites.setEnabled(bool(count))

    def _choose(self, index: Index) -> None:
        if (hit := self._model.hit_at(index)) and (hits := self._model.hits):
            self.place.setText(place_text(hits.graph, hit))
            self._hitlist.choose(hit)

    def _open_up(self, index: Index) -> None:
        if self._model.hit_at(index):
            self._choose(index)
            self.opened_up.emit()

    def _list_sites(self) -> None:
        listed = self._state.listed
        listed.set_filter(replace(listed.filter, on_hits=True))
        self.filtered.emit()

    def _copy(self) -> None:
        if hits := self._model.hits:
            self._copier.start(
                lambda _: "".join(hit_lines(hits)), QGuiApplication.clipboard().setText
            )
