"""The whole way from sequence files to the plain graph and, if asked, the paired one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from explorer.core.debruijn import genomes, solid
from explorer.core.debruijn.compaction import unipath_graph
from explorer.core.debruijn.spectrum import Counts, choose_min_count, typical_count
from explorer.core.dna import reverse_complement_records
from explorer.core.editing.read_errors import error_rate, without_deep_errors
from explorer.core.errors import DataError, UsageError
from explorer.core.formats.detect import require_sequences, split_features
from explorer.core.formats.fastx import is_fastq
from explorer.core.formats.mates import sort_reads, without_empty
from explorer.core.formats.source import Source
from explorer.core.graph import Graph
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.library import FLIPS, Library
from explorer.core.paired.pairing import carried, genome_pairs, lay_pairs, libraries_of, pair_reads
from explorer.core.paired.read_pairs import require_room_to_pair
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.revision import Revision

_SOME_RECORDS, _MANY_RECORDS, _LONGEST_READ = 10, 100, 200_000
_DEEP = 3


def build(inputs: Inputs, sources: list[Source], progress: Progress, with_paths: bool) -> Revision:
    """Build the de Bruijn graph, then clean and pair it as the options ask.

    `with_paths` also threads the input genomes through it.
    """
    options = inputs.options
    workers = solid.workers_for(options, progress)
    if options.mates:
        raise UsageError("--mates adds pairs to a graph file. To build from pairs, use --paired.")
    for source in sources:
        if options.paired or ((with_paths or options.pop) and not is_fastq(source)):
            source.keep_for_rereading()
    revision = _plain(inputs, sources, options, workers)
    is_genomes = inputs.input_type == "genomes"
    if options.paired and options.single_strand and not is_genomes:
        orientation = options.orientation or _library(sources, options, workers).orientation
        assert orientation
        options = replace(options, orientation=orientation, input_type="reads")
        if orientation != "ff":  # the mates were read from opposite strands, so count again
            reads = _on_one_strand(sources, orientation, progress)
            revision = _plain(inputs, sources, options, workers, reads)
    if is_genomes and (with_paths or options.pop):
        paths = genomes.genome_paths(sources, revision.graph, options, workers)
        revision.graph = replace(revision.graph, paths=paths)
    built, pairs = revision.graph, None
    if options.paired and is_genomes:  # before cleaning, which sends them along the kept branches
        pairs = genome_pairs(built, sources, options, workers)
    revision.clean(progress)
    graph, name = revision.graph, solid.name_all(sources)
    if pairs:
        on_graph = carried(pairs, built, graph, workers)
        revision.add_pairs(*lay_pairs(graph, on_graph, inputs.counts, options, name, workers))
    elif options.paired:
        revision.add_pairs(*pair_reads(graph, inputs.counts, sources, options, workers))
    return revision


def survey_pairs(paths: Sequence[str | Path], options: Options, progress: Progress) -> Library:
    """The distance and orientation that a build would estimate for these read pairs."""
    sources = _sequences_among(paths)
    return _library(sources, options, solid.workers_for(options, progress))


def _sequences_among(paths: Sequence[str | Path]) -> list[Source]:
    sources = without_empty([Source(path) for path in paths])
    return require_sequences(split_features(sources)[0] or sources)


def _library(sources: list[Source], options: Options, workers: Workers) -> Library:
    both = _plain(Inputs([], options), sources, replace(options, single_strand=False), workers)
    libraries, _, _ = libraries_of(both.graph, both.inputs.counts, sources, options, workers)
    return libraries[0][0]


def _on_one_strand(sources: list[Source], orientation: str, progress: Progress) -> Iterator[Ragged]:
    groups, singles = sort_reads(sources, progress)
    for files in groups:
        for mates in files.batches("Reading sequences", progress):
            for reads, flip in zip(mates, FLIPS[orientation], strict=True):
                yield reverse_complement_records(reads) if flip else reads
    if lone := singles or [files.sources[0] for files in groups if files.lone_reads]:
        raise UsageError(
            f"{lone[0].name} has reads without a mate, whose strand is not known. "
            "Leave them out, or leave out --single-strand."
        )


def survey_files(paths: Sequence[str | Path], options: Options, progress: Progress) -> Counts:
    """The k-mer spectrum of sequence files, and the choices that a build would make from it."""
    sources = _sequences_among(paths)
    workers = solid.workers_for(options, progress)
    with solid.read_kmers(sources, options, workers) as tally:
        spectrum = solid.count_spectrum(tally, options, workers)
    input_type = _evident_type(sources, tally, options) or _type_by_depth(sources, tally, spectrum)
    min_count = choose_min_count(spectrum, tally.records)[0] if input_type == "reads" else 1
    return Counts(input_type, spectrum, min_count, tally.longest)


def _plain(
    inputs: Inputs,
    sources: list[Source],
    options: Options,
    workers: Workers,
    records: Iterator[Ragged] | None = None,
) -> Revision:
    """The plain graph. Its counts and warnings replace those of `inputs`."""
    warnings = []
    with solid.read_kmers(sources, options, workers, records) as tally:
        input_type = _evident_type(sources, tally, options)
        if options.paired and input_type == "reads":
            require_room_to_pair(tally.records / 2)
        min_count, reason = options.min_count or 1, "as given" if options.min_count else "keep all"
        if not options.min_count and input_type != "genomes":
            spectrum = solid.count_spectrum(tally, options, workers)
            input_type = input_type or _type_by_depth(sources, tally, spectrum)
            if input_type == "reads":
                min_count, reason, doubt = choose_min_count(spectrum, tally.records)
                warnings += [doubt] * bool(doubt)
        unipaths, spectrum = solid.solid_unipaths(tally, min_count, options, workers)
    if not unipaths:
        highest = np.flatnonzero(spectrum)[-1]
        limit = f" (the highest count is {highest:,})" if highest < len(spectrum) - 1 else ""
        raise DataError(
            f"{solid.name_all(sources)}: no {options.k}-mer occurs {min_count:,} times{limit}, "
            "so nothing is left. Lower --min-count."
        )
    input_type = input_type or _type_by_depth(sources, tally, spectrum)
    graph: Graph = unipath_graph(unipaths, options.k, not options.single_strand, workers)
    note = (
        f"Input taken as {input_type} ({tally.records:,} records); k = {options.k}; "
        f"minimum count {min_count} ({reason})."
    )
    log, rate = [note], None
    if input_type == "reads":
        rate = error_rate(graph, spectrum, min_count, workers.progress)
        if not options.min_count and min_count > 1:
            graph, done = without_deep_errors(graph, rate, workers.progress)
            log += [done] * bool(done)
    inputs.counts = Counts(input_type, spectrum, min_count, tally.longest, rate)
    inputs.warnings = warnings
    return Revision(inputs, graph, log)


def _evident_type(sources: list[Source], tally: solid.SplitInput, options: Options) -> str | None:
    """Reads or genomes, where that shows without counting."""
    if options.input_type:
        return options.input_type
    if any(is_fastq(source) for source in sources):
        return "reads"
    could_be_reads = tally.records >= _SOME_RECORDS and tally.longest <= _LONGEST_READ
    return None if could_be_reads or tally.records >= _MANY_RECORDS else "genomes"


def _type_by_depth(sources: list[Source], tally: solid.SplitInput, spectrum: np.ndarray) -> str:
    """Reads are deep within a file, and each covers a small part of the genome.

    Many assemblies fail the first test, and many whole genomes in one file the second. A few long
    reads are also of uneven depth, where the k-mers of a few genomes mostly have one count.
    """
    depth, mass = typical_count(spectrum), spectrum * np.arange(len(spectrum))
    is_uneven = tally.records >= _MANY_RECORDS or mass[depth] < 0.4 * mass.sum()
    are_reads = depth >= _DEEP * len(sources) and tally.records >= _DEEP * depth and is_uneven
    return "reads" if are_reads else "genomes"
