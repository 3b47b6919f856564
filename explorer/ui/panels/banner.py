"""A strip above the panes, for a sentence or two and what can be done about them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from explorer.ui.kit.widgets import button, label, row


class Banner(QFrame):
    """A message with buttons; by default, one to dismiss it."""

    def __init__(self, style: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.setObjectName(style)
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self.message, *(buttons or [button("Dismiss", self.hide, "small")]))
        layout.setContentsMargins(10, 5, 6, 5)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def tell(self, text: str) -> None:
        """Show this text, or hide the banner if it is empty."""
        self.message.setText(text)
        self.setVisible(bool(text))
