"""A report: one HTML file that needs nothing else."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple

from explorer.core.table.columns import COLUMNS
from explorer.core.table.table import Table
from explorer.core.table.wording import interpretation
from explorer.core.version import __version__

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2433; max-width: 1140px; margin: 2em auto;
  padding: 0 1em; background: white; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #dfe3e9; }
svg { max-width: 100%; height: auto; }
.top { display: flex; flex-wrap: wrap; gap: 1em 3em; align-items: flex-start; }
.plots { flex: 1 1 420px; }
table { border-collapse: collapse; }
th, td { padding: 1px 10px; text-align: right; }
td:first-child { text-align: left; white-space: pre; }
tr:nth-child(even) { background: #f7f8fa; }
section { break-inside: avoid; margin: 1.5em 0; border: 1px solid #dfe3e9; border-radius: 8px;
  padding: 0 1em 1em; }
section p { margin: 0.3em 0; }
.muted { color: #667085; }
.note { white-space: pre-wrap; background: #fff8e6; border-radius: 6px; padding: 0.5em 0.8em; }
"""


class Entry(NamedTuple):
    """One superbubble of a report."""

    table: Table
    row: int
    heading: str
    note: str
    drawing: bytes | str  # SVG, or why there is none


def report_html(
    title: str,
    summary: list[list[str]],
    log: list[str],
    plots: list[bytes],
    entries: Iterable[Entry],
    strays: list[tuple[str, str]],
) -> Iterator[bytes]:
    """The report's HTML. `summary` has its header first; `strays` are notes on lost sites."""
    header, *rows = summary
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>",
        f"<h1>Superbubbles of {escape(title)}</h1>",
        *(f'<p class="muted">{escape(line)}</p>' for line in log),
        '<h2>Summary</h2><div class="top"><table>',
        _row("th", header),
        *(_row("td", row) for row in rows),
        '</table><div class="plots">',
        *(_inline(svg, f"plot{n}") for n, svg in enumerate(plots)),
        "</div></div><h2>Starred and noted superbubbles</h2>",
    ]
    yield "\n".join(parts).encode()
    count = 0
    for count, entry in enumerate(entries, 1):
        yield _section(entry, count).encode()
    parts = ["<p>None is starred.</p>"] * (not count)
    if strays:
        parts.append("<h2>Notes on superbubbles that this graph no longer has</h2>")
        parts += [
            f'<p>{escape(ends)}</p><p class="note">{escape(text)}</p>' for ends, text in strays
        ]
    parts.append(f'<p class="muted">Superbubble Explorer {__version__}</p></body></html>\n')
    yield "\n".join(parts).encode()


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _section(entry: Entry, number: int) -> str:
    table, row, heading, note, drawing = entry
    facts = (
        f'<span title="{escape(column.meaning)}">{name} {escape(text)}</span>'
        for name, column in COLUMNS.items()
        if column.caption and (text := table.text(name, row))
    )
    parts = [
        f"<section><h3>{escape(heading)}</h3>",
        *[f'<p class="note">{escape(note)}</p>'] * bool(note),
        *(f"<p><b>{word}</b>: {escape(text)}</p>" for word, text in interpretation(table, row)),
        f'<p class="muted">{" · ".join(facts)}</p>',
        _inline(drawing, f"drawing{number}") if isinstance(drawing, bytes) else escape(drawing),
        "</section>\n",
    ]
    return "\n".join(parts)


def _inline(svg: bytes, prefix: str) -> str:
    """In one page, each picture's ids must be its own."""
    text = svg[svg.index(b"<svg") :].decode()
    return re.sub(r'(<\w+ id="|"url\(#)', rf"\g<1>{prefix}-", text)
