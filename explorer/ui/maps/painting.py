"""Painting a scene. Far out, lines that fall on the same pixels are drawn once."""

from typing import NamedTuple

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from explorer.core.kernels import spans
from explorer.core.ragged import distinct
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE
from explorer.ui.maps.captions import direction, labels_of
from explorer.ui.maps.labels import paint_labels
from explorer.ui.maps.scene import Scene

FRONTIER_RADIUS = 7
_MAX_FIT_SCALE = 44.0
_DETAIL_SCALE = 9.0  # pixels a link, from which on there are arrows
_MAX_DETAILED = 1200
_LEAST_ARROWED = 24  # pixels
_MAX_ROUNDED = 30_000
_LINES_PER_CALL = 16  # Qt holds the GIL while it draws them, and the window waits for it


class Camera(NamedTuple):
    """A map's zoom and pan."""

    scale: float
    offset: np.ndarray

    def project(self, xy: np.ndarray) -> np.ndarray:
        """The pixels at which points of the layout fall."""
        return xy * self.scale + self.offset


def fitted(xy: np.ndarray, rect: QRectF, most: float = _MAX_FIT_SCALE) -> Camera:
    """The camera that fits these points into `rect`, at a scale of at most `most`."""
    low, high = np.array([(own.min(), own.max()) for own in xy.T]).T  # quicker than by axis
    room = np.maximum([rect.width() - 70, rect.height() - 90], 10)
    scale = min(float((room / np.maximum(high - low, 1e-9)).min()), most)
    centre = np.array([rect.center().x(), rect.center().y() - 12])
    return Camera(scale, centre - (low + high) / 2 * scale)


def stroke_width(camera: Camera) -> float:
    """The width in pixels of a sequence of median depth."""
    return float(np.clip(0.36 * camera.scale + 1.8, 2.0, 11))


def paint(painter: QPainter, scene: Scene, camera: Camera, rect: QRectF, seen: QRectF) -> None:
    """Paint the part of a scene that falls in `rect`. Labels keep within `seen`."""
    sketch, xy, width = scene.sketch, camera.project(scene.sketch.xy), stroke_width(camera)
    x, y = xy.T
    outside = (
        (x < rect.left() - 20)
        + 2 * (x > rect.right() + 20)
        + 4 * (y < rect.top() - 20)
        + 8 * (y > rect.bottom() + 20)
    )

    def in_view(rows: np.ndarray) -> np.ndarray:
        return (outside[rows[:, 1]] & outside[rows[:, 2]]) == 0

    pieces, is_shown = sketch.pieces[in_view(sketch.pieces)], in_view(sketch.links)
    if scene.folded:
        pieces = pieces[~scene.folded.hidden_strokes[pieces[:, 0]]]
        is_shown = is_shown & ~scene.folded.hidden_links
    is_crowded = len(pieces) > _MAX_ROUNDED
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_crowded)

    def draw(rows: np.ndarray, colour: QColor, size: float) -> None:
        pen = QPen(colour, max(size / 2, 1) if is_crowded else size)
        _draw_lines(painter, xy, rows, pen, is_crowded)

    if scene.has_halo:
        inside = scene.in_superbubble[sketch.strands[pieces[:, 0]]]
        draw(pieces[inside], theme.MISMATCH_BAND, 1.8 * width + 5)
    is_inverting = sketch.is_inverting if scene.is_close_up else np.zeros_like(is_shown)

    def draw_links(chosen: np.ndarray) -> None:
        draw(sketch.links[chosen & ~is_inverting], theme.LETTER, min(0.25 * width + 0.3, 1.6))
        draw(sketch.links[chosen & is_inverting], theme.INVERTING, 2.2)

    draw_links(is_shown)

    # What has no colour takes one of a few shades, so that strokes can be followed in a tangle.
    plain = 0 if scene.is_close_up else np.arange(len(sketch.strands)) % len(theme.PLAIN)
    shade = np.where(scene.classes >= 0, scene.classes + len(theme.PLAIN), plain)
    colours = [*theme.PLAIN, *scene.colours, theme.ACCENT]
    is_selected = scene.strokes_of(scene.selected)
    shade[is_selected & (scene.classes < 0) & (not scene.is_close_up)] = len(colours) - 1

    def draw_strokes(rows: np.ndarray) -> None:
        style = shade[rows[:, 0]] * 16 + (4 * scene.weight[rows[:, 0]]).astype(np.int64)
        order = np.argsort(style, kind="stable")
        styles, first = np.unique(style[order], return_index=True)
        for own, alike in zip(styles.tolist(), np.split(rows[order], first[1:]), strict=False):
            draw(alike, colours[own // 16], width * (own % 16) / 4)

    # The selection lies on top, so that it stands out of a tangle.
    on_top, links = is_selected[pieces[:, 0]], sketch.links[is_shown]
    draw_strokes(pieces[~on_top])
    halo, is_under = _halo_of(scene, is_selected), np.zeros(len(xy), np.bool_)
    draw(halo[in_view(halo)], theme.SELECTION_HALO, 2 * width + 10)
    is_under[halo[:, 1:]] = True
    draw_links(is_shown & is_under[sketch.links[:, 1:]].any(axis=1))
    draw_strokes(pieces[on_top | is_under[pieces[:, 1:]].any(axis=1)])
    if scene.folded:
        draw(scene.folded.bars[in_view(scene.folded.bars)], theme.MANY_DIFFERENCES, 1.4 * width)

    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_stretches(painter, scene, camera, width)
    _paint_marks(painter, scene, xy, width)
    is_near = scene.is_close_up or camera.scale >= _DETAIL_SCALE
    if is_near := is_near and len(distinct(pieces[:, 0])) <= _MAX_DETAILED:
        _paint_arrows(painter, scene, xy, pieces, links, width)

    def paint_lines(mask: QPainter) -> None:
        _paint_obstacles(mask, scene, xy, pieces, links, width)

    labels = labels_of(scene, xy, pieces, links, width, seen, is_near)
    paint_labels(painter, labels, seen, paint_lines)
    for point in scene.frontier[:, 1].tolist():
        _paint_dot(painter, xy[point], FRONTIER_RADIUS, theme.PAPER, theme.ACCENT)
        painter.setFont(theme.font(12, bold=True))
        painter.drawText(QRectF(x[point] - 8, y[point] - 9, 16, 16), CENTRE, "+")


def _halo_of(scene: Scene, is_selected: np.ndarray) -> np.ndarray:
    """The pieces of the selected strokes, and the bars that stand for some of them."""
    pieces = scene.sketch.pieces[is_selected[scene.sketch.pieces[:, 0]]]
    if not scene.folded:
        return pieces
    inner = scene.folded.inner
    bars = inner[np.isin(inner[:, 0], pieces[:, 1:])]
    return np.concatenate([pieces, bars[np.unique(bars[:, 1], return_index=True)[1]]])


def _pieces_of(scene: Scene, strands: np.ndarray) -> np.ndarray:
    return scene.sketch.pieces[scene.strokes_of(strands)[scene.sketch.pieces[:, 0]]]


def _draw_lines(
    painter: QPainter, xy: np.ndarray, rows: np.ndarray, pen: QPen, is_crowded: bool
) -> None:
    lines = xy[rows[:, 1:]].reshape(-1, 4)
    if is_crowded:
        pixels = lines.clip(-1000, 15_000).astype(np.int16)
        lines = distinct(pixels.view(np.int64)).view(np.int16).reshape(-1, 4)
    pen.setCapStyle(Qt.PenCapStyle.SquareCap if is_crowded else Qt.PenCapStyle.RoundCap)
    painter.setPen(pen)
    batch = PrimitiveArray(QLineF, 4)
    for first, last in spans(len(lines), _LINES_PER_CALL):
        batch.resize(last - first)
        batch.ndarray()[:] = lines[first:last]
        painter.drawLines(*batch.drawargs())


def _paint_dot(
    painter: QPainter, at: np.ndarray, radius: float, fill: QColor, border: QColor
) -> None:
    painter.setPen(QPen(border, 1.3))
    painter.setBrush(fill)
    painter.drawEllipse(QPointF(*at), radius, radius)


def _paint_stretches(painter: QPainter, scene: Scene, camera: Camera, width: float) -> None:
    """The colours of strokes that have one only in part, a little wider, as they may be short."""
    strokes = scene.sketch.stroke_of[scene.colouring.stretches[:, 0].astype(np.int64)]
    is_shown = (strokes >= 0) & ~(
        scene.folded.hidden_strokes[strokes] if scene.folded else np.False_
    )
    stretches, strokes = scene.colouring.stretches[is_shown], strokes[is_shown]
    lines, own = scene.sketch.lines_along(stretches[:, 0].astype(np.int64), stretches[:, 2:])
    xy = camera.project(lines)
    xy[:, 1] += 0.01  # Qt draws no line of length 0
    rows = np.column_stack([own, np.arange(2 * len(own)).reshape(-1, 2)])
    style = (stretches[:, 1] * 16 + 4 * scene.weight[strokes]).astype(np.int64)[own]
    for one in distinct(style)[::-1].tolist():
        pen = QPen(scene.colours[one // 16], width * (one % 16) / 4 + 2)
        _draw_lines(painter, xy.reshape(-1, 2), rows[style == one], pen, False)


def _paint_marks(painter: QPainter, scene: Scene, xy: np.ndarray, width: float) -> None:
    """A vertex is a stroke in a segment graph, and a junction otherwise."""
    sketch, graph = scene.sketch, scene.sketch.graph

    def dots(vertices: np.ndarray) -> list[int]:
        points = sketch.enter[vertices[graph.is_junction(vertices)]]
        return points[points >= 0].tolist()

    for point in sorted(set(dots(np.flatnonzero(sketch.enter >= 0)))) if scene.is_close_up else ():
        _paint_dot(painter, xy[point], 0.4 * width + 1, theme.PAPER, theme.LETTER)
    for colour, _, vertices, edges in scene.marks:
        marked = _pieces_of(scene, graph.strands_among(vertices, edges))
        for weight in distinct(scene.weight[marked[:, 0]]).tolist():
            rows = marked[scene.weight[marked[:, 0]] == weight]
            _draw_lines(painter, xy, rows, QPen(colour, width * weight + 1), False)
        if graph.edge_mirror is not None:
            links = sketch.links[np.isin(sketch.links[:, 0], [*edges, *graph.edge_mirror[edges]])]
            _draw_lines(painter, xy, links, QPen(colour, 3.5), False)
        for point in dots(np.array(vertices, np.int64)):
            _paint_dot(painter, xy[point], 0.5 * width + 4, colour, theme.PAPER)


def _paint_arrows(
    painter: QPainter,
    scene: Scene,
    xy: np.ndarray,
    pieces: np.ndarray,
    links: np.ndarray,
    width: float,
) -> None:
    """An arrow on each stroke, and a ring for a link from a segment to its own reverse."""
    for stroke in distinct(pieces[:, 0]).tolist():
        points = xy[scene.sketch.points[stroke]]
        a, b = points[(len(points) - 2) // 2 :][:2]
        if not scene.is_close_up and np.hypot(*(b - a)) * (len(points) - 1) < _LEAST_ARROWED:
            continue
        along = direction(a, b)
        across, size, middle = along[::-1] * [1, -1], width * scene.weight[stroke] / 2, (a + b) / 2
        reach = max(size - 1, 2.5)
        corners = (
            middle + reach * (across - along * 0.6),
            middle + reach * along * 0.6,
            middle - reach * (across + along * 0.6),
        )
        painter.setPen(QPen(theme.PAPER if size > 3.5 else theme.INK, 1.4))
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
    painter.setPen(QPen(theme.INVERTING, 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for point in links[links[:, 1] == links[:, 2], 1].tolist():
        painter.drawEllipse(QPointF(*xy[point]), width + 3, width + 3)


def _paint_obstacles(
    painter: QPainter,
    scene: Scene,
    xy: np.ndarray,
    pieces: np.ndarray,
    links: np.ndarray,
    width: float,
) -> None:
    """Cover all that a label must keep clear of."""
    weights, is_crowded = scene.weight[pieces[:, 0]], len(pieces) > _MAX_ROUNDED
    lines = [(pieces[weights == own], width * own + 1) for own in distinct(weights).tolist()]
    lines += [(links, 2.5), *([(scene.folded.bars, 1.4 * width)] if scene.folded else [])]
    for rows, size in lines:
        _draw_lines(painter, xy, rows, QPen(theme.INK, size), is_crowded)
    if scene.is_close_up:
        _paint_marks(painter, scene, xy, width)
        rings = links[links[:, 1] == links[:, 2], 1]
        for points, radius in ((scene.frontier[:, 1], FRONTIER_RADIUS), (rings, width + 4)):
            for point in points.tolist():
                _paint_dot(painter, xy[point], radius, theme.INK, theme.INK)
