"""Searching for sequences in the window: the list, the colours, the filter and the selection."""

from random import Random

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication

from explorer.ui.drawing.frame import Trail
from tests.graphs import bases, fasta, gfa, mutate
from tests.reference import reverse_complement
from tests.ui.screen import choose, click, listed

FLANKS = [bases(Random(n), 400) for n in range(4)]


@pytest.fixture
def three_sites(opened, write):
    """Between the flanks, each site has an A or a C."""
    segments = {f"f{n}": flank for n, flank in enumerate(FLANKS)}
    segments |= {f"{base}{n}": base for n in range(3) for base in "AC"}
    pairs = [(f"f{n + side}+", f"{b}{n}+") for n in range(3) for b in "AC" for side in (0, 1)]
    links = [(*pair[:: -1 if i % 2 else 1], 0) for i, pair in enumerate(pairs)]
    opened(write("g.gfa", gfa(segments, links)))


def cells(window):
    model = window.views.hits.list.model()
    return [
        [model.index(row, column).data().strip() for column in range(4)]
        for row in range(model.rowCount())
    ]


def test_a_pasted_gene_is_listed_painted_and_filters_the_table(
    window, three_sites, type_in, settle
):
    views, state = window.views, window.state
    gene = FLANKS[1][200:300] + mutate(Random(1), FLANKS[1][300:380], 4) + FLANKS[1][380:]
    type_in(f">gene\n{gene}\nC{FLANKS[2][:100]}")
    ((name, identity, cover, walk),) = cells(window)
    assert (name, cover, walk) == ("gene", "100%", "f1+,C1+,f2+") and 90 < float(
        identity[:-1]
    ) < 100
    assert views.lists.currentWidget() is views.hits and state.selection.rows == (1,)
    bubble, graph = state.pane.picture.bubble, state.table.graph
    on_trail = [e for e, tint in views.drawings.view.tints.items() if isinstance(tint, Trail)]
    assert {graph.strand_name(bubble.strand[e]) for e in on_trail if bubble.length[e]} == {
        "f1+",
        "C1+",
        "f2+",
    }
    colouring, _ = views.colours.of(state.table)
    assert colouring.stretches[:, 2:].tolist() == [[0.5, 1], [0, 0.25]]

    click(views.hits.sites)
    settle()
    assert listed(window, "id") == ["2"] and views.lists.currentIndex() == 0
    views.hitlist.clear()
    settle()
    assert len(state.listed.rows) == 3 and views.colours.scheme == "site"
    assert not views.lists.isTabVisible(views.lists.indexOf(views.hits))


def test_a_dropped_file_of_many_on_the_whole_graph(window, three_sites, tab, settle, write):
    views, state = window.views, window.state
    tab(views.whole)
    queries = [bases(Random(9), 200), reverse_complement(FLANKS[3][:100]), FLANKS[0]]
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(write("q.fa", fasta(queries))))])
    buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    event = QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons)
    views.search.dragEnterEvent(event)
    assert event.isAccepted()
    views.search.dropEvent(event)
    settle()
    assert [(row[0], row[3]) for row in cells(window)] == [
        ("s1", "f3-"),
        ("s2", "f0+"),
        ("s0", "not found"),
    ]
    choose(window, "Copy sequences")
    settle()
    assert QGuiApplication.clipboard().text().startswith(">f3")
    scene = views.whole.view.scene
    ((strand, _, *shares),) = scene.colouring.stretches
    lines, _ = scene.sketch.lines_along(np.array([int(strand)]), np.array([shares]))
    assert np.allclose(lines[0, 0], scene.sketch.xy[scene.sketch.enter[int(strand) ^ 1]])
    assert not views.whole.view.grab().isNull()
    click(views.hits.copy)
    settle()
    assert "s1\t100\t0\t100\t1.0000\t1.0000\t+\tf3-\t300\n" in QGuiApplication.clipboard().text()

    views.hitlist.search_file(write("empty.fa", ""))
    settle()
    assert "empty" in window.notice.message.text() and len(cells(window)) == 3
    assert len(state.listed.rows) == 3


def test_hits_follow_an_edit_and_end_with_the_graph(
    window, three_sites, type_in, settle, opened, write
):
    type_in(FLANKS[0] + "A" + FLANKS[1] + "A" + FLANKS[2])
    click(window.views.hits.sites)
    settle()
    window.state.select(0)
    window.editor.pop_selected()
    settle()
    window.editor.apply()
    settle()
    assert window.views.hitlist.hits.graph is window.state.table.graph
    assert len(window.state.listed.rows) == 1 and window.views.colours.scheme == "hits"
    window.state.guard = lambda go_on: go_on()
    opened(write("other.gfa", gfa({"a": "ACGT"}, [])))
    assert not window.views.hitlist.hits and not window.state.listed.filter.on_hits
    assert window.views.colours.scheme == "site"
