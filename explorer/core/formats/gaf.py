"""GAF alignments, as paths of the graph that they were aligned to."""

import re
from functools import cache

from explorer.core.formats.contig_paths import strands_by_name
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.paths import Walk
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.path_names import parse_name
from explorer.core.positions import Reference, along, paths_named
from explorer.core.progress import Progress

_STEP = re.compile(r"([<>])([^<>]+)")
_INTERVAL = re.compile(r"(.+):(\d{1,15})-(\d{1,15})")


def read(graph: Graph, source: Source, flaws: Flaws, progress: Progress) -> list[Walk]:
    """A path for each mapped read. A step is a segment, or an interval of a stable sequence."""
    strands = strands_by_name(graph)

    @cache
    def stable(name: str) -> Reference | None:
        return along(graph, paths) if (paths := paths_named(graph, name)) else None

    def vertices(name: str) -> list[int]:
        if f"{name}+" in strands:
            return [strands[f"{name}+"]]
        if (interval := _INTERVAL.fullmatch(name)) and (path := stable(interval[1])):
            start, end = (int(n) + parse_name(interval[1]).start for n in interval.group(2, 3))
            return path.strands_at("", start, end).tolist()
        return vertices(interval[1]) if interval and f"{interval[1]}+" in strands else []

    walks = []
    for line, text in source.records(progress):
        fields = text.split("\t")
        if text.startswith("@") and not (len(fields) >= 12 and fields[1].isdecimal()):
            continue
        if len(fields) < 12:
            raise source.truncated("a GAF line needs 12 columns.", line)
        if fields[5] in ("*", ""):
            continue
        steps = []
        route = _STEP.findall(fields[5]) or [(">", f"{fields[5]}:{fields[7]}-{fields[8]}")]
        for direction, name in route:
            if not (found := vertices(name)):
                flaws.add(Flaw.UNDEFINED_STEP, 1, line, f"the step {direction}{name}")
            steps += (found if direction == ">" else [v ^ 1 for v in reversed(found)]) or [-1]
        unread = 0, 0
        if (
            len(steps) == len(route)
            and all(map(str.isdecimal, fields[6:9]))
            and fields[5][0] in "<>"
        ):
            unread = int(fields[7][:15]), int(fields[6][:15]) - int(fields[8][:15])
        walks.append(Walk(line, fields[0], steps, unread=unread))
    return walks
