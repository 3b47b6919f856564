"""Pieces of unipaths, and joining them.

Pieces lie end to end in a row of words. Each has a header, its packed bases, and its *mass*:
twice the sum of its k-mers' counts. The header holds the number of bases and the state of both
ends. An *open* end is a k-mer that one other piece ends with too; each has half its mass. Its
state names the bucket in which the two will meet. With both strands, a piece stands for its
mirror image too.
"""

import numpy as np

from explorer.core.debruijn import packed
from explorer.core.kernels import helper, kernel, signed, unsigned
from explorer.core.ragged import Ragged

# At a TURN the unipath goes on into its own mirror image, by a palindromic k-mer or vertex.
# A bare CYCLE ends with the vertex that it starts with. OPEN + b waits for bucket b.
CLOSED, TURN, CYCLE, OPEN = range(4)
MAX_BUCKETS = 2048
_STATE_BITS = 12


@helper
def size_of(words: np.ndarray, piece: int) -> int:
    """The number of bases of the piece that starts at this word."""
    return signed(words[unsigned(piece)] >> 2 * _STATE_BITS)


@helper
def state_of(words: np.ndarray, piece: int, side: int) -> int:
    """The state of a piece's first end (0) or its last (1)."""
    return signed(words[unsigned(piece)] >> side * _STATE_BITS) & (1 << _STATE_BITS) - 1


@helper
def after(words: np.ndarray, piece: int) -> int:
    """Where the next piece starts."""
    return piece + 2 + (size_of(words, piece) + 31 >> 5)


@helper
def mass_of(words: np.ndarray, piece: int) -> int:
    """Twice the sum of the counts of a piece's k-mers."""
    return signed(words[unsigned(after(words, piece) - 1)])


@helper
def seal(words: np.ndarray, piece: int, end: int, first: int, last: int, mass: int) -> int:
    """Complete a piece whose bases run up to the place `end`. Returns where the next starts."""
    words[unsigned(piece)] = ((end - 32 * (piece + 1) << _STATE_BITS) + last << _STATE_BITS) + first
    words[unsigned(end + 31 >> 5)] = mass
    return (end + 31 >> 5) + 1


@helper
def _end_digest(words: np.ndarray, at: int, k: int) -> np.uint64:
    """A hash of a k-mer that is alike on both strands."""
    one, other = packed.word_of(words, at, k, 0, False), packed.word_of(words, at, k, 0, True)
    return packed.mixed(packed.mixed(min(one, other)) ^ max(one, other))


@helper
def open_state(words: np.ndarray, at: int, k: int, buckets: int) -> int:
    """The state of an open end, whose k-mer is at this place."""
    return OPEN + (signed(_end_digest(words, at, k) >> 44) * buckets >> 20)


def join(words: np.ndarray, buckets: range, k: int, both_strands: bool) -> np.ndarray:
    """Join the pieces whose ends meet in these buckets. The others come back as they are."""
    most = len(words) // 3
    starts, partner = np.empty(most + 1, np.int64), np.empty(2 * most, np.int32)
    slots = np.zeros(2 << (_locate(words, starts) or 1).bit_length(), np.uint64)
    out = np.empty(len(words) + 2, np.uint64)
    states = OPEN + buckets[0], OPEN + buckets[-1]
    return out[: _join(words, states, k, both_strands, starts, partner, slots, out)]


@kernel
def _locate(words: np.ndarray, starts: np.ndarray) -> int:
    """Note where each piece starts, and count them."""
    count = starts[0] = 0
    while starts[count] < len(words):
        starts[count + 1] = after(words, starts[count])
        count += 1
    return count


@helper
def _end_place(words: np.ndarray, starts: np.ndarray, end: int, k: int) -> int:
    """The place of an end's k-mer. Piece i has the ends 2i and 2i + 1."""
    piece = starts[unsigned(end >> 1)]
    return 32 * (piece + 1) + (end & 1) * (size_of(words, piece) - k)


@helper
def _match(
    words: np.ndarray,
    states: tuple[int, int],
    k: int,
    both_strands: bool,
    starts: np.ndarray,
    partner: np.ndarray,
    slots: np.ndarray,
) -> int:
    """Give each end within these states its partner, or -1. Returns the number of pieces."""
    end = 0
    while starts[end >> 1] < len(words):
        partner[end] = -1
        if states[0] <= state_of(words, starts[end >> 1], end & 1) <= states[1]:
            at = _end_place(words, starts, end, k)
            digest = _end_digest(words, at, k)
            slot, tag = signed(digest >> 16) & len(slots) - 1, digest << 32
            while slots[slot]:
                if (slots[slot] ^ tag) >> 32 == 0:
                    other = signed(slots[slot] ^ tag) - 1
                    flip, there = (end ^ other) & 1 == 0, _end_place(words, starts, other, k)
                    if (both_strands or not flip) and not packed.compare(words, at, there, k, flip):
                        partner[end], partner[other] = other, end
                        break
                slot = slot + 1 & len(slots) - 1
            slots[slot] = tag | np.uint64(end + 1)
        end += 1
    return end >> 1


@kernel
def _join(
    words: np.ndarray,
    states: tuple[int, int],
    k: int,
    both_strands: bool,
    starts: np.ndarray,
    partner: np.ndarray,
    slots: np.ndarray,
    out: np.ndarray,
) -> int:
    used = 0
    for seed in range(_match(words, states, k, both_strands, starts, partner, slots)):
        if starts[seed] < 0:  # it has been joined to an earlier one
            continue
        end = 2 * seed
        while partner[end] >= 0 and partner[end] >> 1 != seed:
            end = partner[end] ^ 1
        is_cycle = partner[end] >= 0
        first = last = state_of(words, starts[end >> 1], end & 1)
        at, mass, shared = 32 * (used + 1), 0, 0
        while end >= 0 and starts[end >> 1] >= 0:
            piece, flip = starts[end >> 1], end & 1 == 1
            start = 32 * (piece + 1) + (0 if flip else shared)
            at = packed.copy(words, start, size_of(words, piece) - shared, flip, out, at)
            mass += mass_of(words, piece)
            last, shared = state_of(words, piece, end & 1 ^ 1), k
            starts[end >> 1] = -1
            end = partner[end ^ 1]
        if is_cycle:  # its last k-mer is its first again
            at, first, last = at - 1, CYCLE, CYCLE
        used = seal(out, used, at, first, last, mass)
    return used


def route(
    words: np.ndarray, done: int, buckets: int, k: int, both_strands: bool
) -> tuple[Ragged, np.ndarray]:
    """The open pieces, each by the first of its buckets after `done`; and the whole unipaths."""
    out, starts = np.empty_like(words), np.zeros(buckets + 4, np.int64)
    _route(words, done, buckets, starts, out)
    whole, bent = out[starts[buckets] : starts[buckets + 1]], out[starts[buckets + 1] :]
    if len(bent):
        straight, scratch = (np.empty(2 * len(bent) + 2, np.uint64) for _ in range(2))
        bent = straight[: _straighten(bent, k, both_strands, scratch, straight)]
    return Ragged(out, starts[: buckets + 1]), np.concatenate([whole, bent])


@helper
def _destination(words: np.ndarray, piece: int, done: int, buckets: int) -> int:
    """A piece's next bucket. After the last come one for whole unipaths, and one for bent ones."""
    first, last = state_of(words, piece, 0), state_of(words, piece, 1)
    low, high = min(first, last) - OPEN, max(first, last) - OPEN
    if high < 0:
        return buckets + (high != CLOSED - OPEN)
    return high if (low < 0) | (low <= done) & (done < high) else low


@kernel
def _route(words: np.ndarray, done: int, buckets: int, starts: np.ndarray, out: np.ndarray) -> None:
    piece = 0
    while piece < len(words):
        starts[_destination(words, piece, done, buckets) + 2] += after(words, piece) - piece
        piece = after(words, piece)
    for bucket in range(2, len(starts)):
        starts[bucket] += starts[bucket - 1]
    piece = 0
    while piece < len(words):
        bucket, stop = _destination(words, piece, done, buckets) + 1, after(words, piece)
        at = starts[bucket]
        starts[bucket] += stop - piece
        while piece < stop:
            out[unsigned(at)] = words[unsigned(piece)]
            at, piece = at + 1, piece + 1


@kernel
def _straighten(
    words: np.ndarray, k: int, both_strands: bool, text: np.ndarray, out: np.ndarray
) -> int:
    """Spell out the way back from each turn, and start each bare cycle at its least k-mer.

    A unipath that is its own mirror image is left with a TURN at its first end.
    """
    piece = used = 0
    while piece < len(words):
        first, last = state_of(words, piece, 0), state_of(words, piece, 1)
        size, mass, flip = size_of(words, piece), mass_of(words, piece), first == TURN
        size = packed.copy(words, 32 * (piece + 1), size, flip, text, 0)
        if first != CYCLE:
            size = packed.copy(text, 0, size - (k - k % 2), True, text, size)
            size, mass = size - (first == last and k % 2 == 0), 2 * mass
        best, flip, kmers_in = 0, False, size - k + 1
        if first == last:
            for strand in range(1 + both_strands):
                for at in range(kmers_in):
                    if _is_less(text, at, strand == 1, best, flip, k):
                        best, flip = at, strand == 1
        # From that k-mer to the text's end, on its strand, and then on round the cycle.
        ahead = best + k if flip else size - best
        at = packed.copy(text, 0 if flip else best, ahead, flip, out, 32 * (used + 1))
        at = packed.copy(text, best + 1 if flip else k - 1, size - ahead, flip, out, at)
        used = seal(out, used, at, CLOSED if first == CYCLE else TURN, CLOSED, mass)
        piece = after(words, piece)
    return used


@helper
def _is_less(text: np.ndarray, one: int, flip: bool, other: int, flip_other: bool, k: int) -> bool:
    skip = 0
    while skip < k:
        x = packed.word_of(text, one, k, skip, flip)
        y = packed.word_of(text, other, k, skip, flip_other)
        if x != y:
            return bool(x < y)
        skip += 32
    return False
