"""The Help menu's pages."""

from collections.abc import Mapping
from html import escape

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QMessageBox, QTextBrowser, QWidget

from explorer import __version__
from explorer.core.table.columns import IN_WINDOW
from explorer.core.table.wording import KIND_MEANINGS
from explorer.ui.kit.application import NAME
from explorer.ui.kit.widgets import STRETCH, button, column, row

_SITES = (
    "A superbubble is a part of a graph that is entered by one vertex and left by another, with no "
    "cycle, no dead end and no other way in or out. Its paths are versions of one stretch. "
    "A snarl may also hold an inversion, a cycle or a tip. A site is either, and a chain is a run "
    "of sites."
)
_IN_A_DRAWING = {
    "↑ ↓": "The previous or next site",
    "Shift+↑ ↓": "Select a path",
    "← →, drag": "Pan",
    "+ −, wheel": "Zoom",
    "0": "Fit, and fold again",
    "U": "Unfold all runs",
    "Ctrl+C": "Copy the selected path or label",
    "Esc": "Cancel",
}
_IN_THE_GRAPH = {
    "Click, drag": "Select a sequence, or a box of them; Ctrl+click and Shift+drag add",
    "Ctrl+drag": "Pan, as the other buttons and the arrows do",
    "Drag a stroke": "Bend it into place; if it is selected, move the whole selection",
}


def show_terms(
    parent: QWidget, actions: Mapping[str, QAction], map_keys: Mapping[str, str]
) -> QDialog:
    """Show the page that explains the columns, kinds and keys."""
    native = QKeySequence.SequenceFormat.NativeText
    general = {name: a for name, a in actions.items() if a.shortcuts() and name not in map_keys}
    keys = {action.shortcut().toString(native): name for name, action in general.items()}
    in_maps = {
        QKeySequence.listFromString(own)[0].toString(native): name for name, own in map_keys.items()
    }
    sections = {
        "Columns": {column.name: column.meaning for column in IN_WINDOW},
        "Kinds": KIND_MEANINGS,
        "In a drawing": _IN_A_DRAWING,
        "In the whole graph": _IN_THE_GRAPH | in_maps,
        "Keys": keys,
    }
    page, dialog = QTextBrowser(), QDialog(parent)
    page.setAccessibleName("Terms and keys")
    page.setHtml(
        f"<p>{_SITES}</p>"
        + "".join(f"<h3>{title}</h3>{_table(terms)}" for title, terms in sections.items())
    )
    dialog.setWindowTitle("Terms and keys")
    dialog.setLayout(column(page, row(STRETCH, button("Close", dialog.accept)), margin=10))
    dialog.resize(640, 560)
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()
    return dialog


def _table(terms: Mapping[str, str]) -> str:
    rows = (
        f"<tr><td width=110><b>{escape(a)}</b></td><td>{escape(b)}</td></tr>"
        for a, b in terms.items()
    )
    return f"<table cellpadding=2>{''.join(rows)}</table>"


def show_about(parent: QWidget) -> None:
    """Show the version, sources and licences."""
    QMessageBox.about(
        parent,
        f"About {NAME}",
        f"<h3>{NAME} {__version__}</h3><p>See where a genome assembly graph varies, and how.</p>"
        "<p>It follows Onodera, Sadakane and Shibuya (2013), Medvedev et al. (2011), Brankovic et "
        "al. (2016), and Gärtner and Stadler (2019). The <i>S. aureus</i> example is from NCBI "
        "RefSeq.</p><p>MIT licence. Qt and PySide are under the LGPL.</p>",
    )
