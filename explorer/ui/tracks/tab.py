"""The Reference tab, and the control that chooses the reference."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from explorer.core import units
from explorer.core.tracks.chromosome import Chromosome, chromosome_names, chromosome_of
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import STRETCH, ZOOM_STEP, button, choice, column, label, row
from explorer.ui.model.state import State
from explorer.ui.tracks.painting import Scene, tracks_figure
from explorer.ui.tracks.view import TrackView

_MAX_CHOICES = 2000


class ReferenceChoice(QComboBox):
    """A drop-down list of the graph's haplotypes or paths. Hidden if it has none."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.setAccessibleName("Reference")
        self.setToolTip("The reference: the path or sample on which positions are given")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.setMaxVisibleItems(24)
        self.activated.connect(lambda: state.set_reference(self.currentData()))
        state.table_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        revision = self._state.revision
        assert revision
        self.clear()
        self.addItem("No reference")
        for name in dict.fromkeys([*revision.references[:_MAX_CHOICES], revision.reference]):
            if name:
                self.addItem(f"Reference: {name}", name)
        self.setCurrentIndex(max(self.findData(revision.reference), 0))
        self.setVisible(bool(revision.references))
        self.setEnabled(not self._state.selection.paired)


class ReferenceTab(QWidget):
    """Genes, sites and haplotypes along one chromosome. It follows the list and the selection."""

    opened_up = Signal()  # a site was clicked

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._finder, self._comparer = state.jobs.follower(), state.jobs.follower()
        self._awaited: tuple[object, str] | None = None  # the table and the chromosome
        self._wanted: tuple[str, int, int] | None = None  # a stretch to show once it is ready
        self._last: Scene | None = None  # whose zoom a new table of the same reference keeps
        self.view, self.place = TrackView(), label(style="muted")
        self.chromosomes = choice("Chromosome", [])
        self.chromosomes.setMaximumWidth(200)
        self.chromosomes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.place.setMinimumWidth(1)
        self.place.setIndent(6)
        tools = row(
            self.chromosomes,
            self.place,
            STRETCH,
            button("−", lambda: self.view.zoom(1 / ZOOM_STEP), "small", "Zoom out (wheel, or −)"),
            button("+", lambda: self.view.zoom(ZOOM_STEP), "small", "Zoom in (wheel, or +)"),
            button("Fit", self.view.fit, "small", "Show it all (0)"),
            margin=6,
            spacing=4,
        )
        self.setLayout(column(tools, self.view, spacing=0, grow=1))
        self.setFocusProxy(self.view)
        self.chromosomes.activated.connect(lambda: self._load(self.chromosomes.currentText()))
        self.view.moved.connect(self._follow_view)
        self.view.opened.connect(self._open)
        self.view.stepped.connect(state.step)
        state.table_changed.connect(self._follow_table)
        state.listed.changed.connect(self._follow_list)
        state.selection_changed.connect(self._follow_selection)
        state.sample_changed.connect(self._follow_sample)
        state.restyled.connect(self.view.change)

    def subject(self) -> Subject | None:
        """The stretch in view as a figure to export; None if there is none."""
        if not (tracks := self.view.tracks):
            return None
        return Subject("Reference", partial(tracks_figure, tracks.scene, self._caption()), False)

    def look_at(self, chrom: str, start: int, end: int) -> None:
        """Show a stretch of the reference, as soon as the tab is in front."""
        self._wanted = chrom, start, end
        self._follow_selection()

    def showEvent(self, event: QShowEvent) -> None:
        state, revision = self._state, self._state.revision
        if revision and revision.references and not (revision.reference or state.loader.busy):
            state.set_reference(revision.references[0])
        self._follow_list()
        self._follow_selection()

    def _caption(self) -> str:
        revision = self._state.revision
        return f"on {revision.reference} · {revision.inputs.title}" if revision else ""

    def _open(self, row: int) -> None:
        self._state.select(row)
        self.opened_up.emit()

    def _follow_table(self) -> None:
        state = self._state
        self._finder.cancel()
        self._comparer.cancel()
        self._awaited = self._wanted = None
        self.chromosomes.clear()
        self.chromosomes.addItems(chromosome_names(state.table)[:_MAX_CHOICES])
        self.chromosomes.setVisible(self.chromosomes.count() > 1)
        why = "Only the plain graph has positions." * state.selection.paired
        self.view.explain("" if state.table.reference else why or "Choose a reference, at the top.")

    def _follow_selection(self) -> None:
        """Go to the selected site, unless it is in view, or a gene is to be shown."""
        state, tracks = self._state, self.view.tracks
        if not (self.isVisible() and state.revision and state.table.reference):
            return
        row, scene = state.selection.drawn, tracks.scene if tracks else None
        if self._wanted:
            chrom = self._wanted[0]
        elif scene and row == scene.selected:
            return
        else:
            chrom = "" if row is None else str(state.table["chrom"][row])
        if not scene or chrom not in ("", scene.chromosome.name):
            self._load(chrom or self.chromosomes.currentText())
            return
        self.view.change(selected=row)
        sites = scene.chromosome.sites.take(scene.chromosome.sites.row == row)
        if self._wanted:
            self.view.go_to(*self._wanted[1:])
            self._wanted = None
        elif len(sites.row) and not ((sites.start <= scene.end) & (sites.end >= scene.start)).any():
            shift = (sites.start[0] + sites.end[0] - scene.start - scene.end) / 2
            self.view.change(start=scene.start + shift, end=scene.end + shift)

    def _load(self, chrom: str) -> None:
        table = self._state.table
        if not (self._finder.busy and self._awaited == (table, chrom)):
            self._awaited = table, chrom
            self._finder.start(partial(chromosome_of, table, chrom), self._show)

    def _show(self, chromosome: Chromosome) -> None:
        last, start, end = self._last, float(chromosome.start), float(chromosome.end)
        old = last.chromosome if last else None
        if last and old and (old.name, old.start, old.end) == (chromosome.name, start, end):
            start, end = last.start, last.end
        self._comparer.cancel()
        self.chromosomes.setCurrentText(chromosome.name)
        self.view.look(
            Scene(chromosome, start, end, np.empty(0, np.int64), self._state.selection.drawn)
        )
        self._follow_list()
        self._follow_sample()
        self._follow_selection()

    def _follow_list(self) -> None:
        if self.isVisible() and (tracks := self.view.tracks):
            chromosome = tracks.scene.chromosome
            is_listed = np.zeros(len(chromosome.table), np.bool_)
            is_listed[self._state.listed.rows] = True
            self.view.change(listed=np.flatnonzero(is_listed[chromosome.sites.row]))

    def _follow_sample(self) -> None:
        """Light the rows of the sample that was searched for, and bring them into view."""
        if tracks := self.view.tracks:
            chromosome, wanted = tracks.scene.chromosome, self._state.sample_paths
            text = chromosome.table.graph.paths.names.text
            rows = enumerate(chromosome.haplotypes if wanted else ())
            lit = [row for row, (_, paths) in rows if not wanted.isdisjoint(map(text, paths))]
            self.view.light(lit)

    def _follow_view(self) -> None:
        """Name the stretch in view, and compare the haplotypes that have come into it."""
        if not (tracks := self.view.tracks):
            self.place.clear()
            return
        self._last = scene = tracks.scene
        reference = self._state.revision.reference if self._state.revision else ""
        size = units.bases(round(scene.end - scene.start))
        self.place.setText(f"{scene.title} on {reference} · {size}")
        rows, chromosome = tracks.visible_rows, scene.chromosome
        if not self._comparer.busy and any(row not in chromosome.rows for row in rows):
            self._comparer.start(partial(chromosome.compare, rows), lambda _: self.view.change())
