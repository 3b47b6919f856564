"""What read pairs gain, how often verdicts are right, and the cost: `./run benchmark pairs`."""

import csv
import os
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.common import (
    DATA,
    EXPLORER,
    e_coli,
    e_coli_reads,
    machine,
    measure,
    require,
    spades,
    verdict,
)
from explorer.core.dna import CODE
from explorer.core.interpretation.summary import n50
from explorer.core.ragged import runs_of

UNICYCLER = Path(os.environ.get("EXPLORER_UNICYCLER", "/usr/share/unicycler-data/sample_data"))
LIBRARY = "--paired --read-length 100 --insert-size 400 --delta 90 --error-rate 0.005 --depth 60"
CLEANING = "--paired --clip-tips --pop error"
K, INSERT = 27, 400


def records(path: Path) -> dict[str, str]:
    entries = (entry.partition("\n") for entry in path.read_text().split(">")[1:])
    return {header.split()[0]: bases.replace("\n", "").upper() for header, _, bases in entries}


def flipped(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def verdicts_at(settings: str, kind: str) -> Counter:
    """The verdict on each planted difference: that of the bubble whose entrance it follows."""
    measure([*EXPLORER, "simulate", "-o", "sim", *f"{LIBRARY} {settings}".split()])
    measure([*EXPLORER, "find", "--verdicts", "sim_1.fq", "sim_2.fq", "-o", "sim.tsv"])
    genome = next(iter(records(DATA / "sim.genome.fa").values()))
    found = {}
    with (DATA / "sim.tsv").open() as table, (DATA / "sim.truth.tsv").open() as truth:
        for row in csv.DictReader(table, delimiter="\t"):
            found[row["entrance"]] = found[flipped(row["exit"])] = row["verdict"]
        places = [
            int(row["start"])
            for row in csv.DictReader(truth, delimiter="\t")
            if row["kind"] == kind
        ]
    return Counter(found.get(genome[at - 26 : at], "no superbubble") for at in places)


def check_verdicts() -> None:
    snps = verdicts_at("--length 1000000 --ploidy 2 --variants 1000 --indel-share 0", "snp")
    repeats: Counter = Counter()
    for length in (100, 150, 200, 250, 300):
        settings = f"--length 1000000 --repeats 100 --repeat-length {length} --seed {length}"
        counts = verdicts_at(settings, "repeat_difference")
        print(f"  repeats of {length}: {dict(counts)}")
        repeats += counts
    for name, counts, wanted in (
        ("Heterozygous SNPs", snps, "persists"),
        ("Repeat differences", repeats, "resolved"),
    ):
        share = counts[wanted] / counts.total()
        print(f"  {name}: {dict(counts)}")
        verdict(f"{name}: share {wanted}", share, "≥ 0.95", share >= 0.95)


def places_of(contigs: Path, reference: Path) -> dict[str, tuple[int, int] | None]:
    """Where each contig lies in one piece, on a sequence written twice; None if nowhere.

    That is an exact substring, or one alignment of 95% identity over 98% of the contig.
    """
    twice = [bases * 2 for bases in records(reference).values()]
    (DATA / "twice.fa").write_text("".join(f">{n}\n{bases}\n" for n, bases in enumerate(twice)))
    command = [
        require("minimap2", "minimap2"),
        *["-c", "-k", "15", "-w", "5", "-s", "20", "-m", "20", "twice.fa"],
        contigs,
    ]
    lines = subprocess.run(command, cwd=DATA, capture_output=True, text=True, check=True).stdout
    whole: dict[str, tuple[int, int]] = {}
    for name, *fields in map(str.split, lines.splitlines()):
        length, start, end, *place, matches, columns = (
            int(fields[i]) for i in (0, 1, 2, 6, 7, 8, 9)
        )
        if end - start >= 0.98 * length and matches >= 0.95 * columns:
            whole.setdefault(name, (place[0], place[1]))
    text = "N".join(twice)

    def exactly(contig: str) -> tuple[int, int] | None:
        at = max(text.find(contig), text.find(flipped(contig)))
        return (at, at + len(contig)) if at >= 0 else None

    return {name: whole.get(name) or exactly(bases) for name, bases in records(contigs).items()}


def ng50(contigs: Path, size: int) -> int:
    lengths = np.sort([len(bases) for bases in records(contigs).values()])[::-1]
    return int(lengths[np.searchsorted(lengths.cumsum(), size / 2)])


def repeats_in(genome: str) -> np.ndarray:
    """Rows of (start, stop) of the stretches whose k-mers recur, across small differences."""
    codes, count = CODE[np.frombuffer(genome.encode(), np.uint8)].astype(np.int64), len(genome) - K
    forward = sum(codes[i : i + count] << 2 * (K - 1 - i) for i in range(K))
    backward = sum(3 - codes[i : i + count] << 2 * i for i in range(K))
    _, kmer, copies = np.unique(
        np.minimum(forward, backward), return_inverse=True, return_counts=True
    )
    return runs_of(np.convolve(copies[kmer] > 1, np.ones(2 * K + 1), "same") > 0) + [K, 0]


def what_stops(places: list[tuple[int, int]], genome: str) -> Counter:
    """For both ends of each contig of 1 kb or more: the longest repeat within an insert of it."""
    repeats, found = repeats_in(genome), Counter[str]()
    for end in np.ravel([place for place in places if place[1] - place[0] >= 1000]) % len(genome):
        near = repeats[(repeats[:, 0] < end + INSERT) & (repeats[:, 1] > end - INSERT)]
        longest = np.diff(near).max(initial=0)
        kind = "a repeat longer than the insert" if longest > INSERT else "a shorter repeat"
        found[kind if longest else "no repeat"] += 1
    return found


def check_beside_spades() -> None:
    reads, (genome,) = e_coli_reads(40), records(e_coli()).values()
    ours, theirs = DATA / "cleaned.fasta", DATA / "spades40x" / "contigs.fasta"
    measure([*EXPLORER, "build", *reads, *CLEANING.split(), "-o", ours])
    if not theirs.exists():
        settings = f"--only-assembler -k {K} -t 2 -o {theirs.parent.name}"
        measure([*spades(), *settings.split(), "-1", reads[0], "-2", reads[1]])
    for name, path in (("ours", ours), ("SPAdes", theirs)):
        places = list(places_of(path, e_coli()).values())
        ends = what_stops(list(filter(None, places)), genome)
        print(
            f"  {name:7}{len(places):6,} contigs, NG50 {ng50(path, len(genome)):7,}, "
            f"{places.count(None)} misjoined; ends at {dict(ends)}"
        )
    share = ng50(ours, len(genome)) / ng50(theirs, len(genome))
    verdict("NG50 over that of SPAdes", share, "≥ 0.8", share >= 0.8)


def check_errors() -> None:
    (genome,), start, contigs = (
        records(e_coli()).values(),
        DATA / "start.fa",
        DATA / "cleaned.fasta",
    )
    start.write_text(f">start\n{genome[:1_200_000]}\n")
    found = []
    for rate, seed in [(0, 1), *((0.01, seed) for seed in range(1, 6))]:
        settings = f"--paired --depth 40 --error-rate {rate} --seed {seed} -o sim"
        measure([*EXPLORER, "simulate", start, *settings.split()])
        measure([*EXPLORER, "build", "sim_1.fq", "sim_2.fq", *CLEANING.split(), "-o", contigs])
        found.append(n50(np.array([len(bases) for bases in records(contigs).values()])))
        misjoined = list(places_of(contigs, start).values()).count(None)
        print(f"  {rate:.0%} errors, seed {seed}: N50 {found[-1]:,}, {misjoined} misjoined")
    share = min(found[1:]) / found[0]
    verdict("The least N50 with errors, over that without", share, "≥ 0.9", share >= 0.9)


def check_contigs(name: str, reads: list[Path], reference: Path) -> None:
    figures = {}
    for kind, options in (("plain", []), ("paired", ["--paired"])):
        path = DATA / f"{kind}.fasta"
        cost = measure([*EXPLORER, "build", *reads, *options, "-o", path])
        lengths = np.array([len(bases) for bases in records(path).values()])
        figures[kind] = n50(lengths), np.mean(list(map(bool, places_of(path, reference).values())))
        print(
            f"  {name}, {kind:7}{len(lengths):6,} contigs, {lengths.sum():10,} bp, "
            f"N50 {figures[kind][0]:7,}, {figures[kind][1]:7.2%} in one piece {cost}"
        )
    gain, share = figures["paired"][0] / figures["plain"][0], figures["paired"][1]
    verdict(f"{name}: N50 over the plain graph's", gain, "> 1", gain > 1)
    verdict(f"{name}: % of contigs in one piece", 100 * share, "≥ 99", share >= 0.99)


def check_costs() -> None:
    stats = [*EXPLORER, "stats", *["-k", "50", "--single-strand", "--min-count", "1"]]
    genome = [*stats, e_coli(), "--circular"]
    covering = "--covering --circular --single-strand --read-length 50 --error-rate 0"
    pairs = "--orientation ff --distance 950 --delta 200"
    measure([*EXPLORER, "simulate", e_coli(), "-o", "covering", *f"{covering} {pairs}".split()])
    plain = measure(genome, 3)
    print(f"  {'plain':52}{plain}")
    for name, command, limit in (
        ("exact", [*genome, *["--paired", "--distance", "950"]], 3),
        ("Δ = 200", [*genome, *["--paired", "--distance", "950", "--delta", "200"]], 10),
        (
            "Δ = 200, from a read pair at every base",
            [*stats, "covering_1.fq", "covering_2.fq", *f"--paired --min-pairs 1 {pairs}".split()],
            10,
        ),
    ):
        cost = measure(command, 3)
        times = cost.seconds / plain.seconds
        print(f"  {name:52}{cost}")
        verdict(
            "  times the plain graph's, in under 4 GB",
            times,
            f"≤ {limit}",
            times <= limit and cost.megabytes < 4096,
        )


def main() -> None:
    print(machine())
    check_contigs("E. coli", e_coli_reads(40), e_coli())
    check_contigs(
        "Unicycler", sorted(UNICYCLER.glob("short_reads_?.fastq.gz")), UNICYCLER / "reference.fasta"
    )
    check_beside_spades()
    check_errors()
    check_verdicts()
    check_costs()


if __name__ == "__main__":
    main()
