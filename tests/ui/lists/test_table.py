import numpy as np
from PySide6.QtCore import QSettings, Qt

from explorer.core.table.columns import COLUMNS
from tests.graphs import SNP_GFA, gfa
from tests.ui.screen import (
    BRANKOVIC,
    WITH_TIP,
    click,
    click_header,
    click_row,
    drawn_rows,
    listed,
    pick_chip,
)


def test_an_empty_result_says_why(window, opened, write):
    opened(write("line.gfa", gfa({"a": "AC", "b": "GT"}, [("a+", "b+", 0)])))
    assert listed(window) == [] and window.views.drawings.view.frame is None
    assert "never branches" in window.state.pane.explanation


def test_sorting(window, opened):
    opened(BRANKOVIC)
    click_header(window, "size")
    assert listed(window, "size") == ["10", "5", "4", "3"]
    click_header(window, "size")
    assert listed(window) == ["1", "4", "3", "2"]
    click_header(window, "ratio")
    assert listed(window, "ratio") == ["∞", "∞", "2.0000", "1.3333"]
    for name in list(COLUMNS)[:12]:
        click_header(window, name)
        rows = window.state.listed.rows
        values = rows if name == "id" else window.state.table[name][rows]
        steps = np.diff(np.minimum(values[values >= 0].astype(float), 99))
        assert (
            window.state.listed.sort_column == name
            and ((steps <= 0) if window.state.listed.descending else (steps >= 0)).all()
        )


def test_filtering(window, opened, qtbot):
    opened(BRANKOVIC)
    filters = window.views.filters
    qtbot.keyClicks(filters.bounds["min_size"], "4\r")
    assert (listed(window), filters.numbers.text()) == (["2", "3", "4"], "size ≥ 4")
    filters.bounds["max_ratio"].setValue(2)
    assert listed(window) == ["2", "3"]
    filters.bounds["max_level"].setValue(0)
    assert listed(window) == ["2"]
    assert "1 of 4 superbubbles" in window.status.summary.text()
    click(filters.clear)
    filters.trivial.setChecked(True)
    assert listed(window) == ["1", "2", "3", "4", "5"]


def test_clicks_and_arrow_keys_select(window, opened, settle, qtbot):
    opened(BRANKOVIC)
    click_row(window, 0)
    settle()
    assert list(drawn_rows(window).values()) == ["GATTACA--TGGA", "GATTACACCTGGA"]
    for _ in range(2):
        qtbot.keyClick(window.views.table, Qt.Key.Key_Down)
    settle()
    assert (
        window.views.details.title.text()
        == window.views.drawings.view.frame.picture.title
        == "Superbubble 3"
    )
    click(window.views.chain, next(window.views.chain.pills())[1].center().toPoint())
    assert window.views.table.selectionModel().selectedRows()[0].row() == 1


def test_kind_and_cause_fill_in_filter_and_colour(window, opened):
    opened(BRANKOVIC)
    kinds = listed(window, "kind")
    assert kinds[0] == "indel" and listed(window, "cause") == ["unknown"] * 4
    assert {name for _, name in window.views.plots.scatter.legend} == set(kinds)
    pick_chip(window, "kind", "indel")
    assert listed(window, "kind") == ["indel"] * kinds.count("indel") != kinds


def test_only_a_graph_with_tips_has_a_tab_for_them(window, opened, write):
    views = window.views
    opened(write("g.gfa", WITH_TIP))
    assert views.lists.tabBar().isVisible() and views.motifs.kind.itemText(0) == "Tips (1)"
    opened(write("other.gfa", SNP_GFA))
    assert not views.lists.tabBar().isVisible()


def in_view(window):
    table = window.views.table
    return [name for i, name in enumerate(table.model().columns) if not table.isColumnHidden(i)]


def test_the_id_stays_and_columns_can_be_chosen(window, opened, qtbot):
    opened(BRANKOVIC)
    table = window.views.table
    assert in_view(window)[:5] == ["starred", "id", "size", "ratio", "kind"]
    table.across.setValue(table.across.maximum())
    assert in_view(window)[:4] == ["starred", "id", "size", "ratio"] and "kind" not in in_view(
        window
    )
    assert in_view(window)[-1] == table.model().columns[-1]
    table.across.setValue(0)
    table.chooser.aboutToShow.emit()
    next(action for action in table.chooser.actions() if action.text() == "kind").trigger()
    assert "kind" not in in_view(window) and QSettings().value("hidden_columns") == "kind"


def test_an_empty_column_goes_last_and_says_why(window, opened, write):
    opened(write("g.txt", "1 2\n1 3\n2 4\n3 4\n"))
    model = window.views.table.model()
    assert "kind" not in in_view(window) and model.blank["kind"] == "no bases"


def test_a_file_without_superbubbles_offers_its_snarls(window, opened, write, settle):
    opened(write("g.gfa", WITH_TIP))
    assert window.hint.message.text().startswith("No superbubbles: the graph branches")
    click(window.hint.snarls)
    settle()
    assert set(listed(window, "shape")) == {"tip"} and window.state.pane.picture.snarl
