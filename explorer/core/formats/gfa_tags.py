"""The text tags of S lines: rGFA's place on a stable sequence, and Bandage's colour and label."""

import re
from collections import defaultdict

import numpy as np

from explorer.core.formats import gfa_scan as scan
from explorer.core.graph import Mark, Paths, SegmentGraph
from explorer.core.ragged import Ragged, decode

_TAG = re.compile(rb"\t(SN|SO|SR|CL|CB|LB):\w:([^\t\n]*)")


class Extras:
    def __init__(self) -> None:
        self.marks: dict[str, Mark] = {}
        self._places: defaultdict[tuple[bool, bytes], set[tuple[int, bytes]]] = defaultdict(set)

    def read(self, text: np.ndarray, table: np.ndarray) -> None:
        """Most files have none of these, and then no line is looked at."""
        data = text.tobytes()
        if not any(tag in data for tag in (b"\tSN:", b"\tCL:", b"\tCB:", b"\tLB:")):
            return
        for row in table.tolist():
            name = data[row[scan.NAME] : row[scan.NAME] + row[scan.NAME_LENGTH]]
            start = row[scan.BASES] + row[scan.BASE_COUNT]
            tags = {
                key: value.strip()
                for key, value in _TAG.findall(data, start, data.index(b"\n", start))
            }
            if b"SN" in tags and re.fullmatch(rb"\d{1,15}", tags.get(b"SO", b"")):
                self._places[tags.get(b"SR") != b"0", tags[b"SN"]].add((int(tags[b"SO"]), name))
            colour, label = tags.get(b"CL") or tags.get(b"CB", b""), tags.get(b"LB", b"")
            if colour or label:
                self.marks[decode(name)] = Mark(decode(colour), decode(label).replace("\\n", " "))

    def stable_paths(self, graph: SegmentGraph) -> Paths:
        """A path for each unbroken stretch of a stable sequence, the reference's first."""
        if not self._places:
            return Paths()
        number = {graph.names[s].tobytes(): s for s in range(len(graph.names))}
        runs: list[tuple[bytes, int, list[int]]] = []
        for (_, stable), places in sorted(self._places.items()):
            end = -1
            for offset, name in sorted(places):
                if offset != end:
                    runs.append((stable, offset, []))
                runs[-1][2].append(number[name])
                end = offset + graph.length[number[name]]
        names = (
            b"%s:%d-%d" % (name, start, start + graph.length[run].sum())
            for name, start, run in runs
        )
        return Paths(
            Ragged.from_texts(names),
            Ragged.from_rows([2 * np.array(run) for *_, run in runs], np.int32),
        )
