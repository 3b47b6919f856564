"""Joining edges into unbranched chains. `link[e]` is the edge after e, or -1 at a kept vertex."""

import numpy as np

from explorer.core.kernels import Workers, kernel, spans
from explorer.core.ragged import Ragged, count_keys

_TASKS = 64


def of_edges(
    tail: np.ndarray,
    head: np.ndarray,
    vertices: int,
    workers: Workers,
    kept: np.ndarray | None = None,
) -> tuple[Ragged, Ragged]:
    """The chains and bare cycles of any graph. They end at forks, joins and `kept` vertices."""
    is_inner = (count_keys(tail, vertices) == 1) & (count_keys(head, vertices) == 1)
    is_inner[[] if kept is None else kept] = False
    leaving = np.empty(vertices, np.int32)
    leaving[tail] = np.arange(len(tail))
    link = np.where(is_inner[head], leaving[head], np.int32(-1))
    return follow(link, np.flatnonzero(~is_inner[tail]), workers)


def follow(link: np.ndarray, first: np.ndarray, workers: Workers) -> tuple[Ragged, Ragged]:
    """The chains from the edges `first`, and the bare cycles, each from its smallest edge."""
    taken = np.zeros(len(link), np.bool_)

    def walk(span: tuple[int, int]) -> Ragged:
        return Ragged(*_walk(link, first[span[0] : span[1]], taken))

    size = max(len(first) // _TASKS, 1) if len(link) > 100_000 else len(link) + 1
    parts = workers.map("Joining unipaths", walk, spans(len(first), size))
    chains = Ragged.join([Ragged.from_rows([], np.int32), *parts])
    return chains, Ragged(*_walk(link, _cycle_starts(link, taken), taken))


@kernel
def _walk(link: np.ndarray, first: np.ndarray, taken: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges of each chain. The chains advance in turn, so that their cache misses overlap."""
    visits = np.empty((len(link), 2), np.int32)  # pages that are never touched cost nothing
    starts = np.zeros(len(first) + 1, np.int64)
    chain_of, edge_of = np.arange(len(first)), first.copy()
    count, unfinished = 0, len(first)
    while unfinished:
        going_on = 0
        for slot in range(unfinished):
            chain, edge = chain_of[slot], edge_of[slot]
            visits[count, 0], visits[count, 1] = chain, edge
            count += 1
            starts[chain + 1] += 1
            taken[edge] = True
            if link[edge] >= 0 and link[edge] != first[chain]:
                chain_of[going_on], edge_of[going_on] = chain, link[edge]
                going_on += 1
        unfinished = going_on

    for chain in range(len(first)):
        starts[chain + 1] += starts[chain]
    edges, place = np.empty(count, np.int32), starts.copy()
    for visit in range(count):
        chain = visits[visit, 0]
        edges[place[chain]] = visits[visit, 1]
        place[chain] += 1
    return edges, starts


@kernel
def _cycle_starts(link: np.ndarray, taken: np.ndarray) -> np.ndarray:
    first, count = np.empty(len(link), np.int64), 0
    for start in range(len(link)):
        if not taken[start]:
            first[count] = edge = start
            count += 1
            while edge >= 0 and not taken[edge]:
                taken[edge] = True
                edge = link[edge]
    return first[:count].copy()
