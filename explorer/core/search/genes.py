"""Finding a gene by its name."""

from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.genes.sites import sites_of
from explorer.core.sites.table import Sites
from explorer.core.table.table import Table


class FoundGene(NamedTuple):
    """The sites that a gene runs through, a vertex in it, and a sentence on both."""

    rows: np.ndarray
    vertex: int
    remark: str
    stretch: tuple[str, int, int] | None  # its chromosome, start and end, if it is on the reference


def find_gene(table: Sites, name: str) -> FoundGene | None:
    """Where the features of this name lie; None if the table has none."""
    genes = table.placed_genes if isinstance(table, Table) else None
    if not genes or not len(wanted := genes.features.named(name)):
        return None
    features, first = genes.features, wanted[0]
    name, strands = (
        features.texts[first],
        genes.pieces.strand[np.isin(genes.pieces.feature, wanted)],
    )
    if not len(strands):
        place = f"{features.sequences[features.sequence[first]]}:{features.start[first] + 1:,}"
        raise DataError(f"{name} starts at {place}, which this graph does not have.")
    rows = sites_of(table, genes, wanted)
    noun = "site" if table.is_snarl(rows).any() else "superbubble"
    remark = f"{name} runs through {units.plural(len(rows), noun) if len(rows) else f'no {noun}'}."
    spans, stretch = genes.spans.take(np.isin(genes.spans.feature, wanted)), None
    if genes.reference and len(spans.feature):
        stretch = str(genes.reference.chroms[spans.path[0]]), int(spans.start[0]), int(spans.end[0])
    return FoundGene(rows, int(table.graph.strand_ends(strands[0])[0]), remark, stretch)
