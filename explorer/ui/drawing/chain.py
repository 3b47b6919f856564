"""A strip with the drawn site's chain, and the sites that enclose it."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.core.options import KINDS
from explorer.core.sites.chains import Chain
from explorer.ui.kit import theme
from explorer.ui.kit.widgets import CENTRE, LEFT, follow, set_type, show_tip, unzoomed
from explorer.ui.model.state import State

_HEIGHT, _PILL, _GAP = 28, 18, 9
_ANCESTORS = 3
_HELP = "Click to go there; Shift-click to draw them together. Ctrl+arrows move along the chain."


class ChainStrip(QWidget):
    """Shows where the selection lies, and moves it to a neighbour, a parent or a child."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._runner = state, state.jobs.follower()
        self.rows = np.empty(0, np.int64)  # of the chain, without the trivial ones
        self.setAccessibleName("Chain")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        state.table_changed.connect(self._forget)
        state.selection_changed.connect(self._find)
        follow(self.update, state.listed.changed)
        follow(self.updateGeometry, state.restyled)

    def sizeHint(self) -> QSize:
        return QSize(200, theme.scaled(_HEIGHT))

    def step(self, by: int, keep: bool = False) -> None:
        """Select the next site (1) or the previous (-1); with `keep`, besides those selected."""
        if len(places := self._places()):
            place = (places[-1] if by > 0 else places[0]) + by
            if 0 <= place < len(self.rows):
                self._choose(int(self.rows[place]), keep)

    def go_up(self) -> None:
        """Select the site that encloses the drawn one."""
        if ancestors := self._ancestors():
            self._state.reveal(ancestors[0])

    def go_down(self) -> None:
        """Select the first site inside the drawn one."""
        table = self._state.table
        inside = np.flatnonzero((table.parent == self._state.selection.drawn) & ~table.trivial)
        if len(inside):
            rows = table.chain_of(inside[0]).rows
            self._state.reveal(int(rows[~table.trivial[rows]][0]))

    def pills(self) -> Iterator[tuple[int, QRectF]]:
        """The row and rectangle of each site in view: the enclosing ones, then the chain's."""
        if not len(places := self._places()):
            return
        metrics, top = QFontMetricsF(theme.font(11)), (_HEIGHT - _PILL) / 2
        width = metrics.horizontalAdvance("0" * len(str(len(self._state.table)))) + 16
        x = 12 + metrics.horizontalAdvance(self._caption()) + 10
        for row in self._ancestors()[::-1]:
            yield row, QRectF(x, top, width, _PILL)
            x += width + 18
        count = max(int((self.width() / theme.zoom.get() - x - 8) // (width + _GAP)), 1)
        # Page by page, so that a site stays under the pointer that has just chosen it.
        page = max(count - 2, 1)
        first = max(min(places[0] // page * page - (count > 2), len(self.rows) - count), 0)
        for i, row in enumerate(self.rows[first : first + count].tolist()):
            yield row, QRectF(x + _GAP / 2 + i * (width + _GAP), top, width, _PILL)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (pills := list(self.pills())):
            return
        table, ancestors, middle = self._state.table, self._ancestors(), _HEIGHT / 2
        kinds, selected = table.get("kind"), self._selected()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(theme.zoom.get(), theme.zoom.get())
            set_type(painter, theme.MUTED, 11)
            painter.drawText(QRectF(12, 0, 400, _HEIGHT), LEFT, self._caption())
            for row, rect in pills:
                painter.setPen(theme.LINE)
                if row in ancestors:
                    painter.drawText(QRectF(rect.right(), 0, 20, _HEIGHT), CENTRE, "›")
                else:
                    left = rect.left() - _GAP * (row != self.rows[0]) / 2
                    right = rect.right() + _GAP * (row != self.rows[-1]) / 2
                    painter.drawLine(QLineF(left, middle, right, middle))
                kind, is_chosen = "" if kinds is None else kinds[row], row in selected
                fill = theme.pale(theme.KINDS[KINDS.index(kind)]) if kind else theme.BOX
                painter.setBrush(theme.ACCENT if is_chosen else fill)
                painter.setPen(QPen(theme.FAULT if table.is_snarl(row) else theme.BORDER, 1))
                painter.drawRoundedRect(rect, _PILL / 2, _PILL / 2)
                painter.setPen(theme.PAPER if is_chosen else theme.INK)
                painter.drawText(rect, CENTRE, str(row + 1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (row := self._row_at(unzoomed(event))) is not None:
            is_shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._choose(row, is_shifted and row in self.rows)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        lines = [_HELP]
        if (row := self._row_at(unzoomed(event))) is not None:
            table = self._state.table
            facts = (table.text(name, row) for name in ("kind", "changes"))
            lines.insert(0, " · ".join(filter(None, [table.title(row), *facts])))
        show_tip(event, self, lines)
        return True

    def _row_at(self, point: QPointF) -> int | None:
        return next((row for row, rect in self.pills() if rect.contains(point)), None)

    def _choose(self, row: int, keep: bool) -> None:
        places = [*np.flatnonzero(self.rows == row), *self._places()] if keep else []
        if places:
            self._state.select(*self.rows[min(places) : max(places) + 1].tolist())
        else:
            self._state.reveal(row)

    def _selected(self) -> tuple[int, ...]:
        selection = self._state.selection
        return selection.rows or (() if selection.drawn is None else (selection.drawn,))

    def _places(self) -> np.ndarray:
        return np.flatnonzero(np.isin(self.rows, self._selected()))

    def _ancestors(self) -> list[int]:
        """The nearest sites that enclose the drawn one, the innermost first."""
        found, row = list[int](), self._state.selection.drawn
        while row is not None and len(found) < _ANCESTORS:
            if (row := int(self._state.table.parent[row])) < 0:
                break
            found.append(row)
        return found

    def _caption(self) -> str:
        return f"Chain of {len(self.rows):,}"

    def _forget(self) -> None:
        self.rows = self.rows[:0]

    def _find(self) -> None:
        row = self._state.selection.drawn
        self._runner.cancel()
        self.update()
        if row is not None and row not in self.rows:
            table = self._state.table

            def show(chain: Chain) -> None:
                self.rows = chain.rows[~table.trivial[chain.rows] | (chain.rows == row)]
                self.update()

            self._runner.work_on(len(table), lambda: table.chain_of(row), show)
