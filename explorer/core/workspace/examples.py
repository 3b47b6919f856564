"""The examples that come with the program."""

from dataclasses import dataclass
from pathlib import Path

from explorer.core.options import Options

# In a wheel the resources are inside the package; in a checkout they are beside it.
_PACKAGE = Path(__file__).resolve().parents[2]
RESOURCES = next(p for p in (_PACKAGE / "resources", _PACKAGE.parent / "resources") if p.is_dir())


@dataclass(frozen=True)
class Example:
    """Files that come with the program, with their options and a hint for the user."""

    title: str
    pattern: str
    options: Options
    hint: str
    first_id: int | None = None
    sliders: bool = False
    sequel: str | None = None  # the pattern of an example that its hint offers next
    built: Path | None = None  # its plain graph as a project, which opens with no builder compiled

    @property
    def paths(self) -> list[Path]:
        """The example's files."""
        return sorted((RESOURCES / "examples").glob(self.pattern))


EXAMPLES = (
    Example(
        "Five S. aureus genomes, 100 kb",
        "s-aureus/*.fa.gz",
        Options(paired=True, distance=100),
        "This is the de Bruijn graph of five S. aureus strains. A superbubble is a place where its "
        "paths part and meet again: here, where strains differ. Click a row of the table, press "
        "Paired (alleles persist, and repeats come apart), or drop your own file on this window.",
        first_id=1025,
        sequel="e-coli/*.fa.gz",
        built=RESOURCES / "examples" / "s-aureus.sbx",
    ),
    Example(
        "Pairs resolve repeats (Medvedev et al., Fig. 4)",
        "medvedev-fig4.fa",
        Options(k=5, circular=True, single_strand=True, paired=True, distance=12),
        "Two inexact copies of a repeat make three bubbles. "
        "Switch to Paired: mates 12 bases away tell the copies apart, and leave one cycle.",
    ),
    Example(
        "Try k, d and Δ on inexact repeats",
        "inexact-repeats.fa",
        Options(
            k=11, circular=True, single_strand=True, paired=True, distance=14, delta=0, spread=True
        ),
        "A made-up genome has three repeats of 30, 60 and 120 bases, whose two copies differ. "
        "A longer distance d resolves longer repeats, and a spread Δ in that distance undoes it.",
        sliders=True,
    ),
    Example(
        "Nested superbubbles (Brankovic et al., Fig. 1)",
        "brankovic-fig1.gfa",
        Options(),
        "The superbubble from 3 to 8 holds another, from 5 to 7, and a trivial one from 11 to 12. "
        "View ▸ Step through detection replays the sweep that finds it. The bases are made up.",
        first_id=2,
    ),
    Example(
        "A bubble, k-mer by k-mer (after Onodera et al., Fig. 4)",
        "three-reads.fa",
        Options(k=4, single_strand=True),
        "One read differs in one base, and the K-mers tab shows its 4-mers leave the others and "
        "come back.",
    ),
    Example(
        "Pairs resolve real repeats: two E. coli, 120 kb",
        "e-coli/*.fa.gz",
        Options(paired=True, distance=1000),
        "Most of these are copies of a repeat: press Paired, and they come apart. Number 16, a SNP "
        "between the strains, stays. Summary shows the contigs growing.",
        first_id=5,
    ),
)


def example_named(pattern: str | None) -> Example | None:
    """The example with this file pattern, which is how projects name it; or None."""
    return next((example for example in EXAMPLES if example.pattern == pattern), None)
