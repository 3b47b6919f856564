import pytest

from tests.ui.screen import choose, click, listed, pick, pick_chip

# A SNP; a unit with a SNP of its own, which haplotypes have once to three times; and a tip.
SEGMENTS = {"a": "ACGTAC", "b": "A", "c": "G", "d": "TTGACC", "u": "CATCATGG", "v": "C", "w": "T"}
SEGMENTS |= {"x": "GGATTA", "e": "CCGTA", "f": "AT", "g": "GC", "t": "TTT", "h": "AAGCT"}
LINKS = "ab ac bd cd du uv uw vx wx xu xe ef eg fh gh ft"
WALKS = {
    "ref#1": "abduvxuvxefh",
    "ann#1": "acduvxefh",
    "ann#2": "abduvxuwxegh",
    "bob#1": "abduvxuvxuwxefh",
    "bob#2": "abduvxuvxefh",
}


@pytest.fixture
def locus(tmp_path, opened):
    lines = [f"S\t{name}\t{bases}" for name, bases in SEGMENTS.items()]
    lines += [f"L\t{tail}\t+\t{head}\t+\t0M" for tail, head in LINKS.split()]
    lines += [f"P\t{name}#chr\t{'+,'.join(walk)}+\t*" for name, walk in WALKS.items()]
    (path := tmp_path / "locus.gfa").write_text("\n".join(lines) + "\n")
    opened(path)


@pytest.fixture
def press(window, settle):
    def press():
        click(window.views.filters.snarls)
        settle()

    return press


def test_the_chip_counts_the_snarls_and_adds_them(window, locus, press, settle):
    state, views = window.state, window.views
    assert views.filters.snarls.text() == "+ 2 snarls"
    before = listed(window)
    press()
    assert listed(window)[:2] == before
    assert listed(window, "shape") == ["superbubble", "superbubble", "cycle", "tip"]
    assert listed(window, "paths")[2] == listed(window, "longest")[2] == "∞"
    assert views.details.title.text() == f"Snarl {listed(window)[2]}"
    assert "4 of 4 sites" in window.status.summary.text()
    for index in range(views.tabs.count()):
        views.show_tab(index)
        settle()
        window.grab()
    pick_chip(window, "shape", "tip")
    assert listed(window, "shape") == ["tip"]
    press()
    assert listed(window) == before
    assert state.selection.row in (0, 1)


def test_a_snarl_keeps_its_note_and_its_place(window, locus, press, export, opened, settle):
    state, views = window.state, window.views
    press()
    title = views.details.title.text()
    views.details.note.setPlainText("three copies")
    pick(views.plots.reference, "ann#1")
    settle()
    assert (views.details.title.text(), state.note.text) == (title, "three copies")
    assert "\tcycle" in export("Table, as listed", "table.tsv").read_text()
    assert "S\tu\t" in export("This superbubble (GFA)", "site.gfa").read_text()
    opened(export("Save project as", "work.sbx"))
    assert (views.details.title.text(), state.note.text) == (title, "three copies")
    press()
    assert title in export("Report (HTML)", "report.html").read_text()


def test_snarls_stay_through_edits(window, locus, press, settle):
    press()
    window.state.select(0)
    settle()
    choose(window, "Pop this superbubble")
    settle()
    click(window.apply)
    settle()
    assert listed(window, "shape") == ["superbubble", "cycle", "tip"]
    choose(window, "Undo")
    settle()
    assert len(listed(window)) == 4
