"""Starting Qt, with or without a display, and dressing it in the theme."""

import sys
from string import Template

from PySide6.QtGui import QIcon, QPalette
from PySide6.QtWidgets import QApplication

from explorer import __version__
from explorer.core.workspace.examples import RESOURCES
from explorer.ui.kit import theme

NAME = "Superbubble Explorer"
_LARGE_TYPE = 1.4


def application(for_window: bool) -> QApplication:
    """The themed QApplication. Unless it is for a window, it needs no display."""
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        offscreen = not for_window and sys.platform not in ("win32", "darwin")
        app = QApplication([NAME, *(["-platform", "offscreen"] if offscreen else [])])
    if app.applicationVersion() != __version__:
        app.setOrganizationName("superbubble-explorer")
        app.setApplicationName(NAME)
        app.setApplicationVersion(__version__)
        app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        app.setStyle("Fusion")
        dress(dark=False, large=False)
    return app


def dress(dark: bool, large: bool) -> None:
    """Apply the light or dark theme, in normal or large type, to every widget."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    theme.is_dark.set(dark)
    theme.zoom.set(_LARGE_TYPE if large else 1.0)
    app.setFont(theme.font(theme.scaled(13)))
    palette, roles = QPalette(theme.WINDOW, theme.WINDOW), QPalette.ColorRole
    for role in (roles.WindowText, roles.Text, roles.ButtonText):
        palette.setColor(role, theme.INK)
        palette.setColor(QPalette.ColorGroup.Disabled, role, theme.LINE)
    for role, colour in (
        (roles.Base, theme.PAPER),
        (roles.AlternateBase, theme.STRIPE),
        (roles.PlaceholderText, theme.LINE),
        (roles.Highlight, theme.ACCENT),
        (roles.Link, theme.ACCENT),
        (roles.HighlightedText, theme.PAPER),
    ):
        palette.setColor(role, colour)
    app.setPalette(palette)
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8").partition("*/")[2])
    colours = {
        name: getattr(theme, name).name() for name in sheet.get_identifiers() if name.isupper()
    }
    arrow = (RESOURCES / "arrow.svg").as_posix()
    sizes = {"large": theme.scaled(14), "medium": theme.scaled(12), "small": theme.scaled(11)}
    app.setStyleSheet(sheet.substitute(colours | sizes, arrow=arrow))
