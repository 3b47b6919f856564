"""From the segments and links that a file lists to a segment graph."""

from typing import NamedTuple

import numpy as np

from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.graph import SegmentGraph
from explorer.core.kernels import kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, group

UNKNOWN = 2**62  # as a length or an overlap; the largest, so that it yields to a stated one
_DISAGREES, _UNSTATED, _TOO_LONG = 1, 2, 4
_LINK_FLAWS = {
    _DISAGREES: Flaw.TWINS_DISAGREE,
    _UNSTATED: Flaw.UNKNOWN_OVERLAP,
    _TOO_LONG: Flaw.LONG_OVERLAP,
}


class Segments(NamedTuple):
    """The segments that a file lists, a row each, with the lines that they are on."""

    names: Ragged
    sequences: Ragged
    length: np.ndarray
    depth: np.ndarray
    tags: Ragged | None = None
    lines: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> "Segments":
        """These rows of every field."""
        return Segments(*(None if field is None else field.take(rows) for field in self))  # type: ignore[arg-type]


class Links(NamedTuple):
    """The links that a file lists, twins or not. A vertex is 2 * segment, plus 1 if reversed."""

    tail: np.ndarray
    head: np.ndarray
    overlap: np.ndarray
    lines: np.ndarray | None = None


def segment_graph(
    segments: Segments, links: Links, flaws: Flaws, progress: Progress
) -> SegmentGraph:
    """The graph of these segments and links, with one edge for each link and one for its twin."""
    length = segments.length.astype(np.int64, copy=False)
    vertex_count = 2 * len(length)
    # Entry 2i is link i, and 2i + 1 its twin. So the head of entry j is tails[j ^ 1] ^ 1.
    tails = np.empty(2 * len(links.tail), np.int32)
    tails[::2], tails[1::2] = links.tail, links.head ^ 1
    order = group(tails ^ 1, vertex_count).values
    order ^= 1
    progress.check()
    order = order[group(tails[order], vertex_count).values]
    progress.check()
    # Numpy makes the arrays, as zeros that stay untouched take no memory.
    tail, head, edge_of = (np.empty_like(order) for _ in range(3))
    overlap, flaw_of = np.zeros(len(order), np.int64), np.zeros(len(order), np.uint8)
    stated = np.ascontiguousarray(links.overlap, np.int64)
    count = _merge(tails, stated, order, (tail, head, edge_of), overlap, flaw_of)
    del tails, edge_of
    for column in (tail, head, edge_mirror := order, overlap, flaw_of):
        column.resize(count, refcheck=False)
    if (unknown := length == UNKNOWN).any():
        first = int(unknown.argmax())
        line = 0 if segments.lines is None else segments.lines[first]
        flaws.add(Flaw.NO_LENGTH, unknown.sum(), line, f"segment {segments.names.text(first)}")
        least = np.zeros_like(length)
        np.maximum.at(least, tail >> 1, overlap)
        length = np.where(unknown, least, length)
    if overlap.max(initial=0) > 0:
        room = np.minimum(length[tail >> 1], length[head >> 1])
        flaw_of[overlap > room] |= _TOO_LONG
        overlap = np.minimum(overlap, room)
    graph = SegmentGraph(
        tail=tail,
        head=head,
        names=segments.names,
        sequences=segments.sequences,
        length=length,
        depth=segments.depth,
        tags=segments.tags if segments.tags and len(segments.tags.values) else None,
        mirror=np.arange(vertex_count, dtype=np.int32) ^ 1,
        edge_mirror=edge_mirror,
        overlap=overlap,
    )
    for bit, flaw in _LINK_FLAWS.items() if flaw_of.any() else ():
        if flawed := np.count_nonzero(flaw_of[graph.one_strand()] & bit):
            first = int((flaw_of[graph.links(links.tail, links.head)] & bit).argmax())
            ends = " → ".join(graph.vertex_name(end[first]) for end in (links.tail, links.head))
            line = 0 if links.lines is None else links.lines[first]
            flaws.add(flaw, flawed, line, f"the link {ends}")
    return graph


@kernel
def _merge(
    tails: np.ndarray,
    stated: np.ndarray,
    order: np.ndarray,
    into: tuple[np.ndarray, np.ndarray, np.ndarray],
    overlap: np.ndarray,
    flaw_of: np.ndarray,
) -> int:
    """Make an edge of each run of equal entries, and return their number.

    Each gets its smallest stated overlap, and its flaws as bits. Its twin replaces `order`.
    """
    tail, head, edge_of = into
    i = edge = 0
    while i < len(order):
        entry, least, most = order[i], UNKNOWN, -UNKNOWN
        v, w = tails[entry], tails[entry ^ 1] ^ 1
        while i < len(order) and tails[order[i]] == v and tails[order[i] ^ 1] ^ 1 == w:
            edge_of[order[i]] = edge
            value = stated[order[i] >> 1]
            if value != UNKNOWN:
                least, most = min(least, value), max(most, value)
            i += 1
        tail[edge], head[edge], order[edge] = v, w, entry ^ 1
        if least != 0 and least != UNKNOWN:
            overlap[edge] = least
        if most != least:
            flaw_of[edge] = _UNSTATED if least == UNKNOWN else _DISAGREES
        edge += 1
    for e in range(edge):
        order[e] = edge_of[order[e]]
    return edge


def kmer_depth(counts: np.ndarray, length: np.ndarray, overlap: np.ndarray) -> np.ndarray:
    """Mean depth from summed k-mer counts, taking k - 1 to be the commonest overlap."""
    values, times = np.unique(overlap[overlap != UNKNOWN], return_counts=True)
    return counts / np.maximum(length - (max(values[times.argmax()], 0) if len(values) else 0), 1)
