"""A graph's sites: one row each, numbered, with a mirror pair once."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.core.errors import UsageError
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.sites import brankovic, linear, onodera
from explorer.core.sites.metrics import Metrics, measure
from explorer.core.sites.order import Order, interval_order

EXACT_BELOW = 2**53


@dataclass(frozen=True, eq=False)
class Sites:
    """Superbubbles with their metrics, in arrays of equal length. Id i is in row i - 1."""

    graph: Graph
    order: Order
    entrance: np.ndarray
    exit: np.ndarray
    size: np.ndarray
    edges: np.ndarray
    paths: np.ndarray  # to be multiplied by 2 ** paths_exponent
    paths_exponent: np.ndarray
    shortest: np.ndarray
    longest: np.ndarray
    level: np.ndarray
    parent: np.ndarray  # a row, or -1
    hairpin: np.ndarray

    def __len__(self) -> int:
        return len(self.entrance)

    @cached_property
    def id(self) -> np.ndarray:
        """Each site's number."""
        return np.arange(1, len(self) + 1)

    @cached_property
    def trivial(self) -> np.ndarray:
        """Whether each site is a single edge."""
        return self.edges == 1

    @cached_property
    def ratio(self) -> np.ndarray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.longest == self.shortest, 1.0, self.longest / self.shortest)

    def log_paths(self, rows: int | np.ndarray) -> np.ndarray:
        return np.log10(self.paths[rows]) + self.paths_exponent[rows] * math.log10(2)

    def path_count(self, row: int) -> int | str:
        """Exact below 2^53, and from there on text in scientific notation."""
        if self.paths_exponent[row] == 0 and self.paths[row] < EXACT_BELOW:
            return int(self.paths[row])
        whole, fraction = divmod(self.log_paths(row), 1)
        digits, carry = f"{10**fraction:.5e}".split("e")
        return f"{digits}e+{int(whole) + int(carry)}"

    def why_empty(self) -> str:
        """Why a listing has no rows."""
        graph = self.graph
        if listed := np.count_nonzero(~self.trivial):
            return f"The filter hides all {listed:,} superbubbles. Loosen it to see them."
        if not graph.edge_count:
            cause = "the graph has no edges, only separate sequences"
        elif np.diff(graph.out_start).max() < 2:
            cause = "the graph never branches"
        else:
            cause = (
                "the graph branches, but its branches end in tips, loop back or meet other paths"
            )
        trivial = f" There are {len(self):,} trivial ones, of a single edge." if len(self) else ""
        return f"No superbubbles: {cause}.{trivial}"

    def vertices(self, row: int, mirrored: bool = False) -> np.ndarray:
        """A superbubble's vertices, or its mirror image's, in topological order."""
        mirror = self.graph.mirror if mirrored else None
        first = self.order.leave[self.entrance[row] if mirror is None else mirror[self.exit[row]]]
        return self.order.vertices[first : first + self.size[row]]


def find_superbubbles(
    graph: Graph, algorithm: str = "linear", progress: Progress | None = None
) -> Sites:
    progress = progress or Progress()
    progress.report("Finding superbubbles")
    order = interval_order(graph)
    progress.check()
    if algorithm == "linear":
        exits = linear.detect(graph, order)
    elif algorithm == "onodera":
        exits = onodera.detect(graph, progress)
    elif algorithm == "brankovic":
        exits = brankovic.detect(graph, order)
    else:
        raise UsageError(f"Unknown algorithm {algorithm!r}: use linear, onodera or brankovic.")
    progress.report("Measuring superbubbles")
    found = measure(graph, order, exits, progress)
    del exits
    progress.check()

    listed_as = _representatives(graph, found)
    rows = np.flatnonzero(listed_as == np.arange(len(listed_as)))
    rows = rows[np.argsort(found.entrance[rows] + (found.edges[rows] == 1) * graph.vertex_count)]
    new_row = np.full(len(listed_as), -1, np.int32)
    new_row[rows] = np.arange(len(rows))

    progress.check()
    columns = {name: column[rows] for name, column in found._asdict().items()}
    parent = columns["parent"]
    columns["parent"] = np.where(parent >= 0, new_row[listed_as[parent]], -1)
    hairpin = np.zeros(len(rows), np.bool_)
    if graph.mirror is not None:
        hairpin = graph.mirror[columns["entrance"]] == columns["exit"]
    return Sites(graph, order, hairpin=hairpin, **columns)


def _representatives(graph: Graph, found: Metrics) -> np.ndarray:
    """For each superbubble, which of it and its mirror image is listed."""
    rows = np.arange(len(found.entrance))
    if graph.mirror is None:
        return rows
    row_at = np.empty(graph.vertex_count, np.int32)
    row_at[found.entrance] = rows
    mirror_entrance = graph.mirror[found.exit]
    ours, theirs = (
        sum(graph.is_reverse(graph.vertex_strands(end)) for end in ends)
        for ends in ((found.entrance, found.exit), (mirror_entrance, graph.mirror[found.entrance]))
    )
    keep = np.where(ours == theirs, found.entrance <= mirror_entrance, ours < theirs)
    return np.where(keep, rows, row_at[mirror_entrance])
