"""From whole unipaths, packed and in any order, to the unipath graph.

Vertices are numbered alphabetically and edges by their first k-mers, so the graph is the same
however the work was divided.
"""

import numpy as np

from explorer.core.debruijn import kmers, packed, pieces
from explorer.core.dna import LETTERS
from explorer.core.graph import UnipathGraph
from explorer.core.kernels import Workers, helper, kernel, spans, unsigned
from explorer.core.memory import release_freed
from explorer.core.ragged import Ragged, starts_of

_NAMES_PER_TASK = 1_000_000


def unipath_graph(
    parts: list[np.ndarray], k: int, both_strands: bool, workers: Workers
) -> UnipathGraph:
    """The graph of these rows of pieces, with each one's mean count as its depth. Uses them up."""

    def describe(words: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        most = 2 * len(words) // 3
        ends = np.empty((2 * most, kmers.words_for(k) + 1), np.uint64)
        columns = np.empty(most, np.int64), np.empty(most, np.float32), np.empty(most, np.int8)
        count = _describe(words, k, both_strands, ends, *columns)
        return ends[: 2 * count], [column[:count].copy() for column in columns]

    # Strands are numbered as they lie in the parts, and strand s has the ends 2s and 2s + 1.
    bucketed, columns, firsts = [], [], [0]
    for ends, own in workers.stream(describe, parts):
        workers.progress.report("Naming vertices", (len(firsts) - 1) / len(parts))
        ends[:, -1] += np.uint64(2 * firsts[-1])
        bucketed.append(kmers.bucket(ends))
        columns.append(own)
        firsts.append(firsts[-1] + len(ends) // 2)
    vertices, vertex_at, strand = _number(bucketed, k, workers)
    tail, head = vertex_at[2 * strand], vertex_at[2 * strand + 1]
    del vertex_at
    workers.progress.check()
    length, depth, to_twin = (np.concatenate(c)[strand] for c in zip(*columns, strict=True))
    del columns
    edge = np.empty(len(strand), np.int32)
    edge[strand] = np.arange(len(strand), dtype=np.int32)
    workers.progress.check()
    mirror = edge_mirror = None
    if both_strands:
        edge_mirror, mirror = edge[strand + to_twin], np.empty(len(vertices), np.int32)
        mirror[tail] = head[edge_mirror]
        mirror[head] = tail[edge_mirror]
    del strand, to_twin
    release_freed()

    starts = starts_of(length)
    labels = np.empty(starts[-1], np.uint8)

    def spell(part: int) -> None:
        places = starts[edge[firsts[part] : firsts[part + 1]]]
        _spell(parts[part], k, both_strands, places, labels)
        parts[part] = np.empty(0, np.uint64)

    workers.map("Spelling unipaths", spell, range(len(parts)))
    release_freed()
    return UnipathGraph(
        tail=tail,
        head=head,
        names=_names(vertices, k, workers),
        sequences=Ragged(labels, starts),
        length=length,
        depth=depth,
        mirror=mirror,
        edge_mirror=edge_mirror,
        k=k,
    )


def _number(
    bucketed: list[Ragged], k: int, workers: Workers
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The kept (k-1)-mers in order, the vertex at each end, and each edge's strand."""
    keys, end = kmers.sort_buckets(bucketed, "Sorting vertices", workers)
    bucketed.clear()
    release_freed()
    word, base = divmod(k - 1, 32)
    keys[:, word] &= ~(kmers.THREE << np.uint64(62 - 2 * base))  # a first k-mer becomes its tail
    is_new = np.ones(len(keys), np.bool_)
    is_new[1:] = (keys[1:] != keys[:-1]).any(axis=1)
    keys = keys[is_new]
    workers.progress.check()
    vertex_at = np.empty(len(end), np.int32)
    vertex_at[end] = np.cumsum(is_new, dtype=np.int32) - 1
    workers.progress.check()
    return keys, vertex_at, end[end & 1 == 0] >> 1


def _names(vertices: np.ndarray, k: int, workers: Workers) -> Ragged:
    names = np.empty((len(vertices), k - 1), np.uint8)

    def spell(span: tuple[int, int]) -> None:
        _unpack(vertices[span[0] : span[1]], names[span[0] : span[1]])

    workers.map("Spelling vertices", spell, spans(len(names), _NAMES_PER_TASK))
    return Ragged.from_table(names)


@helper
def _strands(words: np.ndarray, piece: int, both_strands: bool) -> int:
    return 1 + (both_strands and pieces.state_of(words, piece, 0) != pieces.TURN)


@kernel
def _describe(
    words: np.ndarray,
    k: int,
    both_strands: bool,
    ends: np.ndarray,
    length: np.ndarray,
    depth: np.ndarray,
    to_twin: np.ndarray,
) -> int:
    """Fill in each strand's first k-mer and last vertex, with their row numbers; its length and
    depth; and how far on its mirror image is. Returns the number of strands."""
    piece = count = 0
    while piece < len(words):
        start, size = 32 * (piece + 1), pieces.size_of(words, piece)
        strands = _strands(words, piece, both_strands)
        for strand in range(strands):
            length[count], to_twin[count] = size - k + 1, strands - 1 - 2 * strand
            depth[count] = (pieces.mass_of(words, piece) >> 1) / (size - k + 1)
            for side in range(2):
                row, bases, flip = 2 * count + side, k - side, strand == 1
                at = start + (size - bases) * (side ^ strand)
                for w in range(ends.shape[1] - 1):
                    ends[row, w] = 0
                    if 32 * w < bases:
                        ends[row, w] = packed.word_of(words, at, bases, 32 * w, flip)
                ends[row, -1] = row
            count += 1
        piece = pieces.after(words, piece)
    return count


@kernel
def _spell(
    words: np.ndarray, k: int, both_strands: bool, places: np.ndarray, labels: np.ndarray
) -> None:
    piece = count = 0
    while piece < len(words):
        size = pieces.size_of(words, piece)
        for strand in range(_strands(words, piece, both_strands)):
            at = places[count] - (k - 1)
            for skip in range(k - 1, size, 32):
                word = packed.word_of(words, 32 * (piece + 1), size, skip, strand == 1)
                _write_letters(word, labels, at + skip, min(size - skip, 32))
            count += 1
        piece = pieces.after(words, piece)


@kernel
def _unpack(rows: np.ndarray, text: np.ndarray) -> None:
    for row in range(len(rows)):
        for skip in range(0, text.shape[1], 32):
            _write_letters(rows[row, skip >> 5], text[row], skip, min(text.shape[1] - skip, 32))


@helper
def _write_letters(word: np.uint64, text: np.ndarray, at: int, count: int) -> None:
    for i in range(count):
        text[unsigned(at + i)] = LETTERS[word >> 62]
        word <<= 2
