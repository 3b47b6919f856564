"""What a k-mer count spectrum tells. `spectrum[c]` is how many distinct k-mers occur c times."""

from dataclasses import dataclass

import numpy as np

_HIGH_COPY, _HIGH_COPY_KMERS = 20, 500  # times the peak, and how many k-mers make a plasmid
_FEW_READS = 200
_DEEP, _DEEP_MIN_COUNT = 50, 3  # with no valley: from which typical count to filter, and how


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


def choose_min_count(spectrum: np.ndarray, reads: int) -> tuple[int, str, str]:
    """The minimum count for reads, the reason for it, and a warning if it is doubtful."""
    if count := valley(spectrum):
        # A few long reads give a jagged spectrum, whose lowest dip may lie well within the genome.
        levels = np.flatnonzero(2 * spectrum[3 : count + 1] > spectrum[2:count])
        if reads < _FEW_READS and len(levels):
            return int(levels[0]) + 2, "where the count spectrum levels off", ""
        peak = count + int(spectrum[count:].argmax())
        clear = max(int(peak - 3.5 * peak**0.5), _DEEP_MIN_COUNT)
        if clear < count and spectrum[_HIGH_COPY * peak :].sum() >= _HIGH_COPY_KMERS:
            return clear, "below the valley, which errors in high-copy sequence fill", ""
        doubt = (
            f"The valley of the count spectrum is shallow, so errors and true k-mers mix around "
            f"{count}. If contigs are short, try --min-count {max(count - 1, 1)} --clip-tips "
            "--pop error."
        )
        return (
            count,
            "the valley of the count spectrum",
            doubt * bool(2 * spectrum[count] > spectrum[peak]),
        )
    if typical_count(spectrum) >= _DEEP:
        doubt = (
            "The count spectrum has no valley, as the depth is uneven: sequence seen under "
            f"{_DEEP_MIN_COUNT} times is left out. Lower --min-count to keep it, or raise it for "
            "only the commonest strains."
        )
        return _DEEP_MIN_COUNT, "deep, uneven reads", doubt
    doubt = (
        "The count spectrum has no valley, so every k-mer is kept, errors too. "
        "The depth may be low or uneven: set --min-count to filter all the same."
    )
    return 1, "keep all", doubt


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
    error_rate: float | None = None  # of reads, for each base
