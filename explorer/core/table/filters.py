"""Which rows of the table are listed."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.core.interpretation.samples import differs_from_reference
from explorer.core.table.table import Table


@dataclass(frozen=True)
class Filter:
    """Inclusive bounds on what is listed."""

    min_size: float = 2
    max_size: float = math.inf
    min_ratio: float = 1.0
    max_ratio: float = math.inf
    max_level: float = math.inf
    trivial: bool = False
    kind: str | tuple[str, ...] | None = None  # one, or any of several
    cause: str | tuple[str, ...] | None = None
    starred: bool = False
    verdict: str | None = None  # this and the next apply only where there are verdicts
    min_pairs: float = 0
    shape: str | None = None  # applies only with the other snarls
    differs_in: str | None = None  # a sample, that takes another walk than the reference
    on_hits: bool = False  # of a search; whoever holds those applies this

    def accepts(self, table: Table) -> np.ndarray:
        """For each row, whether it is listed, by the values that the table has so far."""
        accepted = np.ones(len(table), np.bool_) if self.trivial else ~table.trivial
        for name, least, most, floor in (
            ("size", self.min_size, self.max_size, 2),
            ("ratio", self.min_ratio, self.max_ratio, 1),
            ("level", 0, self.max_level, 0),
            ("pairs", self.min_pairs, math.inf, 0),
        ):
            if (least > floor or most < math.inf) and table.has(name):
                values = table[name].round(4)  # as it is printed
                accepted &= (least <= values) & (values <= most)
        for name in ("kind", "cause", "verdict", "shape", "starred"):
            if (wanted := getattr(self, name)) and (
                name not in ("verdict", "shape") or table.has(name)
            ):
                known = table[name] if table.has(name) else None
                choices = wanted if isinstance(wanted, tuple) else (wanted,)
                accepted &= np.any([known == one for one in choices], axis=0)
        if self.differs_in:
            accepted &= differs_from_reference(table, self.differs_in, table.reference)
        return accepted
