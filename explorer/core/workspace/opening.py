"""Opening a workspace, from a project or from input files. Every front end starts here."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from explorer.core.editing.cleaning import clean
from explorer.core.errors import DataError, UsageError
from explorer.core.formats.detect import Format, detect, require_sequences, split_features
from explorer.core.formats.features import read_features
from explorer.core.formats.mates import without_empty
from explorer.core.formats.source import Source
from explorer.core.genes.hosts import unmatched_warnings
from explorer.core.memory import set_cap
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.workspace.archive import is_project
from explorer.core.workspace.building import build
from explorer.core.workspace.examples import Example
from explorer.core.workspace.gene_files import holds_features, with_genes
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.reading import read_graph
from explorer.core.workspace.sbx import read_project
from explorer.core.workspace.workspace import Workspace


def open_workspace(
    paths: Sequence[str | Path],
    options: Options,
    progress: Progress,
    example: Example | None = None,
    *,
    with_paths: bool = True,
    only: Literal["graph", "sequences"] | None = None,
) -> Workspace:
    """Open a project, read a graph, or build one from sequences, as the files' contents say.

    `with_paths` threads the input genomes through a built graph. `only` refuses the other input.
    """
    inputs = Inputs(list(map(Path, paths)), options, example)
    set_cap(options.memory)
    if example and example.built and _is_plain(inputs, example):
        workspace = read_project(example.built, progress)
        workspace.path, workspace.inputs.example = None, example
        return workspace
    if only != "sequences" and (saved := next(filter(is_project, inputs.paths), None)):
        others = [path for path in inputs.paths if path is not saved]
        if not all(map(holds_features, others)):
            raise UsageError(f"{saved} is a project, and must be the only input, but for genes.")
        workspace = _reopen(saved, Options() if only else options, progress)
        if others:
            workspace.history = with_genes(workspace, others, progress)
        return workspace
    try:
        sources = [Source(path, options.thread_count) for path in paths]
        sources = without_empty(sources) if options.paired else sources
        sources, genes = split_features(sources)
        if not sources:
            raise genes[0].error(
                "this is a BED, GFF or GTF file of features, not a graph. Give it with the graph "
                "whose sequences it names. (An edge list may start with the header source, target.)"
            )
        if genes:
            inputs.paths = [source.path for source in (*sources, *genes)]
            inputs.features = read_features(genes, progress)
        if only == "sequences" or options.input_type:
            revision = build(
                inputs, require_sequences(sources), progress, with_paths or bool(genes)
            )
        elif only or any(detect(source) is not Format.SEQUENCES for source in sources):
            revision = read_graph(inputs, sources, progress)
        else:
            revision = build(inputs, sources, progress, with_paths or bool(genes))
        if revision.features:
            inputs.warnings += unmatched_warnings(revision.features, revision.graph)
        return Workspace([revision])
    except MemoryError:
        raise DataError(
            f"{paths[0]}: memory ran out. Close other programs, or use a larger machine."
        ) from None


def _is_plain(inputs: Inputs, example: Example) -> bool:
    return inputs.paths == example.paths and inputs.options == example.options.without_pairs()


def _reopen(path: Path, options: Options, progress: Progress) -> Workspace:
    """A saved workspace, with any cleaning that the options ask for as a further edit."""
    cleaning = Options(clip_tips=options.clip_tips, tip_length=options.tip_length, pop=options.pop)
    genome = options.genome_depth, options.ploidy
    free = {"paired": False, "threads": None, "memory": None, "genome_depth": None, "ploidy": None}
    if replace(options, **free) != cleaning:  # type: ignore[arg-type]
        raise UsageError(f"{path} is a project, and is built already. Leave out the build options.")
    workspace = read_project(path, progress)
    if any(genome):
        workspace.set_genome(*genome)
    if options.clip_tips or options.pop:
        old = workspace.current
        edit, done = clean(old.graph, options, old.inputs.priors, progress)
        workspace.add_edit(old.edited(edit, done, progress))
        workspace.view = {}
    if options.paired and not workspace.current.pairing:
        lost = " once edited" * bool(workspace.history[0].pairing)
        raise UsageError(
            f"{path} has no paired graph{lost}. Leave out --paired, or build it again."
        )
    return workspace
