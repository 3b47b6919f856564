"""Why each superbubble is there: a sequencing error, alleles, or copies of a repeat."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.interpretation.branches import branch_depths, carriers
from explorer.core.progress import Progress
from explorer.core.sites.table import Sites

_LEAST_DEPTH = 6  # of the genome, for a single read to be told from an allele
_SCALED_DEPTH = 2  # a file whose genome is no deeper has depths relative to one copy
_LEAST_COPIES = 0.55
# From how many times the genome's depth a superbubble is a repeat, by what its pairs say.
_REPEAT_COPIES = {"resolved": 1.2, "persists": 1.55, "unknown": 1.45}
_PLOIDIES = np.array([2, 3, 4])
_PLOIDY_NAMES = {2: "a diploid", 3: "a triploid", 4: "a tetraploid"}
_SURPRISE = 3  # in log likelihood, before a superbubble departs from the graph's ploidy


class Ground(IntEnum):
    NOTHING = 0
    NO_BRANCH_DEPTH = 1
    SHALLOW = 2
    SAMPLES_AGREE = 3
    SAMPLES_DIFFER = 4
    SAMPLE_REPEATS = 5
    WEAK = 6
    ONE_COPY = 7
    MORE_COPIES = 8
    RESOLVED = 9


_BRANCHES = "Its branches have {major} and {minor}"
_AROUND = "the depth here is {local}, {copies:.1f} times the genome's {genome}"
_GROUNDS = {
    Ground.NOTHING: ("unknown", "There are no depths, samples or pairs to go by."),
    Ground.NO_BRANCH_DEPTH: ("unknown", "One of its branches has no depth."),
    Ground.SHALLOW: ("unknown", f"{_BRANCHES}, and {_AROUND}: too shallow to tell."),
    Ground.SAMPLES_AGREE: ("unknown", "No two haplotypes enter it by different branches."),
    Ground.SAMPLES_DIFFER: (
        "allele",
        "Of the {all} haplotypes that enter it, {most} one branch and {rest} another.",
    ),
    Ground.SAMPLE_REPEATS: ("repeat", "{mixed} it more than once, by different branches."),
    Ground.WEAK: (
        "error",
        "Its best path has {major} and no other more than {minor}, in a genome of {genome}.",
    ),
    Ground.ONE_COPY: ("allele", f"{_BRANCHES}, and {_AROUND}: they share one locus."),
    Ground.MORE_COPIES: ("repeat", f"{_BRANCHES}, and {_AROUND}: several loci lie on it."),
    Ground.RESOLVED: ("repeat", "Read pairs lead its branches to different places."),
}
# What a superbubble's reason is worded from. For samples, `major` and `minor` count haplotypes.
_REASON = np.dtype(
    [
        ("ground", np.int8),
        *((name, np.float32) for name in ("major", "minor", "local", "genome")),
        ("balance", np.float64),
        ("ploidy", np.int64),
    ]
)


class Causes(NamedTuple):
    columns: dict[str, np.ndarray]  # cause, balance, ploidy and reason
    is_error: np.ndarray  # for each edge


def causes(
    table: Sites,
    input_type: str | None,
    progress: Progress | None = None,
    verdict: np.ndarray | None = None,
) -> Causes:
    """`input_type` is what the graph was built from, if it was: reads or genomes."""
    graph = table.graph
    reason, ploidy = np.zeros(len(table), _REASON), np.full(len(table), -1)
    verdict = np.full(len(table), "unknown") if verdict is None else verdict
    ground, is_error = reason["ground"], np.zeros(graph.edge_count, np.bool_)
    if graph.paths.samples:
        entering, commonest, mixed = carriers(table, progress or Progress())
        reason["major"], reason["minor"], reason["local"] = commonest, entering - commonest, mixed
        ground[:] = np.select(
            [mixed > 0, entering > commonest],
            [Ground.SAMPLE_REPEATS, Ground.SAMPLES_DIFFER],
            Ground.SAMPLES_AGREE,
        )
    elif input_type != "genomes" and (graph.depth > 0).any() and not table.trivial.all():
        depths = branch_depths(table)
        for name in ("major", "minor", "local", "genome"):
            reason[name] = getattr(depths, name)
        is_scaled = input_type is None and depths.genome <= _SCALED_DEPTH
        is_deep = is_scaled or depths.genome >= _LEAST_DEPTH
        copies = depths.local / depths.genome
        bar = np.select([verdict == name for name in _REPEAT_COPIES], [*_REPEAT_COPIES.values()])
        ground[:] = np.select(
            [
                np.isinf(depths.major),
                depths.is_all_errors & is_deep,
                (copies < _LEAST_COPIES) | (not is_deep),
                copies < bar,
            ],
            [Ground.NO_BRANCH_DEPTH, Ground.WEAK, Ground.SHALLOW, Ground.ONE_COPY],
            Ground.MORE_COPIES,
        )
        is_error = depths.is_error & is_deep
        alleles = (ground == Ground.ONE_COPY) & ~table.trivial
        ploidy[alleles] = _ploidies(depths.major[alleles], depths.minor[alleles], is_scaled)
    ground[(ground <= Ground.SHALLOW) & (verdict == "resolved")] = Ground.RESOLVED
    cause = np.array([_GROUNDS[each][0] for each in Ground])[ground]
    cause[table.trivial] = ""
    balance = np.full(len(table), np.nan)
    alleles = cause == "allele"
    major, minor = reason["major"][alleles], reason["minor"][alleles]
    balance[alleles] = np.minimum(major, minor) / (major + minor)
    reason["balance"], reason["ploidy"] = balance, ploidy
    columns = {"cause": cause, "balance": balance, "ploidy": ploidy, "reason": reason}
    return Causes(columns, is_error)


def _ploidies(major: np.ndarray, minor: np.ndarray, is_scaled: bool) -> np.ndarray:
    """The ploidy that fits all alleles best, unless one allele's depths speak clearly against it.

    Scaled depths are taken as counts of about 40 reads.
    """
    scale = 40 / (major + minor) if is_scaled else 1
    a, b = major * scale, minor * scale

    def fit(share: float) -> np.ndarray:
        one, other = np.log(share), np.log(1 - share)
        return np.logaddexp(a * one + b * other, a * other + b * one)

    fits = np.array(
        [np.logaddexp.reduce([fit(j / p) for j in range(1, p)]) - np.log(p - 1) for p in _PLOIDIES]
    )
    fits[fits.sum(axis=1).argmax()] += _SURPRISE
    return _PLOIDIES[fits.argmax(axis=0)]


def reason_for(reason: np.void) -> str:
    """The evidence for a superbubble's cause, as a sentence or two."""
    ground, major, minor, local, genome, share, ploidy = reason.tolist()
    depths = {"major": major, "minor": minor, "local": local, "genome": genome}

    def doing(count: float, verb: str) -> str:
        return f"{count:,.0f} {verb}{'s' * (count == 1)}"

    sentence = _GROUNDS[Ground(ground)][1].format(
        **{name: units.depth(value) for name, value in depths.items()},
        copies=local / genome if genome else 0,
        all=f"{major + minor:,.0f}",
        most=doing(major, "take"),
        rest=f"{minor:,.0f}",
        mixed="One haplotype enters" if local == 1 else f"{local:,.0f} haplotypes enter",
    )
    if ground == Ground.ONE_COPY:
        sentence += f" A balance of {share:.2f} suggests {_PLOIDY_NAMES[ploidy]}."
    return sentence
