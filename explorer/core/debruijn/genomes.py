"""Input genomes as named paths of their graph."""

import re
from dataclasses import replace

import numpy as np

from explorer.core import units
from explorer.core.debruijn import mapping
from explorer.core.debruijn.solid import close_circles
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.graph import Graph, Paths
from explorer.core.kernels import Workers
from explorer.core.memory import require_memory
from explorer.core.options import Options
from explorer.core.positions import are_contigs
from explorer.core.ragged import Ragged

_SEEDS = 1 << 20
_BYTES_PER_STEP = 30  # more than they take already, to put the paths together
_EXTENSIONS = re.compile(r"(\.(fa|fas|fasta|fna|fsa|fq|fastq|txt|gz|bgz|bz2|xz|zst))+$", re.I)


def genome_paths(sources: list[Source], graph: Graph, options: Options, workers: Workers) -> Paths:
    """A path for each record, named after it: as `file#record` if there are several files."""
    records, walks, sizes, step_count = [], [], [], 0
    # Only whole unipaths are steps, so a large graph needs no more than a sample of its k-mers.
    seeds = mapping.make_seeds(graph, workers.progress, int(graph.length.sum()) // _SEEDS + 1)
    for source, batch in fastx.all_batches(sources, "Threading genomes", workers.progress):
        codes = close_circles(batch.codes, options.k - 1) if options.circular else batch.codes
        runs = mapping.thread_genome(seeds, codes.values, workers)
        sizes.append(batch.codes.lengths - 1)
        step_count += len(runs)
        require_memory(_BYTES_PER_STEP * step_count, "Threading the genomes", so_far=True)
        first = np.searchsorted(runs[:, mapping.START], codes.starts)
        for record in range(len(batch)):
            header = batch.headers.text(record).split() or ["unnamed"]
            records.append((_EXTENSIONS.sub("", units.legible(source.path.name)), header[0]))
            own = runs[first[record] : first[record + 1]]
            start, stop = codes.starts[record], codes.starts[record + 1] - options.k
            walks.append(mapping.steps_of(graph, own, start, stop, options.circular))
    del seeds
    names = (record if len(sources) == 1 else f"{file}#{record}" for file, record in records)
    steps, offsets = zip(*walks, strict=True)
    lengths = np.concatenate(sizes)
    paths = Paths(
        Ragged.from_texts(names),
        Ragged.from_rows(steps, np.int32),
        lengths,
        lengths * options.circular,
        np.concatenate(offsets),
    )
    taken, mirror = paths.steps.values[paths.steps.values >= 0], graph.strand_mirror
    visits = np.bincount(np.minimum(taken, mirror[taken]), minlength=len(mirror))
    is_assembly = len(paths) > 1 and are_contigs(graph, paths.names, visits)
    return replace(paths, samples=0 if is_assembly else len(paths))
