"""From sorted solid k-mers to the unipath graph.

In sorted order the edges that leave a vertex stand together, and the k-mers that start with
one base end in ascending (k-1)-mers. So a merge finds each k-mer's successor, with no hashing.
"""

import numpy as np

from explorer.core.debruijn import chains, kmers
from explorer.core.dna import LETTERS
from explorer.core.graph import UnipathGraph
from explorer.core.kernels import Workers, even_spans, kernel, spans
from explorer.core.ragged import Ragged

_KMERS_PER_TASK = 1_000_000


def compact(
    keys: np.ndarray, counts: np.ndarray, k: int, both_strands: bool, workers: Workers
) -> UnipathGraph:
    """The unipath graph of sorted k-mers, with each unipath's mean count as its depth."""
    unipaths, cycles = chains.follow(*_links(keys, k, workers), workers)
    if len(cycles):
        if both_strands:
            _cut_mirrors_alike(cycles, keys, k)
        unipaths = Ragged.join([unipaths, cycles])
        unipaths = unipaths.take(np.argsort(unipaths.firsts))

    labels = Ragged(np.empty(len(keys), np.uint8), unipaths.starts)
    depth = np.empty(len(unipaths), np.float32)

    def spell(span: tuple[int, int]) -> None:
        starts = unipaths.starts[span[0] : span[1] + 1]
        _spell(keys, counts, k, unipaths.values, starts, labels.values, depth[span[0] : span[1]])

    workers.map("Spelling unipaths", spell, even_spans(unipaths.starts, _KMERS_PER_TASK))

    first, last = keys[unipaths.firsts], keys[unipaths.lasts]
    vertices, tail, head = _number_vertices(first, last, k, workers)
    mirror = edge_mirror = None
    if both_strands:
        mirror, edge_mirror = _mirrors(first, last, tail, head, k, len(vertices))
    return UnipathGraph(
        tail=tail,
        head=head,
        names=Ragged.from_table(kmers.unpack(vertices, k - 1)),
        sequences=labels,
        length=labels.lengths,
        depth=depth,
        mirror=mirror,
        edge_mirror=edge_mirror,
        k=k,
    )


def _links(keys: np.ndarray, k: int, workers: Workers) -> tuple[np.ndarray, np.ndarray]:
    """Each k-mer's successor within its unipath, and the k-mers that start one."""
    link = np.empty(len(keys), np.int32)
    # A byte for each base that can come before a k-mer, so that no two threads share one.
    entered = np.zeros((len(keys), 4), np.uint8)
    pieces = spans(len(keys), _KMERS_PER_TASK)
    workers.map("Linking k-mers", lambda s: _find_successors(keys, k, *s, link, entered), pieces)
    is_inner = np.bitwise_count(entered.view(np.uint32).ravel()) == 1
    for start, stop in pieces:
        workers.progress.check()
        link[start:stop][~is_inner[link[start:stop]]] = -1
    return link, np.flatnonzero(~is_inner)


@kernel
def _find_successors(
    keys: np.ndarray, k: int, start: int, stop: int, link: np.ndarray, entered: np.ndarray
) -> None:
    """Link each k-mer to the edge that leaves its head, if there is exactly one."""
    head = np.empty((1, keys.shape[1]), np.uint64)
    at = 0
    base = -1
    for e in range(start, stop):
        kmers.drop_first_base(keys, e, keys.shape[1], head, 0)
        if kmers.base_at(keys, e, 0) != base:
            base = kmers.base_at(keys, e, 0)
            at = kmers.lower_bound(keys, head, 0, k - 1)
        order = 1
        while at < len(keys):
            order = kmers.compare(keys, at, head, 0, k - 1)
            if order >= 0:
                break
            at += 1
        if order != 0 or (at + 1 < len(keys) and kmers.compare(keys, at + 1, head, 0, k - 1) == 0):
            link[e] = -1
        else:
            link[e] = at
            entered[at, base] = 1


def _cut_mirrors_alike(cycles: Ragged, keys: np.ndarray, k: int) -> None:
    """Turn each bare cycle's mirror image so that their kept vertices mirror each other."""
    wanted = kmers.search(keys, kmers.reverse_complements(keys[cycles.lasts], k), k)
    order = np.argsort(cycles.values)
    places = order[np.searchsorted(cycles.values, wanted, sorter=order)]
    for cycle, (place, other) in enumerate(zip(places, cycles.row_of(places), strict=True)):
        if other > cycle:
            cycles[other][:] = np.roll(cycles[other], cycles.starts[other] - place)


@kernel
def _spell(
    keys: np.ndarray,
    counts: np.ndarray,
    k: int,
    members: np.ndarray,
    starts: np.ndarray,
    labels: np.ndarray,
    depth: np.ndarray,
) -> None:
    for unipath in range(len(depth)):
        total = 0
        for i in range(starts[unipath], starts[unipath + 1]):
            labels[i] = LETTERS[kmers.base_at(keys, members[i], k - 1)]
            total += counts[members[i]]
        depth[unipath] = total / (starts[unipath + 1] - starts[unipath])


def _number_vertices(
    first: np.ndarray, last: np.ndarray, k: int, workers: Workers
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The kept (k-1)-mers in alphabetical order, and each unipath's tail and head."""
    ends, place = kmers.sort_buckets([kmers.bucket(_ends(first, last, k))], "Naming", workers)
    is_new = np.concatenate([[True], (ends[1:] != ends[:-1]).any(axis=1)])
    vertex = np.empty(len(ends), np.int32)
    vertex[place] = np.cumsum(is_new) - 1
    return ends[is_new], vertex[: len(first)], vertex[len(first) :]


@kernel
def _ends(first: np.ndarray, last: np.ndarray, k: int) -> np.ndarray:
    """The tails' (k-1)-mers and then the heads', each with its row number."""
    count, words = first.shape
    ends = np.empty((2 * count, words + 1), np.uint64)
    for e in range(count):
        for w in range(words):
            ends[e, w] = first[e, w] & kmers.mask(k - 1 - 32 * w)
        kmers.drop_first_base(last, e, words, ends, count + e)
        ends[e, words], ends[count + e, words] = e, count + e
    return ends


def _mirrors(
    first: np.ndarray, last: np.ndarray, tail: np.ndarray, head: np.ndarray, k: int, vertices: int
) -> tuple[np.ndarray, np.ndarray]:
    wanted = kmers.reverse_complements(last, k)
    found = np.minimum(kmers.search(first, wanted, k), len(first) - 1)
    # Only a bare cycle that is its own reverse complement can miss.
    edge_mirror = np.where((first[found] == wanted).all(axis=1), found, np.arange(len(first)))
    mirror = np.empty(vertices, np.int32)
    mirror[tail] = head[edge_mirror]
    mirror[head] = tail[edge_mirror]
    return mirror, edge_mirror.astype(np.int32)
