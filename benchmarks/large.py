"""Building large genomes: `./run benchmark large [100Mb] [1Gb] [3Gb] [reads]`, or all four."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import genomes
from benchmarks.builders import Task, bcalm, cuttlefish, solid_kmers
from benchmarks.common import DATA, EXPLORER, Cost, machine, measure, verdict

_OPEN = """
import os, sys
from pathlib import Path
from benchmarks.window import Bench
bench = Bench()
bench.open(Path(sys.argv[1]))
bench.timed(lambda: None, bench.is_idle)
os._exit(bench.state.pane.picture is None)
"""


def genome(size: int) -> tuple[Task, Path]:
    """The task of building it, and its planted variants."""
    with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts at its parent's
        path, truth = pool.submit(genomes.genome, size).result()
    return Task([path], genomes.K, 1), truth


def shown(name: str, cost: Cost | None) -> None:
    if cost:
        print(f"{name:40}{cost}", flush=True)


def find(name: str, task: Task, *options: object, repeats: int = 1) -> Cost:
    shown(f"find, {name}", cost := measure(task.explorer("find", "table.tsv", *options), repeats))
    return cost


def check_variants(truth: Path) -> None:
    found, planted = genomes.variants_found(truth, DATA / "table.tsv")
    verdict(f"Missed of {planted:,} planted variants", planted - found, "0", found == planted)


def hundred_megabases() -> None:
    (small, _), (task, truth) = genome(10**7), genome(10**8)
    kmers = solid_kmers(task)
    tenth, ours = find("10 Mb", small, repeats=3), find("100 Mb", task, repeats=3)
    shown("BCALM, 100 Mb", peer := bcalm(task, kmers))
    shown("Cuttlefish, 100 Mb", cuttlefish(task, kmers))
    speed, growth = peer.seconds / ours.seconds, ours.seconds / tenth.seconds
    verdict("Memory, GB", ours.megabytes / 1024, "≤ 1.2", ours.megabytes <= 1.2 * 1024)
    verdict("Speed, times BCALM's", speed, "≥ 10", speed >= 10)
    verdict("Time, times that of 10 Mb", growth, "≤ 12", growth <= 12)
    check_variants(truth)


def one_gigabase() -> None:
    task, truth = genome(10**9)
    ours = find("1 Gb", task)
    verdict("Memory, GB", ours.megabytes / 1024, "≤ 8", ours.megabytes <= 8 * 1024)
    check_variants(truth)
    shown("Cuttlefish, 1 Gb", cuttlefish(task, solid_kmers(task)))


def three_gigabases() -> None:
    task, truth = genome(3 * 10**9)
    find("3 Gb", task)
    shown("build, to a project with the paths", measure(task.explorer("build", "large.sbx")))
    print(f"The project takes {(DATA / 'large.sbx').stat().st_size / 2**30:.1f} GB")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = str(DATA / "settings")
    shown(
        "The window, until drawn and classified",
        measure([sys.executable, "-c", _OPEN, "large.sbx"]),
    )
    (DATA / "large.sbx").unlink()
    check_variants(truth)


def deep_reads() -> None:
    DATA.mkdir(exist_ok=True)
    if not (DATA / "deep.truth.tsv").exists():
        measure([*EXPLORER, "simulate", "--length", 10**8, "--depth", 40, "-o", "deep"])
    task = Task([DATA / "deep.fq"], genomes.K, 3)
    kmers = solid_kmers(task, "--memory", "4G")
    ours = find("40× reads, --memory 4G", task, "--memory", "4G")
    verdict("Memory, GB", ours.megabytes / 1024, "≤ 4", ours.megabytes <= 4 * 1024)
    shown("BCALM, 40× reads", peer := bcalm(task, kmers))
    speed = peer.seconds / ours.seconds
    verdict("Speed, times BCALM's", speed, "≥ 5", speed >= 5)
    shown("Cuttlefish, 40× reads", cuttlefish(task, kmers))


PARTS = {
    "100Mb": hundred_megabases,
    "1Gb": one_gigabase,
    "3Gb": three_gigabases,
    "reads": deep_reads,
}

if __name__ == "__main__":
    print(machine())
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
