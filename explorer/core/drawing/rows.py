"""The rows under a drawing: the graph's named paths, or paths that are simply enumerated."""

from dataclasses import dataclass

import numpy as np

from explorer.core.alignment import routes
from explorer.core.alignment.bubble import Bubble, Role
from explorer.core.alignment.columns import align, measured_columns
from explorer.core.drawing.placement import Layout
from explorer.core.errors import DataError
from explorer.core.paired.carriers import paired_crossings
from explorer.core.path_names import parse_name
from explorer.core.progress import Progress

MAX_PATHS = 100
FIGURE_PATHS = 12
_MAX_UNGROUPED = 12


@dataclass(frozen=True, eq=False)
class Row:
    """One path through a bubble, with the names of all that take it."""

    names: list[str]
    edges: np.ndarray
    is_named: bool = False  # by the graph, rather than numbered here
    crossing: int = 0  # which one this is, of a path that crosses more than once

    @property
    def title(self) -> str:
        """The first name's haplotype, and how many more there are."""
        short = parse_name(self.names[0]).haplotype
        short += f" ({self.crossing})" if self.crossing else ""
        return short + (f" +{len(self.names) - 1:,}" if len(self.names) > 1 else "")

    def length(self, bubble: Bubble) -> int:
        """How many bases the path has, over the stretch that is measured."""
        return int(bubble.length[bubble.measured(self.edges)].sum())

    def spell(self, bubble: Bubble) -> np.ndarray:
        """The path's bases, over that stretch."""
        return bubble.spell(self.edges)

    def remarks(self, aligned: bool) -> str | None:
        """What its FASTA header adds; None if it has no record of its own."""
        return ""


def enumerated_rows(bubble: Bubble, ears: list[np.ndarray], limit: int = MAX_PATHS) -> list[Row]:
    """Numbered rows for a bubble's paths, or for about `limit` of them."""
    noun = "walk" if (bubble.role == Role.HIDDEN).any() else "path"
    paths = routes.enumerate_paths(bubble, ears, limit)
    return [Row([f"{noun} {number}"], path) for number, path in enumerate(paths, 1)]


def named_rows(layout: Layout) -> list[Row]:
    """A row for each crossing of a named path. When there are many, equal ones share a row."""
    is_paired = layout.bubble.graph.mates is not None
    found = (paired_crossings if is_paired else routes.crossings)(layout.bubble)
    return grouped_rows(found)


def grouped_rows(found: list[tuple[str, np.ndarray]]) -> list[Row]:
    """A row for each name and its edges; if there are many, for each group, the largest first."""
    if len(found) <= _MAX_UNGROUPED:
        names = [parse_name(name).haplotype for name, _ in found]
        return [
            Row([name], edges, True, names[: i + 1].count(names[i]) * (names.count(names[i]) > 1))
            for i, (name, edges) in enumerate(found)
        ]
    groups: dict[bytes, Row] = {}
    for name, edges in found:
        groups.setdefault(edges.tobytes(), Row([], edges, True)).names.append(name)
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
            rest.append(Row([f"other {len(rest) + 1}"], path))
    return rest


def path_records(
    bubble: Bubble, title: str, limit: int, aligned: bool = False, progress: Progress | None = None
) -> list[tuple[str, np.ndarray]]:
    """Headers and bases of the enumerated paths, over the stretch that their lengths measure."""
    ears = routes.ears(bubble)
    rows = enumerated_rows(bubble, ears, limit)
    return row_records(bubble, ears, rows, title, aligned, progress or Progress())


def row_records(
    bubble: Bubble,
    ears: list[np.ndarray],
    rows: list[Row],
    title: str,
    aligned: bool,
    progress: Progress,
) -> list[tuple[str, np.ndarray]]:
    """A FASTA header and the bases, gapped if `aligned`, for each name of each row."""
    if not bubble.has_bases:
        raise DataError("The file has no bases for this superbubble. Save a picture of it instead.")
    alignment = align(bubble, ears, progress) if aligned else None
    records = []
    for row in rows:
        if (remarks := row.remarks(aligned)) is None:
            continue
        text = spelled = row.spell(bubble)
        if alignment:
            start, stop = measured_columns(bubble, alignment)
            text = alignment.gapped(bubble.measured(row.edges), start, stop)
        for name in row.names:
            name = name if row.is_named else f"{title}-{name.replace(' ', '-')}"
            records.append((f"{name} length={len(spelled)}{remarks}", text))
    return records
