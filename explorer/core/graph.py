"""The immutable directed multigraph, in arrays, with its sequence on edges or on vertices."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.core import dna
from explorer.core.kernels import helper, kernel
from explorer.core.path_names import PathName, parse_name
from explorer.core.ragged import Ragged, group, starts_of, tally


class Mark(NamedTuple):
    """A colour (a name or #hex) and a label that a file gives to a sequence."""

    colour: str = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Paths:
    """Named walks, such as genomes.

    A step is one of the graph's parts; -1 is a break.
    """

    names: Ragged = field(default_factory=lambda: Ragged.blank(0))
    steps: Ragged = field(default_factory=lambda: Ragged.from_rows([], np.int32))
    lengths: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # in bases
    # The length of each path's chromosome if that is circular, and otherwise 0.
    circles: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    offsets: np.ndarray | None = None  # where each step starts, if the steps alone do not tell
    samples: int = 0  # this many of the first are genomes, rather than contigs or reads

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

    `sequences`, `length` and `depth` describe edges or segments, as the subclass says.
    A *part* is one strand of such a sequence: an edge, or a segment's vertex.
    A sequence is empty where the bases are unknown, and a depth is NaN where it is.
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

    @property
    @abstractmethod
    def vertex_count(self) -> int: ...

    @abstractmethod
    def vertex_name(self, vertex: int) -> str: ...

    @abstractmethod
    def vertex_names(self, vertices: np.ndarray) -> Ragged: ...

    @abstractmethod
    def step_lengths(self) -> np.ndarray:
        """How many bases a walk gains by taking each edge."""

    @abstractmethod
    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        """The edge by which a walk takes each of its steps, or -1."""

    @abstractmethod
    def stretches(self, parts: np.ndarray, start: np.ndarray, length: np.ndarray) -> Ragged:
        """So many bases of each part, from `start` on. Unknown bases are N."""

    @abstractmethod
    def part_name(self, part: int) -> str: ...

    @property
    @abstractmethod
    def part_rows(self) -> np.ndarray:
        """For each part, its row of `sequences`, `length` and `depth`."""

    @property
    @abstractmethod
    def part_mirror(self) -> np.ndarray:
        """With only one strand, each part stands for its own mirror."""

    @property
    def edge_count(self) -> int:
        return len(self.tail)

    @cached_property
    def out_start(self) -> np.ndarray:
        """The edges leaving v are range(out_start[v], out_start[v + 1])."""
        return starts_of(tally(self.tail, self.vertex_count))

    @cached_property
    def in_edges(self) -> Ragged:
        return group(self.head, self.vertex_count)

    @cached_property
    def out_degree(self) -> np.ndarray:
        return np.diff(self.out_start)

    @cached_property
    def in_degree(self) -> np.ndarray:
        return tally(self.head, self.vertex_count)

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
            shared = np.intersect1d(one, np.append(other, self.part_mirror[other]))
            if 2 * len(shared) < min(len(set(one.tolist())), len(set(other.tolist()))):
                for path in paths:
                    names[path] = names[path]._replace(haplotype=sample)
        return names

    def out_edges(self, vertex: int) -> range:
        return range(self.out_start[vertex], self.out_start[vertex + 1])

    def one_strand(self) -> np.ndarray:
        """The edges, with a mirror pair once."""
        edges = np.arange(self.edge_count)
        return edges if self.edge_mirror is None else edges[edges <= self.edge_mirror]


@dataclass(frozen=True, eq=False, kw_only=True)
class UnipathGraph(Graph):
    """Sequence lies on the edges, as labels. `names` are the vertices'.

    In a de Bruijn graph `k` is known, a name starts with the vertex's (k-1)-mer, and a
    label is the last base of each of the edge's k-mers.
    """

    k: int | None = None
    edge_names: Ragged | None = None

    @property
    def vertex_count(self) -> int:
        return len(self.names)

    def vertex_name(self, vertex: int) -> str:
        return self.names.text(vertex)

    def vertex_names(self, vertices: np.ndarray) -> Ragged:
        return self.names.take(vertices)

    def step_lengths(self) -> np.ndarray:
        return self.length

    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        return steps

    def stretches(self, parts: np.ndarray, start: np.ndarray, length: np.ndarray) -> Ragged:
        return _stretches(self.sequences, 2 * parts.astype(np.int64), start, length)

    def part_name(self, part: int) -> str:
        return self.edge_names.text(part) if self.edge_names else ""

    @property
    def part_rows(self) -> np.ndarray:
        return np.arange(self.edge_count)

    @property
    def part_mirror(self) -> np.ndarray:
        return self.part_rows if self.edge_mirror is None else self.edge_mirror

    def contig(self, edge: int) -> np.ndarray:
        """An edge's label, after the bases of its first vertex."""
        first = self.names[self.tail[edge]][: self.k - 1 if self.k else 0]
        return np.concatenate([first, self.sequences[edge]])


@dataclass(frozen=True, eq=False, kw_only=True)
class SegmentGraph(Graph):
    """Sequence lies on segments. Segment s is vertex 2s (`name+`) and 2s + 1 (`name-`).

    Each edge is a link, with its `overlap` in bases and, if known, its own `link_depth`.
    A negative overlap is a gap, which counts as so many N.
    """

    overlap: np.ndarray
    link_depth: np.ndarray | None = None
    # What the file said besides, to be written back: each segment's tags; and for each link
    # that was written this way round, its CIGAR and tags unless it was a plain match.
    tags: Ragged | None = None
    link_notes: Ragged | None = None
    marks: dict[str, Mark] = field(default_factory=dict)  # by segment name

    @property
    def vertex_count(self) -> int:
        return 2 * len(self.names)

    def vertex_name(self, vertex: int) -> str:
        return self.names.text(vertex >> 1) + "+-"[vertex & 1]

    def vertex_names(self, vertices: np.ndarray) -> Ragged:
        signs = Ragged.from_texts("+-").take(vertices & 1)
        return Ragged.side_by_side([self.names.take(vertices >> 1), signs])

    def step_lengths(self) -> np.ndarray:
        steps = np.repeat(self.length, 2)[self.head]
        steps -= self.overlap
        return steps

    def links(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        """The edge that joins each tail to its head, or -1."""
        tails, heads = (np.ascontiguousarray(ends, np.int32) for ends in (tails, heads))
        return _find_edges(self.out_start, self.head, tails, heads)

    def edges_of(self, steps: np.ndarray) -> np.ndarray:
        return self.links(np.append(-1, steps)[:-1], steps)

    def stretches(self, parts: np.ndarray, start: np.ndarray, length: np.ndarray) -> Ragged:
        return _stretches(self.sequences, parts, start, length)

    def part_name(self, part: int) -> str:
        return self.vertex_name(part)

    @property
    def part_rows(self) -> np.ndarray:
        return np.arange(self.vertex_count) >> 1

    @property
    def part_mirror(self) -> np.ndarray:
        return np.arange(self.vertex_count) ^ 1

    def strands(self) -> Ragged:
        """The bases of each vertex."""
        vertex = np.arange(self.vertex_count)
        return self.stretches(vertex, 0 * vertex, self.sequences.lengths[vertex >> 1])

    def bases(self, vertex: int, start: int, stop: int) -> np.ndarray:
        """A stretch of a segment, read on the vertex's strand."""
        forward = self.sequences[vertex >> 1]
        if vertex & 1:
            return dna.reverse_complement(forward[len(forward) - stop : len(forward) - start])
        return forward[start:stop]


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
    low, high = out_start[v], out_start[v + 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if head[middle] <= w else (low, middle)
    return low if low < high and head[low] == w else -1


def _stretches(
    sequences: Ragged, strands: np.ndarray, start: np.ndarray, length: np.ndarray
) -> Ragged:
    """Strand 2r is row r of the sequences, and 2r + 1 its reverse complement."""
    starts = starts_of(length)
    strands, start = (np.ascontiguousarray(a, np.int64) for a in (strands, start))
    return Ragged(_spell(sequences.values, sequences.starts, strands, start, starts), starts)


@kernel
def _spell(
    bases: np.ndarray, rows: np.ndarray, strands: np.ndarray, skip: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    text = np.full(starts[-1], ord("N"), np.uint8)
    for i, strand in enumerate(strands):
        first, last = rows[strand >> 1], rows[(strand >> 1) + 1]
        # A negative start is a gap before the sequence.
        for j in range(max(-skip[i], 0), min(starts[i + 1] - starts[i], last - first - skip[i])):
            at = skip[i] + j
            text[starts[i] + j] = (
                dna.COMPLEMENT[bases[last - 1 - at]] if strand & 1 else bases[first + at]
            )
    return text
