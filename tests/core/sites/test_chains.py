"""Chains, and what is told of the haplotypes along them, against literal versions."""

from random import Random

import numpy as np

from explorer.core.drawing.alleles import Alleles
from explorer.core.drawing.picture import picture_of_chain
from explorer.core.drawing.snarl import Knotted
from explorer.core.editing.compacting import remove_edges
from explorer.core.editing.popping import in_the_way
from explorer.core.interpretation.samples import differs_from_reference
from explorer.core.progress import Progress
from explorer.core.sites.chains import Chain
from explorer.core.sites.membership import chains
from explorer.core.sites.obstacles import Combed
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from tests.core.exports.test_snarl_vcf import random_pangenome
from tests.core.sites.test_snarls import tangled_gfa
from tests.graphs import loaded


def tables(write, make, count):
    for seed in range(count):
        graph = loaded(write("g.gfa", make(Random(seed)))).graph
        yield Table.of(find_superbubbles(graph)).with_snarls(Progress())


def test_each_exit_is_the_next_entrance_and_neighbours_can_be_drawn(write):
    drawn = 0
    for table in tables(write, tangled_gfa, 150):
        number = chains(table)
        for row in range(len(table)):
            chain = table.chain_of(row)
            assert (
                sorted(chain.rows)
                == np.flatnonzero(
                    (number == number[row]) & (table.parent == table.parent[row])
                ).tolist()
            )
            ends = [Chain([r], [m]).ends(table) for r, m in zip(*chain, strict=True)]
            assert [end[1] for end in ends[:-1]] == [end[0] for end in ends[1:]]
            rows = chain.rows[~table.trivial[chain.rows]]
            if len(rows) > 1 and row == rows[0] and (part := chain.over(table, rows)):
                try:
                    drawn += bool(picture_of_chain(table, part, Progress()).rows)
                except Knotted:
                    continue
    assert drawn > 10


def test_clipping_what_is_marked_leaves_a_way_across(write):
    for table in tables(write, tangled_gfa, 100):
        for row in range(len(table.superbubbles), len(table)):
            marked = in_the_way(table, np.array([row]))
            walk = Combed(table.graph, table.entrance[row], table.exit[row]).best_walk
            assert not marked[walk].any()
            assert remove_edges(table.graph, marked, Progress()).graph.length.sum()


def walks_across(table, row, path):
    steps, found = table.graph.paths.steps[path].tolist(), set()
    for walk in (steps, [step ^ 1 for step in steps[::-1]]):
        for i in (i for i, step in enumerate(walk) if step == table.entrance[row]):
            ends = (table.exit[row], table.entrance[row] ^ 1)
            j = next((j for j in range(i + 1, len(walk)) if walk[j] in ends), None)
            found |= {tuple(walk[i : j + 1])} if j and walk[j] == ends[0] else set()
    return found


def test_carriers_are_those_of_the_walks(write):
    for table in tables(write, lambda random: random_pangenome(random)[0], 12):
        graph, rows = table.graph, np.flatnonzero(~table.trivial & ~table.hairpin)
        names = [name.haplotype for name in graph.path_names]
        walks = [[walks_across(table, row, path) for row in rows] for path in range(len(names))]
        for name, own in zip(names, walks, strict=True):
            expected = [bool(ref and one - ref) for one, ref in zip(own, walks[0], strict=True)]
            assert differs_from_reference(table, name, None)[rows].tolist() == expected
        for i, row in enumerate(rows):
            literal = {
                (name, int(graph.lengths_of(np.array(walk[1:-1], int)).sum()))
                for name, own in zip(names, walks, strict=True)
                for walk in own[i]
            }
            alleles = Alleles(table, row, Progress()).grouped("length")
            assert {(name, a.lengths[0]) for a in alleles for name in a.carriers} == literal
