import threading
from random import Random

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QToolTip

from explorer.core.options import Options
from explorer.core.table.columns import COLUMNS
from explorer.core.workspace.examples import EXAMPLES, RESOURCES
from explorer.ui.kit import theme
from explorer.ui.model import state as state_module
from tests.graphs import SNP_GFA, bases, fasta, fastq, gfa
from tests.samples import ALL
from tests.ui.screen import (
    choose,
    click,
    click_header,
    click_row,
    drag,
    drawn_rows,
    drop,
    listed,
    on_plot,
    pick_chip,
)

BRANKOVIC = RESOURCES / "examples" / "brankovic-fig1.gfa"


def choose_example(window, settle, number):
    window.menus.examples.actions()[number].trigger()
    settle()


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_each_example_opens_with_a_superbubble_drawn_in_letters(window, settle, number):
    choose_example(window, settle, number)
    assert EXAMPLES[number].title in window.windowTitle()
    assert window.views.drawings.view.frame.letters and len(drawn_rows(window)) >= 2
    assert window.hint.message.text() == EXAMPLES[number].hint


def test_with_nothing_open_the_window_invites_or_says_that_it_is_opening(window, settle, write):
    pane, scatter = window.state.pane, window.views.plots.scatter
    assert pane.explanation.startswith("Open a graph") and not scatter.isVisible()
    drop(window, write("empty.gfa", ""))
    assert pane.explanation == "Opening…"
    settle()
    assert pane.explanation.startswith("Open a graph") and not scatter.isVisible()
    drop(window, BRANKOVIC)
    settle()
    assert pane.picture and scatter.isVisible()


def test_open_by_dialog_drop_and_recent_files(window, settle, write, monkeypatch):
    path = write("snp.gfa", SNP_GFA)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
    window.menus.opening.choose_files()
    settle()
    assert drawn_rows(window) == {"path 1": "GATTACACTTGCA", "path 2": "GATTACAGTTGCA"}
    assert window.views.details.values["differing"].text() == "1"

    drop(window, BRANKOVIC)
    settle()
    assert listed(window, "size") == ["3", "10", "5", "4"]

    window.menus.opening.recent_menu.aboutToShow.emit()
    window.menus.opening.recent_menu.actions()[1].trigger()
    settle()
    assert window.status.summary.text() == "snp.gfa · 1 of 1 superbubble listed"


def test_the_differing_base_is_painted_in_its_colour(window, opened, write):
    opened(write("snp.gfa", SNP_GFA))
    image, frame = (
        window.views.drawings.view.viewport().grab().toImage(),
        window.views.drawings.view.frame,
    )
    corners = {
        frame.picture.bubble.name(e): frame.box(e).topLeft().toPoint() + QPoint(6, 5)
        for e in (3, 5)
    }
    assert image.pixelColor(corners["c+"]) == theme.BASE_COLOURS[ord("G")]
    assert image.pixelColor(corners["b+"]) == theme.BOX


def test_a_file_that_fails_leaves_the_open_one(window, opened, write):
    opened(BRANKOVIC)
    before = listed(window), drawn_rows(window)
    opened(write("cut.gfa", SNP_GFA + "L\ta"))
    assert window.notice.isVisible() and "cut.gfa, line 10" in window.notice.message.text()
    assert (listed(window), drawn_rows(window)) == before


def test_an_empty_result_says_why(window, opened, write):
    opened(write("line.gfa", gfa({"a": "AC", "b": "GT"}, [("a+", "b+", 0)])))
    assert listed(window) == [] and window.views.drawings.view.frame is None
    assert "never branches" in window.state.pane.explanation


def test_warnings_can_be_read_again(window, opened, write):
    opened(write("g.gfa", SNP_GFA + "L\ta\t+\tz\t+\t0M\n"))
    assert window.status.warnings.text() == "1 warning"
    click(window.status.warnings)
    assert (
        window.views.summary.isVisible()
        and "undefined segment" in window.views.summary.text.toPlainText()
    )
    assert "71,663" in window.views.summary.text.toPlainText()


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


def test_sorting(window, opened):
    opened(BRANKOVIC)
    click_header(window, "size")
    assert listed(window, "size") == ["10", "5", "4", "3"]
    click_header(window, "size")
    assert listed(window) == ["1", "4", "3", "2"]
    click_header(window, "ratio")
    assert listed(window, "ratio") == ["∞", "∞", "2.0000", "1.3333"]
    for name in list(COLUMNS)[:12]:
        click_header(window, name)
        rows = window.state.rows
        values = rows if name == "id" else window.state.table[name][rows]
        steps = np.diff(np.minimum(values[values >= 0].astype(float), 99))
        assert (
            window.state.sort_column == name
            and ((steps <= 0) if window.state.descending else (steps >= 0)).all()
        )


def test_filtering(window, opened, qtbot):
    opened(BRANKOVIC)
    filters = window.views.filters
    qtbot.keyClicks(filters.bounds["min_size"], "4\r")
    assert (listed(window), filters.size_chip.text()) == (["2", "3", "4"], "size ≥ 4")
    filters.bounds["max_ratio"].setValue(2)
    assert listed(window) == ["2", "3"]
    filters.bounds["max_level"].setValue(0)
    assert listed(window) == ["2"]
    assert "1 of 4 superbubbles" in window.status.summary.text()
    click(filters.clear)
    filters.trivial.setChecked(True)
    assert listed(window) == ["1", "2", "3", "4", "5"]


def test_clicks_and_arrow_keys_select(window, opened, settle, qtbot):
    opened(BRANKOVIC)
    click_row(window, 0)
    settle()
    assert list(drawn_rows(window).values()) == ["GATTACA--TGGA", "GATTACACCTGGA"]
    for _ in range(2):
        qtbot.keyClick(window.views.table, Qt.Key.Key_Down)
    settle()
    assert (
        window.views.details.title.text()
        == window.views.drawings.view.frame.picture.title
        == "Superbubble 3"
    )
    click(window.views.details.to_parent)
    assert window.views.table.selectionModel().selectedRows()[0].row() == 1


def test_the_plots_are_linked_both_ways(window, opened):
    opened(BRANKOVIC)
    plots = window.views.plots
    click_row(window, 2)
    (x,), (y,) = plots.scatter.marker.getData()
    assert 10**x == pytest.approx(5)
    click_row(window, 0)
    click(plots.scatter.viewport(), on_plot(plots.scatter, x, y))
    assert window.views.details.title.text() == "Superbubble 3"

    corner = on_plot(plots.scatter, x, y)
    drag(plots.scatter.viewport(), corner - QPoint(12, 12), corner + QPoint(12, 12))
    assert listed(window) == ["3"]
    listed_points = sum(len(item.data) for item in plots.scatter.listed)
    assert (listed_points, len(plots.scatter.hidden.data)) == (1, 3)

    click(window.views.filters.clear)
    plots.which.setCurrentText("Sizes")
    QApplication.processEvents()
    click(plots.histogram.viewport(), on_plot(plots.histogram, 2, 0))
    assert listed(window, "size") == ["10"]


def test_the_toggle_stays_on_the_locus(window, settle):
    choose_example(window, settle, 0)
    title, strains = window.views.details.title.text(), drawn_rows(window)
    assert list(strains) == ["COL", "JKD6008", "N315", "RF122", "USA300_FPR3757"]
    click(window.paired)
    settle()
    assert window.paired.isChecked() and window.views.drawings.view.frame.picture.has_mates
    paired = [text.replace("-", "") for text in drawn_rows(window).values()]
    assert all(any(text.replace("-", "") in path for path in paired) for text in strains.values())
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
        list(drawn_rows(window)) == ["walk 1", "walk 2"]
        and set(drawn_rows(window).values()) == arms
    )
    assert "is not one in the paired graph" in window.views.details.remark.text()


def test_without_pairs_the_toggle_says_what_is_needed(window, opened):
    opened(BRANKOVIC)
    click(window.paired)
    assert window.plain.isChecked() and not window.paired.isChecked()
    assert window.notice.isVisible() and "Build…" in window.notice.message.text()


def test_pointing_selecting_and_copying(window, opened, write, qtbot):
    opened(write("snp.gfa", SNP_GFA))
    view, frame = window.views.drawings.view, window.views.drawings.view.frame
    label = frame.box(3).center().toPoint()
    qtbot.mouseMove(view.viewport(), label)
    assert (view.pointed.edge, view.pointed.column) == (3, 7)
    click(view.viewport(), label)
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == {"b+": "C", "c+": "G"}[frame.picture.bubble.name(3)]
    click(view.viewport(), QPoint(20, int(frame.row_y(1))))
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "G"
    choose(window, "Copy paths as FASTA")
    assert QApplication.clipboard().text().splitlines()[1::2] == ["C", "G"]


def test_unfolding_panning_zooming_and_fitting(window, opened, write, qtbot):
    arm = bases(Random(1), 3000)
    segments = {"a": "GG", "b": f"A{arm}A", "c": f"C{arm}C", "d": "TT"}
    opened(
        write("g.gfa", gfa(segments, [(f"{u}+", f"{v}+", 0) for u, v in ("ab", "ac", "bd", "cd")]))
    )
    view = window.views.drawings.view
    assert view.frame.letters and len(view.frame.visible_folds) == 1
    click(view.viewport(), view.frame.graph.center().toPoint())
    assert len(view.frame.visible_folds) == 0 and view.horizontalScrollBar().maximum() > 30_000
    first, _ = view.frame.visible_columns
    drag(view.viewport(), QPoint(600, 60), QPoint(200, 60))
    assert view.frame.visible_columns[0] > first + 10
    for _ in range(5):
        qtbot.keyClick(view, Qt.Key.Key_Minus)
    assert not view.frame.letters
    qtbot.keyClick(view, Qt.Key.Key_0)
    assert view.frame.visible_columns == (0, 3006) and len(view.frame.visible_folds) == 1


def test_the_kmer_view_unfolds_a_unipath(window, settle):
    choose_example(window, settle, 4)
    window.views.tabs.setCurrentWidget(window.views.kmers)
    settle()
    assert not window.views.kmers.grab().isNull()
    unfolded = window.views.kmers.staircase.unfolded
    words = [unfolded.word(line) for line in range(unfolded.lines)]
    assert words == ["CGA", "CGAG", "GAG", "GAGT", "AGT", "AGTT", "GTT", "GTTG", "TTG"]
    assert (unfolded.branches(0), unfolded.branches(8)) == ("goes on with C or G", "after C or G")


def test_going_to_an_id_or_a_kmer(window, settle, qtbot):
    choose_example(window, settle, 1)
    for text, shown in (("3", "Superbubble 3"), ("ggaag", "GGGA"), ("AAAAA", "has no id, name")):
        window.views.search.setText(text)
        qtbot.keyClick(window.views.search, Qt.Key.Key_Return)
        settle()
        assert any(
            shown in w.text()
            for w in (
                window.views.details.title,
                window.views.details.ends,
                window.notice.message,
            )
        )


def test_the_build_dialog_shows_a_spectrum_whose_threshold_can_be_dragged(
    window, settle, write, qtbot
):
    random = Random(2)
    genome = bases(random, 300)
    variant = genome[:150] + "TT" + genome[150:]
    path = write("reads.fq", fastq([genome] * 20 + [variant] * 6 + [bases(random, 90)]))
    dialog = window.menus.opening.ask_to_build()
    drop(dialog, path)
    dialog.k.setValue(21)
    qtbot.waitUntil(lambda: dialog.counts is not None, timeout=60_000)
    assert "minimum count of 2 keeps 30" in dialog.status.text()
    plot = dialog.spectrum.plot
    qtbot.mouseMove(plot.viewport(), on_plot(plot, 1.5, 1))
    drag(plot.viewport(), on_plot(plot, 1.5, 1), on_plot(plot, 9.5, 1))
    assert dialog.min_count.value() == 10 and "keeps 280 of" in dialog.status.text()
    click(dialog.build)
    settle()
    assert "k = 21, minimum count 10 · 0 of 0" in window.status.summary.text()


def test_dropped_genomes_are_built_and_exported(window, settle, write, tmp_path, export):
    genome = bases(Random(3), 200)
    drop(
        window,
        write("one.fa", fasta([genome])),
        write("two.fa", fasta([genome[:99] + genome[100:]])),
    )
    settle()
    rows = drawn_rows(window)
    assert list(rows) == ["one", "two"] and rows["two"].count("-") == 1
    export("Paths (FASTA)", "p.afa")
    export("Table, as listed", "t.tsv")
    export("Figure", "f.svg")
    assert set((tmp_path / "p.afa").read_text().splitlines()[1::2]) == set(rows.values())
    assert len((tmp_path / "t.tsv").read_text().splitlines()) == 2
    assert ">two<" in (tmp_path / "f.svg").read_text()


def test_an_export_never_replaces_the_open_file(window, opened, write, export):
    path = write("snp.gfa", "# my own comment\n" + SNP_GFA)
    opened(path)
    export("Graph or contigs", path.name)
    assert "is an input" in window.notice.message.text()
    assert path.read_text() == "# my own comment\n" + SNP_GFA


@pytest.fixture
def simulated(window, settle, tmp_path, monkeypatch):
    """Pairs from a diploid genome with repeats, made and opened through the dialog."""
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "sim"), ""))
    dialog = window.menus.opening.ask_to_simulate()
    for name, value in {"length": 20_000, "repeats": 1, "variants": 4, "depth": 80}.items():
        dialog.controls[name].setValue(value)
    click(dialog.go)
    settle()
    return sorted(tmp_path.glob("sim_?.fq"))


def test_verdicts_sort_filter_and_show_side_by_side(window, settle, simulated):
    click_header(window, "verdict")
    assert listed(window, "verdict") == ["resolved"] + ["persists"] * 4
    assert all(int(pairs) > 10 for pairs in listed(window, "pairs"))
    pick_chip(window, "verdict", "resolved")
    assert listed(window, "verdict") == ["resolved"]
    click(window.views.drawings.side_by_side, QPoint(6, 8))
    settle()
    assert "pairs tell its paths apart" in window.views.details.meaning.text()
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
    selected = window.state.selected
    assert window.state.revision.loci is None
    click(window.paired)
    settle()
    assert window.paired.isChecked() and window.state.other_side == selected
    assert len(listed(window)) == 4 and set(listed(window, "mate_only")) == {""}


def test_the_build_dialog_measures_pairs_and_lets_that_be_overridden(
    window, settle, simulated, qtbot
):
    dialog = window.menus.opening.ask_to_build()
    qtbot.waitUntil(lambda: dialog.pairs.library is not None, timeout=60_000)
    assert "orientation fr, distance 300" in dialog.pairs.status.text()
    (bars,) = dialog.pairs.plot.listDataItems()
    assert abs(bars.xData[bars.yData.argmax()] - 300) < 20
    dialog.pairs.delta.setValue(120)
    click(dialog.build)
    settle()
    assert "d = 300 ± 120" in window.status.summary.text()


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
    assert (
        "20" in listed(window, "longest")
        and window.views.drawings.other_view.frame.picture.has_mates
    )


def test_the_switch_to_unipaths(window, opened, settle, write):
    opened(write("g.gfa", ALL["gfa"]))
    assert (listed(window, "size"), listed(window, "entrance")) == (["4"], ["1+"])
    choose(window, "As unipaths")
    settle()
    assert (listed(window, "size"), listed(window, "entrance")) == (["2"], ["CAGG"])
    assert window.menus.actions["As unipaths"].isChecked() and drawn_rows(window) == {
        "p": "ATCCA",
        "s#1": "CTCCA",
    }


def test_names_are_never_markup(window, opened, write):
    opened(
        write(
            "g.gfa",
            SNP_GFA.replace("\ta\t", "\t<b>a\t").replace("\tb\t", "\t<img>\t")
            + "L\t<i>\t+\tz\t+\t0M\n",
        )
    )
    assert window.views.details.ends.textFormat() == Qt.TextFormat.PlainText
    view = window.views.drawings.view
    for edge in (3, 5):
        point = view.frame.box(edge).center().toPoint()
        QApplication.sendEvent(
            view.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, view.mapToGlobal(point))
        )
        if "img" in view.frame.picture.bubble.name(edge):
            tip = QToolTip.text()
    assert "&lt;img&gt;+ · 1 bp" in tip
