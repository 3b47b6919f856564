"""Joining edges into unbranched chains. `link[e]` is the edge after e, or -1 at a kept vertex."""

import numpy as np

from explorer.core.kernels import Workers, kernel, spans
from explorer.core.ragged import Ragged

_TASKS = 64


def of_edges(
    tail: np.ndarray,
    head: np.ndarray,
    vertices: int,
    workers: Workers,
    kept: np.ndarray | None = None,
) -> tuple[Ragged, Ragged]:
    """As `follow`, for any graph: chains run on through the vertices that are one-in, one-out."""
    is_inner = (np.bincount(tail, minlength=vertices) == 1) & (
        np.bincount(head, minlength=vertices) == 1
    )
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
    return chains, Ragged(*_walk(link, np.flatnonzero(~taken), taken))


@kernel
def _walk(link: np.ndarray, first: np.ndarray, taken: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    edges = np.empty(len(link), np.int32)  # pages that are never touched cost nothing
    starts = np.zeros(len(first) + 1, np.int64)
    count = chains = 0
    for start in first:
        if taken[start]:
            continue
        edge = start
        while True:
            edges[count] = edge
            count += 1
            taken[edge] = True
            edge = link[edge]
            if edge < 0 or edge == start:
                break
        chains += 1
        starts[chains] = count
    return edges[:count].copy(), starts[: chains + 1].copy()
