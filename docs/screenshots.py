"""Make the pictures in the docs: `./run screenshots`."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QRect, QSettings, QTimer

from explorer.core.options import Options, Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.table.filters import Filter
from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.kit.application import application
from explorer.ui.model.pane import Highlight
from explorer.ui.window import MainWindow


def settle(window: MainWindow) -> None:
    loop = QEventLoop()
    for _ in range(2):  # painting can start more work
        while True:
            QTimer.singleShot(100, loop.quit)
            loop.exec()
            if not window.state.jobs.busy:
                break


def save(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(Path(__file__).with_name(f"{name}.png")))


def resize(window: MainWindow, width: int, height: int) -> None:
    window.showNormal()
    window.resize(width, height)
    settle(window)
    window.appearance.reset_layout()


def main(folder: Path) -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application(for_window=True)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)  # not the user's own
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    window = MainWindow()
    state, views = window.state, window.views
    resize(window, 1560, 860)
    state.open_example(EXAMPLES[0])
    settle(window)
    state.listed.set_filter(Filter(min_size=5))
    state.select(273)
    settle(window)
    state.pane.set_highlight(Highlight(row=3))
    save(window, "window")

    state.listed.set_filter(Filter())
    views.tabs.setCurrentWidget(views.along)
    settle(window)
    views.along.view.go_to(140_000, 160_000)
    settle(window)
    views.tabs.grab(QRect(0, 0, views.tabs.width(), 250)).save(
        str(Path(__file__).with_name("reference.png"))
    )

    resize(window, 1280, 720)
    state.open_example(EXAMPLES[-1])
    settle(window)
    views.tabs.setCurrentWidget(views.whole)
    views.colours.choose("GC")
    views.whole.fields["length"].setChecked(True)
    state.select_sequences(state.table.graph.length.argmax(keepdims=True))
    save(window, "whole-graph")
    views.tabs.setCurrentWidget(views.drawings)
    views.colours.choose("site")
    state.select(state.selection.drawn)
    state.set_side_by_side(True)
    save(window, "paired")

    resize(window, 1400, 680)
    recipe = Recipe(paired=True, repeats=6, ploidy=2, variants=12, depth=60)
    reads = simulate(recipe, None, folder / "reads", Progress())[:2]
    state.open(reads, Options(min_count=2))
    settle(window)
    views.snarls.toggle()
    save(window, "why")
    state.jobs.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
