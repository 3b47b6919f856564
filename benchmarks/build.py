"""Reads to the finished table, beside BCALM's reads to unitigs: `./run benchmark build`."""

import json
import sys
from functools import partial
from pathlib import Path

from benchmarks.common import (
    DATA,
    EXPLORER,
    e_coli_reads,
    machine,
    measure,
    require,
    seconds,
    verdict,
)
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.opening import open_workspace

K = 27
OPTIONS = ["-k", K, "--min-count", 3, "--threads", 2]


def reopening(reads: list[Path], project: Path) -> float:
    """Within a process that has started already."""

    def opening(paths: list[Path], options: Options) -> None:
        open_workspace(paths, options, Progress()).current.prepare(Progress())

    built = seconds(partial(opening, reads, Options(min_count=3, threads=2)), 3)
    reopened = seconds(partial(opening, [project], Options()), 3)
    print(f"In the window, building takes {built:.2f} s and reopening {reopened:.3f} s")
    return built / reopened


def main() -> None:
    bcalm = require("bcalm", "bcalm")
    reads, more_reads = e_coli_reads(40), e_coli_reads(400)
    print(machine())

    measure([*EXPLORER, "stats", *reads, *OPTIONS, "-o", "stats.json"])
    (DATA / "reads.txt").write_text("".join(f"{path}\n" for path in reads))
    peer = measure(
        [bcalm, *f"-in reads.txt -kmer-size {K} -abundance-min 3 -nb-cores 2 -out bcalm".split()]
    )
    find = [*EXPLORER, "find", "-o", "table.tsv"]
    ours = measure([*find, *reads, *OPTIONS], 3)
    costs = {
        "BCALM, 40×": peer,
        "find, 40×": ours,
        "find, 40×, no options": measure([*find, *reads], 3),
        "find, 400×": (large := measure([*find, *more_reads, *OPTIONS])),
        "find, 400×, --memory 1G": (
            capped := measure([*find, *more_reads, *OPTIONS, "--memory", "1G"])
        ),
    }
    measure([*EXPLORER, "build", *reads, *OPTIONS, "-o", "reads.sbx"])
    costs["find, 40×, from a project"] = measure([*find, "reads.sbx"], 3)
    for name, cost in costs.items():
        print(f"{name:28}{cost}")

    unitigs = (DATA / "bcalm.unitigs.fa").read_text().splitlines()[1::2]
    theirs = sum(len(unitig) - K + 1 for unitig in unitigs)
    kept = json.loads((DATA / "stats.json").read_text())["kmers"]
    print(f"Solid k-mers: {kept:,} here, {theirs:,} in BCALM")
    speed, memory = peer.seconds / ours.seconds, ours.megabytes / peer.megabytes
    verdict("Speed, times BCALM's", speed, "≥ 3", speed >= 3)
    verdict("Memory, times BCALM's", memory, "≤ 1.5", memory <= 1.5)
    for name, cost in (("", large), (", capped", capped)):
        growth = cost.seconds / ours.seconds
        verdict(f"Time for ten times the reads{name}", growth, "≤ 12", growth <= 12)
    verdict("Peak over the cap of 1 GB", capped.megabytes / 1024, "≤ 1.2", capped.megabytes <= 1229)
    gain = reopening(reads, DATA / "reads.sbx")
    verdict("Reopening in the window, times as fast as building", gain, "≥ 5", gain >= 5)
    sys.exit(kept != theirs)


if __name__ == "__main__":
    main()
