"""Kernels that scan a block of GFA 1 lines into arrays.

Each fills a `log`: row f has the count of flaw f, its first line, and the bounds of the tag or
step at fault, if any. The last row has the fault that stopped the scan, with its line.
Lines are counted from 0 within the block.
"""

from enum import IntEnum

import numpy as np

from explorer.core.formats.fields import (
    MAX_NUMBER,
    NEWLINE,
    SPACE,
    TAB,
    field_end,
    is_digit,
    line_end,
    next_field,
    read_digits,
    read_number,
    skip_blanks,
)
from explorer.core.formats.flaws import Flaw
from explorer.core.formats.names import NameIndex, look_up, look_up_all
from explorer.core.formats.segments import UNKNOWN
from explorer.core.kernels import byte_of, helper, kernel, signed, unsigned


class Fault(IntEnum):
    """The errors that stop a scan."""

    NO_NAME = 1
    BAD_BASES = 2
    BAD_LINK = 3
    BAD_PATH = 4
    HUGE_LENGTH = 5
    BINARY = 6


# Depth tags, best first: mean depths, then summed k-mer counts, then depth times length.
DEPTH_TAGS = ("DP", "dp", "km", "ll", "ka", "rd", "KC", "RC", "FC")
_DEPTH_KEYS = np.array([ord(tag[0]) << 8 | ord(tag[1]) for tag in DEPTH_TAGS])
_LENGTH_KEY = ord("L") << 8 | ord("N")
_GAP_KEY = ord("g") << 8 | ord("p")  # as a link's first tag: the length of a scaffold's gap

# What a byte of a sequence is read as; 0 where it has no place in one.
BASE = np.zeros(256, np.uint8)
BASE[ord("A") : ord("Z") + 1] = BASE[ord("a") : ord("z") + 1] = range(ord("A"), ord("Z") + 1)
BASE[list(b"=.-")] = ord("N")

# The columns of the tables that the scans return.
LINE, NAME, NAME_LENGTH, BASES, BASE_COUNT, LENGTH, DEPTH_TAG, TAGS, TAGS_LENGTH = range(9)
TAIL, HEAD, OVERLAP, NOTE, NOTE_LENGTH, LINK_LINE = range(6)

JUMP = -2  # as a step
_JUMP = ord(";")
_Steps = tuple[np.ndarray, np.ndarray]  # the bounds of each step's name, and its sign


def new_log() -> np.ndarray:
    """An empty log for a scan to fill."""
    return np.zeros((len(Flaw) + 1, 4), np.int64)


@helper
def _note(log: np.ndarray, flaw: Flaw, line: int, start: int = 0, stop: int = 0) -> None:
    if log[flaw.value, 0] == 0:
        log[flaw.value, 1], log[flaw.value, 2], log[flaw.value, 3] = line, start, stop
    log[flaw.value, 0] += 1


@helper
def _fail(log: np.ndarray, fault: Fault, line: int) -> None:
    if log[-1, 0] == 0:
        log[-1, 0], log[-1, 1] = fault.value, line


@kernel
def scan_lines(
    text: np.ndarray, ends: np.ndarray, log: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where each line's first field starts, and that field if it is one letter, else 0."""
    starts = np.empty(len(ends), np.int64)
    kinds = np.zeros(len(ends), np.uint8)
    for line in range(len(ends)):
        start = starts[line] = skip_blanks(text, ends[line - 1] + 1 if line else 0)
        if text[start] > SPACE and text[start + 1] <= SPACE:
            kinds[line] = text[start]
        elif text[start] < TAB:
            _fail(log, Fault.BINARY, line)
    return starts, kinds


@helper
def _separator(text: np.ndarray, start: int) -> int:
    """Spaces part the fields of a line only if one follows its type."""
    return TAB if text[start + 1] == TAB else SPACE


@helper
def _is_tag(text: np.ndarray, start: int, stop: int) -> bool:
    return stop - start >= 5 and text[start + 2] == byte_of(":") and text[start + 4] == byte_of(":")


@kernel
def scan_segments(
    text: np.ndarray, starts: np.ndarray, lines: np.ndarray, log: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A table of the S lines, and the value of each one's best depth tag.

    Bases are put in upper case where they lie.
    """
    table = np.zeros((len(lines), 9), np.int64)
    depth = np.full(len(lines), np.nan)
    for row, line in enumerate(lines):
        separator = _separator(text, starts[line])
        name, name_end = next_field(text, starts[line] + 1, separator)
        if name == name_end:
            _fail(log, Fault.NO_NAME, line)
        first = upper = skip_blanks(text, name_end)
        while byte_of("A") <= text[unsigned(upper)] <= byte_of("Z"):  # as nearly all bases are
            upper += 1
        tags = last = field_end(text, upper, separator)
        if first == last or _is_tag(text, first, last):
            _note(log, Flaw.EMPTY_SEQUENCE, line)
            tags = last = first
        unstated = last - first == 1 and text[first] == byte_of("*")
        if unstated:
            last = first
        for i in range(upper, last):
            text[i] = BASE[text[i]]
            if text[i] == 0:
                _fail(log, Fault.BAD_BASES, line)
        length, tag, depth[row] = _read_segment_tags(text, tags, separator, line, log)
        if last > first and length != UNKNOWN and length != last - first:
            _note(log, Flaw.WRONG_LENGTH, line)
        if last > first or (length == UNKNOWN and not unstated):
            length = last - first
        if length == MAX_NUMBER:
            _fail(log, Fault.HUGE_LENGTH, line)
        table[row, LINE], table[row, LENGTH], table[row, DEPTH_TAG] = line, length, tag
        table[row, NAME], table[row, NAME_LENGTH] = name, name_end - name
        table[row, BASES], table[row, BASE_COUNT] = first, last - first
        table[row, TAGS] = tags = skip_blanks(text, tags)
        table[row, TAGS_LENGTH] = line_end(text, tags) - tags
    return table, depth


@helper
def _read_segment_tags(
    text: np.ndarray, stop: int, separator: int, line: int, log: np.ndarray
) -> tuple[int, int, float]:
    """The stated length, and which depth tag is the best one here, with its value."""
    length, best, depth = UNKNOWN, len(_DEPTH_KEYS), np.nan
    while True:
        start, stop = next_field(text, stop, separator)
        if start == stop:
            return length, best, depth
        if not _is_tag(text, start, stop):
            continue
        key = text[start] << 8 | text[start + 1]
        rank = 0
        while rank < len(_DEPTH_KEYS) and _DEPTH_KEYS[rank] != key:
            rank += 1
        if key != _LENGTH_KEY and rank == len(_DEPTH_KEYS):
            continue
        value = read_number(text, start + 5, stop)
        usable = value >= 0 if key == _LENGTH_KEY else not np.isnan(value)
        if not usable or (text[start + 3] != byte_of("i") and text[start + 3] != byte_of("f")):
            _note(log, Flaw.BAD_TAG, line, start, stop)
        if usable and key == _LENGTH_KEY:
            length = int(min(value, MAX_NUMBER))
        elif usable and rank < best:
            best, depth = rank, value


@kernel
def scan_links(
    text: np.ndarray, starts: np.ndarray, lines: np.ndarray, index: NameIndex, log: np.ndarray
) -> np.ndarray:
    """A table of the L lines whose segments are defined. A note is all from the CIGAR on."""
    links = np.empty((len(lines), 6), np.int64)
    names = np.empty((2 * len(lines), 2), np.int32)
    for row, line in enumerate(lines):
        separator = _separator(text, starts[line])
        stop = starts[line] + 1
        for end in range(2):
            name, name_end = next_field(text, stop, separator)
            sign, stop = next_field(text, name_end, separator)
            if stop - sign != 1 or not _is_sign(text[sign]):
                _fail(log, Fault.BAD_LINK, line)
            names[2 * row + end, 0], names[2 * row + end, 1] = name, name_end
            links[row, end] = text[sign] == byte_of("-")
        start, stop = next_field(text, stop, separator)
        (overlap, is_gapped), note = _read_overlap(text, start, stop), start
        is_plain = text[stop - 1] == byte_of("M") and read_digits(text, start)[1] == stop - 1
        if overlap == 0 and text[stop - 1] == byte_of("S"):
            _note(log, Flaw.CLIPPED_OVERLAP, line)
        elif is_gapped:
            _note(log, Flaw.GAPPED_OVERLAP, line)
        if 0 < overlap < UNKNOWN and is_digit(text[stop - 1]):
            _note(log, Flaw.BARE_OVERLAP, line)
        start, stop = next_field(text, stop, separator)
        if _is_tag(text, start, stop) and text[start] << 8 | text[start + 1] == _GAP_KEY:
            gap = read_number(text, start + 5, stop)
            overlap = -int(min(gap, MAX_NUMBER)) if gap > 0 else overlap
        else:
            is_plain &= start == stop
        links[row, OVERLAP], links[row, NOTE] = overlap, note
        links[row, NOTE_LENGTH] = 0 if is_plain else line_end(text, stop) - note
    segments, count = look_up_all(index, text, names), 0
    for row, line in enumerate(lines):
        links[row, TAIL] += 2 * segments[2 * row]
        links[row, HEAD] += 2 * segments[2 * row + 1]
        if links[row, TAIL] < 0 or links[row, HEAD] < 0:
            _note(log, Flaw.UNDEFINED_LINK, line)
            continue
        for column in range(5):
            links[count, column] = links[row, column]
        links[count, LINK_LINE] = line
        count += 1
    return links[:count]


@helper
def _is_sign(byte: int) -> bool:
    return byte == byte_of("+") or byte == byte_of("-")


@helper
def _read_overlap(text: np.ndarray, start: int, stop: int) -> tuple[int, bool]:
    """The smaller span of a CIGAR string, or UNKNOWN if it is none; and whether they differ."""
    if start == stop:
        return UNKNOWN, False
    on_tail = on_head = 0.0
    while start < stop:
        if not is_digit(text[start]):
            return UNKNOWN, False
        count, start = read_digits(text, start)
        operation = text[start] if start < stop else byte_of("M")
        if operation == byte_of("M") or operation == byte_of("=") or operation == byte_of("X"):
            on_tail += count
            on_head += count
        elif operation == byte_of("D") or operation == byte_of("N"):
            on_tail += count
        elif operation == byte_of("I") or operation == byte_of("S"):
            on_head += count
        elif operation != byte_of("H") and operation != byte_of("P"):
            return UNKNOWN, False
        start += 1
    return int(min(on_tail, on_head, MAX_NUMBER)), on_tail != on_head


@kernel
def scan_paths(
    text: np.ndarray,
    starts: np.ndarray,
    lines: np.ndarray,
    index: NameIndex,
    names_have_commas: bool,
    log: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For the P and W lines: the bounds of the fields that name them and of a P line's overlaps;
    their steps, with JUMP for each jump; and where each line's steps start."""
    titles = np.zeros((len(lines), 4), np.int64)
    most = len(text) + 1 if len(lines) else 0
    names, signs = np.empty((most, 2), np.int32), np.empty(most, np.uint8)
    first_step = np.zeros(len(lines) + 1, np.int64)
    count = 0
    for row, line in enumerate(lines):
        separator = _separator(text, starts[line])
        is_walk = text[starts[line]] == byte_of("W")
        titles[row, 0] = stop = starts[line] + 1
        for _ in range(5 if is_walk else 1):
            start, stop = next_field(text, stop, separator)
        titles[row, 1] = stop
        start, stop = next_field(text, stop, separator)
        if stop - start == 1 and text[start] == byte_of("*"):
            pass
        elif start == stop or (is_walk and not _is_arrow(text[start])):
            _fail(log, Fault.BAD_PATH, line)
        elif is_walk:
            count = _split_walk(text, start, stop, (names, signs), count)
        else:
            count = _split_path(text, start, stop, (names, signs), count, names_have_commas)
            if text[skip_blanks(text, stop)] == NEWLINE:
                _note(log, Flaw.NO_PATH_OVERLAPS, line)
        titles[row, 2], titles[row, 3] = next_field(text, stop, separator)
        first_step[row + 1] = count

    steps = look_up_all(index, text, names[:count])
    for row, line in enumerate(lines):
        for i in range(first_step[row], first_step[row + 1]):
            segment, sign = steps[i], signs[i]
            if segment < 0 and _is_sign(sign):  # it may be part of the name
                segment, sign = look_up(index, text, names[i, 0], names[i, 1] + 1), 0
            if sign == 0 or (segment < 0 and sign != _JUMP):
                flaw = Flaw.UNDEFINED_STEP if segment < 0 else Flaw.UNSIGNED_STEP
                _note(log, flaw, line, signed(names[i, 0]), signed(names[i, 1]))
            step = max(2 * segment + (sign == byte_of("-") or sign == byte_of("<")), -1)
            steps[i] = JUMP if sign == _JUMP else step
    return titles, steps, first_step


@kernel
def scan_overlaps(text: np.ndarray, start: int, stop: int, steps: np.ndarray) -> np.ndarray:
    """From a P line's overlaps, each step's with the one before: UNKNOWN where none is stated.

    A jump's distance is a negative overlap. Empty unless there is one value for each join.
    """
    overlaps, is_first = np.full(len(steps), UNKNOWN), True
    for i in range(len(steps)):
        if steps[i] == JUMP or is_first:
            is_first &= steps[i] == JUMP
            continue
        if start >= stop:
            return overlaps[:0]
        end = start
        while end < stop and text[end] != byte_of(","):
            end += 1
        distance = read_number(text, start, end - 1)
        if text[end - 1] != byte_of("J"):
            overlaps[i] = _read_overlap(text, start, end)[0]
        elif abs(distance) < MAX_NUMBER:
            overlaps[i] = -int(distance)
        start = end + 1
    return overlaps if start >= stop else overlaps[:0]


@helper
def _is_arrow(byte: int) -> bool:
    return byte == byte_of(">") or byte == byte_of("<")


@helper
def _split_walk(text: np.ndarray, start: int, stop: int, steps: _Steps, count: int) -> int:
    """Add a W line's steps after the first `count`. Return the new number of steps."""
    names, signs = steps
    while start < stop:
        end = start + 1
        while end < stop and not _is_arrow(text[unsigned(end)]):
            end += 1
        names[count, 0], names[count, 1], signs[count] = start + 1, end, text[start]
        count += 1
        start = end
    return count


@helper
def _split_path(
    text: np.ndarray, start: int, stop: int, steps: _Steps, count: int, names_have_commas: bool
) -> int:
    """As `_split_walk`, for a P line. A missing sign is 0, and a jump is a step without a name."""
    names, signs = steps
    while start < stop:
        end = start
        while end < stop and (
            (text[unsigned(end)] != byte_of(",") and text[unsigned(end)] != _JUMP)
            or (names_have_commas and not _is_sign(text[end - 1]))
        ):
            end += 1
        if end > start:
            is_signed = _is_sign(text[end - 1])
            names[count, 0], names[count, 1] = start, end - is_signed
            signs[count] = text[end - 1] * is_signed
            count += 1
        if text[end] == _JUMP:
            names[count, 0], names[count, 1], signs[count] = end, end, _JUMP
            count += 1
        start = end + 1
    return count
