"""Superbubble Explorer: see where a genome assembly graph varies, and how."""

__version__ = "0.1.0"
