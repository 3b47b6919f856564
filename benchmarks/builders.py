"""This program and its peers, from sequences to a graph on two threads."""

import json
import resource
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import DATA, EXPLORER, Cost, measure, require


class Task(NamedTuple):
    files: list[Path]
    k: int
    min_count: int  # 1 for a genome

    def explorer(self, command: str, output: str, *options: object) -> list:
        settings = "-k", self.k, "--min-count", self.min_count, "--threads", 2, *options
        return [*EXPLORER, command, *self.files, *settings, "-o", output]


def solid_kmers(task: Task, *options: object) -> int:
    """How many this program keeps."""
    measure(task.explorer("stats", "stats.json", *options))
    return json.loads((DATA / "stats.json").read_text())["kmers"]


def _listed(task: Task) -> str:
    (DATA / "inputs.txt").write_text("".join(f"{path}\n" for path in task.files))
    return "inputs.txt"


def _require_same(peer: str, theirs: int, ours: int) -> None:
    if theirs != ours:
        sys.exit(f"{peer} keeps {theirs:,} k-mers, and this program {ours:,}.")
    print(f"{peer} and this program both keep {ours:,} k-mers")


def bcalm(task: Task, kmers: int) -> Cost:
    """What BCALM takes to make unitigs, which must hold so many k-mers."""
    settings = f"-kmer-size {task.k} -abundance-min {task.min_count} -nb-cores 2 -out bcalm"
    cost = measure([require("bcalm", "bcalm"), "-in", _listed(task), *settings.split()])
    with (DATA / "bcalm.unitigs.fa").open() as lines:
        _require_same("BCALM", sum(len(line) - task.k for line in lines if line[0] != ">"), kmers)
    (DATA / "bcalm.unitigs.fa").unlink()
    return cost


def cuttlefish(task: Task, kmers: int) -> Cost | None:
    """The same for Cuttlefish 2, if it is on the PATH.

    It filters reads by their (k+1)-mers, so for those it is checked against this program at k + 1.
    """
    if not (program := shutil.which("cuttlefish")):
        print("Cuttlefish is not on the PATH, and is left out")
        return None
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    (DATA / "cuttlefish.json").unlink(missing_ok=True)  # or it would take the graph as built
    is_reads = task.min_count > 1
    settings = f"--{'read' if is_reads else 'ref'} -k {task.k} -c {task.min_count} -t 2"
    cost = measure([program, "build", "-l", _listed(task), *settings.split(), "-o", "cuttlefish"])
    (DATA / "cuttlefish.fa").unlink()
    sizes = json.loads((DATA / "cuttlefish.json").read_text())["basic info"]
    if is_reads:
        _require_same("Cuttlefish", sizes["edge count"], solid_kmers(task._replace(k=task.k + 1)))
    else:
        _require_same("Cuttlefish", sizes["vertex count"], kmers)
    return cost
