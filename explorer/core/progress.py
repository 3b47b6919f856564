"""How long work reports its progress, and learns that it has been cancelled."""

from collections.abc import Callable, Sequence

from explorer.core.errors import Cancelled


class Progress:
    """The link between long work and whoever waits for it.

    `listener` gets the name of the current stage and the fraction done, None if unknown.
    """

    def __init__(self, listener: Callable[[str, float | None], None] | None = None) -> None:
        self._listener = listener
        self._cancelled = False
        self.viewer: Callable[[object], None] | None = None
        self.wanted: Sequence[int] = ()  # the rows of a table that the viewer is waiting for

    def preview(self, result: object) -> None:
        """Offer an unfinished result, to be shown until the work is done."""
        self.check()
        if self.viewer:
            self.viewer(result)

    def silent(self) -> "Progress":
        """A Progress that reports nothing, but is cancelled with this one."""
        return Progress(lambda *_: self.check())

    def cancel(self) -> None:
        """Ask the work to stop at its next check."""
        self._cancelled = True

    def check(self) -> None:
        """Raise Cancelled if the work has been asked to stop."""
        if self._cancelled:
            raise Cancelled("Cancelled.")

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Tell the listener how far the work is, or raise Cancelled."""
        self.check()
        if self._listener:
            self._listener(stage, fraction)
