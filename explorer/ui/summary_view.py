"""The whole graph in numbers, beside the human graph of Onodera et al."""

import html

from PySide6.QtWidgets import QTextBrowser

from explorer.core.summary import HUMAN, summary_rows
from explorer.ui import theme
from explorer.ui.state import State

_METHOD = (
    "The human figures are those of Onodera, Sadakane and Shibuya (2013), for 40× reads at k = 27 "
    "and minimum count 3. The branching number is the share of vertices with one in-edge times the "
    "mean out-degree: below 1, their sweep is expected to take linear time in all."
)


class SummaryView(QTextBrowser):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(14)
        state.opened.connect(self._fill)

    def _fill(self) -> None:
        document = self._state.document
        assert document
        names = ["Plain graph", "Paired graph"] if document.loci else ["This graph"]
        header = "".join(f"<th align=right>{name}</th>" for name in ["", *names, "Human"])
        rows = []
        for number, (name, *values) in enumerate(summary_rows(*document.summaries, HUMAN)):
            cells = "".join(f"<td align=right>{value}</td>" for value in values)
            shade = "" if number % 2 else " bgcolor='#f7f8fa'"
            rows.append(f"<tr{shade}><td style='white-space:pre'>{name}</td>{cells}</tr>")
        notes = [*document.dataset.notes, _METHOD]
        if index := document.dataset.index:
            notes.insert(
                -1, f"The succinct k-mer index takes {index.bits_per_edge:.2f} bits an edge."
            )
        warnings = "".join(f"<li>{html.escape(text)}</li>" for text in document.dataset.warnings)
        self.setHtml(
            f"<h3>{html.escape(document.title)}</h3>"
            + (f"<b>Warnings</b><ul>{warnings}</ul>" if warnings else "")
            + "<table width=100% cellspacing=0 cellpadding=3>"
            + f"<tr>{header}</tr>{''.join(rows)}</table>"
            + "".join(
                f"<p style='color:{theme.MUTED.name()}'>{html.escape(note)}</p>" for note in notes
            )
        )
