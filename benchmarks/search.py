"""Planted queries: what the search finds in a graph, beside minimap2 in its spelled paths.

Each query is a stretch of a path, on either strand, with errors: 60% substitutions, 20% insertions
and 20% deletions. It counts as found if one alignment covers 80% of it; and, for us, as *placed*
if that one runs through half of the bases of the stretch's own segments. Times are of one thread.
"""

import subprocess
import time
from pathlib import Path

import numpy as np

from benchmarks.common import CORPUS, DATA, RAGOUT, e_coli, machine, require, verdict
from explorer.core import dna
from explorer.core.options import Options
from explorer.core.positions import link_overlaps
from explorer.core.progress import Progress
from explorer.core.search.places import search_for
from explorer.core.search.queries import Query
from explorer.core.workspace.opening import open_workspace

COUNTS = {100: 100, 300: 50, 4000: 20, 100_000: 4}  # of queries, by length
ERRORS = (0.04, 0.1)
RANDOM = np.random.default_rng(1)


def million_segments() -> Path:
    """E. coli with a variant every 14 bases, a tenth of them insertions, in four haplotypes."""
    if (path := DATA / "million.gfa").exists():
        return path
    genome, random = "".join(e_coli().read_text().splitlines()[1:]), np.random.default_rng(0)
    cuts = 2 * np.sort(random.choice(len(genome) // 2 - 2, 333_333, replace=False)) + 2
    with path.open("w") as file:
        for site, (before, cut) in enumerate(zip([-1, *cuts], cuts, strict=False)):
            other = "CGTA"["ACGT".index(genome[cut])]
            other += "".join(random.choice(list("ACGT"), random.integers(20))) * (site % 10 == 0)
            for name, bases in enumerate((genome[before + 1 : cut], genome[cut], other), 3 * site):
                file.write(f"S\t{name}\t{bases}\n")
            for tail, head in ((0, 1), (0, 2), (1, 3), (2, 3)):
                file.write(f"L\t{3 * site + tail}\t+\t{3 * site + head}\t+\t0M\n")
        file.write(f"S\t{3 * len(cuts)}\t{genome[cuts[-1] + 1 :]}\n")
        for haplotype in range(4):
            flanks = 3 * np.arange(len(cuts))
            steps = np.column_stack([flanks, flanks + 1 + (random.random(len(cuts)) < 0.3)])
            file.write(f"P\th{haplotype}\t{'+,'.join(map(str, steps.ravel()))}+\t*\n")
    return path


def spelled_paths(graph) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each path, its bases and the strand that each lies on."""
    steps, paths = graph.paths.steps, []
    overlaps = link_overlaps(graph, steps)
    for path in range(len(steps)):
        own, skip = steps[path], overlaps[steps.starts[path] : steps.starts[path + 1]]
        own, skip = own[own >= 0], skip[own >= 0]
        size = graph.lengths_of(own) - skip
        paths.append((graph.stretches(own, skip, size).values, np.repeat(own, size)))
    return paths


def with_errors(bases: np.ndarray, rate: float) -> np.ndarray:
    kind = RANDOM.choice(4, len(bases), p=[1 - rate, 0.6 * rate, 0.2 * rate, 0.2 * rate])
    codes = dna.CODE[bases] + (kind == 1) * RANDOM.integers(1, 4, len(bases))
    pairs = np.column_stack([codes, RANDOM.integers(0, 4, len(bases))])
    return dna.LETTERS[pairs[np.column_stack([kind != 3, kind == 2])] % 4]


def plant(paths: list, length: int) -> tuple[np.ndarray, np.ndarray]:
    fitting = [path for path in paths if len(path[0]) >= length]
    bases, strands = fitting[RANDOM.integers(len(fitting))]
    start = RANDOM.integers(len(bases) - length + 1)
    bases = bases[start : start + length]
    if ord("N") in bases:
        return plant(paths, length)
    bases = dna.reverse_complement(bases) if RANDOM.random() < 0.5 else bases
    return bases, strands[start : start + length]


def write_fasta(name: str, sequences) -> Path:
    (DATA / name).write_bytes(b"".join(b">%d\n%b\n" % pair for pair in enumerate(sequences)))
    return DATA / name


def minimap2(paths: list, queries: list[np.ndarray]) -> np.ndarray:
    """Whether it finds each query, with its preset for noisy reads."""
    files = write_fasta("paths.fa", (bases for bases, _ in paths)), write_fasta("q.fa", queries)
    command = [require("minimap2", "minimap2"), "-c", "-x", "map-ont", "-t1", *files]
    is_found = np.zeros(len(queries), np.bool_)
    for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines():
        number, length, start, end = map(int, line.split()[:4])
        is_found[number] |= end - start >= 0.8 * length
    return is_found


def timed(table, bases: np.ndarray):
    wall, cpu = time.perf_counter(), time.process_time()
    found = search_for(table, [Query("", bases)], Progress())
    return found, time.perf_counter() - wall, time.process_time() - cpu


def compare(title: str, files: list[Path]) -> None:
    table = open_workspace(files, Options(), Progress(), with_paths=True).current.plain
    graph, paths = table.graph, spelled_paths(table.graph)
    _, wall, cpu = timed(table, plant(paths, 300)[0])
    print(f"\n{title}: {len(graph.each_sequence()):,} sequences")
    print(f"Indexed in {wall:.2f} s ({cpu:.2f} s of CPU)")
    longest = max(len(bases) for bases, _ in paths)
    cases = [(length, rate) for length in COUNTS if length <= longest for rate in ERRORS]
    planted = [(case, *plant(paths, case[0])) for case in cases for _ in range(COUNTS[case[0]])]
    queries = [with_errors(bases, rate) for (_, rate), bases, _ in planted]
    theirs, results, shares = minimap2(paths, queries), [], []
    for (case, exact, strands), query in zip(planted, queries, strict=True):
        found, wall, cpu = timed(table, query)
        walks = [hit.walk for hit in found.hits.found if found.hits.cover(hit) >= 0.8]
        own = (np.isin(strands, [*walk, *graph.strand_mirror[walk]]).mean() for walk in walks)
        results.append((bool(walks), max(own, default=0) >= 0.5, wall, cpu))
        if case == (4000, 0.04) and len(rows := timed(table, exact)[0].rows):
            shares.append(np.isin(rows, found.rows).mean())
    ours, placed, wall, cpu = np.array(results).T
    print("  length errors queries minimap2  ours placed only theirs  slowest: wall    CPU")
    for case in cases:
        these = np.array([own == case for own, _, _ in planted])
        counts = (these, theirs, ours, placed, theirs > ours)
        cells = "".join(f"{int(count[these].sum()):8}" for count in counts)
        slowest = f"{wall[these].max():17.3f}{cpu[these].max():7.3f}"
        print(f"{case[0]:8}{case[1]:7.0%}{cells}{slowest}")
    verdict("Queries that only minimap2 finds", (theirs > ours).sum(), "0", all(theirs <= ours))
    verdict("Slowest query, seconds of CPU", cpu.max(), "≤ 1", cpu.max() <= 1)
    verdict(
        "Least share of a 4 kb stretch's sites, at 4%", min(shares), "≥ 0.9", min(shares) >= 0.9
    )


if __name__ == "__main__":
    print(machine())
    DATA.mkdir(exist_ok=True)
    for name in ("pggb-chr6-C4.gfa", "pggb-DRB1-3123.gfa", "mc-micb-kir3dl1.gfa"):
        if (CORPUS / name).exists():
            compare(name, [CORPUS / name])
    compare("Five S. aureus, k = 27", sorted(RAGOUT.glob("S.Aureus/references/*.fasta.gz")))
    compare("A million segments", [million_segments()])
