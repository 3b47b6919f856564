"""Figures without a window. Qt is imported late, so that other output never needs it."""

from collections.abc import Iterator

import numpy as np

from explorer.cli.qt import qt_libraries
from explorer.core.alignment.bubble import strands_of
from explorer.core.drawing.picture import picture_of
from explorer.core.drawing.rows import FIGURE_PATHS
from explorer.core.maps.arranging import layouts
from explorer.core.maps.colouring import colour_by
from explorer.core.maps.markup import Markup
from explorer.core.maps.neighbourhood import around
from explorer.core.options import PageSetup
from explorer.core.progress import Progress
from explorer.core.sites.membership import owners
from explorer.core.table.columns import COLUMNS
from explorer.core.table.table import Table
from explorer.core.workspace.workspace import Workspace


def _start_qt() -> None:
    with qt_libraries(for_window=False):
        from explorer.ui.kit.application import application
    application(for_window=False)


def superbubble_figure(
    table: Table, row: int, max_paths: int | None, page: PageSetup, progress: Progress
) -> bytes:
    """One superbubble's aligned drawing, as the bytes of a figure."""
    picture = picture_of(table, row, progress, limit=max_paths or FIGURE_PATHS)
    _start_qt()
    from explorer.ui.drawing.figure import picture_figure

    return picture_figure(picture, page)


def map_figure(
    table: Table,
    markup: Markup,
    rows: list[int],
    steps: int | None,
    caption: str,
    page: PageSetup,
    progress: Progress,
) -> bytes:
    """Draw the neighbourhood of the first row, or the whole graph if `steps` is None."""
    _start_qt()
    from explorer.ui.maps.figure import scene_figure
    from explorer.ui.maps.scene import Scene

    if steps is None:
        *_, (sketch, folded) = layouts(table, markup, progress)
        title = "Whole graph" if markup.shown is None else "Part of the graph"
    else:
        title, folded = f"Around {table.title(rows[0]).lower()}", None
        sketch = around(table.graph, table.vertices(rows[0]).tolist(), steps, [], progress).sketch
    colouring = colour_by("site", table, None, {})
    scene = Scene(
        sketch, colouring, owners(table).of_strand >= 0, steps is not None, folded, markup=markup
    )
    scene.selected = np.concatenate([scene.selected, *(strands_of(table, row) for row in rows)])
    return scene_figure(scene, title, caption, page)


def report(
    workspace: Workspace, paired: bool, rows: list[int], progress: Progress
) -> Iterator[bytes]:
    """The HTML report on a workspace's starred and noted superbubbles, and on these rows."""
    _start_qt()
    from explorer.ui.charts.listing import Listing
    from explorer.ui.commands.report import report_chunks, report_plots

    revision = workspace.current
    for table in revision.tables:
        table.compute(COLUMNS, progress)
    table = revision.table(paired)
    plots = report_plots(Listing(table, ~table.trivial, np.flatnonzero(~table.trivial)))
    return report_chunks(workspace, plots, [(paired, row) for row in rows], progress)
