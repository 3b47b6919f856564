"""A hash table from names to their numbers, for kernels."""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import helper, kernel
from explorer.core.ragged import Ragged


class NameIndex(NamedTuple):
    slots: np.ndarray
    values: np.ndarray
    starts: np.ndarray


def index_names(names: Ragged) -> tuple[NameIndex, np.ndarray]:
    """The index, and for each name the number of its first occurrence."""
    slots = np.full(1 << (2 * len(names)).bit_length(), -1, np.int32)
    index = NameIndex(slots, names.values, names.starts)
    return index, _insert_all(index)


@kernel
def _insert_all(index: NameIndex) -> np.ndarray:
    first = np.empty(len(index.starts) - 1, np.int32)
    for number in range(len(first)):
        slot = _slot(index, index.values, index.starts[number], index.starts[number + 1])
        if index.slots[slot] < 0:
            index.slots[slot] = number
        first[number] = index.slots[slot]
    return first


@helper
def look_up(index: NameIndex, text: np.ndarray, start: int, stop: int) -> int:
    """The number of the name `text[start:stop]`, or -1."""
    return index.slots[_slot(index, text, start, stop)]


@helper
def _slot(index: NameIndex, text: np.ndarray, start: int, stop: int) -> int:
    digest = 0
    for i in range(start, stop):
        digest = (digest ^ text[i]) * 0x100000001B3
    mask = len(index.slots) - 1
    slot = (digest * 0x2545F4914F6CDD1D >> 32) & mask
    while index.slots[slot] >= 0:
        other = index.starts[index.slots[slot]]
        if index.starts[index.slots[slot] + 1] - other == stop - start:
            i = 0
            while start + i < stop and text[start + i] == index.values[other + i]:
                i += 1
            if start + i == stop:
                break
        slot = (slot + 1) & mask
    return slot
