import ast
import json
import os
import signal
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path
from random import Random

import pytest

import explorer
from explorer.cli.arguments import parse
from explorer.core.formats.output import writing
from explorer.core.workspace.examples import RESOURCES
from tests.graphs import SNP_GFA, bases, contigs, fasta, fastq, loaded, mutate
from tests.reference import reverse_complement

HEADER = "id entrance exit size edges paths shortest longest ratio level parent hairpin"
BRANKOVIC = RESOURCES / "examples" / "brankovic-fig1.gfa"
MEDVEDEV = [RESOURCES / "examples" / "medvedev-fig4.fa", "-k", 5, "--circular", "--single-strand"]
posix = pytest.mark.skipif(os.name == "nt", reason="POSIX signals, descriptors or permissions")
linux = pytest.mark.skipif(sys.platform != "linux", reason="/proc, or names of any bytes")


def cells(text):
    return [line.split("\t") for line in text.splitlines()]


def python(*arguments, **how):
    """A process of its own, with no display."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in hidden}
    env["PYTHONPATH"] = str(Path(explorer.__file__).parent.parent)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)], env=env, text=True, **pipes | how
    )


def test_find(cli, write):
    out = cli("find", write("g.gfa", SNP_GFA)).out
    assert cells(out) == [
        HEADER.split(),
        ["1", "a+", "d+", "4", "4", "2", "1", "1", "1.0000", "0", "", "0"],
    ]


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ([], "1234"),
        (["--trivial"], "12345"),
        (["--min-size", 5], "23"),
        (["--max-ratio", 2], "23"),
        (["--algorithm", "brankovic"], "1234"),
    ],
)
def test_filters_never_renumber(cli, options, ids):
    everything = cells(cli("find", BRANKOVIC, "--trivial").out)
    assert cells(cli("find", BRANKOVIC, *options).out)[1:] == [everything[int(i)] for i in ids]


def test_json_and_csv(cli, write, tmp_path):
    rows = json.loads(cli("find", BRANKOVIC, "--format", "json").out)
    assert list(rows[0]) == HEADER.split()
    assert (rows[0]["ratio"], rows[0]["parent"], rows[2]["parent"], rows[2]["ratio"]) == (
        "inf",
        None,
        2,
        2,
    )
    assert json.loads(cli("find", BRANKOVIC, "--format", "json", "--min-size", 99).out) == []
    cli("find", write("g.gfa", SNP_GFA.replace("\ta\t", "\t=a,1\t")), "-o", tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().splitlines()[1].startswith('1,"\'=a,1+",d+,4')


def test_an_empty_result_says_why(cli, write):
    printed = cli("find", write("g.gfa", "S\ta\tACGT\n"))
    assert cells(printed.out) == [HEADER.split()]
    assert "no edges" in printed.err


def test_stats(cli):
    summary = json.loads(cli("stats", *MEDVEDEV, "--format", "json").out)
    assert [
        summary[name] for name in ("kmers", "vertices", "edges", "unipaths", "superbubbles")
    ] == [39, 6, 9, 9, 3]
    assert summary["histogram"]["2"] == 3
    assert summary["branching_number"] == pytest.approx(3 / 6 * 9 / 6)
    paired = json.loads(
        cli("stats", *MEDVEDEV, "--paired", "--distance", 12, "--format", "json").out
    )
    assert (paired["unipaths"], paired["n50"], paired["superbubbles"]) == (1, 48, 0)
    text = cli("stats", BRANKOVIC).out
    assert all(figure in text for figure in ("Segments", "71,663", "86.3%", "0.77"))


def test_show_sequences(cli, tmp_path):
    for name, rows in (("x.afa", ["--", "CC"]), ("x.fasta", ["", "CC"])):
        cli("show", BRANKOVIC, "--id", 1, "-o", tmp_path / name)
        assert (tmp_path / name).read_text().splitlines()[1::2] == rows


def test_show_figures(cli, write, tmp_path, qapp):
    path = write("g.gfa", SNP_GFA.replace("\tb\t", "\t<b>&\t"))
    for name in ("x.svg", "x.png", "x.pdf"):
        cli("show", path, "--id", 1, "-o", tmp_path / name)
    texts = [
        node.text for node in ET.parse(tmp_path / "x.svg").iter("{http://www.w3.org/2000/svg}text")
    ]
    assert "<b>&+ · 7×" in texts
    assert "GATTACACTTGCAGATTACAGTTGCA" in "".join(text for text in texts if len(text) == 1)
    assert (tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "x.pdf").read_bytes().startswith(b"%PDF")


def test_build(cli, write, tmp_path):
    random = Random(1)
    genome = bases(random, 500)
    path = write("g.fa", fasta([genome, mutate(random, genome, 4)]))
    for name in ("out.gfa", "out.fasta"):
        cli("build", path, "-k", 15, "-o", tmp_path / name)
    written = (tmp_path / "out.fasta").read_text().splitlines()[1::2]
    built = loaded(path, k=15).graph
    assert sorted(written + list(map(reverse_complement, written))) == sorted(contigs(built))
    graph = loaded(tmp_path / "out.gfa").graph
    assert graph.edge_count == sum(len(built.out_edges(v)) for v in built.head)
    for tail, head in zip(graph.tail, graph.head, strict=True):
        end = graph.length[tail >> 1]
        assert graph.bases(tail, end - 14, end).tobytes() == graph.bases(head, 0, 14).tobytes()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["find", "missing.gfa"], 1, "missing.gfa: no such file"),
        (["find", RESOURCES], 1, "is a folder"),
        (["find", BRANKOVIC, BRANKOVIC], 2, "must be the only input"),
        (["find", BRANKOVIC, "-k", 128], 2, "k must be from 2 to 127"),
        (["find", BRANKOVIC, "--memory", "lots"], 2, "such as 500M"),
        (["find", BRANKOVIC, "-o", BRANKOVIC], 2, "is an input"),
        (["find", BRANKOVIC, "-o", "no/such/folder.tsv"], 1, "cannot be written"),
        (["find", *MEDVEDEV, "--algorithm", "brankovic"], 1, "has the cycle"),
        (["find", *MEDVEDEV, "--paired"], 2, "--distance"),
        (["find", *MEDVEDEV, "--paired", "--distance", 99], 1, "shorter distance"),
        (["show", BRANKOVIC, "--id", 6, "-o", "x.afa"], 1, "ids run from 1 to 5"),
        (["show", BRANKOVIC, "--id", 1, "-o", "x.doc"], 2, "must end in"),
        (["build", *MEDVEDEV, "--min-count", 9, "-o", "x.gfa"], 1, "nothing is left"),
    ],
)
def test_failures_have_a_message_a_status_and_no_output(
    cli, tmp_path, monkeypatch, arguments, status, message
):
    monkeypatch.chdir(tmp_path)
    printed = cli(*arguments, status=status)
    assert message in printed.err
    assert printed.out == "" and list(tmp_path.iterdir()) == []


def test_read_pairs_are_not_written_over(cli, write):
    mates = write("mates.fa", ">a\nACGT\n")
    assert "is an input" in cli("find", BRANKOVIC, "--mates", mates, "-o", mates, status=2).err
    assert mates.read_text() == ">a\nACGT\n"


def test_a_full_disk_leaves_the_earlier_file_whole(cli, write, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    earlier = write("out.gfa", "earlier")
    assert "No space left" in cli("build", *MEDVEDEV, "-o", earlier, status=1).err
    assert list(tmp_path.iterdir()) == [earlier] and earlier.read_text() == "earlier"


def test_version(cli):
    assert cli("--version").out == f"superbubble-explorer {explorer.__version__}\n"


def test_find_reads_standard_input_and_never_imports_qt(cli):
    script = "import sys; from explorer.cli import main; main(); print('PySide6' in sys.modules)"
    options = [*MEDVEDEV[1:], "--paired", "--distance", 4]
    out, _ = python("-c", script, "find", "-", *options).communicate(MEDVEDEV[0].read_text())
    assert out == cli("find", MEDVEDEV[0], *options).out + "False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="there always is a display")
def test_with_no_display_the_table_is_printed_and_a_picture_saved(tmp_path):
    process = python("-m", "explorer", cwd=tmp_path)
    out, err = process.communicate()
    assert process.returncode == 0, err
    assert len(cells(out)) == 11 and "no display" in err
    (picture,) = tmp_path.iterdir()
    assert picture.name in err and picture.read_bytes().startswith(b"\x89PNG")


@posix
def test_ctrl_c_exits_with_130_and_no_file(tmp_path):
    process = python("-m", "explorer", "build", "-", "-o", tmp_path / "x.gfa")
    process.stdin.write(fastq([bases(Random(1), 100)] * 5000))  # returns once it is being read
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err, list(tmp_path.iterdir())) == (130, "Interrupted.\n", [])


def test_simulate_and_the_columns_that_pairs_add(cli, tmp_path):
    recipe = "--length 8000 --depth 80 --insert-size 400 --ploidy 2 --variants 1 --repeats 1"
    cli("simulate", "-o", tmp_path / "s", *recipe.split())
    reads = [tmp_path / "s_1.fq", tmp_path / "s_2.fq"]
    printed = cli("find", "--verdicts", *reads)
    header, *rows = cells(printed.out)
    assert header == [*HEADER.split(), "verdict", "pairs"] and "orientation fr" in printed.err
    assert sorted(row[-2] for row in rows) == ["persists", "resolved"]
    assert [row[:-2] for row in rows] == cells(cli("find", *reads).out)[1:]
    header, *rows = cells(cli("find", "--paired", *reads).out)
    assert header[-1] == "mate_only" and [row[-1] for row in rows].count("0") == 2


def test_walks_run_on_through_vertices_with_one_way_out(cli, write, tmp_path):
    path = write("g.fa", fasta(["TACGACTTGCA", "TACGAGTTGCA"]))
    cli("build", path, "-k", 4, "--single-strand", "--contigs", "walks", "-o", tmp_path / "w.fa")
    assert (tmp_path / "w.fa").read_text().split("\n")[1::2] == ["CGACTTGCA", "CGAGTTGCA", "TACGA"]


@posix
@pytest.mark.parametrize(
    ("name", "handler", "status", "message"),
    [
        ("SIGINT", "lambda *_: None", 130, "Interrupted.\n"),
        ("SIGTERM", "lambda *_: None", 143, ""),
        ("SIGHUP", "lambda *_: None", 129, ""),
        ("SIGTERM", "signal.getsignal(signal.SIGTERM)", -15, ""),
        ("SIGHUP", "signal.getsignal(signal.SIGHUP)", -1, ""),
    ],
)
def test_a_signal_ends_any_work_and_leaves_no_file(tmp_path, name, handler, status, message):
    """A handler that does nothing stands in for a kernel that does not return."""
    script = f"""
import pathlib, signal, threading
from explorer.cli.interrupt import prompt_interrupts
from explorer.core.formats.output import writing
signal.signal(signal.SIGHUP, signal.SIG_DFL)
with prompt_interrupts(), writing(pathlib.Path({str(tmp_path / "x")!r})):
    signal.signal(signal.{name}, {handler})
    print(flush=True)
    threading.Event().wait(100)
"""
    process = python("-c", script)
    process.stdout.readline()
    process.send_signal(getattr(signal, name))
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err, list(tmp_path.iterdir())) == (status, message, [])


@posix
def test_under_nohup_a_hangup_is_ignored():
    process = python(
        "-m",
        "explorer",
        "find",
        "-",
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN),
    )
    process.stdin.write(SNP_GFA + "# padding\n" * 50_000)  # returns once it is being read
    process.send_signal(signal.SIGHUP)
    out, _ = process.communicate()
    assert (process.returncode, len(cells(out))) == (0, 2)


@pytest.mark.parametrize(
    "words",
    [
        "find g -k 21 -k 27",
        "find g -o a --output b",
        "find g --reference a --reference=b",
        "find g --containing a --containing b",
        "find g --min-size 0 --min-size 2",
        "stats g --format json --format text",
        "why g --from a --from b",
        "simulate -o s --seed 1 --seed 2",
        "g --memory 1G --memory 2G",
    ],
)
def test_an_option_with_two_values_is_refused(cli, words):
    assert "given twice" in cli(*words.split(), status=2).err


def test_options_that_add_up_and_repeats_that_are_harmless(cli, write):
    words = "find g -k 5 -k 5 --mates a b --mates c d --mates a b --pop error --pop error"
    arguments = parse(words.split())
    assert (arguments.k, arguments.mates, arguments.pop) == (5, tuple("abcd"), ("error",))
    indel = "S\te\tT\nS\tf\tGG\n" + "".join(
        f"L\t{v}\t+\t{w}\t+\t0M\n" for v, w in ("de", "ef", "df")
    )
    path = write("g.gfa", SNP_GFA + indel)
    for kinds in (["snp"], ["indel"], ["snp", "indel"], ["snp", "snp"]):
        rows = cells(cli("find", path, *(f"--kind={kind}" for kind in kinds)).out)[1:]
        assert {row[12] for row in rows} == set(kinds)
    causes = [f"--cause={cause}" for cause in ("error", "allele", "repeat", "unknown")]
    assert cli("find", path, *causes).out == cli("find", path, "--classify").out


@linux
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "/proc/self/fd/2"])
def test_a_descriptor_is_appended_to(cli, write, name):
    log, table = write("log", "earlier\n"), cli("find", BRANKOVIC).out
    with log.open("a") as file:
        python("-m", "explorer", "find", BRANKOVIC, "-o", name, stdout=file, stderr=file).wait()
    assert log.read_text() == "earlier\n" + table


@posix
def test_a_replaced_file_keeps_its_permissions_and_links(cli, write, tmp_path, monkeypatch):
    old, link, loop = write("old.tsv", "earlier"), tmp_path / "link.tsv", tmp_path / "loop.sbx"
    old.chmod(0o640)
    link.symlink_to(old.name)
    cli("find", BRANKOVIC, "-o", link)
    assert link.is_symlink() and old.stat().st_mode & 0o777 == 0o640
    loop.symlink_to(loop.name)
    assert "cannot be written" in cli("build", BRANKOVIC, "-o", loop, status=1).err
    old.chmod(0o440)
    monkeypatch.setattr(os, "access", lambda *_: False)  # as it is for all but root
    assert "read-only" in cli("stats", BRANKOVIC, "-o", old, status=1).err
    assert old.read_text() == cli("find", BRANKOVIC).out


@posix
@pytest.mark.parametrize("stem", ["x" * 254, "é" * 127, "🧬" * 63], ids=["1", "2", "4"])
def test_the_longest_names_are_written_side_by_side(tmp_path, stem):
    one, other = tmp_path / f"{stem}1", tmp_path / f"{stem}2"
    with writing(one) as first, writing(other) as second:
        first.write(b"1"), second.write(b"2")
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["1", "2"]


@posix
@pytest.mark.parametrize(
    ("closed", "arguments", "status", "rows", "message"),
    [
        (0, ["-"], 1, 0, "standard input: it is closed"),
        (0, [BRANKOVIC], 0, 5, ""),
        (1, [BRANKOVIC], 1, 0, "Standard output is closed"),
        (1, [BRANKOVIC, "-o", "/dev/stdout"], 1, 0, "not open for writing"),
        (1, [BRANKOVIC, "-o", os.devnull], 0, 0, ""),
        (2, MEDVEDEV, 0, 4, ""),
        (2, ["missing"], 1, 0, ""),
    ],
)
def test_a_closed_stream(closed, arguments, status, rows, message):
    process = python("-m", "explorer", "find", *arguments, preexec_fn=lambda: os.close(closed))
    out, err = process.communicate()
    assert (process.returncode, len(cells(out))) == (status, rows)
    assert message in err and "Traceback" not in err


@linux
def test_a_full_stream():
    with Path("/dev/full").open("w") as full:
        deaf = python("-m", "explorer", "find", *MEDVEDEV, stderr=full)
        assert (len(cells(deaf.communicate()[0])), deaf.returncode) == (4, 0)
        mute = python("-m", "explorer", "find", BRANKOVIC, stdout=full)
        assert mute.communicate()[1].endswith("Name a file with -o.\n") and mute.returncode == 1


@linux
def test_names_that_are_not_utf_8(cli, write, tmp_path, qapp):
    odd = os.fsdecode(b"caf\xe9")
    genomes = write(f"{odd}.fa", ">a\nTACGACTTGCA\n"), write("b.fa", ">b\nTACGAGTTGCA\n")
    project = tmp_path / f"{odd}.sbx"
    cli("build", *genomes, "-k", 4, "--single-strand", "-o", project)
    for *command, name in (
        ["build", "x.gfa"],
        ["show", "--id=1", "x.html"],
        ["show", "--view=graph", "x.svg"],
    ):
        cli(*command, project, "-o", tmp_path / f"{odd}{name}")
        assert "caf\\xe9" in (tmp_path / f"{odd}{name}").read_text("utf-8")
    assert "caf\\xe9: no such file" in cli("find", tmp_path / odd, status=1).err


def test_a_folder_that_cannot_be_read(cli, tmp_path, monkeypatch):
    def refusing(method):
        def checked(path, *arguments, **options):
            if "locked" in path.parts:
                raise PermissionError(13, "Permission denied", str(path))
            return method(path, *arguments, **options)

        return checked

    for name in ("stat", "open"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    path = tmp_path / "locked" / "g.gfa"
    assert f"{path}: cannot be read (Permission denied)" in cli("find", path, status=1).err
    assert f"{path}: cannot be written" in cli("build", BRANKOVIC, "-o", path, status=1).err


def test_run_tells_an_old_python_what_it_needs():
    path = Path(__file__).parent.parent / "run"
    nodes = list(ast.walk(ast.parse(path.read_text("ascii"), feature_version=(3, 4))))
    assert not any(isinstance(n, ast.JoinedStr | ast.FunctionDef | ast.Starred) for n in nodes)
    script = f"import runpy, sys; sys.version_info = 3, 6; runpy.run_path({str(path)!r})"
    assert (
        python("-c", script).communicate()[1].startswith("Superbubble Explorer needs Python 3.11")
    )
