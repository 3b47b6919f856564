"""With no display for the window: the top of the table, and one picture."""

import os
from argparse import Namespace
from pathlib import Path

import numpy as np

from explorer.cli.arguments import options_from
from explorer.cli.figures import superbubble_figure
from explorer.cli.inputs import print_log
from explorer.cli.terminal import emit, progress_line, say
from explorer.core.exports.table import table_chunks
from explorer.core.options import PageSetup
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace

_ROWS = 10


def preview(arguments: Namespace) -> None:
    """Print the first rows, and save one superbubble as a PNG in the current folder."""
    example = None if arguments.inputs else EXAMPLES[0]
    paths = example.paths if example else arguments.inputs
    with progress_line() as progress:
        options = example.options if example else options_from(arguments)
        revision = open_workspace(paths, options, progress, example).current.prepare(progress)
    print_log(revision)
    table, row = revision.plain, revision.first_row()
    rows = np.flatnonzero(~table.trivial)
    emit(table_chunks(table, rows[:_ROWS], "tsv", table.columns([])), None)
    say("There is no display, so the window cannot open.")
    if row is None:
        say(table.why_empty())
        return
    names = (f"superbubble-{row + 1}{f'-{n}' * (n > 1)}.png" for n in range(1, 10**6))
    path = Path(next(name for name in names if not os.path.lexists(name)))
    with progress_line() as progress:
        emit([superbubble_figure(table, row, None, PageSetup(style="png"), progress)], path)
    say(
        f"Listed {min(len(rows), _ROWS)} of the {len(rows):,} superbubbles of "
        f"{revision.inputs.title}, and saved a picture as {path}. For more, see `find` and `show`."
    )
