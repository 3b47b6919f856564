"""K-mers packed two bits a base into rows of 64-bit words.

The first base is in the top bits of the first word and unused bits are 0, so rows compare
as their k-mers do alphabetically. A row may have more columns, such as a count, after its words.
"""

import numpy as np

from explorer.core.kernels import Workers, even_spans, helper, kernel, signed, unsigned
from explorer.core.ragged import Ragged, starts_of

# Mixing signed and unsigned integers makes floats in numba, so constants have a type.
ZERO, THREE, ALL_BITS = np.uint64(0), np.uint64(3), np.uint64(2**64 - 1)
MIX = np.uint64(0x9E3779B97F4A7C15)
_PAIRS = np.uint64(0x3333333333333333)
_NIBBLES = np.uint64(0x0F0F0F0F0F0F0F0F)
_BYTES = np.uint64(0x00FF00FF00FF00FF)
_SHORTS = np.uint64(0x0000FFFF0000FFFF)

_BUCKET_BITS = 8
_ROWS_PER_TASK = 200_000


def words_for(k: int) -> int:
    """How many 64-bit words hold a k-mer."""
    return (k + 31) // 32


@helper
def mask(bases: int) -> np.uint64:
    """The bits of a word's first `bases` bases; there may be none, or more than it holds."""
    if bases >= 32:
        return ALL_BITS
    return ZERO if bases <= 0 else ~(ALL_BITS >> (2 * bases))


@helper
def shifted(word: np.uint64, following: np.uint64, bases: int) -> np.uint64:
    """The 32 bases that start `bases` (0 to 31) into `word`."""
    return word << (2 * bases) | (following >> 1) >> (63 - 2 * bases)


@helper
def base_at(rows: np.ndarray, row: int, i: int) -> int:
    """The code of a row's base i."""
    return signed(rows[row, i >> 5] >> (62 - 2 * (i & 31)) & THREE)


@helper
def put_base(rows: np.ndarray, row: int, i: int, code: int) -> None:
    """Set a base whose bits are still 0."""
    rows[row, i >> 5] |= np.uint64(code) << (62 - 2 * (i & 31))


@helper
def flipped(word: np.uint64) -> np.uint64:
    """The reverse complement of a word's 32 bases."""
    word = (word >> 2 & _PAIRS) | (word & _PAIRS) << 2
    word = (word >> 4 & _NIBBLES) | (word & _NIBBLES) << 4
    word = (word >> 8 & _BYTES) | (word & _BYTES) << 8
    word = (word >> 16 & _SHORTS) | (word & _SHORTS) << 16
    return ~(word >> 32 | word << 32)


@helper
def compare(a: np.ndarray, i: int, b: np.ndarray, j: int, bases: int) -> int:
    """-1, 0 or 1, as the first `bases` of a[i] sort before, with or after those of b[j]."""
    for w in range((bases + 31) >> 5):
        x, y = a[i, w] & mask(bases - 32 * w), b[j, w] & mask(bases - 32 * w)
        if x != y:
            return -1 if x < y else 1
    return 0


@helper
def lower_bound(rows: np.ndarray, queries: np.ndarray, j: int, bases: int) -> int:
    """The first of the sorted rows that is not before query j."""
    low, high = 0, len(rows)
    while low < high:
        middle = (low + high) // 2
        if compare(rows, middle, queries, j, bases) < 0:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def search(rows: np.ndarray, queries: np.ndarray, bases: int) -> np.ndarray:
    """For each query, the first of the sorted rows that is not before it."""
    found = np.empty(len(queries), np.int64)
    for j in range(len(queries)):
        found[j] = lower_bound(rows, queries, j, bases)
    return found


@kernel
def _scatter(rows: np.ndarray, bins: np.ndarray, starts: np.ndarray, out: np.ndarray) -> None:
    for b in bins:
        starts[unsigned(b + 2)] += 1
    for b in range(2, len(starts)):
        starts[b] += starts[b - 1]
    for row, b in enumerate(bins):
        to, w = unsigned(starts[unsigned(b + 1)]), 0
        starts[unsigned(b + 1)] += 1
        while w < rows.shape[1]:
            out[to, w] = rows[row, w]
            w += 1


def scatter(rows: np.ndarray, bins: np.ndarray, count: int) -> Ragged:
    """The rows, grouped by bin."""
    out, starts = np.empty_like(rows), np.zeros(count + 2, np.int64)
    _scatter(rows, bins.astype(np.int32, copy=False), starts, out)
    return Ragged(out, starts[:-1])


def bucket(rows: np.ndarray) -> Ragged:
    """The rows, grouped by their first bases, ready for `sort_buckets`."""
    return scatter(rows, rows[:, 0] >> np.uint64(64 - _BUCKET_BITS), 1 << _BUCKET_BITS)


def sort_buckets(
    parts: list[Ragged], stage: str, workers: Workers
) -> tuple[np.ndarray, np.ndarray]:
    """The words of all the parts' rows, sorted, and with them the last column, as uint32."""
    starts = starts_of(np.sum([part.lengths for part in parts], axis=0))
    words = parts[0].values.shape[1] - 1
    keys = np.empty((starts[-1], words), np.uint64)
    values = np.empty(starts[-1], np.uint32)

    def sort(buckets: tuple[int, int]) -> None:
        first, last = buckets
        rows = np.concatenate([p.values[p.starts[first] : p.starts[last]] for p in parts])
        order = np.argsort(rows[:, 0]) if words == 1 else np.lexsort(rows.T[-2::-1])
        rows = rows.take(order, axis=0)
        keys[starts[first] : starts[last]] = rows[:, :-1]
        values[starts[first] : starts[last]] = rows[:, -1]

    workers.map(stage, sort, even_spans(starts, _ROWS_PER_TASK))
    return keys, values
