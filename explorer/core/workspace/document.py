"""An input with its superbubbles found, ready to be explored."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core import units
from explorer.core.contigs import contig_lengths
from explorer.core.editing.cleaning import appeared
from explorer.core.editing.compacting import Edit
from explorer.core.graph import Graph
from explorer.core.interpretation.summary import n50_of, summarise
from explorer.core.options import Options
from explorer.core.paired.loci import Loci, relate
from explorer.core.positions import reference_named, reference_names
from explorer.core.progress import Progress
from explorer.core.sites.table import find_superbubbles
from explorer.core.table.table import Table
from explorer.core.workspace.dataset import Dataset
from explorer.core.workspace.examples import Example
from explorer.core.workspace.loading import load

_CANDIDATES = 100_000  # rows among which to choose the first to show


@dataclass(frozen=True, eq=False)
class Document:
    paths: Sequence[Path]
    options: Options
    example: Example | None
    dataset: Dataset
    plain: Table
    paired: Table | None = None
    loci: Loci | None = None
    contig_lengths: list[np.ndarray] = field(default_factory=list)  # plain and paired, if both
    reference: str | None = None
    origin: Edit | None = None  # how its graph came from the one that was opened, if it is another
    summaries: list[dict[str, Any]] = field(default_factory=list)  # plain, then paired
    references: list[str] = field(default_factory=list)  # the names to choose among
    remarks: Sequence[str] = ()  # on how the reference was read

    def __post_init__(self) -> None:
        if not self.summaries:
            self.summaries.extend(map(summarise, self.tables))
            self.references.extend(reference_names(self.dataset.graph))

    @property
    def tables(self) -> list[Table]:
        return [self.plain, self.paired] if self.paired is not None else [self.plain]

    @property
    def title(self) -> str:
        if self.example:
            return self.example.title
        return units.first_few([units.legible(path.name) for path in self.paths], 1)

    @property
    def graph_names(self) -> list[str]:
        paired = "Paired graph" if self.options.single_strand else "Paired, both strands"
        return ["Plain graph", paired] if self.loci else ["This graph"]

    @property
    def inputs(self) -> list[Path]:
        return [*self.paths, *map(Path, self.options.mates)]

    @property
    def can_reread(self) -> bool:
        return all(map(os.path.isfile, self.paths))

    @property
    def can_rebuild(self) -> bool:
        return bool(self.dataset.counts) and self.can_reread

    @property
    def has_kmers(self) -> bool:
        return bool(self.dataset.counts)

    def with_reference(self, name: str | None) -> "Document":
        """Give the plain superbubbles their positions on a path or sample, or take them away."""
        reference = reference_named(self.plain.graph, name) if name else None
        plain = self.plain.with_reference(reference)
        plain.compute(["start"], Progress())
        return replace(
            self, plain=plain, reference=name, remarks=reference.remarks if reference else ()
        )

    def edited(self, edit: Edit, note: str, progress: Progress) -> "Document":
        """The pairs belong to the old graph, and are left behind."""
        old = self.dataset
        plain = Table.of(
            find_superbubbles(edit.graph, progress=progress), input_type=old.input_type
        )
        plain.fill({"new": appeared(self.plain, edit, plain)})
        dataset = Dataset(edit.graph, old.counts, notes=[*old.notes, note], warnings=old.warnings)
        origin = self.origin.then(edit) if self.origin else edit
        document = Document(self.paths, self.options, self.example, dataset, plain, origin=origin)
        return document.with_reference(self.reference)

    def compared_with(self, old: "Document") -> str:
        (a, b), (before, after) = zip(
            *((d.summaries[0]["superbubbles"], n50_of(d.plain.graph)) for d in (old, self)),
            strict=True,
        )
        return f"Superbubbles: {a:,} → {b:,}. N50: {before:,} → {after:,} bp."

    def suggested_path(self, ending: str) -> Path:
        """Beside the input, unless that is one of the program's own."""
        first = self.paths[0]
        folder = (
            first.parent
            if os.access(first, os.R_OK) and first.is_file() and not self.example
            else Path()
        )
        name = "example" if self.example else first.name.partition(".")[0].strip("-") or "graph"
        return folder / f"{name}.{ending}"

    def table(self, paired: bool) -> Table:
        return self.tables[-1] if paired else self.plain

    def first_row(self) -> int | None:
        """A superbubble to show first: branching enough to interest, short enough to read."""
        table = self.plain
        if table.trivial.all():
            return None
        if table.has("new") and table["new"].any():
            return int(table["new"].argmax())
        is_as_shipped = self.example and self.options == self.example.options and not self.origin
        if self.example and self.example.first_id and is_as_shipped:
            return self.example.first_id - 1
        size, longest = table.size[:_CANDIDATES], table.longest[:_CANDIDATES]
        oddness = np.abs(np.log(size / 8)) + np.log(np.maximum(longest / 40, 1))
        return int(np.where(table.trivial[:_CANDIDATES], np.inf, oddness).argmin())


def table_of(graph: Graph, dataset: Dataset, progress: Progress) -> Table:
    """The table of a dataset's plain or paired graph."""
    pairing = dataset.pairing if graph is dataset.graph else None
    sites = find_superbubbles(graph, progress=progress)
    return Table.of(sites, input_type=dataset.input_type, pairing=pairing)


def open_document(
    paths: Sequence[Path], options: Options, progress: Progress, example: Example | None = None
) -> Document:
    dataset = load(paths, options, progress, with_paths=True)
    plain = table_of(dataset.graph, dataset, progress)
    progress.report("Summarising")
    if not dataset.pairing:
        return Document(paths, options, example, dataset, plain)
    plain.compute(["verdict"], progress)
    paired = table_of(dataset.pairing.graph, dataset, progress)
    loci = relate(plain, paired, paired["mate_only"], progress)
    lengths = [contig_lengths(dataset.graph_for_contigs(p, progress)) for p in (False, True)]
    return Document(paths, options, example, dataset, plain, paired, loci, lengths)
