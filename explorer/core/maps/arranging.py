"""The picture of the whole graph that a markup asks for: as it was left, or else laid out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.core.maps.folding import Folded, collapsed_sketches, fold
from explorer.core.maps.markup import Arrangement, Markup
from explorer.core.maps.sketch import Sketch, along_courses, laid_out, to_length
from explorer.core.progress import Progress
from explorer.core.ragged import Ragged
from explorer.core.sites.membership import owners
from explorer.core.sites.table import Sites


class Layout(NamedTuple):
    """A sketch, and what is collapsed in it."""

    sketch: Sketch
    folded: Folded | None

    def arrangement(self, markup: Markup) -> Arrangement:
        """Its places, for the markup that it was made from to keep."""
        sketch = self.sketch
        points = sketch.xy.astype(np.float32).view(np.complex64)[sketch.points.values, 0]
        courses = Ragged(points, sketch.points.starts)
        return Arrangement(
            sketch.strands, courses, markup.shown is not None, markup.level, _hidden(self.folded)
        )


def layouts(table: Sites, markup: Markup, progress: Progress) -> Iterator[Layout]:
    """Ever better layouts of the part that is shown; the last is final."""

    def folded_in(sketch: Sketch) -> Folded | None:
        return None if markup.level is None else fold(sketch, table, owners(table), markup.level)

    if kept := markup.arrangement:
        sketch = along_courses(table.graph, kept.strands, kept.courses)
        if _hidden(folded := folded_in(sketch)) == kept.hidden:
            yield Layout(sketch, folded)
            return
    sketch, length = to_length(table.graph, markup.shown)
    if folded := folded_in(sketch):
        sketches = collapsed_sketches(sketch, length, folded, progress)
    else:
        sketches = laid_out(sketch, length, progress)
    yield from (Layout(placed, folded) for placed in sketches)


def _hidden(folded: Folded | None) -> int:
    return int(np.count_nonzero(folded.hidden_strokes)) if folded else 0
