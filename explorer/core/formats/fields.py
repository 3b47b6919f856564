"""Kernel helpers that read the fields of a text line in place. Text always ends in a newline."""

import numpy as np

from explorer.core.kernels import byte_of, helper, unsigned

TAB, NEWLINE, SPACE = 9, 10, 32
MAX_NUMBER = 10**12  # far above any real length, and far below overflow when summed


@helper
def line_end(text: np.ndarray, start: int) -> int:
    """The index of the next newline."""
    while text[unsigned(start)] != NEWLINE:
        start += 1
    return start


@helper
def _is_blank(byte: int) -> bool:
    return (byte == SPACE) | (byte == TAB)


@helper
def _ends_field(byte: int, separator: int) -> bool:
    return byte <= SPACE and (byte == TAB) | (byte == NEWLINE) | (byte == separator)


@helper
def skip_blanks(text: np.ndarray, start: int) -> int:
    """The index of the next byte that is neither a space nor a tab."""
    while _is_blank(text[unsigned(start)]):
        start += 1
    return start


@helper
def next_field(text: np.ndarray, start: int, separator: int) -> tuple[int, int]:
    """The bounds of the next field that is not empty; equal at the end of the line.

    A tab always ends a field. A space does if it is the `separator`.
    """
    start = skip_blanks(text, start)
    return start, field_end(text, start, separator)


@helper
def field_end(text: np.ndarray, start: int, separator: int) -> int:
    """Where the field at `start` ends, without its trailing spaces."""
    stop = start
    while not _ends_field(text[unsigned(stop)], separator):
        stop += 1
    while stop > start and text[unsigned(stop - 1)] == SPACE:
        stop -= 1
    return stop


@helper
def is_digit(byte: int) -> bool:
    """Whether a byte is one of 0 to 9."""
    return byte_of("0") <= byte <= byte_of("9")


@helper
def read_digits(text: np.ndarray, start: int) -> tuple[float, int]:
    """The value of the digits at `start`, and the index after them."""
    value = 0.0
    while is_digit(text[start]):
        value = 10 * value + (text[start] - byte_of("0"))
        start += 1
    return value, start


@helper
def read_number(text: np.ndarray, start: int, stop: int) -> float:
    """A decimal number, with or without sign, fraction and exponent; NaN for anything else."""
    sign, first = _read_sign(text, start)
    value, i = read_digits(text, first)
    digits = i - first
    if text[i] == byte_of("."):
        fraction, end = read_digits(text, i + 1)
        value += fraction / 10.0 ** (end - i - 1)
        digits += end - i - 1
        i = end
    if text[i] == byte_of("e") or text[i] == byte_of("E"):
        exponent_sign, i = _read_sign(text, i + 1)
        exponent, i = read_digits(text, i)
        value *= 10.0 ** (exponent_sign * exponent)
    return sign * value if digits and i == stop and value < 1e30 else np.nan


@helper
def _read_sign(text: np.ndarray, start: int) -> tuple[float, int]:
    if text[start] == byte_of("-"):
        return -1.0, start + 1
    return 1.0, start + (text[start] == byte_of("+"))
