"""The table of superbubbles as TSV, CSV, JSON or BED."""

import json
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from explorer.core.analysis.causes import reason_for
from explorer.core.exports import cells
from explorer.core.kernels import spans
from explorer.core.ragged import Ragged
from explorer.core.superbubbles.crossings import Crossings
from explorer.core.superbubbles.table import COLUMNS, EXACT_BELOW, Superbubbles, is_missing

_ROWS_PER_CHUNK = 20_000


def table_chunks(table: Superbubbles, rows: np.ndarray, style: str) -> Iterator[bytes]:
    header, is_json = [*COLUMNS, *table.extra], style == "json"
    if is_json:
        joints = [f', "{name}": ' for name in header] + ["}"]
        joints[0] = ',\n{"id": '
    else:
        separator = "," if style == "csv" else "\t"
        joints = ["", *[separator] * (len(header) - 1), "\n"]
        yield f"{separator.join(header)}\n".encode()
    for first, last in spans(len(rows), _ROWS_PER_CHUNK):
        lines = cells.joined(
            [_column(table, rows[first:last], name, style) for name in header], joints
        )
        yield b"[" + lines[1:] if is_json and not first else lines
    if is_json:
        yield b"\n]\n" if len(rows) else b"[]\n"


def bed_lines(crossings: Crossings, is_listed: np.ndarray) -> Iterator[bytes]:
    """A line for each crossing of a listed row, and two where it goes over a circle's origin."""
    found = crossings.take(is_listed[crossings.row])
    is_split = (found.circle > 0) & (found.end > found.circle)
    after = found.take(is_split)
    chrom, row = np.append(found.chrom, after.chrom), np.append(found.row, after.row)
    start = np.append(found.start, 0 * after.start)
    end = np.append(np.where(is_split, found.circle, found.end), after.end - after.circle)
    order = np.lexsort((row, start, chrom))
    for first, last in spans(len(order), _ROWS_PER_CHUNK):
        lines = order[first:last]
        numbers = map(cells.decimal, (start[lines], end[lines], row[lines] + 1))
        yield cells.joined([cells.by_value(chrom[lines], str), *numbers], ["", *"\t\t\t\n"])


def _column(table: Superbubbles, rows: np.ndarray, name: str, style: str) -> Ragged:
    text, missing = partial(cells.cell, style=style), cells.cell(None, style)
    if name == "id":
        return cells.decimal(rows + 1)
    if name == "reason":
        return Ragged.from_texts(text(reason_for(table, row) or None) for row in rows.tolist())
    values = table.column(name)[rows]
    if name in ("entrance", "exit"):
        return cells.escaped(table.graph.vertex_names(values), style)
    if name == "paths":
        if not table.paths_exponent[rows].any() and values.max() < EXACT_BELOW:
            return cells.decimal(values)
        return Ragged.from_texts(text(table.path_count(row)) for row in rows.tolist())
    if name == "ratio":
        return (
            cells.by_value(values, _json_ratio) if style == "json" else cells.four_decimals(values)
        )
    if name == "parent":
        return cells.decimal(values + (values >= 0), missing)
    if values.dtype.kind == "i":
        return cells.decimal(values, missing)
    if name == "note" and style != "json":
        return cells.by_value(values, lambda note: text(" ".join(note.split()) or None))
    values = values.round(4) if values.dtype.kind == "f" else values
    return cells.by_value(
        values, lambda value: text(None if is_missing(np.array(value)) else value)
    )


def _json_ratio(ratio: float) -> str:
    return json.dumps(round(ratio, 4) if math.isfinite(ratio) else "inf")
