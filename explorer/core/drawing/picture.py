"""All that is drawn of one superbubble, apart from its size on the screen."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.core import units
from explorer.core.alignment.bubble import MAX_EDGES, Bubble, Role, cut, cut_out
from explorer.core.alignment.columns import GAP
from explorer.core.dna import BREAK, CODE
from explorer.core.drawing.genes import GeneTrack, gene_track
from explorer.core.drawing.placement import Layout, lay_out
from explorer.core.drawing.rows import (
    MAX_PATHS,
    Row,
    enumerated_rows,
    named_rows,
    row_records,
    rows_for_the_rest,
)
from explorer.core.drawing.snarl import Flattened, Knotted, flatten
from explorer.core.drawing.unrolling import arc_labels, named_walks, snarl_rows
from explorer.core.errors import DataError
from explorer.core.paired.loci import Loci
from explorer.core.progress import Progress
from explorer.core.ragged import runs_of
from explorer.core.sites.chains import Chain
from explorer.core.sites.obstacles import Combed
from explorer.core.sites.table import UNBOUNDED, Sites

_ARC_LEVELS = 5


class Strip(NamedTuple):
    """A label or a path on the columns, from column `start` on."""

    start: int
    text: np.ndarray  # with gaps
    differing: np.ndarray  # the columns in which it has another base than the reference
    gaps: np.ndarray  # rows of (start, stop)

    @property
    def stop(self) -> int:
        """The column after the last."""
        return self.start + len(self.text)


@dataclass(frozen=True, eq=False)
class Picture:
    """A superbubble's layout, the paths shown under it, and their titles."""

    title: str
    caption: str
    layout: Layout
    rows: list[Row]
    rows_title: str
    snarl: Flattened | None = None
    arc_labels: list[list[str]] = field(default_factory=list)
    genes: GeneTrack = GeneTrack()
    _strips: dict[tuple[str, int], Strip] = field(default_factory=dict)

    @property
    def bubble(self) -> Bubble:
        """What is drawn."""
        return self.layout.bubble

    @property
    def name(self) -> str:
        """The title in a form fit for file names and FASTA headers."""
        return self.title.lower().replace(" ", "-")

    @property
    def has_mates(self) -> bool:
        """Whether right labels are drawn too: only those at one distance share the columns."""
        graph = self.bubble.graph
        return graph.mates is not None and not graph.delta and self.layout.alignment is not None

    @cached_property
    def has_other_letters(self) -> bool:
        """Whether a label holds a letter other than A, C, G and T."""
        alignment = self.layout.alignment
        return bool(alignment and (CODE[alignment.labels.values] == BREAK).any())

    @cached_property
    def arc_levels(self) -> list[int]:
        """How high above the lanes each of a snarl's arcs runs: over the shorter ones it meets."""
        arcs = self.snarl.arcs if self.snarl else []
        spans = [sorted(self.layout.at[list(arc.ends)].tolist()) for arc in arcs]
        levels: dict[int, int] = {}
        for i, (start, stop) in sorted(enumerate(spans), key=lambda s: s[1][1] - s[1][0]):
            met = {levels[j] for j in levels if spans[j][0] <= stop and start <= spans[j][1]}
            levels[i] = min(set(range(len(met) + 1)) - met)
        return [levels[i] % _ARC_LEVELS for i in range(len(arcs))]

    def strip(self, kind: str, number: int) -> Strip:
        """The aligned text of edge `number`'s `label` or `mate`, or of `row` number `number`."""
        if (kind, number) not in self._strips:
            layout, alignment = self.layout, self.layout.alignment
            assert alignment
            edges = self.rows[number].edges if kind == "row" else np.array([number])
            seen = edges[self.bubble.role[edges] != Role.HIDDEN]
            start, stop = layout.start[seen[0]], layout.stop[seen[-1]]
            text, reference = alignment.gapped(edges, start, stop), alignment.reference
            if kind == "mate":
                text[text != GAP], reference = self.bubble.mate(number), self._mate_reference
            is_gap = text == GAP
            differing = np.flatnonzero((text != reference[start:stop]) & ~is_gap)
            gaps = runs_of(is_gap) + start
            self._strips[kind, number] = Strip(start, text, differing + start, gaps)
        return self._strips[kind, number]

    @cached_property
    def _mate_reference(self) -> np.ndarray:
        assert self.layout.alignment
        reference = np.zeros(self.layout.columns, np.uint8)
        for edge in np.concatenate(self.layout.ears[::-1]):
            if (mate := self.bubble.mate(edge)) is not None:
                reference[self.layout.alignment.columns[edge]] = mate
        return reference

    def records(self, aligned: bool, progress: Progress) -> list[tuple[str, np.ndarray]]:
        """Its rows, as FASTA headers and bases."""
        return row_records(self.bubble, self.layout.ears, self.rows, self.name, aligned, progress)

    def captions(self, edge: int) -> list[str]:
        """What to write by a label, from the most to the least that is worth saying."""
        bubble = self.bubble
        name, depth = bubble.name(edge), bubble.depth[edge]
        if bubble.role[edge] == Role.FLANK:
            return [name]
        size, whole = units.bases(bubble.length[edge]), bubble.graph.lengths_of(bubble.strand[edge])
        if whole > bubble.length[edge]:  # the rest is overlap, which is drawn once
            size = f"{size.removesuffix(' bp')} of {units.bases(whole)}"
        times = "" if np.isnan(depth) else units.depth(depth)
        choices = [
            (name, size, times),
            (name, size) if name else (times,),
            (name or size,),
            (times,),
        ]
        if name and bubble.length[edge] < 4 and self.layout.alignment:
            choices = [(name, times), (name,), (times,)]
        return [text for parts in choices if (text := " · ".join(filter(None, parts)))]

    def describe(self, edge: int) -> str:
        """A label in full, for a tooltip."""
        bubble = self.bubble
        if bubble.role[edge] == Role.FLANK:
            end = "last bases of the entrance" if edge == 0 else "first bases of the exit"
            return f"{bubble.name(edge)}: the {end}, not counted in path lengths"
        parts = [bubble.name(edge), f"{bubble.length[edge]:,} bp"]
        if (whole := bubble.graph.lengths_of(bubble.strand[edge])) > bubble.length[edge]:
            start, stop = bubble.offset[edge] + 1, bubble.offset[edge] + bubble.length[edge]
            parts[1:] = f"{whole:,} bp", f"here, bases {start:,} to {stop:,}: overlaps count once"
        if not np.isnan(bubble.depth[edge]):
            parts.append(f"depth {bubble.depth[edge]:,.1f}")
        return " · ".join(filter(None, parts))


def picture_of(
    table: Sites, row: int, progress: Progress, named: bool = True, limit: int = MAX_PATHS
) -> Picture:
    """A site's picture. With `named`, its rows are the graph's paths, if any cross it."""
    title, caption = table.title(row), _caption(table, row)
    if table.is_snarl(row):
        ends, caption = (table.entrance[row], table.exit[row]), f"{table.shape[row]} · {caption}"
        flat = _flattened(table, [row], ends, title)
        return _with_genes(table, _picture_of_snarl(title, caption, flat, progress, named, limit))
    layout = lay_out(cut_out(table, row), progress)
    return _with_genes(table, _picture(title, caption, layout, named, limit, table.path_count(row)))


def picture_of_chain(table: Sites, chain: Chain, progress: Progress, named: bool = True) -> Picture:
    """The picture of neighbouring sites, with what lies between them."""
    rows = chain.rows[~table.trivial[chain.rows]]
    title = f"Sites {rows[0] + 1} to {rows[-1] + 1}"
    caption = f"{len(rows):,} neighbours on a chain"
    if table.is_snarl(chain.rows).any():
        flat = _flattened(table, chain.rows, chain.ends(table), title)
        return _with_genes(
            table, _picture_of_snarl(title, caption, flat, progress, named, MAX_PATHS)
        )
    if table.edges[chain.rows].sum() > MAX_EDGES:
        raise DataError(f"{title} have over {MAX_EDGES:,} edges. Select fewer of them.")
    tails = np.concatenate([table.vertices(*site)[:-1] for site in zip(*chain, strict=True)])
    vertices, graph = np.append(tails, chain.ends(table)[1]), table.graph
    bubble = cut(graph, vertices, graph.edges_from(tails))[0]
    digits = table.log_paths(rows).sum()
    count = round(10**digits) if digits < 9 else f"1e{int(digits)}"
    picture = _picture(title, caption, lay_out(bubble, progress), named, MAX_PATHS, count)
    return _with_genes(table, picture)


def _with_genes(table: Sites, picture: Picture) -> Picture:
    return replace(picture, genes=gene_track(table, picture.layout))


def _picture(
    title: str, caption: str, layout: Layout, named: bool, limit: int, count: int | str
) -> Picture:
    if named and (rows := named_rows(layout)):
        return Picture(title, caption, layout, *_with_the_rest(layout, rows, limit))
    rows = enumerated_rows(layout.bubble, layout.ears, limit)
    total = count if isinstance(count, str) else f"{count:,}"
    heading = "Paths" if count == len(rows) else f"{len(rows)} of {total} paths"
    return Picture(title, caption, layout, rows, f"{heading}, on the same columns")


def _with_the_rest(layout: Layout, rows: list[Row], limit: int) -> tuple[list[Row], str]:
    """The named rows to show, then rows for the branches that they miss; and their heading."""
    crossings = sum(len(row.names) for row in rows)
    heading = f"Named paths ({crossings:,})"
    if len(rows) < crossings:
        heading += ", equal ones grouped"
    if len(rows) > limit:
        heading += f": the commonest {limit} of {len(rows):,} groups"
    rest = rows_for_the_rest(layout, rows, limit - len(rows))
    heading += ", and others for the branches that they miss" * bool(rest)
    return rows[:limit] + rest, heading


def _flattened(table: Sites, rows: ArrayLike, ends: tuple[int, int], title: str) -> Flattened:
    if table.edges[np.asarray(rows)].sum() > MAX_EDGES:
        raise Knotted(title, f"over {MAX_EDGES:,} edges")
    return flatten(Combed(table.graph, *ends), title)


def _picture_of_snarl(
    title: str, caption: str, flat: Flattened, progress: Progress, named: bool, limit: int
) -> Picture:
    layout, crossings = lay_out(flat.bubble, progress, bool(flat.tips)), named_walks(flat.combed)
    rows, heading = snarl_rows(flat, layout, crossings if named else [], limit)
    labels = arc_labels(flat, layout, [walk for _, walk in crossings])
    return Picture(title, caption, layout, rows, heading, flat, labels)


def _caption(table: Sites, row: int) -> str:
    shortest, longest = table.shortest[row], table.longest[row]
    if longest == UNBOUNDED:
        return f"{table.size[row]:,} vertices · paths of {shortest:,} bp or more, without bound"
    lengths = f"{longest:,}" if shortest == longest else f"{shortest:,} to {longest:,}"
    return f"{table.size[row]:,} vertices · paths of {lengths} bp · ratio {table.ratio[row]:.4f}"


def picture_of_walks(loci: Loci, row: int, progress: Progress, named: bool = True) -> Picture:
    """What the paired graph has in place of a plain superbubble that is not one there."""
    walks = loci.walks(row)
    if walks is None:
        raise DataError(
            f"No pairs cover superbubble {row + 1}, so the paired graph has nothing here."
        )
    title = f"In place of superbubble {row + 1}"
    layout = lay_out(walks, progress)
    if named and (rows := named_rows(layout)):
        return Picture(
            title, "in the paired graph", layout, *_with_the_rest(layout, rows, MAX_PATHS)
        )
    rows = enumerated_rows(walks, layout.ears)
    heading = "Walks" if len(rows) < MAX_PATHS else f"The first {len(rows)} walks"
    return Picture(title, "in the paired graph", layout, rows, f"{heading}, on the same columns")
