"""Finding the superbubble that a piece of text stands for."""

import numpy as np

from explorer.core.debruijn.index import KmerIndex
from explorer.core.errors import DataError
from explorer.core.superbubbles.table import Superbubbles


def innermost(table: Superbubbles, edges: np.ndarray) -> int | None:
    """The smallest superbubble, trivial ones aside, that holds one of the edges or its mirror."""
    graph = table.graph
    if graph.edge_mirror is not None:
        edges = np.concatenate([edges, graph.edge_mirror[edges]])
    tails = np.sort(table.order.leave[graph.tail[edges]])
    first = table.order.leave[table.entrance]
    holds = np.searchsorted(tails, first + table.size - 1) > np.searchsorted(tails, first)
    rows = np.flatnonzero(holds & ~table.trivial)
    return int(rows[table.edges[rows].argmin()]) if len(rows) else None


def row_with_kmer(table: Superbubbles, index: KmerIndex, text: str) -> int:
    """The superbubble of the plain graph that holds a k-mer."""
    k = index.arrays.k
    if len(text) != k:
        raise DataError(f"Give a superbubble's id, or a {k}-mer. This has {len(text)} letters.")
    found = index.locate(text)
    if found is None:
        raise DataError(f"{text} is not a solid k-mer of this graph.")
    edge, offset = found
    row = innermost(table, np.array([edge]))
    if row is None:
        raise DataError(
            f"{text} is in no superbubble: it is k-mer {offset + 1:,} of a unipath "
            f"of {table.graph.length[edge]:,}."
        )
    return row
