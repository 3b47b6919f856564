import pytest
from PySide6.QtWidgets import QApplication

from tests.ui.screen import choose, click, listed, pick, pick_chip

# A SNP; a unit with a SNP of its own, which haplotypes have once to three times; and a tip.
SEGMENTS = {"a": "ACGTAC", "b": "A", "c": "G", "d": "TTGACC", "u": "CATCATGG", "v": "C", "w": "T"}
SEGMENTS |= {"x": "GGA", "y": "TTA", "e": "CCGTA", "f": "AT", "g": "GC", "t": "TTT", "h": "AAGCT"}
LINKS = "ab ac bd cd du uv uw vx wx xy yu xe ef eg fh gh ft"
WALKS = {
    "ref#1": "abduvxyuvxefh",
    "ann#1": "acduvxefh",
    "ann#2": "abduvxyuwxegh",
    "bob#1": "abduvxyuvxyuwxefh",
    "bob#2": "abduvxyuvxefh",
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
    pick(views.reference, "Reference: ann#1")
    settle()
    assert (views.details.title.text(), state.note.text) == (title, "three copies")
    assert "\tcycle" in export("Table, as listed", "table.tsv").read_text()
    assert "S\tu\t" in export("This site (GFA)", "site.gfa").read_text()
    opened(export("Save project as", "work.sbx"))
    assert (views.details.title.text(), state.note.text) == (title, "three copies")
    press()
    assert title in export("Report (HTML)", "report.html").read_text()


def test_snarls_stay_through_edits(window, locus, press, settle):
    press()
    window.state.select(0)
    settle()
    choose(window, "Pop this site")
    settle()
    click(window.apply)
    settle()
    assert listed(window, "shape") == ["superbubble", "cycle", "tip"]
    choose(window, "Undo")
    settle()
    assert len(listed(window)) == 4


def cells(view):
    model = view.model()
    return [
        [model.index(r, c).data() for c in range(6)] + [model.index(r + 1, 1).data()]
        for r in range(0, model.rowCount(), 2)
    ]


def test_two_clicks_show_who_has_how_many_copies(window, locus, press, tab, export, settle):
    press()
    alleles = tab(window.views.alleles)
    assert [row[3:] for row in cells(alleles.view)] == [
        ["1", "1", "20.0%", "ann#1"],
        ["2", "3", "60.0%", "ann#2, bob#2, ref#1"],
        ["3", "1", "20.0%", "bob#1"],
    ]
    alleles.search.setText("BOB")
    alleles.copy()
    lines = QApplication.clipboard().text().splitlines()
    assert [line.split("\t")[3] for line in lines] == ["copies", "2", "3"]
    alleles.search.clear()
    window.state.select(1)
    settle()
    assert [row[2:] for row in cells(alleles.view)] == [
        ["commonest", "1 to 3", "5", "100.0%", "ann#1, ann#2, bob#1 ×2, bob#2 ×2, ref#1 ×2"],
        ["C>T", "2 to 3", "2", "40.0%", "ann#2, bob#1"],
    ]


def test_a_sample_is_lit_and_filters_the_table(window, locus, press, type_in, settle):
    press()
    type_in("ANN#1")
    assert window.views.drawings.view.frame.marked == {"ann#1#chr"}
    click(window.views.filters.sample)
    assert listed(window, "entrance") == ["a+", "d+"]
    type_in("bob#2")
    assert listed(window) == []


def test_keys_move_along_the_chain_and_draw_neighbours(window, locus, press, settle):
    state, strip = window.state, window.views.chain

    def go(command):
        choose(window, command)
        settle()
        return [state.table.text("entrance", row) for row in state.selection.rows]

    press()
    assert go("First site inside") == ["u+"]
    assert go("Enclosing site") == ["d+"]
    assert go("Next site") == go("Next site") == ["e+"]
    click(strip, next(strip.pills())[1].center().toPoint())
    assert go("Draw the next too") == ["a+", "d+"]
    assert len(window.views.table.selectionModel().selectedRows()) == 2
    picture = state.pane.picture
    assert picture.title.startswith("Sites 1 to ")
    spelled = {r.names[0]: r.spell(picture.bubble).tobytes().decode() for r in picture.rows}
    assert spelled == {
        f"{name}#chr": "".join(SEGMENTS[s] for s in walk[1:-3]) for name, walk in WALKS.items()
    }


@pytest.mark.parametrize(
    ("command", "shapes"),
    [("Clip what is marked", ["superbubble"] * 2), ("Pop this site", ["superbubble"])],
)
def test_what_is_marked_can_be_removed(window, locus, press, settle, command, shapes):
    press()
    choose(window, command)
    settle()
    assert window.preview.message.text().startswith(command.split()[0] + " ")
    click(window.apply)
    settle()
    assert listed(window, "shape") == [*shapes, "tip"]
