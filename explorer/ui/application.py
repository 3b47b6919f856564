"""Starting Qt, with or without a display."""

import os
import sys

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from explorer import __version__
from explorer.core.examples import RESOURCES
from explorer.ui import theme

NAME = "Superbubble Explorer"


def has_display() -> bool:
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, hints))


def application(for_window: bool) -> QApplication:
    """Figures need no display, and do not ask for one where Qt finds fonts without it."""
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        offscreen = not for_window and sys.platform not in ("win32", "darwin")
        app = QApplication([NAME, *(["-platform", "offscreen"] if offscreen else [])])
    if app.applicationVersion() != __version__:
        app.setOrganizationName("superbubble-explorer")
        app.setApplicationName(NAME)
        app.setApplicationVersion(__version__)
        app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        theme.apply(app)
    return app
