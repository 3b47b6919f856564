from collections import Counter
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.core import dna
from explorer.core.debruijn import genomes, mapping, solid
from explorer.core.debruijn.index import build_index
from explorer.core.debruijn.spectrum import valley
from explorer.core.errors import DataError
from explorer.core.interpretation.summary import kmer_count, summarise
from explorer.core.kernels import Workers
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from explorer.core.workspace.examples import RESOURCES
from tests import reference
from tests.graphs import awkward_sequences, bases, contigs, fasta, fastq, loaded, mutate
from tests.reference import reverse_complement

KS = [2, 3, 4, 5, 8, 15, 28, 31, 32, 33, 34, 63, 64, 65, 66, 96, 97, 126, 127]


def kmers_of(text, k):
    return [text[i : i + k] for i in range(len(text) - k + 1)]


@pytest.mark.parametrize("k", KS)
@settings(max_examples=30)
@given(
    seed=st.integers(0, 10**6),
    single=st.booleans(),
    circular=st.booleans(),
    least=st.integers(1, 2),
)
def test_the_graph_equals_a_dictionary_built_one(write, k, seed, single, circular, least):
    sequences = awkward_sequences(Random(seed), k)
    counts = reference.count_kmers(sequences, k, not single, circular)
    solid = {kmer for kmer, count in counts.items() if count >= least}
    path = write("in.fa", fasta(sequences))
    options = {"k": k, "single_strand": single, "circular": circular, "min_count": least}
    if not solid:
        with pytest.raises(DataError):
            loaded(path, **options)
        return
    graph = loaded(path, **options).graph

    found = [kmers_of(contig, k) for contig in contigs(graph)]
    chains, cycles = reference.unipaths([(kmer[:-1], kmer[1:], kmer) for kmer in solid])
    assert Counter(kmer for unipath in found for kmer in unipath) == Counter(solid)
    assert {frozenset(unipath) for unipath in found} == {
        frozenset(e[2] for e in c) for c in chains + cycles
    }
    assert all([edge[2] for edge in chain] in found for chain in chains)
    assert np.allclose(
        graph.depth, [np.mean([counts[kmer] for kmer in unipath]) for unipath in found]
    )

    names = [graph.vertex_name(v) for v in range(graph.vertex_count)]
    assert names == sorted(set(names))
    assert [names[v] for v in graph.head] == [unipath[-1][1:] for unipath in found]
    if not single:
        assert [set(found[e]) for e in graph.edge_mirror] == [
            set(map(reverse_complement, u)) for u in found
        ]
        assert np.array_equal(graph.tail[graph.edge_mirror], graph.mirror[graph.head])
    assert kmer_count(graph) == len(
        {kmer if single else min(kmer, reverse_complement(kmer)) for kmer in solid}
    )


@pytest.mark.parametrize("k", [2, 3, 4, 7, 32, 33, 34, 65, 127])
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), single=st.booleans(), circular=st.booleans())
def test_the_succinct_graph_answers_as_a_set_of_kmers_does(write, k, seed, single, circular):
    random = Random(seed)
    sequences = awkward_sequences(random, k)
    solid = set(reference.count_kmers(sequences, k, not single, circular))
    dataset = loaded(
        write("in.fa", fasta(sequences)),
        k=k,
        single_strand=single,
        circular=circular,
    )
    graph = dataset.graph
    index = build_index(graph, Workers(2, Progress()))
    kept = {graph.vertex_name(v) for v in range(graph.vertex_count)}
    vertices = {kmer[:-1] for kmer in solid} | {kmer[1:] for kmer in solid}
    for text in kept | set(random.sample(sorted(vertices), min(len(vertices), 30))):
        node = index.node(text)
        assert index.text(node) == text
        assert index.is_kept(node) == (text in kept)
        assert index.outdeg(node) == sum(text + base in solid for base in "ACGT")
        assert index.indeg(node) == sum(base + text in solid for base in "ACGT")
        for base in "ACGT":
            after, before = text + base, base + text
            assert index.outgoing(node, base) == (index.node(after[1:]) if after in solid else -1)
            assert index.incoming(node, base) == (
                index.node(before[:-1]) if before in solid else -1
            )
            assert (index.node(after[1:]) >= 0) == (after[1:] in vertices)


def deep_reads(random, genome, depth, length=80, errors=0.3):
    starts = random.choices(range(len(genome) - length + 1), k=depth * len(genome) // length)
    reads = [
        mutate(random, genome[i : i + length], int(random.random() < errors), 1) for i in starts
    ]
    return [reverse_complement(read) if random.random() < 0.5 else read for read in reads]


def test_the_result_does_not_depend_on_threads_memory_or_order(write):
    random = Random(1)
    reads = deep_reads(random, bases(random, 40_000), 30)
    first = loaded(write("a.fq", fastq(reads)), threads=1).graph
    random.shuffle(reads)
    halves = write("b.fq", fastq(reads[:999])), write("c.fq", fastq(reads[999:]))
    for options in ({"threads": 5}, {"memory": 1 << 20}):
        other = loaded(*halves, **options).graph
        assert contigs(other) == contigs(first)
        assert np.array_equal(other.depth, first.depth)


def arrays_of(revision):
    graph = revision.graph
    texts = graph.names.values, graph.sequences.values, graph.paths.steps.values
    edges = graph.tail, graph.head, graph.length, graph.depth, graph.strand_mirror
    return [array.tolist() for array in (*texts, *edges, revision.inputs.counts.spectrum)]


@pytest.mark.parametrize("seed", range(40))
def test_the_graph_does_not_depend_on_how_the_work_is_divided(write, monkeypatch, seed):
    random = Random(seed)
    k, arm = random.choice(KS), bases(random, 130)
    sequences = [*awkward_sequences(random, k), arm + reverse_complement(arm)]
    path = write("in.fa", fasta(sequences))
    options = {"k": k, "single_strand": seed % 4 == 0, "circular": seed % 3 == 0}
    whole = loaded(path, with_paths=True, threads=1, **options)
    for name, size in (("VERTICES_PER_TASK", 97), ("WORDS_PER_BUCKET", 20), ("WORDS_PER_TASK", 50)):
        monkeypatch.setattr(solid, f"_{name}", size)
    monkeypatch.setattr(solid, "_BUCKETS_PER_THREAD", 2)
    monkeypatch.setattr(mapping, "_KMERS_PER_TASK", 50)
    divided = loaded(path, with_paths=True, threads=4, memory=seed % 2 or None, **options)
    assert arrays_of(divided) == arrays_of(whole)


@pytest.mark.parametrize("seed", range(20))
def test_a_sample_of_seeds_finds_every_whole_unipath(write, monkeypatch, seed):
    random = Random(seed)
    genome = bases(random, 600)
    strains = [genome, mutate(random, genome, 6), mutate(random, genome[:400], 3) + "N" + genome]
    path = write("in.fa", fasta(strains))
    options = {"k": 15, "circular": seed % 2 == 0, "min_count": 1 + seed % 3 // 2}

    def walks():
        paths = loaded(path, with_paths=True, **options).graph.paths
        is_step = paths.steps.values >= 0
        follows_break = np.append(False, ~is_step[:-1])
        follows_break[paths.steps.starts[:-1]] = False
        return [a[is_step].tolist() for a in (paths.steps.values, paths.offsets, follows_break)]

    expected = walks()
    monkeypatch.setattr(genomes, "_SEEDS", 20)
    monkeypatch.setattr(mapping, "_KMERS_PER_TASK", 83)
    assert walks() == expected


def test_the_threshold_comes_from_the_spectrum(write):
    random = Random(2)
    genome = bases(random, 20_000)
    for name, text in (("reads.fq", fastq), ("reads.fa", fasta)):
        dataset = loaded(write(name, text(deep_reads(random, genome, 50))), k=21)
        assert dataset.inputs.counts.input_type == "reads"
        assert 3 <= dataset.inputs.counts.min_count <= 12
        assert 19_800 < kmer_count(dataset.graph) <= 19_980
        assert f"minimum count {dataset.inputs.counts.min_count} (the valley" in dataset.log[0]


def test_shallow_reads_keep_everything_with_a_warning(write):
    random = Random(3)
    dataset = loaded(write("r.fq", fastq(deep_reads(random, bases(random, 20_000), 1))))
    assert dataset.inputs.counts.min_count == 1
    assert "no valley" in dataset.inputs.warnings[0]


def test_many_whole_genomes_are_not_taken_for_reads(write):
    random = Random(4)
    genome = bases(random, 2000)
    path = write("strains.fa", fasta(mutate(random, genome, 3) for _ in range(300)))
    counts = loaded(path).inputs.counts
    assert (counts.input_type, counts.min_count) == ("genomes", 1)
    assert loaded(path, input_type="reads").inputs.counts.min_count > 1


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([900, 90, 20, 5, 9, 30, 80, 90, 60, 10], 4),
        ([900, 90, 20, 21, 8, 3, 9, 30, 80, 90, 60], 6),  # noise on the way down
        ([900, 300, 90, 30, 9, 3, 1], None),
        ([9000, 300, 0, 0, 1], None),  # a few repeats are no peak
    ],
)
def test_valley(counts, expected):
    assert valley(np.array([0, *counts] + [0] * 50)) == expected


def test_genomes_become_named_paths(write):
    random = Random(5)
    genome = bases(random, 300)
    strains = {"wild": genome, "mutant": mutate(random, genome, 3)}
    files = [write(f"{name}.fasta", fasta([text])) for name, text in strains.items()]
    together = write(
        "both.fa", "".join(f">{name} strain\n{text}\n" for name, text in strains.items())
    )
    for paths, record in ((files, "#s0"), ([together], "")):
        graph = loaded(*paths, with_paths=True, k=15).graph
        for number, (name, text) in enumerate(strains.items()):
            assert graph.paths.names.text(number) == name + record
            assert dna.text_of(graph.sequences.take(graph.paths.steps[number]).values) == text[14:]


def test_medvedev_figure_4():
    options = {"k": 5, "circular": True, "single_strand": True, "paired": True, "distance": 12}
    dataset = loaded(RESOURCES / "examples" / "medvedev-fig4.fa", **options)
    table = find_superbubbles(dataset.graph)
    summary = summarise(table)
    assert [summary[name] for name in ("kmers", "vertices", "edges", "superbubbles")] == [
        39,
        6,
        9,
        3,
    ]
    assert set(table.shortest[:3]) == set(table.longest[:3]) == {5}
    paired = dataset.paired
    assert (paired.vertex_count, paired.length.tolist()) == (1, [48])
