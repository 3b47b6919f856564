"""What `import explorer` gives: a thin, stable front on the core."""

import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, overload

import networkx as nx
import numpy as np

from explorer.core import dna
from explorer.core import graph as arrays
from explorer.core.alignment.bubble import cut_out
from explorer.core.drawing.rows import path_records
from explorer.core.errors import DataError, UsageError
from explorer.core.formats import exchange
from explorer.core.formats.features import Features
from explorer.core.formats.flaws import Flaws
from explorer.core.options import Options
from explorer.core.positions import reference_named
from explorer.core.progress import Progress
from explorer.core.sites.table import UNBOUNDED, Sites, find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.opening import open_workspace

File = str | os.PathLike[str]


class Graph:
    """An immutable graph. Get one from `read`, `build` or `from_networkx`."""

    def __init__(self, graph: arrays.Graph, features: Features | None = None) -> None:
        self._graph, self._features = graph, features

    @property
    def vertex_count(self) -> int:
        """The number of vertices, on both strands."""
        return self._graph.vertex_count

    @property
    def edge_count(self) -> int:
        """The number of edges, on both strands."""
        return self._graph.edge_count

    def __repr__(self) -> str:
        return f"<Graph with {self.vertex_count:,} vertices and {self.edge_count:,} edges>"


@dataclass(frozen=True, kw_only=True)
class Superbubble:
    """A row of the table. `paths` is text, in scientific notation, from 2^53 on."""

    id: int
    entrance: str
    exit: str
    size: int
    edges: int
    paths: int | str
    shortest: int
    longest: int | float
    ratio: float
    level: int
    parent: int | None
    hairpin: bool
    shape: str = "superbubble"
    chrom: str | None = None
    start: int | None = None
    end: int | None = None
    genes: tuple[str, ...] = ()
    _table: Sites = field(repr=False, compare=False)

    @property
    def vertices(self) -> list[str]:
        """The names of its vertices; a superbubble's are in topological order."""
        return list(map(self._table.graph.vertex_name, self._table.vertices(self.id - 1).tolist()))


class _Rows(Sequence[Superbubble]):
    """Makes each Superbubble when it is asked for, as there can be millions."""

    def __init__(self, table: Table, rows: np.ndarray) -> None:
        self._table, self._rows = table, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<{len(self):,} superbubbles>"

    @overload
    def __getitem__(self, index: int) -> Superbubble: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Superbubble]: ...

    def __getitem__(self, index: int | slice) -> Superbubble | Sequence[Superbubble]:
        if isinstance(index, slice):
            return _Rows(self._table, self._rows[index])
        table, row = self._table, int(self._rows[index])
        plain = ("size", "edges", "shortest", "ratio", "level", "hairpin", "shape")
        is_placed = table.has("start") and table["start"][row] >= 0
        return Superbubble(
            id=row + 1,
            entrance=table.graph.vertex_name(table.entrance[row]),
            exit=table.graph.vertex_name(table.exit[row]),
            paths=table.path_count(row),
            longest=math.inf if table.longest[row] == UNBOUNDED else int(table.longest[row]),
            parent=int(table.parent[row]) + 1 or None,
            genes=tuple(filter(None, table["genes"][row].split(","))) if table.features else (),
            _table=table,
            **{name: table[name][row].item() for name in ("chrom", "start", "end") if is_placed},
            **{name: getattr(table, name)[row].item() for name in plain},
        )


def read(path: File, *companions: File, as_unipaths: bool = False) -> Graph:
    """Read a graph in any format. `companions` are files of its paths, genes or bases."""
    options = Options(as_unipaths=as_unipaths)
    workspace = open_workspace(
        list(map(Path, (path, *companions))), options, Progress(), only="graph"
    )
    inputs = workspace.inputs
    flaws = [] if workspace.path and not companions else inputs.warnings
    return _reported(workspace.current.graph, flaws, inputs.features)


def build(
    *paths: File,
    k: int = 27,
    min_count: int | None = None,
    input_type: Literal["reads", "genomes"] | None = None,
    single_strand: bool = False,
    circular: bool = False,
    paired: bool = False,
    distance: int | None = None,
    delta: int | None = None,
    orientation: Literal["fr", "rf", "ff"] | None = None,
    min_pairs: int | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> Graph:
    """Build the de Bruijn graph of FASTA or FASTQ files, as the command line's options do.

    `memory` is in bytes.
    """
    if not paths:
        raise UsageError("Give at least one sequence file.")
    options = Options(
        k=k, min_count=min_count, input_type=input_type, single_strand=single_strand,
        circular=circular, paired=paired, distance=distance, delta=delta,
        orientation=orientation, min_pairs=min_pairs, threads=threads, memory=memory,
    )  # fmt: skip
    files = list(map(Path, paths))
    built = open_workspace(files, options, Progress(), with_paths=False, only="sequences").current
    return _reported(built.paired or built.graph, built.inputs.warnings, built.inputs.features)


def find(
    graph: Graph,
    *,
    trivial: bool = False,
    algorithm: str = "linear",
    snarls: bool = False,
    reference: str | None = None,
) -> Sequence[Superbubble]:
    """The superbubbles, and with `snarls` the other snarls, in the order of their ids.

    `reference` names the path or sample that gives their positions.
    """
    placed_on = reference_named(graph._graph, reference) if reference else None
    sites = find_superbubbles(graph._graph, algorithm)
    table = Table.of(sites, reference=placed_on, features=graph._features)
    table = table.with_snarls(Progress()) if snarls else table
    return _Rows(table, np.flatnonzero(~table.trivial | trivial))


def align(superbubble: Superbubble, *, max_paths: int = 100) -> list[str]:
    """Its paths on shared columns, with `-` for gaps: the best supported first."""
    records = path_records(cut_out(superbubble._table, superbubble.id - 1), "", max_paths, True)
    return [dna.text_of(bases) for _, bases in records]


def to_networkx(graph: Graph) -> nx.MultiDiGraph:
    """The graph in networkx: both strands, with sequences, lengths and depths."""
    return exchange.to_networkx(graph._graph)


def from_networkx(graph: nx.DiGraph) -> Graph:
    """A graph from any directed one, with the attributes of `to_networkx` if it has them."""
    flaws = Flaws()
    result = exchange.from_networkx(
        graph, lambda cause, _=0: DataError(f"networkx: {cause}"), flaws, Progress()
    )
    return _reported(result, flaws.warnings())


def _reported(graph: arrays.Graph, flaws: list[str], features: Features | None = None) -> Graph:
    for flaw in flaws:
        warnings.warn(flaw, stacklevel=3)
    return Graph(graph, features)
