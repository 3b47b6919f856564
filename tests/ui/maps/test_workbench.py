"""Selecting sequences in the whole graph, and what can then be done with them."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRectF, Qt, QUrl
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog

from explorer.core.maps import sketch
from explorer.core.options import PageSetup
from explorer.ui.kit import theme
from explorer.ui.maps.labels import Label, paint_labels
from explorer.ui.model.colours import ColourChoice
from tests.graphs import loaded
from tests.ui.screen import LEFT, NO_KEY, choose, choose_example, click, drag, pick, spot

CTRL = Qt.KeyboardModifier.ControlModifier
ASSEMBLY = """\
S	a	AAAACC	DP:f:30	bn:Z:<b>one</b>
S	b	CCGTT	DP:f:20
S	c	CCATT	DP:f:10
S	d	CCCAA	DP:f:30
S	ring	GGATATGG	DP:f:90	bn:Z:plasmid
S	dirt	GCGCGC	DP:f:2.2
L	a	+	b	+	2M
L	a	+	c	+	2M
L	b	+	d	-	2M
L	c	+	d	-	2M
L	ring	+	ring	+	2M
P	contig	a+,b+,d-	*
"""


@pytest.fixture
def view(window, opened, write, tab, qtbot):
    opened(write("g.gfa", ASSEMBLY))
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    tab(window.views.whole).setFocus()
    return window.views.whole.view


@pytest.fixture
def press(view, settle):
    def press(key, modifier=NO_KEY):
        QTest.keyClick(view, key, modifier)
        settle()

    return press


def selected(window):
    graph = window.state.table.graph
    return sorted(graph.names.take(window.state.selection.chosen(graph) >> 1).texts())


def places(view):
    return {
        name: view.scene.sketch.xy[view.scene.sketch.points[stroke]].round(3).tolist()
        for stroke, name in enumerate(
            view.scene.sketch.graph.strand_names(view.scene.sketch.strands).texts()
        )
    }


def test_clicks_boxes_and_keys_select(window, view, press):
    click(view, spot(view, "a", 0.5))
    for name in "bcb":
        QTest.mouseClick(view, LEFT, CTRL, spot(view, name, 0.5))
    assert selected(window) == ["a", "c"]
    press("c")
    assert selected(window) == ["a", "b", "c", "d"]
    press("i", CTRL)
    assert selected(window) == ["dirt", "ring"]
    click(view, QPoint(3, 3))
    assert window.views.sequences.title.text() == "Nothing selected"
    drag(view, QPoint(3, 3), QPoint(view.width() - 3, view.height() - 3))
    assert len(selected(window)) == 6
    click(view, spot(view, "d", 0.5))
    press("e")
    assert selected(window) == ["b", "c", "d"]
    for names in (["ring"], ["dirt"], ["a", "b", "c", "d"]):
        press(Qt.Key.Key_PageDown)
        assert selected(window) == names


def test_the_panel_describes_one_sequence_and_many(window, view, type_in, settle):
    panel = window.views.sequences
    type_in("a")
    text = " ".join(panel.text.toPlainText().split())
    assert panel.isVisible() and panel.title.text() == "Sequence a"
    for fact in ("6 bp", "30.0×", "33.3%", "b+ · overlap 2", "bn <b>one</b>", "On 1 path contig"):
        assert fact in text
    assert "An end of Superbubble 1" in text
    type_in("b, dirt\nnope")
    text = " ".join(panel.text.toPlainText().split())
    assert panel.title.text() == "2 sequences" and "11 bp Mean depth 10.3×" in text
    assert window.notice.message.text() == "The graph has no nope."
    panel.text.anchorClicked.emit(QUrl("site:0"))
    assert window.views.details.isVisible() and window.state.selection.rows == (0,)


def test_copying_and_saving(window, view, type_in, press, export):
    copied = QApplication.clipboard().text
    type_in("b a d")
    press("n")
    assert copied() == "b, a, d"
    press("c", CTRL)
    assert copied().startswith(">b length=5 depth=20\nCCGTT\n>a ")
    press("w")
    assert copied() == ">walk length=12 steps=a+,b+,d-\nAAAACCGTTGGG\n"
    assert export("Save as one walk", "walk.fasta").read_text() == copied()
    part = loaded(export("Save as GFA", "part.gfa")).graph
    assert (part.counts()["links"], part.paths.names.texts()) == (2, ["contig"])
    press("c")
    press("w")
    assert "no single walk" in window.notice.message.text()
    QTest.mouseClick(view, Qt.MouseButton.RightButton, NO_KEY, spot(view, "ring", 0.5))
    assert window.menus.maps.menu.isVisible() and selected(window) == ["ring"]
    window.menus.maps.menu.hide()
    assert export("Save as FASTA", "ring.fasta").read_text().endswith("\nGGATATGG\n")


def test_removing_by_depth_keeps_the_picture_and_is_undone(window, view, press, settle):
    before = places(view)
    press(Qt.Key.Key_Delete)  # the site that the file opened on is not removed by a slip
    assert window.state.workspace.position == 0
    dialog = window.menus.maps.commands.ask_for_range()
    dialog.depth_bounds[1].setValue(2.2)
    assert dialog.count.text() == "1 sequence, 6 bp"
    click(dialog.go)
    choose(window, "Remove")
    settle()
    assert window.notice.message.text().startswith("Removed 1 sequence of 6 bp.")
    assert places(view) == {name: own for name, own in before.items() if name != "dirt+"}
    choose(window, "Undo")
    settle()
    assert places(view) == before and selected(window) == ["dirt"]
    choose(window, "Select all")
    choose(window, "Remove")
    settle()
    assert "whole graph" in window.notice.message.text()


def test_the_arrangement_colours_and_labels_are_exported_and_saved(
    window, view, opened, settle, export, type_in, monkeypatch
):
    def figure():
        return window.views.whole.subject().draw(PageSetup("svg"))

    first, laid_out = figure(), places(view)
    assert not window.saving.unsaved
    type_in("ring dirt")
    view.fit()
    start = spot(view, "ring", 0.5)
    drag(view, start, start + QPoint(40, 0))
    moved = {name: np.subtract(own, laid_out[name]) for name, own in places(view).items()}
    assert moved["dirt+"] * view.camera.scale == pytest.approx(
        moved["dirt+"] * 0 + [40, 0], abs=0.1
    )
    assert not moved["a+"].any() and "arrangement" in window.saving.unsaved
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("<i>mine", True))
    choose(window, "Label")
    choose(window, "Green")
    window.views.whole.fields["depth"].setChecked(True)
    pick(window.views.whole.findChild(ColourChoice), "Colour by tag bn")
    arranged = places(view)
    choose(window, "Show only this")
    settle()
    assert set(places(view)) == {"ring+", "dirt+"}
    choose(window, "Select none")
    project = export("Save project", "work.sbx")
    assert not window.saving.unsaved
    part = figure()

    opened(project)
    choose(window, "Select all")
    choose(window, "Select none")
    assert figure().split(b"</desc>")[1] == part.split(b"</desc>")[1] != first
    assert all(text in part for text in (b"&lt;i&gt;mine", b">90", theme.KINDS[1].name().encode()))
    click(window.views.whole.parts.everything)
    settle()
    assert places(view) == arranged
    type_in("ring dirt")
    choose(window, "Show only this")
    settle()
    drag(view, start := spot(view, "ring", 0.5), start + QPoint(0, 40))
    tidied = places(view)
    for command in ("Show all", "Show only this"):
        choose(window, command)
        settle()
    assert places(view) == tidied
    choose(window, "Show all")
    choose(window, "Lay out again")
    settle()
    assert places(view) == laid_out


def test_a_long_stroke_bends_and_a_lone_one_moves_whole(view, opened, write, tab, window, type_in):
    opened(write("long.gfa", ASSEMBLY.replace("AAAACC", "A" * 20 + "CC")))
    tab(window.views.whole)
    type_in("b")
    view.fit()
    for name, is_rigid in (("a", False), ("ring", True)):
        before, start = places(view)[f"{name}+"], spot(view, name, 0.5)
        drag(view, start, start + QPoint(0, 30))
        moves = np.subtract(places(view)[f"{name}+"], before)[:, 1] * view.camera.scale
        assert moves.max() == pytest.approx(30, abs=0.1)
        assert (moves.min() > 29) == is_rigid


def test_a_figure_has_what_is_in_view_or_else_everything(window, view, type_in, export):
    type_in("dirt")
    view.zoom(100)
    near, everything = (subject.draw(PageSetup("svg")) for subject in window.views.subjects())
    assert b">dirt<" in near and b">ring<" not in near and b">ring<" in everything
    assert export("Save the figure", "near.svg").read_bytes() == near


def test_past_the_size_limit_a_part_is_offered(window, opened, write, tab, settle, monkeypatch):
    monkeypatch.setattr(sketch, "MAX_STROKES", 5)
    opened(write("g.gfa", ASSEMBLY))
    whole = tab(window.views.whole)
    assert not whole.view.scene and "6 sequences" in whole.view.explanation
    assert whole.parts.component.isVisible() and whole.parts.nearby.isVisible()
    click(whole.parts.component)
    settle()
    assert set(places(whole.view)) == {"a+", "b+", "c+", "d+"}
    assert whole.parts.message.text() == "Showing 4 of 6 sequences."
    window.state.select_sequences(np.array([8]))
    choose(window, "Go to the selection")
    settle()
    assert set(places(whole.view)) == {"ring+"}


def test_a_built_graph_is_worked_alike_plain_and_paired(window, settle, tab, export):
    choose_example(window, settle, 2)
    for paired in (True, False):
        window.state.set_paired(paired)
        view = tab(window.views.whole).view
        click(view, spot(view, "1", 0.5))
        settle()
        assert window.views.sequences.title.text() == "Sequence 1"
        choose(window, "Pink")
        bases = export("Save as FASTA", "one.fasta").read_text().split()[-1]
        assert f"S\t1\t{bases}\t" in export("Graph or contigs", "all.gfa").read_text()
    edges = window.state.table.graph.edge_count
    choose(window, "Remove")
    settle()
    assert window.state.table.graph.edge_count < edges and not window.state.markup.colour.any()


def test_labels_touch_neither_lines_nor_each_other(qapp):
    random, rect = np.random.default_rng(0), QRectF(0, 0, 300, 300)
    lines = random.integers(0, 300, (12, 4)).tolist()
    boxes = []

    class Recorder(QPainter):
        def drawText(self, box, *_):
            boxes.append(QRectF(box))

    def paint_lines(painter):
        for line in lines:
            painter.drawLine(*line)

    spots = random.uniform(0, 300, (200, 2)).tolist()
    image = QImage(300, 300, QImage.Format.Format_RGB32)
    with Recorder(image) as painter:
        labels = [Label("name\n12 bp", [[x, y, 0, 1]], 3, leaders=2) for x, y in spots]
        paint_labels(painter, labels, rect, paint_lines)
    assert 10 < len(boxes) < 200 and all(map(rect.contains, boxes))
    assert sum(a.intersects(b) for a in boxes for b in boxes) == len(boxes)
    on_lines = np.linspace(*np.array(lines).reshape(-1, 2, 2).transpose(1, 0, 2), 300).reshape(
        -1, 2
    )
    inner = [box.adjusted(1, 1, -1, -1) for box in boxes]
    assert not any(box.contains(x, y) for box in inner for x, y in on_lines.tolist())


def test_a_selected_sequence_leads_to_why_no_superbubble_starts_there(window, view, settle):
    window.state.select_sequences(np.array([8]))
    settle()
    window.menus.actions["Why no superbubble?"].trigger()
    settle()
    tab = window.views.neighbourhood
    assert tab.isVisible() and "cycle" in tab.sentence.text() and "ring+" in tab.sentence.text()
