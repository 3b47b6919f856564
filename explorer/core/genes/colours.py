"""Colouring a graph by its genes."""

import numpy as np

from explorer.core import units
from explorer.core.genes.placed import Genes
from explorer.core.ragged import distinct


def gene_classes(
    genes: Genes | None, count: int, most: int
) -> tuple[np.ndarray, list[str], dict[int, str]]:
    """For `count` strands: each one's class or -1, the classes' names, and labels by strand.

    Strands that hold the same genes are of one class, and the classes with the most bases come
    first. After `most` they repeat, so each gene is also named on its longest strand.
    """
    classes = np.full(count, -1)
    if not genes or not len((pieces := genes.pieces).feature):
        return classes, [], {}
    features, covered = genes.features, np.diff(genes.on_strands(pieces), axis=0)[0]
    texts, name = np.unique(features.texts, return_inverse=True)
    strand, name = np.divmod(
        distinct(pieces.strand * len(texts) + name[pieces.feature]), len(texts)
    )
    strands, first = np.unique(strand, return_index=True)
    # Sums of random numbers tell the sets of names apart.
    marks = np.random.default_rng(0).integers(0, 2**62, len(texts))
    _, example, group = np.unique(
        np.add.reduceat(marks[name], first), return_index=True, return_inverse=True
    )
    order = np.argsort(-np.bincount(group, genes.graph.lengths_of(strands)), kind="stable")
    classes[strands] = np.argsort(order)[group] % most
    names = [
        units.first_few(texts[name[strand == own]].tolist(), 2) + "; …" * (n + most < len(order))
        for n, own in enumerate(strands[example[order[:most]]])
    ]

    order = np.lexsort((-covered, pieces.feature))
    longest = pieces.take(order[np.diff(pieces.feature[order], prepend=-1) > 0])
    on_strand: dict[int, list[str]] = {}
    for own, text in zip(longest.strand.tolist(), features.texts[longest.feature], strict=True):
        for side in {own, int(genes.graph.strand_mirror[own])}:
            on_strand.setdefault(side, []).append(text)
    return classes, names, {strand: units.first_few(own, 2) for strand, own in on_strand.items()}
