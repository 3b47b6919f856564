"""Finding the place that a piece of text stands for: a name, a position or a sequence."""

import re
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.debruijn.index import KmerIndex
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.path_names import haplotype_order
from explorer.core.positions import along, paths_named
from explorer.core.progress import Progress
from explorer.core.search.genes import find_gene
from explorer.core.search.sequences import find_sequence
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites

_POSITION = re.compile(r"(.+):([\d,]{1,20})(?:-[\d,]+)?")
_SEQUENCE = re.compile(r"[ACGTUN]+", re.I)


class Found(NamedTuple):
    """Where a search led."""

    rows: np.ndarray  # the innermost superbubbles that hold it, the deepest first
    vertex: int  # a place to show if there is none
    remark: str = ""


def search(
    table: Sites,
    text: str,
    progress: Progress,
    index: KmerIndex | None = None,
    reference: str | None = None,
) -> Found | None:
    """Find a name, a position or a sequence in the graph; None if it has nothing like it."""
    graph, owner = table.graph, owners(table)
    if vertices := graph.vertices_named(text):
        both = vertices if graph.mirror is None else [*vertices, *graph.mirror[vertices]]
        ends = np.flatnonzero(np.isin(table.entrance, both) | np.isin(table.exit, both))
        return Found(
            _innermost_first(table, np.append(owner.of_vertex[vertices], ends)), vertices[0]
        )

    if gene := find_gene(table, text):
        return Found(*gene)

    remark = ""
    links = np.empty(0, np.int64)
    names = graph.edge_names
    if names and len(named := np.append(names.rows_named(text), names.rows_named(text + "+"))):
        strands = named
    elif (position := _POSITION.fullmatch(text)) and re.search(r"\d", position[2]):
        number = int(position[2].replace(",", ""))
        strands, path = _strands_at(graph, position[1], number, reference)
        remark = f"That position was taken on {path}." * (path != position[1])
    elif not _SEQUENCE.fullmatch(text):
        return None
    elif index and graph is index.graph and (place := index.locate(text)):
        strands = np.array(place[:1])
    else:
        matches, mismatches = find_sequence(graph, text, progress)
        if not matches:
            return None
        strands, links = _matched(graph, matches, len(text))
        if mismatches:
            remark = f"The best match has {mismatches} mismatch{'es' * (mismatches > 1)}."
    rows = _innermost_first(table, np.append(owner.of_strand[strands], owner.of_edge[links]))
    if len(rows) > 1:
        noun = "site" if table.is_snarl(rows).any() else "superbubble"
        remark = f"{remark} It lies in {units.plural(len(rows), noun)}.".strip()
    return Found(rows, int(graph.strand_ends(strands[0])[0]), remark)


def _innermost_first(table: Sites, rows: np.ndarray) -> np.ndarray:
    rows = np.array(list(dict.fromkeys(rows[rows >= 0].tolist())), np.int64)
    return rows[np.lexsort((-table.level[rows], table.trivial[rows]))]


def _matched(graph: Graph, matches: list[np.ndarray], length: int) -> tuple[np.ndarray, np.ndarray]:
    """The strands and the links that matches run through. On edges, those of their k-mers count."""
    k = graph.k if graph.k and length >= graph.k else 0
    walks = [match[match[:, 1] >= k, 0] for match in matches]
    return np.concatenate(walks), np.concatenate([graph.edges_of(walk)[1:] for walk in walks])


def _strands_at(
    graph: Graph, name: str, position: int, preferred: str | None
) -> tuple[np.ndarray, str]:
    """The strands at a position (from 1) of a chromosome, path or sample, and the path chosen."""
    names, first = graph.path_names, set(paths_named(graph, preferred) if preferred else ())
    fitting = [path for path, parsed in enumerate(names) if name in parsed[:4]]
    fitting = fitting or paths_named(graph, name)
    fitting.sort(key=lambda p: (p not in first, haplotype_order(names[p].haplotype)[0]))
    for path in fitting:
        offset = position - names[path].start
        reaches = graph.paths.circles[path] or 0 < offset <= graph.paths.lengths[path]
        if reaches and len(strands := along(graph, [path]).strands_at("", position - 1, position)):
            return strands, names[path].whole
    cause = f"reaches position {position:,}" if fitting else "has that name"
    raise DataError(f"{name}: no path of the graph {cause}.")
