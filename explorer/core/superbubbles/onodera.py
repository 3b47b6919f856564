"""One topological sweep from each vertex (Onodera et al. 2013, Fig. 5). Quadratic at worst."""

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.progress import Progress

EDGES_PER_CALL = 20_000_000  # Cancel acts between two calls of the kernel


def detect(graph: Graph, progress: Progress) -> np.ndarray:
    exits = np.full(graph.vertex_count, -1, np.int32)
    in_degree = graph.in_edges.lengths
    entrance = 0
    while entrance < graph.vertex_count:
        progress.report("Finding superbubbles", entrance / graph.vertex_count)
        entrance = _sweeps(entrance, graph.out_start, graph.head, in_degree, exits)
    return exits


@kernel
def _sweeps(
    first: int, out_start: np.ndarray, head: np.ndarray, in_degree: np.ndarray, exits: np.ndarray
) -> int:
    n = len(exits)
    seen_from = np.full(n, -1, np.int32)
    waiting = np.empty(n, np.int32)
    ready = np.empty(n, np.int32)
    work = 0
    for s in range(first, n):
        if work > EDGES_PER_CALL + n:
            return s
        exits[s], edges = _sweep(s, out_start, head, in_degree, seen_from, waiting, ready)
        work += edges
    return n


@helper
def _sweep(
    s: int,
    out_start: np.ndarray,
    head: np.ndarray,
    in_degree: np.ndarray,
    seen_from: np.ndarray,
    waiting: np.ndarray,
    ready: np.ndarray,
) -> tuple[int, int]:
    """The exit that belongs to entrance `s`, or -1, and the number of edges followed."""
    ready[0] = s
    ready_count = seen_count = 1
    edges = 0
    while ready_count:
        ready_count -= 1
        seen_count -= 1
        v = ready[ready_count]
        if out_start[v] == out_start[v + 1]:
            return -1, edges  # a tip
        for child in head[out_start[v] : out_start[v + 1]]:
            edges += 1
            if child == s:
                return -1, edges  # a cycle
            if seen_from[child] != s:
                seen_from[child] = s
                waiting[child] = in_degree[child]
                seen_count += 1
            waiting[child] -= 1
            if waiting[child] == 0:
                ready[ready_count] = child
                ready_count += 1
        if ready_count == 1 and seen_count == 1:
            t = ready[0]
            for child in head[out_start[t] : out_start[t + 1]]:
                if child == s:
                    return -1, edges
            return t, edges
    return -1, edges
