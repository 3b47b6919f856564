import gzip
from random import Random

import numpy as np
import pytest

from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import source
from tests.graphs import SNP_GFA, loaded, table_of


def text_of(graph):
    return b"".join(gfa_lines(graph)).decode()


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.rstrip(),
        lambda text: text.replace("\t", "  "),
        lambda text: text.replace("\n", " \t\n\n# note\n"),
        lambda text: text.replace("GATTACA", "gattaca"),
        lambda text: "".join(sorted(text.splitlines(True), key=lambda line: line[0] != "L")),
        lambda text: text + "L\td\t-\tb\t-\t0M\nL\ta\t+\tb\t+\t0M\nA\ta\t0\t-\tread\n",
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_they_are_saved_give_the_same_graph(write, saved):
    dataset = loaded(write("é x.TXT", saved(SNP_GFA)))
    assert text_of(dataset.graph) == text_of(loaded(write("clean.gfa", SNP_GFA)).graph)
    assert dataset.inputs.warnings == []


def test_lines_may_span_blocks(write, monkeypatch):
    path = write("g.gfa", (SNP_GFA + "P\tp\ta+,c+,d+\t*\n").replace("\n", "\r\n"))
    whole = text_of(loaded(path).graph)
    monkeypatch.setattr(source, "HEAD_BYTES", 12)
    for size in range(1, 20):
        monkeypatch.setattr(source, "BLOCK_BYTES", size)
        assert text_of(loaded(path).graph) == whole


@pytest.mark.parametrize(
    ("tags", "depth"),
    [
        ("DP:f:7.5", 7.5),
        ("dp:i:-2", -2),
        ("km:f:3.0\tKC:i:999", 3),
        ("RC:i:999\tll:f:1.5e+01", 15),
        ("rd:i:0", 0),
        ("KC:i:42", 42 / (10 - 3)),
        ("FC:f:1.2e2", 12),
    ],
)
def test_depth_tags(write, tags, depth):
    graph = loaded(
        write("g.gfa", f"S\ta\t*\tLN:i:10\t{tags}\nS\tb\tACGTA\nL\ta\t+\tb\t+\t3M\n")
    ).graph
    assert graph.depth[0] == pytest.approx(depth)
    assert np.isnan(graph.depth[1])


def test_without_depth_tags_paths_give_the_depth(write):
    text = (
        SNP_GFA.replace("DP:", "xx:")
        + "P\t1\ta+,b+,d+\t*\nP\t2\td-,b-,a-\t*\nW\ts\t0\tc\t*\t*\t>a>c>d\n"
    )
    graph = loaded(write("g.gfa", text)).graph
    assert graph.depth.tolist() == [3, 2, 1, 3]
    assert graph.link_depth[graph.out_edges(0)].tolist() == [2, 1]


@pytest.mark.parametrize(("cigar", "overlap"), [("4M", 4), ("2M1I2M", 4), ("1=1X2D1M3I", 5)])
def test_an_overlap_is_its_smaller_span(write, cigar, overlap):
    graph = loaded(
        write("g.gfa", f"S\ta\tACGTACGT\nS\tb\tACGTACGT\nL\ta\t+\tb\t-\t{cigar}\n")
    ).graph
    assert graph.overlap.tolist() == [overlap, overlap]


def test_names_are_text(write):
    names = ["0", "007", "7", "a-b", "x+", "a:b/1", "HG002#1#chr1", "ü"]
    text = "".join(f"S\t{name}\tA\n" for name in names) + "P\tp\t007+,x+-,a-b+\t*\n"
    graph = loaded(write("g.gfa", text)).graph
    assert [graph.vertex_name(v) for v in graph.paths.steps[0]] == ["007+", "x+-", "a-b+"]
    assert [graph.names.text(s) for s in range(len(names))] == names


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        (
            "L\tx\t+\ty\t+\t0M\nL\ta\t+\tz\t+\t0M",
            "Links that name an undefined segment, left out: 2 (first on line 10).",
        ),
        ("P\tp\ta+,z+\t*", "Path steps that name an undefined segment"),
        ("P\tp\ta+,d+\t*", "Path steps with no link"),
        ("P\tp\ta,b\t*", "Path steps with no sign, read as +: 2"),
        ("P\tp\ta+,b+", "Paths with no overlaps field"),
        ("S\te\t\tLN:i:0", "Segments with an empty sequence"),
        ("S\te\t*", "Segments with neither bases nor a length"),
        ("S\te\tACG\tLN:i:9", "Stated lengths that differ"),
        ("S\te\tACG\tDP:Z:deep", "Tags of the wrong type"),
        ("S\te\tACG\nL\td\t+\te\t+\t4M", "Overlaps longer than their segment"),
        ("S\te\tACG\nL\td\t+\te\t+\t*", "Overlaps that are not stated"),
        ("S\te\tACG\nL\td\t+\te\t+\t0S", "Overlaps written as a clip"),
        ("S\te\tACG\nL\td\t+\te\t+\t2", "Overlaps that are a bare number"),
        ("L\tb\t-\ta\t-\t1M", "Twin or repeated links whose overlaps disagree"),
        ("S\tb\tC", "Segments defined twice"),
    ],
)
def test_a_flawed_file_loads_with_one_warning(write, lines, warning):
    path = write("g.gfa", SNP_GFA + lines)
    (found,) = loaded(path).inputs.warnings
    assert found.startswith(warning)
    table = table_of(path)
    assert (table.size[0], table.shortest[0], table.longest[0]) == (4, 1, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "g.gfa: the file is empty"),
        ("H\tVN:Z:1.0\n", "no segments"),
        (SNP_GFA + "L\ta\t+\tb", "g.gfa, line 10: an L line needs two segments"),
        (SNP_GFA + "S", "line 10: the S line has no name"),
        (SNP_GFA + "S\te\tAC?T", "line 10: the sequence holds"),
        (SNP_GFA + "P\tp", "line 10: the path has no steps"),
        (
            SNP_GFA + "S\tb\tT",
            "line 10: the name 'b' is already that of a different segment, on line 3",
        ),
        (SNP_GFA + "S\te\t*\tLN:i:99999999999999999999", "line 10: the segment claims"),
        pytest.param(
            SNP_GFA + f"S\te\t{'A' * 70_000}\nE\t*\td+\te+\t5$\t5$\t0\t0\t*",
            "line 11: an edge of GFA 2",
            id="late E line",
        ),
        (Random(0).randbytes(2000), "binary data"),
        (gzip.compress(SNP_GFA.encode())[:-20], "truncated"),
    ],
)
def test_an_unusable_file_is_refused(write, content, message):
    with pytest.raises(DataError) as refusal:
        loaded(write("g.gfa", content))
    assert message in str(refusal.value)
