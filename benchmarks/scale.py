"""Large graphs to the full table beside other programs, then detection and the window.

`./run benchmark scale [peers|classifying|unipaths|starting]`
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from pathlib import Path

import psutil

from benchmarks import graphs
from benchmarks.common import (
    CORPUS,
    DATA,
    EXPLORER,
    RAGOUT,
    Cost,
    machine,
    measure,
    require,
    verdict,
)
from explorer.core.options import Options
from explorer.core.workspace.examples import RESOURCES

MILLION = 1_000_000
_START = """
from explorer.cli.compiling import watch
watch(None, False)
from benchmarks.window import main
main(["start"])
"""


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


def key_of(ends: Iterable[str], is_signed: bool) -> int:
    """A site as a number: large sets here would count towards the memory of what is run."""
    return hash(frozenset(end if is_signed else end[:-1] for end in ends))


def our_sites(is_signed: bool) -> set[int]:
    """The last table's sites but for hairpins, by the two segment ends that face into each."""
    with (DATA / "table.tsv").open() as table:
        rows = (row for row in csv.DictReader(table, delimiter="\t") if row["hairpin"] == "0")
        ends = ((row["entrance"], row["exit"]) for row in rows)
        return {key_of((a, b[:-1] + "+-"[b[-1] == "+"]), is_signed) for a, b in ends}


def beside_bubble_finder(command: str, path: Path, *options: str) -> None:
    """Time the two in turns, once they agree.

    Its snarls need only include ours, as it also has those that overlap, or that no walk crosses.
    It takes a link with a tip beside it for trivial, so those are asked for too in the check.
    The signs of its ultrabubbles face in or out, so only their segments are compared.
    """
    if not (program := shutil.which("BubbleFinder")):
        print("BubbleFinder is left out, as it is not on the PATH.")
        return
    peer = [program, command, "-g", path, "-o", "peer.txt", "-j", Options().thread_count]
    own, is_snarls = [*EXPLORER, "find", path, *options, "-o", "table.tsv"], command == "snarls"
    measure([*peer, *["-T"] * is_snarls]), measure(own)
    ours, shared, others = our_sites(is_snarls), set(), 0
    with (DATA / "peer.txt").open() as lines:
        for pair in (key_of(p, is_snarls) for line in lines for p in combinations(line.split(), 2)):
            others += pair not in ours
            shared |= {pair} & ours
    print(f"  BubbleFinder {command} has {len(shared):,} of our {len(ours):,}, and {others:,} more")
    if len(shared) < len(ours) or (others and not is_snarls):
        print("  It is not timed, as its answer differs.")
        return
    other, cost = in_turns([peer, own], 3 if is_snarls else 5)
    print(f"{f'  BubbleFinder {command}':55} {other}\n{' '.join(['  find', *options]):55} {cost}")
    speed, memory = other.seconds / cost.seconds, other.megabytes / cost.megabytes
    verdict("  Speed, times BubbleFinder's", speed, "> 1", speed > 1)
    if not is_snarls:
        verdict("  BubbleFinder's memory, times ours", memory, "≥ 1", memory >= 1)


def in_turns(commands: list[list], repeats: int) -> list[Cost]:
    """Each command's median run. They take turns, so that a busy spell slows all alike."""
    runs = zip(*([measure(command) for command in commands] for _ in range(repeats)), strict=True)
    return [sorted(costs, key=lambda cost: cost.seconds)[repeats // 2] for costs in runs]


def with_option(title: str, inputs: list[Path], option: str) -> tuple[float, float]:
    """The time and the memory of `find` with an option, over those without."""
    command = [*EXPLORER, "find", *inputs, "-o", "table.tsv"]
    measure([*command, option])
    plain, cost = in_turns([command, [*command, option]], 3)
    print(f"{f'{title}: find':55} {plain}\n{f'  with {option}':55} {cost}")
    return cost.seconds / plain.seconds, cost.megabytes / plain.megabytes


def peers() -> None:
    for path in (graphs.chain(MILLION), *graphs.tiled_pangenomes(MILLION)[:1]):
        ratios = with_option(path.name, [path], "--snarls")
        for name, ratio in zip(("Time", "Memory"), ratios, strict=True):
            verdict(f"  {name} with snarls, times that without", ratio, "≤ 2", ratio <= 2)
        beside_bubble_finder("ultrabubbles", path)
        beside_bubble_finder("snarls", path, "--snarls")


def classifying() -> None:
    """The chain's arms are unrelated, so nearly all its superbubbles have to be aligned."""
    large = graphs.chain(MILLION), *graphs.tiled_pangenomes(MILLION)[:1]
    cases = [(path.name, [path], 3.0) for path in large]
    cases += [(path.name, [path], 4.0) for path in CORPUS.glob("minigraph-mxanthus.gfa.gz")]
    cases.append(("Five S. aureus", sorted(RAGOUT.glob("S.Aureus/references/*.gz")), 1.5))
    for title, inputs, limit in (case for case in cases if case[1]):
        ratio, _ = with_option(title, inputs, "--classify")
        verdict(
            "  Time with kinds and causes, times that without", ratio, f"≤ {limit}", ratio <= limit
        )


def unipaths(segments: int = 4 * MILLION) -> None:
    cost = measure(
        [*EXPLORER, "find", graphs.unitigs(segments), "--as-unipaths", "-o", "table.tsv"]
    )
    print(f"{f'find --as-unipaths, {segments:,} unitigs':55} {cost}")
    size = cost.megabytes * 2**20 / segments
    verdict("  Bytes a segment", size, "≤ 400", size <= 400)


def starting() -> None:
    small = RESOURCES / "examples" / "brankovic-fig1.gfa"
    for name, arguments, limit in (
        ("--help", ["--help"], 0.2),
        ("a small find", ["find", small], 1),
    ):
        seconds = measure([*EXPLORER, *arguments], 7).seconds
        verdict(f"Seconds for {name}", seconds, f"≤ {limit}", seconds <= limit)
    window = [sys.executable, "-c", _START]
    seconds = measure(window, 5).seconds
    verdict("Seconds to the window, with the example drawn", seconds, "≤ 2", seconds <= 2)
    warm = measure([*EXPLORER, "find", small], 7).seconds
    for name, command, limit in (
        ("find", [*EXPLORER, "find", small], 10 * warm),
        ("window", window, 10),
    ):
        with tempfile.TemporaryDirectory() as empty:
            start = time.perf_counter()
            seconds = measure(["env", f"NUMBA_CACHE_DIR={empty}", *command]).seconds
            while any("explorer.warmup" in p.info["cmdline"] for p in _processes()):
                time.sleep(0.5)
            rest = time.perf_counter() - start
        holds = seconds <= limit
        verdict(f"Seconds for the first {name}, which compiles", seconds, f"≤ {limit:.1f}", holds)
        print(f"  All kernels are compiled after {rest:.0f} s")


def _processes() -> Iterator[psutil.Process]:
    return psutil.process_iter(["cmdline"], ad_value=[])


def main() -> None:
    chain, tenfold = graphs.chain(MILLION), graphs.chain(10 * MILLION)
    others = [graphs.awkward_chain(MILLION, 50), *graphs.tiled_pangenomes(MILLION)]
    others.append(graphs.chain(MILLION, 2000))
    print(machine())
    beside_bubble_gun()
    ours = beside_bandage(chain)
    for path in others:
        per_byte = find(path).seconds / ours.seconds * chain.stat().st_size / path.stat().st_size
        verdict("  Time per byte, times the chain's", per_byte, "≤ 2", per_byte <= 2)
    large = find(tenfold)
    for name, growth in (
        ("Time", large.seconds / ours.seconds),
        ("Memory", large.megabytes / ours.megabytes),
    ):
        verdict(f"  {name} for ten times the segments", growth, "≤ 12", growth <= 12)
    for part in PARTS.values():
        part()
    for name, *arguments in (["detection"], ["detection", "human"], ["window"]):
        sys.stdout.flush()
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part for part in (peers, classifying, unipaths, starting)
}

if __name__ == "__main__":
    PARTS[sys.argv[1]]() if sys.argv[1:] else main()
