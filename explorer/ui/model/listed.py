"""Which rows of the table are listed, and in what order."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.core.table.columns import COLUMNS
from explorer.core.table.filters import Filter
from explorer.core.table.table import Table
from explorer.ui.kit.jobs import Jobs

# The columns, such as kind and cause, that are filled in behind the table.
CLASSES = {name: c.choices for name, c in COLUMNS.items() if c.is_slow and c.choices}


class Listed(QObject):
    """The filter, the sort order, and the rows that they give. Long lists are made by a worker."""

    changed = Signal()  # filtered anew, or with more columns
    resorted = Signal()  # the same rows in another order
    ready = Signal(bool)  # after the user's own change: whether that was a sort, or else a filter
    refused = Signal(str)

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self.runner = jobs.follower()
        self.rows = np.empty(0, np.int64)
        self._table: Table | None = None
        self._distinct: np.ndarray | None = None
        self.in_view = np.empty(0, np.int64)  # the rows that the table last painted
        self.on_hits: np.ndarray | None = None  # for each row, whether a search has a hit in it
        self._owed: bool | None = None  # what `ready` is yet to say
        self.reset()

    def reset(self) -> None:
        """Go back to no filter and the order of ids, without listing anew."""
        self.filter, self.sort_column, self.descending = Filter(), "id", False
        self.every_paired = False  # mate-only superbubbles too, and both strands

    def set_table(self, table: Table, distinct: np.ndarray | None) -> None:
        """Empty the list for another table. `distinct` marks a paired one's row for each locus."""
        self._table, self._distinct, self.rows, self._owed = table, distinct, self.rows[:0], None
        self.on_hits = None

    @property
    def listable(self) -> np.ndarray:
        """For each row of the table, whether it is among those that the filter chooses from."""
        assert self._table is not None
        mask = ~self._table.trivial | self.filter.trivial
        return mask if self._distinct is None or self.every_paired else mask & self._distinct

    @property
    def unfinished(self) -> list[str]:
        """Those of the columns `kind` and `cause` that are not filled in to the end."""
        table = self._table
        return [name for name in CLASSES if table is not None and not table.is_complete(name)]

    @property
    def caveat(self) -> str:
        """Words to go beside whatever rests on unfinished columns; empty if there are none."""
        names = " and ".join(f"{name}s" for name in self.unfinished)
        return names and f"{names} are incomplete"

    @property
    def is_partial(self) -> bool:
        """Whether rows may be missing, as the filter asks for an unfinished column."""
        return any(getattr(self.filter, name) for name in self.unfinished)

    def require_whole(self) -> bool:
        """Whether the listed rows may be acted on. If not, the user is told why."""
        if self.is_partial:
            advice = "Let them finish, or clear that filter."
            self.refused.emit(f"The list is not whole, as {self.caveat}. {advice}")
        return not self.is_partial

    def set_filter(self, wanted: Filter, every_paired: bool | None = None) -> None:
        """List the rows that pass this filter."""
        self.filter = wanted
        self.every_paired = self.every_paired if every_paired is None else every_paired
        self.refresh(is_sort=False)

    def sort(self, column: str, descending: bool) -> None:
        """Order the list by a column."""
        self.sort_column, self.descending = column, descending
        self.refresh(is_sort=True)

    def include(self, row: int) -> None:
        """Drop the filter if it hides this row."""
        if self._table is not None and row not in self.rows:
            self.filter = Filter(trivial=bool(self._table.trivial[row]))
            self.every_paired |= not self.listable[row]
            self.refresh()

    def keep_selection(self) -> None:
        """Leave out `ready` for the listing under way, as the user has selected since."""
        self._owed = None

    def refresh(self, is_sort: bool | None = None) -> None:
        """Filter and sort again. Until a long list is ready, the last one stays."""
        if (table := self._table) is None:
            return
        wanted, listable, descending = self.filter, self.listable, self.descending
        if wanted.on_hits:
            listable = listable & (False if self.on_hits is None else self.on_hits)
        column = self.sort_column if table.has(self.sort_column) else "id"
        # A listing that is under way may be for another filter, and this one takes its place.
        signal = self.resorted if is_sort and not self.runner.busy else self.changed
        if is_sort is not None or not self.runner.busy:
            self._owed = is_sort

        def work() -> np.ndarray:
            rows = np.flatnonzero(wanted.accepts(table) & listable)
            return table.sorted(rows, column, descending)

        def show(rows: np.ndarray) -> None:
            self.rows = rows
            signal.emit()
            if self._owed is not None:
                self.ready.emit(self._owed)

        self.runner.work_on(len(table), work, show)
