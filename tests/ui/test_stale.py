"""What is unfinished says so, and what is out of date goes."""

import os
import sys
import threading

import pytest

from explorer.core.options import Options
from explorer.core.table.filters import Filter
from explorer.core.workspace.recovery import latest_journal
from explorer.core.workspace.workspace import Note
from explorer.ui.commands.recent import recent
from explorer.ui.kit import jobs
from explorer.ui.model import classifier
from tests.graphs import SNP_GFA
from tests.ui.screen import choose, click, listed

WALK = "W\tREF\t0\tchr1\t500000\t500013\t>a>b>d\n"


def test_kinds_that_were_stopped_say_so_until_they_are_finished(
    window, write, settle, export, qtbot, monkeypatch
):
    state, stopped = window.state, threading.Event()

    def stalling(table, progress):
        progress.preview({"kind": kinds(table, progress)["kind"]})
        stopped.wait()
        progress.check()

    def counts():
        menu = window.views.filters.choices["kind"].menu()
        menu.aboutToShow.emit()
        return [action.text() for action in menu.actions()]

    kinds = classifier.kinds
    monkeypatch.setattr(classifier, "kinds", stalling)
    state.open([write("g.gfa", SNP_GFA)], Options())
    qtbot.waitUntil(lambda: bool(state.revision and state.table.has("kind")), timeout=180_000)
    state.cancel()
    stopped.set()
    state.set_filter(Filter(kind="snp"))
    settle()
    assert window.stalled.isVisible() and "snp\t1 so far" in counts()
    assert window.status.summary.text().endswith("listed so far · kinds are incomplete")
    assert (
        not export("Table, as listed", "t.tsv").exists()
        and "not whole" in window.notice.message.text()
    )
    assert "kinds are incomplete" in export("Figure", "plot.svg", 1).read_text("utf-8")

    monkeypatch.setattr(classifier, "kinds", kinds)
    click(window.finish)
    settle()
    assert not window.stalled.isVisible() and "snp\t1" in counts()
    assert (
        window.status.summary.text().endswith("listed")
        and export("Table, as listed", "t.tsv").exists()
    )


def test_the_position_plot_drops_the_last_graph_s_axis(window, opened, write, settle):
    plots = window.views.plots
    opened(write("placed.gfa", SNP_GFA + WALK))
    plots.which.setCurrentText("Position")
    window.state.set_reference("REF")
    settle()
    assert plots.track.viewRange()[0][0] > 400
    opened(write("g.gfa", SNP_GFA))
    assert plots.track.viewRange()[0][1] < 2 and plots.track.getAxis("bottom")._tickLevels == [[]]
    assert plots.track.names["bottom"] == "position: no reference is chosen"


def test_esc_leaves_no_view_behind(window, opened, write, settle, monkeypatch):
    state, views = window.state, window.views
    opened(write("g.gfa", SNP_GFA))
    views.tabs.setCurrentWidget(views.neighbourhood)
    settle()
    assert views.neighbourhood.view.scene and len(views.plots.scatter.rows) == 1
    monkeypatch.setattr(jobs, "FEW_ROWS", 0)
    state.rows_changed.connect(state.cancel)  # just after the plot has been asked for
    state.set_focus(2)
    state.cancel()
    state.set_filter(Filter(min_size=9))
    settle()
    assert not views.neighbourhood.view.scene and not views.neighbourhood.sentence.isVisible()
    assert listed(window) == [] and len(views.plots.scatter.rows) == 0


def test_the_counts_of_motifs_go_with_their_graph(window, opened, write, settle):
    views = window.views
    opened(write("g.gfa", SNP_GFA))
    views.lists.setCurrentWidget(views.motifs)
    settle()
    assert views.motifs.kind.itemText(1) == "Tips (0)"
    views.lists.setCurrentIndex(0)
    opened(write("other.gfa", SNP_GFA))
    assert views.motifs.kind.itemText(1) == "Tips"


@pytest.mark.skipif(sys.platform != "linux", reason="names of any bytes")
def test_a_name_that_is_not_utf_8(window, opened, write, export, settle, tmp_path):
    path = write(os.fsdecode(b"caf\xe9.gfa"), SNP_GFA)
    opened(path)
    assert window.windowTitle().startswith("caf\\xe9.gfa") and recent()[0][0] == [path]
    window.state.set_note(Note(True))
    window.keeper.write_journal()
    assert latest_journal(tmp_path / "unsaved").paths == [path]
    assert "caf\\xe9.gfa" in export("Report (HTML)", "r.html").read_text("utf-8")
    window.state.workspace.path = path.with_suffix(".sbx")
    choose(window, "Save project")
    settle()
    assert recent()[0][0] == [path.with_suffix(".sbx")]
