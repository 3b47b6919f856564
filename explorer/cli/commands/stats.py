"""Summarise the graph and its superbubbles."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from explorer.cli.inputs import style_of, table_from, workspace_from
from explorer.cli.terminal import emit, progress_line
from explorer.core import units
from explorer.core.contigs import contig_lengths
from explorer.core.interpretation.causes import genomes_of
from explorer.core.interpretation.genome import depth_histogram, describe
from explorer.core.interpretation.summary import (
    HUMAN,
    summarise,
    summarise_contigs,
    summarise_snarls,
    summary_rows,
)
from explorer.core.progress import Progress


def run(arguments: Namespace) -> None:
    """Write the statistics as text or JSON."""
    revision = workspace_from(arguments).current
    table = table_from(revision, arguments)
    with progress_line() as progress:
        table = table if table.snarls else table.with_snarls(progress)
    summary, lines = summarise(table) | summarise_snarls(table), []
    if table.graph is revision.paired:
        summary |= summarise_contigs(contig_lengths(revision.graph_for_contigs(True, Progress())))
    if revision.inputs.counts:
        summary["min_count"] = revision.inputs.counts.min_count
    if genomes := genomes_of(table, table.priors):
        locus, ploidy = float(genomes.locus[0]), int(genomes.ploidy[0])
        bases, bounds = depth_histogram(table.graph, locus)
        summary |= {"haplotype_depth": round(locus / ploidy, 2), "ploidy": ploidy}
        summary["depth_histogram"] = {"bounds": bounds.round(2).tolist(), "bases": bases.tolist()}
        marks = {locus: "a locus", locus / ploidy: "one haplotype"}
        lines = [
            "",
            *textwrap.wrap(describe(genomes, table.priors), 80),
            *_bars(bases, bounds, marks),
        ]
    if (arguments.format or style_of(arguments.output, ("json",))) == "json":
        lines = [json.dumps(summary, indent=2)]
    else:
        rows = [["", "This graph", "Human (Onodera et al.)"], *summary_rows(summary, HUMAN)]
        lines[:0] = (f"{name:28}{ours:>14}{human:>25}".rstrip() for name, ours, human in rows)
    emit(["\n".join([*lines, ""]).encode()], arguments.output)


def _bars(bases: np.ndarray, bounds: np.ndarray, marks: dict[float, str]) -> Iterator[str]:
    """The depth histogram as text, without empty bins, and with a word at each marked depth."""
    for count, low, high in zip(bases.tolist(), bounds, bounds[1:], strict=False):
        bar = "#" * round(40 * count / max(bases.max(), 1))
        words = "".join(f" < {word}" for depth, word in marks.items() if low <= depth < high)
        if bar or words:
            depth = units.depth((low + high) / 2) + ("+" if high == bounds[-1] else "")
            yield f"{depth:>8}{units.bases(count):>12}  {bar}{words}"
