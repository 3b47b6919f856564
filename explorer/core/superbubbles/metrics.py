"""Measuring every superbubble in one pass along the interval order.

A nested superbubble is finished before the one around it, and then stands for a single
edge with its own path count and lengths. That keeps the pass linear at any depth.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph, SegmentGraph
from explorer.core.kernels import helper, kernel
from explorer.core.superbubbles.order import Order

# A path count is a float times 2 ** exponent. The exponent moves in steps of this many
# bits, which leaves room for the product of two floats.
EXPONENT_STEP = 400


class Metrics(NamedTuple):
    """One row a superbubble, on both strands, ordered by the position of the entrance."""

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


def measure(graph: Graph, order: Order, exits: np.ndarray) -> Metrics:
    first = np.sort(order.leave[exits >= 0])
    entrance = order.vertices[first]
    exit_ = exits[entrance]
    last = order.arrive[exit_]
    edges, paths, exponent, shortest, longest, level, parent = _measure(
        order.vertices, first, last, graph.out_start, graph.head, graph.step_lengths()
    )
    if isinstance(graph, SegmentGraph):
        # The steps ran to the end of the exit; lengths stop at the largest overlap into it.
        shift = largest_overlap(graph, entrance, exit_) - graph.length[exit_ >> 1]
        shortest += shift
        longest += shift
    size = last - first + 1
    return Metrics(entrance, exit_, size, edges, paths, exponent, shortest, longest, level, parent)


def largest_overlap(graph: SegmentGraph, entrance: np.ndarray, exit_: np.ndarray) -> np.ndarray:
    leaving = np.zeros(graph.vertex_count, graph.overlap.dtype)
    np.maximum.at(leaving, graph.tail, graph.overlap)
    return np.maximum(leaving[entrance], leaving[exit_ ^ 1])


@kernel
def _measure(
    vertices: np.ndarray,
    first: np.ndarray,
    last: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
    step: np.ndarray,
) -> tuple[np.ndarray, ...]:
    rows = len(first)
    edges = np.empty(rows, np.int64)
    paths = np.empty(rows, np.float64)
    exponent = np.empty(rows, np.int64)
    shortest = np.empty(rows, np.int64)
    longest = np.empty(rows, np.int64)
    level = np.empty(rows, np.int32)
    parent = np.empty(rows, np.int32)

    # For each vertex: the paths to it from the entrance of the innermost open superbubble.
    n = len(out_start) - 1
    count = np.zeros(n, np.float64)
    power = np.zeros(n, np.int32)
    near = np.empty(n, np.int64)
    far = np.empty(n, np.int64)

    row = -1  # the innermost open superbubble
    opened = edges_so_far = 0
    for i, v in enumerate(vertices):
        if row >= 0 and last[row] == i:
            edges[row] = edges_so_far - edges[row]
            paths[row], exponent[row] = count[v], power[v]
            shortest[row], longest[row] = near[v], far[v]
            s = vertices[first[row]]
            row = parent[row]
            if row >= 0:
                count[v], power[v] = _rescale(count[v] * count[s], power[v] + power[s])
                near[v] += near[s]
                far[v] += far[s]
        if opened < rows and first[opened] == i:
            parent[opened] = row
            level[opened] = level[row] + 1 if row >= 0 else 0
            edges[opened] = edges_so_far
            row = opened
            opened += 1
            ways, scale, least, most = 1.0, 0, 0, 0
        elif row >= 0:
            ways, scale, least, most = count[v], power[v], near[v], far[v]
        else:
            continue
        for e in range(out_start[v], out_start[v + 1]):
            edges_so_far += 1
            w = head[e]
            if count[w] == 0:
                near[w], far[w] = least + step[e], most + step[e]
            else:
                near[w], far[w] = min(near[w], least + step[e]), max(far[w], most + step[e])
            count[w], power[w] = _add(count[w], power[w], ways, scale)
    return edges, paths, exponent, shortest, longest, level, parent


@helper
def _rescale(value: float, exponent: int) -> tuple[float, int]:
    if value >= 2.0**EXPONENT_STEP:
        return value / 2.0**EXPONENT_STEP, exponent + EXPONENT_STEP
    return value, exponent


@helper
def _add(a: float, a_exponent: int, b: float, b_exponent: int) -> tuple[float, int]:
    if a_exponent == b_exponent:
        return _rescale(a + b, a_exponent)
    exponent = max(a_exponent, b_exponent)
    total = a * 2.0 ** float(a_exponent - exponent) + b * 2.0 ** float(b_exponent - exponent)
    return _rescale(total, exponent)
