"""What a graph's depths say of its genome: one haplotype's depth, and the ploidy.

In a collapsed assembly the usual depth is a whole locus's, and in a phased one a haplotype's.
They are told apart by how much of the sequence at that depth runs beside a twin.
"""

from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.graph import Graph
from explorer.core.interpretation.branches import Branches
from explorer.core.interpretation.motifs import WEAK, best_at
from explorer.core.sites.membership import Owners, chains, strand_components, with_descendants
from explorer.core.sites.table import Sites

REPEAT_COPIES = 1.45  # times a depth, from which sequence holds more than one copy of it
PLOIDIES = np.array([2, 3, 4])
_ALIKE = 1.3  # depths within this factor are one genome's
_LEAST_COMPONENT = 1000  # bases, for an estimate of its own
_LEAST_CHAIN = 2000  # bases: most repeats are shorter, and say nothing of ploidy
_TWIN_BASES, _TWIN_LENGTHS = 10_000, 0.02  # for two sequences that share only one end
_PHASED, _DOUBTFUL = 0.2, 0.1  # shares of the sequence that has a twin
_MANY_ALLELES, _MANY_PAIRS = 20, 50
_LEAST_READS = 6  # below this, depths are too low to count on, or are relative


class Priors(NamedTuple):
    """What is known of a graph's depths from outside it."""

    input_type: str | None = None  # reads or genomes, if it was built
    error_rate: float | None = None  # of the reads, for each base
    haplotype_depth: float | None = None  # this and the next, if the user has set them
    ploidy: int | None = None


class Genomes(NamedTuple):
    """The main genome, and after it each component of another depth, such as a plasmid."""

    locus: np.ndarray  # the depth of all its haplotypes together
    ploidy: np.ndarray
    is_phased: np.ndarray
    is_doubtful: np.ndarray  # it may be phased too
    is_uneven: np.ndarray  # most of it has neither a haplotype's depth nor a locus's
    bases: np.ndarray
    of_site: np.ndarray  # for each superbubble, its genome


class _Sequences(NamedTuple):
    """One strand of each sequence."""

    strand: np.ndarray
    depth: np.ndarray
    length: np.ndarray
    weight: np.ndarray  # in the usual depth
    is_outside: np.ndarray  # of every superbubble


def estimate(
    table: Sites, owner: Owners, local: np.ndarray, forks: Branches, priors: Priors
) -> Genomes:
    """Estimate the genomes, given each superbubble's depth and its most even fork."""
    graph = table.graph
    found = _sequences(graph, owner)
    of_strand = strand_components(graph)
    component = of_strand[found.strand]
    of_site = of_strand[graph.added_strands(graph.out_start[table.entrance])]
    usual, own = _usual_depths(found, 0 * component)[0], _usual_depths(found, component)
    is_small = np.bincount(component, found.length) < _LEAST_COMPONENT

    def fit(is_main: np.ndarray) -> Genomes:
        number = np.where(is_main, 0, np.cumsum(~is_main))
        depths = np.append(usual, own[~is_main])
        return _fit(
            table, owner, (local, forks), found, (number[component], number[of_site]), depths
        )

    is_main = is_small | np.isnan(own) | _are_alike(own, usual)
    first = fit(is_main)
    # A chromosome may be all homozygous, or have its haplotypes in separate components.
    joins = _are_alike(own, first.locus[0]) | _are_alike(own, first.locus[0] / first.ploidy[0])
    genomes = fit(is_main | joins) if (joins & ~is_main).any() else first
    return _corrected(genomes, usual, local[(forks.minor > 0) & ~table.hairpin], priors)


def _are_alike(depths: np.ndarray, depth: np.ndarray | float) -> np.ndarray:
    return (depths < _ALIKE * depth) & (depth < _ALIKE * depths)


def _sequences(graph: Graph, owner: Owners) -> _Sequences:
    """Errors are long in all, and plasmids deep: neither may decide what the usual depth is."""
    added = graph.added_strands(np.arange(graph.edge_count))
    depth, is_weak = graph.depths_of(added), np.zeros(len(graph.strand_mirror), np.bool_)
    is_weak[added[depth < WEAK * best_at(graph.tail, depth, graph.vertex_count)]] = True
    strand = graph.each_sequence()
    is_weak = is_weak[strand] | is_weak[graph.strand_mirror[strand]]
    depth, length = np.nan_to_num(graph.depths_of(strand)).clip(0), graph.lengths_of(strand)
    # Beside a repeat, unique sequence is the weaker sibling too.
    weight = length * np.sqrt(depth) * ~(is_weak & (length < _LEAST_COMPONENT))
    return _Sequences(strand, depth, length, weight, owner.of_strand[strand] < 0)


def _usual_depths(found: _Sequences, group: np.ndarray) -> np.ndarray:
    """For each group, the median depth outside superbubbles, or in all if little is outside."""
    outside, total = (np.bincount(group, found.weight * w) for w in (found.is_outside, 1))
    weight = found.weight * (found.is_outside | (outside < 0.05 * total)[group])
    return _quantiles(found.depth, weight, group, len(total), 0.5)


def _quantiles(
    values: np.ndarray, weight: np.ndarray, group: np.ndarray, count: int, share: float
) -> np.ndarray:
    """A weighted quantile of each group's values; NaN for a group without weight."""
    order = np.lexsort((values, group))
    order = order[weight[order] > 0]
    totals = np.bincount(group, weight, count)
    # The slack keeps an exact half from falling either way with the order of the sums.
    wanted = np.cumsum(totals) - totals * (1 - share + 1e-9)
    at = np.searchsorted(np.cumsum(weight[order]), wanted)
    return np.where(totals > 0, np.append(values[order], np.nan)[at], np.nan)


def _fit(
    table: Sites,
    owner: Owners,
    sites: tuple[np.ndarray, Branches],
    found: _Sequences,
    groups: tuple[np.ndarray, np.ndarray],
    usual: np.ndarray,
) -> Genomes:
    (local, forks), (group, of_site), count = sites, groups, len(usual)
    copies, share = local / usual[of_site], found.depth / usual[group]
    is_pair = (copies >= REPEAT_COPIES) & (forks.minor >= 0.4 * usual[of_site])
    is_any_pair = is_pair & ~table.hairpin & (table.ratio <= 2)
    is_pair = is_any_pair & (chain_lengths(table) >= _LEAST_CHAIN)
    is_single = (share > 0.5) & (share < REPEAT_COPIES)
    has_twin, has_any_twin = (
        np.append(with_descendants(table, chosen), False)[owner.of_strand[found.strand]]
        for chosen in (is_pair, is_any_pair)
    )
    has_twin |= _side_by_side(table.graph, found.strand[is_single])[found.strand]
    single, twinned, loosely_twinned = (
        np.bincount(group, found.length * is_single * w, count) for w in (1, has_twin, has_any_twin)
    )
    is_phased = twinned > _PHASED * single
    # Of a polyploid's haplotypes, only some may part at one superbubble.
    most = _quantiles(copies, is_pair * table.shortest.clip(1), of_site, count, 0.75)
    phased_ploidy = np.nan_to_num(most, nan=2).round().clip(2, 8).astype(np.int64)
    is_allele = (forks.minor > 0) & (copies > 0.5) & (copies < REPEAT_COPIES) & ~table.hairpin
    ploidy = np.where(is_phased, phased_ploidy, _ploidies(forks, is_allele, of_site, count))
    # Divergent strains share only short stretches, so their chains are short, but very many.
    loosely_twinned *= np.bincount(of_site, is_any_pair, count) >= _MANY_PAIRS
    is_doubtful = np.maximum(twinned, loosely_twinned) > _DOUBTFUL * single
    is_doubtful &= ~is_phased & (ploidy == 1)
    locus = usual * np.where(is_phased, ploidy, 1)
    fits = _are_alike(found.depth, locus[group]) | _are_alike(found.depth, (locus / ploidy)[group])
    even, total = (
        np.bincount(group, found.weight * found.is_outside * w, count) for w in (fits, 1)
    )
    is_uneven = 2 * even < total
    bases = np.bincount(group, found.length, count).astype(np.int64)
    return Genomes(locus, ploidy, is_phased, is_doubtful, is_uneven, bases, of_site)


def chain_lengths(table: Sites) -> np.ndarray:
    """For each superbubble, about how many bases its chain spans."""
    chain, graph = chains(table), table.graph
    ends = graph.vertex_lengths(table.entrance) + graph.vertex_lengths(table.exit)
    return np.bincount(chain, table.shortest + ends / 2)[chain]


def _side_by_side(graph: Graph, strands: np.ndarray) -> np.ndarray:
    """For every strand, whether it is one of two of these that fork off together, about as long.

    So haplotypes do where a tip or a gap keeps them from making a superbubble.
    """
    is_long, is_twin = np.zeros((2, len(graph.strand_mirror)), np.bool_)
    is_long[strands] = is_long[graph.strand_mirror[strands]] = (
        graph.lengths_of(strands) >= _TWIN_BASES
    )
    added = graph.added_strands(np.arange(graph.edge_count))
    edges = np.flatnonzero(is_long[added])
    edges = edges[np.bincount(graph.tail[edges])[graph.tail[edges]] == 2]
    pairs = added[edges].reshape(-1, 2)
    one, other = graph.lengths_of(pairs).T
    # The same length is that of one sequence's two strands, around an inverted repeat.
    pairs = pairs[(one != other) & (np.abs(one - other) <= _TWIN_LENGTHS * np.minimum(one, other))]
    is_twin[pairs] = is_twin[graph.strand_mirror[pairs]] = True
    return is_twin


def ploidy_fits(major: np.ndarray, minor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each of PLOIDIES and each pair of depths: its log likelihood, and whether it is credible.

    Depths drift too, so none counts as over 100 reads; relative ones count as 40.
    """
    total = major + minor
    scale = np.where(total < _LEAST_READS, 40, np.minimum(total, 100)) / total
    a, b = major * scale, minor * scale

    def fit(share: np.ndarray | float) -> np.ndarray:
        one, other = np.log(share), np.log(1 - share)
        return np.logaddexp(a * one + b * other, a * other + b * one)

    fits = [
        np.logaddexp.reduce([fit(j / p) for j in range(1, p)]) - np.log(p - 1) for p in PLOIDIES
    ]
    return np.array(fits), np.array(fits) > fit(minor / total) - 5


def _ploidies(
    forks: Branches, is_allele: np.ndarray, of_site: np.ndarray, count: int
) -> np.ndarray:
    """For each genome, the ploidy that its alleles' depths fit; 1 if they are few, or fit none."""
    fits, is_credible = ploidy_fits(forks.major[is_allele], forks.minor[is_allele])
    group = of_site[is_allele]
    best = np.array([np.bincount(group, fit, count) for fit in fits]).argmax(axis=0)
    credible = np.bincount(group, is_credible[best[group], np.arange(len(group))], count)
    alleles, forked = (np.bincount(of_site, w, count) for w in (is_allele, forks.minor > 0))
    fit = (credible > 0.9 * alleles) & (alleles >= 0.25 * forked)
    # Almost any share is near a third or a quarter, so a polyploid needs many, close on average.
    shares = (forks.minor / np.maximum(forks.major + forks.minor, 1e-9))[is_allele] * PLOIDIES[
        best[group]
    ]
    bias = np.bincount(group, shares - shares.round().clip(1), count) / PLOIDIES[best]
    fit &= (best == 0) | ((alleles >= _MANY_ALLELES) & (np.abs(bias) < 0.04 * alleles))
    return np.where(fit, PLOIDIES[best], 1)


def _corrected(genomes: Genomes, usual: float, forked: np.ndarray, priors: Priors) -> Genomes:
    """With the user's figures for the main genome, and the other worked out if only one is set."""
    depth, ploidy = priors.haplotype_depth, priors.ploidy
    if not (depth or ploidy):
        return genomes
    if not depth:
        are_deeper = 2 * np.count_nonzero(forked >= REPEAT_COPIES * usual) > len(forked)
        is_phased = genomes.is_phased[0] or (genomes.ploidy[0] == 1 and are_deeper)
        depth = usual if is_phased else usual / (ploidy or 1)
    ploidy = ploidy or max(round(np.nan_to_num(genomes.locus[0]) / depth), 1)
    genomes.locus[0], genomes.ploidy[0], genomes.is_doubtful[0] = depth * ploidy, ploidy, False
    genomes.is_uneven[0] &= not priors.haplotype_depth
    genomes.is_phased[0] = depth * ploidy >= REPEAT_COPIES * usual and ploidy > 1
    return genomes


def describe(genomes: Genomes, priors: Priors) -> str:
    """The estimate as a few sentences."""
    locus, ploidy = genomes.locus[0], genomes.ploidy[0]
    source = "as set" if priors.haplotype_depth or priors.ploidy else "estimated"
    single = units.depth(locus / ploidy)
    text = f"One haplotype has a depth of {single}, and the ploidy is {ploidy} ({source})"
    text += f", so a whole locus has {units.depth(locus)}." if ploidy > 1 else "."
    text += " Most haplotypes are apart (phased)." * bool(genomes.is_phased[0])
    text += " It may be a phased diploid: if so, set the ploidy." * bool(genomes.is_doubtful[0])
    text += " The depth is uneven, so it cannot tell repeats." * bool(genomes.is_uneven[0])
    if len(others := 1 + np.argsort(-genomes.bases[1:], kind="stable")):
        sizes = [
            f"{units.bases(genomes.bases[g])} at {units.depth(genomes.locus[g])}"
            for g in others[:3]
        ]
        text += f" Components with a depth of their own: {', '.join(sizes)}"
        text += f" and {len(others) - 3:,} more." if len(others) > 3 else "."
    return text


def depth_histogram(graph: Graph, locus: float) -> tuple[np.ndarray, np.ndarray]:
    """The bases in each bin of depth, up to three loci's and then all deeper; and the bounds."""
    strands, bounds = graph.each_sequence(), (np.arange(38) - 0.5).clip(0) * locus / 12
    depth = graph.depths_of(strands)
    known = strands[depth > 0]
    counts, _ = np.histogram(
        np.minimum(depth[depth > 0], bounds[-1]), bounds, weights=graph.lengths_of(known)
    )
    return counts.astype(np.int64), bounds
