"""The text tags of S lines: rGFA's place on a stable sequence, and Bandage's colour and label."""

import re
from collections import defaultdict

import numpy as np

from explorer.core.graph import Mark, Paths, SegmentGraph
from explorer.core.path_names import parse_name
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, decode

_ANY = (b"SN:", b"CL:", b"CB:", b"LB:")
_TAG = re.compile(rb"(?:^|[\t ])(SN|SO|SR|CL|CB|LB):\w:([^\t ]*(?: +(?!\w\w:\w:)[^\t ]+)*)")
# For each stable sequence (the reference's first), the offsets of its segments.
_Places = dict[tuple[bool, bytes], list[tuple[int, int]]]


def text_tags(graph: SegmentGraph, progress: Progress) -> tuple[dict[str, Mark], Paths, set[str]]:
    """The marks by segment name, the stable sequences, and the names of those of rank 0."""
    text = graph.tags.values.tobytes() if graph.tags else b""
    if not (graph.tags and any(tag in text for tag in _ANY)):
        return {}, Paths(), set()
    marks, starts = {}, graph.tags.starts.tolist()
    places: _Places = defaultdict(list)
    for segment in range(len(graph.names)):
        progress.check()
        tags = dict(_TAG.findall(text[starts[segment] : starts[segment + 1]]))
        offset = tags.get(b"SO", b"")
        if b"SN" in tags and offset.isdigit() and len(offset) <= 15:
            places[tags.get(b"SR") != b"0", tags[b"SN"]].append((int(offset), segment))
        colour, label = tags.get(b"CL") or tags.get(b"CB", b""), tags.get(b"LB", b"")
        if colour or label:
            mark = Mark(decode(colour), decode(label).replace("\\n", " "))
            marks[graph.names.text(segment)] = mark
    rank_zero = {parse_name(decode(name)).whole for is_other, name in places if not is_other}
    written = {name.whole for name in graph.path_names}  # vg writes them as paths too
    places = {k: v for k, v in places.items() if parse_name(decode(k[1])).whole not in written}
    return marks, _stable_paths(places, graph.length.tolist()), rank_zero


def _stable_paths(places: _Places, lengths: list[int]) -> Paths:
    """A path for each unbroken stretch of a stable sequence."""
    runs: list[tuple[bytes, int, list[int]]] = []
    for (_, stable), offsets in sorted(places.items()):
        end = -1
        for offset, segment in sorted(offsets):
            if offset != end:
                runs.append((stable, offset, []))
            runs[-1][2].append(segment)
            end = offset + lengths[segment]
    sizes = np.array([sum(lengths[segment] for segment in run) for *_, run in runs], np.int64)
    names = (
        b"%s:%d-%d" % (name, start, start + size)
        for (name, start, _), size in zip(runs, sizes, strict=True)
    )
    steps = Ragged.from_rows([2 * np.array(run) for *_, run in runs], np.int32)
    return Paths(Ragged.from_texts(names), steps, sizes, 0 * sizes)
