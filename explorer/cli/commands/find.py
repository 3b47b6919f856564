"""List the superbubbles."""

import os
from argparse import Namespace
from pathlib import Path

import numpy as np

from explorer.cli.inputs import style_of, table_from, workspace_from
from explorer.cli.terminal import emit, progress_line, say
from explorer.core.errors import UsageError
from explorer.core.exports.table import bed_lines, table_chunks
from explorer.core.exports.vcf import vcf_lines
from explorer.core.progress import Progress
from explorer.core.search.places import search, search_for
from explorer.core.search.queries import read_queries
from explorer.core.sites.crossings import crossings
from explorer.core.sites.membership import with_ancestors
from explorer.core.table.filters import Filter
from explorer.core.table.table import Table


def run(arguments: Namespace) -> None:
    """Write the superbubbles that pass the filters, as a table, BED or VCF."""
    style = arguments.format or style_of(arguments.output, ("csv", "json", "bed", "vcf")) or "tsv"
    if style in ("bed", "vcf") and not arguments.reference:
        raise UsageError(
            f"{style.upper()} needs positions: name a path or sample with --reference."
        )
    if arguments.nested and style != "vcf":
        raise UsageError("--nested is for VCF. The other formats list the inner sites anyway.")
    classify = arguments.classify or arguments.evidence or arguments.kind or arguments.cause
    table = table_from(workspace_from(arguments, with_paths=bool(classify)).current, arguments)
    reference = table.reference
    columns = table.columns(["classify"] * bool(classify) + ["evidence"] * arguments.evidence)
    with progress_line() as progress:
        table.compute([column.name for column in columns], progress)
        is_listed = _listed(table, arguments, progress)
        if reference and style == "bed":
            lines = bed_lines(crossings(table, reference), is_listed)
        elif reference and style == "vcf":
            lines = vcf_lines(table, is_listed, reference, progress.silent(), say, arguments.nested)
        else:
            lines = table_chunks(table, np.flatnonzero(is_listed), style, columns)
    emit(lines, arguments.output)
    if not is_listed.any():
        say(table.why_empty())


def _listed(table: Table, arguments: Namespace, progress: Progress) -> np.ndarray:
    names = ("min_size", "max_ratio", "trivial", "kind", "cause")
    is_listed = Filter(**{name: getattr(arguments, name) for name in names}).accepts(table)
    if arguments.containing:
        text = arguments.containing
        found = search(table, text, progress, arguments.reference)
        if not found and os.path.exists(text):  # noqa: PTH110 (Path fails on a long text)
            found = search_for(table, read_queries(Path(text), progress), progress)
        is_listed &= with_ancestors(table, found.rows) if found else False
        if not found or found.remark:
            say(found.remark if found else f"The graph has nothing like {text}, nor is it a file.")
    return is_listed
