"""Reads to the finished table, beside other programs' unitigs: `./run benchmark build`."""

from functools import partial
from pathlib import Path

from benchmarks.builders import Task, bcalm, cuttlefish, solid_kmers
from benchmarks.common import (
    DATA,
    EXPLORER,
    e_coli_reads,
    machine,
    measure,
    seconds,
    verdict,
)
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.opening import open_workspace


def reopening(reads: list[Path], project: Path) -> float:
    """Within a process that has started already."""

    def opening(paths: list[Path], options: Options) -> None:
        open_workspace(paths, options, Progress()).current.prepare(Progress())

    built = seconds(partial(opening, reads, Options(min_count=3, threads=2)), 3)
    reopened = seconds(partial(opening, [project], Options()), 3)
    print(f"In the window, building takes {built:.2f} s and reopening {reopened:.3f} s")
    return built / reopened


def main() -> None:
    reads, more_reads = e_coli_reads(40), e_coli_reads(400)
    task, deep = Task(reads, 27, 3), Task(more_reads, 27, 3)
    print(machine())

    kmers = solid_kmers(task)
    peer, other_peer = bcalm(task, kmers), cuttlefish(task, kmers)
    find = [*EXPLORER, "find", "-o", "table.tsv"]
    costs = {
        "BCALM, 40×": peer,
        "Cuttlefish, 40×": other_peer,
        "find, 40×": (ours := measure(task.explorer("find", "table.tsv"), 3)),
        "find, 40×, no options": measure([*find, *reads], 3),
        "find, 400×": (large := measure(deep.explorer("find", "table.tsv"))),
        "find, 400×, --memory 1G": (
            capped := measure(deep.explorer("find", "table.tsv", "--memory", "1G"))
        ),
    }
    measure(task.explorer("build", "reads.sbx"))
    costs["find, 40×, from a project"] = measure([*find, "reads.sbx"], 3)
    for name, cost in costs.items():
        print(f"{name:28}{cost or ''}")

    speed, memory = peer.seconds / ours.seconds, ours.megabytes / peer.megabytes
    verdict("Speed, times BCALM's", speed, "≥ 3", speed >= 3)
    verdict("Memory, times BCALM's", memory, "≤ 1.5", memory <= 1.5)
    if other_peer:
        speed = other_peer.seconds / ours.seconds
        verdict("Speed, times Cuttlefish's", speed, "> 1", speed > 1)
    for name, run in (("", large), (", capped", capped)):
        growth = run.seconds / ours.seconds
        verdict(f"Time for ten times the reads{name}", growth, "≤ 12", growth <= 12)
    verdict("Peak over the cap of 1 GB", capped.megabytes / 1024, "≤ 1.2", capped.megabytes <= 1229)
    gain = reopening(reads, DATA / "reads.sbx")
    verdict("Reopening in the window, times as fast as building", gain, "≥ 5", gain >= 5)


if __name__ == "__main__":
    main()
