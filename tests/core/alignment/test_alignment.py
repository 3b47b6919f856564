from itertools import combinations
from random import Random

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.alignment.band import band
from explorer.core.alignment.bubble import Role, cut_out
from explorer.core.alignment.routes import best_path
from explorer.core.drawing.axis import Axis, fitting_pitch
from explorer.core.drawing.placement import lay_out
from explorer.core.drawing.rows import named_rows, path_records
from explorer.core.errors import DataError
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from tests.checks import assert_drawable
from tests.graphs import (
    SHAPES,
    SNP_GFA,
    bases,
    fasta,
    gfa,
    labelled,
    loaded,
    mutate,
    random_edges,
    random_gfa,
    table_of,
)
from tests.reference import pair_score, reverse_complement


def aligned(table, row=0, limit=100):
    return [dna.text_of(text) for _, text in path_records(cut_out(table, row), "x", limit, True)]


def arms(*labels):
    return find_superbubbles(
        labelled([(0, 1, label) for label in labels], list(range(len(labels), 0, -1)))
    )


def poa_rows(sequences):
    spoa = pytest.importorskip("spoa")
    return spoa.poa(sequences, algorithm=1, m=2, n=-3, g=-7, e=-2, q=-7, c=-2)[1]


def sum_of_pairs(rows):
    return sum(pair_score(a, b) for a, b in combinations(rows, 2))


@pytest.mark.parametrize("shape", SHAPES)
def test_columns_rise_and_give_the_labels_back(shape):
    random = Random(shape)
    for _ in range(200):
        edges = [
            (u, v, bases(random, random.randint(1, 8), "AAC"))
            for u, v in random_edges(random, shape)
        ]
        table = find_superbubbles(labelled(edges, [random.randint(1, 4) for _ in edges]))
        for row in range(len(table)):
            assert_drawable(table, row)


def test_segment_paths_spell_the_measured_stretch(write):
    """Against the definition, with overlaps that differ from link to link."""
    random = Random(1)
    for _ in range(300):
        segments, links = random_gfa(random)
        table = table_of(write("g.gfa", gfa(segments, links)))
        graph = table.graph
        text = [
            strand(bases) for bases in segments.values() for strand in (str, reverse_complement)
        ]
        for row, (s, t) in enumerate(zip(table.entrance, table.exit, strict=True)):

            def rest(v, t=t, graph=graph, text=text):
                steps = [
                    (text[graph.head[e]][graph.overlap[e] :], graph.head[e])
                    for e in graph.out_edges(v)
                ]
                return [""] if v == t else [step + more for step, w in steps for more in rest(w)]

            overlap = graph.overlap[(graph.tail == s) | (graph.head == t)].max()
            back, spare = max(overlap - len(text[t]), 0), max(len(text[t]) - overlap, 0)
            whole = [text[s] + more for more in rest(s)]
            expected = [path[len(text[s]) - back : len(path) - spare] for path in whole]
            assert sorted(r.replace("-", "") for r in aligned(table, row, 10**4)) == sorted(
                expected
            )
            assert_drawable(table, row)


def test_a_snp_is_one_column_and_an_insertion_one_gap():
    assert aligned(arms("ACGTTGCA", "ACGATGCA")) == ["ACGTTGCA", "ACGATGCA"]
    assert aligned(arms("GATTACAGG", "GATCCCGTCTACAGG")) == ["GAT------TACAGG", "GATCCCGTCTACAGG"]
    assert aligned(arms("CAAAAG", "CAAAG")) == ["CAAAAG", "C-AAAG"]


def test_an_edge_between_two_branches_keeps_the_columns_in_order():
    """Alone, the branches would align so that the cross edge had to run backwards."""
    edges = [(0, 1, "ACGTACGTGG"), (1, 3, "TC"), (0, 2, "AC"), (2, 3, "GTACGTGGTC"), (1, 2, "A")]
    table = find_superbubbles(labelled(edges, [9, 9, 5, 5, 1]))
    assert_drawable(table, 0)


def test_two_arms_score_as_an_independent_global_aligner_does():
    random = Random(2)
    for _ in range(200):
        text = bases(random, random.randint(30, 200))
        pair = [text, mutate(random, text, random.randint(1, 6), 8)]
        assert sum_of_pairs(aligned(arms(*pair))) == sum_of_pairs(poa_rows(pair))


def test_superbubbles_score_close_to_a_multiple_aligner(write):
    random, ours, theirs = Random(3), 0, 0
    genome = bases(random, 6000)
    table = table_of(write("g.fa", fasta(mutate(random, genome, 60) for _ in range(5))), k=15)
    for row in np.flatnonzero(table.size >= 4):
        rows = aligned(table, row, 8)
        ours += sum_of_pairs(rows)
        theirs += sum_of_pairs(poa_rows([text.replace("-", "") for text in rows]))
    assert theirs > 10_000
    assert ours >= 0.98 * theirs


def test_megabase_arms_align_through_anchors():
    random = Random(4)
    text = bases(random, 1_000_000)
    other = list(text)
    for i in range(500, len(text), 1000):
        other[i] = "CGTA"["ACGT".index(text[i])]
    other[400_000:400_000] = bases(random, 30_000)
    drawn = lay_out(cut_out(arms(text, "".join(other)), 0), Progress())
    assert (drawn.columns, drawn.mismatch.sum(), drawn.indel.sum()) == (1_030_000, 1000, 30_000)
    assert np.ptp(np.flatnonzero(drawn.indel)) == 29_999


def test_a_long_tandem_repeat_differs_by_one_gap():
    unit = bases(Random(5), 171)
    drawn = lay_out(cut_out(arms("G" + unit * 600 + "A", "G" + unit * 700 + "A"), 0), Progress())
    assert (drawn.mismatch.sum(), drawn.indel.sum(), np.ptp(np.flatnonzero(drawn.indel))) == (
        0,
        17_100,
        17_099,
    )


def test_the_best_path_has_the_greatest_least_depth_and_then_is_shortest():
    edges = [(0, 1, "A"), (1, 2, "A"), (0, 2, "CCCC"), (0, 2, "GGG")]
    bubble = cut_out(find_superbubbles(labelled(edges, [50, 2, 5, 5])), 0)
    assert dna.text_of(bubble.spell(best_path(bubble))) == "GGG"


def test_a_limit_on_paths_keeps_a_shortest_and_a_longest():
    table = arms("ACGT", "ACCT", "AGGT", "A", "TCGT", "ACGTACGT")
    assert [len(text.replace("-", "")) for text in aligned(table, limit=3)] == [4, 1, 8]
    assert len(aligned(table)) == 6


def test_nested_bubbles_are_laid_out_without_crossings():
    edges = [(0, 1, "AA"), (1, 2, "CC"), (2, 3, "GG"), (0, 3, "AATCGG"), (1, 2, "CT"), (1, 2, "TT")]
    drawn = lay_out(cut_out(find_superbubbles(labelled(edges, [9, 9, 9, 5, 2, 1])), 0), Progress())
    outer, *inner = (drawn.lane[ear[0]] for ear in drawn.ears[1:])
    assert all(lane * outer < 0 or abs(lane) < abs(outer) for lane in inner)
    assert drawn.lane.min() < 0 < drawn.lane.max()


def test_long_unchanging_runs_fold_and_unfold():
    text = bases(Random(6), 5000)
    drawn = lay_out(cut_out(arms("A" + text + "C", "G" + text + "T"), 0), Progress())
    assert drawn.folds.tolist() == [[7, 4995]]
    assert Axis(drawn, 12, 800).width < 600
    assert Axis(drawn, 12, 800, {0}).width > 5002 * 12
    assert 780 < Axis(drawn, fitting_pitch(drawn, 800, {0}), 800, {0}).width <= 800


def test_without_bases_or_past_the_limit_the_layout_is_by_length(write, monkeypatch):
    no_bases = SNP_GFA.replace("\tC\t", "\t*\tLN:i:9000000\t")
    drawn = lay_out(cut_out(table_of(write("g.gfa", no_bases)), 0), Progress())
    assert drawn.alignment is None and "no bases" in drawn.why_unaligned
    labels = drawn.bubble.role == Role.LABEL
    assert sorted((drawn.stop - drawn.start)[labels]) == [1, 9_000_000]
    monkeypatch.setattr("explorer.core.drawing.placement.MAX_ALIGNED_BASES", 5)
    assert "over 5 bp" in lay_out(cut_out(arms("ACGT", "AGGT"), 0), Progress()).why_unaligned


def test_named_paths_are_rows_whichever_way_they_cross(write):
    paths = "P\tone\ta+,b+,d+\t*\nW\tNA1\t2\tchr1\t0\t13\t<d<c<a\nP\tshort\ta+,c+\t*\n"
    drawn = lay_out(
        cut_out(find_superbubbles(loaded(write("g.gfa", SNP_GFA + paths)).graph), 0), Progress()
    )
    rows = [(row.title, dna.text_of(drawn.bubble.spell(row.edges))) for row in named_rows(drawn)]
    assert rows == [("one", "C"), ("NA1#2", "G")]


def test_too_many_branches_side_by_side_are_refused_at_once():
    with pytest.raises(DataError, match="501 branches side by side"):
        lay_out(cut_out(arms(*["A"] * 501), 0), Progress())


def test_only_unrelated_stretches_get_a_narrow_band():
    random = Random(4)
    one, other, unit = bases(random, 3000), bases(random, 5000), bases(random, 7)

    def cells(a, b):
        low, high = band(*(dna.CODE[dna.bases_of(text)] for text in (a, b)))
        assert (low <= high).all() and (np.diff([low, high]) >= 0).all()
        return (high - low).sum()

    assert max(cells(one, other), cells(other, one)) < 400_000
    assert cells(f"C{unit * 400}C", f"G{unit * 500}G") > 9_000_000  # no unique word, but alike
    layout = lay_out(cut_out(arms(one, other), 0), Progress())
    assert layout.why_unaligned == "its arms are no more alike than chance"


def test_a_short_shared_repeat_does_not_bend_unrelated_arms():
    random = Random(7)
    repeat = bases(random, 60)
    pair = (
        bases(random, 500) + repeat + bases(random, 9000),
        bases(random, 9000) + repeat + bases(random, 500),
    )
    one, other = aligned(arms(*pair))
    assert all("-" in column for column in zip(one, other, strict=True))
