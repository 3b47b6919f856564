"""Errors that pass the minimum count, as they do in sequence far deeper than the rest."""

import numpy as np

from explorer.core.debruijn.spectrum import valley
from explorer.core.editing.compacting import compact
from explorer.core.graph import Graph
from explorer.core.progress import Progress

_RARE = 0.03  # of the depth nearby: what is rarer counts towards the error rate
_SHARE_PER_ERROR, _MOST_SHARE = 3, 0.05  # some errors recur far more often than the mean
_ROUNDS = 6  # errors that overlap lie up to so many edges from true sequence


def nearby_depths(graph: Graph, progress: Progress) -> np.ndarray:
    """For each short edge, the greatest depth that lies near both its ends; 0 for a long one.

    Depth spreads along short edges only. A dead end has none, and takes the other end's.
    """
    is_short = graph.length <= 3 * (graph.k or 0)
    sides = []
    for near, far in ((graph.tail, graph.head), (graph.head, graph.tail)):
        reach = graph.depth
        for _ in range(_ROUNDS):
            progress.check()
            deepest = np.zeros(graph.vertex_count, np.float32)
            np.maximum.at(deepest, far, reach)
            reach = np.where(is_short, np.maximum(graph.depth, deepest[near]), graph.depth)
        is_dead_end = deepest == 0
        for _ in range(_ROUNDS):  # so is what leads only to dead ends, by short edges
            progress.check()
            is_dead_end = np.bincount(far, ~(is_short & is_dead_end[near]), len(deepest)) == 0
        sides.append(np.where(is_dead_end[near], np.nan, deepest[near]))
    return np.nan_to_num(np.fmin(*sides)) * is_short


def error_rate(graph: Graph, spectrum: np.ndarray, min_count: int, progress: Progress) -> float:
    """The share of the reads' bases that are wrong, from the share of their k-mers that are."""
    progress.report("Measuring errors")
    mass = spectrum * np.arange(len(spectrum), dtype=np.float64)
    least, strands = valley(spectrum) or 2, 1 if graph.mirror is None else 2
    own = graph.depth.astype(np.float64) * graph.length / strands
    is_rare = (graph.depth < _RARE * nearby_depths(graph, progress)) & (graph.depth >= least)
    wrong = mass[:least].sum() + own[is_rare].sum()
    share = min(wrong / (mass[:min_count].sum() + own.sum()), 0.99)
    return float(1 - (1 - share) ** (1 / (graph.k or 1)))


def without_deep_errors(graph: Graph, rate: float, progress: Progress) -> tuple[Graph, str]:
    """The graph without short edges that are no deeper than an error in the sequence around them.

    Also what was removed, as a sentence; empty if nothing was.
    """
    kmers, share, whole = 0, min(_SHARE_PER_ERROR * rate, _MOST_SHARE), graph
    while True:
        progress.report("Removing errors")
        near = nearby_depths(graph, progress)
        mean = near * rate / 3
        limit = np.clip(mean + 5 * np.sqrt(mean), share * near, _MOST_SHARE * near)
        is_error = graph.depth <= limit
        if not (is_error := is_error & is_error[graph.strand_mirror]).any():
            break
        kmers += graph.length[graph.one_strand()] @ is_error[graph.one_strand()]
        graph = compact(graph, ~is_error, progress.silent()).graph
    done = (
        f"Removed {kmers:,} k-mers of short branches that are as rare as errors beside the "
        f"sequence around them (the reads have about {rate:.2%} errors). To keep them, give "
        "--min-count."
    )
    return graph, done * (graph is not whole)
