import sys
from random import Random

import pytest
from PySide6.QtWidgets import QApplication

from explorer.ui.dialogs.bug_report import BugReportDialog
from tests.graphs import bases, fastq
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
