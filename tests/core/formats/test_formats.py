import bz2
import gzip
import lzma
import re
from random import Random
from types import SimpleNamespace

import networkx as nx
import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.core import dna
from explorer.core.alignment.bubble import cut_out
from explorer.core.drawing.rows import path_records
from explorer.core.errors import DataError, UsageError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import source
from explorer.core.formats.compression import zstd
from explorer.core.formats.detect import Format, detect
from explorer.core.formats.exchange import to_networkx
from explorer.core.interpretation.summary import summarise
from explorer.core.sites.table import find_superbubbles
from tests import samples
from tests.checks import assert_drawable
from tests.graphs import awkward_sequences, contigs, fasta, flip, gfa, loaded, random_gfa, table_of
from tests.reference import reverse_complement
from tests.samples import ALL, DEPTH, SEGMENTS


def rows(table):
    name = table.graph.vertex_name
    return [
        (
            name(table.entrance[r]),
            name(table.exit[r]),
            table.size[r],
            table.shortest[r],
            table.longest[r],
        )
        for r in np.flatnonzero(~table.trivial)
    ]


def aligned(table):
    return [dna.text_of(text) for _, text in path_records(cut_out(table, 0), "", 9, True)]


@pytest.mark.parametrize("name", samples.WITH_BASES | samples.WITHOUT_BASES)
def test_segment_formats(write, name):
    dataset = loaded(write("graph", ALL[name]))
    graph, table = dataset.graph, find_superbubbles(dataset.graph)
    assert (rows(table), dataset.inputs.warnings) == ([("1+", "4+", 4, 5, 5)], [])
    assert graph.length.tolist() == list(map(len, SEGMENTS.values())) and graph.edge_count == 8
    if name not in ("asqg", "metacarvel"):
        assert graph.depth.tolist() == list(DEPTH.values())
    if name in samples.WITH_BASES:
        assert aligned(table) == ["ATCCA", "CTCCA"]


@pytest.mark.parametrize("name", samples.EDGE_LABELLED)
def test_edge_labelled_dot(write, name):
    dataset = loaded(write("graph", ALL[name]))
    table = find_superbubbles(dataset.graph)
    assert (rows(table), dataset.inputs.warnings) == ([("1", "2", 2, 1500, 26000)], [])
    assert np.array_equal(table.graph.depth, table.graph.depth[table.graph.edge_mirror])
    assert_drawable(table, 0)


@pytest.mark.parametrize("name", samples.PLAIN)
def test_plain_digraphs(write, name):
    table = table_of(write("graph", ALL[name]))
    assert rows(table) == [("1", "4", 4, 2, 2)] and table.graph.edge_count == 4


SAVED = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "no last newline": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "comments": lambda text: "# é\n".encode("cp1252") * 20_000 + text.encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n"),
    "spaces for tabs": lambda text: text if "some, text" in text else text.replace("\t", " "),
    "lower case": lambda text: re.sub(r"\b[ACGT]{3,}\b", lambda bases: bases[0].lower(), text),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("name", ALL)
def test_files_as_they_are_saved(write, tmp_path, name):
    (tmp_path / "données").mkdir()
    clean = nx.node_link_data(to_networkx(loaded(write("graph", ALL[name])).graph), edges="links")
    for how, save in SAVED.items():
        if (name, how) != ("graphml", "comments"):  # XML has no # comments
            dataset = loaded(write("données/графы.FASTA", save(ALL[name])))
            assert (
                nx.node_link_data(to_networkx(dataset.graph), edges="links"),
                dataset.inputs.warnings,
            ) == (clean, []), how


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_names_are_text_in_any_encoding(write, encoding):
    names = ["0", "007", "a-b", "x+", "a:b/1", "HG002#1#chr1", "Müller", "S", "L"]
    text = "".join(f"{a} {b}\n" for a, b in zip(names, names[1:], strict=False))
    graph = loaded(write("edges", text.encode(encoding))).graph
    assert list(map(graph.vertex_name, range(graph.vertex_count))) == names


@pytest.mark.parametrize(
    ("name", "left_out"),
    [("gfa", [1, 1, None]), ("gfa2", [1, 1, 1]), ("asqg", [0, 1, None])]
    + [("gfa 1 and 2", [2, 0, None])],
)
def test_the_summary_counts_what_was_left_out(write, name, left_out):
    summary = summarise(table_of(write("graph", ALL[name])))
    assert [summary.get(kind) for kind in ("jumps", "containments", "internal_matches")] == left_out


def paths_of(graph):
    def spelled(steps):
        return "".join(graph.vertex_name(v) if v >= 0 else ";" for v in steps)

    return {
        graph.paths.names.text(p): spelled(graph.paths.steps[p]) for p in range(len(graph.paths))
    }


def test_gfa2_paths_of_segments_edges_and_other_paths(write):
    assert paths_of(loaded(write("graph", ALL["gfa2"])).graph) == {"p": "1+2+4+", "q": "4-2-1-"}


def test_contigs_paths_beside_a_fastg_or_given_with_it(write):
    graph, text = (
        write("assembly_graph.fastg", ALL["spades fastg"]),
        "NODE_1\n1+,2+;\n3+,4+\nNODE_1'\n4-,3-;\n2-,1-\n",
    )
    assert paths_of(loaded(graph, write("other.paths", text)).graph) == {"NODE_1": "1+2+;3+4+"}
    assert paths_of(loaded(graph).graph) == {}
    write("contigs.paths", text)
    assert paths_of(loaded(graph).graph) == {"NODE_1": "1+2+;3+4+"}


@pytest.mark.parametrize(
    ("text", "format_"),
    [
        ("@HD\tVN:Z:1.0\n", Format.GAF),
        ("@RN\t23ab\n@RG\tID:a\n" + samples.GAF, Format.GAF),
        ("@PG\tID:a\n" + samples.GAF, Format.GAF),
        ("lost\t151" + "\t*" * 9 + "\t0\n" + samples.GAF, Format.GAF),
        ("@r1\tBC:Z:AC\nACGT\n+\nIIII\n", Format.SEQUENCES),
        ("name\tpath\tassignment\n", Format.VERKKO_PATHS),
        ("# edited\nmat\t>utig4-1<utig4-2[N50N:gap]>utig4-3\n", Format.VERKKO_PATHS),
        ("mat\tutig4-1+,[N50N],utig4-2-\n", Format.VERKKO_PATHS),
        ("unused\tutig4-1+\tNA\n", Format.VERKKO_PATHS),
        ("a+\tb-\nb-\tc+\n", Format.EDGE_LIST),
        ("start\tb-\t3\n", Format.EDGE_LIST),
        ("#seq_name\tlength\tcov.\tgraph_path\ncontig_1\t9\t5\t*,1,-2\n", Format.FLYE_INFO),
        ("seq_name\tlength\tcov.\tgraph_path\ncontig_1\t9\t5\t2\n", Format.FLYE_INFO),
    ],
)
def test_files_of_paths_are_told_apart(write, text, format_):
    assert detect(source.Source(write("paths", text))) is format_


def test_bases_from_a_companion_fasta(write):
    graph = write("g.dot", ALL["abyss"])
    records = "".join(f">{name} {len(bases)}\n{bases}\n" for name, bases in SEGMENTS.items())
    assert aligned(table_of(graph, write("any.fa", records))) == ["ATCCA", "CTCCA"]
    write("g.fa", records.replace("GATTACAGG", "GG"))
    dataset = loaded(graph)
    assert (
        "gave the bases of 3 sequences" in dataset.log[0]
        and "another length" in dataset.inputs.warnings[0]
    )
    with pytest.raises(UsageError, match="must be the only input"):
        loaded(write("full.gfa", ALL["gfa"]), write("any.fa", records))


def test_flye_edges_get_exact_lengths_from_a_companion_fasta(write):
    edges = write("edges.fa", f">edge_1\n{'A' * 1567}\n>edge_2\n{'A' * 26_900}\n")
    table = table_of(write("g.gv", ALL["flye"]), edges)
    assert rows(table) == [("1", "2", 2, 1567, 26_900)] and len(aligned(table)) == 2


def test_unitigs_without_links_are_linked_by_their_ends(write):
    dataset = loaded(write("u.fa", samples.GGCAT_WITHOUT_LINKS))
    assert rows(find_superbubbles(dataset.graph)) == [("1+", "4+", 4, 5, 5)]
    assert dataset.inputs.warnings == [
        "The file has no links, so these were inferred from the unitigs' ends: 4."
    ]
    assert loaded(write("u.fa", ALL["bcalm"]), input_type="genomes", k=5).inputs.counts is not None


def test_short_velvet_nodes_take_their_middle_from_a_neighbour(write):
    text = "GATTACAGGCTC"
    nodes = {"1": text[:10], "2": text[6:11], "3": text[7:]}
    records = (
        f"NODE {n} {len(b) - 4} 1 1\n{b[4:]}\n{reverse_complement(b)[4:]}\n"
        for n, b in nodes.items()
    )
    graph = loaded(
        write("LastGraph", "3 9 5\n" + "".join(records) + "ARC 1 2 1\nARC -3 -2 1\n")
    ).graph
    assert [graph.sequences.text(s) for s in range(3)] == list(nodes.values())


def test_a_velvet_node_of_length_0_is_the_bases_that_its_neighbours_share(write):
    dataset = loaded(write("LastGraph", samples.EMPTY_VELVET_NODE))
    assert (rows(find_superbubbles(dataset.graph)), dataset.inputs.warnings) == (
        [("1+", "4+", 4, 0, 9)],
        [],
    )
    assert dataset.graph.sequences.text(1) == "GTCA"


def test_fastg_properties_are_passed_over_and_constructs_are_reported(write):
    dataset = loaded(write("graph", samples.FASTG_WITH_PROPERTIES))
    assert aligned(find_superbubbles(dataset.graph)) == ["ATCCA", "CTCCA"]
    assert (
        len(dataset.inputs.warnings) == 1 and "variants in brackets" in dataset.inputs.warnings[0]
    )
    assert "line 5" in dataset.inputs.warnings[0]


def test_fastg_of_early_spades_parts_successors_by_colons(write):
    table = table_of(write("graph", ALL["spades fastg"].replace(",", ":")))
    assert rows(table) == [("1+", "4+", 4, 5, 5)]


@pytest.mark.parametrize("instead", ["*\tLN:i:{}", "*", ""])
def test_asqg_without_bases_takes_lengths_from_tags_or_overlaps(write, instead):
    text = re.sub("[ACGT]{9,}", lambda bases: instead.format(len(bases[0])), ALL["asqg"])
    dataset = loaded(write("graph", text))
    assert (dataset.graph.length.tolist(), dataset.inputs.warnings) == ([9, 9, 9, 10], [])


@pytest.mark.parametrize("header", ["H\tVN:Z:1.0", "H\tVN:Z:2.0", ""])
def test_mixed_gfa_keeps_the_paths_of_both_versions(write, header):
    graph = loaded(write("graph", ALL["gfa 1 and 2"].replace("H\tVN:Z:2.0", header))).graph
    assert list(paths_of(graph).values()) == ["1+2+4+", "1+3+4+", "4-2-"]


def test_wtdbg2_edges_give_strands_and_distances_in_bins(write):
    dataset = loaded(write("g.dot", samples.WTDBG2))
    graph = dataset.graph
    assert rows(find_superbubbles(graph)) == [("N1+", "N4+", 4, 4 * 256, 9 * 256)]
    assert "N2-" in map(graph.vertex_name, graph.head[graph.tail == 0])
    assert (graph.depth.tolist(), dataset.inputs.warnings) == (list(DEPTH.values()), [])


@pytest.mark.parametrize(
    ("headers", "format_"),
    [
        (["ctg0 LN:i:9 RC:i:31 XC:f:1.000000"], Format.SEQUENCES),
        (["0 LN:i:9 RC:i:31 XC:f:1.000000"], Format.SEQUENCES),
        (["Utg12 LN:i:9 RC:i:31 XO:i:0"], Format.SEQUENCES),
        (["utg000001l LN:i:9"], Format.SEQUENCES),
        (["0 LN:i:9"], Format.UNITIGS),
        (["0 LN:i:9 C:1f:5"], Format.UNITIGS),
        (["SRR1_0 ka:f:3.0", "SRR1_1 ka:f:2.5 L:+:1:-"], Format.UNITIGS),
    ],
)
def test_contigs_with_tags_are_not_unitigs(write, headers, format_):
    text = "".join(f">{header}\nGATTACAGG\n" for header in headers)
    assert detect(source.Source(write("in.fa", text))) is format_


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd.compress])
def test_every_compressed_stream_is_read_or_the_file_is_refused(write, compress):
    text = ALL["gfa"].encode()
    first, second = (
        compress(part) for part in (text[: text.index(b"L")], text[text.index(b"L") :])
    )
    for padding in (b"", bytes(4), bytes(200_000), compress(b"")):
        table = table_of(write("graph", first + padding + second + padding))
        assert rows(table) == [("1+", "4+", 4, 5, 5)]
    middle = len(second) // 2
    for bad in (second[:1], second[:-3], b"?" + second[1:], second[:middle] + b"\xff" * middle):
        with pytest.raises(DataError, match="the compressed .* data (is damaged|ends early)"):
            loaded(write("graph", first + bad))


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (b"\x76\x80\xbd\xba", "odgi graph .* `odgi view -g -i "),
        (b"\xf6\xf5\x96\xa1", "XG graph .* `vg convert -f "),
        (b"\2\2XG\xde\x2d\xf6\xf5\x96\xa1", "XG graph"),
        (b"\xb7\x9e\xf7\x5d", "vg graph .* `vg convert -f "),
        (b"(MO8", "vg graph"),
        (b"\2\2VG\xdf\n", "vg graph"),
        (b"\1\xc7\xae\7\n\r\n\2GT", "vg graph"),
        (b"\xe9\7\3GAM", "GAM file .* `vg convert -G "),
    ],
)
def test_binary_graphs_get_the_command_that_converts_them(write, start, message):
    for content in (start + bytes(40), gzip.compress(start + bytes(40))):
        with pytest.raises(DataError, match=message + ".*my graph'"):
            loaded(write("my graph", content))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("chr1\t10\t20\nchr1\t15\t40\n", "BED"),
        ("1\t1000\t2000\n2\t0\t40\n", "BED"),
        ("4\t0\t9\tgene\t0\t-\n", "BED"),
        ("track name=genes\nchr1 10 20 a\n", "BED"),
        ("chrom\tstart\tend\nchr1\t10\t20\nchr1\t20\t30\n", "BED"),
        ("utg000001l\t0\t1520\t0\nutg000001l\t9000\t9100\t2\n", "BED"),
        ("##gff-version 3\nchr1\t.\tgene\t1\t9\t.\t+\t.\tID=a\n", "GFF"),
        ('1\thavana\texon\t1\t9\t.\t-\t0\tgene_id "a"; x "b";\n', "GTF"),
        ("1\t500\t3\t60\t61\n2\t70\t515\t60\t61\n", ".fai"),
        ("scaffold_1\t1\t90\t1\tW\tctg1\t1\t90\t+\n", "AGP"),
        ("Name,Colour\n1,red\n2,#00ff00\n", "colours"),
        ("My colours\nmade today,\nColour,Name\nteal,1\nteal,2\n", "colours"),
        ("1,red\n2,#00FF00\n", "colours"),
        ("contig,bin\nedge_1,a\nedge_2,b\n", "colours"),
        ("node\tlength\tcoverage\n1\t2\t30.5\n2\t900\t7\n", "values"),
        ("node\tmat\tpat\tmat:pat\tcolor\nutig4-1\t0\t9\t0:9\t#8888FF\n", "colours"),
        ("chr1\t5000\nchr2\t700\n", "values"),
        ("1\tCGA\n3\tATGTC\n", ".cf_seg"),
        ("Reference:1_Sequence:ref1\t1+ 3- N5 6-\n", ".cf_seq"),
        pytest.param("ref1\t" + "123+ " * 30_000 + "\n", ".cf_seq", id="a long tiling"),
        ("id\tentrance\texit\tsize\tparent\tstart\tend\n", "table of superbubbles"),
    ],
)
def test_side_files_are_named_alone_and_beside_a_graph(write, text, kind):
    side = write("side", text)
    is_read = kind in ("BED", "GFF", "GTF")  # beside a graph
    for paths in ([side], [write("graph", ALL["gfa"]), side])[: 2 - is_read]:
        with pytest.raises(DataError) as refusal:
            loaded(*paths)
        assert str(refusal.value).startswith(f"{side}: this is") and kind in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "1\t2\t500\n2\t3\t700\n",
        "1 2 5\n1 3 5\n",
        "s 1 5\n1 2 5\n",
        "s 1\ns 2\n",
        "ACG CGT\nCGT GTA\n",
        "1+ 2-\n3+ 4+\n",
        "start,end\n1,2\n2,3\n",
        "id,start,end\ne,1,2\nf,2,3\n",
        "u,v,length\n1,2,9\n2,3,9\n",
        "node,next,length\n1,2,9\n2,3,9\n",
        "source,target,colour\n1,2,red\n3,4,red\n",
        "source\ttarget\nchr1\t5000\nchr2\t700\n",
        "from\tto\tnote\nglucose\tNAD+\tx\nNAD+\tb\ty\n",
    ],
)
def test_edge_lists_that_resemble_side_files(write, text):
    assert loaded(write("edges", text)).graph.edge_count == 2


def test_a_scaffold_gap_counts_as_so_many_n(write):
    text = 'digraph { "a+" [l=4] "b+" [l=3] "c+" [l=2]; "a+" -> "b+" [d=2];'
    text += ' "b+" -> "c+" [d=0]; "a+" -> "c+" [d=7] }'
    table = table_of(write("g.dot", text), write("b.fa", ">a\nACGT\n>b\nGGG\n>c\nTT\n"))
    assert rows(table) == [("a+", "c+", 3, 5, 7)]
    assert sorted(text.replace("-", "") for text in aligned(table)) == ["NNGGG", "NNNNNNN"]
    assert_drawable(table, 0)
    assert rows(table_of(write("g.gfa", b"".join(gfa_lines(table.graph))))) == rows(table)


def test_one_strand_of_an_edge_labelled_graph_is_read_with_a_warning(write):
    dataset = loaded(write("g.gv", re.sub(r"\t-2 -> -1[^]]*];", "", ALL["lja"])))
    assert rows(find_superbubbles(dataset.graph)) == [("1", "2", 2, 1500, 26000)]
    assert "without a reverse complement" in dataset.inputs.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"BAM\1" + bytes(40)), "line 1: this is a BAM"),
        ("@HD\tVN:1.6\n@SQ\tSN:a\tLN:9\n", "line 1: this is a SAM"),
        ("##fileformat=VCFv4.2\n#CHROM\tPOS\na\t1\n", "line 1: this is a VCF"),
        ("\n<!DOCTYPE html>\n<html>404</html>", "line 1: this is a web page"),
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n",
            "line 1: this is a Git LFS pointer",
        ),
        (b"PK\3\4" + bytes(40), "archive"),
        ("# only\n\n", "empty"),
        ("Dear colleague,\nhere is the graph.\n", "the format is not recognised"),
        ("from\tto\tnote\n1\t2\tx\n2\t3\tx\n\t4\tx\n", "line 4: an edge needs two names"),
        ("1 2\n2 3\n4\n", "line 3: an edge needs two names"),
        (ALL["gfa2"].split("\t0\t4\t4M")[0], "line 5: an E line needs"),
        (ALL["gfa2"] + "O\tx\ty+\nO\ty\tx+\n", "holds itself"),
        (
            ALL["gfa2"] + "S\t1\t3\tAAA\n",
            "line 14: the name '1' is already that of a different segment, on line 1",
        ),
        (ALL["spades fastg"][:-4], "line 22: this record lacks"),
        (
            ALL["spades fastg"] + ">EDGE_1_length_4_cov_1;\nAAAA\n",
            "line 25: the name '1' is already",
        ),
        (ALL["velvet"].split("NODE\t4")[0], "line 1: 4 nodes are stated, and 3 follow"),
        ("1 1 5\nNODE 1 999999999999 1 1\nA\nT\n", "line 2: this node needs two lines"),
        (ALL["asqg"][:-9], "line 10: an ED line needs"),
        (ALL["bcalm"][:-3], "line 7: this unitig lacks"),
        (ALL["lja"][:-9], "truncated"),
        ("digraph {\na -> -> b }", "line 2: DOT needs a name here"),
        ("graph { a -- b }", "undirected"),
        ("digraph " + "{" * 5000, "nest over 100 deep"),
        (ALL["gml"][:-9], "the GML cannot be read"),
        (ALL["gml"].replace("directed 1", ""), "undirected"),
        ("graph [ " + "a [ " * 5000, "nests too deep"),
        (ALL["graphml"][:-9], "line 12: the GraphML cannot be read"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
    ],
)
def test_unusable_files_are_refused(write, content, message):
    path = write("bad.gfa", content)
    with pytest.raises(DataError) as refusal:
        loaded(path)
    assert str(refusal.value).startswith(str(path)) and message in str(refusal.value)


def test_a_gfa_cut_within_its_first_line_is_not_an_edge_list(write):
    assert "empty sequence" in loaded(write("cut.gfa", "S\ta")).inputs.warnings[0]


def test_limits_on_line_length_and_memory(write, monkeypatch):
    path = write("g.gfa", "H\tVN:Z:1.0\nS\ta\t" + "A" * 5_000_000)
    assert loaded(path).graph.length.tolist() == [5_000_000]
    monkeypatch.setattr(source, "MAX_LINE_BYTES", 1_000_000)
    with pytest.raises(DataError, match="line 2: this line or record is longer"):
        loaded(path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=3 << 20))
    with pytest.raises(DataError, match="too large for the memory that is free"):
        loaded(path)


def test_a_claimed_length_allocates_nothing(write):
    text = ALL["gfa"].replace("CAGGATCCA", "*\tLN:i:900000000000")
    table = table_of(write("g.gfa", text))
    assert table.longest[0] == 900_000_000_000 - 4
    assert_drawable(table, 0)


def metrics(table):
    columns = ("size", "edges", "paths", "shortest", "longest", "level", "hairpin")
    return sorted(zip(*(getattr(table, name).tolist() for name in columns), strict=True))


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    names=st.lists(st.text("ab0+-:#/é", min_size=1), min_size=20, max_size=20, unique=True),
)
def test_rewriting_renaming_reordering_and_flipping_change_no_metric(write, seed, names):
    random = Random(seed)
    segments, links = random_gfa(random)
    table = table_of(write("a.gfa", gfa(segments, links)))
    expected = metrics(table)
    assert metrics(table_of(write("b.gfa", b"".join(gfa_lines(table.graph))))) == expected
    assert (
        metrics(table_of(write("c.xml", "\n".join(nx.generate_graphml(to_networkx(table.graph))))))
        == expected
    )

    flipped = {name for name in segments if random.random() < 0.5}

    def moved(vertex):
        return names[int(vertex[:-1])] + (flip(vertex) if vertex[:-1] in flipped else vertex)[-1]

    segments = {
        names[int(n)]: reverse_complement(b) if n in flipped else b for n, b in segments.items()
    }
    links = [
        (moved(u), moved(v), n) if random.random() < 0.5 else (flip(moved(v)), flip(moved(u)), n)
        for u, v, n in links
    ]
    lines = gfa(segments, links).splitlines(True)
    random.shuffle(lines)
    assert metrics(table_of(write("d.gfa", "".join(lines)))) == expected


@settings(max_examples=200)
@given(seed=st.integers(0, 10**6), k=st.sampled_from([3, 4, 5, 8, 11, 32]))
def test_as_unipaths_gives_a_built_graph_back(write, seed, k, monkeypatch):
    monkeypatch.setattr("explorer.core.editing.unipaths._AT_ONCE", 7)
    built = loaded(write("in.fa", fasta(awkward_sequences(Random(seed), k))), k=k).graph
    again = loaded(write("out.gfa", b"".join(gfa_lines(built))), as_unipaths=True).graph
    assert rows(find_superbubbles(again)) == rows(find_superbubbles(built))
    if (built.tail != built.head).all() and np.isin(built.head, built.tail).any():
        assert contigs(again) == contigs(built)
        assert np.allclose(again.depth, built.depth) and np.array_equal(again.mirror, built.mirror)


def test_as_unipaths_without_bases_and_its_refusal(write):
    table = table_of(write("g.dot", ALL["abyss"]), as_unipaths=True)
    assert rows(table) == [("after 1+", "after 2+", 2, 5, 5)]
    with pytest.raises(DataError, match="overlaps run from 3 to 4"):
        loaded(write("g.gfa", ALL["gfa"].replace("4M", "3M", 1)), as_unipaths=True)
