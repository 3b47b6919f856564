from PySide6.QtCore import Qt

from tests.core.interpretation.test_causes import REPEAT, chain
from tests.graphs import SNP_GFA
from tests.ui.screen import (
    choose,
    choose_example,
    click,
    listed,
)


def test_warnings_can_be_read_again(window, opened, write):
    opened(write("g.gfa", SNP_GFA + "L\ta\t+\tz\t+\t0M\n"))
    assert window.status.warnings.text() == "1 warning"
    click(window.status.warnings)
    assert (
        window.views.summary.isVisible()
        and "undefined segment" in window.views.summary.text.toPlainText()
    )
    assert "71,663" in window.views.summary.text.toPlainText()


def test_the_kmer_view_unfolds_a_unipath(window, settle):
    choose_example(window, settle, 4)
    window.views.tabs.setCurrentWidget(window.views.kmers)
    settle()
    assert not window.views.kmers.grab().isNull()
    unfolded = window.views.kmers.staircase.unfolded
    words = [unfolded.word(line) for line in range(unfolded.lines)]
    assert words == ["CGA", "CGAG", "GAG", "GAGT", "AGT", "AGTT", "GTT", "GTTG", "TTG"]
    assert (unfolded.branches(0), unfolded.branches(8)) == ("goes on with C or G", "after C or G")


def test_going_to_an_id_or_a_kmer(window, settle, qtbot):
    choose_example(window, settle, 1)
    for text, shown in (("3", "Superbubble 3"), ("ggaag", "GGGA"), ("AAAAA", "nothing like")):
        window.views.search.setText(text)
        qtbot.keyClick(window.views.search, Qt.Key.Key_Return)
        settle()
        assert any(
            shown in w.text()
            for w in (
                window.views.details.title,
                window.views.details.ends,
                window.notice.message,
            )
        )


def test_correcting_the_ploidy_judges_causes_anew(window, opened, settle, write):
    opened(write("g.gfa", REPEAT))
    window.views.tabs.setCurrentWidget(window.views.summary)
    settle()
    depths = window.views.summary.depths
    assert "30×" in depths.words.text() and listed(window, "cause") == ["repeat"] * 4
    depths.ploidy.setValue(2)
    settle()
    assert listed(window, "cause") == ["allele"] * 4


def test_a_superbubble_that_an_edit_leaves_alone_is_recognised(window, opened, settle, write):
    opened(write("g.gfa", chain([(40, 1), (20, 21), (22, 19)], 41)))
    window.state.select(2)
    choose(window, "Pop errors")
    settle()
    window.editor.apply()
    settle()
    assert listed(window, "former") == ["2", "3"] and window.state.selection.row == 1
