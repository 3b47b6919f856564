"""Whether Qt can start here, and what to install if it cannot."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.core.errors import DataError

# What Qt's wheels leave to the system on Linux, with Debian's package for each.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
}
_FOR_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def has_display() -> bool:
    """Whether a window could open here."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, hints))


@contextmanager
def qt_libraries(for_window: bool) -> Iterator[None]:
    """A block to import Qt in. Missing system libraries become advice on what to install."""
    platform = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("WAYLAND_DISPLAY") or "xcb"
    for_plugin = _FOR_X11 if for_window and platform == "xcb" else {}
    try:
        yield
    except ImportError as error:
        raise _advice(_missing(_ALWAYS | for_plugin), error) from None
    if missing := _missing(for_plugin):
        raise _advice(missing, None)


def _missing(libraries: dict[str, str]) -> dict[str, str]:
    missing = {}
    for library, package in libraries.items() if sys.platform == "linux" else ():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing[library] = package
    return missing


def _advice(missing: dict[str, str], error: ImportError | None) -> DataError:
    if not missing:
        return DataError(
            f"Qt cannot start ({error}). "
            "Install it again: pip install --force-reinstall PySide6-Essentials"
        )
    return DataError(
        f"Qt needs {', '.join(missing)}, which this system lacks. On Debian or Ubuntu: "
        f"sudo apt install {' '.join(missing.values())}"
    )
