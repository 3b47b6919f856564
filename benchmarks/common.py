"""Inputs and measuring, for all the benchmarks. They need Linux and some Debian packages."""

import gzip
import os
import platform
import shutil
import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

DATA = Path(__file__).resolve().parent / "data"
RAGOUT = Path(os.environ.get("EXPLORER_RAGOUT", "/usr/share/doc/ragout/examples"))
CORPUS = Path(os.environ.get("EXPLORER_CORPUS", "corpus"))
EXPLORER = [sys.executable, "-m", "explorer"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.megabytes:6.0f} MB"


def require(program: str, package: str) -> str:
    return shutil.which(program) or sys.exit(f"{program} is missing: sudo apt install {package}")


def spades() -> list[str]:
    """Its command. It imports from its own folder, which `run` forbids for this program."""
    return ["env", "-u", "PYTHONSAFEPATH", require("spades.py", "spades")]


def measure(command: list, repeats: int = 1) -> Cost:
    """Wall time and peak resident memory of the whole process: the median run by time."""
    costs = []
    for _ in range(repeats):
        with (DATA / "last.log").open("w") as log:
            start = time.perf_counter()
            process = subprocess.Popen(list(map(str, command)), cwd=DATA, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(map(str, command))} failed: see {log.name}")
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / 1024))
    return sorted(costs, key=lambda cost: cost.seconds)[repeats // 2]


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """The median, within this process."""
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def e_coli() -> Path:
    DATA.mkdir(exist_ok=True)
    path, packed = DATA / "MG1655.fa", RAGOUT / "E.Coli/references/MG1655-K12.fasta.gz"
    if not packed.exists():
        sys.exit(f"{packed} is missing: sudo apt install ragout-examples")
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    return path


def e_coli_reads(depth: int) -> list[Path]:
    """Illumina pairs simulated by ART, made once."""
    paths = [DATA / f"art{depth}x_{mate}.fq" for mate in (1, 2)]
    if not all(path.exists() for path in paths):
        print(f"Simulating {depth}× reads…", file=sys.stderr)
        art = require("art_illumina", "art-nextgen-simulation-tools")
        settings = f"-ss HS25 -p -l 100 -f {depth} -m 400 -s 30 -rs 1 -na -o partial"
        measure([art, "-i", e_coli(), *settings.split()])
        for mate, path in enumerate(paths, 1):
            (DATA / f"partial{mate}.fq").rename(path)
    return paths


def machine() -> str:
    info = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.split(": ")[1] for line in info if "model name" in line), platform.machine())
    return f"{model}, {os.cpu_count()} cores, Python {platform.python_version()}"


def verdict(name: str, value: float, target: str, holds: bool) -> None:
    print(f"{name:52}{value:8.2f}   target {target:8} {'met' if holds else 'MISSED'}")
