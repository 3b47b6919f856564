"""Colours and fonts. The window is light or dark; figures are always light."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from PySide6.QtGui import QColor, QFont, QFontDatabase
from PySide6.QtWidgets import QApplication

# These follow the theme: `theme.INK` is looked up here by `__getattr__`.
_LIGHT_AND_DARK = {
    "INK": ("#1d2433", "#e6e9ef"),
    "MUTED": ("#667085", "#9aa4b5"),
    "LETTER": ("#4b5565", "#bcc4d1"),
    "LINE": ("#8b94a3", "#7c8799"),
    "RULE": ("#dfe3e9", "#363c47"),
    "BOX": ("#eef0f3", "#2e343e"),
    "BAR": ("#d3d8df", "#4a5260"),
    "PAPER": ("#ffffff", "#20242b"),
    "STRIPE": ("#f7f8fa", "#262b33"),
    "WINDOW": ("#f3f4f6", "#16191e"),
    "BORDER": ("#d0d5dd", "#474f5d"),
    "ACCENT": ("#2563c9", "#6ea3f7"),
    "ACCENT_WASH": ("#1e2563c9", "#306ea3f7"),
    "HINT": ("#e8f0fc", "#25344d"),
    "NOTICE": ("#fff6dd", "#40371f"),
    "MISMATCH_BAND": ("#fdf0d3", "#453b24"),
    "INDEL_BAND": ("#efeaf9", "#352e4a"),
    "MISMATCH_TRACK": ("#f3cd7a", "#c9a04a"),
    "INDEL_TRACK": ("#b9a6e6", "#927cd0"),
    "MANY_DIFFERENCES": ("#7a4b78", "#cf98cc"),
    "GENE": ("#e0f2ee", "#243c3a"),
    "EXON": ("#9fd6ca", "#356e65"),
    "SELECTION_HALO": ("#b9d0f6", "#35548a"),
    "INVERTING": ("#9b4dca", "#bd82e6"),
    "FAULT": ("#c9252d", "#ff6b70"),
    "FAULT_WASH": ("#fbdcdd", "#5a2b2f"),
}


def _colours(names: str) -> list[QColor]:
    return list(map(QColor, names.split()))


# From Okabe and Ito's palette, which colour-blind people can tell apart.
BASE_COLOURS = dict(zip(b"ACGT", _colours("#009e73 #0072b2 #e69f00 #d55e00"), strict=True))
KINDS = _colours("#e69f00 #009e73 #cc79a7 #0072b2 #d55e00 #56b4e9 #8c6d31")
RAMP = _colours("#d9d23a #7ad151 #22a884 #2a788e #355f8d #5452a3 #7a2d8f")
PLAIN = _colours("#93a1b5 #6f819c #b3bdcb")
SWEEP = _colours("#56637c #e69f00 #009e73")  # visited, seen, ready
OTHER_BASE, ON_LIGHT, ON_DARK = _colours("#6b7280 #1d2433 #ffffff")

# A new thread starts with the default, so figures that workers paint are light.
is_dark = ContextVar("is_dark", default=False)
zoom = ContextVar("zoom", default=1.0)  # above 1 for presentations


def __getattr__(name: str) -> QColor:
    if name not in _LIGHT_AND_DARK:
        raise AttributeError(name)
    return _colour(name, is_dark.get())


@cache
def _colour(name: str, dark: bool) -> QColor:
    return QColor(_LIGHT_AND_DARK[name][dark])


@contextmanager
def for_figures() -> Iterator[None]:
    """A block in which the theme is light and the type of normal size."""
    dark, scale = is_dark.set(False), zoom.set(1.0)
    try:
        yield
    finally:
        is_dark.reset(dark)
        zoom.reset(scale)


def scaled(pixels: float) -> int:
    """A size in pixels, enlarged during a presentation."""
    return round(pixels * zoom.get())


def pale(colour: QColor) -> QColor:
    """A background in this hue, on which letters stay legible."""
    dark = is_dark.get()
    return QColor.fromHslF(
        colour.hslHueF(), colour.hslSaturationF() / (1 + dark), 0.26 if dark else 0.86
    )


@cache
@cache
def _fixed_family() -> str:
    known = (f for f in ("DejaVu Sans Mono", "Menlo", "Consolas") if QFontDatabase.hasFamily(f))
    return next(known, QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family())


def font(pixels: int, bold: bool = False, mono: bool = False) -> QFont:
    """The program's font at this size in pixels."""
    face = QFont(_fixed_family()) if mono else QFont(QApplication.font())
    if mono:
        face.setStyleHint(QFont.StyleHint.Monospace)
    face.setPixelSize(pixels)
    face.setBold(bold)
    return face
