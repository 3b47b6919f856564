"""Why a superbubble does not start at a vertex, and the motifs that are to blame."""

from random import Random

import numpy as np
import pytest

from explorer.core.editing.cleaning import clean as cleaned
from explorer.core.editing.cleaning import drop_shallow, former_ids
from explorer.core.exports.gfa import gfa_lines
from explorer.core.interpretation import why
from explorer.core.interpretation.motifs import find_motifs
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.sites.membership import owners
from explorer.core.sites.table import find_superbubbles
from tests import reference
from tests.graphs import (
    SHAPES,
    bases,
    contigs,
    fasta,
    gfa,
    labelled,
    loaded,
    random_edges,
    random_gfa,
    snp,
)
from tests.reference import reverse_complement


def assert_reasons_hold(graph):
    edges = list(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
    exits = dict(reference.superbubbles(edges).keys())
    kinds = set()
    for s in range(graph.vertex_count):
        kind, sentence, vertices, faults = why.explain(graph, s)
        kinds.add(kind)
        reached = reference.reach(lambda v: [w for u, w in edges if u == v], s, None)
        assert (kind == "superbubble") == (s in exits)
        assert graph.vertex_name(vertices[0]) in sentence
        if kind == "superbubble":
            assert vertices == [s, exits[s]]
        elif kind == "inversion":
            assert vertices[1] == graph.mirror[vertices[0]] and set(vertices) <= reached
        elif kind == "cycle":
            assert (
                np.array_equal(graph.head[faults], np.roll(graph.tail[faults], -1))
                and vertices[0] in reached
            )
        elif kind == "outside":
            assert edges[faults[0]] == tuple(vertices) and vertices[1] in reached
            # The paths from s reach its tail only by passing vertices that have other parents too.
            assert vertices[0] != s and graph.in_degree[vertices[1]] > 1
        else:
            assert vertices[0] in reached and graph.out_degree[vertices[0]] == 0
    return kinds


def test_reasons_agree_with_the_definition_and_their_obstacles_are_there(write):
    random, kinds = Random(1), set()
    for shape in SHAPES:
        for _ in range(150):
            kinds |= assert_reasons_hold(
                labelled([(u, v, "A") for u, v in random_edges(random, shape)])
            )
    for _ in range(150):
        kinds |= assert_reasons_hold(loaded(write("g.gfa", gfa(*random_gfa(random)))).graph)
    assert kinds == {"superbubble", "inversion", "cycle", "outside", "tip"}


def diamond(*more):
    links = ["s+ a+", "s+ b+", "a+ t+", "b+ t+", "t+ z+", *more]
    return gfa(dict.fromkeys("sabtzx", "ACGT"), [(*link.split(), 0) for link in links])


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ([], "superbubble The paths from s+ meet at t+"),
        (["a+ x+"], "tip A path from s+ stops at the dead end x+"),
        (["x+ b+"], "outside An edge from x+ enters at b+"),
        (["t+ s+"], "cycle The paths from s+ run into the cycle s+ → "),
        (["a+ x+", "x+ a+"], "cycle The paths from s+ run into the cycle a+ → x+ → a+"),
        (["b+ b+", "x+ a+"], "cycle"),
        (["s+ a-", "a- t+"], "inversion The paths from s+ reach both strands of a"),
    ],
)
def test_the_why_command(cli, write, more, answer):
    assert cli("why", write("g.gfa", diamond(*more)), "--from", "s+").out.startswith(answer)


def test_steps_replay_the_sweep(write):
    graph = loaded(write("g.gfa", diamond())).graph
    names = [
        [{graph.vertex_name(v)[0] for v in group} for group in why.step(graph, 0, n)[:3]]
        for n in range(4)
    ]
    assert names == [
        [set(), set(), {"s"}],
        [{"s"}, set(), {"a", "b"}],
        [{"s", "a"}, {"t"}, {"b"}],
        [{"s", "a", "b"}, set(), {"t"}],
    ]
    assert why.step(graph, 0, 3).sentence.endswith("Only t+ is left, so it is the exit.")


def motifs_of(graph):
    return find_motifs(graph, owners(find_superbubbles(graph)).of_edge >= 0)


def test_tips_and_cross_links():
    one = [(0, 1, "AC", 30), (1, 2, "GT", 30), (0, 2, "TTGG", 30), (1, 3, "C", 2)]
    other = [
        (4, 5, "AC", 30),
        (5, 6, "GT", 30),
        (4, 6, "TTGG", 30),
        (7, 8, "A" * 200, 30),
        (8, 9, "A" * 200, 30),
        (8, 5, "CC", 1),
    ]
    graph = labelled([edge[:3] for edge in one + other], [edge[3] for edge in one + other])
    tips, cross_links = motifs_of(graph)

    def ends(edge):
        return graph.tail[edge], graph.head[edge]

    assert (list(map(ends, tips)), list(map(ends, cross_links))) == ([(1, 3)], [(8, 5)])


@pytest.mark.parametrize("circular", [False, True])
def test_clipping_gives_the_graph_of_the_clean_reads(write, circular):
    """Tips on both strands, one on a branch of a bubble, and one on another tip."""
    genome = bases(Random(2), 400)
    ring = genome + genome[:14] * circular
    for clean in ([ring] * 5 + [snp(ring, 200)] * 4, [ring] * 5):
        forked = snp(genome, 100)[60:110]
        errors = [
            snp(genome, 205)[160:210],
            reverse_complement(snp(genome, 300)[295:350]),
            forked,
            forked,
            snp(forked, 46),
        ]
        path = write("noisy.fa", fasta(clean + errors))
        before, expected = (
            loaded(path, k=15).graph,
            loaded(write("clean.fa", fasta(clean)), k=15).graph,
        )
        edit, note = cleaned(before, Options(clip_tips=True), None, Progress())
        assert note == "Clipped 4 tips." and sorted(edit.graph.length) == sorted(expected.length)
        if len(clean) > 5:
            assert (
                contigs(edit.graph)
                == contigs(expected)
                == contigs(loaded(path, k=15, clip_tips=True).graph)
            )
            after = find_superbubbles(edit.graph)
            former = former_ids(find_superbubbles(before), edit, after)
            assert ((former < 0) & ~after.trivial).sum() == (not circular)
            assert contigs(drop_shallow(before, 3.5, Progress())[0].graph) == contigs(expected)

        segments = loaded(write("g.gfa", b"".join(gfa_lines(before))), clip_tips=True).graph
        assert sorted(segments.length.tolist() * 2) == sorted(expected.length + 14)
        texts = [segments.sequences.text(s) for s in range(len(segments.names))]
        assert all(
            any(
                text in read * 2 or reverse_complement(text) in read * 2
                for read in (genome, snp(genome, 200))
            )
            for text in texts
        )


def test_without_depth_the_shorter_dead_end_is_the_tip(cli, write):
    links = [("s+", "long+", 0), ("s+", "short+", 0)]
    path = write("g.gfa", gfa({"s": "GG", "long": "A" * 60, "short": "C" * 30}, links))
    graph = loaded(path, clip_tips=True).graph
    assert (graph.names.text(0), graph.sequences.text(0), graph.edge_count) == (
        "s_long",
        "GG" + "A" * 60,
        0,
    )
    assert "Clipped 0 tips" in cli("stats", path, "--clip-tips", "--tip-length", 29).err
