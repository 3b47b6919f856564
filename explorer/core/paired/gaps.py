"""Small gaps in the plain graph, where a dip in depth left a few k-mers below the minimum count."""

from collections import Counter
from dataclasses import replace

import numpy as np

from explorer.core.graph import Graph
from explorer.core.paired.gluing import LENGTH
from explorer.core.paired.runs import PAIR
from explorer.core.ragged import Ragged

Gaps = dict[tuple[int, int], np.ndarray]  # the missing label, by the dead ends before and after

_LEAST_OVERLAP = 10
_LEAST_PAIRS = 5


def find_gaps(graph: Graph, runs: np.ndarray) -> Gaps:
    """The missing bases between each two dead ends that overlap, and that pairs tie together."""
    left, right = graph.sequences.row_of(runs[:, :LENGTH].T)
    before, after = graph.head[left], graph.tail[right]
    is_across = (graph.out_degree[before] == 0) & (graph.in_degree[after] == 0) & (left != right)
    rows = zip(*(a[is_across].tolist() for a in (before, after, runs[:, PAIR])), strict=True)
    gaps = {}
    for (tail, head), pairs in sorted(Counter(row[:2] for row in set(rows)).items()):
        end, start = (graph.names[vertex][: graph.lead] for vertex in (tail, head))
        overlaps = [n for n in range(_LEAST_OVERLAP, graph.lead) if (end[-n:] == start[:n]).all()]
        if pairs >= _LEAST_PAIRS and len(overlaps) == 1:
            gaps[tail, head] = start[overlaps[0] :]
    return gaps


def with_gaps_closed(graph: Graph, gaps: Gaps) -> tuple[Graph, np.ndarray]:
    """The graph with an edge for each gap, and the new number of each old edge."""
    if not gaps:
        return graph, np.arange(graph.edge_count)
    tails, heads = np.array(list(gaps), np.int32).T
    tail, labels = np.append(graph.tail, tails), Ragged.from_rows(list(gaps.values()), np.uint8)
    order = np.argsort(tail, kind="stable")
    new_edge, edge_mirror = np.argsort(order), None
    if graph.mirror is not None and graph.edge_mirror is not None:
        number = {ends: graph.edge_count + i for i, ends in enumerate(gaps)}
        twins = [number[graph.mirror[head], graph.mirror[tail]] for tail, head in gaps]
        edge_mirror = new_edge[np.append(graph.edge_mirror, twins)][order]
    closed = replace(
        graph,
        tail=tail[order],
        head=np.append(graph.head, heads)[order],
        sequences=Ragged.join([graph.sequences, labels]).take(order),
        length=np.append(graph.length, labels.lengths)[order],
        depth=np.append(graph.depth, np.zeros(len(gaps), np.float32))[order],
        edge_mirror=edge_mirror,
    )
    return closed, new_edge[: graph.edge_count]
