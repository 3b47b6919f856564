"""Seeding and extending: each hit is spelled by its walk, and is as good as what was planted."""

from random import Random

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.errors import DataError
from explorer.core.progress import Progress
from explorer.core.search.hits import MAX_HITS, find_hits
from explorer.core.search.places import search
from explorer.core.search.queries import pasted_queries
from tests.graphs import bases, fasta, gfa, loaded, mutate, snp
from tests.reference import reverse_complement


def hits_of(graph, text):
    return find_hits(graph, pasted_queries(text), Progress())


def spelled(graph, hit):
    """The bases of the graph that a hit aligns."""
    assert graph.follows_on(hit.walk)[1:].all()
    first, *rest = hit.walk
    skips = graph.edge_overlap[graph.edges_of(hit.walk)[1:]]
    parts = [graph.contig(first), *map(graph.bases, rest, skips)]
    text = dna.text_of(np.concatenate(parts))
    text = text[hit.before : len(text) - hit.after]
    return reverse_complement(text) if hit.is_reverse else text


def best_score(one, other):
    """Needleman and Wunsch, at +1 for a match, -2 for a mismatch and -3 for a gap."""
    other, gaps = dna.bases_of(other), -3 * np.arange(len(other) + 1)
    row = gaps
    for base in one.encode():
        new = row - 3
        new[1:] = np.maximum(new[1:], row[:-1] + np.where(other == base, 1, -2))
        row = np.maximum.accumulate(new - gaps) + gaps
    return row[-1]


def tangle(random):
    """Tiny segments, with cycles, inversions and empty ones."""
    names = [f"s{i}" for i in range(400)]
    segments = {name: bases(random, random.choice([0, 1, 1, 2, 5, 20])) for name in names}
    steps = [name + random.choice("+-") for name in names]
    links = [(steps[i - 1], step, 0) for i, step in enumerate(steps)]
    links += [(random.choice(steps), random.choice(steps), 0) for _ in range(100)]
    return gfa(segments, links)


def overlapping(random):
    """A ring of segments whose overlaps differ."""
    ring, cuts = bases(random, 2000) * 2, range(0, 2000, 100)
    overlaps = {cut: random.randrange(90) for cut in cuts}
    segments = {f"s{cut}": ring[cut : cut + 100 + overlaps[cut]] for cut in cuts}
    return gfa(segments, [(f"s{c}+", f"s{(c + 100) % 2000}+", overlaps[c]) for c in cuts])


def genomes(random):
    repeat = bases(random, 150)
    genome = repeat.join(bases(random, 500) for _ in range(3))
    return fasta([genome, *(mutate(random, genome, 30) for _ in range(3))])


def random_walk(graph, random, length):
    """The bases of a walk, or fewer if all that were tried end early."""
    texts = []
    for _ in range(10):
        strand = random.randrange(len(graph.strand_mirror))
        text = dna.text_of(graph.bases(strand))
        while len(text) < length and (edges := graph.out_edges(graph.strand_ends(strand)[1])):
            edge = random.choice(edges)
            strand = graph.added_strands(edge)
            text += dna.text_of(graph.bases(strand, graph.edge_overlap[edge]))
        texts.append(text[:length])
    return max(texts, key=len)


@pytest.mark.parametrize(
    "make, options",
    [
        (tangle, {}),
        (overlapping, {}),
        (genomes, {"k": 15}),
        (genomes, {"k": 16, "single_strand": True}),
        (genomes, {"k": 15, "paired": True, "distance": 40}),
    ],
)
def test_a_planted_walk_is_found_whole_on_either_strand(write, make, options):
    random = Random(3)
    revision = loaded(write("input", make(random)), **options)
    graph = revision.paired or revision.graph
    for trial in range(12):
        planted = random_walk(graph, random, 600)
        planted = reverse_complement(planted) if trial % 2 else planted
        query = planted[:15] + mutate(random, planted[15:-15], 40, 1) + planted[-15:]
        hits = hits_of(graph, query).found
        assert (hits[0].start, hits[0].end) == (0, len(query))
        assert hits[0].score >= best_score(query, planted)
        for hit in hits:
            assert hit.score == best_score(query[hit.start : hit.end], spelled(graph, hit))
        for size in (9, 40, 150):
            exact = hits_of(graph, planted[100 : 100 + size]).found[0]
            assert spelled(graph, exact) == planted[100 : 100 + size] and exact.identity == 1
    assert not hits_of(graph, bases(random, 3000)).found


def test_copies_and_pieces_are_listed_but_not_fragments_of_a_better_hit(write):
    random = Random(4)
    gene, flank = bases(random, 1000), lambda: bases(random, 200)
    segments = {
        "exact": flank() + gene + flank(),
        "related": flank() + reverse_complement(mutate(random, gene, 60, 1)) + flank(),
        "fragment": flank() + gene[:200] + flank(),
    }
    graph = loaded(write("g.gfa", gfa(segments, []))).graph
    hits = hits_of(graph, gene)
    assert [graph.strand_name(hit.walk[0]) for hit in hits.found] == ["exact+", "related-"]
    assert hits.summary() == "2 hits. The best is exact." and hits.found[0].before == 200
    pieces = hits_of(graph, segments["exact"][:200] + segments["fragment"][-200:]).found
    assert sorted(round(hit.start, -2) for hit in pieces) == [0, 200]


def test_a_long_query_crosses_long_gaps_and_goes_round_a_ring(write):
    random = Random(5)
    ring = bases(random, 9000)
    graph = loaded(write("g.gfa", gfa({"ring": ring}, [("ring+", "ring+", 0)]))).graph
    gapped = ring[:3000] + ring[3050:6000] + bases(random, 50) + ring[6000:]
    query = ring[:50] + mutate(random, gapped[50:] + ring * 10, 9000, 1) + ring[:50]
    hits = hits_of(graph, query)
    best = hits.found[0]
    assert hits.cover(best) == 1 and 0.9 < best.identity < 0.94 and len(best.walk) == 12


def test_a_query_is_found_whole_across_tangles_of_repeats(write):
    random = Random(8)
    repeat = bases(random, 300)
    genome = "".join(bases(random, 200) + mutate(random, repeat, 25, 1) for _ in range(400))
    graph = loaded(write("g.fa", fasta([genome])), k=21).graph
    query = mutate(random, genome[20_000:25_000], 600, 1)
    hits = hits_of(graph, query)
    assert hits.cover(hits.found[0]) == 1 and not hits.cut_short


def test_too_many_copies_are_cut_short_and_that_is_said(write):
    graph = loaded(write("g.gfa", gfa({"a": "ACGGT" * 3000}, []))).graph
    hits = hits_of(graph, "ACGGT" * 4)
    assert len(hits.found) == MAX_HITS and "may be more" in hits.summary()


def test_walks_that_spell_the_same_all_count_for_their_sites(write):
    random = Random(6)
    left, right = bases(random, 200), bases(random, 200)
    segments = {"l": left, "r": right, "a": "A", "c": "C", "g": "G", "t": "T", "u": "T", "v": "TT"}
    ways = ["lar", "lcgr", "lctr", "lur", "lvr"]
    links = [(a + "+", b + "+", 0) for way in ways for a, b in zip(way, way[1:], strict=False)]
    table = loaded(write("g.gfa", gfa(segments, links))).plain
    found = search(table, snp(left, 50) + "G" + right, Progress())
    assert {table.graph.strand_name(walk[1]) for walk in found.hits.ties} == {"a+", "u+"}


def test_segments_without_bases_are_not_crossed(write):
    random = Random(7)
    left, right = bases(random, 200), bases(random, 200)
    text = gfa({"l": left, "x": "*\tLN:i:50", "r": right}, [("l+", "x+", 0), ("x+", "r+", 0)])
    assert len(hits_of(loaded(write("g.gfa", text)).graph, left + right).found) == 2
    with pytest.raises(DataError, match="no bases"):
        hits_of(loaded(write("bare.gfa", "S\ta\t*\tLN:i:5\n")).graph, left)


def test_what_counts_as_pasted_sequence():
    def read(text):
        return [(name, dna.text_of(letters)) for name, letters in pasted_queries(text)]

    assert read("acgu\nAC GT") == [("query", "ACGTACGT")]
    assert read(">a gene\r\nAC\r\nGT\r\n\r\n>b\nTT") == [("a", "ACGT"), ("b", "TT")]
    assert read("ACGTR" * 4) and not any(map(read, ["BRCA", "MYC", ">", ">a>b", ">a\nMELK"]))
