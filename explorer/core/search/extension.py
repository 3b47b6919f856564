"""Aligning a query onwards from a point of the graph, for as long as that pays (X-drop).

The table is filled a base of the query at a time, and holds only cells near the best score. A
cell is known by its place in the text, so walks that meet again share it, and cycles need no care.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import helper, kernel, signed, unsigned
from explorer.core.search.text import END, Text

MATCH, MISMATCH, GAP = 1, -2, -3
NODE, PLACE, OFFSET, _SCORE, _PARENT = range(5)  # the columns of a cell; a trace has three
NEVER = 1 << 40  # as a score
_END_BONUS = 8  # for reaching the end of the query, so that a late mismatch is not cut off
_PROBE_DROP, _DROP, _GAP_DROP = 12, 24, 200
_GAIN = 20  # that makes a long gap worth crossing
_ROW_CELLS = 500  # past which the drop is narrowed
_CELLS = 1 << 19
_BACK_OFF = 50  # bases of the query that are aligned again, when the table has filled up
_SLOT_BITS = 14
_SCATTER = -0x61C8864680B583EB  # Fibonacci hashing


class Scratch(NamedTuple):
    """The memory for aligning one query."""

    cells: np.ndarray
    slots: np.ndarray  # by the hash of a place, its cell in the current row
    marks: np.ndarray  # a hash table of the points of earlier alignments; a clash forgets one
    covered: np.ndarray  # for each base of the query, the best score of a hit over it
    spent: np.ndarray  # one number: the cells filled so far


def scratch_for(length: int) -> Scratch:
    """Fresh memory for a query of this length."""
    return Scratch(
        np.empty((_CELLS, 5), np.int64),
        np.zeros(1 << _SLOT_BITS, np.int32),
        np.zeros(1 << min((64 * length).bit_length(), 22), np.int64),
        np.zeros(length, np.int64),
        np.zeros(1, np.int64),
    )


@helper
def _key(place: int, offset: int, strand: int) -> int:
    return (place << 24 | offset << 1 | strand) + 1


@helper
def _mark_slot(marks: np.ndarray, key: int) -> int:
    return (key * _SCATTER) >> 40 & (len(marks) - 1)


@helper
def _offer(
    cells: np.ndarray, slots: np.ndarray, row: tuple[int, int, int], cell: tuple[int, ...]
) -> int:
    """Put a cell in the row unless its place has as good a one, and return the row's new end.

    The row is its first cell, the first that has not been followed up, and its end.
    """
    first, waiting, count = row
    slot = unsigned((cell[PLACE] * _SCATTER) >> 40 & (1 << _SLOT_BITS) - 1)
    old, new = signed(slots[slot]), count
    if first <= old < count and cells[unsigned(old), PLACE] == cell[PLACE]:
        if cells[unsigned(old), _SCORE] >= cell[_SCORE]:
            return count
        if old >= waiting:
            new = old
    if new - first >= 4 * _ROW_CELLS:
        return count
    at = unsigned(new)
    cells[at, NODE], cells[at, PLACE], cells[at, OFFSET] = cell[NODE], cell[PLACE], cell[OFFSET]
    cells[at, _SCORE], cells[at, _PARENT], slots[slot] = cell[_SCORE], cell[_PARENT], new
    return max(count, new + 1)


@helper
def _fill(
    text: Text,
    query: np.ndarray,
    scratch: Scratch,
    start: tuple[int, int, int, int],
    limits: tuple[int, int, bool],
) -> tuple[int, bool, bool]:
    """Fill the table from a start (node, place, offset, strand of the query).

    It ends when all scores are a `drop` below the best, or that is `enough`, or, if it `yields`, on
    an earlier alignment. Returns the best cell, whether it yielded, and whether the table is full.
    """
    letters, cells, slots = text.letters, scratch.cells, scratch.slots
    drop, enough, yields = limits
    offset, strand = start[OFFSET], start[3]
    first, best, leeway, bonus = 0, 0, drop, 0
    count = _offer(cells, slots, (0, 0, 0), (start[NODE], start[PLACE], offset, 0, -1))
    while True:
        i = leader = first
        floor = cells[best, _SCORE] - leeway
        while i < count:  # the moves that take no base of the query
            node, place, score = cells[i, NODE], cells[i, PLACE], cells[i, _SCORE]
            leader = i if score > cells[leader, _SCORE] else leader
            if letters[place] == END:
                for way in range(text.first_way[node], text.first_way[node + 1]):
                    onward = signed(text.successor[way]), text.entry[way], offset, score, i
                    count = _offer(cells, slots, (first, i + 1, count), onward)
            elif score + GAP >= floor:
                onward = node, place + 1, offset, score + GAP, i
                count = _offer(cells, slots, (first, i + 1, count), onward)
            i += 1
        scratch.spent[0] += count - first
        bonus = _END_BONUS * (offset == len(query))
        best = leader if cells[leader, _SCORE] + bonus > cells[best, _SCORE] else best
        key = _key(cells[leader, PLACE], offset, strand)
        if yields and scratch.marks[_mark_slot(scratch.marks, key)] == key:
            return leader, True, False
        if bonus or cells[best, _SCORE] >= enough:
            return best, False, False
        if count + 4 * _ROW_CELLS > len(cells):
            return best, False, True

        leeway = max(leeway - 3, 3) if count - first > _ROW_CELLS else min(leeway + 1, drop)
        floor, base = cells[best, _SCORE] - leeway, query[offset]
        last, first, offset = first, count, offset + 1
        for i in range(last, first):
            node, place, score = cells[i, NODE], cells[i, PLACE], cells[i, _SCORE]
            if score + GAP >= floor:
                count = _offer(
                    cells, slots, (first, first, count), (node, place, offset, score + GAP, i)
                )
            score += MATCH if letters[place] == base else MISMATCH
            if letters[place] != END and score >= floor:
                count = _offer(
                    cells, slots, (first, first, count), (node, place + 1, offset, score, i)
                )
        if count == first:
            return best, False, False


@kernel
def extend(
    text: Text,
    query: np.ndarray,
    scratch: Scratch,
    start: tuple[int, int, int, int],
    bar: int,
    yields: bool,
) -> tuple[np.ndarray, bool]:
    """The best alignment from a start, as a trace: rows of node, place and offset in the query.

    Once its score has reached `bar`, it tries to cross long gaps. If it `yields`, it stops on
    meeting an earlier alignment, and says so.
    """
    cells, total, is_stuck = scratch.cells, 0, False
    trace, size = np.empty((2 * len(query) + 64, 3), np.int64), 1
    for column in range(3):
        trace[0, column] = start[column]
    while True:
        limits = (_GAP_DROP, _GAIN, yields) if is_stuck else (_DROP, NEVER, yields)
        best, has_met, is_full = _fill(text, query, scratch, start, limits)
        if is_stuck and cells[best, _SCORE] < _GAIN:
            return trace[:size], False
        if is_full and cells[best, OFFSET] > start[OFFSET] + 2 * _BACK_OFF:
            sure = cells[best, OFFSET] - _BACK_OFF
            while cells[best, OFFSET] > sure:
                best = cells[best, _PARENT]
        cell, steps = best, 0
        while cell:
            cell, steps = cells[cell, _PARENT], steps + 1
        size += steps
        if size > len(trace):
            trace = np.concatenate((trace, np.empty((size, 3), np.int64)))
        cell = best
        for row in range(size - 1, size - 1 - steps, -1):
            for column in range(3):
                trace[row, column] = cells[cell, column]
            cell = cells[cell, _PARENT]
        total += cells[best, _SCORE]
        start = cells[best, NODE], cells[best, PLACE], cells[best, OFFSET], start[3]
        is_stuck = not (is_stuck or (is_full and steps))
        is_spent = is_stuck and (total < bar or len(query) - start[OFFSET] < _GAIN)
        if has_met or is_spent or start[OFFSET] == len(query):
            return trace[:size], has_met


@kernel
def mark(marks: np.ndarray, trace: np.ndarray, strand: int) -> None:
    """Note the points of an alignment, for later ones to yield to."""
    for row in range(len(trace)):
        key = _key(trace[row, PLACE], trace[row, OFFSET], strand)
        marks[_mark_slot(marks, key)] = key


@kernel
def next_seed(
    text: Text,
    strands: np.ndarray,
    scratch: Scratch,
    seeds: np.ndarray,
    first: int,
    limits: tuple[int, int, int],
) -> int:
    """The next seed, from `first` on, around which a short probe reaches the `least` score.

    Seeds that lead onto an earlier alignment are passed over, as are those whose copies, times the
    score of a hit that covers them, exceed `most`. It gives up once the `budget` of cells is spent.
    """
    (least, most, budget), length = limits, strands.shape[1]
    for i in range(first, len(seeds)):
        node, place, offset, strand = seeds[i, 0], seeds[i, 1], seeds[i, 2], seeds[i, 3]
        covered = scratch.covered[length - 1 - offset if strand else offset]
        if scratch.spent[0] > budget:
            return i
        if covered * seeds[i, 4] > most:
            continue
        score, probe = 0, (_PROBE_DROP, least, covered > 0)
        for _ in range(2):
            start = node, place, offset, strand
            best, has_met, _ = _fill(text, strands[strand], scratch, start, probe)
            score += -NEVER if has_met else scratch.cells[best, _SCORE]
            if has_met:
                break
            other = signed(text.mirror[node])
            node, place = other, text.starts[other + 1] - 1 - (place - text.starts[node])
            offset, strand = length - offset, 1 - strand
        if score >= least:
            return i
    return len(seeds)
