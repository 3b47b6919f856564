"""Kinds of variant against those that were planted: `./run benchmark kinds [SEED]`."""

import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.causes import HELD_OUT
from benchmarks.common import verdict
from explorer.core.dna import reverse_complement_text
from explorer.core.interpretation.kinds import kinds
from explorer.core.options import KINDS, Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.sites.table import find_superbubbles
from explorer.core.workspace.opening import open_workspace

FLANK = 250


def bases(random: Random, length: int) -> str:
    return "".join(random.choices("ACGT", k=length))


def changed(random: Random, text: str) -> str:
    return "".join(random.choice("ACGT".replace(base, "")) for base in text)


def alleles(random: Random, kind: str) -> tuple[str, str]:
    """Inversions and repeats are shorter than k, as longer ones make no superbubble."""
    if kind in ("snp", "mnp"):
        old = bases(random, 1 if kind == "snp" else random.randint(2, 4))
        return old, changed(random, old)
    if kind == "tandem":
        unit = bases(random, random.randint(1, 4))
        copies = random.randint(3 + (len(unit) == 1), 16 // len(unit))
        return unit * copies, unit * (copies + 1)
    if kind == "inversion":
        middle, end = bases(random, random.randint(6, 20)), random.choice("ACGT")
        return end + middle + end, reverse_complement_text(end + middle + end)
    if kind == "complex":
        first, between = bases(random, 1), bases(random, random.randint(10, 18))
        return first + between, changed(random, first) + between + bases(random, 3)
    new = bases(random, random.randint(1, 20) if kind == "indel" else random.randint(50, 400))
    before, after = changed(random, new[-1]), changed(random, new[0])  # or it could be a tandem
    return before + after, before + new + after


def confusion(seed: int, count: int, depth: int) -> Counter:
    """Pairs of the planted and the called kind, from the reads of a diploid genome."""
    random, planted = Random(seed), [KINDS[n % len(KINDS)] for n in range(count)]
    one, other, ends = [bases(random, FLANK)], [], []
    other.append(one[0])
    for kind in planted:
        (old, new), flank = random.sample(alleles(random, kind), 2), bases(random, FLANK)
        ends.append((ends[-1] if ends else FLANK // 2) + len(old) + FLANK)
        one.append(old + flank)
        other.append(new + flank)
    genome = "".join(one)
    with tempfile.TemporaryDirectory() as folder:
        fasta = Path(folder, "genome.fa")
        fasta.write_text(f">one\n{genome}\n>other\n{''.join(other)}\n")
        recipe = Recipe(seed=seed, depth=depth / 2)
        reads, *_ = simulate(recipe, fasta, Path(folder, "reads"), Progress())
        table = find_superbubbles(
            open_workspace([reads], Options(), Progress(), with_paths=False).current.graph
        )
    called, pairs = kinds(table, Progress())["kind"], Counter()
    for row in np.flatnonzero(~table.trivial):
        (edge, *_), entrance = table.graph.out_edges(table.entrance[row]), table.entrance[row]
        name = table.graph.vertex_name(entrance)
        at = max(genome.find(name), genome.find(reverse_complement_text(name)))
        arms = [table.graph.contig(e).tobytes().decode() for e in (edge, edge + 1)]
        is_isolated = table.edges[row] == 2 and all(
            any(text in haplotype for haplotype in (genome, "".join(other)) for text in strands)
            for strands in ((arm, reverse_complement_text(arm)) for arm in arms)
        )
        if is_isolated:
            pairs[planted[np.searchsorted(ends, at)], str(called[row])] += 1
    return pairs


def main(seed: int) -> None:
    for depth in (30, 60):
        pairs = confusion(seed + depth, 2100, depth)
        print(f"{depth}×".ljust(18) + "".join(f"{name:>11}" for name in KINDS))
        for truth in KINDS:
            print(f"planted {truth:10}" + "".join(f"{pairs[truth, name]:11,}" for name in KINDS))
        right = sum(pairs[kind, kind] for kind in KINDS) / pairs.total()
        verdict(f"Right of {pairs.total():,} isolated, %", 100 * right, "≥ 99", right >= 0.99)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else HELD_OUT)
