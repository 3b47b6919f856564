"""Counting each partition's k-mers in a hash table of its own, small enough for the cache."""

from collections.abc import Iterator

import numpy as np

from explorer.core.debruijn import kmers
from explorer.core.debruijn.superkmers import KMER_COUNT, Partitions
from explorer.core.kernels import Workers, even_spans, helper, kernel, signed
from explorer.core.ragged import Ragged, starts_of

SPECTRUM_BINS = 10_001  # the last holds all higher counts too
KEEP_NONE = 2**62
_MAX_COUNT = np.uint64(2**32 - 1)
_RECORDS_PER_TASK = 200_000
_FIRST_TABLE_BITS = 16


def count(
    partitions: Partitions, both_strands: bool, min_count: int, workers: Workers
) -> Iterator[tuple[float, np.ndarray, Ragged]]:
    """For one group of partitions after another: the fraction done, its spectrum, and its
    solid k-mers with their counts, on both strands if asked, bucketed for sorting."""
    k = partitions.k
    columns = kmers.words_for(k) + 1
    starts = starts_of(partitions.sizes)

    def count_group(span: tuple[int, int]) -> tuple[float, np.ndarray, Ragged]:
        spectrum = np.zeros(SPECTRUM_BINS, np.int64)
        solid = [np.empty((0, columns), np.uint64)]
        for partition in filter(partitions.sizes.__getitem__, range(*span)):
            bits = min(_FIRST_TABLE_BITS, int(partitions.sizes[partition]).bit_length() + 6)
            table, used = np.zeros((1 << bits, columns), np.uint64), 0
            for records in partitions.read(partition):
                workers.progress.check()
                table, used = _count_records(records, k, both_strands, table, used)
            solid.append(_harvest(table, min_count, spectrum))
        rows = np.concatenate(solid)
        if both_strands:
            mirrored = kmers.reverse_complements(rows, k)
            if k % 2 == 0:  # a palindrome is one edge
                mirrored = mirrored[(mirrored != rows).any(axis=1)]
            rows = np.concatenate([rows, mirrored])
        return starts[span[1]] / max(starts[-1], 1), spectrum, kmers.bucket(rows)

    return workers.stream(count_group, even_spans(starts, _RECORDS_PER_TASK))


@kernel
def _count_records(
    records: np.ndarray, k: int, both_strands: bool, table: np.ndarray, used: int
) -> tuple[np.ndarray, int]:
    """Add the records' k-mers to the table, whose last column is the count; it may grow."""
    scratch = np.zeros((2, table.shape[1]), np.uint64)
    done = 0
    while True:
        done, used = _fill(records, done, k, both_strands, table, used, scratch)
        if done == len(records):
            return table, used
        larger = np.zeros((2 * len(table), table.shape[1]), np.uint64)
        for row in range(len(table)):
            if table[row, -1]:
                _add(larger, table, row, table[row, -1], table.shape[1] - 1)
        table = larger


@helper
def _fill(
    records: np.ndarray,
    first: int,
    k: int,
    both_strands: bool,
    table: np.ndarray,
    used: int,
    scratch: np.ndarray,
) -> tuple[int, int]:
    """Count records from `first` on, until the table is half full. Returns the next one."""
    words = table.shape[1] - 1
    for r in range(first, len(records)):
        if 2 * used + 64 > len(table):
            return r, used
        n = signed(records[r, words] & KMER_COUNT)
        kmers.reverse_complement(records, r, n + k - 1, scratch, 1)
        # The constant lets the compiler unroll the commonest case.
        if words == 1:
            used += _add_kmers(records, (r, n), k, both_strands, table, scratch, 1)
        else:
            used += _add_kmers(records, (r, n), k, both_strands, table, scratch, words)
    return len(records), used


@helper
def _add_kmers(
    records: np.ndarray,
    record: tuple[int, int],
    k: int,
    both_strands: bool,
    table: np.ndarray,
    scratch: np.ndarray,
    words: int,
) -> int:
    """Count the k-mers of a record (its row, and their number), and return how many are new.

    Row 0 of `scratch` takes each k-mer in turn; row 1 has the record's reverse complement.
    """
    r, n = record
    new = 0
    for i in range(n):
        flipped = decided = False
        for w in range(words):
            bits = kmers.mask(k - 32 * w)
            forward = kmers.shifted(records[r, w], records[r, w + 1], i) & bits
            backward = kmers.shifted(scratch[1, w], scratch[1, w + 1], n - 1 - i) & bits
            flipped |= bool(backward < forward) & (not decided)
            decided |= bool(backward != forward)
            scratch[0, w] = backward if flipped & both_strands else forward
        new += _add(table, scratch, 0, np.uint64(1), words)
    return new


@helper
def _add(table: np.ndarray, rows: np.ndarray, row: int, times: np.uint64, words: int) -> bool:
    """Count a k-mer. Returns whether it is new."""
    digest = kmers.ZERO
    for w in range(words):
        digest = (digest ^ rows[row, w] ^ rows[row, w] >> 29) * kmers.MIX
    last = np.uint64(len(table) - 1)
    slot = digest >> 32 & last
    while table[slot, words]:
        same = True
        for w in range(words):
            same &= table[slot, w] == rows[row, w]
        if same:
            table[slot, words] += times
            return False
        slot = (slot + np.uint64(1)) & last
    for w in range(words):
        table[slot, w] = rows[row, w]
    table[slot, words] = times
    return True


@kernel
def _harvest(table: np.ndarray, min_count: int, spectrum: np.ndarray) -> np.ndarray:
    """The rows counted often enough. Uses up the table, and adds all counts to the spectrum."""
    kept = 0
    for row in range(len(table)):
        times = signed(min(table[row, -1], _MAX_COUNT))
        spectrum[min(times, len(spectrum) - 1)] += 1
        for w in range(table.shape[1] - 1):
            table[kept, w] = table[row, w]
        table[kept, -1] = times
        kept += times >= min_count
    spectrum[0] = 0
    return table[:kept].copy()
