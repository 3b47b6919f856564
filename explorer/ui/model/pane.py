"""One drawing's contents: a picture or the reason why there is none, and what is selected in it."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from explorer.core.drawing.picture import Picture, picture_of, picture_of_chain, picture_of_walks
from explorer.core.drawing.snarl import Knotted
from explorer.core.progress import Progress
from explorer.core.table.table import Table
from explorer.core.workspace.revision import Revision
from explorer.ui.kit.jobs import Jobs
from explorer.ui.model.selection import Selection

NOT_IN_PLAIN = "In the plain graph this place is no superbubble: repeats tangle it with others."


@dataclass(frozen=True)
class Highlight:
    """The edge, path or column of a drawing that is pointed at or selected."""

    edge: int | None = None
    row: int | None = None
    column: int | None = None


def _try_to_draw(
    table: Table, rows: tuple[int, ...], progress: Progress, named: bool
) -> Picture | Knotted:
    """Several sites are drawn together if they lie on one chain, and otherwise the first."""
    try:
        if len(rows) > 1 and (chain := table.chain_of(rows[0]).over(table, rows)):
            return picture_of_chain(table, chain, progress, named)
        return picture_of(table, rows[0], progress, named)
    except Knotted as error:
        return error


class Pane(QObject):
    """The picture that a drawing shows, and the workers that make and paint it."""

    picture_changed = Signal()
    highlight_changed = Signal()
    knotted = Signal()  # the site is for the neighbourhood view

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self.runner, self.painter = jobs.runner(self.explain), jobs.follower()
        jobs.cancelling.connect(self._cancel)
        self.picture: Picture | None = None
        self.explanation = ""
        self.highlight = Highlight()

    def draw(self, revision: Revision, selection: Selection, named: bool) -> None:
        """Make the selection's picture in the background. The last one stays until then."""
        table, row, other = revision.table(selection.paired), selection.drawn, selection.other_side
        if row is not None:
            rows = selection.rows or (row,)
            self.runner.start(
                lambda progress: _try_to_draw(table, rows, progress, named), self._show
            )
        elif other is None:
            is_empty = table.trivial.all()
            self.explain(table.why_empty() if is_empty else "Choose a site in the table.")
        elif selection.paired and (loci := revision.loci):
            self.runner.start(
                lambda progress: picture_of_walks(loci, other, progress, named), self._set
            )
        else:
            self.explain(NOT_IN_PLAIN)

    def explain(self, text: str) -> None:
        """Show a sentence at once, in place of a picture."""
        self.runner.cancel()
        self._set(None, text)

    def set_highlight(self, highlight: Highlight) -> None:
        """Select an edge, path or column of the picture."""
        self.highlight = highlight
        self.highlight_changed.emit()

    def _cancel(self) -> None:
        if self.runner.busy:
            self.explain("The drawing was cancelled.")

    def _show(self, outcome: Picture | Knotted) -> None:
        if isinstance(outcome, Knotted):
            self._set(None, f"{outcome} See it under Neighbourhood.")
            self.knotted.emit()
        else:
            self._set(outcome)

    def _set(self, picture: Picture | None, explanation: str = "") -> None:
        self.picture, self.explanation, self.highlight = picture, explanation, Highlight()
        self.picture_changed.emit()
