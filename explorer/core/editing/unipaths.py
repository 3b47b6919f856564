"""A segment graph of fixed overlap, read as the unipath graph that it stands for.

Such graphs are the largest that are opened. So bases are copied once, a few at a time, and each
part of the segment graph is let go of when it has been used.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer.core.disjoint import components
from explorer.core.editing.compacting import joined_runs, rerouted_paths, unbranched_runs
from explorer.core.errors import DataError
from explorer.core.formats.growing import GrowingRows
from explorer.core.graph import Graph, SegmentGraph, UnipathGraph
from explorer.core.kernels import spans
from explorer.core.memory import release_freed
from explorer.core.positions import step_offsets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges

_AT_ONCE = 20_000
_STAGE = "Joining unipaths"


def as_unipaths(graph: SegmentGraph, name: str, progress: Progress) -> Graph:
    """The unipath graph in which each strand of a segment is an edge, and linked ends a vertex."""
    overlap = int(graph.overlap.max()) if graph.edge_count else 0
    if (least := int(graph.overlap.min(initial=overlap))) < max(overlap, 0):
        raise DataError(
            f"{name}: its overlaps run from {least:,} to {overlap:,}, and only a graph "
            "with one overlap on all links can be read as unipaths."
        )
    progress.report(_STAGE)
    has_kmers = overlap > 0 and bool((graph.sequences.lengths >= overlap).all())
    mirror, paths = _mirrors(graph, overlap, progress), graph.paths
    steps = np.where(paths.steps.values < 0, -1, mirror[mirror[paths.steps.values]])
    offsets = step_offsets(graph) + overlap
    paths = replace(paths, steps=Ragged(steps, paths.steps.starts), offsets=offsets)
    linked, none = (graph.tail, graph.head), np.empty(0, np.int32)
    graph = replace(
        graph, tail=none, head=none, mirror=None, edge_mirror=None, overlap=none, link_depth=None,
        tags=None, link_notes=None, paths=paths,
    )  # fmt: skip
    junction, roots = _junctions(graph, linked, mirror, overlap * has_kmers, progress)
    del linked
    names, order = _names(graph, roots, overlap * has_kmers, progress)
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order), dtype=np.int32)
    start, end = rank[junction[::2]], rank[junction[1::2]]
    junction_mirror = rank
    junction_mirror[start], junction_mirror[end] = end[mirror], start[mirror]
    del junction, roots, order, rank
    release_freed()

    is_edge = mirror[mirror] == np.arange(len(mirror), dtype=np.int32)  # a palindrome once
    runs = _sorted_runs(graph, is_edge, (start, end), junction_mirror, overlap, progress)
    firsts, starting = runs.firsts, np.full(len(mirror), -1, np.int32)
    starting[firsts] = np.arange(len(firsts), dtype=np.int32)
    tail, head, edge_mirror = start[firsts], end[runs.lasts], starting[mirror[runs.lasts]]
    paths = rerouted_paths(graph, is_edge, starting, runs) if len(paths) else paths
    del start, end, starting, mirror, is_edge
    is_kept = np.zeros(len(names), np.bool_)
    is_kept[tail] = is_kept[head] = True
    if not is_kept.all():
        number = np.cumsum(is_kept, dtype=np.int32) - 1
        tail, head, junction_mirror = number[tail], number[head], number[junction_mirror[is_kept]]
        names = _gathered(names.take, np.flatnonzero(is_kept), len(names.values), progress)
    release_freed()

    length, depth, labels = _labels(graph, runs, overlap, progress)
    graph = replace(graph, sequences=Ragged.blank(0))
    del runs
    room = 2 * (len(graph.names.values) + len(graph.names))
    return UnipathGraph(
        tail=tail,
        head=head,
        names=names,
        sequences=labels,
        length=length,
        depth=depth,
        mirror=junction_mirror,
        edge_mirror=edge_mirror,
        paths=paths,
        left_out=graph.left_out,
        k=overlap + 1 if has_kmers else None,
        edge_names=_gathered(graph.vertex_names, firsts, room, progress),
    )


def _gathered(
    texts_of: Callable[[np.ndarray], Ragged], items: np.ndarray, room: int, progress: Progress
) -> Ragged:
    """The texts of some items, made a few at a time. They have at most `room` letters."""
    texts = GrowingRows(np.uint8, len(items), room)
    for first, last in spans(len(items), _AT_ONCE):
        progress.check()
        texts.append(texts_of(items[first:last]))
    return texts.rows()


def _mirrors(graph: SegmentGraph, overlap: int, progress: Progress) -> np.ndarray:
    """Each vertex's mirror; both strands of a palindrome mirror its + strand."""
    mirror, starts = graph.strand_mirror.copy(), graph.sequences.starts
    # In a blunt graph the two strands are distinct all the same.
    for first, last in spans(len(graph.names) * (overlap > 0), _AT_ONCE):
        progress.check()
        lengths = np.diff(starts[first : last + 1])
        for most in (overlap + 1, lengths.max()):  # the first bases rule nearly all out
            forward = 2 * (first + np.flatnonzero(lengths > overlap))
            size = np.minimum(lengths[lengths > overlap], most)
            one, other = (graph.stretches(forward + side, 0 * size, size) for side in (0, 1))
            differs = np.logical_or.reduceat(one.values != other.values, one.starts[:-1])
            lengths[lengths > overlap] *= ~differs
        mirror[forward[~differs]] = forward[~differs]
    return mirror


def _end_bases(
    graph: SegmentGraph, ends: np.ndarray, overlap: int, progress: Progress
) -> np.ndarray:
    """The bases that links overlap at some ends, as an array of strings."""

    def bases(some: np.ndarray) -> Ragged:
        start = (some & 1) * (graph.length[some >> 2] - overlap)
        return graph.stretches(some >> 1, start, np.full(len(some), overlap))

    return _gathered(bases, ends, len(ends) * overlap, progress).values.view(f"S{overlap}")


def _junctions(
    graph: SegmentGraph,
    linked: tuple[np.ndarray, np.ndarray],
    mirror: np.ndarray,
    overlap: int,
    progress: Progress,
) -> tuple[np.ndarray, np.ndarray]:
    """The junction at each end, and the first end of each junction.

    A vertex's start and end are numbered 2v and 2v + 1. Dead ends have no link to tell that they
    are one junction, so those with the same bases are joined.
    """
    palindromes = 2 * np.flatnonzero(mirror[::2] == mirror[1::2])
    ours = [2 * palindromes, 2 * palindromes + 1]
    theirs = [2 * palindromes + 2, 2 * palindromes + 3]
    for side in range(2 if overlap else 0):
        is_dead = np.ones(len(mirror), np.bool_)
        is_dead[linked[1 - side]] = False
        dead = 2 * np.flatnonzero(is_dead) + side
        texts = _end_bases(graph, dead, overlap, progress)
        order = np.argsort(texts)
        same = np.flatnonzero(texts[order[1:]] == texts[order[:-1]])
        ours, theirs = [*ours, dead[order[same]]], [*theirs, dead[order[same + 1]]]
    count, kind = 2 * len(mirror), np.int32 if len(mirror) < 2**30 else np.int64
    one: np.ndarray = np.concatenate([linked[0], *ours], dtype=kind)
    other: np.ndarray = np.concatenate([linked[1], *theirs], dtype=kind)
    for side, ends in enumerate((other[: len(linked[0])], one[: len(linked[0])])):
        ends *= 2
        ends += side
    label = components(count, one, other)
    del one, other, ends
    is_root = label == np.arange(count, dtype=kind)
    return (np.cumsum(is_root, dtype=np.int32) - 1)[label], np.flatnonzero(is_root)


def _names(
    graph: SegmentGraph, roots: np.ndarray, overlap: int, progress: Progress
) -> tuple[Ragged, np.ndarray]:
    """The junctions' names, sorted if they are bases; and the junctions in that order."""
    if not overlap:
        sides = Ragged.from_texts(["before ", "after "])

        def by_side(ends: np.ndarray) -> Ragged:
            return Ragged.side_by_side([sides.take(ends & 1), graph.vertex_names(ends >> 1)])

        room = 4 * len(graph.names.values) + len("before +") * len(roots)
        return _gathered(by_side, roots, room, progress), np.arange(len(roots))
    texts = _end_bases(graph, roots, overlap, progress)
    order = np.argsort(texts, kind="stable")
    texts = texts[order]
    names = Ragged.from_table(texts.view(np.uint8).reshape(len(texts), -1))
    if (is_again := texts[1:] == texts[:-1]).any():
        runs = np.diff(np.flatnonzero(np.concatenate([[True], ~is_again, [True]])))
        copy = ranges(np.ones_like(runs), runs) * np.repeat(runs > 1, runs)
        endings = Ragged.from_texts(f".{n}" * (n > 0) for n in range(runs.max() + 1)).take(copy)
        del runs, copy
        names = Ragged.side_by_side([names, endings])
    return names, order


def _sorted_runs(
    graph: SegmentGraph,
    is_edge: np.ndarray,
    ends: tuple[np.ndarray, np.ndarray],
    junction_mirror: np.ndarray,
    overlap: int,
    progress: Progress,
) -> Ragged:
    """The strands of each unipath, sorted by its first junction and then by its first base."""
    runs = unbranched_runs(ends[0][is_edge], ends[1][is_edge], junction_mirror, progress)
    runs.values[:] = np.flatnonzero(is_edge)[runs.values]
    firsts, key = runs.firsts, np.empty(len(runs), np.int64)
    for first, last in spans(len(runs), _AT_ONCE):
        strands = firsts[first:last]
        base = graph.stretches(strands, np.full(len(strands), overlap), np.ones_like(strands))
        key[first:last] = ends[0][strands].astype(np.int64) << 8 | base.values
    order = np.argsort(key, kind="stable")
    del firsts, key
    in_order = GrowingRows(np.int32, len(runs), len(runs.values))
    for first, last in spans(len(runs), _AT_ONCE):
        in_order.append(runs.take(order[first:last]))
    return in_order.rows()


def _labels(
    graph: SegmentGraph, runs: Ragged, overlap: int, progress: Progress
) -> tuple[np.ndarray, np.ndarray, Ragged]:
    """The length, the depth and the bases of each run of strands."""
    length, depth = np.empty(len(runs), np.int64), np.empty(len(runs), np.float32)
    starts = graph.sequences.starts
    labels = GrowingRows(np.uint8, len(runs), 2 * len(graph.sequences.values))
    for first, last in spans(len(runs), _AT_ONCE):
        progress.report(_STAGE, first / len(runs))
        some = runs.take(np.arange(first, last))
        rows = some.values >> 1
        adds = np.maximum(graph.length[rows] - overlap, 0)
        size = adds * (starts[rows + 1] > starts[rows])
        pieces = graph.stretches(some.values, np.full(len(rows), overlap), size)
        length[first:last], depth[first:last], text = joined_runs(
            some, pieces, adds, graph.depth[rows]
        )
        labels.append(text)
    return length, depth, labels.rows()
