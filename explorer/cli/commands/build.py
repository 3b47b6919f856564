"""Save the graph, its contigs, or a project."""

from argparse import Namespace

from explorer.cli.inputs import graph_from, required_style, workspace_from
from explorer.cli.terminal import emit, progress_line
from explorer.core.contigs import contigs
from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.formats.fastx import FASTA_ENDINGS, fasta_lines
from explorer.core.workspace.sbx import save_project


def run(arguments: Namespace) -> None:
    """Write the file that `--output` names, in the format of its ending."""
    style = required_style(arguments.output, ("gfa", "sbx", *FASTA_ENDINGS))
    if style == "sbx":
        workspace = workspace_from(arguments, with_paths=True)
        with progress_line() as progress:
            save_project(workspace, arguments.output, progress)
        return
    revision = workspace_from(arguments, with_paths=style == "gfa").current
    graph = graph_from(revision, arguments)
    if style == "gfa":
        emit(gfa_lines(graph), arguments.output)
    elif not len(graph.sequences.values):
        raise DataError(f"{arguments.inputs[0]} has no bases to write. Save it as .gfa instead.")
    else:
        with progress_line() as progress:
            graph = revision.graph_for_contigs(arguments.paired, progress)
            records = contigs(graph, arguments.contigs == "walks", progress)
            emit(fasta_lines(records), arguments.output)
