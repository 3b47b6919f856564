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
    drawn_rows,
    listed,
    on_plot,
    pick,
)

WALK = "W\tREF\t0\tchr1\t500000\t500013\t>a>b>d\n"


def test_the_plots_are_linked_both_ways(window, opened):
    opened(BRANKOVIC)
    plots = window.views.plots
    click_row(window, 2)
    (x,), (y,) = plots.scatter.marker.getData()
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


def test_a_reference_gives_a_column_a_track_and_positions_to_search(
    window, opened, write, type_in, settle
):
    walks = "".join(f"W\tS{n}\t1\tchr6\t1000\t1040\t>1>2>3>4>8>13>14\n" for n in range(13))
    opened(write("g.gfa", BRANKOVIC.read_text() + walks + "P\tother\t3-,1-\t*\n"))
    track = window.views.plots.track
    pick(window.views.plots.which, "Position")
    pick(window.views.plots.reference, "S0#1")
    settle()
    assert listed(window, "start") == ["1,007", "1,013", "", "1,025"]
    type_in("chr6:1,008")
    assert drawn_rows(window) == {"S0#1 +12": "GATTACACCTGGA", "other": "GATTACA--TGGA"}
    click(track.viewport(), on_plot(track, 1.025, np.log10(4)))
    assert window.views.details.title.text() == "Superbubble 4"
    type_in("TGGAACGTCTGTCATG")
    assert window.views.details.title.text() == "Superbubble 2"


def test_the_position_plot_drops_the_last_graph_s_axis(window, opened, write, settle):
    plots = window.views.plots
    opened(write("placed.gfa", SNP_GFA + WALK))
    plots.which.setCurrentText("Position")
    window.state.set_reference("REF")
    settle()
    assert plots.track.viewRange()[0][0] > 400
    opened(write("g.gfa", SNP_GFA))
    assert plots.track.viewRange()[0][1] < 2 and plots.track.getAxis("bottom")._tickLevels == [[]]
    assert plots.track.names["bottom"] == "position: no reference is chosen"
