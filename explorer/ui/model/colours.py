"""The one colouring that all views share, and the control that chooses it."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox

from explorer.core.formats.marks import read_marks
from explorer.core.formats.source import Source
from explorer.core.graph import Graph, Mark
from explorer.core.maps.colouring import BY_TAG, SCHEMES, Colouring, colour_by
from explorer.core.maps.hit_colours import BY_HITS, colour_hits
from explorer.core.maps.properties import tag_names
from explorer.core.search.hits import Hits
from explorer.core.sites.membership import Owners, owners
from explorer.core.table.table import Table
from explorer.ui.kit import theme
from explorer.ui.model.state import State


def class_colours(colouring: Colouring) -> list[QColor]:
    """The colour of each class of a colouring. A file may name its own."""
    if colouring.ramp:
        steps = np.linspace(0, len(theme.RAMP) - 1, len(colouring.names)).astype(int)
        return [theme.RAMP[step] for step in steps]
    if colouring.scheme == BY_HITS:  # orange and blue come last, as they mark sites and selections
        return [theme.KINDS[i] for i in (2, 1, 4, 6, 3, 5, 0)[: len(colouring.names)]]
    own = [QColor(name) if colouring.scheme == "file" else QColor() for name in colouring.names]
    return [c if c.isValid() else theme.KINDS[i % len(theme.KINDS)] for i, c in enumerate(own)]


class Colours(QObject):
    """The chosen colour scheme, worked out in the background for the shown table."""

    changed = Signal()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._state, self._runner = state, state.jobs.follower()
        self.scheme = SCHEMES[0]
        self._tag_schemes: list[str] = []
        self._hits: Hits | None = None
        self._before_hits = self.scheme  # to go back to when they are cleared
        self._tagged: Graph | None = None  # the graph whose tags those are
        self._tag_finder = state.jobs.follower()
        self.marks: dict[str, Mark] = {}
        self._marked_file: Path | None = None
        self._column: np.ndarray | None = None  # of the table, that the colours are from
        self._asked: Table | None = None
        self._found: tuple[Colouring, Owners] | tuple[None, None] = None, None
        state.revision_changed.connect(self._follow_revision)
        state.table_changed.connect(self._find_tags)
        state.listed.changed.connect(self._follow_columns)

    @property
    def schemes(self) -> list[str]:
        """What the shown graph can be coloured by."""
        return [*SCHEMES, *self._tag_schemes, *[BY_HITS] * bool(self._hits)]

    def set_hits(self, hits: Hits | None) -> None:
        """Offer these hits as a scheme, or no longer any."""
        if hits is not self._hits:
            self._hits = hits
            self.choose(self._before_hits if self.scheme == BY_HITS and not hits else self.scheme)

    def paint_hits(self) -> None:
        """Colour by the hits, until they are cleared."""
        if self.scheme != BY_HITS:
            self._before_hits = self.scheme if self.scheme in SCHEMES else SCHEMES[0]
            self.choose(BY_HITS)

    def of(self, table: Table) -> tuple[Colouring, Owners] | tuple[None, None]:
        """A table's colouring and owners; Nones until they are ready, which `changed` announces."""
        if self._asked is not table:
            assert self._state.revision
            self._asked, self._found = table, (None, None)
            self._column = table.get(self.scheme)
            revision, scheme = self._state.revision, self.scheme
            marks = table.graph.marks | self.marks
            reference = revision.reference or next(iter(revision.references), None)
            colour = partial(colour_by, scheme, table, reference, marks)
            if scheme == BY_HITS and self._hits:
                if self._hits.graph is not table.graph:  # they are being searched for again
                    self._runner.cancel()
                    return self._found
                colour = partial(colour_hits, self._hits)
            self._runner.start(lambda _: (colour(), owners(table)), self._take)
        return self._found

    def tints(self) -> tuple[Colouring, list[QColor]] | None:
        """The colouring and its colours for the aligned drawing; None under the default scheme."""
        colouring, _ = self.of(self._state.table) if self.scheme != SCHEMES[0] else (None, None)
        return (colouring, class_colours(colouring)) if colouring else None

    @property
    def caption(self) -> str:
        """The caption for a figure in these colours."""
        return self._state.caption(self.scheme in self._state.listed.unfinished)

    def choose(self, scheme: str) -> None:
        """Switch to one of `schemes`."""
        self.scheme, self._asked = scheme, None
        self.changed.emit()

    def load(self, path: Path) -> None:
        """Read colours and labels from a CSV file, and colour by them."""

        def take(marks: dict[str, Mark]) -> None:
            self.marks = marks
            self.choose("file")

        self._state.loader.start(lambda progress: read_marks(Source(path), progress), take)

    def _follow_revision(self) -> None:
        """Segment names such as 1, 2, 3 recur in every graph, so marks must not carry over."""
        assert self._state.revision
        file = self._state.revision.inputs.paths[0]
        if file != self._marked_file and self.marks:
            self.marks = {}
            self.choose(SCHEMES[0] if self.scheme == "file" else self.scheme)
        self._marked_file = file

    def _find_tags(self) -> None:
        def take(names: list[str]) -> None:
            self._tag_schemes = [BY_TAG + name for name in names]
            self.changed.emit() if self.scheme in self.schemes else self.choose(SCHEMES[0])

        if self._tagged is not (graph := self._state.table.graph):
            self._tagged = graph
            self._tag_finder.work_on(len(graph.length), lambda: tag_names(graph), take)

    def _follow_columns(self) -> None:
        if self._column is not self._state.table.get(self.scheme):  # it has been filled in
            self.choose(self.scheme)

    def _take(self, found: tuple[Colouring, Owners]) -> None:
        self._found = found
        self.changed.emit()


class ColourChoice(QComboBox):
    """A drop-down list of the colour schemes."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self.setAccessibleName("Colouring")
        self.setMaxVisibleItems(24)
        self._colours = colours
        self.activated.connect(lambda index: colours.choose(colours.schemes[index]))
        colours.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        texts = [f"Colour by {scheme}" for scheme in self._colours.schemes]
        if texts != list(map(self.itemText, range(self.count()))):
            self.clear()
            self.addItems(texts)
        self.setCurrentText(f"Colour by {self._colours.scheme}")
