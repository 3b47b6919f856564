"""Interpreting, popping, noting, saving and exporting in the window."""

import csv
import sys
import xml.etree.ElementTree as ET

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMessageBox

from explorer.core.workspace.examples import EXAMPLES
from explorer.ui.dialogs.mishap import MishapDialog
from explorer.ui.window import MainWindow
from tests.graphs import SNP_GFA
from tests.ui.screen import choose, click, click_header, click_row, drawn_rows, listed, pick_chip

(BRANKOVIC,) = EXAMPLES[3].paths


def answer(window, button):
    (box,) = filter(QMessageBox.isVisible, window.findChildren(QMessageBox))
    click(box.button(button))


def test_kind_and_cause_fill_in_filter_and_colour(window, opened):
    opened(BRANKOVIC)
    kinds = listed(window, "kind")
    assert kinds[0] == "indel" and listed(window, "cause") == ["unknown"] * 4
    assert {name for _, name in window.views.plots.scatter.legend} == set(kinds)
    pick_chip(window, "kind", "indel")
    assert listed(window, "kind") == ["indel"] * kinds.count("indel") != kinds


@pytest.mark.parametrize(("path", "kept"), [(None, "C"), (1, "G")])
def test_a_pop_is_previewed_applied_undone_and_redone(window, opened, write, settle, path, kept):
    opened(write("g.gfa", SNP_GFA))
    view = window.views.drawings.view
    if path:
        click(view.viewport(), QPoint(20, int(view.frame.row_y(path))))
    choose(window, "Pop this superbubble")
    settle()
    assert "Sites: 1 → 0. N50: 7 → 13 bp" in window.preview.message.text()
    bubble = view.frame.picture.bubble
    assert {bubble.label(e).tobytes().decode() for e in view.doomed} == {"", "C", "G"} - {kept}
    assert listed(window) == ["1"]
    click(window.apply)
    for command, rows in (("Undo", ["1"]), ("Redo", [])):
        choose(window, command)
        settle()
        assert listed(window) == rows
    assert window.state.table.graph.sequences.texts() == [f"GATTACA{kept}TTGCA"]


def test_a_project_resumes_with_its_notes_and_view(window, opened, settle, export, qtbot, write):
    opened(BRANKOVIC)
    click_header(window, "size")
    window.views.filters.bounds["min_size"].setValue(4)
    click_row(window, 1)
    choose(window, "Star")
    qtbot.keyClicks(window.views.details.note, "look here")
    settle()
    before = listed(window), listed(window, "★"), drawn_rows(window)
    assert window.isWindowModified() and before[1] == ["", "★", ""]
    path = export("Save project", "work.sbx")
    assert not window.isWindowModified()
    opened(write("other.gfa", SNP_GFA))
    opened(path)
    assert (listed(window), listed(window, "★"), drawn_rows(window)) == before
    assert window.views.details.note.toPlainText() == "look here"
    page = export("Report (HTML)", "report.html").read_text()
    assert "★ Superbubble 3" in page and "look here" in page


def test_unsaved_notes_are_asked_about(window, opened, write, settle):
    opened(BRANKOVIC)
    choose(window, "Star")
    other = write("other.gfa", SNP_GFA)
    for button, rows in (
        (QMessageBox.StandardButton.Cancel, 4),
        (QMessageBox.StandardButton.Discard, 1),
    ):
        opened(other)
        answer(window, button)
        settle()
        assert len(listed(window)) == rows


def test_notes_come_back_after_a_crash(window, opened, qtbot, tmp_path):
    opened(BRANKOVIC)
    qtbot.keyClicks(window.views.details.note, "not saved")
    qtbot.waitUntil(lambda: any((tmp_path / "unsaved").glob("*.json")))
    again = MainWindow()
    again.state.open([BRANKOVIC], EXAMPLES[3].options)
    qtbot.waitUntil(lambda: not again.state.busy)
    assert again.views.details.note.toPlainText() == "not saved"
    assert "Recovered" in again.notice.message.text()
    again.deleteLater()


@pytest.mark.parametrize("tab", range(5))
def test_every_view_and_the_plot_become_figures(window, settle, export, tab):
    window.state.open_example(EXAMPLES[1])
    settle()
    window.views.show_tab(tab)
    settle()
    titles = []
    for subject in (0, 1):
        svg = ET.parse(export("Figure", "f.svg", subject))
        titles.append(next(svg.iter("{http://www.w3.org/2000/svg}text")).text)
    assert titles[0] != titles[1] == "Size against ratio"
    assert QImage(str(export("Figure", "f.png"))).width() > 800
    assert export("Figure", "f.pdf").read_bytes().startswith(b"%PDF")


def test_the_exported_table_is_the_listed_one(window, opened, export):
    opened(BRANKOVIC)
    click_header(window, "size")
    window.views.filters.bounds["min_size"].setValue(4)
    rows = list(csv.DictReader(export("Table, as listed", "t.csv").read_text().splitlines()))
    for name in ("id", "kind"):
        assert [row[name] for row in rows] == listed(window, name)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_and_the_work_stays(window, opened, settle, monkeypatch):
    opened(BRANKOVIC)
    dialog = MishapDialog(window)
    monkeypatch.setattr(sys, "excepthook", dialog.report)
    monkeypatch.setattr("explorer.ui.commands.editor.clean", lambda *_: 1 / 0)
    choose(window, "Clip tips")
    settle()
    settle()
    click(dialog.copy)
    assert dialog.isVisible() and "ZeroDivisionError" in QApplication.clipboard().text()
    assert len(listed(window)) == 4
