"""The files in which SPAdes, Verkko and Flye list the paths of their contigs."""

import re

from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.paths import Walk
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.progress import Progress

_SPADES_STEPS = re.compile(r"[^\s,;]+[+-](,[^\s,;]+[+-])*;?")
_VERKKO_STEP = re.compile(
    r"\[N(?P<gap>\d{1,12})N[^][<>}]*[]}]?|(?P<arrow>[<>])(?P<name>[^][<>,]+)"
    r"|(?P<signed>[^][<>,]+[+-])(?=[,[]|$)|[][,]"
)
_FLYE_STEPS = re.compile(r"(-?\d+|\*|\?\?)(,(-?\d+|\*|\?\?))*")
_FLYE_GAP = 100  # the Ns that Flye puts between two contigs of a scaffold
_MAX_STEPS = 10_000_000


def strands_by_name(graph: Graph) -> dict[str, int]:
    """Each segment's strand, or each named edge, by its name."""
    return {graph.strand_name(strand): strand for strand in range(len(graph.strand_rows))}


def read_spades(graph: Graph, source: Source, flaws: Flaws, progress: Progress) -> list[Walk]:
    """The paths of contigs.paths: a name, then lines of steps, with a gap after each `;`."""
    strands, walks, goes_on = strands_by_name(graph), [], False
    for line, text in source.records(progress):
        if not goes_on:
            walks.append(Walk(line, text, []))
            goes_on = True
            continue
        if not _SPADES_STEPS.fullmatch(text):
            raise source.truncated("a contig's steps must read like 2+,5-,3+.", line)
        goes_on = text.endswith(";")
        if not walks[-1].name.endswith("'"):
            names = text.removesuffix(";").split(",")
            steps = [_strand(strands, name, flaws, line) for name in names]
            walks[-1].steps.extend(steps + [-1] * goes_on)
    return [walk for walk in walks if not walk.name.endswith("'")]  # those repeat, reversed


def read_verkko(graph: Graph, source: Source, flaws: Flaws, progress: Progress) -> list[Walk]:
    """The paths of assembly.paths.tsv or .gaf. A step may also name an earlier path."""
    strands, walks, earlier = strands_by_name(graph), list[Walk](), dict[str, Walk]()
    for line, text in source.records(progress):
        name, route, *_ = *text.split(), ""
        if (name, route) == ("name", "path"):
            continue
        tokens = list(_VERKKO_STEP.finditer(route))
        if not route or sum(len(token[0]) for token in tokens) != len(route):
            raise source.truncated("a path's steps must read like >a<b or a+,b-.", line)
        walk = Walk(line, name, [], {})
        for token in tokens:
            step = token["signed"] or token["name"] and token["name"] + "+-"[token["arrow"] == "<"]
            if token["gap"]:
                walk.gaps[len(walk.steps)] = int(token["gap"])
                walk.steps.append(-1)
            elif step and step not in strands and step[:-1] in earlier:
                _extend(walk, earlier[step[:-1]], step[-1] == "-")
                if step[:-1] == name and earlier[name] in walks:  # this one takes its place
                    walks.remove(earlier[name])
            elif step:
                walk.steps.append(_strand(strands, step, flaws, line))
            if len(walk.steps) > _MAX_STEPS:
                raise source.error(f"this path has over {_MAX_STEPS:,} steps.", line)
        walks.append(walk)
        earlier[name] = walk
    return walks


def _extend(walk: Walk, more: Walk, is_reversed: bool) -> None:
    steps = [max(step ^ 1, -1) for step in reversed(more.steps)] if is_reversed else more.steps
    for at, size in more.gaps.items():
        walk.gaps[len(walk.steps) + (len(steps) - 1 - at if is_reversed else at)] = size
    walk.steps.extend(steps)


def read_flye(graph: Graph, source: Source, flaws: Flaws, progress: Progress) -> list[Walk]:
    """The paths of assembly_info.txt, but for those that the graph has already."""
    strands, known, walks = strands_by_name(graph), set(graph.paths.names.texts()), []
    for line, text in source.records(progress):
        name, *fields = text.split()
        if name == "seq_name" or name in known:
            continue
        if len(fields) < 5 or not _FLYE_STEPS.fullmatch(fields[-1]):
            raise source.truncated("the last column must be a path, such as *,4,-7,*.", line)
        walk = Walk(line, name, [], {}, fields[2] in ("+", "Y"))
        for step in fields[-1].split(","):
            if step == "??":
                walk.gaps[len(walk.steps)] = _FLYE_GAP
                walk.steps.append(-1)
            elif step != "*":
                # The GFA has edge_N (contig_N in Flye 2.3); the DOT has N and -N, or N for both.
                number = step.removeprefix("-")
                signed = number + "+-"[step != number]
                spellings = f"edge_{signed}", f"contig_{signed}", step, number
                spelling = next((name for name in spellings if name in strands), step)
                walk.steps.append(_strand(strands, spelling, flaws, line))
        walks.append(walk)
    return walks


def _strand(strands: dict[str, int], name: str, flaws: Flaws, line: int) -> int:
    if name not in strands:
        flaws.add(Flaw.UNDEFINED_STEP, 1, line, f"the step {name}")
    return strands.get(name, -1)
