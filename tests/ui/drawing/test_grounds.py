"""The toggle, as someone meets it from the first screen."""

from explorer.core.workspace.examples import EXAMPLES


def test_one_click_leads_to_repeats_that_pairs_resolve_before_and_after_an_edit(window, settle):
    state, panel = window.state, window.views.drawings.grounds
    state.open_example(EXAMPLES[0])
    settle()
    assert state.table["verdict"][state.selection.row] == "persists" and panel.isHidden()
    window.hint.sequel.click()
    settle()
    plain, paired = state.revision.summaries
    assert paired["contig_n50"] > 5 * plain["contig_n50"]
    window.paired.click()
    settle()
    assert panel.isVisible() and "flanks of its own" in panel.sentence.text()
    assert not panel.diagram.grab().isNull()

    window.plain.click()
    state.select(15)
    settle()
    window.editor.pop_selected()
    settle()
    window.editor.apply()
    window.paired.click()
    settle()
    assert state.selection.paired and state.revision.origin
    assert state.revision.summaries[1]["contigs"] < paired["contigs"]
    window.editor.drop_below(1.5)
    settle()
    assert state.workspace.position == 2 and state.revision.loci


def test_each_branch_of_the_papers_example_has_flanks_of_its_own(window, settle):
    window.state.open_example(EXAMPLES[1])
    settle()
    window.paired.click()
    settle()
    panel = window.views.drawings.grounds
    assert "flanks of its own: the copies lie apart in one contig" in panel.sentence.text()
    assert [(b.after.own, b.after.against) for b in panel.diagram.grounds.branches] == [(2, 0)] * 2
