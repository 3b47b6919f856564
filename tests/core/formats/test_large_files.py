"""What makes reading large graphs quick, against the plain way to do the same."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import source, spool
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.growing import Growing
from explorer.core.formats.names import index_names, look_up_all
from explorer.core.formats.segments import Links, Segments, segment_graph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from tests.graphs import SNP_GFA, loaded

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


def test_a_growing_array_is_its_parts_joined():
    for seed in range(50):
        random, growing = np.random.default_rng(seed), Growing(np.int32)
        parts = [random.integers(0, random.integers(1, 3), random.integers(9)) for _ in range(12)]
        for part in parts:
            growing.append(part)
        assert growing.values().tolist() == np.concatenate(parts).tolist()


def test_lines_are_the_same_wherever_a_block_is_cut(write, monkeypatch):
    lines = [f"S\t{i}\t{'A' * (i * i % 23 + 1)}" for i in range(40)]
    path = write("g.gfa", "\n".join(lines))
    for size in (1, 7, 64):
        monkeypatch.setattr(source, "_LINE_BLOCK_BYTES", size)
        assert list(source.Source(path).lines(Progress())) == list(enumerate(lines, 1))
