"""FASTG: a record for each sequence, or for each of its strands, that names its successors."""

import re

from explorer.core.dna import reverse_complement_text
from explorer.core.formats.fastx import text_records
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_builder import GfaBuilder, common_overlaps, depth_tag, number
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.progress import Progress

_NAME = re.compile(r"(?:EDGE|NODE)_([^_]+)_length_([0-9]{1,15})_cov_([^_]+)(?:_ID_\d+)?")
_QUOTED = re.compile(r'"[^"]*"')
_BRACKETS = re.compile(r"([][])")


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of the records, with the longest overlap that fits all links."""
    builder = GfaBuilder()
    sequences: dict[str, str] = {}
    strands, links = set(), []
    for line, header, text in text_records(source, progress):
        header, bases = _unbracketed(header).partition(" #")[0].rstrip(), _unbracketed(text)
        own, *fields = header.removesuffix(";").split(":")
        # Properties follow the successors, but early SPAdes parts those by colons too.
        successors = ",".join(fields[:1] + [f for f in fields[1:] if _NAME.match(f)])
        vertex, stated = _vertex(own), _NAME.fullmatch(own.strip().removesuffix("'"))
        if not header.endswith(";") or not bases or (stated and len(bases) < int(stated[2])):
            raise source.truncated("this record lacks its closing ; or some of its bases.", line)
        if "[" in text:
            flaws.add(Flaw.FASTG_CONSTRUCTS, 1, line, f"record {vertex}")
        name, forward = vertex[:-1], bases if vertex[-1] == "+" else reverse_complement_text(bases)
        # The second strand is the same segment; anything else under that name is reported.
        if vertex in strands or sequences.get(name) != forward:
            builder.segment(line, name, forward, tags=depth_tag(number(stated and stated[3])))
        sequences[name] = forward
        strands.add(vertex)
        links += [(line, vertex, _vertex(to)) for to in successors.split(",") if to.strip()]
    overlap = common_overlaps(sequences, (link[1:] for link in links))[-1]
    for link in links:
        builder.link(*link, overlap)
    return builder.graph(source.error, flaws, progress)


def _unbracketed(text: str) -> str:
    """Without quotations and what brackets hold, which may nest; empty if they do not pair up."""
    kept, depth = [], 0
    for part in _BRACKETS.split(_QUOTED.sub("", text)):
        if part in ("[", "]"):
            depth += 1 if part == "[" else -1
        elif not depth:
            kept.append(part)
    return "" if depth else "".join(kept)


def _vertex(name: str) -> str:
    """A record's vertex, named by its number as in the assembler's GFA and in contigs.paths."""
    name = name.strip()
    stated = _NAME.fullmatch(name.removesuffix("'"))
    return (stated[1] if stated else name.removesuffix("'")) + "+-"[name.endswith("'")]
