"""Unitigs from BCALM or GGCAT: FASTA with links and counts in the headers, and k unstated."""

import re
import statistics
from collections import defaultdict

from explorer.core.dna import reverse_complement_text
from explorer.core.formats.fastx import text_records
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_builder import GfaBuilder, common_overlaps, depth_tag, flip, number
from explorer.core.formats.source import Source
from explorer.core.graph import SegmentGraph
from explorer.core.progress import Progress

_LINK = re.compile(r"\sL:([+-]):(\S+):([+-])")
_TAG = re.compile(r"\s((?:LN|KC|km|ka):\w:\S+)")
_COUNTS = re.compile(r"\sab:Z:([0-9 ]+)")


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of the unitigs, with the overlap that their links and counts imply."""
    builder = GfaBuilder()
    sequences: dict[str, str] = {}
    links: list[tuple[int, str, str]] = []
    implied = []
    for line, header, bases in text_records(source, progress):
        name, tags = (header.split() or [""])[0], _TAG.findall(header)
        values = {tag[:2]: number(tag[5:]) or 0 for tag in tags}
        if not bases or len(bases) < values.get("LN", 0):
            raise source.truncated("this unitig lacks some of its bases.", line)
        found, mean = _COUNTS.search(header), values.get("km", 0)
        if found and (counts := [number(n) or 0 for n in found[1].split()]):
            tags += depth_tag(statistics.fmean(counts))
            implied.append(len(bases) - len(counts))
        elif mean >= 1 and 0 < values.get("KC", 0) < 10 * mean**2:  # km is rounded
            implied.append(len(bases) - round(values["KC"] / mean))
        sequences[name] = bases
        builder.segment(line, name, bases, tags=tags)
        links += [(line, name + sign, other + to) for sign, other, to in _LINK.findall(header)]

    possible = common_overlaps(sequences, (link[1:] for link in links))
    overlap = possible[-1] if links else min(map(len, sequences.values()), default=1) - 1
    if implied and statistics.mode(implied) in possible:
        overlap = statistics.mode(implied)
    if not links:
        links = _shared_ends(sequences, overlap)
        flaws.add(Flaw.LINKS_INFERRED, len({min((a, b), (flip(b), flip(a))) for _, a, b in links}))
    for link in links:
        builder.link(*link, overlap)
    return builder.graph(source.error, flaws, progress)


def _shared_ends(sequences: dict[str, str], overlap: int) -> list[tuple[int, str, str]]:
    """The links between unitigs whose ends overlap. A de Bruijn graph has at most four an end."""
    starting = defaultdict(list)
    for name, bases in sequences.items() if overlap else ():
        starting[bases[:overlap]].append(name + "+")
        starting[reverse_complement_text(bases[-overlap:])].append(name + "-")
    return [
        (0, flip(tail), head)
        for start, tails in starting.items()
        for tail in tails[:8]
        for head in starting.get(reverse_complement_text(start), [])[:8]
    ]
