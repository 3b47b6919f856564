"""The whole graph, the neighbourhood, and what goes with them."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QInputDialog

from explorer.core.options import Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.core.workspace.examples import RESOURCES
from explorer.ui.commands.recent import recent
from explorer.ui.kit import jobs, theme
from explorer.ui.model.colours import ColourChoice
from tests import samples
from tests.graphs import SNP_GFA
from tests.ui.screen import choose, click, drag, drawn_rows, listed, on_plot, pick

BRANKOVIC = RESOURCES / "examples" / "brankovic-fig1.gfa"
WITH_TIP = SNP_GFA + "S\tx\tAA\tDP:f:1\nL\tb\t+\tx\t+\t0M\n"


@pytest.fixture
def tab(window, settle):
    def tab(widget):
        window.views.tabs.setCurrentWidget(widget)
        settle()
        return widget

    return tab


@pytest.fixture
def type_in(window, settle, qtbot):
    def type_in(text):
        window.views.search.setText(text)
        qtbot.keyClick(window.views.search, Qt.Key.Key_Return)
        settle()

    return type_in


def spot(view, name, share=0.12):
    """On the first piece of a segment's stroke."""
    sketch = view.scene.sketch
    stroke = [sketch.graph.strand_name(part)[:-1] for part in sketch.strands].index(name)
    a, b = view.camera.project(sketch.xy[sketch.points[stroke][:2]])
    return QPoint(*np.round(a + share * (b - a)).astype(int).tolist())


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
    assert window.views.details.title.text() == "Superbubble 4"
    click(view, spot(view, "14"))
    assert window.views.details.remark.text().startswith("14+\n3 in, 0 out")

    pick(window.views.whole.levels, "Collapse level 0")
    settle()
    middle = view.camera.project(view.scene.sketch.xy[view.scene.folded.bars[0, 1:]]).mean(axis=0)
    point = QPoint(*middle.round().astype(int).tolist())
    assert view.grab().toImage().pixelColor(point) == theme.MANY_DIFFERENCES
    click(view, point)
    assert window.views.details.title.text() == "Superbubble 1"

    before = spot(view, "14")
    drag(view, QPoint(20, 20), QPoint(80, 60))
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
    assert listed(window) == ["1"] and window.state.superbubble == 0
    assert {"x", "y"} & set(window.state.table.graph.names.texts()) == {"y"}
    assert not window.views.neighbourhood.clip.isVisible()


def test_after_cancel_the_tip_of_an_earlier_vertex_is_not_offered(
    window, opened, write, type_in, settle
):
    opened(write("g.gfa", WITH_TIP))
    type_in("a")
    state, near = window.state, window.views.neighbourhood
    assert near.clip.isVisible()
    state.set_focus(state.table.graph.names.texts().index("c") * 2)
    state.cancel()
    window.views.colours.choose("depth")
    settle()
    assert not near.clip.isVisible()


def test_clipping_a_near_miss_reports_the_new_superbubble_and_is_undone(
    window, opened, write, settle, monkeypatch
):
    path = write("g.gfa", WITH_TIP)
    opened(path)
    window.views.lists.setCurrentWidget(window.views.motifs)
    settle()
    motifs = window.views.motifs
    assert [motifs.kind.itemText(i) for i in range(3)] == [
        "Near misses (1)",
        "Tips (1)",
        "Cross links (0)",
    ]
    first = motifs.list.model().index(0)
    assert first.data() == "Tip, 1×: a+ to d+"
    click(motifs.list.viewport(), motifs.list.visualRect(first).center())
    settle()
    assert "dead end x+" in window.views.neighbourhood.sentence.text()
    monkeypatch.setattr(QInputDialog, "getDouble", lambda *_: (3, True))
    for command, done in (
        ("Clip tips", "Clipped 1 tip."),
        ("Drop shallow sequences", "Dropped 1 sequence below 3×."),
    ):
        choose(window, command)
        settle()
        figures = "Sites: 0 → 1. N50: 5 → 7 bp. New: 1."
        assert window.notice.message.text() == f"{done} {figures}"
        assert listed(window, "new") == ["yes"]
        choose(window, "Undo")
        settle()
        assert listed(window) == [] and not window.menus.actions["Undo"].isEnabled()
    assert path.read_text() == WITH_TIP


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


def test_adding_alignments(window, opened, write, settle, monkeypatch):
    opened(write("g.gfa", samples.ALL["gfa"]))
    monkeypatch.setattr(
        QFileDialog, "getOpenFileNames", lambda *_: ([str(write("a.gaf", samples.GAF))], "")
    )
    choose(window, "Alignments (GAF), paths or bases")
    settle()
    assert list(drawn_rows(window)) == ["p", "s#1", "read"]


def test_adding_read_pairs_to_an_opened_graph(window, opened, settle, cli, tmp_path, monkeypatch):
    reads = simulate(
        Recipe(length=8000, depth=60, paired=True, repeats=1), None, tmp_path / "s", Progress()
    )[:2]
    cli("build", *reads, "-o", tmp_path / "g.gfa")
    opened(tmp_path / "g.gfa")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([r.name for r in reads], ""))
    choose(window, "Read pairs")
    settle()
    assert recent()[0][1].mates == tuple(str(path.resolve()) for path in reads)
    assert listed(window, "verdict") == ["resolved"]
    click(window.paired)
    settle()
    assert list(drawn_rows(window)) == ["walk 1", "walk 2"]
