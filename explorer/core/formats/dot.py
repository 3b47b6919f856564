"""Graphs in DOT. Flye and LJA put sequences on edges; ABySS, ntLink and wtdbg2 on nodes."""

import re

from explorer.core.formats.dot_syntax import Dot, parse
from explorer.core.formats.edges import NamedEdge, edge_graph, plain_digraph, with_strands
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.gfa_builder import GfaBuilder, depth_tag, number
from explorer.core.formats.source import Source
from explorer.core.graph import Graph, UnipathGraph
from explorer.core.progress import Progress

_FLYE = re.compile(r"id (?P<id>-?\d+)\\l(?P<length>[0-9.]+)k (?P<depth>[0-9.]+)x")
_LJA = re.compile(
    r"(?:(?P<id>\S+) +)?[ACGTN] +(?P<length>\d+) ?\((?P<depth>[0-9.e+]+)\)"
    r"|(?P<name>\S+?)\((?P<size>\d+)\)"
)
_WTDBG_NODE = re.compile(
    r"\{(?:N\d+ (?P<reads>\d+) \|.*\| [FR]_\d+_(?P<span>\d+)\}|F\d+ \d+ (?P<length>\d+)/\d+ \|)"
)
_WTDBG_EDGE = re.compile(r"([+-])([+-]):\d+:(-?\d{1,12})")
_WTDBG_BIN = 256  # bases, the unit of its lengths


def read(source: Source, flaws: Flaws, progress: Progress) -> Graph:
    """The graph as the program that wrote these labels means it, or else a plain digraph."""
    dot = parse(source, progress)
    if not dot.nodes:
        raise source.error("the graph has no nodes.")
    labels = [attributes.get("label", "") for *_, attributes in dot.edges]
    for pattern, read_edges in ((_FLYE, _flye), (_LJA, _lja)):
        if labels and all(matches := list(map(pattern.match, labels))):
            return read_edges(dot, matches, flaws)
    nodes = [attributes for _, attributes in dot.nodes.values()]
    is_wtdbg = all(map(_WTDBG_EDGE.fullmatch, labels))
    if is_wtdbg and any(_WTDBG_NODE.match(node.get("label", "")) for node in nodes):
        return _wtdbg(dot).graph(source.error, flaws, progress)
    if all(name.endswith(("+", "-")) for name in dot.nodes) and any("l" in n for n in nodes):
        return _abyss(dot).graph(source.error, flaws, progress)
    return plain_digraph(dot.nodes, (edge[1:3] for edge in dot.edges))


def _flye(dot: Dot, labels: list, flaws: Flaws) -> UnipathGraph:
    """Flye's graph: edge -N mirrors N, unless N mirrors itself. Lengths are in kb, cut short."""
    edges = {}
    for count, ((_, tail, head, _), label) in enumerate(zip(dot.edges, labels, strict=True)):
        length = round(1000 * (number(label["length"]) or 0))
        key = label["id"] if label["id"] not in edges else str(count) + " again"
        edges[key] = NamedEdge(tail, head, length, number(label["depth"]), label["id"])
    opposite: dict[str, str] = {}
    for name, edge in edges.items():
        twin = edges.get(name[1:] if name.startswith("-") else "-" + name, edge)
        opposite |= {edge.tail: twin.head, edge.head: twin.tail}
    return with_strands(edge_graph(dot.nodes, list(edges.values())), opposite, flaws)


def _lja(dot: Dot, labels: list, flaws: Flaws) -> UnipathGraph:
    """LJA's graph: vertex -v mirrors v. Edge ids say nothing of strand."""
    edges = []
    for (_, tail, head, _), label in zip(dot.edges, labels, strict=True):
        length, name = number(label["length"] or label["size"]), label["id"] or label["name"]
        edges.append(NamedEdge(tail, head, length or 0, number(label["depth"]), name or ""))
    opposite = {name: name[1:] if name.startswith("-") else "-" + name for name in dot.nodes}
    return with_strands(edge_graph(dot.nodes, edges), opposite, flaws)


def _wtdbg(dot: Dot) -> GfaBuilder:
    """wtdbg2's graph. An edge's label has two strands, its reads, and a gap or overlap."""
    builder = GfaBuilder()
    for name, (line, attributes) in dot.nodes.items():
        if label := _WTDBG_NODE.match(attributes.get("label", "")):
            length = _WTDBG_BIN * (number(label["span"] or label["length"]) or 0)
            builder.segment(line, name, length=length, tags=depth_tag(number(label["reads"])))
    for line, tail, head, attributes in dot.edges:
        label = _WTDBG_EDGE.fullmatch(attributes["label"])
        assert label
        builder.link(line, tail + label[1], head + label[2], -_WTDBG_BIN * int(label[3]))
    return builder


def _abyss(dot: Dot) -> GfaBuilder:
    """ABySS's graph: `l` is a length, `C` a summed k-mer count, `d` a gap or minus an overlap."""
    builder, k = GfaBuilder(), number(dot.attributes.get("k"))
    listed = set()
    for vertex, (line, attributes) in dot.nodes.items():
        length, count = number(attributes.get("l")), number(attributes.get("C"))
        if "l" in attributes and vertex[:-1] not in listed:
            listed.add(vertex[:-1])
            depth = count / max(length - k + 1, 1) if k and length and count is not None else None
            builder.segment(line, vertex[:-1], length=length, tags=depth_tag(depth))
    for line, tail, head, attributes in dot.edges:
        distance = number(attributes.get("d"))
        builder.link(line, tail, head, (k or 1) - 1 if distance is None else -distance)
    return builder
