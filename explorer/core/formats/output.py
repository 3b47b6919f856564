"""Writing a file whole, or not at all."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from explorer.core.errors import DataError, UsageError

unfinished: set[Path] = set()  # for whoever must end the process before it can clean up


def spare_inputs(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    for output in filter(os.path.isfile, outputs):
        if any(map(output.samefile, filter(os.path.isfile, inputs))):
            raise UsageError(f"{output} is an input, and is not written over. Choose another name.")


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once all of it is on disk."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
        unfinished.add(partial)
        try:
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            unfinished.discard(partial)
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(
            f"{path}: cannot be written ({error.strerror}). "
            "Choose a folder that exists, is writable and has room."
        ) from None
