"""The genes of each site, and the sites of a gene."""

import numpy as np

from explorer.core.genes.intervals import Intervals, overlapping
from explorer.core.genes.placed import Genes
from explorer.core.ragged import distinct, starts_of
from explorer.core.sites.crossings import crossings
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites


def gene_column(table: Sites, genes: Genes) -> np.ndarray:
    """For each site, the names of the features that share a base with it, parted by commas.

    Those on the reference are held against the site's stretch of that; others, against all of
    the site's inner bases.
    """
    features, pieces = genes.features, genes.elsewhere
    pairs = [np.empty((2, 0), np.int64)]
    if reference := genes.reference:
        spans, sites = genes.own_spans, crossings(table, reference).once()
        chroms, chrom = np.unique(reference.chroms, return_inverse=True)
        own, numbers = Intervals(chrom[spans.path], *spans[2:4]), chroms.searchsorted(sites.chrom)
        for lap in (0, 1)[: 1 + bool(sites.circle.any())]:  # a stretch may run past the origin
            back = lap * sites.circle
            i, j = overlapping(Intervals(numbers, sites.start - back, sites.end - back), own)
            pairs.append(np.array([sites.row[i], spans.feature[j]]))
    if len(pieces.feature):
        start, end = genes.on_strands(pieces)
        row = np.where(start < end, owners(table).of_strand[pieces.strand], -1).astype(np.int64)
        keys = row * len(features) + pieces.feature
        while len(keys := distinct(keys[keys >= 0])):
            row, feature = np.divmod(keys, len(features))
            pairs.append(np.array([row, feature]))
            keys = table.parent[row].astype(np.int64) * len(features) + feature
    row, feature = np.concatenate(pairs, axis=1)
    order = np.lexsort((feature, features.start[feature], row))
    return _joined(features.texts[feature[order]], np.bincount(row, minlength=len(table)))


def _joined(names: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """For each run of so many names, the distinct ones, parted by commas."""
    column, starts = np.zeros(len(sizes), names.dtype), starts_of(sizes)
    column[sizes == 1] = names[starts[:-1][sizes == 1]]
    several, texts = np.flatnonzero(sizes > 1), names.tolist()
    bounds = zip(starts[several].tolist(), starts[several + 1].tolist(), strict=True)
    column[several] = [",".join(dict.fromkeys(texts[first:stop])) for first, stop in bounds]
    return column


def sites_of(table: Sites, genes: Genes, wanted: np.ndarray) -> np.ndarray:
    """The innermost sites that these features run through, by their longest path, falling.

    That includes a site where the gene's own haplotype has no bases, as at an insertion.
    """
    graph, owner = table.graph, owners(table)
    strands = distinct(genes.pieces.strand[np.isin(genes.pieces.feature, wanted)])
    is_met = np.zeros(graph.vertex_count, np.bool_)
    is_met[np.ravel(graph.strand_ends(strands))] = True
    edges = graph.edges_from(np.flatnonzero(is_met))
    links = edges[is_met[graph.head[edges]] & (graph.edge_strands(edges) < 0)]
    rows = distinct(np.append(owner.of_strand[strands], owner.of_edge[links]))
    rows = rows[rows >= 0].astype(np.int64)
    return rows[np.argsort(-table.longest[rows], kind="stable")]
