"""The aligned drawing of a superbubble: one painting routine for the screen and for files."""
