"""The painting routine: ruler, bands, the graph on its lanes, and the rows of paths."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen

from explorer.core import units
from explorer.core.alignment.bubble import Role
from explorer.core.ragged import runs_of
from explorer.ui.drawing.frame import (
    MATE_HEIGHT,
    ROW_HEIGHT,
    ROWS_HEADING,
    RULER_HEIGHT,
    Frame,
    Trail,
)
from explorer.ui.drawing.genes import paint_gene_track
from explorer.ui.drawing.marks import paint_backwards, paint_marks
from explorer.ui.drawing.strips import paint_context, paint_strip, visible_spans
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE, LEFT, RIGHT, set_type
from explorer.ui.model.pane import Highlight

_WIDEST_BAND = 320
_CROWDED_GUTTER = 7  # below this, boxes are too many and too small for outlines


def paint(painter: QPainter, frame: Frame) -> None:
    """Paint a whole frame, for the screen or for a figure."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    with _clipped(painter, _columns_area(frame)):
        _paint_bands(painter, frame)
    _paint_ruler(painter, frame)
    paint_gene_track(painter, frame)
    with _clipped(painter, frame.graph):
        _paint_graph(painter, frame)
    with _clipped(painter, frame.graph.adjusted(-10, 0, 10, 0)):
        paint_marks(painter, frame)
    _paint_entrance(painter, frame)
    _paint_rows(painter, frame)


def paint_highlight(painter: QPainter, frame: Frame, light: Highlight) -> None:
    """Outline an edge, path or column over `paint`, which need not then run again."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    rows, bubble = frame.picture.rows, frame.picture.bubble
    if light.column is not None:
        area = _columns_area(frame)
        for left, right in visible_spans(frame, np.array([[light.column, light.column + 1]])):
            column = QRectF(left, area.top(), right - left, area.height())
            painter.fillRect(column.intersected(area), theme.ACCENT_WASH)
    edges = rows[light.row].edges if light.row is not None else np.array([light.edge], float)
    edges = frame.visible_edges[np.isin(frame.visible_edges, edges)]
    with _clipped(painter, frame.graph):
        for edge in edges.tolist():
            painter.strokePath(_connector(frame, edge), QPen(theme.ACCENT, 2))
            if bubble.length[edge]:
                _outline(painter, frame.box(edge))
    with _clipped(painter, frame.rows):
        for row in frame.visible_rows:
            top = frame.row_y(row) - ROW_HEIGHT / 2 + 1
            if row == light.row:
                left, width = frame.rect.left() + 4, frame.rect.width() - 8
                _outline(painter, QRectF(left, top, width, ROW_HEIGHT - 2))
            elif light.row is None and len(edges) and light.edge in rows[row].edges:
                box = frame.box(edges[0]).intersected(_columns_area(frame))
                _outline(painter, QRectF(box.left(), top, box.width(), ROW_HEIGHT - 2))


def _outline(painter: QPainter, rect: QRectF) -> None:
    painter.setPen(QPen(theme.ACCENT, 1.6))
    painter.setBrush(theme.ACCENT_WASH)
    _draw_box(painter, rect)


def _draw_box(painter: QPainter, rect: QRectF) -> None:
    if rect.width() > 0:
        radius = min(5.0, rect.width() / 3)
        painter.drawRoundedRect(rect, radius, radius)


@contextmanager
def _clipped(painter: QPainter, rect: QRectF) -> Iterator[None]:
    painter.save()
    how = Qt.ClipOperation
    painter.setClipRect(rect, how.IntersectClip if painter.hasClipping() else how.ReplaceClip)
    yield
    painter.restore()


def _columns_area(frame: Frame) -> QRectF:
    bottom = min(frame.rows.bottom(), frame.row_y(len(frame.picture.rows)) - ROW_HEIGHT / 2)
    return QRectF(frame.graph.topLeft(), QPointF(frame.graph.right(), bottom))


def _paint_bands(painter: QPainter, frame: Frame) -> None:
    """A track under the ruler, continued down the drawing wherever that would not flood it."""
    layout, (first, last), area = frame.layout, frame.visible_columns, _columns_area(frame)
    for mask, track, band in (
        (layout.indel, theme.INDEL_TRACK, theme.INDEL_BAND),
        (layout.mismatch, theme.MISMATCH_TRACK, theme.MISMATCH_BAND),
    ):
        runs = runs_of(mask[first:last]) + first
        is_short = np.diff(frame.spans(*runs.T), axis=0)[0] <= _WIDEST_BAND
        spans = visible_spans(frame, _cut_at_gutters(frame, runs[is_short]))
        if frame.letters or len(runs) < frame.room / 12:
            for left, right in spans:
                painter.fillRect(QRectF(left, area.top(), right - left, area.height()), band)
        for left, right in spans + visible_spans(frame, runs[~is_short]):
            painter.fillRect(QRectF(left, area.top(), right - left, 4), track)


def _cut_at_gutters(frame: Frame, runs: np.ndarray) -> np.ndarray:
    gutters = frame.axis.gutters
    inside = gutters[(np.searchsorted(runs.ravel(), gutters) % 2 == 1) & ~np.isin(gutters, runs)]
    return np.sort(np.concatenate([runs.ravel(), inside, inside])).reshape(-1, 2)


def _paint_ruler(painter: QPainter, frame: Frame) -> None:
    layout, (first, last) = frame.layout, frame.visible_columns
    steps = (m * 10**e for e in range(1, 19) for m in (1, 2, 5))
    step = next(step for step in steps if step * frame.axis.pitch >= 70)
    # Each stretch between two folds is numbered where it starts, and at round numbers.
    starts = np.append(max(first, layout.origin), frame.visible_folds[:, 2]) - layout.origin + 1
    stops = np.append(frame.visible_folds[:, 1], last) - layout.origin
    numbers = []
    for i, (start, stop) in enumerate(zip(starts.tolist(), stops.tolist(), strict=True)):
        numbers += [start] * (start == 1 or i > 0)
        numbers += range(-(-start // step) * step, stop + 1, step)
    columns = np.array(numbers, np.int64) + layout.origin - 1
    inside = columns < layout.columns
    middles = np.mean(frame.spans(columns[inside], columns[inside] + 1), axis=0)

    set_type(painter, theme.MUTED, 11)
    metrics, top, free_from = QFontMetricsF(painter.font()), frame.rect.top(), -np.inf
    for number, x in zip(numbers, middles.tolist(), strict=False):
        text = f"{number:,}" if layout.alignment or number == 1 else units.bases(number)
        half = metrics.horizontalAdvance(text) / 2
        if max(free_from + half, frame.left) <= x <= frame.rect.right() - half:
            painter.drawText(QRectF(x - half, top + 4, 2 * half, 16), CENTRE, text)
            painter.drawLine(QLineF(x, top + RULER_HEIGHT - 7, x, top + RULER_HEIGHT - 2))
            free_from = x + half + 14


def _connector(frame: Frame, edge: int) -> QPainterPath:
    """From the tail's junction to the edge's box, and from there to the head's."""
    layout, bubble, (xs, ys) = frame.layout, frame.picture.bubble, frame.junctions
    tail, head = bubble.tail[edge], bubble.head[edge]
    path = QPainterPath()

    def near(x: float) -> float:
        return min(max(x, frame.left - 100), frame.left + frame.room + 100)

    def curve_to(x: float, y: float) -> None:
        here, x = path.currentPosition(), near(x)
        if y == here.y():
            path.lineTo(x, y)
        else:
            middle, bend = (here.x() + x) / 2, (x - here.x()) * 0.2
            path.cubicTo(middle + bend, here.y(), middle - bend, y, x, y)

    pad = min(3.0, frame.axis.gutter / 8)
    start = xs[tail] + pad * (1 - 2 * layout.side[tail])
    end = xs[head] + pad * (1 - 2 * layout.side[head])
    left, right, y = (float(values[edge]) for values in frame.boxes)
    path.moveTo(near(start), ys[tail])
    if bubble.length[edge]:
        curve_to(left, y)
        path.moveTo(near(right), y)
    elif layout.at[tail] < layout.at[head]:
        curve_to(left, y)
    if layout.stop[edge] < layout.at[head]:
        curve_to(xs[head] - layout.side[head] * frame.axis.gutter + pad, y)
    curve_to(end, ys[head])
    return path


def _paint_graph(painter: QPainter, frame: Frame) -> None:
    picture, bubble = frame.picture, frame.picture.bubble
    depth = np.where(bubble.role == Role.FLANK, np.nan, bubble.depth)
    deepest = np.nanmax(depth, initial=0)
    weight = 1 + 1.6 * np.clip(np.nan_to_num(depth / deepest if deepest else 0 * depth), 0, 1)
    weight *= min(1.0, 0.45 + frame.axis.gutter / 16)
    labels = frame.visible_edges[bubble.length[frame.visible_edges] > 0]
    y = frame.boxes[2]
    marked = picture.snarl.tips | picture.snarl.twice if picture.snarl else set()

    def line_colour(edge: int) -> QColor:
        return theme.FAULT if edge in frame.popping or edge in marked else theme.LINE

    labels = labels[np.abs(y[labels] - frame.graph.center().y()) < frame.graph.height() / 2 + 40]

    for edge in frame.visible_edges.tolist() if frame.tints else ():
        if isinstance(tint := frame.tints.get(edge), Trail):
            painter.strokePath(_connector(frame, edge), QPen(tint, 9))
            if bubble.length[edge]:
                painter.setPen(QPen(tint, 9))
                _draw_box(painter, frame.box(edge))
    for edge in labels.tolist():
        is_flank = bubble.role[edge] == Role.FLANK
        painter.setPen(QPen(theme.BAR if is_flank else line_colour(edge), weight[edge]))
        painter.setBrush(theme.PAPER if is_flank else frame.tints.get(edge, theme.BOX))
        if is_flank or frame.axis.gutter >= _CROWDED_GUTTER:
            _draw_box(painter, frame.box(edge))
        else:
            colour = theme.FAULT if edge in marked else frame.tints.get(edge, theme.BAR)
            painter.fillRect(frame.box(edge).adjusted(0, 2.5, 0, -2.5), colour)
        if frame.layout.alignment:
            paint_strip(painter, frame, picture.strip("label", edge), y[edge], frame.box_height - 5)
        if frame.has_mates:
            below = y[edge] + (frame.box_height + MATE_HEIGHT) / 2 + 2
            painter.setOpacity(0.75)
            if not frame.letters:
                box = frame.box(edge)
                painter.fillRect(QRectF(box.left() + 3, below - 4, box.width() - 6, 8), theme.BAR)
            paint_strip(painter, frame, picture.strip("mate", edge), below, MATE_HEIGHT - 3)
            painter.setOpacity(1)
    for edge in frame.visible_edges.tolist():
        pen = QPen(line_colour(edge), weight[edge], Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
        painter.strokePath(_connector(frame, edge), pen)
    _paint_junctions(painter, frame)
    if frame.axis.lead > 8 and frame.x0 + frame.axis.lead > frame.left:
        middle, height = float(frame.junctions[1][0]), frame.box_height
        end = QPointF(frame.x0 + frame.axis.lead + 3, middle)
        painter.setPen(QPen(theme.LINE, 1))
        painter.drawLine(end, QPointF(frame.junctions[0][0], middle))
        painter.setPen(QPen(theme.BAR, 1))
        painter.setBrush(theme.PAPER)
        _draw_box(painter, QRectF(frame.x0, middle - height / 2, frame.axis.lead + 3, height))
        paint_context(painter, frame, middle, height - 5)
    if frame.has_captions:
        _paint_captions(painter, frame, labels)


def _paint_entrance(painter: QPainter, frame: Frame) -> None:
    x, y = (float(values[0]) for values in frame.junctions)
    x = frame.x0 if frame.layout.context else x
    has_entrance = frame.picture.bubble.role[0] != Role.HIDDEN
    if has_entrance and frame.view.x == 0 and frame.graph.contains(frame.left, y):
        set_type(painter, theme.MUTED, 11)
        painter.drawText(QRectF(x - 108, y - 8, 100, 16), RIGHT, "entrance")


def _paint_junctions(painter: QPainter, frame: Frame) -> None:
    bubble, edges, (x, y) = frame.picture.bubble, frame.visible_edges, frame.junctions
    dots = np.union1d(bubble.tail[edges], bubble.head[edges])
    radius = min(4.0, max(1.2, frame.axis.gutter / 5))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.LINE if bubble.is_segment.any() else theme.INK)
    for dot in dots[frame.layout.side[dots] == 0.5].tolist():
        painter.drawEllipse(QPointF(x[dot], y[dot]), radius, radius)


def _paint_captions(painter: QPainter, frame: Frame, labels: np.ndarray) -> None:
    """Above each box, as much as fits before the connectors on either side."""
    set_type(painter, theme.MUTED, 11)
    metrics = QFontMetricsF(painter.font())
    for edge in labels.tolist():
        box = frame.box(edge).intersected(frame.graph)
        room = box.width() + max(0.8 * frame.axis.gutter - 8, 0)
        if room < (14 if frame.axis.gutter >= _CROWDED_GUTTER else 60) or not box.width():
            continue
        for text in frame.picture.captions(edge):
            width = metrics.horizontalAdvance(text)
            if width <= room:
                left = min(box.left() + 2, box.center().x() - width / 2)
                painter.drawText(QRectF(left, box.top() - 16, width + 2, 14), LEFT, text)
                break


def _paint_rows(painter: QPainter, frame: Frame) -> None:
    picture, rect, top = frame.picture, frame.rect, frame.rows.top() - ROWS_HEADING
    painter.setPen(theme.RULE)
    painter.drawLine(QLineF(rect.left(), top, rect.right(), top))
    set_type(painter, theme.INK, 12, bold=True)
    heading = QRectF(rect.left() + 12, top + 2, rect.width(), ROWS_HEADING)
    painter.drawText(heading, LEFT, picture.rows_title)

    with _clipped(painter, frame.rows):
        metrics, width = QFontMetricsF(theme.font(12)), frame.left - rect.left() - 22
        for row in frame.visible_rows:
            path = picture.rows[row]
            if own := [name for name in path.names if name in frame.marked]:
                path = replace(path, names=own + [n for n in path.names if n not in frame.marked])
                band = QRectF(rect.left(), frame.row_y(row) - 11, rect.width(), ROW_HEIGHT)
                painter.fillRect(band, theme.SELECTION_HALO)
            set_type(painter, theme.INK, 12)
            name = metrics.elidedText(path.title, Qt.TextElideMode.ElideMiddle, width)
            cell = QRectF(rect.left() + 12, frame.row_y(row) - 10, width + 8, 20)
            painter.drawText(cell, LEFT, name)
    with _clipped(painter, frame.rows.intersected(_columns_area(frame))):
        for row in frame.visible_rows:
            _paint_row(painter, frame, row)
            paint_backwards(painter, frame, row)


def _paint_row(painter: QPainter, frame: Frame, row: int) -> None:
    picture, layout, y = frame.picture, frame.layout, frame.row_y(row)
    if layout.alignment:
        strip = picture.strip("row", row)
        bars = np.array([[strip.start, strip.stop]])
    else:
        edges = picture.rows[row].edges
        ends = layout.at[[picture.bubble.tail[edges[0]], picture.bubble.head[edges[-1]]]]
        edges = edges[picture.bubble.length[edges] > 0]
        bars = np.column_stack([layout.start[edges], layout.stop[edges]])
        for left, right in visible_spans(frame, ends[None]):
            painter.fillRect(QRectF(left, y - 0.5, right - left, 1), theme.LINE)
    if not frame.letters:
        for left, right in visible_spans(frame, bars):
            painter.fillRect(QRectF(left, y - 6.5, right - left, 13), theme.BAR)
    if layout.alignment:
        paint_strip(painter, frame, strip, y, 17 if frame.letters else 13)
    if layout.context and picture.bubble.tail[picture.rows[row].edges[0]] == 0:
        paint_context(painter, frame, y, 17)
