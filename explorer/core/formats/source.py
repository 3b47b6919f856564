"""An input file or pipe as blocks of text, however it was compressed, encoded or saved."""

import codecs
import io
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import IO

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.formats.compression import compression_of, decompressed, is_damage
from explorer.core.formats.spool import temporary_file, write_temporary
from explorer.core.memory import free_memory
from explorer.core.progress import Progress
from explorer.core.ragged import decode

BLOCK_BYTES = 4 << 20
_LINE_BLOCK_BYTES = 1 << 20  # small enough for the tables that are made of one to stay in the cache
_MAGIC_BYTES = 64
HEAD_BYTES = 1 << 16
MAX_LINE_BYTES = 2_000_000_000
_MAX_HEAD_BYTES = 16 << 20
_MAX_THREADS = 8
_MEMORY_PER_BYTE = 3
_UNDER_WAY = 64 << 20  # bytes that a reader may have taken, but not yet looked at
_LEAST_FRACTION = 1e-3  # of a file, from which its size as text is reckoned
_CONTENT = re.compile(rb"(?m)^[ \t]*[^#\s]")


class Source:
    """An input whose text comes with LF line ends, no byte-order mark, and a last newline.

    `head` is the start of the text, to tell the format by. The path `-` is standard input.
    """

    def __init__(self, path: str | Path, threads: int = 1) -> None:
        self.path = Path(path)
        self.threads = min(threads, _MAX_THREADS)  # that a reader may use
        self.name = "standard input" if str(path) == "-" else units.legible(str(path))
        self.fraction: float | None = None  # how much of a regular file has been read
        kind = stat.S_IFIFO if str(path) == "-" else stat.S_IFREG
        with suppress(OSError):  # opening it then says what is wrong
            kind = kind if str(path) == "-" else stat.S_IFMT(self.path.stat().st_mode)
        if kind == stat.S_IFDIR:
            raise DataError(f"{self.name} is a folder. Choose a graph or sequence file in it.")
        self._is_pipe = kind != stat.S_IFREG
        self.magic = b""  # the first bytes, before any are changed as text
        self._copy: IO[bytes] | None = None
        stream = self._read()
        first = b""
        for block in stream:  # comments tell nothing, so read on until there is something else
            first += block
            is_enough = len(first) >= HEAD_BYTES and _CONTENT.search(first)
            if is_enough or len(first) > _MAX_HEAD_BYTES:
                break
        content = _CONTENT.search(first)
        self.head = first[: HEAD_BYTES + (content.start() if content else 0)]
        # A pipe can be read only once, so it stays open, with what was taken put back.
        self._pipe = chain([first], stream) if self._is_pipe else None

    @property
    def is_gbz(self) -> bool:
        """Whether this is a GBZ, whose bytes come unchanged as it is no text."""
        return bool(re.match(rb"(?s)GBZ (.\0|[\0-\x08])", self.magic))

    def error(self, cause: str, line: int | None = None) -> DataError:
        """The error to raise for a fault in this file, naming the file and the line."""
        return DataError(f"{self.name}{f', line {line:,}' if line else ''}: {cause}")

    def truncated(self, cause: str, line: int | None) -> DataError:
        """As `error`, for a fault that a file cut short would have."""
        return self.error(f"{cause} The file may be truncated.", line)

    def keep_for_rereading(self) -> None:
        """Copy a pipe to a temporary file as it is read. Call this before the first reading."""
        if self._is_pipe and self._copy is None:
            self._copy = temporary_file()

    def blocks(self) -> Iterator[bytes]:
        """The text from its start, a few megabytes at a time."""
        if self._pipe is not None:
            pipe, self._pipe = self._pipe, None
            for block in pipe:
                if self._copy:
                    write_temporary(self._copy, block)
                yield block
        elif self._copy:
            self._copy.seek(0)
            while block := self._copy.read(BLOCK_BYTES):
                yield block
        else:
            yield from self._read()

    def line_blocks(
        self, progress: Progress, spooled: Callable[[], int] = int
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Blocks of whole lines, with the lines' numbers.

        For graphs, which must fit in memory but for the bytes that the reader has `spooled`.
        """
        line, size = 1, 0
        text = bytearray()
        room = free_memory() // _MEMORY_PER_BYTE
        for block in self.blocks():
            progress.report("Reading", self.fraction)
            size += len(block)
            held = size - spooled()
            if max(held, (held - _UNDER_WAY) / max(self.fraction or 1, _LEAST_FRACTION)) > room:
                raise self.error(
                    f"too large for the memory that is free, which has room for about "
                    f"{units.memory(room)} of graph text. Use a larger machine."
                )
            for start in range(0, len(block), _LINE_BLOCK_BYTES):
                stop = start + _LINE_BLOCK_BYTES
                end = block.rfind(b"\n", start, stop) + 1
                text += memoryview(block)[start : end or stop]
                self.check_length(len(text), line)
                if end:
                    lines = np.frombuffer(text, np.uint8)
                    count = int(np.count_nonzero(lines == ord("\n")))
                    yield lines, np.arange(line, line + count)
                    line += count
                    text = bytearray(block[end:stop])

    def lines(self, progress: Progress) -> Iterator[tuple[int, str]]:
        """Each line with its number, without the blanks at its end."""
        for text, numbers in self.line_blocks(progress):
            for number, line in zip(numbers.tolist(), text.tobytes().split(b"\n"), strict=False):
                if b"\0" in line:
                    cause = "binary data, not text. Copy or download the file again."
                    raise self.error(cause, number)
                yield number, decode(line.rstrip())

    def records(self, progress: Progress) -> Iterator[tuple[int, str]]:
        """The numbered lines that are neither blank nor comments, stripped at both ends."""
        lines = ((number, line.lstrip()) for number, line in self.lines(progress))
        return ((number, line) for number, line in lines if line[:1] not in "#")

    def text(self, progress: Progress) -> str:
        """The whole file as one string."""
        return "\n".join(line for _, line in self.lines(progress))

    def check_length(self, size: int, line: int) -> None:
        """Refuse a line or record of `size` bytes if that is too long."""
        if size > MAX_LINE_BYTES:
            cause = "this line or record is longer than 2 GB, the most that is read."
            raise self.error(cause, line)

    def _read(self) -> Iterator[bytes]:
        carriage_return = False
        last = b"\n"
        blocks = self._decompress()
        blocks = chain([next(blocks, b"")], blocks)
        if self.is_gbz:
            yield from blocks
            return
        for block in _as_utf8(blocks):
            if carriage_return and block.startswith(b"\n"):
                block = block[1:]
            carriage_return = block.endswith(b"\r")
            if b"\r" in block:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if block:
                last = block[-1:]
                yield block
        if last != b"\n":
            yield b"\n"

    def _decompress(self) -> Iterator[bytes]:
        compression = None
        try:
            with ExitStack() as stack:
                raw = stack.enter_context(self._open())
                size = 0 if self._is_pipe else self.path.stat().st_size
                compression = compression_of(raw.peek(8))
                text = stack.enter_context(decompressed(raw, compression)) if compression else raw
                block = text.read(HEAD_BYTES)
                self.magic = block[:_MAGIC_BYTES]
                while block:
                    self.fraction = raw.tell() / size if size else None
                    yield block
                    block = text.read(BLOCK_BYTES)
        except FileNotFoundError:
            raise self.error("no such file. Check the name and the folder.") from None
        except Exception as error:
            if isinstance(error, OSError) and error.errno:
                cause = f"cannot be read ({error.strerror}). Check its name and permissions."
                raise self.error(cause) from None
            is_cut = isinstance(error, EOFError)
            if not (is_cut or is_damage(error)):
                raise
            fault = "ends early: the file is truncated" if is_cut else f"is damaged ({error})"
            cause = f"the compressed ({compression}) data {fault}. Copy or download it again."
            raise self.error(cause) from None

    def _open(self) -> io.BufferedReader:
        if str(self.path) == "-":
            if sys.stdin is None:
                raise self.error("it is closed. Pipe something in, or name a file.")
            return open(sys.stdin.fileno(), "rb", closefd=False)  # noqa: PTH123
        return self.path.open("rb")


def _as_utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks, b"")
    start = first[:200]
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif len(start) > 3 and all(start[::2]) and not any(start[1::2]):
        encoding = "utf-16-le"
    elif len(start) > 3 and all(start[1::2]) and not any(start[::2]):
        encoding = "utf-16-be"
    else:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    for text in codecs.iterdecode(chain([first], blocks), encoding, errors="replace"):
        yield text.encode()
