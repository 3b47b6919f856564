"""The panel that describes the selected superbubble."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QGridLayout, QScrollArea, QWidget

from explorer.core import units
from explorer.core.formats.export import fasta_lines
from explorer.core.rows import MAX_PATHS, path_records
from explorer.ui import theme
from explorer.ui.state import State
from explorer.ui.table_view import MEANINGS, cell_text
from explorer.ui.widgets import STRETCH, button, column, label

_FIGURES = ("size", "edges", "paths", "shortest", "longest", "ratio", "level", "differing")
_VERDICTS = {
    "resolved": "Pairs resolve it: they tell its paths apart.",
    "persists": "It persists: pairs do not tell its paths apart.",
    "unknown": "Too few pairs cross it to tell whether they resolve it.",
}
_UNITS = {"size": " vertices", "shortest": " bp", "longest": " bp"}


class Details(QScrollArea):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.title, self.note = label(style="title", wrap=True), label(style="muted", wrap=True)
        self.hint = label(style="hint", wrap=True)
        self.values = {name: label() for name in _FIGURES}
        self.ends = {name: label(wrap=True) for name in ("entrance", "exit")}
        self._figures = QWidget()
        grid = QGridLayout(self._figures)
        grid.setContentsMargins(0, 0, 0, 0)
        for name, value in (self.values | self.ends).items():
            caption = label(
                "Differing columns" if name == "differing" else name.capitalize(), "muted"
            )
            caption.setToolTip(MEANINGS.get(name, "Columns with a substitution or an indel"))
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            line = grid.rowCount()
            grid.addWidget(caption, line, 0, 1, 2)
            if name in self.ends:
                value.setFont(theme.font(11, mono=True))
                grid.addWidget(value, line + 1, 0, 1, 3)
            else:
                grid.addWidget(value, line, 1, 1, 2, Qt.AlignmentFlag.AlignRight)
        self.to_parent = button("", self._go_to_parent)
        self.copy_paths = button("Copy paths as FASTA", self._copy_paths)

        page = QWidget()
        page.setObjectName("page")
        page.setLayout(
            column(
                self.title,
                self.note,
                self._figures,
                self.to_parent,
                self.copy_paths,
                STRETCH,
                self.hint,
                margin=10,
                spacing=8,
            )
        )
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        state.selection_changed.connect(self._describe)
        state.pane.picture_changed.connect(self._describe)
        state.rows_changed.connect(self._describe)
        self._describe()

    def _describe(self) -> None:
        state = self._state
        row = state.selected if state.focus is None else None
        picture = None if state.pane.runner.busy else state.pane.picture
        example = state.document and state.document.example
        self.hint.setText(example.hint if example else "")
        self.hint.setVisible(bool(example))
        self.note.setText(self._note())
        self.note.setVisible(bool(self.note.text()))
        self._figures.setVisible(row is not None)
        self.copy_paths.setVisible(bool(state.pane.picture and state.pane.picture.bubble.has_bases))
        self.to_parent.setVisible(bool(row is not None and state.table.parent[row] >= 0))
        if state.focus is not None:
            self.title.setText("Vertex")
            self.copy_paths.hide()
            return
        if row is None:
            self.title.setText(picture.title if picture else "")
            return
        self.title.setText(f"Superbubble {row + 1}")
        self.to_parent.setText(f"Go up to {state.table.parent[row] + 1}")
        for name in _FIGURES[:-1]:
            self.values[name].setText(cell_text(state.table, row, name) + _UNITS.get(name, ""))
        aligned = picture and picture.layout.alignment
        self.values["differing"].setText(
            f"{picture.layout.differing_columns:,}" if picture and aligned else "–"
        )
        for name, value in self.ends.items():
            value.setText(_broken_up(cell_text(state.table, row, name), 28))

    def _note(self) -> str:
        state, row, other = self._state, self._state.selected, self._state.other_side
        if state.focus is not None:
            graph, vertex = state.table.graph, state.focus
            degrees = f"{graph.in_degree[vertex]} in, {graph.out_degree[vertex]} out."
            return f"{_broken_up(graph.vertex_name(vertex), 20)}\n{degrees} See Neighbourhood."
        notes = []
        if other is not None and row is not None:
            notes.append(
                f"The same place as superbubble {other + 1} "
                f"of the {'plain' if state.paired else 'paired'} graph."
            )
        elif other is not None and state.paired:
            notes.append(
                f"Superbubble {other + 1} of the plain graph is not one in the paired graph. "
                "These walks lie in its place."
            )
        if row is not None and state.paired and state.table.extra["mate_only"][row]:
            notes.append("Mate only: its paths differ in their mates alone.")
        if row is not None and "verdict" in state.table.extra:
            verdict, pairs = (state.table.extra[name][row] for name in ("verdict", "pairs"))
            notes.append(
                f"{_VERDICTS[verdict]} Its weakest branch has {units.plural(pairs, 'pair')}."
            )
        if row is not None and state.table.hairpin[row]:
            notes.append("A hairpin: its exit is its entrance on the other strand.")
        if row is not None and row not in state.rows:
            notes.append("The table's filter hides it.")
        return " ".join(notes)

    def _go_to_parent(self) -> None:
        if self._state.selected is not None:
            self._state.reveal(int(self._state.table.parent[self._state.selected]))

    def _copy_paths(self) -> None:
        if picture := self._state.pane.picture:
            records = path_records(picture.bubble, picture.name, MAX_PATHS)
            QApplication.clipboard().setText(b"".join(fasta_lines(records)).decode())


def _broken_up(name: str, width: int) -> str:
    return "\n".join(name[i : i + width] for i in range(0, len(name), width))
