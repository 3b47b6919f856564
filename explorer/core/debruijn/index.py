"""The k-mer index of a built graph: making its succinct form, and asking it questions."""

from dataclasses import dataclass

import numpy as np

from explorer.core import dna
from explorer.core.debruijn import kmers, succinct
from explorer.core.debruijn.places import Places, places_of
from explorer.core.debruijn.succinct import DOLLAR, Arrays
from explorer.core.dna import CODE
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.kernels import Workers, even_spans, helper, kernel
from explorer.core.memory import require_memory
from explorer.core.ragged import Ragged, ranges

_KMERS_PER_TASK = 1_000_000
_MAX_KMERS = 2**31 - 2  # its places are numbered in 32 bits


@dataclass(frozen=True, eq=False)
class KmerIndex:
    """Finds the k-mers of a built graph. A node is the number of a (k-1)-mer; -1 means none."""

    graph: Graph
    arrays: Arrays

    @property
    def bits_per_edge(self) -> float:
        """Everything that the index holds, padding included, over the graph's k-mers."""
        return 8 * sum(part.nbytes for part in self.arrays[1:]) / len(self.graph.sequences.values)

    def node(self, text: str) -> int:
        """The node of a (k-1)-mer."""
        codes = CODE[dna.bases_of(text)]
        return succinct.find_node(self.arrays, codes) if len(codes) == self.arrays.k - 1 else -1

    def text(self, node: int) -> str:
        """A node's (k-1)-mer."""
        return dna.text_of(succinct.spell(self.arrays, node))

    def outdeg(self, node: int) -> int:
        """How many k-mers start with a node."""
        return succinct.outdeg(self.arrays, node)

    def indeg(self, node: int) -> int:
        """How many k-mers end with a node."""
        return sum(self.incoming(node, base) >= 0 for base in "ACGT")

    def outgoing(self, node: int, base: str) -> int:
        """The next node, which ends with `base`."""
        return succinct.outgoing(self.arrays, node, "ACGT".index(base))

    def incoming(self, node: int, base: str) -> int:
        """The previous node, which starts with `base`."""
        return succinct.incoming(self.arrays, node, "ACGT".index(base))

    def is_kept(self, node: int) -> bool:
        """Whether a node is a vertex of the unipath graph."""
        return succinct.is_kept(self.arrays, node)


def build_index(graph: Graph, workers: Workers) -> KmerIndex:
    """The k-mer index of a de Bruijn graph."""
    places = places_of(graph)
    k, words = places.k, kmers.words_for(places.k)
    require_memory((16 * words + 16) * len(places.labels), "The succinct index of this graph")
    if len(places.labels) > _MAX_KMERS:
        raise DataError("The succinct index holds at most 2.1 billion k-mers, on both strands.")

    def spell(span: tuple[int, int]) -> Ragged:
        return kmers.bucket(_edge_keys(places, *span, words))

    parts = workers.map("Indexing k-mers", spell, even_spans(places.starts, _KMERS_PER_TASK))
    keys, place = kmers.sort_buckets(parts, "Indexing k-mers", workers)
    del parts

    padding = _padding(graph, places, words)
    before = kmers.search(keys, padding[0], k - 1)
    is_start = np.zeros(len(keys), np.bool_)
    is_start[places.starts[:-1]] = True
    workers.progress.check()
    planes, first_node, dollars, kept = _encode(k, keys, place, is_start, padding, before)
    if np.bitwise_count(planes[:, succinct.LAST]).sum() != first_node[4]:
        raise DataError("The graph holds a k-mer twice, so its k-mers cannot be indexed.")
    ranks = succinct.rank_directory(planes)
    return KmerIndex(graph, Arrays(k, planes, ranks, first_node, dollars, kept))


@kernel
def _edge_keys(graph: Places, first: int, last: int, words: int) -> np.ndarray:
    """For each k-mer of these unipaths: its node reversed, then its label; and its place."""
    k, offset = graph.k, graph.starts[first]
    keys = np.empty((graph.starts[last] - offset, words + 1), np.uint64)
    node = np.zeros(words, np.uint64)
    for edge in range(first, last):
        for letter in graph.names[graph.tail[edge]]:
            _prepend(node, CODE[letter], k - 1)
        for place in range(graph.starts[edge], graph.starts[edge + 1]):
            for w in range(words):
                keys[place - offset, w] = node[w]
            keys[place - offset, words] = place
            kmers.put_base(keys, place - offset, k - 1, CODE[graph.labels[place]])
            _prepend(node, CODE[graph.labels[place]], k - 1)
    return keys


@helper
def _prepend(words: np.ndarray, code: int, bases: int) -> None:
    carry = np.uint64(code)
    for w in range(len(words)):
        word = words[w]
        words[w] = (carry << 62 | word >> 2) & kmers.mask(bases - 32 * w)
        carry = word & kmers.THREE


def _padding(graph: Graph, places: Places, words: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sorted padding edges: reversed node (with A for $), bases that are not $, label."""
    sources, sinks = np.flatnonzero(graph.in_degree == 0), np.flatnonzero(graph.out_degree == 0)
    full = places.k - 1
    vertex = np.concatenate([np.repeat(sources, full), sinks])
    known = np.concatenate([ranges(0 * sources, 0 * sources + full), np.full(len(sinks), full)])
    rows = _padding_rows(places.names, vertex, known, words)
    rows = rows[np.lexsort(rows.T[::-1])]
    rows = rows[np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)])[: len(rows)]]
    known, label = np.divmod(rows[:, -1].astype(np.int64), 8)
    return rows[:, :-1].copy(), known, label


@kernel
def _padding_rows(
    names: np.ndarray, vertex: np.ndarray, known: np.ndarray, words: int
) -> np.ndarray:
    rows = np.zeros((len(vertex), words + 1), np.uint64)
    for row, (v, n) in enumerate(zip(vertex, known)):  # noqa: B905
        for i in range(n):
            kmers.put_base(rows, row, i, CODE[names[v, n - 1 - i]])
        rows[row, words] = 8 * n + (CODE[names[v, n]] if n < names.shape[1] else DOLLAR)
    return rows


@kernel
def _encode(
    k: int,
    keys: np.ndarray,
    place: np.ndarray,
    is_start: np.ndarray,
    padding_edges: tuple[np.ndarray, np.ndarray, np.ndarray],
    before: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """Merge real and padding edges into the bit planes. `before` says where padding goes."""
    padding, known, padding_label = padding_edges
    total = len(keys) + len(padding)
    planes = np.zeros((total // 64 + 1, 4), np.uint64)
    first_node = np.zeros(5, np.int64)
    dollars, kept = np.empty(len(padding), np.uint32), np.empty(total, np.uint32)
    e = p = node = dollar_count = kept_count = labels_seen = 0
    for edge in range(total):
        if p < len(padding) and before[p] == e:
            label = padding_label[p]
            minus = keep = label == DOLLAR
            p += 1
            last = (
                p == len(padding)
                or known[p] != known[p - 1]
                or kmers.compare(padding, p, padding, p - 1, k - 1) != 0
            )
            if label == DOLLAR:
                dollars[dollar_count] = edge
                dollar_count += 1
        else:
            if e and kmers.compare(keys, e, keys, e - 1, k - 2):
                labels_seen = 0
            label = kmers.base_at(keys, e, k - 1)
            minus = labels_seen >> label & 1 == 1
            labels_seen |= 1 << label
            keep = is_start[place[e]]
            e += 1
            last = e == len(keys) or kmers.compare(keys, e, keys, e - 1, k - 1) != 0
        flags = label & 3 | minus << succinct.MINUS | last << succinct.LAST
        for plane in range(4):
            planes[edge >> 6, plane] |= np.uint64(flags >> plane & 1) << (edge & 63)
        if not minus:
            first_node[label + 1] += 1
        if last and keep:
            kept[kept_count] = node
            kept_count += 1
        node += last
    first_node[0] = len(padding) > dollar_count  # the node $$…$, which no edge enters
    for code in range(4):
        first_node[code + 1] += first_node[code]
    return planes, first_node, dollars[:dollar_count].copy(), kept[:kept_count].copy()
