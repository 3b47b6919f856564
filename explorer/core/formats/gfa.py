"""GFA 1.0 to 1.2, and rGFA. Segments are read first, so that lines may come in any order."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats import gfa_scan as scan
from explorer.core.formats.fields import NEWLINE
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_scan import DEPTH_TAGS, Fault
from explorer.core.formats.gfa_tags import text_tags
from explorer.core.formats.growing import Growing, GrowingRows
from explorer.core.formats.names import NameIndex, index_names
from explorer.core.formats.paths import (
    ListedPaths,
    follow,
    ring_lengths,
    with_more_paths,
    with_own_paths,
)
from explorer.core.formats.segments import UNKNOWN, Links, Segments, kmer_depth, segment_graph
from explorer.core.formats.source import Source
from explorer.core.formats.spool import Spool
from explorer.core.graph import Paths, SegmentGraph
from explorer.core.kernels import Workers
from explorer.core.memory import release_freed
from explorer.core.path_names import parse_name, walk_name
from explorer.core.positions import with_own_reference
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, decode

ErrorMaker = Callable[..., DataError]  # from a cause, and perhaps a line, to the error to raise
_Text = tuple[np.ndarray, np.ndarray]  # a block of lines, with the lines' numbers
_Texts = Iterable[_Text]

_FAULTS = {
    Fault.NO_NAME: "the S line has no name. The file may be truncated.",
    Fault.BAD_BASES: "the sequence holds something other than letters. Correct it, or write *.",
    Fault.BAD_LINK: "an L line needs two segments, each followed by + or -. "
    "The file may be truncated.",
    Fault.BAD_PATH: "the path has no steps, or they cannot be read. The file may be truncated.",
    Fault.HUGE_LENGTH: "the segment claims 10^12 bases or more. Correct its length.",
    Fault.BINARY: "binary data, not text. The file is damaged: copy or download it again.",
}
_LINKS_AND_PATHS = b"HLPWJ"
_GFA2_EDGE = re.compile(rb"E\s+\S+(\s+\S+[+-]){2}\s+\d")
_CIRCLE = re.compile(rb"\sTP:Z:circular\b(?:.*\sLN:i:(\d{1,12})\b)?")
_REFERENCES = re.compile(rb"\sRS:Z:([^\t]*)")
_LEFT_OUT = {"jumps": b"J", "containments": b"C"}


@dataclass
class _Block:
    """Whole lines of the file."""

    error: ErrorMaker
    flaws: Flaws
    text: np.ndarray
    line_numbers: np.ndarray

    def __post_init__(self) -> None:
        self.ends = np.flatnonzero(self.text == NEWLINE)
        self.starts, self.kinds = self._logged(scan.scan_lines, self.text, self.ends)

    def lines(self, kinds: bytes) -> np.ndarray:
        return np.flatnonzero(np.logical_or.reduce([self.kinds == kind for kind in kinds]))

    def scan(self, kinds: bytes, kernel: Callable, *arguments: Any) -> Any:
        """Run a kernel of `gfa_scan` on the lines of these types."""
        return self._logged(kernel, self.text, self.starts, self.lines(kinds), *arguments)

    def only(self, kinds: bytes) -> _Text:
        text, lines = self.text, self.lines(kinds)
        if len(lines) < len(self.kinds):
            first = self.starts[lines]
            text = Ragged.from_slices(text, first, self.ends[lines] + 1 - first).values
        return text, self.line_numbers[lines].astype(np.uint32)

    def _logged(self, kernel: Callable, *arguments: Any) -> Any:
        log = scan.new_log()
        result = kernel(*arguments, log)
        *flaws, (fault, line, _, _) = log.tolist()
        if fault:
            raise self.error(_FAULTS[Fault(fault)], self.line_numbers[line])
        for flaw, (count, line, start, stop) in enumerate(flaws):
            if count:
                what = self._describe(line, decode(self.text[start:stop].tobytes()))
                self.flaws.add(Flaw(flaw), count, self.line_numbers[line], what)
        return result

    def fields(self, line: int, stop: int) -> list[str]:
        """A line's fields, up to a place in the text."""
        text = decode(self.text[self.starts[line] : stop].tobytes())
        fields = map(str.strip, text.split("\t" if text[1:2] == "\t" else None))
        return [field for field in fields if field]

    def _describe(self, line: int, culprit: str) -> str:
        """What a line holds, or the tag or step of it that is at fault."""
        kind, *names = self.fields(line, min(self.ends[line], self.starts[line] + 1000))
        if kind == "L":
            return f"the link {''.join(names[:2])} → {''.join(names[2:4])}"
        if kind == "S":
            return f"{culprit} of " * bool(culprit) + f"segment {names[0]}"
        name = "#".join(names[: 3 if kind == "W" else 1])
        return f"the step {culprit} of " * bool(culprit) + f"path {name}"


class _PathLine(NamedTuple):
    """A P or W line, but for its steps."""

    line: int
    title: list[str]  # a name, or a W line's five fields
    overlaps: np.ndarray  # as `scan_overlaps` gives them
    circle: int  # the chromosome's length if it is stated to be circular; -1 if only that is stated


def read(source: Source, flaws: Flaws, progress: Progress) -> SegmentGraph:
    """The graph of a GFA file, with its paths."""
    bases = Spool()
    texts = source.line_blocks(progress, lambda: bases.size)
    graph = parse(source.error, texts, bases, flaws, Workers(source.threads, progress))
    release_freed()
    return graph


def parse(
    error: ErrorMaker, texts: _Texts, bases: Spool, flaws: Flaws, workers: Workers
) -> SegmentGraph:
    """The graph of blocks of GFA lines. The segments' bases are gathered in `bases`."""
    segments, depth_tag, blocks, left_out = _segments(error, texts, bases, flaws, workers)
    workers.progress.report("Indexing names")
    index, first = index_names(segments.names)
    if len(kept := _distinct(error, flaws, segments, first)) < len(first):
        segments, depth_tag = segments.take(kept), depth_tag[kept]
        index, _ = index_names(segments.names)

    del first, kept
    links, notes, path_lines, steps, jumps, references = _links_and_paths(
        error, blocks, index, flaws, workers
    )
    del index
    workers.progress.report("Joining links")
    segments = segments._replace(
        depth=_mean_depth(segments.depth, depth_tag, segments.length, links.overlap)
    )
    graph = segment_graph(segments, links, flaws, workers.progress)
    if len(notes.values):
        noted, note_of = np.flatnonzero(notes.lengths), np.full(graph.edge_count, -1)
        note_of[graph.links(links.tail[noted], links.head[noted])] = noted
        graph = replace(graph, link_notes=notes.take(note_of))
    del links
    listed = _listed(graph, path_lines, steps, jumps, flaws)
    graph, paths = follow(graph, listed, flaws, workers.progress)
    graph = with_own_paths(graph, _named(graph, paths, path_lines))
    marks, stable, rank_zero = text_tags(graph, workers.progress)
    graph = replace(graph, left_out=left_out, marks=marks)
    graph = with_more_paths(graph, stable) if stable else graph
    return replace(graph, paths=with_own_reference(graph, references, rank_zero))


def _segments(
    error: ErrorMaker, texts: _Texts, bases: Spool, flaws: Flaws, workers: Workers
) -> tuple[Segments, np.ndarray, deque[_Text], dict[str, int]]:
    """The segments, which of DEPTH_TAGS each has, the lines that wait, and what is left out."""

    def scan_block(numbered: _Text) -> tuple[Any, ...]:
        block = _Block(error, flaws, *numbered)
        for line in block.lines(b"E").tolist():
            if _GFA2_EDGE.match(block.text[block.starts[line] : block.ends[line]].tobytes()):
                raise error(
                    "an edge of GFA 2, far into a file that starts as GFA 1. To have both read, "
                    "make `H VN:Z:2.0` its first line.",
                    block.line_numbers[line],
                )
        table, depth = block.scan(b"S", scan.scan_segments)
        texts = [
            _slices(block.text, table[:, start], table[:, start + 1])
            for start in (scan.NAME, scan.BASES, scan.TAGS)
        ]
        lines = block.line_numbers[table[:, scan.LINE]]
        numbers = table[:, scan.LENGTH], depth, lines, table[:, scan.DEPTH_TAG]
        counts = [len(block.lines(kind)) for kind in _LEFT_OUT.values()]
        return *texts, numbers, counts, block.only(_LINKS_AND_PATHS)

    names, tags, starts = GrowingRows(), GrowingRows(), Growing(np.int64, 1)
    columns = [Growing(kind) for kind in (np.int64, np.float64, np.uint32, np.int8)]
    waiting, left_out = deque[_Text](), np.zeros(len(_LEFT_OUT), np.int64)
    for own_names, sequences, own_tags, numbers, counts, rest in workers.stream(scan_block, texts):
        names.append(own_names)
        tags.append(own_tags)
        starts.append(sequences.starts[1:] + bases.size)
        bases.append(sequences.values)
        for column, values in zip(columns, numbers, strict=True):
            column.append(values)
        waiting.extend([rest] if len(rest[0]) else [])
        left_out += counts
    length, depth, lines, depth_tag = (column.values() for column in columns)
    if not len(lines):
        raise error("there are no segments (S lines), and so no graph. The file may be truncated.")
    sequences = Ragged(bases.values(), starts.values())
    segments = Segments(names.rows(), sequences, length, depth, tags.rows(), lines)
    return segments, depth_tag, waiting, dict(zip(_LEFT_OUT, left_out.tolist(), strict=True))


def _slices(text: np.ndarray, first: np.ndarray, lengths: np.ndarray) -> Ragged:
    return Ragged.from_slices(text, first, lengths) if lengths.any() else Ragged.blank(len(first))


def _distinct(error: ErrorMaker, flaws: Flaws, segments: Segments, first: np.ndarray) -> np.ndarray:
    """The segments that are not repeats of an earlier one."""
    repeated, lines = first != np.arange(len(first), dtype=first.dtype), segments.lines
    assert lines is not None
    for again in np.flatnonzero(repeated).tolist():
        earlier = first[again]
        if segments.length[again] != segments.length[earlier] or not np.array_equal(
            segments.sequences[again], segments.sequences[earlier]
        ):
            raise error(
                f"the name {segments.names.text(again)!r} is already that of a different "
                f"segment, on line {lines[earlier]:,}. Rename one of them.",
                lines[again],
            )
        flaws.add(Flaw.REPEATED_SEGMENT, 1, lines[again], f"segment {segments.names.text(again)}")
    return np.flatnonzero(~repeated)


class _Rest(NamedTuple):
    """What the lines other than segments hold."""

    links: Links
    notes: Ragged  # for each link
    paths: list[_PathLine]
    steps: Ragged
    jumps: dict[tuple[str, str], int]  # their distances
    references: list[str]


def _links_and_paths(
    error: ErrorMaker, texts: deque[_Text], index: NameIndex, flaws: Flaws, workers: Workers
) -> _Rest:
    """Read the lines that have waited for the segments' names."""
    names_have_commas = ord(",") in index.values or ord(";") in index.values

    def scan_block(numbered: _Text) -> _Rest:
        block = _Block(error, flaws, *numbered)
        table = block.scan(b"L", scan.scan_links, index)
        lines = block.line_numbers[table[:, scan.LINK_LINE]]
        links = Links(table[:, scan.TAIL], table[:, scan.HEAD], table[:, scan.OVERLAP], lines)
        notes = _slices(block.text, table[:, scan.NOTE], table[:, scan.NOTE_LENGTH])
        paths, steps = [], Ragged.from_rows([], np.int32)
        if rows := block.lines(b"PW").tolist():
            bounds, *arrays = block.scan(b"PW", scan.scan_paths, index, names_have_commas)
            steps = Ragged(*arrays)
            paths = [_path_line(block, line, bounds[i], steps[i]) for i, line in enumerate(rows)]
        return _Rest(links, notes, paths, steps, dict(_jumps(block)), [*_reference_samples(block)])

    columns = [Growing(kind) for kind in (np.int32, np.int32, np.int64, np.uint32)]
    notes, steps, total = GrowingRows(), GrowingRows(np.int32), len(texts)
    paths, jumps, references = list[_PathLine](), dict[tuple[str, str], int](), list[str]()
    # Blocks are let go of as they are read, so that their text is freed.
    for part in workers.stream(scan_block, (texts.popleft() for _ in range(total))):
        for column, values in zip(columns, part.links, strict=True):
            column.append(np.asarray(values))
        notes.append(part.notes)
        steps.append(part.steps)
        paths += part.paths
        jumps |= part.jumps
        references += part.references
        workers.progress.report("Reading links and paths", 1 - len(texts) / total)
    links = Links(*(column.values() for column in columns))
    return _Rest(links, notes.rows(), paths, steps.rows(), jumps, references)


def _path_line(block: _Block, line: int, bounds: np.ndarray, steps: np.ndarray) -> _PathLine:
    _, title_end, start, stop = bounds.tolist()
    overlaps = np.empty(0, np.int64)
    if block.kinds[line] == ord("P") and stop - start > 1:
        overlaps = scan.scan_overlaps(block.text, start, stop, steps)
    tags = start - 1 if block.kinds[line] == ord("W") else stop
    circle = _CIRCLE.search(block.text[tags : block.ends[line]].tobytes())
    length = int(circle[1] or -1) if circle else 0
    return _PathLine(block.line_numbers[line], block.fields(line, title_end)[1:], overlaps, length)


def _reference_samples(block: _Block) -> Iterator[str]:
    """The samples that the headers' `RS` tags name."""
    for line in block.lines(b"H").tolist():
        if tag := _REFERENCES.search(block.text[block.starts[line] : block.ends[line]].tobytes()):
            yield from decode(tag[1]).split()


def _jumps(block: _Block) -> Iterator[tuple[tuple[str, str], int]]:
    """The ends of each J line that states a distance, on both strands, with that distance."""
    for fields in [block.fields(line, block.ends[line]) for line in block.lines(b"J").tolist()]:
        if len(fields) > 5 and re.fullmatch(r"[-+]?\d{1,12}", fields[5]):
            _, tail, tail_sign, head, head_sign = fields[:5]
            yield (tail + tail_sign, head + head_sign), int(fields[5])
            yield (head + "+-"[head_sign == "+"], tail + "+-"[tail_sign == "+"]), int(fields[5])


def _listed(
    graph: SegmentGraph,
    lines: list[_PathLine],
    steps: Ragged,
    jumps: dict[tuple[str, str], int],
    flaws: Flaws,
) -> ListedPaths:
    """The paths' steps. A jump is a break, with its distance from the P line or else a J line."""
    overlaps = [line.overlaps for line in lines]
    places = np.flatnonzero(steps.values == scan.JUMP)
    steps.values[places] = -1
    for place, row in zip(places.tolist(), steps.row_of(places).tolist(), strict=True):
        own, after = steps[row], place + 1 - steps.starts[row]
        if not 2 <= after < len(own) or min(own[after - 2], own[after]) < 0:
            continue
        if not len(overlaps[row]):
            overlaps[row] = np.full(len(own), UNKNOWN)
        ends = graph.vertex_name(own[after - 2]), graph.vertex_name(own[after])
        if overlaps[row][after] == UNKNOWN:
            overlaps[row][after] = -jumps.get(ends, 0)
            what = f"the jump {' → '.join(ends)}"
            flaws.add(Flaw.UNKNOWN_JUMP, ends not in jumps, lines[row].line, what)
    numbers = np.array([line.line for line in lines], np.int64)
    return ListedPaths(
        Ragged.blank(len(lines)), steps, numbers, Ragged.from_rows(overlaps, np.int64)
    )


def _named(graph: SegmentGraph, paths: Paths, lines: list[_PathLine]) -> Paths:
    """The paths with names, and as circles where a link closes a chromosome that starts at 0."""
    if not lines:
        return paths
    names = [
        line.title[0] if len(line.title) == 1 else walk_name(line.title, length)
        for line, length in zip(lines, paths.lengths.tolist(), strict=True)
    ]
    circles = ring_lengths(graph, paths)
    for path in np.flatnonzero(circles).tolist():
        circles[path] *= lines[path].circle < 0 or parse_name(names[path]).start == 0
    stated = np.array([line.circle for line in lines], np.int64)
    circles = np.where(stated > 0, stated, circles)
    return replace(paths, names=Ragged.from_texts(names), circles=circles)


def _mean_depth(
    value: np.ndarray, tag: np.ndarray, length: np.ndarray, overlap: np.ndarray
) -> np.ndarray:
    summed = DEPTH_TAGS.index("KC")
    depth = value.astype(np.float32)
    rows = np.flatnonzero((tag > summed) & (tag < len(DEPTH_TAGS)))
    depth[rows] = value[rows] / np.maximum(length[rows], 1)
    if len(rows := np.flatnonzero(tag == summed)):
        depth[rows] = kmer_depth(value[rows], length[rows], overlap)
    return depth
