"""With snarls, a VCF holds all that the haplotypes differ by."""

from collections import Counter
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from explorer.core.positions import haplotypes, reference_named
from tests.core.test_positions import applied, assert_bcftools_agrees, rows
from tests.graphs import bases, flip, gfa, loaded, mutate
from tests.reference import reverse_complement


def rearranged(random, steps, spare):
    """With a few stretches inverted, repeated, lost, replaced or copied from elsewhere."""
    for _ in range(random.randint(0, 3)):
        start = random.randrange(1, len(steps))
        stop = min(start + random.randint(0, 4), len(steps) - 1)
        part = steps[start:stop]
        choices = (
            [flip(step) for step in part[::-1]],
            2 * part,
            3 * part,
            [],
            [random.choice(spare)],
        )
        steps = steps[:start] + random.choice(choices) + steps[stop:]
    return steps


def random_pangenome(random):
    """A GFA, and what each of its paths spells."""
    segments = {str(n): bases(random, random.randint(1, 8)) for n in range(24)}
    steps = [name + random.choice("++-") for name in segments]
    walks = [rearranged(random, steps[:16], steps[16:-1]) for _ in range(5)]
    links = [
        *(ends for walk in walks for ends in pairwise(walk)),
        (random.choice(steps), steps[-1]),
    ]
    text = gfa(
        segments, [(*ends, 0) for ends in {min((u, v), (flip(v), flip(u))) for u, v in links}]
    )
    for number, walk in enumerate(walks):
        walk = [flip(step) for step in walk[::-1]] if number and random.random() < 0.3 else walk
        text += f"P\th{number}#0#chr1\t{','.join(walk)}\t*\n"
    strands = {f"{n}+": s for n, s in segments.items()}
    strands |= {flip(step): reverse_complement(s) for step, s in strands.items()}
    return text, ["".join(strands[step] for step in walk) for walk in walks]


@pytest.mark.parametrize("seed", range(60))
def test_random_pangenomes_with_inversions_and_cycles(cli, write, seed):
    text, spelled = random_pangenome(Random(seed))
    command = "find", write("g.gfa", text), "--snarls", "--format", "vcf", "--reference", "h0"
    vcf, nested = cli(*command).out, cli(*command, "--nested").out
    assert [applied(spelled[0], rows(vcf), number, 0) for number in range(5)] == spelled
    assert_bcftools_agrees(write, nested, spelled[0])
    info = {row[2]: dict(field.split("=") for field in row[7].split(";")) for row in rows(nested)}
    assert [name for name in info if info[name]["LV"] == "0"] == [row[2] for row in rows(vcf)]
    for own in info.values():
        assert int(own["LV"]) == (int(info[own["PS"]]["LV"]) + 1 if "PS" in own else 0)


@pytest.mark.parametrize("seed", range(5))
def test_built_genomes_with_an_inversion_and_a_duplication(cli, write, seed):
    random = Random(seed)
    a, b, c, d, e = (bases(random, 200) for _ in range(5))
    genomes = {
        "ref": a + b + c + d + e,
        "x": a + reverse_complement(b) + mutate(random, c, 2) + d + e,
        "y": a + b + c + d + mutate(random, d, 1) + d + e,
    }
    files = [write(f"{name}.fa", f">chr1\n{text}\n") for name, text in genomes.items()]
    command = "find", *files, "-k", 15, "--format", "vcf", "--reference", "ref"
    printed = cli(*command, "--snarls")
    assert [applied(genomes["ref"], rows(printed.out), n, 0) for n in range(3)] == [
        *genomes.values()
    ]
    assert "left out" not in printed.err and "The variation in 2 snarls" in cli(*command).err


@pytest.mark.parametrize(
    ("name", "reference", "count"),
    [
        ("pggb-chr6-C4.gfa", "chm13", 90),
        ("pggb-DRB1-3123.gfa", "gi|568815592", 12),
        ("seqwish-DRB1-3123.gfa", "gi|568815592", 12),
        ("vg-cactus-BRCA2.gfa", "13", 3),
        ("mc-micb-kir3dl1.gfa", "GRCh38", 167),  # of 169: one haplotype has two copies of MICB
    ],
)
def test_real_haplotypes_are_rebuilt(cli, corpus, name, reference, count):
    """Each between the outermost segments that all paths of its component cross once."""
    graph = loaded(corpus / name, with_paths=True).graph
    vcf = cli("find", corpus / name, "--snarls", "--format", "vcf", "--reference", reference).out
    samples = vcf.partition("#CHROM")[2].partition("\n")[0].split("\t")[9:]
    guide, walks, rebuilt = reference_named(graph, reference), graph.paths.steps, 0
    everyone = sorted(haplotypes(graph))
    for number, path in enumerate(guide.paths):
        beside = [p for p in range(len(walks)) if np.isin(walks[p] >> 1, walks[path] >> 1).any()]
        counts = [Counter((walks[p] >> 1).tolist()) for p in beside]
        own = np.flatnonzero(guide.path == number)
        first, *_, last = (i for i in own if all(c[guide.steps[i] >> 1] == 1 for c in counts))

        def spell(walk, ends=guide.steps[[first, last]]):
            walk = (walk if ends[0] in walk else walk[::-1] ^ 1).tolist()
            walk = walk[walk.index(ends[0]) : walk.index(ends[1]) + 1]
            return b"".join(graph.bases(step).tobytes() for step in walk).decode()

        start, end = guide.start[[first, last]]
        records = [
            [chrom, int(position) - start, *rest]
            for chrom, position, *rest in rows(vcf)
            if chrom == guide.chroms[number] and start < int(position) <= end
        ]
        copies = Counter(graph.path_names[other].haplotype for other in beside)
        for other in (p for p in beside if copies[graph.path_names[p].haplotype] == 1):
            sample, haplotype = graph.path_names[other][:2]
            place = [h for h in everyone if h.partition("#")[0] == sample].index(haplotype)
            text = applied(spell(walks[path]), records, samples.index(sample), place)
            rebuilt += text == spell(walks[other])
    assert rebuilt == count
