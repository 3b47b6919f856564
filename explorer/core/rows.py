"""The rows under a drawing: the graph's named paths, or paths that are simply enumerated."""

import re
from dataclasses import dataclass

import numpy as np

from explorer.core import routes
from explorer.core.alignment.columns import align, measured_columns
from explorer.core.bubble import Bubble, Role
from explorer.core.errors import DataError
from explorer.core.layout import Layout
from explorer.core.progress import Progress

MAX_PATHS = 100
_MAX_UNGROUPED = 12


@dataclass(frozen=True, eq=False)
class Row:
    names: list[str]
    edges: np.ndarray
    crossing: int = 0  # which one this is, of a path that crosses more than once

    @property
    def title(self) -> str:
        """The first name, as `sample#haplotype` if it is a pangenome's, and how many more."""
        short = "#".join(re.sub(r":\d+-\d+$", "", self.names[0]).split("#")[:2])
        short += f" ({self.crossing})" if self.crossing else ""
        return short + (f" +{len(self.names) - 1:,}" if len(self.names) > 1 else "")


def enumerated_rows(bubble: Bubble, ears: list[np.ndarray], limit: int = MAX_PATHS) -> list[Row]:
    noun = "walk" if (bubble.role == Role.HIDDEN).any() else "path"
    paths = routes.enumerate_paths(bubble, ears, limit)
    return [Row([f"{noun} {number}"], path) for number, path in enumerate(paths, 1)]


def named_rows(layout: Layout) -> list[Row]:
    """A row for each crossing of a named path. When there are many, equal ones share a row."""
    found = routes.crossings(layout.bubble)
    if len(found) <= _MAX_UNGROUPED:
        names = [name for name, _ in found]
        return [
            Row([name], edges, names[: i + 1].count(name) * (names.count(name) > 1))
            for i, (name, edges) in enumerate(found)
        ]
    groups: dict[bytes, Row] = {}
    for name, edges in found:
        groups.setdefault(edges.tobytes(), Row([], edges)).names.append(name)
    return sorted(groups.values(), key=lambda row: -len(row.names))


def rows_for_the_rest(layout: Layout, rows: list[Row], limit: int) -> list[Row]:
    """Paths through the labels that these rows miss, as when the named paths are contigs."""
    is_shown = layout.bubble.length == 0
    for row in rows:
        is_shown[row.edges] = True
    rest: list[Row] = []
    for path in routes.path_through(layout.bubble, layout.ears):
        if len(rest) >= limit or is_shown.all():
            break
        if not is_shown[path].all():
            is_shown[path] = True
            rest.append(Row([f"unnamed {len(rest) + 1}"], path))
    return rest


def path_records(
    bubble: Bubble, title: str, limit: int, aligned: bool = False, progress: Progress | None = None
) -> list[tuple[str, np.ndarray]]:
    """Headers and bases of the enumerated paths, over the stretch that their lengths measure."""
    if not bubble.has_bases:
        raise DataError("The file has no bases for this superbubble. Save a picture of it instead.")
    ears = routes.ears(bubble)
    rows = enumerated_rows(bubble, ears, limit)
    texts = [bubble.spell(row.edges) for row in rows]
    headers = [f"{title}-path-{n} length={len(text)}" for n, text in enumerate(texts, 1)]
    if aligned:
        alignment = align(bubble, ears, progress or Progress())
        start, stop = measured_columns(bubble, alignment)
        texts = [alignment.gapped(bubble.measured(row.edges), start, stop) for row in rows]
    return list(zip(headers, texts, strict=True))
