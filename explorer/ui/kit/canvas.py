"""The last picture that a view painted. A crowded one is painted by a worker, while it stays."""

from collections.abc import Callable
from contextvars import copy_context

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from explorer.ui.kit import theme
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.widgets import blank_image


class Canvas:
    """A view's cached image, which is painted again only when its subject changes."""

    def __init__(self, widget: QWidget, runner: Runner) -> None:
        self._widget, self._runner = widget, runner
        self.clear()

    def clear(self) -> None:
        """Forget the image."""
        self.image = QImage()
        self.subject: object = None  # what the image is of
        self._awaited: object = None

    def show(
        self, subject: object, size: QSizeF, paint: Callable[[QPainter], None], is_crowded: bool
    ) -> None:
        """Bring the image up to date, at each paint event. `size` is in the drawing's pixels."""
        ratio = self._widget.devicePixelRatio() * theme.zoom.get()
        if subject is self.subject and ratio == self.image.devicePixelRatio():
            return

        def painted() -> QImage:
            image = blank_image(size, ratio, theme.PAPER)
            with QPainter(image) as painter:
                paint(painter)
            return image

        def take(image: QImage) -> None:
            if self._awaited is subject:
                self.image, self.subject = image, subject
            self._widget.update()

        if not is_crowded:
            self.image, self.subject, self._awaited = painted(), subject, None
        elif not self._runner.busy:
            self._awaited, context = subject, copy_context()  # which holds the theme
            self._runner.start(lambda _: context.run(painted), take)
