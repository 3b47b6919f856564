"""Colouring a graph by its genes."""

import numpy as np

from explorer.core import units
from explorer.core.genes.placed import Genes


def gene_classes(
    genes: Genes | None, count: int, most: int
) -> tuple[np.ndarray, list[str], dict[int, str]]:
    """For `count` strands: each one's class or -1, the classes' names, and labels by strand.

    A strand takes the gene that covers most of it, and of several the shortest. With more than
    `most` names the classes repeat, so each gene is named on its longest strand.
    """
    classes = np.full(count, -1)
    if not genes or not len((pieces := genes.pieces).feature):
        return classes, [], {}
    features, covered = genes.features, np.diff(genes.on_strands(pieces), axis=0)[0]
    length = (features.end - features.start)[pieces.feature]
    order = np.lexsort((pieces.feature, length, -covered, pieces.strand))
    best = order[np.diff(pieces.strand[order], prepend=-1) > 0]
    shown, which = np.unique(pieces.feature[best], return_inverse=True)
    texts = features.texts[shown].tolist()
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    classes[pieces.strand[best]] = np.array([numbers[text] % most for text in texts])[which]
    names = [units.first_few(list(numbers)[n::most], 1) for n in range(min(len(numbers), most))]

    order = np.lexsort((-covered, pieces.feature))
    longest = pieces.take(order[np.diff(pieces.feature[order], prepend=-1) > 0])
    on_strand: dict[int, list[str]] = {}
    for strand, text in zip(longest.strand.tolist(), features.texts[longest.feature], strict=True):
        for side in {strand, int(genes.graph.strand_mirror[strand])}:
            on_strand.setdefault(side, []).append(text)
    return classes, names, {strand: units.first_few(own, 2) for strand, own in on_strand.items()}
