"""One chromosome of the reference, with the sites, genes and haplotypes along it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from explorer.core.genes.placed import Spans
from explorer.core.positions import haplotypes
from explorer.core.progress import Progress
from explorer.core.sites.crossings import Crossings, crossings
from explorer.core.table.table import Table
from explorer.core.tracks.haplotypes import Comparison, Stretches

_TALLEST = 5  # a site's bar reaches the top at this power of ten, in bases


@dataclass(frozen=True, eq=False)
class Chromosome:
    """The stretch of a chromosome that the reference's paths cover."""

    table: Table
    name: str
    start: int
    end: int
    sites: Crossings
    heights: np.ndarray  # of each of those, from 0 to 1, by its longest path
    genes: Spans | None  # by rising start
    haplotypes: list[tuple[str, list[int]]]  # the others' names, and their paths
    comparison: Comparison
    rows: dict[int, list[Stretches]] = field(default_factory=dict)  # of those compared so far

    def compare(self, wanted: Iterable[int], progress: Progress) -> None:
        """Fill in these `rows`."""
        missing = [row for row in wanted if row not in self.rows]
        for done, row in enumerate(missing):
            progress.report("Comparing haplotypes", done / len(missing))
            self.rows[row] = self.comparison.compare(self.haplotypes[row][1])

    def genes_within(self, start: float, end: float) -> Spans | None:
        """The genes that reach into a stretch; None if the graph has no genes."""
        genes = self.genes
        return genes and genes.take((genes.start < end) & (genes.end >= start))

    def site_bars(self, shown: np.ndarray, start: float, end: float, width: int) -> np.ndarray:
        """Rows of (left, right, height) for these crossings: of those on one pixel, the tallest."""
        left, right = self._pixels(shown, start, end, width)
        is_seen = (right >= 0) & (left < width)
        left, heights = left[is_seen].clip(0).astype(np.int64), self.heights[shown[is_seen]]
        right = np.maximum(right[is_seen].clip(0, width).astype(np.int64), left + 1)
        is_thin, tallest = right == left + 1, np.zeros(width)
        np.maximum.at(tallest, left[is_thin], heights[is_thin])
        thin = np.flatnonzero(tallest)
        wide = np.unique(np.column_stack([left, right, heights])[~is_thin], axis=0)
        return np.append(wide, np.column_stack([thin, thin + 1, tallest[thin]]), axis=0)

    def site_near(
        self, shown: np.ndarray, at: float, reach: float, height: float = 0
    ) -> int | None:
        """The one of these crossings that a click means: of those at least so tall, if any is.

        Small ones go before those that enclose them, and the nearest before the tallest.
        """
        start, end = self.sites.start[shown], self.sites.end[shown]
        near = np.flatnonzero((start - reach <= at) & (at <= end + reach))
        start, end, heights = start[near], end[near], self.heights[shown[near]]
        distance = np.maximum(start - at, at - end).clip(0) * 3 // reach
        order = np.lexsort((-heights, distance, (end - start).clip(2 * reach), heights < height))
        return int(shown[near[order[0]]]) if len(near) else None

    def _pixels(self, shown: np.ndarray, start: float, end: float, width: int) -> np.ndarray:
        return (np.array([self.sites.start[shown], self.sites.end[shown]]) - start) * (
            width / (end - start)
        )


def chromosome_names(table: Table) -> list[str]:
    """The reference's chromosomes, in the order of the file."""
    return list(dict.fromkeys(table.reference.chroms.tolist())) if table.reference else []


def chromosome_of(table: Table, name: str, progress: Progress) -> Chromosome:
    """One of `chromosome_names`, with no haplotype compared yet."""
    graph, reference = table.graph, table.reference
    assert reference
    progress.report("Following the reference")
    is_own = reference.chroms == name
    paths = reference.paths[is_own]
    starts = np.array([graph.path_names[path].start for path in paths.tolist()])
    start, end = int(starts.min()), int((starts + graph.paths.lengths[paths]).max())
    sites = crossings(table, reference)
    sites = sites.take(sites.chrom == name)
    longest = np.maximum(table.longest[sites.row], 1)
    heights = 0.15 + 0.85 * np.minimum(np.log10(longest) / _TALLEST, 1)
    genes = table.placed_genes.spans if table.placed_genes else None
    if genes:
        genes = genes.take(is_own[genes.path])
        genes = genes.take(np.lexsort((-genes.end, genes.start)))
    chosen = set(reference.paths.tolist())
    others = [(name, own) for name, own in haplotypes(graph).items() if chosen.isdisjoint(own)]
    progress.check()
    return Chromosome(
        table,
        name,
        start,
        max(end, start + 1),
        sites,
        heights,
        genes,
        others,
        Comparison(reference, name),
    )
