"""How a superbubble's other paths differ from its best, in a few words.

Many superbubbles differ alike. So each has *facts*, a column of five numbers that are found in
bulk, and only the distinct ones are put into words.
"""

from functools import lru_cache

import numpy as np

from explorer.core import units

_COUNTS, _SUBSTITUTION, _LENGTHS, _INVERSION, _UNRELATED, _BY_LENGTHS = range(6)
_FACTS = 5


def length_changes(differences: list[int]) -> str:
    """Such as `+12 bp`, or `-2, +4 bp`; a range if there are many."""
    sizes = [f"{size:+,}" for size in sorted(set(differences))]
    return f"{', '.join(sizes) if len(sizes) <= 3 else f'{sizes[0]} to {sizes[-1]}'} bp"


def counts(substitutions: int, indels: int) -> str:
    """Such as `3 substitutions, 1 indel`."""
    pairs = (substitutions, "substitution"), (indels, "indel")
    return ", ".join(units.plural(count, noun) for count, noun in pairs if count)


def _facts(form: int, *numbers: np.ndarray) -> np.ndarray:
    facts = np.zeros((_FACTS, len(numbers[0])), np.int64)
    facts[0], facts[1 : 1 + len(numbers)] = form, numbers
    return facts


def of_counts(substitutions: np.ndarray, indels: np.ndarray) -> np.ndarray:
    """The facts for `counts`."""
    return _facts(_COUNTS, substitutions, indels)


def of_substitutions(letters: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Such as `A>G`, or `A>G,T`. Each site has a run of letters, with its best path's `first`."""
    present = np.bitwise_or.reduceat(1 << (letters & 31).astype(np.int64), first)
    return _facts(_SUBSTITUTION, letters[first], present)


def of_length_changes(gains: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The facts for `length_changes`. Each site has a run of gains, from its `first` on."""
    sizes, lengths = [], np.diff(first, append=len(gains))
    for _ in range(2):  # the outermost two that are not 0, and then the next two
        for extreme, beyond in ((np.minimum, 2**62), (np.maximum, -(2**62))):
            size = extreme.reduceat(np.where(gains != 0, gains, beyond), first)
            sizes.append(size * (size != beyond))
            gains = gains * (gains != np.repeat(size, lengths))
    return _facts(_LENGTHS, *sizes)


def of_inversions(bases: np.ndarray) -> np.ndarray:
    """Such as `300 bp inverted`."""
    return _facts(_INVERSION, bases)


def of_unrelated(bases: np.ndarray) -> np.ndarray:
    """For arms that were not aligned."""
    return _facts(_UNRELATED, bases)


def of_by_lengths(differences: np.ndarray) -> np.ndarray:
    """For superbubbles too large to align."""
    return _facts(_BY_LENGTHS, differences)


def in_words(facts: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The distinct texts, and which of them each column of facts has."""
    order = np.lexsort(facts)
    is_new = np.ones(len(order), np.bool_)
    is_new[1:] = (np.diff(facts[:, order]) != 0).any(axis=0)
    which = np.empty(len(order), np.int64)
    which[order] = np.cumsum(is_new) - 1
    return [_text(*column) for column in facts[:, order[is_new]].T.tolist()], which


@lru_cache(10_000)
def _text(form: int, one: int, other: int, *rest: int) -> str:
    if form == _COUNTS:
        return counts(one, other)
    if form == _SUBSTITUTION:
        new = [chr(64 + bit) for bit in range(32) if other >> bit & 1 and bit != one & 31]
        return f"{chr(one)}>{','.join(new)}"
    if form == _LENGTHS:
        return length_changes([size for size in (one, other, *rest) if size] or [0])
    if form == _BY_LENGTHS:
        return f"lengths differ by {one:,} bp" if one else ""
    return f"{one:,} bp {'inverted' if form == _INVERSION else 'unrelated'}"
