"""Pairs as they really are: with errors, two strands, a spread of distances, and bad ones."""

import csv
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.contigs import contigs
from explorer.core.errors import ExplorerError
from explorer.core.formats import source
from explorer.core.options import Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from tests.graphs import bases, fastq, loaded
from tests.reference import reverse_complement

LIBRARY = Recipe(length=20_000, depth=60, paired=True)


@pytest.fixture
def simulated(tmp_path):
    def simulated(**changes):
        return simulate(replace(LIBRARY, **changes), None, tmp_path / "sim", Progress())

    return simulated


def lines(path, step):
    return path.read_text().splitlines()[1::step]


def paired_contigs(dataset):
    graph = dataset.graph_for_contigs(True, Progress())
    return [dna.text_of(bases) for _, bases in contigs(graph, False, Progress())]


def assert_one_true_contig(dataset, genome):
    (contig,) = paired_contigs(dataset)
    assert len(contig) > len(genome) - 200
    assert contig in genome or reverse_complement(contig) in genome


@pytest.mark.parametrize("orientation", ["fr", "rf", "ff"])
@pytest.mark.parametrize("single", [False, True])
def test_no_options_are_needed(simulated, orientation, single):
    *reads, genome, _ = simulated(
        orientation=orientation,
        single_strand=single,
        repeats=2,
        repeat_length=80,
        repeat_differences=0,
    )
    dataset = loaded(*reads, paired=True, single_strand=single)
    library = dataset.pairing.library
    assert library.orientation == orientation and abs(library.distance - 300) <= 2
    assert 75 <= library.delta <= 90
    assert str(library) in dataset.log[1]
    assert dataset.graph.edge_count > 4
    assert_one_true_contig(dataset, *lines(genome, 2))


def test_interleaved_pairs_give_the_same_graph_whatever_the_blocks(simulated, write, monkeypatch):
    *reads, _, _ = simulated(repeats=3)
    records = [path.read_text().split("@")[1:] for path in reads]
    mixed = write("both.fq", "".join(f"@{a}@{b}" for a, b in zip(*records, strict=True)))
    expected = paired_contigs(loaded(*reads, paired=True))
    monkeypatch.setattr(source, "BLOCK_BYTES", 30_011)
    assert paired_contigs(loaded(mixed, paired=True, threads=3)) == expected


def test_trimming_does_not_move_the_distance(simulated, write):
    *reads, genome, _ = simulated(delta=0, depth=100)
    random = Random(1)
    trimmed = [
        write(f"t{p.name}", fastq(read[: random.randint(70, 100)] for read in lines(p, 4)))
        for p in reads
    ]
    dataset = loaded(*trimmed, paired=True)
    assert (dataset.pairing.library.distance, dataset.pairing.library.delta) == (300, 0)
    assert_one_true_contig(dataset, *lines(genome, 2))


def test_chimeric_outlying_and_read_through_pairs_do_not_shatter_the_graph(simulated, write):
    *reads, path, _ = simulated(repeats=2, repeat_length=80, repeat_differences=0)
    (genome,), random = lines(path, 2), Random(2)
    pairs = list(zip(lines(reads[0], 4), lines(reads[1], 4), strict=True))
    for gaps in ([None] * 200, range(450, 650)):
        for gap in gaps:
            i = random.randrange(19_000)
            j = i + gap if gap else (i + random.randrange(1000, 18_000)) % 19_000
            pairs.append((genome[i : i + 100], reverse_complement(genome[j : j + 100])))
    for i in range(1000, 1050):
        insert = genome[i : i + 80]
        pairs.append((insert + bases(random, 20), reverse_complement(insert) + bases(random, 20)))
    files = [write(f"{n}.fq", fastq(side)) for n, side in enumerate(zip(*pairs, strict=True))]
    dataset = loaded(*files, paired=True)
    assert dataset.pairing.library.delta < 130
    assert "and 50 that read into adapter" in dataset.log[1]
    assert_one_true_contig(dataset, genome)


def verdicts_at(simulated, kind, **changes):
    *reads, path, truth = simulated(length=100_000, **changes)
    dataset, genome = loaded(*reads, paired=True), lines(path, 2)[0]
    table = Table.of(find_superbubbles(dataset.graph), pairing=dataset.pairing)
    found = {}
    for row in np.flatnonzero(~table.trivial):
        for vertex in (table.entrance[row], table.graph.mirror[table.exit[row]]):
            found[table.graph.vertex_name(vertex)] = table["verdict"][row]
    rows = csv.DictReader(truth.read_text().splitlines(), delimiter="\t")
    return [
        found.get(genome[int(r["start"]) - 26 : int(r["start"])]) for r in rows if r["kind"] == kind
    ]


def test_heterozygous_snps_persist(simulated):
    found = verdicts_at(simulated, "snp", ploidy=2, variants=100, indel_share=0)
    assert len(found) == 100 and found.count("persists") >= 95


@pytest.mark.parametrize(
    ("length", "verdict"), [(100, "resolved"), (300, "resolved"), (1200, "persists")]
)
def test_repeats_are_resolved_if_pairs_reach_out_of_them(simulated, length, verdict):
    found = verdicts_at(simulated, "repeat_difference", repeats=20, repeat_length=length)
    assert len(found) == 20 and found.count(verdict) >= 19


def test_a_branch_with_two_pairs_is_unknown(simulated, write):
    *reads, path, _ = simulated(error_rate=0, length=3000)
    (genome,) = lines(path, 2)
    odd = genome[1000:1050] + "CGTA"["ACGT".index(genome[1050])] + genome[1051:1100]
    extra = [
        write("a.fq", fastq([odd] * 2)),
        write("b.fq", fastq([reverse_complement(genome[1300:1400])] * 2)),
    ]
    dataset = loaded(*reads, *extra, paired=True, min_count=1)
    table = Table.of(find_superbubbles(dataset.graph), pairing=dataset.pairing)
    assert (table["verdict"][0], table["pairs"][0]) == ("unknown", 2)


@pytest.mark.parametrize(
    ("pick", "options", "message"),
    [
        (
            lambda a, b: (a, b[:-1]),
            {},
            "1.fq: the mate files differ in length: this one ends after 599",
        ),
        (lambda a, b: (a, b[:7] + b[8:] + b[7:8]), {}, "read 8 is 'read8/1', but in"),
        (lambda a, b: (a,), {}, "are not mates: these are single reads"),
        (lambda a, b: (a[:300], b[300:]), {}, "are not mates: these are single reads"),
        (lambda a, b: (a, b[1:]), {}, "read 1 is 'read1/1', but in"),
        (lambda a, b: (a[:9], b[:9]), {"min_count": 1}, "too few pairs to estimate"),
        (lambda a, b: (a, b), {"distance": 9000}, "9,000 is longer than the genome"),
        (lambda a, b: (a, b), {"insert_size": 100}, "more than the length of a mate"),
        (lambda a, b: (a, b), {"glue": "overlap"}, "needs 2Δ below k − 1"),
    ],
)
def test_bad_pairs_name_their_cause(simulated, write, pick, options, message):
    records = [
        ["@" + r for r in path.read_text().split("@")[1:]] for path in simulated(length=2000)[:2]
    ]
    files = [write(f"{n}.fq", "".join(chosen)) for n, chosen in enumerate(pick(*records))]
    with pytest.raises(ExplorerError) as refusal:
        loaded(*files, paired=True, **options)
    assert message in str(refusal.value)


def test_the_simulation_is_seeded_and_its_truth_is_true(simulated):
    settings = {"ploidy": 3, "variants": 30, "indel_share": 0.5, "repeats": 2, "error_rate": 0}
    paths = simulated(**settings)
    first = [path.read_bytes() for path in paths]
    haplotypes = lines(paths[2], 2)
    rows = list(csv.DictReader(paths[3].read_text().splitlines(), delimiter="\t"))
    for number in (2, 3):
        text = haplotypes[0]
        for row in reversed(rows):
            if row["copy"] == str(number) and not row["kind"].startswith("repeat"):
                assert text[int(row["start"]) : int(row["end"])] == row["old"]
                text = text[: int(row["start"])] + row["new"] + text[int(row["end"]) :]
        assert text == haplotypes[number - 1] != haplotypes[0]
    both = "N".join(haplotypes + list(map(reverse_complement, haplotypes)))
    assert all(read in both for read in lines(paths[0], 4)[::50])
    assert len(lines(paths[0], 4)) == pytest.approx(20_000 * 60 / 200, rel=0.01)
    assert [path.read_bytes() for path in simulated(**settings)] == first
    assert simulated(**settings, seed=2)[0].read_bytes() != first[0]


def records_of(paths):
    return [["@" + record for record in path.read_text().split("@")[1:]] for path in paths[:2]]


def test_reads_that_lost_their_mate_give_their_kmers_and_are_counted(simulated, write):
    paths = simulated(length=5000)
    a, b = records_of(paths)
    lone = write("lone1.fq", "".join(a[10:50])), write("lone2.fq", "".join(b[50:80]))
    mates = [write(f"m{n}.fq", "".join(side[:10] + side[80:])) for n, side in enumerate((a, b))]
    kept = (
        a[i] * (i not in range(50, 80)) + b[i] * (i not in range(10, 50)) for i in range(len(a))
    )
    mixed = write("mixed.fq", "".join(kept))
    found = [
        loaded(*files, paired=True)
        for files in (
            [mixed],
            [*mates, *lone, write("none.fq", "")],
            [lone[1], mates[1], lone[0], mates[0]],
        )
    ]
    for dataset in found:
        assert dataset.log[1].startswith(f"{len(a) - 70:,} pairs: orientation fr")
        assert dataset.log[1].endswith("70 reads without a mate gave only k-mers.")
        assert dataset.graph.depth.tolist() == loaded(*mates, *lone).graph.depth.tolist()
        assert paired_contigs(dataset) == paired_contigs(found[0])


@pytest.mark.parametrize("distance", [300, 600])
def test_libraries_are_pooled_only_if_alike(simulated, write, tmp_path, distance):
    sides = records_of(simulated(length=5000))
    genome = write("genome.fa", (tmp_path / "sim.genome.fa").read_text())
    recipe = replace(LIBRARY, distance=distance, depth=40, seed=2)
    other = simulate(recipe, genome, tmp_path / "other", Progress())
    dataset = loaded(other[0], tmp_path / "sim_2.fq", tmp_path / "sim_1.fq", other[1], paired=True)
    mixed = (
        write(f"both{n}.fq", "".join(ours + theirs))
        for n, (ours, theirs) in enumerate(zip(sides, records_of(other), strict=True))
    )
    assert abs(dataset.pairing.library.distance - 300) < 5
    warnings = dataset.inputs.warnings + loaded(*mixed, paired=True).inputs.warnings
    if distance == 300:
        assert not warnings and dataset.pairing.pairs.count == 2500
    else:
        assert "other_1.fq" in warnings[0] and "not used as pairs" in warnings[0]
        assert "two peaks" in warnings[1] and dataset.pairing.pairs.count == 1500


def test_a_few_missing_kmers_do_not_end_a_contig(simulated, write):
    *reads, path, _ = simulated(length=5000, error_rate=0)
    (genome,) = lines(path, 2)
    hole = genome[2500:2525]  # in three 27-mers

    random = Random(1)

    def cut(read):
        for text in (hole, reverse_complement(hole)):
            read = read.replace(text, random.choice(["N" + text[1:], text[:-1] + "N"]))
        return read

    dataset = loaded(
        *(write(f"c{p.name}", fastq(map(cut, lines(p, 4)))) for p in reads), paired=True
    )
    assert len(dataset.graph.one_strand()) == 2
    assert_one_true_contig(dataset, genome)
