"""Colours, fonts and the style sheet."""

from functools import cache

from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from explorer.core.examples import RESOURCES

INK = QColor("#1d2433")
MUTED = QColor("#667085")
LETTER = QColor("#4b5565")
LINE = QColor("#8b94a3")
RULE = QColor("#dfe3e9")
BOX = QColor("#eef0f3")
BAR = QColor("#d3d8df")
PAPER = QColor("#ffffff")
WINDOW = QColor("#f3f4f6")
ACCENT = QColor("#2563c9")
ACCENT_WASH = QColor(37, 99, 201, 30)
MISMATCH_BAND = QColor("#fdf0d3")
INDEL_BAND = QColor("#efeaf9")
MISMATCH_TRACK = QColor("#f3cd7a")
INDEL_TRACK = QColor("#b9a6e6")
MANY_DIFFERENCES = QColor("#7a4b78")

# From Okabe and Ito's palette, which colour-blind people can tell apart.
_BASES = {"A": "#009e73", "C": "#0072b2", "G": "#e69f00", "T": "#d55e00"}
BASE_COLOURS = {ord(base): QColor(colour) for base, colour in _BASES.items()}
KINDS = [
    QColor(c) for c in ("#e69f00", "#009e73", "#cc79a7", "#0072b2", "#d55e00", "#56b4e9", "#8c6d31")
]
RAMP = [
    QColor(c) for c in ("#d9d23a", "#7ad151", "#22a884", "#2a788e", "#355f8d", "#414487", "#440154")
]
PLAIN = [QColor(c) for c in ("#93a1b5", "#6f819c", "#b3bdcb")]
SELECTION_HALO = QColor("#b9d0f6")
INVERTING = QColor("#9b4dca")
FAULT = QColor("#c9252d")
SWEEP = QColor("#3b4557"), QColor("#e69f00"), QColor("#009e73")  # visited, seen, ready
OTHER_BASE = QColor("#6b7280")


@cache
def font(pixels: int, bold: bool = False, mono: bool = False) -> QFont:
    face = QFont(QApplication.font())
    if mono:
        known = [f for f in ("DejaVu Sans Mono", "Menlo", "Consolas") if QFontDatabase.hasFamily(f)]
        face = (
            QFont(known[0])
            if known
            else QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        )
    face.setPixelSize(pixels)
    face.setBold(bold)
    return face


_STYLE = f"""
QFrame#card {{ background: white; border: 1px solid {RULE.name()}; border-radius: 6px; }}
QFrame#banner {{ background: #fff8e6; border: 1px solid #f0d9a0; border-radius: 6px; }}
QLabel#heading {{ font-weight: bold; }}
QLabel#title {{ font-weight: bold; font-size: 16px; }}
QLabel#muted, QStatusBar, QStatusBar QLabel {{ color: {MUTED.name()}; }}
QLabel#hint {{ background: #eef4fd; border-radius: 6px; padding: 8px; }}
QStatusBar::item {{ border: none; }}
QPushButton {{
    background: white; border: 1px solid #d0d5dd; border-radius: 6px; padding: 5px 12px;
}}
QPushButton:hover, QPushButton:focus {{ border-color: {ACCENT.name()}; outline: none; }}
QPushButton:disabled {{ color: #a4abb8; border-color: {RULE.name()}; }}
QPushButton:checked, QPushButton:default {{
    background: {ACCENT.name()}; border-color: {ACCENT.name()}; color: white;
}}
QPushButton:default:disabled {{ background: #a9c1e8; border-color: #a9c1e8; }}
QPushButton::menu-indicator {{ width: 0; }}
QPushButton#small {{ padding: 2px 9px; }}
QPushButton#chip {{ border-radius: 11px; padding: 3px 9px; }}
QPushButton#chip[active="true"] {{ background: #e3ecfb; border-color: #b4c9ee; }}
QPushButton#left {{ border-top-right-radius: 0; border-bottom-right-radius: 0; padding: 5px 26px; }}
QPushButton#right {{ border-top-left-radius: 0; border-bottom-left-radius: 0; padding: 5px 26px; }}
QComboBox {{
    background: white; border: 1px solid #d0d5dd; border-radius: 6px; padding: 2px 8px;
    combobox-popup: 0;
}}
QComboBox QAbstractItemView {{
    background: white; selection-background-color: {ACCENT.name()}; selection-color: white;
}}
QComboBox:hover, QComboBox:focus {{ border-color: {ACCENT.name()}; }}
QComboBox::drop-down {{ border: none; width: 20px; }}
QComboBox::down-arrow {{ image: url("{(RESOURCES / "arrow.svg").as_posix()}"); width: 8px; }}
QLineEdit#search {{ border: 1px solid #d0d5dd; border-radius: 6px; padding: 4px 8px; }}
QTableView {{
    border: none; outline: none; alternate-background-color: #f7f8fa;
    selection-background-color: {ACCENT.name()}; selection-color: white;
}}
QHeaderView::section {{ background: white; border: none; padding: 4px 3px; font-weight: bold; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{
    background: none; color: {MUTED.name()}; padding: 6px 10px; margin-right: 6px;
    border-bottom: 2px solid transparent;
}}
QTabBar::tab:selected {{ color: {ACCENT.name()}; border-bottom-color: {ACCENT.name()}; }}
QScrollArea {{ border: none; background: white; }}
QScrollArea > QWidget > QWidget#page {{ background: white; }}
QScrollBar {{ background: white; border: none; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{
    background: #c9ced6; border-radius: 3px; margin: 2px; min-width: 24px; min-height: 24px;
}}
QScrollBar::handle:vertical {{ min-width: 0; }}
QScrollBar::handle:horizontal {{ min-height: 0; }}
QScrollBar::handle:disabled {{ background: white; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QAbstractScrollArea::corner {{ background: white; border: none; }}
QSplitter::handle {{ background: none; }}
"""


def apply(app: QApplication) -> None:
    app.setStyle("Fusion")
    face = app.font()
    face.setPixelSize(13)
    app.setFont(face)
    palette = QPalette(WINDOW, WINDOW)
    roles = QPalette.ColorRole
    for role in (roles.WindowText, roles.Text, roles.ButtonText):
        palette.setColor(role, INK)
        palette.setColor(QPalette.ColorGroup.Disabled, role, LINE)
    palette.setColor(roles.Base, PAPER)
    palette.setColor(roles.PlaceholderText, LINE)
    palette.setColor(roles.Highlight, ACCENT)
    palette.setColor(roles.HighlightedText, PAPER)
    app.setPalette(palette)
    app.setStyleSheet(_STYLE)
