"""Making Ctrl-C and other signals act within a second and leave no half-written file.

That must hold even while a kernel keeps Python from seeing them.
"""

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.cli.terminal import say
from explorer.core.formats.output import abandon_writing

INTERRUPTED = 128 + signal.SIGINT
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_PATIENCE = 0.6  # seconds for the work to wind up by itself


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """A block that signals end promptly. One that is ignored, as under nohup, stays so."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    alarm, watch = socket.socketpair()
    alarm.setblocking(False)
    is_over = threading.Event()
    endings = [number for number in _ENDINGS if signal.getsignal(number) == signal.SIG_DFL]

    def wait() -> None:
        with watch:
            while received := watch.recv(1):
                if received[0] in (signal.SIGINT, *endings) and not is_over.wait(_PATIENCE):
                    abandon_writing()
                    if received[0] == signal.SIGINT:
                        say("Interrupted.")
                    os._exit(128 + received[0])

    before = signal.set_wakeup_fd(alarm.fileno())
    for number in endings:
        signal.signal(number, _end)
    threading.Thread(target=wait, daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
        for number in endings:
            signal.signal(number, signal.SIG_DFL)
        signal.set_wakeup_fd(before)
        alarm.close()


def _end(number: int, _: object) -> None:
    """By the signal itself, so that whoever sent it sees that."""
    abandon_writing()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # a container's first process is immune to that
