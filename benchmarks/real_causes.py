"""Causes on data that their model did not make. `./run benchmark causes` runs these too."""

import gzip
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import CORPUS, DATA, RAGOUT, measure, require, spades
from benchmarks.truth import records, true_causes
from explorer.core.graph import Graph, Paths
from explorer.core.options import CAUSES, Options
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.opening import open_workspace

BASES = 600_000  # of each genome
# The genomes that are read together, each with its depth.
MIXTURES = {
    "E. coli": {"E.Coli/MG1655-K12": 60},
    "V. cholerae": {"V.Cholerae/O395": 60},
    "H. pylori": {"H.Pylori/G27": 60},
    "Two S. aureus, 50:50": {"S.Aureus/COL": 40, "S.Aureus/N315": 40},
    "Two S. aureus, 90:10": {"S.Aureus/COL": 225, "S.Aureus/JKD6008": 25},
    "Two H. pylori, 50:50": {"H.Pylori/G27": 40, "H.Pylori/ELS37": 40},
    "S. aureus and H. pylori": {"S.Aureus/RF122": 120, "H.Pylori/SJM180": 35},
}
PANGENOMES = (
    "pggb-DRB1-3123.gfa",
    "seqwish-DRB1-3123.gfa",
    "pggb-chr6-C4.gfa",
    "mc-micb-kir3dl1.gfa",
)


def opened(*paths: Path, **options) -> Table:
    workspace = open_workspace(paths, Options(**options), Progress(), with_paths=False)
    return workspace.current.new_table(workspace.current.graph, Progress())


def without_paths(graph: Graph) -> Table:
    """The graph as if the file had its depths as tags, and no paths."""
    return Table.of(find_superbubbles(replace(graph, paths=Paths(), link_depth=None)))


def report(name: str, truths: list[str], called: list[str]) -> None:
    pairs = Counter(zip(truths, called, strict=True))
    right = sum(count for (true, call), count in pairs.items() if true == call)
    unknown, wrong = called.count("unknown"), []
    wrong = [f"{n} {a} as {b}" for (a, b), n in pairs.most_common() if b not in (a, "unknown")]
    made = ", ".join(f"{truths.count(cause):,} {cause}" for cause in CAUSES if cause in truths)
    print(
        f"{name:44} right {right:6,}  wrong {len(called) - right - unknown:4,}  "
        f"unknown {unknown:5,}   of {made or 'none'}; {', '.join(wrong)}"
    )


def parental_rows(table: Table) -> np.ndarray:
    """The simple superbubbles that the mother's paths take one way, and the father's the other."""
    paths = table.graph.paths
    mother, father = (
        {
            step >> 1
            for p, name in enumerate(paths.names.texts())
            if side in name
            for step in paths.steps[p]
        }
        for side in ("MATERNAL", "PATERNAL")
    )
    arms = {row: set(table.vertices(row)[1:3] >> 1) for row in np.flatnonzero(table.size == 4)}
    return np.array(
        [row for row, own in arms.items() if own & (mother - father) and own & (father - mother)]
    )


def judge_verkko() -> None:
    graph = CORPUS / "verkko-hg002-noseq.gfa"
    rows = parental_rows(opened(graph, CORPUS / "companions/verkko-hg002-paths.gaf"))
    table = opened(graph)
    report("Verkko HG002, against its paths", ["allele"] * len(rows), table["cause"][rows].tolist())
    print(f"  Its longest error is {table.longest[table['cause'] == 'error'].max():,} bases.")


def judge_pangenomes() -> None:
    for name in PANGENOMES:
        table = opened(CORPUS / name)
        rows = np.flatnonzero(np.isin(table["cause"], ["allele", "repeat"]))
        called = without_paths(table.graph)["cause"][rows]
        report(f"{name}, paths hidden", table["cause"][rows].tolist(), called.tolist())
    lines = gzip.decompress((CORPUS / "gbz/micb-kir3dl1.gfa.gz").read_bytes()).splitlines(True)
    (bare := DATA / "no-walks.gfa").write_bytes(b"".join(x for x in lines if x[:1] != b"W"))
    truth = opened(CORPUS / "gbz/micb-kir3dl1.gfa.gz")
    called = opened(bare, CORPUS / "gbz/micb-kir3dl1-HG003.gaf.gz")["cause"][~truth.trivial]
    report(
        "micb-kir3dl1, one person's reads", truth["cause"][~truth.trivial].tolist(), called.tolist()
    )


def art_reads(genome: str, depth: int) -> tuple[np.ndarray, list[Path]]:
    """The start of one of ragout's genomes, and Illumina pairs that ART makes of it, once."""
    species, strain = genome.split("/")
    fasta, stem = DATA / f"{strain}.fa", f"{strain}-{depth}x_"
    whole = gzip.decompress((RAGOUT / species / "references" / f"{strain}.fasta.gz").read_bytes())
    fasta.write_bytes(whole)
    bases = records(fasta)[0][:BASES]
    fasta.write_bytes(b">%s\n%s\n" % (strain.encode(), bases.tobytes()))
    paths = [DATA / f"{stem}{mate}.fq" for mate in (1, 2)]
    if not paths[1].exists():
        art = require("art_illumina", "art-nextgen-simulation-tools")
        measure(
            [
                art,
                "-i",
                fasta,
                *f"-ss HS25 -p -l 100 -f {depth} -m 400 -s 30 -rs 1 -na -o {stem}".split(),
            ]
        )
    return bases, paths


def spades_graph(name: str, reads: list[list[Path]]) -> Path:
    """SPAdes's graph at k = 27, before it uses the pairs."""
    folder = DATA / f"spades-{''.join(filter(str.isalnum, name))}"
    graph = folder / "assembly_graph_after_simplification.gfa"
    if not graph.exists():
        files = [x for pair in reads for x in ("--pe-1", 1, pair[0], "--pe-2", 1, pair[1])]
        measure(
            [
                *spades(),
                "--only-assembler",
                "-k",
                27,
                "-t",
                2,
                *files,
                "-o",
                folder,
            ]
        )
    return graph


def judge_genomes() -> None:
    for name, mixture in MIXTURES.items():
        genomes, reads = zip(*(art_reads(*item) for item in mixture.items()), strict=True)
        files = [path for pair in reads for path in pair]
        tables = {
            "": opened(*files),
            ", minimum count 2": opened(*files, min_count=2),
            ", SPAdes": opened(spades_graph(name, reads)),
        }
        for how, table in tables.items():
            report(name + how, true_causes(table, genomes), table["cause"][~table.trivial].tolist())


def judge_real_causes() -> None:
    DATA.mkdir(exist_ok=True)
    judge_verkko()
    judge_pangenomes()
    judge_genomes()
