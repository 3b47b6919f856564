"""Long lists and crowded drawings are made by workers, and must end up the same."""

import threading

from explorer.core.table.filters import Filter
from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.drawing import view as drawing_view
from explorer.ui.kit import jobs
from explorer.ui.model import classifier
from tests.graphs import SNP_GFA
from tests.ui.screen import choose, click_header, listed


def test_a_long_list_follows_the_last_of_quick_changes(window, settle, monkeypatch):
    state, plot = window.state, window.views.plots.scatter

    def outcome():
        state.open_example(EXAMPLES[0])
        settle()
        state.sort("id", False)
        state.set_filter(Filter(min_size=3))
        state.set_filter(Filter(min_size=9))
        click_header(window, "size")
        state.cancel()  # which is not to leave the list behind
        settle()
        state.list_rows()
        settle()
        return listed(window), state.selected, plot.rows.tolist()

    at_once = outcome()
    assert len(at_once[0]) > 5 and at_once[0][0] == str(at_once[1] + 1)
    monkeypatch.setattr(jobs, "FEW_ROWS", 0)
    assert outcome() == at_once


def test_a_worker_paints_what_the_window_would(window, opened, write, qtbot, monkeypatch):
    opened(write("g.gfa", SNP_GFA))
    view = window.views.drawings.view
    at_once = view.grab().toImage()
    monkeypatch.setattr(drawing_view, "_FEW_EDGES", 0)
    view.zoom(0.5)
    view.fit()
    view.repaint()
    assert not view.is_painted
    qtbot.waitUntil(lambda: view.is_painted)
    assert view.grab().toImage() == at_once


def test_classifying_waits_for_a_busy_window(window, opened, write, settle, monkeypatch):
    opened(write("g.gfa", SNP_GFA))
    monkeypatch.setattr(classifier, "_LONGEST_PAUSE", 60)
    monkeypatch.setattr(classifier, "_TURN", 0)
    has_gone_on = threading.Event()
    window.classifier.runner.start(
        lambda progress: (progress.report("Aligning"), has_gone_on.set()), lambda _: None
    )
    assert not has_gone_on.wait(0.3)  # this is the window's thread, and it handles no events
    settle()
    assert has_gone_on.is_set()


def test_clipping_stays_on_the_region_that_was_looked_at(window, opened, write, settle):
    def near_miss(n):
        bases = {"a": "GATTACA", "b": "C", "c": "G", "d": "TTG", "tip": "A", "e": "CC"}
        links = [("a", "b"), ("a", "c"), ("b", "e"), ("e", "d"), ("c", "d"), ("b", "tip")]
        segments = (f"S\t{s}{n}\t{t}\tDP:f:{1 if s == 'tip' else 30}\n" for s, t in bases.items())
        return "".join([*segments, *(f"L\t{v}{n}\t+\t{w}{n}\t+\t0M\n" for v, w in links)])

    text = (
        (near_miss(1) + near_miss(2)).replace("GATTACA", "GATTACA" * 20).replace("TTG", "TTG" * 50)
    )
    opened(write("g.gfa", text))
    state = window.state
    state.set_focus(state.table.graph.names.texts().index("a2") * 2)
    choose(window, "Clip tips")
    settle()
    assert len(state.rows) == 2
    assert state.table.graph.vertex_name(state.vertex) == "a2+"
