"""Rows of unequal length in two arrays: names, sequences and the steps of paths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from explorer.core.kernels import helper, kernel, unsigned


@dataclass(frozen=True, eq=False)
class Ragged:
    """Row i is `values[starts[i]:starts[i + 1]]`. Text is held as bytes (uint8)."""

    values: np.ndarray
    starts: np.ndarray

    @classmethod
    def from_rows(cls, rows: Sequence[np.ndarray], dtype: DTypeLike) -> Self:
        """A copy of these arrays, each as a row."""
        values = np.concatenate([np.empty(0, dtype), *rows]).astype(dtype, copy=False)
        return cls(values, starts_of(np.array([len(row) for row in rows], np.int64)))

    @classmethod
    def from_texts(cls, texts: Iterable[str | bytes]) -> Self:
        """A row for each text, as UTF-8."""
        rows = [text.encode() if isinstance(text, str) else text for text in texts]
        values = np.frombuffer(bytearray().join(rows), np.uint8)
        return cls(values, starts_of(np.array([len(row) for row in rows], np.int64)))

    @classmethod
    def from_numbers(cls, numbers: np.ndarray) -> Self:
        """A row for each whole number, in decimal digits."""
        width = len(str(numbers.max(initial=0)))
        digits = numbers.astype(f"S{width}")
        first = width * np.arange(len(digits))
        return cls.from_slices(digits.view(np.uint8), first, np.strings.str_len(digits))

    @classmethod
    def from_slices(cls, source: np.ndarray, first: np.ndarray, lengths: np.ndarray) -> Self:
        """Row i is a copy of `lengths[i]` values of `source`, from `first[i]` on."""
        starts = starts_of(lengths)
        values = np.empty(starts[-1], source.dtype)
        _copy_slices(source, np.ascontiguousarray(first, np.int64), starts, values)
        return cls(values, starts)

    @classmethod
    def from_table(cls, table: np.ndarray) -> Self:
        """The rows of a two-dimensional array."""
        return cls(table.ravel(), np.arange(len(table) + 1) * table.shape[1])

    @classmethod
    def join(cls, parts: Sequence["Ragged"]) -> Self:
        """The rows of all the parts, one part after the other."""
        values = np.concatenate([part.values for part in parts])
        starts, row = np.zeros(sum(map(len, parts)) + 1, np.int64), 0
        for part in parts if len(values) else ():  # untouched zeros take no memory
            np.add(part.starts[1:], starts[row], out=starts[row + 1 : row + 1 + len(part)])
            row += len(part)
        return cls(values, starts)

    @classmethod
    def side_by_side(cls, parts: Sequence["Ragged"]) -> "Ragged":
        """Row i is the rows i of all the parts, one after the other."""
        starts = sum((part.starts for part in parts[1:]), parts[0].starts)
        values, cursor = np.empty(starts[-1], parts[0].values.dtype), starts[:-1].copy()
        for part in parts:
            _append_rows(part.values, part.starts, values, cursor)
        return cls(values, starts)

    @classmethod
    def repeated(cls, text: str, count: int) -> Self:
        """`count` rows that all hold this text."""
        return cls.from_table(np.tile(np.frombuffer(text.encode(), np.uint8), (count, 1)))

    @classmethod
    def blank(cls, count: int) -> Self:
        """`count` empty rows."""
        return cls(np.empty(0, np.uint8), np.zeros(count + 1, np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> np.ndarray:
        return self.values[self.starts[row] : self.starts[row + 1]]

    @property
    def lengths(self) -> np.ndarray:
        """The number of values in each row."""
        return np.diff(self.starts)

    @property
    def firsts(self) -> np.ndarray:
        """Each row's first value. No row may be empty."""
        return self.values[self.starts[:-1]]

    @property
    def lasts(self) -> np.ndarray:
        """Each row's last value. No row may be empty."""
        return self.values[self.starts[1:] - 1]

    def text(self, row: int) -> str:
        """One row as text."""
        return decode(self[row].tobytes())

    def texts(self) -> list[str]:
        """Every row as text."""
        return [self.text(row) for row in range(len(self))]

    def take(self, rows: np.ndarray) -> Self:
        """A copy of these rows, in this order. Row -1 is empty."""
        first = self.starts[rows]
        return self.from_slices(self.values, first, np.maximum(self.starts[rows + 1] - first, 0))

    def rows_named(self, name: str) -> np.ndarray:
        """The rows that hold this very text."""
        wanted = np.frombuffer(name.encode(errors="replace"), np.uint8)
        rows = np.flatnonzero(self.lengths == len(wanted))
        for i, letter in enumerate(wanted if len(rows) else ()):
            rows = rows[self.values[self.starts[rows] + i] == letter]
        return rows

    def row_of(self, index: np.ndarray) -> np.ndarray:
        """The row that holds each index into `values`."""
        return np.searchsorted(self.starts, index, side="right") - 1


def decode(text: bytes) -> str:
    """The text of bytes in UTF-8, or else in the commonest legacy code page."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")


def starts_of(lengths: np.ndarray) -> np.ndarray:
    """Where rows of these lengths start when laid end to end, and then their total."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    starts[1:] = lengths
    return starts.cumsum(out=starts)


def ranges(first: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """All of range(first[i], first[i] + lengths[i]), one after the other."""
    starts = starts_of(lengths)
    return np.repeat(first - starts[:-1], lengths) + np.arange(starts[-1])


def runs_of(mask: np.ndarray) -> np.ndarray:
    """Rows of (start, stop), one for each run of True."""
    padded = np.zeros(len(mask) + 2, np.bool_)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def distinct(values: np.ndarray) -> np.ndarray:
    """The distinct values, sorted. `np.unique` is far slower on millions, and holds the GIL."""
    values = np.sort(values, axis=None)
    is_first = np.ones(len(values), np.bool_)
    is_first[1:] = values[1:] != values[:-1]
    return values[is_first]


def count_keys(keys: np.ndarray, count: int) -> np.ndarray:
    """How often each key occurs. `np.bincount` would first copy them, at twice their size."""
    counts = np.zeros(count, np.int32)
    _count_keys(np.ascontiguousarray(keys, np.int32), counts)
    return counts


def group(keys: np.ndarray, count: int) -> Ragged:
    """Row k lists, in order, the indices at which `keys` holds k; a counting sort."""
    order, starts = np.empty(len(keys), np.int32), np.zeros(count + 2, np.int64)
    _group(np.ascontiguousarray(keys, np.int32), order, starts)
    return Ragged(order, starts[:-1])


@kernel
def _count_keys(keys: np.ndarray, counts: np.ndarray) -> None:
    for key in keys:
        counts[unsigned(key)] += 1


@kernel
def _group(keys: np.ndarray, order: np.ndarray, starts: np.ndarray) -> None:
    for key in keys:
        starts[key + 2] += 1
    for key in range(2, len(starts)):
        starts[key] += starts[key - 1]
    for i, key in enumerate(keys):
        order[starts[key + 1]] = i
        starts[key + 1] += 1


@kernel
def _copy_slices(
    source: np.ndarray, first: np.ndarray, starts: np.ndarray, values: np.ndarray
) -> None:
    for row in range(len(first)):
        _copy(source, first[row], values, starts[row], starts[row + 1] - starts[row])


@kernel
def _append_rows(
    source: np.ndarray, starts: np.ndarray, values: np.ndarray, cursor: np.ndarray
) -> None:
    for row in range(len(cursor)):
        _copy(source, starts[row], values, cursor[row], starts[row + 1] - starts[row])
        cursor[row] += starts[row + 1] - starts[row]


@helper
def last_up_to(values: np.ndarray, low: int, high: int, limit: int) -> int:
    """The last index in range(low, high) whose sorted value is at most `limit`, or else `low`."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if values[middle] <= limit else (low, middle)
    return low


@helper
def _copy(source: np.ndarray, first: int, target: np.ndarray, place: int, count: int) -> None:
    for i in range(count):
        target[unsigned(place + i)] = source[unsigned(first + i)]
