"""What all plots share: their look, picking with the mouse, and becoming a figure."""

from collections.abc import Iterable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter

from explorer.core.options import PageSetup
from explorer.ui.kit import theme
from explorer.ui.kit.figures import TITLE_HEIGHT, figure
from explorer.ui.kit.legends import Legend, paint_swatches, swatches_height


class Picker(pg.ViewBox):
    """A plot's area that reports clicks and dragged boxes, in data coordinates."""

    clicked = Signal(QPointF)
    dragged = Signal(QRectF)
    double_clicked = Signal()

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setMouseMode(pg.ViewBox.RectMode)
        self.rbScaleBox.setPen(pg.mkPen(theme.ACCENT))
        self.rbScaleBox.setBrush(theme.ACCENT_WASH)

    def take_click(self, event: Any) -> None:
        """Report a click. It comes from the scene, as a point that is hit would swallow it."""
        if event.double():
            self.double_clicked.emit()
        elif self.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(self.mapSceneToView(event.scenePos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if event.isFinish():
            self.rbScaleBox.hide()
            corners = self.mapToView(event.buttonDownPos()), self.mapToView(event.pos())
            self.dragged.emit(QRectF(*corners).normalized())
        else:
            self.updateScaleBox(event.buttonDownPos(), event.pos())


class Plot(pg.PlotWidget):
    """A plot in the program's theme, with named axes and no panning."""

    def __init__(self, x_name: str, y_name: str, picker: Picker | None = None) -> None:
        super().__init__(viewBox=picker, enableMenu=False)
        self.names = {"bottom": x_name, "left": y_name}
        self.setAntialiasing(True)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName(f"{y_name} against {x_name}")
        self.getPlotItem().setContentsMargins(2, 6, 12, 2)
        if picker:
            self.scene().sigMouseClicked.connect(picker.take_click)
        self.restyle()

    def restyle(self) -> None:
        """Apply the current theme and axis names."""
        self.setBackground(theme.PAPER)
        size = theme.scaled(11)
        for side, name in self.names.items():
            axis = self.getAxis(side)
            axis.setPen(theme.RULE)
            axis.setTextPen(theme.MUTED)
            axis.setStyle(tickFont=theme.font(size), tickLength=3, hideOverlappingLabels=False)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(name, color=theme.MUTED.name(), **{"font-size": f"{size}px"})

    def set_ticks(self, side: str, ticks: Iterable[tuple[float, str]]) -> None:
        """Label an axis at these positions only."""
        self.getAxis(side).setTicks([list(ticks)])

    def as_figure(self, title: str, caption: str, legend: Legend, page: PageSetup) -> bytes:
        """Draw this plot as a figure, then delete it. It must not be on the screen."""
        size = figure_size(page)
        whole = QRectF(0, TITLE_HEIGHT, size.width(), size.height() - TITLE_HEIGHT)
        area = whole.adjusted(0, 0, 0, -swatches_height(legend, size.width()))
        self.setBackground(None)
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(area.size().toSize())
        self.show()
        for _ in range(2):  # an axis learns its width when it is painted
            self.grab()
            self.getPlotItem().layout.activate()
        for item in self.scene().items():
            if isinstance(item, pg.GraphicsItem):
                item.setExportMode(True, {"antialias": True})

        def draw(painter: QPainter) -> None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.scene().render(painter, area, self.sceneRect())
            paint_swatches(painter, legend, whole)

        try:
            return figure(page, size, title, caption, draw)
        finally:
            self.hide()
            self.deleteLater()


def figure_size(page: PageSetup) -> QSize:
    """The size of a plot's figure."""
    return QSize(page.width or 720, page.height or 480)


def power_ticks(highest: float) -> list[tuple[int, str]]:
    """Ticks at powers of ten, for an axis that shows log10 of a count."""
    names = ["1", "10", "100", "1k", "10k", "100k", "1M", "10M", "100M", "1G", "10G"]
    return list(enumerate(names))[: int(highest) + 1 : 1 + (highest > 6)]
