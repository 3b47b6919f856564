"""Segments, links and paths of another format, restated as GFA for the one reader to check.

So every format gets the same handling of twins, tags, repeats and flaws, with its own line
numbers in the messages. A vertex is a segment's name followed by + or -.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from explorer.core.dna import reverse_complement_text
from explorer.core.formats import gfa
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.spool import Spool
from explorer.core.graph import SegmentGraph
from explorer.core.kernels import Workers, spans
from explorer.core.progress import Progress

MAX_INFERRED_OVERLAP = 1024
LENGTH_TAG = re.compile(r"\sLN:i:([0-9]{1,15})\b")
_LINES_PER_BLOCK = 50_000
_CONTROL = re.compile(r"[\x00-\x1f]")


class GfaBuilder:
    """Collects records as GFA lines, each with the number of its line in the source."""

    def __init__(self) -> None:
        self.left_out: Counter[str] = Counter()
        self._lines = [b""]
        self._numbers = [0]

    def segment(
        self,
        line: int,
        name: str,
        bases: str = "",
        length: float | None = None,
        tags: Iterable[str] = (),
    ) -> None:
        """Add a segment."""
        stated = [] if length is None else [f"LN:i:{length:.0f}"]
        self._add(line, "S", clean(name), bases or "*", *stated, *tags)

    def link(self, line: int, tail: str, head: str, overlap: float) -> None:
        """Add a link. A negative overlap is a gap."""
        cigar = [f"{overlap:.0f}M"] if overlap > 0 else ["0M", f"gp:i:{-overlap:.0f}"]
        self._add(line, "L", clean(tail[:-1]), tail[-1], clean(head[:-1]), head[-1], *cigar)

    def path(self, line: int, name: str, vertices: list[str]) -> None:
        """Add a path."""
        self._add(line, "P", clean(name), ",".join(vertices) or "*", "*")

    def as_written(self, line: int, text: str) -> None:
        """Add a line that is GFA 1 already."""
        self._add(line, text)

    def graph(self, error: gfa.ErrorMaker, flaws: Flaws, progress: Progress) -> SegmentGraph:
        """The graph of all that was added."""
        blocks = (self._block(*span) for span in spans(len(self._lines), _LINES_PER_BLOCK))
        graph = gfa.parse(error, blocks, Spool(), flaws, Workers(1, progress))
        left_out = Counter(graph.left_out)
        left_out.update(self.left_out)
        return replace(graph, left_out=dict(left_out))

    def _block(self, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        text = bytearray(b"\n").join([*self._lines[start:stop], b""])
        return np.frombuffer(text, np.uint8), np.array(self._numbers[start:stop])

    def _add(self, line: int, *fields: str) -> None:
        self._lines.append("\t".join(fields).replace("\n", " ").encode(errors="replace"))
        self._numbers.append(line)


def clean(name: str) -> str:
    """A name that can stand in a field of a table."""
    return _CONTROL.sub(" ", name).strip() or "unnamed"


def depth_tag(depth: float | None) -> list[str]:
    """The GFA tag for a depth, in a list that is empty if the depth is unknown."""
    return [] if depth is None else [f"DP:f:{depth!r}"]


def number(value: object) -> float | None:
    """The value as a float, or None unless it is a finite number of a believable size."""
    try:
        result = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return None
    return result if math.isfinite(result) and abs(result) < 1e15 else None


def flip(vertex: str) -> str:
    """The name of a vertex's other strand."""
    return vertex[:-1] + "+-"[vertex[-1] == "+"]


def common_overlaps(sequences: dict[str, str], links: Iterable[tuple[str, str]]) -> list[int]:
    """The lengths at which the end of the tail equals the start of the head on every link.

    Single links match at other lengths too, by chance or in repeats.
    """
    most = MAX_INFERRED_OVERLAP

    def start(vertex: str) -> str:
        text = sequences[vertex[:-1]]
        return text[:most] if vertex[-1] == "+" else reverse_complement_text(text[-most:])

    candidates = list(range(most))
    for tail, head in links:
        if tail[:-1] in sequences and head[:-1] in sequences:
            before, after = reverse_complement_text(start(flip(tail))), start(head)
            room = min(len(before), len(after))
            candidates = [
                n for n in candidates if not n or (n < room and before.endswith(after[:n]))
            ]
            most = candidates[-1] + 1
    return candidates
