"""The whole way from sequence files to the plain graph and, if asked, the paired one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.core.debruijn import genomes, solid
from explorer.core.debruijn.compaction import compact
from explorer.core.debruijn.index import KmerIndex, build_index
from explorer.core.debruijn.spectrum import typical_count, valley
from explorer.core.dna import reverse_complement_records
from explorer.core.errors import DataError, UsageError
from explorer.core.formats.fastx import is_fastq
from explorer.core.formats.mates import mate_batches
from explorer.core.formats.source import Source
from explorer.core.kernels import Workers
from explorer.core.options import Options
from explorer.core.paired.library import FLIPS, Library
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.workspace import pairing
from explorer.core.workspace.dataset import Counts, Dataset

_MANY_RECORDS = 100
_DEEP = 3


def build(sources: list[Source], options: Options, progress: Progress, with_paths: bool) -> Dataset:
    workers = Workers(options.thread_count, progress)
    if options.mates:
        raise UsageError("--mates adds pairs to a graph file. To build from pairs, use --paired.")
    for source in sources:
        if options.paired or ((with_paths or options.pop) and not is_fastq(source)):
            source.keep_for_rereading()
    dataset = _plain(sources, options, workers)
    assert dataset.counts
    is_genomes = dataset.counts.input_type == "genomes"
    if options.paired and options.single_strand and not is_genomes:
        dataset, options = _with_mates_on_one_strand(dataset, sources, options, workers)
    if is_genomes and (with_paths or options.pop):
        index = _indexed(dataset, workers)
        paths = genomes.genome_paths(sources, index, options, workers)
        dataset.graph = graph = replace(index.graph, paths=paths)
        dataset.index = replace(index, graph=graph)
    dataset.clean(options, progress)
    if is_genomes and options.paired:
        _indexed(dataset, workers)
    if options.paired:
        pair = pairing.pair_genomes if is_genomes else pairing.pair_reads
        dataset.pairing = pair(dataset, sources, options, workers)
    return dataset


def _indexed(dataset: Dataset, workers: Workers) -> KmerIndex:
    dataset.index = dataset.index or build_index(dataset.graph, workers)
    return dataset.index


def survey_library(sources: list[Source], options: Options, progress: Progress) -> Library:
    """What a build would find out about these read pairs."""
    workers = Workers(options.thread_count, progress)
    dataset = _plain(sources, replace(options, single_strand=False), workers)
    return pairing.library_of(dataset, sources, options, workers)[0]


def _with_mates_on_one_strand(
    dataset: Dataset, sources: list[Source], options: Options, workers: Workers
) -> tuple[Dataset, Options]:
    """Count again, if the mates turn out to have been read from opposite strands."""
    orientation = (
        options.orientation or survey_library(sources, options, workers.progress).orientation
    )
    assert orientation

    def records() -> Iterator[Ragged]:
        for mates in mate_batches(sources, "Reading sequences", workers.progress):
            for reads, flip in zip(mates, FLIPS[orientation], strict=True):
                yield reverse_complement_records(reads) if flip else reads

    options = replace(options, orientation=orientation, input_type="reads")
    return dataset if orientation == "ff" else _plain(sources, options, workers, records()), options


def survey(sources: list[Source], options: Options, progress: Progress) -> Counts:
    """The spectrum, and the choices that a build would make from it."""
    workers = Workers(options.thread_count, progress)
    with solid.read_kmers(sources, options, workers) as tally:
        spectrum = solid.count_spectrum(tally, options, workers)
    input_type = _evident_type(sources, tally, options) or _type_by_depth(sources, tally, spectrum)
    min_count = (input_type == "reads" and valley(spectrum)) or 1
    return Counts(input_type, spectrum, min_count, tally.longest)


def _plain(
    sources: list[Source],
    options: Options,
    workers: Workers,
    records: Iterator[Ragged] | None = None,
) -> Dataset:
    warnings = []
    with solid.read_kmers(sources, options, workers, records) as tally:
        input_type = _evident_type(sources, tally, options)
        min_count, reason = options.min_count or 1, "as given" if options.min_count else "keep all"
        if not options.min_count and input_type != "genomes":
            spectrum = solid.count_spectrum(tally, options, workers)
            input_type = input_type or _type_by_depth(sources, tally, spectrum)
            if input_type == "reads" and (found := valley(spectrum)):
                min_count, reason = found, "the valley of the count spectrum"
            elif input_type == "reads":
                warnings.append(
                    "The count spectrum has no valley, so every k-mer is kept, errors too. "
                    "The depth may be low or uneven: set --min-count to filter all the same."
                )
        keys, counts, spectrum = solid.solid_kmers(tally, min_count, options, workers)
    if not len(keys):
        highest = np.flatnonzero(spectrum)[-1]
        limit = f" (the highest count is {highest:,})" if highest < len(spectrum) - 1 else ""
        raise DataError(
            f"{solid.name_all(sources)}: no {options.k}-mer occurs {min_count:,} times{limit}, "
            "so nothing is left. Lower --min-count."
        )
    input_type = input_type or _type_by_depth(sources, tally, spectrum)
    graph = compact(keys, counts, options.k, not options.single_strand, workers)
    note = (
        f"Input taken as {input_type} ({tally.records:,} records); k = {options.k}; "
        f"minimum count {min_count} ({reason})."
    )
    return Dataset(
        graph,
        Counts(input_type, spectrum, min_count, tally.longest),
        notes=[note],
        warnings=warnings,
    )


def _evident_type(sources: list[Source], tally: solid.Tally, options: Options) -> str | None:
    """Reads or genomes, where that shows without counting."""
    if options.input_type:
        return options.input_type
    if any(is_fastq(source) for source in sources):
        return "reads"
    return "genomes" if tally.records < _MANY_RECORDS else None


def _type_by_depth(sources: list[Source], tally: solid.Tally, spectrum: np.ndarray) -> str:
    """Reads are deep within a file, and each covers a small part of the genome.

    Many assemblies fail the first test, and many whole genomes in one file the second.
    """
    depth = typical_count(spectrum)
    return (
        "reads" if depth >= _DEEP * len(sources) and tally.records >= _DEEP * depth else "genomes"
    )
