"""Measuring every superbubble in one pass along the interval order.

A nested superbubble is finished before the one around it, and then stands for a single
edge with its own path count and lengths. That keeps the pass linear at any depth.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.progress import Progress
from explorer.core.sites.order import Order

# A path count is a float times 2 ** exponent. The exponent moves in steps of this many
# bits, which leaves room for the product of two floats.
EXPONENT_STEP = 400


class Metrics(NamedTuple):
    """One row a superbubble, ordered by the position of the entrance; some on both strands."""

    entrance: np.ndarray
    exit: np.ndarray
    size: np.ndarray
    edges: np.ndarray
    paths: np.ndarray
    paths_exponent: np.ndarray
    shortest: np.ndarray
    longest: np.ndarray
    level: np.ndarray
    parent: np.ndarray  # a row, or -1


def measure(
    graph: Graph, order: Order, entrance: np.ndarray, exit_: np.ndarray, progress: Progress
) -> Metrics:
    """The metrics of the superbubbles with these ends, which must be in the order's order."""
    first = order.leave[entrance]
    size = order.arrive[exit_] - first + 1
    kinds = np.int64, np.float64, np.int64, np.int64, np.int64, np.int32, np.int32
    found = Metrics(entrance, exit_, size, *(np.empty(len(first), kind) for kind in kinds))
    longest_step = graph.length.max(initial=0) - graph.edge_overlap.min(initial=0)
    steps = graph.step_lengths(np.int32 if longest_step < 2**31 else np.int64)
    progress.check()
    _measure(order, first, graph.out_start, graph.head, steps, found)
    del steps
    # The steps ran to the end of the exit; lengths stop at the largest overlap into it.
    shift = -graph.vertex_lengths(exit_)
    if graph.edge_overlap.any():
        shift += largest_overlap(graph, entrance, exit_)
    found.shortest[:] += shift
    found.longest[:] += shift
    return found


def largest_overlap(graph: Graph, entrance: np.ndarray, exit_: np.ndarray) -> np.ndarray:
    """For each pair of ends, the largest overlap of an edge out of the one or into the other."""
    largest = np.zeros(len(entrance), np.int64)
    for ends in (entrance, graph.mirror[exit_]) if graph.mirror is not None else ():
        overlap = graph.edge_overlap[graph.edges_from(ends)]
        if overlap.any():
            degree = graph.out_start[ends + 1] - graph.out_start[ends]
            np.maximum.at(largest, np.repeat(np.arange(len(ends)), degree), overlap)
    return largest


@kernel
def _measure(
    order: Order,
    first: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
    step: np.ndarray,
    found: Metrics,
) -> None:
    _, _, size, edges, paths, exponent, shortest, longest, level, parent = found
    # For each position in a top-level superbubble: the paths to it from the entrance of the
    # innermost open superbubble.
    room = 1
    for row in range(len(first)):
        room = max(room, size[row])
    count, power = np.empty(room, np.float64), np.empty(room, np.int32)
    near, far = np.empty(room, np.int64), np.empty(room, np.int64)

    opened = edges_so_far = 0
    while opened < len(first):
        origin, end = first[opened], size[opened] - 1
        count[: end + 1], power[: end + 1] = 0, 0
        row = -1  # the innermost open superbubble
        for i in range(end + 1):
            if row >= 0 and first[row] + size[row] - 1 == origin + i:
                edges[row] = edges_so_far - edges[row]
                paths[row], exponent[row] = count[i], power[i]
                shortest[row], longest[row] = near[i], far[i]
                s, row = first[row] - origin, parent[row]
                if row < 0:
                    break
                count[i], power[i] = rescale(count[i] * count[s], power[i] + power[s])
                near[i] += near[s]
                far[i] += far[s]
            ways, scale, least, most = count[i], power[i], near[i], far[i]
            if opened < len(first) and first[opened] == origin + i:
                parent[opened] = row
                level[opened] = level[row] + 1 if row >= 0 else 0
                edges[opened] = edges_so_far
                row = opened
                opened += 1
                ways, scale, least, most = 1.0, 0, 0, 0
            v = order.vertices[origin + i]
            for e in range(out_start[v], out_start[v + 1]):
                edges_so_far += 1
                j = order.arrive[head[e]] - origin
                if count[j] == 0:
                    near[j], far[j] = least + step[e], most + step[e]
                else:
                    near[j], far[j] = min(near[j], least + step[e]), max(far[j], most + step[e])
                count[j], power[j] = add_counts(count[j], power[j], ways, scale)


@helper
def rescale(value: float, exponent: int) -> tuple[float, int]:
    """A path count with its float brought back into range."""
    if value >= 2.0**EXPONENT_STEP:
        return value / 2.0**EXPONENT_STEP, exponent + EXPONENT_STEP
    return value, exponent


@helper
def add_counts(a: float, a_exponent: int, b: float, b_exponent: int) -> tuple[float, int]:
    """The sum of two path counts."""
    if a_exponent == b_exponent:
        return rescale(a + b, a_exponent)
    exponent = max(a_exponent, b_exponent)
    total = a * 2.0 ** float(a_exponent - exponent) + b * 2.0 ** float(b_exponent - exponent)
    return rescale(total, exponent)
