"""Where a picture's parts fall in a rectangle, at one zoom and scroll position."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF

from explorer.core.alignment.bubble import Role
from explorer.core.drawing.axis import LETTER_PITCH, MAX_PITCH, Axis, fits, fitting_pitch
from explorer.core.drawing.picture import Picture
from explorer.ui.kit import theme

RULER_HEIGHT = 28
ROWS_HEADING = 28
ROW_HEIGHT = 22
LANE_HEIGHT = 50  # with room for a caption; more is used if the view has it
MATE_HEIGHT = 14
ARC_HEIGHT = 17
GENE_HEIGHT = 16
_MIN_LANE_HEIGHT = 15
_RIGHT_MARGIN = 14


@dataclass(frozen=True)
class Viewport:
    """A drawing's zoom and scroll, in pixels. `pitch` is None while it fits the width."""

    pitch: float | None = None
    x: float = 0
    lanes_y: float = 0
    rows_y: float = 0
    unfolded: frozenset[int] = field(default_factory=frozenset)
    widths: float = 1  # a wrapped figure is fitted to several widths


def _names_width(picture: Picture, width: float) -> float:
    """Long names are shortened further if that makes room for the letters."""
    metrics = QFontMetricsF(theme.font(12))
    longest = max(metrics.horizontalAdvance(row.title) for row in picture.rows)
    wide, narrow = (max(min(longest, 150, share * width), 46) + 24 for share in (0.22, 0.155))

    def shows_letters(names: float) -> bool:
        return fits(picture.layout, max(width - names - _RIGHT_MARGIN, 50), LETTER_PITCH)

    return narrow if narrow < wide and shows_letters(narrow) and not shows_letters(wide) else wide


def lane_count(picture: Picture) -> int:
    """How many lanes, one above another, the picture's graph takes."""
    return int(np.ptp(picture.layout.lane)) + 1


def arcs_height(picture: Picture) -> int:
    """The pixels that a snarl's arcs take above the lanes."""
    return ARC_HEIGHT * (max(picture.arc_levels, default=-1) + 1)


def head_height(picture: Picture) -> int:
    """The pixels that the ruler and the genes take above the graph."""
    return RULER_HEIGHT + (GENE_HEIGHT * picture.genes.lanes + 3) * bool(picture.genes.bars)


class Trail(QColor):
    """A tint that is also drawn around its edge's box and along its line, as it marks a walk."""


class Frame:
    """The pixel geometry of a picture in one rectangle and viewport."""

    def __init__(
        self, picture: Picture, rect: QRectF, view: Viewport, rows_height: float | None = None
    ) -> None:
        self.picture, self.layout, self.rect = picture, picture.layout, rect
        self.tints: dict[int, QColor] = {}  # by edge, from the colouring that views share
        self.popping: Collection[int] = ()  # edges that a previewed pop removes
        self.marked: frozenset[str] = frozenset()  # the names of a sample's paths
        self.left = rect.left() + _names_width(picture, rect.width())
        self.room = max(rect.right() - self.left - _RIGHT_MARGIN, 50)
        span = self.room * view.widths
        pitch = view.pitch or fitting_pitch(self.layout, span, view.unfolded)
        self.axis = Axis(self.layout, pitch, span, view.unfolded)
        self.letters = self.layout.alignment is not None and self.axis.pitch >= LETTER_PITCH

        lanes, extra = lane_count(picture), MATE_HEIGHT * picture.has_mates
        free = rect.height() - head_height(picture) - ROWS_HEADING
        arcs = arcs_height(picture)
        all_rows = ROW_HEIGHT * len(picture.rows) + 6
        if rows_height is None:
            spare = max(free - arcs - lanes * (LANE_HEIGHT + extra), 0.3 * free)
            rows_height = min(all_rows, spare // ROW_HEIGHT * ROW_HEIGHT + 6)
        top = rect.top() + head_height(picture)
        self.graph = QRectF(self.left, top, self.room, free - rows_height)
        self.rows = QRectF(rect.left(), rect.bottom() - rows_height, rect.width(), rows_height)
        share = (self.graph.height() - arcs - 10) / lanes
        self.lane_height = float(np.clip(share, _MIN_LANE_HEIGHT, 76 + extra))
        self.box_height = min(22.0, self.lane_height - 4)
        self.has_captions = self.lane_height >= 38 + extra
        self.has_mates = picture.has_mates and self.lane_height >= 38

        content = (self.axis.width, arcs + lanes * self.lane_height + 10, all_rows)
        shown = (self.room, self.graph.height(), rows_height)
        self.scroll_range = np.subtract(content, shown).clip(0).tolist()
        x, lanes_y, rows_y = np.clip([view.x, view.lanes_y, view.rows_y], 0, self.scroll_range)
        self.view = replace(view, x=float(x), lanes_y=float(lanes_y), rows_y=float(rows_y))
        self.x0 = self.left - x + max(self.room - self.axis.width, 0) / 2
        slack = max(self.graph.height() - arcs - lanes * self.lane_height, 10) / 2
        top_lane = self.layout.lane.min()
        self.arcs_bottom = self.graph.top() + slack + arcs - lanes_y
        self._y0 = self.arcs_bottom + (0.5 - top_lane) * self.lane_height
        self._y0 += (6 * self.has_captions) - self.has_mates * MATE_HEIGHT / 2

    def moved_to(self, rect: QRectF) -> "Frame":
        """The same columns, rows and colours in another rectangle."""
        view = self.view
        if view.pitch:
            room = Frame(self.picture, rect, view).room
            view = replace(view, pitch=min(view.pitch * room / self.room, MAX_PITCH))
            axis = Frame(self.picture, rect, view).axis
            is_same = axis.pitch == self.axis.pitch and axis.width == self.axis.width
            view = view if is_same else replace(view, x=axis.x_of(self.axis.column_at(view.x)))
        frame = Frame(self.picture, rect, view)
        frame.tints, frame.popping, frame.marked = self.tints, self.popping, self.marked
        return frame

    @property
    def whole_rows(self) -> range:
        """The rows of paths that are at least half in view."""
        first = round(self.view.rows_y / ROW_HEIGHT)
        stop = round((self.view.rows_y + self.rows.height() - 4) / ROW_HEIGHT)
        return range(first, min(stop, len(self.picture.rows)))

    def lane_y(self, lane: np.ndarray) -> np.ndarray:
        """The y of each lane's middle."""
        return self._y0 + lane * self.lane_height

    def row_y(self, row: int) -> float:
        """The y of the middle of a path's row."""
        return self.rows.top() + (row + 0.5) * ROW_HEIGHT + 2 - self.view.rows_y

    def spans(self, start: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The left and right edges of runs of columns."""
        return self.x0 + self.axis.left(start), self.x0 + self.axis.right(stop)

    @cached_property
    def visible_columns(self) -> tuple[int, int]:
        """The start and stop of the alignment columns in view."""
        first, last = (self.axis.column_at(x - self.x0) for x in (self.left, self.left + self.room))
        return int(first), min(int(np.ceil(last)), self.layout.columns)

    @cached_property
    def visible_rows(self) -> range:
        """The rows of paths in view."""
        first = int(self.view.rows_y // ROW_HEIGHT)
        stop = first + int(self.rows.height() // ROW_HEIGHT) + 2
        return range(first, min(stop, len(self.picture.rows)))

    @cached_property
    def visible_folds(self) -> np.ndarray:
        """The folded runs in view, as rows of (number, start, stop)."""
        first, last = self.visible_columns
        folds = np.column_stack([self.axis.folded, self.layout.folds[self.axis.folded]])
        return folds[(folds[:, 2] > first) & (folds[:, 1] < last)]

    @cached_property
    def junctions(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and y of every junction."""
        after, before = self.spans(self.layout.at, self.layout.at)
        return before + self.layout.side * (after - before), self.lane_y(self.layout.junction_lane)

    @cached_property
    def boxes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each edge: the left and right of its box, and its middle height."""
        left, right = self.spans(self.layout.start, self.layout.stop)
        pad = min(3.0, self.axis.gutter / 8)
        return left - pad, right + pad, self.lane_y(self.layout.lane)

    @cached_property
    def visible_edges(self) -> np.ndarray:
        """The edges that reach into the view."""
        bubble, (x, _) = self.picture.bubble, self.junctions
        inside = (x[bubble.head] >= self.left) & (x[bubble.tail] <= self.left + self.room)
        return np.flatnonzero(inside & (bubble.role != Role.HIDDEN))

    def box(self, edge: int) -> QRectF:
        """An edge's box, cut to about the view, as it can be millions of pixels wide."""
        left, right, y = (float(values[edge]) for values in self.boxes)
        left, right = max(left, self.left - 20), min(right, self.left + self.room + 20)
        return QRectF(left, y - self.box_height / 2, right - left, self.box_height)

    def edge_at(self, point: QPointF) -> int | None:
        """The edge whose box is under a point, if any."""
        left, right, y = self.boxes
        hit = (left - 2 <= point.x()) & (point.x() <= right + 2) & (self.picture.bubble.length > 0)
        found = np.flatnonzero(hit & (np.abs(y - point.y()) <= self.box_height / 2 + 2))
        return int(found[0]) if len(found) and self.graph.contains(point) else None

    def row_at(self, point: QPointF) -> int | None:
        """The path whose row is under a point, if any."""
        row = round((point.y() - self.row_y(0)) / ROW_HEIGHT)
        return row if self.rows.contains(point) and 0 <= row < len(self.picture.rows) else None

    def column_at(self, point: QPointF) -> int | None:
        """The alignment column under a point; None in a gutter or fold, or if unaligned."""
        column = self.axis.column_at(point.x() - self.x0)
        inside = point.x() >= self.left and self.rect.contains(point) and self.layout.alignment
        return int(column) if inside and column % 1 and self.fold_at(point) is None else None

    def fold_at(self, point: QPointF) -> int | None:
        """The folded run under a point, if any."""
        left, right = self.spans(self.visible_folds[:, 1], self.visible_folds[:, 2])
        found = self.visible_folds[(left <= point.x()) & (point.x() <= right), 0]
        return int(found[0]) if len(found) and point.x() >= self.left else None
