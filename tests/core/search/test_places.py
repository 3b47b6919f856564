"""Searching, and positions on a reference."""

import json
from random import Random

import pytest

from explorer.core.progress import Progress
from explorer.core.search.hits import find_hits
from explorer.core.search.queries import pasted_queries
from tests import samples
from tests.graphs import SNP_GFA, bases, fasta, fastq, gfa, loaded, mutate, random_gfa, snp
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

        if not any(text):
            continue
        spelled = {
            word for v in range(len(text)) for i in range(len(text[v])) for word in words(v, i, 5)
        }
        for query in [*sorted(spelled)[:5], *(bases(random, 5) for _ in range(10))]:
            hits = find_hits(graph, pasted_queries(query), Progress())
            assert bool(hits.found) == (query in spelled)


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


def test_containing_a_diverged_sequence_or_a_file(cli, strains, write):
    genome, files = strains

    def found(text, status=0):
        printed = cli("find", *files, "-k", 15, "--containing", text, status=status)
        return len(cells(printed.out)[1:]), printed.err

    count, err = found(mutate(Random(1), genome[100:500], 16))
    assert count == 2 and "identity over 100%" in err
    queries = fasta([genome[100:300], bases(Random(9), 200), ""]).replace("\n", "\r\n")
    count, err = found(write("q.fa", queries))
    assert count == 1 and "1 of 3 sequences" in err
    assert found(write("q.fq", fastq([genome[100:300], genome[350:450]])))[0] == 2
    assert "not FASTA or FASTQ" in found(write("q.gfa", SNP_GFA), 1)[1]
    assert "s0 is longer than 1 Mb" in found(write("big.fa", fasta(["A" * 1_000_001])), 1)[1]
    assert "nor is it a file" in found("missing.fa")[1]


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
