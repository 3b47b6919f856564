"""Known answers for real graphs, genomes and reads. See docs/development.md for the data."""

import csv
import gzip
import re
from collections import defaultdict

import numpy as np
import pytest

from explorer.core import dna
from explorer.core.alignment.columns import measured_columns
from explorer.core.debruijn.index import build_index
from explorer.core.drawing.picture import picture_of
from explorer.core.interpretation.summary import summarise
from explorer.core.kernels import Workers
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from tests.checks import assert_drawable
from tests.graphs import flip, loaded, table_of
from tests.reference import reverse_complement


def totals(table):
    listed = ~table.trivial
    return {
        "superbubbles": listed.sum(),
        "sum_size": table.size[listed].sum(),
        "max_size": table.size[listed].max(initial=0),
        "sum_shortest": table.shortest[listed].sum(),
        "sum_longest": table.longest[listed].sum(),
        "nested": np.count_nonzero(table.level[listed]),
    }


@pytest.fixture(scope="module")
def expected(corpus):
    with (corpus / "expected.tsv").open() as file:
        return {row.pop("file"): row for row in csv.DictReader(file, delimiter="\t")}


@pytest.fixture(scope="module")
def aureus(ragout):
    return loaded(*sorted((ragout / "S.Aureus" / "references").glob("*.fasta.gz")))


def test_corpus_figures(corpus, expected):
    assert len(expected) >= 45
    for name, row in expected.items():
        graph = loaded(corpus / name).graph
        for algorithm in ("linear", "onodera"):
            table = find_superbubbles(graph, algorithm)
            found = summarise(table) | totals(table)
            wanted = {key: int(value) for key, value in row.items() if value}
            assert {key: found[key] for key in wanted} == wanted, name


def test_every_corpus_superbubble_is_drawable(corpus, expected):
    for name in expected:
        table = table_of(corpus / name)
        for row in range(min(len(table), np.count_nonzero(~table.trivial) + 50)):
            assert_drawable(table, row)


@pytest.mark.parametrize(
    "names",
    [
        ("abyss-k48.gfa", "abyss-k48.gfa2", "abyss-k48.gv"),
        ("velvet-bandage-sample.LastGraph", "gfaviz-graph.gfa2"),
        ("spades-unicycler-test.fastg", "unicycler-test.gfa"),
    ],
)
def test_files_that_hold_the_same_graph_agree(corpus, names):
    def contents(graph):
        ends = zip(
            map(graph.vertex_name, graph.tail),
            map(graph.vertex_name, graph.head),
            graph.overlap,
            strict=True,
        )
        rows = range(len(graph.names))
        return set(ends), {
            (graph.names.text(s), graph.length[s], graph.sequences.text(s)) for s in rows
        }

    first, *others = (contents(loaded(corpus / name).graph) for name in names)
    assert others == [first] * len(others)


def test_bcalm_unitigs_as_unipaths_give_the_built_table(cli, corpus):
    built = cli("find", corpus / "reads-dory-subset.fa", "-k", 21, "--trivial").out
    assert (
        cli("find", corpus / "bcalm-dory-k21.unitigs.fa", "--as-unipaths", "--trivial").out == built
    )


def test_five_aureus_genomes(aureus):
    table = find_superbubbles(aureus.graph)
    summary = summarise(table)
    assert [summary["kmers"], *totals(table).values()] == [
        4_488_860,
        25_175,
        69_550,
        200,
        1_068_505,
        1_138_508,
        1_814,
    ]
    assert list(summary["histogram"].values()) == [19_497, 5_328, 296, 25, 10, 8, 3, 8]
    assert (summary["size_5_or_more"], summary["ratio_below_1_05"]) == (1_754, 1_638)


def test_every_aureus_superbubble_is_drawable(aureus):
    table = find_superbubbles(aureus.graph)
    for row in np.flatnonzero(~table.trivial):
        assert_drawable(table, row)


def test_dory(corpus):
    table = table_of(corpus / "reads-dory-subset.fa", k=21)
    assert [summarise(table)["kmers"], *totals(table).values()] == [
        212_475,
        36,
        78,
        4,
        1_131,
        1_298,
        0,
    ]


@pytest.mark.parametrize(
    ("k", "min_count", "figures"),
    [
        (27, 3, [186_748, 131, 351, 41, 6_228, 7_865, 15]),
        (28, 3, [187_020, 122, 335, 41, 5_906, 7_543, 14]),
        (77, 2, [199_288, 28, 60, 4, 2_435, 2_435, 0]),
    ],
)
def test_unicycler_reads(unicycler, k, min_count, figures):
    table = table_of(*unicycler.glob("short_reads_?.fastq.gz"), k=k, min_count=min_count)
    assert [summarise(table)["kmers"], *totals(table).values()] == figures


@pytest.mark.parametrize(
    ("distance", "figures"),
    [
        (None, [806, 73_625, 90]),
        (950, [291, 207_882, 56]),
        (2_950, [81, 697_363, 14]),
        (5_950, [1, 4_639_675, 0]),
    ],
)
def test_e_coli(ragout, distance, figures):
    genome = ragout / "E.Coli" / "references" / "MG1655-K12.fasta.gz"
    table = table_of(
        genome, k=50, circular=True, single_strand=True, paired=bool(distance), distance=distance
    )
    summary = summarise(table)
    assert [summary[name] for name in ("unipaths", "n50", "superbubbles")] == figures


def test_the_index_of_a_bacterial_genome_takes_at_most_5_bits_an_edge(ragout):
    dataset = loaded(ragout / "E.Coli" / "references" / "MG1655-K12.fasta.gz")
    assert 4 < build_index(dataset.graph, Workers(2, Progress())).bits_per_edge <= 5


@pytest.mark.parametrize(
    ("name", "sample"), [("mc-micb-kir3dl1.gfa", "GRCh38"), ("pggb-chr6-C4.gfa", "grch38")]
)
def test_rows_and_positions_cut_the_paths_own_sequence(corpus, cli, name, sample):
    """The paths are spelled here from the file's text, without the reader."""
    lines = [line.split("\t") for line in (corpus / name).read_text().splitlines()]
    bases = {fields[1]: fields[2] for fields in lines if fields[0] == "S"}
    bases = {
        name + sign: strand(text)
        for name, text in bases.items()
        for sign, strand in zip("+-", (str, reverse_complement), strict=True)
    }
    paths = {fields[1]: fields[2].split(",") for fields in lines if fields[0] == "P"}
    for _, who, haplotype, chrom, start, end, walk, *_ in (
        fields for fields in lines if fields[0] == "W"
    ):
        steps = [step + "+-"[way == "<"] for way, step in re.findall(r"([<>])([^<>]+)", walk)]
        paths[f"{who}#{haplotype}#{chrom}:{start}-{end}"] = steps
    stretches = defaultdict(list)  # by path and superbubble: the bases between its ends
    table = table_of(corpus / name)
    ends = {}
    for row in np.flatnonzero(~table.trivial):
        s, t = map(table.graph.vertex_name, (table.entrance[row], table.exit[row]))
        ends[s], ends[flip(t)] = (row, t, str), (row, flip(s), reverse_complement)
    for path, steps in paths.items():
        for i, step in enumerate(steps):
            if step in ends and ends[step][1] in (ahead := steps[i + 1 : i + 150]):
                row, exit_, strand = ends[step]
                stretches[path, row].append(
                    strand("".join(map(bases.get, ahead[: ahead.index(exit_)])))
                )

    drawn = defaultdict(list)
    for row in np.flatnonzero(~table.trivial):
        picture = picture_of(table, row, Progress())
        start, stop = measured_columns(picture.bubble, picture.layout.alignment)
        for number, shown in enumerate(picture.rows):
            text = dna.text_of(picture.strip("row", number).text[start:stop]).replace("-", "")
            for path in set(shown.names) & paths.keys():
                drawn[path, row] += [text] * shown.names.count(path)
    assert len(drawn) > 20_000
    assert {key: sorted(texts) for key, texts in drawn.items()} == {
        key: sorted(texts) for key, texts in stretches.items()
    }

    own = {
        path.split("#")[-1].split(":")[0]: path for path in paths if path.startswith(sample + "#")
    }
    bed = [
        line.split("\t")
        for line in cli(
            "find", corpus / name, "--format", "bed", "--reference", sample
        ).out.splitlines()
    ]
    assert len(bed) == sum(
        len(texts) for (path, _), texts in stretches.items() if path in own.values()
    )
    whole = {chrom: "".join(map(bases.get, paths[path])) for chrom, path in own.items()}
    for chrom, start, end, number in bed:
        offset = int(own[chrom].split(":")[1].split("-")[0])
        cut = whole[chrom][int(start) - offset : int(end) - offset]
        assert {cut, reverse_complement(cut)} & set(stretches[own[chrom], int(number) - 1])


@pytest.mark.parametrize(
    ("binary", "text", "reference"),
    [
        ("example-v1.gbz", "example.gfa", "A"),
        ("example-v2.gbz", "example.gfa", "sample"),
        ("translation-v2.gbz", "translation.gfa", "A"),
        ("micb-kir3dl1.gbz", "micb-kir3dl1.gfa.gz", "GRCh38"),
    ],
)
def test_a_gbz_gives_the_results_of_its_gfa(cli, corpus, write, binary, text, reference):
    """The last GFA has the GBZ's nodes, not its segments: other names, and one cut in three."""
    binary, text = corpus / "gbz" / binary, corpus / "gbz" / text
    if is_of_nodes := text.suffix == ".gz":  # and its paths in another order, which ALT follows
        lines = gzip.decompress(text.read_bytes()).decode().splitlines(True)
        walks = {"{}#{}#{}:{}-{}".format(*w.split()[1:]): w for w in lines if w[0] == "W"}
        ordered = [walks.pop(name) for name in loaded(binary).graph.paths.names.texts()]
        assert not walks
        text = write("g.gfa", "".join([line for line in lines if line[0] != "W"] + ordered))

    def results(path, *options):
        printed = cli("find", path, "--reference", reference, *options).out
        of_nodes = ["entrance", "exit", "size", "edges"] * is_of_nodes
        lines = re.sub(r"##.*\n" + r"|SIZE=\d+" * is_of_nodes, "", printed).splitlines()
        return [row | dict.fromkeys(of_nodes) for row in csv.DictReader(lines, delimiter="\t")]

    for options in (["--snarls"], ["--snarls", "--nested", "--format", "vcf"]):
        assert results(binary, *options) == results(text, *options) != []
