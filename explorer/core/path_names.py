"""What a path's name says: its sample, haplotype and chromosome, and where on that it starts.

docs/terms.md lists the spellings. A W line is held under the name that a P line would have.
"""

import re
from typing import NamedTuple

_NUMBER = r"\d{1,15}"
_GROUPED = r"\d{1,3}(?:,\d{3}){1,4}|\d{1,15}"  # samtools repeats a region as it was typed
_RANGE = re.compile(
    rf"(?:\[(?P<bracket>{_NUMBER})(?:-{_NUMBER})?\]"  # vg
    rf"|_sub_(?P<sub>{_NUMBER})_{_NUMBER}"  # Minigraph-Cactus
    rf"|:(?P<start>{_GROUPED})-(?P<end>{_GROUPED}|\*|)"  # odgi, bedtools and samtools
    r"(?P<strand>/rc|\([-+]\)|_inv)?)$"
)
_CACTUS = re.compile(r"id=([^|#]+?)(?:\.(\d+))?\|")
_NO_SAMPLE = re.compile(r"\*#[^#]*#")
_FILE_AND_SAMPLE = re.compile(r"([^#]*)#([^#]*[^#\d][^#]*#\d+)#(?!\d+$)(.+)")


class PathName(NamedTuple):
    """The parts of a name such as `HG002#1#chr6:100-200`."""

    sample: str  # HG002
    haplotype: str  # HG002#1
    chrom: str  # chr6
    whole: str  # HG002#1#chr6, the name of the whole chromosome's path
    start: int = 0  # counted from 0
    is_reversed: bool = False  # the path spells the reverse complement of its range
    is_doubtful: bool = False  # the range fits the path neither from 0 nor from 1


def parse_name(name: str, length: int = 0) -> PathName:
    """Split a path's name. Its `length` in bases tells whether `:start-end` counts from 0 or 1."""
    if no_sample := _NO_SAMPLE.match(name):
        name = name[no_sample.end() :]
    if cactus := _CACTUS.match(name):
        name = "#".join([*filter(None, cactus.groups()), name[cactus.end() :]])
    whole, start, is_reversed, is_doubtful = _split_ranges(name, length)
    if whole.count("#") > 2 and whole.endswith("#0"):  # vg's first phase block
        name = whole[:-2] + name[len(whole) :]
        whole, start, is_reversed, is_doubtful = _split_ranges(name, length)
    built = _FILE_AND_SAMPLE.fullmatch(whole)
    sample, *rest = built.groups() if built else whole.split("#", 2)
    sample, chrom = sample or whole, (rest or [sample])[-1] or whole
    has_haplotype = len(rest) == 2 or (len(rest) == 1 and len(chrom) <= 2 and chrom.isdecimal())
    haplotype = f"{sample}#{rest[0]}" if has_haplotype else sample
    return PathName(sample, haplotype, chrom, whole, start, is_reversed, is_doubtful)


def _split_ranges(name: str, length: int) -> tuple[str, int, bool, bool]:
    """The name without the ranges that end it, and the last three fields of a PathName.

    A piece cut from a piece has two ranges, whose starts add up.
    """
    start, is_reversed, is_doubtful = 0, False, False
    while (found := _RANGE.search(name)) and found.start():
        first = int((found["bracket"] or found["sub"] or found["start"]).replace(",", ""))
        size = start + length  # of this range; only the least that it can be, if it is an outer one
        if found["end"] == "":  # samtools, up to the chromosome's end
            first = max(first - 1, 0)
        elif found["end"] not in (None, "*"):
            span = int(found["end"].replace(",", "")) - first
            from_one = first > 0 and span + 1 == size
            is_doubtful |= not from_one and span != size
            first, size = first - from_one, span + from_one
        if found["strand"] in ("/rc", "(-)", "_inv"):
            start, is_reversed = max(size - start - length, 0), not is_reversed
        name, start = name[: found.start()], start + first
    return name, start, is_reversed, is_doubtful


def walk_name(fields: list[str], length: int) -> str:
    """The name for a W line, from its sample, haplotype, sequence, start and end.

    Its range counts from 0 whatever the walk's `length`, and is spelled so as to say so.
    """
    sample, haplotype, sequence, start, end = fields
    if re.fullmatch(r"[^#]+#\d+", sample) and haplotype == "0":
        sample, haplotype = sample.split("#")
    name = f"{sample.replace('#', '_')}#{haplotype}#{sequence}"
    if not re.fullmatch(_NUMBER, start):
        return name
    if not re.fullmatch(_NUMBER, end):
        return f"{name}[{start}]"
    return f"{name}:{start}-{end}" if int(end) - int(start) == length else f"{name}[{start}-{end}]"


def haplotype_order(haplotype: str) -> tuple[int, str]:
    """A sort key that puts `HG002#2` before `HG002#10`."""
    number = haplotype.rpartition("#")[2]
    return int(number) if re.fullmatch(_NUMBER, number) else -1, haplotype
