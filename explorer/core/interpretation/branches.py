"""How well each superbubble's branches are supported: by depth, and by the samples' paths."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import helper, kernel
from explorer.core.positions import haplotypes
from explorer.core.progress import Progress
from explorer.core.sites.membership import openings, owners
from explorer.core.sites.table import Sites

# A branch is an error up to a depth that grows as the noise in the depth around it does, but
# stays clear of one copy of a repeat, and of a third of the best path's.
_NOISE, _SHARE, _OF_GENOME, _OF_REPEAT, _OF_BEST = 0.65, 0.1, 0.3, 0.01, 1 / 3
# Depth is averaged over a read's length anyway, and drifts over long stretches.
_LEAST_WEIGHT, _MOST_WEIGHT = 50, 500


class Depths(NamedTuple):
    genome: float
    # For each superbubble. `major` and `minor` are the two deepest branches of its most even
    # fork that errors do not explain; if they explain all, its best path and its deepest error.
    local: np.ndarray
    major: np.ndarray  # infinite if some branch has no depth
    minor: np.ndarray
    is_all_errors: np.ndarray
    is_error: np.ndarray  # for each edge, on both strands


def genome_depth(graph: Graph, is_outside: np.ndarray) -> float:
    """The median depth of a sequenced base, outside superbubbles if enough of them are.

    There all haplotypes of a polyploid genome count together.
    """
    depth = graph.depth[graph.strand_rows].astype(np.float64)
    mass = np.nan_to_num(depth.clip(0) * graph.length[graph.strand_rows])
    if mass[is_outside].sum() >= 0.05 * mass.sum():
        depth, mass = depth[is_outside], mass[is_outside]
    order = np.argsort(depth)
    total = np.cumsum(mass[order])
    return float(depth[order[np.searchsorted(total, total[-1] / 2)]]) if mass.any() else np.nan


def edge_support(
    graph: Graph, owner_of_edge: np.ndarray, owner_of_vertex: np.ndarray
) -> np.ndarray:
    """A link is as deep as the least of itself and of its segments inside the same superbubble."""
    depth = graph.edge_depth.astype(np.float64)
    for end in (graph.tail, graph.head):
        is_inside = owner_of_vertex[end] == owner_of_edge
        depth = np.fmin(depth, graph.depths_of(np.where(is_inside, graph.vertex_strands(end), -1)))
    return depth


def branch_depths(table: Sites) -> Depths:
    graph, order, owner = table.graph, table.order, owners(table)
    genome = genome_depth(graph, owner.of_strand < 0)
    depth = edge_support(graph, owner.of_edge, owner.of_vertex)
    local = _local_depth(table, depth)
    reach = np.fmax(local, genome)
    limit = np.minimum(np.maximum(_NOISE * np.sqrt(reach), _SHARE * reach), _OF_GENOME * genome)
    rows = np.flatnonzero(~table.trivial)
    inner_first = rows[np.argsort(-table.level[rows], kind="stable")]
    major, minor, is_all_errors, is_error, is_lost = _weigh(
        inner_first, order.leave[table.entrance], table.size, openings(table), order.vertices,
        order.arrive, graph.out_start, graph.head, depth, np.fmax(limit, _OF_REPEAT * local),
        table.parent,
    )  # fmt: skip
    is_error |= np.append(is_lost, False)[owner.of_edge]
    if graph.edge_mirror is not None:
        # A hairpin's strands are weighed together, and a branch must fail on both.
        is_hairpin = np.append(table.hairpin, False)[owner.of_edge]
        twin = is_error[graph.edge_mirror]
        is_error = np.where(is_hairpin, is_error & twin, is_error | twin)
    return Depths(genome, local, major, minor, is_all_errors, is_error)


def _local_depth(table: Sites, depth: np.ndarray) -> np.ndarray:
    """The mean of the depth just before, across and just after each superbubble."""
    graph, n = table.graph, table.graph.vertex_count

    def through(ends: np.ndarray, vertices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.bincount(ends, depth, n)[vertices]
        bases = np.bincount(ends, depth * graph.step_lengths().clip(0), n)[vertices]
        return total, bases / np.maximum(total, 1e-9)

    flanks = []
    for ends, vertices in ((graph.head, table.entrance), (graph.tail, table.exit)):
        own = graph.vertex_strands(vertices)
        segment = graph.depths_of(own), graph.lengths_of(own)
        flanks.append(np.where(own < 0, through(ends, vertices), segment))
    depths, lengths = np.swapaxes([*flanks, through(graph.tail, table.entrance)], 0, 1)
    weight = np.where(depths > 0, np.minimum(_LEAST_WEIGHT + lengths, _MOST_WEIGHT), 0)
    return np.nansum(depths * weight, axis=0) / np.maximum(weight.sum(axis=0), 1)


@kernel
def _weigh(
    rows: np.ndarray,
    first: np.ndarray,
    size: np.ndarray,
    opening: np.ndarray,
    vertices: np.ndarray,
    arrive: np.ndarray,
    out_start: np.ndarray,
    head: np.ndarray,
    depth: np.ndarray,
    limit: np.ndarray,
    parent: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """An edge is an error unless it lies on a path that is nowhere as shallow as the limit.

    A nested superbubble has been weighed already, and stands for one edge.
    """
    major, minor, flow = np.zeros(len(size)), np.zeros(len(size)), np.zeros(len(size))
    is_all_errors = np.ones(len(size), np.bool_)
    is_error, is_lost = np.zeros(len(head), np.bool_), np.zeros(len(size), np.bool_)
    own = np.empty((len(head), 3), np.int32)  # tail and head as positions; edge, or ~row
    support = np.empty(len(head))
    width = np.empty((len(vertices), 2))  # the least depth on the best way in, and on
    for row in rows:
        start, stop = first[row], first[row] + size[row] - 1
        count, at = 0, start
        while at < stop:
            nested = opening[at] if at > start else -1
            if nested >= 0:
                own[count, 0], own[count, 1], own[count, 2] = at, at + size[nested] - 1, ~nested
                support[count] = flow[nested]
                count, at = count + 1, at + size[nested] - 1
                continue
            for e in range(out_start[vertices[at]], out_start[vertices[at] + 1]):
                own[count, 0], own[count, 1], own[count, 2] = at, arrive[head[e]], e
                support[count] = np.inf if np.isnan(depth[e]) else depth[e]
                flow[row] += support[count] if at == start else 0
                count += 1
            at += 1
        _find_widths(own[:count], support, width, start, stop)
        best = width[stop, 0]
        least = min(limit[row], _OF_BEST * best)
        top = second = error = 0.0
        for i in range(count):
            if i and own[i, 0] != own[i - 1, 0]:
                top = second = 0.0
            through = min(width[own[i, 0], 0], support[i], width[own[i, 1], 1])
            edge = own[i, 2]
            if through <= least and through < best < np.inf:
                error = max(error, through)
                if edge >= 0:
                    is_error[edge] = True
                else:
                    is_lost[~edge] = True
                continue
            top, second = max(top, support[i]), max(second, min(top, support[i]))
            a, b = (major[~edge], minor[~edge]) if edge < 0 else (top, second)
            if (edge >= 0 or not is_all_errors[~edge]) and (b > minor[row] or a == np.inf and b):
                major[row], minor[row], is_all_errors[row] = a, b, False
        if is_all_errors[row]:
            major[row], minor[row] = best, error
    for row in rows[::-1]:
        is_lost[row] |= parent[row] >= 0 and is_lost[parent[row]]
    return major, minor, is_all_errors, is_error, is_lost


@helper
def _find_widths(
    own: np.ndarray, support: np.ndarray, width: np.ndarray, start: int, stop: int
) -> None:
    for i in range(len(own)):
        width[own[i, 1], 0] = width[own[i, 0], 1] = -np.inf
    width[start, 0] = width[stop, 1] = np.inf
    for i in range(len(own)):
        tail, head = own[i, 0], own[i, 1]
        width[head, 0] = max(width[head, 0], min(width[tail, 0], support[i]))
    for i in range(len(own) - 1, -1, -1):
        tail, head = own[i, 0], own[i, 1]
        width[tail, 1] = max(width[tail, 1], min(width[head, 1], support[i]))


class Carriers(NamedTuple):
    """For each superbubble, numbers of haplotypes."""

    entering: np.ndarray
    commonest: np.ndarray  # on the branch that most take first
    mixed: np.ndarray  # those that enter it more than once, by different branches


def carriers(table: Sites, progress: Progress) -> Carriers:
    graph = table.graph
    row_at = np.full(graph.vertex_count, -1, np.int32)
    row_at[table.entrance[~table.trivial]] = np.flatnonzero(~table.trivial)
    forks = np.flatnonzero(row_at[graph.tail] >= 0)
    fork_of = np.full(graph.edge_count + 1, -1, np.int32)  # on either strand
    if graph.edge_mirror is not None:
        fork_of[graph.edge_mirror[forks]] = forks
    fork_of[forks] = forks
    taking, mixed = np.zeros(graph.edge_count, np.int64), np.zeros(len(table), np.int64)
    for paths in haplotypes(graph).values():
        progress.check()
        taken = np.concatenate([fork_of[graph.edges_of(graph.paths.steps[p])] for p in paths])
        taken = np.sort(taken[taken >= 0])
        taken = taken[np.diff(taken, prepend=-1) > 0]
        taking[taken] += 1
        rows = row_at[graph.tail[taken]]
        mixed[rows[1:][rows[1:] == rows[:-1]]] += 1
    rows, commonest = row_at[graph.tail[forks]], np.zeros(len(table), np.int64)
    np.maximum.at(commonest, rows, taking[forks])
    entering = np.bincount(rows, taking[forks], len(table)).astype(np.int64)
    return Carriers(entering, commonest, mixed)
