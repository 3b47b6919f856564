import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from tests.graphs import SNP_GFA
from tests.ui.screen import (
    BRANKOVIC,
    click,
    click_row,
    drag,
    listed,
    on_plot,
)


def test_the_plots_are_linked_both_ways(window, opened):
    opened(BRANKOVIC)
    plots = window.views.plots
    click_row(window, 2)
    x, y = plots.scatter.marker.pos().toTuple()
    assert 10**x == pytest.approx(5)
    click_row(window, 0)
    click(plots.scatter.viewport(), on_plot(plots.scatter, x, y))
    assert window.views.details.title.text() == "Superbubble 3"

    corner = on_plot(plots.scatter, x, y)
    drag(plots.scatter.viewport(), corner - QPoint(12, 12), corner + QPoint(12, 12))
    assert listed(window) == ["3"]
    listed_points = sum(len(item.data) for item in plots.scatter.listed)
    assert (listed_points, len(plots.scatter.hidden.data)) == (1, 3)

    click(window.views.filters.clear)
    plots.which.setCurrentText("Sizes")
    QApplication.processEvents()
    click(plots.histogram.viewport(), on_plot(plots.histogram, 2, 0))
    assert listed(window, "size") == ["10"]


def test_points_on_one_spot_share_a_disc(window, opened, write):
    other = SNP_GFA.replace("\tC\t", "\tCC\t").replace("\tG\t", "\tGG\t")
    opened(write("g.gfa", SNP_GFA + re.sub(r"\t([a-d])\t", r"\t\1\1\t", other)))
    assert listed(window, "kind") == ["snp", "mnp"]
    plot = window.views.plots.scatter
    middle = on_plot(plot, np.log10(4), 0)
    image = plot.grab().toImage()
    sides = [image.pixelColor(middle + QPoint(side, 0)) for side in (-3, 2)]
    assert sides == [colour for colour, _ in plot.legend]
