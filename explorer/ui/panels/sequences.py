"""The panel that describes the selected sequences."""

from html import escape

import numpy as np
from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QTextOption
from PySide6.QtWidgets import QMenu, QPushButton, QTextBrowser, QWidget

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.maps.facts import Surroundings, Totals, surroundings, totals
from explorer.core.maps.spelling import names_of
from explorer.core.progress import Progress
from explorer.core.sites.table import Sites
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import action_button, column, follow, label, menu_button
from explorer.ui.model.state import State

_LISTED, _PATHS_LISTED = 12, 300
_LETTERS = 200  # of a name or a tag
_NOTHING = (
    "<p>Click a sequence, Ctrl-click for more, or drag a box.</p>"
    "<p>Paste a list of names into the search box, or choose by depth under Select.</p>"
)


class SequencePanel(QWidget):
    """Takes the place of the details while sequences are selected."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.jobs.follower()
        self.title, self.text = label(style="title"), QTextBrowser(openLinks=False)
        self.title.setMinimumWidth(1)
        self.text.setAccessibleName("The selected sequences")
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.text.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.text.document().setDocumentMargin(0)
        self._buttons = column(spacing=4)
        self._walk = QPushButton()
        self.setLayout(column(self.title, self.text, self._buttons, margin=8, spacing=8, grow=1))
        self.text.anchorClicked.connect(self._go)
        follow(self._describe, state.selection_changed, state.restyled)

    def offer(self, walk: QAction, others: list[QAction], menu: QMenu) -> None:
        """Add buttons: for a walk when there is one, for other actions, and for all of them."""
        self._walk, more = action_button(walk, "small"), menu_button("More", menu)
        more.setObjectName("small")
        for widget in (self._walk, *(action_button(action, "small") for action in others), more):
            self._buttons.addWidget(widget)

    def _describe(self) -> None:
        state = self._state
        self._runner.cancel()
        if not state.revision or (strands := state.selection.chosen(state.table.graph)) is None:
            return
        table, muted = state.table, theme.MUTED.name()
        self._walk.hide()
        self.text.setHtml("" if len(strands) else f"<div style='color:{muted}'>{_NOTHING}</div>")
        if len(strands) == 1:
            self.title.setText(f"Sequence {names_of(table.graph, strands)[0][:_LETTERS]}")
        else:
            count = units.plural(len(strands), "sequence")
            self.title.setText(count if len(strands) else "Nothing selected")

        def work(progress: Progress) -> tuple[str, bool]:
            figures = totals(table.graph, strands, progress)
            parts = [_figures(table.graph, strands, figures, muted)]
            if len(strands) == 1:
                parts += _around(table, int(strands[0]), surroundings(table, strands[0]), muted)
            else:
                walk = figures.walk
                order = walk.strands if walk else strands
                names = _few(_to_strands(table.graph, order[:_LISTED]), len(order), ", ")
                parts.append(
                    _section("In the order of the walk" if walk else "Names", names, muted)
                )
            return "".join(parts), bool(figures.walk and len(figures.walk.overlaps))

        def show(found: tuple[str, bool]) -> None:
            self.text.setHtml(found[0])
            self._walk.setVisible(found[1])

        if len(strands):
            self._runner.start(work, show)

    def _go(self, url: QUrl) -> None:
        number = int(url.path())
        if url.scheme() == "site":
            self._state.reveal(number)
        else:
            self._state.select_sequences(np.array([number]))


def _text(text: str) -> str:
    return escape(text[:_LETTERS]) + "…" * (len(text) > _LETTERS)


def _section(heading: str, body: str, muted: str) -> str:
    heading = f"<span style='color:{muted}'>{heading}</span>"
    return f"<p style='margin:7px 0 0 0'>{heading}<br>{body}</p>" if body else ""


def _table(rows: list[tuple[str, str]]) -> str:
    cells = (f"<tr><td>{left}</td><td align=right>{right}</td></tr>" for left, right in rows)
    return f"<table width=100% cellspacing=0 cellpadding=1>{''.join(cells)}</table>"


def _few(items: list[str], count: int, between: str = "<br>") -> str:
    return between.join(items + [f"and {count - len(items):,} more"] * (count > len(items)))


def _link(scheme: str, number: int, text: str) -> str:
    return f"<a href='{scheme}:{number}' style='text-decoration:none'>{_text(text)}</a>"


def _to_strands(graph: Graph, strands: np.ndarray) -> list[str]:
    names = zip(strands.tolist(), graph.strand_names(strands).texts(), strict=True)
    return [_link("strand", strand, name) for strand, name in names]


def _figures(graph: Graph, strands: np.ndarray, figures: Totals, muted: str) -> str:
    is_one, walk = len(strands) == 1, figures.walk
    rows = [("Length" if is_one else "Total length", f"{figures.length:,} bp")]
    if is_one and graph.lead:
        rows.append(("With its vertex", f"{figures.length + graph.lead:,} bp"))
    if walk and len(walk.overlaps):
        rows.append(
            ("As a circle" if walk.is_circular else "As a walk", f"{walk.length(graph):,} bp")
        )
    if not np.isnan(figures.depth):
        rows.append(("Depth" if is_one else "Mean depth", f"{figures.depth:,.1f}×"))
        rows += [("Depths", " to ".join(map(units.depth, figures.depth_range)))] * (not is_one)
    rows += [("GC", f"{figures.gc:.1%}")] * (not np.isnan(figures.gc))
    return _table([(f"<span style='color:{muted}'>{name}</span>", text) for name, text in rows])


def _around(table: Sites, strand: int, near: Surroundings, muted: str) -> list[str]:
    graph, sections = table.graph, {}
    for heading, strands, overlaps in (
        ("Links from", near.entering.before, near.entering.overlap),
        ("Links to", near.leaving.after, near.leaving.overlap),
    ):
        words = [
            f"overlap {own:,}" if own >= 0 else f"gap {-own:,}"
            for own in overlaps[:_LISTED].tolist()
        ]
        links = zip(_to_strands(graph, strands[:_LISTED]), words, strict=True)
        lines = [f"{link} <span style='color:{muted}'>· {word}</span>" for link, word in links]
        sections[heading] = _few(lines, len(strands)) or "nothing: a dead end"
    for heading, rows in (("Inside", near.inside), ("An end of", near.bounded)):
        sites = [_link("site", row, table.title(row)) for row in rows[:_LISTED].tolist()]
        sections[heading] = _few(sites, len(rows))
    ends = graph.strand_ends(strand)
    if graph.is_junction(ends[0]):
        sections["Vertices"] = " →<br>".join(_text(graph.vertex_name(end)) for end in ends)
    sections["Tags"] = "<br>".join(f"{_text(name)} {_text(value)}" for name, value in near.tags)
    visits = zip(near.paths[:_PATHS_LISTED].tolist(), near.visits.tolist(), strict=False)
    paths = [_text(graph.paths.names.text(p)) + f" ×{n:,}" * (n > 1) for p, n in visits]
    sections[f"On {units.plural(len(near.paths), 'path')}"] = _few(paths, len(near.paths))
    return [_section(heading, body, muted) for heading, body in sections.items()]
