"""The succinct de Bruijn graph (Onodera et al. 2013, section 2.2; Bowe et al. 2012).

Nodes, the (k-1)-mers, are sorted by their reversed text, and edges by node and then label.
An edge takes four bits: two for its label in W, one that marks W's repeats (the paper's minus
signs), and one for `last`. The i-th unmarked edge labelled c enters the i-th node that ends
in c, so rank and select on these bits are all that is needed to move about.

A source is reached by padding edges from `$$…$`, and a sink has one edge labelled `$`.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import kmers
from explorer.core.dna import BREAK, CODE, LETTERS
from explorer.core.kernels import byte_of, helper, kernel, signed
from explorer.core.ragged import last_up_to

LOW, HIGH, MINUS, LAST = range(4)  # the bit planes of a word of 64 edges
LAST_ONES = 4  # what rank and select count: 0 to 3 are the unmarked labels, this is `last`
WORDS_PER_BLOCK = 8
DOLLAR = BREAK


class Arrays(NamedTuple):
    """The succinct graph's arrays, with the paper's names for them."""

    k: int
    planes: np.ndarray  # W and last
    ranks: np.ndarray  # for each block of words, how many of each kind come before it
    first_node: np.ndarray  # F: the first node that ends in each base, then the node count
    dollars: np.ndarray  # the edges labelled $, which the planes hold as marked A
    kept: np.ndarray  # B, as the sorted list of its ones


@helper
def _ones(word: np.uint64) -> int:
    word -= word >> 1 & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + (word >> 2 & np.uint64(0x3333333333333333))
    word = (word + (word >> 4)) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return signed(word * np.uint64(0x0101010101010101) >> 56)


@helper
def _bits(planes: np.ndarray, word: int, kind: int) -> np.uint64:
    if kind == LAST_ONES:
        return planes[word, LAST]
    low = planes[word, LOW] if kind & 1 else ~planes[word, LOW]
    high = planes[word, HIGH] if kind & 2 else ~planes[word, HIGH]
    return low & high & ~planes[word, MINUS]


@kernel
def rank_directory(planes: np.ndarray) -> np.ndarray:
    """For each block of words, how many edges of each kind come before it."""
    ranks = np.zeros((len(planes) // WORDS_PER_BLOCK + 1, 5), np.uint32)
    for block in range(1, len(ranks)):
        for kind in range(5):
            ranks[block, kind] = ranks[block - 1, kind]
            for word in range((block - 1) * WORDS_PER_BLOCK, block * WORDS_PER_BLOCK):
                ranks[block, kind] += _ones(_bits(planes, word, kind))
    return ranks


@helper
def _rank(a: Arrays, kind: int, edge: int) -> int:
    """How many edges of this kind come before `edge`."""
    block = edge // (64 * WORDS_PER_BLOCK)
    rank = signed(a.ranks[block, kind])
    for word in range(block * WORDS_PER_BLOCK, edge >> 6):
        rank += _ones(_bits(a.planes, word, kind))
    return rank + _ones(_bits(a.planes, edge >> 6, kind) & ~(kmers.ALL_BITS << (edge & 63)))


@helper
def _select(a: Arrays, kind: int, rank: int) -> int:
    """The edge of this kind that has `rank` others before it."""
    low = last_up_to(a.ranks[:, kind], 0, len(a.ranks), rank)
    rank -= a.ranks[low, kind]
    word = low * WORDS_PER_BLOCK
    while _ones(_bits(a.planes, word, kind)) <= rank:
        rank -= _ones(_bits(a.planes, word, kind))
        word += 1
    bits = _bits(a.planes, word, kind)
    for _ in range(rank):
        bits &= bits - np.uint64(1)
    return 64 * word + _ones(~bits & (bits - np.uint64(1)))


@helper
def _bit(a: Arrays, plane: int, edge: int) -> int:
    return signed(a.planes[edge >> 6, plane] >> (edge & 63)) & 1


@helper
def _holds(values: np.ndarray, value: int) -> bool:
    return len(values) > 0 and values[last_up_to(values, 0, len(values), value)] == value


@helper
def _label(a: Arrays, edge: int) -> int:
    code = 2 * _bit(a, HIGH, edge) + _bit(a, LOW, edge)
    return DOLLAR if code == 0 and _bit(a, MINUS, edge) and _holds(a.dollars, edge) else code


@helper
def _first_edge(a: Arrays, node: int) -> int:
    return _select(a, LAST_ONES, node - 1) + 1 if node else 0


@helper
def _edge_with(a: Arrays, node: int, code: int) -> int:
    edge = _first_edge(a, node)
    while _label(a, edge) != code:
        if _bit(a, LAST, edge):
            return -1
        edge += 1
    return edge


@helper
def _last_base(a: Arrays, node: int) -> int:
    code = 3
    while code >= 0 and a.first_node[code] > node:
        code -= 1
    return code if code >= 0 else DOLLAR


@helper
def _first_in_edge(a: Arrays, node: int) -> int:
    code = _last_base(a, node)
    return _select(a, code, node - a.first_node[code])


@kernel
def spell(a: Arrays, node: int) -> np.ndarray:
    """A node's (k-1)-mer, in O(k) steps back."""
    text = np.full(a.k - 1, byte_of("$"), np.uint8)
    for i in range(a.k - 2, -1, -1):
        if _last_base(a, node) == DOLLAR:
            break
        text[i] = LETTERS[_last_base(a, node)]
        node = _rank(a, LAST_ONES, _first_in_edge(a, node))
    return text


@kernel
def find_node(a: Arrays, codes: np.ndarray) -> int:
    """The node with this (k-1)-mer, or -1: the range of nodes narrows base by base."""
    if codes[0] == BREAK:
        return -1
    low, high = a.first_node[codes[0]], a.first_node[codes[0] + 1]
    for code in codes[1:]:
        if low == high or code == BREAK:
            return -1
        low = a.first_node[code] + _rank(a, code, _first_edge(a, low))
        high = a.first_node[code] + _rank(a, code, _first_edge(a, high))
    return low if low < high else -1


@kernel
def outdeg(a: Arrays, node: int) -> int:
    """How many edges leave a node, padding aside."""
    edge = _first_edge(a, node)
    return 0 if _label(a, edge) == DOLLAR else _first_edge(a, node + 1) - edge


@kernel
def outgoing(a: Arrays, node: int, code: int) -> int:
    """The node that the edge labelled `code` leads to, or -1."""
    edge = _edge_with(a, node, code)
    return a.first_node[code] + _rank(a, code, edge + 1) - 1 if edge >= 0 else -1


@kernel
def incoming(a: Arrays, node: int, code: int) -> int:
    """The parent whose (k-1)-mer starts with `code`, or -1."""
    edge = _first_in_edge(a, node)
    label = _label(a, edge)
    # Parents differ only in their first base, so their edges lie within four nodes' 16.
    for other in range(edge, min(edge + 16, _first_edge(a, a.first_node[4]))):
        if _label(a, other) != label:
            continue
        if other > edge and not _bit(a, MINUS, other):
            break
        parent = _rank(a, LAST_ONES, other)
        if CODE[spell(a, parent)[0]] == code:
            return parent
    return -1


@kernel
def is_kept(a: Arrays, node: int) -> bool:
    """B[node]: whether the unipath graph has this node as a vertex."""
    return _holds(a.kept, node)
