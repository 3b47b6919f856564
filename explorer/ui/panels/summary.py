"""The whole graph in numbers, beside the human graph of Onodera et al."""

import html

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTextBrowser, QWidget

from explorer.core.interpretation.summary import HUMAN, summarise_snarls, summary_rows
from explorer.core.options import PageSetup
from explorer.ui.charts.plot import Plot, power_ticks
from explorer.ui.kit import theme
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import column
from explorer.ui.model.state import State
from explorer.ui.panels.depths import DepthPanel

_METHOD = (
    "The human figures are those of Onodera, Sadakane and Shibuya (2013), for 40× reads at k = 27 "
    "and minimum count 3. The branching number is the share of vertices with one in-edge times the "
    "mean out-degree: below 1, their sweep is expected to take linear time in all."
)


class _Curves(Plot):
    """As in Fig. 5 of Medvedev et al.: the sooner a curve rises, the longer the contigs."""

    def __init__(self) -> None:
        super().__init__("the x longest contigs", "their total length (kb)")
        self.setLogMode(x=True)
        self.addLegend(offset=(-10, -10), labelTextColor=theme.LINE)

    def show_lengths(self, contig_lengths: list[np.ndarray]) -> None:
        self.clear()
        self.restyle()
        looks = zip(("plain", "paired"), (theme.LINE, theme.ACCENT), strict=True)
        for lengths, (name, colour) in zip(contig_lengths, looks, strict=False):
            total = np.cumsum(np.sort(lengths)[::-1]) / 1000
            counts = np.unique(np.geomspace(1, len(total), 300).round().astype(int))
            dots = {"symbol": "o", "symbolSize": 5, "symbolBrush": colour, "symbolPen": None}
            pen = pg.mkPen(colour, width=2)
            marks = dots if len(total) < 50 else {}
            self.plot(counts, total[counts - 1], pen=pen, name=name, antialias=True, **marks)
        self.set_ticks("bottom", power_ticks(np.log10(max(map(len, contig_lengths), default=1))))


class SummaryView(QWidget):
    """The Summary tab."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.text = QTextBrowser()
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.document().setDocumentMargin(14)
        self.text.setAccessibleName("Summary")
        self.curves, self.depths = _Curves(), DepthPanel(state)
        self.curves.setFixedHeight(210)
        self.curves.hide()
        self.setLayout(column(self.text, self.depths, self.curves))
        self.setFocusProxy(self.text)
        state.revision_changed.connect(self.fill)
        state.restyled.connect(self.fill)

    def subject(self) -> Subject | None:
        """The plot of contig lengths as a figure to export; None without pairs."""
        revision = self._state.revision
        if not (revision and revision.contig_lengths):
            return None

        def draw(page: PageSetup) -> bytes:
            with theme.for_figures():
                curves = _Curves()
                curves.show_lengths(revision.contig_lengths)
                return curves.as_figure("Contig lengths", revision.inputs.title, [], page)

        return Subject("Contig lengths", draw, is_widget=True)

    def showEvent(self, event: QShowEvent) -> None:
        self.fill()

    def fill(self) -> None:
        """Show the figures that are known by now."""
        revision = self._state.revision
        if not (revision and self.isVisible()):
            return
        self.curves.setVisible(bool(revision.contig_lengths))
        self.curves.show_lengths(revision.contig_lengths)
        names = ["", *revision.graph_names, "Human"]
        header = "".join(f"<th align=right>{name}</th>" for name in names)
        rows, (plain, *paired) = [], revision.summaries
        if revision.snarled is not None:
            plain = plain | summarise_snarls(revision.snarled)
        for number, (name, *values) in enumerate(summary_rows(plain, *paired, HUMAN)):
            cells = "".join(f"<td align=right>{value}</td>" for value in values)
            shade = "" if number % 2 else f" bgcolor='{theme.STRIPE.name()}'"
            rows.append(f"<tr{shade}><td style='white-space:pre'>{name}</td>{cells}</tr>")
        notes = list(revision.log)
        if index := revision.index:
            notes.append(f"The succinct k-mer index takes {index.bits_per_edge:.2f} bits an edge.")
        warnings = "".join(f"<li>{html.escape(text)}</li>" for text in revision.inputs.warnings)
        muted = f"<p style='color:{theme.MUTED.name()}'>"
        self.text.setHtml(
            f"<h3>{html.escape(revision.inputs.title)}</h3>"
            + (f"<b>Warnings</b><ul>{warnings}</ul>" if warnings else "")
            + "<table width=100% cellspacing=0 cellpadding=3>"
            + f"<tr>{header}</tr>{''.join(rows)}</table>"
            + "".join(f"{muted}{html.escape(note)}</p>" for note in (*notes, _METHOD))
        )
