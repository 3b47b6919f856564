"""The files that were opened last, with the options that they were opened with."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings

from explorer.core.errors import UsageError
from explorer.core.options import Options

_KEY = "recent"
_KEPT = 10


def recent() -> list[tuple[list[Path], Options]]:
    """The files and options that were opened last, newest first."""
    try:
        entries = json.loads(str(QSettings().value(_KEY, "[]")))
        return [(list(map(Path, e["paths"])), Options.from_json(e["options"])) for e in entries]
    except (ValueError, TypeError, KeyError, AttributeError, UsageError):
        return []  # edited by hand, or written by a later version


def remember(paths: Sequence[Path], options: Options) -> None:
    """Put these files at the top of the recent ones."""
    if not all(map(os.path.isfile, paths)):
        return  # a pipe cannot be opened again
    paths = [path.resolve() for path in paths]
    others = [entry for entry in recent() if entry[0] != paths]
    entries = [(paths, options.resolved()), *others][:_KEPT]
    saved = [{"paths": list(map(str, files)), "options": how.as_json()} for files, how in entries]
    QSettings().setValue(_KEY, json.dumps(saved))
