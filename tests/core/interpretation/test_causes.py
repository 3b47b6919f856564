"""Causes where depth misleads: phased genomes, mixtures, plasmids, and other people's graphs."""

import json
from collections import Counter
from random import Random

import numpy as np
import pytest

from benchmarks.real_causes import opened, parental_rows
from tests.graphs import bases, fasta, fastq, flip, mutate, snp
from tests.reference import reverse_complement


def chain(arms, flank, length=200, name="", flank_length=500):
    """GFA for superbubbles in a row, each with segments of these depths."""
    lines = [f"S {name}f{i} * LN:i:{flank_length} DP:f:{flank}" for i in range(len(arms) + 1)]
    for i, depths in enumerate(arms):
        for j, depth in enumerate(depths):
            arm = f"{name}a{i}_{j}"
            lines += [f"S {arm} * LN:i:{length + j} DP:f:{depth}", f"L {name}f{i} + {arm} + 0M"]
            lines += [f"L {arm} + {name}f{i + 1} + 0M"]
    return "\n".join(lines) + "\n"


def unique(depth, count, length, to=None):
    """Sequences of one depth, which all lead into a segment if one is named."""
    lines = [f"S u{i} * LN:i:{length * (i + 1)} DP:f:{depth}\n" for i in range(count)]
    return "".join(lines + [f"L u{i} + {to} + 0M\n" for i in range(count) if to])


def causes_of(path, *more, **options):
    table = opened(path, *more, **options)
    return table["cause"][~table.trivial].tolist()


PHASED = chain([(31, 29)] * 4, 60, 900_000) + unique(30, 2, 2_000_000, "f0")
REPEAT = chain([(31, 29)] * 4, 60) + unique(30, 2, 2_000_000, "f0")


@pytest.mark.parametrize(
    ("text", "options", "causes"),
    [
        (PHASED, {}, ["allele"] * 4),
        (PHASED, {"ploidy": 1}, ["unknown"] * 4),  # no repeat is that long
        (REPEAT, {}, ["repeat"] * 4),
        (REPEAT, {"ploidy": 2}, ["allele"] * 4),
        (REPEAT, {"genome_depth": 30, "ploidy": 2}, ["allele"] * 4),
        (REPEAT, {"genome_depth": 60}, ["allele"] * 4),
        (
            REPEAT + chain([(250, 350)], 600, name="p", flank_length=3000),
            {},
            ["repeat"] * 4 + ["allele"],
        ),
        (chain([(40, 1)], 41), {}, ["error"]),
        (chain([(40, 1)], 41, 50_000), {}, ["unknown"]),
        (chain([(40, 0)], 41), {}, ["unknown"]),
        (chain([(280, 20)], 300), {}, ["unknown"]),
        (chain([(280, 20)] * 9, 300), {}, ["allele"] * 9),
        (
            chain([(40,)], 41, 90_000) + "S w * LN:i:9 DP:f:1\nL f0 + w + 0M\nL w + f1 + 0M",
            {},
            ["unknown"],
        ),
        ("S r AC\nS s G\nL r + s + 0M\nL r + s - 0M\nL s + r - 0M\nL s - r - 0M", {}, ["repeat"]),
    ],
    ids=lambda value: "" if isinstance(value, str) else str(value),
)
def test_causes_by_depth(write, text, options, causes):
    assert causes_of(write("g.gfa", text), **options) == causes


def test_the_estimate_is_shown_and_a_correction_is_saved(cli, write, tmp_path):
    path, project = write("g.gfa", PHASED), tmp_path / "p.sbx"
    found = json.loads(cli("stats", path, "--format", "json").out)
    assert (found["haplotype_depth"], found["ploidy"]) == (30, 2)
    assert "# < one haplotype" in cli("stats", path).out
    cli("build", path, "--ploidy", 1, "-o", project)
    assert cli("find", project, "--classify").out.count("unknown") == 4
    assert cli("find", project, "--classify", "--ploidy", 2).out.count("allele") == 4


def test_a_long_weak_branch_is_not_popped(cli, write, tmp_path):
    path = write("g.gfa", chain([(40, 1)], 41, 50_000))
    assert "in 0 superbubbles" in cli("build", path, "--pop", "error", "-o", tmp_path / "o.gfa").err


def test_the_reason_speaks_of_all_branches(write):
    table = opened(write("g.gfa", chain([(30, 25, 20, 15, 10)], 100)))
    assert table["cause"][0] == "allele"
    assert "Its 5 branches have 30×, 25×, 20×, 15× and 10×" in table.text("reason", 0)


SNP = "S 0 CC\nS 1 ACGT\nS 2 A\nS 3 G\nS 4 TTGA\nL 4 + 0 + 0M\nL 0 + 1 + 0M\n" + "".join(
    f"L {a} + {b} + 0M\n" for a, b in ("12", "13", "24", "34")
)


@pytest.mark.parametrize(
    ("walks", "cause", "words"),
    [
        (["2"] * 6 + ["3"] * 3 + ["23"], "allele", "6 take one path and 3 another; 1 crosses it"),
        (["2"] * 9 + ["23"], "repeat", "9 take one path; 1 crosses it more than once"),
        (["22"] * 9 + ["23"], "allele", "9 take one path; 1 crosses it"),
        (["2", "3", "23", "32"], "repeat", "1 takes one path and 1 another; 2 cross it"),
    ],
)
def test_haplotypes_with_a_duplication(write, walks, cause, words):
    routes = (">0".join(f">1>{arm}>4" for arm in walk) for walk in walks)
    table = opened(
        write("g.gfa", SNP + "".join(f"W h{i} 1 c * * {r}\n" for i, r in enumerate(routes)))
    )
    assert table["cause"][0] == cause and words in table.text("reason", 0)


def test_contigs_are_not_samples(cli, write):
    paths = "P NODE_1_length_9_cov_5 1+,2+,4+ *\nP NODE_2_length_9_cov_5 1+,3+,4+ *\n"
    assert causes_of(write("g.gfa", SNP + paths)) == ["unknown"]
    random = Random(3)
    repeat = bases(random, 200)
    contigs = [
        bases(random, 2000) + copy + bases(random, 2000) for copy in (repeat, snp(repeat, 99))
    ]
    assert "unknown" in cli("find", write("contigs.fa", fasta(contigs)), "--classify").out


@pytest.mark.parametrize(("others", "cause"), [(20, "allele"), (1, "error"), (0, "allele")])
def test_reads_give_depth(write, others, cause):
    line = "r\t9\t0\t9\t+\t>1>{}>4\t9\t0\t9\t9\t9\t60\n"
    reads = (
        write("a.gaf", line.format(2) * 20),
        write("b.gaf", line.format(3) * others + line.format(2)),
    )
    table = opened(write("g.gfa", SNP), *reads)
    assert table["cause"][0] == cause and table.graph.depth[1] == 21 + others


def read_all(genomes, error_rate):
    random, letters, reads = np.random.default_rng(1), np.frombuffer(b"ACGT", np.uint8), []
    for text, depth in genomes:
        codes = np.searchsorted(letters, np.frombuffer(text.encode(), np.uint8))
        own = codes[
            random.integers(0, len(text) - 99, len(text) * depth // 100)[:, None] + np.arange(100)
        ]
        own = (own + (random.random(own.shape) < error_rate) * random.integers(1, 4, own.shape)) % 4
        reads += [row.tobytes().decode() for row in letters[own]]
    return fastq(reads)


def test_a_minor_strain_has_alleles(write):
    genome = bases(Random(1), 20_000)
    reads = read_all([(genome, 270), (snp(genome, *range(200, 20_000, 200)), 30)], 0.005)
    assert 90 <= causes_of(write("r.fq", reads)).count("allele") <= 99


def test_a_deep_amplicon_has_only_its_variants(write):
    genome = bases(Random(2), 2000)
    reads = read_all([(genome, 4800), (snp(genome, 600, 1400), 1200)], 0.005)
    assert causes_of(write("r.fq", reads)) == ["allele"] * 2


def test_a_high_copy_plasmid_leaves_the_chromosome_whole(write):
    random = Random(3)
    genome, plasmid = bases(random, 40_000), bases(random, 1500)
    table = opened(write("r.fq", read_all([(genome, 30), (plasmid + plasmid[:99], 3000)], 0.005)))
    lengths = np.sort(table.graph.length[table.graph.one_strand()])
    assert table.trivial.all() and lengths[-3:].sum() > 30_000 and 1500 in lengths


@pytest.mark.parametrize("depth", [8, 15, 40])
def test_a_few_long_reads_in_fasta_are_reads(cli, write, depth):
    random = Random(depth)
    genome = bases(random, 20_000)
    reads = [
        mutate(random, genome[at : at + 4000], 3)
        for at in random.choices(range(16_000), k=5 * depth)
    ]
    said = cli("stats", write("r.fa", fasta(reads))).err
    assert "taken as reads" in said and int(said.split("minimum count ")[1].split()[0]) <= 3


def scrambled(text, random):
    """The same graph with other names, some segments reversed, and its lines in another order."""
    lines = [line.split("\t") for line in text.splitlines() if line[0] in "SL"]
    names = [line[1] for line in lines if line[0] == "S"]
    new = {
        old: f"n{i}{random.choice('+-')}" for i, old in enumerate(random.sample(names, len(names)))
    }
    for line in lines:
        if line[0] == "S":
            name = new[line[1]]
            line[1:3] = name[:-1], line[2] if name[-1] == "+" else reverse_complement(line[2])
        else:
            a, b = (new[line[i]] if line[i + 1] == "+" else flip(new[line[i]]) for i in (1, 3))
            line[1:5] = a[:-1], a[-1], b[:-1], b[-1]
    random.shuffle(lines)
    return "".join("\t".join(line) + "\n" for line in lines), {v[:-1]: k for k, v in new.items()}


def assert_same_when_scrambled(write, text, seed):
    def judged(text, names=None):
        table = opened(write("g.gfa", text))
        rows = np.flatnonzero(~table.trivial)
        ends = ([table.text(end, row)[:-1] for end in ("entrance", "exit")] for row in rows)
        keys = (tuple(sorted(names[n] if names else n for n in pair)) for pair in ends)
        return Counter(
            zip(
                keys,
                *(table[n][rows].tolist() for n in ("kind", "cause", "differing")),
                strict=True,
            )
        )

    assert judged(*scrambled(text, Random(seed))) == judged(text) != Counter()


@pytest.mark.parametrize("seed", range(4))
def test_kind_and_cause_do_not_depend_on_order_names_or_strand(cli, write, tmp_path, seed):
    random = Random(seed)
    genome = bases(random, 3000, "AACGTT")
    reads = read_all([(mutate(random, genome, 50), depth) for depth in (30, 20, 12)], 0.005)
    cli("build", write("r.fq", reads), "-k", 15, "--min-count", 2, "-o", tmp_path / "built.gfa")
    assert_same_when_scrambled(write, (tmp_path / "built.gfa").read_text(), seed)


@pytest.mark.parametrize(
    "name", ["unicycler-test.gfa", "spades-bandage.fastg", "hprc-chrX-bubble.gfa"]
)
def test_nor_do_they_in_real_graphs(cli, write, corpus, tmp_path, name):
    cli("build", corpus / name, "-o", tmp_path / "built.gfa")
    assert_same_when_scrambled(write, (tmp_path / "built.gfa").read_text(), 1)


def test_a_phased_human_assembly(corpus):
    graph = corpus / "verkko-hg002-noseq.gfa"
    rows, table = (
        parental_rows(opened(graph, corpus / "companions/verkko-hg002-paths.gaf")),
        opened(graph),
    )
    assert len(rows) > 10 and (table["cause"][rows] == "allele").mean() >= 0.85
    assert table.longest[table["cause"] == "error"].max() < 100_000


def test_unrelated_arms_are_two_blocks(cli, write, tmp_path):
    random = Random(4)
    segments = "".join(f"S {n} {bases(random, 300)}\n" for n in "1234")
    path = write("g.gfa", segments + SNP[SNP.index("L 1 + 2") :])
    (row,) = json.loads(cli("find", path, "--evidence", "--format", "json").out)
    assert (row["kind"], row["identity"]) == ("structural", None) and "unrelated" in row["changes"]
    cli("show", path, "--id", 1, "-o", tmp_path / "b.afa")
    assert all(text.count("-") > 290 for text in (tmp_path / "b.afa").read_text().split("\n")[1::2])
