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
from explorer.ui.maps.labels import Label, paint_labels
from explorer.ui.maps.scene import Scene

FRONTIER_RADIUS = 7
_MAX_FIT_SCALE = 44.0
_DETAIL_SCALE = 9.0  # pixels a link, from which on there are arrows and names
_MAX_DETAILED = 1200
_LEAST_NAMED = 24  # pixels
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


def paint(painter: QPainter, scene: Scene, camera: Camera, rect: QRectF) -> None:
    """Paint the part of a scene that falls in `rect`."""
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
    draw(_pieces_of(scene, scene.selected), theme.SELECTION_HALO, 2 * width + 10)
    is_inverting = sketch.is_inverting & is_shown if scene.is_close_up else np.zeros_like(is_shown)
    draw(sketch.links[is_shown & ~is_inverting], theme.LETTER, min(0.25 * width + 0.3, 1.6))
    draw(sketch.links[is_inverting], theme.INVERTING, 2.2)

    # What has no colour takes one of a few shades, so that strokes can be followed in a tangle.
    plain = 0 if scene.is_close_up else np.arange(len(sketch.strands)) % len(theme.PLAIN)
    shade = np.where(scene.classes >= 0, scene.classes + len(theme.PLAIN), plain)
    colours = [*theme.PLAIN, *scene.colours]
    style = shade[pieces[:, 0]] * 16 + (4 * scene.weight[pieces[:, 0]]).astype(np.int64)
    order = np.argsort(style, kind="stable")
    styles, first = np.unique(style[order], return_index=True)
    for own, rows in zip(styles.tolist(), np.split(pieces[order], first[1:]), strict=False):
        draw(rows, colours[own // 16], width * (own % 16) / 4)
    if scene.folded:
        draw(scene.folded.bars[in_view(scene.folded.bars)], theme.MANY_DIFFERENCES, 1.4 * width)

    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_marks(painter, scene, xy, width)
    if scene.is_close_up or camera.scale >= _DETAIL_SCALE:
        _paint_details(painter, scene, xy, pieces, sketch.links[is_shown], width)
    for point in scene.frontier[:, 1].tolist():
        _paint_dot(painter, xy[point], FRONTIER_RADIUS, theme.PAPER, theme.ACCENT)
        painter.setFont(theme.font(12, bold=True))
        painter.drawText(QRectF(x[point] - 8, y[point] - 9, 16, 16), CENTRE, "+")


def _pieces_of(scene: Scene, strands: np.ndarray) -> np.ndarray:
    sketch = scene.sketch
    return sketch.pieces[np.isin(sketch.pieces[:, 0], sketch.stroke_of[strands])]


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


def _paint_details(
    painter: QPainter,
    scene: Scene,
    xy: np.ndarray,
    pieces: np.ndarray,
    links: np.ndarray,
    width: float,
) -> None:
    """Arrows, hairpin links, names and overlaps."""
    sketch, graph = scene.sketch, scene.sketch.graph
    if len(strokes := distinct(pieces[:, 0])) > _MAX_DETAILED:
        return
    labels, has_numbers = [], len(scene.overlaps) > 1
    for stroke in sorted(strokes.tolist(), key=lambda s: sketch.strands[s] not in scene.selected):
        points = xy[sketch.points[stroke]]
        a, b = points[(len(points) - 2) // 2 :][:2]
        if not scene.is_close_up and np.hypot(*(b - a)) * (len(points) - 1) < _LEAST_NAMED:
            continue
        along = _direction(a, b)
        across, size, middle = along[::-1] * [1, -1], width * scene.weight[stroke] / 2, (a + b) / 2
        reach = max(size - 1, 2.5)
        corners = (
            middle + reach * (across - along * 0.6),
            middle + reach * along * 0.6,
            middle - reach * (across + along * 0.6),
        )
        painter.setPen(QPen(theme.PAPER if size > 3.5 else theme.INK, 1.4))
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
        labels.append(Label(scene.caption(stroke), middle, across, size + 2))
    for edge, a, b in links.tolist():
        if a == b:  # a link from a segment to its own reverse
            painter.setPen(QPen(theme.INVERTING, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(*xy[a]), width + 3, width + 3)
        if has_numbers and (overlap := graph.edge_overlap[edge]):
            text = f"{overlap:,}" if overlap > 0 else f"gap {-overlap:,}"
            across = _direction(xy[a], xy[b])[::-1] * [1, -1]
            labels.append(Label(text, (xy[a] + xy[b]) / 2, across, width, is_minor=True))
    side = 2 * FRONTIER_RADIUS
    dots = [QRectF(x, y, side, side) for x, y in xy[scene.frontier[:, 1]] - FRONTIER_RADIUS]
    paint_labels(painter, labels, xy[np.concatenate([pieces, links])[:, 1:]], width, dots)


def _direction(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (b - a) / length if (length := np.hypot(*(b - a))) else np.array([1.0, 0.0])
