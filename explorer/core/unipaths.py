"""A segment graph of fixed overlap, read as the unipath graph that it stands for."""

import numpy as np

from explorer.core import dna
from explorer.core.debruijn import chains
from explorer.core.disjoint import components
from explorer.core.errors import DataError
from explorer.core.graph import Paths, SegmentGraph, UnipathGraph
from explorer.core.kernels import Workers
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, starts_of


def as_unipaths(graph: SegmentGraph, name: str, progress: Progress) -> UnipathGraph:
    """Each strand of a segment becomes an edge, and the ends that links join become a vertex."""
    overlaps = np.unique(graph.overlap)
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
        first_bases = Ragged.from_slices(
            strands.values, strands.starts[:-1], np.full(len(strands), overlap)
        )
    start, end, names = _junctions(graph, mirror, first_bases)

    edges = np.flatnonzero(mirror[mirror] == np.arange(len(mirror)))  # a palindrome once
    lengths = np.maximum(graph.length[edges >> 1] - overlap, 0)
    labels = Ragged.from_slices(
        strands.values, strands.starts[edges] + overlap, lengths * (strands.lengths[edges] > 0)
    )
    pieces = _chain(start[edges], end[edges], len(names), progress)
    firsts = pieces.values[pieces.starts[:-1]]
    first_base = np.append(labels.values, 0)[labels.starts[firsts]]
    pieces = pieces.take(np.lexsort((first_base, start[edges[firsts]])))
    firsts, lasts = (
        edges[pieces.values[pieces.starts[:-1]]],
        edges[pieces.values[pieces.starts[1:] - 1]],
    )

    kept, ends = np.unique([start[firsts], end[lasts]], return_inverse=True)
    tail, head = ends.reshape(2, -1).astype(np.int32)
    edge_from = np.full(graph.vertex_count, -1, np.int32)
    edge_from[firsts] = np.arange(len(firsts))
    edge_mirror = edge_from[mirror[lasts]]
    vertex_mirror = np.empty(len(kept), np.int32)
    vertex_mirror[tail], vertex_mirror[head] = head[edge_mirror], tail[edge_mirror]

    def total(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values[pieces.values], pieces.starts[:-1])

    length = total(lengths)
    is_spelled = total(labels.lengths) == length
    text = labels.take(pieces.values[np.repeat(is_spelled, pieces.lengths)]).values
    return UnipathGraph(
        tail=tail,
        head=head,
        names=names.take(kept),
        sequences=Ragged(text, starts_of(length * is_spelled)),
        length=length,
        depth=(total(graph.depth[edges >> 1] * lengths) / np.maximum(length, 1)).astype(np.float32),
        mirror=vertex_mirror,
        edge_mirror=edge_mirror,
        paths=_paths(graph.paths, edge_from[mirror[mirror]]),
        left_out=graph.left_out,
        k=overlap + 1 if has_kmers else None,
        edge_names=Ragged.from_texts(map(graph.vertex_name, firsts.tolist())),
    )


def _strands(graph: SegmentGraph) -> tuple[Ragged, np.ndarray]:
    """Each vertex's bases, and its mirror; both strands of a palindrome mirror its + strand."""
    forward, vertex = graph.sequences, np.arange(graph.vertex_count)
    both = np.concatenate([forward.values, dna.reverse_complement(forward.values)])
    segment = vertex >> 1
    first = np.where(vertex & 1, len(both) - forward.starts[segment + 1], forward.starts[segment])
    strands = Ragged.from_slices(both, first, forward.lengths[segment])
    differing = np.flatnonzero(forward.values != strands.take(vertex[1::2]).values)
    is_palindrome = forward.lengths > graph.overlap.max(initial=0)
    is_palindrome[forward.row_of(differing)] = False
    is_palindrome &= (
        graph.overlap.any()
    )  # in a blunt graph the two strands are distinct all the same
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
        for side, degree in enumerate((graph.in_edges.lengths, np.diff(graph.out_start))):
            dead = 2 * np.flatnonzero(degree == 0) + side
            _, first, alike = np.unique(texts[dead], return_index=True, return_inverse=True)
            pairs.append((dead, dead[first[alike]]))
    label = components(2 * len(vertex), *np.concatenate(pairs, axis=1).astype(np.int64))
    roots, junction = np.unique(label, return_inverse=True)
    if not first_bases:
        names = (
            f"{'after' if end & 1 else 'before'} {graph.vertex_name(end >> 1)}"
            for end in roots.tolist()
        )
        return junction[::2], junction[1::2], Ragged.from_texts(names)
    order = np.argsort(texts[roots], kind="stable")
    texts = texts[roots][order]
    first, last = np.searchsorted(texts, texts), np.searchsorted(texts, texts, side="right")
    copy = np.where(
        last - first > 1, np.strings.add(b".", (np.arange(len(texts)) - first + 1).astype("S")), b""
    )
    junction = np.argsort(order)[junction]
    return junction[::2], junction[1::2], Ragged.from_texts(np.strings.add(texts, copy).tolist())


def _chain(tail: np.ndarray, head: np.ndarray, junctions: int, progress: Progress) -> Ragged:
    """The edges of each unipath. A bare cycle of several segments stays as it is."""
    unipaths, cycles = chains.of_edges(tail, head, junctions, Workers(1, progress))
    return Ragged.join([unipaths, Ragged.from_table(cycles.values[:, None])])


def _paths(paths: Paths, edge_from: np.ndarray) -> Paths:
    """A path takes a unipath where it takes that unipath's first segment."""
    steps = paths.steps.values
    edges = np.where(steps < 0, -1, edge_from[steps]).astype(np.int32)
    keep = (edges >= 0) | (steps < 0)
    return Paths(paths.names, Ragged(edges[keep], starts_of(keep)[paths.steps.starts]))
