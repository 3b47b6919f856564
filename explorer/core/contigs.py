"""The contigs of a graph: its unipaths, or the longer, overlapping walks of Medvedev et al."""

from collections.abc import Iterator

import numpy as np

from explorer.core.graph import Graph, SegmentGraph
from explorer.core.kernels import kernel
from explorer.core.paired.graph import PairedGraph
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, ranges, runs_of, starts_of


def contigs(graph: Graph, walks: bool, progress: Progress) -> Iterator[tuple[str, np.ndarray]]:
    """The FASTA header and the bases of each contig, with a mirror pair once."""
    if isinstance(graph, SegmentGraph):
        for segment in range(len(graph.names)):
            yield graph.names.text(segment), graph.sequences[segment]
    elif not walks and not isinstance(graph, PairedGraph):
        for number, edge in enumerate(graph.one_strand().tolist(), 1):
            bases = graph.contig(edge)
            yield f"{number} length={len(bases)} depth={graph.depth[edge]:.6g}", bases
    else:
        routes = _longest_first(graph, _walks(graph) if walks else None)
        pieces = _one_strand(graph, routes).tolist()
        for number, (route, start, stop) in enumerate(pieces, 1):
            progress.report("Spelling contigs", number / len(pieces))
            first, rest = graph.contig(routes[route][0]), graph.sequences.take(routes[route][1:])
            bases = np.concatenate([first, rest.values])[start:stop]
            yield f"{number} length={len(bases)}", bases


def contig_lengths(graph: Graph) -> np.ndarray:
    """The length of each unipath contig of a de Bruijn graph, without spelling them."""
    if not isinstance(graph, PairedGraph):
        return graph.length[graph.one_strand()] + graph.lead
    _, start, stop = _one_strand(graph, _longest_first(graph, None)).T
    return stop - start


def _longest_first(graph: Graph, walks: list[list[int]] | None) -> Ragged:
    """The walks, or else each edge as a route of its own."""
    routes = Ragged.from_table(np.arange(graph.edge_count)[:, None])
    if walks is not None:
        routes = Ragged.from_rows(list(map(np.array, walks)), np.int64)
    lengths = np.diff(starts_of(graph.length[routes.values])[routes.starts])
    return routes.take(np.argsort(-lengths, kind="stable"))


def _walks(graph: Graph) -> list[list[int]]:
    """The maximal walks whose inner vertices have one way out."""
    has_one_way = graph.out_degree == 1
    following = np.where(has_one_way[graph.head], graph.out_start[graph.head], -1).tolist()
    opens = ~has_one_way[graph.tail] | (graph.in_degree[graph.tail] == 0)
    walks, taken = [], np.zeros(graph.edge_count, np.bool_)
    for edge in np.argsort(~opens, kind="stable").tolist():  # what is then left is bare cycles
        if not taken[edge]:
            walk: dict[int, None] = {}
            while edge >= 0 and edge not in walk:
                walk[edge], edge = None, following[edge]
            walks.append(list(walk))
            taken[walks[-1]] = True
    return walks


def _one_strand(graph: Graph, routes: Ragged) -> np.ndarray:
    """Rows of a route, and the start and stop of a contig in its bases.

    Here the two strands break at different places, so a route that lies mostly on the reverse
    complement of earlier ones gives only the stretches that do not.
    """
    plain = graph.unpaired
    starts, mirror = plain.sequences.starts, plain.edge_mirror
    edges, offset, length = _on_plain_graph(graph, routes)
    # The routes' labels lie end to end, with a place between each two that is never new.
    origins = starts_of(length)[edges.starts] + np.arange(len(routes) + 1)
    is_new = np.ones(origins[-1], np.bool_)
    is_new[origins[1:] - 1] = False
    if mirror is not None:
        place, twin = starts[edges.values] + offset, starts[mirror[edges.values] + 1] - 1 - offset
        _drop_mirrored(edges.starts, place, twin, length, np.zeros(starts[-1], np.bool_), is_new)
    start, stop = runs_of(is_new).T
    route = np.searchsorted(origins, start, side="right") - 1
    return np.column_stack([route, start - origins[route], stop - origins[route] + graph.lead])


@kernel
def _drop_mirrored(
    first: np.ndarray,
    place: np.ndarray,
    twin: np.ndarray,
    length: np.ndarray,
    is_mirrored: np.ndarray,
    is_new: np.ndarray,
) -> None:
    origin = 0
    for route in range(len(first) - 1):
        at, new = origin, 0
        for stretch in range(first[route], first[route + 1]):
            for i in range(length[stretch]):
                is_new[at] = not is_mirrored[place[stretch] + i]
                new, at = new + is_new[at], at + 1
        is_whole, at = 2 * new >= at - origin, origin
        for stretch in range(first[route], first[route + 1]):
            for i in range(length[stretch]):
                is_new[at] |= is_whole
                is_mirrored[twin[stretch] - i] |= is_new[at]
                at += 1
        origin = at + 1


def _on_plain_graph(graph: Graph, routes: Ragged) -> tuple[Ragged, np.ndarray, np.ndarray]:
    """For each route, stretches of plain edges: the edge, the offset and the length of each."""
    if not isinstance(graph, PairedGraph):
        return routes, np.zeros_like(routes.values), graph.length[routes.values]
    projection, plain_edges = graph.projection, graph.projection.plain_edges
    counts = plain_edges.lengths[routes.values]
    rows = ranges(plain_edges.starts[routes.values], counts)
    edges = Ragged(plain_edges.values[rows], starts_of(counts)[routes.starts])
    return edges, projection.offset[rows], projection.length[rows]
