"""Tables that lie beside a graph, and would otherwise pass for edge lists."""

import re

from explorer.core.formats.edge_list import plain_title, table_rows, titled_ends
from explorer.core.formats.gfa_builder import number
from explorer.core.formats.source import Source

_ROWS = 2000
_LEAST_BED_END = 100  # with numbers for names, smaller ones are more likely weights
FEATURES = "features"  # the one kind that is read
_MARKS = (
    "a table of colours, labels or values, not a graph. It goes with the graph whose segments it "
    "names: give the graph without it, then add it in the window, with File ▸ Add."
)
_CUTTLEFISH = "which is only half of Cuttlefish's reduced output. Run it with `-f 1` to get a GFA."
_BY_FIRST_ROW = {
    r"(track|browser)\s+(\w+=|position\s|hide\s)": FEATURES,
    r"\S+(\s+\d+){3}\s+[ADFGNOPUW](\s+\S+){3}": "an AGP file of scaffolds, not a graph. "
    "It is not read: give the graph without it.",
    r"id\Wentrance\Wexit\W": "a table of superbubbles, not a graph. "
    "Give the graph that it was made from, without it.",
}
_CHROMOSOME = re.compile(r"chr|chrom|chromosome|seqnames?|seqid")
_NAME = re.compile(r"(node|segment|contig|unitig|edge|seq|sequence)?(name|id)?")
_VALUE = re.compile(r"colou?r|label|len|length|cov|coverage|depth")
_STEP = re.compile(r"\d+[+-]|N\d+")
_COLOUR = re.compile(r"#[0-9a-f]{6,8}|(light|dark)?(red|green|blue|yellow|orange|purple|gr[ae]y)")


def side_file_kind(source: Source) -> str | None:
    """FEATURES; or what else the file is and goes with; or None if it may be an edge list."""
    text = source.head.decode(errors="replace").split("\n", _ROWS)
    whole = text[:-1] or text  # the last may be cut
    lines, rows = table_rows(source, enumerate(map(str.rstrip, whole), 1))
    if not rows:
        return None
    for pattern, kind in _BY_FIRST_ROW.items():
        if re.match(pattern, lines[0][1]):
            return kind if kind == FEATURES else f"this is {kind}"
    if not (rows := [row for row in rows if len(row) > 1]):
        return None
    found = _by_titles(rows) or (None if titled_ends(rows[0]) else _by_columns(rows))
    if found in (None, FEATURES):
        return found
    return f"this is {found} (An edge list may start with the header source, target.)"


def _by_titles(rows: list[list[str]]) -> str | None:
    """What kind of table the header says this is, or None."""
    titles = [plain_title(cell) for cell in rows[0]]
    has_names = bool(titles[0] and _NAME.fullmatch(titles[0]))
    if ends := titled_ends(rows[0]):
        is_placed = any(map(_CHROMOSOME.fullmatch, titles)) or (
            has_names and not _meet(rows, *ends)
        )
        return FEATURES if is_placed and [titles[end] for end in ends] == ["start", "end"] else None
    if _CHROMOSOME.fullmatch(titles[0]) and not _meet(rows):
        return FEATURES
    if has_names and any(map(_VALUE.fullmatch, titles[1:2] if _meet(rows) else titles)):
        return _MARKS
    is_graph = _meet(rows) or _NAME.fullmatch(titles[1].rstrip("2b"))
    return _MARKS if (has_names or _VALUE.fullmatch(titles[1])) and not is_graph else None


def _by_columns(rows: list[list[str]]) -> str | None:
    """What kind of table the values say this is; None if, as edges, some would join up."""
    if _meet(rows):
        return None
    names, seconds = ([row[column] for row in rows] for column in (0, 1))
    is_named = not all(map(str.isdecimal, names))
    if all(map(_is_index_row, rows)):
        return "a FASTA index (.fai), not a graph. It goes with a FASTA: give that, without it."
    if all(map(_is_interval, rows)) and (
        is_named or any(int(row[2]) >= _LEAST_BED_END or len(row) > 3 for row in rows)
    ):
        return FEATURES
    if not is_named and all(re.fullmatch("[ACGTacgt]{3,}", cell) for cell in seconds):
        return f"a list of segments (.cf_seg), {_CUTTLEFISH}"
    if all(map(_is_tiling, rows)):
        return f"a list of paths (.cf_seq), {_CUTTLEFISH}"
    has_values = all(number(cell) is not None for cell in seconds)
    is_one_each = len(set(names)) == len(names) > 1 and all(number(n) is None for n in names)
    is_coloured = all(_COLOUR.fullmatch(cell.lower()) for cell in seconds) or any(
        plain_title(cell) in ("colour", "color") for row in rows[:5] for cell in row[:2]
    )
    return _MARKS if is_coloured or (has_values and is_one_each) else None


def _meet(rows: list[list[str]], tail: int = 0, head: int = 1) -> bool:
    """Whether some name is in both columns."""
    tails, heads = ({cell for row in rows for cell in row[i : i + 1]} for i in (tail, head))
    return bool(tails & heads)


def _integers(cells: list[str]) -> list[int]:
    return list(map(int, cells)) if all(c.isdecimal() and len(c) < 19 for c in cells) else []


def _is_index_row(row: list[str]) -> bool:
    """Whether a row fits a FASTA index: a name, a length, an offset, a line's bases and bytes."""
    values = _integers(row[1:])
    return len(values) in (4, 5) and 0 <= values[3] - values[2] <= 2 and values[1] > len(row[0]) + 1


def _is_interval(row: list[str]) -> bool:
    values = _integers(row[1:3])
    return len(values) == 2 and values[0] <= values[1]


def _is_tiling(row: list[str]) -> bool:
    name, *steps = " ".join(row).split() or [""]
    is_cut = len(steps) > _ROWS  # the head may end within a step
    return not name.endswith(("+", "-")) and all(
        map(_STEP.fullmatch, steps[: -1 if is_cut else None] or [""])
    )
