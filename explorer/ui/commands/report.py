"""Drawing the pictures of a report."""

from collections.abc import Iterator

import numpy as np

from explorer.core.drawing.picture import picture_of
from explorer.core.drawing.rows import FIGURE_PATHS
from explorer.core.errors import DataError
from explorer.core.exports.report import Entry, report_html
from explorer.core.interpretation.summary import HUMAN, summary_rows
from explorer.core.options import PageSetup
from explorer.core.progress import Progress
from explorer.core.table.table import Table
from explorer.core.tracks.chromosome import chromosome_names, chromosome_of
from explorer.core.units import legible
from explorer.core.workspace.workspace import Note, Workspace
from explorer.ui.charts.listing import Listing
from explorer.ui.charts.ratios import RatioPlot
from explorer.ui.charts.sizes import SizePlot
from explorer.ui.drawing.figure import picture_figure
from explorer.ui.tracks.painting import Scene, tracks_figure


def report_plots(listing: Listing, caveat: str = "") -> list[bytes]:
    """The report's plots as SVG. Plots are widgets, so call this on the UI thread."""
    page, listing = PageSetup(width=620, height=300), listing._replace(selected=None)
    plots = [(RatioPlot, "kind"), (RatioPlot, "cause"), (SizePlot, "")]

    def remark(by: str) -> str:
        return "; ".join(filter(None, [by and f"by {by}", caveat]))

    return [plot.figure_of(listing._replace(colour_by=by), remark(by), page) for plot, by in plots]


def _along_the_reference(table: Table, progress: Progress) -> Iterator[bytes]:
    """A figure of the reference's first chromosome, if there is a reference."""
    for name in chromosome_names(table)[:1]:
        whole = chromosome_of(table, name, progress)
        listed = np.flatnonzero(~table.trivial[whole.sites.row])
        yield tracks_figure(Scene(whole, whole.start, whole.end, listed), "", PageSetup())


def report_chunks(
    workspace: Workspace, plots: list[bytes], more: list[tuple[bool, int]], progress: Progress
) -> Iterator[bytes]:
    """The report's HTML, with the noted superbubbles and `more`, each as (paired, row)."""
    workspace = workspace.with_noted_snarls(progress)
    revision = workspace.current
    notes = dict.fromkeys(more, Note())
    for paired in (False, True):
        notes |= {(paired, row): note for row, note in sorted(workspace.noted_rows(paired).items())}

    def entries() -> Iterator[Entry]:
        for done, ((paired, row), note) in enumerate(notes.items()):
            progress.report("Drawing the report", done / len(notes))
            table = revision.table(paired)
            drawing: bytes | str
            try:
                picture = picture_of(table, row, progress.silent(), limit=FIGURE_PATHS)
                drawing = picture_figure(picture, PageSetup(width=1100))
            except DataError as error:
                drawing = str(error)
            heading = f"{'★ ' * note.starred}{table.title(row)}{' of the paired graph' * paired}"
            yield Entry(table, row, heading, note.text, drawing)

    summary = [
        ["", *revision.graph_names, "Human (Onodera et al.)"],
        *summary_rows(*revision.summaries, HUMAN),
    ]
    strays = [
        (" to ".join(workspace.names_of(ends)), note.text or "★")
        for ends, note in workspace.stray_notes().items()
    ]
    plots = [*plots, *_along_the_reference(revision.table(False), progress)]
    log = list(map(legible, [*revision.log, *revision.inputs.warnings]))
    return report_html(revision.inputs.title, summary, log, plots, entries(), strays)
