import gc

import pytest
from PySide6.QtCore import QSettings

from explorer.core.options import Options
from explorer.ui.application import application
from explorer.ui.window import MainWindow

PATIENCE = 180_000  # a first run may have kernels to compile


@pytest.fixture
def window(qtbot, tmp_path):
    application(for_window=True)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings")
    )
    gc.disable()  # as in the program: Qt objects must not be freed by a worker
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    yield window
    window.close()
    gc.enable()


@pytest.fixture
def settle(qtbot, window):
    def settle():
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not window.state.busy, timeout=PATIENCE)

    return settle


@pytest.fixture
def opened(window, settle):
    def opened(*paths, **options):
        window.state.open(paths, Options(**options))
        settle()

    return opened
