"""The layout and colours of the whole graph and of neighbourhoods."""

import numpy as np
import pytest

from explorer.core.formats.marks import read_marks
from explorer.core.formats.source import Source
from explorer.core.graph import Mark
from explorer.core.maps.colouring import SCHEMES, colour_by
from explorer.core.maps.folding import CHAINS, fold
from explorer.core.maps.neighbourhood import around
from explorer.core.maps.sketch import laid_out, to_length
from explorer.core.progress import Progress
from explorer.core.sites.membership import owners
from tests.graphs import SNP_GFA, gfa, loaded, table_of
from tests.test_cli import BRANKOVIC


def test_the_whole_graph_is_drawn_to_length_packed_and_always_alike(write):
    segments = {"ring": "A" * 4000, "a": "A" * 500, "b": "A" * 1000, "c": "A" * 2000}
    graph = loaded(
        write("g.gfa", gfa(segments, [("ring+", "ring+", 0), ("a+", "b+", 0), ("b+", "c-", 0)]))
    ).graph
    (sketch,), (again,) = (list(laid_out(*to_length(graph, None), Progress())) for _ in range(2))
    assert np.array_equal(sketch.xy, again.xy)
    drawn = np.bincount(
        sketch.pieces[:, 0], np.hypot(*np.diff(sketch.xy[sketch.pieces[:, 1:]], axis=1)[:, 0].T)
    )
    assert drawn / drawn[1] == pytest.approx([8, 1, 2, 4], rel=0.25)
    ring, line = sketch.xy[sketch.points[0]], sketch.xy[sketch.points.take(np.arange(1, 4)).values]
    assert ((ring.max(axis=0) < line.min(axis=0)) | (line.max(axis=0) < ring.min(axis=0))).any()


def test_superbubbles_collapse_level_by_level():
    table = table_of(BRANKOVIC)
    (sketch,) = laid_out(*to_length(table.graph, None), Progress())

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
    assert classes["site"] == classes["nesting"] == [-1, 0, 0, -1, -1]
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
