"""Correcting a paired graph for uneven coverage: thin copies removed, and gaps filled."""

from collections import defaultdict

import numpy as np

from explorer.core.disjoint import components
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.paired.gluing import HEAD, LEFT, LENGTH, PEAK, TAIL
from explorer.core.paired.graph import chain_pieces
from explorer.core.ragged import group


def drop_thin(plain: Graph, pieces: np.ndarray, min_pairs: int, workers: Workers) -> np.ndarray:
    """Remove the unipaths that are nowhere covered by `min_pairs` pairs, and those on specks of the
    plain graph: errors that a repeat's many copies made solid, and that touch nothing else."""
    is_alone = (plain.in_degree + plain.out_degree) == 1
    is_speck = is_alone[plain.tail] & is_alone[plain.head] & (plain.length < plain.lead)
    if not (on_speck := is_speck[plain.sequences.row_of(pieces[:, LEFT])]).all():
        pieces = pieces[~on_speck]
    unipaths = chain_pieces(pieces, workers)
    peak = np.maximum.reduceat(pieces[unipaths.values, PEAK], unipaths.starts[:-1])
    return pieces[np.sort(unipaths.values[np.repeat(peak >= min_pairs, unipaths.lengths)])]


def fill_gaps(plain: Graph, pieces: np.ndarray, keep_all: bool) -> np.ndarray:
    """Add the stretches of the plain graph that no piece covers, as pieces without pairs.

    They are joined to the paired dead ends that they touch, which bridges dips in coverage
    and restores the last d bases of a linear sequence. Short stretches that reach no dead end
    are mostly errors, and are added only with `keep_all`.
    """
    start, stop = _uncovered(plain, pieces)
    before, after = _points(plain, start, stop)
    tails, heads = _points(plain, pieces[:, LEFT], pieces[:, LEFT] + pieces[:, LENGTH])
    arriving, stuck = _nodes_at(before, heads, pieces[:, HEAD], pieces[:, TAIL])
    leaving, unreached = _nodes_at(after, tails, pieces[:, TAIL], pieces[:, HEAD])

    touched, ends = np.unique([before, after], return_inverse=True)
    gaps = group(components(len(touched), *ends.reshape(2, -1)), len(touched))
    is_long = stop - start > 2 * (plain.k or 0)
    kept = set(before[is_long | keep_all].tolist())
    names: dict[int, int] = {}  # of the paired vertex at each point
    merged: dict[int, int] = {}
    for points in (touched[gaps[gap]].tolist() for gap in np.flatnonzero(gaps.lengths).tolist()):
        if any(point in kept or stuck[point] or unreached[point] for point in points):
            for point in points:
                nodes, copies = stuck[point] | unreached[point], arriving[point] | leaving[point]
                names[point] = -1 - point
                merged |= dict.fromkeys(nodes or (copies if len(copies) == 1 else ()), names[point])

    pieces = pieces.copy()
    ends = pieces[:, TAIL:]
    renamed = np.isin(ends, list(merged))
    ends[renamed] = [merged[node] for node in ends[renamed].tolist()]
    zero = np.zeros_like(start)
    added = np.column_stack([start, start, stop - start, zero, zero, -1 - before, -1 - after])
    pieces = np.concatenate([pieces, added[np.isin(before, list(names))]])
    return pieces[np.argsort(pieces[:, LEFT], kind="stable")]


def _uncovered(plain: Graph, pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and stop of each stretch of a plain edge that none of the sorted pieces covers."""
    bounds = plain.sequences.starts
    starts = np.append(pieces[:, LEFT], bounds)
    stops = np.append(pieces[:, LEFT] + pieces[:, LENGTH], bounds)
    order = np.argsort(starts, kind="stable")
    reached, following = np.maximum.accumulate(stops[order])[:-1], starts[order][1:]
    return reached[reached < following], following[reached < following]


def _points(plain: Graph, start: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (k-1)-mers at both ends of stretches: a plain vertex, or a number beyond those."""
    edge, bounds = plain.sequences.row_of(start), plain.sequences.starts
    return (
        np.where(start == bounds[edge], plain.tail[edge], plain.vertex_count + start),
        np.where(stop == bounds[edge + 1], plain.head[edge], plain.vertex_count + stop),
    )


def _nodes_at(
    wanted: np.ndarray, points: np.ndarray, nodes: np.ndarray, other_ends: np.ndarray
) -> tuple[defaultdict[int, set[int]], defaultdict[int, set[int]]]:
    """For each wanted point: the paired vertices there, and those that are dead ends."""
    rows = np.flatnonzero(np.isin(points, wanted))
    every: defaultdict[int, set[int]] = defaultdict(set)
    dead: defaultdict[int, set[int]] = defaultdict(set)
    found = points[rows].tolist(), nodes[rows].tolist(), np.isin(nodes[rows], other_ends)
    for point, node, is_alive in zip(*found, strict=True):
        every[point].add(node)
        if not is_alive:
            dead[point].add(node)
    return every, dead
