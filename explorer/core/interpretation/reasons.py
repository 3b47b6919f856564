"""The grounds on which a superbubble gets its cause, and their wording."""

from enum import IntEnum, auto
from typing import Any

import numpy as np

from explorer.core import units
from explorer.core.interpretation.branches import LISTED


class Ground(IntEnum):
    """The evidence that decided a cause."""

    NOTHING = 0
    HAIRPIN = auto()
    RESOLVED = auto()
    HAPLOTYPES_AGREE = auto()
    HAPLOTYPES_DIFFER = auto()
    HAPLOTYPES_REPEAT = auto()
    CONTIGS_DIFFER = auto()
    CONTIG_REPEATS = auto()
    COUNTED = auto()
    COUNTED_TWICE = auto()
    MISSED = auto()
    NO_BRANCH_DEPTH = auto()
    FAINT = auto()
    SHALLOW = auto()
    SHALLOW_HERE = auto()
    LONG = auto()
    WEAK = auto()
    RARE = auto()
    ONE_LOCUS = auto()
    UNEVEN = auto()
    BETWEEN = auto()
    MAYBE_PHASED = auto()
    WIDE = auto()
    MORE_LOCI = auto()
    SNARL = auto()


_BEST = "Its best path has {best} and no other more than {weak}"
_HERE = "{branches}, and the depth here is {local}, {copies:.1f} times a locus's {locus}"
_MAP = "Reads aligned to the graph (GAF) would settle it."
_WORDING = {
    Ground.NOTHING: ("unknown", f"There are no depths, haplotypes or pairs to go by. {_MAP}"),
    Ground.HAIRPIN: ("repeat", "It ends in its entrance, reversed: that is an inverted repeat."),
    Ground.RESOLVED: ("repeat", "Read pairs lead its branches to different places."),
    Ground.HAPLOTYPES_AGREE: (
        "unknown",
        "No two haplotypes cross it by different paths. More haplotypes would settle it.",
    ),
    Ground.HAPLOTYPES_DIFFER: ("allele", "Of the {crossing} that {cross} it, {carriers}."),
    Ground.HAPLOTYPES_REPEAT: ("repeat", "Of the {crossing} that {cross} it, {carriers}."),
    Ground.CONTIGS_DIFFER: (
        "unknown",
        f"Different contigs take its branches, as copies of a repeat or haplotigs would. {_MAP}",
    ),
    Ground.CONTIG_REPEATS: ("repeat", "One contig crosses it more than once, by different paths."),
    Ground.COUNTED: (
        "allele",
        "This graph's depths count genomes, not reads: {local} here, and {locus} at most loci.",
    ),
    Ground.COUNTED_TWICE: (
        "unknown",
        "This graph's depths count genomes, and {local} here against {locus} at most loci means "
        "that some have two copies. Their paths would tell alleles from those copies.",
    ),
    Ground.MISSED: (
        "allele",
        "These reads ({local} here) keep to one of its paths. They miss many of the graph's "
        "branches, so it was made from others, whose alleles the other paths are.",
    ),
    Ground.NO_BRANCH_DEPTH: (
        "unknown",
        "Fewer than two of its branches have a depth. Read pairs or haplotypes would settle it.",
    ),
    Ground.FAINT: (
        "unknown",
        "It folds back on itself at only {best}, where a locus has {locus}: a chimeric read may "
        "have made it. More reads would settle it.",
    ),
    Ground.SHALLOW: (
        "unknown",
        "A locus has only {locus}, too little to tell an allele from an error. More reads would.",
    ),
    Ground.SHALLOW_HERE: (
        "unknown",
        f"{_HERE}: too shallow for this genome. If it is another organism's, set the genome depth.",
    ),
    Ground.LONG: (
        "unknown",
        f"{_BEST}, but a shallow one is too long, or bypasses too much, for a sequencing error. "
        "Reads that span it would settle it.",
    ),
    Ground.WEAK: ("error", f"{_BEST}, where a locus has {{locus}}."),
    Ground.RARE: (
        "unknown",
        f"{_HERE}. The lesser may be a rare allele, or an error that recurs: reads of another "
        "technology would settle it.",
    ),
    Ground.ONE_LOCUS: ("allele", f"{_HERE}: they share one locus.{{ploidy}}"),
    Ground.UNEVEN: (
        "unknown",
        f"{_HERE}, but this genome's depth is too uneven to tell a repeat by. Read pairs would.",
    ),
    Ground.BETWEEN: (
        "unknown",
        f"{_HERE}: between one locus and two. Read pairs or longer reads would settle it.",
    ),
    Ground.MAYBE_PHASED: (
        "unknown",
        f"{_HERE}: a repeat if the genome is haploid, and alleles if it is phased. Set the ploidy.",
    ),
    Ground.WIDE: (
        "unknown",
        f"{_HERE}, but its chain is too long for most repeats. If that is a plasmid or another "
        "organism, set the genome depth.",
    ),
    Ground.SNARL: (
        "unknown",
        "Depth is weighed only in superbubbles. Haplotypes would settle it, or removing what "
        "keeps it from being one.",
    ),
    Ground.MORE_LOCI: ("repeat", f"{_HERE}: several loci lie on it."),
}
CAUSE_OF = np.array([_WORDING[ground][0] for ground in Ground])
_PLOIDY_NAMES = {2: "a diploid", 3: "a triploid", 4: "a tetraploid"}
# What a reason is worded from. By haplotypes, `listed` and `local` count those, and not reads.
REASON = np.dtype([
    ("ground", np.int8), ("ploidy", np.int8), ("count", np.int32), ("mixed", np.int32),
    ("listed", np.float32, LISTED), ("local", np.float32), ("locus", np.float32),
    ("balance", np.float64),
])  # fmt: skip


def reason_for(reason: Any, paths: float) -> str:
    """The evidence for the cause of a superbubble with so many paths, as a sentence or two."""
    ground, ploidy, count, mixed, listed, local, locus, balance = reason.tolist()
    shown = [value for value in listed.tolist() if value > 0]
    unmeasured = ["none"] * (min(count, LISTED) - len(shown))
    depths = _in_words([*map(units.depth, shown), *unmeasured], count - LISTED)
    fork = "Its branches" if count == 2 else f"Its {count:,} branches"
    if paths > count:
        fork = f"At its most even fork, {count:,} branches"
    suggestion = f"suggests {_PLOIDY_NAMES[ploidy]}" if ploidy > 0 else "suggests a mixture"
    return _WORDING[Ground(ground)][1].format(
        best=units.depth(listed[0]),
        weak=units.depth(listed[1]),
        local=units.depth(local),
        locus=units.depth(locus),
        copies=local / locus if locus else 0,
        branches=f"{fork} have {depths}",
        ploidy=f" A balance of {balance:.2f} {suggestion}.",
        crossing=units.plural(int(local), "haplotype"),
        cross="crosses" if local == 1 else "cross",
        carriers=_carriers(shown, count, mixed),
    )


def _in_words(items: list[str], more: int) -> str:
    *first, last = [*items, *[f"{more:,} more"] * (more > 0)] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def _carriers(shown: list[float], count: int, mixed: int) -> str:
    """How many take each path, and how many take several."""
    numbers, clauses = [f"{number:,.0f}" for number in shown], []
    if count > 2:
        rest = f"; {units.plural(count - len(shown), 'rarer path')} too" * (count > len(shown))
        clauses.append(f"{_in_words(numbers, 0)} take {len(shown)} different paths{rest}")
    elif count:
        verb = "takes" if shown[0] == 1 else "take"
        clauses.append(
            f"{numbers[0]} {verb} one path" + f" and {numbers[-1]} another" * (count > 1)
        )
    if mixed:
        verb = "crosses" if mixed == 1 else "cross"
        clauses.append(f"{mixed:,} {verb} it more than once by different paths, as a repeat does")
    return "; ".join(clauses)
