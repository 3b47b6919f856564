"""What can be said of each sequence besides its length and depth: GC content, and tags."""

from contextlib import suppress

import numpy as np

from explorer.core.graph import Graph
from explorer.core.kernels import byte_of, kernel
from explorer.core.ragged import Ragged, distinct

_VALUE_BYTES = 48  # of a tag, by which it is told from others


def base_counts(graph: Graph, strands: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each strand, how many of its bases are G or C, and how many are A, C, G or T."""
    rows = np.ascontiguousarray(graph.rows_of(strands), np.int64)
    return _count_bases(graph.sequences.values, graph.sequences.starts, rows)


@kernel
def _count_bases(
    bases: np.ndarray, starts: np.ndarray, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    strong, known = np.zeros(len(rows), np.int64), np.zeros(len(rows), np.int64)
    for i, row in enumerate(rows):
        for at in range(starts[row], starts[row + 1]):
            base = bases[at] & 0xDF  # in upper case
            is_strong = (base == byte_of("G")) | (base == byte_of("C"))
            strong[i] += is_strong
            known[i] += is_strong | (base == byte_of("A")) | (base == byte_of("T"))
    return strong, known


def tag_names(graph: Graph) -> list[str]:
    """The names of the tags that any sequence has, in alphabetical order."""
    text, first, _ = _fields(graph.sequence_tags)
    codes = distinct(text.values[first].astype(np.uint16) << 8 | text.values[first + 1])
    return [code.to_bytes(2).decode("latin-1") for code in codes.tolist()]


def tags_of(graph: Graph, strand: int) -> list[tuple[str, str]]:
    """The name and the value of each tag of one sequence."""
    text, first, last = _fields(graph.sequence_tags.take(graph.rows_of(np.array([strand]))))
    fields = Ragged.from_slices(text.values, first, last - first).texts()
    return [(field[:2], field[5:].strip()) for field in fields]


def tag_values(graph: Graph, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the sequences that have a tag, and its values: numbers, or else bytes."""
    text, first, last = _fields(graph.sequence_tags)
    one, two = name.encode("latin-1")
    is_it = (text.values[first] == one) & (text.values[first + 1] == two)
    first, size = first[is_it] + 5, np.minimum((last - first)[is_it] - 5, _VALUE_BYTES)
    table = np.zeros((len(first), size.max(initial=1)), np.uint8)
    table[np.arange(table.shape[1]) < size[:, None]] = Ragged.from_slices(
        text.values, first, size
    ).values
    rows, values = text.row_of(first - 1), np.strings.strip(table.view(f"S{table.shape[1]}")[:, 0])
    if np.isin(text.values[first - 2], list(b"if")).all():
        with suppress(ValueError):  # the file calls it a number, and it is none
            return rows, values.astype(np.float64)
    return rows, values


def _fields(tags: Ragged) -> tuple[Ragged, np.ndarray, np.ndarray]:
    """The tags with a tab before each row, and where each `XX:T:value` starts and stops there."""
    text = Ragged.side_by_side([Ragged.repeated("\t", len(tags)), tags])
    values = text.values
    is_blank = (values[:-5] == ord("\t")) | (values[:-5] == ord(" "))
    first = np.flatnonzero(is_blank & (values[3:-2] == ord(":")) & (values[5:] == ord(":"))) + 1
    row_end = text.starts[text.row_of(first - 1) + 1]
    last = np.minimum(np.append(first[1:] - 1, len(values))[: len(first)], row_end)
    return text, first[last - first >= 5], last[last - first >= 5]
