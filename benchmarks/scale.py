"""Large graphs to the full table beside Bandage and BubbleGun, then detection and the window.

`./run benchmark scale`
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import graphs
from benchmarks.common import DATA, EXPLORER, Cost, machine, measure, require, verdict
from explorer.core.workspace.examples import RESOURCES

MILLION = 1_000_000


def find(path: Path, repeats: int = 3) -> Cost:
    cost = measure([*EXPLORER, "find", path, "-o", "table.tsv"], repeats)
    with (DATA / "table.tsv").open("rb") as table:
        rows = sum(1 for _ in table) - 1
    print(f"{path.name:30}{path.stat().st_size / 1e6:6.0f} MB {rows:10,} rows {cost}")
    return cost


def beside_bandage(chain: Path) -> Cost:
    bandage = measure([require("Bandage", "bandage"), "info", chain])
    print(f"{'Bandage info':55} {bandage}")
    ours = find(chain, 7)
    speed, memory = bandage.seconds / ours.seconds, bandage.megabytes / ours.megabytes
    verdict("Speed, times Bandage's (the aim is 65)", speed, "≥ 30", speed >= 30)
    verdict("Bandage's memory, times ours", memory, "≥ 3", memory >= 3)
    return ours


def beside_bubble_gun() -> None:
    """On a smaller chain, as it needs over a quarter of an hour for a million segments."""
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    if not (bubble_gun := shutil.which("BubbleGun", path=folders)):
        print("BubbleGun is left out. To have it: pip install BubbleGun")
        return
    chain = graphs.chain(50_000)
    peer, ours = measure([bubble_gun, "-g", chain, "bchains"]), find(chain)
    speed, memory = peer.seconds / ours.seconds, peer.megabytes / ours.megabytes
    print(f"{'BubbleGun bchains':55} {peer}: {speed:.1f} and {memory:.1f} times ours")


def with_snarls(path: Path) -> None:
    plain, cost = find(path), measure([*EXPLORER, "find", path, "--snarls", "-o", "table.tsv"], 3)
    print(f"{'  with --snarls':55} {cost}")
    for name, ratio in (
        ("Time", cost.seconds / plain.seconds),
        ("Memory", cost.megabytes / plain.megabytes),
    ):
        verdict(f"{name} with snarls, times that without", ratio, "≤ 2", ratio <= 2)
    if peer := shutil.which("BubbleFinder"):
        other = measure([peer, "snarls", "-g", path, "-o", "snarls.txt", "-j", 2], 3)
        print(f"{'BubbleFinder snarls':55} {other}")
        speed = other.seconds / cost.seconds
        verdict("Speed, times BubbleFinder's", speed, "> 1", speed > 1)


def classifying() -> None:
    """The chain's arms are unrelated, so nearly all its superbubbles have to be aligned."""
    cost = measure([*EXPLORER, "find", graphs.chain(100_000), "--classify", "-o", "table.tsv"])
    print(f"{'find --classify, 100,000 segments':55} {cost}")


def starting() -> None:
    small = RESOURCES / "examples" / "brankovic-fig1.gfa"
    for name, arguments, limit in (
        ("--help", ["--help"], 0.2),
        ("a small find", ["find", small], 1),
    ):
        seconds = measure([*EXPLORER, *arguments], 7).seconds
        verdict(f"Seconds for {name}", seconds, f"≤ {limit}", seconds <= limit)
    window = [sys.executable, "-m", "benchmarks.window", "start"]
    seconds = measure(window, 5).seconds
    verdict("Seconds to the window, with the example drawn", seconds, "≤ 2", seconds <= 2)
    for name, command in (("window", window), ("find", [*EXPLORER, "find", small])):
        with tempfile.TemporaryDirectory() as empty:
            seconds = measure(["env", f"NUMBA_CACHE_DIR={empty}", *command]).seconds
        verdict(f"Seconds for the first {name}, which compiles", seconds, "≤ 60", seconds <= 60)


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    chain, tenfold = graphs.chain(MILLION), graphs.chain(10 * MILLION)
    others = [graphs.awkward_chain(MILLION, 50), *graphs.tiled_pangenomes(MILLION)]
    others.append(graphs.chain(MILLION, 2000))
    print(machine())
    beside_bubble_gun()
    ours = beside_bandage(chain)
    for path in others:
        per_byte = find(path).seconds / ours.seconds * chain.stat().st_size / path.stat().st_size
        verdict("  Time per byte, times the chain's", per_byte, "≤ 2", per_byte <= 2)
    for path in (chain, *graphs.tiled_pangenomes(MILLION)):
        with_snarls(path)
    large = find(tenfold)
    for name, growth in (
        ("Time", large.seconds / ours.seconds),
        ("Memory", large.megabytes / ours.megabytes),
    ):
        verdict(f"  {name} for ten times the segments", growth, "≤ 12", growth <= 12)
    classifying()
    starting()
    for name, *arguments in (["detection"], ["detection", "human"], ["window"]):
        sys.stdout.flush()
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)


if __name__ == "__main__":
    main()
