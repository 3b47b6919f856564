"""Stretches of any length in a *text*: bases packed two bits each into a row of 64-bit words.

Places count bases. Reading or writing may touch one word more, so a text has a spare one.
"""

import numpy as np

from explorer.core.debruijn import kmers
from explorer.core.kernels import helper, unsigned


@helper
def window(text: np.ndarray, at: int) -> np.uint64:
    """The 32 bases from a place on."""
    return kmers.shifted(text[unsigned(at >> 5)], text[unsigned((at >> 5) + 1)], at & 31)


@helper
def word_of(text: np.ndarray, start: int, count: int, skip: int, flip: bool) -> np.uint64:
    """Up to 32 bases of a stretch, after the first `skip`. `flip` reads its other strand."""
    size = min(count - skip, 32)
    word = window(text, start + (count - skip - size if flip else skip))
    spare = 64 - 2 * size
    return (kmers.flipped(word) if flip else word >> spare) << spare


@helper
def put(text: np.ndarray, at: int, word: np.uint64) -> None:
    """Write a word's bases at the end of a text, over whatever follows."""
    i, bits = unsigned(at >> 5), 2 * (at & 31)
    text[i] = text[i] & ~(kmers.ALL_BITS >> bits) | word >> bits
    text[i + unsigned(1)] = word << 1 << (63 - bits)


@helper
def copy(text: np.ndarray, start: int, count: int, flip: bool, out: np.ndarray, at: int) -> int:
    """Write a stretch, or its other strand, at the end of `out`. Returns the new end."""
    skip = 0
    while skip < count:
        put(out, at + skip, word_of(text, start, count, skip, flip))
        skip += 32
    return at + count


@helper
def compare(text: np.ndarray, one: int, other: int, count: int, flip: bool) -> int:
    """-1, 0 or 1, as one stretch sorts before, with or after another, which may be flipped."""
    skip = 0
    while skip < count:
        x = window(text, one + skip) & kmers.mask(count - skip)
        y = word_of(text, other, count, skip, flip)
        if x != y:
            return -1 if x < y else 1
        skip += 32
    return 0


@helper
def mixed(word: np.uint64) -> np.uint64:
    """A hash of a word, whose high half is the better."""
    return (word ^ word >> 29) * kmers.MIX


@helper
def digest(text: np.ndarray, start: int, count: int) -> np.uint64:
    """A hash of a stretch."""
    value, skip = kmers.ZERO, 0
    while skip < count:
        value = mixed(value ^ window(text, start + skip) & kmers.mask(count - skip))
        skip += 32
    return value
