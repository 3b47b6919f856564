import bz2
import gzip
import io
import lzma
import tempfile
from random import Random

import pytest
from xopen import xopen

from explorer.core import memory
from explorer.core.debruijn import solid
from explorer.core.debruijn.index import build_index
from explorer.core.debruijn.mapping import make_seeds
from explorer.core.editing.compacting import compact
from explorer.core.errors import Cancelled, DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats import source
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.opening import open_workspace
from tests.graphs import bases, contigs, fasta, fastq, loaded

READS = [bases(Random(seed), 40) for seed in range(30)]


def wrapped(text, width=13):
    return "\n".join(text[i : i + width] for i in range(0, len(text), width))


def zstd(data):
    buffer = io.BytesIO()
    with xopen(buffer, "wb", format="zst", threads=0) as file:
        file.write(data)
    return buffer.getvalue()


FORMS = {
    "fastq": fastq(READS),
    "wrapped fasta": fasta(map(wrapped, READS)),
    "wrapped fastq": "".join(
        f"@r\n{wrapped(read)}\n+r\n{wrapped('@' * 20 + '+' * 20)}\n" for read in READS
    ),
    "phred+64": fastq(READS).replace("I", "h"),
    "lower case and RNA": fasta(read.lower().replace("t", "u") for read in READS),
    "IUPAC codes": fasta(["NRY".join(READS[:15]), "K".join(READS[15:])]),
    "empty fasta records": fasta(["", *READS[:9], "", *READS[9:], ""]),
    "empty fastq records": fastq(["", *READS[:9], "", *READS[9:], ""]),
    "blank lines and CRLF": ("\n" + fastq(READS).replace("\n@", "\n\n@"))
    .replace("\n", "\r\n")
    .rstrip(),
    "comments": "; made by hand\n" + fasta(READS).replace("\n>", " \n# next\n>"),
    "gzip": gzip.compress(fastq(READS).encode()),
    "bgzip": b"".join(
        gzip.compress(part.encode()) for part in (fastq(READS)[:99], fastq(READS)[99:], "")
    ),
    "bz2": bz2.compress(fastq(READS).encode()),
    "xz": lzma.compress(fastq(READS).encode()),
    "zstd": zstd(fastq(READS).encode()),
}


@pytest.mark.parametrize("block", [7, 1 << 20])
@pytest.mark.parametrize("form", FORMS)
def test_reads_as_they_come(write, monkeypatch, form, block):
    monkeypatch.setattr(source, "HEAD_BYTES", 24)
    monkeypatch.setattr(source, "BLOCK_BYTES", block)
    graph = loaded(write("reads.gz", FORMS[form]), k=21, min_count=1, single_strand=True).graph
    assert contigs(graph) == sorted(READS)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        *((FORMS[form][:-30], {}, "truncated") for form in ("gzip", "bz2", "xz", "zstd")),
        *(
            (FORMS[form][:40] + bytes(50) + FORMS[form][90:], {}, "compressed")
            for form in ("gzip", "bz2", "xz")
        ),
        (
            fastq(READS[:2]) + "@x\nACGT\n+\nIII\n" + fastq(READS),
            {},
            "line 9: this FASTQ record's bases and qualities differ",
        ),
        (
            fastq(READS[:2]) + "@x\nACGT\n+\nI\n" + fastq(READS),
            {},
            "line 9: this FASTQ record's bases and qualities differ",
        ),
        (
            fastq(READS[:2]) + "@x\nACGT\n+\nIIIII\n",
            {},
            "line 9: this FASTQ record's bases and qualities differ",
        ),
        (
            fastq(READS[:2]) + "@x\nACGT\n" + fastq(READS),
            {},
            "line 9: this FASTQ record has no + line",
        ),
        (fastq(READS[:2]) + "ACGT\n", {}, "line 9: a FASTQ record must start with @"),
        (fastq(READS)[:-9], {}, "line 117: the file ends before"),
        (">p\nMKVLAAGIVGLLLAQPSFAEEQWTRHNDYC\n", {}, "protein"),
        (fasta(READS * 99) + ">x\nAC\x01\x02\n", {}, "line 5,941: this record holds binary data"),
        (fasta(READS), {"k": 41}, "every sequence is shorter than k = 41: the longest has 40"),
        (fasta(["ACGTN" * 20]), {}, "no sequence has 27 letters in a row"),
        (fasta([""]), {}, "there are no bases"),
        (fasta(READS), {"min_count": 5}, "no 27-mer occurs 5 times (the highest count is 1)"),
    ],
)
def test_bad_reads_are_refused_with_their_cause(write, content, options, message):
    with pytest.raises(DataError) as refusal:
        loaded(write("reads.fq", content), **options)
    assert "reads.fq" in str(refusal.value) and message in str(refusal.value)


@pytest.fixture
def spills(monkeypatch):
    """The temporary files that a build opens."""
    files, real = [], tempfile.TemporaryFile
    monkeypatch.setattr(
        tempfile, "TemporaryFile", lambda **how: files.append(real(**how)) or files[-1]
    )
    return files


@pytest.mark.parametrize("ending", ["success", "failure", "cancel"])
def test_past_the_memory_cap_partitions_go_to_a_file_that_is_always_removed(write, spills, ending):
    paths = [write("a.fq", fastq(READS)), write("b.fq", fastq(READS))] * 3
    paths += [write("c.fq", "@cut\nAC")] * (ending == "failure")
    progress = Progress(lambda stage, _: ending == "cancel" and spills and progress.cancel())
    try:
        open_workspace(paths, Options(memory=1, threads=1), progress, with_paths=False)
        outcome = "success"
    except (DataError, Cancelled) as error:
        outcome = "cancel" if isinstance(error, Cancelled) else "failure"
    assert outcome == ending
    assert len(spills) == 1 and spills[0].closed


def test_within_the_cap_nothing_is_spilled(write, spills):
    loaded(write("a.fq", fastq(READS)))
    assert spills == []


def test_a_full_disk_is_named(write, monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Full())
    with pytest.raises(DataError, match=r"temporary folder .*No space left"):
        loaded(write("a.fq", fastq(READS)), memory=1)


@pytest.mark.parametrize(
    ("work", "start"),
    [
        (lambda graph: build_index(graph, Workers(1, Progress())), "The succinct index"),
        (lambda graph: make_seeds(graph, Progress()), "Threading sequences"),
        (lambda graph: compact(graph, graph.length > 0, Progress()), "Editing"),
        (lambda graph: list(gfa_lines(graph)), "Writing GFA"),
    ],
)
def test_what_is_made_on_demand_keeps_the_cap_of_the_build(write, monkeypatch, work, start):
    graph = loaded(write("a.fq", fastq(READS)), min_count=1, memory=1 << 30).graph
    monkeypatch.setattr(memory, "_SMALL", 0)
    monkeypatch.setattr(memory, "used_memory", lambda: 0)
    work(graph)
    monkeypatch.setattr(memory, "used_memory", lambda: 1 << 30)
    with pytest.raises(DataError, match=f"{start}.* needs about 1.0 GB in all, and --memory"):
        work(graph)


def test_pairs_that_cannot_fit_are_refused_before_counting(write, monkeypatch):
    monkeypatch.setattr(memory, "_SMALL", len(fastq(READS)))
    stages = set()
    progress = Progress(lambda stage, _: stages.add(stage))
    with pytest.raises(DataError, match=r"Pairing needs at least .* use fewer pairs"):
        open_workspace([write("a.fq", fastq(READS))], Options(paired=True, memory=1), progress)
    assert stages == {"Reading sequences"}


def test_a_graph_that_cannot_fit_is_refused_with_its_size(write, monkeypatch):
    monkeypatch.setattr(memory, "_SMALL", 0)
    monkeypatch.setattr(memory, "used_memory", lambda: 0)
    monkeypatch.setattr(solid, "used_memory", lambda: 0)
    with pytest.raises(DataError, match=r"needs about 2 MB .* --memory allows 1 MB"):
        loaded(write("g.fa", fasta([bases(Random(1), 900_000)])), memory=1 << 20)
