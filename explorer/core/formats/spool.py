"""Bytes that are gathered in memory while they are few, and otherwise in a temporary file."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from explorer.core.errors import DataError

IN_MEMORY = 512 << 20


class Spool:
    """A growing array of bytes, which moves to a temporary file when it gets large."""

    def __init__(self) -> None:
        self.size = 0
        self._held = bytearray()
        self._file: IO[bytes] | None = None

    def append(self, values: np.ndarray) -> None:
        """Add bytes at the end."""
        self.size += len(values)
        self._held += values.data
        if self.size > IN_MEMORY:
            self._file = self._file or temporary_file()
            write_temporary(self._file, self._held)
            self._held = bytearray()

    def values(self) -> np.ndarray:
        """All the bytes. A file is mapped, so that only what is looked at takes memory."""
        if not self._file:
            return np.frombuffer(self._held, np.uint8)
        with self._file:
            return np.asarray(np.memmap(self._file, np.uint8, "r+"))


def temporary_file() -> IO[bytes]:
    """A new, unbuffered file that the system removes however the program ends."""
    with _naming_the_folder():
        return tempfile.TemporaryFile(buffering=0)


def write_temporary(file: IO[bytes], data: bytes | bytearray | memoryview) -> None:
    """Write all of `data` to a temporary file, or raise a DataError that names the folder."""
    rest = memoryview(data).cast("B")
    with _naming_the_folder():
        while rest:  # an unbuffered file may take only part
            rest = rest[file.write(rest) :]


@contextmanager
def _naming_the_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write to the temporary folder {tempfile.tempdir} ({error.strerror}). "
            "Free some space there, or name another folder in the TMPDIR environment variable."
        ) from None
