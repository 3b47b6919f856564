"""How much memory this process holds, and how much more it may take."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from explorer.core import units
from explorer.core.errors import DataError

_SMALL = 64 << 20  # less than the program itself, and so allowed under any cap
_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By cgroup version: the files of the limit and the use, and the prefix of a subtree's statistics.
_VERSION_1 = "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
_VERSION_2 = "memory.max", "memory.current", ""

_cap: int | None = None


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


def set_cap(cap: int | None) -> None:
    """Hold the whole process to so many bytes from now on, as `--memory` asks; or to no cap."""
    global _cap
    _cap = cap


def spare_memory() -> int:
    """The bytes that this process may still take, within the free memory and the cap."""
    return min(free_memory(), max(_cap - used_memory(), 0)) if _cap else free_memory()


def require_memory(
    needed: float, what: str, advice: str = "", reusable: int = 0, so_far: bool = False
) -> None:
    """Refuse work that needs more bytes than there is room for, saying how many.

    `reusable` bytes are held now, but will have been given back by then. With `so_far`, the
    need is still growing.
    """
    if needed <= _SMALL:
        return
    advice = advice and f", or {advice}"
    needs = f"{what} needs {'at least' if so_far else 'about'}"
    if _cap and (total := needed + used_memory() - reusable) > _cap:
        cause = f"{units.memory(total)} in all, and --memory allows {units.memory(_cap)}"
        raise DataError(f"{needs} {cause}. Raise --memory{advice}.")
    if needed > (free := free_memory() + reusable):
        cause = f"{units.memory(needed)}, and only {units.memory(free)} is free"
        raise DataError(f"{needs} {cause}. Use a larger machine{advice}.")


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
