"""One topological sweep from each vertex (Onodera et al. 2013, Fig. 5). Quadratic at worst."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.progress import Progress

EDGES_PER_CALL = 20_000_000  # Cancel acts between two calls of the kernel


def detect(graph: Graph, progress: Progress) -> np.ndarray:
    """For each vertex, the exit of the superbubble that it opens, or -1."""
    exits = np.full(graph.vertex_count, -1, np.int32)
    space = sweep_state(graph)
    entrance = 0
    while entrance < graph.vertex_count:
        progress.report("Finding superbubbles", entrance / graph.vertex_count)
        entrance = _sweeps(entrance, space, exits)
    return exits


class Sweep(NamedTuple):
    """The vertices in the order in which they were visited, and where the paths met, or -1."""

    visited: list[int]
    meeting: int
    is_superbubble: bool


def trace(graph: Graph, entrance: int, past_faults: bool = False) -> Sweep:
    """One sweep of the detector. With `past_faults`, a tip or a cycle does not end it."""
    space = sweep_state(graph)
    meeting, faults, count, _ = _one_sweep(entrance, space, past_faults)
    return Sweep(space.ready[:count].tolist(), meeting, meeting >= 0 and not faults)


class SweepState(NamedTuple):
    """The graph's edges, and the arrays that one sweep after another works in."""

    out_start: np.ndarray
    head: np.ndarray
    in_degree: np.ndarray
    seen_in: np.ndarray  # the sweep that last saw each vertex; the last value counts the sweeps
    waiting: np.ndarray  # for a seen vertex, its in-edges from unvisited ones
    ready: np.ndarray  # a queue, whose front part is then the visited vertices


def sweep_state(graph: Graph) -> SweepState:
    """A fresh state for sweeps over this graph."""
    n = graph.vertex_count
    scratch = np.zeros(n + 1, np.int64), np.empty(n, np.int32), np.empty(n, np.int32)
    return SweepState(graph.out_start, graph.head, graph.in_degree, *scratch)


@kernel
def _sweeps(first: int, space: SweepState, exits: np.ndarray) -> int:
    work = 0
    for s in range(first, len(exits)):
        if work > EDGES_PER_CALL:
            return s
        meeting, faults, _, edges = _sweep(s, space, False)
        exits[s] = -1 if faults else meeting
        work += edges
    return len(exits)


@kernel
def _one_sweep(s: int, space: SweepState, past_faults: bool) -> tuple[int, int, int, int]:
    return _sweep(s, space, past_faults)


@helper
def _sweep(s: int, space: SweepState, past_faults: bool) -> tuple[int, int, int, int]:
    """Where the paths from `s` meet (or -1); the faults, vertices visited and edges followed."""
    out_start, head, in_degree, seen_in, waiting, ready = space
    seen_in[-1] += 1
    ready[0] = s
    visited, queued, seen, faults, edges = 0, 1, 1, 0, 0
    while visited < queued and (past_faults or not faults):
        v = ready[visited]
        visited += 1
        before = edges
        for e in range(out_start[v], out_start[v + 1]):
            child = head[e]
            edges += 1
            faults += child == s  # a cycle
            if child == s:
                continue
            if seen_in[child] != seen_in[-1]:
                seen_in[child] = seen_in[-1]
                waiting[child] = in_degree[child]
                seen += 1
            waiting[child] -= 1
            if waiting[child] == 0:
                ready[queued] = child
                if out_start[child] == out_start[child + 1]:  # a dead end is settled at once
                    ready[visited], ready[queued] = child, ready[visited]
                queued += 1
        faults += edges == before  # a tip
        if queued == seen == visited + 1:
            t = ready[visited]
            for child in head[out_start[t] : out_start[t + 1]]:
                faults += child == s
            return t, faults, visited, edges
    return -1, faults, visited, edges
