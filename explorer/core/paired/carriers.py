"""Which named paths of the plain graph, such as genomes, take which walks of the paired graph."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from explorer.core.alignment.bubble import Bubble, Role
from explorer.core.graph import Graph
from explorer.core.paired.graph import PairedGraph


def paired_crossings(bubble: Bubble) -> list[tuple[str, np.ndarray]]:
    """The name and the edges of each crossing of a bubble that was cut from a paired graph."""
    graph = cast(PairedGraph, bubble.graph)
    plain, found = graph.plain, {}
    is_hidden = bubble.role == Role.HIDDEN
    sources = bubble.head[bubble.out_edges(0)] if is_hidden.any() else [0]
    needed = int(bubble.length.sum()) + graph.distance
    for junction in sources if plain.paths else ():
        lead = np.flatnonzero(is_hidden & (bubble.head == junction)).tolist()
        for first in bubble.out_edges(junction):
            edge, offset = graph.under(bubble.strand[first], bubble.offset[first])
            for visit, text in _onward(plain, edge, offset, needed):
                if route := _follow(bubble, first, text, graph.distance):
                    name = plain.paths.names.text(int(plain.paths.steps.row_of(np.array(visit))))
                    found[visit] = name, np.array(lead + route)
    return [found[visit] for visit in sorted(found)]


def _onward(plain: Graph, edge: int, offset: int, needed: int) -> Iterator[tuple[int, np.ndarray]]:
    """Each visit of a path to an edge, on either strand, with its next bases from `offset` on."""
    paths, mirror = plain.paths, plain.strand_mirror
    for step, direction in ((edge, 1), (mirror[edge], -1))[: 1 + (plain.mirror is not None)]:
        for visit in paths.visits(step).tolist():
            steps = paths.steps.values[paths.onward(visit, direction, needed)]
            steps = steps[: np.append(steps, -1).argmin()]
            steps = steps[: np.searchsorted(plain.length[steps].cumsum(), offset + needed) + 1]
            yield (
                visit,
                plain.sequences.take(steps if direction > 0 else mirror[steps]).values[offset:],
            )


def _follow(bubble: Bubble, first: int, text: np.ndarray, distance: int) -> list[int]:
    """The edges that spell a text, with exact mates too as far as it goes; none if none do."""
    stack, seen = [(first, 0, [first])], set()
    while stack:
        edge, at, route = stack.pop()
        stop, mate = at + bubble.length[edge], bubble.mate(edge)
        fits = np.array_equal(text[at:stop], bubble.label(edge))
        if mate is not None and not bubble.graph.delta:
            ahead = text[at + distance : stop + distance]
            fits &= np.array_equal(ahead, mate[: len(ahead)])
        if fits and (edge, at) not in seen:
            seen.add((edge, at))
            if not (onward := bubble.out_edges(bubble.head[edge])):
                return route
            stack += [(following, stop, [*route, following]) for following in onward]
    return []
