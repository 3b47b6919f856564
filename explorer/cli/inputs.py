"""From a command's arguments to the graph and the table that it describes."""

from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from explorer.cli.arguments import options_from
from explorer.cli.terminal import progress_line, say
from explorer.core.errors import UsageError
from explorer.core.formats.output import spare_inputs
from explorer.core.graph import Graph
from explorer.core.options import Options
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.dataset import Dataset
from explorer.core.workspace.project import Project
from explorer.core.workspace.sbx import open_dataset, open_project


def dataset_from(arguments: Namespace, with_paths: bool = False) -> Dataset:
    with progress_line() as progress:
        dataset = open_dataset(arguments.inputs, _options(arguments), progress, with_paths)
    report(dataset)
    return dataset


def project_from(arguments: Namespace) -> Project:
    with progress_line() as progress:
        project = open_project(arguments.inputs, _options(arguments), progress)
    report(project.document.dataset)
    return project


def _options(arguments: Namespace) -> Options:
    options = options_from(arguments)
    if arguments.output:
        spare_inputs([arguments.output], [*arguments.inputs, *map(Path, options.mates)])
    return options


def described(dataset: Dataset, arguments: Namespace) -> Graph:
    paired = dataset.paired if arguments.paired else None
    return paired or dataset.segments or dataset.graph


def table_from(dataset: Dataset, arguments: Namespace) -> Table:
    """The table that the options ask for: with `--verdicts`, that of the plain graph."""
    pairing = dataset.pairing if getattr(arguments, "verdicts", False) else None
    graph = dataset.segments or dataset.graph if pairing else described(dataset, arguments)
    with progress_line() as progress:
        sites = find_superbubbles(graph, arguments.algorithm, progress)
    return Table.of(sites, input_type=dataset.input_type, pairing=pairing)


def report(dataset: Dataset) -> None:
    for note in dataset.notes:
        say(note)
    for warning in dataset.warnings:
        say(f"warning: {warning}")


def style_of(path: Path | None, styles: Collection[str]) -> str | None:
    style = path.suffix.lower().removeprefix(".") if path else None
    return style if style in styles else None


def required_style(path: Path, styles: Collection[str]) -> str:
    if style := style_of(path, styles):
        return style
    raise UsageError(f"{path}: the name must end in one of .{', .'.join(styles)}.")
