"""Which texts a scene has in view, and in what order they claim the room."""

import numpy as np
from PySide6.QtCore import QRectF

from explorer.core.interpretation.why import brief_name
from explorer.ui.maps.labels import Label
from explorer.ui.maps.scene import Scene

_LEAST_NAMED = 24  # pixels of a stroke that is seen from afar
_MOST_FROM_AFAR, _MOST_NEAR = 150, 1200
_FEW_SELECTED = 50  # so few are named however small they look
_SHARES = np.array([0.5, 0.3, 0.7, 0.12, 0.88])  # of the way along a stroke


def direction(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The unit vector from one point towards another."""
    return (b - a) / length if (length := np.hypot(*(b - a))) else np.array([1.0, 0.0])


def labels_of(
    scene: Scene,
    xy: np.ndarray,
    pieces: np.ndarray,
    links: np.ndarray,
    width: float,
    rect: QRectF,
    is_near: bool,
) -> list[Label]:
    """The labels of these pieces and links: of what is marked or selected, then of the longest."""
    graph = scene.sketch.graph
    labels, meanings = [], {}
    for _, meaning, vertices, _ in reversed(scene.marks) if scene.names_marks else ():
        for vertex in vertices:
            if (strand := graph.vertex_strands(vertex)) >= 0:
                meanings[scene.sketch.stroke_of[strand]] = meaning
            elif (point := scene.sketch.enter[vertex]) >= 0:
                spots = [[*xy[point], *way] for way in ((0, 1), (1, 0), (0.7, 0.7), (0.7, -0.7))]
                labels.append(Label(f"{brief_name(graph, vertex)}\n{meaning}", spots, width + 3, 4))

    ends = xy[pieces[:, 1]], xy[pieces[:, 2]]
    x, y = (ends[0] + ends[1]).T / 2
    is_seen = (rect.left() < x) & (x < rect.right()) & (rect.top() < y) & (y < rect.bottom())
    pieces, lengths = pieces[is_seen], np.hypot(*(ends[1] - ends[0]).T)[is_seen]
    size = np.bincount(pieces[:, 0], lengths, len(scene.sketch.strands))
    is_selected = scene.strokes_of(scene.selected)
    is_vital = scene.labelled() | (is_selected & (len(scene.selected) <= _FEW_SELECTED))
    for _, _, vertices, edges in scene.marks:
        is_vital |= scene.strokes_of(graph.strands_among(vertices, edges))
    least = 0 if is_near else _LEAST_NAMED
    strokes = np.flatnonzero((size > least * ~is_vital) & (is_vital | bool(scene.fields)))
    strokes = strokes[np.lexsort((-size[strokes], ~is_vital[strokes]))]
    for stroke in strokes[: _MOST_NEAR if is_near else _MOST_FROM_AFAR].tolist():
        if text := "\n".join(filter(None, [scene.caption(stroke), meanings.get(stroke)])):
            own = pieces[slice(*np.searchsorted(pieces[:, 0], [stroke, stroke + 1]))]
            distance = max(width * scene.weight[stroke] / 2 + 2.5, 4)
            if is_selected[stroke] and not scene.is_close_up:
                distance = max(distance, width + 6)  # past its halo
            leaders = 4 if is_vital[stroke] else 2 * scene.is_close_up
            labels.append(Label(text, _spots(xy, own), distance, leaders))

    for link in links if len(scene.overlaps) > 1 and is_near else ():
        if overlap := graph.edge_overlap[link[0]]:
            text = f"{overlap:,}" if overlap > 0 else f"gap {-overlap:,}"
            labels.append(Label(text, _spots(xy, link[None])[:1], width, is_minor=True))
    return labels


def _spots(xy: np.ndarray, pieces: np.ndarray) -> list[list[float]]:
    """Some places along a run of pieces, each with the direction across it."""
    share, which = np.modf(_SHARES * len(pieces))
    a, b = xy[pieces[which.astype(np.int64), 1:]].transpose(1, 0, 2)
    angle = np.arctan2(*(b - a).T[::-1])
    return np.column_stack([a + share[:, None] * (b - a), np.sin(angle), -np.cos(angle)]).tolist()
