"""The container of a project file: a zip of one JSON document and the arrays that it names."""

import errno
import json
import lzma
import math
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core.errors import DataError, UsageError
from explorer.core.formats.output import writing
from explorer.core.memory import require_memory
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

FORMAT, VERSION = "superbubble-explorer project", 2
_CONTENTS = "project.json"
_CHUNK = 1 << 24
_MEMORY_PER_BYTE = 1.2  # with the superbubbles, which are found again


class Damaged(Exception):
    """What is wrong with a project, as a phrase."""


# What zipfile, json and numpy raise for bad bytes, and what a wrong shape of JSON leads to.
_MALFORMED = (
    Damaged, zipfile.BadZipFile, zlib.error, lzma.LZMAError, tokenize.TokenError, SyntaxError,
    EOFError, OSError, RuntimeError, LookupError, ValueError, TypeError, AttributeError,
    OverflowError, UsageError,
)  # fmt: skip


def require(holds: object, what: str) -> None:
    """Raise `Damaged` with this phrase, unless the condition holds."""
    if not holds:
        raise Damaged(what)


def is_project(path: Path) -> bool:
    """Whether a file is a project. A damaged .sbx counts, so that it is refused as one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(30 + len(_CONTENTS))
        if start.startswith(b"PK") and (
            start.endswith(_CONTENTS.encode()) or path.suffix == ".sbx"
        ):
            return True
        with zipfile.ZipFile(path) as archive:
            return _CONTENTS in archive.namelist()
    except (OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def write_archive(contents: dict[str, Any], path: Path, progress: Progress) -> None:
    """Write `contents` as JSON, with each array replaced by the name of a .npy member."""
    arrays: dict[int, tuple[str, np.ndarray]] = {}

    def encode(value: object) -> object:
        if isinstance(value, Ragged):
            return {"values": value.values, "starts": value.starts}
        if isinstance(value, np.ndarray):
            return arrays.setdefault(id(value), (f"arrays/{len(arrays)}.npy", value))[0]
        assert isinstance(value, np.generic)
        return value.item()

    text = json.dumps({"format": FORMAT, "version": VERSION} | contents, default=encode, indent=1)
    with writing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_CONTENTS), text)
        total, done = sum(array.nbytes for _, array in arrays.values()), 0
        for name, array in arrays.values():
            values = np.ascontiguousarray(array)
            data = values.reshape(-1).view(np.uint8)
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                header = np.lib.format.header_data_from_array_1_0(values)
                np.lib.format.write_array_header_1_0(member, header)
                for start in range(0, len(data), _CHUNK):
                    progress.report(f"Saving {path.name}", (done + start) / total)
                    member.write(data[start : start + _CHUNK].data)
            done += len(data)


class Archive:
    """An open project file: its JSON `contents`, and checked access to its arrays."""

    def __init__(self, members: zipfile.ZipFile, progress: Progress) -> None:
        self._members, self._progress = members, progress
        self._total, self._done = sum(member.file_size for member in members.infolist()), 0
        require_memory(_MEMORY_PER_BYTE * self._total, f"{members.filename}: this project")
        self.contents = json.loads(members.read(_CONTENTS))
        self.version = self.contents["version"]

    def array(
        self,
        name: str,
        dtype: Any,
        count: int | None = None,
        below: int | None = None,
        least: int = 0,
    ) -> np.ndarray:
        """Read an array of `dtype`'s kind, with `count` rows and values in range(least, below)."""
        with self._members.open(name) as member:
            require(np.lib.format.read_magic(member) == (1, 0), f"{name} is not an array")
            shape, is_fortran, stored = np.lib.format.read_array_header_1_0(member)
            size = math.prod(shape) * stored.itemsize
            require(
                stored.kind == np.dtype(dtype).kind and not is_fortran, f"{name} has the wrong type"
            )
            require(
                size == self._members.getinfo(name).file_size - member.tell(),
                f"{name} is cut short",
            )
            require(len(shape) == 1 and count in (None, shape[0]), f"{name} has the wrong length")
            data = np.empty(size, np.uint8)
            for start in range(0, size, _CHUNK):  # reading to the end checks the checksum
                self._progress.report("Reading the project", min(self._done / self._total, 1))
                data[start : start + _CHUNK] = np.frombuffer(member.read(_CHUNK), np.uint8)
                self._done += min(_CHUNK, size - start)
        values = data.view(stored)
        if below is not None and len(values):
            require(
                least <= values.min() and values.max() < below, f"{name} has values out of range"
            )
        return values.astype(dtype, copy=False)

    def ragged(
        self,
        entry: dict[str, str],
        dtype: Any = np.uint8,
        count: int | None = None,
        below: int | None = None,
        least: int = 0,
    ) -> Ragged:
        """Read a `Ragged` of `count` rows, with the checks of `array`."""
        values = self.array(entry["values"], dtype, None, below, least)
        starts = self.array(
            entry["starts"], np.int64, None if count is None else count + 1, len(values) + 1
        )
        is_sound = len(starts) and starts[0] == 0 and starts[-1] == len(values)
        require(is_sound and (np.diff(starts) >= 0).all(), f"{entry['starts']} is out of order")
        return Ragged(values, starts)


@contextmanager
def reading(path: Path, progress: Progress) -> Iterator[Archive]:
    """Open a project file. Any fault in it, found inside the block too, is a `DataError`."""
    try:
        with zipfile.ZipFile(path) as members:
            archive = Archive(members, progress)
            require(archive.contents["format"] == FORMAT, "it is of another program")
            version = archive.version
            require(type(version) is int and version >= 1, "it has no version")
            if version > VERSION:
                raise DataError(
                    f"{path}: this project has format version {version}, and this program reads "
                    f"up to {VERSION}. Open it with a newer Superbubble Explorer."
                )
            yield archive
    except MemoryError:
        raise DataError(
            f"{path}: too large for the memory that is free. Use a larger machine."
        ) from None
    except _MALFORMED as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise DataError(f"{path}: cannot be read ({error.strerror}).") from None
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise DataError(
            f"{path}: the project is damaged ({cause}). Use another copy, or open its inputs again."
        ) from None
