"""What release 0.1.0 offered still works: its flags, columns, keys, Python names and projects.

Only the public surface is used. The projects in data/ were saved by that release, and the values
here are those that it gave. Add to them; never change them.
"""

import html
import json
import re
import shutil
import sys
from inspect import signature
from pathlib import Path

import networkx as nx
import pytest

import explorer

DATA = Path(__file__).parent / "data"
COLUMNS = "id entrance exit size edges paths shortest longest ratio level parent hairpin"
EVIDENCE = "kind cause differing identity balance ploidy reason"
KEYS = (
    "vertices edges branching_number superbubbles histogram size_5_or_more ratio_below_1_05 "
    "share_below_1_05 nested trivial"
)
KINDS = "snp mnp indel tandem inversion structural complex"
READS = "s_1.fq s_2.fq"
EACH_COMMAND = [
    "find",
    "stats",
    "why --from VERTEX",
    "build -o x.gfa",
    "show --view graph -o x.svg",
    "",  # the window
]
SHARED_FLAGS = [
    "s.genome.fa -k 21 --min-count 1 --input-type genomes --single-strand --circular --threads 1 "
    "--memory 8G --clip-tips --tip-length 9 --pop error --pop unknown",
    f"{READS} -k 21 --paired --distance 150 --delta 15 --orientation fr --min-pairs 1 --glue path",
    f"s.gfa --as-unipaths --mates {READS} --insert-size 210 --delta 9 --glue overlap",
]
OWN_FLAGS = [
    "--version",
    "--help",
    "find -h",
    *(f"find g.sbx --reference REF --format {f}" for f in ("tsv", "csv", "json", "bed", "vcf")),
    *(f"find g.sbx --algorithm {name}" for name in ("linear", "onodera", "brankovic")),
    *(f"find g.sbx --kind {k}" for k in KINDS.split()),
    *(f"find g.sbx --cause {c} --pop {c}" for c in ("error", "allele", "repeat", "unknown")),
    "find g.sbx --trivial --containing b --min-size 3 --max-ratio 1.5 --output x.tsv",
    "stats g.sbx --algorithm onodera --format text --output x.txt",
    "why g.sbx --from a+ --output x.txt",
    *(
        f"show g.sbx --id 1 -o x.{end}"
        for end in ["svg", "png", "pdf", "fasta", "fa", "afa", "gfa", "html"]
    ),
    "show g.sbx --id 1 2 --id 1-2,1 --view superbubble --max-paths 2 --output x{id}.afa",
    "show g.sbx --id 1 --view neighbourhood --steps 1 --width 500 --height 300 --dpi 96 "
    "--transparent --algorithm linear -o x.png",
    *(f"build s.genome.fa --contigs {kind} --output x.fasta" for kind in ("unipaths", "walks")),
    "build g.sbx -o x.sbx",
    "simulate s.genome.fa --output x --seed 2 --depth 2 --insert-size 400 --orientation rf",
    "simulate -o x --length 3000 --repeats 1 --repeat-length 50 --repeat-differences 2 --ploidy 2 "
    "--variants 1 --indel-share 0.5 --read-length 50 --error-rate 0.01 --distance 90 --delta 3 "
    "--orientation ff --paired --circular --single-strand --covering",
]


@pytest.fixture
def run(cli, tmp_path, monkeypatch, qapp):
    """Run a command line among the projects, and return its standard output."""
    monkeypatch.chdir(shutil.copytree(DATA, tmp_path / "data"))
    shutil.copy("version-1-reference.sbx", "g.sbx")
    return lambda words: cli(*words.split()).out


@pytest.fixture
def reads(run):
    recipe = "--length 1200 --depth 40 --ploidy 2 --variants 2 --error-rate 0 --read-length 60"
    run(f"simulate -o s {recipe} --distance 150 --delta 15")
    run(f"build {READS} -k 21 -o s.gfa")


def columns(text, names):
    header, *rows = (line.split("\t") for line in text.splitlines())
    return [" ".join(row[header.index(name)] for name in names.split()) for row in rows]


def report(run, project):
    run(f"show {project} -o report.html")
    page = re.sub(r"(?s)<svg.*?</svg>", "", Path("report.html").read_text("utf-8"))
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.mark.parametrize("words", OWN_FLAGS)
def test_a_command_s_own_flags(run, reads, words):
    assert run(words) or any(path.stat().st_size for path in Path().glob("x*"))


@pytest.mark.parametrize("flags", SHARED_FLAGS, ids=["genomes", "pairs", "mates"])
@pytest.mark.parametrize("command", EACH_COMMAND)
def test_the_flags_that_commands_share(run, reads, monkeypatch, command, flags):
    if not command:
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
        if sys.platform != "linux":
            pytest.skip("there always is a display")
    if "VERTEX" in command:
        command = command.replace("VERTEX", columns(run(f"find {flags}"), "entrance")[0])
    assert run(f"{command} {flags}") or Path(command.split()[-1]).stat().st_size


@pytest.mark.parametrize(
    ("words", "added"),
    [
        ("g.sbx", ""),
        ("g.sbx --classify", "kind cause"),
        ("g.sbx --kind snp", "kind cause"),
        ("g.sbx --evidence", EVIDENCE),
        ("g.sbx --reference REF", "chrom start end"),
        ("g.sbx --classify --reference REF", "kind cause chrom start end"),
        ("g.sbx --evidence --reference REF", f"{EVIDENCE} chrom start end"),
        ("version-1-pairs.sbx --paired", "mate_only"),
        ("version-1-pairs.sbx --verdicts", "verdict pairs"),
        ("version-1-pairs.sbx --verdicts --classify", "verdict pairs kind cause"),
    ],
)
def test_columns_keep_their_places(run, words, added):
    old = f"{COLUMNS} {added}".split()
    for style, mark in (("tsv", "\t"), ("csv", ",")):
        assert run(f"find {words} --format {style}").splitlines()[0].split(mark)[: len(old)] == old
    assert list(json.loads(run(f"find {words} --format json"))[0])[: len(old)] == old


def test_json_keeps_its_keys_and_types(run):
    row = json.loads(run("find g.sbx --format json"))[1]
    values = [2, "d+", "g_h_j+", 4, 4, 2, 1, 3, 3.0, 0, None, False]
    assert [row[name] for name in COLUMNS.split()] == values
    for project, more in (
        ("g.sbx", "segments links jumps containments"),
        ("version-1-pairs.sbx", "k kmers unipaths n50 min_count"),
    ):
        summary = json.loads(run(f"stats {project} --format json"))
        assert set(summary) >= set(f"{KEYS} {more}".split()) and summary["superbubbles"] == 2
        assert " ".join(summary["histogram"]) == "2 3-9 10-19 20-29 30-39 40-49 50-59 60+"


def test_simulate_keeps_its_files(reads):
    assert Path("s.truth.tsv").read_text().splitlines()[:2] == [
        "sequence\tstart\tend\tkind\tcopy\told\tnew",
        "genome\t175\t176\tsnp\t2\tC\tA",
    ]


@pytest.mark.parametrize(
    ("name", "positional", "defaults"),
    [
        ("read", "path", {"as_unipaths": False}),
        (
            "build",
            "",
            {"k": 27, "single_strand": False, "circular": False, "paired": False}
            | dict.fromkeys(["min_count", "input_type", "distance", "delta", "orientation"])
            | dict.fromkeys(["min_pairs", "threads", "memory"]),
        ),
        ("find", "graph", {"trivial": False, "algorithm": "linear"}),
        ("align", "superbubble", {"max_paths": 100}),
        ("to_networkx", "graph", {}),
        ("from_networkx", "graph", {}),
    ],
)
def test_functions_keep_their_arguments(name, positional, defaults):
    function = signature(getattr(explorer, name))
    function.bind(**dict.fromkeys(positional.split()), **defaults)
    function.bind(*["a file"] * (2 if name in ("read", "build") else 1))
    assert {key: function.parameters[key].default for key in defaults} == defaults
    assert name in explorer.__all__


def test_python_objects_keep_their_attributes(write):
    graph = explorer.read(DATA / "version-1-reference.sbx")
    assert isinstance(graph, explorer.Graph) and (graph.vertex_count, graph.edge_count) == (14, 16)
    (bubble,) = explorer.find(graph, trivial=True, algorithm="onodera")[:1]
    assert isinstance(bubble, explorer.Superbubble) and set(bubble.vertices) == {
        "a+",
        "b+",
        "c+",
        "d+",
    }
    values = [1, "a+", "d+", 4, 4, 2, 1, 1, 1.0, 0, None, False]
    assert [getattr(bubble, name) for name in COLUMNS.split()] == values
    assert explorer.align(bubble, max_paths=2) == ["C", "G"]
    exchanged = explorer.to_networkx(graph)
    assert isinstance(exchanged, nx.MultiDiGraph)
    assert exchanged.nodes["b+"].items() >= {"sequence": "C", "length": 1, "depth": 9}.items()
    assert explorer.from_networkx(exchanged).edge_count == 16
    genomes = write("g.fa", ">a\nTACGACTTGCA\n>b\nTACGAGTTGCA\n")
    assert len(explorer.find(explorer.build(genomes, k=4, single_strand=True))) == 1
    with pytest.raises(explorer.ExplorerError):
        explorer.read(DATA / "missing.gfa")


@pytest.fixture(params=["as released", "saved again"])
def projects(request, run):
    for path in list(Path().glob("version-1*.sbx")) * (request.param == "saved again"):
        run(f"build {path} -o again.sbx")
        Path("again.sbx").replace(path)


def test_a_project_with_paths_a_reference_an_edit_stars_and_notes(run, projects):
    project = "version-1-reference.sbx"
    for name in ("REF", "REF#0"):
        table = run(f"find {project} --reference {name} --classify")
        assert columns(table, "entrance exit kind cause chrom start end") == [
            "a+ d+ snp allele chr1 107 108",
            "d+ g_h_j+ complex allele chr1 113 116",
        ]
    bed = run(f"find {project} --reference REF --format bed")
    assert bed == "chr1\t107\t108\t1\nchr1\t113\t116\t2\n"
    vcf = run(f"find {project} --reference REF --format vcf").partition("#CHROM")[2]
    assert columns(vcf, "POS ID REF ALT NA1") == ["108 1 C G 1|0", "114 2 AAC T 1|1"]
    text = report(run, project)
    assert re.search(
        "★ Superbubble 1 .* chrom chr1 · start 107 · changes C>G Superbubble 2 an indel, naïvely",
        text,
    )
    assert "Popped superbubble 3." in text and "g+ to j+ popped since" in text


def test_a_project_of_read_pairs(run, projects):
    project = "version-1-pairs.sbx"
    assert columns(run(f"find {project} --verdicts"), "entrance verdict pairs") == [
        "CATTATCATACGGTGAGCAG persists 19",
        "CTGTACCACTGGTTTGCCGC persists 9",
    ]
    paired = columns(run(f"find {project} --paired"), "longest mate_only")
    assert paired == ["21 0", "21 0", "21 0", "6 1", "21 0", "3 1", "9 1"]
    text = report(run, project)
    assert "★ Superbubble 1 plain note" in text and "distance 150" in text
    assert "★ Superbubble 1 of the paired graph paired note" in text


def test_a_project_of_an_edited_genome(run, projects):
    assert columns(run("find version-1.sbx"), "entrance exit longest") == [
        "TATG CGCT 5",
        "TCCT ATCG 5",
    ]
    assert "★ Superbubble 2 naïve <b>" in report(run, "version-1.sbx")


def test_a_project_of_segments_with_tags_and_walks(run, projects):
    project = "version-1-segments.sbx"
    for name, place in (("p", "p 7 8"), ("NA1", "chr1 10 11")):
        assert columns(run(f"find {project} --reference {name}"), "chrom start end") == [place]
    run(f"build {project} -o x.gfa")
    assert all(tag in Path("x.gfa").read_text() for tag in ("xy:Z:my own", "CL:Z:red", "RC:i:5"))
