"""FASTA and FASTQ, wrapped or not, streamed as batches of whole records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from explorer.core.dna import BREAK, CODE
from explorer.core.formats.fields import NEWLINE, SPACE, line_end
from explorer.core.formats.source import Source
from explorer.core.kernels import byte_of, helper, kernel
from explorer.core.memory import require_memory
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

FASTA_ENDINGS = ("fasta", "fa", "fna")
_SKIP, _PROTEIN, _BINARY = 5, 6, 7
_KIND = CODE.copy()
_KIND[:SPACE] = _KIND[127:] = _BINARY
_KIND[list(b" \t\n")] = _SKIP
_KIND[list(b"EFILPQefilpq")] = _PROTEIN  # the amino acids that are no IUPAC base

_NO_HEADER, _LENGTHS_DIFFER, _TRUNCATED, _NOT_TEXT, _NO_PLUS = range(1, 6)
_FAULTS = {
    _NO_HEADER: "a FASTQ record must start with @. The file is damaged here.",
    _LENGTHS_DIFFER: "this FASTQ record's bases and qualities differ in length. "
    "Correct or remove the record.",
    _TRUNCATED: "the file ends before this FASTQ record has as many qualities as bases. "
    "It may be truncated: copy or download it again.",
    _NOT_TEXT: "this record holds binary data, not bases. Copy or download the file again.",
    _NO_PLUS: "this FASTQ record has no + line before the next record. Correct or remove it.",
}


@dataclass(frozen=True, eq=False)
class Batch:
    """Some records. Each one's two-bit `codes` end with a BREAK, so that no k-mer spans two."""

    headers: Ragged
    codes: Ragged

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: np.ndarray) -> "Batch":
        """A copy of these records."""
        return Batch(self.headers.take(rows), self.codes.take(rows))


def is_fastq(source: Source) -> bool:
    """Whether a sequence file is FASTQ rather than FASTA."""
    return first_line(source).startswith(b"@")


def first_line(source: Source) -> bytes:
    """The first line that is neither blank nor a comment."""
    lines = (line.strip() for line in source.head.split(b"\n"))
    return next((line for line in lines if line and line[:1] not in b"#;"), b"")


def text_records(source: Source, progress: Progress) -> Iterator[tuple[int, str, str]]:
    """FASTA as text, for graphs: each record's line number, header and upper-case letters."""
    start, header, parts = 0, "", [""]
    for number, line in chain(source.records(progress), [(0, ">")]):
        if line.startswith(">"):
            if start:
                yield start, header, "".join("".join(parts).split()).upper()
            start, header, parts = number, line[1:].strip(), []
        elif not line.startswith(";"):
            parts.append(line)


def all_batches(
    sources: list[Source], stage: str, progress: Progress
) -> Iterator[tuple[Source, Batch]]:
    """The batches of several files in turn, each with its file, reporting progress as `stage`."""
    for number, source in enumerate(sources):
        for batch in batches(source):
            done = source.fraction
            progress.report(stage, None if done is None else (number + done) / len(sources))
            yield source, batch


def batches(source: Source) -> Iterator[Batch]:
    """A file's records, a few megabytes at a time."""
    fastq = is_fastq(source)
    line = 1
    text = bytearray()
    wanted = 0
    for block in source.blocks():
        text += block
        source.check_length(len(text), line)
        require_memory(len(text), f"{source.name}, line {line:,}: this record", so_far=True)
        if len(text) < wanted or not (fastq or b">" in block):  # no record can have ended
            continue
        batch, used, line = _parse(source, text, text.rfind(b"\n") + 1, fastq, False, line)
        text = text[used:]
        wanted = 2 * len(text)  # so that a long read is scanned a few times, not once a block
        if len(batch):
            yield batch
    batch, _, _ = _parse(source, text, len(text), fastq, True, line)
    if len(batch):
        yield batch


def _parse(
    source: Source, data: bytearray, size: int, fastq: bool, at_end: bool, line: int
) -> tuple[Batch, int, int]:
    """The complete records among `size` bytes, how many bytes they take, and the next line."""
    text = np.frombuffer(data, np.uint8)[:size]
    codes, records, used, lines, protein, fault = _scan(text, fastq, at_end)
    if fault:
        raise source.error(_FAULTS[fault], line + lines)
    starts = np.concatenate([[0], records[:, 2]])
    if protein > 0.1 * (starts[-1] - len(records)):
        raise source.error(
            "these are protein sequences, or other text. DNA or RNA is needed here.", line
        )
    headers = Ragged.from_slices(text, records[:, 0], records[:, 1] - records[:, 0])
    return Batch(headers, Ragged(codes[: starts[-1]], starts)), used, line + lines


@kernel
def _scan(
    text: np.ndarray, fastq: bool, at_end: bool
) -> tuple[np.ndarray, np.ndarray, int, int, int, int]:
    """Codes; each record's header bounds and end in the codes; bytes and lines read;
    the number of amino-acid letters; and a fault, whose line is then the next one."""
    marker = byte_of("@") if fastq else byte_of(">")
    most = 0
    for byte in text:
        most += byte == marker
    records = np.empty((most, 3), np.int64)
    codes = np.empty(len(text), np.uint8)
    odd = np.zeros(8, np.int64)
    count = size = start = lines = protein = fault = 0
    while start < len(text):
        if text[start] != marker:
            end = line_end(text, start)
            if fastq and not _is_comment(text, start) and _count_letters(text, start, end):
                fault = _NO_HEADER
                break
            start = end + 1
            lines += 1
            continue
        header_end = line_end(text, start)
        i, n, record_lines = header_end + 1, size, 1
        while i < len(text) and text[i] != marker and not (fastq and text[i] == byte_of("+")):
            if _is_comment(text, i):
                i = line_end(text, i) + 1
            else:
                i, n = _encode_line(text, i, codes, n, odd)
            record_lines += 1
        complete = i < len(text) or (at_end and not fastq)
        if fastq and complete:
            i, quality_lines, fault = _skip_qualities(text, i, n - size)
            record_lines += quality_lines
            complete = fault != _TRUNCATED
        if not complete:
            fault = _TRUNCATED if at_end else 0
        if odd[_BINARY]:
            fault = _NOT_TEXT
        if fault or not complete:
            break
        codes[n] = BREAK
        size, protein = n + 1, odd[_PROTEIN]
        records[count, 0], records[count, 1], records[count, 2] = start + 1, header_end, size
        count += 1
        start = i
        lines += record_lines
    return codes, records[:count], start, lines, protein, fault


@helper
def _is_comment(text: np.ndarray, start: int) -> bool:
    return text[start] == byte_of("#") or text[start] == byte_of(";")


@helper
def _encode_line(
    text: np.ndarray, i: int, codes: np.ndarray, n: int, odd: np.ndarray
) -> tuple[int, int]:
    while True:
        byte = text[i]
        kind = _KIND[byte]
        i += 1
        if kind > BREAK:
            if byte == NEWLINE:
                return i, n
            if kind == _SKIP:
                continue
            odd[kind] += 1
            kind = np.uint8(BREAK)
        codes[n] = kind
        n += 1


@helper
def _count_letters(text: np.ndarray, start: int, stop: int) -> int:
    count = 0
    for byte in text[start:stop]:
        count += byte > SPACE
    return count


@helper
def _skip_qualities(text: np.ndarray, plus: int, bases: int) -> tuple[int, int, int]:
    """The end of the record, the lines from its + on, and a fault.

    A quality line may start with @, so only their number tells where qualities end.
    """
    if text[plus] != byte_of("+"):
        return plus, 0, _NO_PLUS
    i = line_end(text, plus) + 1
    end = i + bases
    if end < len(text) and text[end] == NEWLINE and _count_letters(text, i, end) == bases:
        return end + 1, 2, 0
    lines = 1
    while bases > 0 and i < len(text):
        end = line_end(text, i)
        bases -= _count_letters(text, i, end)
        i = end + 1
        lines += 1
    if bases > 0:
        return i, lines, _TRUNCATED
    # Too few qualities can be made up, by chance, by the next record's header.
    out_of_step = lines > 2 and i < len(text) and text[i] > SPACE and text[i] != byte_of("@")
    return i, lines, _LENGTHS_DIFFER if bases < 0 or out_of_step else 0


def fasta_lines(records: Iterable[tuple[str, np.ndarray]]) -> Iterator[bytes]:
    """FASTA text, unwrapped, for pairs of a header and its bases."""
    for header, bases in records:
        yield b">%s\n%s\n" % (header.encode(), bases.tobytes())
