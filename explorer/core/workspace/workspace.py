"""What is open: its inputs, the graph after each edit, and the user's notes and view."""

from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from explorer.core.errors import DataError, UsageError
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.revision import Revision


class Ends(NamedTuple):
    """A superbubble, by its ends in the graph as it was opened, so that edits do not move it."""

    paired: bool
    entrance: int
    exit: int


class Note(NamedTuple):
    """A user's star and text on one superbubble."""

    starred: bool = False
    text: str = ""


@dataclass(eq=False)
class Workspace:
    """All of a user's work on one input. A project is a workspace saved."""

    history: list[Revision]  # the graph as opened, and after each edit
    position: int = 0  # in `history`; undo and redo move it
    notes: dict[Ends, Note] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)  # the window's; the core only keeps it
    path: Path | None = None  # of the project file, once there is one
    markup_changes: int = 0  # made by hand since it was opened, to tell whether they are saved

    @property
    def inputs(self) -> Inputs:
        """The files and options that the first graph came from."""
        return self.history[0].inputs

    @property
    def source(self) -> Inputs:
        """What to open to get this workspace again: its project file, or else its inputs."""
        return Inputs([self.path], Options()) if self.path else self.inputs

    @property
    def current(self) -> Revision:
        """The revision that is being looked at."""
        return self.history[self.position]

    def add_edit(self, revision: Revision) -> None:
        """Make this the current revision. What was undone can no longer be redone."""
        self.history = [*self.history[: self.position + 1], revision]
        self.position += 1

    def set_genome(self, depth: float | None, ploidy: int | None) -> None:
        """Correct the depth of one haplotype and the ploidy, so that causes are judged anew."""
        self.inputs.options = replace(self.inputs.options, genome_depth=depth, ploidy=ploidy)
        for revision in self.history:
            revision.tables = [table.with_priors(self.inputs.priors) for table in revision.tables]
            if revision.snarled is not None:
                revision.snarled = revision.snarled.with_priors(self.inputs.priors)

    def repeat_edits(self, old: "Workspace", progress: Progress) -> None:
        """Take over the edits of the same input as it was opened before, and lay pairs on each."""
        first, same = self.history[0], old.history[0]
        if old.history[1:] and not np.array_equal(
            first.graph.names.values, same.graph.names.values
        ):
            raise DataError(
                f"{self.inputs.title} has changed since it was opened, so the edits do not fit it. "
                "Open it again."
            )
        if False in same.markups and np.array_equal(first.graph.head, same.graph.head):
            first.markups[False] = same.markups[False]
        for edited in old.history[1:]:
            log = first.log + edited.log[len(same.log) :]
            new = Revision(self.inputs, edited.graph, log, edited.origin)
            new.markups = {False: edited.markups[False]} if False in edited.markups else {}
            new.moved_features = edited.moved_features
            new.take_pairs_of(self.history[-1], progress)
            marks = [name for name in ("new", "former") if edited.plain.has(name)]
            new.prepare(progress).plain.fill({name: edited.plain[name] for name in marks})
            self.history.append(new.with_reference(edited.reference))
        self.position = old.position

    def note(self, paired: bool, row: int) -> Note:
        """The note on a row of the current revision; an empty one if there is none."""
        ends = self._ends(paired, row)
        return self.notes.get(ends, Note()) if ends else Note()

    def set_note(self, paired: bool, row: int, note: Note) -> None:
        """Put a note on a row of the current revision. An empty one removes it."""
        if not (ends := self._ends(paired, row)):
            raise UsageError(
                "After an edit, notes are kept on the plain graph, which has no superbubble here."
            )
        self.notes = {e: n for e, n in (self.notes | {ends: note}).items() if any(n)}

    def noted_rows(self, paired: bool) -> dict[int, Note]:
        """The notes on superbubbles of the current graph, by row."""
        return {row: self.notes[ends] for ends, row in self._rows(paired).items()}

    def stray_notes(self) -> dict[Ends, Note]:
        """The notes on superbubbles that the current graph does not have."""
        placed = self._rows(False) | self._rows(True)
        return {ends: note for ends, note in self.notes.items() if ends not in placed}

    def with_noted_snarls(self, progress: Progress) -> "Workspace":
        """A copy that shows the other snarls, if some have notes; or else this workspace."""
        if not (strays := self.stray_notes()):
            return self
        history = list(self.history)
        revision = history[self.position] = copy(self.current)
        revision.find_snarls(progress)
        revision.shows_snarls = True
        wider = replace(self, history=history)
        return wider if len(wider.stray_notes()) < len(strays) else self

    def names_of(self, ends: Ends) -> tuple[str, str]:
        """The names of an entrance and exit, in the graph as it was opened."""
        graph = self.history[0].table(ends.paired).graph
        return graph.vertex_name(ends.entrance), graph.vertex_name(ends.exit)

    def has_vertices(self, ends: Ends) -> bool:
        """Whether the graph as it was opened has these vertices."""
        first = self.history[0]
        count = (
            first.table(ends.paired).graph.vertex_count if first.pairing or not ends.paired else 0
        )
        return 0 <= ends.entrance < count and 0 <= ends.exit < count

    def note_columns(self, paired: bool) -> dict[str, np.ndarray]:
        """The current table's `starred` and `note` columns."""
        count = len(self.current.table(paired))
        starred, texts = np.zeros(count, np.bool_), np.zeros(count, np.dtypes.StringDType())
        for row, note in self.noted_rows(paired).items():
            starred[row], texts[row] = note
        return {"starred": starred, "note": texts}

    def _rows(self, paired: bool) -> dict[Ends, int]:
        revision = self.current
        if paired and revision.origin and (loci := revision.loci):
            twins = {ends: loci.to_paired(row, False) for ends, row in self._rows(False).items()}
            return {ends: row for ends, row in twins.items() if row is not None}
        wanted = [ends for ends in self.notes if ends.paired == paired]
        if not wanted or (paired and not revision.pairing):
            return {}
        graph, entrances = self.history[0].table(paired).graph, revision.table(paired).entrance
        is_wanted = np.zeros(graph.vertex_count, np.bool_)
        is_wanted[[ends.entrance for ends in wanted]] = True
        if graph.mirror is not None:
            is_wanted[graph.mirror[[ends.exit for ends in wanted]]] = True
        rows = np.flatnonzero(
            is_wanted[revision.origin.ends[entrances] if revision.origin else entrances]
        )
        found = {self._ends(paired, row): row for row in rows.tolist()}
        return {ends: row for ends, row in found.items() if ends and ends in self.notes}

    def _ends(self, paired: bool, row: int) -> Ends | None:
        # An edit's paired graph is glued anew, so there a note is that of the plain locus.
        if paired and self.current.origin and (loci := self.current.loci):
            twin = loci.to_plain(row)
            return None if twin is None else self._ends(False, twin)
        table, origin = self.current.table(paired), self.current.origin
        s, t = table.entrance[row], table.exit[row]
        if origin:
            s, t = origin.ends[s], origin.begins[t]
        mirror = self.history[0].table(paired).graph.mirror
        if mirror is not None:  # an edit can change which strand is listed
            s, t = min((s, t), (mirror[t], mirror[s]))
        return Ends(paired, int(s), int(t))
