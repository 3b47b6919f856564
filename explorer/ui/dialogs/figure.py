"""Choosing a figure's subject, format and size."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QWidget

from explorer.core.options import FIGURE_STYLES, PAGE_LIMITS, PageSetup
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import (
    STRETCH,
    button,
    check_box,
    choice,
    column,
    follow,
    form,
    row,
    spin_box,
)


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
        buttons = row(STRETCH, button("Cancel", self.reject), self.save)
        self.setLayout(column(controls, buttons, margin=14, spacing=12))
        follow(self._enable, self.subject.currentIndexChanged, self.format.currentIndexChanged)
        self._enable()

    def page(self) -> PageSetup:
        """The format and size as they are set now."""
        boxes = self.sizes.values()
        width, height = (box.value() if box.value() > box.minimum() else None for box in boxes)
        style = self.format.currentText().lower()
        return PageSetup(style, width, height, self.dpi.value(), self.transparent.isChecked())

    def _enable(self) -> None:
        self.sizes["height"].setEnabled(self._subjects[self.subject.currentIndex()].has_height)
        self.dpi.setEnabled(self.format.currentText() == "PNG")
