"""Saving what the window shows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from explorer.core.contigs import contigs
from explorer.core.drawing.alleles import Allele, allele_lines
from explorer.core.drawing.picture import Picture
from explorer.core.errors import DataError
from explorer.core.exports.gfa import gfa_lines
from explorer.core.exports.table import bed_lines, table_chunks
from explorer.core.exports.vcf import vcf_lines
from explorer.core.formats.fastx import fasta_lines
from explorer.core.formats.output import writing
from explorer.core.options import FIGURE_STYLES, PageSetup
from explorer.core.positions import reference_named
from explorer.core.progress import Progress
from explorer.core.sites.crossings import crossings
from explorer.core.sites.membership import edges_within
from explorer.ui.charts.tabs import Plots
from explorer.ui.commands.report import report_chunks, report_plots
from explorer.ui.dialogs.figure import FigureDialog
from explorer.ui.dialogs.files import ask_for_output
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import open_dialog
from explorer.ui.model.state import State


class Exports(QObject):
    """The Export commands. Each asks for a file name, and writes in the background."""

    def __init__(
        self, window: QWidget, state: State, plots: Plots, in_front: Callable[[], list[Subject]]
    ) -> None:
        super().__init__(window)
        self._window, self._state, self._plots, self._in_front = window, state, plots, in_front
        self._runner, self._page = state.jobs.runner(), PageSetup()

    def figure(self) -> FigureDialog:
        """Offer to save the view in front, or the plot, as a figure."""
        plot, listing, caption = self._plots.plot, self._plots.listing(), self._state.caption()
        of_plot = Subject(plot.title, partial(plot.figure_of, listing, caption), is_widget=True)
        subjects = [*self._in_front(), of_plot]
        dialog = FigureDialog(self._window, subjects, self._page)

        def save() -> None:
            subject = subjects[dialog.subject.currentIndex()]
            page = self._page = dialog.page()
            if not (path := self._ask(re.sub(r"\W+", "-", subject.title.lower()), page.style)):
                return
            try:
                drawn = subject.draw(page) if subject.is_widget else None
            except DataError as error:
                self._state.told.emit(str(error))
            else:
                self._write(path, lambda _: [drawn or subject.draw(page)])

        return open_dialog(dialog, save)

    def picture(self, subject: Subject | None) -> None:
        """Save a figure without the dialog, in the format of its file's name."""
        styles = dict.fromkeys([self._page.style, *FIGURE_STYLES])
        if subject and (path := self._ask("graph", *styles)):
            page = replace(self._page, style=path.suffix.lower()[1:])
            self._write(path, lambda _: [subject.draw(page)])

    def paths(self) -> None:
        """Save the selected superbubble's paths as FASTA, aligned or not."""
        if (picture := self._picture()) and (path := self._ask(picture.name, "afa", "fasta")):
            aligned = path.suffix.lower() == ".afa"
            self._write(path, lambda progress: fasta_lines(picture.records(aligned, progress)))

    def copy_paths(self) -> None:
        """Copy the selected superbubble's paths to the clipboard, as FASTA."""
        if (picture := self._picture()) and picture.bubble.has_bases:
            lines = fasta_lines(picture.records(False, Progress()))
            QApplication.clipboard().setText(b"".join(lines).decode())

    def table(self) -> None:
        """Save the listed rows as TSV, CSV or JSON."""
        state = self._state
        if not state.listed.require_whole():
            return
        if state.listed.unfinished:
            state.told.emit("The columns of kind and cause are not complete, and are left out.")
        table, rows, columns = state.table, state.listed.rows, state.table.columns()
        if path := self._ask("superbubbles", "tsv", "csv", "json"):
            self._write(path, lambda _: table_chunks(table, rows, path.suffix.lower()[1:], columns))

    def alleles(self, alleles: list[Allele]) -> None:
        """Save a site's alleles and their carriers as TSV or CSV."""
        if path := self._ask("alleles", "tsv", "csv"):
            lines = allele_lines(alleles, path.suffix.lower()[1:])
            self._write(path, lambda _: map(str.encode, lines))

    def variants(self) -> None:
        """Save the listed superbubbles as VCF or BED, on the chosen reference."""
        state, table = self._state, self._state.table
        name = state.revision.reference if state.revision and not state.selection.paired else None
        if not name:
            state.told.emit("Choose a reference for the plain graph first, at the top.")
            return
        if not state.listed.require_whole():
            return
        is_listed = np.zeros(len(table), np.bool_)
        is_listed[state.listed.rows] = True

        def lines(progress: Progress) -> Iterable[bytes]:
            reference = reference_named(table.graph, name)
            if path and path.suffix.lower() == ".bed":
                return bed_lines(crossings(table, reference), is_listed)
            return vcf_lines(table, is_listed, reference, progress, state.told.emit)

        if path := self._ask("variants", "vcf", "bed"):
            self._write(path, lines)

    def selected(self) -> None:
        """Save the selected superbubbles as GFA."""
        if rows := self._state.selection.rows:
            name = self._state.table.title(rows[0]).lower().replace(" ", "-")
            self._gfa(np.array(rows), "superbubbles" if rows[1:] else name)

    def listed(self) -> None:
        """Save the listed superbubbles as GFA."""
        if self._state.listed.require_whole():
            self._gfa(self._state.listed.rows, "superbubbles")

    def _gfa(self, rows: np.ndarray, name: str) -> None:
        table = self._state.table
        if path := self._ask(name, "gfa"):
            self._write(path, lambda _: gfa_lines(table.graph, edges_within(table, rows)))

    def graph(self) -> None:
        """Save the graph as GFA, or its contigs as FASTA."""
        state, graph = self._state, self._state.table.graph
        assert state.revision
        revision, paired = state.revision, state.selection.paired

        def contig_lines(progress: Progress) -> Iterable[bytes]:
            unipaths = revision.graph_for_contigs(paired, progress)
            return fasta_lines(contigs(unipaths, False, progress))

        if path := self._ask("graph", "gfa", *["fasta"] * bool(len(graph.sequences.values))):
            is_gfa = path.suffix.lower() == ".gfa"
            self._write(path, (lambda _: gfa_lines(graph)) if is_gfa else contig_lines)

    def report(self) -> None:
        """Save the summary, the plots and the noted superbubbles as HTML."""
        if (workspace := self._state.workspace) and (path := self._ask("report", "html")):
            copy = replace(workspace)
            plots = report_plots(self._plots.listing(), self._state.listed.caveat)
            self._write(path, lambda progress: report_chunks(copy, plots, [], progress))

    def save(self, name: str, style: str, chunks: Callable[[Progress], Iterable[bytes]]) -> None:
        """Ask for a file name, suggesting this one, and write the chunks there."""
        if path := self._ask(name, style):
            self._write(path, chunks)

    def _picture(self) -> Picture | None:
        """The selection's own picture, and never one that is left from an earlier selection."""
        state = self._state
        if state.pane.runner.busy:
            state.told.emit("The site is still being drawn. Try again in a moment.")
        return None if state.selection.vertices or state.pane.runner.busy else state.pane.picture

    def _ask(self, name: str, *styles: str) -> Path | None:
        assert self._state.revision
        if self._runner.busy:
            self._state.told.emit("The last export is still being written. Try again in a moment.")
            return None
        suggestion = self._state.revision.inputs.suggested_path(styles[0]).with_stem(name)
        return ask_for_output(self._window, self._state, suggestion, *styles)

    def _write(self, path: Path, chunks: Callable[[Progress], Iterable[bytes]]) -> None:
        def work(progress: Progress) -> None:
            progress.report(f"Writing {path.name}")
            with writing(path) as file:
                for chunk in chunks(progress):
                    progress.check()
                    file.write(chunk)

        self._runner.start(work, lambda _: self._state.saved.emit(path))
