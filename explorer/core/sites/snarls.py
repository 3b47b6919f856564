"""Adding a graph's other snarls to its superbubbles.

Each outermost superbubble is first shrunk to one edge, as only superbubbles lie inside it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.core.graph import Graph
from explorer.core.kernels import kernel
from explorer.core.memory import require_memory
from explorer.core.progress import Progress
from explorer.core.ragged import count_keys, starts_of
from explorer.core.sites.cactus import Family, Skeleton, family
from explorer.core.sites.membership import Owners, levels, owners, owners_among, strand_components
from explorer.core.sites.metrics import Metrics, largest_overlap
from explorer.core.sites.table import SHAPES, UNBOUNDED, Sites, Snarls, is_listed_strand
from explorer.core.sites.walks import Walks, Ways, measure_walks

_BYTES_PER_EDGE = 300  # that is left once each outermost superbubble is one


class _Shrunk(NamedTuple):
    graph: Skeleton
    ways: Ways
    original: np.ndarray  # for each of its vertices, the graph's; past those, a made-up mirror
    standing_for: np.ndarray  # for each of the graph's vertices, itself here, or its entrance


def add_snarls(table: Sites, reference: ArrayLike, progress: Progress) -> Sites:
    """The superbubbles, and after them the other snarls that a walk crosses.

    The outermost chains follow the `reference` paths, where there are any.
    """
    progress.report("Finding snarls")
    graph, inner = table.graph, owners(table)
    left = int(np.count_nonzero(inner.of_edge < 0) + 2 * np.count_nonzero(table.level == 0))
    require_memory(_BYTES_PER_EDGE * left * (1 + (graph.mirror is None)), "Finding snarls")
    shrunk = _shrink(table, inner, reference)
    progress.check()
    found = family(shrunk.graph)
    progress.report("Measuring snarls")
    walks = measure_walks(shrunk.graph, shrunk.ways, found)
    progress.check()
    at = shrunk.standing_for
    own, turns = _metrics(graph, shrunk, found, walks)
    listed = np.flatnonzero(np.isfinite(walks.across.near))
    listed = listed[np.lexsort((own.entrance[listed], own.edges[listed] == 1))]
    own = Metrics(*(column[listed] for column in own))

    # Snarls that no walk crosses, and single edges, pass what they hold on to their parents.
    row = np.full(len(found.parent) + 1, -1)
    row[listed] = np.where(own.edges > 1, len(table) + np.arange(len(listed)), -1)
    _inherit(row, found.parent)
    hairpin_of = np.full(len(table) + len(listed) + 1, -1)
    hairpin_of[len(table) : -1] = inner.of_edge[graph.out_start[own.entrance]]

    def innermost(superbubble: np.ndarray, snarl: np.ndarray) -> np.ndarray:
        """Of superbubbles, only hairpins can hold a snarl."""
        is_snarl = (snarl >= 0) & ((superbubble < 0) | (hairpin_of[snarl] == superbubble))
        return np.where(is_snarl, snarl, superbubble).astype(np.int32)

    after, around = row[found.after][at], row[found.around][at]
    parent = np.append(
        innermost(table.parent, around[table.entrance]),
        innermost(hairpin_of[len(table) : -1], row[found.parent[listed]]),
    )
    columns = {name: np.append(getattr(table, name), new) for name, new in own._asdict().items()}
    has_cycle = walks.has_cycle[listed] | _lead_back(graph, own.entrance, own.exit)
    shape = np.select([turns[listed, 0], has_cycle], SHAPES[1:3], SHAPES[3])
    of_edge = innermost(inner.of_edge, after[graph.tail])
    of_vertex = innermost(inner.of_vertex, around)
    inverts = turns[listed, 0] & turns[listed, 1]
    return Sites(
        graph,
        table.order,
        **columns | {"parent": parent, "level": levels(parent)},
        hairpin=np.append(table.hairpin, np.zeros(len(listed), np.bool_)),
        snarls=Snarls(table, shape, inverts, walks.loops[listed], of_edge, of_vertex),
    )


def _shrink(table: Sites, inner: Owners, reference: ArrayLike) -> _Shrunk:
    """The graph with an edge for each outermost superbubble, and with a second strand if none."""
    graph, count = table.graph, table.graph.vertex_count
    is_outer = ~table.hairpin & np.append(table.hairpin, True)[table.parent]
    rows = np.flatnonzero(is_outer)
    outer = owners_among(table, rows)
    kept = np.flatnonzero(outer.of_vertex < 0)
    number = np.cumsum(outer.of_vertex < 0) - 1
    standing_for = np.where(
        outer.of_vertex < 0, number, number[np.append(table.entrance, 0)[outer.of_vertex]]
    )

    entrance, exit_ = table.entrance[rows], table.exit[rows]
    overlap = largest_overlap(graph, entrance, exit_)
    if graph.mirror is not None:
        entrance, exit_ = (
            np.append(entrance, graph.mirror[exit_]),
            np.append(exit_, graph.mirror[entrance]),
        )
        rows, overlap = np.tile(rows, 2), np.tile(overlap, 2)
    edges = np.flatnonzero(outer.of_edge < 0)
    steps, shift = graph.step_lengths()[edges], graph.vertex_lengths(exit_) - overlap
    tail, head = (
        number[np.append(entrance, graph.tail[edges])],
        number[np.append(exit_, graph.head[edges])],
    )
    ways = Ways(
        np.append(table.paths[rows], np.ones(len(edges))),
        np.append(table.paths_exponent[rows], np.zeros(len(edges), np.int64)),
        np.append(table.shortest[rows] + shift, steps).astype(np.float64),
        np.append(table.longest[rows] + shift, steps).astype(np.float64),
    )
    is_known = np.arange(len(tail)) < len(rows)
    length, visit = graph.vertex_lengths(kept), _visits(graph, reference)[kept]
    between = (ways.far - length[head]).clip(0).astype(np.int64)
    is_folded = inner.of_vertex[kept] >= 0  # in a hairpin
    if graph.mirror is None:
        mirror = np.roll(np.arange(2 * len(kept)), len(kept))
        tail, head = np.append(tail, mirror[head]), np.append(head, mirror[tail])
        kept, ways = np.append(kept, kept + count), Ways(*(np.tile(c, 2) for c in ways))
        is_known, between, length, visit, is_folded = (
            np.tile(column, 2) for column in (is_known, between, length, visit, is_folded)
        )
    else:
        mirror = number[graph.mirror[kept]]

    known, beside = np.full(len(kept), -1), np.zeros(len(kept), np.int64)
    known[tail[is_known]] = head[is_known]
    np.maximum.at(beside, tail, between)
    bases = (1 + length + (beside + beside[mirror]) // 2) * ~is_folded
    order, out_start = np.argsort(tail, kind="stable"), starts_of(count_keys(tail, len(kept)))
    visit[is_folded] = -1
    skeleton = Skeleton(out_start, tail[order], head[order], mirror, bases, visit, known)
    return _Shrunk(skeleton, Ways(*(column[order] for column in ways)), kept, standing_for)


def _visits(graph: Graph, reference: ArrayLike) -> np.ndarray:
    """For each vertex, the step at which its component's guide crosses it, if just once; or -1.

    The guide is the reference, or else the longest named path that is not a read.
    """
    paths, visit = graph.paths, np.full(graph.vertex_count, -1)
    named = np.flatnonzero(paths.steps.lengths[: len(paths) - paths.reads])
    if not len(named):
        return visit
    first = np.maximum.reduceat(paths.steps.values, paths.steps.starts[named])
    is_reference, component = np.isin(named, reference), strand_components(graph)[first]
    order = np.lexsort((-paths.lengths[named], ~is_reference))
    is_reference[order[np.unique(component[order], return_index=True)[1]]] = True
    steps = paths.steps.take(named[is_reference]).values
    tails, heads = graph.strand_ends(steps[steps >= 0])
    is_new = np.column_stack([graph.is_junction(tails) & (tails != np.roll(heads, 1)), tails >= 0])
    walk = np.column_stack([tails, heads])[is_new]
    walk = walk if graph.mirror is None else np.minimum(walk, graph.mirror[walk])
    visit[walk] = np.where(np.bincount(walk)[walk] == 1, np.arange(len(walk)), -1)
    return visit if graph.mirror is None else np.maximum(visit, visit[graph.mirror])


def _metrics(
    graph: Graph, shrunk: _Shrunk, found: Family, walks: Walks
) -> tuple[Metrics, np.ndarray]:
    """Each snarl's metrics and `turns`, on the strand to list. Levels and parents come later."""
    mirror, count, turns = shrunk.graph.mirror, len(found.parent), walks.turns
    ends = shrunk.original[np.array([found.entrance, found.exit])]
    others = shrunk.original[mirror[np.array([found.exit, found.entrance])]]
    if graph.mirror is None:
        is_kept, sides, halves = ends[0] < graph.vertex_count, None, None
    else:  # an inversion is listed from an end at which it shows
        is_kept = np.where(turns[:, 0] == turns[:, 1], is_listed_strand(graph, *ends), turns[:, 0])
        sides = 1 + (graph.mirror == np.arange(graph.vertex_count))
        halves = 1 + (graph.edge_mirror == np.arange(graph.edge_count))
    entrance, exit_ = (np.where(is_kept, ends, others) % max(graph.vertex_count, 1)).astype(
        np.int32
    )

    # Each segment has two ends, and each link two strands.
    holder = found.after[shrunk.standing_for] + 1
    ends_held = np.bincount(holder, sides, count + 1)[1:]
    if graph.mirror is None:
        starts = found.after[mirror[shrunk.standing_for]]
        is_inner = shrunk.original[shrunk.standing_for] != np.arange(graph.vertex_count)
        ends_held += np.bincount(np.where(is_inner, holder, starts + 1), None, count + 1)[1:]
    links = np.bincount(holder[graph.tail], halves, count + 1)[1:]
    size, edges = (_with_children(own.astype(np.int64), found.parent) for own in (ends_held, links))

    count_, exponent, near, far = walks.across
    shift = largest_overlap(graph, entrance, exit_) - graph.vertex_lengths(
        ends[1] % max(graph.vertex_count, 1)
    )
    is_bound = np.isfinite(far) & np.isfinite(near)
    shortest, longest = (
        np.nan_to_num(bases, posinf=0).astype(np.int64) + shift for bases in (near, far)
    )
    unset = np.zeros(count, np.int32)
    metrics = Metrics(
        entrance, exit_, (size // 2 + 1).astype(np.int32), edges // (1 if halves is None else 2),
        np.where(is_bound, count_, np.inf), exponent * is_bound,
        shortest, np.where(is_bound, longest, UNBOUNDED), unset, unset,
    )  # fmt: skip
    return metrics, np.where(is_kept[:, None], turns, turns[:, ::-1])


def _lead_back(graph: Graph, entrance: np.ndarray, exit_: np.ndarray) -> np.ndarray:
    """Whether an edge leads from each exit to its entrance."""
    snarl = np.repeat(np.arange(len(exit_)), graph.out_degree[exit_])
    is_back = graph.head[graph.edges_from(exit_)] == entrance[snarl]
    return np.bincount(snarl[is_back], minlength=len(exit_)) > 0


@kernel
def _with_children(values: np.ndarray, parent: np.ndarray) -> np.ndarray:
    for snarl in range(len(parent) - 1, -1, -1):
        if parent[snarl] >= 0:
            values[parent[snarl]] += values[snarl]
    return values


@kernel
def _inherit(row: np.ndarray, parent: np.ndarray) -> None:
    for snarl, above in enumerate(parent):
        if row[snarl] < 0:
            row[snarl] = row[above]
