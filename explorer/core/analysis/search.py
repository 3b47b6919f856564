"""Finding the place that a piece of text stands for: a name, a position or a sequence."""

import re
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.analysis.sequence_search import find_sequence
from explorer.core.debruijn.index import KmerIndex
from explorer.core.errors import DataError
from explorer.core.graph import Graph, SegmentGraph, UnipathGraph
from explorer.core.path_names import haplotype_order
from explorer.core.positions import along, paths_named
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.superbubbles.membership import owners
from explorer.core.superbubbles.table import Superbubbles

_POSITION = re.compile(r"(.+):([\d,]{1,20})(?:-[\d,]+)?")
_SEQUENCE = re.compile(r"[ACGTUN]+", re.I)


class Found(NamedTuple):
    rows: np.ndarray  # the innermost superbubbles that hold it, the most telling first
    vertex: int  # a place to show if there is none
    remark: str = ""


def rows_named(names: Ragged, name: str) -> np.ndarray:
    wanted = np.frombuffer(name.encode(errors="replace"), np.uint8)
    rows = np.flatnonzero(names.lengths == len(wanted))
    for i, letter in enumerate(wanted):
        rows = rows[names.values[names.starts[rows] + i] == letter]
    return rows


def vertices_named(graph: Graph, name: str) -> list[int]:
    """A segment's name without a sign stands for both its strands, + first."""
    if not isinstance(graph, SegmentGraph):
        return rows_named(graph.names, name).tolist()
    if name.endswith(("+", "-")) and len(signed := rows_named(graph.names, name[:-1])):
        return [2 * int(signed[0]) + name.endswith("-")]
    return [2 * int(s) + strand for s in rows_named(graph.names, name) for strand in (0, 1)]


def search(
    table: Superbubbles,
    text: str,
    progress: Progress,
    index: KmerIndex | None = None,
    reference: str | None = None,
) -> Found | None:
    """None if the graph has nothing like it."""
    graph, owner = table.graph, owners(table)
    if vertices := vertices_named(graph, text):
        strands = vertices if graph.mirror is None else [*vertices, *graph.mirror[vertices]]
        ends = np.flatnonzero(np.isin(table.entrance, strands) | np.isin(table.exit, strands))
        return Found(_telling(table, np.append(owner.of_vertex[vertices], ends)), vertices[0])

    remark = ""
    links = np.empty(0, np.int64)
    edge_names = graph.edge_names if isinstance(graph, UnipathGraph) else None
    if edge_names and len(
        named := np.append(rows_named(edge_names, text), rows_named(edge_names, text + "+"))
    ):
        parts = named
    elif (position := _POSITION.fullmatch(text)) and re.search(r"\d", position[2]):
        parts, path = _parts_at(graph, position[1], int(position[2].replace(",", "")), reference)
        remark = f"That position was taken on {path}." * (path != position[1])
    elif not _SEQUENCE.fullmatch(text):
        return None
    elif index and graph is index.graph and (place := index.locate(text)):
        parts = np.array(place[:1])
    else:
        matches, mismatches = find_sequence(graph, text, progress)
        if not matches:
            return None
        parts, links = _matched(graph, matches, len(text))
        remark = f"The best match has {mismatches} mismatch{'es' * (mismatches > 1)}." * (
            mismatches > 0
        )
    rows = _telling(table, np.append(owner.of_part[parts], owner.of_edge[links]))
    if len(rows) > 1:
        remark = f"{remark} It lies in {units.plural(len(rows), 'superbubble')}.".strip()
    return Found(
        rows, int(parts[0] if isinstance(graph, SegmentGraph) else graph.tail[parts[0]]), remark
    )


def _telling(table: Superbubbles, rows: np.ndarray) -> np.ndarray:
    rows = np.array(list(dict.fromkeys(rows[rows >= 0].tolist())), np.int64)
    return rows[np.lexsort((-table.level[rows], table.trivial[rows]))]


def _matched(graph: Graph, matches: list[np.ndarray], length: int) -> tuple[np.ndarray, np.ndarray]:
    """The parts and the links that matches run through. On edges, those of their k-mers count."""
    if isinstance(graph, SegmentGraph):
        tails, heads = (
            np.concatenate([m[cut, 0] for m in matches]) for cut in (np.s_[:-1], np.s_[1:])
        )
        return np.concatenate(matches)[:, 0], graph.links(tails, heads)
    k = graph.k if isinstance(graph, UnipathGraph) and graph.k else 1
    steps = np.concatenate(matches)
    return steps[steps[:, 1] >= (k if length >= k else 0), 0], np.empty(0, np.int64)


def _parts_at(
    graph: Graph, name: str, position: int, preferred: str | None
) -> tuple[np.ndarray, str]:
    """`name` is a chromosome, a path or a sample; positions count from 1. Also the path chosen."""
    names, first = graph.path_names, set(paths_named(graph, preferred) if preferred else ())
    fitting = [path for path, parsed in enumerate(names) if name in parsed[:4]]
    fitting = fitting or paths_named(graph, name)
    for path in sorted(
        fitting, key=lambda p: (p not in first, haplotype_order(names[p].haplotype)[0])
    ):
        reaches = (
            graph.paths.circles[path]
            or 0 < position - names[path].start <= graph.paths.lengths[path]
        )
        if reaches and len(parts := along(graph, [path]).parts_at("", position - 1, position)):
            return parts, names[path].whole
    cause = f"reaches position {position:,}" if fitting else "has that name"
    raise DataError(f"{name}: no path of the graph {cause}.")
