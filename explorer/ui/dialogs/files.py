"""Asking where to save something."""

import os
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from explorer.core.errors import UsageError
from explorer.core.formats.output import spare_inputs
from explorer.ui.model.state import State

_KINDS = {
    "svg": "SVG figure",
    "pdf": "PDF figure",
    "png": "PNG picture",
    "afa": "Aligned FASTA",
    "fasta": "FASTA",
    "tsv": "Tab-separated table",
    "csv": "Comma-separated table",
    "json": "JSON",
    "vcf": "VCF variants",
    "bed": "BED intervals",
    "gfa": "GFA graph",
    "html": "Web page",
    "sbx": "Superbubble Explorer project",
}


def ask_for_output(parent: QWidget, state: State, suggestion: Path, *styles: str) -> Path | None:
    """Ask for a file name with one of these endings; None if cancelled, or an input's."""
    kinds = {f"{_KINDS[style]} (*.{style})": style for style in styles}
    chosen, kind = QFileDialog.getSaveFileName(parent, "Save as", str(suggestion), ";;".join(kinds))
    if not chosen:
        return None
    is_whole = Path(chosen).suffix.lower()[1:] in styles
    path = Path(chosen if is_whole else f"{chosen}.{kinds.get(kind, styles[0])}")
    try:
        spare_inputs([path], state.revision.inputs.files if state.revision else [])
    except UsageError as error:
        state.told.emit(str(error))
        return None
    if not is_whole and os.path.lexists(path):  # the dialog asked only about the shorter name
        state.told.emit(f"{path} exists. To replace it, give its name in full.")
        return None
    return path
