"""How much memory this process holds, and how much more it may take."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By cgroup version: the files of the limit and the use, and the prefix of a subtree's statistics.
_VERSION_1 = "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
_VERSION_2 = "memory.max", "memory.current", ""


def used_memory() -> int:
    """The bytes that this process holds."""
    return psutil.Process().memory_info().rss


def free_memory() -> int:
    """The bytes that are free on the machine, or fewer under a container's or a job's limit."""
    return max(min([psutil.virtual_memory().available, *_room_in_groups()]), 0)


def release_freed() -> None:
    """Hand freed memory back to the system. Glibc otherwise keeps the holes in its heaps."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _room_in_groups() -> Iterator[int]:
    """The limit of every group above ours holds too. A container sees its own as the root."""
    with suppress(OSError, ValueError):  # not Linux
        for line in _MEMBERSHIP.read_text(errors="surrogateescape").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                group = PurePosixPath(name.lstrip("/"))
                for folder in (group, *group.parents):
                    with suppress(OSError, ValueError):  # no such group, or a limit of "max"
                        version = _VERSION_1 if controllers else _VERSION_2
                        yield _room(_GROUPS / controllers / folder, *version)


def _room(folder: Path, limit: str, use: str, prefix: str) -> int:
    room = int((folder / limit).read_text()) - int((folder / use).read_text())
    with suppress(OSError):  # cached files count as used, but give way
        counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
        room += sum(int(counts.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
    return room
