"""Choosing sequence files, and how to build their graph."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QListWidget, QWidget

from explorer.core.debruijn.spectrum import Counts
from explorer.core.options import MAX_K, MIN_K, Options
from explorer.core.units import legible
from explorer.core.workspace.building import survey_files, survey_pairs
from explorer.ui.charts.spectrum import SpectrumPlot
from explorer.ui.dialogs.pair_options import PairOptions
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    check_box,
    choice,
    column,
    dropped_paths,
    follow,
    form,
    label,
    row,
    spin_box,
)

_SETTLE_MS = 300  # before counting anew, so that stepping through values of k counts once


class BuildDialog(QDialog):
    """Asks for sequence files and options, and counts their k-mers meanwhile."""

    def __init__(self, parent: QWidget, paths: Sequence[Path], options: Options) -> None:
        super().__init__(parent)
        self.setWindowTitle("Build a de Bruijn graph")
        self.setAcceptDrops(True)
        self.paths: list[Path] = []
        self.counts: Counts | None = None
        self._given = options
        self.runner, self._settle = Runner(self), QTimer(self, singleShot=True, interval=_SETTLE_MS)

        self.files = QListWidget()
        self.files.setAccessibleName("Reads or genomes")
        self.files.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.files.setFixedHeight(76)
        self.k = spin_box(MIN_K, MAX_K, options.k)
        self.min_count = spin_box(0, 10**9, options.min_count or 0, "automatic")
        self.input_type = choice("Input", ["automatic", "reads", "genomes"])
        self.input_type.setCurrentText(options.input_type or "automatic")
        self.memory = spin_box(0, 10**7, (options.memory or 0) >> 20, "automatic", " MB")
        self.memory.setSingleStep(500)
        self.single_strand = check_box("One strand only", options.single_strand)
        self.circular = check_box("Circular sequences", options.circular)
        self.paired = check_box("Paired graph", options.paired)
        self.pairs, self.measurer = PairOptions(options), Runner(self)
        self.spectrum, self.status = SpectrumPlot(), label(style="muted", wrap=True)
        self.status.setMinimumHeight(20)
        self.build = button("Build", self.accept)
        self.build.setDefault(True)
        self._arrange()

        follow(
            self._recount,
            self.k.valueChanged,
            self.input_type.currentIndexChanged,
            self.single_strand.toggled,
            self.circular.toggled,
        )
        self._settle.timeout.connect(self._count)
        self.min_count.valueChanged.connect(self._show_counts)
        self.spectrum.dragged.connect(self.min_count.setValue)
        self.paired.toggled.connect(self._measure)
        self.measurer.failed.connect(self.pairs.explain)
        self.runner.failed.connect(self.status.setText)
        self.runner.progressed.connect(
            lambda stage, done: self.status.setText(f"{stage}… {done or 0:.0%}")
        )
        self.finished.connect(self._stop)
        self.add(paths)
        if paths:
            self.k.setFocus()
            self.k.selectAll()

    def _arrange(self) -> None:
        controls = form(
            ("k", self.k),
            ("Minimum count", self.min_count),
            ("Input", self.input_type),
            ("Memory", self.memory),
            self.single_strand,
            self.circular,
        )
        choose = column(button("Add…", self._choose), button("Remove", self._remove), STRETCH)
        middle = row(controls, card(column(self.spectrum, margin=4)), spacing=14, grow=1)
        page = column(
            label("Reads or genomes, as FASTA or FASTQ", "heading"),
            row(self.files, choose),
            middle,
            self.status,
            self.paired,
            self.pairs,
            row(STRETCH, button("Cancel", self.reject), self.build),
            margin=14,
            spacing=8,
            grow=2,
        )
        self.setLayout(page)

    def options(self) -> Options:
        """The build options as they are set now."""
        return replace(
            self._given.without_pairs(),
            k=self.k.value(),
            min_count=self.min_count.value() or None,
            input_type=(None, "reads", "genomes")[self.input_type.currentIndex()],
            memory=self.memory.value() << 20 or None,
            single_strand=self.single_strand.isChecked(),
            circular=self.circular.isChecked(),
            paired=self.paired.isChecked(),
            **self.pairs.settings() if self.paired.isChecked() else {},
        )

    def add(self, paths: Sequence[Path]) -> None:
        """Add files to the list, and count again."""
        self.paths = list(dict.fromkeys([*self.paths, *paths]))
        self.files.clear()
        self.files.addItems([legible(path.name) for path in self.paths])
        self.build.setEnabled(bool(self.paths))
        self._recount()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self.add(dropped_paths(event))

    def _choose(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Add reads or genomes")
        self.add([Path(name) for name in names])

    def _remove(self) -> None:
        """The selected files, or all of them if none is."""
        chosen = {index.row() for index in self.files.selectedIndexes()}
        self.paths = [path for i, path in enumerate(self.paths) if chosen and i not in chosen]
        self.add([])

    def _recount(self) -> None:
        self.runner.cancel()
        self._set_counts(None)
        self._settle.start()

    def _count(self) -> None:
        paths, options = self.paths, self.options()
        if paths:
            self.runner.start(partial(survey_files, paths, options), self._set_counts)

    def _set_counts(self, counts: Counts | None) -> None:
        self.counts = counts
        self._show_counts()
        self._measure()

    def _measure(self) -> None:
        """Measuring pairs takes a plain graph, so it waits until it is asked for."""
        self.measurer.cancel()
        self.pairs.setVisible(self.paired.isChecked())
        if not (self.counts and self.paired.isChecked()):
            self.pairs.explain("Mate files pair up in order; a single file is interleaved.")
        elif self.counts.input_type == "genomes":
            self.pairs.explain("Genomes have no pairs of their own: give the distance.")
        else:
            self.pairs.explain("Measuring the pairs…")
            paths, count = self.paths, self.min_count.value() or self.counts.min_count
            options = Options(k=self.k.value(), min_count=count, memory=self.options().memory)
            self.measurer.start(partial(survey_pairs, paths, options), self.pairs.show_library)

    def _show_counts(self) -> None:
        counts = self.counts
        threshold = self.min_count.value() or (counts.min_count if counts else 1)
        self.spectrum.show_spectrum(counts.spectrum if counts else None, threshold)
        if counts:
            self.status.setText(
                f"Taken as {counts.input_type}. A minimum count of {threshold} keeps "
                f"{counts.spectrum[threshold:].sum():,} of {counts.spectrum.sum():,} k-mers."
            )
        else:
            self.status.setText("Counting…" if self.paths else "Add files, or drop them here.")

    def _stop(self) -> None:
        self._settle.stop()
        self.measurer.cancel()
        self.runner.cancel()
