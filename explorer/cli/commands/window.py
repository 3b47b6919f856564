"""Open the window; or, with no display, give a taste of what it would show."""

from argparse import Namespace

from explorer.cli.arguments import options_from
from explorer.cli.qt import has_display, qt_libraries


def run(arguments: Namespace) -> int:
    """Run the window, and return its exit status."""
    if not has_display():
        from explorer.cli.preview import preview

        preview(arguments)
        return 0
    options = options_from(arguments)
    with qt_libraries(for_window=True):
        from explorer.ui.launch import run_window
    return run_window(arguments.inputs, options)
