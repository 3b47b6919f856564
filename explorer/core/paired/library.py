"""A library of read pairs: its orientation and distance, read off pairs on one unipath."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from explorer.core.debruijn import chains, mapping
from explorer.core.debruijn.mapping import Seeds
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.options import ORIENTATIONS, Options
from explorer.core.paired.read_mapping import thread_reads
from explorer.core.ragged import Ragged, starts_of

# Which mates to reverse-complement so that both lie on one strand, the first on the left.
FLIPS = {"fr": (False, True), "rf": (True, False), "ff": (False, False)}
_SAMPLE = 100_000
_ENOUGH = 20
_FAINT = 4  # a faint branch has a sibling this many times as deep


@dataclass(frozen=True, eq=False)
class Library:
    """How mates lie: they start `distance` ± `delta` apart. A genome's have no orientation."""

    orientation: str | None
    distance: int
    delta: int
    read_length: int
    observed: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))

    def __str__(self) -> str:
        facing = f"orientation {self.orientation}, " if self.orientation else ""
        insert = self.distance + self.read_length
        return f"{facing}distance {self.distance:,} (insert size {insert:,}), Δ = {self.delta:,}"

    def as_seen(self) -> str:
        """The orientation and the insert size that the pairs have, whatever the options say."""
        distance = round(np.median(self.observed)) if len(self.observed) else self.distance
        return f"{self.orientation}, insert size {distance + self.read_length:,}"

    def is_like(self, other: "Library") -> bool:
        """Whether two libraries lie so alike that pooling them hardly widens Δ."""
        if not (len(self.observed) and len(other.observed)):
            return True
        ours, theirs = (np.quantile(x.observed, [0.1, 0.5, 0.9]) for x in (self, other))
        is_near = np.abs(ours - theirs).max() <= np.ptp(ours) / 3 + 2
        return self.orientation == other.orientation and bool(is_near)


class Backbone(NamedTuple):
    """The unipaths as they would be without short, faint branches, which are mostly errors.

    In a graph that has not been cleaned, hardly a pair lies on one of the true unipaths.
    """

    starts: np.ndarray  # the place of each edge's first k-mer
    chain: np.ndarray  # that each edge is in
    rest: np.ndarray  # the k-mers from its start to the end of that chain

    def distances(self, places: np.ndarray, leads: np.ndarray | int) -> np.ndarray:
        """For the pairs on one chain: their distance, and how much of it follows the left mate.

        `places` has a k-mer of each left mate and of each right one, `leads` bases into the read.
        """
        edge = np.searchsorted(self.starts, places, "right") - 1
        left, right = self.rest[edge] - (places - self.starts[edge]) + leads
        return np.column_stack([left - right, left])[self.chain[edge[0]] == self.chain[edge[1]]]


def backbone_of(graph: Graph, workers: Workers) -> Backbone:
    """The chains of a de Bruijn graph along which to measure pairs."""
    depth, is_faint = np.nan_to_num(graph.depth), np.zeros(graph.edge_count, np.bool_)
    for end in (graph.tail, graph.head):
        deepest = np.zeros(graph.vertex_count)
        np.maximum.at(deepest, end, depth)
        is_faint |= (_FAINT * depth < deepest[end]) & (graph.length <= 2 * graph.lead)
    kept = np.flatnonzero(~is_faint)
    ends = graph.tail[kept], graph.head[kept]
    runs = Ragged.join(chains.of_edges(*ends, graph.vertex_count, workers))
    edges, chain, rest = kept[runs.values], -1 - np.arange(graph.edge_count), graph.length.copy()
    along = starts_of(graph.length[edges])
    chain[edges] = np.arange(len(runs)).repeat(runs.lengths)
    rest[edges] = along[runs.starts[chain[edges] + 1]] - along[:-1]
    return Backbone(graph.sequences.starts, chain, rest)


def estimate_library(
    seeds: Seeds,
    backbone: Backbone,
    mates: Iterable[tuple[Ragged, Ragged]],
    read_length: int,
    options: Options,
    name: str,
    fallback: Library | None,
) -> Library:
    """The library, with what the options leave open estimated from pairs on one unipath.

    With too few such pairs, it is the `fallback`, or else the options must give the distance.
    """
    candidates = [options.orientation] if options.orientation else ORIENTATIONS
    seen: dict[str, list[np.ndarray]] = {orientation: [] for orientation in candidates}
    pairs = 0
    for batch in mates:
        for orientation in candidates:
            kmers = _first_kmers(seeds, batch, orientation, read_length)
            seen[orientation].append(backbone.distances(*kmers))
        pairs += len(batch[0])
        if pairs >= _SAMPLE:
            break
    found = {orientation: np.concatenate(parts) for orientation, parts in seen.items()}
    # Mates that face each other and run past each other's start would pass for rf.
    least = {"fr": 1, "ff": 1, "rf": read_length}
    orientation = max(found, key=lambda o: np.count_nonzero(found[o][:, 0] >= least[o]))
    if np.count_nonzero(found[orientation][:, 0] > 0) < _ENOUGH:
        if fallback:
            return fallback
        orientation = options.orientation or "fr"
    return measured(found[orientation], orientation, read_length, options, name)


def measured(
    seen: np.ndarray, orientation: str, read_length: int, options: Options, name: str
) -> Library:
    """The library, from rows of a pair's distance and the room after it on its unipath."""
    observed, room = seen[seen[:, 0] > 0][:_SAMPLE].T
    distance, delta = options.distance_for(read_length), options.delta
    if len(observed) < _ENOUGH:
        if distance is None:
            raise DataError(
                f"{name}: too few pairs to estimate their distance from: {len(observed)} "
                f"lie on one unipath, and {_ENOUGH} are needed. "
                "Give --distance (or --insert-size), --delta and --orientation."
            )
        return Library(orientation, distance, delta or 0, read_length)
    # Near a unipath's end only short pairs fit, so those are left out if enough remain.
    for factor in (3, 1.5):
        if np.count_nonzero(roomy := room >= factor * np.median(observed)) >= 10 * _ENOUGH:
            observed = observed[roomy]
            break
    distance = distance or round(np.median(observed))
    delta = _spread(observed) if delta is None else delta
    return Library(orientation, distance, delta, read_length, observed)


def doubts_about(library: Library, options: Options, name: str) -> list[str]:
    """Warnings, if the library could not be measured or looks like two mixed."""
    if not len(library.observed) and (options.delta is None or options.orientation is None):
        return [
            f"Too few pairs lie on one unipath to measure them, so they are taken as {library}. "
            "Set --delta and --orientation if that is wrong."
        ]
    if len(library.observed) >= 10 * _ENOUGH:
        # Between two peaks there is a long way from one twentieth of the pairs to the next.
        marks = np.quantile(library.observed, np.linspace(0.1, 0.9, 17))
        steps = np.diff(marks)
        if steps.max() > 5 * np.median(steps) + 5:
            split = marks[steps.argmax()] + steps.max() / 2
            sides = library.observed < split, library.observed >= split
            low, high = (np.median(library.observed[side]) + library.read_length for side in sides)
            return [
                f"{name}: the insert sizes have two peaks, near {low:,.0f} and {high:,.0f}, as if "
                "two libraries were mixed. That resolves fewer repeats: give each its own files."
            ]
    return []


def _spread(observed: np.ndarray) -> int:
    """The Δ that takes in nearly all pairs, once wild ones are set aside."""
    deviation = np.abs(observed - np.median(observed))
    return math.ceil(np.quantile(deviation[deviation <= 3.5 * np.quantile(deviation, 0.75)], 0.995))


def _first_kmers(
    seeds: Seeds, mates: tuple[Ragged, Ragged], orientation: str, read_length: int
) -> tuple[np.ndarray, np.ndarray]:
    """For the pairs with both mates in the graph: the place of the first k-mer of each that is
    there, and how far into the read it starts. Left and right mates are two rows."""
    places, leads = np.full((2, 2, len(mates[0])), -1)
    for side, (reads, flip) in enumerate(zip(mates, FLIPS[orientation], strict=True)):
        runs = thread_reads(seeds, reads, flip, read_length)
        read, first = np.unique(runs[:, mapping.START] // read_length, return_index=True)
        places[side, read] = runs[first, mapping.PLACE]
        leads[side, read] = runs[first, mapping.START] % read_length
    has_both = (places >= 0).all(axis=0)
    return places[:, has_both], leads[:, has_both]
