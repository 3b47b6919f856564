"""Which points of a scatter plot to draw: of those of one colour in one cell of a grid, one."""

from collections.abc import Sequence

import numpy as np


def classes_of(column: np.ndarray | None, names: Sequence[str], count: int) -> np.ndarray:
    """Each row's index into `names`; `len(names)` where its value is not among them."""
    classes = np.full(count, len(names), np.int8)
    for place, name in enumerate(names if column is not None else ()):
        classes[column == name] = place
    return classes


def thinned(
    xs: np.ndarray, ys: np.ndarray, classes: np.ndarray, count: int, grid: tuple[int, int]
) -> tuple[list[np.ndarray], np.ndarray]:
    """For each of `count` classes, the rows to draw and how many it has. Class -1 is left out."""
    rows = np.flatnonzero(classes >= 0)
    cell = classes[rows].astype(np.int32)
    sizes = np.bincount(cell, minlength=count)
    for values, cells in zip((xs[rows], ys[rows]), grid, strict=True):
        values -= values.min(initial=np.inf)
        values *= cells / values.max(initial=1e-9)
        cell = cell * (cells + 1) + values.astype(np.int32)
    shown = np.full((count, (grid[0] + 1) * (grid[1] + 1)), -1)
    shown.ravel()[cell] = rows
    return [rows[rows >= 0] for rows in shown], sizes
