"""Summarise the graph and its superbubbles."""

import json
from argparse import Namespace

from explorer.cli.inputs import style_of, table_from, workspace_from
from explorer.cli.terminal import emit
from explorer.core.interpretation.summary import HUMAN, summarise, summary_rows


def run(arguments: Namespace) -> None:
    """Write the statistics as text or JSON."""
    revision = workspace_from(arguments).current
    summary = summarise(table_from(revision, arguments))
    if revision.inputs.counts:
        summary["min_count"] = revision.inputs.counts.min_count
    if (arguments.format or style_of(arguments.output, ("json",))) == "json":
        text = json.dumps(summary, indent=2)
    else:
        rows = [["", "This graph", "Human (Onodera et al.)"], *summary_rows(summary, HUMAN)]
        text = "\n".join(f"{name:28}{ours:>14}{human:>25}".rstrip() for name, ours, human in rows)
    emit([text.encode() + b"\n"], arguments.output)
