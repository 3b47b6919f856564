"""Numbered buckets of 64-bit words, in memory up to a budget and beyond that in a temporary file.

Memory is one pool of pages, so what an emptied bucket gives up serves the others, and all of it
goes back to the system at the end. The file has no name, and goes however the program ends.
"""

from typing import IO

import numpy as np

from explorer.core.formats.spool import temporary_file, write_temporary
from explorer.core.kernels import even_spans, helper, kernel
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, starts_of

_PAGE = 512  # words
_FIRST_PAGES = 2048
_WORDS_PER_WRITE = 1 << 21


class Buckets:
    """Words come out of a bucket in no set order, but those added together stay together."""

    def __init__(self, count: int, budget: int, progress: Progress) -> None:
        self.sizes = np.zeros(count, np.int64)
        self._progress = progress
        self._most_pages = budget // (8 * _PAGE)
        self._pool = np.empty((0, _PAGE), np.uint64)
        self._previous = np.empty(0, np.int32)  # each page's forerunner in its bucket
        self._free = np.empty(0, np.int32)  # a stack of pages
        self._free_count = 0
        self._held, self._last_page = np.zeros((2, count), np.int64)
        self._file: IO[bytes] | None = None
        self._file_words = 0
        self._spills: list[np.ndarray] = []  # where each bucket starts in the file
        self._spills_taken = np.zeros(count, np.int64)

    def add(self, words: Ragged, first: int = 0) -> None:
        """Add each row to a bucket, from `first` on."""
        span = slice(first, first + len(words))
        lengths, held = words.lengths, self._held[span]
        self.sizes[span] += lengths
        if not self._make_room(_pages(held + lengths) - _pages(held)):
            self._spill()
            if not self._make_room(_pages(lengths)):
                sizes = np.zeros_like(self.sizes)
                sizes[span] = lengths
                self._spills.append(self._file_words + starts_of(sizes))
                self._write(words.values[words.starts[0] : words.starts[-1]])
                return
        chains = self._previous, self._last_page[span], held
        self._free_count = _append(
            words.values, words.starts, self._pool, *chains, self._free, self._free_count
        )

    def read(self, first: int, last: int, keep: bool = False) -> np.ndarray:
        """The words of these buckets, which are emptied unless `keep` is set.

        Buckets that are read together must never have been emptied apart.
        """
        words = np.empty(self.sizes[first:last].sum(), np.uint64)
        done = self._collect(first, last, keep, words)
        for starts in self._spills[self._spills_taken[first] :]:
            if size := starts[last] - starts[first]:
                assert self._file
                self._file.seek(8 * starts[first])
                rest = words[done : done + size].data.cast("B")
                while rest:
                    rest = rest[self._file.readinto(rest) :]  # type: ignore[attr-defined]
                done += size
        if not keep:
            self.sizes[first:last], self._spills_taken[first:last] = 0, len(self._spills)
        return words

    def close(self) -> None:
        """Free the memory and the file."""
        self._pool = np.empty((0, _PAGE), np.uint64)
        if self._file:
            self._file.close()

    def _make_room(self, pages: int) -> bool:
        """Whether so many pages are free. A small first pool gives way to the whole budget's."""
        old = len(self._pool)
        needed = old + pages - self._free_count
        if old < needed <= self._most_pages:
            size = (
                min(_FIRST_PAGES, self._most_pages) if needed <= _FIRST_PAGES else self._most_pages
            )
            try:
                pool = np.empty((size, _PAGE), np.uint64)
            except MemoryError:  # a limit on addresses, as `ulimit -v` sets
                self._most_pages //= 4
                return self._make_room(pages)
            # Pages that are never touched cost nothing, so the new ones go under the others.
            free, previous = np.arange(size - 1, -1, -1, dtype=np.int32), np.empty(size, np.int32)
            free[size - old :][: self._free_count] = self._free[: self._free_count]
            pool[:old], previous[:old] = self._pool, self._previous
            self._pool, self._free, self._previous = pool, free, previous
            self._free_count += size - old
        return pages <= self._free_count

    def _collect(self, first: int, last: int, keep: bool, words: np.ndarray) -> int:
        held = self._held[first:last]
        chains, size = (self._previous, self._last_page[first:last], held), int(held.sum())
        freed = _gather(self._pool, *chains, self._free[self._free_count :], words)
        if not keep:
            self._free_count += freed
            held[:] = 0
        return size

    def _spill(self) -> None:
        starts = starts_of(self._held)
        if starts[-1]:
            self._spills.append(self._file_words + starts)
            for first, last in even_spans(starts, _WORDS_PER_WRITE):
                self._progress.check()
                words = np.empty(starts[last] - starts[first], np.uint64)
                self._collect(first, last, False, words)
                self._write(words)

    def _write(self, words: np.ndarray) -> None:
        if len(words):
            self._file = self._file or temporary_file()
            self._file.seek(8 * self._file_words)
            write_temporary(self._file, words.data)
            self._file_words += len(words)


def _pages(sizes: np.ndarray) -> int:
    return int(((sizes + _PAGE - 1) // _PAGE).sum())


@kernel
def _append(
    words: np.ndarray,
    starts: np.ndarray,
    pool: np.ndarray,
    previous: np.ndarray,
    last_page: np.ndarray,
    held: np.ndarray,
    free: np.ndarray,
    free_count: int,
) -> int:
    """Copy each row to its bucket's pages, and return how many are still free."""
    for bucket in range(len(held)):
        at = starts[bucket]
        while at < starts[bucket + 1]:
            filled = held[bucket] % _PAGE
            if not filled:
                free_count -= 1
                previous[free[free_count]] = last_page[bucket]
                last_page[bucket] = free[free_count]
            size = min(_PAGE - filled, starts[bucket + 1] - at)
            _copy(words[at : at + size], pool[last_page[bucket], filled:])
            held[bucket] += size
            at += size
    return free_count


@kernel
def _gather(
    pool: np.ndarray,
    previous: np.ndarray,
    last_page: np.ndarray,
    held: np.ndarray,
    pages: np.ndarray,
    words: np.ndarray,
) -> int:
    """Copy the buckets' words out, list their pages, and count those."""
    count = start = 0
    for bucket in range(len(held)):
        page, left = last_page[bucket], held[bucket]
        while left:
            size = (left - 1) % _PAGE + 1
            left -= size
            _copy(pool[page, :size], words[start + left :])
            pages[count], page = page, previous[page]
            count += 1
        start += held[bucket]
    return count


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        target[i] = source[i]
