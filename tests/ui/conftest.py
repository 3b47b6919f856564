import gc

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog

from explorer.core.options import Options
from explorer.ui.dialogs.figure import FigureDialog
from explorer.ui.kit.application import application
from explorer.ui.window import MainWindow
from tests.ui.screen import (
    choose,
    click,
)

PATIENCE = 180_000  # a first run may have kernels to compile


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr("explorer.ui.commands.saving.journal_folder", lambda: tmp_path / "unsaved")
    application(for_window=True)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings")
    )
    gc.disable()  # as in the program: Qt objects must not be freed by a worker
    window = MainWindow()
    window.showNormal()
    window.resize(1280, 720)
    window.appearance.reset_layout()
    yield window
    window.state.jobs.stop()
    window.hide()  # closing would ask about unsaved work
    window.deleteLater()
    gc.enable()


@pytest.fixture
def settle(qtbot, window):
    def settle():
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not window.state.jobs.busy, timeout=PATIENCE)

    return settle


@pytest.fixture
def opened(window, settle):
    def opened(*paths, **options):
        window.state.open(paths, Options(**options))
        settle()

    return opened


@pytest.fixture
def export(window, settle, tmp_path, monkeypatch):
    """Choose a command that saves, and answer its dialogs."""

    def export(command, name, subject=0):
        path = tmp_path / name
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        choose(window, command)
        for dialog in filter(FigureDialog.isVisible, window.findChildren(FigureDialog)):
            dialog.subject.setCurrentIndex(subject % dialog.subject.count())
            dialog.format.setCurrentText(path.suffix[1:].upper())
            click(dialog.save)
        settle()
        return path

    return export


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


@pytest.fixture
def tab(window, settle):
    def tab(widget):
        window.views.tabs.setCurrentWidget(widget)
        settle()
        return widget

    return tab


@pytest.fixture
def type_in(window, settle, qtbot):
    def type_in(text):
        window.views.search.setText(text)
        qtbot.keyClick(window.views.search, Qt.Key.Key_Return)
        settle()

    return type_in
