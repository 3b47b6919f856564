"""Save the graph, its contigs, or a project."""

from argparse import Namespace

from explorer.cli.inputs import dataset_from, described, project_from, required_style
from explorer.cli.terminal import emit, progress_line
from explorer.core.contigs import contigs
from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats.fastx import FASTA_ENDINGS, fasta_lines
from explorer.core.workspace.sbx import save_project


def run(arguments: Namespace) -> None:
    style = required_style(arguments.output, ("gfa", "sbx", *FASTA_ENDINGS))
    if style == "sbx":
        project = project_from(arguments)
        with progress_line() as progress:
            save_project(project, arguments.output, progress)
        return
    dataset = dataset_from(arguments, with_paths=style == "gfa")
    graph = described(dataset, arguments)
    if style == "gfa":
        emit(gfa_lines(graph), arguments.output)
    elif not len(graph.sequences.values):
        raise DataError(f"{arguments.inputs[0]} has no bases to write. Save it as .gfa instead.")
    else:
        with progress_line() as progress:
            graph = dataset.graph_for_contigs(arguments.paired, progress)
            records = contigs(graph, arguments.contigs == "walks", progress)
            emit(fasta_lines(records), arguments.output)
