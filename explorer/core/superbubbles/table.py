"""The table of a graph's superbubbles: one row each, numbered, with a mirror pair once."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from explorer.core.errors import UsageError
from explorer.core.graph import Graph
from explorer.core.progress import Progress
from explorer.core.superbubbles import brankovic, linear, onodera
from explorer.core.superbubbles.metrics import Metrics, measure
from explorer.core.superbubbles.order import Order, interval_order

COLUMNS = (
    "id", "entrance", "exit", "size", "edges", "paths", "shortest", "longest", "ratio", "level",
    "parent", "hairpin",
)  # fmt: skip
EXACT_BELOW = 2**53


@dataclass(frozen=True, eq=False)
class Superbubbles:
    """Columns of equal length. The superbubble with id i is in row i - 1."""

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
    # Columns that others add, perhaps later.
    extra: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.entrance)

    @cached_property
    def trivial(self) -> np.ndarray:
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

    def with_columns(self, **columns: np.ndarray) -> "Superbubbles":
        return replace(self, extra=self.extra | columns)

    def without_columns(self, *names: str) -> "Superbubbles":
        return replace(self, extra={n: c for n, c in self.extra.items() if n not in names})

    def has_column(self, name: str) -> bool:
        return name in COLUMNS or name in self.extra

    def column(self, name: str) -> np.ndarray:
        return self.extra[name] if name in self.extra else getattr(self, name)

    def sorted(self, rows: np.ndarray, column: str, descending: bool) -> np.ndarray:
        """Rising rows, by a column. Ties stay as they are, and rows without a value go last.

        Entrances and exits sort in the order of the file, or alphabetically if built.
        """
        if column == "id":
            return rows[::-1] if descending else rows
        values = self.log_paths(rows) if column == "paths" else self.column(column)[rows]
        key = _ranks(values) if values.dtype.kind == "U" else values
        if key.dtype.kind != "f" and key.max(initial=0) < np.iinfo(np.int16).max:
            key = key.astype(np.int16)  # which numpy sorts by radix
        last = np.nan if key.dtype.kind == "f" else np.iinfo(key.dtype).max
        key = np.where(is_missing(values), last, -key if descending else key)
        return rows[np.argsort(key, kind="stable")]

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


def _ranks(texts: np.ndarray) -> np.ndarray:
    """Numbers in the order of the texts. A sample mostly has all of the few that there are."""
    distinct = np.unique(texts[:: len(texts) // 1000 + 1])
    ranks = np.searchsorted(distinct, texts)
    if len(missed := texts[distinct.take(ranks, mode="clip") != texts]):
        return np.searchsorted(np.union1d(distinct, missed), texts)
    return ranks


def is_missing(values: np.ndarray) -> np.ndarray:
    """In an added column, empty text, -1 and NaN stand for no value."""
    return values == "" if values.dtype.kind in "UT" else ~(values >= 0)


@dataclass(frozen=True)
class Filter:
    """Inclusive bounds on what is listed."""

    min_size: float = 2
    max_size: float = math.inf
    min_ratio: float = 1.0
    max_ratio: float = math.inf
    max_level: float = math.inf
    trivial: bool = False
    kind: str | tuple[str, ...] | None = None  # one, or any of several
    cause: str | tuple[str, ...] | None = None
    starred: bool = False
    verdict: str | None = None  # this and the next apply only where there are verdicts
    min_pairs: float = 0

    def accepts(self, table: Superbubbles) -> np.ndarray:
        accepted = np.ones(len(table), np.bool_) if self.trivial else ~table.trivial
        for name, least, most, floor in (
            ("size", self.min_size, self.max_size, 2),
            ("ratio", self.min_ratio, self.max_ratio, 1),
            ("level", 0, self.max_level, 0),
            ("pairs", self.min_pairs, math.inf, 0),
        ):
            if (least > floor or most < math.inf) and table.has_column(name):
                values = table.column(name).round(4)  # as it is printed
                accepted &= (least <= values) & (values <= most)
        for name in ("kind", "cause", "verdict", "starred"):
            if (wanted := getattr(self, name)) and (name != "verdict" or name in table.extra):
                choices = wanted if isinstance(wanted, tuple) else (wanted,)
                accepted &= np.any([table.extra.get(name) == one for one in choices], axis=0)
        return accepted


def find_superbubbles(
    graph: Graph, algorithm: str = "linear", progress: Progress | None = None
) -> Superbubbles:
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
    return Superbubbles(graph, order, hairpin=hairpin, **columns)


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
