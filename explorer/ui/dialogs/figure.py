"""Choosing a figure's subject, format and size, beside a preview of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from explorer.core.errors import DataError
from explorer.core.options import FIGURE_STYLES, PAGE_LIMITS, PageSetup
from explorer.ui.kit.figures import DPI, Subject
from explorer.ui.kit.jobs import Runner
from explorer.ui.kit.widgets import (
    button,
    check_box,
    choice,
    column,
    follow,
    form,
    label,
    row,
    spin_box,
)

_PREVIEW = QSize(640, 440)
_SETTLE_MS = 150


class FigureDialog(QDialog):
    """Asks which view to save as a figure, and in what format and size."""

    def __init__(self, parent: QWidget, subjects: Sequence[Subject], last: PageSetup) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure")
        self._subjects = subjects
        self.subject = choice("Subject", [subject.title for subject in subjects])
        self.format = choice("Format", [style.upper() for style in FIGURE_STYLES])
        self.format.setCurrentText(last.style.upper())
        self.sizes = {}
        for name in ("width", "height"):
            least, most = PAGE_LIMITS[name]
            box = spin_box(least - 1, most, getattr(last, name) or 0, "automatic", " px")
            box.setSingleStep(100)
            box.setToolTip("96 pixels are an inch. A long alignment wraps to the width.")
            self.sizes[name] = box
        self.dpi = spin_box(*PAGE_LIMITS["dpi"], last.dpi, suffix=" dpi")
        self.transparent = check_box("Transparent background", last.transparent)
        controls = form(
            ("&Of", self.subject),
            ("&Format", self.format),
            ("&Width", self.sizes["width"]),
            ("&Height", self.sizes["height"]),
            ("&Resolution", self.dpi),
            ("", self.transparent),
        )
        self.save = button("Save…", self.accept)
        self.save.setDefault(True)
        self.preview, self.status = label(style="preview"), label(style="muted", wrap=True)
        self.preview.setFixedSize(_PREVIEW + QSize(16, 16))
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.copy = button("Copy", self._copy, tip="To the clipboard, as a picture and as SVG")
        buttons = row(self.status, self.copy, button("Close", self.reject), self.save, grow=0)
        self.setLayout(column(row(controls, self.preview, spacing=14), buttons, margin=14))
        self.runner, self._settle = Runner(self), QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self.runner.failed.connect(self.status.setText)
        self._settle.timeout.connect(self._preview)
        self.finished.connect(self.runner.cancel)
        follow(
            self._follow,
            *(box.currentIndexChanged for box in (self.subject, self.format)),
            *(box.valueChanged for box in (*self.sizes.values(), self.dpi)),
            self.transparent.toggled,
        )
        self._follow()

    def page(self) -> PageSetup:
        """The format and size as they are set now."""
        boxes = self.sizes.values()
        width, height = (box.value() if box.value() > box.minimum() else None for box in boxes)
        style = self.format.currentText().lower()
        return PageSetup(style, width, height, self.dpi.value(), self.transparent.isChecked())

    def _follow(self) -> None:
        self.sizes["height"].setEnabled(self._subjects[self.subject.currentIndex()].has_height)
        self.dpi.setEnabled(self.format.currentText() == "PNG")
        self._settle.start()

    def _draw(self, pages: list[PageSetup], then: Callable[[list[bytes]], None]) -> None:
        subject = self._subjects[self.subject.currentIndex()]
        self._settle.stop()
        self.runner.cancel()
        if not subject.is_widget:
            self.runner.start(lambda _: list(map(subject.draw, pages)), then)
            return
        try:
            then(list(map(subject.draw, pages)))
        except DataError as error:
            self.status.setText(str(error))

    def _preview(self) -> None:
        page = self.page()

        def show(drawn: list[bytes]) -> None:
            image, ratio = QImage.fromData(drawn[0]), self.devicePixelRatioF()
            size = image.size()
            shown = image.scaled(
                _PREVIEW * ratio,
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            shown.setDevicePixelRatio(ratio)
            self.preview.setPixmap(QPixmap.fromImage(shown))
            text = f"{size.width() / DPI * 2.54:.1f} × {size.height() / DPI * 2.54:.1f} cm"
            pixels = size * (page.dpi / DPI if page.style == "png" else 1)
            self.status.setText(f"{text}, or {pixels.width():,} × {pixels.height():,} pixels")

        self._draw([replace(page, style="png", dpi=DPI)], show)

    def _copy(self) -> None:
        def take(drawn: list[bytes]) -> None:
            data = QMimeData()
            data.setImageData(QImage.fromData(drawn[0]))
            data.setData("image/svg+xml", drawn[1])
            QApplication.clipboard().setMimeData(data)
            self.status.setText("Copied to the clipboard.")

        self._draw([replace(self.page(), style=style) for style in ("png", "svg")], take)
