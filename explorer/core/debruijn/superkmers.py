"""Cutting sequences into super-k-mers, and sharing these out among partitions.

A super-k-mer is a run of vertices, (k-1)-mers, with one minimizer, and the base on either side.
A vertex and its reverse complement have the same minimizer wherever they occur, so one partition
sees every k-mer that enters or leaves it. A record is one word longer than a k-mer: the bases,
and in the last 16 bits the fields below.
"""

import numpy as np

from explorer.core.debruijn import kmers, packed
from explorer.core.dna import BREAK
from explorer.core.kernels import helper, kernel, unsigned
from explorer.core.ragged import Ragged

PARTITIONS = 1024
GROUPS = 512  # into which a partition is cut when its turn comes, to fit the cache
MORE_VERTICES, HAS_BEFORE, HAS_AFTER, GROUP_SHIFT = 31, 32, 64, 7
_MAX_MINIMIZER = 11
_WINDOW = 1 << 12  # vertices handled at a time, to stay in the cache


def record_words(k: int) -> int:
    """How many 64-bit words a super-k-mer takes."""
    return kmers.words_for(k) + 1


def split(codes: np.ndarray, start: int, stop: int, k: int) -> Ragged:
    """The words of each partition's super-k-mers, for the vertices from `start` to `stop`."""
    words, total = record_words(k), stop - start
    own = np.full((total + k) // 32 * 32 + 32 * (words + 2), BREAK, np.uint8)
    stretch = codes[max(start - 1, 0) : stop + k - 1]
    own[start == 0 :][: len(stretch)] = stretch
    # Pages that are never touched cost nothing.
    records, partitions = np.empty((total, words), np.uint64), np.empty(total, np.int32)
    text, scratch = np.empty(len(own) // 32, np.uint64), np.zeros((3, _WINDOW + k), np.uint32)
    count = _split(own, own.view(np.uint64), total, k, text, scratch, records, partitions)
    found = kmers.scatter(records[:count], partitions[:count], PARTITIONS)
    return Ragged(found.values.ravel(), found.starts * words)


def in_groups(words: np.ndarray, k: int) -> Ragged:
    """The records of one or more partitions, by group."""
    records = words.reshape(-1, record_words(k))
    return kmers.scatter(records, records[:, -1].astype(np.uint16) >> GROUP_SHIFT, GROUPS)


@kernel
def _split(
    codes: np.ndarray,
    octets: np.ndarray,
    total: int,
    k: int,
    text: np.ndarray,
    scratch: np.ndarray,
    records: np.ndarray,
    partitions: np.ndarray,
) -> int:
    """Fill in the records and their partitions, and count them. Vertex i starts at code i + 1."""
    words, m = records.shape[1], min(_MAX_MINIMIZER, (k + 1) // 2)
    most, cuts = min(32, 32 * words - 8 - k), scratch[2]
    _pack(octets, text)
    count = 0
    for offset in range(0, total, _WINDOW):
        size = min(_WINDOW, total - offset)
        minimizers = scratch[
            _minimize(codes[offset + 1 : offset + size + k - 1], k - 1, m, scratch)
        ]
        runs = 1
        for i in range(1, size):
            cuts[unsigned(runs)] = i
            runs += minimizers[unsigned(i)] != minimizers[unsigned(i - 1)]
        cuts[runs] = size
        for run in range(runs):
            minimizer = np.uint64(minimizers[cuts[run]])
            share = np.int64(packed.mixed(minimizer * kmers.MIX) >> 40)
            start, stop = offset + cuts[run], offset + cuts[run + 1]
            while minimizer and start < stop:
                n = min(most, stop - start)
                fields = (n - 1) | HAS_BEFORE * (codes[unsigned(start)] != BREAK)
                fields |= HAS_AFTER * (codes[unsigned(start + n + k - 1)] != BREAK)
                w = 0
                while w < words:
                    bits = kmers.mask(n + k - 32 * w)
                    records[count, w] = packed.window(text, start + 32 * w) & bits
                    w += 1
                records[count, words - 1] |= np.uint64(fields | (share & GROUPS - 1) << GROUP_SHIFT)
                partitions[count] = share // GROUPS & PARTITIONS - 1
                count += fields != 0  # a lone vertex is in no k-mer
                start += n
    return count


@helper
def _pack(octets: np.ndarray, text: np.ndarray) -> None:
    """Pack codes eight at a time: a product gathers four of them in its top byte."""
    for w in range(len(text)):
        word = kmers.ZERO
        for i in range(4):
            eight = octets[unsigned(4 * w + i)] & np.uint64(0x0303030303030303)
            gathered = eight * np.uint64(0x40100401)
            word = word << 16 | gathered >> 16 & np.uint64(0xFF00) | gathered >> 56
        text[w] = word


@helper
def _minimize(codes: np.ndarray, length: int, m: int, rows: np.ndarray) -> int:
    """Find the least hash of the m-mers in each stretch of this length; 0 if it has a break.

    Words and windows grow by doubling, as such loops vectorise. Each step goes from one of the
    first two rows to the other, and the last one's row is returned.
    """
    row, covered = 0, 1
    for i in range(len(codes)):
        rows[0, i] = (codes[i] & 3) | (codes[i] >> 2) * 0x80000000
    while covered < m:
        step = min(covered, m - covered)
        covered += step
        _lengthen(rows[row], rows[row, step:], 2 * step, rows[1 - row, : len(codes) + 1 - covered])
        row = 1 - row
    _hash(rows[row, : len(codes) + 1 - m], m)
    while covered < length:
        step = min(covered - m + 1, length - covered)
        covered += step
        _pairwise_minimum(rows[row], rows[row, step:], rows[1 - row, : len(codes) + 1 - covered])
        row = 1 - row
    return row


@helper
def _lengthen(a: np.ndarray, b: np.ndarray, bits: int, out: np.ndarray) -> None:
    """Join overlapping words. The top bit marks a break."""
    factor = np.uint32(1 << bits)
    for i in range(len(out)):
        out[i] = a[i] * factor | a[i] & 0x80000000 | b[i]


@helper
def _hash(words: np.ndarray, m: int) -> None:
    """Replace each m-mer by a hash that is alike on both strands."""
    factor = np.uint32(1 << 32 - 2 * m)
    for i in range(len(words)):
        forward, word = np.uint32(words[i] * factor), np.uint32(~words[i])
        word = np.uint32(word >> 2 & 0x33333333 | (word & 0x33333333) << 2)
        word = np.uint32(word >> 4 & 0x0F0F0F0F | (word & 0x0F0F0F0F) << 4)
        word = np.uint32(word >> 8 & 0x00FF00FF | (word & 0x00FF00FF) << 8)
        backward = np.uint32((word >> 16 | word << 16) & np.uint32(-factor))
        least = np.uint32(min(forward, backward) ^ 0x5BD1E995)
        value = np.uint32(np.uint32(least ^ least >> 15) * 0x2545F491 | 1)
        words[i] = np.uint32(0) if words[i] >> 31 else value


@helper
def _pairwise_minimum(a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(out)):
        out[i] = min(a[i], b[i])
