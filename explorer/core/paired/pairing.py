"""From a plain graph and its input, genomes or read pairs, to the paired graph."""

from dataclasses import replace

import numpy as np

from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.solid import name_all
from explorer.core.debruijn.spectrum import Counts, typical_count
from explorer.core.errors import DataError, UsageError
from explorer.core.formats.fastx import all_batches
from explorer.core.formats.mates import mate_batches
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.coverage import drop_thin, fill_gaps
from explorer.core.paired.genome_pairs import spectrum_runs
from explorer.core.paired.gluing import LEFT, LENGTH, glue
from explorer.core.paired.graph import Pairing, compact_pieces
from explorer.core.paired.library import Library, estimate_library
from explorer.core.paired.read_mapping import Seeds, make_seeds
from explorer.core.paired.read_pairs import read_pair_runs

_DEPTH_PER_PAIR = 12  # the default --min-pairs is the typical k-mer count over this


Paired = tuple[Pairing, str, list[str]]  # with a line for the log, and any warnings


def pair_genomes(
    index: KmerIndex, sources: list[Source], options: Options, workers: Workers
) -> Paired:
    """Pair every k-mer of the genomes with the one that lies the given distance further on."""
    graph, distance = index.graph, options.distance_for(options.k)
    if distance is None:
        raise UsageError(
            f"{name_all(sources)}: genomes have no pairs of their own. Give the --distance between "
            "paired k-mers, or --input-type reads if these are read pairs."
        )
    library = Library(None, distance, options.delta or 0, options.k)
    reach = library.delta * options.spread
    distances = range(max(distance - reach, 1), distance + reach + 1)
    runs = spectrum_runs(sources, index, distances, options, workers)
    support = np.bincount(graph.sequences.row_of(runs[:, LEFT]), runs[:, LENGTH], graph.edge_count)
    pairing = _glued(graph, runs, support.astype(np.int64), library, sources, options, workers)
    return pairing, f"Pairs are the genomes' whole spectrum: {library}.", []


def library_of(
    graph: Graph, counts: Counts | None, sources: list[Source], options: Options, workers: Workers
) -> tuple[Library, Seeds]:
    """Estimate the pairs' distance and orientation. Also returns the seeds that mapped them."""
    if counts:
        longest = counts.longest
    else:
        batches = all_batches(sources, "Reading pairs", workers.progress)
        longest = max((int(batch.codes.lengths.max()) - 1 for _, batch in batches), default=0)
    seeds = make_seeds(graph, workers.progress)
    mates = mate_batches(sources, "Measuring pairs", workers.progress)
    return estimate_library(seeds, mates, max(longest, 1), options, name_all(sources)), seeds


def pair_reads(
    graph: Graph, counts: Counts | None, sources: list[Source], options: Options, workers: Workers
) -> Paired:
    """Thread read pairs through a de Bruijn graph, and glue them into its paired graph."""
    name, warnings = name_all(sources), []
    library, seeds = library_of(graph, counts, sources, options, workers)
    if not len(library.observed) and (options.delta is None or options.orientation is None):
        warnings.append(
            f"Too few pairs lie on one unipath to measure them, so they are taken as {library}. "
            "Set --delta and --orientation if that is wrong."
        )
    # A repeat is in the graph once, so the genome is sized by the k-mers' counts.
    typical = typical_count(counts.spectrum) if counts else 1
    genome = graph.length @ np.fmax(graph.depth / typical, 1) / (1 if options.single_strand else 2)
    if library.distance > genome + options.k:
        raise DataError(
            f"{name}: a distance of {library.distance:,} is longer than the genome, which has "
            f"about {genome:,.0f} bases. Leave out --distance, to have it estimated."
        )

    min_pairs = options.min_pairs or max(round(typical / _DEPTH_PER_PAIR), 2)
    mates = mate_batches(sources, "Threading pairs", workers.progress)
    found = read_pair_runs(seeds, mates, library, not options.single_strand, min_pairs > 1, workers)
    del seeds
    note = (
        f"{found.pairs:,} pairs: {library}; minimum pairs {min_pairs}. Dropped {found.outlying:,} "
        f"that are outlying or chimeric, and {found.read_through:,} that read into adapter."
    )
    if 2 * (found.outlying + found.read_through) > found.pairs:
        warnings.append("Most pairs do not fit this distance and orientation. Check them.")
    options = replace(options, min_pairs=min_pairs)
    pairing = _glued(graph, found.runs, found.support, library, sources, options, workers)
    return pairing, note, warnings


def _glued(
    graph: Graph,
    runs: np.ndarray,
    support: np.ndarray,
    library: Library,
    sources: list[Source],
    options: Options,
    workers: Workers,
) -> Pairing:
    by_overlap, min_pairs = options.glue == "overlap", options.min_pairs or 1
    if by_overlap and 2 * library.delta >= (graph.k or 0) - 1:
        raise UsageError(
            f"--glue overlap needs 2Δ below k − 1, and Δ is {library.delta}. Use --glue path."
        )
    pieces = glue(graph, runs, library.delta, by_overlap, workers)
    if min_pairs > 1 and len(pieces):
        pieces = drop_thin(pieces, min_pairs, workers)
    if not len(pieces):
        raise DataError(
            f"{name_all(sources)}: no pair of solid k-mers fits {library} with {min_pairs} pairs "
            "or more. Check these options, or lower --min-pairs."
        )
    if min_pairs > 1:
        pieces = fill_gaps(graph, pieces, keep_all=False)
    paired = compact_pieces(graph, pieces, library.delta, workers)
    return Pairing(paired, library, support, None if min_pairs > 1 else pieces)
