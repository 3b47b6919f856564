"""GFA 2. Its edges are any alignments, and only the dovetails among them are links.

Lines of GFA 1 may be mixed in, whatever the header says.
"""

import re
from collections.abc import Iterator

from explorer.core.formats.flaws import Flaws
from explorer.core.formats.gfa_builder import LENGTH_TAG, GfaBuilder, flip
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.progress import Progress

MAX_GROUP_NESTING = 32
MAX_GROUP_STEPS = 100_000_000
_SEGMENT = re.compile(r"S\s+(\S+)\s+([0-9]{1,15})\s+(\S+)(.*)")
_GFA1_SEGMENT = re.compile(r"S\s+(\S+)\s+([*A-Za-z]\S*)")
_EDGE = re.compile(r"E\s+(\S+)\s+(\S+[+-])\s+(\S+[+-])" + r"\s+([0-9]{1,15})(\$?)" * 4 + r"\s+\S")
_Span = tuple[int, int, bool]  # start, stop, and whether the stop is marked as the segment's end


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of the segments and dovetails, with the O lines as paths."""
    builder = GfaBuilder()
    lengths: dict[str, int] = {}
    edges, groups = [], {}
    for line, text in source.records(progress):
        kind = text[0] if text[1:2] in " \t" else ""
        if kind == "S" and (found := _GFA1_SEGMENT.match(text)):
            if found[2] != "*":
                lengths[found[1]] = len(found[2])
            elif stated := LENGTH_TAG.search(text):
                lengths[found[1]] = int(stated[1])
            builder.as_written(line, text)
        elif kind in ("L", "P", "W", "J", "C"):
            builder.as_written(line, text)
        elif kind == "S":
            if not (found := _SEGMENT.match(text)):
                raise source.truncated("an S line needs a name, a length and a sequence.", line)
            lengths[found[1]] = int(found[2])
            builder.segment(line, found[1], found[3], int(found[2]), found[4].split())
        elif kind == "E":
            if not (found := _EDGE.match(text)):
                needs = "an id, two signed segments, four positions and an alignment"
                raise source.truncated(f"an E line needs {needs}.", line)
            edges.append((line, found))
        elif kind == "G":
            builder.left_out["jumps"] += 1
        elif kind == "O" and len(fields := text.split()) > 2:
            name = fields[1] if fields[1] != "*" else f"line-{line}"
            groups[name] = line, [member for member in fields[2:] if member[-1] in "+-"]

    ends = {}
    for line, found in edges:
        name, a, b, *places = found.groups()
        a_span, b_span = ((int(p[0]), int(p[2]), bool(p[3])) for p in (places[:4], places[4:]))
        (a_first, a_last) = _touches(a, a_span, lengths)
        (b_first, b_last) = _touches(b, b_span, lengths)
        overlap = max(min(a_span[1] - a_span[0], b_span[1] - b_span[0]), 0)
        if (a_first and a_last) or (b_first and b_last):
            builder.left_out["containments"] += 1
        elif (a_last and b_first) or (a_first and b_last):
            tail, head = ends[name] = (a, b) if a_last else (b, a)
            builder.link(line, tail, head, overlap)
        else:
            builder.left_out["internal_matches"] += 1
    for name, steps in _paths(source, groups, ends):
        builder.path(groups[name][0], name, steps)
    return builder.graph(source.error, flaws, progress)


def _touches(vertex: str, span: _Span, lengths: dict[str, int]) -> tuple[bool, bool]:
    """Whether a span reaches the vertex's first and last base. Spans are on the + strand."""
    start, stop, is_marked = span
    touches = start == 0, is_marked or stop == lengths.get(vertex[:-1])
    return touches if vertex[-1] == "+" else (touches[1], touches[0])


def _paths(
    source: Source, groups: dict[str, tuple[int, list[str]]], ends: dict[str, tuple[str, str]]
) -> Iterator[tuple[str, list[str]]]:
    """The name and steps of each O line, whose members are segments, edges or other O lines."""
    done: dict[str, list[str]] = {}
    total = 0

    def expand(name: str, depth: int) -> list[str]:
        nonlocal total
        line, members = groups[name]
        if name not in done:
            steps: list[str] = []
            after_edge = False
            for member in members:
                other = member[:-1]
                if depth > MAX_GROUP_NESTING or total > MAX_GROUP_STEPS:
                    cause = "this path holds itself, nests over 32 deep, or is far too long."
                    raise source.error(cause, line)
                own = expand(other, depth + 1) if other in groups else ends.get(other)
                part = [other + "+"] if own is None else list(own)
                part = part if member[-1] == "+" else [flip(vertex) for vertex in reversed(part)]
                # An edge brings its two segments, which its neighbours may name again.
                repeats = (after_edge or other in ends) and steps[-1:] == part[:1]
                steps += part[repeats:]
                total += len(part)
                after_edge = other in ends
            done[name] = steps
        return done[name]

    return ((name, expand(name, 0)) for name in groups)
