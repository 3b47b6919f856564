"""Bandage's CSV of colours and labels: a header, then a row for each sequence."""

import csv
import re

from explorer.core.formats.source import Source
from explorer.core.graph import Mark
from explorer.core.progress import Progress

_LONG_NAME = re.compile(r"(?:NODE|EDGE)_([^_]+)_length_.*")


def short_name(name: str) -> str:
    """`6` for `NODE_6_length_…`, as SPAdes and Bandage write it; any other name as it is."""
    return long[1] if (long := _LONG_NAME.fullmatch(name)) else name


def read_marks(source: Source, progress: Progress) -> dict[str, Mark]:
    """Each name's mark. A `colour` column gives the colour, and the others the label."""
    lines = [text for _, text in source.lines(progress) if text.strip()]
    delimiter = "\t" if lines and "\t" in lines[0] else ","
    try:
        header, *rows = list(csv.reader(lines, delimiter=delimiter)) or [[]]
    except csv.Error as error:
        raise source.error(f"this is not a table that can be read ({error}).") from None
    if len(header) < 2:
        cause = "the header needs two columns or more: a name, and a colour or label."
        raise source.error(cause, 1)
    titles = [title.strip().lower() for title in header]
    colour = next((i for i, title in enumerate(titles) if title in ("colour", "color")), None)
    marks = {}
    for row in rows:
        cells = dict(enumerate(cell.strip() for cell in row))
        name = cells.pop(0, "")
        own = cells.pop(colour, "") if colour else ""
        marks[short_name(name)] = Mark(own, " · ".join(filter(None, cells.values())))
    return marks
