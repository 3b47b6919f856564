"""Running work off the UI thread."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.core.errors import Cancelled, ExplorerError
from explorer.core.progress import Progress

FEW_ROWS = 50_000
_REPORT_EVERY = 0.05  # seconds
_STACK_BYTES = 16 << 20  # compiling a kernel needs more than macOS gives a thread


class Runner(QObject):
    """Runs one job at a time. Starting another cancels the last, and drops its result."""

    progressed = Signal(str, object)  # the stage, and the fraction done or None
    busy_changed = Signal(bool)
    previewed = Signal(object)
    failed = Signal(str)
    cancelled = Signal()
    _arrived = Signal(object, object)  # from the worker: its job, and what to do about it

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.before_report: Callable[[], None] = lambda: None  # called on the job's thread
        self.is_behind = False  # whether its jobs, and their own threads, yield the cores to others
        self._job: Progress | None = None
        self._threads: list[threading.Thread] = []
        # One at a turn of the event loop, so that the user's input gets in between.
        self._waiting: deque[tuple[Progress, Callable[[], None]]] = deque()
        self._turn = QTimer(self, singleShot=True, interval=0)
        self._turn.timeout.connect(self._deliver)
        self._arrived.connect(self._receive)

    @property
    def busy(self) -> bool:
        """Whether a job is under way."""
        return self._job is not None

    @property
    def job(self) -> Progress | None:
        """The progress of the job that is under way."""
        return self._job

    def start(self, work: Callable[[Progress], Any], then: Callable[[Any], None]) -> None:
        """Run `work` on a thread of its own, and `then` on this one with the result."""
        due, last_stage = 0.0, ""

        def post(action: Callable[[], None]) -> None:
            with suppress(RuntimeError):  # the window has closed
                self._arrived.emit(job, action)

        def report(stage: str, fraction: float | None) -> None:
            nonlocal due, last_stage
            self.before_report()
            if stage != last_stage or time.monotonic() >= due:
                due, last_stage = time.monotonic() + _REPORT_EVERY, stage
                post(lambda: self.progressed.emit(stage, fraction))

        def run() -> None:
            if self.is_behind and sys.platform == "linux":  # elsewhere the whole process would
                with suppress(OSError):
                    os.nice(10)
            try:
                result = work(job)
            except Cancelled:
                return
            except Exception as error:
                post(partial(self._finish, self._fail, error))
            else:
                post(lambda: self._finish(then, result))

        if self._job:
            self._job.cancel()
        job = self._job = Progress(report)
        job.viewer = lambda result: post(lambda: self.previewed.emit(result))
        threading.stack_size(_STACK_BYTES)
        self._threads = [t for t in self._threads if t.is_alive()]
        self._threads.append(threading.Thread(target=run, daemon=True))
        self._threads[-1].start()
        self.busy_changed.emit(True)

    def work_on(self, rows: int, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """As `start` if there are many rows; on few, work at once, so nothing flickers."""
        if rows > FEW_ROWS:
            self.start(lambda _: work(), then)
        else:
            self.cancel()
            then(work())

    def cancel(self) -> None:
        """Ask the job to stop, and drop its result."""
        if self._job:
            self._job.cancel()
            self._job = None
            self.cancelled.emit()
            self.busy_changed.emit(False)

    def stop(self) -> None:
        """Cancel, and give the workers a moment to clean up."""
        self.cancel()
        for thread in self._threads:
            thread.join(1)

    def _receive(self, job: Progress, action: Callable[[], None]) -> None:
        self._waiting.append((job, action))
        if not self._turn.isActive():
            self._turn.start()

    def _deliver(self) -> None:
        job, action = self._waiting.popleft()
        if self._waiting:
            self._turn.start()
        if job is self._job:
            action()

    def _finish(self, then: Callable[[Any], None], result: Any) -> None:
        self._job = None
        try:
            then(result)
        finally:
            self.busy_changed.emit(self.busy)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, ExplorerError):
            self.failed.emit(str(error))
        elif isinstance(error, MemoryError):
            self.failed.emit("Memory ran out. Close other programs, or use a larger machine.")
        else:
            self.failed.emit("This could not be done, because of an error in the program.")
            sys.excepthook(type(error), error, error.__traceback__)


class Jobs(QObject):
    """All of a window's runners, so that their work is shown, cancelled and awaited together."""

    failed = Signal(str)
    cancelling = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runners: list[Runner] = []
        self._followers: list[Runner] = []

    @property
    def busy(self) -> bool:
        """Whether any work is under way."""
        return any(runner.busy for runner in self.runners)

    def runner(self, tell: Callable[[str], None] | None = None) -> Runner:
        """A new runner that Esc cancels. Its failures go to `tell`, or else to `failed`."""
        self.runners.append(Runner(self))
        self.runners[-1].failed.connect(tell or self.failed)
        return self.runners[-1]

    def follower(self) -> Runner:
        """A new runner that Esc spares, for brief work that keeps a view up to date."""
        self._followers.append(self.runner())
        return self._followers[-1]

    def cancel(self) -> None:
        """Cancel all work but the followers'."""
        self.cancelling.emit()
        for runner in self.runners:
            if runner not in self._followers:
                runner.cancel()

    def stop(self) -> None:
        """Cancel everything, and give the workers a moment to clean up."""
        for runner in self.runners:
            runner.stop()
