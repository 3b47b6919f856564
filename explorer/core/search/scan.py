"""Trying every place for a match without gaps. It misses none, where seeds may."""

import numpy as np

from explorer.core.kernels import even_spans, helper, kernel, signed, unsigned
from explorer.core.progress import Progress
from explorer.core.ragged import starts_of
from explorer.core.search.text import Text

MAX_MISMATCHES = 3
BASES_PER_MISMATCH = 12
MAX_MATCHES = 10_000
_BASES_PER_CALL = 5_000_000
_STRIDE = 8  # bases compared between two looks at the count, which spares mispredicted branches
_MAX_TURNS = 100_000  # from one starting base; only a tangle of near-equal paths has more


def scan(
    text: Text, query: np.ndarray, origins: np.ndarray, progress: Progress
) -> tuple[list[np.ndarray], int]:
    """The best matches that start in these nodes, and how many mismatches they have.

    A match is a table with a row for each node that it runs through: the node, the place at which
    it enters, and how many bases of the query are matched on leaving.
    """
    sizes = starts_of(text.starts[origins + 1] - text.starts[origins])
    most = min(len(query) // BASES_PER_MISMATCH, MAX_MISMATCHES)
    matches: list[np.ndarray] = []
    for allowed in sorted({0, most}):  # an exact match is much quicker to find
        for first, last in even_spans(sizes, _BASES_PER_CALL):
            progress.report("Searching", first / len(origins))
            rows, starts, fewest = _scan(text, query, allowed, origins[first:last].astype(np.int64))
            matches = matches * (fewest == allowed) + np.split(rows, starts[1:])[:-1]
            matches, allowed = matches[:MAX_MATCHES], fewest
        if matches:
            break
    return matches, allowed


@kernel
def _scan(
    text: Text, query: np.ndarray, allowed: int, origins: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """The matches from every base of these nodes, as rows and where each match starts among them.

    Each match lowers what is allowed to its own mismatches, and that is returned too.
    """
    found, ends = [0 for _ in range(0)], [0]
    stack = np.empty((2 * len(query) + 2, 5), np.int64)  # a match's row, mismatches, the next way
    for origin in origins:
        place, top = text.starts[origin], 0
        while True:
            place, top = _next_match(text, query, allowed, stack, (origin, place, top))
            if not top:
                break
            if stack[top - 1, 3] < allowed:
                allowed = stack[top - 1, 3]
                found, ends = found[:0], ends[:1]
            if len(ends) <= MAX_MATCHES:
                for level in range(top):
                    for column in range(3):
                        found.append(stack[level, column])
                ends.append(len(found) // 3)
            top = top - 1 if len(ends) <= MAX_MATCHES else 0
            place += not top
    return np.array(found).reshape(-1, 3), np.array(ends), allowed


@helper
def _next_match(
    text: Text, query: np.ndarray, allowed: int, stack: np.ndarray, state: tuple[int, int, int]
) -> tuple[int, int]:
    """A depth-first search from each place of a node, which backs up when mismatches run out.

    It goes on from a state (node, place, height of the stack), and returns the last two at the next
    match, or a height of 0.
    """
    letters, starts, _, first_way, successor, entry = text
    (origin, place, top), turns = state, 0
    while place < starts[origin + 1] - 1:
        node, entered, matched, wrong = origin, place, 0, 0
        if top:
            way, matched, wrong = stack[top - 1, 4], stack[top - 1, 2], stack[top - 1, 3]
            if way == first_way[stack[top - 1, 0] + 1] or turns > _MAX_TURNS:
                top -= 1
                place, turns = (place, turns) if top else (place + 1, 0)
                continue
            stack[top - 1, 4] += 1
            node, entered, turns = signed(successor[way]), entry[way], turns + 1
        room, i = min(starts[node + 1] - 1 - entered, len(query) - matched), 0
        while i < room and wrong <= allowed:
            for j in range(i, min(i + _STRIDE, room)):
                wrong += letters[unsigned(entered + j)] != query[unsigned(matched + j)]
            i += _STRIDE
        if wrong <= allowed and top < len(stack):
            stack[top, 0], stack[top, 1], stack[top, 2] = node, entered, matched + room
            stack[top, 3], stack[top, 4] = wrong, first_way[node]
            top += 1
            if matched + room == len(query):
                return place, top
        elif not top:
            place += 1
    return place, 0
