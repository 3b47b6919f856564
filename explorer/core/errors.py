"""The failures that users can cause, each with a message fit to show them."""

from explorer.core.units import legible


class ExplorerError(Exception):
    """Base of every expected failure."""

    def __str__(self) -> str:
        return legible(super().__str__())


class DataError(ExplorerError):
    """The input cannot be used, or the result cannot be written."""


class UsageError(ExplorerError):
    """The options contradict each other, or do not suit the input."""


class Cancelled(ExplorerError):
    """The user stopped the work."""
