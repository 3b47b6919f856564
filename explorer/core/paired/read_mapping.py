"""Threading millions of reads through a built graph.

A read looks up a k-mer at its start and after each error. That is too often for the succinct
index, so a hash table of places is made for the purpose, and dropped afterwards.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import kmers, mapping
from explorer.core.debruijn.index import places_of
from explorer.core.debruijn.succinct import Places
from explorer.core.dna import BREAK, CODE, reverse_complement_records
from explorer.core.graph import Graph
from explorer.core.kernels import even_spans, helper, kernel, signed
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, last_up_to

_KMERS_PER_CALL = 2_000_000


class Seeds(NamedTuple):
    """A hash table from each k-mer of a graph to its place there."""

    graph: Places
    contigs: np.ndarray  # the codes of each unipath with its first vertex, one after the other
    contig_starts: np.ndarray
    slots: np.ndarray  # where a k-mer starts in `contigs`, plus 1; or 0


def make_seeds(graph: Graph, progress: Progress) -> Seeds:
    """Hash every k-mer of a de Bruijn graph."""
    places = places_of(graph)
    starts = places.starts + (places.k - 1) * np.arange(len(places.starts))
    size = 1 << int(1.6 * len(places.labels) + 1).bit_length()
    slots = np.zeros(size, np.min_scalar_type(max(starts[-1], 2**31)))
    seeds = Seeds(places, np.empty(starts[-1], np.uint8), starts, slots)
    for first, last in even_spans(starts, _KMERS_PER_CALL):
        progress.report("Indexing k-mers", first / graph.edge_count)
        _insert(seeds, first, last)
    return seeds


def thread_reads(seeds: Seeds, reads: Ragged, flip: bool, read_length: int) -> np.ndarray:
    """Where the reads lie in the graph, as `mapping` runs. Read r starts at r * read_length.

    A flipped read ends there instead, so that trimming its 3' end moves nothing.
    """
    strand = reverse_complement_records(reads) if flip else reads
    runs = _thread(seeds, strand.values)
    read = strand.row_of(runs[:, mapping.START])
    runs[:, mapping.START] -= strand.starts[read]
    if flip:
        read = len(reads) - 1 - read
        runs[:, mapping.START] += read_length - (reads.lengths[read] - 1)
    runs[:, mapping.START] += read * read_length
    return runs[np.argsort(read, kind="stable")] if flip else runs


def moves_between(old: Graph, new: Graph, progress: Progress) -> np.ndarray:
    """Where an edit has put the k-mers that it kept: `mapping` runs from their old places."""
    breaks = Ragged.repeated("N", old.edge_count)
    contigs = Ragged.side_by_side([old.vertex_ends(old.tail, old.lead), old.sequences, breaks])
    runs = _thread(make_seeds(new, progress), CODE[contigs.values])
    runs[:, mapping.START] -= (old.lead + 1) * contigs.row_of(runs[:, mapping.START])
    return runs


@helper
def _first_slot(seeds: Seeds, digest: np.uint64) -> int:
    return signed((digest ^ digest >> 31) * kmers.MIX >> 28) & (len(seeds.slots) - 1)


@kernel
def _insert(seeds: Seeds, first: int, last: int) -> None:
    graph, text, k = seeds.graph, seeds.contigs, seeds.graph.k
    dropped = np.uint64(1)
    for _ in range(k):
        dropped *= kmers.MIX
    for edge in range(first, last):
        start, digest = seeds.contig_starts[edge], kmers.ZERO
        for i in range(seeds.contig_starts[edge + 1] - start):
            text[start + i] = CODE[mapping.base_of(graph, edge, i)]
            digest = digest * kmers.MIX + np.uint64(text[start + i])
            if i >= k:
                digest -= dropped * np.uint64(text[start + i - k])
            if i >= k - 1:
                slot = _first_slot(seeds, digest)
                while seeds.slots[slot]:
                    slot = (slot + 1) & (len(seeds.slots) - 1)
                seeds.slots[slot] = start + i - (k - 1) + 1


@helper
def _place_of(seeds: Seeds, codes: np.ndarray, start: int) -> int:
    k, digest = seeds.graph.k, kmers.ZERO
    for code in codes[start : start + k]:
        digest = digest * kmers.MIX + np.uint64(code)
    slot = _first_slot(seeds, digest)
    while seeds.slots[slot]:
        at, i = signed(seeds.slots[slot]) - 1, 0
        while i < k and seeds.contigs[at + i] == codes[start + i]:
            i += 1
        if i == k:
            return at - (k - 1) * last_up_to(seeds.contig_starts, 0, len(seeds.graph.head), at)
        slot = (slot + 1) & (len(seeds.slots) - 1)
    return -1


@kernel
def _thread(seeds: Seeds, codes: np.ndarray) -> np.ndarray:
    runs = np.empty((len(codes), 3), np.int64)  # pages that are never touched cost nothing
    count = i = clean = 0  # there is no break from i up to `clean`
    while i + seeds.graph.k <= len(codes):
        clean = max(clean, i)
        while clean < i + seeds.graph.k and codes[clean] != BREAK:
            clean += 1
        if clean < i + seeds.graph.k:
            i = clean
        else:
            place = _place_of(seeds, codes, i)
            if place >= 0:
                i, count = mapping.follow(seeds.graph, codes, i, place, runs, count)
                clean = i + seeds.graph.k - 1
        i += 1
    return runs[:count].copy()
