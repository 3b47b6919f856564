"""What makes large graphs quick, against the plain way to do the same."""

import csv
import io
import json
import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from explorer.core.contigs import contigs
from explorer.core.errors import DataError
from explorer.core.exports import table as table_export
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import source, spool
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.names import index_names, look_up_all
from explorer.core.formats.segments import Links, Segments, segment_graph
from explorer.core.maps.sketch import distances
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, distinct, runs_of
from explorer.core.table import cells
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace
from tests.graphs import SNP_GFA, loaded, table_of

NAMES = st.text("ab1", min_size=1, max_size=4)


@given(st.lists(NAMES, min_size=1, max_size=60), st.lists(NAMES, max_size=40))
def test_names_are_found_as_by_a_dictionary(names, asked):
    index, first = index_names(Ragged.from_texts(names))
    assert first.tolist() == list(map(names.index, names))
    text = Ragged.from_texts(asked := 30 * asked)  # several batches
    bounds = np.column_stack([text.starts[:-1], text.starts[1:]]).astype(np.int32)
    found = look_up_all(index, text.values, bounds)
    assert found.tolist() == [names.index(name) if name in names else -1 for name in asked]


def test_names_with_equal_digests_stay_apart():
    """Among so many, some of the 31-bit digests are sure to be equal."""
    names, others = (Ragged.from_texts(f"s{n}{end}" for n in range(300_000)) for end in "ab")
    index, _ = index_names(names)
    digests = index.slots[index.slots >= 0] >> 32
    assert len(set(digests.tolist())) < len(digests) == len(names)
    bounds = np.column_stack([names.starts[:-1], names.starts[1:]]).astype(np.int32)
    assert (look_up_all(index, names.values, bounds) == np.arange(len(names))).all()
    assert (look_up_all(index, others.values, bounds) == -1).all()


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(0, 3)), max_size=30))
def test_links_are_merged_with_their_twins(links):
    least = {}
    for tail, head, overlap in links:
        for ends in ((tail, head), (head ^ 1, tail ^ 1)):
            least[ends] = min(overlap, least.get(ends, overlap))
    segments = Segments(Ragged.from_texts("abcd"), Ragged.blank(4), np.full(4, 9), np.ones(4))
    listed = Links(*np.array(links, np.int64).reshape(-1, 3).T)
    graph = segment_graph(segments, listed, Flaws(), Progress())
    ends = zip(graph.tail.tolist(), graph.head.tolist(), strict=True)
    assert list(zip(ends, graph.overlap.tolist(), strict=True)) == sorted(least.items())
    assert (graph.tail[graph.edge_mirror] == graph.head ^ 1).all()
    assert (graph.head[graph.edge_mirror] == graph.tail ^ 1).all()


@given(st.lists(st.tuples(st.integers(0, 10**13), st.integers(0, 10**5)), min_size=1))
@example([(100_005, 100_000), (100_015, 100_000), (33, 32), (20_001, 20_000), (5, 0)])
def test_ratios_are_written_as_python_would(pairs):
    ratios = [a / b if b else math.inf for a, b in pairs]
    assert cells.four_decimals(np.array(ratios)).texts() == [f"{ratio:.4f}" for ratio in ratios]


@given(st.lists(st.integers(-1, 2**63 - 1)))
def test_whole_numbers_are_written_as_python_would(numbers):
    written = cells.decimal(np.array(numbers, np.int64), "null").texts()
    assert written == ["null" if number < 0 else str(number) for number in numbers]


@pytest.mark.parametrize("name", ["a", 'a"b', "a,b", "a\\b", "é"])
def test_tables_in_chunks_read_back_in_every_style(write, monkeypatch, name):
    monkeypatch.setattr(table_export, "_ROWS_PER_CHUNK", 1)
    text = SNP_GFA.replace("\ta\t", f"\t{name}\t") + "S\te\tT\nL\td\t+\te\t+\t0M\n"
    table = table_of(write("g.gfa", text))
    tsv, commas, records = (
        b"".join(table_export.table_chunks(table, np.arange(2), style, table.columns())).decode()
        for style in ("tsv", "csv", "json")
    )
    rows = [line.split("\t") for line in tsv.splitlines()]
    assert rows == list(csv.reader(io.StringIO(commas)))
    assert [row[1] for row in rows] == ["entrance", f"{name}+", "d+"]
    assert [(r["id"], r["entrance"], r["parent"], r["hairpin"]) for r in json.loads(records)] == [
        (1, f"{name}+", None, False),
        (2, "d+", None, False),
    ]


@pytest.mark.parametrize("threads", [1, 3])
def test_mapped_sequences_give_the_same_graph(write, monkeypatch, threads):
    path = write("g.gfa", SNP_GFA + "P\tp\ta+,c+,d+\t*\n")
    whole = b"".join(gfa_lines(loaded(path).graph))
    monkeypatch.setattr(source, "HEAD_BYTES", 12)
    monkeypatch.setattr(source, "BLOCK_BYTES", 7)
    monkeypatch.setattr(spool, "IN_MEMORY", 8)
    graph = loaded(path, threads=threads).graph
    assert isinstance(graph.sequences.values.base, np.memmap)
    assert b"".join(gfa_lines(graph)) == whole


def test_a_temporary_folder_that_cannot_be_written_is_named(write, monkeypatch, tmp_path):
    monkeypatch.setattr(spool, "IN_MEMORY", 1)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with pytest.raises(DataError, match="temporary folder .*gone.*TMPDIR"):
        loaded(write("g.gfa", SNP_GFA))


@pytest.mark.parametrize("shipped", EXAMPLES[:2], ids=lambda shipped: shipped.pattern)
def test_contig_lengths_are_those_of_the_contigs(shipped):
    document = open_workspace(shipped.paths, shipped.options, Progress()).current.prepare(
        Progress()
    )
    for paired, lengths in enumerate(document.contig_lengths):
        records = contigs(document.graph_for_contigs(paired, Progress()), False, Progress())
        assert lengths.tolist() == [len(bases) for _, bases in records]


@given(
    st.lists(st.sampled_from(["", "snp", "indel", "mnp"]), min_size=1, max_size=9), st.booleans()
)
def test_texts_sort_stably_with_the_missing_last(texts, descending):
    texts = [texts[0]] * 2500 + texts  # so that a sample misses some
    table = table_of(EXAMPLES[3].paths[0])
    table.fill({"kind": np.array(texts)})
    order = sorted(range(len(texts)), key=texts.__getitem__, reverse=descending)
    expected = sorted(order, key=lambda row: not texts[row])
    assert table.sorted(np.arange(len(texts)), "kind", descending).tolist() == expected


@given(st.lists(st.integers(-3, 3)))
def test_distinct_values_and_runs(values):
    assert distinct(np.array(values, np.int64)).tolist() == sorted(set(values))
    groups = groupby(range(len(values)), lambda i: values[i] > 0)
    runs = [list(places) for is_run, places in groups if is_run]
    assert runs_of(np.array(values) > 0).tolist() == [[run[0], run[-1] + 1] for run in runs]


@given(st.lists(st.integers(-5, 5), min_size=6, max_size=6))
def test_the_distance_to_a_line_is_that_to_its_nearest_point(numbers):
    a, b, place = xy = np.array(numbers, np.float64).reshape(3, 2)
    nearest = np.hypot(*(np.linspace(a, b, 2001) - place).T).min()
    assert distances(xy, np.array([[0, 0, 1]]), *place)[0] == pytest.approx(nearest, abs=0.01)
