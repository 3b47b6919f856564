"""Compressed files, of any number of streams with any zero padding between and after them."""

import bz2
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable
from typing import IO, Any

from xopen import xopen

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_MAGIC = {
    "gz": rb"\x1f\x8b",
    "bz2": rb"BZh",
    "xz": rb"\xfd7zXZ",
    "zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # pzstd starts with a skippable frame
}
# As files from `zstd --long=31` need.
_LONG_WINDOW: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}
_DECOMPRESSORS: dict[str, Callable[[], Any]] = {
    "bz2": bz2.BZ2Decompressor,
    "xz": lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ),
    "zst": lambda: zstd.ZstdDecompressor(options=_LONG_WINDOW),
}
_READ_BYTES = 1 << 16


def compression_of(start: bytes) -> str | None:
    """The usual ending of files that start so, or None if they are not compressed."""
    return next((name for name, magic in _MAGIC.items() if re.match(magic, start)), None)


def decompressed(raw: IO[bytes], compression: str) -> IO[bytes]:
    """The content as a file, which raises EOFError if a stream is cut short."""
    if compression == "gz":
        # Without threads there is no subprocess, and so nothing to outlive a cancel.
        return xopen(raw, "rb", threads=0, format="gz")
    return io.BufferedReader(_Streams(raw, _DECOMPRESSORS[compression]))


def is_damage(error: Exception) -> bool:
    """Whether the error is a decompressor's complaint about its data."""
    # Which library xopen picks depends on the machine, and each has its own error class.
    library = type(error).__module__
    known = isinstance(error, OSError | zlib.error | lzma.LZMAError | zstd.ZstdError)
    return known or any(name in library for name in ("isal", "igzip", "zlib"))


class _Streams(io.RawIOBase):
    """Python's own readers stop in silence at a later stream that starts badly, or at padding."""

    def __init__(self, raw: IO[bytes], new_stream: Callable[[], Any]) -> None:
        self._raw, self._new_stream, self._stream = raw, new_stream, new_stream()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        text = b""
        while not text:
            data = b""
            if self._stream.eof:
                data = self._stream.unused_data
                while not (data := data.lstrip(b"\0")):
                    if not (data := self._raw.read(_READ_BYTES)):
                        return 0
                self._stream = self._new_stream()
            elif self._stream.needs_input and not (data := self._raw.read(_READ_BYTES)):
                raise EOFError
            text = self._stream.decompress(data, len(buffer))
        buffer[: len(text)] = text
        return len(text)
