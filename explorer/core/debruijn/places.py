"""A de Bruijn graph of unipaths as kernels take it, with a place for each k-mer."""

from typing import NamedTuple

import numpy as np

from explorer.core.dna import CODE
from explorer.core.graph import Graph
from explorer.core.kernels import helper


class Places(NamedTuple):
    """The unipath graph, for kernels. A k-mer's place is its last base's index in `labels`."""

    k: int
    names: np.ndarray  # a row of k - 1 bases for each vertex, sorted
    out_start: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    labels: np.ndarray
    starts: np.ndarray


def places_of(graph: Graph) -> Places:
    """A de Bruijn graph's arrays, as kernels take them."""
    assert graph.k
    names = graph.names.values.reshape(-1, graph.k - 1)
    edges = graph.out_start, graph.tail, graph.head
    return Places(graph.k, names, *edges, graph.sequences.values, graph.sequences.starts)


@helper
def leave_by(graph: Places, vertex: int, code: int) -> int:
    """The unipath that leaves a vertex with this base, or -1."""
    for edge in range(graph.out_start[vertex], graph.out_start[vertex + 1]):
        if CODE[graph.labels[graph.starts[edge]]] == code:
            return edge
    return -1
