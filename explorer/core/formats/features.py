"""Genes and other features, from BED, GFF3 and GTF files."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from urllib.parse import unquote

import numpy as np

from explorer.core.formats.fastx import first_line
from explorer.core.formats.source import Source
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, decode

MAX_FEATURES = 2_000_000
MAX_POSITION = 10**12
_GFF_ROW = re.compile(r"([^\t]+\t){3}[^\t]+\t[^\t]+\t[^\t]+\t[-+.?]\t[.012](\t|$)")
_BED_HEADER = re.compile(r"(track|browser)(\s+\D|$)|\S+\s+\w*start\s+\w*(end|stop)\b", re.I)
_NUMBER = re.compile(r"\d{1,3}(,\d{3})+|\d{1,13}(\.0*)?|\d(\.\d{1,12})?e\+?\d\d?", re.I | re.A)
_ATTRIBUTE = re.compile(r'([^\s=;"]+)(?:=([^;]*)|\s+"([^"]*)"|\s+([^;]*))')
_EXON_OWNER = re.compile(r'(?:^|;)\s*(?:Parent=([^;]*)|gene_id\s+"?([^";]*))')
_NAME_KEYS = ("Name", "gene_name", "gene", "locus_tag", "gene_id", "ID")
_WHOLE_SEQUENCES = {"region", "chromosome", "contig", "scaffold", "source", "supercontig"}
_PARTS = {"CDS", "UTR", "five_prime_UTR", "three_prime_UTR", "start_codon", "stop_codon", "intron"}
_FILE_NAME = re.compile(r"\.(bed|gff3?|gtf)(\.\w{2,3})?$", re.I)
_DIRECTIONS = {"+": 1, "-": -1}


@dataclass(frozen=True, eq=False)
class Features:
    """Named stretches of sequences, counted from 0 as in BED, in the order of their files."""

    files: list[str]  # the names of those
    sequences: list[str]  # what the first column calls them, each once
    sequence: np.ndarray  # for each feature, which of those it is on
    start: np.ndarray
    end: np.ndarray
    direction: np.ndarray  # 1, -1, or 0 if it has none
    names: Ragged
    exons: Ragged  # the start and end of each in turn, rising; none if the file gives none

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def texts(self) -> np.ndarray:
        """The names, as an array of text."""
        return np.array(self.names.texts(), np.dtypes.StringDType())

    def named(self, name: str) -> np.ndarray:
        """The features of that very name, or else of that name in another case."""
        found = self.names.rows_named(name)
        is_alike = not len(found) and name.isprintable()
        return np.flatnonzero(np.strings.lower(self.texts) == name.lower()) if is_alike else found


@dataclass(slots=True)
class _Feature:
    sequence: str
    start: int
    end: int
    direction: int
    name: str
    exons: list[tuple[int, int]] = field(default_factory=list)


def is_named_as_features(source: Source) -> bool:
    """Whether the file's name ends as that of a BED, GFF or GTF file, compressed or not."""
    return bool(_FILE_NAME.search(source.path.name))


def starts_as_features(source: Source) -> bool:
    """Whether the first line is one of a BED, GFF or GTF file."""
    line = decode(first_line(source))
    return bool(_GFF_ROW.match(line) or re.match(r"\S+\s+\d+\s+\d+(\s|$)", line))


def read_features(sources: Sequence[Source], progress: Progress) -> Features:
    """The features of these files: all those of a BED, and the genes of a GFF3 or GTF."""
    found: list[_Feature] = []
    for source in sources:
        lines = _lines(source, progress)
        first = next(lines, (0, ""))
        is_gff = _GFF_ROW.match(first[1]) or b"##gff-version" in source.head
        own = (_gff if is_gff else _bed)(source, chain([first] * bool(first[0]), lines))
        if not own:
            raise source.error("it holds no genes or other features. Leave it out.")
        found += own
        _check_count(source, len(found))
    sequences = {name: i for i, name in enumerate(dict.fromkeys(f.sequence for f in found))}
    return Features(
        [source.name for source in sources],
        list(sequences),
        np.array([sequences[f.sequence] for f in found], np.int64),
        np.array([f.start for f in found], np.int64),
        np.array([f.end for f in found], np.int64),
        np.array([f.direction for f in found], np.int64),
        Ragged.from_texts(_name(f) for f in found),
        Ragged.from_rows([np.array(_merged(f), np.int64) for f in found], np.int64),
    )


def _lines(source: Source, progress: Progress) -> Iterator[tuple[int, str]]:
    """The numbered lines but for comments, up to the sequences that may end a GFF3."""
    # Little of the text is kept, so none of it counts against the memory that is free.
    for text, numbers in source.line_blocks(progress, lambda: 2**62):
        for number, raw in zip(numbers.tolist(), text.tobytes().split(b"\n"), strict=False):
            if raw.startswith((b"##FASTA", b">")):
                return
            if (line := decode(raw).strip()) and line[0] != "#":
                yield number, line


def _check_count(source: Source, count: int) -> None:
    if count > MAX_FEATURES:
        raise source.error(f"over {MAX_FEATURES:,} features, the most that are read. Give fewer.")


def _stretch(source: Source, line: int, cells: Sequence[str], first: int) -> tuple[int, int]:
    """A start and an end, counted from 0. The file counts from `first`."""
    numbers = []
    for cell in cells:
        if not (cell.isdecimal() and len(cell) < 13):
            cell = cell.strip()
            if not _NUMBER.fullmatch(cell) or float(cell.replace(",", "")) % 1:
                raise source.error(f"{cell[:40]!r} is not a position. Correct the line.", line)
        numbers.append(int(float(cell.replace(",", ""))))
    start, end = numbers
    if end >= MAX_POSITION:
        raise source.error("the feature ends at 10^12 or beyond. Correct the line.", line)
    if start > end:
        raise source.error(f"the start, {start:,}, lies after the end. Swap them.", line)
    return max(start - first, 0), end


def _bed(source: Source, lines: Iterator[tuple[int, str]]) -> list[_Feature]:
    found: list[_Feature] = []
    for number, line in lines:
        if (not found or line.startswith(("track ", "browser "))) and _BED_HEADER.match(line):
            continue
        cells = line.split("\t")
        cells = [cell.strip(' "') for cell in (cells if len(cells) > 2 else line.split())]
        if len(cells) < 3:
            raise source.truncated("a BED line needs a sequence, a start and an end.", number)
        start, end = _stretch(source, number, cells[1:3], 0)
        name, _, sign = (*cells[3:6], "", "", "")[:3]
        found.append(feature := _Feature(cells[0], start, end, _DIRECTIONS.get(sign, 0), name))
        _check_count(source, len(found))
        # Other programs keep other things in these columns, so they count only if they fit.
        if len(cells) > 11 and all(re.fullmatch(r"(\d{1,12}(,|$))+", c) for c in cells[10:12]):
            sizes, offsets = (list(map(int, c.rstrip(",").split(","))) for c in cells[10:12])
            if cells[9] == str(len(sizes)) == str(len(offsets)):
                blocks = zip(offsets, sizes, strict=True)
                feature.exons = [(start + at, start + at + size) for at, size in blocks]
    return found


def _gff(source: Source, lines: Iterator[tuple[int, str]]) -> list[_Feature]:
    """The genes, with their exons. A file without any gives its outermost features instead.

    GFF3 ties a line to its gene through `Parent`, and GTF by `gene_id`.
    """
    genes: list[_Feature] = []
    others: dict[object, _Feature] = {}
    by_id: dict[tuple[str, str], _Feature] = {}
    parents: dict[tuple[str, str], str] = {}
    exons: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for number, line in lines:
        cells = line.split("\t", 8)
        if len(cells) < 8:
            raise source.truncated("a GFF or GTF line needs nine columns, with tabs.", number)
        sequence, kind, text = cells[0], cells[2], "".join(cells[8:])
        if kind in _WHOLE_SEQUENCES or (genes and kind in _PARTS):
            continue
        start, end = _stretch(source, number, cells[3:5], 1)
        if kind == "exon" and (owner := _EXON_OWNER.search(text)):
            key = sequence, (owner[1] or owner[2] or "").partition(",")[0]
            exons.setdefault(key, []).append((start, end))
            if genes:
                continue
        tags = {key: unquote(a) or b or c for key, a, b, c in _ATTRIBUTE.findall(text)}
        own, parent = tags.get("ID") or tags.get("gene_id", ""), tags.get("Parent", "")
        name = next((tags[key] for key in _NAME_KEYS if tags.get(key)), "")
        feature = _Feature(unquote(sequence), start, end, _DIRECTIONS.get(cells[6], 0), name)
        if kind in ("gene", "pseudogene") or kind.endswith("_gene"):
            genes.append(feature)
            by_id.setdefault((sequence, own), feature)
        elif parent:
            parents[sequence, own] = parent.partition(",")[0]
        elif not genes:  # the lines of one feature, as a GTF without genes has them, add up
            whole = others.setdefault((sequence, own, cells[6]) if own else number, feature)
            whole.start, whole.end = min(whole.start, start), max(whole.end, end)
        _check_count(source, max(len(genes), len(others)))
    if not genes:
        by_id = {key[:2]: feature for key, feature in others.items() if isinstance(key, tuple)}
    for (sequence, owner_id), stretches in exons.items():
        key = sequence, unquote(owner_id)
        if gene := by_id.get(key) or by_id.get((sequence, parents.get(key, "\t"))):
            gene.exons += stretches
    return genes or list(others.values())


def _name(feature: _Feature) -> str:
    """Its name on one line; or else its place."""
    name = " ".join(re.sub(r"[\x00-\x1f]", " ", feature.name).split())
    return f"{feature.sequence}:{feature.start + 1}-{feature.end}" if name in ("", ".") else name


def _merged(feature: _Feature) -> list[int]:
    """The bounds of the stretches that are in some exon."""
    bounds: list[int] = []
    for start, end in sorted(feature.exons):
        start, end = max(start, feature.start), min(end, feature.end)
        if bounds and start <= bounds[-1]:
            bounds[-1] = max(bounds[-1], end)
        elif start < end:
            bounds += start, end
    return bounds
