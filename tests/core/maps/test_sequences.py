"""Choosing, spelling and marking up sequences, against literal versions."""

import json
import zipfile
from dataclasses import replace
from itertools import pairwise, permutations, product
from pathlib import Path

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.editing.cleaning import drop_shallow, remove_sequences
from explorer.core.errors import DataError
from explorer.core.exports.gfa import subgraph_lines
from explorer.core.maps import choosing, spelling
from explorer.core.maps.arranging import layouts
from explorer.core.maps.colouring import colour_by
from explorer.core.maps.folding import CHAINS
from explorer.core.maps.markup import Markup
from explorer.core.maps.properties import tag_names, tags_of
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.sbx import read_project, save_project
from tests import samples
from tests.graphs import SNP_GFA, gfa, loaded, table_of
from tests.test_cli import BRANKOVIC


def follows(graph, a, b):
    end = graph.strand_ends(a)[1]
    return any(graph.added_strands(edge) == b for edge in graph.out_edges(end))


def spelled(graph, text):
    strands, _ = choosing.named(graph, text, Progress(), 1)
    walk = spelling.walk_through(graph, strands, Progress())
    return walk and dna.text_of(spelling.walk_record(graph, walk)[1])


@pytest.fixture
def built(write):
    genome = "".join(np.random.default_rng(3).choice(list("ACGT"), 150))
    return genome, open_workspace(
        [write("g.fa", f">g\n{genome}\n")], Options(k=5), Progress(), with_paths=True
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_walk_is_found_only_if_it_is_the_only_one(write, seed):
    random = np.random.default_rng(seed)
    signed = [name + random.choice(list("+-")) for name in "abcd"]
    links = [(a, b, 0) for a, b in pairwise(signed) if random.random() < 0.9]
    links += [(*random.choice(signed, 2), 0) for _ in range(random.integers(3))]
    graph = loaded(write("g.gfa", gfa(dict.fromkeys("abcd", "A"), links))).graph
    walks = {
        steps
        for order in permutations(range(4))
        for steps in product(*((2 * s, 2 * s + 1) for s in order))
        if all(follows(graph, a, b) for a, b in pairwise(steps))
    }
    walk = spelling.walk_through(graph, 2 * random.permutation(4), Progress())
    if walk:
        assert tuple(walk.strands.tolist()) in walks
        assert len(walks) == 2 or walk.is_circular
    else:  # only a link that leads back can hide the one walk
        assert len(walks) != 2 or any(signed.index(a) > signed.index(b) for a, b, _ in links)


def test_walks_count_overlaps_once(write):
    segments = {"a": "AACC", "b": "CCGT", "c": "TTAC", "ring": "GGATGG", "far": "TT"}
    links = [("a+", "b+", 2), ("b+", "c-", 2), ("a+", "c-", 0), ("ring+", "ring+", 2)]
    graph = loaded(write("g.gfa", gfa(segments, links))).graph
    assert spelled(graph, "b a c") == "AACCGTAA"
    assert spelled(graph, "c a b") == "TTACGGTT"
    assert spelled(graph, "ring") == "GGAT"
    assert spelled(graph, "a far") is None
    graph = loaded(write("no.gfa", "S\ta\t*\tLN:i:5\n")).graph
    with pytest.raises(DataError, match="no bases for a"):
        spelled(graph, "a")


def test_walks_on_edges_spell_the_genome(built):
    genome, workspace = built
    graph, found = workspace.current.graph, 0
    steps = graph.paths.steps[0]
    for first in range(len(steps) - 2):
        strands = choosing.once_each(graph, steps[first : first + 3])
        walk = spelling.walk_through(graph, strands, Progress())
        if walk and walk.strands.tolist() == steps[first : first + 3].tolist():
            found += 1
            assert dna.text_of(spelling.walk_record(graph, walk)[1]) in genome
    assert found > 10


@pytest.mark.parametrize("name", samples.ALL)
def test_any_graph_grows_is_named_and_is_cut_alike(write, name):
    graph = loaded(write("graph", samples.ALL[name])).graph
    every, mirror = graph.each_sequence(), graph.strand_mirror
    start = every[:1]
    near = {
        int(s)
        for s in every
        for a, b in product((start[0], mirror[start[0]]), (s, mirror[s]))
        if a == b or follows(graph, a, b) or follows(graph, b, a)
    }
    grown = choosing.grown(graph, start, 1)
    assert sorted(grown.tolist()) == sorted(near)
    assert set(choosing.grown(graph, start, 99)) <= set(choosing.whole_components(graph, start))
    names = spelling.names_of(graph, spelling.forwards(graph, grown))
    found, missing = choosing.named(graph, ", ".join(names), Progress(), 1)
    assert not missing and np.minimum(found, mirror[found]).tolist() == grown.tolist()
    part = loaded(write("part.gfa", b"".join(subgraph_lines(graph, grown)).decode())).graph
    assert len(part.names) >= len(grown) and len(choosing.components_of(part).length) == 1


def test_what_is_no_list_of_names(write):
    graph = loaded(write("g.gfa", gfa({"1": "A", "980": "C", "6": "G"}, []))).graph
    for text in ("chr6:31,980,000", "1 acgtacgtac 11 acgtacgtac", ">1\nACGT", "x y", "980"):
        assert choosing.named(graph, text, Progress()) is None
    strands, missing = choosing.named(graph, "980-;NODE_6_length_1_cov_2\t'1',x,", Progress())
    assert (strands.tolist(), missing) == ([3, 4, 0], ["x"])


def test_colouring_by_gc_and_by_tags(write):
    lines = [f"S\t{n}\t{'G' * n}{'A' * (10 - n)}\tsc:i:{n}\tbn:Z:bin {n % 2}\n" for n in range(10)]
    table = table_of(write("g.gfa", "".join(lines) + "S\tx\tNN\tsc:f:nan\nS\ty\t*\tLN:i:3\n"))
    assert tag_names(table.graph) == ["LN", "bn", "sc"]
    assert tags_of(table.graph, 3) == [("sc", "1"), ("bn", "bin 1")]
    for scheme in ("GC", "tag sc"):
        found = colour_by(scheme, table, None, {})
        classes = found.classes[::2].tolist()
        assert found.ramp and classes[10:] == [-1, -1]
        assert classes[:10] == sorted(classes[:10]) and set(classes[:10]) == set(range(7))
    found = colour_by("tag bn", table, None, {})
    assert (found.names, found.classes[:8:2].tolist()) == (["bin 0", "bin 1"], [0, 1, 0, 1])
    assert (colour_by("tag zz", table, None, {}).classes == -1).all()


def test_a_box_takes_the_strokes_that_it_touches():
    ((sketch, _),) = layouts(table_of(BRANKOVIC), Markup(), Progress())
    random = np.random.default_rng(0)
    along = np.linspace(*sketch.xy[sketch.pieces[:, 1:]].transpose(1, 0, 2), 3000)
    for _ in range(30):
        low, high = np.sort(random.uniform(0, sketch.xy.max(axis=0), (2, 2)), axis=0)
        is_in = ((low <= along) & (along <= high)).all(axis=2).any(axis=0)
        assert set(sketch.strands_in(low, high)) == set(sketch.strands[sketch.pieces[is_in, 0]])


def test_collapsing_lays_out_again_and_a_part_collapses_only_whole_sites():
    table = table_of(BRANKOVIC)
    widths = []
    for level in (None, 0, CHAINS):
        ((sketch, _),) = layouts(table, Markup(level=level), Progress())
        widths.append(np.ptp(sketch.xy[:, 0]))
    assert widths[0] > widths[1] > widths[2]
    ((sketch, folded),) = layouts(table, Markup(2 * np.arange(5), 0), Progress())
    assert table.graph.names.take(sketch.strands[folded.hidden_strokes] >> 1).texts() == ["2"]


def marked_up(revision):
    (layout,) = layouts(revision.plain, Markup(), Progress())
    markup, last = Markup().arranged(layout.arrangement(Markup())), layout.sketch.strands[-1:]
    markup = markup.coloured(revision.graph, last, 0xFF102030).labelled(revision.graph, last, "é")
    revision.markups[False] = markup
    return layout.sketch


@pytest.mark.parametrize("is_built", [False, True])
def test_a_markup_follows_edits_and_is_saved(write, built, tmp_path, is_built):
    workspace = (
        built[1] if is_built else open_workspace([write("g.gfa", SNP_GFA)], Options(), Progress())
    )
    old = workspace.current
    sketch = marked_up(old)
    if is_built:
        edit, done = remove_sequences(old.graph, sketch.strands[5:30], Progress())
    else:
        edit, done = drop_shallow(old.graph, 5, Progress())  # which joins the other three
    workspace.add_edit(old.edited(edit, done, Progress()))
    save_project(workspace, tmp_path / "p.sbx", Progress())
    new = read_project(tmp_path / "p.sbx", Progress()).current
    markup = new.markups[False]
    ((after, _),) = layouts(new.plain, markup, Progress())
    assert edit.members.lengths.max() > 1
    for stroke, strand in enumerate(after.strands):
        course = []
        for member in edit.members[strand]:
            own = sketch.xy[sketch.points[sketch.stroke_of[member]]]
            course += (own if member in sketch.strands else own[::-1]).tolist()
        assert after.xy[after.points[stroke]] == pytest.approx(np.array(course), abs=1e-4)
        is_marked = sketch.stroke_of[edit.members[strand]].max() == len(sketch.strands) - 1
        assert (markup.label_of(strand), markup.colour[strand]) == (
            ("é", 0xFF102030) if is_marked else ("", 0)
        )


def test_a_saved_markup_opens_and_is_drawn(cli, tmp_path, qapp):
    path = Path(__file__).parents[2] / "data" / "version-2-markup.sbx"
    revision = read_project(path, Progress()).current
    ((sketch, _),) = layouts(revision.plain, revision.markups[False], Progress())
    assert (sketch.xy[sketch.points[0], 1] > 40).all() and np.median(sketch.xy[:, 1]) < 10
    cli("show", path, "--view", "graph", "-o", tmp_path / "g.svg")
    assert all(text in (tmp_path / "g.svg").read_text("utf-8") for text in (">é<", "#102030"))


def test_removal_leaves_the_other_segments_as_they_were(write):
    graph = loaded(write("g.gfa", SNP_GFA)).graph
    edit, _ = remove_sequences(graph, np.array([5]), Progress())
    assert edit.graph.names.texts() == ["a", "b", "d"] and edit.graph.counts()["links"] == 2


@pytest.mark.parametrize("key", ["shown", "label", "level", "texts"])
def test_a_markup_that_does_not_fit_is_refused(tmp_path, key):
    workspace = open_workspace(EXAMPLES[3].paths, Options(), Progress())
    marked_up(workspace.current)
    workspace.current.markups[False] = replace(workspace.current.markups[False], level=0)
    save_project(workspace, tmp_path / "p.sbx", Progress())
    with (
        zipfile.ZipFile(tmp_path / "p.sbx") as old,
        zipfile.ZipFile(tmp_path / "q.sbx", "w") as new,
    ):
        contents = json.loads(old.read("project.json"))
        markup = contents["documents"][0]["markup"]
        starts = markup["arrangements"][0]["courses"]["starts"]
        markup[key] = {"shown": starts, "label": markup["colour"], "level": -7, "texts": []}[key]
        new.writestr("project.json", json.dumps(contents))
        for name in old.namelist()[1:]:
            new.writestr(name, old.read(name))
    with pytest.raises(DataError, match="damaged"):
        read_project(tmp_path / "q.sbx", Progress())
