"""Graphs to and from networkx, and through it GML and GraphML."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from explorer.core import dna
from explorer.core.formats.edges import NamedEdge, edge_graph, plain_digraph, with_strands
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.gfa import ErrorMaker
from explorer.core.formats.gfa_builder import GfaBuilder, depth_tag, number
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.progress import Progress

# MetaCarvel names the ends that an edge joins, each the beginning or the end of a contig.
_SIGNS = {"EB": "++", "EE": "+-", "BB": "-+", "BE": "--"}
_SIZED = {"sequence", "length"}  # either attribute marks a node or an edge as a sequence
_BARE_WORD = re.compile(r'"[^"]*"|(\borientation\s+)([A-Z]+)\b')


def read_gml(source: Source, flaws: Flaws, progress: Progress) -> Graph:
    """The graph of a GML file, with nodes named by their labels if those are distinct."""
    text = _BARE_WORD.sub(lambda m: f'{m[1]}"{m[2]}"' if m[1] else m[0], source.text(progress))
    if not re.search(r"\bmultigraph\s", text):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = _parsed(source, "GML", lambda: nx.parse_gml(text, label=None))
    labels = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
    if len(set(labels.values())) == len(labels):
        graph = nx.relabel_nodes(graph, labels)
    return from_networkx(graph, source.error, flaws, progress)


def read_graphml(source: Source, flaws: Flaws, progress: Progress) -> Graph:
    """The graph of a GraphML file."""
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"\A\s*<\?xml[^>]*\?>", "", source.text(progress))
    if "<!ENTITY" in text:
        raise source.error("the file defines XML entities, which are not read. Remove them.")
    graph = _parsed(source, "GraphML", lambda: nx.parse_graphml(text))
    return from_networkx(graph, source.error, flaws, progress)


def _parsed(source: Source, name: str, parse: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        return parse()
    except MemoryError:
        raise
    except RecursionError:
        raise source.error(f"the {name} nests too deep to be read.") from None
    except Exception as error:  # networkx lets errors of many kinds through
        line = re.search(r"(?:line |at \()(\d+)", str(error))
        cause = f"the {name} cannot be read ({str(error)[:120]})."
        raise source.truncated(cause, int(line[1]) if line else None) from None


def from_networkx(graph: nx.Graph, error: ErrorMaker, flaws: Flaws, progress: Progress) -> Graph:
    """A networkx digraph as a Graph, of the kind that its attributes (see `to_networkx`) tell."""
    if not graph.is_directed():
        raise error("the graph is undirected. Superbubbles need a directed one.")
    nodes = {str(node): data for node, data in graph.nodes(data=True)}
    if not nodes or len(nodes) < len(graph):
        raise error("the graph has no nodes, or two whose names read the same.")
    edges = [(str(tail), str(head), data) for tail, head, data in graph.edges(data=True)]
    if edges and all(str(data.get("orientation")) in _SIGNS for *_, data in edges):
        return _scaffolds(nodes, edges).graph(error, flaws, progress)
    if all(name.endswith(("+", "-")) and _SIZED & data.keys() for name, data in nodes.items()):
        return _segments(nodes, edges).graph(error, flaws, progress)
    if not any(_SIZED & data.keys() for *_, data in edges):
        return plain_digraph(nodes, (edge[:2] for edge in edges))

    labelled = []
    for tail, head, data in edges:
        bases = str(data.get("sequence", "")).upper()
        length = number(data.get("length", "sequence" not in data))
        if not re.fullmatch("[A-Z]*", bases):
            edge = f"{tail} → {head}"
            raise error(f"the sequence of the edge {edge} holds something other than letters.")
        labelled.append(NamedEdge(tail, head, length or 0, number(data.get("depth")), bases=bases))
    result = edge_graph(nodes, labelled)
    k = number(graph.graph.get("k"))
    if k and 2 <= k <= min(map(len, nodes)) + 1 and all(edge.bases for edge in labelled):
        result = replace(result, k=int(k))
    opposite = {name: str(data["mirror"]) for name, data in nodes.items() if "mirror" in data}
    return with_strands(result, opposite, flaws) if opposite else result


def _scaffolds(nodes: dict[str, Any], edges: list[tuple[str, str, Any]]) -> GfaBuilder:
    builder = GfaBuilder()
    for name, data in nodes.items():
        builder.segment(0, name, length=number(data.get("length")))
    for tail, head, data in edges:
        signs = _SIGNS[data["orientation"]]
        builder.link(0, tail + signs[0], head + signs[1], -round(number(data.get("mean")) or 0))
    return builder


def _segments(nodes: dict[str, Any], edges: list[tuple[str, str, Any]]) -> GfaBuilder:
    builder = GfaBuilder()
    for name, data in nodes.items():
        if name.endswith("+") or name[:-1] + "+" not in nodes:
            bases = str(data.get("sequence", ""))
            bases = bases if name.endswith("+") else dna.reverse_complement_text(bases)
            tags = depth_tag(number(data.get("depth")))
            builder.segment(0, name[:-1], bases, number(data.get("length")), tags)
    for tail, head, data in edges:
        builder.link(0, tail, head, number(data.get("overlap")) or 0)
    return builder


def to_networkx(graph: Graph) -> nx.MultiDiGraph:
    """The graph for networkx, with `sequence`, `length` and `depth` wherever its strands lie.

    A link has its `overlap`, and a vertex of an edge-labelled graph its `mirror`.
    """
    result = nx.MultiDiGraph()
    names = [graph.vertex_name(vertex) for vertex in range(graph.vertex_count)]
    result.add_nodes_from(names)

    def facts(strand: int) -> dict[str, Any]:
        bases, row = graph.bases(strand), graph.rows_of(strand)
        found: dict[str, Any] = {"sequence": dna.text_of(bases)} if len(bases) else {}
        found |= {} if np.isnan(graph.depth[row]) else {"depth": float(graph.depth[row])}
        return found | {"length": int(graph.length[row])}

    for vertex, strand in enumerate(graph.vertex_strands(np.arange(len(names))).tolist()):
        if strand >= 0:
            result.nodes[names[vertex]].update(facts(strand))
        elif graph.mirror is not None:
            result.nodes[names[vertex]]["mirror"] = names[graph.mirror[vertex]]
    for edge, strand in enumerate(graph.edge_strands(np.arange(graph.edge_count)).tolist()):
        data = facts(strand) if strand >= 0 else {"overlap": int(graph.edge_overlap[edge])}
        result.add_edge(names[graph.tail[edge]], names[graph.head[edge]], **data)
    if graph.k:
        result.graph["k"] = graph.k
    return result
