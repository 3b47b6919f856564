"""Numbers and names as people read them."""

import re
from collections.abc import Sequence


def bases(count: int) -> str:
    """A length, such as `950 bp`, `120 kb` or `4.64 Mb`."""
    if count < 100_000:
        return f"{count:,} bp"
    return f"{count / 1e3:.0f} kb" if count < 999_500 else f"{round(count / 1e6, 2):g} Mb"


def depth(value: float) -> str:
    """A depth, such as `2.5×` or `31×`."""
    return f"{value:,.0f}×" if abs(value) >= 9.95 else f"{round(float(value), 1):g}×"


def memory(size: float) -> str:
    """A number of bytes, in MB or GB."""
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{size / 2**20:.0f} MB"


def plural(count: int, noun: str) -> str:
    """A count with its noun, such as `1 tip` or `2 tips`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(names: Sequence[str], shown: int) -> str:
    """The first names, and how many more there are."""
    rest = len(names) - shown
    return ", ".join(names[:shown]) + (f" and {rest} more" if rest > 0 else "")


def legible(text: str) -> str:
    """Text that can be encoded: each byte of a file name that is not UTF-8 becomes an escape."""
    return re.sub("[\ud800-\udfff]", lambda odd: f"\\x{ord(odd[0]) & 0xFF:02x}", text)
