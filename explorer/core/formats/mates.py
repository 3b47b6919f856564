"""Read pairs from two files in step, or from one file in which mates alternate."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from explorer.core.errors import DataError, UsageError
from explorer.core.formats.fastx import Batch, batches
from explorer.core.formats.fields import SPACE
from explorer.core.formats.source import Source
from explorer.core.kernels import kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

# The one character in which the names of two mates may differ, as in r7/1 and r7/2.
_MARKS = np.zeros((256, 256), np.bool_)
_MARKS[list(b"12FfLA"), list(b"21RrRB")] = True


def mate_batches(
    sources: list[Source], stage: str, progress: Progress
) -> Iterator[tuple[Ragged, Ragged]]:
    """The codes of first mates and of their second mates, batch by batch."""
    if len(sources) > 1 and len(sources) % 2:
        raise UsageError(
            f"Read files pair up in order, and there are {len(sources)}. "
            "Give them two by two, or one interleaved file."
        )
    groups = [sources[i : i + 2] for i in range(0, len(sources), 2)]
    for number, group in enumerate(groups):
        done = 0
        for first, second in _in_step(*group) if len(group) == 2 else _alternating(group[0]):
            fraction = group[0].fraction
            progress.report(stage, None if fraction is None else (number + fraction) / len(groups))
            a, b = first.headers, second.headers
            if (bad := _first_mismatch(a.values, a.starts, b.values, b.starts)) >= 0:
                raise _out_of_step(group, done + bad + 1, a.text(bad), b.text(bad))
            done += len(first)
            yield first.codes, second.codes


def _in_step(one: Source, other: Source) -> Iterator[tuple[Batch, Batch]]:
    streams = batches(one), batches(other)
    held: list[Batch | None] = [None, None]
    done = 0
    while True:
        first, second = (held[i] or next(streams[i], None) for i in (0, 1))
        if not (first and second):
            break
        count = min(len(first), len(second))
        yield first.take(np.arange(count)), second.take(np.arange(count))
        held = [batch.take(np.arange(count, len(batch))) for batch in (first, second)]
        done += count
    if first or second:
        short, long = (other, one) if first else (one, other)
        raise short.error(
            f"the mate files differ in length: this one ends after {done:,} reads, and "
            f"{long.name} goes on. Check that they belong together, and that neither is cut short."
        )


def _alternating(source: Source) -> Iterator[tuple[Batch, Batch]]:
    odd = None
    for batch in batches(source):
        if odd:
            headers = Ragged.join([odd.headers, batch.headers])
            batch = Batch(headers, Ragged.join([odd.codes, batch.codes]))
        even = len(batch) // 2 * 2
        if even:
            yield batch.take(np.arange(0, even, 2)), batch.take(np.arange(1, even, 2))
        odd = batch.take(np.arange(even, len(batch)))
    if odd:
        raise source.error(
            f"the last read, {odd.headers.text(0)!r}, has no mate: these are single reads, or the "
            "file is cut short. Give the file of their mates too, or leave out --paired."
        )


def _out_of_step(group: list[Source], number: int, first: str, second: str) -> DataError:
    if len(group) == 2:
        return group[0].error(
            f"read {number:,} is {first!r}, but in {group[1].name} it is {second!r}: the files are "
            "out of step. Give mate files that list their reads in the same order."
        )
    return group[0].error(
        f"reads {2 * number - 1:,} and {2 * number:,} ({first!r}, {second!r}) are not mates: these "
        "are single reads, or out of step. Give the file of their mates too, or leave out --paired."
    )


@kernel
def _first_mismatch(
    a: np.ndarray, a_starts: np.ndarray, b: np.ndarray, b_starts: np.ndarray
) -> int:
    """The first pair of headers whose first words do not name mates, or -1."""
    for row in range(len(a_starts) - 1):
        i, j, marks = a_starts[row], b_starts[row], 0
        while True:
            x = max(a[i], SPACE) if i < a_starts[row + 1] else SPACE
            y = max(b[j], SPACE) if j < b_starts[row + 1] else SPACE
            marks += x != y
            if x != y and (marks > 1 or not _MARKS[x, y]):
                return row
            if x == SPACE:
                break
            i, j = i + 1, j + 1
    return -1


def are_named_as_mates(paths: Sequence[Path]) -> bool:
    """Whether these are two FASTQ files named alike but for a 1 and a 2, as in `x_R1.fq`."""
    if len(paths) != 2 or len(paths[0].name) != len(paths[1].name):
        return False
    differences = [(a, b) for a, b in zip(paths[0].name, paths[1].name, strict=True) if a != b]
    return differences == [("1", "2")] and bool(re.search(r"\.f(ast)?q", paths[0].name, re.I))
