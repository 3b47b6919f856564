"""The genes that run through a drawing, on its columns."""

from typing import NamedTuple

import numpy as np

from explorer.core.drawing.placement import Layout
from explorer.core.genes.intervals import Intervals, overlapping, stacked
from explorer.core.genes.placed import Genes, moved
from explorer.core.sites.table import Sites
from explorer.core.table.table import Table

MAX_LANES = 4
_MAX_GENES = 200


class GeneBar(NamedTuple):
    """A gene from the first to the last column that holds one of its bases."""

    name: str
    direction: int  # 1 if it reads from left to right, -1 if the other way, 0 if unknown
    start: int
    stop: int
    exons: np.ndarray  # rows of (start, stop)
    lane: int = 0


class GeneTrack(NamedTuple):
    """The genes that are drawn, and how many more there is no room for."""

    bars: tuple[GeneBar, ...] = ()
    left_out: int = 0

    @property
    def lanes(self) -> int:
        """How many lanes the bars take."""
        return max((bar.lane for bar in self.bars), default=-1) + 1


def gene_track(table: Sites, layout: Layout) -> GeneTrack:
    """The table's genes on a layout of one of its sites, whichever path or segment they are on."""
    genes, bubble = table.placed_genes if isinstance(table, Table) else None, layout.bubble
    if not genes:
        return GeneTrack()
    pieces = genes.pieces.take(np.isin(genes.pieces.strand, bubble.strand))
    drawn = np.flatnonzero(bubble.strand >= 0)
    labels = Intervals(
        bubble.strand[drawn], bubble.offset[drawn], (bubble.offset + bubble.length)[drawn]
    )
    i, j = overlapping(Intervals(pieces.strand, *genes.on_strands(pieces)), labels)
    pieces, edges = pieces.take(i), drawn[j]
    features, first = np.unique(pieces.feature, return_index=True)
    found: dict[tuple[str, int, int], GeneBar] = {}  # a gene may be given for every haplotype
    for feature in features[:_MAX_GENES].tolist():
        own = pieces.feature == feature
        bar = _bar(genes, feature, layout, edges[own], pieces.zero[own], pieces.sign[own])
        found.setdefault((bar.name, bar.start, bar.stop), bar)
    bars = sorted(found.values(), key=lambda bar: (bar.start, -bar.stop))
    room = layout.columns / (8 if len(bars) > MAX_LANES else 1)  # for a short one's name
    ends = [max(bar.stop, bar.start + room) for bar in bars]
    lanes = stacked([bar.start for bar in bars], ends, MAX_LANES)
    shown = tuple(
        bar._replace(lane=lane) for bar, lane in zip(bars, lanes, strict=True) if lane >= 0
    )
    return GeneTrack(shown, len(bars) - len(shown) + len(first[_MAX_GENES:]))


def _bar(
    genes: Genes,
    feature: int,
    layout: Layout,
    edges: np.ndarray,
    zero: np.ndarray,
    sign: np.ndarray,
) -> GeneBar:
    """The bar of a feature whose position x is `zero + sign * x` on the strands of these edges."""
    features, bubble = genes.features, layout.bubble
    zero, length = zero - bubble.offset[edges], bubble.length[edges]
    whole = np.array([features.start[feature], features.end[feature]])
    parts = np.vstack([whole, genes.exons(feature, 0, 1)])
    on_gene = Intervals(0 * edges, *moved(0 * length, length, -sign * zero, sign))
    part, i = overlapping(Intervals(0 * parts[:, 0], *parts.T), on_gene)
    start, stop = np.clip(moved(parts[part, 0], parts[part, 1], zero[i], sign[i]), 0, length[i])
    columns = np.column_stack([np.full(len(parts), layout.columns), np.zeros(len(parts), np.int64)])
    np.minimum.at(columns[:, 0], part, _columns(layout, edges[i], start))
    np.maximum.at(columns[:, 1], part, _columns(layout, edges[i], stop - 1) + 1)
    direction = int(features.direction[feature] * np.sign(sign @ length))
    exons = columns[1:][columns[1:, 0] < columns[1:, 1]]
    return GeneBar(
        features.texts[feature], direction, int(columns[0, 0]), int(columns[0, 1]), exons
    )


def _columns(layout: Layout, edges: np.ndarray, bases: np.ndarray) -> np.ndarray:
    """The column of one base of each edge's label."""
    if alignment := layout.alignment:
        return alignment.columns.values[alignment.columns.starts[edges] + bases]
    return layout.start[edges] + bases
