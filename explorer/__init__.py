"""Superbubble Explorer: see where a genome assembly graph varies, and how.

The names in `__all__` are the whole public interface; docs/python.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from explorer.core.errors import ExplorerError
from explorer.core.version import __version__ as __version__

__all__ = [
    "ExplorerError",
    "Graph",
    "Superbubble",
    "align",
    "build",
    "find",
    "from_networkx",
    "read",
    "to_networkx",
]

if TYPE_CHECKING:
    from explorer.api import (
        Graph,
        Superbubble,
        align,
        build,
        find,
        from_networkx,
        read,
        to_networkx,
    )


def __getattr__(name: str) -> Any:
    """The engine is imported on first use, so that the command line's `--help` is quick."""
    if name in __all__:
        return getattr(import_module("explorer.api"), name)
    raise AttributeError(f"module 'explorer' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
