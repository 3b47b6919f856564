"""What opening or building gives: the graph, and what was learnt on the way to it."""

from dataclasses import dataclass, field

import numpy as np

from explorer.core import units
from explorer.core.debruijn.index import KmerIndex
from explorer.core.debruijn.library import Library
from explorer.core.debruijn.paired import PairedGraph
from explorer.core.editing import clip_tips
from explorer.core.graph import Graph
from explorer.core.progress import Progress


@dataclass(frozen=True, eq=False)
class Counts:
    input_type: str
    spectrum: np.ndarray
    min_count: int
    longest: int  # record


@dataclass(frozen=True, eq=False)
class Pairing:
    """The paired graph, and what it was made from."""

    graph: PairedGraph
    library: Library
    support: np.ndarray  # for each plain edge, the pairs whose left mate lies on it
    unfinished: np.ndarray | None  # its pieces, if the gaps between them have not been filled


@dataclass(eq=False)
class Dataset:
    """`notes` report the choices that were made, and `warnings` what was wrong with the input."""

    graph: Graph
    counts: Counts | None = None
    index: KmerIndex | None = None
    pairing: Pairing | None = None
    segments: Graph | None = None  # what was opened, if it was made unipaths only for its pairs
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def paired(self) -> PairedGraph | None:
        return self.pairing.graph if self.pairing else None

    def clip_tips(self, length: int | None, progress: Progress) -> None:
        """To be done before anything is derived from the graph."""
        edit, count = clip_tips(self.graph, length, progress)
        self.graph = edit.graph
        self.notes.append(f"Clipped {units.plural(count, 'tip')}.")
