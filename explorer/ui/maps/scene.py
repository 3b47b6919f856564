"""A sketch with all that decides its look: colours, widths, and what is marked on it."""

from copy import copy
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtGui import QColor

from explorer.core import units
from explorer.core.maps.colouring import Colouring
from explorer.core.maps.folding import Folded
from explorer.core.maps.markup import Markup
from explorer.core.maps.sketch import Sketch
from explorer.core.maps.spelling import names_of
from explorer.core.ragged import distinct
from explorer.ui.kit import theme
from explorer.ui.kit.legends import Legend
from explorer.ui.model.colours import class_colours

FIELDS = ("name", "length", "depth")
_LEGEND_ENTRIES = 9
_CAPTION_LETTERS = 60


@dataclass
class Scene:
    """Everything that is needed to paint a map, but the camera."""

    sketch: Sketch
    colouring: Colouring
    in_superbubble: np.ndarray  # for each strand
    is_close_up: bool = False  # strokes follow one strand, so links can be told to invert
    folded: Folded | None = None
    selected: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))  # strands
    # Vertices and edges that stand out, each group with its colour and meaning.
    marks: list[tuple[QColor, str, list[int], list[int]]] = field(default_factory=list)
    frontier: np.ndarray = field(default_factory=lambda: np.empty((0, 2), np.int64))
    names_marks: bool = False  # whether a marked vertex has its meaning written beside it
    markup: Markup = field(default_factory=Markup)  # for the user's own colours and labels
    fields: tuple[str, ...] = FIELDS[:1]  # that are written beside a stroke of the whole graph

    def __post_init__(self) -> None:
        graph, strands = self.sketch.graph, self.sketch.strands
        depth = graph.depths_of(strands)
        known = depth[depth > 0]
        median = np.median(known) if len(known) else np.nan
        relative = np.nan_to_num(depth.clip(0) / median, nan=1)
        self.weight = np.round(np.sqrt(relative).clip(0.5, 2.25) * 4) / 4
        self.has_depth = len(known) > 0
        self.classes, self.colours = self.colouring.classes[strands], class_colours(self.colouring)
        self._in_legend = distinct(self.classes[self.classes >= 0])[:_LEGEND_ENTRIES].tolist()
        self.classes[self.strokes_of(self.colouring.stretches[:, 0].astype(np.int64))] = -1
        own = self.markup.colour[strands] if len(self.markup.colour) else self.markup.colour
        self._own = distinct(own[own > 0])
        if len(self._own):
            own_classes = len(self.colours) + np.searchsorted(self._own, own)
            self.classes = np.where(own > 0, own_classes, self.classes)
            self.colours += map(QColor.fromRgb, self._own.tolist())

    def with_sketch(self, sketch: Sketch) -> "Scene":
        """The same strokes at other places."""
        scene = copy(self)
        scene.sketch = sketch
        return scene

    def strokes_of(self, strands: np.ndarray) -> np.ndarray:
        """For each stroke, whether it draws one of these sequences."""
        is_such = np.zeros(len(self.sketch.strands) + 1, np.bool_)
        is_such[self.sketch.stroke_of[strands]] = True
        return is_such[:-1]

    def labelled(self) -> np.ndarray:
        """For each stroke, whether the user or a file has given it a label."""
        is_such = self.strokes_of(np.fromiter(self.colouring.labels, np.int64))
        label = self.markup.label
        return is_such | (label[self.sketch.strands] > 0) if len(label) else is_such

    @property
    def has_halo(self) -> bool:
        """Whether superbubbles need a halo, as the colours show something else."""
        return self.colouring.scheme != "site"

    @property
    def overlaps(self) -> np.ndarray:
        """The distinct overlaps of a close-up's links."""
        links = self.sketch.links[: None if self.is_close_up else 0, 0]
        return distinct(self.sketch.graph.edge_overlap[links])

    def legend(self) -> Legend:
        """An entry for each colour and mark in use."""
        entries: list[tuple[QColor | None, str]] = [
            (self.colours[c], self.colouring.names[c]) for c in self._in_legend
        ]
        if len(self._own):
            entries.append((self.colours[-1], "coloured by hand" + ", …" * (len(self._own) > 1)))
        if self.has_halo and self.in_superbubble[self.sketch.strands].any():
            entries.append((theme.MISMATCH_BAND, "in a superbubble"))
        if self.folded and len(self.folded.bars):
            entries.append((theme.MANY_DIFFERENCES, "collapsed"))
        if self.is_close_up and self.sketch.is_inverting.any():
            entries.append((theme.INVERTING, "inverting link"))
        marks = [] if self.names_marks else self.marks
        entries += [(colour, text) for colour, text, vertices, edges in marks if vertices or edges]
        entries += [(theme.SELECTION_HALO, "selected")] * bool(len(self.selected))
        entries += [(None, "width: depth")] * self.has_depth
        if len(overlaps := self.overlaps) > 1:
            entries.append((None, "numbers on links: overlaps"))
        elif overlaps.any():
            entries.append((None, f"every overlap: {overlaps[0]:,} bp"))
        return entries

    def caption(self, stroke: int) -> str:
        """The text beside a stroke: its label, and its name, length or depth."""
        graph, strand = self.sketch.graph, int(self.sketch.strands[stroke])
        own, depth = self._label(strand)[:_CAPTION_LETTERS], graph.depths_of(strand)
        length = units.bases(int(graph.lengths_of(strand)))
        if self.is_close_up:
            return own or graph.strand_name(strand)[:_CAPTION_LETTERS] or length
        name = self._name(strand)[:_CAPTION_LETTERS] if "name" in self.fields else ""
        figures = [length] * ("length" in self.fields)
        figures += [units.depth(depth)] if "depth" in self.fields and not np.isnan(depth) else []
        return "\n".join(filter(None, [own, name, " · ".join(figures)]))

    def _label(self, strand: int) -> str:
        return self.markup.label_of(strand) or self.colouring.labels.get(strand, "")

    def _name(self, strand: int) -> str:
        graph, one = self.sketch.graph, np.array([strand])
        return graph.strand_names(one).text(0) if self.is_close_up else names_of(graph, one)[0]

    def describe(self, stroke: int) -> list[str]:
        """The lines of a stroke's tooltip."""
        graph, strand = self.sketch.graph, int(self.sketch.strands[stroke])
        row = graph.rows_of(strand)
        facts = [self._name(strand), f"{graph.length[row]:,} bp"]
        facts += [] if np.isnan(graph.depth[row]) else [f"depth {graph.depth[row]:,.1f}"]
        lines = [" · ".join(facts), self._label(strand)]
        tail, head = graph.strand_ends(strand)
        if graph.is_junction(tail):
            lines += [f"from {graph.vertex_name(tail)}", f"to {graph.vertex_name(head)}"]
        return list(filter(None, lines))
