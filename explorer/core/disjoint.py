"""Disjoint sets, for kernels. `label[i]` leads towards the smallest member of i's set."""

import numpy as np

from explorer.core.kernels import helper, kernel


@helper
def root(label: np.ndarray, i: int) -> int:
    """The smallest member of i's set."""
    while label[i] != i:
        label[i] = label[label[i]]
        i = label[i]
    return i


@helper
def unite(label: np.ndarray, i: int, j: int) -> bool:
    """Merge the sets of i and j, and return whether they were apart."""
    i, j = root(label, i), root(label, j)
    label[max(i, j)] = min(i, j)
    return i != j


@kernel
def components(count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each of `count` items, the smallest that the pairs (a[i], b[i]) connect it to."""
    label = np.arange(count)
    for i in range(len(a)):
        unite(label, a[i], b[i])
    for i in range(count):
        label[i] = root(label, i)
    return label
