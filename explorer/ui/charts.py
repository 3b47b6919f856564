"""The look that all pyqtgraph plots share."""

from collections.abc import Iterable

import pyqtgraph as pg

from explorer.ui import theme


def new_plot(x_name: str, y_name: str, view_box: pg.ViewBox | None = None) -> pg.PlotWidget:
    plot = pg.PlotWidget(background=theme.PAPER, viewBox=view_box, enableMenu=False)
    plot.setAntialiasing(True)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setAccessibleName(f"{y_name} against {x_name}")
    plot.getPlotItem().setContentsMargins(2, 6, 10, 2)
    for side, name in (("bottom", x_name), ("left", y_name)):
        axis = plot.getAxis(side)
        axis.setPen(theme.RULE)
        axis.setTextPen(theme.MUTED)
        axis.setStyle(tickFont=theme.font(11), tickLength=3, hideOverlappingLabels=False)
        axis.enableAutoSIPrefix(False)
        axis.setLabel(name, color=theme.MUTED.name(), **{"font-size": "11px"})
    return plot


def set_ticks(plot: pg.PlotWidget, side: str, ticks: Iterable[tuple[float, str]]) -> None:
    plot.getAxis(side).setTicks([list(ticks)])


def power_ticks(highest: float) -> list[tuple[int, str]]:
    """For an axis that shows log10 of a count."""
    names = ["1", "10", "100", "1k", "10k", "100k", "1M", "10M", "100M", "1G", "10G"]
    return list(enumerate(names))[: int(highest) + 1 : 1 + (highest > 6)]
