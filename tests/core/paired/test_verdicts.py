"""Verdicts against a slow reading of their definition, and against what was planted."""

from collections import Counter
from random import Random

import networkx as nx
import numpy as np

from explorer.core.alignment.bubble import inner_edges
from tests import reference
from tests.core.paired.test_paired import mate_files
from tests.graphs import bases, contigs, fasta, loaded, mutate, snp
from tests.reference import reverse_complement


def verdicts_of(table):
    return Counter(table["verdict"][~table.trivial].tolist())


def of_genomes(write, genomes, **options):
    return loaded(write("g.fa", fasta(genomes)), paired=True, **options).plain


def of_reads(write, genomes, circular=False, depth=25):
    """From pairs of 100 bases, with an insert of 500 ± 25."""
    random, pairs = Random(1), []
    for genome in genomes:
        text = genome + genome[:700] * circular
        for _ in range(len(genome) * depth // 200):
            i, gap = random.randrange(len(text) - 650), round(random.gauss(400, 25))
            pairs.append((text[i : i + 100], text[i + gap : i + gap + 100]))
    return loaded(*mate_files(write, pairs, "fr"), paired=True, min_count=1).plain


def test_snps_between_strains_persist_however_close(write):
    random = Random(1)
    strains = [genome := bases(random, 40_000)] * 5
    for strain in range(1, 5):
        for place in random.sample(range(len(genome)), 200):
            strains[strain] = snp(strains[strain], place)
    found = verdicts_of(of_genomes(write, strains, distance=100))
    assert found["persists"] > 400 and found["resolved"] <= 2


def test_heterozygous_insertions_persist(write):
    random = Random(2)
    flanks = [bases(random, random.randint(200, 2500)) for _ in range(29)] + [bases(random, 2000)]
    lengths = np.linspace(5, 700, 30).astype(int).tolist()
    start = bases(random, 2000)
    longer = "".join(bases(random, n) + flank for n, flank in zip(lengths, flanks, strict=True))
    genomes = [start + "".join(flanks), start + longer]
    assert verdicts_of(of_reads(write, genomes)) == {"persists": 30}
    assert verdicts_of(of_reads(write, genomes, depth=12))["resolved"] <= 1  # dips are no flanks


def test_a_long_inverted_repeat_persists(write):
    random = Random(3)
    repeat = bases(random, 3000)
    genome = bases(random, 8000) + repeat + bases(random, 6000) + reverse_complement(repeat)
    assert verdicts_of(of_reads(write, [genome], circular=True, depth=40)) == {"persists": 2}


def test_a_meeting_at_another_repeat_does_not_count(write):
    random = Random(4)
    long, short = bases(random, 1000), bases(random, 101)
    copies = (bases(random, 600) + c + bases(random, 600) for c in (short, snp(short, 50)))
    table = of_genomes(write, [long.join(["", *copies, ""])], distance=200)
    assert table["verdict"][table.longest == 27].tolist() == ["resolved"]


def test_a_snp_beside_long_alleles_persists(write):
    random = Random(5)
    before, after = bases(random, 1000), bases(random, 1000)
    genomes = [start + bases(random, 5000) + after for start in (before, snp(before, 900))]
    assert verdicts_of(of_genomes(write, genomes, distance=200)) == {"persists": 2}


def tangled_genomes(random):
    repeats = [bases(random, random.randint(16, 50)) for _ in range(random.randint(1, 3))]
    genome = bases(random, 30)
    for repeat in random.sample(repeats * 3, 2 * len(repeats)):
        copy = random.choice([repeat, snp(repeat, len(repeat) // 2)])
        genome += random.choice([copy, copy, reverse_complement(copy)])
        genome += bases(random, random.randint(10, 80))
    return [genome] + [mutate(random, genome, 5, 6) for _ in range(random.randint(0, 2))]


def test_verdicts_are_those_of_the_definition(write):
    random, seen = Random(6), Counter()
    for _ in range(50):
        genomes, k, distance = tangled_genomes(random), random.randint(7, 9), random.randint(8, 40)
        circular, single = random.random() < 0.5, random.random() < 0.3
        table = of_genomes(
            write, genomes, k=k, distance=distance, circular=circular, single_strand=single
        )
        strands = genomes + [reverse_complement(genome) for genome in genomes if not single]
        pairs = [p for text in strands for p in reference.spectrum(text, k, distance, circular)]
        paired = nx.DiGraph(((a[:-1], b[:-1]), (a[1:], b[1:])) for a, b in pairs)
        on_kmer = Counter(a for a, _ in pairs)
        kmers = [[c[i : i + k] for i in range(len(c) - k + 1)] for c in contigs(table.graph)]
        sites = {
            row: [
                [kmers[edge] for edge in inner_edges(table, row, mirrored)]
                for mirrored in (False, True)[: 2 - single]
            ]
            for row in np.flatnonzero(~table.trivial).tolist()
        }
        ratios = {
            kmer: table.ratio[row]
            for row, site in sites.items()
            for branches in site
            for branch in branches
            for kmer in branch
            if table.level[row] == 0
        }
        for row, site in sites.items():
            depths = table.graph.depth[table.graph.out_edges(table.entrance[row])]
            is_single = depths.sum(dtype=float) <= len(genomes)
            expected = reference.verdict(paired, on_kmer, site, ratios, distance + k, is_single)
            assert table["verdict"][row] == expected
            seen[expected] += 1
    assert min(seen["resolved"], seen["persists"]) > 30 and seen["unknown"]
