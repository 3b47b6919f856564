"""Cutting sequences into super-k-mers, and sharing these out among partitions.

A super-k-mer is a run of k-mers with one minimizer. A k-mer and its reverse complement have
the same minimizer wherever they occur, so each partition can be counted on its own. A record
is one word longer than a k-mer: its bases, and in the last byte its number of k-mers.
"""

import threading
from collections.abc import Iterator
from typing import IO

import numpy as np

from explorer.core.debruijn import kmers
from explorer.core.dna import BREAK
from explorer.core.formats.spool import temporary_file, write_temporary
from explorer.core.kernels import helper, kernel
from explorer.core.ragged import Ragged, starts_of

PARTITIONS = 1024
KMER_COUNT = np.uint64(0xFF)
_MAX_MINIMIZER = 10
_WINDOW = 1 << 14  # k-mers handled at a time, to stay in the cache


def split(codes: np.ndarray, k: int) -> Ragged:
    """The super-k-mers of a stretch of two-bit codes, grouped by partition."""
    records, partitions = _split(codes, k, kmers.words_for(k) + 1)
    return kmers.scatter(records, partitions, PARTITIONS)


@kernel
def _split(codes: np.ndarray, k: int, words: int) -> tuple[np.ndarray, np.ndarray]:
    total = max(len(codes) - k + 1, 0)
    m = min(_MAX_MINIMIZER, (k + 1) // 2)
    most = min(32, 32 * words - 4 - (k - 1))
    packed = _pack(codes, words)
    records = np.empty((total, words), np.uint64)  # pages that are never touched cost nothing
    partitions = np.empty(total, np.int32)
    hashes, spare = np.empty(_WINDOW + k, np.uint32), np.empty(_WINDOW + k, np.uint32)
    cuts = np.zeros(_WINDOW + 1, np.int32)
    count = 0
    for offset in range(0, total, _WINDOW):
        size = min(_WINDOW, total - offset)
        _hash_mmers(codes[offset : offset + size + k - 1], m, hashes)
        covered = 1
        while covered < k - m + 1:  # the window's minimum by doubling, which vectorises
            step = min(covered, k - m + 1 - covered)
            covered += step
            _pairwise_minimum(hashes, hashes[step:], spare[: size + k - m + 1 - covered])
            hashes, spare = spare, hashes
        runs = 1
        for i in range(1, size):
            cuts[runs] = i
            runs += hashes[i] != hashes[i - 1]
        cuts[runs] = size
        for run in range(runs):
            minimizer = hashes[cuts[run]]
            start, stop = offset + cuts[run], offset + cuts[run + 1]
            while minimizer and start < stop:
                n = min(most, stop - start)
                for w in range(words):
                    at = (start >> 5) + w
                    records[count, w] = kmers.shifted(packed[at], packed[at + 1], start & 31)
                records[count, -1] = records[count, -1] & ~KMER_COUNT | np.uint64(n)
                partitions[count] = np.uint64(minimizer) * kmers.MIX >> 40 & (PARTITIONS - 1)
                count += 1
                start += n
    return records[:count], partitions[:count]


@kernel
def _pack(codes: np.ndarray, padding: int) -> np.ndarray:
    packed = np.zeros(len(codes) // 32 + padding + 1, np.uint64)
    for w in range((len(codes) + 31) // 32):
        word = kmers.ZERO
        for i, code in enumerate(codes[32 * w : 32 * w + 32]):
            word |= np.uint64(code & 3) << (62 - 2 * i)
        packed[w] = word
    return packed


@helper
def _hash_mmers(codes: np.ndarray, m: int, hashes: np.ndarray) -> None:
    """Hash each m-mer, alike on both strands. One with a break gets 0, and so is the minimizer."""
    forward = backward = valid = 0
    for i, code in enumerate(codes):
        forward = (forward << 2 | code & 3) & ((1 << 2 * m) - 1)
        backward = backward >> 2 | (3 - (code & 3)) << (2 * m - 2)
        valid = 0 if code == BREAK else valid + 1
        digest = ((min(forward, backward) ^ 0x5BD1E) * 0x2545F4914F6CDD1D >> 32) | 1
        hashes[np.uint64(max(i - m + 1, 0))] = digest if valid >= m else 0


@helper
def _pairwise_minimum(a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(out)):
        out[i] = min(a[i], b[i])


class Partitions:
    """Super-k-mers in memory up to `budget` bytes, and beyond that in a temporary file.

    The file has no name, so the system removes it however the program ends.
    """

    def __init__(self, k: int, budget: int) -> None:
        self.k = k
        self.sizes = np.zeros(PARTITIONS, np.int64)
        self._budget = budget
        self._words = kmers.words_for(k) + 1
        self._held: list[Ragged] = []
        self.held_bytes = 0
        self._file: IO[bytes] | None = None
        self._spills: list[np.ndarray] = []  # where each partition starts, in records
        self._lock = threading.Lock()

    def add(self, records: Ragged) -> None:
        """Take in super-k-mers that `split` has grouped by partition."""
        self._held.append(records)
        self.held_bytes += records.values.nbytes
        self.sizes += records.lengths
        if self.held_bytes > self._budget:
            self._spill()

    def read(self, partition: int) -> Iterator[np.ndarray]:
        """One partition's super-k-mers, in one or more tables."""
        if self._held:
            yield self._gather(partition)
        for starts in self._spills:
            assert self._file
            records = np.empty((starts[partition + 1] - starts[partition], self._words), np.uint64)
            with self._lock:
                self._file.seek(starts[partition] * self._words * 8)
                self._file.readinto(records)  # type: ignore[attr-defined]
            yield records

    def close(self) -> None:
        """Free the memory and the file."""
        self._held.clear()
        if self._file:
            self._file.close()

    def _gather(self, partition: int) -> np.ndarray:
        return np.concatenate([records[partition] for records in self._held])

    def _spill(self) -> None:
        self._file = self._file or temporary_file()
        starts = starts_of(np.sum([records.lengths for records in self._held], axis=0))
        for partition in np.flatnonzero(np.diff(starts)).tolist():
            write_temporary(self._file, self._gather(partition).data)
        self._spills.append(starts + (self._spills[-1][-1] if self._spills else 0))
        self._held.clear()
        self.held_bytes = 0
