"""A graph's bases as one array, with the ways from the end of each strand into the next."""

from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.graph import Graph
from explorer.core.ragged import Ragged, count_keys, distinct, group, ranges, starts_of

END = 0  # follows the bases of each node
LETTER = np.where(ord("U") == dna.UPPER, ord("T"), dna.UPPER).astype(np.uint8)


class Text(NamedTuple):
    """Node n is strand n of the graph, after the bases of any junction before it.

    A graph with only one strand gets a second set of nodes, for the other. A *place* is an index
    into `letters`: the point before a base, or at END the point after a node's last.
    """

    letters: np.ndarray
    starts: np.ndarray  # each node's first place
    mirror: np.ndarray
    first_way: np.ndarray  # the ways out of node n are range(first_way[n], first_way[n + 1])
    successor: np.ndarray  # for each way, the node that it leads to
    entry: np.ndarray  # and the place there, past the overlap


def text_of(graph: Graph) -> Text:
    """The text of a graph. No way leads into or out of a strand whose bases are unknown."""
    strands = np.arange(len(graph.strand_mirror))
    tails, heads = graph.strand_ends(strands)
    bases = graph.strand_bases()
    is_known = bases.lengths == graph.lengths_of(strands)
    if graph.lead:
        leads = graph.vertex_ends(tails, 0).take(np.where(is_known, strands, -1))
        bases = Ragged.side_by_side([leads, bases])
    edges = graph.edges_from(heads)
    tail, head = np.repeat(strands, graph.out_degree[heads]), graph.added_strands(edges)
    skip = np.maximum(graph.edge_overlap[edges], 0) + graph.lead
    is_open = is_known[tail] & is_known[head]
    tail, head, skip = tail[is_open], head[is_open], skip[is_open]

    mirror = graph.strand_mirror
    if graph.mirror is None or (bases.lengths != bases.lengths[mirror]).any():
        other = Ragged(dna.reverse_complement(bases.values), bases.starts[-1] - bases.starts[::-1])
        bases, mirror = Ragged.join([bases, other]), np.arange(2 * len(strands))[::-1]
        tail, head = np.append(tail, mirror[head]), np.append(head, mirror[tail])
        order = group(tail, len(mirror)).values
        head, skip = head[order], np.tile(skip, 2)[order]
    ends = Ragged.from_table(np.full((len(bases), 1), END, np.uint8))
    bases = Ragged.side_by_side([Ragged(LETTER[bases.values], bases.starts), ends])
    return Text(
        bases.values,
        bases.starts,
        mirror.astype(np.int32),
        starts_of(count_keys(tail, len(mirror))),
        head.astype(np.int32),
        bases.starts[head] + skip,
    )


def nodes_near(text: Text, nodes: np.ndarray, steps: int) -> np.ndarray:
    """These nodes and those within so many steps of them, forwards or backwards."""

    def after(nodes: np.ndarray) -> np.ndarray:
        first = text.first_way[nodes]
        return text.successor[ranges(first, text.first_way[nodes + 1] - first)]

    for _ in range(steps):
        before = text.mirror[after(text.mirror[nodes])]
        nodes = distinct(np.concatenate([nodes, before, after(nodes)]))
    return nodes
