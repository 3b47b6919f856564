"""The strip under the drawing that shows what the pairs say of the superbubble."""

from functools import partial
from string import ascii_uppercase

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from explorer.core import units
from explorer.core.drawing.grounds import Grounds, grounds_of
from explorer.core.sites.table import Sites
from explorer.ui.drawing.strips import paint_base
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE, LEFT, column, follow, label, set_type
from explorer.ui.model.state import State

_HEADING, _ROW, _BOX = 20, 26, 20  # heights
_MARGIN, _NAMES, _BRANCH, _FLANK, _CONTIG, _PITCH = 12, 112, 62, 62, 104, 11  # widths


class GroundsPanel(QWidget):
    """A verdict's sentence and diagram. It shows whenever the paired graph does."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.jobs.runner(lambda _: self.hide())
        self._subject: object = None
        self.sentence, self.diagram = label(style="hint", wrap=True), _Diagram()
        self.sentence.setTextFormat(Qt.TextFormat.RichText)
        self.setLayout(column(self.sentence, self.diagram, spacing=0))
        follow(self._follow, state.selection_changed, state.restyled)
        self.hide()

    def _follow(self) -> None:
        state, revision = self._state, self._state.revision
        is_wanted = state.selection.paired or state.side_by_side
        row = state.selection.plain_row(revision) if revision and is_wanted else None
        if (
            not (revision and revision.pairing)
            or row is None
            or not _has_choice(revision.plain, row)
        ):
            self._runner.cancel()
            self._subject = None
            self.hide()
        elif (subject := (revision, row, state.named_rows, theme.zoom.get())) != self._subject:
            self._subject, table = subject, revision.plain
            work = partial(
                grounds_of, table.superbubbles, row, str(table["verdict"][row]), revision.pairing
            )
            self._runner.start(partial(work, named=state.named_rows), self._show)

    def _show(self, grounds: Grounds) -> None:
        self.sentence.setText(f"<b>{grounds.verdict.capitalize()}.</b> {grounds.sentence}")
        self.diagram.grounds = grounds
        self.diagram.setAccessibleName(grounds.sentence)
        self.diagram.setFixedHeight(theme.scaled(_HEADING + _ROW * len(grounds.branches) + 6))
        self.diagram.setVisible(bool(grounds.branches))
        self.diagram.update()
        self.show()


def _has_choice(table: Sites, row: int) -> bool:
    return not (table.trivial[row] or table.is_snarl(row))


class _Diagram(QWidget):
    grounds: Grounds | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (grounds := self.grounds):
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(theme.zoom.get(), theme.zoom.get())
            set_type(painter, theme.INK, 12)
            metrics = QFontMetricsF(painter.font())
            for row, branch in enumerate(grounds.branches):
                name = metrics.elidedText(branch.name, Qt.TextElideMode.ElideMiddle, _NAMES - 4)
                painter.drawText(_cell(_MARGIN, _NAMES, row), LEFT, name)
            paint = _paint_flanks if grounds.verdict == "resolved" else _paint_mates
            paint(painter, grounds, self.width() / theme.zoom.get() - _MARGIN)


def _cell(left: float, width: float, row: int, rows: int = 1) -> QRectF:
    return QRectF(left, _HEADING + row * _ROW + _ROW - _BOX, width, _BOX + (rows - 1) * _ROW)


def _paint_flanks(painter: QPainter, grounds: Grounds, right: float) -> None:
    """Each branch between the flanks that its pairs tie it to, and then its contig."""
    left, branches = _MARGIN + _NAMES, grounds.branches
    span = max((right - left - 2 * _FLANK - _BRANCH - _CONTIG) / 2, 20)
    middle = left + _FLANK + span
    _paint_branches(painter, grounds, middle)
    letters = iter(ascii_uppercase)
    for links, flank, line, side in (
        ([branch.before for branch in branches], left, left + _FLANK, "before"),
        ([branch.after for branch in branches], middle + _BRANCH + span, middle + _BRANCH, "after"),
    ):
        _paint_heading(painter, flank, _FLANK, side)
        _paint_heading(painter, line, span, f"{grounds.unit}s")
        is_shared = not any(link.own for link in links)
        if is_shared:
            _paint_box(painter, _cell(flank, _FLANK, 0, len(links)), theme.BOX, "shared")
        for row, link in enumerate(links):
            text = f"{link.own:,} for, {link.against:,} against" if link.own else f"{link.pairs:,}"
            _paint_link(painter, _cell(line, span, row), text)
            if link.own:
                _paint_box(painter, _cell(flank, _FLANK, row), theme.HINT, f"flank {next(letters)}")
            elif not is_shared:
                _paint_box(painter, _cell(flank, _FLANK, row), theme.BOX, "shared")
    _paint_heading(painter, right - _CONTIG, _CONTIG, "its contig")
    set_type(painter, theme.INK, 12)
    for row, branch in enumerate(branches):
        number, length = branch.contig
        text = f"#{number}: {units.bases(length)}" * bool(length)
        painter.drawText(_cell(right - _CONTIG, _CONTIG, row), CENTRE, text)


def _paint_mates(painter: QPainter, grounds: Grounds, right: float) -> None:
    """Each branch, and the aligned bases on which its mates land."""
    left, branches = _MARGIN + _NAMES, grounds.branches
    line, columns = left + _BRANCH, len(branches[0].mates)
    pitch = min(_PITCH, max(right - line - 90, 0) / max(columns, 1))
    start = min(right - pitch * columns - 4, line + 170)
    _paint_branches(painter, grounds, left)
    _paint_heading(painter, line, start - line, f"{grounds.unit}s")
    if columns:
        _paint_heading(painter, start, pitch * columns, f"mates, {grounds.distance:,} bases on")
        _paint_box(painter, _cell(start - 3, pitch * columns + 6, 0, len(branches)), theme.BOX, "")
    for row, branch in enumerate(branches):
        _paint_link(painter, _cell(line, start - line - 3, row), f"{branch.after.pairs:,}")
        _paint_letters(painter, _cell(start, pitch * columns, row), branch.mates, branches[0].mates)


def _paint_branches(painter: QPainter, grounds: Grounds, left: float) -> None:
    _paint_heading(painter, left, _BRANCH, "branch")
    for row, branch in enumerate(grounds.branches):
        box = _cell(left, _BRANCH, row)
        _paint_box(painter, box, theme.BOX, "")
        slack = (_BRANCH - _PITCH * len(branch.allele)) / 2
        letters = box.adjusted(slack, 0, -slack, 0)
        _paint_letters(painter, letters, branch.allele, grounds.branches[0].allele)


def _paint_letters(painter: QPainter, rect: QRectF, text: np.ndarray, first: np.ndarray) -> None:
    pitch = rect.width() / max(len(text), 1)
    painter.setFont(theme.font(int(np.clip(1.4 * pitch, 6, 13)), mono=True))
    for i, letter in enumerate(text.tolist()):
        cell = QRectF(rect.left() + i * pitch, rect.top() + 2, pitch, rect.height() - 4)
        if letter != first[i]:
            paint_base(painter, cell, letter)
        else:
            painter.setPen(theme.LETTER)
            painter.drawText(cell, CENTRE, chr(letter))


def _paint_heading(painter: QPainter, left: float, width: float, text: str) -> None:
    set_type(painter, theme.MUTED, 11)
    painter.drawText(QRectF(left, 4, width, _HEADING - 4), CENTRE, text)


def _paint_box(painter: QPainter, box: QRectF, fill: QColor, text: str) -> None:
    painter.setPen(QPen(theme.LINE, 1.2))
    painter.setBrush(fill)
    painter.drawRoundedRect(box, 5, 5)
    set_type(painter, theme.INK, 12)
    painter.drawText(box, CENTRE, text)


def _paint_link(painter: QPainter, cell: QRectF, text: str) -> None:
    y = cell.center().y() + 4
    painter.setPen(QPen(theme.LINE, 1.6))
    painter.drawLine(QLineF(cell.left(), y, cell.right(), y))
    set_type(painter, theme.INK, 11)
    painter.drawText(QRectF(cell.left(), y - 16, cell.width(), 15), CENTRE, text)
