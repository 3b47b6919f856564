"""Where everything in a bubble's drawing goes, in columns and lanes.

Boundary b lies between columns b - 1 and b. Junctions sit on boundaries, and the drawing
opens a gutter there for their connectors.
"""

from dataclasses import dataclass

import numpy as np

from explorer.core import dna, units
from explorer.core.alignment.bubble import FLANK_BASES, Bubble, Role
from explorer.core.alignment.columns import Alignment, align, differences
from explorer.core.alignment.routes import ears as ears_of
from explorer.core.drawing.lanes import assign_lanes
from explorer.core.errors import DataError
from explorer.core.progress import Progress
from explorer.core.ragged import distinct

MAX_ALIGNED_BASES = 10_000_000
MAX_ALIGNED_EDGES = 20_000
MAX_ABREAST = 500
MIN_FOLD = 40
FOLD_CONTEXT = 6


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns and lanes of a bubble's junctions and edges."""

    bubble: Bubble
    ears: list[np.ndarray]
    alignment: Alignment | None
    why_unaligned: str
    columns: int
    origin: int  # the first column after the entrance's flank: number 1 on the ruler
    # For each junction. `side` places it in its gutter, from 0 (left) to 1 (right).
    at: np.ndarray
    side: np.ndarray
    junction_lane: np.ndarray
    # For each edge. Its label's box covers the columns from `start` to `stop`.
    lane: np.ndarray
    start: np.ndarray
    stop: np.ndarray
    # For each column: whether it holds different bases, and whether some path has a gap in it.
    mismatch: np.ndarray
    indel: np.ndarray
    folds: np.ndarray  # rows of (start, stop): long runs of columns in which nothing changes
    context: str  # the bases before the first column, where the entrance is a junction

    @property
    def differing_columns(self) -> int:
        """How many columns hold a mismatch or a gap."""
        return int(np.count_nonzero(self.mismatch | self.indel))


def why_not_aligned(bubble: Bubble) -> str:
    """Why a bubble cannot be aligned; empty if it can."""
    if not bubble.has_bases:
        return "the file has no bases for it"
    if bubble.length.sum() > MAX_ALIGNED_BASES:
        return f"its labels hold over {units.bases(MAX_ALIGNED_BASES)}"
    if np.count_nonzero(bubble.length) > MAX_ALIGNED_EDGES:
        return f"it has over {MAX_ALIGNED_EDGES:,} labels"
    return ""


def lay_out(bubble: Bubble, progress: Progress, has_tips: bool = False) -> Layout:
    """Align a bubble if that can be done, and place it. Refuses one with too many branches."""
    if bubble.abreast.max() > MAX_ABREAST:
        raise DataError(
            f"This superbubble has {bubble.abreast.max():,} branches side by side, and at most "
            f"{MAX_ABREAST} are drawn. Choose one of those nested in it."
        )
    ears = ears_of(bubble)
    why = why_not_aligned(bubble)
    alignment = None if why else align(bubble, ears, progress, has_tips)
    if alignment and alignment.unrelated and bubble.graph.mates is None:  # mates need columns
        alignment, why = None, "its arms are no more alike than chance"
    progress.report("Laying out")
    side = _sides(bubble)
    at, start, stop = _spans(bubble, alignment, side)
    junction_lane, lane = _lanes(bubble, ears, at)
    mismatch = indel = np.zeros(0, np.bool_)
    folds = np.zeros((0, 2), np.int64)
    if alignment:
        mismatch, indel = differences(bubble, alignment, at)
        folds = _folds(alignment, at, mismatch)
    origin = int(bubble.length[0]) if bubble.role[0] == Role.FLANK else 0
    return Layout(
        bubble, ears, alignment, why, int(at[-1]), origin, at, side, junction_lane,
        lane, start, stop, mismatch, indel, folds, _context(bubble) if alignment else "",
    )  # fmt: skip


def _context(bubble: Bubble) -> str:
    """In a de Bruijn graph paths part just at a variant, so its context is in the entrance."""
    graph, strands = bubble.graph, bubble.strand[bubble.out_edges(0)]
    if not graph.k or strands.max() < 0:
        return ""
    entrance = graph.strand_ends(strands.max(keepdims=True))[0]
    return dna.text_of(graph.vertex_ends(entrance, FLANK_BASES).values[-FLANK_BASES:])


def _sides(bubble: Bubble) -> np.ndarray:
    """Each junction's place in its gutter: at the end of a segment's box, or midway."""
    side = np.full(bubble.junctions, 0.5)
    boxes = (bubble.length > 0) & bubble.is_segment
    side[bubble.tail[boxes]] += 0.5
    side[bubble.head[boxes]] -= 0.5
    gaps = (bubble.length > 0) & (bubble.strand < 0)  # scaffolds' boxes of N, on links
    side[bubble.tail[gaps]] = side[bubble.head[gaps]] = 0.5
    return side


def _spans(
    bubble: Bubble, alignment: Alignment | None, side: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each junction's boundary, and the start and stop of each edge's box."""
    at = [0] * bubble.junctions
    start = np.zeros(len(bubble.tail), np.int64)
    stop = np.zeros_like(start)
    ends = zip(bubble.tail.tolist(), bubble.head.tolist(), strict=True)
    for edge, (tail, head) in enumerate(ends):
        start[edge], stop[edge] = at[tail], at[tail] + bubble.length[edge]
        if alignment and bubble.length[edge]:
            columns = alignment.columns[edge]
            stop[edge] = columns[-1] + 1
            if side[tail] == 1 or bubble.role[bubble.in_edges[tail]].tolist() == [Role.HIDDEN]:
                at[tail] = start[edge] = min(
                    alignment.columns[e][0] for e in bubble.out_edges(tail) if bubble.length[e]
                )
        at[head] = max(at[head], stop[edge])
    boundaries = np.array(at)
    if alignment:
        # A box runs from junction to junction, and what it lacks there is a gap.
        stop = np.where(bubble.length > 0, boundaries[bubble.head], stop)
    return boundaries, start, stop


def _lanes(bubble: Bubble, ears: list[np.ndarray], at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each junction's and each edge's lane. An ear within one gutter needs none of its own."""
    ear_at = np.zeros(bubble.junctions, np.int64)  # counting only the ears with a lane
    edge_ear = np.zeros(len(bubble.tail), np.int64)
    spans: list[tuple[int, int]] = []
    hosts = []
    for ear in ears:
        first, last = bubble.tail[ear[0]], bubble.head[ear[-1]]
        number = ear_at[first]
        is_seen = (bubble.role[ear] != Role.HIDDEN).any()
        if not spans or (is_seen and (at[first] < at[last] or len(ear) > 1)):
            number = len(spans)
            spans.append((at[first], at[last]))
            hosts.append((ear_at[first], ear_at[last]))
        ear_at[bubble.head[ear[:-1]]] = edge_ear[ear] = number
    start, stop = np.array(spans).T.copy()
    lanes = assign_lanes(start, stop, np.array(hosts))
    return lanes[ear_at], lanes[edge_ear]


def _folds(alignment: Alignment, at: np.ndarray, mismatch: np.ndarray) -> np.ndarray:
    columns = alignment.columns.values
    jumps = np.flatnonzero(np.diff(columns) != 1)
    differing = np.flatnonzero(mismatch)
    changes = at, differing, differing + 1, columns[jumps] + 1, columns[jumps + 1]
    cuts = distinct(np.concatenate(changes))
    runs = np.column_stack([cuts[:-1], cuts[1:]])
    return runs[np.diff(cuts) >= MIN_FOLD] + [FOLD_CONTEXT, -FOLD_CONTEXT]
