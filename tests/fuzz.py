"""Feed mutated files to every parser: `python -m tests.fuzz COUNT`, with NUMBA_BOUNDSCHECK=1.

Each must give a graph whose superbubbles can be found and written, or a clear error.
"""

import gzip
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path
from random import Random

import numba
import numpy as np

from explorer.core.alignment.bubble import cut_out
from explorer.core.alignment.routes import crossings
from explorer.core.errors import ExplorerError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.exports.table import table_chunks
from explorer.core.formats import fastx
from explorer.core.formats.detect import Format, detect
from explorer.core.formats.source import Source
from explorer.core.interpretation.summary import summarise
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.reading import read_graph
from tests import gbz, samples
from tests.graphs import fasta, fastq

READS = list(samples.SEGMENTS.values())
GBZ_KINDS = (1, None), (1, 3), (2, None), (2, 2), (3, 3)
SEEDS = [
    *(
        [text]
        for text in (*samples.ALL.values(), samples.GGCAT_WITHOUT_LINKS, fasta(READS), fastq(READS))
    ),
    [samples.WTDBG2],
    [samples.FASTG_WITH_PROPERTIES],
    [samples.EMPTY_VELVET_NODE],
    ["chrom\tstart\tend\n1\t5\t900\n2\t0\t70\n"],
    ["a\t500\t3\t60\t61\nb\t70\t515\t60\t61\n"],
    [samples.ALL["spades fastg"], "NODE_1\n1+,2+;\n3+,4+\n"],
    [
        samples.ALL["abyss"],
        "".join(f">{name}\n{bases}\n" for name, bases in samples.SEGMENTS.items()),
    ],
    [samples.ALL["gfa"], samples.GAF],
    [samples.RGFA, samples.STABLE_GAF],
    [samples.ALL["flye"], f">edge_1\n{'A' * 1500}\n"],
    *([gbz.gbz(gbz.SEGMENTS, gbz.PATHS, version, chop, "ref")] for version, chop in GBZ_KINDS),
]
ODD = [
    b"",
    b"*",
    b"-1",
    b"0",
    b"1e999",
    b"nan",
    b"9" * 13,
    b"9" * 5000,
    b"\xff",
    b"\xc2\xb2",
    b"\0",
    b'"',
    b"$",
    b"+",
    b"\t",
    b"\n",
]


def mutate(random, data):
    for _ in range(random.choice([1, 1, 2, 5])):
        parts = re.split(random.choice([rb"(\W)", rb"(\n)", rb"()"]), data)
        i, j = random.randrange(len(parts)), random.randrange(len(parts))
        match random.randrange(12):
            case 0:
                del parts[i:]
            case 1:
                parts[i] = random.randbytes(1)
            case 2 | 3:
                parts.insert(i, parts[j])
            case 4 | 5:
                parts[i], parts[j] = parts[j], parts[i]
            case 6 | 7:
                parts[i] = parts[j]
            case _:
                parts[i] = random.choice(ODD)
        data = b"".join(parts)
    return data if random.random() < 0.97 else mutate(random, gzip.compress(data, mtime=0))


def mutate_numbers(random, data):
    """Change bits, bytes or 64-bit numbers in place, as anything else is caught at once."""
    data = bytearray(data)
    for _ in range(random.choice([1, 1, 2])):
        at = random.choice([i for i, byte in enumerate(data) if byte or i % 8 == 0])
        if random.random() < 0.8:
            data[at] = random.choice([data[at] ^ 1 << random.randrange(8), (data[at] - 1) % 256, 0])
        else:
            number = random.choice([0, 2**31, 2**32, 2**62, 2**63, 2**64 - 1])
            data[at - at % 8 : at - at % 8 + 8] = number.to_bytes(8, "little")
    return bytes(data)


def use(paths, as_unipaths):
    sources = [Source(path) for path in paths]
    if detect(sources[0]) is Format.SEQUENCES:
        for batch in fastx.batches(sources[0]):
            assert (batch.codes.values[batch.codes.starts[1:] - 1] == 4).all()
        return
    graph = read_graph(Inputs([], Options(as_unipaths=as_unipaths)), sources, Progress()).graph
    if graph.mirror is not None:
        assert np.array_equal(graph.tail[graph.edge_mirror], graph.mirror[graph.head])
    table = Table.of(find_superbubbles(graph))
    assert ((table.shortest >= 0) & (table.shortest <= table.longest)).all()
    summarise(table)
    b"".join(
        [*table_chunks(table, np.arange(len(table)), "json", table.columns()), *gfa_lines(graph)]
    )
    for row in range(len(table)):
        crossings(cut_out(table, row))


def main(count):
    assert numba.config.BOUNDSCHECK, "set NUMBA_BOUNDSCHECK=1, and a NUMBA_CACHE_DIR of its own"
    warnings.simplefilter("error", RuntimeWarning)
    outcomes, faults = Counter(), set()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(count):
            random = Random(seed)
            files = [t.encode() if isinstance(t, str) else t for t in SEEDS[seed % len(SEEDS)]]
            victim = random.randrange(len(files))
            is_binary = files[victim].startswith(b"GBZ ") and random.random() < 0.9
            files[victim] = (mutate_numbers if is_binary else mutate)(random, files[victim])
            paths = [Path(folder, f"input{n}") for n in range(len(files))]
            for path, data in zip(paths, files, strict=True):
                path.write_bytes(data)
            try:
                use(paths, random.random() < 0.3)
                outcomes["read"] += 1
            except ExplorerError as error:
                outcomes["refused" if "input" in str(error) else "refused without a name"] += 1
            except Exception:
                outcomes["crashed"] += 1
                if (place := traceback.extract_tb(sys.exc_info()[2])[-1][:2]) not in faults:
                    faults.add(place)
                    print(f"Input {seed}: {files[victim][:500]!r}\n{traceback.format_exc(-3)}")
    print(dict(outcomes))
    return set(outcomes) != {"read", "refused"}


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
