"""What was wrong with a file that could still be used: one counted warning for each kind."""

import threading
from enum import IntEnum

import numpy as np


class Flaw(IntEnum):
    """Numbered, so that kernels can count them in an array."""

    UNDEFINED_LINK = 0
    UNDEFINED_STEP = 1
    UNLINKED_STEP = 2
    UNSIGNED_STEP = 3
    NO_PATH_OVERLAPS = 4
    EMPTY_SEQUENCE = 5
    NO_LENGTH = 6
    WRONG_LENGTH = 7
    BAD_TAG = 8
    LONG_OVERLAP = 9
    UNKNOWN_OVERLAP = 10
    CLIPPED_OVERLAP = 11
    TWINS_DISAGREE = 12
    REPEATED_SEGMENT = 13
    BARE_OVERLAP = 14
    LINKS_INFERRED = 15
    UNEVEN_STRANDS = 16
    COMPANION_LENGTH = 17
    UNKNOWN_BASES = 18
    FASTG_CONSTRUCTS = 19
    GAPPED_OVERLAP = 20
    UNKNOWN_JUMP = 21


_WORDING = {
    Flaw.UNDEFINED_LINK: "Links that name an undefined segment, left out",
    Flaw.UNDEFINED_STEP: "Path steps that name an undefined segment, left out",
    Flaw.UNLINKED_STEP: "Path steps with no link, read as breaks in the path",
    Flaw.UNSIGNED_STEP: "Path steps with no sign, read as +",
    Flaw.NO_PATH_OVERLAPS: "Paths with no overlaps field, given those of the links",
    Flaw.EMPTY_SEQUENCE: "Segments with an empty sequence",
    Flaw.NO_LENGTH: "Segments with neither bases nor a length, sized by their overlaps",
    Flaw.WRONG_LENGTH: "Stated lengths that differ from the sequence's, ignored",
    Flaw.BAD_TAG: "Tags of the wrong type, ignored unless they hold a number",
    Flaw.LONG_OVERLAP: "Overlaps longer than their segment, cut to its length",
    Flaw.UNKNOWN_OVERLAP: "Overlaps that are not stated, taken as 0",
    Flaw.CLIPPED_OVERLAP: "Overlaps written as a clip (such as 0S), taken as 0",
    Flaw.TWINS_DISAGREE: "Twin or repeated links whose overlaps disagree, given the smallest",
    Flaw.REPEATED_SEGMENT: "Segments defined twice in the same way, kept once",
    Flaw.BARE_OVERLAP: "Overlaps that are a bare number (is the file cut short?), read as a length",
    Flaw.LINKS_INFERRED: "The file has no links, so these were inferred from the unitigs' ends",
    Flaw.UNEVEN_STRANDS: "Edges without a reverse complement, so that mirror images are not merged",
    Flaw.COMPANION_LENGTH: "Sequences of the companion FASTA that have another length, not used",
    Flaw.UNKNOWN_BASES: "Short nodes whose middle bases no neighbour gives, filled with N",
    Flaw.FASTG_CONSTRUCTS: "Records with gaps or variants in brackets, read without them",
    Flaw.GAPPED_OVERLAP: "Overlaps with an insertion or deletion, taken as their shorter side, so "
    "that paths may be spelled a few bases off there",
    Flaw.UNKNOWN_JUMP: "Jumps in paths whose distance is not stated, taken as 0",
}


class Flaws:
    """The flaws of one file. `name` starts each warning, for a file other than the graph."""

    def __init__(self, name: str = "") -> None:
        self._prefix = name and f"{name}: "
        self._found: dict[Flaw, tuple[int, int, str]] = {}
        self._lock = threading.Lock()

    def add(self, flaw: Flaw, count: int | np.integer = 1, line: int = 0, what: str = "") -> None:
        """Count a flaw. It first shows on `line` (0 if unknown) in `what`, as in "segment 12"."""
        if count:
            with self._lock:
                before, first_line, first = self._found.get(flaw, (0, line, what))
                if line < first_line:  # blocks are read on several threads
                    first_line, first = line, what
                self._found[flaw] = before + int(count), first_line, first

    def warnings(self) -> list[str]:
        """A sentence or two for each kind of flaw, with its count and its first instance."""
        return [
            f"{self._prefix}{_WORDING[flaw]}: {count:,}"
            + (f" (first on line {line:,})." if line else ".")
            + (f" {'That' if line else 'The first'} is {what[:200]}." if what else "")
            for flaw, (count, line, what) in sorted(self._found.items())
        ]
