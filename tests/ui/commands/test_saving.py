import os
import sys

import pytest
from PySide6.QtWidgets import QMessageBox

from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.recovery import latest_journal
from explorer.core.workspace.workspace import Note
from explorer.ui.commands.recent import recent
from explorer.ui.window import MainWindow
from tests.graphs import SNP_GFA
from tests.ui.screen import (
    BRANKOVIC,
    choose,
    click,
    click_header,
    click_row,
    drawn_rows,
    listed,
)


def answer(window, button):
    (box,) = filter(QMessageBox.isVisible, window.findChildren(QMessageBox))
    click(box.button(button))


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
    qtbot.waitUntil(lambda: not again.state.jobs.busy)
    assert again.views.details.note.toPlainText() == "not saved"
    assert "Recovered" in again.notice.message.text()
    again.deleteLater()


@pytest.mark.skipif(sys.platform != "linux", reason="names of any bytes")
def test_a_name_that_is_not_utf_8(window, opened, write, export, settle, tmp_path):
    path = write(os.fsdecode(b"caf\xe9.gfa"), SNP_GFA)
    opened(path)
    assert window.windowTitle().startswith("caf\\xe9.gfa") and recent()[0][0] == [path]
    window.state.set_note(Note(True))
    window.saving.write_journal()
    assert latest_journal(tmp_path / "unsaved").paths == [path]
    assert "caf\\xe9.gfa" in export("Report (HTML)", "r.html").read_text("utf-8")
    window.state.workspace.path = path.with_suffix(".sbx")
    choose(window, "Save project")
    settle()
    assert recent()[0][0] == [path.with_suffix(".sbx")]
