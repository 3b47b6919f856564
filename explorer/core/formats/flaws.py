"""What was wrong with a file that could still be used: one counted warning for each kind."""

import threading
from enum import IntEnum

import numpy as np

_WORDING: list[str] = []


def _new(wording: str) -> int:
    _WORDING.append(wording)
    return len(_WORDING) - 1


class Flaw(IntEnum):
    """The kinds of flaw, with their warnings. Numbered, so that kernels can count them."""

    UNDEFINED_LINK = _new("Links that name an undefined segment, left out")
    UNDEFINED_STEP = _new("Path steps that name an undefined segment, left out")
    UNLINKED_STEP = _new("Path steps with no link, read as breaks in the path")
    UNSIGNED_STEP = _new("Path steps with no sign, read as +")
    NO_PATH_OVERLAPS = _new("Paths with no overlaps field, given those of the links")
    EMPTY_SEQUENCE = _new("Segments with an empty sequence")
    NO_LENGTH = _new("Segments with neither bases nor a length, sized by their overlaps")
    WRONG_LENGTH = _new("Stated lengths that differ from the sequence's, ignored")
    BAD_TAG = _new("Tags of the wrong type, ignored unless they hold a number")
    LONG_OVERLAP = _new("Overlaps longer than their segment, cut to its length")
    UNKNOWN_OVERLAP = _new("Overlaps that are not stated, taken as 0")
    CLIPPED_OVERLAP = _new("Overlaps written as a clip (such as 0S), taken as 0")
    TWINS_DISAGREE = _new("Twin or repeated links whose overlaps disagree, given the smallest")
    REPEATED_SEGMENT = _new("Segments defined twice in the same way, kept once")
    BARE_OVERLAP = _new(
        "Overlaps that are a bare number (is the file cut short?), read as a length"
    )
    LINKS_INFERRED = _new("The file has no links, so these were inferred from the unitigs' ends")
    UNEVEN_STRANDS = _new(
        "Edges without a reverse complement, so that mirror images are not merged"
    )
    COMPANION_LENGTH = _new("Sequences of the companion FASTA that have another length, not used")
    UNKNOWN_BASES = _new("Short nodes whose middle bases no neighbour gives, filled with N")
    FASTG_CONSTRUCTS = _new("Records with gaps or variants in brackets, read without them")
    GAPPED_OVERLAP = _new(
        "Overlaps with an insertion or deletion, taken as their shorter side, so "
        "that paths may be spelled a few bases off there"
    )
    UNKNOWN_JUMP = _new("Jumps in paths whose distance is not stated, taken as 0")
    PATHS_LEFT_OUT = _new(
        "The paths would not fit in memory, so only the reference's were read. Depths still count "
        "them all. Paths left out"
    )
    SPLIT_SEGMENTS = _new(
        "Paths enter or leave some segments part way, so the GBZ's nodes are shown, by number. "
        "Names of segments left out"
    )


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
