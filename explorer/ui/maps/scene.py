"""A sketch with all that decides its look: colours, widths, and what is marked on it."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtGui import QColor

from explorer.core import units
from explorer.core.maps.colouring import Colouring
from explorer.core.maps.folding import Folded
from explorer.core.maps.sketch import Sketch
from explorer.core.ragged import distinct
from explorer.ui.kit import theme
from explorer.ui.kit.legends import Legend
from explorer.ui.model.colours import class_colours

_LEGEND_ENTRIES = 9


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

    @property
    def has_halo(self) -> bool:
        """Whether superbubbles need a halo, as the colours show something else."""
        return self.colouring.scheme != "motif"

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
        if self.has_halo and self.in_superbubble[self.sketch.strands].any():
            entries.append((theme.MISMATCH_BAND, "in a superbubble"))
        if self.folded and len(self.folded.bars):
            entries.append((theme.MANY_DIFFERENCES, "collapsed"))
        if self.is_close_up and self.sketch.is_inverting.any():
            entries.append((theme.INVERTING, "inverting link"))
        entries += [
            (colour, text) for colour, text, vertices, edges in self.marks if vertices or edges
        ]
        entries += [(theme.SELECTION_HALO, "selected")] * bool(len(self.selected))
        entries += [(None, "width: depth")] * self.has_depth
        if len(overlaps := self.overlaps) > 1:
            entries.append((None, "numbers on links: overlaps"))
        elif overlaps.any():
            entries.append((None, f"every overlap: {overlaps[0]:,} bp"))
        return entries

    def caption(self, stroke: int) -> str:
        """The text beside a stroke: its label, name or length."""
        graph, strand = self.sketch.graph, int(self.sketch.strands[stroke])
        name = self.colouring.labels.get(strand) or graph.strand_name(strand)
        if not (self.is_close_up or graph.edge_names):
            name = name.removesuffix("+")
        return name or units.bases(graph.length[graph.rows_of(strand)])

    def describe(self, stroke: int) -> list[str]:
        """The lines of a stroke's tooltip."""
        graph, strand = self.sketch.graph, int(self.sketch.strands[stroke])
        row = graph.rows_of(strand)
        facts = [graph.strand_name(strand), f"{graph.length[row]:,} bp"]
        facts += [] if np.isnan(graph.depth[row]) else [f"depth {graph.depth[row]:,.1f}"]
        lines = [" · ".join(filter(None, facts)), self.colouring.labels.get(strand, "")]
        tail, head = graph.strand_ends(strand)
        if graph.is_junction(tail):
            lines += [f"from {graph.vertex_name(tail)}", f"to {graph.vertex_name(head)}"]
        return list(filter(None, lines))
