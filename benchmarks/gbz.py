"""Reading a GBZ, beside the GFA of the same graph: a real one, and a larger one made here."""

import gzip
import time
from collections import defaultdict
from pathlib import Path
from random import Random

from benchmarks.common import CORPUS, DATA, machine
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.opening import open_workspace
from tests.gbz import encoded, gbz

SITES, HAPLOTYPES, FOUNDERS = 100_000, 40, 8


def records_of_a_chain(sequences: list[list[int]], nodes: list[int]) -> list[bytes]:
    """The GBWT of paths whose nodes only rise, which needs no sorting of prefixes."""
    onward, arriving = list(map(iter, sequences)), defaultdict(lambda: defaultdict(list))
    arriving[0][0], successors = list(range(len(sequences))), {}
    for node in [0, *nodes[1::2], *nodes[:0:-2]]:
        visits = [path for _, paths in sorted(arriving.pop(node, {}).items()) for path in paths]
        successors[node] = [next(onward[path], 0) for path in visits]
        for path, after in zip(visits, successors[node], strict=True):
            arriving[after][node].append(path)
    return encoded(successors, nodes)


def made() -> list[Path]:
    """A chain of SNPs, and haplotypes that are mosaics of a few founders."""
    files, random = [DATA / "chain.gbz", DATA / "chain.gfa"], Random(0)
    if all(file.exists() for file in files):
        return files
    segments = {}
    for site in range(SITES):
        own = ["".join(random.choices("ACGT", k=random.randint(1, 60))), *random.sample("ACGT", 2)]
        segments |= {str(3 * site + i): bases for i, bases in enumerate(own, 1)}
    alleles, paths = [random.randrange(1, 2**FOUNDERS - 1) for _ in range(SITES)], {}
    names = [f"{number}+" for number in range(1, 3 * SITES + 1)]
    for number in range(HAPLOTYPES):
        founders = random.choices(range(FOUNDERS), k=SITES // 500)
        steps = paths[f"s{number // 2}", number % 2 + 1, "chr1", 0] = []
        for site, allele in enumerate(alleles):
            founder = number if number < FOUNDERS else founders[site // 500]
            steps += [names[3 * site], names[3 * site + 1 + (allele >> founder & 1)]]
    files[0].write_bytes(gbz(segments, paths, records=records_of_a_chain))
    with files[1].open("w") as file:
        file.writelines(f"S\t{name}\t{bases}\n" for name, bases in segments.items())
        for first in range(1, 3 * SITES, 3):
            for tail, head in ((0, 1), (0, 2), (1, 3), (2, 3))[: 4 if first + 3 < 3 * SITES else 2]:
                file.write(f"L\t{first + tail}\t+\t{first + head}\t+\t0M\n")
        for (sample, haplotype, contig, _), steps in paths.items():
            walk = "".join(">" + step[:-1] for step in steps)
            file.write(f"W\t{sample}\t{haplotype}\t{contig}\t0\t*\t{walk}\n")
    return files


def report(path: Path) -> None:
    times = []
    for _ in range(5):
        wall, cpu = time.perf_counter(), time.process_time()
        graph = open_workspace([path], Options(threads=1), Progress()).current.graph
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    cpu, wall = sorted(times)[2]
    size = f"{len(graph.length):9,} segments {len(graph.paths.steps.values):11,} steps"
    print(f"{path.name:18}{path.stat().st_size / 1e6:7.2f} MB{size}{wall:7.3f} s{cpu:7.3f} s CPU")


if __name__ == "__main__":
    print(machine())
    DATA.mkdir(exist_ok=True)
    if (real := CORPUS / "gbz/micb-kir3dl1.gbz").exists():
        text = DATA / "micb-kir3dl1.gfa"
        text.write_bytes(gzip.decompress(real.with_suffix(".gfa.gz").read_bytes()))
        report(real), report(text)
    for path in made():
        report(path)
