"""Velvet's LastGraph. A node lists the last base of each of its k-mers, on both strands."""

import re
from collections import defaultdict
from itertools import islice

from explorer.core.dna import reverse_complement_text
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_builder import MAX_INFERRED_OVERLAP, GfaBuilder, depth_tag, flip
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.progress import Progress

_HEADER = re.compile(r"([0-9]{1,15})\s+[0-9]+\s+([0-9]{1,15})")
_NODE = re.compile(r"NODE\s+([0-9]+)\s+([0-9]{1,15})((?:\s+[0-9]{1,18})*)")
_ARC = re.compile(r"ARC\s+(-?)([0-9]+)\s+(-?)([0-9]+)\s+\S")


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph, each node with its whole sequence: k - 1 bases more than its stated length."""
    records = source.records(progress)
    line, text = next(records)
    header = _HEADER.match(text)
    if not header or not 1 < int(header[2]) <= MAX_INFERRED_OVERLAP:
        cause = "the first line must give the nodes, the reads and a k from 2 to 1,024."
        raise source.error(cause, line)
    overlap = int(header[2]) - 1
    nodes, links = [], []
    for line, text in records:
        if text.startswith("NODE"):
            found = _NODE.fullmatch(text)
            size = int(found[2]) if found else 0
            # A node without k-mers has two blank lines, which are not records.
            strands = [bases.upper() for _, bases in islice(records, 2)] if size else ["", ""]
            if not found or list(map(len, strands)) != [size] * 2:
                cause = "this node needs two lines with as many bases as it states."
                raise source.truncated(cause, line)
            depth = sum(map(int, found[3].split()[::2])) / size if size else None
            nodes.append((line, found[1], strands, depth))
        elif text.startswith("ARC"):
            if not (found := _ARC.match(text)):
                raise source.truncated("an ARC line needs two nodes and a count.", line)
            links.append((line, found[2] + (found[1] or "+"), found[4] + (found[3] or "+")))
    if len(nodes) < int(header[1]):
        raise source.truncated(
            f"{int(header[1]):,} nodes are stated, and {len(nodes):,} follow.", 1
        )

    labels = {
        name + sign: bases
        for _, name, strands, _ in nodes
        for sign, bases in zip("+-", strands, strict=True)
    }
    whole = _whole_sequences(labels, [link[1:] for link in links], overlap)
    builder = GfaBuilder()
    for line, name, (forward, backward), depth in nodes:
        start = whole.get(name + "+", reverse_complement_text(backward))[:overlap]
        if len(start) < overlap:
            flaws.add(Flaw.UNKNOWN_BASES, 1, line, f"node {name}")
        builder.segment(line, name, start.ljust(overlap, "N") + forward, tags=depth_tag(depth))
    for link in links:
        builder.link(*link, overlap)
    return builder.graph(source.error, flaws, progress)


def _whole_sequences(
    labels: dict[str, str], links: list[tuple[str, str]], overlap: int
) -> dict[str, str]:
    """Each vertex's bases, the first k - 1 taken from its other strand or from a neighbour."""
    successors = defaultdict(list)
    for tail, head in links:
        successors[tail].append(head)
        successors[flip(head)].append(flip(tail))
    whole = {
        vertex: reverse_complement_text(labels[flip(vertex)][-overlap:]) + label
        for vertex, label in labels.items()
        if len(label) >= overlap
    }
    known = list(whole)
    while known:
        vertex = known.pop()
        for after in successors[vertex]:
            if after in labels and after not in whole:
                whole[after] = whole[vertex][-overlap:] + labels[after]
                whole[flip(after)] = reverse_complement_text(whole[after])
                known += [after, flip(after)]
    return whole
