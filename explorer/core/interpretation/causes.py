"""Why each superbubble is there: a sequencing error, alleles, or copies of a repeat."""

from typing import NamedTuple

import numpy as np

from explorer.core.interpretation import genome
from explorer.core.interpretation.branches import Branches, local_depth, measured_support, weigh
from explorer.core.interpretation.carriers import carriers
from explorer.core.interpretation.genome import PLOIDIES, REPEAT_COPIES, Genomes, Priors
from explorer.core.interpretation.reasons import CAUSE_OF, REASON, Ground
from explorer.core.interpretation.summary import n50_of
from explorer.core.positions import haplotypes
from explorer.core.progress import Progress
from explorer.core.sites.membership import Owners, owners
from explorer.core.sites.table import Sites

# A branch is an error up to a depth that grows as the noise in the depth around it does, or up to
# a share of that depth; but it stays clear of one copy of a repeat.
_NOISE, _OF_LOCUS, _OF_REPEAT = 0.65, 0.3, 0.01
_SHARES, _SHARE_PER_ERROR = (0.02, 0.1), 5  # that share's bounds, and its ratio to the error rate
_LEAST_DEPTH = 6  # of a locus, for a single read to be told from an allele
_SCALED_DEPTH = 2  # a file whose haplotypes are no deeper has depths relative to one copy
_LEAST_COPIES = 0.45
# Up to how many loci's depth a superbubble holds alleles, and from how many a repeat, by its pairs.
_COPIES = {"resolved": (1.2, 1.2), "persists": (1.55, 1.55), "unknown": (1.4, 1.5)}
_LONGEST_REPEAT = 20_000  # bases; or the graph's N50, if that is more
_MISSED = 0.1  # the share of superbubbles with a branch that no read takes, in others' graph
_SURPRISE = 3  # in log likelihood, before a superbubble departs from its genome's ploidy


class Causes(NamedTuple):
    """The columns `cause`, `balance`, `ploidy` and `reason`; and which edges are errors."""

    columns: dict[str, np.ndarray]
    is_error: np.ndarray


class _Depths(NamedTuple):
    owner: Owners
    support: np.ndarray  # for each edge
    local: np.ndarray  # for each superbubble
    forks: Branches  # with errors told by that depth alone
    genomes: Genomes


def causes(
    table: Sites, priors: Priors, progress: Progress, verdict: np.ndarray | None = None
) -> Causes:
    """Judge every superbubble: by the haplotypes if there are any, else by depth or contigs."""
    graph, paths = table.graph, table.graph.paths
    reason, is_error = np.zeros(len(table), REASON), np.zeros(graph.edge_count, np.bool_)
    verdict = np.full(len(table), "unknown") if verdict is None else verdict
    reason["ploidy"], reason["balance"], ground = -1, np.nan, reason["ground"]
    if paths.samples:
        _by_haplotypes(table, list(haplotypes(graph).values()), reason, progress)
    elif depths := _depths(table.superbubbles, priors):
        count = len(table.superbubbles)
        is_error = _by_depth(table.superbubbles, depths, priors, verdict[:count], reason[:count])
        ground[count:] = Ground.SNARL
    elif len(paths) > paths.reads:
        found = carriers(table, [[path] for path in range(len(paths))], progress)
        ground[:] = np.where(found.ways > 1, Ground.CONTIGS_DIFFER, Ground.NOTHING)
        ground[found.mixed > 0] = Ground.CONTIG_REPEATS
    is_open = np.isin(ground, [Ground.NOTHING, Ground.NO_BRANCH_DEPTH, Ground.SHALLOW])
    ground[is_open & (verdict == "resolved")] = Ground.RESOLVED
    ground[table.hairpin & (ground != Ground.FAINT)] = Ground.HAIRPIN
    cause = CAUSE_OF[ground]
    cause[table.trivial] = ""
    reason["balance"][cause != "allele"], reason["ploidy"][cause != "allele"] = np.nan, -1
    columns = {"balance": reason["balance"].copy(), "ploidy": reason["ploidy"].astype(np.int64)}
    return Causes(columns | {"cause": cause, "reason": reason}, is_error)


def genomes_of(table: Sites, priors: Priors) -> Genomes | None:
    """What the depths say of the genome; None if they do not come from reads."""
    depths = None if table.graph.paths.samples else _depths(table.superbubbles, priors)
    return depths.genomes if depths else None


def _by_haplotypes(
    table: Sites, everyone: list[list[int]], reason: np.ndarray, progress: Progress
) -> None:
    """A few haplotypes with a duplication do not outweigh the others' alleles."""
    crossing, repeating, mixed, listed, count = carriers(table, everyone, progress)
    is_repeat = (mixed > 0) & ((2 * mixed >= crossing) | ((count < 2) & (2 * mixed >= repeating)))
    reason["ground"] = np.select(
        [is_repeat, count + (mixed > 0) > 1],
        [Ground.HAPLOTYPES_REPEAT, Ground.HAPLOTYPES_DIFFER],
        Ground.HAPLOTYPES_AGREE,
    )
    reason["listed"], reason["count"], reason["local"], reason["mixed"] = (
        listed,
        count,
        crossing,
        mixed,
    )
    commonest = listed[:, 0] / np.maximum(crossing, 1)
    reason["balance"] = np.minimum(commonest, 1 - commonest)


def _depths(table: Sites, priors: Priors) -> _Depths | None:
    graph = table.graph
    counts_contigs = graph.has_path_depth and not graph.paths.reads
    if priors.input_type == "genomes" or counts_contigs or not (graph.depth > 0).any():
        return None
    owner = owners(table)
    support = measured_support(table, owner)
    local = local_depth(table, support)
    forks = weigh(table, owner, support, _error_limit(local, priors))
    genomes = genome.estimate(table, owner, local, forks, priors)
    return None if np.isnan(genomes.locus[0]) else _Depths(owner, support, local, forks, genomes)


def _error_share(priors: Priors) -> float:
    return float(np.clip(_SHARE_PER_ERROR * (priors.error_rate or 0), *_SHARES))


def _error_limit(depth: np.ndarray, priors: Priors) -> np.ndarray:
    return np.maximum(_NOISE * np.sqrt(depth), _error_share(priors) * depth)


def _by_depth(
    table: Sites, depths: _Depths, priors: Priors, verdict: np.ndarray, reason: np.ndarray
) -> np.ndarray:
    """Fill the reasons in, and return for each edge whether it is an error."""
    owner, support, local, _, genomes = depths
    locus, ploidy = genomes.locus[genomes.of_site], genomes.ploidy[genomes.of_site]
    is_scaled = priors.input_type is None and genomes.locus[0] / genomes.ploidy[0] <= _SCALED_DEPTH
    is_scaled &= not table.graph.paths.reads
    reach = np.fmax(local, locus)
    limit = (
        _error_limit(reach * 40 / locus, priors) * locus / 40
        if is_scaled
        else _error_limit(reach, priors)
    )
    limit = np.maximum(np.minimum(limit, _OF_LOCUS * locus), _OF_REPEAT * local)
    found = weigh(table, owner, support, limit)
    is_forked, copies = found.minor > 0, local / locus
    is_deep = is_scaled | (locus >= _LEAST_DEPTH)
    least, most = (
        np.select([verdict == v for v in _COPIES], bars)
        for bars in zip(*_COPIES.values(), strict=True)
    )
    is_wide = genome.chain_lengths(table) > max(_LONGEST_REPEAT, n50_of(table.graph))
    is_foreign = table.graph.paths.reads > 0 and table.graph.has_path_depth
    is_foreign = is_foreign and found.lacks_depth.sum() > _MISSED * np.count_nonzero(~table.trivial)
    counts_haplotypes = _counts_haplotypes(table, depths)
    if counts_haplotypes:
        copies = local / (locus := _genome_count(table, owner, locus))
    is_unsettled = verdict != "resolved"
    grounds = {
        Ground.COUNTED: counts_haplotypes & (copies < REPEAT_COPIES),
        Ground.COUNTED_TWICE: counts_haplotypes & (copies > 0),
        Ground.MISSED: is_foreign & ~is_forked & (local > 0),
        Ground.NO_BRANCH_DEPTH: ~is_forked & found.lacks_depth,
        Ground.FAINT: table.hairpin & is_deep & (found.best <= limit),
        Ground.SHALLOW: ~is_deep,
        Ground.LONG: ~is_forked & found.is_long,
        Ground.WEAK: ~is_forked,
        Ground.RARE: _is_rare(found, limit, np.minimum(local, locus), priors) & (not is_foreign),
        Ground.SHALLOW_HERE: copies < _LEAST_COPIES,
        Ground.ONE_LOCUS: copies < least,
        Ground.UNEVEN: genomes.is_uneven[genomes.of_site] & is_unsettled,
        Ground.BETWEEN: copies < most,
        Ground.MAYBE_PHASED: genomes.is_doubtful[genomes.of_site] & (copies < 2.5) & is_unsettled,
        Ground.WIDE: is_wide & is_unsettled,
    }
    reason["ground"] = np.select(list(grounds.values()), list(grounds), Ground.MORE_LOCI)
    reason["listed"], reason["count"] = found.listed, found.ways
    reason["listed"][~is_forked, :2] = np.column_stack([found.best, found.weak])[~is_forked]
    reason["local"], reason["locus"] = local, locus
    rows = np.flatnonzero(is_forked)
    reason["balance"][rows] = found.minor[rows] / (found.major[rows] + found.minor[rows])
    fits, is_credible = genome.ploidy_fits(found.major[rows], found.minor[rows])
    best = (fits + _SURPRISE * (PLOIDIES[:, None] == ploidy[rows])).argmax(axis=0)
    is_known = is_credible[best, np.arange(len(rows))] & (not counts_haplotypes)
    reason["ploidy"][rows] = np.where(is_known, PLOIDIES[best], -1)
    has_errors = is_deep & (not (is_foreign or counts_haplotypes))
    return found.is_error & np.append(has_errors, False)[owner.of_edge]


def _is_rare(found: Branches, limit: np.ndarray, depth: np.ndarray, priors: Priors) -> np.ndarray:
    """Whether the lesser branch is above the limit, but could be an error that recurs.

    With no error rate to go by, such branches are alleles only if they outnumber the errors
    just below the limit, and so are no tail of those.
    """
    if priors.error_rate is not None:
        return found.minor <= 1.5 * _error_share(priors) * depth
    is_rare = found.minor <= _SHARES[1] * depth
    above = np.count_nonzero(is_rare & (found.minor > 0))
    return is_rare & (above < 5 + 2 * np.count_nonzero(found.weak > limit / 2))


def _genome_count(table: Sites, owner: Owners, usual: np.ndarray) -> np.ndarray:
    """Half the usual depth, if much lies at that: the graph is then mostly of a duplication."""
    strands = np.flatnonzero(owner.of_strand < 0)
    share, length = (
        table.graph.depths_of(strands) / np.median(usual),
        table.graph.lengths_of(strands),
    )
    return usual / 2 if length[np.abs(share - 0.5) < 0.1].sum() > 0.2 * length.sum() else usual


def _counts_haplotypes(table: Sites, depths: _Depths) -> bool:
    """Whether depth is a number of genomes, as in a pangenome that has lost its paths.

    Then it is whole, the same on both sides of a superbubble, and parts in many different ways.
    """
    graph, rows = table.graph, np.flatnonzero(~table.trivial)
    before, after = (
        graph.depths_of(graph.vertex_strands(end[rows])) for end in (table.entrance, table.exit)
    )
    is_whole = not graph.edge_overlap.any() and not (graph.depth % 1).any() and len(rows) >= 20
    lesser = np.append(depths.forks.minor, depths.forks.weak)
    return bool(is_whole and (before == after).mean() > 0.8 and len(set(lesser.tolist())) > 4)
