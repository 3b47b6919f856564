"""Numbers and names as people read them."""

import re
from collections.abc import Sequence


def bases(count: int) -> str:
    if count < 100_000:
        return f"{count:,} bp"
    return f"{count / 1e3:.0f} kb" if count < 999_500 else f"{round(count / 1e6, 2):g} Mb"


def depth(value: float) -> str:
    return f"{value:,.0f}×" if abs(value) >= 9.95 else f"{round(float(value), 1):g}×"


def memory(size: float) -> str:
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{size / 2**20:.0f} MB"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(names: Sequence[str], shown: int) -> str:
    rest = len(names) - shown
    return ", ".join(names[:shown]) + (f" and {rest} more" if rest > 0 else "")


def legible(text: str) -> str:
    """Text that can be encoded: each byte of a file name that is not UTF-8 becomes an escape."""
    return re.sub("[\ud800-\udfff]", lambda odd: f"\\x{ord(odd[0]) & 0xFF:02x}", text)
