"""The table: sites, with the declared columns worked out as they are asked for."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.core.formats.features import Features
from explorer.core.genes.placed import Genes
from explorer.core.interpretation.genome import Priors
from explorer.core.paired.graph import Pairing
from explorer.core.positions import Reference
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites.chains import Chain, Chains, find_chains
from explorer.core.sites.snarls import add_snarls
from explorer.core.sites.table import Sites
from explorer.core.table import cells
from explorer.core.table.columns import COLUMNS, Column, Values


@dataclass(frozen=True, eq=False)
class Table(Sites):
    """Sites, and what their further columns are worked out from."""

    priors: Priors = Priors()
    pairing: Pairing | None = None  # of a plain graph
    reference: Reference | None = None
    features: Features | None = None  # genes, from files beside the graph
    threads: int = 1  # that a column may use
    _values: Values = field(default_factory=dict)
    _unfinished: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, sites: Sites, **evidence: Any) -> "Table":
        """The table of some sites, with any of the fields above."""
        return cls(**{f.name: getattr(sites, f.name) for f in fields(Sites)}, **evidence)

    @cached_property
    def placed_genes(self) -> Genes | None:
        """The features on this graph and reference, if there are any."""
        return Genes(self.features, self.graph, self.reference) if self.features else None

    def __getitem__(self, name: str) -> np.ndarray:
        """A column's values, worked out now if there are none yet."""
        if self.get(name) is None:
            self.compute([name], Progress())
        return self._values[name] if name in self._values else getattr(self, name)

    def get(self, name: str) -> np.ndarray | None:
        """A column's values so far, without any work; None if there are none."""
        return self._values.get(name) if name in self._values else getattr(self, name, None)

    def has(self, name: str) -> bool:
        """Whether the column has values, or would have them at once."""
        column = COLUMNS[name]
        is_quick = column.compute and not column.is_slow and column.applies(self)
        is_there = name in self._values or (column.applies(self) and hasattr(self, name))
        return bool(is_quick or is_there)

    def is_complete(self, name: str) -> bool:
        """Whether the column has all its values."""
        return self.has(name) and name not in self._unfinished

    def compute(self, names: Iterable[str], progress: Progress) -> None:
        """Work out those of these columns that apply and are not complete."""
        for name in names:
            column, is_done = COLUMNS[name], name in self._values and name not in self._unfinished
            if column.compute and column.applies(self) and not is_done:
                values = column.compute(
                    self.superbubbles if column.of_superbubbles else self, progress
                )
                self.fill({name: cells.padded(own, len(self)) for name, own in values.items()})

    def fill(self, values: Values, is_complete: bool = True) -> None:
        """Take values for some columns. Unfinished ones never replace complete ones."""
        for name, column in values.items():
            if is_complete:
                self._values[name] = column
                self._unfinished.discard(name)
            elif not self.is_complete(name):
                self._unfinished.add(name)
                self._values[name] = column

    def with_reference(self, reference: Reference | None) -> "Table":
        """A copy with positions on another reference, or with none."""
        return self._without("start", reference=reference).with_features(self.features)

    def with_features(self, features: Features | None) -> "Table":
        """A copy with other genes, or with none."""
        return self._without("genes", features=features)

    def with_snarls(self, progress: Progress) -> "Table":
        """A table of the other snarls too, whose outermost chains follow the reference."""
        guide = self.reference.paths if self.reference else ()
        sites = add_snarls(self.superbubbles, guide, progress)
        evidence = ("priors", "pairing", "reference", "features", "threads")
        return Table.of(sites, **{name: getattr(self, name) for name in evidence})

    def with_priors(self, priors: Priors) -> "Table":
        """A copy whose causes are yet to be judged, by other priors."""
        return self._without("cause", priors=priors)

    def _without(self, name: str, **evidence: Any) -> "Table":
        """A copy with other evidence, and without a column and those computed with it."""
        stale = COLUMNS[name].compute
        kept = {n: v for n, v in self._values.copy().items() if COLUMNS[n].compute is not stale}
        return replace(self, _values=kept, _unfinished=self._unfinished & kept.keys(), **evidence)

    def chain_of(self, row: int) -> Chain:
        """A site's chain. It runs along the reference, if that crosses it."""
        chain = self.chains.of(row)
        starts = self["start"][chain.rows] if self.has("start") else chain.rows[:0]
        is_against = np.sign(np.diff(starts[starts >= 0])).sum() < 0
        return chain.turned() if is_against and self.graph.mirror is not None else chain

    @cached_property
    def chains(self) -> Chains:
        """Every chain of sites."""
        return find_chains(self)

    def columns(self, options: Iterable[str] | None = None) -> list[Column]:
        """The columns that these options of `find` add to its own; or else all complete ones."""
        if options is None:
            return [column for column in COLUMNS.values() if self.is_complete(column.name)]
        wanted = {"", *options}
        return [c for c in COLUMNS.values() if c.option in wanted and c.applies(self)]

    def text(self, name: str, row: int) -> str:
        """A cell as people read it. Empty where there is no value, or none yet."""
        shown = COLUMNS[name].shown
        if not self.has(name):
            return ""
        if callable(shown):
            return shown(self, row)
        value = self[name].item(row)
        if isinstance(value, bool | str):
            return "yes" * value if isinstance(value, bool) else value
        return shown.format(value).replace("inf", "∞") if value >= 0 else ""

    def written(self, column: Column, rows: np.ndarray, style: str) -> Ragged:
        """Some rows of a column as cells of TSV, CSV or JSON."""
        if column.written:
            return column.written(self, rows, style)
        return cells.of_values(self[column.name][rows], style)

    def sorted(self, rows: np.ndarray, name: str, descending: bool) -> np.ndarray:
        """Rising rows, by a column. Ties stay as they are, and rows without a value go last.

        Entrances and exits sort in the order of the file, or alphabetically if built.
        """
        if name == "id":
            return rows[::-1] if descending else rows
        values = self.log_paths(rows) if name == "paths" else self[name][rows]
        if values.dtype.kind == "T":
            key = np.unique(values, return_inverse=True)[1]
        else:
            key = cells.ranked(values)[1] if values.dtype.kind == "U" else values
        if key.dtype.kind != "f" and key.max(initial=0) < np.iinfo(np.int16).max:
            key = key.astype(np.int16)  # which numpy sorts by radix
        last = np.nan if key.dtype.kind == "f" else np.iinfo(key.dtype).max
        key = np.where(cells.is_missing(values), last, -key if descending else key)
        return rows[np.argsort(key, kind="stable")]
