"""Read pairs, told by their names: from two files in step, or from one in which mates follow
each other. Reads that have lost their mate may lie among those, or in files of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from os.path import commonprefix
from pathlib import Path

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats.fastx import Batch, batches
from explorer.core.formats.fields import SPACE
from explorer.core.formats.source import Source
from explorer.core.kernels import helper, kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

# The one character in which the names of two mates may differ, as in r7/1 and r7/2: 1 if the
# first mate has the first of them, and -1 if the second has.
_MARKS = np.zeros((256, 256), np.int8)
_MARKS[list(b"1FfLA"), list(b"2RrRB")] = 1
_MARKS -= _MARKS.T.copy()
_SAME, _NO_MATES = 0, 2
_SLASH = ord("/")
_DIGIT = np.zeros(256, np.bool_)
_DIGIT[list(b"0123456789")] = True
_SAMPLE = 1000  # reads from the start of each file, by which to tell the file of their mates
_LAST_MARK = re.compile(r"[/._:-]R?[12FRfr]$")


@dataclass(eq=False)
class MateFiles:
    """Two files of first and second mates, or one interleaved file."""

    sources: list[Source]
    lone_reads: int = 0  # among the pairs, as far as they have been read

    @property
    def name(self) -> str:
        """The files' names, for messages."""
        return " and ".join(source.name for source in self.sources)

    def batches(self, stage: str, progress: Progress) -> Iterator[tuple[Ragged, Ragged]]:
        """The codes of first mates and of their second mates, batch by batch."""
        self.lone_reads = 0
        for first, second in _in_step(*self.sources) if self.sources[1:] else self._interleaved():
            progress.report(stage, self.sources[0].fraction)
            yield first.codes, second.codes

    def count_pairs(self, progress: Progress) -> int:
        """The number of pairs, from reading them all."""
        return sum(len(first) for first, _ in self.batches("Counting pairs", progress))

    def _interleaved(self) -> Iterator[tuple[Batch, Batch]]:
        held = None  # the last read of a batch, whose mate may start the next
        for batch in batches(self.sources[0]):
            self.lone_reads += len(batch)
            if held:
                headers = Ragged.join([held.headers, batch.headers])
                batch = Batch(headers, Ragged.join([held.codes, batch.codes]))
            first, second = _neighbours(batch.headers.values, batch.headers.starts).T
            self.lone_reads -= 2 * len(first)
            if len(first):
                yield batch.take(first), batch.take(second)
            last = np.array([len(batch) - 1])
            held = None if last in first[-1:] or last in second[-1:] else batch.take(last)


def sort_reads(sources: list[Source], progress: Progress) -> tuple[list[MateFiles], list[Source]]:
    """The files that hold pairs, in their groups, and those of single reads. Order is no matter."""
    heads = {source: _first_names(source) for source in sources}
    left = [
        s for s in sources if 4 * len(_neighbours(heads[s].values, heads[s].starts)) < len(heads[s])
    ]
    groups = [MateFiles([source]) for source in sources if source not in left]
    ranked = (_as_mates(one, other, heads) for one, other in combinations(left, 2))
    for _, two in sorted(filter(None, ranked), key=lambda candidate: candidate[0]):
        if all(source in left for source in two):
            groups.append(MateFiles(two))
            left = [source for source in left if source not in two]
    # Pairs may come only after many single reads. One alone is two names that chance to fit.
    late = [files for s in left if (files := MateFiles([s])).count_pairs(progress) > 1]
    if not groups + late:
        names = ", ".join(repr(head.text(0)) for head in heads.values() if len(head))
        raise DataError(
            f"{' and '.join(source.name for source in sources)}: the reads ({names}, …) are not "
            "mates: these are single reads, or out of step. Give the file of their mates too, "
            "with the same names, or leave out --paired."
        )
    return groups + late, [s for s in left if all(s not in files.sources for files in late)]


def without_empty(sources: list[Source]) -> list[Source]:
    """The files with any text, if there are some. A trimmer may have had no lone reads to write."""
    return [source for source in sources if source.head.strip()] or sources


def _as_mates(
    one: Source, other: Source, heads: dict[Source, Ragged]
) -> tuple[tuple[bool, bool, int], list[Source]] | None:
    """A rank, lowest for the likeliest mates, and the two files in order; None if they are none."""
    a, b = heads[one], heads[other]
    order = _orders(a.values, a.starts, b.values, b.starts)
    # Files that share most names are mates even if out of step, and are then refused as such.
    shared = max(int(np.count_nonzero(order != _NO_MATES)), len(_stems(a) & _stems(b)))
    if 2 * shared <= min(len(a), len(b)) or not len(order):
        return None
    # Simulated libraries have the same read names, and then the files' own names decide.
    differences = _differences(one.path, other.path)
    is_marked = differences in ([("1", "2")], [("2", "1")])
    is_swapped = order[0] == -1 or (order[0] == _SAME and differences == [("2", "1")])
    mark_at = len(commonprefix([one.name, other.name])) * is_marked
    return (abs(order[0]) != 1, not is_marked, -mark_at), [other, one] if is_swapped else [
        one,
        other,
    ]


def _stems(headers: Ragged) -> set[str]:
    return {_LAST_MARK.sub("", (header.split() or [""])[0]) for header in headers.texts()}


def _first_names(source: Source) -> Ragged:
    found = [Ragged.blank(0)]
    for batch in batches(source):
        found.append(batch.headers.take(np.arange(min(len(batch), _SAMPLE))))
        if sum(map(len, found)) >= _SAMPLE:
            break
    return Ragged.join(found)


def _in_step(one: Source, other: Source) -> Iterator[tuple[Batch, Batch]]:
    streams = batches(one), batches(other)
    held: list[Batch | None] = [None, None]
    done = 0
    while True:
        first, second = (held[i] or next(streams[i], None) for i in (0, 1))
        if not (first and second):
            break
        a, b = first.headers, second.headers
        order = _orders(a.values, a.starts, b.values, b.starts)
        if len(bad := np.flatnonzero(order == _NO_MATES)):
            raise one.error(
                f"read {done + bad[0] + 1:,} is {a.text(bad[0])!r}, but in {other.name} it is "
                f"{b.text(bad[0])!r}: the files are out of step. Give mate files that list their "
                "reads in the same order."
            )
        count = len(order)
        yield first.take(np.arange(count)), second.take(np.arange(count))
        held = [batch.take(np.arange(count, len(batch))) for batch in (first, second)]
        done += count
    if first or second:
        short, long = (other, one) if first else (one, other)
        raise short.error(
            f"the mate files differ in length: this one ends after {done:,} reads, and "
            f"{long.name} goes on. Check that they belong together, and that neither is cut short."
        )


@kernel
def _orders(a: np.ndarray, a_starts: np.ndarray, b: np.ndarray, b_starts: np.ndarray) -> np.ndarray:
    """The `_order` of each row that two lists of headers both have."""
    order = np.empty(min(len(a_starts), len(b_starts)) - 1, np.int8)
    for row in range(len(order)):
        one, other = a[a_starts[row] : a_starts[row + 1]], b[b_starts[row] : b_starts[row + 1]]
        order[row] = _order(one, other, False)
    return order


@kernel
def _neighbours(headers: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Rows of a first and a second mate, for the mates that follow each other."""
    pairs = np.empty((len(starts) // 2, 2), np.int64)
    count = row = 0
    while row + 2 < len(starts):
        first, middle, last = starts[row], starts[row + 1], starts[row + 2]
        order = _order(headers[first:middle], headers[middle:last], True)
        if order != _NO_MATES:
            pairs[count, 0], pairs[count, 1] = row + (order < 0), row + (order >= 0)
            count += 1
            row += 1
        row += 1
    return pairs[:count]


@helper
def _order(a: np.ndarray, b: np.ndarray, are_neighbours: bool) -> int:
    """1 if the first words of two headers name a first and a second mate, and -1 if the reverse;
    else `_SAME` or `_NO_MATES`. Neighbours that are only numbered on, as r11 and r12, are none."""
    order, i = _SAME, 0
    while True:
        x = max(a[i], SPACE) if i < len(a) else SPACE
        y = max(b[i], SPACE) if i < len(b) else SPACE
        if x != y:
            if order != _SAME or not _MARKS[x, y]:
                return _NO_MATES
            in_number = (i > 0 and _DIGIT[a[i - 1]]) or (i + 1 < len(a) and _DIGIT[a[i + 1]])
            if are_neighbours and _DIGIT[x] and in_number:
                return _NO_MATES
            order = _MARKS[x, y]
        elif x == _SLASH and order != _SAME and are_neighbours:  # r1/1 and r2/1
            return _NO_MATES
        if x == SPACE:
            return order
        i += 1


def _differences(one: Path, other: Path) -> list[tuple[str, str]]:
    """The characters in which two files' names differ; none if their lengths do."""
    is_even = len(one.name) == len(other.name)
    return [(a, b) for a, b in zip(one.name, other.name, strict=False) if a != b and is_even]


def are_named_as_mates(paths: Sequence[Path]) -> bool:
    """Whether two of these are FASTQ files named alike but for a 1 and a 2, as in `x_R1.fq`."""
    reads = sorted(path for path in paths if re.search(r"\.f(ast)?q", path.name, re.I))
    return any(_differences(*two) == [("1", "2")] for two in combinations(reads, 2))
