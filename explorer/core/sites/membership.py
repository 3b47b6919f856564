"""Which sites the vertices and edges of a graph lie in, on either strand."""

from typing import NamedTuple

import numpy as np

from explorer.core.disjoint import components
from explorer.core.graph import Graph
from explorer.core.kernels import kernel
from explorer.core.ragged import distinct
from explorer.core.sites.table import Sites


class Owners(NamedTuple):
    """For each edge, vertex and strand, the innermost non-trivial site's row, or -1."""

    of_edge: np.ndarray
    of_vertex: np.ndarray  # its entrance and exit are not inside a superbubble
    of_strand: np.ndarray


def openings(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each position of the order, the one of these rows that opens there on either strand."""
    opening = np.full(len(table.order.vertices), -1, np.int32)
    for mirrored in (True, False):
        opening[table.first_position(rows, mirrored)] = rows
    return opening


def owners(table: Sites) -> Owners:
    """The site that each edge, vertex and strand lies in."""
    if not (snarls := table.snarls):
        return owners_among(table, np.flatnonzero(~table.trivial))
    of_strand = table.graph.for_strands(snarls.of_vertex, snarls.of_edge)
    return Owners(snarls.of_edge, snarls.of_vertex, of_strand)


def owners_among(table: Sites, rows: np.ndarray) -> Owners:
    """Which of these superbubbles each edge, vertex and strand lies in."""
    graph, leave = table.graph, table.order.leave
    after, around = _enclosing(openings(table, rows), table.size)
    of_edge, of_vertex = after[leave[graph.tail]], around[leave]
    return Owners(of_edge, of_vertex, graph.for_strands(of_vertex, of_edge))


@kernel
def _enclosing(opening: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each position: the superbubble that is open just after it, and around it."""
    after, around = np.empty_like(opening), np.empty_like(opening)
    starts = np.empty_like(opening)
    top = -1
    for i in range(len(opening)):
        top -= top >= 0 and starts[top] + size[opening[starts[top]]] - 1 == i
        around[i] = opening[starts[top]] if top >= 0 else -1
        if opening[i] >= 0:
            top += 1
            starts[top] = i
        after[i] = opening[starts[top]] if top >= 0 else -1
    return after, around


def with_ancestors(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each row of the table, whether it is one of these or encloses one."""
    chosen = np.zeros(len(table), np.bool_)
    while len(rows := distinct(rows[rows >= 0])):
        rows = rows[~chosen[rows]]
        chosen[rows] = True
        rows = table.parent[rows]
    return chosen


def with_descendants(table: Sites, is_chosen: np.ndarray) -> np.ndarray:
    """For each row, whether it is chosen or lies inside one that is."""
    return is_chosen | (enclosing(table, np.flatnonzero(is_chosen)) >= 0)


def chains(table: Sites) -> np.ndarray:
    """For each row, a number that it shares with the sites that it is joined to, end to end."""
    ends, mirror = np.array([table.entrance, table.exit], np.int64), table.graph.mirror
    ends = ends if mirror is None else np.minimum(ends, mirror[ends])
    return components(table.graph.vertex_count, *ends)[ends[0]]


def strand_components(graph: Graph) -> np.ndarray:
    """For each strand, the number of its connected component, counted from 0."""
    vertex = np.arange(graph.vertex_count)
    mirror = vertex if graph.mirror is None else graph.mirror
    label = components(
        len(vertex), np.append(graph.tail, vertex), np.append(graph.head, mirror).astype(np.int64)
    )
    return np.unique(graph.for_strands(label, label[graph.tail]), return_inverse=True)[1]


def enclosing(table: Sites, rows: np.ndarray) -> np.ndarray:
    """For each row of the table, the innermost of these rows that encloses it, or -1."""
    is_chosen, above = np.zeros(len(table) + 1, np.bool_), np.append(table.parent, -1)
    is_chosen[rows] = is_chosen[-1] = True
    while len(rising := np.flatnonzero(~is_chosen[above])):  # each round looks twice as far up
        above[rising] = above[above[rising]]
    return above[:-1]


def levels(parent: np.ndarray) -> np.ndarray:
    """For each row, how many ancestors it has."""
    level, above = np.append(parent >= 0, 0).astype(np.int32), np.append(parent, -1)
    while (above >= 0).any():
        level, above = level + level[above], above[above]
    return level[:-1]


def outermost(table: Sites, rows: np.ndarray) -> np.ndarray:
    """Those of these rows that no other of them encloses."""
    return rows[enclosing(table, rows)[rows] < 0]


def edges_within(table: Sites, rows: np.ndarray) -> np.ndarray:
    """The edges of these superbubbles, each once, on the strand of the outermost."""
    return table.edges_in(outermost(table, rows))
