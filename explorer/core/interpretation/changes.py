"""How a superbubble's other paths differ from its best, in a few words."""

import numpy as np

from explorer.core import units


def substitution(old: str, new: list[str]) -> str:
    """Such as `A>G`, or `A>G,T`."""
    return f"{old}>{','.join(sorted(set(new) - {old}))}"


def length_changes(differences: list[int]) -> str:
    """Such as `+12 bp`, or `-2, +4 bp`; a range if there are many."""
    sizes = [f"{size:+,}" for size in sorted(set(differences))]
    return f"{', '.join(sizes) if len(sizes) <= 3 else f'{sizes[0]} to {sizes[-1]}'} bp"


def counts(substitutions: int, indels: int) -> str:
    """Such as `3 substitutions, 1 indel`."""
    pairs = (substitutions, "substitution"), (indels, "indel")
    return ", ".join(units.plural(count, noun) for count, noun in pairs if count)


def inversion(bases: int) -> str:
    """Such as `300 bp inverted`."""
    return f"{bases:,} bp inverted"


def unrelated(bases: int) -> str:
    """For arms that were not aligned."""
    return f"{bases:,} bp unrelated"


def by_lengths(shortest: np.ndarray, longest: np.ndarray) -> list[str]:
    """For superbubbles too large to align."""
    return [f"lengths differ by {size:,} bp" if size else "" for size in longest - shortest]
