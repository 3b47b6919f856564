"""What there is to say about some chosen sequences, or about one."""

from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.maps.choosing import Joins, joins_from, joins_to
from explorer.core.maps.properties import base_counts, tags_of
from explorer.core.maps.spelling import Walk, walk_through
from explorer.core.progress import Progress
from explorer.core.sites.membership import owners, with_ancestors
from explorer.core.sites.table import Sites


class Totals(NamedTuple):
    """Figures of any number of sequences. NaN is unknown."""

    length: int
    depth: float  # the mean over their bases
    depth_range: tuple[float, float]
    gc: float  # as a share
    walk: Walk | None


class Surroundings(NamedTuple):
    """One sequence's tags and links, and what holds it."""

    tags: list[tuple[str, str]]
    entering: Joins
    leaving: Joins
    paths: np.ndarray
    visits: np.ndarray  # of each of those paths
    inside: np.ndarray  # the rows of the sites around it, the innermost first
    bounded: np.ndarray  # and of those whose entrance or exit it is


def mean_depth(graph: Graph, strands: np.ndarray) -> float:
    """The depth of these sequences, weighted by length; NaN if none has one."""
    depth = graph.depths_of(strands)
    known = ~np.isnan(depth)
    weights = np.maximum(graph.lengths_of(strands[known]), 1)
    return float(np.average(depth[known], weights=weights)) if known.any() else np.nan


def totals(graph: Graph, strands: np.ndarray, progress: Progress) -> Totals:
    """The figures of one or more sequences."""
    depth = graph.depths_of(strands)
    strong, known = (int(counts.sum()) for counts in base_counts(graph, strands))
    return Totals(
        int(graph.lengths_of(strands).sum()),
        mean_depth(graph, strands),
        (float(np.fmin.reduce(depth)), float(np.fmax.reduce(depth))),
        strong / known if known else np.nan,
        walk_through(graph, strands, progress),
    )


def surroundings(table: Sites, strand: int) -> Surroundings:
    """The tags, links, paths and sites of one sequence, seen from this strand."""
    graph, one = table.graph, np.array([strand])
    both = {strand, int(graph.strand_mirror[strand])}
    steps = np.concatenate([graph.paths.visits(own) for own in both])
    paths, visits = np.unique(graph.paths.steps.row_of(steps), return_counts=True)
    inside = np.flatnonzero(with_ancestors(table, owners(table).of_strand[one]))
    ends = graph.vertex_strands(np.array([table.entrance, table.exit]))
    return Surroundings(
        tags_of(graph, strand),
        joins_to(graph, one),
        joins_from(graph, one),
        paths,
        visits,
        inside[np.argsort(-table.level[inside])],
        np.flatnonzero(np.isin(ends, list(both)).any(axis=0) & ~table.trivial),
    )
