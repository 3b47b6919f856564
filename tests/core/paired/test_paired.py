from collections import Counter
from random import Random

import networkx as nx
import numpy as np
import pytest

from explorer.core import dna
from explorer.core.contigs import contigs as spell_contigs
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.opening import open_workspace
from tests import reference
from tests.graphs import bases, contigs, fasta, fastq, loaded, mutate, snp
from tests.reference import reverse_complement


def repetitive_genome(random, size=12):
    repeat = bases(random, random.randint(size // 2, 2 * size))
    copies = [mutate(random, repeat, random.randint(0, 1), 2) for _ in range(random.randint(2, 4))]
    return "".join(copy + bases(random, random.randint(1, size)) for copy in copies)


def assert_same_graph(graph, edges):
    """`edges` are the literal graph's, one k-mer each. Vertices are told apart by their edges."""
    k, literal, ours = graph.k, nx.MultiDiGraph(), nx.MultiDiGraph()
    for tail, head, kmer in edges:
        literal.add_edge(tail, head, kmer=kmer)
    for edge, contig in enumerate(contigs(graph)):
        inner = [(edge, i) for i in range(1, graph.length[edge])]
        route = [int(graph.tail[edge]), *inner, int(graph.head[edge])]
        for i in range(graph.length[edge]):
            ours.add_edge(route[i], route[i + 1], kmer=contig[i : i + k])
    assert colours(ours) == colours(literal)
    chains, cycles = reference.unipaths(edges)
    assert sorted(graph.length) == sorted(map(len, chains + cycles))


def colours(graph):
    """Colour refinement: what each vertex looks like up to 12 steps around it."""
    colour = dict.fromkeys(graph, 0)
    for _ in range(12):
        colour = {
            v: hash(
                (
                    tuple(sorted((kmer, colour[u]) for u, _, kmer in graph.in_edges(v, "kmer"))),
                    tuple(sorted((kmer, colour[w]) for _, w, kmer in graph.out_edges(v, "kmer"))),
                )
            )
            for v in graph
        }
    return Counter(colour.values())


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("single", [True, False])
def test_the_exact_graph_of_a_genome_equals_the_literal_one(write, circular, single):
    random = Random(1)
    for _ in range(40):
        genomes = [
            repetitive_genome(random) + bases(random, 12) for _ in range(random.randint(1, 2))
        ]
        k, distance = random.randint(2, 7), random.randint(1, 14)
        strands = genomes if single else genomes + list(map(reverse_complement, genomes))
        pairs = [
            pair for text in strands for pair in reference.spectrum(text, k, distance, circular)
        ]
        options = {"k": k, "distance": distance, "circular": circular, "single_strand": single}
        graph = loaded(write("g.fa", fasta(genomes)), paired=True, **options).paired
        kmers = reference.count_kmers(genomes, k, not single, circular)
        assert_same_graph(graph, reference.paired_edges(pairs, kmers, 0))

        ends = Counter((a[-1], b[-1]) for a, b in set(pairs))
        assert (
            Counter(
                zip(*(dna.text_of(r.values) for r in (graph.sequences, graph.mates)), strict=True)
            )
            == ends
        )
        assert np.isclose(graph.depth @ graph.length, len(pairs))
        names = [graph.vertex_name(v).split(".") for v in range(graph.vertex_count)]
        copies = Counter(left for left, _ in names)
        assert names == [[left, str(n + 1)] for left in sorted(copies) for n in range(copies[left])]


def mate_files(write, pairs, orientation="ff"):
    flips = {"fr": (str, reverse_complement), "rf": (reverse_complement, str), "ff": (str, str)}
    sides = zip(flips[orientation], zip(*pairs, strict=True), strict=True)
    return [write(f"{n}.fq", fastq(map(flip, reads))) for n, (flip, reads) in enumerate(sides, 1)]


def covering_pairs(random, genome, length, distance, delta):
    text = genome * 4
    starts = [(i, i + distance + random.randint(-delta, delta)) for i in range(len(genome))]
    return [(text[i : i + length], text[j : j + length]) for i, j in starts]


@pytest.mark.parametrize("glue", ["path", "overlap"])
@pytest.mark.parametrize("single", [True, False])
def test_unfiltered_read_pairs_give_the_papers_graph_and_theorem_1(write, glue, single):
    random = Random(4)
    for _ in range(60):
        genome, k = repetitive_genome(random) + bases(random, 20), random.randint(4, 9)
        delta = random.randint(0, 4 if glue == "path" else (k - 2) // 2)
        distance, length = random.randint(5, 16), k + random.choice([0, 0, 1, 6])
        reads = covering_pairs(random, genome, length, distance, delta)
        orientation = random.choice(["fr", "rf", "ff"])
        library = {"distance": distance, "delta": delta, "orientation": orientation, "glue": glue}
        files = mate_files(write, reads, orientation)
        dataset = loaded(
            *files, k=k, single_strand=single, paired=True, min_count=1, min_pairs=1, **library
        )

        pairs = [(a[i : i + k], b[i : i + k]) for a, b in reads for i in range(length - k + 1)]
        pairs += (
            [] if single else [(reverse_complement(b), reverse_complement(a)) for a, b in pairs]
        )
        kmers = reference.count_kmers([genome], k, not single, circular=True)
        assert_same_graph(
            dataset.paired, reference.paired_edges(pairs, kmers, delta, glue == "overlap")
        )

        assert some_cycle_spells(dataset.paired, genome)
        if delta and not single:
            continue  # the mirrored pairs start at random places, so they do not cover their strand
        for walks in (False, True):
            for _, contig in spell_contigs(dataset.paired, walks, Progress()):
                text, ring = dna.text_of(contig), genome * (2 + len(contig) // len(genome))
                assert text in ring or (not single and reverse_complement(text) in ring)


def some_cycle_spells(graph, genome):
    labels = [graph.sequences.text(edge) for edge in range(graph.edge_count)]
    places = [(e, i) for e, label in enumerate(labels) for i in range(len(label))]
    walks = {(place, place) for place in places}
    for base in genome:
        walks = {
            (start, step)
            for start, (e, i) in walks
            if labels[e][i] == base
            for step in (
                [(e, i + 1)]
                if i + 1 < len(labels[e])
                else [(f, 0) for f in graph.out_edges(graph.head[e])]
            )
        }
    return any(start == end for start, end in walks)


def test_the_end_of_a_linear_genome_stays_in_its_contigs(write):
    genome = bases(Random(5), 500)
    for single in (True, False):
        dataset = loaded(
            write("g.fa", fasta([genome])), k=15, single_strand=single, paired=True, distance=100
        )
        assert dataset.paired.length.max() == 500 - 14 - 100
        ((_, contig),) = spell_contigs(
            dataset.graph_for_contigs(True, Progress()), False, Progress()
        )
        assert dna.text_of(contig) in (genome, reverse_complement(genome))


def loci_of(path, distance):
    return (
        open_workspace([path], Options(k=15, paired=True, distance=distance), Progress())
        .current.prepare(Progress())
        .loci
    )


def test_a_variant_is_listed_once_and_found_from_either_side(write):
    genome = bases(Random(2), 600)
    loci = loci_of(write("g.fa", fasta([genome, snp(genome, 300)])), 100)
    real = ~loci.paired.trivial
    assert (real.sum(), loci.paired["mate_only"].sum(), (loci.listed & real).sum()) == (
        4,
        2,
        1,
    )
    row = loci.to_paired(0, False)
    assert loci.listed[row]
    entrance = loci.plain.graph.vertex_name(loci.plain.entrance[0])
    assert loci.paired.graph.vertex_name(loci.paired.entrance[row]) == entrance + ".1"
    assert loci.to_plain(row) == 0
    assert (loci.plain["verdict"][0], loci.plain["pairs"][0]) == ("persists", 30)


def test_a_repeat_that_pairs_resolve_becomes_separate_walks(write):
    random = Random(3)
    repeat = bases(random, 61)
    genome = bases(random, 200) + repeat + bases(random, 200) + snp(repeat, 30) + bases(random, 200)
    loci = loci_of(write("g.fa", fasta([genome])), 100)
    assert loci.to_paired(0, True) is None and loci.plain["verdict"][0] == "resolved"
    walks = loci.walks(0)
    labels = np.flatnonzero(walks.length)
    assert walks.length[labels].tolist() == [15, 15]
    assert len({*walks.tail[labels], *walks.head[labels]}) == 4
