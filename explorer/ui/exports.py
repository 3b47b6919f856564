"""Saving what the window shows."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from explorer.core.contigs import contigs, graph_for_contigs
from explorer.core.errors import DataError, UsageError
from explorer.core.formats import export
from explorer.core.formats.output import spare_inputs, writing
from explorer.core.formats.table import table_chunks
from explorer.core.progress import Progress
from explorer.core.rows import MAX_PATHS, path_records
from explorer.ui.drawing.figure import save_figure
from explorer.ui.maps.figure import save_scene
from explorer.ui.maps.scene import Scene
from explorer.ui.state import State

_KINDS = {
    "svg": "SVG figure",
    "pdf": "PDF figure",
    "png": "PNG picture",
    "afa": "Aligned FASTA",
    "fasta": "FASTA",
    "tsv": "Tab-separated table",
    "csv": "Comma-separated table",
    "json": "JSON",
    "gfa": "GFA graph",
}


class ExportMenu(QMenu):
    def __init__(
        self, parent: QWidget, state: State, shown_scene: Callable[[], Scene | None]
    ) -> None:
        super().__init__(parent)
        self._state, self._shown_scene = state, shown_scene
        self.figure = self.addAction("Figure…", self._save_figure)
        self.paths = self.addAction("Paths…", self._save_paths)
        self.table = self.addAction("Table, as listed…", self._save_table)
        self.graph = self.addAction("Graph or contigs…", self._save_graph)
        state.pane.picture_changed.connect(self._enable)
        self.aboutToShow.connect(self._enable)

    def _enable(self) -> None:
        picture = self._state.pane.picture
        self.figure.setEnabled(bool(picture or self._shown_scene()))
        self.paths.setEnabled(bool(picture and picture.bubble.has_bases))
        for action in (self.table, self.graph):
            action.setEnabled(bool(self._state.document))

    def _ask(self, name: str, *styles: str) -> Path | None:
        kinds = {f"{_KINDS[style]} (*.{style})": style for style in styles}
        chosen, kind = QFileDialog.getSaveFileName(
            self.parentWidget(), "Export", f"{name}.{styles[0]}", ";;".join(kinds)
        )
        if not chosen:
            return None
        is_whole = Path(chosen).suffix.lower()[1:] in styles
        path = Path(chosen if is_whole else f"{chosen}.{kinds.get(kind, styles[0])}")
        document = self._state.document
        assert document
        try:
            spare_inputs([path], [*document.paths, *map(Path, document.options.mates)])
        except UsageError as error:
            self._state.told.emit(str(error))
            return None
        if not is_whole and os.path.lexists(path):  # the dialog asked only about the shorter name
            self._state.told.emit(f"{path} exists. To replace it, give its name in full.")
            return None
        return path

    def _write(self, path: Path, chunks: Callable[[Progress], Iterable[bytes]]) -> None:
        def work(progress: Progress) -> None:
            with writing(path) as file:
                for chunk in chunks(progress):
                    progress.report(f"Writing {path.name}")
                    file.write(chunk)

        self._state.writer.start(work, lambda _: self._state.saved.emit(str(path)))

    def _save_figure(self) -> None:
        """Of the view that is in front."""
        picture, scene, document = (
            self._state.pane.picture,
            self._shown_scene(),
            self._state.document,
        )
        if not (
            path := self._ask(
                picture.name if picture and not scene else "graph", "svg", "pdf", "png"
            )
        ):
            return
        try:
            if scene and document:
                save_scene(
                    scene,
                    "Neighbourhood" if scene.is_close_up else "Whole graph",
                    document.title,
                    path,
                )
            elif picture:
                save_figure(picture, path)
        except DataError as error:
            self._state.told.emit(str(error))
        else:
            self._state.saved.emit(str(path))

    def _save_paths(self) -> None:
        picture = self._state.pane.picture
        if picture and (path := self._ask(picture.name, "afa", "fasta")):
            aligned = path.suffix.lower() == ".afa"
            self._write(
                path,
                lambda progress: export.fasta_lines(
                    path_records(picture.bubble, picture.name, MAX_PATHS, aligned, progress)
                ),
            )

    def _save_table(self) -> None:
        table, rows = self._state.table, self._state.rows
        if path := self._ask("superbubbles", "tsv", "csv", "json"):
            self._write(path, lambda _: table_chunks(table, rows, path.suffix.lower()[1:]))

    def _save_graph(self) -> None:
        state, graph = self._state, self._state.table.graph
        assert state.document
        dataset, paired = state.document.dataset, state.paired

        def contig_lines(progress: Progress) -> Iterable[bytes]:
            records = contigs(graph_for_contigs(dataset, paired, progress), False, progress)
            return export.fasta_lines(records)

        if path := self._ask("graph", "gfa", *["fasta"] * bool(len(graph.sequences.values))):
            is_gfa = path.suffix.lower() == ".gfa"
            self._write(path, (lambda _: export.gfa_lines(graph)) if is_gfa else contig_lines)
