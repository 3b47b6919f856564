"""The failures that users can cause, each with a message fit to show them."""


class ExplorerError(Exception):
    """Base of every expected failure."""


class DataError(ExplorerError):
    """The input cannot be used, or the result cannot be written."""


class UsageError(ExplorerError):
    """The options contradict each other, or do not suit the input."""


class Cancelled(ExplorerError):
    """The user stopped the work."""
