"""Opening the window, and running it until it is closed."""

import signal
from collections.abc import Sequence
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector

from explorer.core.examples import EXAMPLES
from explorer.core.options import Options
from explorer.ui.application import application
from explorer.ui.window import MainWindow


def run_window(paths: Sequence[Path], options: Options) -> int:
    app = application(for_window=True)
    # Qt objects must be freed on this thread, so only its timer may collect garbage. The
    # timer also lets Python see Ctrl-C while Qt waits for events.
    collector = GarbageCollector(interval=0.5)
    signal.signal(signal.SIGINT, lambda *_: app.exit(128 + signal.SIGINT))
    window = MainWindow()
    window.resize(window.size().boundedTo(window.screen().availableSize()))
    window.show()
    if paths:
        window.state.open(paths, options)
    else:
        window.state.open_example(EXAMPLES[0])
    status = app.exec()
    window.close()
    collector.timer.stop()
    return status
