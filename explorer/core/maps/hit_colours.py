"""The colouring by the hits of a search."""

import numpy as np

from explorer.core.maps.colouring import MOST_CLASSES, Colouring
from explorer.core.search.hits import Hits

BY_HITS = "hits"


def colour_hits(hits: Hits) -> Colouring:
    """A colour for each query; or, of a single query, one for its best hit and one for the rest."""
    graph, queries = hits.graph, list(dict.fromkeys(hit.query for hit in hits.found))
    if len(hits.queries) == 1:
        names, numbers = ["best hit", "other hits"], np.arange(len(hits.found)).clip(max=1)
    else:
        names = [
            hits.queries[query].name[:30] + ", …" * (n + MOST_CLASSES < len(queries))
            for n, query in enumerate(queries[:MOST_CLASSES])
        ]
        numbers = np.searchsorted(queries, [hit.query for hit in hits.found]) % MOST_CLASSES

    # The first hits are painted last, and so lie on top.
    found, sizes = hits.found[::-1], [len(hit.walk) for hit in hits.found[::-1]]
    steps = np.concatenate([np.empty(0, np.int64), *(hit.walk for hit in found)])
    step_classes, ends = np.repeat(numbers[::-1], sizes), np.cumsum(sizes, dtype=np.int64)
    missed = np.zeros((2, len(steps)))
    missed[0, ends - sizes] = [max(hit.before - graph.lead, 0) for hit in found]
    missed[1, ends - 1] = [hit.after for hit in found]
    start, rest = (missed / graph.lengths_of(steps).clip(1)).clip(0, 1)
    is_whole = start + rest == 0

    classes, mirror = np.full(len(graph.strand_mirror), -1), graph.strand_mirror
    for chosen in (~is_whole, is_whole):
        both = np.column_stack([steps[chosen], mirror[steps[chosen]]])
        classes[both.ravel()] = np.repeat(step_classes[chosen], 2)
    is_part = ~np.isin(steps, [steps[is_whole], mirror[steps[is_whole]]])
    stretches = np.column_stack([steps, step_classes, start, 1 - rest])[is_part]

    edges, edge_classes = graph.edges_of(steps), np.full(graph.edge_count, -1)
    is_taken = graph.edge_strands(edges) >= 0
    is_taken[np.setdiff1d(np.arange(len(steps)), ends - sizes)] = True  # no link leads to a first
    edges = edges[is_taken]
    twins = edges if graph.edge_mirror is None else graph.edge_mirror[edges]
    edge_classes[np.column_stack([edges, twins]).ravel()] = np.repeat(step_classes[is_taken], 2)
    return Colouring(BY_HITS, classes, names, stretches=stretches, edge_classes=edge_classes)
