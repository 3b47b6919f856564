"""Causes and cleaning against the truth of simulations: `./run benchmark causes [FIRST_SEED]`."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.common import e_coli, e_coli_reads, verdict
from explorer.core.alignment.bubble import inner_edges
from explorer.core.dna import CODE
from explorer.core.editing.cleaning import clean
from explorer.core.graph import UnipathGraph
from explorer.core.interpretation.causes import causes
from explorer.core.interpretation.motifs import tip_strands
from explorer.core.interpretation.summary import n50_of
from explorer.core.options import CAUSES, Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites, find_superbubbles
from explorer.core.workspace.opening import open_workspace

K = 27
HELD_OUT = 1001  # the thresholds were set on seeds below this
# Each genome's settings for every 100,000 bases.
GENOMES = {
    "haploid": {},
    "diploid": {"ploidy": 2, "variants": 100},
    "triploid": {"ploidy": 3, "variants": 100},
    "repeats": {"repeats": 25, "repeat_length": 600, "repeat_differences": 4},
}


def words(bases: np.ndarray, k: int) -> np.ndarray:
    """Each k-mer of a text as a number, the same on both strands."""
    codes, count = CODE[bases].astype(np.int64), len(bases) - k + 1
    forward, backward = np.zeros((2, max(count, 0)), np.int64)
    for i in range(k):
        forward = forward << 2 | codes[i : i + count]
        backward |= (3 - codes[i : i + count]) << 2 * i
    return np.minimum(forward, backward)


def edge_words(graph: UnipathGraph) -> np.ndarray:
    """The k-mer that ends at each base of the labels."""
    contigs = [graph.contig(edge) for edge in range(graph.edge_count)]
    is_whole = np.concatenate([np.arange(len(text)) <= len(text) - K for text in contigs])
    return words(np.concatenate(contigs), K)[is_whole[: 1 - K]]


def records(path: Path) -> list[np.ndarray]:
    texts = path.read_bytes().split(b">")[1:]
    return [np.frombuffer(b"".join(text.split(b"\n")[1:]), np.uint8) for text in texts]


def true_causes(table: Sites, haplotypes: list[np.ndarray]) -> list[str]:
    """An error has at most one path of true k-mers. Others are repeats if one haplotype has two."""
    graph = table.graph
    found, truths = edge_words(graph), []
    firsts = graph.sequences.starts[:-1]
    has = [np.isin(found, words(text, K)) for text in haplotypes]
    masks = [np.logical_and.reduceat(m, firsts) for m in (np.any(has, axis=0), *has)]
    for row in np.flatnonzero(~table.trivial):
        counts = []
        for is_true in masks:
            ways = Counter({table.entrance[row]: 1})
            for edge in inner_edges(table, row):
                ways[graph.head[edge]] += ways[graph.tail[edge]] * int(is_true[edge])
            counts.append(ways[table.exit[row]])
        truths.append("error" if counts[0] < 2 else "repeat" if max(counts[1:]) > 1 else "allele")
    return truths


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
        table = find_superbubbles(
            open_workspace(
                [reads], Options(min_count=min_count), Progress(), with_paths=False
            ).current.graph
        )
        truths = true_causes(table, records(fasta))
    columns = causes(table, "reads").columns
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
                f"Precision of {cause} at {depth}×, %", 100 * precision, "≥ 95", precision >= 0.95
            )
            verdict(f"Recall of {cause} at {depth}×, %", 100 * recall, "≥ 90", recall >= 0.9)


def judge_cleaning() -> None:
    genome = np.unique(words(records(e_coli())[0], K))
    graph = open_workspace(
        e_coli_reads(40), Options(min_count=2), Progress(), with_paths=False
    ).current.graph
    edit, note = clean(graph, Options(clip_tips=True, pop=("error",)), "reads", Progress())
    before, after = edge_words(graph), np.unique(edge_words(edit.graph))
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
