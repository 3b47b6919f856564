"""The DOT language, as far as it says what the nodes and edges are."""

import re
from dataclasses import dataclass, field

from explorer.core.errors import DataError
from explorer.core.formats.source import Source
from explorer.core.progress import Progress

MAX_NESTING = 100
MAX_EDGES = 20_000_000
Attributes = dict[str, str]

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|^\#[^\n]*|/\*.*?(?:\*/|\Z))
    |"(?P<quoted>(?:[^"\\]++|\\.)*+)"
    |<(?P<html>(?:[^<>]++|<[^<>]*+>)*+)>
    |(?P<mark>->|--|[][{}=;,:])
    |(?P<word>-?[\w.]+)
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


@dataclass
class Dot:
    """A DOT file's nodes, in the order of first mention, and edges, each with its line number."""

    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, tuple[int, Attributes]] = field(default_factory=dict)
    edges: list[tuple[int, str, str, Attributes]] = field(default_factory=list)


def parse(source: Source, progress: Progress) -> Dot:
    """The nodes, edges and attributes of a DOT digraph."""
    return _Parser(source, progress).document()


class _Parser:
    def __init__(self, source: Source, progress: Progress) -> None:
        self.source, self.progress, self.dot = source, progress, Dot()
        self.tokens = _TOKEN.finditer(source.text(progress))
        self.line, self.kind, self.value = 1, "", ""
        self.advance()

    def advance(self) -> str:
        """Move on to the next token, and return the one that is left behind."""
        value, self.kind, self.value = self.value, "end", ""
        for token in self.tokens:
            self.line += token[0].count("\n")
            if token.lastgroup and token.lastgroup != "skip":
                self.kind, self.value = token.lastgroup, token[token.lastgroup]
                break
        return value

    def take(self, *options: str) -> bool:
        found = self.kind in ("mark", "word") and self.value.lower() in options
        if found:
            self.advance()
        return found

    def error(self, wanted: str) -> DataError:
        if self.kind == "end" or (self.kind, self.value) == ("other", '"'):
            return self.fault("the file ends before its closing }: it is truncated.")
        return self.fault(f"DOT needs {wanted} here, not {self.value[:30]!r}. Correct this line.")

    def fault(self, cause: str) -> DataError:
        return self.source.error(cause, self.line)

    def name(self) -> str:
        if self.kind not in ("quoted", "html", "word"):
            raise self.error("a name")
        return self.advance().replace('\\"', '"').replace("\\\n", "")

    def document(self) -> Dot:
        self.take("strict")
        if not self.take("digraph"):
            raise self.fault("the graph is undirected. Superbubbles need a digraph.")
        self.block({}, {}, 0)
        return self.dot

    def block(self, node_defaults: Attributes, edge_defaults: Attributes, depth: int) -> list[str]:
        """A graph or subgraph, from after its keyword. Returns the nodes in it."""
        if depth > MAX_NESTING:
            raise self.fault(f"subgraphs nest over {MAX_NESTING} deep, the most that is read.")
        if self.kind != "mark":
            self.name()
        if not self.take("{"):
            raise self.error("{")
        members: dict[str, None] = {}
        while not self.take("}"):
            self.progress.check()
            if self.take("graph"):
                self.dot.attributes |= self.attributes()
            elif self.take("node"):
                node_defaults = node_defaults | self.attributes()
            elif self.take("edge"):
                edge_defaults = edge_defaults | self.attributes()
            elif not self.take(";", ","):
                members |= dict.fromkeys(self.statement(node_defaults, edge_defaults, depth))
        return list(members)

    def statement(
        self, node_defaults: Attributes, edge_defaults: Attributes, depth: int
    ) -> list[str]:
        line, groups = self.line, list[list[str]]()
        while not groups or self.take("->"):
            if self.take("subgraph") or (self.kind, self.value) == ("mark", "{"):
                groups.append(self.block(node_defaults, edge_defaults, depth + 1))
                continue
            name = self.name()
            if self.take("="):
                self.dot.attributes[name] = self.name()
                return []
            while self.take(":"):
                self.name()  # a port
            self.dot.nodes.setdefault(name, (line, dict(node_defaults)))
            groups.append([name])
        own = self.attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self.dot.nodes[name][1].update(own)
        for tails, heads in zip(groups, groups[1:], strict=False):
            if len(self.dot.edges) + len(tails) * len(heads) > MAX_EDGES:
                cause = f"over {MAX_EDGES:,} edges, the most that is read from DOT."
                raise self.source.error(cause, line)
            attributes = edge_defaults | own
            self.dot.edges += [(line, tail, head, attributes) for tail in tails for head in heads]
        return [name for group in groups for name in group]

    def attributes(self) -> Attributes:
        found = {}
        while self.take("["):
            while not self.take("]"):
                name = self.name()
                found[name] = self.name() if self.take("=") else "true"
                self.take(",", ";")
        return found
