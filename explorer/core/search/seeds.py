"""An index of a sample of a graph's k-mers, those that run across links too."""

from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.kernels import even_spans, kernel, signed
from explorer.core.progress import Progress
from explorer.core.ragged import distinct, ranges, starts_of
from explorer.core.search.text import END, Text

_PLACE_BITS = 34  # which leaves 30 for a k-mer
_LEAST_K, _MOST_K = 11, 15
_BASES_PER_STRIDE = 8_000_000
_MOST_STRIDE = 5
_MOST_WALKS = 16  # from one place
_MOST_TURNS = 256
_MOST_COPIES = 2000  # that are looked at, of one k-mer
_MOST_SEEDS = 1_000_000
_BASES_PER_CALL = 4_000_000


class SeedIndex(NamedTuple):
    """Sorted keys, each a k-mer and the place where it starts, on one strand of the text."""

    keys: np.ndarray
    k: int


def index_seeds(text: Text, progress: Progress) -> SeedIndex:
    """Index every place of a small graph, with a short k, and every fifth of a large one."""
    bases = len(text.letters) // 2
    stride = min(bases // _BASES_PER_STRIDE + 1, _MOST_STRIDE)
    # At most one in 64 of all k-mers is there by chance, if k can be that long.
    k = min(max(((64 * bases // stride).bit_length() + 1) // 2, _LEAST_K), _MOST_K)
    parts = [np.empty(0, np.uint64)]
    for span in even_spans(text.starts, _BASES_PER_CALL):
        progress.report("Indexing for search", span[0] / len(text.mirror))
        parts.append(_sample(text, span, k, stride))
    return SeedIndex(distinct(np.concatenate(parts)), k)


def seeds_of(index: SeedIndex, text: Text, strands: np.ndarray) -> np.ndarray:
    """Where the k-mers of a query's two strands (2 × length) lie in the text, the rarest first.

    A row has a node, a place, an offset in the query, its strand, and the k-mer's copies.
    """
    codes, count = dna.CODE[strands], max(strands.shape[1] - index.k + 1, 0)
    kmers, is_broken = np.zeros((2, count), np.uint64), np.zeros((2, count), np.bool_)
    for i in range(index.k):
        kmers = kmers << 2 | codes[:, i : i + count] & 3
        is_broken |= codes[:, i : i + count] == dna.BREAK
    low, mask = kmers.ravel() << _PLACE_BITS, (1 << _PLACE_BITS) - 1
    order = np.argsort(low)  # so that the searches share their way through memory
    first, copies = np.empty_like(order), np.empty_like(order)
    first[order] = np.searchsorted(index.keys, low[order])
    copies[order] = np.searchsorted(index.keys, low[order] | mask, "right") - first[order]
    found = np.flatnonzero(copies * ~is_broken.ravel())
    found = found[np.argsort(copies[found], kind="stable")]
    taken = np.minimum(copies[found], _MOST_COPIES)
    fits = starts_of(taken)[1:] <= _MOST_SEEDS
    found, taken = found[fits], taken[fits]
    places = (index.keys[ranges(first[found], taken)] & mask).astype(np.int64)
    found = np.repeat(found, taken)
    strand, offset = np.divmod(found, max(count, 1))
    nodes = np.searchsorted(text.starts, places, "right") - 1
    return np.column_stack([nodes, places, offset, strand, copies[found]])


@kernel
def _sample(text: Text, span: tuple[int, int], k: int, stride: int) -> np.ndarray:
    """The keys of some nodes: a depth-first search of k bases from each sampled place."""
    letters, starts, mirror, first_way, successor, entry = text
    keys, count = np.empty((starts[span[1]] - starts[span[0]]) // stride + 64, np.int64), 0
    stack = np.empty((_MOST_TURNS, 4), np.int64)  # the next way, the last, the bases, their number
    for origin in range(span[0], span[1]):
        if mirror[origin] < origin:
            continue
        sampled = -(-starts[origin] // stride) * stride
        most = count + (starts[origin + 1] - sampled) // stride + (k + 1) * _MOST_WALKS
        if most > len(keys):
            keys = np.concatenate((keys, np.empty(most, np.int64)))
        for place in range(sampled, starts[origin + 1] - 1, stride):
            node, at, kmer, size, top, full = origin, place, 0, 0, 0, count + _MOST_WALKS
            for _ in range(_MOST_TURNS):
                while size < k and dna.CODE[letters[at]] != dna.BREAK:
                    kmer, size, at = kmer << 2 | signed(dna.CODE[letters[at]]), size + 1, at + 1
                if size == k:
                    keys[count] = kmer << _PLACE_BITS | place
                    count += 1
                elif letters[at] == END:
                    stack[top, 0], stack[top, 1] = first_way[node], first_way[node + 1]
                    stack[top, 2], stack[top, 3] = kmer, size
                    top += 1
                while top and stack[top - 1, 0] == stack[top - 1, 1]:
                    top -= 1
                if not top or count == full:
                    break
                way, kmer, size = stack[top - 1, 0], stack[top - 1, 2], stack[top - 1, 3]
                stack[top - 1, 0] += 1
                node, at = signed(successor[way]), entry[way]
    return keys[:count].view(np.uint64).copy()
