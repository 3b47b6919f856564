"""A GBZ reads as the GFA that it was made from."""

import gzip
import subprocess
import sys
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import gbz as reader
from explorer.core.workspace.examples import RESOURCES
from tests.gbz import GENERIC, PATHS, SEGMENTS, gbz
from tests.graphs import bases, gfa, loaded


def as_gfa(segments, paths, references=""):
    used = {step[:-1] for steps in paths.values() for step in steps}
    links = [(*pair, 0) for steps in paths.values() for pair in pairwise(steps)]
    text = f"H\tRS:Z:{references}\n" + gfa({n: b for n, b in segments.items() if n in used}, links)
    for (sample, haplotype, contig, start), steps in paths.items():
        end = start + sum(len(segments[step[:-1]]) for step in steps)
        walk = "".join("><"[step[-1] == "-"] + step[:-1] for step in steps)
        if sample == GENERIC:
            text += f"P\t{contig}\t{','.join(steps)}\t*\n"
        else:
            text += f"W\t{sample}\t{haplotype}\t{contig}\t{start}\t{end}\t{walk}\n"
    return text


def assert_same(one, other):
    assert b"".join(gfa_lines(one)) == b"".join(gfa_lines(other))
    assert one.path_names == other.path_names
    assert (one.paths.samples, one.paths.own) == (other.paths.samples, other.paths.own)
    assert np.array_equal(one.paths.circles, other.paths.circles)
    assert np.array_equal(one.depth, other.depth) and np.array_equal(
        one.link_depth, other.link_depth
    )


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("chop", [None, 3])
def test_random_walks_read_as_their_gfa(write, version, chop):
    random = Random(version)
    for trial in range(15):
        names = sorted(random.sample(range(1, 40), random.randint(1, 8)))
        segments = {f"{'s' * bool(chop)}{n}": bases(random, random.randint(1, 9)) for n in names}
        steps = [name + sign for name in segments for sign in "+-"]
        paths = {
            (random.choice([GENERIC, "ref", "NA1"]), path, f"c{path}", 0): random.choices(
                steps, k=random.randint(1, 12)
            )
            for path in range(random.randint(1, 5))
        }
        paths["NA2", 1, "long", trial] = [steps[0]] * 300 if trial == 1 else steps[:1]
        ours = loaded(write("g.gbz", gbz(segments, paths, version, chop, "ref")))
        assert_same(ours.graph, loaded(write("g.gfa", as_gfa(segments, paths, "ref"))).graph)
        assert not ours.inputs.warnings


def test_the_file_that_compiles_the_kernels_is_current():
    smallest = gbz({"a": "AC"}, {("s", 0, "c", 0): ["a+"]}, version=1, chop=1)
    assert (RESOURCES / "smallest.gbz").read_bytes() == smallest


def test_a_node_with_hundreds_of_successors(write):
    segments = {str(n): "ACGT"[n % 4] for n in range(1, 301)}
    paths = {("s", 0, f"c{n}", 0): ["1+", f"{n}+"] for n in range(2, 301)}
    assert_same(
        loaded(write("g.gbz", gbz(segments, paths))).graph,
        loaded(write("g.gfa", as_gfa(segments, paths))).graph,
    )


def test_the_same_vcf_compressed_or_through_a_pipe(cli, write):
    data, options = (
        gbz(SEGMENTS, PATHS, references="ref"),
        ["--reference", "ref", "--format", "vcf"],
    )
    expected = cli("find", write("g.gfa", as_gfa(SEGMENTS, PATHS)), *options).out
    assert "chr1\t108\t1\tC\tGG" in expected
    assert cli("find", write("g.gz", gzip.compress(data)), *options).out == expected
    command = [sys.executable, "-m", "explorer", "find", "-", *options]
    assert subprocess.run(command, input=data, capture_output=True).stdout.decode() == expected


def test_only_the_reference_is_read_if_the_paths_would_not_fit(write, monkeypatch):
    paths = PATHS | {("NA2", 1, "c", 0): ["7+"] * 1000}
    path = write("g.gbz", gbz(SEGMENTS, paths, references="ref"))
    whole = loaded(path).graph
    monkeypatch.setattr(reader, "free_memory", lambda: 10_000)
    revision = loaded(path)
    assert revision.graph.paths.names.texts() == ["x", "ref#0#chr1:100-113"]
    assert np.array_equal(revision.graph.depth, whole.depth)
    assert "only the reference's were read" in revision.inputs.warnings[0]
    with pytest.raises(DataError, match="even the reference's"):
        loaded(write("g.gbz", gbz(SEGMENTS, paths, references="NA2")))


def test_a_path_that_ends_inside_a_segment_leaves_the_nodes_apart(write):
    revision = loaded(write("g.gbz", gbz(SEGMENTS, PATHS | {("cut", 0, "c", 0): [2, 4]}, chop=3)))
    assert revision.graph.names.texts() == list("12345678")
    assert revision.graph.paths.lengths.tolist() == [13, 13, 14, 15, 6]
    assert "nodes are shown" in revision.inputs.warnings[0]


def test_every_cut_and_every_huge_size_is_refused_or_harmless(cli, write):
    data = gbz(SEGMENTS, PATHS, chop=3)
    whole = loaded(write("g.gbz", data)).graph
    for end in range(5, len(data), 13):
        with pytest.raises(DataError, match="g.gbz: this GBZ is damaged or truncated"):
            loaded(write("g.gbz", data[:end]))
    for at in range(8, len(data), 8):
        try:
            graph = loaded(write("g.gbz", data[:at] + b"\xff" * 7 + b"\x0f" + data[at + 8 :])).graph
        except DataError as error:
            assert "g.gbz" in str(error)
        else:
            assert np.array_equal(graph.paths.lengths, whole.paths.lengths)
    assert "version 9" in cli("find", write("g.gbz", b"GBZ \x09" + data[5:]), status=1).err
