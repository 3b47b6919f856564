import threading

from PySide6.QtCore import QPoint

from explorer.core.options import Options
from explorer.core.table import columns
from explorer.core.table.filters import Filter
from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.kit import jobs
from explorer.ui.model import classifier
from explorer.ui.model import state as state_module
from tests.graphs import SNP_GFA
from tests.ui.screen import (
    BRANKOVIC,
    choose_example,
    click,
    click_header,
    drawn_rows,
    listed,
    pick_chip,
)


def test_work_runs_off_the_ui_thread_and_can_be_cancelled(window, opened, qtbot, monkeypatch):
    opened(BRANKOVIC)
    stopped = threading.Event()

    def endless(paths, options, progress, example):
        try:
            while not stopped.wait(0.005):
                progress.report("Counting k-mers", 0.25)
        finally:
            stopped.set()

    monkeypatch.setattr(state_module, "open_workspace", endless)
    window.state.open([BRANKOVIC], Options())
    qtbot.waitUntil(window.status.cancel.isVisible)
    assert (window.status.stage.text(), window.status.progress.value()) == ("Counting k-mers…", 250)
    click(window.status.cancel)
    assert stopped.wait(30) and not window.status.cancel.isVisible()
    assert listed(window) == ["1", "2", "3", "4"]


def test_the_toggle_stays_on_the_locus(window, settle):
    choose_example(window, settle, 0)
    title, strains = window.views.details.title.text(), drawn_rows(window)
    assert list(strains) == ["COL", "JKD6008", "N315", "RF122", "USA300_FPR3757"]
    click(window.paired)
    settle()
    assert window.paired.isChecked() and window.views.drawings.view.frame.picture.has_mates
    paired = {name: text.replace("-", "") for name, text in drawn_rows(window).items()}
    assert all(text.replace("-", "") in paired[name] for name, text in strains.items())
    click(window.plain)
    settle()
    assert (window.views.details.title.text(), drawn_rows(window)) == (title, strains)


def test_a_resolved_bubble_shows_the_walks_in_its_place(window, settle):
    choose_example(window, settle, 1)
    arms = set(drawn_rows(window).values())
    click(window.paired)
    settle()
    assert listed(window) == []
    assert (
        list(drawn_rows(window)) == ["medvedev-fig4 (1)", "medvedev-fig4 (2)"]
        and set(drawn_rows(window).values()) == arms
    )
    assert "is not one in the paired graph" in window.views.details.remark.text()


def test_without_pairs_the_toggle_says_what_is_needed(window, opened):
    opened(BRANKOVIC)
    click(window.paired)
    assert window.plain.isChecked() and not window.paired.isChecked()
    assert window.notice.isVisible() and "Build…" in window.notice.message.text()


def test_verdicts_sort_filter_and_show_side_by_side(window, settle, simulated):
    click_header(window, "verdict")
    assert listed(window, "verdict") == ["resolved"] + ["persists"] * 4
    assert all(int(pairs) > 10 for pairs in listed(window, "pairs"))
    pick_chip(window, "verdict", "resolved")
    assert listed(window, "verdict") == ["resolved"]
    click(window.views.drawings.side_by_side, QPoint(6, 8))
    settle()
    assert "pairs tie its branches to flanks of their own" in window.views.details.meaning.text()
    plain, paired = (heading.text() for heading in window.views.drawings.headings.values())
    assert paired == plain.replace("Plain: ", "Paired: in place of ")
    assert [row.title for row in window.views.drawings.other_view.frame.picture.rows] == [
        "walk 1",
        "walk 2",
    ]
    window.views.tabs.setCurrentWidget(window.views.summary)
    plain_curve, paired_curve = (
        curve.yData for curve in window.views.summary.curves.listDataItems()
    )
    assert (
        paired_curve[0] > plain_curve[0]
        and "Paired, both strands" in window.views.summary.text.toPlainText()
    )


def test_opened_reads_are_paired_when_the_toggle_is_pressed(window, settle, simulated):
    window.state.open(simulated, Options())
    settle()
    selected = window.state.selection.drawn
    assert window.state.revision.loci is None
    click(window.paired)
    settle()
    assert window.paired.isChecked() and window.state.selection.other_side == selected
    assert len(listed(window)) == 4 and set(listed(window, "mate_only")) == {""}


def test_sliders_rebuild_both_graphs(window, settle):
    choose_example(window, settle, 2)

    def slide(name, value):
        window.views.drawings.sliders.sliders[name].setValue(value)
        settle()
        return window.views.drawings.sliders.outcome.text()

    for distance, resolved in ((15, 1), (40, 2), (70, 3)):
        assert slide("distance", distance).startswith(f"Pairs resolve {resolved} of 3")
    assert slide("delta", 30).startswith("Pairs resolve 2 of 3")
    slide("k", 20)
    assert "20" in listed(window, "longest")
    assert all(
        len(branch.mates) for branch in window.views.drawings.grounds.diagram.grounds.branches
    )


def test_kinds_that_were_stopped_say_so_until_they_are_finished(
    window, write, settle, export, qtbot, monkeypatch
):
    state, stopped = window.state, threading.Event()

    def stalling(table, progress, threads):
        progress.preview({"kind": kinds(table, progress, threads)["kind"]})
        stopped.wait()
        progress.check()

    def counts():
        menu = window.views.filters.choices["kind"].menu()
        menu.aboutToShow.emit()
        return [action.text() for action in menu.actions()]

    kinds = columns.kinds
    monkeypatch.setattr(columns, "kinds", stalling)
    state.open([write("g.gfa", SNP_GFA)], Options())
    qtbot.waitUntil(lambda: bool(state.revision and state.table.has("kind")), timeout=180_000)
    state.jobs.cancel()
    stopped.set()
    state.listed.set_filter(Filter(kind="snp"))
    settle()
    assert window.stalled.isVisible() and "snp\t1 so far" in counts()
    assert window.status.summary.text().endswith("listed so far · kinds are incomplete")
    assert (
        not export("Table, as listed", "t.tsv").exists()
        and "not whole" in window.notice.message.text()
    )
    assert "kinds are incomplete" in export("Figure", "plot.svg", -1).read_text("utf-8")

    monkeypatch.setattr(columns, "kinds", kinds)
    click(window.finish)
    settle()
    assert not window.stalled.isVisible() and "snp\t1" in counts()
    assert (
        window.status.summary.text().endswith("listed")
        and export("Table, as listed", "t.tsv").exists()
    )


def test_esc_leaves_no_view_behind(window, opened, write, settle, monkeypatch):
    state, views = window.state, window.views
    opened(write("g.gfa", SNP_GFA))
    views.tabs.setCurrentWidget(views.neighbourhood)
    settle()
    assert views.neighbourhood.view.scene and len(views.plots.scatter.rows) == 1
    monkeypatch.setattr(jobs, "FEW_ROWS", 0)
    state.listed.changed.connect(state.jobs.cancel)  # just after the plot has been asked for
    state.select_vertices(2)
    state.jobs.cancel()
    state.listed.set_filter(Filter(min_size=9))
    settle()
    assert not views.neighbourhood.view.scene and not views.neighbourhood.sentence.isVisible()
    assert listed(window) == [] and len(views.plots.scatter.rows) == 0


def test_a_long_list_follows_the_last_of_quick_changes(window, settle, monkeypatch):
    state, plot = window.state, window.views.plots.scatter

    def outcome():
        state.open_example(EXAMPLES[0])
        settle()
        state.listed.sort("id", False)
        state.listed.set_filter(Filter(min_size=3))
        state.listed.set_filter(Filter(min_size=9))
        click_header(window, "size")
        state.jobs.cancel()  # which is not to leave the list behind
        settle()
        state.listed.refresh()
        settle()
        return listed(window), state.selection.drawn, plot.rows.tolist()

    at_once = outcome()
    assert len(at_once[0]) > 5 and at_once[0][0] == str(at_once[1] + 1)
    monkeypatch.setattr(jobs, "FEW_ROWS", 0)
    assert outcome() == at_once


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


def test_classifying_wants_the_rows_that_are_selected_or_in_view(window, opened, write, settle):
    links = (f"L\t{i}\t+\t{i + step}\t+\t0M\n" for i in range(0, 600, 2) for step in (1, 2))
    rejoined = (f"L\t{i}\t+\t{i + 1}\t+\t0M\n" for i in range(1, 600, 2))
    opened(write("g.gfa", "".join([*(f"S\t{i}\tAC\n" for i in range(601)), *links, *rejoined])))
    window.state.select(200)
    settle()
    window.grab()
    wanted = []
    window.classifier.runner.start(
        lambda progress: (
            progress.report("Comparing"),
            wanted.extend(progress.wanted),
        ),
        lambda _: None,
    )
    settle()
    assert wanted[0] == 200 and {199, 201} < set(wanted) and len(wanted) < 60
