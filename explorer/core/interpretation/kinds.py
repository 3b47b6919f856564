"""What kind of variant each site is, and how much its paths differ: in batches, over threads."""

import time
from collections.abc import Iterator

import numpy as np

from explorer.core.alignment.bubble import cut_all
from explorer.core.interpretation import changes, variants
from explorer.core.interpretation.pairwise import (
    COMPLEX,
    INVERSION,
    NONE,
    STRUCTURAL,
    STRUCTURAL_BASES,
    TANDEM,
)
from explorer.core.interpretation.variants import Variants
from explorer.core.kernels import Workers, even_spans
from explorer.core.options import KINDS
from explorer.core.progress import Progress
from explorer.core.ragged import distinct, starts_of
from explorer.core.sites.table import Sites

MAX_EDGES, MAX_BASES = 1_000, 2_000_000  # past these, the lengths alone give the kind
_NAMES = np.array([*KINDS, ""])
_LEAST_FOR_IDENTITY = 20  # bases in the shortest path
_BATCH_COST = 40_000_000  # roughly in nanoseconds
_MAX_THREADS = 8
_SECONDS_PER_ROW = 1e-5  # between previews, as a long table takes long to list and plot again


class _Found:
    """The columns, as they fill in."""

    def __init__(self, table: Sites) -> None:
        self.shortest, self.kind = table.shortest, _kinds_by_shape(table)
        self.differing, self.identity = np.full(len(table), NONE), np.full(len(table), np.nan)
        self.texts, self.text_of = {"": 0}, np.zeros(len(table), np.int32)

    def add(self, found: Variants) -> None:
        rows = found.rows
        self.kind[rows], self.differing[rows] = found.kind, found.differing
        identity = 1 - found.differing / np.maximum(found.width, 1)
        self.identity[rows] = np.where(self.shortest[rows] >= _LEAST_FOR_IDENTITY, identity, np.nan)
        texts, which = changes.in_words(found.changes)
        numbers = [self.texts.setdefault(text, len(self.texts)) for text in texts]
        self.text_of[rows] = np.array(numbers)[which]

    def columns(self) -> dict[str, np.ndarray]:
        return {
            "kind": _NAMES.take(self.kind),
            "differing": self.differing.copy(),
            "identity": self.identity.copy(),
            "changes": np.array(list(self.texts)).take(self.text_of),
        }


def kinds(table: Sites, progress: Progress, threads: int = 1) -> dict[str, np.ndarray]:
    """The columns `kind`, `differing`, `identity` and `changes`.

    The rows that `progress` wants are done first, and previewed at once; the others are previewed
    ever less often as they fill in.
    """
    graph, found = table.graph, _Found(table)
    if not len(graph.sequences.values):
        return found.columns()
    is_open = (found.kind == NONE) & (table.paths > 1)
    large = np.flatnonzero(is_open & ((table.edges > MAX_EDGES) | (table.longest > MAX_BASES)))
    found.add(_by_lengths(table, large))
    is_open[large] = False
    lacks_bases = (graph.sequences.lengths < graph.length).any()

    def classify(batch: tuple[np.ndarray, bool]) -> tuple[list[Variants], bool]:
        rows, is_wanted = batch
        parts = [variants.of_two_arms(table, rows)]
        rest = np.delete(rows, np.searchsorted(rows, parts[0].rows))
        if lacks_bases and len(rest):
            rest = rest[cut_all(table, rest, np.zeros(len(rest), np.bool_)).is_spelled]
        if len(rest):
            parts.append(variants.by_alignment(table, rest, progress.silent()))
        return parts, is_wanted

    progress.report("Comparing paths", 0)
    count, done = np.count_nonzero(is_open), 0
    started, due = time.monotonic(), 1 + len(table) * _SECONDS_PER_ROW
    workers = Workers(min(threads, _MAX_THREADS), progress)
    for parts, is_wanted in workers.stream(classify, _batches(table, is_open, progress)):
        for part in parts:
            found.add(part)
            done += len(part.rows)
        progress.report("Comparing paths", done / count)
        spent = time.monotonic() - started
        if progress.viewer and (is_wanted or spent >= due):
            progress.preview(found.columns())
            due = max(due, 2 * spent)
    return found.columns()


def _batches(
    table: Sites, is_open: np.ndarray, progress: Progress
) -> Iterator[tuple[np.ndarray, bool]]:
    """The open rows in rising batches, and whether each was wanted. Cheap rows come first."""
    rows = np.flatnonzero(is_open)
    longest = table.longest[rows].clip(0)
    cost = table.edges[rows] * (1000 + longest * np.minimum(longest, 1000) // 8)
    order = np.argsort(np.log2(1 + cost // 100_000).astype(np.int8), kind="stable")
    for first, last in even_spans(starts_of(cost[order]), _BATCH_COST):
        for chosen, is_wanted in ((progress.wanted, True), (rows[order[first:last]], False)):
            batch = distinct(np.asarray(chosen, np.int64))
            batch = batch[batch < len(table)]  # the viewer may still show another table
            if len(batch := batch[is_open[batch]]):
                is_open[batch] = False
                yield batch, is_wanted


def _by_lengths(table: Sites, rows: np.ndarray) -> Variants:
    difference = table.longest[rows] - table.shortest[rows]
    kind = np.where(difference >= STRUCTURAL_BASES, STRUCTURAL, COMPLEX)
    unknown = np.full(len(rows), NONE), np.full(len(rows), np.nan)
    return Variants(rows, kind, *unknown, changes.of_by_lengths(difference))


def _kinds_by_shape(table: Sites) -> np.ndarray:
    """The kinds that a snarl's walks show without its bases.

    An inversion or a cycle in a snarl further in is that one's kind, and makes this one complex.
    """
    kind = np.full(len(table), NONE)
    if snarls := table.snarls:
        rows = np.arange(len(table.superbubbles), len(table))
        holds_one = np.isin(rows, table.parent[rows[snarls.inverts]])
        is_bound = np.isfinite(table.paths[rows])
        cases = snarls.inverts & ~holds_one & is_bound, snarls.loops & ~snarls.inverts
        kind[rows] = np.select([*cases, holds_one | ~is_bound], [INVERSION, TANDEM, COMPLEX], NONE)
    return kind
