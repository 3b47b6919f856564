"""How quickly the window answers, offscreen: `./run benchmark window`."""

import gc
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks import graphs
from benchmarks.common import CORPUS, e_coli_reads, machine, verdict
from explorer.core.options import Options
from explorer.core.table.filters import Filter
from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.launch import new_window, open_first_example


class Bench:
    """A window whose event loop is watched for stalls."""

    def __init__(self) -> None:
        self.window = new_window()
        self.window.showNormal()
        self.window.resize(1500, 880)
        self.window.appearance.reset_layout()
        self.state, self.views = self.window.state, self.window.views
        self.stall = 0.0

    def timed(self, action: Callable[[], object], is_over: Callable[[], bool]) -> float:
        """From the action until it is over and has been painted."""
        loop, heart = QEventLoop(), QTimer(interval=1)
        start = last = time.perf_counter()

        def beat() -> None:
            nonlocal last
            self.stall, last = max(self.stall, time.perf_counter() - last), time.perf_counter()
            if is_over():
                loop.quit()

        heart.timeout.connect(beat)
        QTimer.singleShot(0, lambda: (action(), heart.start()))
        loop.exec()
        heart.stop()
        QApplication.processEvents()
        beat()
        return last - start

    def is_drawn(self) -> bool:
        state = self.state
        runners = state.loader, state.listed.runner, state.pane.runner, self.views.plots.runner
        view = self.views.drawings.view
        return view.is_painted and not any(runner.busy for runner in runners)

    def is_idle(self) -> bool:
        return not self.state.jobs.busy

    def open(self, path: Path) -> float:
        return self.timed(partial(self.state.open, [path], Options()), self.is_drawn)

    def click(self, row: int) -> float:
        """With the mouse, once the row has been scrolled into view."""
        table = self.views.table
        index = table.model().index(int(np.argmax(self.state.listed.rows == row)), 1)
        self.timed(partial(table.scrollTo, index), lambda: True)
        at = table.visualRect(index).center()
        press = partial(QTest.mouseClick, table.viewport(), Qt.MouseButton.LeftButton, pos=at)
        seconds = self.timed(press, self.is_drawn)
        assert self.state.selection.drawn == row
        return seconds

    def settle(self, action: Callable[[], object]) -> None:
        """Until all that follows from it is done, but for the columns that fill in behind."""
        behind = self.window.classifier.runner
        runners = [runner for runner in self.state.jobs.runners if runner is not behind]
        for step in (action, lambda: None):  # painting may start more work
            self.timed(step, lambda: not any(r.busy for r in runners))

    def wait(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.timed(lambda: None, lambda: time.perf_counter() > end)

    def report_stall(self, during: str) -> None:
        verdict(f"Longest stall {during}, ms", 1000 * self.stall, "≤ 100", self.stall <= 0.1)
        self.stall = 0


def clicks(bench: Bench) -> None:
    """On up to 20 superbubbles of each real graph, with its largest ones."""
    times, random = {}, np.random.default_rng(1)
    names = [line.split("\t")[0] for line in (CORPUS / "expected.tsv").read_text().splitlines()[1:]]
    for name in names:
        bench.open(CORPUS / name)
        table = bench.state.table
        if len(rows := np.flatnonzero(~table.trivial)):
            largest = [rows[column[rows].argmax()] for column in (table.edges, table.longest)]
            for row in {*random.permutation(rows)[:18], *largest} - {bench.state.selection.drawn}:
                times[name, row + 1] = bench.click(row)
    median, slowest = np.median(list(times.values())), max(times, key=times.__getitem__)
    verdict(f"Median of {len(times)} clicks, ms", 1000 * median, "≤ 20", median <= 0.02)
    verdict("The slowest ({}, {}), s".format(*slowest), times[slowest], "≤ 1", times[slowest] <= 1)
    bench.report_stall("over the corpus")


def large_table(bench: Bench, segments: int, limit: float | None) -> None:
    state, plots = bench.state, bench.views.plots
    print(f"{segments:,} segments open in {bench.open(graphs.chain(segments)):.1f} s")
    bench.timed(lambda: None, lambda: state.table.has("kind"))
    bench.wait(1)
    bench.report_stall("in opening")
    filters = Filter(min_size=4), Filter(max_ratio=1.5), Filter(kind="structural"), Filter()
    actions = {
        "Sort": [
            partial(state.listed.sort, name, True) for name in ("ratio", "kind", "paths", "size")
        ],
        "Filter": [partial(state.listed.set_filter, wanted) for wanted in filters],
        "Plot": [partial(plots.which.setCurrentIndex, index) for index in (1, 2, 0)],
        "Click": [partial(state.select, row) for row in (10, 1000, 100_000)],
    }
    for name, steps in actions.items():
        slowest = 1000 * max(bench.timed(step, bench.is_drawn) for step in steps)
        title = f"{name} {len(state.listed.rows):,} rows, ms"
        verdict(title, slowest, f"≤ {limit}", slowest <= limit) if limit else print(
            title, f"{slowest:.0f}"
        )
    bench.report_stall("in those")
    state.jobs.cancel()


def around_the_whole_graph(bench: Bench) -> None:
    whole, view = bench.views.whole, bench.views.whole.view
    collapse = [
        partial(QTest.keyClick, whole.levels, key) for key in (Qt.Key.Key_End, Qt.Key.Key_Home)
    ]
    click = partial(QTest.mouseClick, view, Qt.MouseButton.LeftButton)
    for action in (*collapse, whole.look_at_selection, click, partial(view.zoom, 0.5), view.fit):
        bench.settle(action)


def every_tab(bench: Bench) -> None:
    """In each: showing it, another superbubble, and another colouring."""
    state, views = bench.state, bench.views
    for index in (*range(1, views.tabs.count()), 0):
        if views.tabs.isTabVisible(index):
            for action in (
                partial(views.show_tab, index),
                partial(state.step, 1),
                partial(views.colours.choose, "depth"),
                partial(views.colours.choose, "site"),
            ):
                bench.settle(action)
            if views.whole.isVisible():
                around_the_whole_graph(bench)
    for index in (1, 0):
        bench.settle(partial(views.lists.setCurrentIndex, index))


def tabs(bench: Bench) -> None:
    for segments in (100_000, 1_000_000):
        bench.open(graphs.chain(segments))
        every_tab(bench)
        bench.report_stall(f"in each tab, {segments:,} segments")
    bench.state.jobs.cancel()


def building(bench: Bench) -> None:
    state, editor = bench.state, bench.window.editor
    bench.settle(partial(state.open, e_coli_reads(40), Options(min_count=2)))
    bench.report_stall("in building from 40× reads")
    every_tab(bench)
    bench.report_stall("in each tab of that")
    for paired in (True, False):
        bench.settle(partial(state.set_paired, paired))
    bench.report_stall("in pairing them")
    undo = partial(editor.go, -1)
    for action in (editor.clip_tips, editor.pop_errors, editor.apply, undo, undo):
        bench.settle(action)
    bench.report_stall("in clipping, popping and undoing")


def cancelling(bench: Bench) -> None:
    """The window is free at once. This is the time until the work has stopped too."""
    waits = []
    for path in (graphs.chain(10**7), graphs.awkward_chain(10**6, 50)):
        for delay in range(1, 8):
            bench.state.open([path], Options())
            bench.wait(delay - 0.5)
            waits.append(
                bench.timed(bench.state.jobs.cancel, lambda: threading.active_count() == 1)
            )
    verdict("Longest wait for Cancel, s", max(waits), "≤ 1", max(waits) <= 1)


def memory(bench: Bench) -> None:
    def after(reloads: int) -> float:
        for _ in range(reloads):
            bench.timed(partial(bench.state.open_example, EXAMPLES[0]), bench.is_idle)
            for row in random.choice(bench.state.listed.rows, 40):
                bench.click(row)
        gc.collect()
        return psutil.Process().memory_info().rss / 2**20

    random = np.random.default_rng(1)
    sizes = [after(10), after(25), after(25)]
    print(
        "After 10, 35 and 60 reloads with 40 selections each: {:.0f}, {:.0f}, {:.0f} MB".format(
            *sizes
        )
    )
    verdict(
        "Growth over the last 50, times", sizes[-1] / sizes[0], "≤ 1.1", sizes[-1] <= 1.1 * sizes[0]
    )


def main(parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as settings:
        os.environ.update(
            QT_QPA_PLATFORM="offscreen", XDG_CONFIG_HOME=settings, XDG_DATA_HOME=settings
        )
        bench = Bench()
        bench.timed(partial(open_first_example, bench.state), bench.is_drawn)
        if parts == ["start"]:
            os._exit(0)
        print(machine())
        work = {
            "memory": memory,
            "clicks": clicks,
            "million": partial(large_table, segments=3_000_000, limit=300),
            "huge": partial(large_table, segments=10_000_000, limit=None),
            "tabs": tabs,
            "cancel": cancelling,
            "building": building,
        }
        for name in parts or work:
            bench.stall = 0
            if name != "clicks" or CORPUS.is_dir():
                work[name](bench)
        bench.state.jobs.stop()


if __name__ == "__main__":
    main(sys.argv[1:])
