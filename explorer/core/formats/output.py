"""Writing a file whole, or not at all."""

import errno
import os
import re
import shutil
import stat
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BufferedWriter
from pathlib import Path
from typing import IO

from explorer.core.errors import DataError, UsageError

_MAX_LINKS = 40
_NAME_KEPT = 40  # letters of up to 4 bytes, where a name may have 255 bytes
_unfinished: dict[Path, BufferedWriter] = {}
_lock = threading.RLock()


def spare_inputs(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Raise a UsageError if an output is one of the inputs, under any name."""
    for output in filter(os.path.isfile, outputs):
        if any(map(output.samefile, filter(os.path.isfile, inputs))):
            raise UsageError(f"{output} is an input, and is not written over. Choose another name.")


def abandon_writing() -> None:
    """Remove unfinished files, as the process is about to end. Other threads write no more."""
    _lock.acquire()
    for partial, file in _unfinished.items():
        with suppress(OSError):
            file.raw.close()  # Windows removes no file that is open
            partial.unlink()


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once all of it is on disk.

    A pipe, a device or an open descriptor cannot be replaced, and is written to as it is.
    """
    descriptor = None
    try:
        if (descriptor := _descriptor(path)) is not None:
            # Opened again by its name, a file that the shell appends to would be emptied.
            with open(descriptor, "wb", closefd=False) as file:
                yield file
        else:
            is_special = path.exists() and not path.is_file()
            with path.open("wb") if is_special else _replacing(Path(os.path.realpath(path))) as out:
                yield out
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor == 1:
            raise
        advice = {
            errno.EBADF: "It is not open for writing: check the redirection.",
            errno.ENAMETOOLONG: "Choose a shorter name.",
            errno.EACCES: "Choose another name or folder, or make this one writable.",
        }.get(error.errno or 0, "Choose a folder that exists, is writable and has room.")
        raise DataError(f"{path}: cannot be written ({error.strerror}). {advice}") from None


def _descriptor(path: Path) -> int | None:
    """The number behind a name such as /dev/stdout, /dev/fd/3 or a link to one."""
    own = rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d{{1,9}})"
    for _ in range(_MAX_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if match := re.fullmatch(own, str(path)):
            return int(match[1])
        if not path.is_symlink():
            return None
        path = path.parent / path.readlink()
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


@contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    old = target.stat() if target.exists() else None
    if old and not os.access(target, os.W_OK):  # renaming asks only the folder
        raise OSError(errno.EACCES, "it is read-only")
    partial = target.with_name(f".{target.name[:_NAME_KEPT]}.{os.urandom(6).hex()}.part")
    mode = 0o600 if old else 0o666

    def create(name: str, flags: int) -> int:
        return os.open(name, flags, mode)

    try:
        with _lock:
            file = _unfinished[partial] = open(partial, "xb", opener=create)  # noqa: SIM115
        with file:
            if old:
                _inherit(partial, target, old)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        with _lock, suppress(OSError):
            _unfinished.pop(partial, None)
            partial.unlink()


def _inherit(partial: Path, target: Path, old: os.stat_result) -> None:
    """Give the new file the old one's owner, permissions and access lists, as far as allowed."""
    if hasattr(os, "chown"):
        for owner in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(partial, *owner)
    with suppress(OSError):
        partial.chmod(stat.S_IMODE(old.st_mode))
        shutil.copystat(target, partial)
        partial.touch()  # that copied the old times too
