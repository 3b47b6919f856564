"""A journal of stars and notes that are not saved yet, from which they come back after a crash."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from explorer.core.errors import UsageError
from explorer.core.formats.output import writing
from explorer.core.options import Options
from explorer.core.workspace.examples import example_named
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.workspace import Ends, Note, Workspace

_UNREADABLE = OSError, ValueError, TypeError, KeyError, UsageError


def _inputs(workspace: Workspace) -> dict[str, Any]:
    source = workspace.source
    return {
        "inputs": [str(path.resolve()) for path in source.paths],
        "options": source.options.resolved().as_json(),
        "example": source.example and source.example.pattern,
    }


def journal_path(workspace: Workspace, folder: Path) -> Path:
    """The file for this workspace's journal, named by a digest of its inputs."""
    key = json.dumps(_inputs(workspace), sort_keys=True)
    return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"


def write_journal(workspace: Workspace, folder: Path) -> None:
    """Write the workspace's notes, and what to open to get them back."""
    notes = [
        ends._asdict() | note._asdict() | {"names": workspace.names_of(ends)}
        for ends, note in workspace.notes.items()
    ]
    with suppress(OSError):  # writing then says what is wrong
        folder.mkdir(parents=True, exist_ok=True)
    with writing(journal_path(workspace, folder)) as file:
        file.write(
            json.dumps({"version": 1} | _inputs(workspace) | {"notes": notes}, indent=1).encode()
        )


def latest_journal(folder: Path) -> Inputs | None:
    """The inputs of the newest journal whose files are still there, if any."""
    with suppress(OSError):
        for path in sorted(folder.glob("*.json"), key=lambda path: -path.stat().st_mtime):
            with suppress(*_UNREADABLE):
                entry = json.loads(path.read_bytes())
                paths = list(map(Path, entry["inputs"]))
                if all(map(os.path.isfile, paths)):
                    return Inputs(
                        paths, Options.from_json(entry["options"]), example_named(entry["example"])
                    )
    return None


def recover(workspace: Workspace, folder: Path) -> tuple[bool, Path | None]:
    """Put a journal's notes in place of the project's own. Returns whether there was one.

    If the graph has changed under some of them, the journal is set aside, and its path returned.
    """
    path = journal_path(workspace, folder)
    with suppress(*_UNREADABLE):
        entries, notes = json.loads(path.read_bytes())["notes"], {}
        for entry in entries:
            ends = Ends(bool(entry["paired"]), int(entry["entrance"]), int(entry["exit"]))
            if workspace.has_vertices(ends) and list(workspace.names_of(ends)) == entry["names"]:
                notes[ends] = Note(bool(entry["starred"]), str(entry["text"]))
        is_whole = len(notes) == len(entries)
        workspace.notes = notes if is_whole else workspace.notes | notes
        return True, None if is_whole else path.replace(path.with_suffix(".txt"))
    return False, None
