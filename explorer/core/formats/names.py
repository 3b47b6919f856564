"""A hash table from names to their numbers, for kernels."""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import helper, kernel, signed, unsigned
from explorer.core.ragged import Ragged

_BATCH = 512
_NUMBER = (1 << 32) - 1


class NameIndex(NamedTuple):
    """A hash table, with the two arrays of the names that it indexes."""

    slots: np.ndarray  # 31 bits of a name's digest above its number, or -1
    values: np.ndarray
    starts: np.ndarray


def index_names(names: Ragged) -> tuple[NameIndex, np.ndarray]:
    """The index, and for each name the number of its first occurrence."""
    slots = np.full(1 << (3 * len(names) // 2).bit_length(), -1, np.int64)
    index = NameIndex(slots, names.values, names.starts)
    return index, _insert_all(index)


@kernel
def _insert_all(index: NameIndex) -> np.ndarray:
    slots, values, starts = index
    first = np.empty(len(starts) - 1, np.int32)
    for number in range(len(first)):
        first[number] = _digest(values, starts[number], starts[number + 1])
    for number in range(len(first)):
        digest = signed(first[number])
        slot = _slot(index, digest, values, starts[number], starts[number + 1])
        if slots[slot] < 0:
            slots[slot] = digest << 32 | number
        first[number] = slots[slot] & _NUMBER
    return first


@helper
def look_up(index: NameIndex, text: np.ndarray, start: int, stop: int) -> int:
    """The number of the name `text[start:stop]`, or -1."""
    entry = index.slots[_slot(index, _digest(text, start, stop), text, start, stop)]
    return entry & _NUMBER if entry >= 0 else -1


@kernel
def look_up_all(index: NameIndex, text: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """`look_up` for each row of start and stop, several times as fast.

    A look-up waits for memory three times. In short loops of their own, those waits overlap.
    """
    slots, values, starts = index
    numbers, mask = np.empty(len(bounds), np.int32), len(slots) - 1
    digest, entry, place, letter = np.empty((4, _BATCH), np.int64)
    for first in range(0, len(bounds), _BATCH):
        batch, found = bounds[first : first + _BATCH], numbers[first : first + _BATCH]
        for i in range(len(batch)):
            digest[i] = _digest(text, batch[i, 0], batch[i, 1])
        for i in range(len(batch)):
            entry[i] = slots[digest[i] & mask]
        for i in range(len(batch)):
            slot = digest[i]
            while entry[i] >= 0 and entry[i] >> 32 != digest[i]:
                slot += 1
                entry[i] = slots[slot & mask]
            found[i] = entry[i] & _NUMBER if entry[i] >= 0 else 0
        for i in range(len(batch)):
            place[i] = starts[found[i]]
        for i in range(len(batch)):
            letter[i] = values[place[i]]
        for i in range(len(batch)):
            start, stop = batch[i, 0], batch[i, 1]
            if letter[i] != text[start] or not _is_name(index, found[i], text, start, stop):
                found[i] = look_up(index, text, start, stop)
    return numbers


@helper
def _digest(text: np.ndarray, start: int, stop: int) -> int:
    digest = 0
    for i in range(start, stop):
        digest = (digest ^ text[unsigned(i)]) * 0x100000001B3
    return (digest ^ digest >> 29) * 0x2545F4914F6CDD1D >> 33 & 0x7FFFFFFF


@helper
def _slot(index: NameIndex, digest: int, text: np.ndarray, start: int, stop: int) -> int:
    """The slot that holds the name, or else the free one that would."""
    mask = len(index.slots) - 1
    slot = digest & mask
    while index.slots[slot] >= 0:
        entry = index.slots[slot]
        if entry >> 32 == digest and _is_name(index, entry & _NUMBER, text, start, stop):
            break
        slot = (slot + 1) & mask
    return slot


@helper
def _is_name(index: NameIndex, number: int, text: np.ndarray, start: int, stop: int) -> bool:
    other = index.starts[number]
    if index.starts[number + 1] - other != stop - start:
        return False
    while start < stop and text[unsigned(start)] == index.values[unsigned(other)]:
        start, other = start + 1, other + 1
    return start == stop
