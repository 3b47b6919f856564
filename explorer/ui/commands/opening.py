"""The menus and dialogs with which the user opens, builds or adds to a graph."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from explorer.core import units
from explorer.core.formats.mates import are_named_as_mates
from explorer.core.options import Options
from explorer.core.simulation import simulate
from explorer.core.workspace.gene_files import holds_features
from explorer.core.workspace.inputs import Inputs
from explorer.ui.commands.recent import recent
from explorer.ui.dialogs.build import BuildDialog
from explorer.ui.dialogs.simulate import SimulateDialog
from explorer.ui.kit.widgets import open_dialog
from explorer.ui.model.colours import Colours
from explorer.ui.model.state import State


class Opening(QObject):
    """The commands that open, build or simulate a graph, or add files to the open one."""

    def __init__(self, window: QWidget, state: State, colours: Colours) -> None:
        super().__init__(window)
        self._window, self._state, self._colours = window, state, colours
        self.recent_menu = QMenu("Open &recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)

    def open_files(self, paths: list[Path]) -> None:
        """Open files. If two are named as mates, all go to the Build dialog, to be paired.

        Files of genes alone are added to the open graph.
        """
        if self._state.workspace and all(map(holds_features, paths)):
            self._state.add_genes(paths)
        elif are_named_as_mates(paths):
            self._build(paths, Options(paired=True))
        else:
            self._state.open(paths, Options())

    def toggle_unipaths(self) -> None:
        """Open the same files again, with sequences on edges or back on vertices."""
        if old := self._inputs():
            options = replace(old.options, as_unipaths=not old.options.as_unipaths)
            self._state.open(old.paths, options, old.example)

    def choose_files(self) -> None:
        """Ask for files, and open them."""
        known = recent()
        folder = str(known[0][0][0].parent) if known else ""
        title = "Open a graph, a project, reads or genomes"
        if names := QFileDialog.getOpenFileNames(self._window, title, folder)[0]:
            self.open_files(sorted(map(Path, names)))

    def ask_to_build(self) -> BuildDialog:
        """Show the Build dialog, filled in from the open sequences if there are any."""
        inputs = self._inputs()
        if inputs and inputs.can_rebuild:
            return self._build(inputs.paths, inputs.options)
        return self._build([], Options())

    def _inputs(self) -> Inputs | None:
        return self._state.workspace.inputs if self._state.workspace else None

    def _build(self, paths: Sequence[Path], options: Options) -> BuildDialog:
        dialog = BuildDialog(self._window, paths, options)

        def build() -> None:
            inputs = self._inputs()
            is_again = inputs and inputs.counts and {*inputs.graph_paths} & {*dialog.paths}
            (self._state.build_again if is_again else self._state.open)(
                dialog.paths, dialog.options()
            )

        return open_dialog(dialog, build)

    def ask_to_simulate(self) -> SimulateDialog:
        """Show the Simulate dialog, and open the reads that it leads to."""
        dialog = SimulateDialog(self._window)

        def run() -> None:
            recipe, genome, prefix = dialog.recipe, dialog.genome, dialog.prefix
            options = Options(paired=recipe.paired, single_strand=recipe.single_strand)
            self._state.loader.start(
                lambda progress: simulate(recipe, genome, prefix, progress),
                lambda paths: self._state.open(paths[: 1 + recipe.paired], options),
            )

        return open_dialog(dialog, run)

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for paths, options in recent():
            title = units.legible(units.first_few(list(map(str, paths)), 1)).replace("&", "&&")
            self.recent_menu.addAction(title, partial(self._state.open, paths, options))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction("Nothing has been opened yet").setEnabled(False)

    def _ask_for_more(self, title: str) -> list[str]:
        if (inputs := self._inputs()) and inputs.can_reread and not inputs.counts:
            return QFileDialog.getOpenFileNames(self._window, title)[0]
        self._state.told.emit("Open a graph file first. For reads or genomes, choose Build….")
        return []

    def add_pairs(self) -> None:
        """Ask for read pairs, and open the graph again with them."""
        if (names := self._ask_for_more("Add read pairs")) and (old := self._inputs()):
            self._state.open(old.paths, replace(old.options, mates=tuple(sorted(names))))

    def add_companions(self) -> None:
        """Ask for alignments, paths or bases, and open the graph again with them."""
        if (names := self._ask_for_more("Add to the graph")) and (old := self._inputs()):
            self._state.open([*old.paths, *map(Path, names)], old.options)

    def add_genes(self) -> None:
        """Ask for BED, GFF3 or GTF files, and add their genes to the open graph."""
        if names := QFileDialog.getOpenFileNames(self._window, "Add genes")[0]:
            self._state.add_genes(list(map(Path, names)))

    def add_marks(self) -> None:
        """Ask for a CSV of colours and labels, and colour by it."""
        if name := QFileDialog.getOpenFileName(self._window, "Add colours and labels")[0]:
            self._colours.load(Path(name))
