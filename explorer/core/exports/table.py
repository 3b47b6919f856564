"""The table of superbubbles as TSV, CSV, JSON or BED."""

from collections.abc import Iterator

import numpy as np

from explorer.core.kernels import Workers, spans
from explorer.core.progress import Progress
from explorer.core.sites.crossings import Crossings
from explorer.core.table import cells
from explorer.core.table.columns import Column
from explorer.core.table.table import Table

_ROWS_PER_CHUNK = 10_000
_MAX_THREADS = 4


def table_chunks(
    table: Table, rows: np.ndarray, style: str, columns: list[Column]
) -> Iterator[bytes]:
    """These rows and columns as TSV, CSV or JSON, a few thousand lines at a time."""
    header, is_json = [column.name for column in columns], style == "json"
    if is_json:
        joints = [f', "{name}": ' for name in header] + ["}"]
        joints[0] = ',\n{"id": '
    else:
        separator = "," if style == "csv" else "\t"
        joints = ["", *[separator] * (len(header) - 1), "\n"]
        yield f"{separator.join(header)}\n".encode()

    def chunk(span: tuple[int, int]) -> bytes:
        lines = cells.joined([table.written(c, rows[slice(*span)], style) for c in columns], joints)
        return b"[" + lines[1:] if is_json and not span[0] else lines

    if len(chunks := spans(len(rows), _ROWS_PER_CHUNK)):
        yield chunk(chunks[0])  # alone, as it works out any column that is not there yet
    yield from Workers(min(table.threads, _MAX_THREADS), Progress()).stream(chunk, chunks[1:])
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
