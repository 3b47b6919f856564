"""The panel that describes the selected superbubble, and takes its star and note."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPlainTextEdit, QScrollArea, QWidget

from explorer.core import units
from explorer.core.path_names import parse_name
from explorer.core.table.columns import COLUMNS
from explorer.core.table.wording import interpretation
from explorer.ui.kit.widgets import (
    RIGHT,
    STRETCH,
    action_button,
    button,
    column,
    follow,
    label,
    row,
)
from explorer.ui.model.state import State

_FIGURES = {name: column.caption.split(": ") for name, column in COLUMNS.items() if column.caption}
_CARRIERS_NAMED = 100


class Details(QScrollArea):
    """The right-hand panel: the selection's figures, interpretation and note."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.title, self.remark = label(style="title", wrap=True), label(style="muted", wrap=True)
        self.meaning, self.carriers = label(wrap=True), label(style="hint", wrap=True)
        self.meaning.setTextFormat(Qt.TextFormat.RichText)
        self.star = button("★", self.toggle_star, "small", "Star this site (Ctrl+D)")
        self.star.setCheckable(True)
        self.note = QPlainTextEdit(placeholderText="Add a note…", tabChangesFocus=True)
        self.note.setAccessibleName("Note")
        self.note.setFixedHeight(58)
        self.values = {name: label(wrap=True) for name in _FIGURES}
        self._captions = {name: label(_FIGURES[name][0], "muted") for name in _FIGURES}
        self.ends = label(style="small", wrap=True)
        grid = column(spacing=3)
        for name in _FIGURES:
            for widget in (self._captions[name], self.values[name]):
                widget.setToolTip(COLUMNS[name].meaning)
            self.values[name].setAlignment(RIGHT)
            self._captions[name].setAlignment(Qt.AlignmentFlag.AlignTop)
            grid.addLayout(row(self._captions[name], self.values[name], grow=1))
        for widget in (*self.values.values(), self.ends, self.carriers):
            widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons = column(spacing=4)
        self._body, page = QWidget(), QWidget()
        body = column(self.meaning, grid, self.note, self._buttons, self.ends, spacing=8)
        self._body.setLayout(body)
        top = row(self.title, self.star, grow=0)
        page.setObjectName("page")
        page.setLayout(
            column(top, self.remark, self.carriers, self._body, STRETCH, margin=8, spacing=8)
        )
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.note.textChanged.connect(
            lambda: state.set_note(state.note._replace(text=self.note.toPlainText()))
        )
        follow(
            self._describe,
            state.selection_changed,
            state.listed.changed,
            state.notes_changed,
            state.pane.picture_changed,
            state.pane.highlight_changed,
        )
        self._describe()

    def offer(self, *actions: QAction) -> None:
        """Show a button for each of these menu actions, while it applies."""
        for action in actions:
            self._buttons.addWidget(offer := action_button(action, "small"))
            offer.setVisible(action.isEnabled())
            action.enabledChanged.connect(offer.setVisible)

    def toggle_star(self) -> None:
        """Star the selected superbubble, or take its star away."""
        note = self._state.note
        self._state.set_note(note._replace(starred=not note.starred))

    def _describe(self) -> None:
        state, row = self._state, self._state.selection.row
        picture = None if state.pane.runner.busy else state.pane.picture
        carriers = self._carriers() if picture else ""
        for widget, text in ((self.remark, self._remark()), (self.carriers, carriers)):
            widget.setText(text)
            widget.setVisible(bool(text))
        self._body.setVisible(row is not None)
        self.star.setVisible(row is not None)
        if row is None:
            title = picture.title if picture else ""
            self.title.setText("Vertex" if state.selection.vertices else title)
            return
        table = state.table
        self.title.setText(table.title(row))
        self.star.setChecked(state.note.starred)
        if self.note.toPlainText() != state.note.text:
            self.note.blockSignals(True)
            self.note.setPlainText(state.note.text)
            self.note.blockSignals(False)
        sentences = (
            f"<p style='margin:0 0 5px 0'><b>{word}</b>: {html.escape(text)}</p>"
            for word, text in interpretation(table, row)
        )
        self.meaning.setText("".join(sentences))
        self.meaning.setVisible(bool(self.meaning.text()))
        for name, value in self.values.items():
            text = table.text(name, row)
            if name == "differing" and not text and picture and picture.layout.alignment:
                text = f"{picture.layout.differing_columns:,}"
            value.setText(text if text == "∞" else _FIGURES[name][1].format(text))
            for widget in (value, self._captions[name]):
                widget.setVisible(bool(text))
        entrance, exit_ = (_breakable(table.text(end, row)) for end in ("entrance", "exit"))
        self.ends.setText(f"Entrance: {entrance}\nExit: {exit_}")

    def _carriers(self) -> str:
        """Who takes the path that is selected under the drawing."""
        picture, chosen = self._state.pane.picture, self._state.pane.highlight.row
        if not picture or chosen is None or not picture.rows[chosen].is_named:
            return ""
        names = list(dict.fromkeys(parse_name(n).haplotype for n in picture.rows[chosen].names))
        shown = units.first_few([_breakable(name) for name in names], _CARRIERS_NAMED)
        crossings = len(picture.rows[chosen].names)
        times = f", {crossings:,} times in all" * (crossings > len(names))
        verb = "carries" if len(names) == 1 else "carry"
        return f"{len(names):,} {verb} this path{times}: {shown}"

    def _remark(self) -> str:
        state = self._state
        row, other = state.selection.row, state.selection.other_side
        if state.selection.vertex is not None:
            graph, vertex = state.table.graph, state.selection.vertex
            degrees = f"{len(graph.in_edges[vertex])} in, {len(graph.out_edges(vertex))} out."
            return f"{_breakable(graph.vertex_name(vertex))}\n{degrees} See Neighbourhood."
        notes = []
        if other is not None and row is not None:
            notes.append(
                f"The same place as superbubble {other + 1} "
                f"of the {'plain' if state.selection.paired else 'paired'} graph."
            )
        elif other is not None and state.selection.paired:
            notes.append(
                f"Superbubble {other + 1} of the plain graph is not one in the paired graph. "
                "These walks lie in its place."
            )
        if row is not None and state.selection.paired and state.table["mate_only"][row]:
            notes.append("Mate only: its paths differ in their mates alone.")
        if row is not None and state.table.hairpin[row]:
            notes.append("A hairpin: its exit is its entrance on the other strand.")
        if more := state.selection.rows[1:]:
            notes.append(f"The first of {len(more) + 1:,} selected sites.")
        if row is not None and row not in state.listed.rows:
            notes.append("The table's filter hides it.")
        return " ".join(notes)


def _breakable(name: str, width: int = 14) -> str:
    return " ".join(name[i : i + width] for i in range(0, min(len(name), 10 * width), width))
