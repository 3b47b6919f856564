"""The theme, the size of type and the layout, which are remembered between runs."""

from collections.abc import Mapping

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow

from explorer.ui.kit import theme
from explorer.ui.kit.application import dress
from explorer.ui.model.state import State
from explorer.ui.views import Views

THEMES = ("system", "light", "dark")
_SIZE = QSize(1500, 880)
_FRAME = QSize(10, 40)  # what the system adds, which is not known until the window is shown


class Appearance(QObject):
    """Applies the theme and the panes' sizes, and keeps them in the user's settings."""

    def __init__(self, window: QMainWindow, state: State, views: Views) -> None:
        super().__init__(window)
        self._window, self._state, self._views = window, state, views
        self._splitters = {"panes": views, "left": views.left}
        self._before: dict[str, QByteArray] | None = None  # the layout, during a presentation
        self.theme = str(QSettings().value("theme", THEMES[0]))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._dress)
        self._dress()

    def restore(self) -> None:
        """Size the window and its panes as they last were. Call it once the window is built."""
        window, settings = self._window, QSettings()
        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
            room = window.screen().availableSize()
            window.resize(_SIZE.boundedTo(room - _FRAME))
            if _SIZE.boundedTo(room - _FRAME) != _SIZE:
                window.setWindowState(Qt.WindowState.WindowMaximized)
        self._views.left.resize(1, window.height() - 110)
        self.reset_layout()
        self._set_layout({name: settings.value(name) for name in self._splitters})

    def remember(self) -> None:
        """Store the window's geometry and the panes' sizes for the next run."""
        settings = QSettings()
        settings.setValue("geometry", self._window.saveGeometry())
        for name, layout in (self._before or self._layout()).items():
            settings.setValue(name, layout)

    def set_theme(self, name: str) -> None:
        """Switch to one of `THEMES`, and remember it."""
        self.theme = name
        QSettings().setValue("theme", name)
        self._dress()

    def toggle_presentation(self) -> None:
        """Enter or leave the mode with large type and no side panes."""
        before, self._before = self._before, None if self._before else self._layout()
        self._dress()
        self.reset_layout()
        self._set_layout(before or {})

    def reset_layout(self) -> None:
        """Give the panes their default sizes."""
        self._views.arrange(self._window.width(), self._before is not None)

    def _layout(self) -> dict[str, QByteArray]:
        return {name: splitter.saveState() for name, splitter in self._splitters.items()}

    def _set_layout(self, layout: Mapping[str, object]) -> None:
        for name, saved in layout.items():
            if isinstance(saved, QByteArray):
                self._splitters[name].restoreState(saved)

    def _dress(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.theme == "dark" or (self.theme != "light" and system_is_dark)
        large = bool(self._before)
        if (dark, large) != (theme.is_dark.get(), theme.zoom.get() > 1):
            dress(dark, large)
            self._state.restyled.emit()
