"""The dialog for an uncaught exception. The user's work stays open."""

import platform
import sys
import traceback
from types import TracebackType

from PySide6 import __version__ as qt_version
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from explorer import __version__
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import STRETCH, button, column, label, row


class BugReportDialog(QDialog):
    """Shows tracebacks, with the versions, to be copied into a bug report."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self._seen: set[str] = set()
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName("Details")
        self.details.setFont(theme.font(11, mono=True))
        self.details.setPlainText(
            f"Superbubble Explorer {__version__}, Python {platform.python_version()}, "
            f"PySide {qt_version}, {platform.system()} {platform.machine()}\n"
        )
        self.copy = button(
            "Copy the details", lambda: QApplication.clipboard().setText(self.details.toPlainText())
        )
        close = button("Close", self.accept)
        close.setDefault(True)
        message = (
            "The program met an error of its own. Your work is still open, and can be saved. "
            "Please copy these details into a bug report."
        )
        text, buttons = label(message, wrap=True), row(self.copy, STRETCH, close)
        self.setLayout(column(text, self.details, buttons, margin=14, spacing=10))
        self.resize(680, 380)

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Show an exception, as `sys.excepthook`. One that recurs is shown only once."""
        place = "".join(traceback.format_tb(trace))
        if place not in self._seen or not trace:
            self._seen.add(place)
            text = "".join(traceback.format_exception(kind, error, trace))
            print(text, file=sys.stderr)
            QTimer.singleShot(0, self, lambda: self._show(text))

    def _show(self, text: str) -> None:
        self.details.appendPlainText(text)
        self.show()
