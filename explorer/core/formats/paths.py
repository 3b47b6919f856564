"""From the paths that a file lists to a graph's own: their lengths, offsets, and depth."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.segments import UNKNOWN
from explorer.core.graph import Graph, Paths, SegmentGraph, find_edge
from explorer.core.kernels import even_spans, kernel
from explorer.core.positions import are_contigs, link_overlaps, offsets_of, step_offsets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges, starts_of

G = TypeVar("G", bound=Graph)
_STEPS_PER_CALL = 1 << 22


class Walk(NamedTuple):
    """One path of a side file. `gaps` has the bases missing before some of its steps."""

    line: int
    name: str
    steps: list[int]
    gaps: dict[int, int] = {}
    is_circular: bool = False
    unread: tuple[int, int] | None = None  # of a read: the bases of its end steps that it misses


class ListedPaths(NamedTuple):
    """Paths as a file lists them."""

    names: Ragged
    steps: Ragged
    lines: np.ndarray
    # A row is empty, or has each step's overlap with the one before: UNKNOWN where the link's
    # holds, and negative for a gap.
    overlaps: Ragged


def with_walks(graph: G, walks: list[Walk], flaws: Flaws, progress: Progress) -> G:
    """The graph with a side file's paths after its own."""
    overlaps = [
        np.array([-walk.gaps.get(i, -UNKNOWN) for i in range(len(walk.steps) * bool(walk.gaps))])
        for walk in walks
    ]
    listed = ListedPaths(
        Ragged.from_texts(walk.name for walk in walks),
        Ragged.from_rows([np.array(walk.steps, np.int32) for walk in walks], np.int32),
        np.array([walk.line for walk in walks], np.int64),
        Ragged.from_rows(overlaps, np.int64),
    )
    if walks and walks[0].unread:
        graph, paths = _follow_reads(graph, walks, listed, flaws, progress)
    else:
        graph, paths = follow(graph, listed, flaws, progress)
    is_circular = np.array([walk.is_circular for walk in walks], np.bool_)
    return with_more_paths(graph, replace(paths, circles=ring_lengths(graph, paths) * is_circular))


def _follow_reads(
    graph: G, walks: list[Walk], listed: ListedPaths, flaws: Flaws, progress: Progress
) -> tuple[G, Paths]:
    """Reads give a graph its depth, unless it has one from its assembler or its haplotypes."""
    assert isinstance(graph, SegmentGraph)
    if graph.paths.samples or not (graph.has_path_depth or np.isnan(graph.depth).all()):
        return graph, replace(follow(graph, listed, flaws, progress)[1], reads=len(walks))
    bare = replace(graph, depth=np.full_like(graph.depth, np.nan))
    counted, paths = follow(bare, listed, flaws, progress)
    ends = np.array([(walk.steps[0], walk.steps[-1]) for walk in walks])
    missed = np.array([walk.unread for walk in walks]) / graph.lengths_of(ends).clip(1)
    depth = counted.depth - np.bincount(
        ends[ends >= 0] >> 1, missed[ends >= 0].clip(0, 1), len(graph.depth)
    )
    link_depth = counted.edge_depth
    if graph.paths.reads:
        depth, link_depth = depth + graph.depth, link_depth + graph.edge_depth
    graph = replace(graph, depth=depth.clip(0).astype(np.float32), link_depth=link_depth)
    return graph, replace(paths, reads=len(walks))


def with_own_paths(graph: G, paths: Paths) -> G:
    """The graph with the paths of its own file, as samples if they are genomes."""
    # Pangenomes have no depth but their paths', or name their samples; assemblers list contigs.
    are_samples = ord("#") in paths.names.values or (
        graph.has_path_depth and not are_contigs(graph, paths.names, graph.depth)
    )
    return replace(graph, paths=replace(paths, samples=len(paths) * are_samples))


def with_more_paths(graph: G, more: Paths) -> G:
    """The graph with these paths after its own."""
    own, offsets = graph.paths, None
    if own.offsets is not None or more.offsets is not None:
        offsets = np.append(step_offsets(graph), step_offsets(replace(graph, paths=more)))
    paths = Paths(
        Ragged.join([own.names, more.names]),
        Ragged.join([own.steps, more.steps]),
        np.append(own.lengths, more.lengths),
        np.append(own.circles, more.circles),
        offsets,
        own.samples,
        own.reads + more.reads,
        own.own,
    )
    return replace(graph, paths=paths)


def follow(graph: G, listed: ListedPaths, flaws: Flaws, progress: Progress) -> tuple[G, Paths]:
    """The listed paths, measured; and the graph, with their visits as its depth if it had none."""
    steps, offsets = listed.steps, None
    lengths = np.zeros(len(steps), np.int64)
    if isinstance(graph, SegmentGraph) and len(steps):
        graph = _with_visits(graph, listed, lengths, flaws, progress)
    if len(listed.overlaps.values) or not isinstance(graph, SegmentGraph):
        overlap = link_overlaps(graph, steps)
        stated, is_stated = listed.overlaps.values, listed.overlaps.values != UNKNOWN
        at = ranges(steps.starts[:-1], listed.overlaps.lengths)[is_stated]
        size = graph.lengths_of(steps.values)
        own = np.minimum(stated[is_stated], size[at])
        if (overlap[at] != own).any() or not isinstance(graph, SegmentGraph):
            overlap[at] = own
            offsets = offsets_of(graph, steps, overlap)
            lengths = np.diff(starts_of(size - overlap)[steps.starts])
    return graph, Paths(listed.names, steps, lengths, 0 * lengths, offsets)


def ring_lengths(graph: Graph, paths: Paths) -> np.ndarray:
    """For each path whose last step leads back to its first, the length of that circle; else 0."""
    rows, circles = np.flatnonzero(paths.steps.lengths), np.zeros(len(paths), np.int64)
    first, last = (paths.steps.values[paths.steps.starts[rows + end] - end] for end in (0, 1))
    joins = Ragged.from_table(np.column_stack([last, first]))
    is_closed = graph.follows_on(joins.values)[1::2]
    circles[rows] = (paths.lengths[rows] - link_overlaps(graph, joins)[1::2]) * is_closed
    return circles


def _with_visits(
    graph: G, listed: ListedPaths, lengths: np.ndarray, flaws: Flaws, progress: Progress
) -> G:
    """Fill in `lengths`; return the graph, with path visits as depths unless it has its own."""
    assert isinstance(graph, SegmentGraph)
    steps, depth, edge_mirror = listed.steps, graph.depth, graph.edge_mirror
    visits, uses = np.zeros(len(depth), np.int32), np.zeros(graph.edge_count + 1, np.int32)
    links, unlinked = (graph.out_start, graph.head, graph.overlap, graph.length), -1
    for first, last in even_spans(steps.starts, _STEPS_PER_CALL):
        progress.report("Following paths", first / len(steps))
        starts = steps.starts[first : last + 1]
        found = _count_steps(links, steps.values, starts, (visits, uses, lengths[first:last]))
        unlinked = found if unlinked < 0 else unlinked
    if unlinked >= 0:
        step = " → ".join(map(graph.vertex_name, steps.values[unlinked - 1 : unlinked + 1]))
        line = listed.lines[steps.row_of(np.array(unlinked))]
        flaws.add(Flaw.UNLINKED_STEP, uses[-1], line, f"the step {step}")
    if not (np.isnan(depth).all() or np.array_equal(depth, visits)):
        return graph
    own_twin = edge_mirror == np.arange(graph.edge_count)
    link_depth = (uses[:-1] + uses[edge_mirror] * ~own_twin).astype(depth.dtype)
    return replace(graph, depth=visits.astype(depth.dtype), link_depth=link_depth)


@kernel
def _count_steps(links: tuple, steps: np.ndarray, starts: np.ndarray, counts: tuple) -> int:
    """Count each segment's visits, each link's uses and each path's bases.

    The last of `uses` counts the steps that have no link. Returns the first of those, or -1.
    """
    out_start, head, overlap, length = links
    visits, uses, lengths = counts
    unlinked = -1
    for path in range(len(starts) - 1):
        before = -1
        for i in range(starts[path], starts[path + 1]):
            step = steps[i]
            if step >= 0:
                visits[step >> 1] += 1
                lengths[path] += length[step >> 1]
                if before >= 0:
                    link = find_edge(out_start, head, before, step)
                    uses[link] += 1
                    if link >= 0:
                        lengths[path] -= overlap[link]
                    elif unlinked < 0:
                        unlinked = i
            before = step
    return unlinked
