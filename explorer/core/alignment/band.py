"""A band for aligning long texts, laid along a chain of words that each text has just once."""

import math

import numpy as np

from explorer.core.kernels import kernel

FULL_CELLS = 1_000_000  # up to here there is no need for a band
BAND_CELLS = 100_000_000  # about the most that a band may hold
_CLUSTER_DRIFT, _CLUSTER_GAP = 100, 1000
_MARGIN = 12  # room around an anchor, so that a gap can slide past it
# Texts that are three quarters alike share this part of their words, or more.
_RELATED, _LEAST_UNRELATED = 0.01, 200


def band(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each code of `a`, the least and the most of `b` that may lie before its end."""
    low, high = np.zeros(len(a), np.int64), np.full(len(a), len(b), np.int64)
    if len(a) * len(b) <= FULL_CELLS:
        return low, high
    width = max(BAND_CELLS // (len(a) + len(b)), 16)
    open_boxes = [(0, len(a), 0, len(b))]
    while open_boxes:
        top, bottom, left, right = open_boxes.pop()
        i, j = _anchors(a[top:bottom], b[left:right])
        if len(i):
            i, j = i + top, j + left
            tops, bottoms = np.append(top, i + 1), np.append(i, bottom)
            lefts, rights = np.append(left, j + 1), np.append(j, right)
            box = np.searchsorted(i, np.arange(top, bottom))
            low[top:bottom], high[top:bottom] = lefts[box], rights[box]
            low[i], high[i] = j, j + 1
            sides = bottoms - tops, rights - lefts
            large = (np.minimum(*sides) > width) | (np.multiply(*sides) > FULL_CELLS)
            open_boxes += zip(tops[large], bottoms[large], lefts[large], rights[large], strict=True)
        elif _are_unrelated(a[top:bottom], b[left:right]):
            # Only the two ends can go on matching, so the band runs inwards from both.
            rows, half = np.arange(bottom - top), min(bottom - top, right - left) // 2
            diagonal = np.maximum(rows + right - (bottom - top), left + half)
            diagonal[:half] = rows[:half] + left
            low[top:bottom] = np.clip(diagonal - _MARGIN, left, right)
            high[top:bottom] = np.clip(diagonal + _MARGIN, left, right)
        elif min(bottom - top, right - left) > width:
            # Nothing to go by: keep near the diagonal, and leave the difference as one gap.
            diagonal = np.arange(bottom - top) + left
            low[top:bottom] = np.clip(diagonal - width // 2, left, right)
            high[top:bottom] = np.clip(diagonal + width // 2, left, right)
    rows = np.arange(len(a))
    return low[np.maximum(rows - _MARGIN, 0)], high[np.minimum(rows + _MARGIN, len(a) - 1)]


def _word_length(a: np.ndarray, b: np.ndarray) -> int:
    """So long that the texts share no word by chance."""
    return min(math.ceil(math.log(len(a) * len(b), 4)) + 2, 31)


def _are_unrelated(a: np.ndarray, b: np.ndarray) -> bool:
    """Whether the shorter text has hardly a word of the longer, be it a repeated one."""
    if min(len(a), len(b)) < _LEAST_UNRELATED:
        return False
    short, long = (np.sort(_words(codes, _word_length(a, b))) for codes in sorted((a, b), key=len))
    shared = np.count_nonzero(long.take(np.searchsorted(long, short), mode="clip") == short)
    return bool(shared < _RELATED * len(short))


def _anchors(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rising positions that match: shared unique words, or else the shared start and end."""
    k = _word_length(a, b)
    (words_a, at_a), (words_b, at_b) = _unique_words(a, k), _unique_words(b, k)
    _, in_a, in_b = np.intersect1d(words_a, words_b, assume_unique=True, return_indices=True)
    if len(in_a):
        order = np.argsort(at_a[in_a])
        i, j = at_a[in_a][order], at_b[in_b][order]
        chain = _longest_rising(j)
        i, j = _without_detours(i[chain] + k // 2, j[chain] + k // 2, len(b) - len(a))
        if len(i):
            return i, j
    size = min(len(a), len(b))
    suffix = np.append(a[-size:][::-1] != b[-size:][::-1], True).argmax()
    prefix = min(np.append(a[:size] != b[:size], True).argmax(), size - suffix)
    start, end = np.arange(prefix * (prefix >= k)), np.arange(-suffix * (suffix >= k), 0)
    ends = np.append(start, end)
    return ends % len(a), ends % len(b)


def _without_detours(
    i: np.ndarray, j: np.ndarray, last_diagonal: int
) -> tuple[np.ndarray, np.ndarray]:
    """Drop each cluster of anchors that is shorter than the two gaps needed to reach it.

    Unrelated texts share a short repeat here and there, which must not bend the band.
    """
    while len(i):
        diagonal = j - i
        is_cut = (np.abs(np.diff(diagonal)) > _CLUSTER_DRIFT) | (np.diff(i) > _CLUSTER_GAP)
        first = np.flatnonzero(np.append(True, is_cut))
        last = np.append(first[1:], len(i)) - 1
        into = diagonal[first] - np.append(0, diagonal[last[:-1]])
        out = np.append(diagonal[first[1:]], last_diagonal) - diagonal[last]
        detour = (np.abs(into) + np.abs(out) - np.abs(into + out)) / 2
        # Neighbours on one stray diagonal hide each other's detour, so the chain must pay too.
        lowest, highest = sorted((0, last_diagonal))
        astray = np.maximum(diagonal[first] - highest, lowest - diagonal[first])
        span = i[last] - i[first] + _MARGIN
        is_stray = (span < detour) | (span.sum() < astray)
        if not is_stray.any():
            break
        keep = np.repeat(~is_stray, last - first + 1)
        i, j = i[keep], j[keep]
    return i, j


def _unique_words(codes: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    words = _words(codes, k)
    order = np.argsort(words)
    differs = np.concatenate([[True], np.diff(words[order]) != 0, [True]])
    alone = order[(differs[1:] & differs[:-1])[: len(order)]]
    return words[alone], alone


@kernel
def _words(codes: np.ndarray, k: int) -> np.ndarray:
    words = np.empty(len(codes), np.int64)
    word = 0
    for i, code in enumerate(codes):
        word = words[i] = (word << 2 | code & 3) & ((1 << 2 * k) - 1)
    return words[k - 1 :]


@kernel
def _longest_rising(values: np.ndarray) -> np.ndarray:
    """The indices of a longest rising subsequence."""
    ends = np.empty(len(values), np.int64)
    previous = np.empty(len(values), np.int64)
    size = 0
    for i, value in enumerate(values):
        low, high = 0, size
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if values[ends[middle]] < value else (low, middle)
        previous[i] = ends[low - 1] if low else -1
        ends[low] = i
        size = max(size, low + 1)
    for place in range(size - 1, 0, -1):
        ends[place - 1] = previous[ends[place]]
    return ends[:size]
