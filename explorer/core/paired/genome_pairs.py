"""The pairs of whole genomes: their (k, d)-spectrum, taken from their walks through the graph."""

import heapq
from dataclasses import dataclass, replace

import numpy as np

from explorer.core.debruijn import mapping
from explorer.core.debruijn.mapping import LENGTH, PLACE, START
from explorer.core.debruijn.solid import close_circles
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.paired.runs import moved, pair_up
from explorer.core.ragged import ranges, starts_of

_MOST_STEPS = 1000  # of the search for a way round what an edit removed


@dataclass(frozen=True, eq=False)
class GenomePairs:
    """All that is kept of the genomes: enough to pair them on an edited graph without them."""

    runs: np.ndarray  # `mapping` runs of all records, whose k-mers are numbered end to end
    bounds: np.ndarray  # the number of each record's first k-mer, and then their total
    circular: bool
    distances: range

    def pair_runs(self) -> np.ndarray:
        """Every pair of solid k-mers that start so far apart in a record, as runs on one strand."""
        size, furthest = np.maximum(np.diff(self.bounds), 1), self.distances[-1]
        laps = 1 + self.circular * (furthest // size + 1)
        record = np.searchsorted(self.bounds, self.runs[:, START], "right") - 1
        # Moved further apart than the distance, two records cannot share a pair.
        left = self.runs.copy()
        left[:, START] += (starts_of(laps * size + furthest) - self.bounds)[record]
        right = left.repeat(laps[record], axis=0)
        right[:, START] += ranges(0 * record, laps[record]) * size[record].repeat(laps[record])
        right = right[np.argsort(right[:, START])]
        return np.concatenate([pair_up(left, right - [d, 0, 0])[0] for d in self.distances])

    def carried(self, moves: np.ndarray, graph: Graph) -> "GenomePairs":
        """The genomes on an edited graph. One that took a popped branch takes the kept one."""
        record = np.searchsorted(self.bounds, self.runs[:, START], "right") - 1
        is_break = self.runs[1:, START] != (self.runs[:, START] + self.runs[:, LENGTH])[:-1]
        stretch = starts_of(is_break | (np.diff(record) != 0))[: len(record)]
        runs = moved(np.column_stack([self.runs, stretch]), PLACE, START, moves)
        runs, stretch = runs[:, :-1], runs[:, -1]
        stop = runs[:, START] + runs[:, LENGTH]
        holes = np.flatnonzero((runs[1:, START] > stop[:-1]) & (np.diff(stretch) == 0))
        growth, rows, added = np.zeros(len(runs), np.int64), [], []
        ways: dict[tuple[int, int, int], list[tuple[int, int]] | None] = {}
        for row in holes.tolist():
            lost = int(runs[row + 1, START] - stop[row])
            key = int(runs[row, PLACE] + runs[row, LENGTH] - 1), int(runs[row + 1, PLACE]), lost
            if key not in ways:
                ways[key] = _way_between(graph, *key[:2])
            if (way := ways[key]) is not None:
                offsets = starts_of(np.array([length for _, length in way], np.int64))
                growth[row + 1] = offsets[-1] - lost
                rows += [row] * len(way)
                added += [(stop[row] + at, *run) for at, run in zip(offsets, way, strict=False)]
        shift = starts_of(growth)
        bounds = self.bounds + shift[np.searchsorted(runs[:, START], self.bounds)]
        runs = np.concatenate([runs, np.array(added, np.int64).reshape(-1, 3)])
        runs[:, START] += np.append(shift[1:], shift[1:][np.array(rows, np.int64)])
        return replace(self, runs=runs[np.argsort(runs[:, START])], bounds=bounds)


def _way_between(graph: Graph, last: int, following: int) -> list[tuple[int, int]] | None:
    """The shortest walk between two k-mers, as the place and length of each run; or None."""
    starts = graph.sequences.starts
    source, target = graph.sequences.row_of(np.array([last, following])).tolist()
    if source == target and last < following:
        return [(last + 1, following - last - 1)] * (following > last + 1)
    queue = [(0, int(graph.head[source]), [(last + 1, starts[source + 1] - last - 1)])]
    seen: set[int] = set()
    while queue and len(seen) < _MOST_STEPS:
        length, vertex, way = heapq.heappop(queue)
        if vertex == graph.tail[target]:
            return [run for run in (*way, (starts[target], following - starts[target])) if run[1]]
        if vertex not in seen:
            seen.add(vertex)
            for edge in graph.out_edges(vertex):
                run = starts[edge], graph.length[edge]
                heapq.heappush(queue, (length + run[1], int(graph.head[edge]), [*way, run]))
    return None


def thread_genomes(
    sources: list[Source], graph: Graph, distances: range, circular: bool, workers: Workers
) -> GenomePairs:
    """Thread every record through the graph that was built from them."""
    seeds = mapping.make_seeds(graph, workers.progress)
    found, sizes, done, k = [], [], 0, seeds.graph.k
    for _, batch in fastx.all_batches(sources, "Pairing k-mers", workers.progress):
        records = close_circles(batch.codes, k - 1) if circular else batch.codes
        runs = mapping.thread_genome(seeds, records.values, workers)
        sizes.append(np.maximum(records.lengths - k, 0))  # each ends with a break
        bounds = done + starts_of(sizes[-1])
        runs[:, START] += (bounds - records.starts)[records.row_of(runs[:, START])]
        found.append(runs)
        done = bounds[-1]
    return GenomePairs(np.concatenate(found), starts_of(np.concatenate(sizes)), circular, distances)
