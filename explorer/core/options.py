"""How to build a graph, save a figure or simulate reads. Light to import, for a quick `--help`."""

import os
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

from explorer.core.errors import UsageError

MIN_K, MAX_K = 2, 127
ORIENTATIONS = ("fr", "rf", "ff")
KINDS = ("snp", "mnp", "indel", "tandem", "inversion", "structural", "complex")
FIGURE_STYLES = ("svg", "pdf", "png")
CAUSES = ("error", "allele", "repeat", "unknown")
PAGE_LIMITS = {"width": (400, 10_000), "height": (200, 10_000), "dpi": (48, 1200)}
GLUE_RULES = ("path", "overlap")
_OF_PAIRS = ("distance", "insert_size", "delta", "orientation", "min_pairs")
_POSITIVE = ("min_count", "distance", "insert_size", "min_pairs", "tip_length", "threads", "memory")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read, build, clean and pair a graph. None leaves a choice to the data."""

    as_unipaths: bool = False
    clip_tips: bool = False
    tip_length: int | None = None
    pop: tuple[str, ...] = ()  # causes
    mates: tuple[str, ...] = ()  # read pairs for a graph that is opened
    k: int = 27
    min_count: int | None = None
    single_strand: bool = False
    circular: bool = False
    input_type: Literal["reads", "genomes"] | None = None
    paired: bool = False
    distance: int | None = None
    insert_size: int | None = None
    delta: int | None = None
    orientation: str | None = None
    min_pairs: int | None = None
    glue: str = "path"
    spread: bool = False  # for teaching: pair a genome's k-mers at every distance within Δ
    genome_depth: float | None = None  # of one haplotype
    ploidy: int | None = None
    threads: int | None = None
    memory: int | None = None  # bytes

    def __post_init__(self) -> None:
        if not MIN_K <= self.k <= MAX_K:
            raise UsageError(f"k must be from {MIN_K} to {MAX_K}, not {self.k}.")
        for name in _POSITIVE:
            value = getattr(self, name)
            if value is not None and not 1 <= value < 2**48:
                raise UsageError(f"--{name.replace('_', '-')} must be 1 or more, not {value}.")
        if self.delta is not None and not 0 <= self.delta < 2**31:
            raise UsageError(f"--delta must be 0 or more, not {self.delta}.")
        if self.genome_depth is not None and not 0 < self.genome_depth < 1e9:
            raise UsageError(f"--genome-depth must be above 0, not {self.genome_depth:g}.")
        if self.ploidy is not None and not 1 <= self.ploidy <= 64:
            raise UsageError(f"--ploidy must be from 1 to 64, not {self.ploidy}.")
        if not set(self.pop) <= set(CAUSES):
            raise UsageError(f"--pop takes {', '.join(CAUSES)}.")
        if self.distance and self.insert_size:
            raise UsageError(
                "Give --distance or --insert-size, not both: one follows from the other."
            )
        if self.orientation not in (None, *ORIENTATIONS) or self.glue not in GLUE_RULES:
            raise UsageError("--orientation is fr, rf or ff, and --glue is path or overlap.")
        for name in _OF_PAIRS:
            if getattr(self, name) is not None and not (self.paired or self.mates):
                raise UsageError(f"--{name.replace('_', '-')} describes pairs: add --paired.")

    def as_json(self) -> dict[str, Any]:
        """The fields as JSON values."""
        return asdict(self)

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Options":
        """The options that `as_json` gave."""
        values: dict[str, Any] = {
            n: tuple(v) if isinstance(v, list) else v for n, v in entry.items()
        }
        return cls(**values)

    def resolved(self) -> "Options":
        """A copy whose file names are absolute."""
        return replace(self, mates=tuple(str(Path(name).resolve()) for name in self.mates))

    def without_pairs(self) -> "Options":
        """A copy that builds the plain graph alone."""
        return replace(self, paired=False, spread=False, **dict.fromkeys(_OF_PAIRS))  # type: ignore[arg-type]

    def distance_for(self, read_length: int) -> int | None:
        """The distance between mates' starts, as given or from the insert size; or None."""
        if self.insert_size and self.insert_size <= read_length:
            raise UsageError(
                f"--insert-size must be more than the length of a mate, {read_length}."
            )
        return self.insert_size - read_length if self.insert_size else self.distance

    @property
    def thread_count(self) -> int:
        """The threads to use: as given, or else one for each available core."""
        if hasattr(os, "sched_getaffinity"):
            return self.threads or len(os.sched_getaffinity(0))
        return self.threads or os.cpu_count() or 1


@dataclass(frozen=True)
class PageSetup:
    """A figure's format and size, in pixels of 1/96 inch. None leaves a size to the figure."""

    style: str = "svg"
    width: int | None = None
    height: int | None = None  # an alignment takes what it needs instead
    dpi: int = 192  # of a PNG
    transparent: bool = False

    def __post_init__(self) -> None:
        for name, (least, most) in PAGE_LIMITS.items():
            if (value := getattr(self, name)) is not None and not least <= value <= most:
                raise UsageError(f"--{name} must be from {least} to {most:,}, not {value}.")


def _setting(default: Any, meaning: str, least: float = 0, most: float = 2**31 - 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "least": least, "most": most})


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """What to simulate. The command line and the dialog are both made from these fields."""

    seed: int = _setting(1, "the same seed gives the same files")
    length: int = _setting(50_000, "of the random genome, if none is given", 1)
    repeats: int = _setting(0, "how many to add, each with two copies")
    repeat_length: int = _setting(200, "in bases", 1)
    repeat_differences: int = _setting(1, "substitutions between the two copies")
    ploidy: int = _setting(1, "the number of haplotypes", 1, 64)
    variants: int = _setting(0, "between the haplotypes")
    indel_share: float = _setting(0.1, "of the variants; the others are SNPs", 0, 1)
    read_length: int = _setting(100, "in bases", 1)
    depth: float = _setting(30.0, "over all haplotypes", 0.001, 100_000)
    error_rate: float = _setting(0.005, "substitutions per base", 0, 1)
    distance: int = _setting(300, "between the starts of two mates, on one strand", 1)
    delta: int = _setting(90, "the most that it varies: three standard deviations")
    orientation: str = _setting("fr", "of the mates")
    paired: bool = _setting(False, "make pairs")
    circular: bool = _setting(False, "reads cross the origin")
    single_strand: bool = _setting(False, "read the forward strand only")
    covering: bool = _setting(False, "one read or pair at every position, with Δ spread evenly")

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            least = setting.metadata["least"]
            most = setting.metadata["most"]
            if not isinstance(value, str) and not least <= value <= most:
                flag = setting.name.replace("_", "-")
                raise UsageError(f"--{flag} must be from {least:,} to {most:,}, not {value}.")
        if self.variants and self.ploidy < 2:
            raise UsageError("Variants lie between haplotypes: raise --ploidy to 2 or more.")
        if self.paired and self.delta > self.distance:
            raise UsageError(
                f"--delta ({self.delta}) cannot be more than --distance ({self.distance})."
            )
