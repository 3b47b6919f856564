"""From input files to a dataset: read a graph, or build one from sequences."""

from collections.abc import Sequence
from pathlib import Path

from explorer.core.dataset import Counts, Dataset
from explorer.core.debruijn.build import build, survey, survey_library
from explorer.core.debruijn.library import Library
from explorer.core.errors import DataError, UsageError
from explorer.core.formats import gfa
from explorer.core.formats.detect import Format, detect, require_sequences
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.source import Source
from explorer.core.options import Options
from explorer.core.progress import Progress


def load(
    paths: Sequence[str | Path], options: Options, progress: Progress, *, to_draw: bool = False
) -> Dataset:
    """`to_draw` also indexes a built graph, and threads the input genomes through it."""
    try:
        sources = [Source(path) for path in paths]
        graphs = [source for source in sources if detect(source) is not Format.SEQUENCES]
        if not graphs:
            return build(sources, options, progress, to_draw)
        if len(sources) > 1:
            raise UsageError(f"{graphs[0].name} is a graph, and must be the only input.")
        if options.paired:
            raise UsageError(
                f"{graphs[0].name} is a graph, and holds no pairs. "
                "A paired graph is built from genomes or read pairs."
            )
        flaws = Flaws()
        graph = gfa.read(graphs[0], flaws, progress)
        return Dataset(graph, warnings=flaws.warnings())
    except MemoryError:
        raise DataError(
            f"{paths[0]}: memory ran out. Close other programs, or use a larger machine."
        ) from None


def survey_files(paths: Sequence[str | Path], options: Options, progress: Progress) -> Counts:
    """Count the k-mers of sequence files without building their graph."""
    return survey(require_sequences([Source(path) for path in paths]), options, progress)


def survey_pairs(paths: Sequence[str | Path], options: Options, progress: Progress) -> Library:
    """Measure read pairs without building their paired graph."""
    return survey_library(require_sequences([Source(path) for path in paths]), options, progress)
