"""A snarl as a Bubble of all that runs forwards, with arcs for the edges that do not."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from explorer.core.alignment.bubble import Bubble, Edge, Role, bubble_of, cut
from explorer.core.drawing.placement import MAX_ABREAST
from explorer.core.errors import DataError
from explorer.core.sites.obstacles import Combed

MAX_ARCS = 16
_TIE_DEPTH = -1.0  # less than any other, so that the best path takes no tie


class Knotted(DataError):
    """A snarl is too tangled to be drawn on columns."""

    def __init__(self, title: str, why: str) -> None:
        super().__init__(f"{title} is too knotted for columns: it has {why}.")


class Arc(NamedTuple):
    """An edge that runs back or switches strand, between two junctions of a Bubble."""

    edge: int  # of the graph
    ends: tuple[int, int]
    sides: tuple[int, int] = (1, -1)  # by which it meets each end: 1 is the right, -1 the left
    is_loop: bool = True


@dataclass(frozen=True, eq=False)
class Flattened:
    """A snarl's Bubble, and what is marked on it."""

    combed: Combed
    bubble: Bubble
    arcs: list[Arc]
    dead_ends: list[tuple[int, int]]  # each a junction, and the side on which nothing follows
    tips: set[int]  # edges of the bubble that no walk across takes
    twice: set[int]  # edges of the bubble whose other strand is in it too


def flatten(combed: Combed, title: str) -> Flattened:
    """Lay a snarl out from left to right. Raises Knotted if too much of it runs otherwise."""
    vertices: list[int] = []
    loops: list[int] = []
    for number, is_loop in combed.in_order():
        (loops if is_loop else vertices).append(number)
        if len(loops) + len(combed.flips) > MAX_ARCS:
            raise Knotted(title, f"over {MAX_ARCS} links that loop or switch strand")
    edges, arcs = _edges_and_arcs(combed, vertices, loops)
    bubble, number_of = _tied(combed, edges)
    if bubble.abreast.max() > MAX_ABREAST:
        raise Knotted(title, f"over {MAX_ABREAST} branches side by side")
    arcs = [arc._replace(ends=(number_of[arc.ends[0]], number_of[arc.ends[1]])) for arc in arcs]
    arcs += [Arc(edge, (bubble.junctions - 1, 0)) for edge in combed.ways_round]
    return Flattened(combed, bubble, arcs, _dead_ends(bubble, arcs), *_marked(combed, bubble))


def _edges_and_arcs(
    combed: Combed, vertices: list[int], loops: list[int]
) -> tuple[list[Edge], list[Arc]]:
    """Junctions are numbered with room between them, for the loose end of an arc's own label."""
    graph, tail, head = combed.graph, combed.tail, combed.head
    # An edge and its mirror between the same two vertices are one label, read either way.
    twins = {e for e in combed.direct if e > (m := combed.edge_mirror(e)) and tail[m] == tail[e]}
    direct = sorted(set(combed.direct) - twins, key=lambda e: (tail[e] != combed.entrance, e))
    found, *bounds = cut(graph, np.array(vertices), np.array(direct))
    entry, leave = (dict(zip(vertices, ends.tolist(), strict=True)) for ends in bounds)
    room, offsets = 2 * MAX_ARCS + 2, count(1)
    edges, arcs = list[Edge](), list[Arc]()

    def junction(vertex: int, side: int) -> int:
        return room * (leave[vertex] if side > 0 else entry[vertex])

    def past(label: Edge, end: int, side: int) -> int:
        if label.strand < 0:
            return end
        loose = end + side * next(offsets)
        edges.append(label._replace(tail=min(end, loose), head=max(end, loose)))
        return loose

    for edge in map(Edge, *(getattr(found, name).tolist() for name in Edge._fields)):
        edge = edge._replace(tail=room * edge.tail, head=room * edge.head)
        if edge.graph_edge in loops:
            arcs.append(Arc(edge.graph_edge, (past(edge, edge.tail, 1), edge.head)))
        else:
            edges.append(edge)
    for e in combed.flips:
        side = 1 if tail[e] in combed.placed else -1
        near, far = (tail[e], head[e])[::side]
        strand = int(graph.edge_strands(np.array(e)))
        size, depth = int(graph.lengths_of(strand)), float(graph.depths_of(strand))
        start = past(Edge(0, 0, Role.LABEL, strand, 0, size, depth, e), junction(near, side), side)
        arcs.append(Arc(e, (start, junction(combed.mirror(far), side)), (side, side), False))
    arcs += [Arc(e, (junction(tail[e], 1), junction(head[e], -1)), is_loop=False) for e in twins]
    if graph.mirror is not None:  # a walk can turn round at a palindrome
        turns = (v for v in vertices[1:-1] if graph.mirror[v] == v and combed.leaving[v])
        arcs += [Arc(combed.leaving[v][0], (junction(v, 1),) * 2, (1, -1), False) for v in turns]
    return edges, arcs


def _tied(combed: Combed, edges: list[Edge]) -> tuple[Bubble, dict[int, int]]:
    """The Bubble with its loose ends tied inside the flanks, and each junction's new number."""
    tails, heads = {edge.tail for edge in edges}, {edge.head for edge in edges}
    source, sink = min(tails), max(heads)
    flanks = [edge for edge in edges if edge.role == Role.FLANK]
    first = next((edge.head for edge in flanks if edge.tail == source), source)
    last = next((edge.tail for edge in flanks if edge.head == sink), sink)
    ties = [(first, j) for j in sorted(tails - heads - {source})]
    ties += [(j, last) for j in sorted(heads - tails - {sink})]
    edges = edges + [Edge(*ends, Role.HIDDEN, depth=_TIE_DEPTH) for ends in ties]
    number = {junction: i for i, junction in enumerate(sorted(tails | heads))}
    edges = [edge._replace(tail=number[edge.tail], head=number[edge.head]) for edge in edges]
    return bubble_of(combed.graph, edges), number


def _dead_ends(bubble: Bubble, arcs: list[Arc]) -> list[tuple[int, int]]:
    seen = bubble.role != Role.HIDDEN
    tails, heads = set(bubble.tail[seen].tolist()), set(bubble.head[seen].tolist())
    ends = {(j, 1) for j in heads - tails} | {(j, -1) for j in tails - heads}
    ends -= {end for arc in arcs for end in zip(arc.ends, arc.sides, strict=True)}
    return sorted(ends - {(0, -1), (bubble.junctions - 1, 1)})


def _marked(combed: Combed, bubble: Bubble) -> tuple[set[int], set[int]]:
    """The bubble's edges that lie in tips, and those that are there on both strands."""
    graph, strand, tips = bubble.graph, bubble.strand, set(combed.tips)
    crossed = [end[e] for e in combed.tail.keys() - tips for end in (combed.tail, combed.head)]
    in_tip = np.isin(bubble.graph_edge, combed.tips)
    in_tip |= bubble.is_segment & ~np.isin(strand, crossed)
    other = graph.strand_mirror[strand]
    is_twice = (strand >= 0) & (other != strand) & np.isin(other, strand)
    return set(np.flatnonzero(in_tip).tolist()), set(np.flatnonzero(is_twice).tolist())
