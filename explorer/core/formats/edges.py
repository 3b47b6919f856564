"""From edges between named vertices to a graph with its sequence, if any, on the edges."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.core.formats.fields import MAX_NUMBER
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_builder import clean
from explorer.core.graph import UnipathGraph
from explorer.core.ragged import Ragged


class NamedEdge(NamedTuple):
    """An edge as a file gives it, between two named vertices."""

    tail: str
    head: str
    length: float = 1
    depth: float | None = None
    name: str = ""
    bases: str = ""


def plain_digraph(vertices: Iterable[str], pairs: Iterable[tuple[str, str]]) -> UnipathGraph:
    """The graph of these (tail, head) pairs. Each has length 1, and a repeated one counts once."""
    return edge_graph(vertices, [NamedEdge(*pair) for pair in dict.fromkeys(pairs)])


def edge_graph(vertices: Iterable[str], edges: Sequence[NamedEdge]) -> UnipathGraph:
    """The graph of these edges. Vertices are numbered as given, and then as the edges name them."""
    number = dict.fromkeys([*vertices, *(end for edge in edges for end in edge[:2])], 0)
    number = {name: i for i, name in enumerate(number)}
    edges = sorted(edges, key=lambda edge: number[edge.tail])
    lengths = [len(edge.bases) or edge.length for edge in edges]
    has_names = any(edge.name for edge in edges)
    return UnipathGraph(
        tail=np.array([number[edge.tail] for edge in edges], np.int32),
        head=np.array([number[edge.head] for edge in edges], np.int32),
        names=Ragged.from_texts(clean(name).encode(errors="replace") for name in number),
        sequences=Ragged.from_texts(edge.bases for edge in edges),
        length=np.clip(lengths, 0, MAX_NUMBER).astype(np.int64),
        depth=np.array([edge.depth for edge in edges], np.float32),
        edge_names=Ragged.from_texts(clean(edge.name) for edge in edges) if has_names else None,
    )


def with_strands(graph: UnipathGraph, opposite: Mapping[str, str], flaws: Flaws) -> UnipathGraph:
    """Pair the edges up, given each vertex's mirror; one that has none is its own.

    Parallel edges are matched by length, depth and name. If any edge is left over, the
    graph stays single-stranded.
    """
    number = {graph.vertex_name(v): v for v in range(graph.vertex_count)}
    mirror = np.array([number.get(opposite.get(n, n), v) for n, v in number.items()], np.int32)
    if len(mirror) < graph.vertex_count or (mirror[mirror] != np.arange(len(mirror))).any():
        flaws.add(Flaw.UNEVEN_STRANDS, graph.edge_count)
        return graph
    names = graph.edge_names
    unsigned = [names.text(e).lstrip("-") if names else "" for e in range(graph.edge_count)]
    ties = np.array(unsigned), graph.depth, graph.length
    forward = np.lexsort((*ties, graph.head, graph.tail))
    backward = np.lexsort((*ties, mirror[graph.tail], mirror[graph.head]))
    ends = np.column_stack([graph.tail, graph.head])
    if not np.array_equal(ends[forward], mirror[ends[backward, ::-1]]):
        pairs = set(map(tuple, ends.tolist()))
        unmatched = sum((mirror[v], mirror[u]) not in pairs for u, v in pairs)
        flaws.add(Flaw.UNEVEN_STRANDS, max(unmatched, 1))
        return graph
    edge_mirror = np.empty(graph.edge_count, np.int32)
    edge_mirror[forward] = backward
    return replace(graph, mirror=mirror, edge_mirror=edge_mirror)
