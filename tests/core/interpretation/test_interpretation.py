"""Kinds, causes and popping."""

import re
from collections import Counter
from itertools import count
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks import causes as simulated_causes
from benchmarks import kinds as simulated_kinds
from explorer.core.alignment import routes
from explorer.core.alignment.bubble import cut_out, inner_edges
from explorer.core.editing.cleaning import clean, clip_dead_end
from explorer.core.editing.compacting import remove_edges
from explorer.core.editing.popping import off_best_paths
from explorer.core.interpretation import kinds as kinds_module
from explorer.core.interpretation import variants
from explorer.core.interpretation.genome import Priors
from explorer.core.interpretation.kinds import kinds
from explorer.core.options import KINDS, Options
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from tests.graphs import (
    SNP_GFA,
    bases,
    contigs,
    fastq,
    gfa,
    labelled,
    mutate,
    random_edges,
    random_gfa,
    snp,
    table_of,
)
from tests.reference import reverse_complement

LONG = bases(Random(1), 300)
DIAMOND = [(f"{u}+", f"{v}+", 0) for u, v in ("ab", "ac", "bd", "cd")]


@pytest.fixture
def two_arms(write):
    def two_arms(one, other, before="GATTACAC", after="GTTGCA"):
        segments = {"a": before, "b": one, "c": other, "d": after}
        return table_of(write("g.gfa", gfa(segments, DIAMOND)))

    return two_arms


@pytest.mark.parametrize(
    ("one", "other", "kind", "differing", "changes"),
    [
        ("A", "T", "snp", 1, "A>T"),
        ("AT", "TA", "mnp", 2, "2 substitutions"),
        ("TA", "TCGA", "indel", 2, "+2 bp"),
        ("TAAAAA", "TAAAAAA", "tandem", 1, "+1 bp"),
        ("AC", "ACAC", "tandem", 2, "+2 bp"),
        ("T", "T" + LONG, "structural", 300, "+300 bp"),
        ("A" + LONG + "T", "C" + LONG + "TTA", "complex", 3, "1 substitution, 1 indel"),
    ],
)
def test_kinds_of_two_arms(two_arms, one, other, kind, differing, changes):
    columns = kinds(two_arms(one, other), Progress())
    assert (columns["kind"][0], columns["differing"][0]) == (kind, differing)
    identity = 1 - differing / len(other) if len(one) >= 20 else np.nan
    assert columns["identity"][0] == pytest.approx(identity, nan_ok=True)
    assert columns["changes"][0] == changes


def test_an_inversion_is_known_through_a_few_differences(two_arms):
    table = two_arms(LONG, snp(reverse_complement(LONG), 40, 200))
    assert kinds(table, Progress())["kind"][0] == "inversion"


def test_kinds_in_bulk_are_those_of_the_alignment(two_arms, monkeypatch):
    for seed in range(150):
        random = Random(seed)
        arm = bases(random, random.randint(8, 40), random.choice(["ACGT", "AC"]))
        table = two_arms(arm, mutate(random, arm, random.randint(1, 2)))
        quick = kinds(table, Progress())
        with monkeypatch.context() as patch:
            patch.setattr(variants, "_SHORT_ARM", 0)
            np.testing.assert_equal(quick, kinds(table, Progress()), err_msg=str(seed))


@pytest.fixture
def previews_of(monkeypatch):
    """The rows with a kind in each preview, for twenty sites of three arms done one by one."""
    table = find_superbubbles(labelled([(i, i + 1, base) for i in range(20) for base in "ACG"]))
    monkeypatch.setattr(kinds_module, "_BATCH_COST", 3000)

    def previews_of(clock, wanted=()):
        monkeypatch.setattr(kinds_module, "time", SimpleNamespace(monotonic=clock))
        progress, previews = Progress(), []
        progress.viewer, progress.wanted = previews.append, wanted
        assert kinds(table, progress)["kind"].tolist() == ["snp"] * 20
        assert all(((c["kind"] == "snp") == (c["changes"] == "A>C,G")).all() for c in previews)
        return [np.flatnonzero(columns["kind"] != "").tolist() for columns in previews]

    return previews_of


def test_kinds_are_previewed_ever_less_often_as_they_fill_in(previews_of):
    assert list(map(len, previews_of(count().__next__))) == [2, 4, 8, 16]


def test_wanted_rows_come_first_and_are_previewed_at_once(previews_of):
    assert previews_of(float, [17, 5, 17, 99]) == [[5, 17]]


def test_kinds_are_the_same_in_any_batches_and_on_any_threads(write, monkeypatch):
    for seed in range(25):
        parts = [gfa(*random_gfa(Random(8 * seed + part))) for part in range(8)]
        renamed = (
            re.sub(r"(?m)^S\t|^L\t|(?<=\t[+-]\t)(?=\S+\t[+-])", rf"\g<0>p{part}", text)
            for part, text in enumerate(parts)
        )
        table = table_of(write("g.gfa", "".join(renamed))).with_snarls(Progress())
        together = kinds(table, Progress())
        with monkeypatch.context() as patch:
            patch.setattr(kinds_module, "_BATCH_COST", 1000)
            np.testing.assert_equal(together, kinds(table, Progress(), 3), err_msg=str(seed))


def test_planted_variants_get_their_kinds():
    pairs = simulated_kinds.confusion(2001, 140, 60)
    assert all(pairs[kind, kind] >= 15 for kind in KINDS)
    assert sum(pairs[kind, kind] for kind in KINDS) >= 0.99 * pairs.total()


def test_simulated_causes_and_ploidies_are_found():
    total = Counter()
    for number, genome in enumerate(simulated_causes.GENOMES):
        pairs, ploidies = simulated_causes.confusion(genome, 60, 2001 + number, 100_000, 2)
        total += pairs
        if ploidy := simulated_causes.GENOMES[genome].get("ploidy"):
            assert ploidies[ploidy] >= 0.9 * ploidies.total() > 50
    for cause in ("error", "allele", "repeat"):
        precision, recall = simulated_causes.precision_and_recall(total, cause)
        assert precision >= 0.95 and recall >= 0.9, cause


@pytest.mark.parametrize(
    ("depths", "paths", "cause", "words"),
    [
        (None, "", "unknown", "no depths"),
        ((39, 1), "", "error", "best path has 39× and no other more than 1×"),
        ((21, 19), "", "allele", "balance of 0.47 suggests a diploid"),
        (None, "P\tA#1#c\ta+,b+,d+\t*\nP\tB#1#c\ta+,c+,d+\t*\n", "allele", "Of the 2 haplotypes"),
    ],
)
def test_the_reason_gives_its_numbers(write, depths, paths, cause, words):
    segments = {"a": LONG, "b": "C", "c": "G", "d": LONG[::-1]}
    for name, depth in zip("bcad", (*depths, 40, 40) if depths else (), strict=False):
        segments[name] += f"\tDP:f:{depth}"
    table = table_of(write("g.gfa", gfa(segments, DIAMOND) + paths))
    assert table["cause"][0] == cause and words in table.text("reason", 0)


def test_a_pop_keeps_the_path_that_is_drawn_straight():
    for seed in range(300):
        random = Random(seed)
        edges = [
            (u, v, bases(random, random.randint(1, 4))) for u, v in random_edges(random, "acyclic")
        ]
        graph = labelled(edges, [random.uniform(1, 50) for _ in edges])
        table = find_superbubbles(graph)
        for row in np.flatnonzero(~table.trivial):
            bubble, inside = cut_out(table, row), inner_edges(table, row)
            goes = off_best_paths(table, np.array([row]))
            assert set(np.flatnonzero(goes)) == set(inside) - set(
                bubble.strands_along(routes.best_path(bubble))
            )


def test_popping_everything_in_a_segment_graph_leaves_no_superbubble(write):
    for seed in range(200):
        table = table_of(write("g.gfa", gfa(*random_gfa(Random(seed)))))
        rows = np.flatnonzero(~table.trivial & ~table.hairpin)
        after = remove_edges(table.graph, off_best_paths(table, rows), Progress()).graph
        left = find_superbubbles(after)
        assert (left.trivial | left.hairpin).all(), seed
        assert np.array_equal(after.tail[after.edge_mirror], after.mirror[after.head])


def test_popping_errors_inside_a_superbubble_keeps_its_alleles(write):
    genome = bases(Random(2), 2000)
    allele = snp(genome, 1000)
    reads = [genome] * 20 + [allele] * 20 + [snp(allele, 1008), snp(genome, 300)]
    table = table_of(write("r.fq", fastq(reads)), min_count=1)
    assert sorted(table.paths[~table.trivial]) == [2, 3]
    edit, note = clean(table.graph, Options(pop=("error",)), Priors("reads"), Progress())
    assert note == "Popped errors in 2 superbubbles."
    arms = {text for text in contigs(edit.graph) if len(text) == 53}
    assert {genome[974:1027], allele[974:1027]} < arms and edit.graph.edge_count == 8


def test_classify_and_pop_on_the_command_line(cli, write, tmp_path):
    path = write(
        "g.gfa", SNP_GFA.replace("DP:f:10", "DP:f:40").replace(":7", ":39").replace(":3\n", ":1\n")
    )
    header, row = (line.split("\t") for line in cli("find", path, "--classify").out.splitlines())
    assert (header[-2:], row[-2:]) == (["kind", "cause"], ["snp", "error"])
    assert len(cli("find", path, "--cause", "allele").out.splitlines()) == 1
    printed = cli("build", path, "--pop", "error", "-o", tmp_path / "clean.fasta")
    assert "N50 7 → 13" in printed.err
    assert (tmp_path / "clean.fasta").read_text().splitlines()[1:] == ["GATTACACTTGCA"]


def test_one_dead_end_of_a_de_bruijn_graph_goes_on_both_strands(write):
    random = Random(5)
    genome, strays = bases(random, 600), [bases(random, length) for length in (200, 10)]
    texts = [genome, genome[:200] + strays[0], genome[:400] + strays[1]]
    fasta = "".join(f">{i}\n{text}\n" for i, text in enumerate(texts))
    graph = table_of(write("g.fa", fasta), k=21).graph
    edit, _ = clip_dead_end(graph, graph.names.texts().index(strays[0][-20:]), Progress())
    rest = table_of(write("rest.fa", f">0\n{texts[0]}\n>2\n{texts[2]}\n"), k=21).graph
    assert contigs(edit.graph) == contigs(rest) != contigs(graph)
