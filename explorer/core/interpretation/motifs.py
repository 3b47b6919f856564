"""Onodera et al.'s other motifs, tips and cross links."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph

WEAK = 0.25  # of a sibling's depth


class Motifs(NamedTuple):
    """A graph's tips and cross links, each known by an edge on one strand."""

    tips: np.ndarray  # the edge that leads into it
    cross_links: np.ndarray


def default_tip_length(graph: Graph) -> int:
    """The longest tip: 2k, if k is known or one overlap on all links implies it; else 100."""
    overlap = graph.edge_overlap
    is_fixed = graph.edge_count and 0 < overlap.min() == overlap.max() < 256
    return 2 * (graph.k or (int(overlap[0]) + 1 if is_fixed else 50))


def best_at(ends: np.ndarray, values: np.ndarray, vertices: int) -> np.ndarray:
    """For each edge, the greatest value among the edges that share this end."""
    best = np.full(vertices, -np.inf)
    np.fmax.at(best, ends, values)
    return best[ends]


def _tip_edges(graph: Graph, length: int | None, outward: bool) -> np.ndarray:
    """Edges into a dead end that is a tip; or out of one that is a junction."""
    near, far = (graph.tail, graph.head) if outward else (graph.head, graph.tail)
    ways_on, ways_in = (
        (graph.out_degree, graph.in_degree) if outward else (graph.in_degree, graph.out_degree)
    )
    adds, n = graph.step_lengths(), graph.vertex_count
    depth = graph.depths_of(graph.added_strands(np.arange(graph.edge_count)))
    is_dead_end = (ways_on[far] == 0) & np.where(graph.is_junction(far), ways_in[far] == 1, outward)
    is_lesser = np.where(
        np.isnan(depth), adds < best_at(near, adds, n), depth < best_at(near, depth, n)
    )
    return is_dead_end & is_lesser & (adds <= (length or default_tip_length(graph)))


def tip_strands(graph: Graph, length: int | None = None) -> np.ndarray:
    """For each strand, whether it is a tip: a short dead end that is weaker than a sibling."""
    edges = np.flatnonzero(_tip_edges(graph, length, True) | _tip_edges(graph, length, False))
    is_tip = np.zeros(len(graph.strand_mirror), np.bool_)
    is_tip[graph.added_strands(edges)] = True
    return is_tip | is_tip[graph.strand_mirror]


def edge_depths(graph: Graph) -> np.ndarray:
    """Each edge's depth. A link without one is as deep as the shallower of its segments."""
    ends = (graph.depths_of(graph.vertex_strands(end)) for end in (graph.tail, graph.head))
    return np.where(np.isnan(graph.edge_depth), np.minimum(*ends), graph.edge_depth)


def find_motifs(graph: Graph, in_superbubble: np.ndarray) -> Motifs:
    """The graph's tips and cross links. `in_superbubble` is given for each edge."""
    edges, n, depth = np.arange(graph.edge_count), graph.vertex_count, edge_depths(graph)
    mirror = edges if graph.edge_mirror is None else graph.edge_mirror
    is_link = graph.edge_strands(edges) < 0
    is_tip = tip_strands(graph)[graph.added_strands(edges)]
    is_tip &= ~is_link | (graph.out_degree[graph.head] == 0)
    is_weak_out = depth < WEAK * best_at(graph.tail, depth, n)
    is_weak_in = depth < WEAK * best_at(graph.head, depth, n)

    # In a segment graph a cross link is usually a segment, with a link at each end.
    passes = is_link & (graph.in_degree[graph.head] == 1) & (graph.out_degree[graph.head] == 1)
    last = np.where(passes, graph.out_start[graph.head], edges)
    is_cross = is_weak_out & is_weak_in[last] & ~in_superbubble
    once = is_link | (edges <= mirror)
    return Motifs(edges[is_tip & once], edges[is_cross & (edges <= mirror[last])])
