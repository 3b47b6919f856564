"""Small pieces that the views are put together from."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QSizeF, Qt, SignalInstance
from PySide6.QtGui import (
    QAction,
    QColor,
    QContextMenuEvent,
    QDropEvent,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QPainter,
    QSinglePointEvent,
)
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSpinBox,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from explorer.ui.kit import theme

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
ZOOM_STEP = 1.5
STRETCH = None  # as an item of a row or column
Item = QWidget | QLayout | None
_Dialog = TypeVar("_Dialog", bound=QDialog)


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    """A label of plain text, so that a name from a file can never be markup."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    widget.setWordWrap(wrap)
    return widget


def button(
    text: str, action: Callable[[], object] | None = None, style: str = "", tip: str = ""
) -> QPushButton:
    """A push button. `style` is its name in the style sheet."""
    widget = QPushButton(text)
    widget.setObjectName(style)
    widget.setToolTip(tip)
    if not any(map(str.isalpha, text)):
        widget.setAccessibleName(tip)
    widget.setAutoDefault(False)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the arrow keys with the table
    if action:
        widget.clicked.connect(lambda: action())
    return widget


def action_button(action: QAction, style: str = "", tip: str = "") -> QPushButton:
    """A button that triggers a menu's action, and is enabled when that is."""
    widget = button(action.text().replace("&", ""), action.trigger, style, tip)
    widget.setEnabled(action.isEnabled())
    action.enabledChanged.connect(widget.setEnabled)
    return widget


def menu_button(text: str, menu: QMenu) -> QPushButton:
    """A button that drops down a menu."""
    widget = button(f"{text} ▾")
    widget.setMenu(menu)
    return widget


def choice(name: str, items: Sequence[str]) -> QComboBox:
    """A drop-down list. `name` is for screen readers."""
    box = QComboBox()
    box.setAccessibleName(name)
    box.addItems(items)
    return box


def row(*items: Item, margin: int = 0, spacing: int = 6, grow: int | None = None) -> QBoxLayout:
    """A layout of items side by side. The one at index `grow` takes any spare room."""
    return _fill(QHBoxLayout(), items, margin, spacing, grow)


def column(*items: Item, margin: int = 0, spacing: int = 6, grow: int | None = None) -> QBoxLayout:
    """A layout of items one above another. The one at index `grow` takes any spare room."""
    return _fill(QVBoxLayout(), items, margin, spacing, grow)


def form(*lines: tuple[str, QWidget | QLayout] | QWidget) -> QFormLayout:
    """A layout of controls, each after its name or else across the whole width."""
    layout = QFormLayout()
    for line in lines:
        layout.addRow(*line if isinstance(line, tuple) else (line,))
    return layout


def card(layout: QLayout) -> QFrame:
    """A bordered panel around a layout."""
    frame = QFrame()
    frame.setObjectName("card")
    frame.setLayout(layout)
    return frame


def _fill(
    layout: QBoxLayout, items: Sequence[Item], margin: int, spacing: int, grow: int | None
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    if grow is not None:
        layout.setStretch(grow, 1)
    return layout


def open_dialog(dialog: _Dialog, then: Callable[[], object]) -> _Dialog:
    """Show a dialog, call `then` if it is accepted, and delete it once it closes."""
    dialog.accepted.connect(then)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    return dialog


def follow(slot: Callable[[], object] | SignalInstance, *signals: SignalInstance) -> None:
    """Call `slot` whenever any of the signals is emitted."""
    for signal in signals:
        signal.connect(slot)


def set_type(painter: QPainter, colour: QColor, pixels: int, bold: bool = False) -> None:
    """Set the colour and size in which a painter writes."""
    painter.setFont(theme.font(pixels, bold))
    painter.setPen(colour)


def spin_box(least: int, most: int, value: int, at_least: str = "", suffix: str = "") -> QSpinBox:
    """A box for a whole number. `at_least` is shown in place of the least value."""
    box = QSpinBox()
    box.setRange(least, most)
    box.setValue(value)
    box.setSpecialValueText(at_least)
    box.setSuffix(suffix)
    TypeOver(box)
    return box


class TypeOver(QObject):
    """Lets a digit replace a word such as "any" in a spin box, which would otherwise ignore it."""

    def __init__(self, box: QAbstractSpinBox) -> None:
        super().__init__(box)
        box.installEventFilter(self)

    def eventFilter(self, box: QObject, event: QEvent) -> bool:
        is_digit = isinstance(event, QKeyEvent) and event.text().isdecimal()
        if is_digit and isinstance(box, QAbstractSpinBox) and box.text() == box.specialValueText():
            box.selectAll()
        return False


def dropped_paths(event: QDropEvent) -> list[Path]:
    """The local files of a drag or drop, sorted."""
    return sorted(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())


def check_box(text: str, checked: bool = False, tip: str = "") -> QCheckBox:
    """A check box with its tooltip."""
    box = QCheckBox(text)
    box.setChecked(checked)
    box.setToolTip(tip)
    return box


def paint_message(painter: QPainter, rect: QRect, text: str) -> None:
    """Paint a sentence in the middle of a view that has nothing to show."""
    painter.setPen(theme.MUTED)
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.drawText(rect.adjusted(30, 0, -30, 0), flags, text)


def show_tip(event: QHelpEvent, widget: QWidget, lines: list[str]) -> None:
    """Show these lines as a tooltip, never as markup."""
    text = "<br>".join(map(html.escape, lines))
    QToolTip.showText(event.globalPos(), text and f"<p style='white-space:pre'>{text}</p>", widget)


def unzoomed(event: QSinglePointEvent | QHelpEvent | QContextMenuEvent) -> QPointF:
    """The mouse's position in a drawing's own pixels, which a presentation enlarges."""
    point = event.position() if isinstance(event, QSinglePointEvent) else QPointF(event.pos())
    return point / theme.zoom.get()


def blank_image(size: QSizeF, ratio: float, colour: QColor) -> QImage:
    """An image of one colour, with `ratio` pixels for each of the drawing's own."""
    image = QImage((size * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(colour)
    return image
