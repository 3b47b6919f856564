"""Input genomes on their graph: as named paths, and as the source of a (k, d)-spectrum."""

import re

import numpy as np

from explorer.core import units
from explorer.core.debruijn import mapping
from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.paired import pair_up
from explorer.core.debruijn.solid import close_circles, name_all
from explorer.core.dna import reverse_complement_records
from explorer.core.errors import DataError
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.graph import Paths
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.ragged import Ragged

_EXTENSIONS = re.compile(r"(\.(fa|fas|fasta|fna|fsa|fq|fastq|txt|gz|bgz|bz2|xz|zst))+$", re.I)


def genome_paths(
    sources: list[Source], index: KmerIndex, options: Options, workers: Workers
) -> Paths:
    """A path for each record, named after it: as `file#record` if there are several files."""
    records, walks, sizes = [], [], []
    for source, batch in fastx.all_batches(sources, "Threading genomes", workers.progress):
        codes = close_circles(batch.codes, options.k - 1) if options.circular else batch.codes
        runs = mapping.thread(index, codes.values, workers)
        sizes.append(batch.codes.lengths - 1)
        first = np.searchsorted(runs[:, mapping.START], codes.starts)
        for record in range(len(batch)):
            header = batch.headers.text(record).split() or ["unnamed"]
            records.append((_EXTENSIONS.sub("", units.legible(source.path.name)), header[0]))
            own = runs[first[record] : first[record + 1]]
            start, stop = codes.starts[record], codes.starts[record + 1] - options.k
            walks.append(mapping.steps_of(index.graph, own, start, stop, options.circular))
    names = (record if len(sources) == 1 else f"{file}#{record}" for file, record in records)
    steps, offsets = zip(*walks, strict=True)
    lengths = np.concatenate(sizes)
    return Paths(
        Ragged.from_texts(names),
        Ragged.from_rows(steps, np.int32),
        lengths,
        lengths * options.circular,
        np.concatenate(offsets),
        samples=len(records),
    )


def spectrum_runs(
    sources: list[Source], index: KmerIndex, distances: range, options: Options, workers: Workers
) -> np.ndarray:
    """Every pair of solid k-mers that start so far apart in a record, as runs."""
    found = []
    longest, distance = 0, distances[-1]
    for _, batch in fastx.all_batches(sources, "Pairing k-mers", workers.progress):
        longest = max(longest, batch.codes.lengths.max() - 1)
        if distance > longest:
            continue
        records = batch.codes
        if options.circular:
            records = close_circles(records, distance + options.k - 1)
        strands = [records]
        if not options.single_strand:
            strands.append(reverse_complement_records(records))
        for strand in strands:
            left = mapping.thread(index, strand.values, workers)
            # Moved further apart than the distance, two records cannot share a pair.
            left[:, mapping.START] += distance * strand.row_of(left[:, mapping.START])
            found += [pair_up(left, left - [d, 0, 0])[0] for d in distances]
    if not any(len(runs) for runs in found):
        raise DataError(
            f"{name_all(sources)}: no two {options.k}-mers lie {distance:,} bases apart, as the "
            f"longest sequence has {longest:,} bases. Choose a shorter distance."
        )
    return np.concatenate(found)
