"""One drawing's contents: a picture or the reason why there is none, and what is selected in it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from explorer.core.drawing.picture import Picture
from explorer.core.progress import Progress
from explorer.ui.kit.jobs import Runner

Content = Callable[[Progress], Picture] | str


@dataclass(frozen=True)
class Highlight:
    """What is pointed at or selected."""

    edge: int | None = None
    row: int | None = None
    column: int | None = None


class Pane(QObject):
    picture_changed = Signal()
    highlight_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner, self.painter = Runner(self), Runner(self)
        self.runner.failed.connect(self.show)
        self.picture: Picture | None = None
        self.explanation = ""
        self.highlight = Highlight()

    def show(self, content: Content) -> None:
        """Text appears at once. A picture is made in the background, while the last stays."""
        if isinstance(content, str):
            self.runner.cancel()
            self._set(None, content)
        else:
            self.runner.start(content, lambda picture: self._set(picture, ""))

    def set_highlight(self, highlight: Highlight) -> None:
        self.highlight = highlight
        self.highlight_changed.emit()

    def _set(self, picture: Picture | None, explanation: str) -> None:
        self.picture, self.explanation, self.highlight = picture, explanation, Highlight()
        self.picture_changed.emit()
