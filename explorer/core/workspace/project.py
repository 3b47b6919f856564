"""All of a user's work on one input: the graph as opened, its edits, stars and notes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from explorer.core.workspace.document import Document


class Ends(NamedTuple):
    """A superbubble, by its ends in the graph as it was opened, so that edits do not move it."""

    paired: bool
    entrance: int
    exit: int


class Note(NamedTuple):
    starred: bool = False
    text: str = ""


@dataclass(eq=False)
class Project:
    documents: list[Document]  # as opened, and after each edit
    current: int = 0
    notes: dict[Ends, Note] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)  # the window's; the core only keeps it
    path: Path | None = None  # of the project file, once there is one

    @property
    def document(self) -> Document:
        return self.documents[self.current]

    def add_edit(self, document: Document) -> None:
        """What was undone can no longer be redone."""
        self.documents = [*self.documents[: self.current + 1], document]
        self.current += 1

    def note(self, paired: bool, row: int) -> Note:
        return self.notes.get(self._ends(paired, row), Note())

    def set_note(self, paired: bool, row: int, note: Note) -> None:
        ends = self._ends(paired, row)
        self.notes = {e: n for e, n in (self.notes | {ends: note}).items() if any(n)}

    def noted_rows(self, paired: bool) -> dict[int, Note]:
        """The notes on superbubbles of the current graph, by row."""
        return {row: self.notes[ends] for ends, row in self._rows(paired).items()}

    def stray_notes(self) -> dict[Ends, Note]:
        """Those on superbubbles that the current graph does not have."""
        placed = self._rows(False) | self._rows(True)
        return {ends: note for ends, note in self.notes.items() if ends not in placed}

    def names_of(self, ends: Ends) -> tuple[str, str]:
        graph = self.documents[0].table(ends.paired).graph
        return graph.vertex_name(ends.entrance), graph.vertex_name(ends.exit)

    def has_vertices(self, ends: Ends) -> bool:
        first = self.documents[0]
        count = first.table(ends.paired).graph.vertex_count if first.loci or not ends.paired else 0
        return 0 <= ends.entrance < count and 0 <= ends.exit < count

    def note_columns(self, paired: bool) -> dict[str, np.ndarray]:
        count = len(self.document.table(paired))
        starred, texts = np.zeros(count, np.bool_), np.zeros(count, np.dtypes.StringDType())
        for row, note in self.noted_rows(paired).items():
            starred[row], texts[row] = note
        return {"starred": starred, "note": texts}

    def _rows(self, paired: bool) -> dict[Ends, int]:
        document = self.document
        wanted = [ends for ends in self.notes if ends.paired == paired]
        if not wanted or (paired and not document.loci):
            return {}
        graph, entrances = self.documents[0].table(paired).graph, document.table(paired).entrance
        is_wanted = np.zeros(graph.vertex_count, np.bool_)
        is_wanted[[ends.entrance for ends in wanted]] = True
        if graph.mirror is not None:
            is_wanted[graph.mirror[[ends.exit for ends in wanted]]] = True
        rows = np.flatnonzero(
            is_wanted[document.origin.ends[entrances] if document.origin else entrances]
        )
        found = {self._ends(paired, row): row for row in rows.tolist()}
        return {ends: row for ends, row in found.items() if ends in self.notes}

    def _ends(self, paired: bool, row: int) -> Ends:
        table, origin = self.document.table(paired), self.document.origin
        s, t = table.entrance[row], table.exit[row]
        if origin:
            s, t = origin.ends[s], origin.begins[t]
        mirror = self.documents[0].table(paired).graph.mirror
        if mirror is not None:  # an edit can change which strand is listed
            s, t = min((s, t), (mirror[t], mirror[s]))
        return Ends(paired, int(s), int(t))
