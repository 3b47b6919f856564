"""How to turn input files into a graph. Light to import, so that `--help` is quick."""

import os
from dataclasses import dataclass
from typing import Literal

from explorer.core.errors import UsageError

MIN_K, MAX_K = 2, 127


@dataclass(frozen=True, kw_only=True)
class Options:
    """None leaves a choice to the data, or to the machine."""

    k: int = 27
    min_count: int | None = None
    single_strand: bool = False
    circular: bool = False
    input_type: Literal["reads", "genomes"] | None = None
    paired: bool = False
    distance: int | None = None
    threads: int | None = None
    memory: int | None = None  # bytes

    def __post_init__(self) -> None:
        if not MIN_K <= self.k <= MAX_K:
            raise UsageError(f"k must be from {MIN_K} to {MAX_K}, not {self.k}.")
        for name in ("min_count", "distance", "threads", "memory"):
            value = getattr(self, name)
            if value is not None and not 1 <= value < 2**60:
                raise UsageError(f"--{name.replace('_', '-')} must be 1 or more, not {value}.")
        if self.distance is not None and not self.paired:
            raise UsageError("--distance describes pairs: add --paired.")

    @property
    def thread_count(self) -> int:
        if hasattr(os, "sched_getaffinity"):
            return self.threads or len(os.sched_getaffinity(0))
        return self.threads or os.cpu_count() or 1
