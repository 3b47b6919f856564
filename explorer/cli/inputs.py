"""From a command's arguments to the graph and the table that it describes."""

from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from explorer.cli.arguments import options_from
from explorer.cli.terminal import progress_line, say
from explorer.core.errors import UsageError
from explorer.core.formats.output import spare_inputs
from explorer.core.graph import Graph
from explorer.core.positions import reference_named
from explorer.core.table.table import Table
from explorer.core.workspace.opening import open_workspace
from explorer.core.workspace.revision import Revision
from explorer.core.workspace.workspace import Workspace


def workspace_from(arguments: Namespace, with_paths: bool = False) -> Workspace:
    """Open the command's inputs, and print what was chosen and what was wrong with them."""
    options = options_from(arguments)
    with_paths |= any(getattr(arguments, name, None) for name in ("reference", "snarls"))
    if arguments.output:
        spare_inputs([arguments.output], [*arguments.inputs, *map(Path, options.mates)])
    with progress_line() as progress:
        workspace = open_workspace(arguments.inputs, options, progress, with_paths=with_paths)
    print_log(workspace.current)
    return workspace


def graph_from(revision: Revision, arguments: Namespace) -> Graph:
    """The graph that the options ask about: with `--verdicts`, the plain one."""
    is_paired = arguments.paired and not getattr(arguments, "verdicts", False)
    return (revision.paired if is_paired else None) or revision.segments or revision.graph


def table_from(revision: Revision, arguments: Namespace) -> Table:
    """The sites of the graph that the options ask about, with their positions if asked."""
    graph, verdicts = graph_from(revision, arguments), getattr(arguments, "verdicts", False)
    with progress_line() as progress:
        table = revision.new_table(graph, progress, arguments.algorithm, verdicts)
        if name := getattr(arguments, "reference", None):
            table = table.with_reference(reference_named(graph, name))
        if getattr(arguments, "snarls", False):
            table = table.with_snarls(progress)
    for remark in table.reference.remarks if table.reference else ():
        say(remark)
    if (genes := table.placed_genes) and (missed := genes.missed()):
        say(
            f"warning: {genes.doubts()[0]} Features that lie only on another, left out: {missed:,}."
        )
    return table


def print_log(revision: Revision) -> None:
    """Tell the user how the graph was made, and of any warnings."""
    for line in revision.log:
        say(line)
    for warning in revision.inputs.warnings:
        say(f"warning: {warning}")


def style_of(path: Path | None, styles: Collection[str]) -> str | None:
    """A file's ending in lower case, if it is one of `styles`; otherwise None."""
    style = path.suffix.lower().removeprefix(".") if path else None
    return style if style in styles else None


def required_style(path: Path, styles: Collection[str]) -> str:
    """A file's ending in lower case, which must be one of `styles`."""
    if style := style_of(path, styles):
        return style
    raise UsageError(f"{path}: the name must end in one of .{', .'.join(styles)}.")
