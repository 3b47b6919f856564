"""What opening or building gives: the graph, and what was learnt on the way to it."""

from dataclasses import dataclass, field

import numpy as np

from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.paired import PairedGraph
from explorer.core.graph import Graph


@dataclass(frozen=True, eq=False)
class Counts:
    input_type: str
    spectrum: np.ndarray
    min_count: int


@dataclass(eq=False)
class Dataset:
    """`notes` report the choices that were made, and `warnings` what was wrong with the input."""

    graph: Graph
    counts: Counts | None = None
    index: KmerIndex | None = None
    paired: PairedGraph | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
