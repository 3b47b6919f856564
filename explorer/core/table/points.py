"""Which points of a scatter plot to draw: of those of one colour in one cell of a grid, one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


def classes_of(column: np.ndarray | None, names: Sequence[str], count: int) -> np.ndarray:
    """Each row's index into `names`; `len(names)` where its value is not among them."""
    classes = np.full(count, len(names), np.int8)
    for place, name in enumerate(names if column is not None else ()):
        classes[column == name] = place
    return classes


class Wedges(NamedTuple):
    """The points of one class. Each is one of so many equal `parts` of a disc."""

    rows: np.ndarray  # that give the discs' places
    part: np.ndarray
    parts: np.ndarray


def thinned(
    xs: np.ndarray, ys: np.ndarray, classes: np.ndarray, count: int, grid: tuple[int, int]
) -> list[Wedges]:
    """The points of each of `count` classes. Class -1 is left out.

    The classes in one cell share a disc, so that none hides another. The last is of rows that
    are not listed, and has discs of its own, to lie behind.
    """
    rows = np.flatnonzero(classes >= 0)
    cell = classes[rows].astype(np.int32)
    for values, cells in zip((xs[rows], ys[rows]), grid, strict=True):
        values -= values.min(initial=np.inf)
        values *= cells / values.max(initial=1e-9)
        cell = cell * (cells + 1) + values.astype(np.int32)
    shown = np.full((count, (grid[0] + 1) * (grid[1] + 1)), -1)
    shown.ravel()[cell] = rows
    is_there, behind = shown[:-1] >= 0, shown[-1][shown[-1] >= 0]
    place, part, parts = shown[:-1].max(axis=0), is_there.cumsum(axis=0) - 1, is_there.sum(axis=0)
    found = [Wedges(place[own], part[i, own], parts[own]) for i, own in enumerate(is_there)]
    return [*found, Wedges(behind, 0 * behind, 0 * behind + 1)]
