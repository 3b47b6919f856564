"""An input with its superbubbles found, ready to be explored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core import units
from explorer.core.compacting import Edit
from explorer.core.contigs import contigs, graph_for_contigs
from explorer.core.dataset import Dataset
from explorer.core.editing import appeared
from explorer.core.examples import Example
from explorer.core.loading import load
from explorer.core.locus import Loci, relate
from explorer.core.options import Options
from explorer.core.positions import Reference, sample_names, with_positions
from explorer.core.progress import Progress
from explorer.core.summary import summarise
from explorer.core.superbubbles.table import Superbubbles, find_superbubbles
from explorer.core.verdicts import with_verdicts


@dataclass(frozen=True, eq=False)
class Document:
    paths: Sequence[Path]
    options: Options
    example: Example | None
    dataset: Dataset
    plain: Superbubbles
    loci: Loci | None
    summaries: list[dict[str, Any]]  # of the plain graph, then of the paired one
    contig_lengths: list[np.ndarray]  # likewise, but only if there are both
    reference: str | None = None

    @property
    def title(self) -> str:
        if self.example:
            return self.example.title
        return units.first_few([path.name for path in self.paths], 1)

    @property
    def can_reread(self) -> bool:
        return all(path.is_file() for path in self.paths)

    @property
    def can_rebuild(self) -> bool:
        return bool(self.dataset.counts) and self.can_reread

    @property
    def is_of_reads(self) -> bool:
        return bool(self.dataset.counts and self.dataset.counts.input_type == "reads")

    @cached_property
    def references(self) -> list[str]:
        return sample_names(self.dataset.graph)

    def with_reference(self, name: str | None) -> "Document":
        """Give the plain superbubbles their positions on a path or sample, or take them away."""
        extra = {
            key: values
            for key, values in self.plain.extra.items()
            if key not in ("chrom", "start", "end")
        }
        plain = replace(self.plain, extra=extra)
        if name:
            plain = with_positions(plain, Reference(plain.graph, name))
        return replace(self, plain=plain, reference=name)

    def edited(self, edit: Edit, note: str, progress: Progress) -> "Document":
        """The k-mer index and the pairs belong to the old graph, and are left behind."""
        plain = find_superbubbles(edit.graph, progress=progress)
        plain = plain.with_columns(new=appeared(self.plain, edit, plain))
        dataset = Dataset(
            edit.graph,
            self.dataset.counts,
            notes=[*self.dataset.notes, note],
            warnings=self.dataset.warnings,
        )
        document = Document(
            self.paths, self.options, self.example, dataset, plain, None, [summarise(plain)], []
        )
        return document.with_reference(self.reference)

    def table(self, paired: bool) -> Superbubbles:
        return self.loci.paired if paired and self.loci else self.plain

    def first_row(self) -> int | None:
        """A superbubble to show first: branching enough to interest, short enough to read."""
        table = self.plain
        if table.trivial.all():
            return None
        if "new" in table.extra and table.extra["new"].any():
            return int(table.extra["new"].argmax())
        is_as_shipped = (
            self.example and self.options == self.example.options and "new" not in table.extra
        )
        if self.example and self.example.first_id and is_as_shipped:
            return self.example.first_id - 1
        oddness = np.abs(np.log(table.size / 8)) + np.log(np.maximum(table.longest / 50, 1))
        return int(np.where(table.trivial, np.inf, oddness).argmin())


def open_document(
    paths: Sequence[Path], options: Options, progress: Progress, example: Example | None = None
) -> Document:
    dataset = load(paths, options, progress, to_draw=True)
    plain = find_superbubbles(dataset.graph, progress=progress)
    loci, lengths = None, []
    if dataset.pairing:
        plain = with_verdicts(plain, dataset.pairing)
        loci = relate(plain, find_superbubbles(dataset.pairing.graph, progress=progress), progress)
        for paired in (False, True):
            records = contigs(graph_for_contigs(dataset, paired, progress), False, progress)
            lengths.append(np.array([len(bases) for _, bases in records]))
    summaries = [summarise(table) for table in ([plain, loci.paired] if loci else [plain])]
    return Document(paths, options, example, dataset, plain, loci, summaries, lengths)
