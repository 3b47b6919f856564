"""The paired graph as contigs are read from it: with its ends restored, and small gaps closed."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.paired.coverage import fill_gaps
from explorer.core.paired.gaps import find_gaps, with_gaps_closed
from explorer.core.paired.gluing import LEFT
from explorer.core.paired.graph import Pairing, compact_pieces
from explorer.core.paired.runs import on_both_strands
from explorer.core.progress import Progress


def finished(pairing: Pairing, progress: Progress) -> Graph:
    """The paired graph with the last d bases of each linear sequence, which are only ever mates,
    and with the few k-mers that a dip in depth took from between two dead ends."""
    graph, projection, gaps = pairing.graph, pairing.graph.projection, {}
    if pairing.is_filled and pairing.pairs and pairing.library.orientation:
        gaps = find_gaps(graph.plain, on_both_strands(graph.plain, pairing.pairs.pair_runs()))
    if pairing.is_filled and not gaps:
        return graph
    plain, new_edge = with_gaps_closed(graph.plain, gaps)
    place = plain.sequences.starts[new_edge[projection.plain_edges.values]] + projection.offset
    depth = graph.depth.repeat(projection.plain_edges.lengths)
    counts = np.rint([depth * projection.length, depth]).astype(np.int64)
    pieces = np.column_stack([place, place, projection.length, *counts, *graph.stretch_ends()])
    pieces = fill_gaps(plain, pieces[np.argsort(pieces[:, LEFT])], keep_all=not pairing.is_filled)
    return compact_pieces(plain, pieces, pairing.library, Workers(1, progress))
