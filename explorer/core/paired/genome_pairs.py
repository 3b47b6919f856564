"""The pairs of whole genomes: their (k, d)-spectrum."""

import numpy as np

from explorer.core.debruijn import mapping
from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.solid import close_circles, name_all
from explorer.core.dna import reverse_complement_records
from explorer.core.errors import DataError
from explorer.core.formats import fastx
from explorer.core.formats.source import Source
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.graph import pair_up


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
