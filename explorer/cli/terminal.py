"""Results go to standard output or a file; progress and notes to standard error."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from explorer.core.errors import DataError
from explorer.core.formats.output import writing
from explorer.core.progress import Progress
from explorer.core.units import legible


def guard_streams() -> None:
    """Fill the number of a closed standard stream, which the next file to be opened would take."""
    for stream, mode in (
        (sys.stdin, os.O_RDONLY),
        (sys.stdout, os.O_RDONLY),  # so that writing to /dev/stdout fails
        (sys.stderr, os.O_WRONLY),
    ):
        if stream is None:
            os.open(os.devnull, mode)
    sys.stderr = sys.stderr or Path(os.devnull).open("w", errors="replace")  # noqa: SIM115


def silence(stream: TextIO) -> None:
    """Give up a stream that has failed, or Python would fail again as it flushes it on exit."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def say(text: str, end: str = "\n") -> None:
    """Tell the user. The work goes on if nobody listens."""
    try:
        print(legible(text), end=end, file=sys.stderr, flush=True)
    except OSError:
        silence(sys.stderr)


def emit(chunks: Iterable[bytes], path: Path | None) -> None:
    """Write a result to a file, or else to standard output."""
    if path and str(path) != "-":
        with writing(path) as file:
            file.writelines(chunks)
        return
    if sys.stdout is None:
        raise DataError("Standard output is closed. Name a file with -o.")
    try:
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        silence(sys.stdout)
        raise DataError(
            f"Standard output cannot be written ({error.strerror}). Name a file with -o."
        ) from None


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A `Progress` shown, on a terminal, as one line that is wiped at the end."""
    due = time.monotonic() + 0.5

    def show(stage: str, fraction: float | None) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + 0.1
            text = stage + ("…" if fraction is None else f" {fraction:.0%}")
            say(f"\r{text:60}", end="")

    on_terminal = sys.stderr.isatty()
    try:
        yield Progress(show if on_terminal else None)
    finally:
        if on_terminal:
            say(f"\r{'':60}\r", end="")
