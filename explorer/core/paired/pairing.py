"""From a plain graph and its input, genomes or read pairs, to the paired graph."""

from dataclasses import replace
from itertools import chain

import numpy as np

from explorer.core import units
from explorer.core.debruijn.mapping import Seeds, make_seeds
from explorer.core.debruijn.solid import name_all
from explorer.core.debruijn.spectrum import Counts, typical_count
from explorer.core.errors import DataError, UsageError
from explorer.core.formats.fastx import all_batches
from explorer.core.formats.mates import MateFiles, sort_reads
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.coverage import drop_thin, fill_gaps
from explorer.core.paired.gaps import find_gaps, with_gaps_closed
from explorer.core.paired.genome_pairs import GenomePairs, thread_genomes
from explorer.core.paired.gluing import LEFT, LENGTH, glue
from explorer.core.paired.graph import Pairing, compact_pieces
from explorer.core.paired.library import (
    Library,
    backbone_of,
    doubts_about,
    estimate_library,
    measured,
)
from explorer.core.paired.read_mapping import moves_between
from explorer.core.paired.read_pairs import (
    ReadPairs,
    pairs_on_edges,
    require_room_to_pair,
    screened,
    thread_pairs,
)
from explorer.core.paired.runs import on_both_strands
from explorer.core.paired.untangling import untangle

_DEPTH_PER_PAIR = 12  # the default --min-pairs is the typical k-mer count over this
_MOST_MISFITS = 0.1  # of all pairs, without a warning

Paired = tuple[Pairing, str, list[str]]  # with a line for the log, and any warnings


def genome_pairs(
    graph: Graph, sources: list[Source], options: Options, workers: Workers
) -> GenomePairs:
    """The genomes' walks, to pair each k-mer with the one that lies the given distance on."""
    distance = options.distance_for(options.k)
    if distance is None:
        raise UsageError(
            f"{name_all(sources)}: genomes have no pairs of their own. Give the --distance between "
            "paired k-mers, or --input-type reads if these are read pairs."
        )
    reach = (options.delta or 0) * options.spread
    distances = range(max(distance - reach, 1), distance + reach + 1)
    pairs = thread_genomes(sources, graph, distances, options.circular, workers)
    longest = np.diff(pairs.bounds).max() + (0 if options.circular else options.k - 1)
    if distances[-1] + (0 if options.circular else options.k) > longest:
        raise DataError(
            f"{name_all(sources)}: no two {options.k}-mers lie {distances[-1]:,} bases apart, as "
            f"the longest sequence has {longest:,} bases. Choose a shorter distance."
        )
    return pairs


def libraries_of(
    graph: Graph, counts: Counts | None, sources: list[Source], options: Options, workers: Workers
) -> tuple[list[tuple[Library, list[MateFiles]]], list[Source], Seeds]:
    """Each library with its files, the largest first; the files of single reads; and the seeds.

    Files whose pairs lie alike are one library.
    """
    progress = workers.progress
    if counts:
        longest = counts.longest
    else:
        batches = all_batches(sources, "Reading pairs", progress)
        longest = max((int(batch.codes.lengths.max()) - 1 for _, batch in batches), default=0)
    groups, singles = sort_reads(sources, progress)
    if len(groups) > 1:
        groups.sort(key=lambda files: (-files.count_pairs(progress), files.name))
    seeds, backbone = make_seeds(graph, progress), backbone_of(graph, workers)
    found: list[tuple[Library, list[MateFiles]]] = []
    for files in groups:
        mates = files.batches("Measuring pairs", progress)
        fallback = found[0][0] if found else None
        library = estimate_library(
            seeds, backbone, mates, max(longest, 1), options, files.name, fallback
        )
        if alike := next((others for known, others in found if known.is_like(library)), None):
            alike.append(files)
        else:
            found.append((library, [files]))
    return found, singles, seeds


def pair_reads(
    graph: Graph, counts: Counts | None, sources: list[Source], options: Options, workers: Workers
) -> Paired:
    """Thread read pairs through a de Bruijn graph, and glue them into its paired graph."""
    libraries, singles, seeds = libraries_of(graph, counts, sources, options, workers)
    (library, groups), progress = libraries[0], workers.progress
    mates = chain.from_iterable(files.batches("Threading pairs", progress) for files in groups)
    pairs = thread_pairs(seeds, mates, library, workers)
    del seeds
    pairing, note, warnings = lay_pairs(graph, pairs, counts, options, name_all(sources), workers)
    lone = sum(files.lone_reads for _, groups in libraries for files in groups)
    lone += sum(len(batch) for _, batch in all_batches(singles, "Counting reads", progress))
    if lone:
        use = "gave only k-mers" if counts else "went unused"
        note += f" {units.plural(lone, 'read')} without a mate {use}."
    warnings += [
        f"{', '.join(files.name for files in others)}: these pairs ({other.as_seen()}) do not lie "
        f"as those of {groups[0].name} do ({library.as_seen()}), so they were not used as pairs. "
        "To use them, give them alone."
        for other, others in libraries[1:]
    ]
    return pairing, note, warnings


def carried(
    pairs: ReadPairs | GenomePairs, old: Graph, new: Graph, workers: Workers
) -> ReadPairs | GenomePairs:
    """Pairs that lie on a graph, as they lie on an edit of it."""
    return pairs if new is old else pairs.carried(moves_between(old, new, workers.progress), new)


def lay_pairs(
    graph: Graph,
    pairs: ReadPairs | GenomePairs,
    counts: Counts | None,
    options: Options,
    name: str,
    workers: Workers,
) -> Paired:
    """Glue the pairs that lie on a plain graph into its paired graph. `name` is their files'."""
    runs, warnings = pairs.pair_runs(), []
    require_room_to_pair(len(runs))
    if isinstance(pairs, GenomePairs):
        library = Library(None, options.distance_for(options.k) or 0, options.delta or 0, options.k)
        runs, note = (
            on_both_strands(graph, runs),
            f"Pairs are the genomes' whole spectrum: {library}.",
        )
        left = graph.sequences.row_of(runs[:, LEFT])
        support = np.bincount(left, runs[:, LENGTH], graph.edge_count).astype(np.int64)
    else:
        library = measured(
            pairs.distances(backbone_of(graph, workers)),
            pairs.orientation,
            pairs.read_length,
            options,
            name,
        )
        typical = typical_count(counts.spectrum) if counts else 1
        _require_room(graph, typical, library, name)
        min_pairs = options.min_pairs or max(round(typical / _DEPTH_PER_PAIR), 2)
        options, outlying, read_through = replace(options, min_pairs=min_pairs), 0, 0
        if min_pairs > 1:
            runs, outlying, read_through = screened(graph, runs, library)
        runs = on_both_strands(graph, runs)
        support, warnings = pairs_on_edges(graph, runs), doubts_about(library, options, name)
        note = (
            f"{pairs.count:,} pairs: {library}; minimum pairs {min_pairs}. Dropped {outlying:,} "
            f"that are outlying or chimeric, and {read_through:,} that read into adapter."
        )
        if 2 * (outlying + read_through) > pairs.count:
            warnings.append("Most pairs do not fit this distance and orientation. Check them.")
        elif outlying > _MOST_MISFITS * pairs.count:
            warnings.append(
                f"{name}: {outlying / pairs.count:.0%} of the pairs do not fit {library}, and were "
                "dropped. If several libraries are mixed here, give each its own files."
            )
    pieces = _glued(graph, runs, library, options, name, workers)
    paired = compact_pieces(graph, pieces, library, workers)
    return Pairing(paired, library, support, (options.min_pairs or 1) > 1, pairs), note, warnings


def _require_room(graph: Graph, typical: float, library: Library, name: str) -> None:
    # A repeat is in the graph once, so the genome is sized by the k-mers' counts.
    genome = graph.length @ np.fmax(graph.depth / typical, 1) / (1 if graph.mirror is None else 2)
    if library.distance > genome + (graph.k or 0):
        raise DataError(
            f"{name}: a distance of {library.distance:,} is longer than the genome, which has "
            f"about {genome:,.0f} bases. Leave out --distance, to have it estimated."
        )


def _glued(
    graph: Graph, runs: np.ndarray, library: Library, options: Options, name: str, workers: Workers
) -> np.ndarray:
    by_overlap, min_pairs = options.glue == "overlap", options.min_pairs or 1
    if by_overlap and 2 * library.delta >= (graph.k or 0) - 1:
        raise UsageError(
            f"--glue overlap needs 2Δ below k − 1, and Δ is {library.delta}. Use --glue path."
        )
    has_strays = min_pairs > 1 and library.orientation is not None  # a genome has none
    # Mates on either side of a small gap are as near as any, so they are glued across it.
    closed, new_edge = with_gaps_closed(graph, find_gaps(graph, runs) if has_strays else {})
    shift = np.zeros(closed.edge_count, np.int64)
    shift[new_edge] = closed.sequences.starts[new_edge] - graph.sequences.starts[:-1]
    pieces = runs[:, : LENGTH + 1].copy()
    if len(pieces):
        pieces[:, :LENGTH] += shift[new_edge][graph.sequences.row_of(pieces[:, :LENGTH])]
        pieces = glue(closed, pieces, library.delta, by_overlap, workers)
        pieces[:, :LENGTH] -= shift[closed.sequences.row_of(pieces[:, :LENGTH])]
    if min_pairs > 1 and len(pieces):
        pieces = drop_thin(graph, pieces, min_pairs, workers)
    if not len(pieces):
        raise DataError(
            f"{name}: no pair of solid k-mers fits {library} with {min_pairs} pairs "
            "or more. Check these options, or lower --min-pairs."
        )
    if min_pairs == 1:
        return pieces
    pieces = fill_gaps(graph, pieces, keep_all=False)
    return untangle(graph, pieces, runs, library, workers) if has_strays else pieces
