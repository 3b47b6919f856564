import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from random import Random

import numpy as np
import pytest

from explorer.core.drawing.picture import picture_of
from explorer.core.editing.compacting import remove_edges
from explorer.core.editing.popping import off_best_paths
from explorer.core.errors import DataError
from explorer.core.interpretation.kinds import kinds
from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.workspace import recovery
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.sbx import read_project, save_project
from explorer.core.workspace.workspace import Note
from tests import samples

VERSION_1 = Path(__file__).parents[2] / "data" / "version-1.sbx"


def assert_same(a, b, where="project"):
    """In every field, but for the k-mer index, which is made when it is first needed."""
    assert type(a) is type(b) or isinstance(a, int | np.integer | list | tuple), where
    if is_dataclass(a):
        lazy = {"summaries", "references"} if isinstance(a, Revision) else set()
        for name in {field.name for field in fields(a)} - {"index"} | lazy:
            assert_same(getattr(a, name), getattr(b, name), f"{where}.{name}")
    elif isinstance(a, dict):
        assert a.keys() == b.keys(), where
        for key in a:
            assert_same(a[key], b[key], f"{where}[{key}]")
    elif isinstance(a, list | tuple):
        for place, pair in enumerate(zip(a, b, strict=True)):
            assert_same(*pair, f"{where}[{place}]")
    else:
        np.testing.assert_equal(a, b, err_msg=where)


def pop(workspace, row):
    old = workspace.current
    edit = remove_edges(old.plain.graph, off_best_paths(old.plain, np.array([row])), Progress())
    workspace.add_edit(old.edited(edit, "Popped.", Progress()))


def worked_on(paths, options, example=None):
    workspace = open_workspace(paths, options, Progress(), example)
    table = workspace.current.plain
    table.fill(kinds(table, Progress()))
    workspace.set_note(False, len(table.trivial[~table.trivial]) - 1, Note(True, "naïve\n<b>"))
    workspace.view = {"selected": 0, "tab": "Summary"}
    pop(workspace, 0)
    return workspace


def assert_reopens_equal(workspace, path):
    save_project(workspace, path, Progress())
    workspace.path = path
    assert_same(workspace, read_project(path, Progress()))


@pytest.mark.parametrize("name", samples.ALL)
def test_a_graph_of_any_format_reopens_equal(write, tmp_path, name):
    workspace = worked_on([write("graph", samples.ALL[name])], Options())
    assert_reopens_equal(workspace, tmp_path / "p.sbx")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.pattern)
def test_an_example_reopens_equal(tmp_path, example):
    assert_reopens_equal(worked_on(example.paths, example.options, example), tmp_path / "p.sbx")


def test_a_project_of_read_pairs_needs_no_reads(cli, tmp_path):
    recipe = Recipe(length=8000, depth=60, paired=True, repeats=1, ploidy=2, variants=2)
    reads, path = simulate(recipe, None, tmp_path / "s", Progress())[:2], tmp_path / "p.sbx"
    assert_reopens_equal(worked_on(reads, Options(paired=True)), path)
    cli("build", *reads, "--paired", "-o", path)
    tables = [cli("find", *reads, option).out for option in ("--verdicts", "--paired")]
    for file in reads:
        file.unlink()
    assert [cli("find", path, option).out for option in ("--verdicts", "--paired")] == tables


def test_version_1_opens_whole():
    workspace = read_project(VERSION_1, Progress())
    first, edited = workspace.history
    assert (first.inputs.options.k, first.pairing.library.distance) == (5, 12)
    assert first.plain["verdict"][:3].tolist() == ["resolved"] * 3
    assert [revision.summaries[0]["superbubbles"] for revision in (first, edited)] == [3, 2]
    assert workspace.current is edited and workspace.view == {"selected": 0, "tab": "Summary"}
    assert workspace.noted_rows(False) == {1: Note(True, "naïve\n<b>")}


def test_version_1_of_a_segment_graph_opens_whole(cli, write, tmp_path):
    path = VERSION_1.with_stem("version-1-segments")
    for name, source in (("saved", path), ("read", write("g.gfa", samples.TAGGED))):
        cli("build", source, "-o", tmp_path / f"{name}.gfa")
    assert (tmp_path / "saved.gfa").read_text() == (tmp_path / "read.gfa").read_text()


def test_version_2_keeps_circles_and_ranges(cli):
    path = VERSION_1.with_stem("version-2")
    for name, line in (("ring", "ring\t0\t1\t1\n"), ("chr1", "chr1\t110\t111\t1\n")):
        assert cli("find", path, "--format", "bed", "--reference", name).out == line


def test_version_2_keeps_genes_and_the_file_s_own_reference():
    revision = read_project(VERSION_1.with_stem("version-2-genes"), Progress()).current
    assert revision.graph.paths.own == (0,) and revision.features.exons[0].tolist() == [
        104,
        112,
        120,
        125,
    ]
    assert revision.plain["genes"][:3].tolist() == ["alpha", "alpha", "inserted"]


def test_notes_follow_their_superbubble_through_edits():
    workspace = open_workspace(EXAMPLES[3].paths, Options(), Progress())
    workspace.set_note(False, 0, Note(text="first"))
    workspace.set_note(False, 2, Note(text="nested"))
    pop(workspace, 0)
    assert workspace.noted_rows(False) == {1: Note(text="nested")}
    assert list(workspace.stray_notes().values()) == [Note(text="first")]
    workspace.position = 0
    assert sorted(workspace.noted_rows(False)) == [0, 2]


def rewritten(path, change):
    with zipfile.ZipFile(VERSION_1) as old:
        members = {name: old.read(name) for name in old.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w") as new:
        for name, data in members.items():
            new.writestr(name, data)
    return path


def test_a_newer_version_is_named_as_such(cli, tmp_path):
    def renumber(members):
        members["project.json"] = json.dumps(json.loads(members["project.json"]) | {"version": 3})

    path = rewritten(tmp_path / "p.sbx", renumber)
    assert "format version 3" in cli("find", path, status=1).err


def test_damaged_bytes_are_refused_or_change_nothing(write):
    data, whole, refused = VERSION_1.read_bytes(), read_project(VERSION_1, Progress()), 0
    for seed in range(300):
        random = Random(seed)
        at = random.randrange(4, len(data))
        rest = random.randbytes(1) + data[at + 1 :] if seed % 4 else b""
        try:
            workspace = read_project(write("p.sbx", data[:at] + rest), Progress())
        except DataError as error:
            refused += "p.sbx: " in str(error)
        else:
            assert_same(whole.history[0], workspace.history[0])
            assert workspace.notes == whole.notes
    assert refused > 150


def test_wrong_numbers_under_right_checksums_never_reach_a_kernel(tmp_path):
    refused = 0
    for seed in range(300):
        random = Random(seed)

        def spoil(members, random=random):
            name = random.choice(sorted(members.keys() - {"project.json"}))
            array, file = np.load(io.BytesIO(members[name])), io.BytesIO()
            if array.dtype.kind == "i" and len(array):
                array[random.randrange(len(array))] = random.choice([-2, 1, 7, 2**31 - 1])
            else:
                array = random.choice([array[:-1], array.astype(object)])
            np.save(file, array)
            members[name] = file.getvalue()

        try:
            workspace = read_project(rewritten(tmp_path / "p.sbx", spoil), Progress())
        except DataError as error:
            refused += "the project is damaged" in str(error)
        else:
            for revision in workspace.history:
                assert picture_of(revision.plain, 0, Progress()).rows
    assert refused > 200


@pytest.mark.skipif(os.name == "nt", reason="signals and limits are POSIX")
def test_a_kill_or_a_full_disk_at_any_point_leaves_the_earlier_project(write):
    """Each child may write only so many bytes; then it gets an error, or is killed."""
    path = write("p.sbx", VERSION_1.read_bytes())
    script = """
import os, pathlib, resource, signal, sys
from explorer.core.workspace.sbx import read_project, save_project
from explorer.core.errors import DataError
from explorer.core.progress import Progress
path = pathlib.Path(sys.argv[1])
project, before = read_project(path, Progress()), path.read_bytes()
project.view = {"changed": "x" * len(before)}
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
for step, size in enumerate(range(0, len(before), len(before) // 40)):
    if not os.fork():
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if step % 2 else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
        try:
            save_project(project, path, Progress())
        except DataError:
            os._exit(1)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]) in (1, -signal.SIGXFSZ), flush=True)
    assert path.read_bytes() == before
"""
    root = Path(__file__).parents[3]
    stopped = subprocess.check_output(
        [sys.executable, "-c", script, path],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root)},
        text=True,
    )
    assert stopped.split() == ["True"] * 41


def test_a_journal_brings_notes_back_unless_the_graph_has_changed(write, tmp_path):
    path, folder = write("g.gfa", samples.ALL["gfa"]), tmp_path / "unsaved"
    workspace = open_workspace([path], Options(), Progress())
    workspace.set_note(False, 0, Note(True, "keep me"))
    recovery.write_journal(workspace, folder)
    inputs = recovery.latest_journal(folder)
    again = open_workspace(inputs.paths, inputs.options, Progress())
    assert recovery.recover(again, folder) == (True, None) and again.notes == workspace.notes
    path.write_text(samples.RGFA)
    other = open_workspace([path], Options(), Progress())
    _, set_aside = recovery.recover(other, folder)
    assert not other.notes and "keep me" in set_aside.read_text()
