"""What a user has made of the whole graph: the part shown, its arrangement, colours and labels."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from explorer.core.graph import Graph
from explorer.core.maps.choosing import mask_of
from explorer.core.maps.spelling import forwards
from explorer.core.ragged import Ragged, ranges, starts_of


class Arrangement(NamedTuple):
    """Where the strokes of one picture lie: the whole or the part, at one level of collapsing."""

    strands: np.ndarray
    courses: Ragged  # each stroke's points, as x + iy
    is_part: bool = False
    level: int | None = None
    hidden: int = 0  # strokes inside collapsed sites; with other sites, it no longer fits


@dataclass(frozen=True, eq=False)
class Markup:
    """A value that is replaced at each change. `colour` and `label` are empty until first used."""

    shown: np.ndarray | None = None  # the strands that are shown alone
    level: int | None = None  # at which sites are collapsed
    arrangements: tuple[Arrangement, ...] = ()
    # For each strand: 0xFFRRGGBB, or 0; and 1 + the index into `texts`, or 0.
    colour: np.ndarray = field(default_factory=lambda: np.zeros(0, np.uint32))
    label: np.ndarray = field(default_factory=lambda: np.zeros(0, np.uint32))
    texts: tuple[str, ...] = ()

    @property
    def arrangement(self) -> Arrangement | None:
        """That of the present picture, if it has been laid out."""
        return next(filter(self._is_present, self.arrangements), None)

    def _is_present(self, arrangement: Arrangement) -> bool:
        return (arrangement.is_part, arrangement.level) == (self.shown is not None, self.level)

    def arranged(self, arrangement: Arrangement | None) -> "Markup":
        """With this arrangement of the present picture; None has it laid out again."""
        others = tuple(a for a in self.arrangements if not self._is_present(a))
        return replace(self, arrangements=(*others, arrangement) if arrangement else others)

    def showing(self, strands: np.ndarray | None) -> "Markup":
        """With only these sequences shown, or all. The whole and the last part stay arranged."""
        kept = (
            a
            for a in self.arrangements
            if strands is None or not a.is_part or np.array_equal(a.strands, strands)
        )
        return replace(self, shown=strands, arrangements=tuple(kept))

    def coloured(self, graph: Graph, strands: np.ndarray, colour: int) -> "Markup":
        """With these sequences in a colour; 0 takes theirs away."""
        return replace(self, colour=_set(graph, self.colour, strands, colour))

    def labelled(self, graph: Graph, strands: np.ndarray, text: str) -> "Markup":
        """With a label on these sequences; an empty one takes theirs away."""
        texts = self.texts if text in ("", *self.texts) else (*self.texts, text)
        label = _set(graph, self.label, strands, ("", *texts).index(text))
        return replace(self, label=label, texts=texts)

    def label_of(self, strand: int) -> str:
        """A strand's label; empty if it has none."""
        return self.texts[self.label[strand] - 1] if len(self.label) and self.label[strand] else ""

    def carried(self, old: Graph, new: Graph, members: Ragged) -> "Markup":
        """The same on an edited graph, each of whose strands joins these `members` of the old."""

        def on_new(values: np.ndarray) -> np.ndarray:
            if not (len(values) and len(members)):
                return values[:0]
            return np.maximum.reduceat(values[members.values], members.starts[:-1])

        strands = every = forwards(new, new.each_sequence())
        shown = None
        if self.shown is not None:
            strands = strands[on_new(mask_of(old, self.shown))[strands]]
            shown = strands if len(strands) else None
        followed = (
            _followed(a, old, strands if a.is_part else every, members)
            for a in self.arrangements
            if a.level is None  # the collapsed sites may be others now
        )
        arrangements = tuple(filter(None, followed))
        colour, label = on_new(self.colour), on_new(self.label)
        return Markup(shown, self.level, arrangements, colour, label, self.texts)


def _set(graph: Graph, values: np.ndarray, strands: np.ndarray, value: int) -> np.ndarray:
    return np.where(mask_of(graph, strands), np.uint32(value), values if len(values) else 0)


def _followed(
    arrangement: Arrangement, old: Graph, strands: np.ndarray, members: Ragged
) -> Arrangement | None:
    """Each new stroke laid along the old ones that it joins; None if some were not drawn."""
    stroke_of, strokes = np.full(len(old.strand_mirror), -1), np.arange(len(arrangement.strands))
    stroke_of[old.strand_mirror[arrangement.strands]] = stroke_of[arrangement.strands] = strokes
    joined = members.take(strands)
    strokes = stroke_of[joined.values]
    if not len(strokes) or strokes.min() < 0:
        return None
    courses, is_turned = arrangement.courses, arrangement.strands[strokes] != joined.values
    sizes = courses.lengths[strokes]
    first = np.where(is_turned, courses.starts[strokes + 1] - 1, courses.starts[strokes])
    along = ranges(0 * sizes, sizes) * np.repeat(np.where(is_turned, -1, 1), sizes)
    points = courses.values[np.repeat(first, sizes) + along]
    return arrangement._replace(
        strands=strands, courses=Ragged(points, starts_of(sizes)[joined.starts])
    )
