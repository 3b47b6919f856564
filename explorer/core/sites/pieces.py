"""The part of a graph between a snarl's entrance and its exit."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph


class Piece(NamedTuple):
    """Some of a snarl's vertices and edges. The entrance is first, and the exit last."""

    vertices: np.ndarray
    edges: np.ndarray


def piece(graph: Graph, entrance: int, exit_: int) -> Piece:
    """One strand of each of a snarl's segments and edges: where it can be, that of the entrance."""
    mirror, edge_mirror = graph.mirror, graph.edge_mirror
    entrance, exit_ = int(entrance), int(exit_)
    vertices: list[int] = []
    seen: set[int] = set()

    def is_new(vertex: int) -> bool:
        if vertex in seen:
            return False
        seen.update((vertex, vertex if mirror is None else int(mirror[vertex])))
        return True

    is_new(entrance), is_new(exit_)
    edges: dict[int, int] = {}
    ahead, behind = [entrance], [exit_]
    while ahead or behind:
        if ahead:
            own, far = graph.out_edges(ahead.pop()), graph.head
        else:
            own, far = graph.in_edges[behind.pop()].tolist(), graph.tail
        for edge in own:
            edges.setdefault(edge if edge_mirror is None else min(edge, edge_mirror[edge]), edge)
            if is_new(vertex := int(far[edge])):
                for stack in (vertices, ahead, behind):
                    stack.append(vertex)
    return Piece(np.array([entrance, *vertices, exit_]), np.array([*edges.values()], np.int64))


def passage(graph: Graph, entrance: int, exit_: int) -> Piece:
    """The walks across a snarl, in topological order, without the edges that close a cycle."""
    entrance, exit_ = int(entrance), int(exit_)
    way_back = -1 if graph.mirror is None else int(graph.mirror[entrance])
    seen, leaving = {entrance, exit_, way_back}, {exit_: np.empty(0, np.int64)}
    stack = [(entrance, iter(graph.out_edges(entrance)))]
    while stack:  # a vertex is finished after all that it leads on to
        vertex, edges = stack[-1]
        if (head := next((h for e in edges if (h := int(graph.head[e])) not in seen), -1)) >= 0:
            seen.add(head)
            stack.append((head, iter(graph.out_edges(head))))
            continue
        stack.pop()
        if onward := [e for e in graph.out_edges(vertex) if graph.head[e] in leaving]:
            leaving[vertex] = np.array(onward)
    return Piece(np.array([*leaving][::-1]), np.concatenate([*leaving.values()][::-1]))
