"""Finding genes and reads in a graph: seed and extend, across links and on both strands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from explorer.core import dna, units
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.memory import require_memory
from explorer.core.progress import Progress
from explorer.core.ragged import distinct
from explorer.core.search.extension import (
    GAP,
    MATCH,
    MISMATCH,
    Scratch,
    extend,
    mark,
    next_seed,
    scratch_for,
)
from explorer.core.search.queries import Query
from explorer.core.search.scan import MAX_MISMATCHES, scan
from explorer.core.search.seeds import SeedIndex, index_seeds, seeds_of
from explorer.core.search.text import END, Text, nodes_near, text_of

MAX_HITS = 1000  # of one query
_SURE_RUN = 20  # so many matching bases hold a seed
_LEAST_SPAN = 100  # of a hit, unless that is over half of its query
LEAST_SEEDED = 30
_BYTES_PER_BASE = 12  # of the graph, at the peak of indexing
_LEAST_SCORE = 20
_MOST_REPEATED = 2_000_000  # a k-mer's copies, times the score of the hit that already covers it
_CELLS, _CELLS_PER_BASE = 15_000_000, 100  # to spend on the copies of one query
_CELLS_PER_HIT = 10_000  # as the cost of all but the table


class Hit(NamedTuple):
    """An alignment of bases `start` to `end` of a query, from 0, with a walk."""

    query: int
    start: int
    end: int
    matches: int
    columns: int
    score: int
    walk: np.ndarray  # strands of the graph
    before: int  # the bases of the walk's first strand before the hit, and of its last after it
    after: int
    is_reverse: bool = False  # in a graph of one strand: the walk spells the reverse complement

    @property
    def identity(self) -> float:
        """The share of the alignment's columns that are matches."""
        return self.matches / self.columns

    @property
    def is_gapless(self) -> bool:
        """Whether its only differences are mismatches."""
        return self.score == MATCH * self.matches + MISMATCH * (self.columns - self.matches)


@dataclass(frozen=True, eq=False)
class Hits:
    """What a search for some sequences found: by query, and the best first."""

    graph: Graph
    queries: Sequence[Query]
    found: list[Hit]
    ties: list[np.ndarray]  # further walks that spell a query as well as its best hit does
    cut_short: int  # the queries that may have more hits than were listed

    def cover(self, hit: Hit) -> float:
        """The share of its query that a hit aligns."""
        return (hit.end - hit.start) / len(self.queries[hit.query].letters)

    @property
    def walks(self) -> list[np.ndarray]:
        """Every walk that was found."""
        return [hit.walk for hit in self.found] + self.ties

    def summary(self) -> str:
        """What was found, in a sentence or two."""
        hits = units.plural(len(self.found), "hit")
        more = " The search was cut short, so there may be more." * bool(self.cut_short)
        if len(self.queries) != 1:
            count = len({hit.query for hit in self.found})
            return f"{count:,} of {len(self.queries):,} sequences found, with {hits}.{more}"
        if not self.found:
            return f"The graph has nothing like that sequence.{more}"
        best = self.found[0]
        wrong = best.columns - best.matches
        if self.cover(best) == 1 and best.is_gapless:
            quality = f"has {wrong:,} mismatch{'es' * (wrong > 1)}" if wrong else "is exact"
        else:
            identity, cover = percent(best.identity), percent(self.cover(best))
            quality = f"has {identity} identity over {cover} of the query"
        return f"{hits}{', which' if len(self.found) == 1 else '. The best'} {quality}.{more}"


def percent(share: float) -> str:
    """A share to a tenth of a per cent, rounded down, so that 100% means all."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:g}%"


@dataclass
class _Index:
    text: Text
    strands: int  # of the graph; any further nodes are their mirrors
    seeds: SeedIndex | None = None


_last_index: WeakKeyDictionary[Graph, _Index] = WeakKeyDictionary()


def find_hits(graph: Graph, queries: Sequence[Query], progress: Progress) -> Hits:
    """The hits of these queries. The graph's index is kept until another graph is searched."""
    index = _index_of(graph, progress)
    found, ties, cut_short = [], [], 0
    is_alone = len(queries) == 1
    for number, (_, letters) in enumerate(queries):
        hits, is_cut, quiet = list[Hit](), False, progress if is_alone else progress.silent()
        if len(letters) >= LEAST_SEEDED:
            index.seeds = index.seeds or index_seeds(index.text, progress)
            hits, is_cut = _seeded(index.text, index.seeds, letters, quiet)
        progress.report("Searching", number / len(queries))

        if len(origins := _to_scan(index.text, hits, len(letters), is_alone)):
            matches, wrong = scan(index.text, letters, origins, quiet)
            scanned = [_gapless(index.text, match, len(letters), wrong) for match in matches]
            hits = scanned + hits
            # In a de Bruijn graph a sequence lies where its k-mers do, if it has any.
            whole = scanned if graph.k and len(letters) >= graph.k else []
            walks = [hit.walk for hit in whole] or [match[:, 0] for match in matches]
            ties += [_in_graph(index, walk) for walk in walks]
        hits = _chosen(hits, len(letters))
        found += [_placed(index, hit, number) for hit in hits[:MAX_HITS]]
        cut_short += is_cut or len(hits) > MAX_HITS
    return Hits(graph, queries, found, ties, cut_short)


def _index_of(graph: Graph, progress: Progress) -> _Index:
    if not (index := _last_index.get(graph)):
        if not len(graph.sequences.values):
            raise DataError("This graph has no bases to search. Open it with its FASTA.")
        _last_index.clear()
        needed = _BYTES_PER_BASE * len(graph.sequences.values)
        require_memory(needed, "Searching this graph's bases", "search a part of the graph")
        progress.report("Indexing for search")
        index = _last_index[graph] = _Index(text_of(graph), len(graph.strand_mirror))
    return index


def _to_scan(text: Text, hits: list[Hit], length: int, is_alone: bool) -> np.ndarray:
    """The nodes from which to try every match without gaps.

    That is all, for a query whose best such match seeds may have missed; and else those near its
    best hits, where other walks may spell the same. Of many queries, only the shortest get this.
    """
    gapless = [hit for hit in hits if hit.end - hit.start == length and hit.is_gapless]
    wrong = min([MAX_MISMATCHES, *(length - hit.matches for hit in gapless)])
    if 0 < length < LEAST_SEEDED or (is_alone and length < _SURE_RUN * (wrong + 1)):
        return np.arange(len(text.mirror))
    close = [hit.walk for hit in hits if is_alone and length - hit.matches <= 4 * MAX_MISMATCHES]
    return nodes_near(text, np.concatenate(close), 3) if close else np.empty(0, np.int64)


def _seeded(
    text: Text, index: SeedIndex, letters: np.ndarray, progress: Progress
) -> tuple[list[Hit], bool]:
    """The hits that seeds lead to, with walks of nodes; and whether seeds were left untried."""
    length = len(letters)
    strands = np.array([letters, dna.reverse_complement(letters)])
    seeds, scratch = seeds_of(index, text, strands), scratch_for(length)
    # Chance gives such a score about once in a thousand searches.
    least = max(round(math.log(1000 * length * len(text.letters)) / 1.25), _LEAST_SCORE)
    budget, hits = _CELLS + _CELLS_PER_BASE * length, []

    def follow(seeds: np.ndarray, most: int, cells: int) -> bool:
        """Add the hits of these seeds; False if that takes more cells."""
        i, limits = 0, (least, most, int(scratch.spent[0]) + cells)
        while (i := next_seed(text, strands, scratch, seeds, i, limits)) < len(seeds):
            progress.report("Searching")
            if scratch.spent[0] > limits[2]:
                return False
            scratch.spent[0] += _CELLS_PER_HIT
            hit = _from_seed(text, strands, scratch, tuple(seeds[i, :4].tolist()))
            if hit and hit.score >= least and hit.end - hit.start >= min(_LEAST_SPAN, length / 2):
                hits.append(hit)
                stretch = scratch.covered[hit.start : hit.end]
                np.maximum(stretch, hit.score, out=stretch)
            i += 1
        return True

    # First a hit for each part of the query. Then its copies, from seeds taken all along it, so
    # that a long copy is met before the cells are spent on a repeat inside the query.
    is_whole = follow(seeds, 0, 4 * budget)
    spread = np.lexsort((np.random.default_rng(0).random(len(seeds)), seeds[:, 4]))
    has_all = not hits or follow(seeds[spread], _MOST_REPEATED, budget)
    return hits, not is_whole or (not has_all and len(_chosen(hits, length)) > 1)


def _from_seed(text: Text, strands: np.ndarray, scratch: Scratch, seed: tuple) -> Hit | None:
    """Align from a seed in both directions; None if that runs into an earlier hit.

    The seed may lie on the wrong branch of a bubble. So the whole is aligned again from its far
    end, and the better of the two is kept.
    """
    length, (_, _, offset, strand) = strands.shape[1], seed
    covered = int(scratch.covered[length - 1 - offset if strand else offset])
    bar, traces = min(max(covered // 4, 40), 300), []

    def align(start: tuple) -> Hit | None:
        side = start[3]
        trace, has_met = extend(text, strands[side], scratch, start, bar, covered > 0)
        traces.append((trace, side))
        if has_met:
            return None
        hit = _measured(text, trace, strands[side])
        return _flipped(text, hit, length) if side else hit

    hit = None
    if (onward := align(seed)) and (back := align(_turned(text, seed, length))):
        hit = _joined(onward, back) if strand else _joined(back, onward)
        trace, side = max(traces, key=lambda own: len(own[0]))
        again = align(_turned(text, (*trace[-1].tolist(), side), length))
        hit = again if again and again.score >= hit.score else hit
    for trace, side in traces:
        mark(scratch.marks, trace, side)
    return hit


def _flipped(text: Text, hit: Hit, length: int) -> Hit:
    """A hit of the query's reverse complement, as one of the query."""
    walk, start, end = text.mirror[hit.walk[::-1]], length - hit.end, length - hit.start
    return hit._replace(walk=walk, start=start, end=end, before=hit.after, after=hit.before)


def _joined(left: Hit, right: Hit) -> Hit:
    """Two hits that meet within a node, as one."""
    return left._replace(
        end=right.end,
        matches=left.matches + right.matches,
        columns=left.columns + right.columns,
        score=left.score + right.score,
        walk=np.append(left.walk, right.walk[1:]),
        after=right.after,
    )


def _turned(text: Text, point: tuple, length: int) -> tuple[int, int, int, int]:
    """A point of an alignment (node, place, offset, strand), as seen from the other strand."""
    node, place, offset, strand = point
    other = int(text.mirror[node])
    place = int(text.starts[other + 1] - 1 - (place - text.starts[node]))
    return other, place, length - offset, 1 - strand


def _measured(text: Text, trace: np.ndarray, letters: np.ndarray) -> Hit:
    """The hit that a trace of `extend` stands for."""
    nodes, places, offsets = trace.T
    takes_query, base = np.diff(offsets) > 0, text.letters[places[:-1]]
    is_link = (base == END) & ~takes_query
    is_pair = takes_query & (np.diff(places) != 0)
    matches = int(np.count_nonzero(base[is_pair] == letters[offsets[:-1][is_pair]]))
    pairs, columns = int(is_pair.sum()), int((~is_link).sum())
    score = MATCH * matches + MISMATCH * (pairs - matches) + GAP * (columns - pairs)
    before = int(places[0] - text.starts[nodes[0]])
    after = int(text.starts[nodes[-1] + 1] - 1 - places[-1])
    start, end, walk = int(offsets[0]), int(offsets[-1]), nodes[np.append(True, is_link)]
    return Hit(0, start, end, matches, columns, score, walk, before, after)


def _gapless(text: Text, match: np.ndarray, length: int, wrong: int) -> Hit:
    """The hit that a match of `scan` stands for, without first steps that the next overlaps."""
    nodes, entered, matched = match.T
    skipped, matched_before = entered - text.starts[nodes], np.append(0, matched[:-1])
    first = int(np.flatnonzero(matched_before <= skipped)[-1])
    before = int(skipped[first] - matched_before[first])
    after = int(text.starts[nodes[-1] + 1] - 1 - entered[-1] - (length - matched_before[-1]))
    score = MATCH * (length - wrong) + MISMATCH * wrong
    return Hit(0, 0, length, length - wrong, length, score, nodes[first:], before, after)


def _chosen(hits: list[Hit], length: int) -> list[Hit]:
    """The hits to list, best first.

    Each has at least half the score of any other over most of its part of the query, and neither
    starts nor ends where a better one does; or else it aligns a stretch that no better one does.
    """
    chosen, ends, covered = [], set[tuple](), np.zeros(length, np.int64)
    for hit in sorted(hits, key=lambda hit: (-hit.score, len(hit.walk))):
        stretch = covered[hit.start : hit.end]
        first, last = hit.walk[[0, -1]].tolist()
        own = {(hit.start, first, hit.before), (-hit.end, last, hit.after)}
        is_rival = 2 * np.count_nonzero(stretch > 2 * hit.score) < len(stretch)
        if (is_rival and not own & ends) or np.count_nonzero(stretch == 0) >= _LEAST_SPAN:
            chosen.append(hit)
            ends |= own
            np.maximum(stretch, hit.score, out=stretch)
    return chosen


def _in_graph(index: _Index, nodes: np.ndarray) -> np.ndarray:
    """A walk of nodes as one of the graph's strands."""
    return nodes if nodes[0] < index.strands else index.text.mirror[nodes[::-1]]


def _placed(index: _Index, hit: Hit, query: int) -> Hit:
    if hit.walk[0] >= index.strands:
        hit = hit._replace(before=hit.after, after=hit.before, is_reverse=True)
    return hit._replace(query=query, walk=_in_graph(index, hit.walk))


def strands_and_links(graph: Graph, walks: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The strands that walks step on, in their order, and the edges between those."""
    steps = np.concatenate([np.empty(0, np.int64), *walks])
    is_first = np.zeros(len(steps), np.bool_)
    is_first[np.cumsum([0, *map(len, walks)])[:-1]] = True
    return steps, distinct(graph.edges_of(steps)[~is_first])
