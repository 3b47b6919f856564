import sys
from random import Random

import pytest
from PySide6.QtWidgets import QApplication

from explorer.core.options import Options
from explorer.ui.dialogs.bug_report import BugReportDialog
from explorer.ui.kit.figures import TITLE_HEIGHT
from tests.graphs import SNP_GFA, bases, fasta, fastq
from tests.reference import reverse_complement
from tests.ui.screen import (
    BRANKOVIC,
    choose,
    click,
    drag,
    drop,
    listed,
    on_plot,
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


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_and_the_work_stays(window, opened, settle, monkeypatch):
    opened(BRANKOVIC)
    dialog = BugReportDialog(window)
    monkeypatch.setattr(sys, "excepthook", dialog.report)
    monkeypatch.setattr("explorer.ui.commands.editor.clean", lambda *_: 1 / 0)
    choose(window, "Clip tips")
    settle()
    settle()
    click(dialog.copy)
    assert dialog.isVisible() and "ZeroDivisionError" in QApplication.clipboard().text()
    assert len(listed(window)) == 4


@pytest.mark.parametrize("k", [15, 63])
def test_building_again_takes_one_change_and_keeps_the_locus(window, opened, write, settle, k):
    genome = bases(Random(k), 3000)
    places = range(300, 2800, 300)
    other = "".join({"A": "C"}.get(b, "A") if i in places else b for i, b in enumerate(genome))
    opened(write("g.fa", fasta([genome, other])), circular=True)
    state = window.state

    def place():
        graph = state.table.graph
        name = graph.vertex_name(state.table.entrance[state.selection.row])
        return (
            genome.find(name) + len(name)
            if name in genome
            else genome.find(reverse_complement(name)) - 1
        )

    state.select(4)
    before, dialog = place(), window.menus.opening.ask_to_build()
    dialog.k.setValue(k)
    click(dialog.build)
    settle()
    assert state.workspace.inputs.options == Options(k=k, circular=True)
    assert place() == before in places


def test_a_figure_is_previewed_and_copied_as_it_is_on_the_screen(
    window, opened, write, settle, qtbot
):
    shared = bases(Random(1), 60)
    arms = {"b": "A" + shared + "C" * 200 + "A", "c": "G" + shared + "C" * 200 + "T"}
    opened(
        write(
            "g.gfa", SNP_GFA.replace("b\tC", f"b\t{arms['b']}").replace("c\tG", f"c\t{arms['c']}")
        )
    )
    view = window.views.drawings.view
    qtbot.keyClick(view, "u")
    view.zoom(4)
    dialog = window.menus.exports.figure()
    dialog.dpi.setValue(96)
    qtbot.waitUntil(lambda: "pixels" in dialog.status.text())
    click(dialog.copy)
    qtbot.waitUntil(lambda: "Copied" in dialog.status.text())
    settle()
    area = view.frame.graph.united(view.frame.rows).toRect().adjusted(0, 0, -12, 0)
    screen = view.viewport().grab().toImage().copy(area)
    copied = QApplication.clipboard().image().copy(area.translated(0, TITLE_HEIGHT))
    assert view.frame.view.x > 0 and copied.convertToFormat(screen.format()) == screen
