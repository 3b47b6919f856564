"""Snarls, against their definition read literally."""

import json
import math
from collections import Counter
from itertools import permutations
from random import Random

import networkx as nx
import numpy as np
import pytest

import explorer
from explorer.core.alignment.bubble import cut_out
from explorer.core.progress import Progress
from explorer.core.sites.membership import owners
from explorer.core.sites.snarls import add_snarls
from explorer.core.sites.table import UNBOUNDED, find_superbubbles
from tests.graphs import (
    SHAPES,
    awkward_sequences,
    fasta,
    flip,
    gfa,
    labelled,
    loaded,
    random_edges,
    random_gfa,
    unit_graph,
)
from tests.reference import reach


class Literal:
    """The end of vertex v is called v, and its start is the end of its mirror."""

    def __init__(self, graph):
        count = graph.vertex_count
        edges = list(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
        self.graph, self.steps = graph, graph.step_lengths().tolist()
        self.mirror = [*range(count, 2 * count), *range(count)]
        self.mirror = self.mirror if graph.mirror is None else graph.mirror.tolist()
        self.directed = nx.MultiDiGraph()
        self.directed.add_nodes_from(range(len(self.mirror)))
        self.directed.add_weighted_edges_from(
            (*e, s) for e, s in zip(edges, self.steps, strict=True)
        )
        self.joined = {v: set() for v in self.directed}
        for u, v in edges:
            self.joined[u].add(self.mirror[v])
            self.joined[self.mirror[v]].add(u)

    def piece(self, x, y):
        """The ends that lie between x and y once both are cut; None if more does."""
        m = self.mirror
        cut = {x, y, m[x], m[y]}
        ends = reach(lambda v: self.joined[v] | ({m[v]} - cut), x, None)
        return ends if len(cut) == 4 and ends & cut == {x, m[y]} else None

    def is_snarl(self, x, y):
        ends = self.piece(x, y)
        return bool(ends) and not any(self.piece(x, z) and self.piece(z, y) for z in ends)

    def inside(self, x, y):
        return nx.MultiDiGraph(
            self.directed.edge_subgraph(self.directed.out_edges(self.piece(x, y), keys=True))
        )

    def is_crossed(self, x, y):
        return y in (inside := self.inside(x, y)) and x in inside and nx.has_path(inside, x, y)

    def facts(self, x, y):
        inside, m = self.inside(x, y), self.mirror
        ahead = nx.descendants(inside, x) | {x}
        shape = "tip"
        if not nx.is_directed_acyclic_graph(inside) or self.directed.has_edge(y, x):
            shape = "cycle"
        if any(m[v] in ahead for v in ahead):
            shape = "inversion"
        across = inside.subgraph(ahead & (nx.ancestors(inside, y) | {y}))
        near, paths, far = nx.shortest_path_length(across, x, y, "weight"), math.inf, None
        if nx.is_directed_acyclic_graph(across):
            count, most = Counter({x: 1}), Counter()
            for u, v, step in across.out_edges(nx.topological_sort(across), "weight"):
                count[v], most[v] = count[v] + count[u], max(most[v], most[u] + step)
            paths, far = count[y], most[y] - near
        size = len({min(v, m[v]) for v in self.piece(x, y)})
        return shape, size, paths, far


def assert_right(graph):
    """Returns the table, with the ends of each site that is a snarl."""
    before, literal = find_superbubbles(graph), Literal(graph)
    table, pieces = add_snarls(before, (), Progress()), {}
    for name in ("entrance", "exit", "size", "paths", "longest"):
        assert getattr(table, name)[: len(before)].tolist() == getattr(before, name).tolist()
    for row, (x, y) in enumerate(zip(table.entrance.tolist(), table.exit.tolist(), strict=True)):
        if table.is_snarl(row):
            assert literal.is_snarl(x, y) and literal.is_crossed(x, y)
            spread = (
                None
                if table.longest[row] == UNBOUNDED
                else table.longest[row] - table.shortest[row]
            )
            facts = table.shape[row], table.size[row], table.paths[row], spread
            assert facts == pytest.approx(literal.facts(x, y))
            pieces[row] = literal.piece(x, y)
            assert len(table.vertices(row)) == table.size[row]
            assert len(table.edges_in(np.array([row]))) == table.edges[row]
            bubble = cut_out(table, row)
            assert (bubble.tail < bubble.head).all()
        else:
            own = table.vertices(row).tolist()
            pieces[row] = {*own[:-1], *(literal.mirror[v] for v in own[1:])}
    holders = {}
    for row, ends in pieces.items():
        for end in ends:
            holders.setdefault(end, []).append(row)
    for row, ends in pieces.items():
        others = {other for end in ends for other in holders[end]} - {row}
        assert all(ends < pieces[other] or ends > pieces[other] for other in others)
        around = sorted((len(pieces[other]), other) for other in others if ends < pieces[other])
        assert (table.level[row], table.parent[row]) == (len(around), [*around, (0, -1)][0][1])
    for tail, owner in zip(graph.tail.tolist(), owners(table).of_edge.tolist(), strict=True):
        rows = [row for row in holders.get(tail, []) if not table.trivial[row]]
        assert owner == min(rows, key=lambda row: len(pieces[row]), default=-1)
    return table, literal


def assert_complete(table, literal):
    """A snarl is missing only if it cuts across another, or holds an outermost chain's end."""
    m = literal.mirror
    listed = set(zip(table.entrance.tolist(), table.exit.tolist(), strict=True))
    listed |= {(m[y], m[x]) for x, y in listed}
    pairs = permutations(range(len(m)), 2)
    pieces = {pair: literal.piece(*pair) for pair in pairs if literal.is_snarl(*pair)}
    for (x, y), ends in pieces.items():
        if (x, y) not in listed and literal.is_crossed(x, y):
            assert any(
                ends & other and not (ends <= other or ends >= other) for other in pieces.values()
            ) or not any(ends < pieces.get(pair, set()) for pair in listed)


def tangled_gfa(random):
    segments, links = random_gfa(random)
    ends = [name + sign for name in segments for sign in "+-"]
    extra = [(random.choice(ends), random.choice(ends), 0) for _ in range(random.randint(0, 2))]
    for name in "abcd"[: random.randint(0, 4)]:
        extra.append((random.choice(ends), name + "+", 0))
        segments[name], ends = "ACGT", [*ends, name + "+"]
    return gfa(
        segments, {min((u, v), (flip(v), flip(u))): (u, v, o) for u, v, o in links + extra}.values()
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_bidirected_graphs(write, seed):
    random, shapes = Random(seed), set()
    for _ in range(150):
        table, literal = assert_right(loaded(write("g.gfa", tangled_gfa(random))).graph)
        assert_complete(table, literal)
        shapes |= set(table.shape)
    assert len(shapes) == 4


@pytest.mark.parametrize("shape", SHAPES)
def test_random_graphs_of_one_strand(shape):
    random = Random(shape)
    for _ in range(100):
        edges = [(u, v, "A" * random.randint(1, 5)) for u, v in random_edges(random, shape)]
        assert_complete(*assert_right(labelled(edges)))


@pytest.mark.parametrize("k", [4, 5, 7])
def test_de_bruijn_graphs(write, k):
    random = Random(k)
    for _ in range(30):
        assert_right(loaded(write("g.fa", fasta(awkward_sequences(random, k))), k=k).graph)


@pytest.mark.parametrize(
    "name",
    ["unicycler-test.gfa", "flye-yeast-noseq.gfa", "verkko-hg002-noseq.gfa", "pggb-chr6-C4.gfa"],
)
def test_real_graphs(corpus, name):
    table, _ = assert_right(loaded(corpus / name).graph)
    assert len(table) > len(table.superbubbles)


def small(links, paths="", lengths=None):
    pairs = [link.split(">") for link in links.split()]
    names = dict.fromkeys(end[:-1] for pair in pairs for end in pair)
    segments = {name: "ACCGT" * (lengths or {}).get(name, 1) for name in names}
    lines = (f"P\tp{i}\t{path}\t*\n" for i, path in enumerate(paths.split()))
    return gfa(segments, [(u, v, 0) for u, v in pairs]) + "".join(lines)


LOOP = "0+>1+ 1+>2+ 1+>3+ 2+>4+ 3+>4+ 4+>1+ 4+>5+"
TIP = "1+>2+ 1+>3+ 2+>4+ 3+>4+ 3+>5+"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (small(TIP, "1+,2+,4+"), ["1+ 4+ tip 0 2"]),
        (small(TIP, lengths={"2": 99, "3": 99, "4": 2}), ["1+ 4+ tip 0 2"]),
        (small("1+>2+ 2+>3+ 1+>2- 2->3+"), ["1+ 3+ inversion 0 2"]),
        (small(LOOP, "0+,1+,2+,4+,5+"), ["0+ 5+ cycle 0 inf", "1+ 4+ cycle 1 2"]),
        (small(LOOP, lengths={"0": 9}), ["0+ 5+ cycle 0 inf", "1+ 4+ cycle 1 2"]),
        (small(LOOP, lengths={"1": 99}), ["1+ 4+ cycle 0 2", "4+ 1+ tip 0 1"]),  # a circle
    ],
)
def test_small_cases(cli, write, text, rows):
    found = json.loads(cli("find", write("g.gfa", text), "--snarls", "--format", "json").out)
    names = "entrance", "exit", "shape", "level", "paths"
    assert [" ".join(str(row[name]) for name in names) for row in found] == rows


def test_the_outermost_chain_follows_the_reference(cli, write):
    path = write("g.gfa", small(TIP, "1+,2+,4+ 1+,3+,5+", {"4": 2}))
    assert "\t1+\t4+\t" in cli("find", path, "--snarls").out
    assert "\t1+\t5+\t" in cli("find", path, "--snarls", "--reference", "p1").out


def test_from_python(write):
    graph = explorer.read(write("g.gfa", small(LOOP, "0+,1+,2+,4+,5+")))
    outer, inner = explorer.find(graph, snarls=True)
    assert (outer.shape, outer.longest, outer.paths, inner.parent) == ("cycle", math.inf, "inf", 1)
    assert inner.vertices[::3] == ["1+", "4+"] and not explorer.find(graph)


def test_deep_nesting():
    depth = 50_000
    entrance, exit_, tip = np.arange(3 * depth).reshape(3, -1)
    tail = np.concatenate([entrance[:-1], exit_[1:], entrance, entrance])
    head = np.concatenate([entrance[1:], exit_[:-1], exit_, tip])
    table = add_snarls(find_superbubbles(unit_graph(tail, head)), (), Progress())
    assert sorted(table.level) == list(range(depth)) and table.paths.max() >= depth - 1


def test_stats_say_where_the_forks_lie(cli, write):
    path = write("g.gfa", small(f"{TIP} 4+>6+ 4+>7+ 6+>8+ 7+>8+ 8+>9+ 8+>a+", "1+,2+,4+,6+,8+"))
    found = json.loads(cli("stats", path, "--format", "json").out)
    shares = [found[f"share_in_{place}"] * 6 for place in ("superbubbles", "snarls", "neither")]
    assert (found["snarls"], found["forks"], shares) == (2, 6, [2, 4, 0])
