"""The files and options that a workspace was opened with, and what reading them showed."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from explorer.core import units
from explorer.core.debruijn.spectrum import Counts
from explorer.core.formats.features import Features
from explorer.core.interpretation.genome import Priors
from explorer.core.options import Options
from explorer.core.workspace.examples import Example


@dataclass(eq=False)
class Inputs:
    """Input files and options. Loading them fills in `counts` and `warnings`."""

    paths: Sequence[Path]
    options: Options
    example: Example | None = None
    counts: Counts | None = None  # of the k-mers, if the graph was built from sequences
    warnings: list[str] = field(default_factory=list)  # what was wrong with the files
    features: Features | None = None  # of the files of genes, which are the last of `paths`

    @property
    def graph_paths(self) -> Sequence[Path]:
        """The input files, but for those of genes."""
        return self.paths[: -len(self.features.files)] if self.features else self.paths

    @property
    def input_type(self) -> str | None:
        """Either "reads" or "genomes" if the graph was built; None if it was read."""
        return self.counts.input_type if self.counts else None

    @property
    def priors(self) -> Priors:
        """What the reads and the user say of the graph's depths."""
        rate, options = self.counts.error_rate if self.counts else None, self.options
        return Priors(self.input_type, rate, options.genome_depth, options.ploidy)

    @property
    def title(self) -> str:
        """The example's title, or else the first file's name."""
        if self.example:
            return self.example.title
        return units.first_few([units.legible(path.name) for path in self.graph_paths], 1)

    @property
    def files(self) -> list[Path]:
        """Every file that is read, added read pairs included."""
        return [*self.paths, *map(Path, self.options.mates)]

    @property
    def can_reread(self) -> bool:
        """Whether the files are still there, and none is a pipe."""
        return all(map(os.path.isfile, self.paths))

    @property
    def can_rebuild(self) -> bool:
        """Whether the graph was built from sequence files that can be read again."""
        return bool(self.counts) and self.can_reread

    def suggested_path(self, ending: str) -> Path:
        """A name for an output file: beside the input, unless that is an example or a pipe."""
        first = self.paths[0]
        is_beside = os.access(first, os.R_OK) and first.is_file() and not self.example
        name = "example" if self.example else first.name.partition(".")[0].strip("-") or "graph"
        return (first.parent if is_beside else Path()) / f"{name}.{ending}"
