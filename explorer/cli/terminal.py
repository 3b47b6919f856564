"""Results go to standard output or a file; progress and notes to standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from explorer.core.errors import DataError
from explorer.core.formats.output import writing
from explorer.core.progress import Progress


def say(text: str) -> None:
    print(text, file=sys.stderr)


def emit(chunks: Iterable[bytes], path: Path | None) -> None:
    if path and str(path) != "-":
        with writing(path) as file:
            file.writelines(chunks)
        return
    try:
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DataError(f"Standard output cannot be written ({error.strerror}).") from None


@contextmanager
def progress_line() -> Iterator[Progress]:
    """On a terminal, one line that rewrites itself and is wiped at the end."""
    due = time.monotonic() + 0.5

    def show(stage: str, fraction: float | None) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + 0.1
            text = stage + ("…" if fraction is None else f" {fraction:.0%}")
            print(f"\r{text:60}", end="", file=sys.stderr, flush=True)

    on_terminal = sys.stderr.isatty()
    try:
        yield Progress(show if on_terminal else None)
    finally:
        if on_terminal:
            print(f"\r{'':60}\r", end="", file=sys.stderr)
