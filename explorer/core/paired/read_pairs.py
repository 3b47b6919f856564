"""From read pairs to runs of k-mer pairs, leaving out the pairs that cannot be right."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.core.kernels import Workers
from explorer.core.paired.gluing import LEFT, LENGTH, RIGHT
from explorer.core.paired.graph import pair_up
from explorer.core.paired.library import FLIPS, Library
from explorer.core.paired.read_mapping import Seeds, thread_reads
from explorer.core.ragged import Ragged, distinct


class PairRuns(NamedTuple):
    """Runs of k-mer pairs, with counts of the read pairs seen and of those left out."""

    runs: np.ndarray
    support: np.ndarray  # for each plain edge, the pairs whose left mate lies on it
    pairs: int
    outlying: int
    read_through: int


def read_pair_runs(
    seeds: Seeds,
    mates: Iterable[tuple[Ragged, Ragged]],
    library: Library,
    both_strands: bool,
    screen: bool,
    workers: Workers,
) -> PairRuns:
    """Thread both mates through the graph. With `screen`, drop pairs that misfit the library."""
    assert library.orientation
    flips, length, starts = FLIPS[library.orientation], library.read_length, seeds.graph.starts

    def thread(batch: tuple[Ragged, Ragged]) -> PairRuns:
        forward = list(zip(batch, flips, strict=True))
        backward = [(reads, not flip) for reads, flip in reversed(forward)]
        strands = [
            pair_up(*(thread_reads(seeds, reads, flip, length) for reads, flip in strand))
            for strand in ([forward, backward] if both_strands else [forward])
        ]
        runs, start = (np.concatenate(column) for column in zip(*strands, strict=True))
        pair, left = start // length, np.searchsorted(starts, runs[:, LEFT], "right") - 1
        outlying = read_through = np.empty(0, np.int64)
        if screen:
            is_outlying, is_read_through = _misfits(runs, left, starts, library)
            read_through = distinct(pair[is_read_through])
            outlying = np.setdiff1d(pair[is_outlying], read_through)
            keep = ~np.isin(pair, np.append(outlying, read_through))
            runs, pair, left = runs[keep], pair[keep], left[keep]
        # An error cuts a pair's run in two, and it is still one pair.
        is_first = (np.diff(pair, prepend=-1) != 0) | (np.diff(left, prepend=-1) != 0)
        return PairRuns(runs, left[is_first], len(batch[0]), len(outlying), len(read_through))

    runs, edges, *counts = zip(*workers.stream(thread, mates), strict=True)
    support = np.bincount(np.concatenate(edges), minlength=len(starts) - 1)
    return PairRuns(np.concatenate(runs), support, *map(sum, counts))


def _misfits(
    runs: np.ndarray, left: np.ndarray, starts: np.ndarray, library: Library
) -> tuple[np.ndarray, np.ndarray]:
    """Runs that are outlying or chimeric, and those of mates that ran on into adapter.

    Far enough from its unipath's end, a mate has only one place where the other can be.
    """
    right = np.searchsorted(starts, runs[:, RIGHT], "right") - 1
    distance, reach = runs[:, RIGHT] - runs[:, LEFT], library.distance + library.delta
    is_inside = (runs[:, LEFT] + reach < starts[left + 1]) | (
        runs[:, RIGHT] + runs[:, LENGTH] - reach > starts[right]
    )
    fits = (left == right) & (np.abs(distance - library.distance) <= library.delta)
    is_read_through = (left == right) & (distance < 0) & (distance > -library.read_length)
    return is_inside & ~fits, is_inside & is_read_through & ~fits
