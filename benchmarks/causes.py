"""Causes and cleaning against the truth: `./run benchmark causes [FIRST_SEED]`."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.common import e_coli, e_coli_reads, verdict
from benchmarks.real_causes import judge_real_causes, opened
from benchmarks.truth import K, records, strand_words, true_causes, words
from explorer.core.editing.cleaning import clean
from explorer.core.interpretation.motifs import tip_strands
from explorer.core.interpretation.summary import n50_of
from explorer.core.options import CAUSES, Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.sites.membership import owners
from explorer.core.sites.table import find_superbubbles

HELD_OUT = 1001  # the thresholds were set on seeds below this
# Each genome's settings for every 100,000 bases.
GENOMES = {
    "haploid": {},
    "diploid": {"ploidy": 2, "variants": 100},
    "triploid": {"ploidy": 3, "variants": 100},
    "repeats": {"repeats": 25, "repeat_length": 600, "repeat_differences": 4},
}


def confusion(
    genome: str, depth: int, seed: int, length: int, min_count: int | None
) -> tuple[Counter, Counter]:
    """Pairs of the true and the called cause; and the ploidies that the alleles suggest."""
    settings = GENOMES[genome] | {
        n: GENOMES[genome].get(n, 0) * length // 100_000 for n in ("variants", "repeats")
    }
    recipe = Recipe(seed=seed, length=length, depth=depth, **settings)
    with tempfile.TemporaryDirectory() as folder:
        reads, fasta, _ = simulate(recipe, None, Path(folder, "reads"), Progress())
        table = opened(reads, min_count=min_count)
        truths = true_causes(table, records(fasta))
    columns = {name: table[name] for name in ("cause", "ploidy")}
    called = columns["cause"][~table.trivial].tolist()
    return Counter(zip(truths, called, strict=True)), Counter(
        columns["ploidy"][columns["ploidy"] > 0].tolist()
    )


def precision_and_recall(pairs: Counter, cause: str) -> tuple[float, float]:
    called, true = (sum(n for pair, n in pairs.items() if pair[side] == cause) for side in (1, 0))
    return pairs[cause, cause] / max(called, 1), pairs[cause, cause] / max(true, 1)


def judge_causes(seed: int) -> None:
    for depth in (30, 60):
        total = Counter()
        for number, genome in enumerate(GENOMES):
            for min_count in (2, None):
                pairs, ploidies = confusion(
                    genome, depth, seed + number + depth, 500_000, min_count
                )
                right = sum(n for (a, b), n in pairs.items() if a == b) / max(pairs.total(), 1)
                print(
                    f"{genome}, {depth}×, minimum count {min_count or 'automatic'}: "
                    f"{pairs.total():,} superbubbles, {right:.1%} right; ploidies {dict(ploidies)}"
                )
                total += pairs
        print(f"{depth}×".ljust(12) + "".join(f"{name:>10}" for name in CAUSES))
        for truth in CAUSES[:-1]:
            print(f"true {truth:7}" + "".join(f"{total[truth, name]:10,}" for name in CAUSES))
        for cause in CAUSES[:-1]:
            precision, recall = precision_and_recall(total, cause)
            verdict(
                f"Precision of {cause} at {depth}×, %", 100 * precision, "≥ 98", precision >= 0.98
            )
            verdict(f"Recall of {cause} at {depth}×, %", 100 * recall, "≥ 98", recall >= 0.98)


def judge_cleaning() -> None:
    genome = np.unique(words(records(e_coli())[0], K))
    graph = (table := opened(*e_coli_reads(40), min_count=2)).graph
    edit, note = clean(graph, Options(clip_tips=True, pop=("error",)), table.priors, Progress())
    before, after = strand_words(graph)[0], np.unique(strand_words(edit.graph)[0])
    in_motifs = np.repeat(
        tip_strands(graph) | (owners(find_superbubbles(graph)).of_edge >= 0), graph.length
    )
    false, true = np.setdiff1d(before, genome), np.intersect1d(before, genome)
    in_them = np.intersect1d(false, before[in_motifs])
    removed, lost = (~np.isin(in_them, after)).mean(), np.count_nonzero(~np.isin(true, after))
    print(f"E. coli: {note} N50 {n50_of(graph):,} → {n50_of(edit.graph):,}.")
    print(
        f"False k-mers: {len(false):,}, of which {len(in_them):,} in tips and superbubbles; "
        f"{np.isin(false, after).sum():,} are left. "
        f"Lost {lost} of the genome's {len(genome):,}."
    )
    verdict("False k-mers in them removed, %", 100 * removed, "≥ 95", removed >= 0.95)
    verdict(
        "The genome's k-mers lost, per million",
        1e6 * lost / len(genome),
        "< 100",
        lost < 1e-4 * len(genome),
    )


if __name__ == "__main__":
    judge_causes(int(sys.argv[1]) if sys.argv[1:] else HELD_OUT)
    judge_cleaning()
    judge_real_causes()
