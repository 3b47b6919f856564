"""Aligning one text to a row of columns, with affine gap costs, within a band.

The band says for each base how many columns must (`low`) and may (`high`) be used up by the
time that it is placed. Both rise, and low <= high, so there always is an alignment.
"""

import numpy as np

from explorer.core.kernels import kernel

# Twice BLASTN's scores, so that a gap's opening cost can be split between its two ends.
MATCH, MISMATCH, GAP_END, GAP_EXTEND = 4, 6, 5, 4

# A column's flags: a bit for each base code that it holds, and what earlier gaps did there.
# Following an earlier gap is cheap, as it is just another path through the bubble.
FOLLOWING_DISCOUNT = 2
SKIPPED, GAP_STARTS, GAP_STOPS = 32, 64, 128

_DIAGONAL, _FROM_SKIP, _FROM_INSERT, _SKIP_GOES_ON, _INSERT_GOES_ON = 0, 1, 2, 4, 8
_NEVER = -(10**9)


@kernel
def align_to_columns(
    codes: np.ndarray, flags: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each base: how many columns come before it, and whether it shares the next one.

    Where scores tie, gaps go to the left.
    """
    n, m = len(codes), len(flags)
    # A long gap could be cut up to pick out chance matches, so the longer, the dearer a cut.
    gap_end = int(GAP_END * (1 + np.log2(max(abs(n - m) / 64, 1.0))))
    row_start = np.zeros(n + 2, np.int64)
    for i in range(n + 1):
        row_start[i + 1] = row_start[i] + (high[i] if i < n else m) - (low[i - 1] if i else 0) + 1
    trace = np.empty(row_start[n + 1], np.uint8)
    best = np.full(m + 1, _NEVER, np.int64)
    insert = np.full(m + 1, _NEVER, np.int64)

    for i in range(n + 1):
        first = low[i - 1] if i else 0
        reach = high[i - 1] if i else -1  # base i - 1 may end no further on
        bit = 1 << codes[i - 1] if i else 0
        skip = corner = left = _NEVER
        for j in range(first, (high[i] if i < n else m) + 1):
            score, move, goes_on = _NEVER if i or j else 0, _DIAGONAL, 0
            if j <= reach:
                if j > first:
                    score = corner + (MATCH if flags[j - 1] & bit else -MISMATCH)
                corner = best[j]
                if insert[j] >= corner - 2 * gap_end:
                    goes_on = _INSERT_GOES_ON
                insert[j] = max(insert[j], corner - 2 * gap_end) - GAP_EXTEND
                if insert[j] > score:
                    score, move = insert[j], _FROM_INSERT
            if j > first:
                opened = left - gap_end + FOLLOWING_DISCOUNT * (flags[j - 1] & GAP_STARTS > 0)
                if skip >= opened:
                    goes_on |= _SKIP_GOES_ON
                skip = max(skip, opened) - (0 if flags[j - 1] & SKIPPED else GAP_EXTEND)
                closed = skip - gap_end + FOLLOWING_DISCOUNT * (flags[j - 1] & GAP_STOPS > 0)
                if closed > score:
                    score, move = closed, _FROM_SKIP
            best[j] = left = score
            trace[row_start[i] + j - first] = move | goes_on

    before = np.empty(n, np.int64)
    shares = np.zeros(n, np.bool_)
    i, j, move = n, m, _DIAGONAL
    while i:
        cell = trace[row_start[i] + j - low[i - 1]]
        move = move or cell & 3
        if move == _FROM_SKIP:
            j -= 1
            move = move if cell & _SKIP_GOES_ON else _DIAGONAL
        else:
            i -= 1
            shares[i] = move == _DIAGONAL
            j -= shares[i]
            before[i] = j
            move = move if cell & _INSERT_GOES_ON else _DIAGONAL
    return before, shares
