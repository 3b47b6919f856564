"""The immutable directed multigraph, in arrays, with its sequence on edges or on vertices."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.core import dna
from explorer.core.kernels import byte_of, helper, kernel, spans, unsigned
from explorer.core.path_names import PathName, parse_name
from explorer.core.ragged import Ragged, count_keys, group, last_up_to, ranges, starts_of


class Mark(NamedTuple):
    """A colour (a name or #hex) and a label that a file gives to a sequence."""

    colour: str = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Paths:
    """Named walks, such as genomes.

    A step is one of the graph's strands; -1 is a break.
    """

    names: Ragged = field(default_factory=lambda: Ragged.blank(0))
    steps: Ragged = field(default_factory=lambda: Ragged.from_rows([], np.int32))
    lengths: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # in bases
    # The length of each path's chromosome if that is circular, and otherwise 0.
    circles: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    offsets: np.ndarray | None = None  # where each step starts, if the steps alone do not tell
    samples: int = 0  # this many of the first are genomes, rather than contigs or reads
    reads: int = 0  # this many of the others are reads
    own: tuple[int, ...] = ()  # those that the file calls its reference, by `RS` or by rank 0

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def _by_step(self) -> Ragged:
        return group(self.steps.values + 1, int(self.steps.values.max(initial=-1)) + 2)

    def onward(self, visit: int, direction: int, count: int) -> np.ndarray:
        """Where in `steps.values` a path goes from a visit, for up to `count` steps."""
        path = int(self.steps.row_of(np.array(visit)))
        start, stop = self.steps.starts[path : path + 2]
        places = visit + direction * np.arange(min(count, stop - start))
        if self.circles[path]:
            return start + (places - start) % (stop - start)
        return places[(start <= places) & (places < stop)]

    def visits(self, step: int) -> np.ndarray:
        """Where `steps.values` holds this step."""
        return self._by_step[step + 1] if step + 1 < len(self._by_step) else np.empty(0, np.int32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Graph(ABC):
    """Edge e runs from vertex `tail[e]` to `head[e]` (int32). Edges are sorted by tail.

    `sequences`, `length` and `depth` have a row for each sequence: its bases, or none if they are
    unknown, and NaN for an unknown depth. A *strand* is a sequence read in one direction, and is
    what a path steps on. It lies on a vertex or on an edge, as the subclass says. A vertex without
    one is a *junction*, and an edge without one a *link*.

    Methods that take vertices, edges or strands take one or an array, and answer alike.
    """

    tail: np.ndarray
    head: np.ndarray
    names: Ragged
    sequences: Ragged
    length: np.ndarray
    depth: np.ndarray
    # The same vertex, and the same edge, on the other strand. None with only one strand.
    mirror: np.ndarray | None = None
    edge_mirror: np.ndarray | None = None
    paths: Paths = field(default_factory=Paths)
    left_out: dict[str, int] = field(default_factory=dict)  # records that are not edges, by kind
    marks: dict[str, Mark] = field(default_factory=dict)  # by the name of a sequence
    edge_names: Ragged | None = None
    # In a de Bruijn graph, a junction's name starts with its (k-1)-mer, and an edge's sequence
    # (its label) is the last base of each of its k-mers.
    k: int | None = None
    # In a paired graph: each edge's right label, how far on it lies, and how that may vary.
    mates: Ragged | None = None
    distance: int = 0
    delta: int = 0

    @property
    @abstractmethod
    def vertex_count(self) -> int:
        """The number of vertices, on both strands."""

    @abstractmethod
    def vertex_name(self, vertex: int) -> str:
        """The name by which users know a vertex."""

    @abstractmethod
    def vertex_names(self, vertices: np.ndarray) -> Ragged:
        """The names of many vertices."""

    @abstractmethod
    def vertices_named(self, name: str) -> list[int]:
        """The vertices that a user may mean by a name."""

    @abstractmethod
    def strand_name(self, strand: int) -> str:
        """A strand's name; empty if it has none."""

    @abstractmethod
    def strand_names(self, strands: np.ndarray) -> Ragged:
        """The names of many strands. Those without are numbered, as the segments of their GFA."""

    @abstractmethod
    def vertex_strands(self, vertices: Any) -> Any:
        """The strand on each vertex; -1 for a junction."""

    @abstractmethod
    def edge_strands(self, edges: Any) -> Any:
        """The strand on each edge; -1 for a link."""

    @abstractmethod
    def for_strands(self, for_vertices: np.ndarray, for_edges: np.ndarray) -> np.ndarray:
        """Given a value for every vertex and every edge, the value for every strand."""

    @abstractmethod
    def strand_ends(self, strands: Any) -> tuple[Any, Any]:
        """The vertices at which a walk enters and leaves each strand."""

    @abstractmethod
    def rows_of(self, strands: Any) -> Any:
        """Each strand's row of `sequences`, `length` and `depth`."""

    @abstractmethod
    def is_reverse(self, strands: Any) -> Any:
        """Whether each strand is the reverse complement of its row."""

    @property
    @abstractmethod
    def strand_mirror(self) -> np.ndarray:
        """Each strand's reverse complement; itself, in a graph with only one strand."""

    @property
    @abstractmethod
    def edge_overlap(self) -> np.ndarray:
        """The bases that each edge skips of the strand that it adds. Negative for a gap."""

    @property
    @abstractmethod
    def edge_depth(self) -> np.ndarray:
        """Each edge's own depth, or NaN."""

    @abstractmethod
    def step_lengths(self, dtype: type = np.int64) -> np.ndarray:
        """How many bases a walk gains by taking each edge."""

    @abstractmethod
    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        """The edge by which a walk takes each of its steps, or -1."""

    @abstractmethod
    def vertex_ends(self, vertices: np.ndarray, most: np.ndarray | int) -> Ragged:
        """The last bases of each vertex: a junction's (k-1)-mer, or `most` of a segment's."""

    @abstractmethod
    def counts(self) -> dict[str, int]:
        """The graph's size, in the words of its kind."""

    @property
    def edge_count(self) -> int:
        """The number of edges, on both strands."""
        return len(self.tail)

    @property
    def unpaired(self) -> "Graph":
        """The plain graph that this one was paired from; or else itself."""
        return self

    @property
    def has_path_depth(self) -> bool:
        """Whether its depths are the visits of its paths."""
        return False

    @property
    def sequence_tags(self) -> Ragged:
        """The GFA tags of each sequence, by row."""
        return Ragged.blank(len(self.length))

    @property
    def lead(self) -> int:
        """The bases that a junction holds: k - 1 in a de Bruijn graph, and otherwise none."""
        return (self.k or 1) - 1

    @cached_property
    def out_start(self) -> np.ndarray:
        """The edges leaving v are range(out_start[v], out_start[v + 1])."""
        return starts_of(count_keys(self.tail, self.vertex_count))

    @cached_property
    def in_edges(self) -> Ragged:
        """For each vertex, the edges that enter it."""
        return group(self.head, self.vertex_count)

    @cached_property
    def out_degree(self) -> np.ndarray:
        """How many edges leave each vertex."""
        return np.diff(self.out_start)

    @cached_property
    def in_degree(self) -> np.ndarray:
        """How many edges enter each vertex."""
        return count_keys(self.head, self.vertex_count)

    @cached_property
    def path_names(self) -> list[PathName]:
        """Each path's name, split into its parts.

        `A#1` and `A#2` are haplotypes of A if they run together, and otherwise its chromosomes.
        """
        names = list(map(parse_name, self.paths.names.texts(), self.paths.lengths.tolist()))
        numbered: dict[str, list[int]] = {}
        for path, name in enumerate(names):
            if name.is_reversed and self.mirror is None:  # the other strand is not here
                names[path] = PathName(*[self.paths.names.text(path)] * 4)  # type: ignore[arg-type]
            elif name.whole == name.haplotype != name.sample:
                numbered.setdefault(name.sample, []).append(path)
        for sample, paths in numbered.items():
            one, other = (self.paths.steps[path] for path in (paths[0], paths[-1]))
            shared = np.intersect1d(one, np.append(other, self.strand_mirror[other]))
            if 2 * len(shared) < min(len(set(one.tolist())), len(set(other.tolist()))):
                for path in paths:
                    names[path] = names[path]._replace(haplotype=sample)
        return names

    def out_edges(self, vertex: int) -> range:
        """The edges that leave a vertex."""
        return range(self.out_start[vertex], self.out_start[vertex + 1])

    def edges_from(self, vertices: np.ndarray) -> np.ndarray:
        """The edges that leave these vertices, in their order."""
        first = self.out_start[vertices]
        return ranges(first, self.out_start[vertices + 1] - first)

    def on_both_strands(self, is_chosen: np.ndarray) -> np.ndarray:
        """For each edge, whether it or its mirror is chosen."""
        return is_chosen if self.edge_mirror is None else is_chosen | is_chosen[self.edge_mirror]

    def one_strand(self) -> np.ndarray:
        """The edges, with a mirror pair once."""
        edges = np.arange(self.edge_count)
        return edges if self.edge_mirror is None else edges[edges <= self.edge_mirror]

    @property
    def strand_rows(self) -> np.ndarray:
        """Every strand's row of `sequences`, `length` and `depth`."""
        return self.rows_of(np.arange(len(self.strand_mirror)))

    def each_sequence(self) -> np.ndarray:
        """One strand of each sequence."""
        mirror = self.strand_mirror
        return np.flatnonzero(np.arange(len(mirror)) <= mirror)

    def lengths_of(self, strands: Any) -> Any:
        """Each strand's length; 0 for -1."""
        return np.where(strands >= 0, self.length[self.rows_of(strands)], 0)

    def depths_of(self, strands: Any) -> Any:
        """Each strand's depth; NaN for -1."""
        return np.where(strands >= 0, self.depth[self.rows_of(strands)], np.nan)

    def vertex_lengths(self, vertices: Any) -> Any:
        """The length of the strand on each vertex; 0 for a junction."""
        return self.lengths_of(self.vertex_strands(vertices))

    def is_junction(self, vertices: Any) -> Any:
        """Whether each vertex is without a strand."""
        return self.vertex_strands(vertices) < 0

    def added_strands(self, edges: Any) -> Any:
        """The strand that a walk gains by taking each edge: its own, or its head's."""
        return np.maximum(self.edge_strands(edges), self.vertex_strands(self.head[edges]))

    def strands_among(self, vertices: ArrayLike, edges: ArrayLike) -> np.ndarray:
        """The strands that lie on these vertices and edges."""
        vertices, edges = np.asarray(vertices, np.int64), np.asarray(edges, np.int64)
        strands = np.append(self.vertex_strands(vertices), self.edge_strands(edges))
        return strands[strands >= 0]

    def follows_on(self, steps: np.ndarray) -> np.ndarray:
        """Whether the graph joins each step of a walk to the one before."""
        edges, before = self.edges_of(steps), np.append(-1, steps)[:-1]
        is_joined = (edges >= 0) & (before >= 0)
        is_joined[is_joined] = self.tail[edges[is_joined]] == self.strand_ends(before[is_joined])[1]
        return is_joined

    def stretches(self, strands: np.ndarray, start: np.ndarray, length: np.ndarray) -> Ragged:
        """So many bases of each strand, from `start` on. Unknown bases are N."""
        starts, start = starts_of(length), np.ascontiguousarray(start, np.int64)
        signed = 2 * self.rows_of(strands).astype(np.int64) + self.is_reverse(strands)
        text = _spell(self.sequences.values, self.sequences.starts, signed, start, starts)
        return Ragged(text, starts)

    def strand_bases(self) -> Ragged:
        """The bases of every strand."""
        strands = np.arange(len(self.strand_mirror))
        if len(strands) == len(self.sequences):
            return self.sequences
        return self.stretches(strands, 0 * strands, self.sequences.lengths[self.strand_rows])

    def bases(self, strand: int, start: int = 0, stop: int | None = None) -> np.ndarray:
        """A stretch of one strand; empty if its bases are unknown."""
        row = self.sequences[self.rows_of(strand)]
        return dna.COMPLEMENT[row[::-1][start:stop]] if self.is_reverse(strand) else row[start:stop]

    def contig(self, strand: int) -> np.ndarray:
        """A strand's bases, after those of the junction before it."""
        bases = self.bases(strand)
        return np.append(self.names[self.tail[strand]][: self.lead], bases) if self.k else bases


@dataclass(frozen=True, eq=False, kw_only=True)
class UnipathGraph(Graph):
    """Sequence lies on the edges: strand e is edge e, and row e. `names` are the junctions'."""

    @property
    def vertex_count(self) -> int:
        return len(self.names)

    def vertex_name(self, vertex: int) -> str:
        return self.names.text(vertex)

    def vertex_names(self, vertices: np.ndarray) -> Ragged:
        return self.names.take(vertices)

    def vertices_named(self, name: str) -> list[int]:
        return self.names.rows_named(name).tolist()

    def strand_name(self, strand: int) -> str:
        return self.edge_names.text(strand) if self.edge_names else ""

    def strand_names(self, strands: np.ndarray) -> Ragged:
        if self.edge_names:
            return self.edge_names.take(strands)
        forward = np.minimum(strands, self.strand_mirror[strands])
        numbers = Ragged.from_numbers(np.searchsorted(self._numbered, forward) + 1)
        signs = Ragged.from_texts("+-").take((forward != strands).astype(np.int64))
        return Ragged.side_by_side([numbers, signs])

    @cached_property
    def _numbered(self) -> np.ndarray:
        return self.one_strand()

    def vertex_strands(self, vertices: Any) -> Any:
        return np.full_like(vertices, -1)

    def edge_strands(self, edges: Any) -> Any:
        return edges

    def for_strands(self, for_vertices: np.ndarray, for_edges: np.ndarray) -> np.ndarray:
        return for_edges

    def strand_ends(self, strands: Any) -> tuple[Any, Any]:
        return self.tail[strands], self.head[strands]

    def rows_of(self, strands: Any) -> Any:
        return strands

    def is_reverse(self, strands: Any) -> Any:
        return strands & 0

    @property
    def strand_mirror(self) -> np.ndarray:
        return np.arange(self.edge_count) if self.edge_mirror is None else self.edge_mirror

    @property
    def edge_overlap(self) -> np.ndarray:
        return np.zeros(self.edge_count, np.int64)

    @property
    def edge_depth(self) -> np.ndarray:
        return self.depth

    def step_lengths(self, dtype: type = np.int64) -> np.ndarray:
        return self.length.astype(dtype, copy=False)

    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        return steps

    def vertex_ends(self, vertices: np.ndarray, most: np.ndarray | int) -> Ragged:
        size = np.full(len(vertices), self.lead)
        return Ragged.from_slices(self.names.values, self.names.starts[vertices], size)

    def counts(self) -> dict[str, int]:
        return {"vertices": self.vertex_count, "edges": self.edge_count}


@dataclass(frozen=True, eq=False, kw_only=True)
class SegmentGraph(Graph):
    """Sequence lies on segments. Segment s is vertices and strands 2s (`name+`) and 2s + 1.

    Each edge is a link, with its `overlap` in bases and, if known, its own `link_depth`.
    A negative overlap is a gap, which counts as so many N.
    """

    overlap: np.ndarray
    link_depth: np.ndarray | None = None
    # What the file said besides, to be written back: each segment's tags; and for each link
    # that was written this way round, its CIGAR and tags unless it was a plain match.
    tags: Ragged | None = None
    link_notes: Ragged | None = None

    @property
    def vertex_count(self) -> int:
        return 2 * len(self.names)

    def vertex_name(self, vertex: int) -> str:
        return self.names.text(vertex >> 1) + "+-"[vertex & 1]

    def vertex_names(self, vertices: np.ndarray) -> Ragged:
        signs = Ragged.from_texts("+-").take(vertices & 1)
        return Ragged.side_by_side([self.names.take(vertices >> 1), signs])

    def vertices_named(self, name: str) -> list[int]:
        if name.endswith(("+", "-")) and len(signed := self.names.rows_named(name[:-1])):
            return [2 * int(signed[0]) + name.endswith("-")]
        return [2 * int(s) + strand for s in self.names.rows_named(name) for strand in (0, 1)]

    def strand_name(self, strand: int) -> str:
        return self.vertex_name(strand)

    def strand_names(self, strands: np.ndarray) -> Ragged:
        return self.vertex_names(strands)

    @property
    def sequence_tags(self) -> Ragged:
        return self.tags or super().sequence_tags

    def vertex_strands(self, vertices: Any) -> Any:
        return vertices

    def edge_strands(self, edges: Any) -> Any:
        return np.full_like(edges, -1)

    def for_strands(self, for_vertices: np.ndarray, for_edges: np.ndarray) -> np.ndarray:
        return for_vertices

    def strand_ends(self, strands: Any) -> tuple[Any, Any]:
        return strands, strands

    def rows_of(self, strands: Any) -> Any:
        return strands >> 1

    def is_reverse(self, strands: Any) -> Any:
        return strands & 1

    @property
    def strand_mirror(self) -> np.ndarray:
        assert self.mirror is not None
        return self.mirror

    @property
    def edge_overlap(self) -> np.ndarray:
        return self.overlap

    @property
    def edge_depth(self) -> np.ndarray:
        unknown = np.broadcast_to(np.float32(np.nan), self.edge_count)
        return unknown if self.link_depth is None else self.link_depth

    def step_lengths(self, dtype: type = np.int64) -> np.ndarray:
        steps: np.ndarray = np.empty(self.edge_count, dtype)
        for first, last in spans(self.edge_count, 1 << 16):  # to need no second array as large
            steps[first:last] = self.length[self.head[first:last] >> 1] - self.overlap[first:last]
        return steps

    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        return self.links(np.append(-1, steps)[:-1], steps)

    def vertex_ends(self, vertices: np.ndarray, most: np.ndarray | int) -> Ragged:
        length = self.length[vertices >> 1]
        return self.stretches(vertices, np.maximum(length - most, 0), np.minimum(length, most))

    @property
    def has_path_depth(self) -> bool:
        return self.link_depth is not None

    def counts(self) -> dict[str, int]:
        own = {"segments": len(self.names), "links": len(self.one_strand())}
        return own | {"vertices": self.vertex_count, "edges": self.edge_count}

    def links(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        """The edge that joins each tail to its head, or -1."""
        tails, heads = (np.ascontiguousarray(ends, np.int32) for ends in (tails, heads))
        return _find_edges(self.out_start, self.head, tails, heads)


@kernel
def _find_edges(
    out_start: np.ndarray, head: np.ndarray, tails: np.ndarray, heads: np.ndarray
) -> np.ndarray:
    edges = np.full(len(tails), -1, np.int32)
    for i in range(len(tails)):
        if tails[i] >= 0:  # a break is joined to nothing
            edges[i] = find_edge(out_start, head, tails[i], heads[i])
    return edges


@helper
def find_edge(out_start: np.ndarray, head: np.ndarray, v: int, w: int) -> int:
    """The link from v to w, or -1. A vertex's links are sorted by head."""
    edge = last_up_to(head, out_start[v], out_start[v + 1], w)
    return edge if edge < out_start[v + 1] and head[edge] == w else -1


@kernel
def _spell(
    bases: np.ndarray, rows: np.ndarray, strands: np.ndarray, skip: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Strand 2r is row r of the bases, and 2r + 1 its reverse complement."""
    text = np.full(starts[-1], byte_of("N"), np.uint8)
    for i, strand in enumerate(strands):
        first, last = rows[strand >> 1], rows[(strand >> 1) + 1]
        # A negative start is a gap before the sequence.
        j, stop = max(-skip[i], 0), min(starts[i + 1] - starts[i], last - first - skip[i])
        to, ahead, back = starts[i], first + skip[i], last - 1 - skip[i]
        for at in range(j, stop if strand & 1 else j):
            text[unsigned(to + at)] = dna.COMPLEMENT[bases[unsigned(back - at)]]
        for at in range(j, j if strand & 1 else stop):
            text[unsigned(to + at)] = bases[unsigned(ahead + at)]
    return text
