"""The table of sites. It reads the arrays for the rows in view, and keeps nothing."""

import re
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSettings,
    QSignalBlocker,
    QSize,
    Qt,
)
from PySide6.QtGui import QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QMenu,
    QScrollBar,
    QStyle,
    QTableView,
)

from explorer.core.sites.table import UNBOUNDED
from explorer.core.table.columns import COLUMNS
from explorer.core.table.table import Table
from explorer.core.table.telling import ALWAYS_SHOWN, telling_first, why_blank
from explorer.core.table.wording import noun
from explorer.ui.kit import theme
from explorer.ui.kit.jobs import FEW_ROWS
from explorer.ui.kit.widgets import RIGHT, paint_message
from explorer.ui.model.listed import CLASSES
from explorer.ui.model.state import State

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TEXT = Qt.ItemDataRole.DisplayRole
_MOST_SELECTED = 1000  # commands on all that is listed serve for more
_SELECTED = QStyle.StateFlag.State_Selected
_NAMES = "entrance", "exit", "chrom"  # told apart by their ends too


def _title(name: str) -> str:
    return "★" if name == "starred" else name


class _Model(QAbstractTableModel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self.columns: list[str] = []
        self.rows = state.listed.rows
        self.blank: dict[str, str] = {}  # why some columns are empty
        self._ordered: tuple[Table, list[str]] | None = None  # and which were unfinished then

    def refresh(self) -> None:
        self.beginResetModel()
        self.rows, self._table = self._state.listed.rows, self._state.table
        if self._ordered != (now := (self._table, self._state.listed.unfinished)):
            self._ordered, self.columns = now, telling_first(self._table, CLASSES)
            self.blank = {n: why for n in self.columns if (why := why_blank(self._table, n))}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        return self.text(index.row(), self.columns[index.column()]) if role == _TEXT else None

    def text(self, place: int, column: str) -> str:
        row = int(self.rows[place])
        if column == "paths" and 5 <= (digits := self._table.log_paths(row)) < np.inf:
            return f"{int(10 ** (digits % 1) + 1e-9)}e{int(digits)}"  # the details have it in full
        return self._table.text(column, row)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        name, listed = self.columns[section], self._state.listed
        if role == _TEXT:
            return _title(name) + ("▾" if listed.descending else "▴") * (name == listed.sort_column)
        meaning = COLUMNS[name].meaning + f". Empty here: {self.blank.get(name)}" * (
            name in self.blank
        )
        return meaning if role == Qt.ItemDataRole.ToolTipRole else None


class _Cells(QAbstractItemDelegate):
    """Qt's own delegate would call into Python seven times for each cell."""

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model: Any = index.model()
        rect, column = option.rect, model.columns[index.column()]
        why = model.blank.get(column)
        if is_selected := _SELECTED in option.state:
            painter.fillRect(rect, theme.ACCENT)
        if not (text := why or model.text(index.row(), column)):
            return
        painter.setPen(theme.PAPER if is_selected else theme.LINE if why else theme.INK)
        if column == "changes":
            text = re.sub("substitutions?", "subst.", text)
        elide = Qt.TextElideMode.ElideMiddle if column in _NAMES else Qt.TextElideMode.ElideRight
        text = option.fontMetrics.elidedText(text, elide, rect.width() - 9)
        painter.drawText(rect.adjusted(0, 0, -4, 0), RIGHT, text)

    def sizeHint(self, option: Any, index: Index) -> QSize:
        return QSize()


class TableView(QTableView):
    """Shows the listed rows, sorts at a click on a header, and selects."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._model = state, _Model(state)
        self._fitted: Table | None = None
        self._is_following, self._turned = False, 0
        self._widths: dict[str, int] = {}
        self.chooser = QMenu("&Columns", self)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self))
        self.setAccessibleName("Sites")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        # Its own scroll bar, as Qt's would take the frozen columns along.
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.across = QScrollBar(Qt.Orientation.Horizontal)
        self.across.setPageStep(3)
        self.across.setAccessibleName("Columns")
        self.across.valueChanged.connect(self._spread_columns)
        self._hidden = set(str(QSettings().value("hidden_columns", "")).split()) - {*ALWAYS_SHOWN}
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header = self.horizontalHeader()
        header.setDefaultAlignment(RIGHT)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(16)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.sectionClicked.connect(lambda section: self._sort_by(self._model.columns[section]))
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(
            lambda at: self.chooser.popup(header.mapToGlobal(at))
        )
        self.chooser.aboutToShow.connect(self._fill_chooser)
        self.selectionModel().selectionChanged.connect(self._pass_on_selection)
        self.clicked.connect(self._pass_on_selection)
        state.listed.changed.connect(self._refresh)
        state.listed.resorted.connect(self._refresh)
        state.selection_changed.connect(self._follow_selection)
        state.notes_changed.connect(self.viewport().update)
        state.restyled.connect(self._restyle)
        self._restyle()

    def fill_sort_menu(self, menu: QMenu) -> None:
        """Fill a menu with an entry for each column, for sorting by keyboard."""
        menu.clear()
        for name in self._model.columns:
            menu.addAction(name, partial(self._sort_by, name))

    def show_column(self, name: str) -> None:
        """Scroll until a column is in view."""
        if self.isColumnHidden(self._model.columns.index(name)) and name in self._scrolling():
            self.across.setValue(self._scrolling().index(name))

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._turned -= turn.x() + turn.y()
            self.across.setValue(self.across.value() + (steps := int(self._turned / 120)))
            self._turned -= 120 * steps
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if by := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())):
            self.across.setValue(self.across.value() + by)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        state, listed = self._state, self._state.listed
        page = self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2
        listed.in_view = self._model.rows[max(self.rowAt(0), 0) :][:page]
        if state.revision and not (len(listed.rows) or listed.runner.busy):
            why = f"None so far: {listed.caveat}." if listed.is_partial else state.table.why_empty()
            why = why.replace("superbubbles", f"{noun(state.table)}s")
            with QPainter(self.viewport()) as painter:
                paint_message(painter, self.viewport().rect(), why)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread_columns()

    def _restyle(self) -> None:
        self.verticalHeader().setDefaultSectionSize(theme.scaled(22))
        self._fitted = None
        if self._state.revision:
            self._refresh()

    def _sort_by(self, name: str) -> None:
        """The first click puts the largest on top, as those are what one looks for."""
        listed, rises = self._state.listed, COLUMNS[name].rises
        listed.sort(name, not listed.descending if name == listed.sort_column else not rises)
        self.scrollToTop()
        self.show_column(name)

    def _fill_chooser(self) -> None:
        self.chooser.clear()
        for name in self._model.columns:
            if name not in ALWAYS_SHOWN:
                action = self.chooser.addAction(name, partial(self._toggle_column, name))
                action.setCheckable(True)
                action.setChecked(name not in self._hidden)

    def _toggle_column(self, name: str) -> None:
        self._hidden ^= {name}
        QSettings().setValue("hidden_columns", " ".join(sorted(self._hidden)))
        self._spread_columns()
        self.show_column(name)

    def _scrolling(self) -> list[str]:
        return [n for n in self._widths if n not in ALWAYS_SHOWN and n not in self._hidden]

    def _width_of(self, name: str) -> int:
        """For the widest values, found in the arrays rather than by formatting every row."""
        table, column = self._state.table, COLUMNS[name]
        texts = [column.widest or "", *column.choices]
        if name in self._model.blank:
            texts = [self._model.blank[name]]
        elif column.choices and table.is_complete(name) and len(table) <= FEW_ROWS:
            texts = np.unique(table[name]).tolist() or [""]
        elif (
            len(table) and column.widest is None and not column.choices and column.dtype != np.bool_
        ):
            rows = [0, len(table) - 1]
            if column.dtype != np.str_:
                values = table[name]
                most = int(values.argmax())  # far quicker, and mostly the one
                if table.trivial[most] or not values[most] < UNBOUNDED:
                    most = int(np.where((values < UNBOUNDED) & ~table.trivial, values, 0).argmax())
                rows.append(most)
            texts = [table.text(name, row) for row in rows]
        cells = QFontMetrics(theme.font(theme.scaled(13)))
        header = QFontMetrics(theme.font(theme.scaled(12), bold=True))
        title = header.horizontalAdvance(_title(name) + "▾") - 2
        return min(max(title, *map(cells.horizontalAdvance, texts)) + 10, 300)

    def _spread_columns(self) -> None:
        """Those that fit share out the rest of the view, so that its edge cuts through none."""
        frozen, rest = [n for n in self._widths if n in ALWAYS_SHOWN], self._scrolling()
        room = self.viewport().width() - sum(self._widths[name] for name in frozen)
        widths = np.array([self._widths[name] for name in rest], np.int64)
        at_end = max(int(np.sum(np.cumsum(widths[::-1]) <= room)), 1)
        with QSignalBlocker(self.across):
            self.across.setRange(0, max(len(rest) - at_end, 0))
        first = self.across.value()
        # Free text may be shortened to fit, but not a number or a class.
        is_free = [COLUMNS[n].dtype == np.str_ and not COLUMNS[n].choices for n in rest[first:]]
        slack = np.array(is_free) * widths[first:] // 4
        count = max(int(np.sum(np.cumsum(widths[first:]) - slack <= room)), 1)
        shown = {name: self._widths[name] for name in frozen + rest[first:][:count]}
        spare = self.viewport().width() - sum(shown.values())
        for name in list(shown)[-1:] if spare < 0 else ():
            shown[name] = max(shown[name] + spare, 0)
        for section, name in enumerate(self._widths):
            self.setColumnHidden(section, not shown.get(name))
            if shown.get(name):
                share = max(spare, 0) // max(len(shown) - len(frozen), 1)
                self.setColumnWidth(section, shown[name] + share * (name not in frozen))
        self.horizontalScrollBar().setValue(0)

    def _refresh(self) -> None:
        table, place = self._state.table, self.verticalScrollBar().value()
        is_same = self._fitted is table and np.array_equal(
            self._model.rows, self._state.listed.rows
        )
        columns = self._model.columns
        self._model.refresh()
        if self._fitted is not table:
            self.across.setValue(0)
        is_fitted = self._fitted is table and self._model.columns is columns
        known, self._fitted = self._widths if is_fitted else {}, table
        self._widths = {
            name: known.get(name) or self._width_of(name) for name in self._model.columns
        }
        self._spread_columns()
        self._follow_selection()
        if is_same:  # columns have been filled in, which must not move the view
            self.verticalScrollBar().setValue(place)

    def _follow_selection(self) -> None:
        selection, model = self._state.selection, self._model
        wanted = selection.rows or ([] if selection.drawn is None else [selection.drawn])
        places = np.flatnonzero(np.isin(model.rows, wanted))
        if np.array_equal(places, self._selected_places()):
            return
        self._is_following = True
        ranges = QItemSelection()
        for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else ():
            ranges.select(model.index(run[0], 0), model.index(run[-1], model.columnCount() - 1))
        if len(places):
            first = model.index(places[0], 0)
            if not self.viewport().rect().contains(self.visualRect(first)):
                self.scrollTo(first, QTableView.ScrollHint.PositionAtCenter)
            self.setCurrentIndex(first)
        self.selectionModel().select(ranges, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_following = False

    def _selected_places(self) -> np.ndarray:
        chosen = self.selectionModel().selection()
        spans = (np.arange(s.top(), s.bottom() + 1) for s in map(chosen.at, range(chosen.size())))
        return np.unique(np.concatenate([np.empty(0, np.int64), *spans]))

    def _pass_on_selection(self) -> None:
        if not self._is_following and len(places := self._selected_places()):
            self._state.select(*self._model.rows[places[:_MOST_SELECTED]].tolist())
