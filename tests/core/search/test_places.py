"""Searching, positions on a reference, and the layout of the graph at large."""

import json
from random import Random

import numpy as np
import pytest

from explorer.core.formats.marks import read_marks
from explorer.core.formats.source import Source
from explorer.core.graph import Mark
from explorer.core.maps.colouring import SCHEMES, colour_by
from explorer.core.maps.folding import CHAINS, fold
from explorer.core.maps.neighbourhood import around
from explorer.core.maps.sketch import whole_graph
from explorer.core.progress import Progress
from explorer.core.search.sequences import find_sequence
from explorer.core.sites.membership import owners
from tests import samples
from tests.graphs import SNP_GFA, bases, fasta, gfa, loaded, random_gfa, snp, table_of
from tests.reference import reverse_complement
from tests.test_cli import BRANKOVIC, cells


def test_sequences_are_found_exactly_where_some_walk_spells_them(write):
    random = Random(1)
    for _ in range(60):
        segments, links = random_gfa(random)
        graph = loaded(write("g.gfa", gfa(segments, [(u, v, 0) for u, v, _ in links]))).graph
        text = [
            strand(bases) for bases in segments.values() for strand in (str, reverse_complement)
        ]

        def words(v, start, size, graph=graph, text=text):
            own = text[v][start : start + size]
            rest = (
                more
                for w in graph.head[graph.out_edges(v)]
                for more in words(w, 0, size - len(own))
            )
            return {own} if len(own) == size else {own + more for more in rest}

        spelled = {
            word for v in range(len(text)) for i in range(len(text[v])) for word in words(v, i, 5)
        }
        for query in [*sorted(spelled)[:5], *(bases(random, 5) for _ in range(10))]:
            assert bool(find_sequence(graph, query, Progress())[0]) == (query in spelled)


@pytest.fixture
def strains(write):
    genome = bases(Random(2), 600)
    return genome, [
        write("ref.fa", fasta([genome])),
        write("alt.fa", fasta([snp(genome, 200)[:400] + genome[403:]])),
    ]


def test_containing_a_sequence_a_name_or_a_position(cli, strains):
    genome, files = strains

    def longest(text):
        printed = cli("find", *files, "-k", 15, "--containing", text, "--reference", "ref")
        return [int(row[-2]) for row in cells(printed.out)[1:]], printed.err

    variant = snp(genome, 200)[180:220]
    for query in (variant, reverse_complement(variant).lower(), "ref:201", genome[186:200]):
        assert longest(query)[0] == [200]
    starts, err = longest(snp(variant, 3, 35))
    assert starts == [200] and "2 mismatches" in err
    assert len(longest(genome[150:450])[0]) == 2 and longest(genome[20:60])[0] == []
    assert "nothing like" in longest("ACGT" * 10)[1]
    assert [row[0] for row in cells(cli("find", BRANKOVIC, "--containing", "9").out)[1:]] == [
        "2",
        "3",
    ]


def test_positions_of_built_superbubbles(cli, strains):
    genome, files = strains
    first, second = cells(
        cli("find", *files, "-k", 15, "--format", "bed", "--reference", "ref").out
    )
    assert first[:3] == ["s0", "200", "201"] and 400 <= int(second[1]) <= int(second[2]) <= 403


def test_positions_on_paths_walks_and_stable_sequences(cli, write):
    paths = "P\tg#1#chr2:100-113\td-,b-,a-\t*\nW\tNA1\t2\tchr9\t50\t76\t>a>c>d>x>a>b>d\n"
    paths += "P\toff\ta+,b+\t*\n"
    path = write("g.gfa", SNP_GFA + "S\tx\tTT\nL\td\t+\tx\t+\t0M\nL\tx\t+\ta\t+\t0M\n" + paths)

    def bed(path, name):
        return cells(cli("find", path, "--format", "bed", "--reference", name).out)

    assert bed(path, "g") == bed(path, "g#1#chr2:100-113") == [["chr2", "105", "106", "1"]]
    assert bed(path, "NA1") == [["chr9", "57", "58", "1"], ["chr9", "72", "73", "1"]]
    assert bed(path, "off") == []
    (row,) = json.loads(cli("find", path, "--format", "json", "--reference", "off").out)
    assert (row["chrom"], row["start"]) == (None, None)
    assert "Choose among g#1, NA1#2, off" in cli("find", path, "--reference", "NA", status=1).err
    assert bed(write("r.gfa", samples.RGFA), "chr1") == [["chr1", "104", "105", "1"]]


def test_gaf_alignments_become_paths(write):
    def last_paths(graph, count):
        rows = range(len(graph.paths))[-count:]
        return {
            graph.paths.names.text(p): "".join(map(graph.vertex_name, graph.paths.steps[p]))
            for p in rows
        }

    graph = loaded(write("g.gfa", samples.ALL["gfa"]), write("a.gaf", samples.GAF)).graph
    assert last_paths(graph, 1) == {"read": "4-3-1-"}
    graph = loaded(write("r.gfa", samples.RGFA), write("a.gaf", samples.STABLE_GAF)).graph
    assert last_paths(graph, 2) == {"one": "s1+s4+s3+", "two": "s1+s2+s3+"}


def test_pairs_for_an_opened_graph_give_the_built_verdicts(cli, tmp_path):
    cli(
        "simulate",
        "-o",
        tmp_path / "s",
        *[
            "--length",
            "20000",
            "--depth",
            "80",
            "--paired",
            "--ploidy",
            "2",
            "--variants",
            "3",
            "--repeats",
            "1",
        ],
    )
    reads, graph = [tmp_path / "s_1.fq", tmp_path / "s_2.fq"], tmp_path / "g.gfa"
    cli("build", *reads, "-o", graph)
    rows = cells(cli("find", graph, "--verdicts", "--mates", *reads).out)[1:]
    assert sorted(row[-2] for row in rows) == ["persists"] * 3 + ["resolved"]
    assert [row[:-2] for row in rows] == cells(cli("find", graph).out)[1:]
    assert (
        cli("find", graph, "--as-unipaths", "--verdicts", "--mates", *reads).out
        == cli("find", *reads, "--verdicts").out
    )
    assert (
        "only to a de Bruijn graph"
        in cli("find", BRANKOVIC, "--verdicts", "--mates", *reads, status=1).err
    )


def test_the_whole_graph_is_drawn_to_length_packed_and_always_alike(write):
    segments = {"ring": "A" * 4000, "a": "A" * 500, "b": "A" * 1000, "c": "A" * 2000}
    graph = loaded(
        write("g.gfa", gfa(segments, [("ring+", "ring+", 0), ("a+", "b+", 0), ("b+", "c-", 0)]))
    ).graph
    (sketch,), (again,) = (list(whole_graph(graph, Progress())) for _ in range(2))
    assert np.array_equal(sketch.xy, again.xy)
    drawn = np.bincount(
        sketch.pieces[:, 0], np.hypot(*np.diff(sketch.xy[sketch.pieces[:, 1:]], axis=1)[:, 0].T)
    )
    assert drawn / drawn[1] == pytest.approx([8, 1, 2, 4], rel=0.25)
    ring, line = sketch.xy[sketch.points[0]], sketch.xy[sketch.points.take(np.arange(1, 4)).values]
    assert ((ring.max(axis=0) < line.min(axis=0)) | (line.max(axis=0) < ring.min(axis=0))).any()


def test_superbubbles_collapse_level_by_level():
    table = table_of(BRANKOVIC)
    (sketch,) = whole_graph(table.graph, Progress())

    def hidden(level):
        folded = fold(sketch, table, owners(table), level)
        return {int(table.graph.names.text(s)) for s in np.flatnonzero(folded.hidden_strokes)}

    assert hidden(1) == {6, 9, 10}
    assert hidden(0) == set(range(1, 16)) - {1, 3, 8, 14}
    assert hidden(CHAINS) == set(range(1, 16)) - {1, 14}


def test_a_neighbourhood_has_what_is_within_its_steps_and_grows():
    graph = loaded(BRANKOVIC).graph

    def shown(steps, grown=()):
        near = around(graph, [0], steps, grown, Progress())
        return {int(graph.names.text(v >> 1)) for v in near.sketch.strands}, {
            graph.vertex_name(v) for v in near.frontier[:, 0]
        }

    assert shown(1) == ({1, 2, 3}, {"3+"})
    assert shown(2) == shown(1, [4]) == ({1, 2, 3, 4, 5, 11}, {"4+", "5+", "11+"})


def test_colourings(write):
    tagged = (
        SNP_GFA.replace("DP:f:7", "DP:f:7\tCL:z:red\tLB:z:major")
        + "S\te\tA\tDP:f:99\nP\tp\ta+,c+,d+\t*\n"
    )
    table = table_of(write("g.gfa", tagged))
    found = {scheme: colour_by(scheme, table, "p", table.graph.marks) for scheme in SCHEMES}
    classes = {scheme: colouring.classes[::2].tolist() for scheme, colouring in found.items()}
    assert classes["motif"] == classes["nesting"] == [-1, 0, 0, -1, -1]
    assert (classes["path"], classes["component"]) == ([0, -1, 0, 0, -1], [0, 0, 0, 0, 1])
    assert classes["depth"][2] < classes["depth"][1] <= classes["depth"][0] < classes["depth"][4]
    assert (classes["file"], found["file"].names, found["file"].labels[2]) == (
        [-1, 0, -1, -1, -1],
        ["red"],
        "major",
    )
    marks = read_marks(
        Source(write("c.csv", "Name,Gene,Colour\nNODE_6+_length_5,rpoB,#102030\n7-,,\n")),
        Progress(),
    )
    assert marks == {"6+": Mark("#102030", "rpoB"), "7-": Mark()}


def test_show_draws_the_other_views(cli, tmp_path, qapp):
    cli("show", BRANKOVIC, "--view", "graph", "-o", tmp_path / "g.svg")
    cli(
        "show",
        BRANKOVIC,
        "--view",
        "neighbourhood",
        "--id",
        1,
        "--steps",
        1,
        "-o",
        tmp_path / "n.svg",
    )
    assert ">14<" in (tmp_path / "g.svg").read_text()
    assert (
        ">4+<" in (tmp_path / "n.svg").read_text()
        and ">14+<" not in (tmp_path / "n.svg").read_text()
    )
    assert "--id" in cli("show", BRANKOVIC, "-o", tmp_path / "x.svg", status=2).err
