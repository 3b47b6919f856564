"""What opening or building gives: the graph, and what was learnt on the way to it."""

from dataclasses import dataclass, field

import numpy as np

from explorer.core.contigs import with_ends_restored
from explorer.core.debruijn.index import KmerIndex
from explorer.core.editing.cleaning import clean
from explorer.core.graph import Graph
from explorer.core.interpretation.summary import n50_of
from explorer.core.options import Options
from explorer.core.paired.graph import PairedGraph, Pairing
from explorer.core.progress import Progress


@dataclass(frozen=True, eq=False)
class Counts:
    input_type: str
    spectrum: np.ndarray
    min_count: int
    longest: int  # record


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

    @property
    def input_type(self) -> str | None:
        return self.counts.input_type if self.counts else None

    def graph_for_contigs(self, paired: bool, progress: Progress) -> Graph:
        """The graph whose unipaths are the plain or the paired contigs."""
        return with_ends_restored(self.pairing, progress) if paired and self.pairing else self.graph

    def clean(self, options: Options, progress: Progress) -> None:
        """To be done before anything is derived from the graph."""
        if options.clip_tips or options.pop:
            edit, note = clean(self.graph, options, self.input_type, progress)
            self.notes.append(f"{note} N50 {n50_of(self.graph):,} → {n50_of(edit.graph):,}.")
            if edit.graph is not self.graph:
                self.graph, self.index = edit.graph, None
