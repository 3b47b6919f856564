"""Pictures of whole graphs, beside Bandage's: `./run benchmark overview [GRAPH…]`."""

import os
import sys
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from benchmarks.common import DATA, EXPLORER, machine, measure, require, verdict
from explorer.core.options import Options
from explorer.ui.kit.application import application
from explorer.ui.window import MainWindow

SEGMENTS = 100_000


def large_graph() -> Path:
    """Chains of bubbles, tied together by a repeat now and then."""
    random, path = np.random.default_rng(1), DATA / "large.gfa"
    lines = [
        f"S\t{s}\t*\tLN:i:{int(random.lognormal(5, 1.5)) + 1}\tDP:f:{random.integers(10, 60)}"
        for s in range(SEGMENTS)
    ]
    links = [
        (s + a, s + b)
        for s in range(0, SEGMENTS - 3, 3)
        for a, b in ((0, 1), (0, 2), (1, 3), (2, 3))
    ]
    links += (3 * random.integers(0, SEGMENTS // 3, (60, 2))).tolist()
    path.write_text("\n".join(lines + [f"L\t{a}\t+\t{b}\t+\t0M" for a, b in links]))
    return path


def in_the_window(path: Path) -> None:
    app, window = application(for_window=True), MainWindow()
    window.showNormal()
    window.resize(1500, 880)

    def timed(action) -> float:
        start = time.perf_counter()
        action()
        while window.state.jobs.busy:
            app.processEvents()
            time.sleep(0.005)
        app.processEvents()
        return time.perf_counter() - start

    timed(lambda: window.state.open([path], Options()))
    seconds = timed(lambda: window.views.tabs.setCurrentWidget(window.views.whole))
    verdict(f"Seconds to lay out {SEGMENTS:,} segments", seconds, "≤ 20", seconds <= 20)
    view = window.views.whole.view

    def pan() -> None:
        QTest.mousePress(view, Qt.MouseButton.MiddleButton, pos=QPoint(50, 50))
        for step in range(200):
            QTest.mouseMove(view, QPoint(70 + step, 50 + step // 2))
            view.repaint()
        QTest.mouseRelease(view, Qt.MouseButton.MiddleButton, pos=QPoint(270, 150))

    rate = 200 / timed(pan)
    verdict("Frames a second while panning", rate, "≥ 30", rate >= 30)
    window.close()


def main(graphs: list[str]) -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    DATA.mkdir(exist_ok=True)
    print(machine())
    for graph in map(Path, graphs):
        peer = measure([require("Bandage", "bandage"), "image", graph.resolve(), "bandage.png"], 3)
        ours = measure([*EXPLORER, "show", graph.resolve(), "--view", "graph", "-o", "ours.png"], 3)
        limit = max(peer.seconds, 3)
        verdict(
            f"{graph.name} (Bandage {peer.seconds:.2f} s)",
            ours.seconds,
            f"< {limit:.1f}",
            ours.seconds < limit,
        )
    in_the_window(large_graph())


if __name__ == "__main__":
    main(sys.argv[1:])
