"""Making Ctrl-C act within a second, even while a kernel keeps Python from seeing it."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.core.formats.output import unfinished

INTERRUPTED = 130
_PATIENCE = 0.6  # seconds for the work to wind up by itself


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    alarm, watch = socket.socketpair()
    alarm.setblocking(False)
    is_over = threading.Event()

    def wait() -> None:
        with watch:
            while numbers := watch.recv(16):
                if signal.SIGINT in numbers and not is_over.wait(_PATIENCE):
                    for path in list(unfinished):
                        path.unlink(missing_ok=True)
                    print("Interrupted.", file=sys.stderr, flush=True)
                    os._exit(INTERRUPTED)

    before = signal.set_wakeup_fd(alarm.fileno())
    threading.Thread(target=wait, daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
        signal.set_wakeup_fd(before)
        alarm.close()
