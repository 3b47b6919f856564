"""Finding a sequence in a graph: on either strand, across edges, with a few mismatches."""

from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.graph import Graph
from explorer.core.kernels import even_spans, kernel, signed
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged

MAX_MISMATCHES = 3
BASES_PER_MISMATCH = 12
MAX_MATCHES = 10_000
_BASES_PER_CALL = 5_000_000
_MAX_TURNS = 100_000  # from one starting base; only a tangle of near-equal paths has more


class _Ways(NamedTuple):
    """For each strand, the range of the edges onwards; and for each edge, what it adds."""

    first: np.ndarray
    last: np.ndarray
    successor: np.ndarray
    skip: np.ndarray


def find_sequence(graph: Graph, text: str, progress: Progress) -> tuple[list[np.ndarray], int]:
    """The best matches, and how many mismatches they have.

    A match is a table with a row for each strand that it runs through: the strand, and how many
    bases of the query are matched by its end.
    """
    query = dna.bases_of(text.upper().replace("U", "T"))
    bases = graph.strand_bases()
    _, heads = graph.strand_ends(np.arange(len(bases)))
    added = graph.added_strands(np.arange(graph.edge_count)).astype(np.int32)
    skip = np.maximum(graph.edge_overlap, 0)
    ways = _Ways(graph.out_start[heads], graph.out_start[heads + 1], added, skip)
    # A label lacks the bases of the junction before it, which the other strand then has.
    queries = [query, *[dna.reverse_complement(query)] * bool(graph.k or graph.mirror is None)]
    for allowed in range(min(len(query) // BASES_PER_MISMATCH, MAX_MISMATCHES) + 1):
        matches: list[np.ndarray] = []
        for span in even_spans(bases.starts, _BASES_PER_CALL):
            progress.report("Searching", span[0] / len(bases))
            for strand in queries:
                found = Ragged(*_search(strand, allowed, bases.values, bases.starts, span, ways))
                matches += [found[i] for i in range(len(found))]
        if matches:
            return matches[:MAX_MATCHES], allowed
    return [], 0


@kernel
def _search(
    query: np.ndarray,
    allowed: int,
    bases: np.ndarray,
    starts: np.ndarray,
    span: tuple[int, int],
    ways: _Ways,
) -> tuple[np.ndarray, np.ndarray]:
    """From every base, a depth-first search that backs up when mismatches run out."""
    first, last, successor, skip = ways
    found, ends = [0 for _ in range(0)], [0]
    stack = np.empty((2 * len(query) + 2, 4), np.int64)  # strand, matched, mismatches, next way out
    for origin in range(span[0], span[1]):
        for place in range(starts[origin], starts[origin + 1]):
            strand, at, matched, wrong, top = origin, place, 0, 0, 0
            for _ in range(_MAX_TURNS):
                while at < starts[strand + 1] and matched < len(query) and wrong <= allowed:
                    wrong += bases[at] != query[matched]
                    at, matched = at + 1, matched + 1
                if wrong <= allowed and top < len(stack):
                    stack[top, 0], stack[top, 1] = strand, matched
                    stack[top, 2], stack[top, 3] = wrong, first[strand]
                    top += 1
                    if matched == len(query):
                        if len(ends) <= MAX_MATCHES:
                            for level in range(top):
                                found.append(stack[level, 0])
                                found.append(stack[level, 1])
                            ends.append(len(found) // 2)
                        top -= 1
                while top and stack[top - 1, 3] == last[stack[top - 1, 0]]:
                    top -= 1
                if not top:
                    break
                way = stack[top - 1, 3]
                stack[top - 1, 3] += 1
                strand, matched, wrong = (
                    signed(successor[way]),
                    stack[top - 1, 1],
                    stack[top - 1, 2],
                )
                at = starts[strand] + skip[way]
    return np.array(found).reshape(-1, 2), np.array(ends)
