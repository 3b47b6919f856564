"""GFA 1.0 to 1.2, and rGFA. Segments are read first, so that lines may come in any order."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from explorer.core.errors import DataError
from explorer.core.formats import gfa_scan as scan
from explorer.core.formats.fields import NEWLINE
from explorer.core.formats.flaws import Flaw, Flaws
from explorer.core.formats.gfa_scan import DEPTH_TAGS, Fault
from explorer.core.formats.gfa_tags import text_tags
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
from explorer.core.path_names import parse_name, walk_name
from explorer.core.positions import with_own_reference
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged, decode, starts_of

ErrorMaker = Callable[..., DataError]  # from a cause, and perhaps a line, to the error to raise
_Texts = Iterable[tuple[np.ndarray, np.ndarray]]  # blocks of lines, with the lines' numbers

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

    def only(self, kinds: bytes) -> "_Block":
        if len(lines := self.lines(kinds)) == len(self.kinds):
            return self
        first = self.starts[lines]
        text = Ragged.from_slices(self.text, first, self.ends[lines] + 1 - first).values
        return replace(self, text=text, line_numbers=self.line_numbers[lines])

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
    return parse(source.error, texts, bases, flaws, Workers(source.threads, progress))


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

    references = [name for block in blocks for name in _reference_samples(block)]
    links, notes, path_lines, steps, jumps = _links_and_paths(blocks, index, workers)
    del index, first, kept
    workers.progress.report("Joining links")
    depth = _mean_depth(segments.depth, depth_tag, segments.length, links.overlap)
    graph = segment_graph(segments._replace(depth=depth), links, flaws, workers.progress)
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
) -> tuple[Segments, np.ndarray, deque[_Block], dict[str, int]]:
    """The segments, which of DEPTH_TAGS each has, the lines that wait, and what is left out."""

    def scan_block(numbered: tuple[np.ndarray, np.ndarray]) -> tuple[Any, ...]:
        block = _Block(error, flaws, *numbered)
        for line in block.lines(b"E").tolist():
            if _GFA2_EDGE.match(block.text[block.starts[line] : block.ends[line]].tobytes()):
                raise error(
                    "an edge of GFA 2, far into a file that starts as GFA 1. To have both read, "
                    "make `H VN:Z:2.0` its first line.",
                    block.line_numbers[line],
                )
        table, depth = block.scan(b"S", scan.scan_segments)
        names, sequences, tags = (
            Ragged.from_slices(block.text, table[:, start], table[:, start + 1])
            for start in (scan.NAME, scan.BASES, scan.TAGS)
        )
        lines, tag = block.line_numbers[table[:, scan.LINE]], table[:, scan.DEPTH_TAG]
        segments = Segments(names, sequences, table[:, scan.LENGTH].copy(), depth, tags, lines)
        return segments, tag.astype(np.int8), block, block.only(_LINKS_AND_PATHS)

    parts, waiting, left_out = [], deque[_Block](), dict.fromkeys(_LEFT_OUT, 0)
    for segments, depth_tag, block, rest in workers.stream(scan_block, texts):
        names, sequences, length, depth, tags, lines = segments
        bases.append(sequences.values)
        parts.append((names, tags, sequences.lengths, length, depth, lines, depth_tag))
        waiting.append(rest)
        for name, kind in _LEFT_OUT.items():
            left_out[name] += len(block.lines(kind))
    all_names, all_tags, *columns = zip(*parts, strict=True)
    counts, length, depth, lines, depth_tag = map(np.concatenate, columns)
    if not len(lines):
        raise error("there are no segments (S lines), and so no graph. The file may be truncated.")
    sequences = Ragged(bases.values(), starts_of(counts))
    names, tags = Ragged.join(all_names), Ragged.join(all_tags)
    segments = Segments(names, sequences, length, depth, tags, lines.astype(np.uint32))
    return segments, depth_tag, waiting, left_out


def _distinct(error: ErrorMaker, flaws: Flaws, segments: Segments, first: np.ndarray) -> np.ndarray:
    """The segments that are not repeats of an earlier one."""
    repeated, lines = first != np.arange(len(first)), segments.lines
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


def _links_and_paths(
    blocks: deque[_Block], index: NameIndex, workers: Workers
) -> tuple[Links, Ragged, list[_PathLine], Ragged, dict[tuple[str, str], int]]:
    """The links with their notes; the paths with their steps; and the jumps' distances."""
    names_have_commas = ord(",") in index.values or ord(";") in index.values

    def scan_block(block: _Block) -> tuple[Any, ...]:
        table = block.scan(b"L", scan.scan_links, index)
        notes = Ragged.from_slices(block.text, table[:, scan.NOTE], table[:, scan.NOTE_LENGTH])
        tail, head = (table[:, end].astype(np.int32) for end in (scan.TAIL, scan.HEAD))
        lines = block.line_numbers[table[:, scan.LINK_LINE]].astype(np.uint32)
        bounds, *arrays = block.scan(b"PW", scan.scan_paths, index, names_have_commas)
        steps, rows = Ragged(*arrays), enumerate(block.lines(b"PW").tolist())
        paths = [_path_line(block, line, bounds[row], steps[row]) for row, line in rows]
        return tail, head, table[:, scan.OVERLAP].copy(), lines, notes, paths, steps, _jumps(block)

    parts, total = [], len(blocks)
    # Blocks are let go of as they are read, so that their text is freed.
    for part in workers.stream(scan_block, (blocks.popleft() for _ in range(total))):
        parts.append(part)
        workers.progress.report("Reading links and paths", len(parts) / total)
    *columns, notes, paths, steps, jumps = zip(*parts, strict=True)
    links = Links(*map(np.concatenate, columns))
    return links, Ragged.join(notes), [*chain(*paths)], Ragged.join(steps), dict(chain(*jumps))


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
    depth = np.where(tag > summed, value / np.maximum(length, 1), value)
    if (tag == summed).any():
        depth = np.where(tag == summed, kmer_depth(value, length, overlap), depth)
    return depth.astype(np.float32)
