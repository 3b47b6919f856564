"""Telling a file's format from the first of its text."""

import re
from enum import Enum, auto

from explorer.core.formats.fastx import first_line
from explorer.core.formats.source import Source


class Format(Enum):
    GFA = auto()
    SEQUENCES = auto()


_ADVICE = "Give a GFA 1 graph, or FASTA or FASTQ sequences."
_NOT_READ = {
    rb"(?m)^H\s.*VN:Z:2|^S\s+\S+\s+\d+\s": "GFA 2",
    rb"\A\s*>\S+_length_\d+_cov_\S*;": "FASTG",
}


def detect(source: Source) -> Format:
    head = source.head
    if not head.strip():
        raise source.error(f"the file is empty. {_ADVICE}")
    if b"\0" in head:
        raise source.error(
            f"binary data, not text. {_ADVICE}", 1 + head.count(b"\n", 0, head.find(0))
        )
    for pattern, name in _NOT_READ.items():
        if re.search(pattern, head):
            raise source.error(f"this is {name}, which is not read. {_ADVICE}")
    if first_line(source).startswith((b">", b"@")):
        return Format.SEQUENCES
    if re.search(rb"(?m)^[ \t]*[HSLPW][ \t]", head):
        return Format.GFA
    raise source.error(f"the format is not recognised. {_ADVICE}", 1)


def require_sequences(sources: list[Source]) -> list[Source]:
    for source in sources:
        if detect(source) is not Format.SEQUENCES:
            raise source.error("this is a graph, and FASTA or FASTQ sequences are needed here.")
    return sources
