"""Save superbubbles as pictures, sequences, a graph or a report."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from explorer.cli import figures
from explorer.cli.inputs import required_style, table_from, workspace_from
from explorer.cli.terminal import emit, progress_line, say
from explorer.core.alignment.bubble import cut_out
from explorer.core.drawing.rows import MAX_PATHS, path_records
from explorer.core.drawing.snarl import Knotted
from explorer.core.errors import DataError, UsageError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats.fastx import FASTA_ENDINGS, fasta_lines
from explorer.core.formats.output import spare_inputs
from explorer.core.maps.markup import Markup
from explorer.core.options import FIGURE_STYLES, PageSetup
from explorer.core.progress import Progress
from explorer.core.sites.membership import edges_within
from explorer.core.sites.table import UNBOUNDED
from explorer.core.table.table import Table
from explorer.core.units import legible


def run(arguments: Namespace) -> None:
    """Write the chosen superbubbles, in the format of `--output`'s ending."""
    is_aligned = arguments.view == "superbubble"
    others = ("afa", *FASTA_ENDINGS, "gfa", "html") if is_aligned else ()
    style = required_style(arguments.output, (*FIGURE_STYLES, *others))
    if style == "html":
        workspace = workspace_from(arguments, with_paths=True)
        with progress_line() as progress:
            rows = _rows(workspace.current.prepare(progress).table(arguments.paired), arguments)
            emit(figures.report(workspace, arguments.paired, rows, progress), arguments.output)
        return
    if not arguments.id and arguments.view != "graph":
        raise UsageError("Say which superbubble to show with --id, or use --view graph.")
    with_paths = is_aligned and style in (*FIGURE_STYLES, "gfa")
    revision = workspace_from(arguments, with_paths).current
    table = table_from(revision, arguments)
    markup = revision.markups.get(table.graph is revision.paired, Markup())
    files = _files(_rows(table, arguments), style, arguments)
    spare_inputs(list(files), arguments.inputs)
    for path, rows in files.items():
        with progress_line() as progress:
            emit(_contents(table, markup, rows, style, arguments, progress), path)
    if len(files) > 1:
        say(f"Wrote {len(files):,} files, from {next(iter(files))} on.")


def _rows(table: Table, arguments: Namespace) -> list[int]:
    for ids in arguments.id:
        if ids[-1] > len(table):
            known = f"ids run from 1 to {len(table)}" if len(table) else "it has none"
            raise DataError(f"{arguments.inputs[0]} has no superbubble {ids[-1]}: {known}.")
    return list(dict.fromkeys(number - 1 for ids in arguments.id for number in ids))


def _files(rows: list[int], style: str, arguments: Namespace) -> dict[Path, list[int]]:
    """A picture or an alignment holds one superbubble, so several of those need a file each."""
    path = arguments.output
    holds_many = style in (*FASTA_ENDINGS, "gfa") or arguments.view == "graph"
    if "{id}" not in path.name or not rows:
        if holds_many or len(rows) == 1:
            return {path: rows}
        path = path.with_stem(path.stem + "-{id}")
    return {path.with_name(path.name.replace("{id}", str(row + 1))): [row] for row in rows}


def _contents(
    table: Table,
    markup: Markup,
    rows: list[int],
    style: str,
    arguments: Namespace,
    progress: Progress,
) -> Iterable[bytes]:
    if style == "gfa":
        return gfa_lines(table.graph, edges_within(table, np.array(rows)))
    if style not in FIGURE_STYLES:
        return _paths(table, rows, style == "afa", arguments.max_paths or MAX_PATHS, progress)
    page = PageSetup(style, arguments.width, arguments.height, arguments.dpi, arguments.transparent)
    if arguments.view == "superbubble":
        try:
            return [figures.superbubble_figure(table, rows[0], arguments.max_paths, page, progress)]
        except Knotted as error:
            say(f"{error} Its neighbourhood is drawn instead.")
    steps = None if arguments.view == "graph" else arguments.steps
    caption = legible(arguments.inputs[0].name)
    return [figures.map_figure(table, markup, rows, steps, caption, page, progress)]


def _paths(
    table: Table, rows: list[int], aligned: bool, limit: int, progress: Progress
) -> Iterator[bytes]:
    for row in rows:
        title = table.title(row).lower().replace(" ", "-")
        records = path_records(cut_out(table, row), title, limit, aligned, progress)
        yield from fasta_lines(records)
        if table.longest[row] == UNBOUNDED:
            say(
                f"{table.title(row)} has a cycle, so its paths have no bound. "
                f"Wrote {len(records)} that take no turn round it."
            )
        elif len(records) != table.path_count(row):
            say(f"Wrote {len(records)} of {table.path_count(row)} paths; --max-paths allows more.")
