"""A graph's sites: one row each, numbered, with a mirror pair once."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self, cast

import numpy as np

from explorer.core.errors import UsageError
from explorer.core.graph import Graph
from explorer.core.memory import release_freed
from explorer.core.progress import Progress
from explorer.core.ragged import ranges
from explorer.core.sites import brankovic, linear, onodera
from explorer.core.sites.metrics import Metrics, measure
from explorer.core.sites.order import Order, interval_order
from explorer.core.sites.pieces import Piece, piece

EXACT_BELOW = 2**53
UNBOUNDED = 2**62  # the longest walk through a cycle
SHAPES = ("superbubble", "inversion", "cycle", "tip")


class Interiors(NamedTuple):
    """Some superbubbles, for kernels: number i is `vertices[first[i]:][:size[i]]`, exit last."""

    vertices: np.ndarray
    first: np.ndarray
    size: np.ndarray
    out_start: np.ndarray
    head: np.ndarray


class Snarls(NamedTuple):
    """What a table holds besides, once the other snarls follow its superbubbles."""

    superbubbles: "Sites"  # the table without them
    # For each of the other snarls:
    shape: np.ndarray
    inverts: np.ndarray  # a walk can turn back from either end, as around an inversion
    loops: np.ndarray  # a walk across can go round a cycle that no snarl inside holds
    # For each edge and vertex of the graph, the innermost non-trivial site's row, or -1.
    of_edge: np.ndarray
    of_vertex: np.ndarray


@dataclass(frozen=True, eq=False)
class Sites:
    """Sites with their metrics, in arrays of equal length. Id i is in row i - 1.

    A superbubble is an interval of `order`. Other snarls are not, so code that works on
    intervals takes `superbubbles`, whose rows are the same.
    """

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
    snarls: Snarls | None = None

    def __len__(self) -> int:
        return len(self.entrance)

    @cached_property
    def id(self) -> np.ndarray:
        """Each site's number."""
        return np.arange(1, len(self) + 1)

    @property
    def superbubbles(self) -> Self:
        """The table without the other snarls."""
        return cast(Self, self.snarls.superbubbles) if self.snarls else self

    def is_snarl(self, rows: Any) -> Any:
        """Whether each row is a snarl that is not a superbubble."""
        return rows >= len(self.superbubbles)

    @cached_property
    def shape(self) -> np.ndarray:
        """For each site, one of SHAPES."""
        own = np.full(len(self.superbubbles), SHAPES[0])
        return np.append(own, self.snarls.shape) if self.snarls else own

    def title(self, row: int) -> str:
        """Such as `Superbubble 12`, or `Snarl 40`."""
        return f"{'Snarl' if self.is_snarl(row) else 'Superbubble'} {row + 1}"

    @cached_property
    def trivial(self) -> np.ndarray:
        """Whether each site is a single edge."""
        return self.edges == 1

    @cached_property
    def ratio(self) -> np.ndarray:
        """Each site's longest path over its shortest: 1 if they are equal, inf over 0."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(self.longest == self.shortest, 1.0, self.longest / self.shortest)
        return np.where(self.longest == UNBOUNDED, np.inf, ratio)

    def log_paths(self, rows: int | np.ndarray) -> np.ndarray:
        """The base-10 logarithm of these sites' path counts."""
        return np.log10(self.paths[rows]) + self.paths_exponent[rows] * math.log10(2)

    def path_count(self, row: int) -> int | str:
        """A site's number of paths: exact below 2^53, and then text in scientific notation."""
        if self.paths_exponent[row] == 0 and self.paths[row] < EXACT_BELOW:
            return int(self.paths[row])
        if self.longest[row] == UNBOUNDED:
            return "inf"
        whole, fraction = divmod(self.log_paths(row), 1)
        digits, carry = f"{10**fraction:.5e}".split("e")
        return f"{digits}e+{int(whole) + int(carry)}"

    def why_empty(self) -> str:
        """A sentence that tells the user why no superbubbles are listed."""
        graph = self.graph
        if listed := np.count_nonzero(~self.trivial):
            return f"The filter hides all {listed:,} superbubbles. Loosen it to see them."
        if not graph.edge_count:
            cause = "the graph has no edges, only separate sequences"
        elif graph.out_degree.max() < 2:
            cause = "the graph never branches"
        else:
            cause = (
                "the graph branches, but its branches end in tips, loop back or meet other paths"
            )
        trivial = f" There are {len(self):,} trivial ones, of a single edge." if len(self) else ""
        return f"No superbubbles: {cause}.{trivial}"

    def ends(self, rows: np.ndarray, is_mirrored: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The entrances and the exits of these sites, or of their mirror images."""
        entrance, exit_, mirror = self.entrance[rows], self.exit[rows], self.graph.mirror
        if mirror is None:
            return entrance, exit_
        return (
            np.where(is_mirrored, mirror[exit_], entrance),
            np.where(is_mirrored, mirror[entrance], exit_),
        )

    def first_position(self, rows: int | np.ndarray, mirrored: bool = False) -> np.ndarray:
        """Where in `order` each superbubble starts, or its mirror image."""
        mirror = self.graph.mirror if mirrored else None
        return self.order.leave[self.entrance[rows] if mirror is None else mirror[self.exit[rows]]]

    def vertices(self, row: int, mirrored: bool = False) -> np.ndarray:
        """A superbubble's vertices, or its mirror image's, in topological order.

        For another snarl, one strand of each of its segments, from the entrance to the exit.
        """
        if self.is_snarl(row):
            return self._piece(row, mirrored).vertices
        return self.order.vertices[self.first_position(row, mirrored) :][: self.size[row]]

    def edges_in(self, rows: np.ndarray) -> np.ndarray:
        """The edges of these superbubbles, one after the other; then those of other snarls."""
        rows, others = rows[~self.is_snarl(rows)], rows[self.is_snarl(rows)]
        tails = self.order.vertices[ranges(self.first_position(rows), self.size[rows] - 1)]
        return np.concatenate(
            [self.graph.edges_from(tails), *(self._piece(r).edges for r in others)]
        )

    def _piece(self, row: int, mirrored: bool = False) -> Piece:
        ends, mirror = np.array([self.entrance[row], self.exit[row]]), self.graph.mirror
        return piece(self.graph, *(mirror[ends[::-1]] if mirrored and mirror is not None else ends))

    def interiors(self, rows: np.ndarray, mirrored: bool = False) -> Interiors:
        """These superbubbles, or their mirror images, as kernels take them."""
        first, graph = self.first_position(rows, mirrored), self.graph
        return Interiors(self.order.vertices, first, self.size[rows], graph.out_start, graph.head)


def find_superbubbles(
    graph: Graph, algorithm: str = "linear", progress: Progress | None = None
) -> Sites:
    """Every superbubble of the graph with its metrics, in the order of their ids."""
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
    ends = _worth_measuring(graph, order, exits)
    del exits
    release_freed()
    found = measure(graph, order, *ends, progress)
    progress.check()

    listed_as = _representatives(graph, order, found)
    rows = np.flatnonzero(listed_as == np.arange(len(listed_as)))
    rows = rows[np.argsort(found.entrance[rows] + (found.edges[rows] == 1) * graph.vertex_count)]
    new_row = np.full(len(listed_as), -1, np.int32)
    new_row[rows] = np.arange(len(rows))

    progress.check()
    columns = found._asdict()
    del found, ends
    for name, column in columns.items():  # one at a time, to free each before the next
        columns[name] = column[rows]
    parent = columns["parent"]
    columns["parent"] = np.where(parent >= 0, new_row[listed_as[parent]], -1)
    hairpin = np.zeros(len(rows), np.bool_)
    if graph.mirror is not None:
        hairpin = graph.mirror[columns["entrance"]] == columns["exit"]
    return Sites(graph, order, hairpin=hairpin, **columns)


def _worth_measuring(
    graph: Graph, order: Order, exits: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The ends of each outermost superbubble that is or holds a listed one, and of all inside it.

    That leaves out most mirror images.
    """
    entrance = order.vertices[np.sort(order.leave[exits >= 0])]
    exit_ = exits[entrance]
    if graph.mirror is None or not len(entrance):
        return entrance, exit_
    reach = np.maximum.accumulate(order.arrive[exit_])
    outermost = np.flatnonzero(np.append(True, order.leave[entrance[1:]] >= reach[:-1]))
    is_needed = np.logical_or.reduceat(is_listed_strand(graph, entrance, exit_), outermost)
    rows = np.flatnonzero(np.repeat(is_needed, np.diff(outermost, append=len(entrance))))
    return entrance[rows], exit_[rows]


def _representatives(graph: Graph, order: Order, found: Metrics) -> np.ndarray:
    """For each superbubble, which of it and its mirror image is listed."""
    rows = np.arange(len(found.entrance))
    if graph.mirror is None:
        return rows
    others = np.flatnonzero(~is_listed_strand(graph, found.entrance, found.exit))
    first = order.leave[found.entrance]
    rows[others] = np.searchsorted(first, order.leave[graph.mirror[found.exit[others]]])
    return rows


def is_listed_strand(graph: Graph, entrance: np.ndarray, exit_: np.ndarray) -> np.ndarray:
    """Whether each site is listed, and not its mirror: it has fewer reversed ends, or is first."""
    assert graph.mirror is not None
    ours, theirs = (
        sum(graph.is_reverse(graph.vertex_strands(end)) for end in ends)
        for ends in ((entrance, exit_), (graph.mirror[exit_], graph.mirror[entrance]))
    )
    return np.where(ours == theirs, entrance <= graph.mirror[exit_], ours < theirs)
