from random import Random

import numpy as np
import pytest

from explorer.core.errors import DataError
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.filters import Filter
from explorer.core.table.table import Table
from explorer.core.workspace.examples import RESOURCES
from tests import reference
from tests.graphs import SHAPES, flip, gfa, labelled, loaded, random_edges, random_gfa, unit_graph

ALGORITHMS = ["linear", "onodera", "brankovic"]


def figures(table, name=int):
    ends = [(name(s), name(t)) for s, t in zip(table.entrance, table.exit, strict=True)]
    return {
        ends[row]: (
            table.size[row],
            table.edges[row],
            table.path_count(row),
            table.shortest[row],
            table.longest[row],
            table.level[row],
            ends[table.parent[row]] if table.parent[row] >= 0 else None,
        )
        for row in range(len(table))
    }


@pytest.mark.parametrize("shape", SHAPES)
def test_detectors_and_metrics_equal_the_definition(shape):
    random, found = Random(shape), 0
    for _ in range(500):
        edges = [(u, v, random.randint(0, 5)) for u, v in random_edges(random, shape)]
        graph = labelled([(u, v, "A" * n) for u, v, n in edges])
        expected = reference.metrics(edges)
        found += len(expected)
        for algorithm in ALGORITHMS if shape == "acyclic" else ALGORITHMS[:2]:
            assert figures(find_superbubbles(graph, algorithm)) == expected, (algorithm, edges)
    assert found > 100


def test_linear_equals_the_sweep_on_many_rings():
    """A badly chosen root shows in about one graph in 10,000, so these go in as one graph."""
    random, edges = Random(1), []
    for first in range(0, 1_200_000, 20):
        edges += [(first + u, first + v) for u, v in random_edges(random, "ring with chords")]
    graph = unit_graph(*np.array(edges).T)
    linear, sweep = (find_superbubbles(graph, algorithm) for algorithm in ALGORITHMS[:2])
    assert len(linear) > 100_000
    assert np.array_equal([linear.entrance, linear.exit], [sweep.entrance, sweep.exit])


def test_two_stranded_graphs_list_each_mirror_pair_once(write):
    random, hairpins = Random(2), 0
    for _ in range(500):
        segments, links = random_gfa(random)
        overlap = {end: n for u, v, n in links for end in ((u, v), (flip(v), flip(u)))}
        steps = [(u, v, len(segments[v[:-1]]) - n) for (u, v), n in overlap.items()]

        def listed(s, t):
            return min(
                (s, t),
                (flip(t), flip(s)),
                key=lambda e: (-"".join(e).count("+"), int(e[0][:-1]), e[0]),
            )

        expected = {}
        for (s, t), (size, edges, paths, least, most, level, parent) in reference.metrics(
            steps
        ).items():
            shift = max(n for (u, v), n in overlap.items() if u == s or v == t) - len(
                segments[t[:-1]]
            )
            if listed(s, t) == (s, t):
                expected[s, t] = (
                    size,
                    edges,
                    paths,
                    least + shift,
                    most + shift,
                    level,
                    parent and listed(*parent),
                )
        graph = loaded(write("g.gfa", gfa(segments, links))).graph
        for algorithm in ALGORITHMS[:2]:
            table = find_superbubbles(graph, algorithm)
            found = figures(table, graph.vertex_name)
            assert found == expected, (segments, links)
            assert table.hairpin.tolist() == [t == flip(s) for s, t in found]
            turns = list(zip(table.trivial, table.entrance, strict=True))
            assert turns == sorted(turns)
        hairpins += table.hairpin.sum()
    assert hairpins > 10


def test_a_root_inside_a_superbubble_is_avoided():
    edges = "5>0 6>0 3>4 4>6 1>7 7>3 6>5 0>7 2>1 5>5 0>2"
    table = find_superbubbles(labelled([(int(e[0]), int(e[2]), "A") for e in edges.split()]))
    assert list(figures(table)) == [(0, 7), (2, 1), (3, 4), (4, 6), (7, 3)]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_brankovic_figure_1(algorithm):
    graph = loaded(RESOURCES / "examples" / "brankovic-fig1.gfa").graph
    table = find_superbubbles(graph, algorithm)
    ends = [("1+", "3+"), ("3+", "8+"), ("5+", "7+"), ("8+", "14+"), ("11+", "12+")]
    assert list(figures(table, graph.vertex_name)) == ends
    assert table.trivial.tolist() == [False] * 4 + [True]
    assert table.level.tolist() == [0, 0, 1, 0, 1]


def test_brankovic_refuses_a_cyclic_graph_and_names_a_real_cycle():
    random = Random(3)
    for _ in range(200):
        edges = random_edges(random, "self-loops" if random.random() < 0.3 else "ring with chords")
        with pytest.raises(DataError, match="acyclic") as refusal:
            find_superbubbles(labelled([(u, v, "A") for u, v in edges]), "brankovic")
        names = str(refusal.value).split("cycle ")[1].split(". ")[0].split(" → ")
        assert len(names) > 1 and names[0] == names[-1]
        steps = [step for step in zip(names, names[1:], strict=False) if "…" not in step]
        assert {(int(u), int(v)) for u, v in steps} <= set(edges)


def test_a_chain_of_a_million_bubbles():
    tails = np.repeat(np.arange(1_000_000), 2)
    table = find_superbubbles(unit_graph(tails, tails + 1))
    assert np.array_equal(table.entrance, np.arange(1_000_000))
    assert set(table.size) == set(table.paths) == {2}


def test_nesting_100_000_deep():
    depth = 100_000
    chain, outer = np.arange(2 * depth - 1), np.arange(depth)
    table = find_superbubbles(
        unit_graph(np.append(chain, outer), np.append(chain + 1, 2 * depth - 1 - outer))
    )
    assert np.array_equal(table.level, outer)
    assert np.array_equal(table.parent, outer - 1)
    assert np.array_equal(table.paths, depth + 1 - outer)
    assert (table.size[0], table.shortest[0], table.longest[0]) == (2 * depth, 1, 2 * depth - 1)


@pytest.mark.parametrize(
    ("bubbles", "paths"), [(52, 2**52 + 1), (53, "9.00720e+15"), (2000, "1.14813e+602")]
)
def test_path_counts_never_overflow(bubbles, paths):
    inner = np.repeat(np.arange(1, bubbles + 1), 2)
    graph = unit_graph(
        np.append(inner, [0, 0, bubbles + 1]), np.append(inner + 1, [1, bubbles + 2, bubbles + 2])
    )
    assert find_superbubbles(graph).path_count(0) == paths


def test_ratio_and_inclusive_filters():
    arms = [("", ""), ("", "A"), ("A" * 20, "A" * 21), ("AAA", "AAAA")]
    table = find_superbubbles(
        labelled([(v, v + 1, arm) for v, pair in enumerate(arms) for arm in pair])
    )
    table = Table.of(table)
    assert table.ratio.tolist() == [1, np.inf, 1.05, 4 / 3]
    assert Filter(max_ratio=1.05).accepts(table).tolist() == [True, False, True, False]
    assert Filter(max_ratio=1.3333).accepts(table).tolist() == [True, False, True, True]
    assert Filter(min_size=2).accepts(table).all() and not Filter(min_size=3).accepts(table).any()
