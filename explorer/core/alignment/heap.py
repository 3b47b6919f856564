"""A binary heap of numbers for kernels: the one with the least key comes first, then the least."""

import numpy as np

from explorer.core.kernels import helper


@helper
def push(heap: np.ndarray, size: int, key: np.ndarray, item: int) -> int:
    """Add an item to `heap[:size]`, and return the new size."""
    at = size
    while at and _is_before(key, item, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = item
    return size + 1


@helper
def pop(heap: np.ndarray, size: int, key: np.ndarray) -> int:
    """Remove `heap[0]`, and return the new size."""
    size -= 1
    at, child = 0, 1
    while child < size:
        child += (child + 1 < size) & _is_before(key, heap[child + 1], heap[child])
        if _is_before(key, heap[size], heap[child]):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = heap[size]
    return size


@helper
def _is_before(key: np.ndarray, one: int, other: int) -> bool:
    return (key[one] < key[other]) | ((key[one] == key[other]) & (one < other))
