from random import Random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from explorer.ui.drawing import view as drawing_view
from explorer.ui.kit import theme
from tests.graphs import SNP_GFA, bases, gfa
from tests.ui.screen import (
    choose,
    click,
    drag,
)


def test_the_differing_base_is_painted_in_its_colour(window, opened, write):
    opened(write("snp.gfa", SNP_GFA))
    image, frame = (
        window.views.drawings.view.viewport().grab().toImage(),
        window.views.drawings.view.frame,
    )
    corners = {
        frame.picture.bubble.name(e): frame.box(e).topLeft().toPoint() + QPoint(6, 5)
        for e in (3, 5)
    }
    assert image.pixelColor(corners["c+"]) == theme.BASE_COLOURS[ord("G")]
    assert image.pixelColor(corners["b+"]) == theme.BOX


def test_pointing_selecting_and_copying(window, opened, write, qtbot):
    opened(write("snp.gfa", SNP_GFA))
    view, frame = window.views.drawings.view, window.views.drawings.view.frame
    label = frame.box(3).center().toPoint()
    qtbot.mouseMove(view.viewport(), label)
    assert (view.pointed.edge, view.pointed.column) == (3, 7)
    click(view.viewport(), label)
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == {"b+": "C", "c+": "G"}[frame.picture.bubble.name(3)]
    click(view.viewport(), QPoint(20, int(frame.row_y(1))))
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "G"
    choose(window, "Copy paths as FASTA")
    assert QApplication.clipboard().text().splitlines()[1::2] == ["C", "G"]


def test_unfolding_panning_zooming_and_fitting(window, opened, write, qtbot):
    arm = bases(Random(1), 3000)
    segments = {"a": "GG", "b": f"A{arm}A", "c": f"C{arm}C", "d": "TT"}
    opened(
        write("g.gfa", gfa(segments, [(f"{u}+", f"{v}+", 0) for u, v in ("ab", "ac", "bd", "cd")]))
    )
    view = window.views.drawings.view
    assert view.frame.letters and len(view.frame.visible_folds) == 1
    click(view.viewport(), view.frame.graph.center().toPoint())
    assert len(view.frame.visible_folds) == 0 and view.horizontalScrollBar().maximum() > 30_000
    first, _ = view.frame.visible_columns
    drag(view.viewport(), QPoint(600, 60), QPoint(200, 60))
    assert view.frame.visible_columns[0] > first + 10
    for _ in range(5):
        qtbot.keyClick(view, Qt.Key.Key_Minus)
    assert not view.frame.letters
    qtbot.keyClick(view, Qt.Key.Key_0)
    assert view.frame.visible_columns == (0, 3006) and len(view.frame.visible_folds) == 1


def test_a_worker_paints_what_the_window_would(window, opened, write, qtbot, monkeypatch):
    opened(write("g.gfa", SNP_GFA))
    view = window.views.drawings.view
    at_once = view.grab().toImage()
    monkeypatch.setattr(drawing_view, "_FEW_EDGES", 0)
    view.zoom(0.5)
    view.fit()
    view.repaint()
    assert not view.is_painted
    qtbot.waitUntil(lambda: view.is_painted)
    assert view.grab().toImage() == at_once
