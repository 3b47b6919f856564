"""The cells of a TSV, CSV or JSON table as text, a whole column at a time."""

import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.core.kernels import byte_of, kernel
from explorer.core.ragged import Ragged

# Names of these letters alone, with none of the others at their start, are written as they are.
_PLAIN = bytes(set(range(ord("#"), ord("~"))) - set(b",\\"))
_FORMULA = "=+-@"


def joined(columns: list[Ragged], joints: list[str]) -> bytes:
    """Lines with a joint before each cell, and one after the last."""
    count = len(columns[0])
    filler = {text: Ragged.repeated(text, count) for text in set(joints)}
    parts = [filler[joints[0]]]
    for column, joint in zip(columns, joints[1:], strict=True):
        parts += [column, filler[joint]]
    return Ragged.side_by_side(parts).values.tobytes()


def is_missing(values: np.ndarray) -> np.ndarray:
    """Whether each value stands for none: empty text, -1 or NaN."""
    return values == "" if values.dtype.kind in "UT" else ~(values >= 0)


def padded(values: np.ndarray, count: int) -> np.ndarray:
    """The values, with missing ones after them to make up the count."""
    if len(values) == count:
        return values
    missing = {"i": -1, "f": np.nan, "b": False}.get(values.dtype.kind, "")
    return np.append(values, np.full(count - len(values), missing, values.dtype))


def of_values(values: np.ndarray, style: str) -> Ragged:
    """The cells for plain numbers, flags or texts. Fractions have four decimals at most."""
    if values.dtype.kind == "i":
        return decimal(values, cell(None, style))
    values = values.round(4) if values.dtype.kind == "f" else values
    return by_value(values, lambda v: cell(None if is_missing(np.array(v)) else v, style))


def by_value(values: np.ndarray, text_of: Callable[[Any], str]) -> Ragged:
    """The cells for some values, with `text_of` called once for each distinct one."""
    is_text = values.dtype.kind in "Ub"
    distinct, which = ranked(values) if is_text else np.unique(values, return_inverse=True)
    return Ragged.from_texts(map(text_of, distinct.tolist())).take(which)


def ranked(texts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct texts in order, and which each one is. A sample mostly has all of the few."""
    distinct = np.unique(texts[:: len(texts) // 1000 + 1])
    ranks = np.searchsorted(distinct, texts)
    if len(missed := texts[distinct.take(ranks, mode="clip") != texts]):
        distinct = np.union1d(distinct, missed)
        ranks = np.searchsorted(distinct, texts)
    return distinct, ranks


def escaped(names: Ragged, style: str) -> Ragged:
    """The cells for names, quoted and guarded as the format needs."""
    is_formula = (
        style == "csv" and np.isin(names.values[names.starts[:-1]], list(_FORMULA.encode())).any()
    )
    if is_formula or names.values.tobytes().translate(None, _PLAIN):
        return Ragged.from_texts(cell(name, style) for name in names.texts())
    quotes = Ragged.repeated('"', len(names))
    return Ragged.side_by_side([quotes, names, quotes]) if style == "json" else names


def four_decimals(ratios: np.ndarray) -> Ragged:
    """The cells for ratios, to four decimals, or `inf`."""
    is_finite = np.isfinite(ratios)
    scaled = np.where(is_finite, ratios, 0) * 10_000
    digits = scaled.round().astype(np.int64)
    # Scaling can tip a near tie the wrong way, so those are left to Python.
    for i in np.flatnonzero(np.abs(np.abs(scaled - digits) - 0.5) < 1e-12 * scaled).tolist():
        digits[i] = int(f"{ratios[i]:.4f}".replace(".", ""))
    whole, fraction = np.where(is_finite, [digits // 10_000, 10_000 + digits % 10_000], -1)
    decimals = decimal(fraction)
    decimals.values[::5] = ord(".")
    return Ragged.side_by_side([decimal(whole, "inf"), decimals])


def cell(value: Any, style: str) -> str:
    """One value as a cell. None is an empty one."""
    if style == "json":
        return json.dumps(value)
    text = "" if value is None else str(int(value) if isinstance(value, bool) else value)
    if style == "csv":
        # Keep a spreadsheet from running a name as a formula.
        if text.startswith(tuple(_FORMULA)) and not re.fullmatch(r"-\d+", text):
            text = f"'{text}"
        if re.search(r'[,"\r\n]', text):
            text = '"{}"'.format(text.replace('"', '""'))
    return text


def decimal(values: np.ndarray, missing: str = "") -> Ragged:
    """The cells for whole numbers, with `missing` for a negative one."""
    instead = Ragged.from_texts([missing]).values
    return Ragged(*_digits(values.astype(np.int64), instead))


@kernel
def _digits(values: np.ndarray, missing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    text, starts = np.empty(20 * len(values), np.uint8), np.empty(len(values) + 1, np.int64)
    at = starts[-1] = len(text)
    for row in range(len(values) - 1, -1, -1):
        rest = values[row]
        for i in range(len(missing) if rest < 0 else 0):
            at -= 1
            text[at] = missing[-1 - i]
        while rest > 0 or (rest == 0 and at == starts[row + 1]):
            at -= 1
            text[at] = byte_of("0") + rest % 10
            rest //= 10
        starts[row] = at
    for row in range(len(starts)):
        starts[row] -= at
    return text[at:], starts
