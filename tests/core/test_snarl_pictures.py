"""The pictures of snarls: every edge is in them, and their rows spell the walks."""

from collections import Counter
from random import Random

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.alignment.bubble import Role
from explorer.core.drawing.picture import picture_of
from explorer.core.drawing.snarl import Knotted
from explorer.core.progress import Progress
from explorer.core.sites.obstacles import Combed
from explorer.core.sites.snarls import add_snarls
from explorer.core.sites.table import UNBOUNDED, find_superbubbles
from tests.core.sites.test_snarls import LOOP, TIP, small, tangled_gfa
from tests.graphs import SHAPES, awkward_sequences, fasta, labelled, loaded, random_edges

INVERSION = "1+>2+ 2+>3+ 1+>2- 2->3+"
KNOT = " ".join(f"0+>{a}+ {a}+>9+ {a}+>{b}+" for a in range(1, 8) for b in range(1, 8))


def snarls_of(graph):
    table = add_snarls(find_superbubbles(graph), (), Progress())
    return table, range(len(table.superbubbles), len(table))


def assert_all_drawn(graph):
    """Returns the shapes that were drawn."""
    (table, rows), shapes = snarls_of(graph), set()
    mirror = np.arange(graph.edge_count) if graph.edge_mirror is None else graph.edge_mirror
    for row in rows:
        try:
            picture = picture_of(table, row, Progress())
        except Knotted:
            continue
        shapes.add(table.shape[row])
        bubble, layout, snarl = picture.bubble, picture.layout, picture.snarl
        assert (bubble.tail < bubble.head).all()
        assert (bubble.role[layout.ears[0]] != Role.HIDDEN).all()
        assert snarl.arcs or snarl.tips or snarl.twice
        drawn = [*bubble.graph_edge[bubble.graph_edge >= 0], *(arc.edge for arc in snarl.arcs)]
        assert {*table.edges_in(np.array([row]))} <= {*drawn, *mirror[drawn]}
        for number, path in enumerate(picture.rows):
            assert (graph.head[path.walk[:-1]] == graph.tail[path.walk[1:]]).all()
            if layout.alignment:
                assert (np.diff(layout.alignment.columns.take(path.edges).values) > 0).all()
                picture.strip("row", number)
        if table.longest[row] != UNBOUNDED:
            assert table.shortest[row] <= picture.rows[0].length(bubble) <= table.longest[row]
    return shapes


@pytest.mark.parametrize("seed", range(3))
def test_random_bidirected_graphs(write, seed):
    random = Random(seed)
    graphs = (loaded(write("g.gfa", tangled_gfa(random))).graph for _ in range(120))
    assert set().union(*map(assert_all_drawn, graphs)) == {"tip", "cycle", "inversion"}


@pytest.mark.parametrize("shape", SHAPES)
def test_random_graphs_of_one_strand(shape):
    random = Random(shape)
    for _ in range(50):
        edges = [(u, v, "A" * random.randint(1, 5)) for u, v in random_edges(random, shape)]
        assert_all_drawn(labelled(edges))


@pytest.mark.parametrize("k", [4, 5, 7])
def test_de_bruijn_graphs(write, k):
    random = Random(k)
    for _ in range(30):
        assert_all_drawn(loaded(write("g.fa", fasta(awkward_sequences(random, k))), k=k).graph)


def first_picture(write, text):
    table, rows = snarls_of(graph := loaded(write("g.gfa", text)).graph)
    links = Combed(graph, table.entrance[rows[0]], table.exit[rows[0]]).obstacles()
    links = np.unique(np.minimum(links, graph.edge_mirror[links]))
    names = {">".join(map(graph.vertex_name, (graph.tail[e], graph.head[e]))) for e in links}
    return picture_of(table, rows[0], Progress()), names


def test_a_tip_ends(write):
    picture, marked = first_picture(write, small(TIP, "1+,2+,4+"))
    assert marked == {"3+>5+"} and len(picture.snarl.dead_ends) == 1
    assert {picture.bubble.name(edge) for edge in picture.snarl.tips} == {"", "5+"}


def test_an_inversion_is_the_same_columns_read_backwards(write):
    picture, marked = first_picture(write, small(INVERSION, "1+,2+,3+ 1+,2-,3+"))
    assert len(marked) == 2 and picture.layout.columns == 15
    assert [row.backwards.tolist() for row in picture.rows] == [[], [[5, 10]]]
    records = picture.records(False, Progress())
    assert [dna.text_of(bases) for _, bases in records] == ["ACCGT", "ACGGT"]


def test_a_cycle_unrolls_copy_by_copy(write):
    paths = "0+,1+,2+,4+,5+ 5-,4-,3-,1-,4-,2-,1-,0-"
    picture, marked = first_picture(write, small(LOOP, paths))
    assert marked == {"1->4-"}
    assert [row.title.strip() for row in picture.rows] == ["p0", "p1", "copy 2 of 2"]
    assert picture.arc_labels[0][0] == "1 copy: 1 path · 2 copies: 1 path"
    headers = [header for header, _ in picture.records(False, Progress())]
    assert headers == ["p0 length=15", "p1 length=30"]


def test_the_copies_of_c4(corpus):
    table, rows = snarls_of(loaded(corpus / "pggb-chr6-C4.gfa").graph)
    picture = picture_of(table, rows[0], Progress())
    assert picture.arc_labels[0][1] == "1×: 13 · 2×: 72 · 3×: 5"
    copies = Counter(
        row.passes for row in picture.rows if row.number == 1 and row.is_named for _ in row.names
    )
    assert copies == {1: 13, 2: 72, 3: 5}


def test_show_draws_the_neighbourhood_of_a_knot(cli, write, tmp_path):
    path, figure = write("g.gfa", small(KNOT, "0+,1+,9+")), tmp_path / "knot.svg"
    assert "too knotted" in cli("show", path, "--snarls", "--id", "1", "-o", figure).err
    assert "Around snarl 1" in figure.read_text()


def test_show_says_that_paths_have_no_bound(cli, write, tmp_path):
    path, saved = write("g.gfa", small(LOOP, "0+,1+,2+,4+,5+")), tmp_path / "loop.fasta"
    assert "no bound" in cli("show", path, "--snarls", "--id", "1", "-o", saved).err
    assert saved.read_text().startswith(">snarl-1-path-1 ")


@pytest.mark.parametrize(
    ("tip", "link", "first"),
    [("ATCCTC", "1\t+\t3", 0), ("TTCCTAG", "1\t+\t3", 0), ("CTCGA", "3\t+\t4", 15)],
)
def test_a_tip_is_aligned_only_as_far_as_it_goes(write, tip, link, first):
    arm = "TTCCTCCTGTTCAGACTCGC"
    segments = enumerate(["G" * 99, arm, tip, "A" * 99, arm.replace("GTT", "GAT")], 1)
    links = ["1\t+\t2", "2\t+\t4", "1\t+\t5", "5\t+\t4", link]
    lines = [f"S\t{name}\t{bases}\n" for name, bases in segments]
    picture, _ = first_picture(write, "".join(lines + [f"L\t{own}\t+\t0M\n" for own in links]))
    bubble, layout = picture.bubble, picture.layout
    (edge,) = (edge for edge in picture.snarl.tips if bubble.name(edge) == "3+")
    columns = layout.alignment.columns[edge] - layout.origin
    assert columns.tolist() == list(range(first, first + len(tip)))
