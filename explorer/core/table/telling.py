"""Which columns tell a table's rows apart, and why some say nothing."""

from collections.abc import Collection

import numpy as np

from explorer.core.table import cells
from explorer.core.table.columns import COLUMNS, IN_WINDOW
from explorer.core.table.table import Table

ALWAYS_SHOWN = ("starred", "id", "size", "ratio")
_SAMPLE = 5000
_ALIKE = 0.97  # a column with one value in this share of the rows tells little


def _sample(table: Table, name: str) -> np.ndarray:
    step = len(table) // _SAMPLE + 1
    return table[name][::step][~table.trivial[::step]]


def telling_first(table: Table, awaited: Collection[str]) -> list[str]:
    """The window's columns, with those that hardly vary at the end. Some may be `awaited`."""

    def is_dull(name: str) -> bool:
        if name in ALWAYS_SHOWN or not table.is_complete(name):
            return False
        values = _sample(table, name)
        if cells.is_missing(values).all():
            return True
        commonest = np.unique(values, return_counts=True)[1].max()
        return (
            len(values) > 1 and commonest >= _ALIKE * len(values) and name not in ("new", "genes")
        )

    return sorted(
        (c.name for c in IN_WINDOW if c.name in awaited or table.has(c.name)), key=is_dull
    )


def why_blank(table: Table, name: str) -> str:
    """In two or three words, why a column is empty; nothing if it is not."""
    column, graph = COLUMNS[name], table.graph
    if not column.compute or not table.is_complete(name) or table.trivial.all():
        return ""
    if not (cells.is_missing(_sample(table, name)).all() and cells.is_missing(table[name]).all()):
        return ""
    if column.compute is COLUMNS["kind"].compute:
        return "not aligned" if len(graph.sequences.values) else "no bases"
    if column.compute is COLUMNS["cause"].compute:
        return "no depths" if np.isnan(graph.depth).all() else "not measurable"
    return "off the reference" if column.compute is COLUMNS["start"].compute else "none"
