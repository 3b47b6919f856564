"""Pairs on an edited graph."""

from random import Random

import numpy as np

from explorer.core.editing.cleaning import clean
from explorer.core.editing.compacting import remove_edges
from explorer.core.editing.popping import off_best_paths
from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.sbx import read_project, save_project
from tests.core.paired.test_read_pairs import assert_one_true_contig, lines, paired_contigs
from tests.graphs import bases, contigs, fasta, loaded, snp

CLEANING = {"clip_tips": True, "pop": ("error",)}


def cleaned(revision):
    outcome = clean(revision.graph, Options(**CLEANING), revision.inputs.priors, Progress())
    return revision.edited(*outcome, Progress())


def popped(revision, rows):
    edit = remove_edges(revision.graph, off_best_paths(revision.plain, rows), Progress())
    return revision.edited(edit, "Popped.", Progress())


def test_cleaning_and_pairing_commute_even_once_the_reads_are_gone(tmp_path):
    recipe = Recipe(length=8000, depth=60, paired=True, repeats=2, error_rate=0.01)
    *reads, genome, _ = simulate(recipe, None, tmp_path / "s", Progress())
    expected = loaded(*reads, paired=True, min_count=2, **CLEANING)
    assert_one_true_contig(expected, *lines(genome, 2))

    plain = open_workspace(reads, Options(min_count=2), Progress())
    plain.add_edit(cleaned(plain.current))
    late = open_workspace(reads, Options(min_count=2, paired=True), Progress())
    save_project(late, tmp_path / "p.sbx", Progress())
    late.repeat_edits(plain, Progress())
    for file in reads:
        file.unlink()
    for found in (late.current, cleaned(read_project(tmp_path / "p.sbx", Progress()).current)):
        assert found.graph.edge_count < plain.history[0].graph.edge_count / 5
        assert contigs(found.paired) == contigs(expected.paired)
        for name in ("verdict", "pairs"):
            assert found.plain[name].tolist() == expected.plain[name].tolist()


def test_a_popped_copy_of_a_repeat_keeps_its_contig(tmp_path):
    recipe = Recipe(length=8000, depth=60, paired=True, repeats=1)
    first = loaded(*simulate(recipe, None, tmp_path / "s", Progress())[:2], paired=True)
    edited = popped(first, np.flatnonzero(first.plain.longest == 27))
    assert list(map(len, paired_contigs(edited))) == list(map(len, paired_contigs(first)))


def test_a_genome_whose_branch_was_popped_takes_the_kept_one(write):
    genome = bases(Random(1), 900)
    for circular in (False, True):
        options = {"k": 15, "paired": True, "distance": 100, "circular": circular}
        other = snp(genome, 300)
        first = loaded(write("g.fa", fasta([genome, genome, other[:400] + other[407:]])), **options)
        edited = popped(first, np.flatnonzero(first.plain.ratio > 1))
        expected = loaded(write("g.fa", fasta([genome, genome, other])), **options)
        assert sorted(contigs(edited.paired)) == sorted(contigs(expected.paired))
        assert edited.pairing.pairs.bounds.tolist() == expected.pairing.pairs.bounds.tolist()


def test_an_opened_graph_keeps_its_mates(cli, tmp_path):
    recipe = Recipe(length=8000, depth=80, paired=True, ploidy=2, variants=3)
    reads = simulate(recipe, None, tmp_path / "s", Progress())[:2]
    cli("build", *reads, "-o", tmp_path / "g.gfa")
    edited = popped(loaded(tmp_path / "g.gfa", mates=tuple(map(str, reads))), np.array([0]))
    assert edited.plain["verdict"][~edited.plain.trivial].tolist() == ["persists"] * 2
