"""Edge lists: two names a line, parted by blanks, tabs, commas or semicolons."""

import csv
import re
from collections.abc import Iterable

from explorer.core.formats.edges import plain_digraph
from explorer.core.formats.flaws import Flaws
from explorer.core.formats.gfa_builder import number
from explorer.core.formats.source import Source
from explorer.core.graph import UnipathGraph
from explorer.core.progress import Progress

_TAIL = re.compile(r"source(id)?|from(nodeid)?|src|tail|start|parent|(node|vertex)1")
_HEAD = re.compile(r"target(id)?|to(nodeid)?|dst|dest(ination)?|head|end|child|(node|vertex)2")
_NO_EDGE = "an edge needs two names, and may be followed only by numbers. Correct this line."
_SKIPPED = re.compile(r"\s*[#%].*|sep=.|[,;\s]*")  # comments, and what spreadsheets add
_UNKNOWN = (
    "the format is not recognised. Give a graph (GFA, FASTG, DOT, an edge list, …), FASTA or FASTQ."
)


def read(source: Source, flaws: Flaws, progress: Progress) -> UnipathGraph:
    """The digraph. This is the last resort, so a file that does not fit is called unknown."""
    lines, rows = table_rows(source, source.lines(progress))
    if not lines:
        raise source.error(_UNKNOWN, 1)
    ends = titled_ends(rows[0])
    tail, head = ends or (0, 1)
    is_numbered = len(rows) > 2 and all(cell.isdecimal() for row in rows[1:] for cell in row[:2])
    first = int(bool(ends) or (is_numbered and not any(cell.isdecimal() for cell in rows[0])))

    for done, ((line, _), row) in enumerate(zip(lines[first:], rows[first:], strict=True)):
        has_ends = len(row) > max(tail, head) and row[tail] and row[head]
        if not has_ends or not (first or all(map(_is_weight, row[2:]))):
            raise source.error(_NO_EDGE if done > 1 else _UNKNOWN, line)
    return plain_digraph([], ((row[tail], row[head]) for row in rows[first:]))


def table_rows(
    source: Source, numbered: Iterable[tuple[int, str]]
) -> tuple[list[tuple[int, str]], list[list[str]]]:
    """The numbered lines that are a header or data, and the cells of each."""
    lines = [record for record in numbered if not _SKIPPED.fullmatch(record[1])]
    if lines and lines[0][1].strip().isdecimal():
        del lines[0]  # the number of vertices
    words = (set(re.findall(r"\w+", text.lower())) for _, text in lines[:5])
    del lines[: next((i for i, w in enumerate(words) if {"source", "target"} <= w), 0)]  # a title
    sample = [text for _, text in lines[:20]]
    common = (s for s in "\t;," if 2 * sum(s in text for text in sample) > len(sample))
    separator = next(common, None)

    def fields(line: int, text: str) -> list[str]:
        if not separator or '"' not in text:
            return [cell.strip() for cell in text.split(separator)]
        try:
            return [cell.strip() for cell in next(csv.reader([text], delimiter=separator))]
        except csv.Error as error:
            raise source.error(f"this row cannot be read ({error}).", line) from None

    return lines, [fields(*record) for record in lines]


def plain_title(cell: str) -> str:
    """A column's title in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", cell.lower())


def titled_ends(header: list[str]) -> tuple[int, int] | None:
    """The columns of the tails and the heads, if the header names both."""
    titles = list(map(plain_title, header))
    tail, head = (
        next((i for i, title in enumerate(titles) if known.fullmatch(title)), -1)
        for known in (_TAIL, _HEAD)
    )
    return (tail, head) if min(tail, head) >= 0 else None


def _is_weight(cell: str) -> bool:
    return cell in ("", "{}") or number(cell.replace(",", ".")) is not None
