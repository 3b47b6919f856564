"""Features laid on a graph's strands, and along its reference."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.formats.features import Features
from explorer.core.genes.hosts import (
    Hosts,
    hosts_among,
    on_one_haplotype,
    paths_by_sequence,
    strands_named,
)
from explorer.core.genes.intervals import Intervals, overlapping
from explorer.core.graph import Graph
from explorer.core.positions import Reference, along
from explorer.core.ragged import distinct

_LEAST_SHARED = 0.25  # of a gene's bases, for it to be shown on a reference that it is not on


class Pieces(NamedTuple):
    """Features with the strands that they lie on, a pair a row, and both strands of each.

    A feature's position x is `zero + sign * x` on the strand.
    """

    feature: np.ndarray
    strand: np.ndarray
    zero: np.ndarray
    sign: np.ndarray

    def take(self, which: np.ndarray) -> "Pieces":
        """The rows that an index or a mask picks."""
        return Pieces(*(column[which] for column in self))


class Spans(NamedTuple):
    """Where features lie on a reference: on which of its paths, and which stretch.

    A feature's position x is `zero + sign * x` there, if it was given on that path.
    """

    feature: np.ndarray
    path: np.ndarray  # an index into the reference's `paths`
    start: np.ndarray
    end: np.ndarray
    zero: np.ndarray
    sign: np.ndarray
    is_carried: np.ndarray  # over from another path or a segment, by the strands that they share

    def take(self, which: np.ndarray) -> "Spans":
        """The rows that an index or a mask picks."""
        return Spans(*(column[which] for column in self))


def moved(start: np.ndarray, end: np.ndarray, zero: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """The starts and the ends of stretches, with each position x taken to `zero + sign * x`."""
    return np.sort([zero + sign * start, zero + sign * end], axis=0)


@dataclass(frozen=True, eq=False)
class Genes:
    """Features on one graph. A chromosome's name stands for the reference's, if that has one."""

    features: Features
    graph: Graph
    reference: Reference | None = None

    @cached_property
    def _choices(self) -> list[list[int]]:
        return paths_by_sequence(self.features, self.graph)

    @cached_property
    def hosts(self) -> Hosts:
        """The paths that the features were given on."""
        chosen = self.reference.paths.tolist() if self.reference else ()
        paths = on_one_haplotype(self.graph, self._choices, chosen)
        return hosts_among(self.features, self.graph, paths)

    @cached_property
    def pieces(self) -> Pieces:
        """The strands that each feature lies on."""
        features, graph, hosts = self.features, self.graph, self.hosts
        named = strands_named(features, graph, self._choices)
        own = np.flatnonzero(named >= 0)
        parts = [np.array([own, named[own], 0 * own - graph.lead, 0 * own + 1])]
        if len(paths := distinct(hosts.path)):
            walk, (start, end) = along(graph, paths.tolist()), self._bounds(hosts)
            steps = Intervals(paths[walk.path], walk.start - graph.lead, walk.end)
            i, step = overlapping(Intervals(hosts.path, start, np.maximum(end, start + 1)), steps)
            zero = hosts.zero[i] - walk.start[step]
            parts.append(np.array([hosts.feature[i], walk.steps[step], zero, hosts.sign[i]]))
        found = np.concatenate(parts, axis=1)
        feature, strand, zero, sign = found = found[:, found[1] >= 0]
        mirror = graph.strand_mirror[strand]
        turned = np.array([feature, mirror, graph.lengths_of(strand) - graph.lead - zero, -sign])
        return Pieces(*np.append(found, turned[:, mirror != strand], axis=1))

    def _bounds(self, rows: Hosts | Pieces) -> np.ndarray:
        features = self.features
        return moved(features.start[rows.feature], features.end[rows.feature], rows.zero, rows.sign)

    def on_strands(self, pieces: Pieces) -> np.ndarray:
        """The start and the end of each piece on its strand."""
        return np.clip(self._bounds(pieces), 0, self.graph.lengths_of(pieces.strand))

    @cached_property
    def own_spans(self) -> Spans:
        """The features that were given on the reference's own paths."""
        paths = self.reference.paths if self.reference else np.empty(0, np.int64)
        place = np.full(len(self.graph.paths), -1)
        place[paths] = np.arange(len(paths))
        hosts = self.hosts.take(place[self.hosts.path] >= 0)
        start, end = self._bounds(hosts)
        none = np.zeros(len(start), np.bool_)
        return Spans(hosts.feature, place[hosts.path], start, end, hosts.zero, hosts.sign, none)

    @cached_property
    def elsewhere(self) -> Pieces:
        """The pieces of the features that were not given on the reference."""
        is_elsewhere = np.ones(len(self.features), np.bool_)
        is_elsewhere[self.own_spans.feature] = False
        return self.pieces.take(is_elsewhere[self.pieces.feature])

    @cached_property
    def spans(self) -> Spans:
        """All that can be shown along the reference."""
        if not (self.reference and len(self.elsewhere.feature)):
            return self.own_spans
        spans = Spans(*map(np.append, self.own_spans, self._carried_over(self.reference)))
        # A gene may be given for every haplotype, and is then shown once.
        name = np.unique(self.features.texts[spans.feature], return_inverse=True)[1]
        place = np.unique(name * len(self.reference.paths) + spans.path, return_inverse=True)[1]
        i, j = overlapping(*[Intervals(place, spans.start, spans.end)] * 2)
        is_repeat = np.zeros(len(name), np.bool_)
        is_repeat[i[j < i]] = True
        return spans.take(~(is_repeat & spans.is_carried))

    def _carried_over(self, reference: Reference) -> Spans:
        """For each feature from elsewhere, the stretch of the reference that shares most with it.

        Shared bases on nearby diagonals are of one copy, and those further off of another.
        """
        pieces, features = self.elsewhere, self.features
        steps = np.flatnonzero(reference.steps >= 0)
        whole = Intervals(
            reference.steps[steps], 0 * steps, (reference.end - reference.start)[steps]
        )
        start, end = self.on_strands(pieces)
        i, j = overlapping(Intervals(pieces.strand, start, end), whole)
        shift = reference.start[steps[j]]
        rows = np.array([
            pieces.feature[i], reference.path[steps[j]], pieces.sign[i], pieces.zero[i] + shift,
            start[i] + shift, end[i] + shift,
        ])  # fmt: skip
        feature, path, sign, zero, start, end = rows = rows[:, np.lexsort(rows[3::-1])]
        length = (features.end - features.start)[feature]
        is_first = np.diff(rows[:3], prepend=-2).any(axis=0) | (np.diff(zero, prepend=0) >= length)
        first = np.flatnonzero(is_first)
        shared = np.add.reduceat(end - start, first)
        order = np.lexsort((-shared, feature[first]))
        best = order[np.diff(feature[first][order], prepend=-1) > 0]
        best = best[shared[best] >= _LEAST_SHARED * length[first[best]]]
        start, end = np.minimum.reduceat(start, first)[best], np.maximum.reduceat(end, first)[best]
        at = first[best]
        return Spans(
            feature[at], path[at], start, end, zero[at], sign[at], np.ones(len(at), np.bool_)
        )

    def exons(self, feature: int, zero: int, sign: int) -> np.ndarray:
        """Rows of (start, end), moved as in `moved`. A feature without exons counts as one."""
        features = self.features
        bounds = features.exons[feature]
        bounds = (
            bounds if len(bounds) else np.array([features.start[feature], features.end[feature]])
        )
        return (zero + sign * bounds)[::sign].reshape(-1, 2)

    def doubts(self) -> list[str]:
        """What the user should know where several haplotypes have the features' chromosome."""
        names, features = self.graph.path_names, self.features
        for sequence, paths in enumerate(self._choices):
            if len(haplotypes := {names[path].haplotype: None for path in paths}) > 1:
                chosen = self.reference.paths.tolist() if self.reference else ()
                taken = names[on_one_haplotype(self.graph, [paths], chosen)[0][0]].haplotype
                return [
                    f"The genes on {features.sequences[sequence]} were taken to be on {taken}, one "
                    f"of {units.plural(len(haplotypes), 'haplotype')} with that name. If they are "
                    "another's, make that the reference."
                ]
        return []

    def missed(self) -> int:
        """How many features lie on a haplotype with their chromosome, but not on the one taken."""
        anywhere = hosts_among(self.features, self.graph, self._choices).feature
        return len(distinct(anywhere)) - len(distinct(self.hosts.feature))
