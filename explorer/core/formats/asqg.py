"""ASQG, the string graph of SGA. Positions count from 0 on the forward strand, ends included."""

import re

from explorer.core.formats.flaws import Flaws
from explorer.core.formats.gfa_builder import LENGTH_TAG, GfaBuilder
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.progress import Progress

_EDGE = re.compile(r"ED\s+(\S+)\s+(\S+)" + r"\s+([0-9]{1,15})" * 6 + r"\s+[01]")
_NO_BASES = re.compile(r"\*$|\w\w:\w:")


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of the reads. One without bases has the length in its LN tag, or in an ED line."""
    builder = GfaBuilder()
    reads, lengths = [], dict[str, int]()
    for line, text in source.records(progress):
        kind, *fields = text.split(maxsplit=3)
        if kind == "VT":
            if len(fields) < 2:
                raise source.truncated("a VT line needs a name and a sequence.", line)
            reads.append((line, fields[0], "" if _NO_BASES.match(fields[1]) else fields[1]))
            if stated := LENGTH_TAG.search(text):
                lengths[fields[0]] = int(stated[1])
        elif kind == "ED":
            if not (found := _EDGE.match(text)):
                cause = "an ED line needs two reads, six numbers and a strand."
                raise source.truncated(cause, line)
            a_start, a_end, a_length, b_start, b_end, b_length = map(int, found.groups()[2:])
            lengths.setdefault(found[1], a_length)
            lengths.setdefault(found[2], b_length)
            a_span, b_span = a_end - a_start + 1, b_end - b_start + 1
            if a_span == a_length or b_span == b_length:
                builder.left_out["containments"] += 1
            else:
                tail, head = found[1] + "-+"[a_end == a_length - 1], found[2] + "-+"[b_start == 0]
                builder.link(line, tail, head, max(min(a_span, b_span), 0))
    for line, name, bases in reads:
        builder.segment(line, name, bases, None if bases else lengths.get(name))
    return builder.graph(source.error, flaws, progress)
