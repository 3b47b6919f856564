"""The painting routine for a stretch of a chromosome: its ruler, genes, sites and haplotypes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from explorer.core import units
from explorer.core.genes.intervals import stacked
from explorer.core.options import PageSetup
from explorer.core.progress import Progress
from explorer.core.tracks.chromosome import Chromosome
from explorer.core.tracks.haplotypes import Likeness, binned
from explorer.ui.drawing.frame import GENE_HEIGHT
from explorer.ui.drawing.genes import gene_label, label_span, paint_gene
from explorer.ui.kit import theme
from explorer.ui.kit.figures import TITLE_HEIGHT, figure
from explorer.ui.kit.legends import Legend, paint_swatches, swatches_height
from explorer.ui.kit.widgets import CENTRE, LEFT, set_type

WORDS = ("same", "absent", "differs", "reversed", "repeated", "fewer copies", "insertion")
_LOWEST_ROW, _HIGHEST_ROW = 14, 24
_RULER, _SITES, _GAP = 26, 44, 8
_GENE_LANES, _NAMED_GENES, _FEW_GENES = 3, 150, 30
_FIGURE_ROWS = 500
# A change's share of a pixel sets its opacity, so that far off it is their density that shows.
_SHARES, _OPACITIES = np.array([0.001, 0.01, 0.06, 0.25]), (0.2, 0.4, 0.6, 0.8, 1.0)


class Scene(NamedTuple):
    """What is shown of a chromosome."""

    chromosome: Chromosome
    start: float
    end: float
    listed: np.ndarray  # of its crossings
    selected: int | None = None  # a row of the table
    lit: frozenset[int] = frozenset()  # haplotypes
    scroll: float = 0  # of the haplotypes, in pixels

    @property
    def title(self) -> str:
        """The stretch, as a position to search for."""
        return f"{self.chromosome.name}:{math.floor(self.start) + 1:,}-{math.ceil(self.end):,}"


@dataclass(frozen=True, eq=False)
class Tracks:
    """Where a scene's tracks fall in a rectangle."""

    scene: Scene
    rect: QRectF

    @cached_property
    def ruler(self) -> QRectF:
        """The top track. All have its left and its width."""
        metrics, rect = QFontMetricsF(theme.font(11)), self.rect
        names = sorted((name for name, _ in self.scene.chromosome.haplotypes), key=len)[-9:]
        names.append(self.scene.chromosome.name)
        margin = (
            round(min(max([40, *map(metrics.horizontalAdvance, names)]), rect.width() / 5)) + 20
        )
        return QRectF(
            rect.left() + margin, rect.top(), max(int(rect.width()) - margin - 14, 50), _RULER
        )

    @cached_property
    def genes(self) -> QRectF:
        """The genes' lanes; of no height if there are no genes."""
        genes = self.scene.chromosome.genes
        return self._below(
            self.ruler, 2, GENE_HEIGHT * min(len(genes.start), _GENE_LANES + 1) if genes else 0
        )

    @cached_property
    def sites(self) -> QRectF:
        """The bars of the sites."""
        return self._below(self.genes, 2, _SITES)

    @cached_property
    def rows(self) -> QRectF:
        """The haplotypes, or as many as fit."""
        return self._below(self.sites, _GAP, min(self._room, self._all_rows))

    @cached_property
    def row_height(self) -> int:
        """The pixels for a haplotype: more if they are few."""
        count = max(len(self.scene.chromosome.haplotypes), 1)
        return int(np.clip(min(self._room, 480) // count, _LOWEST_ROW, _HIGHEST_ROW))

    @property
    def _room(self) -> float:
        return max(self.rect.bottom() - self.legend_height - self.sites.bottom() - _GAP, 0)

    @property
    def legend_height(self) -> float:
        """The pixels that the legend takes, at the bottom."""
        return swatches_height(legend_of(self.scene), self.rect.width())

    @property
    def _all_rows(self) -> int:
        return self.row_height * len(self.scene.chromosome.haplotypes)

    @property
    def scroll_range(self) -> float:
        """How far the haplotypes can be scrolled."""
        return self._all_rows - self.rows.height()

    @property
    def visible_rows(self) -> range:
        """The haplotypes in view."""
        first, stop = self.scene.scroll, self.scene.scroll + self.rows.height()
        count = len(self.scene.chromosome.haplotypes)
        return range(int(first // self.row_height), min(math.ceil(stop / self.row_height), count))

    @property
    def pitch(self) -> float:
        """The pixels for a base."""
        return self.ruler.width() / (self.scene.end - self.scene.start)

    def x_of(self, position: np.ndarray) -> np.ndarray:
        """The pixel of each position."""
        return self.ruler.left() + (position - self.scene.start) * self.pitch

    def position_at(self, x: float) -> float:
        """The position, with its fraction, under a pixel."""
        return self.scene.start + (x - self.ruler.left()) / self.pitch

    def lane(self, number: int) -> QRectF:
        """One lane of genes."""
        area = self.genes
        return QRectF(area.left(), area.top() + number * GENE_HEIGHT, area.width(), GENE_HEIGHT)

    @cached_property
    def named_genes(self) -> list["GeneInView"]:
        """The genes in view; none if they are too many. The last lane has no room for names."""
        scene, placed = self.scene, self.scene.chromosome.table.placed_genes
        spans = scene.chromosome.genes_within(scene.start, scene.end)
        if not (placed and spans and 0 < len(spans.start) <= _NAMED_GENES):
            return []
        genes, features = [], placed.features
        for feature, _, start, end, zero, sign, is_carried in zip(*spans, strict=True):
            label = gene_label(features.texts[feature], features.direction[feature] * sign)
            span = self.x_of(np.array([start, end])).tolist()
            exons = None if is_carried else self.x_of(placed.exons(feature, zero, sign)).tolist()
            left, right = label_span(self.genes, span, label)
            reach = min(left, span[0]), max(right, span[1] + 2)
            genes.append(GeneInView(feature, (start, end), span, exons, label, reach))
        genes.sort(key=lambda gene: gene.reach[0])
        lefts, rights = ([gene.reach[side] for gene in genes] for side in (0, 1))
        lanes = stacked(lefts, rights, _GENE_LANES)
        if len(genes) > _FEW_GENES and 2 * lanes.count(-1) > len(genes):
            return []
        return [
            gene._replace(lane=lane)
            if lane >= 0
            else gene._replace(lane=_GENE_LANES, label="", reach=(gene.span[0], gene.span[1] + 1))
            for gene, lane in zip(genes, lanes, strict=True)
        ]

    def _below(self, track: QRectF, gap: float, height: float) -> QRectF:
        return QRectF(track.left(), track.bottom() + gap, track.width(), height)


class GeneInView(NamedTuple):
    """A gene's place in pixels."""

    feature: int
    stretch: tuple[int, int]  # in bases
    span: list[float]
    exons: list[list[float]] | None
    label: str
    reach: tuple[float, float]  # with its label
    lane: int = 0


def _colours() -> list[QColor]:
    """For each `Likeness`."""
    differs, repeated, *_, fewer, _ = theme.KINDS
    return [theme.BAR, theme.PAPER, differs, theme.INVERTING, repeated, fewer, theme.INK]


def _faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def legend_of(scene: Scene) -> Legend:
    """The meaning of the haplotypes' colours."""
    if not scene.chromosome.haplotypes:
        return [(None, "The graph has no other haplotypes to compare.")]
    swatches: list[tuple[QColor | None, str]] = list(zip(_colours(), WORDS, strict=True))
    swatches[Likeness.ABSENT] = None, f"—  {WORDS[Likeness.ABSENT]}"
    return swatches


def paint(painter: QPainter, tracks: Tracks) -> None:
    """Paint a scene, for the screen or for a figure. Haplotypes not yet compared stay blank."""
    _paint_ruler(painter, tracks)
    _paint_genes(painter, tracks)
    _paint_sites(painter, tracks)
    painter.save()
    painter.setClipRect(
        QRectF(tracks.rect.left(), tracks.rows.top(), tracks.rect.width(), tracks.rows.height())
    )
    for row in tracks.visible_rows:
        _paint_haplotype(painter, tracks, row)
    painter.restore()
    _paint_selection(painter, tracks)
    paint_swatches(painter, legend_of(tracks.scene), tracks.rect)


def _paint_title(painter: QPainter, tracks: Tracks, top: float, height: float, text: str) -> None:
    left = tracks.rect.left() + 12
    width = tracks.ruler.left() - left - 6
    text = QFontMetricsF(painter.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, width)
    painter.drawText(QRectF(left, top, width + 6, height), LEFT, text)


def _paint_ruler(painter: QPainter, tracks: Tracks) -> None:
    scene, area = tracks.scene, tracks.ruler
    set_type(painter, theme.MUTED, 11)
    _paint_title(painter, tracks, area.top() + 2, 16, scene.chromosome.name)
    room = QFontMetricsF(painter.font()).horizontalAdvance(f"{scene.end:,.0f}")
    steps = (m * 10**e for e in range(19) for m in (1, 2, 5))
    step = next(step for step in steps if step * tracks.pitch >= room + 24)
    numbers = np.arange(math.ceil((scene.start + 0.5) / step) * step, scene.end + 0.5, step)
    for number, x in zip(numbers.tolist(), tracks.x_of(numbers - 0.5).tolist(), strict=True):
        painter.drawLine(QLineF(x, area.bottom() - 6, x, area.bottom() - 2))
        if area.left() - 6 <= x - room / 2 and x + room / 2 <= tracks.rect.right():
            painter.drawText(QRectF(x - 50, area.top() + 2, 100, 16), CENTRE, f"{number:,.0f}")


def _paint_genes(painter: QPainter, tracks: Tracks) -> None:
    scene, area = tracks.scene, tracks.genes
    if not area.height() or not (spans := scene.chromosome.genes_within(scene.start, scene.end)):
        return
    set_type(painter, theme.MUTED, 11)
    _paint_title(painter, tracks, area.top(), GENE_HEIGHT, "genes")
    if named := tracks.named_genes:
        for gene in named:
            paint_gene(painter, tracks.lane(gene.lane), gene.span, gene.exons, gene.label)
    elif len(spans.start):  # only where there are any, and how many
        width = int(area.width())
        left, right = (
            (tracks.x_of(np.array([spans.start, spans.end])) - area.left())
            .clip(0, width - 1)
            .astype(np.int64)
        )
        depth = np.cumsum(
            np.bincount(left, minlength=width + 1) - np.bincount(right + 1, minlength=width + 1)
        )
        _paint_runs(
            painter,
            np.where(depth[:-1] > 0, 0, -1),
            [theme.EXON],
            tracks.lane(0).adjusted(0, 1, 0, -1),
        )
        set_type(painter, theme.MUTED, 11)
        remark = f"{units.plural(len(spans.start), 'gene')}: zoom in for their names"
        painter.drawText(tracks.lane(1), LEFT, remark)


def _paint_sites(painter: QPainter, tracks: Tracks) -> None:
    scene, area = tracks.scene, tracks.sites
    set_type(painter, theme.MUTED, 11)
    _paint_title(painter, tracks, area.bottom() - 16, 16, "sites")
    painter.fillRect(QRectF(area.left(), area.bottom(), area.width(), 1), theme.RULE)
    wash = _faded(theme.LINE, 0.25)
    bars = scene.chromosome.site_bars(scene.listed, scene.start, scene.end, int(area.width()))
    for left, right, height in bars.tolist():
        bar = QRectF(
            area.left() + left, area.bottom() - height * _SITES, right - left, height * _SITES
        )
        is_wide = right - left > 12  # and so lets those that it encloses show
        painter.fillRect(bar, wash if is_wide else theme.MUTED)
        if is_wide:
            painter.fillRect(bar.adjusted(0, 0, 0, 1.5 - bar.height()), theme.MUTED)


def _paint_haplotype(painter: QPainter, tracks: Tracks, row: int) -> None:
    scene, area = tracks.scene, tracks.rows
    height = tracks.row_height
    top, is_lit = area.top() + row * height - scene.scroll, row in scene.lit
    if is_lit:
        painter.fillRect(
            QRectF(tracks.rect.left() + 4, top, tracks.rect.width() - 8, height),
            theme.SELECTION_HALO,
        )
    set_type(painter, theme.INK if is_lit else theme.LETTER, 11)
    _paint_title(painter, tracks, top, height, scene.chromosome.haplotypes[row][0])
    if not (stretches := scene.chromosome.rows.get(row)):
        return
    most, other, share = binned(
        stretches, np.linspace(scene.start, scene.end, int(area.width()) + 1)
    )
    bar, colours = QRectF(area.left(), top + 2, area.width(), height - 3), _colours()
    _paint_runs(painter, most, colours, bar)
    shades = [_faded(colour, opacity) for colour in colours for opacity in _OPACITIES]
    shade = other * len(_OPACITIES) + np.searchsorted(_SHARES, share)
    _paint_runs(painter, np.where(other >= 0, shade, -1), shades, bar)
    line = QRectF(bar.left(), top + height // 2, bar.width(), 1)
    _paint_runs(painter, np.where(most == Likeness.ABSENT, 0, -1), [theme.LINE], line)


def _paint_runs(painter: QPainter, classes: np.ndarray, colours: list[QColor], bar: QRectF) -> None:
    """Fill each pixel of a bar in the colour of its class; class -1 stays as it is."""
    bounds = np.flatnonzero(np.diff(classes, prepend=-2, append=-2))
    left, top, height = bar.left(), bar.top(), bar.height()
    painter.setPen(Qt.PenStyle.NoPen)
    for number in np.unique(classes[classes >= 0]).tolist():
        own = np.flatnonzero(classes[bounds[:-1]] == number)
        runs = zip(bounds[own].tolist(), bounds[own + 1].tolist(), strict=True)
        painter.setBrush(colours[number])
        painter.drawRects([QRectF(left + start, top, stop - start, height) for start, stop in runs])


def _paint_selection(painter: QPainter, tracks: Tracks) -> None:
    scene, area = tracks.scene, tracks.sites
    chosen = np.flatnonzero(scene.chromosome.sites.row == scene.selected)
    for left, right, _ in scene.chromosome.site_bars(
        chosen, scene.start, scene.end, int(area.width())
    ):
        column = QRectF(
            area.left() + left - 1, area.top(), right - left + 2, tracks.rows.bottom() - area.top()
        )
        painter.fillRect(column.adjusted(0, 0, 0, _SITES - column.height()), theme.ACCENT_WASH)
        for x in (column.left() - 1, column.right()):  # a wash would change the rows' colours
            painter.fillRect(QRectF(x, area.top(), 1, column.height()), _faded(theme.ACCENT, 0.6))
        painter.fillRect(
            QRectF(column.left() - 2, area.bottom() + 1, column.width() + 4, 4), theme.ACCENT
        )


def tracks_figure(scene: Scene, caption: str, page: PageSetup) -> bytes:
    """A scene as the bytes of a figure, with all its haplotypes up to a limit."""
    chromosome, width = scene.chromosome, page.width or 1100
    if len(chromosome.haplotypes) > _FIGURE_ROWS:
        caption = (
            f"the first {_FIGURE_ROWS} of {len(chromosome.haplotypes):,} haplotypes · {caption}"
        )
        chromosome = replace(chromosome, haplotypes=chromosome.haplotypes[:_FIGURE_ROWS])
    chromosome.compare(range(len(chromosome.haplotypes)), Progress())
    scene = scene._replace(chromosome=chromosome, scroll=0)
    tall = Tracks(scene, QRectF(0, TITLE_HEIGHT, width, 1e6))
    height = math.ceil(tall.rows.bottom() + tall.legend_height)
    tracks = Tracks(scene, QRectF(0, TITLE_HEIGHT, width, height - TITLE_HEIGHT))
    return figure(
        page, QSize(width, height), scene.title, caption, lambda painter: paint(painter, tracks)
    )
