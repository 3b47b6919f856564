"""What is selected: any number of superbubbles, vertices or sequences. Commands act on this."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.core.alignment.bubble import strands_of
from explorer.core.graph import Graph
from explorer.core.maps.choosing import once_each
from explorer.core.table.table import Table
from explorer.core.workspace.revision import Revision


@dataclass(frozen=True, eq=False)
class Sequences:
    """One strand of each of some sequences. As an object of its own, it is quick to compare."""

    strands: np.ndarray


class Selection(NamedTuple):
    """Rows of the plain or the paired table, or else vertices of that graph; never both.

    With `sequences`, the one vertex is where the first of them starts.
    """

    paired: bool = False
    rows: tuple[int, ...] = ()
    vertices: tuple[int, ...] = ()
    drawn: int | None = None  # the row in the aligned drawing, which stays when vertices are chosen
    other_side: int | None = None  # the row that was drawn before the last switch of graphs
    sequences: Sequences | None = None

    @classmethod
    def of(cls, row: int | None, paired: bool = False, other: int | None = None) -> "Selection":
        """The selection of one row, or of nothing."""
        return cls(paired, () if row is None else (row,), (), row, other)

    @property
    def row(self) -> int | None:
        """The first selected row, for views that describe one."""
        return self.rows[0] if self.rows else None

    @property
    def vertex(self) -> int | None:
        """The first selected vertex, for views that describe one."""
        return self.vertices[0] if self.vertices else None

    def with_vertices(self, *vertices: int) -> "Selection":
        """These vertices, in place of whatever was selected."""
        return self._replace(rows=(), vertices=vertices, sequences=None)

    def with_sequences(self, graph: Graph, strands: np.ndarray) -> "Selection":
        """The sequences of these strands, in place of whatever was selected."""
        strands = once_each(graph, np.asarray(strands, np.int32))
        first = tuple(graph.strand_ends(strands[:1])[0].tolist())
        return self._replace(rows=(), vertices=first, sequences=Sequences(strands))

    def chosen(self, graph: Graph) -> np.ndarray | None:
        """The sequences that are selected as such or as segments; None for sites and junctions."""
        if self.sequences:
            return self.sequences.strands
        strands = graph.strands_among(self.vertices, [])
        return once_each(graph, strands) if len(strands) else None

    def strands(self, table: Table) -> np.ndarray:
        """The selected strands, or those in the selected superbubbles or at the vertices."""
        if self.sequences:
            return self.sequences.strands
        graph = table.graph
        edges = [e for v in self.vertices for e in (*graph.out_edges(v), *graph.in_edges[v])]
        inside = (strands_of(table, row) for row in self.rows)
        return np.concatenate([graph.strands_among(self.vertices, edges), *inside])

    def plain_row(self, revision: Revision) -> int | None:
        """The plain superbubble at the drawn one's locus; None for one that is mate only."""
        if not self.paired:
            return self.drawn
        is_mate_only = self.drawn is not None and revision.table(True)["mate_only"][self.drawn]
        return None if is_mate_only else self.in_other_graph(revision).drawn

    def renumbered(self, old: Revision, new: Revision) -> "Selection":
        """The same in another revision of one graph. A snarl is known by its ends."""
        before, after = old.table(self.paired), new.table(self.paired)
        if (row := self.drawn) is None or not before.is_snarl(row):
            return self
        is_same = (after.entrance == before.entrance[row]) & (after.exit == before.exit[row])
        return Selection.of(int(is_same.argmax()) if is_same.any() else new.first_row())

    def in_other_graph(self, revision: Revision) -> "Selection":
        """The superbubble at the drawn one's locus in the other graph, plain or paired."""
        row, loci = self.other_side, revision.loci
        if self.drawn is not None and revision.table(self.paired).is_snarl(self.drawn):
            return Selection(not self.paired)  # only superbubbles are matched up
        if row is None and self.drawn is not None and loci:
            if self.paired:
                row = loci.to_plain(self.drawn)
            else:
                is_resolved = revision.plain["verdict"][self.drawn] == "resolved"
                row = loci.to_paired(self.drawn, is_resolved)
        return Selection.of(row, not self.paired, self.drawn)
