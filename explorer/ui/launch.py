"""Opening the window, and running it until it is closed."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from explorer.core import kernels
from explorer.core.options import Options
from explorer.core.workspace.examples import EXAMPLES
from explorer.core.workspace.inputs import Inputs
from explorer.core.workspace.recovery import latest_journal
from explorer.ui.commands.saving import journal_folder
from explorer.ui.dialogs.bug_report import BugReportDialog
from explorer.ui.kit.application import application
from explorer.ui.model.state import State
from explorer.ui.window import MainWindow

_COLLECT_MS = 500
_SWITCH_SECONDS = 0.0002  # painting asks for the GIL hundreds of times, and waits this long each


def new_window() -> MainWindow:
    """Start Qt, and show an empty main window."""
    qInstallMessageHandler(_pass_on)
    application(for_window=True)
    window = MainWindow()
    # Qt objects must be freed on this thread, so only its timer may collect garbage. The
    # timer also lets Python see Ctrl-C while Qt waits for events.
    gc.disable()
    gc.freeze()  # all that has been imported stays, and need not be looked through
    timer = QTimer(window, interval=_COLLECT_MS)
    timer.timeout.connect(_collect)
    timer.start()
    sys.setswitchinterval(_SWITCH_SECONDS)
    sys.excepthook = BugReportDialog(window).report
    kernels.on_compiling(lambda: window.state.told.emit(kernels.COMPILING))
    window.show()
    return window


def open_first_example(state: State) -> None:
    """Open what is shown when there is nothing else. Its pairs wait until they are asked for."""
    example = EXAMPLES[0]
    state.open(example.paths, example.options.without_pairs(), example)


def run_window(paths: Sequence[Path], options: Options) -> int:
    """Run the window until it closes, on these files, unsaved work or an example."""
    window = new_window()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: QApplication.exit(128 + number))
    inputs = Inputs(paths, options) if paths else latest_journal(journal_folder())
    if inputs:
        window.state.open(inputs.paths, inputs.options, inputs.example)
    else:
        open_first_example(window.state)
    status = QApplication.exec()
    if window.isVisible():  # interrupted: the journal brings unsaved notes back
        window.saving.write_journal()
        window.state.jobs.stop()
    return status


def _collect() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old > 3 else int(middle > 3))


def _pass_on(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
    """Qt would abort after a fatal message, which at the start means that it has no display."""
    if kind == QtMsgType.QtFatalMsg and "platform plugin" in text:
        advice = "Check DISPLAY, or use `find` and `show`, which need none."
        print(f"error: the display cannot be opened. {advice}", file=sys.stderr, flush=True)
        os._exit(1)
    # Qt guesses at that library, which has been checked for; the other is noise when offscreen.
    if "xcb-cursor0" not in text and "propagateSizeHints" not in text:
        print(text, file=sys.stderr)
