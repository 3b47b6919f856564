"""Finding the place that a piece of text stands for: a name, a position or a sequence."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.core import units
from explorer.core.errors import DataError
from explorer.core.graph import Graph
from explorer.core.path_names import haplotype_order
from explorer.core.positions import along, paths_named
from explorer.core.progress import Progress
from explorer.core.search.genes import find_gene
from explorer.core.search.hits import Hits, find_hits, strands_and_links
from explorer.core.search.queries import Query, pasted_queries
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites

_POSITION = re.compile(r"(.+):([\d,]{1,20})(?:-([\d,]+))?")


class Found(NamedTuple):
    """Where a search led."""

    rows: np.ndarray  # the innermost superbubbles that hold it, the deepest first
    vertex: int  # a place to show if there is none
    remark: str = ""
    hits: Hits | None = None  # if sequences were searched for
    stretch: tuple[str, int, int] | None = None  # of the reference, for a gene or a position on it
    is_gene: bool = False


def search(
    table: Sites,
    text: str,
    progress: Progress,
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
        return Found(gene.rows, gene.vertex, gene.remark, stretch=gene.stretch, is_gene=True)

    remark, stretch = "", None
    names = graph.edge_names
    if names and len(named := np.append(names.rows_named(text), names.rows_named(text + "+"))):
        strands = named
    elif (position := _POSITION.fullmatch(text)) and re.search(r"\d", position[2]):
        number = int(position[2].replace(",", ""))
        strands, path = _strands_at(graph, position[1], number, reference)
        remark = f"That position was taken on {path}." * (path != position[1])
        last = int("0" + (position[3] or "").replace(",", "")[:15])
        stretch = _on_reference(graph, reference, path, number - 1, max(last, number))
    else:
        queries = pasted_queries(text)
        return search_for(table, queries, progress) if queries else None
    rows = _innermost_first(table, owner.of_strand[strands])
    vertex = int(graph.strand_ends(strands[0])[0])
    return Found(rows, vertex, _with_count(table, rows, remark), stretch=stretch)


def _on_reference(
    graph: Graph, reference: str | None, whole: str, start: int, end: int
) -> tuple[str, int, int] | None:
    """A stretch of the path called `whole` with its chromosome, if that is the reference's."""
    names = (
        graph.path_names[path] for path in (paths_named(graph, reference) if reference else ())
    )
    return next(((name.chrom, start, end) for name in names if name.whole == whole), None)


def search_for(table: Sites, queries: Sequence[Query], progress: Progress) -> Found:
    """Find sequences in the graph. The vertex is -1 if none has a hit."""
    hits = find_hits(table.graph, queries, progress)
    rows = sites_on(table, hits.walks)
    vertex = int(table.graph.strand_ends(hits.found[0].walk[0])[0]) if hits.found else -1
    return Found(rows, vertex, hits.summary(), hits)


def sites_on(table: Sites, walks: Sequence[np.ndarray]) -> np.ndarray:
    """The innermost sites that walks run through: the deepest first, and else in their order."""
    owner, (strands, links) = owners(table), strands_and_links(table.graph, walks)
    return _innermost_first(table, np.append(owner.of_strand[strands], owner.of_edge[links]))


def _with_count(table: Sites, rows: np.ndarray, remark: str) -> str:
    noun = "site" if table.is_snarl(rows).any() else "superbubble"
    return (
        f"{remark} It lies in {units.plural(len(rows), noun)}.".strip() if len(rows) > 1 else remark
    )


def _innermost_first(table: Sites, rows: np.ndarray) -> np.ndarray:
    rows = np.array(list(dict.fromkeys(rows[rows >= 0].tolist())), np.int64)
    return rows[np.lexsort((-table.level[rows], table.trivial[rows]))]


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
