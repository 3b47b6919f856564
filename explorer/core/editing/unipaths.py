"""A segment graph of fixed overlap, read as the unipath graph that it stands for."""

from dataclasses import replace

import numpy as np

from explorer.core import dna
from explorer.core.disjoint import components
from explorer.core.editing.compacting import compact_unipaths
from explorer.core.errors import DataError
from explorer.core.graph import Graph, SegmentGraph, UnipathGraph
from explorer.core.positions import step_offsets
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, distinct, ranges, starts_of


def as_unipaths(graph: SegmentGraph, name: str, progress: Progress) -> Graph:
    """The unipath graph in which each strand of a segment is an edge, and linked ends a vertex."""
    overlaps = distinct(graph.overlap)
    if len(overlaps) > 1 or overlaps.min(initial=0) < 0:
        raise DataError(
            f"{name}: its overlaps run from {overlaps[0]:,} to {overlaps[-1]:,}, and only a graph "
            "with one overlap on all links can be read as unipaths."
        )
    overlap = int(overlaps.max(initial=0))
    progress.report("Joining unipaths")
    strands, mirror = _strands(graph)
    has_kmers = overlap > 0 and bool((strands.lengths >= overlap).all())
    first_bases = None
    if has_kmers:
        size = np.full(len(strands), overlap)
        first_bases = Ragged.from_slices(strands.values, strands.starts[:-1], size)
    start, end, names = _junctions(graph, mirror, first_bases)

    edges = np.flatnonzero(mirror[mirror] == np.arange(len(mirror)))  # a palindrome once
    lengths = np.maximum(graph.length[edges >> 1] - overlap, 0)
    labels = Ragged.from_slices(
        strands.values, strands.starts[edges] + overlap, lengths * (strands.lengths[edges] > 0)
    )
    order = np.argsort(start[edges], kind="stable")
    edges, edge_of = edges[order], np.empty(graph.vertex_count, np.int32)
    edge_of[edges] = np.arange(len(edges))
    junction_mirror = np.empty(len(names), np.int32)
    junction_mirror[start], junction_mirror[end] = end[mirror], start[mirror]
    old = graph.paths.steps
    steps = Ragged(np.where(old.values < 0, -1, edge_of[mirror[mirror]][old.values]), old.starts)
    pieces = UnipathGraph(
        tail=start[edges].astype(np.int32),
        head=end[edges].astype(np.int32),
        names=names,
        sequences=labels.take(order),
        length=lengths[order],
        depth=graph.depth[edges >> 1],
        mirror=junction_mirror,
        edge_mirror=edge_of[mirror[edges]],
        paths=replace(graph.paths, steps=steps, offsets=step_offsets(graph) + overlap),
        left_out=graph.left_out,
        k=overlap + 1 if has_kmers else None,
        edge_names=graph.vertex_names(edges),
    )
    return compact_unipaths(pieces, np.ones(len(edges), np.bool_), progress).graph


def _strands(graph: SegmentGraph) -> tuple[Ragged, np.ndarray]:
    """Each vertex's bases, and its mirror; both strands of a palindrome mirror its + strand."""
    forward, vertex, strands = graph.sequences, np.arange(graph.vertex_count), graph.strand_bases()
    segment = vertex >> 1
    is_palindrome = np.zeros(len(forward), np.bool_)
    if graph.overlap.any():  # in a blunt graph the two strands are distinct all the same
        long = np.flatnonzero(forward.lengths > graph.overlap.max())
        differs = forward.take(long).values != strands.take(2 * long + 1).values
        starts = starts_of(forward.lengths[long])[:-1]
        is_palindrome[long] = ~np.logical_or.reduceat(differs, starts)
    return strands, np.where(is_palindrome[segment], vertex & ~1, vertex ^ 1)


def _junctions(
    graph: SegmentGraph, mirror: np.ndarray, first_bases: Ragged | None
) -> tuple[np.ndarray, np.ndarray, Ragged]:
    """The junction at the start and at the end of each vertex, and the junctions' sorted names.

    Ends are numbered 2v and 2v + 1. Dead ends have no link to tell that they are one junction,
    so those with the same bases are joined.
    """
    vertex = np.arange(graph.vertex_count)
    pairs = [
        (2 * graph.tail + 1, 2 * graph.head),
        (2 * vertex, 2 * mirror[mirror]),
        (2 * vertex + 1, 2 * mirror[mirror] + 1),
    ]
    if first_bases:
        table = first_bases.values.reshape(len(vertex), -1)
        ends = np.stack([table, dna.reverse_complement(table[vertex ^ 1].T).T], axis=1)
        texts = np.ascontiguousarray(ends).view(f"S{table.shape[1]}").ravel()
        for side, degree in enumerate((graph.in_degree, graph.out_degree)):
            dead = 2 * np.flatnonzero(degree == 0) + side
            _, first, alike = np.unique(texts[dead], return_index=True, return_inverse=True)
            pairs.append((dead, dead[first[alike]]))
    label = components(2 * len(vertex), *np.concatenate(pairs, axis=1).astype(np.int64))
    roots, junction = np.unique(label, return_inverse=True)
    if not first_bases:
        sides = "before", "after"
        names = (f"{sides[end & 1]} {graph.vertex_name(end >> 1)}" for end in roots.tolist())
        return junction[::2], junction[1::2], Ragged.from_texts(names)
    order = np.argsort(texts[roots], kind="stable")
    texts = texts[roots][order]
    runs = np.diff(np.flatnonzero(np.concatenate([[True], texts[1:] != texts[:-1], [True]])))
    copy = ranges(np.ones_like(runs), runs) * np.repeat(runs > 1, runs)
    endings = Ragged.from_texts(f".{n}" * (n > 0) for n in range(runs.max() + 1)).take(copy)
    bases = Ragged.from_table(texts.view(np.uint8).reshape(len(texts), -1))
    junction = np.argsort(order)[junction]
    return junction[::2], junction[1::2], Ragged.side_by_side([bases, endings])
