"""The window and the figures. Everything that imports Qt is here."""
