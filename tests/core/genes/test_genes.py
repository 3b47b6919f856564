import gzip
import random

import numpy as np
import pytest

import explorer
from explorer.core.drawing.picture import picture_of
from explorer.core.editing.compacting import compact
from explorer.core.errors import DataError
from explorer.core.formats.features import read_features
from explorer.core.formats.source import Source
from explorer.core.genes.hosts import first_reference
from explorer.core.genes.intervals import Intervals, overlapping
from explorer.core.maps.colouring import colour_by
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.search.places import search
from explorer.core.tracks.chromosome import chromosome_of
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.sbx import read_project, save_project
from tests.fuzz import mutate
from tests.graphs import GENES_GFA
from tests.reference import reverse_complement

GFF3 = """\
##gff-version 3
chr1\t.\tregion\t1\t900\t.\t+\t.\tID=chr1;Name=whole
chr1\t.\texon\t101\t103\t.\t-\t.\tParent=t1,t2
chr1\t.\tgene\t101\t111\t.\t-\t.\tID=g1;Name=al%3Bpha
chr1\t.\tmRNA\t101\t111\t.\t-\t.\tID=t1;Parent=g1;Name=transcript
chr1\t.\texon\t102\t105\t.\t-\t.\tParent=t1
chr1\t.\texon\t110\t111\t.\t-\t.\tParent=t1
chr1\t.\tncRNA_gene\t122\t130\t.\t+\t.\tID=g2;locus_tag=b2
##FASTA
>chr1
ACGT
"""
GTF_EXONS = """\
chr1\t.\texon\t101\t105\t.\t-\t.\tgene_id "g1"; transcript_id "t1"; gene_name "al;pha";
chr1\t.\texon\t110\t111\t.\t-\t.\tgene_id "g1"; transcript_id "t1"; gene_name "al;pha";
chr1\t.\tCDS\t122\t130\t.\t+\t0\tgene_id "b2"; transcript_id "t2";
"""
GTF = (
    'chr1\t.\tgene\t101\t111\t.\t-\t.\tgene_id "g1"; gene_name "al;pha";\n'
    'chr1\t.\tgene\t122\t130\t.\t+\t.\tgene_id "b2";\n' + GTF_EXONS
)
BED = (
    "track name=x\nchr1\t100\t111\tal;pha\t0\t-\t100\t111\t0\t2\t5,2,\t0,9,\nchr1 121 130 b2 0 +\n"
)


def opened(write, genes, graph=GENES_GFA, **options):
    paths = [write("genes.txt", genes), write("graph", graph)]
    return open_workspace(paths, Options(**options), Progress())


def column(write, genes, reference="REF", graph=GENES_GFA):
    table = opened(write, genes, graph).current.with_reference(reference).plain
    return table["genes"][~table.trivial].tolist()


@pytest.mark.parametrize("text", [GFF3, GTF, GTF_EXONS, BED], ids=["gff3", "gtf", "exons", "bed"])
def test_every_format_gives_the_same_genes(write, text):
    for content in (text, gzip.compress(b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode())):
        features = opened(write, content).inputs.features
        assert features.names.texts() == ["al;pha", "b2"]
        places = np.column_stack([features.start, features.end, features.direction])
        assert places.tolist() == [[100, 111, -1], [121, 130, 1]]
        assert features.exons[0].tolist() == [100, 105, 109, 111]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chr1\t1\t5\nchr1\tx\t9\n", "line 2: 'x' is not a position"),
        ("chr1\t1\t5\nchr1\t9\t2\n", "line 2: the start, 9, lies after"),
        ("chr1\t1\t5\nchr1\t9\n", "line 2: a BED line needs"),
        ("chr1\t1\t5\nchr1\t1\t9e15\n", "line 2: the feature ends at"),
        (GTF + "chr1\t.\tgene\t1\n", "line 6: a GFF or GTF line needs"),
        ("track name=x\n", "holds no genes"),
    ],
)
def test_bad_lines_are_named(write, text, message):
    with pytest.raises(DataError, match=message):
        opened(write, text)


def test_overlaps_are_those_of_a_double_loop():
    rng = np.random.default_rng(0)
    for _ in range(50):
        sets = [(rng.integers(0, 3, 20), *np.sort(rng.integers(0, 15, (2, 20)), 0)) for _ in "ab"]
        rows = [list(enumerate(zip(*own, strict=True))) for own in sets]
        expected = [
            (i, j)
            for i, a in rows[0]
            for j, b in rows[1]
            if a[0] == b[0] and max(a[1], b[1]) < min(a[2], b[2])
        ]
        assert sorted(zip(*overlapping(*(Intervals(*s) for s in sets)), strict=True)) == expected


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("chr1 110 111 a", ["a", "", ""]),
        ("chr1 100 110 before\nchr1 111 121 between", ["", "", ""]),
        ("chr1 105 140 b\nchr1 100 122 a\nchr1 110 111 a", ["a,b", "a,b", ""]),
        ("REF#0#chr1 121 122 a", ["", "a", ""]),
        ("REF#chr1 121 122 a", ["", "a", ""]),
        ("REF#0#chr1:100-144 10 11 from_its_start", ["from_its_start", "", ""]),
        ("REF#0#chr1:100-144 110 111 too_far_for_that", ["too_far_for_that", "", ""]),
        ("chr1:100-144 10 11 as_its_record", ["as_its_record", "", ""]),
        ("ann#1#ctg 30 34 inserted", ["", "", "inserted"]),
        ("bob#1#back 33 34 reversed", ["reversed", "", ""]),
        ("3 0 1 on_a_segment", ["on_a_segment", "", ""]),
        ("chr1 110 111", ["chr1:111-111", "", ""]),
    ],
)
def test_the_first_column_is_a_chromosome_a_path_or_a_segment(write, lines, expected):
    assert column(write, lines) == expected
    assert not opened(write, lines).inputs.warnings


def test_sites_have_genes_without_a_reference(write):
    assert column(write, "chr1 100 122 a\n8 0 5 b", None) == ["a", "a", "b"]


def test_genes_go_round_a_circle(write):
    ring = GENES_GFA.partition("W\t")[0] + "L\t9\t+\t1\t+\t0M\nP\tring\t2+,4+,5+,6+,7+,9+,1+\t*\n"
    assert column(write, "ring 40 45 over", "ring", ring) == ["over", "", ""]


def test_features_that_match_nothing_are_counted(write):
    (warning,) = opened(write, "1 500 900 a\nchr1 100 105 b\nX 1 2 c").inputs.warnings
    assert "2 of 3" in warning and "on 1:501-900" in warning and "REF#0#chr1:100-144" in warning


def test_a_chromosome_is_the_reference_s(write, cli):
    graph = GENES_GFA + "W\tALT\t0\tchr1\t0\t21\t>1>3>4\n"
    assert column(write, "chr1 10 11 a", "ALT", graph) == ["a", "", ""]
    files = write("g.gfa", graph), write("g.bed", "chr1 10 11 a\nchr1 121 122 b")
    printed = cli("find", *files, "--reference", "REF")
    rows = [line.split("\t")[-2:] for line in printed.out.splitlines()]
    assert rows == [["end", "genes"], ["111", ""], ["122", "b"], ["134", ""]]
    assert "only on another, left out: 1." in printed.err


def test_a_search_finds_a_gene_s_sites_the_longest_first(write):
    table = opened(write, "chr1 115 140 Cat\nchr1 101 104 still\nchr2 1 5 far").current.plain
    found = search(table, "CAT", Progress())
    assert found.rows.tolist() == [2, 1] and found.remark == "Cat runs through 2 superbubbles."
    found = search(table, "still", Progress())
    assert not len(found.rows) and table.graph.vertex_name(found.vertex) == "1+"
    with pytest.raises(DataError, match="far starts at chr2:2"):
        search(table, "far", Progress())


def test_a_gene_of_another_haplotype_is_carried_to_the_reference(write):
    text = "bob#1#back 24 40 a 0 +\nann#1#ctg 32 42 only_inserted"
    spans = opened(write, text).current.with_reference("REF").plain.placed_genes.spans
    assert np.array(spans)[[0, 2, 3, 5, 6]].T.tolist() == [[0, 104, 120, -1, 1]]


def test_the_graph_is_coloured_by_genes(write):
    table = opened(write, "chr1 100 125 a\nchr1 111 121 inner").current.plain
    colouring = colour_by("genes", table, None, {})
    assert colouring.names == ["a", "a, inner"] and "a" in colouring.labels.values()
    assert colouring.classes[::2].tolist() == [0, 0, -1, 1, 0, 0, -1, -1, -1]
    assert np.array_equal(colouring.classes[::2], colouring.classes[1::2])


def test_pieces_spell_the_gene_on_both_strands_of_a_built_graph(write):
    genome = "".join(random.Random(1).choices("ACGT", k=300))
    other = genome[:150] + reverse_complement(genome[150]) + genome[151:]
    table = opened(write, "a 120 190 g", f">a\n{genome}\n>b\n{other}\n", k=11).current.plain
    genes = table.placed_genes
    spelled = {1: {}, -1: {}}
    for _, strand, zero, sign, start, end in zip(
        *genes.pieces, *genes.on_strands(genes.pieces), strict=True
    ):
        for at, base in enumerate(table.graph.bases(strand, start, end).tobytes().decode(), start):
            spelled[sign][sign * (at - zero) - (sign < 0)] = base
    assert "".join(map(spelled[1].get, range(120, 190))) == genome[120:190]
    assert "".join(map(spelled[-1].get, range(189, 119, -1))) == reverse_complement(genome[120:190])


def test_the_first_reference_is_the_file_s_own_or_that_of_the_genes(write):
    def first(graph, genes=""):
        graph = open_workspace([write("g", graph)], Options(), Progress()).current.graph
        features = read_features([Source(write("b", genes))], Progress()) if genes else None
        return first_reference(graph, features)

    assert first(GENES_GFA) is None
    assert first(GENES_GFA, "ctg 1 5") == "ann#1"
    assert first("H\tRS:Z:nobody bob REF\n" + GENES_GFA) == "bob#1"
    assert first("H\tRS:Z:bob REF\n" + GENES_GFA, "chr1 101 105") == "REF#0"
    stable = "S\t{0}\tACGT\tSN:Z:chr{0}\tSO:i:0\tSR:i:{1}\n".format
    assert first(stable(1, 1) + stable(2, 0)) == "chr2"
    assert first(stable(1, 1) + stable(2, 0) + stable(3, 0)) == "rank 0"


def test_genes_in_projects_and_python(write, cli, tmp_path):
    graph, genes, project = write("g.gfa", GENES_GFA), write("g.gff", GFF3), tmp_path / "p.sbx"
    cli("build", genes, graph, "-o", project)
    genes.unlink()
    rows = explorer.find(explorer.read(project), reference="REF")
    assert [(row.start, row.genes) for row in rows] == [
        (110, ("al;pha",)),
        (121, ("b2",)),
        (134, ()),
    ]
    other = write("other.bed", "chr1\t110\t122\tnew\n")
    listed = cli("find", project, other, "--reference", "REF", "--containing", "new").out
    assert [line.split("\t")[-1] for line in listed.splitlines()] == ["genes", "new", "new"]


def test_genes_follow_their_segments_through_edits(write, tmp_path):
    graph = write("g.gfa", GENES_GFA.partition("W\t")[0] + "S\tx\tAA\nL\t7\t+\tx\t+\t0M\n")
    workspace = open_workspace([graph, write("g.bed", "7 1 5 a\n2 0 1 b")], Options(), Progress())
    old = workspace.current
    keep = np.repeat([name not in "x3" for name in old.graph.names.texts()], 2)
    workspace.add_edit(old.edited(compact(old.graph, keep, Progress()), "", Progress()))
    save_project(workspace, tmp_path / "p.sbx", Progress())
    for revision in (workspace.current, read_project(tmp_path / "p.sbx", Progress()).current):
        genes = revision.plain.placed_genes
        pieces = genes.pieces.take(genes.pieces.sign > 0)
        bases = map(revision.graph.bases, pieces.strand, *genes.on_strands(pieces))
        assert len(revision.graph.names) == 5 and list(map(bytes, bases)) == [b"TCAG", b"C"]


def test_mutated_files_give_genes_or_a_clear_error(write):
    graph = open_workspace([write("g.gfa", GENES_GFA)], Options(), Progress()).current
    table, outcomes = graph.with_reference("REF").plain, set()
    for seed in range(300):
        text = [GFF3, GTF, GTF_EXONS, BED, "3 0 1 a\nann#1#ctg 2 40 b"][seed % 5]
        try:
            source = Source(write("genes", mutate(random.Random(seed), text.encode())))
            annotated = table.with_features(read_features([source], Progress()))
        except DataError as error:
            outcomes.add("refused" if "genes" in str(error) else "nameless")
        else:
            outcomes.add("read")
            assert len(annotated["genes"]) == len(table)
            assert len(chromosome_of(annotated, "chr1", Progress()).sites.row)
            colour_by("genes", annotated, None, {})
            picture_of(annotated, 0, Progress())
    assert outcomes == {"read", "refused"}


def test_the_sites_of_c4a_name_it(corpus):
    files = corpus / "pggb-chr6-C4.gfa", corpus / "companions" / "pggb-chr6-C4-genes.bed"
    table = open_workspace(files, Options(), Progress()).current.with_reference("grch38").plain
    inside = (table["start"] >= 31_982_057) & (table["end"] <= 32_002_681) & ~table.trivial
    assert set(search(table, "C4A", Progress()).rows) >= set(np.flatnonzero(inside))
    named = table["genes"][inside & (table["end"] > table["start"])].tolist()
    assert len(named) > 100 and all("C4A" in text.split(",") for text in named)
