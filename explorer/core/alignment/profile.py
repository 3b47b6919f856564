"""Aligning one text to a row of columns, with affine gap costs, within a band.

The band says for each base how many columns must (`low`) and may (`high`) be used up by the
time that it is placed. Both rise, and low <= high, so there always is an alignment.
"""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from explorer.core.kernels import helper, signed, unsigned

# Twice BLASTN's scores, so that a gap's opening cost can be split between its two ends.
MATCH, MISMATCH, GAP_END, GAP_EXTEND = 4, 6, 5, 4

# A column's flags: a bit for each base code that it holds, and what earlier gaps did there.
# Following an earlier gap is cheap, as it is just another path through the bubble.
FOLLOWING_DISCOUNT = 2
SKIPPED, GAP_STARTS, GAP_STOPS = 32, 64, 128

# The rows of an ear's table, which has a place for each of its bases. BEFORE is how many columns
# come before the base, and SHARES whether it shares the next one.
CODE, LOW, HIGH, BEFORE, SHARES, LEAST = range(6)
EAR_ROWS, SCORE_ROWS = 6, 7
LANES = 16  # vectorised passes run on to a multiple of this, over cells that are not used

_DIAGONAL, _FROM_SKIP, _FROM_INSERT, _SKIP_GOES_ON, _INSERT_GOES_ON = 0, 1, 2, 4, 8
_NEVER = -(10**9)
_short = cast(Callable[[Any], int], np.int32)  # numba would widen each sum, and halve the lanes


@helper
def align_to_columns(
    ear: np.ndarray, flags: np.ndarray, scores: np.ndarray, trace: np.ndarray, loose: tuple
) -> None:
    """Fill in an ear's BEFORE and SHARES. Where scores tie, gaps go to the left.

    `loose` says whether columns before its first base, and after its last, are passed for free.
    `scores` is room for two more than the columns in each row, and `trace` for the band's cells;
    and both for LANES more.
    """
    n, m = ear.shape[1], len(flags)
    # A long gap could be cut up to pick out chance matches, so the longer, the dearer a cut.
    gap_end = int(GAP_END * (1 + math.log2(max(abs(n - m) / 64, 1.0))))
    # Place j of these is for j columns used up, but `best` has a place before its first.
    best, insert, held, opening, closing = scores[0], scores[1], scores[2], scores[3], scores[4]
    unskipped, skip = scores[5], scores[6]
    extension = 0  # counted in both ends of a gap, so that the best gap is a running maximum
    for used in range(m + 1):
        flag = held[used] = signed(flags[used - 1]) if used else 0
        opening[used] = extension - gap_end + FOLLOWING_DISCOUNT * (flag & GAP_STARTS > 0)
        extension += GAP_EXTEND * (flag & SKIPPED == 0)
        closing[used] = FOLLOWING_DISCOUNT * (flag & GAP_STOPS > 0) - gap_end - extension
        best[used + 1] = insert[used] = _NEVER

    # A row takes three passes. Only the second needs the cell before, so the others are vectorised.
    one, start, first, reach, bit = unsigned(1), 0, 0, 0, _short(0)
    for i in range(n + 1):
        width = (ear[HIGH, i] if i < n else m) + 1 - first
        best[first] = _NEVER
        for t in range((reach + LANES - 1) & -LANES):
            j = unsigned(first + t)
            opened = _short(best[j + one] - 2 * gap_end)
            move = _INSERT_GOES_ON * (insert[j] >= opened)
            insert[j] = inserted = _short(max(insert[j], opened) - GAP_EXTEND)
            matched = _short(best[j] + (_short(held[j] & bit) != 0) * (MATCH + MISMATCH) - MISMATCH)
            unskipped[j] = max(matched, inserted)
            trace[unsigned(start + t)] = move | _FROM_INSERT * (inserted > matched)
        for t in range(reach, width):  # base i - 1 may not end this far on
            unskipped[unsigned(first + t)] = _NEVER * (i > 0 or (t > 0 and not loose[0]))
            insert[unsigned(first + t)] = _NEVER
            trace[unsigned(start + t)] = _DIAGONAL
        if i == n and loose[1]:
            m = first
            for used in range(first, first + reach):
                m = used if unskipped[used] > unskipped[m] else m
            break
        skip[first] = running = _short(_NEVER)
        j, last = unsigned(first), unsigned(first + width - 1)
        while j < last:
            skip[j + one] = running = max(running, _short(unskipped[j] + opening[j + one]))
            j += one
        best[first + 1] = unskipped[first]
        for t in range(1, 1 + ((width + LANES - 2) & -LANES)):
            j = unsigned(first + t)
            closed, move = _short(skip[j] + closing[j]), signed(trace[unsigned(start + t)])
            move = move & _INSERT_GOES_ON | _FROM_SKIP if closed > unskipped[j] else move
            trace[unsigned(start + t)] = move | _SKIP_GOES_ON * (skip[j] == skip[j - one])
            best[j + one] = max(closed, unskipped[j])
        if i < n:
            start, first, bit = start + width, ear[LOW, i], _short(1 << ear[CODE, i])
            reach = ear[HIGH, i] + 1 - first

    _trace_back(ear, trace, start, m)


@helper
def _trace_back(ear: np.ndarray, trace: np.ndarray, start: int, j: int) -> None:
    """From the last row, which begins at `start`, and column j."""
    i, move = ear.shape[1], _DIAGONAL
    while i:
        cell = trace[start + j - ear[LOW, i - 1]]
        move = move or cell & 3
        if move == _FROM_SKIP:
            j -= 1
            move = move if cell & _SKIP_GOES_ON else _DIAGONAL
        else:
            i -= 1
            start -= ear[HIGH, i] + 1 - (ear[LOW, i - 1] if i else 0)
            j -= move == _DIAGONAL
            ear[BEFORE, i], ear[SHARES, i] = j, move == _DIAGONAL
            move = move if cell & _INSERT_GOES_ON else _DIAGONAL
