"""Finding a site again in a de Bruijn graph of the same sequences, built in another way."""

import numpy as np

from explorer.core import dna
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.search.places import Found, search_for
from explorer.core.search.queries import pasted_queries
from explorer.core.sites.table import Sites


def find_again(old: Sites, row: int, new: Sites, progress: Progress) -> Found | None:
    """Where the new graph has the k-mers by which the old site's paths part, if anywhere."""
    graph, entrance, places = old.graph, int(old.entrance[row]), []
    if not (graph.k and new.graph.k):
        return None
    before = _bases_before(graph, entrance, new.graph.lead)
    for edge in graph.out_edges(entrance):
        kmer = dna.text_of(np.append(before, graph.bases(edge, 0, 1)))
        if (found := search_for(new, pasted_queries(kmer), progress)).vertex >= 0:
            places.append(found._replace(rows=found.rows[~new.trivial[found.rows]]))
    return max(places, key=lambda found: len(found.rows) > 0, default=None)


def _bases_before(graph: Graph, vertex: int, count: int) -> np.ndarray:
    """The last bases of the deepest walk up to a vertex."""
    labels: list[np.ndarray] = []
    while graph.lead + sum(map(len, labels)) < count and len(edges := graph.in_edges[vertex]):
        edge = edges[graph.depth[edges].argmax()]
        labels.insert(0, graph.bases(edge))
        vertex = graph.tail[edge]
    return np.concatenate([graph.vertex_ends(np.array([vertex]), 0).values, *labels])[-count:]
