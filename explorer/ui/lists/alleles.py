"""The Alleles tab: who carries what, at the selected site."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from explorer.core import units
from explorer.core.drawing.alleles import GROUPINGS, HEADER, Allele, Alleles, allele_lines
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import LEFT, STRETCH, button, choice, column, follow, label, row
from explorer.ui.lists.table import Index
from explorer.ui.model.state import State

_ROLE = Qt.ItemDataRole
_SHARES = (0.08, 0.16, 0.44, 0.1, 0.09, 0.13)  # of the width, for each column
_MEANINGS = {
    "length": "In bases, as the table measures paths",
    "copies": "Of what lies in the site's loop; without one, how often a carrier crosses the site",
    "count": "How many haplotypes carry it",
    "frequency": "Among the haplotypes that cross the site. One that does so twice may have two",
}


class _Model(QAbstractTableModel):
    """Two rows for each allele: its figures, and across the whole width its carriers."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state = state
        self.alleles: list[Allele] = []

    def show(self, alleles: list[Allele]) -> None:
        self.beginResetModel()
        self.alleles, self._cells = alleles, [allele.cells() for allele in alleles]
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return 2 * len(self.alleles)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(HEADER) - 1

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        (number, is_names), section = divmod(index.row(), 2), index.column()
        if role == _ROLE.DisplayRole:
            return self._cells[number][-1 if is_names else section] * (not is_names or section == 1)
        if role == _ROLE.BackgroundRole:
            is_marked = self.alleles[number].paths & self._state.sample_paths
            return theme.SELECTION_HALO if is_marked else theme.PAPER if number % 2 else theme.BOX
        if role == _ROLE.FontRole:
            return theme.font(theme.scaled(12 if is_names else 13), bold=not is_names)
        return None

    def headerData(self, section: int, _: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        name = HEADER[section % len(HEADER)]
        if role == _ROLE.ToolTipRole:
            return _MEANINGS.get(name)
        return name if role == _ROLE.DisplayRole else None


class AlleleTable(QWidget):
    """Lists the drawn site's alleles while it is in view."""

    export_wanted = Signal()

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._model = state, _Model(state)
        self.heading = label(style="muted", wrap=True)
        self._runner = state.jobs.runner(self.heading.setText)
        self._found: Alleles | None = None
        self._site: tuple[object, int | None] | None = None
        self.grouping = choice("Grouping", [f"By {name}" for name in GROUPINGS])
        self.search = QLineEdit(placeholderText="Find a carrier", clearButtonEnabled=True)
        self.search.setObjectName("search")
        self.search.setAccessibleName("Find a carrier")
        self.view = QTableView(showGrid=False)
        self.view.setTabKeyNavigation(False)
        self.view.setModel(self._model)
        self.view.setAccessibleName("Alleles")
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setDefaultAlignment(LEFT)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.horizontalHeader().setHighlightSections(False)
        copy = button("Copy", self.copy, "small", "The selected rows, or all (Ctrl+C)")
        export = button("Export…", self.export_wanted.emit, "small")
        tools = row(self.grouping, self.search, STRETCH, copy, export)
        self.setLayout(column(tools, self.heading, self.view, margin=6))
        self.setFocusProxy(self.view)
        state.selection_changed.connect(self._follow)
        follow(self._fill, self.grouping.activated, self.search.textChanged, state.sample_changed)
        state.restyled.connect(self._fill)

    @property
    def listed(self) -> list[Allele]:
        """The rows that the search leaves."""
        return self._model.alleles

    def subject(self) -> None:
        """A table is no figure."""

    def copy(self) -> None:
        """Copy the selected rows, or else all, as a spreadsheet takes them."""
        chosen = sorted({index.row() // 2 for index in self.view.selectionModel().selectedRows()})
        alleles = [self.listed[i] for i in chosen] or self.listed
        QApplication.clipboard().setText("".join(allele_lines(alleles, "tsv")))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_copy = event.matches(QKeySequence.StandardKey.Copy)
        self.copy() if is_copy else super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _follow(self) -> None:
        if not (self._state.revision and self.isVisible()):
            return
        table, drawn = self._state.table, self._state.selection.drawn
        if (table, drawn) != self._site:
            self._site, self._found = (table, drawn), None
            self._model.show([])
            self._runner.cancel()
            self.heading.setText("Choose a site in the table." if drawn is None else "Counting…")
            if drawn is not None:
                self._runner.start(lambda progress: Alleles(table, drawn, progress), self._take)

    def _take(self, found: Alleles) -> None:
        self._found = found
        self.grouping.setCurrentIndex(GROUPINGS.index("copies") if found.copies_vary else 0)
        self._fill()

    def _fill(self) -> None:
        if not (found := self._found):
            return
        wanted = self.search.text().strip().lower()
        alleles = found.grouped(GROUPINGS[self.grouping.currentIndex()])
        self._model.show([a for a in alleles if any(wanted in n.lower() for n in a.carriers)])
        noun = "haplotype" if self._state.table.graph.unpaired.paths.samples else "named path"
        text = f"{found.title} is crossed by {units.plural(found.haplotypes, noun)}."
        text += f" Changes are from the {found.base_name}." * bool(alleles)
        self.heading.setText(
            text + " No carrier has that name." * bool(alleles and not self.listed)
        )
        self._fit()

    def _fit(self) -> None:
        room, metrics = self.view.width() - 12, QFontMetrics(theme.font(theme.scaled(12)))
        for section, share in enumerate(_SHARES):
            self.view.setColumnWidth(section, int(room * share))
        names = QRect(0, 0, int(room * (1 - _SHARES[0])) - 14, 0)
        for line in range(1, self._model.rowCount(), 2):
            text = self._model.index(line, 1).data()
            height = metrics.boundingRect(names, Qt.TextFlag.TextWordWrap, text).height()
            self.view.setSpan(line, 1, 1, len(_SHARES) - 1)
            self.view.setRowHeight(line - 1, theme.scaled(24))
            self.view.setRowHeight(line, height + 8)
