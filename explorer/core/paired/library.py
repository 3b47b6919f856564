"""A library of read pairs: its orientation and distance, read off pairs on one unipath."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from explorer.core.debruijn import mapping
from explorer.core.errors import DataError
from explorer.core.options import ORIENTATIONS, Options
from explorer.core.paired.read_mapping import Seeds, thread_reads
from explorer.core.ragged import Ragged

# Which mates to reverse-complement so that both lie on one strand, the first on the left.
FLIPS = {"fr": (False, True), "rf": (True, False), "ff": (False, False)}
_SAMPLE = 100_000
_ENOUGH = 20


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


def estimate_library(
    seeds: Seeds,
    mates: Iterable[tuple[Ragged, Ragged]],
    read_length: int,
    options: Options,
    name: str,
) -> Library:
    """The library, with what the options leave open estimated from pairs on one unipath.

    With too few such pairs, the options must give the distance.
    """
    candidates = [options.orientation] if options.orientation else ORIENTATIONS
    seen: dict[str, list[np.ndarray]] = {orientation: [] for orientation in candidates}
    pairs = 0
    for batch in mates:
        for orientation in candidates:
            seen[orientation].append(_on_one_unipath(seeds, batch, orientation, read_length))
        pairs += len(batch[0])
        if pairs >= _SAMPLE:
            break
    found = {orientation: np.concatenate(parts) for orientation, parts in seen.items()}
    # Mates that face each other and run past each other's start would pass for rf.
    least = {"fr": 1, "ff": 1, "rf": read_length}
    orientation = max(found, key=lambda o: np.count_nonzero(found[o][:, 0] >= least[o]))
    observed, room = found[orientation][found[orientation][:, 0] > 0].T

    distance, delta = options.distance_for(read_length), options.delta
    if len(observed) < _ENOUGH:
        if distance is None:
            raise DataError(
                f"{name}: too few pairs to estimate their distance from: {len(observed)} of "
                f"{pairs:,} lie on one unipath, and {_ENOUGH} are needed. "
                "Give --distance (or --insert-size), --delta and --orientation."
            )
        return Library(options.orientation or "fr", distance, delta or 0, read_length)
    # Near a unipath's end only short pairs fit, so those are left out if enough remain.
    for factor in (3, 1.5):
        if np.count_nonzero(roomy := room >= factor * np.median(observed)) >= 10 * _ENOUGH:
            observed = observed[roomy]
            break
    distance = distance or round(np.median(observed))
    delta = _spread(observed) if delta is None else delta
    return Library(orientation, distance, delta, read_length, observed)


def _spread(observed: np.ndarray) -> int:
    """The Δ that takes in nearly all pairs, once wild ones are set aside."""
    deviation = np.abs(observed - np.median(observed))
    return math.ceil(np.quantile(deviation[deviation <= 3.5 * np.quantile(deviation, 0.75)], 0.995))


def _on_one_unipath(
    seeds: Seeds, mates: tuple[Ragged, Ragged], orientation: str, read_length: int
) -> np.ndarray:
    """For pairs on one unipath: their distance, and how much of it lies after the left mate."""
    firsts = []
    for reads, flip in zip(mates, FLIPS[orientation], strict=True):
        runs = thread_reads(seeds, reads, flip, read_length)
        read, first = np.unique(runs[:, mapping.START] // read_length, return_index=True)
        edge, origin = np.full((2, len(reads)), -1)
        edge[read] = np.searchsorted(seeds.graph.starts, runs[first, mapping.PLACE], "right") - 1
        origin[read] = runs[first, mapping.PLACE] - runs[first, mapping.START] % read_length
        firsts.append((edge, origin))
    (edge, left), (other, right) = firsts
    is_on_one = (edge == other) & (edge >= 0)
    return np.column_stack([right - left, seeds.graph.starts[edge + 1] - left])[is_on_one]
