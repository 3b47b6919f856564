import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QInputDialog

from tests.graphs import SNP_GFA
from tests.ui.screen import (
    WITH_TIP,
    choose,
    click,
    listed,
)


def test_clipping_a_tip_reports_the_new_superbubble_and_is_undone(
    window, opened, write, settle, monkeypatch
):
    path = write("g.gfa", WITH_TIP)
    opened(path)
    window.views.lists.setCurrentWidget(window.views.motifs)
    settle()
    motifs = window.views.motifs
    assert [motifs.kind.itemText(i) for i in range(2)] == [
        "Tips (1)",
        "Cross links (0)",
    ]
    first = motifs.list.model().index(0)
    assert first.data() == "b+ → x+, 1×"
    click(motifs.list.viewport(), motifs.list.visualRect(first).center())
    settle()
    assert "x+ is a dead end" in window.views.neighbourhood.sentence.text()
    monkeypatch.setattr(QInputDialog, "getDouble", lambda *_: (3, True))
    for command, done in (
        ("Clip tips", "Clipped 1 tip."),
        ("Drop shallow sequences", "Dropped 1 sequence below 3×."),
    ):
        choose(window, command)
        settle()
        figures = "Superbubbles: 0 → 1. N50: 5 → 7 bp. New: 1."
        assert window.notice.message.text() == f"{done} {figures}"
        assert listed(window, "new") == ["yes"]
        choose(window, "Undo")
        settle()
        assert listed(window) == [] and not window.menus.actions["Undo"].isEnabled()
    assert path.read_text() == WITH_TIP


@pytest.mark.parametrize(("path", "kept"), [(None, "C"), (1, "G")])
def test_a_pop_is_previewed_applied_undone_and_redone(window, opened, write, settle, path, kept):
    opened(write("g.gfa", SNP_GFA))
    view = window.views.drawings.view
    if path:
        click(view.viewport(), QPoint(20, int(view.frame.row_y(path))))
    choose(window, "Pop this site")
    settle()
    assert "Superbubbles: 1 → 0. N50: 7 → 13 bp" in window.preview.message.text()
    bubble = view.frame.picture.bubble
    assert {bubble.label(e).tobytes().decode() for e in view.popping} == {"", "C", "G"} - {kept}
    assert listed(window) == ["1"]
    click(window.apply)
    for command, rows in (("Undo", ["1"]), ("Redo", [])):
        choose(window, command)
        settle()
        assert listed(window) == rows
    assert window.state.table.graph.sequences.texts() == [f"GATTACA{kept}TTGCA"]


def test_clipping_stays_on_the_region_that_was_looked_at(window, opened, write, settle):
    def with_tip(n):
        bases = {"a": "GATTACA", "b": "C", "c": "G", "d": "TTG", "tip": "A", "e": "CC"}
        links = [("a", "b"), ("a", "c"), ("b", "e"), ("e", "d"), ("c", "d"), ("b", "tip")]
        segments = (f"S\t{s}{n}\t{t}\tDP:f:{1 if s == 'tip' else 30}\n" for s, t in bases.items())
        return "".join([*segments, *(f"L\t{v}{n}\t+\t{w}{n}\t+\t0M\n" for v, w in links)])

    text = (with_tip(1) + with_tip(2)).replace("GATTACA", "GATTACA" * 20).replace("TTG", "TTG" * 50)
    opened(write("g.gfa", text))
    state = window.state
    state.select_vertices(state.table.graph.names.texts().index("a2") * 2)
    choose(window, "Clip tips")
    settle()
    assert len(state.listed.rows) == 2
    assert state.table.text("entrance", state.selection.row) == "a2+"
