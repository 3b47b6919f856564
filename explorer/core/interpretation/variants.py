"""The kinds of a batch of sites, from their alleles.

Most superbubbles are two short arms with a SNP or an indel between them, and their alignment is
known without making it. The others are aligned as they are drawn, all of a batch at once.
"""

from typing import NamedTuple

import numpy as np

from explorer.core.alignment import routes
from explorer.core.alignment.bubble import Bubble, Role, cut_all
from explorer.core.alignment.canonical import canonical
from explorer.core.alignment.columns import Alignment, align, all_measured_columns, differences
from explorer.core.graph import Graph
from explorer.core.interpretation import changes
from explorer.core.interpretation.pairwise import (
    COMPLEX,
    INDEL,
    INVERSION,
    MNP,
    NONE,
    SNP,
    STRUCTURAL,
    STRUCTURAL_BASES,
    TANDEM,
    Compared,
    are_inverse,
    compare,
)
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges, starts_of
from explorer.core.sites.metrics import largest_overlap
from explorer.core.sites.table import Sites

_CONTEXT = 100  # bases on each side, in which to look for more copies of a repeat
_SHORT_ARM = 1_000
_SHORT_MNP = 10  # up to here, gaps that cancel out are an accident of the scores
_UNRELATED = 0.3  # the share of differing columns
_ALLELES_COMPARED = 20


class Variants(NamedTuple):
    """What is known of some rows."""

    rows: np.ndarray
    kind: np.ndarray
    differing: np.ndarray
    width: np.ndarray  # all columns; NaN if arms are unrelated
    changes: np.ndarray  # as facts


class _Alleles(NamedTuple):
    """Some paths of each site as texts, and how each differs from its site's first and best."""

    texts: Ragged
    first: np.ndarray  # for each site
    paths: np.ndarray
    found: Compared


class _Columns(NamedTuple):
    """For each site, numbers of its alignment's columns."""

    differing: np.ndarray
    span: np.ndarray  # from the first of those to the last
    mismatches: np.ndarray
    gaps: np.ndarray  # runs of columns
    longest_gap: np.ndarray


def of_two_arms(table: Sites, rows: np.ndarray) -> Variants:
    """Those of the rows that need no aligning."""
    rows = _two_short_arms(table, rows)
    graph, texts, depths = table.graph, [], []
    before, after = _contexts(graph, table.entrance[rows], table.exit[rows])
    for arm in range(2):
        edges = graph.out_start[table.entrance[rows]] + arm
        strands, skip = graph.added_strands(edges), graph.edge_overlap[edges]
        is_bare = strands == graph.vertex_strands(table.exit[rows])
        label = graph.stretches(strands, skip, (graph.lengths_of(strands) - skip) * ~is_bare)
        texts.append(Ragged.side_by_side([before, label, after]))
        depth = np.fmin(graph.depths_of(np.where(is_bare, -1, strands)), graph.edge_depth[edges])
        depths.append(np.where(np.isnan(depth), np.inf, depth))
    both, first = Ragged.join(texts), np.arange(len(rows))
    kind, columns, shared, shared_after = compare(both, first, first + len(rows))
    known = np.flatnonzero(columns >= 0)
    a, b = texts[0].lengths, texts[1].lengths
    # As in the drawing, the best path is the deeper, and then the shorter.
    is_second = np.where(depths[0] == depths[1], b < a, depths[1] > depths[0])
    arms = np.column_stack([first + len(rows) * is_second, first + len(rows) * ~is_second])[known]
    rows, kind, columns, inner = (
        x[known] for x in (rows, kind, columns, a - shared - shared_after)
    )
    at, first = (both.starts[arms] + shared[known, None]).ravel(), np.arange(len(rows))
    gain = np.diff(both.lengths[arms]).ravel()
    facts = np.select(
        [gain != 0, kind == SNP, kind == INVERSION],
        [
            changes.of_length_changes(gain, first),
            changes.of_substitutions(np.append(both.values, np.uint8(0))[at], 2 * first),
            changes.of_inversions(inner),
        ],
        changes.of_counts(columns, 0 * columns),
    )
    return Variants(rows, kind, columns, table.longest[rows], facts)


def _two_short_arms(table: Sites, rows: np.ndarray) -> np.ndarray:
    """The rows with two paths, each one label with known bases, or a bare link."""
    graph, is_small = table.graph, (table.edges[rows] <= 4) & (table.longest[rows] <= _SHORT_ARM)
    rows = rows[is_small & (table.paths[rows] == 2) & ~table.is_snarl(rows)]
    edges = graph.out_start[table.entrance[rows], None] + np.arange(2)
    arms, exit_ = graph.head[edges], table.exit[rows, None]
    onward = np.where((arms == exit_) | graph.is_junction(arms), edges, graph.out_start[arms])
    overlaps = graph.edge_overlap[np.hstack([edges, onward])]
    ends = graph.vertex_strands(np.column_stack([table.entrance[rows], exit_]))
    strands = np.hstack([graph.added_strands(edges), ends])
    own, starts = graph.rows_of(strands), graph.sequences.starts
    is_spelled = (starts[own + 1] - starts[own] == graph.length[own]) | (strands < 0)
    return rows[
        (graph.head[onward] == exit_).all(axis=1)
        & (overlaps == np.maximum(overlaps[:, :1], 0)).all(axis=1)
        & is_spelled.all(axis=1)
    ]


def _contexts(graph: Graph, entrances: np.ndarray, exits: np.ndarray) -> tuple[Ragged, Ragged]:
    """The bases just before and after the stretch that each superbubble's lengths measure.

    That stretch ends in the exit's first bases, and the entrance gives as many on the other side.
    """
    overlap = largest_overlap(graph, entrances, exits)
    size = np.clip(graph.vertex_lengths(exits) - overlap, 0, _CONTEXT)
    after = graph.stretches(graph.vertex_strands(exits).clip(0), overlap, size)
    return graph.vertex_ends(entrances, _CONTEXT + overlap), after


def by_alignment(table: Sites, rows: np.ndarray, progress: Progress) -> Variants:
    """Align some rising rows, whose bases must be known."""
    bubble, is_mirrored = canonical(table, rows)
    ears = routes.all_ears(bubble)
    alignment = align(bubble, ears, progress)
    columns = _count_columns(bubble, alignment)
    contexts = _contexts(table.graph, *table.ends(rows, is_mirrored))
    texts, first, count, found = alleles = _alleles(bubble, ears, contexts)
    kind = np.where(columns.differing > 0, _kinds_of(alleles, columns), NONE)

    best = np.repeat(texts.lengths[first], count)
    inner = np.minimum(texts.lengths, best) - found.before - found.after
    inner, unrelated = np.maximum.reduceat(inner, first), alignment.unrelated_in * (kind != NONE)
    is_one_gap = (inner == 0) & (columns.gaps == 1) & (columns.mismatches == 0)
    facts = np.select(
        [kind == INVERSION, unrelated > 0, is_one_gap],
        [
            changes.of_inversions(inner),
            changes.of_unrelated(unrelated),
            changes.of_length_changes(texts.lengths - best, first),
        ],
        changes.of_counts(columns.mismatches, columns.gaps),
    )
    if (kind == SNP).any():
        facts[:, kind == SNP] = _substitutions(table, rows[kind == SNP])
    start, stop = all_measured_columns(bubble, alignment)
    return Variants(rows, kind, columns.differing, np.where(unrelated, np.nan, stop - start), facts)


def _count_columns(bubble: Bubble, alignment: Alignment) -> _Columns:
    mismatch, indel = differences(bubble, alignment)
    bounds = np.append(0, alignment.at[bubble.sinks])
    differing = np.flatnonzero(mismatch | indel)
    at = np.searchsorted(differing, bounds)
    ends = np.append(differing, 0)
    goes_on = np.zeros(len(indel) + 1, np.bool_)  # a gap, from the column before
    goes_on[1:-1] = indel[1:] & indel[:-1]
    goes_on[bounds] = False
    first, last = np.flatnonzero(indel & ~goes_on[:-1]), np.flatnonzero(indel & ~goes_on[1:])
    site, longest = np.searchsorted(bounds, first, side="right") - 1, 0 * bubble.sinks
    np.maximum.at(longest, site, last + 1 - first)
    return _Columns(
        np.diff(at),
        ends[at[1:] - 1] - ends[at[:-1]] + 1,
        np.diff(np.searchsorted(np.flatnonzero(mismatch), bounds)),
        np.bincount(site, minlength=len(longest)),
        longest,
    )


def _alleles(bubble: Bubble, ears: Ragged, contexts: tuple[Ragged, Ragged] | None) -> _Alleles:
    """The paths through each site's first ears, between its contexts."""
    first_ears = np.searchsorted(ears.starts, bubble.first_edges)
    count = np.minimum(np.diff(first_ears), _ALLELES_COMPARED)
    paths = routes.paths_through(bubble, ears, ranges(first_ears[:-1], count))
    labels, measured = bubble.labels, bubble.length * (bubble.role == Role.LABEL)
    pieces = Ragged.from_slices(labels.values, labels.starts[paths.values], measured[paths.values])
    texts = Ragged(pieces.values, pieces.starts[paths.starts])
    site, first = np.repeat(np.arange(len(count)), count), starts_of(count)[:-1]
    if contexts:
        texts = Ragged.side_by_side([contexts[0].take(site), texts, contexts[1].take(site)])
    return _Alleles(texts, first, count, compare(texts, first[site], np.arange(len(site))))


def _substitutions(table: Sites, rows: np.ndarray) -> np.ndarray:
    """The changes of SNPs: on the strand that is listed, from the path that is drawn straight."""
    bubble = cut_all(table, rows, np.zeros(len(rows), np.bool_))
    texts, first, count, found = _alleles(bubble, routes.all_ears(bubble), None)
    place = np.minimum.reduceat(np.where(found.kind == NONE, texts.lengths, found.before), first)
    place *= place < texts.lengths[first]
    return changes.of_substitutions(
        texts.values[texts.starts[:-1] + np.repeat(place, count)], first
    )


def _kinds_of(alleles: _Alleles, columns: _Columns) -> np.ndarray:
    """From how each other path differs from the best, and from the alignment's columns."""
    texts, first, count, found = alleles
    each = np.bitwise_or.reduceat(1 << found.kind + 1, first) >> 1

    def are_all(*kinds: int) -> np.ndarray:
        return each & ~sum(1 << kind for kind in kinds) == 0

    is_inverse, two = np.zeros(len(first), np.bool_), first[count == 2]
    is_inverse[count == 2] = are_inverse(
        texts, two, two + 1, Compared(*(f[two + 1] for f in found))
    )
    differing, span, _, gaps, longest_gap = columns
    is_unrelated = differing >= np.maximum(STRUCTURAL_BASES, _UNRELATED * span)
    is_short = span < np.where(gaps, _SHORT_MNP, STRUCTURAL_BASES)
    is_substitution = ((count == 2) | (span == differing)) & are_all(SNP, MNP) & is_short
    cases = {
        TANDEM: each == 1 << TANDEM,
        INVERSION: (each == 1 << INVERSION) | is_inverse,
        STRUCTURAL: (longest_gap >= STRUCTURAL_BASES) | is_unrelated,
        SNP: is_substitution & (span == 1),
        MNP: is_substitution,
        INDEL: are_all(INDEL, TANDEM) & (span == differing),
    }
    return np.select(list(cases.values()), list(cases), COMPLEX)
