"""What each command does."""

import json
import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

import numpy as np

from explorer.cli.arguments import options_from, recipe_from
from explorer.cli.figures import draw_map, draw_superbubble, qt_libraries
from explorer.cli.terminal import emit, progress_line, say
from explorer.core import simulation
from explorer.core.bubble import cut_out
from explorer.core.contigs import contigs, graph_for_contigs
from explorer.core.dataset import Dataset
from explorer.core.document import open_document
from explorer.core.errors import DataError, UsageError
from explorer.core.examples import EXAMPLES
from explorer.core.formats import export
from explorer.core.formats.output import spare_inputs
from explorer.core.formats.table import bed_lines, table_chunks
from explorer.core.graph import Graph
from explorer.core.loading import load
from explorer.core.locus import mate_only
from explorer.core.picture import picture_of
from explorer.core.positions import Reference, with_positions
from explorer.core.rows import MAX_PATHS, path_records
from explorer.core.search import search, vertices_named
from explorer.core.summary import HUMAN, summarise, summary_rows
from explorer.core.superbubbles.membership import with_ancestors
from explorer.core.superbubbles.table import Filter, Superbubbles, find_superbubbles
from explorer.core.verdicts import for_segments, with_verdicts
from explorer.core.why import explain

_FIGURES = ("svg", "png", "pdf")
_FASTA = ("fasta", "fa", "fna")
_PREVIEW_ROWS = 10
_FIGURE_PATHS = 12


def find(arguments: Namespace) -> None:
    style = arguments.format or _style_of(arguments.output, ("csv", "json", "bed")) or "tsv"
    if style == "bed" and not arguments.reference:
        raise UsageError("BED needs positions: name a path or sample with --reference.")
    _, table = _superbubbles(arguments, to_draw=bool(arguments.reference))
    wanted = Filter(
        min_size=arguments.min_size, max_ratio=arguments.max_ratio, trivial=arguments.trivial
    )
    is_listed = wanted.accepts(table)
    if arguments.containing:
        with progress_line() as progress:
            found = search(table, arguments.containing, progress, reference=arguments.reference)
        is_listed &= with_ancestors(table, found.rows) if found else False
        if not found or found.remark:
            say(found.remark if found else f"The graph has nothing like {arguments.containing}.")
    reference = Reference(table.graph, arguments.reference) if arguments.reference else None
    if reference and style == "bed":
        emit(bed_lines(reference.crossings(table), is_listed), arguments.output)
    else:
        table = with_positions(table, reference) if reference else table
        emit(table_chunks(table, np.flatnonzero(is_listed), style), arguments.output)
    if not is_listed.any():
        say(table.why_empty())


def why(arguments: Namespace) -> None:
    graph = _described(_load(arguments), arguments)
    if not (vertices := vertices_named(graph, arguments.vertex)):
        example = graph.vertex_name(0)
        raise DataError(
            f"{arguments.inputs[0]} has no vertex {arguments.vertex}. Names look like {example}."
        )
    reason = explain(graph, vertices[0])
    emit([f"{reason.kind} {reason.sentence}\n".encode()], arguments.output)


def stats(arguments: Namespace) -> None:
    dataset, table = _superbubbles(arguments)
    summary = summarise(table)
    if dataset.counts:
        summary["min_count"] = dataset.counts.min_count
    if (arguments.format or _style_of(arguments.output, ("json",))) == "json":
        text = json.dumps(summary, indent=2)
    else:
        rows = [["", "This graph", "Human (Onodera et al.)"], *summary_rows(summary, HUMAN)]
        text = "\n".join(f"{name:28}{ours:>14}{human:>25}".rstrip() for name, ours, human in rows)
    emit([text.encode() + b"\n"], arguments.output)


def show(arguments: Namespace) -> None:
    is_aligned = arguments.view == "superbubble"
    style = _required_style(
        arguments.output, (*_FIGURES, "afa", *_FASTA) if is_aligned else _FIGURES
    )
    if not arguments.id and arguments.view != "graph":
        raise UsageError("Say which superbubble to show with --id, or use --view graph.")
    _, table = _superbubbles(arguments, to_draw=is_aligned and style in _FIGURES)
    row = (arguments.id or 0) - 1
    if row >= len(table):
        known = f"ids run from 1 to {len(table)}" if len(table) else "it has none"
        raise DataError(f"{arguments.inputs[0]} has no superbubble {arguments.id}: {known}.")
    with progress_line() as progress:
        if not is_aligned:
            draw_map(table, row, arguments, progress)
            return
        if style in _FIGURES:
            draw_superbubble(
                picture_of(table, row, progress, limit=arguments.max_paths or _FIGURE_PATHS),
                arguments.output,
            )
            return
        title = f"superbubble-{arguments.id}"
        records = path_records(
            cut_out(table, row), title, arguments.max_paths or MAX_PATHS, style == "afa", progress
        )
    emit(export.fasta_lines(records), arguments.output)
    if len(records) != table.path_count(row):
        say(f"Wrote {len(records)} of {table.path_count(row)} paths; --max-paths allows more.")


def build(arguments: Namespace) -> None:
    style = _required_style(arguments.output, ("gfa", *_FASTA))
    dataset = _load(arguments)
    graph = _described(dataset, arguments)
    if style == "gfa":
        emit(export.gfa_lines(graph), arguments.output)
    elif not len(graph.sequences.values):
        raise DataError(f"{arguments.inputs[0]} has no bases to write. Save it as .gfa instead.")
    else:
        with progress_line() as progress:
            graph = graph_for_contigs(dataset, arguments.paired, progress)
            records = contigs(graph, arguments.contigs == "walks", progress)
            emit(export.fasta_lines(records), arguments.output)


def simulate(arguments: Namespace) -> None:
    with progress_line() as progress:
        paths = simulation.simulate(
            recipe_from(arguments), arguments.genome, arguments.output, progress
        )
    say(f"Wrote {', '.join(map(str, paths))}.")


def window(arguments: Namespace) -> int:
    options = options_from(arguments)
    with qt_libraries():
        from explorer.ui.application import has_display

        if has_display():
            from explorer.ui.launch import run_window

            return run_window(arguments.inputs, options)

    example = None if arguments.inputs else EXAMPLES[0]
    with progress_line() as progress:
        paths = example.paths if example else arguments.inputs
        document = open_document(paths, example.options if example else options, progress, example)
    _report(document.dataset)
    table, row = document.plain, document.first_row()
    rows = np.flatnonzero(~table.trivial)
    emit(table_chunks(table, rows[:_PREVIEW_ROWS], "tsv"), None)
    say("There is no display, so the window cannot open.")
    if row is None:
        say(table.why_empty())
        return 0
    names = (f"superbubble-{row + 1}{f'-{n}' * (n > 1)}.png" for n in range(1, 10**6))
    path = Path(next(name for name in names if not os.path.lexists(name)))
    with progress_line() as progress:
        draw_superbubble(picture_of(table, row, progress, limit=_FIGURE_PATHS), path)
    say(
        f"Listed {min(len(rows), _PREVIEW_ROWS)} of the {len(rows):,} superbubbles of "
        f"{document.title}, and saved a picture as {path}. For more, see `find` and `show`."
    )
    return 0


def _load(arguments: Namespace, to_draw: bool = False) -> Dataset:
    options, output = options_from(arguments), arguments.output
    if output:
        spare_inputs([output], [*arguments.inputs, *map(Path, options.mates)])
    with progress_line() as progress:
        dataset = load(arguments.inputs, options, progress, to_draw=to_draw)
    _report(dataset)
    return dataset


def _described(dataset: Dataset, arguments: Namespace) -> Graph:
    return (
        dataset.paired if arguments.paired and dataset.paired else dataset.segments or dataset.graph
    )


def _superbubbles(arguments: Namespace, to_draw: bool = False) -> tuple[Dataset, Superbubbles]:
    dataset = _load(arguments, to_draw)
    verdicts = getattr(arguments, "verdicts", False)
    graph = dataset.graph if verdicts else _described(dataset, arguments)
    with progress_line() as progress:
        table = find_superbubbles(graph, arguments.algorithm, progress)
    if dataset.pairing and verdicts:
        table = with_verdicts(table, dataset.pairing)
        if dataset.segments:
            table = for_segments(find_superbubbles(dataset.segments), table)
    elif graph is dataset.paired:
        table = table.with_columns(mate_only=mate_only(table))
    return dataset, table


def _report(dataset: Dataset) -> None:
    for note in dataset.notes:
        say(note)
    for warning in dataset.warnings:
        say(f"warning: {warning}")


def _style_of(path: Path | None, styles: Collection[str]) -> str | None:
    style = path.suffix.lower().removeprefix(".") if path else None
    return style if style in styles else None


def _required_style(path: Path, styles: Collection[str]) -> str:
    if style := _style_of(path, styles):
        return style
    raise UsageError(f"{path}: the name must end in one of .{', .'.join(styles)}.")
