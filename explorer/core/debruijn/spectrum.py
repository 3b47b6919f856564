"""What a k-mer count spectrum tells. `spectrum[c]` is how many distinct k-mers occur c times."""

from dataclasses import dataclass

import numpy as np


def valley(spectrum: np.ndarray) -> int | None:
    """The count at which the k-mers of errors give way to the genome's, if there is one.

    It is the first count that none a little way beyond undercuts, so that noise on the
    way down does not pass for it. A real peak, with a tenth of the data, must follow.
    """
    mass = spectrum * np.arange(len(spectrum))
    for count in range(1, len(spectrum) // 2):
        if spectrum[count] <= spectrum[count + 1 : count + 3 + count // 2].min():
            has_peak = spectrum[count:].max() > 1.2 * spectrum[count]
            return count if has_peak and mass[count:].sum() >= 0.1 * mass.sum() else None
    return None


def typical_count(spectrum: np.ndarray) -> int:
    """The median count of a k-mer picked from the sequences: about their depth."""
    mass = np.cumsum(spectrum * np.arange(len(spectrum)))
    return int(np.searchsorted(mass, mass[-1] / 2))


@dataclass(frozen=True, eq=False)
class Counts:
    """The k-mer count spectrum of some sequence files, and what was decided from it."""

    input_type: str  # reads or genomes
    spectrum: np.ndarray
    min_count: int
    longest: int  # the length of the longest record
