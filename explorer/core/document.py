"""An input with its superbubbles found, ready to be explored."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core.dataset import Dataset
from explorer.core.examples import Example
from explorer.core.loading import load
from explorer.core.locus import Loci, relate
from explorer.core.options import Options
from explorer.core.progress import Progress
from explorer.core.summary import summarise
from explorer.core.superbubbles.table import Superbubbles, find_superbubbles


@dataclass(frozen=True, eq=False)
class Document:
    paths: Sequence[Path]
    options: Options
    example: Example | None
    dataset: Dataset
    plain: Superbubbles
    loci: Loci | None
    summaries: list[dict[str, Any]]  # of the plain graph, then of the paired one

    @property
    def title(self) -> str:
        if self.example:
            return self.example.title
        more = len(self.paths) - 1
        return self.paths[0].name + (f" and {more} more" if more else "")

    def first_row(self) -> int | None:
        """A superbubble to show first: branching enough to interest, short enough to read."""
        table = self.plain
        if table.trivial.all():
            return None
        if self.example:
            return self.example.first_id - 1
        oddness = np.abs(np.log(table.size / 8)) + np.log(np.maximum(table.longest / 50, 1))
        return int(np.where(table.trivial, np.inf, oddness).argmin())


def open_document(
    paths: Sequence[Path], options: Options, progress: Progress, example: Example | None = None
) -> Document:
    dataset = load(paths, options, progress, to_draw=True)
    plain = find_superbubbles(dataset.graph, progress=progress)
    loci = None
    if dataset.paired:
        loci = relate(plain, find_superbubbles(dataset.paired, progress=progress), progress)
    summaries = [summarise(table) for table in ([plain, loci.paired] if loci else [plain])]
    return Document(paths, options, example, dataset, plain, loci, summaries)
