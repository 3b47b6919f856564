import re

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from explorer.core.options import PageSetup
from explorer.ui.kit import jobs, theme
from explorer.ui.model.colours import ColourChoice
from tests.graphs import SNP_GFA
from tests.ui.screen import (
    BRANKOVIC,
    LEFT,
    NO_KEY,
    WITH_TIP,
    choose,
    click,
    drag,
    listed,
    pick,
    spot,
)


def colour_at(view, name):
    return view.grab().toImage().pixelColor(spot(view, name))


@pytest.mark.parametrize("few_rows", [jobs.FEW_ROWS, 0])
def test_the_whole_graph_marks_selects_collapses_and_pans(
    window, opened, tab, settle, monkeypatch, few_rows
):
    monkeypatch.setattr(jobs, "FEW_ROWS", few_rows)
    opened(BRANKOVIC)
    view = tab(window.views.whole).view
    assert colour_at(view, "13") == theme.KINDS[0] and colour_at(view, "14") in theme.PLAIN
    click(view, spot(view, "13"))
    assert window.views.sequences.title.text() == "Sequence 13"
    assert window.state.selection.drawn == 3
    QTest.mouseDClick(view, LEFT, NO_KEY, spot(view, "13"))
    assert window.views.details.title.text() == "Superbubble 4" and not view.isVisible()
    tab(window.views.whole)
    click(view, spot(view, "14"))

    pick(window.views.whole.levels, "Collapse level 0")
    settle()
    middle = view.camera.project(view.scene.sketch.xy[view.scene.folded.bars[0, 1:]]).mean(axis=0)
    point = QPoint(*middle.round().astype(int).tolist())
    assert view.grab().toImage().pixelColor(point) == theme.MANY_DIFFERENCES
    click(view, point)
    assert window.views.details.title.text() == "Superbubble 1"

    before = spot(view, "14")
    drag(view, QPoint(20, 20), QPoint(80, 60), Qt.KeyboardModifier.ControlModifier)
    assert (spot(view, "14") - before - QPoint(60, 40)).manhattanLength() <= 2


def test_back_and_forward_span_the_views(window, opened, tab, type_in):
    opened(BRANKOVIC)
    type_in("4")
    view = tab(window.views.whole).view
    click(view, spot(view, "14"))
    titles = []
    for button in (
        window.views.history.back,
        window.views.history.back,
        window.views.history.forward,
        window.views.history.forward,
    ):
        click(button)
        titles.append(window.views.details.title.text())
    assert titles == ["Superbubble 4", "Superbubble 2", "Superbubble 4", "Vertex"]
    assert not window.views.history.forward.isEnabled()


def test_the_neighbourhood_grows_at_a_click_and_its_vertices_can_be_dragged(
    window, opened, tab, type_in, settle
):
    opened(BRANKOVIC)
    type_in("1")
    near = tab(window.views.neighbourhood)
    near.steps.setValue(0)
    settle()
    view = near.view
    assert len(view.scene.sketch.strands) == 3
    click(
        view,
        QPoint(
            *view.camera.project(view.scene.sketch.xy[view.scene.frontier[0, 1]])
            .round()
            .astype(int)
            .tolist()
        ),
    )
    settle()
    assert len(view.scene.sketch.strands) == 6
    moved, still = spot(view, "2"), spot(view, "1")
    drag(view, moved, moved + QPoint(0, 80))
    assert abs(spot(view, "2").y() - moved.y() - 80) <= 2 and spot(view, "1") == still


def test_why_not_and_stepping_through(window, opened, write, type_in, settle):
    opened(write("g.gfa", WITH_TIP))
    type_in("a")
    near = window.views.neighbourhood
    assert (
        near.isVisible()
        and "a tip. A path from a+ stops at the dead end x+" in near.sentence.text()
    )
    assert colour_at(near.view, "x") == theme.FAULT
    for _ in range(3):
        click(near.forward)
    assert near.sentence.text().startswith("Step 2 of 3. Visit b+")
    assert [colour_at(near.view, name) for name in "bdc"] == list(theme.SWEEP)
    assert re.search(r"visited.*a\+, b\+.*seen.*d\+.*ready.*c\+, x\+", near.sweep.text())
    figure = near.subject().draw(PageSetup("svg")).decode()
    assert [figure.count(f">{state}<") for state in ("visited", "seen", "ready")] == [2, 1, 2]
    click(near.back)
    assert near.sentence.text().startswith("Step 1 of 3. Visit a+")
    click(near.view, spot(near.view, "c"))
    settle()
    assert "An edge from b+ enters at d+" in near.sentence.text()


def test_the_dead_end_shown_is_clipped_alone_however_long(window, opened, write, type_in, settle):
    short_tip = "S\ty\tT\tDP:f:1\nS\tz\tGG\tDP:f:9\nL\td\t+\ty\t+\t0M\nL\td\t+\tz\t+\t0M\n"
    opened(write("g.gfa", WITH_TIP.replace("x\tAA", "x\t" + "A" * 500) + short_tip))
    type_in("a")
    click(window.views.neighbourhood.clip)
    settle()
    assert window.notice.message.text().startswith("Clipped a dead end of 500 bp.")
    assert listed(window) == ["1"] and window.state.selection.row == 0
    assert {"x", "y"} & set(window.state.table.graph.names.texts()) == {"y"}
    assert not window.views.neighbourhood.clip.isVisible()


def test_after_cancel_the_tip_of_an_earlier_vertex_is_not_offered(
    window, opened, write, type_in, settle
):
    opened(write("g.gfa", WITH_TIP))
    type_in("a")
    state, near = window.state, window.views.neighbourhood
    assert near.clip.isVisible()
    state.select_vertices(state.table.graph.names.texts().index("c") * 2)
    state.jobs.cancel()
    window.views.colours.choose("depth")
    settle()
    assert not near.clip.isVisible()


def test_one_colouring_for_all_views(window, opened, write, tab, settle, monkeypatch):
    opened(write("g.gfa", SNP_GFA))
    pick(window.views.drawings.findChild(ColourChoice), "Colour by depth")
    settle()
    assert len({colour.name() for colour in window.views.drawings.view.frame.tints.values()}) == 3
    assert colour_at(tab(window.views.whole).view, "c") == theme.RAMP[0]
    table = write("c.csv", "name,colour,gene\nc,#123456,rpoB\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(table), ""))
    choose(window, "Colours and labels (CSV)")
    view = tab(window.views.neighbourhood).view
    settle()
    assert colour_at(view, "c") == QColor("#123456")
    assert "rpoB" in [view.scene.caption(stroke) for stroke in range(4)]
    opened(write("other.gfa", SNP_GFA))
    view = tab(window.views.neighbourhood).view
    settle()
    assert colour_at(view, "c") != QColor("#123456")
    assert "rpoB" not in [view.scene.caption(stroke) for stroke in range(4)]
