"""Say whether a superbubble starts at a vertex."""

from argparse import Namespace

from explorer.cli.inputs import graph_from, workspace_from
from explorer.cli.terminal import emit
from explorer.core.errors import DataError
from explorer.core.interpretation.why import explain


def run(arguments: Namespace) -> None:
    """Write one line: the kind of reason, and a sentence."""
    graph = graph_from(workspace_from(arguments).current, arguments)
    if not (vertices := graph.vertices_named(arguments.vertex)):
        example = graph.vertex_name(0)
        raise DataError(
            f"{arguments.inputs[0]} has no vertex {arguments.vertex}. Names look like {example}."
        )
    reason = explain(graph, vertices[0])
    emit([f"{reason.kind} {reason.sentence}\n".encode()], arguments.output)
