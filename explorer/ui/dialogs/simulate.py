"""Choosing what reads to simulate, and where to save them."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFileDialog, QFormLayout, QWidget

from explorer.core.errors import UsageError
from explorer.core.options import ORIENTATIONS, Recipe
from explorer.ui.kit.widgets import STRETCH, button, check_box, choice, column, label, row, spin_box

_START = Recipe(repeats=10, ploidy=2, variants=30, depth=60, paired=True)
_FIRST_READ_SETTING = "read_length"


class SimulateDialog(QDialog):
    """Asks what to simulate. The answer is in `recipe`, `genome` and `prefix`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Simulate reads")
        self.recipe, self.prefix = _START, Path()
        self.genome: Path | None = None
        self._genome = button("Random", self._choose_genome, tip="Choose a FASTA file instead")
        self.status = label(
            "The reads are saved with their genome and the truth, and then built.", "muted", True
        )
        genome_form, reads_form = QFormLayout(), QFormLayout()
        genome_form.addRow("Genome", self._genome)
        self.controls: dict[str, Any] = {}
        form = genome_form
        for setting in fields(Recipe):
            form = reads_form if setting.name == _FIRST_READ_SETTING else form
            start = getattr(_START, setting.name)
            control = self.controls[setting.name] = _control(start, setting.type, setting.metadata)
            control.setToolTip(setting.metadata["meaning"])
            form.addRow(setting.name.replace("_", " ").capitalize(), control)
        self.go = button("Simulate…", self._finish)
        self.go.setDefault(True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.go)
        forms = row(genome_form, reads_form, spacing=24)
        self.setLayout(column(forms, self.status, buttons, margin=14, spacing=10))

    def _choose_genome(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Choose a genome; cancel for a random one")
        self.genome = Path(name) if name else None
        self._genome.setText(self.genome.name if self.genome else "Random")
        self.controls["length"].setEnabled(not self.genome)

    def _finish(self) -> None:
        values = {
            name: c.property(c.metaObject().userProperty().name())
            for name, c in self.controls.items()
        }
        try:
            self.recipe = Recipe(**values)
        except UsageError as error:
            self.status.setText(str(error).replace("--", ""))
            return
        name, _ = QFileDialog.getSaveFileName(self, "Name the files", "simulated.truth.tsv")
        if name:
            self.prefix = Path(name.removesuffix(".truth.tsv"))
            self.accept()


def _control(value: Any, kind: object, limits: Any) -> QWidget:
    if kind is bool:
        return check_box("", value)
    if kind is int:
        return spin_box(limits["least"], limits["most"], value)
    if kind is str:
        return choice("Orientation", ORIENTATIONS)
    box = QDoubleSpinBox(decimals=3, singleStep=value / 5)
    box.setRange(limits["least"], limits["most"])
    box.setValue(value)
    return box
