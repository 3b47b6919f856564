"""Who carries what: one site's alleles, each with the haplotypes that have it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from explorer.core.alignment.bubble import MAX_EDGES
from explorer.core.alignment.columns import GAP
from explorer.core.drawing.picture import Picture, picture_of
from explorer.core.drawing.rows import named_rows
from explorer.core.drawing.snarl import Knotted
from explorer.core.drawing.unrolling import copy_numbers, named_walks, unrolled
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.interpretation import changes
from explorer.core.progress import Progress
from explorer.core.ragged import runs_of
from explorer.core.sites.obstacles import Combed
from explorer.core.table.cells import cell
from explorer.core.table.table import Table

GROUPINGS = ("sequence", "length", "copies")
HEADER = ("allele", "length", "change", "copies", "count", "frequency", "carriers")
_BASES_SPELLED = 8


class Crossing(NamedTuple):
    """One passage of a named path through the site."""

    path: str
    key: bytes  # its bases; or its edges, if those are unknown
    length: int
    copies: int | None = None  # of what lies in the site's widest loop
    edges: np.ndarray | None = None  # of the picture, if it fits on the columns once
    is_inverted: bool = False


class Allele(NamedTuple):
    """A row of the table. A haplotype that crosses the site twice may be in two."""

    number: int
    lengths: tuple[int, int]  # the least and the greatest
    change: str
    copies: tuple[int, int]
    carriers: dict[str, int]  # how often each haplotype has it
    frequency: float  # among the haplotypes that cross the site
    paths: frozenset[str]

    def cells(self, is_for_file: bool = False) -> list[str]:
        """Its texts, under HEADER."""
        style = "{}" if is_for_file else "{:,}"
        length, copies = (
            " to ".join(map(style.format, dict.fromkeys(ends)))
            for ends in (self.lengths, self.copies)
        )
        names = (name + f" ×{times}" * (times > 1) for name, times in self.carriers.items())
        share = f"{self.frequency:.4f}" if is_for_file else f"{self.frequency:.1%}"
        count = style.format(len(self.carriers))
        return [str(self.number), length, self.change, copies, count, share, ", ".join(names)]


class Alleles:
    """The crossings of a site, to be grouped. Changes are told against `base`."""

    def __init__(self, table: Table, row: int, progress: Progress) -> None:
        graph, names = table.graph.unpaired, table.graph.unpaired.paths.names
        self._haplotype = dict(
            zip(names.texts(), (name.haplotype for name in graph.path_names), strict=True)
        )
        self.title, self._picture = table.title(row), None
        try:
            self._picture = picture_of(table, row, progress)
            self.crossings = list(_drawn_crossings(self._picture))
        except Knotted:
            self.crossings = list(_knotted_crossings(table, row))
        self._has_bases = bool(self._picture and self._picture.bubble.has_bases)
        ours = set(map(names.text, table.reference.paths)) if table.reference else set()
        counts = Counter(crossing.key for crossing in self.crossings)
        self.base = max(self.crossings, key=lambda c: (c.path in ours, counts[c.key]), default=None)
        self.base_name = "reference" if self.base and self.base.path in ours else "commonest"
        self.haplotypes = len({self._haplotype[crossing.path] for crossing in self.crossings})

    @property
    def copies_vary(self) -> bool:
        """Whether the paths go round a loop unequally often."""
        return len({crossing.copies for crossing in self.crossings}) > 1

    def grouped(self, by: str) -> list[Allele]:
        """A row for each sequence, the commonest first; or for each length or copy number."""
        times = Counter(self._haplotype[crossing.path] for crossing in self.crossings)

        def copies(crossing: Crossing) -> int:
            return (
                times[self._haplotype[crossing.path]]
                if crossing.copies is None
                else crossing.copies
            )

        groups = defaultdict(list)
        for c in self.crossings:
            groups[{"sequence": c.key, "length": c.length, "copies": copies(c)}[by]].append(c)
        keys = sorted(groups, key=lambda key: -len(groups[key]) if by == "sequence" else key)  # type: ignore[arg-type,return-value]
        alleles = []
        for number, group in enumerate(map(groups.__getitem__, keys), 1):
            carriers = Counter(self._haplotype[crossing.path] for crossing in group)
            lengths, turns = [c.length for c in group], list(map(copies, group))
            alleles.append(
                Allele(
                    number, (min(lengths), max(lengths)), self._change(group),
                    (min(turns), max(turns)), dict(sorted(carriers.items())),
                    len(carriers) / self.haplotypes, frozenset(c.path for c in group),
                )
            )  # fmt: skip
        return alleles

    def _change(self, group: list[Crossing]) -> str:
        base, one = self.base, group[0]
        assert base
        if len(keys := {crossing.key for crossing in group}) > 1:
            others = f"{self.base_name} and {len(keys) - 1:,} more"
            return others if base.key in keys else f"{len(keys):,} sequences"
        if one.key == base.key:
            return self.base_name
        if one.is_inverted != base.is_inverted:
            return "inverted"
        if self._has_bases and (short := _short_change(base.key, one.key)):
            return short
        words = [changes.length_changes([one.length - base.length])] * (one.length != base.length)
        layout = self._picture.layout if self._picture else None
        if layout and layout.alignment and base.edges is not None and one.edges is not None:
            old, new = (layout.alignment.gapped(c.edges, 0, layout.columns) for c in (base, one))  # type: ignore[arg-type]
            old, new = old[is_used := (old != GAP) | (new != GAP)], new[is_used]
            swapped = np.count_nonzero((old != new) & (old != GAP) & (new != GAP))
            gaps = len(runs_of(old == GAP)) + len(runs_of(new == GAP))
            words += [changes.counts(int(swapped), gaps)] * bool(swapped or gaps > 1)
        return ": ".join(words) or "another walk, as long"


def allele_lines(alleles: list[Allele], style: str) -> Iterator[str]:
    """A header, and a line for each allele, as TSV or CSV."""
    for texts in (HEADER, *(allele.cells(True) for allele in alleles)):
        yield ("," if style == "csv" else "\t").join(cell(text, style) for text in texts) + "\n"


def _short_change(old: bytes, new: bytes) -> str:
    """Such as `A>G`, `ins TT` or `del TT`; empty if that would be long."""
    prefix = len(commonprefix([old, new]))
    suffix = len(commonprefix([old[prefix:][::-1], new[prefix:][::-1]]))
    lost, gained = (text[prefix : len(text) - suffix].decode("latin-1") for text in (old, new))
    if max(len(lost), len(gained)) > _BASES_SPELLED:
        return ""
    return f"{lost}>{gained}" if lost and gained else f"{'ins' if gained else 'del'} {lost}{gained}"


def _drawn_crossings(picture: Picture) -> Iterator[Crossing]:
    bubble, flat = picture.bubble, picture.snarl
    if not flat:
        for row in named_rows(picture.layout):
            key = (row.spell(bubble) if bubble.has_bases else row.edges).tobytes()
            for name in row.names:
                yield Crossing(name, key, row.length(bubble), None, row.edges)
        return
    named = named_walks(flat.combed)
    copies = copy_numbers(flat, picture.layout, [walk for _, walk in named])
    for i, passes in enumerate(unrolled(flat, picture.layout, named)):
        first, is_inverted = passes[0], any(len(part.backwards) for part in passes)
        key = (first.spell(bubble) if bubble.has_bases else first.walk).tobytes()
        edges = None if passes[1:] or is_inverted else first.edges
        count = copies[i] if copies else None
        yield Crossing(named[i][0], key, first.length(bubble), count, edges, is_inverted)


def _knotted_crossings(table: Table, row: int) -> Iterator[Crossing]:
    graph = table.graph
    if table.edges[row] > 20 * MAX_EDGES:
        raise DataError(f"{table.title(row)} is too large. Choose one of the sites inside it.")
    for name, walk in named_walks(Combed(graph, table.entrance[row], table.exit[row])):
        yield Crossing(name, walk.tobytes(), _length(graph, walk))


def _length(graph: Graph, walk: np.ndarray) -> int:
    """A walk's length as the table measures it."""
    entrance, exit_ = graph.tail[walk[0]], graph.head[walk[-1]]
    overlap = graph.edge_overlap
    widest = overlap[[*graph.out_edges(entrance), *graph.in_edges[exit_]]].max(initial=0)
    added = graph.lengths_of(graph.added_strands(walk)) - overlap[walk]
    return int(added.sum() - graph.vertex_lengths(exit_) + widest)
