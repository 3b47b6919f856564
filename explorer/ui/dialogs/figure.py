"""Choosing a figure's subject, format and size."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from explorer.core.options import FIGURE_STYLES, PAGE_LIMITS, PageSetup
from explorer.ui.kit.figures import Subject
from explorer.ui.kit.widgets import STRETCH, button, check_box, choice, column, row, spin_box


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
            self.sizes[name] = spin_box(
                least - 1, most, getattr(last, name) or 0, "automatic", " px"
            )
            self.sizes[name].setSingleStep(100)
            self.sizes[name].setToolTip(
                "96 pixels are an inch. A long alignment wraps to the width."
            )
        self.dpi = spin_box(*PAGE_LIMITS["dpi"], last.dpi, suffix=" dpi")
        self.transparent = check_box("Transparent background", last.transparent)
        form = QFormLayout()
        form.addRow("&Of", self.subject)
        form.addRow("&Format", self.format)
        form.addRow("&Width", self.sizes["width"])
        form.addRow("&Height", self.sizes["height"])
        form.addRow("&Resolution", self.dpi)
        form.addRow("", self.transparent)
        self.save = button("Save…", self.accept)
        self.save.setDefault(True)
        self.setLayout(
            column(
                form, row(STRETCH, button("Cancel", self.reject), self.save), margin=14, spacing=12
            )
        )
        for box in (self.subject, self.format):
            box.currentIndexChanged.connect(self._enable)
        self._enable()

    def page(self) -> PageSetup:
        """The format and size as they are set now."""
        width, height = (
            box.value() if box.value() > box.minimum() else None for box in self.sizes.values()
        )
        return PageSetup(
            self.format.currentText().lower(),
            width,
            height,
            self.dpi.value(),
            self.transparent.isChecked(),
        )

    def _enable(self) -> None:
        self.sizes["height"].setEnabled(self._subjects[self.subject.currentIndex()].has_height)
        self.dpi.setEnabled(self.format.currentText() == "PNG")
