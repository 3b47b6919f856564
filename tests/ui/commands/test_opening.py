from PySide6.QtWidgets import QFileDialog

from explorer.core.options import Recipe
from explorer.core.progress import Progress
from explorer.core.simulation import simulate
from explorer.ui.commands.recent import recent
from tests import samples
from tests.graphs import SNP_GFA
from tests.samples import ALL
from tests.ui.screen import (
    BRANKOVIC,
    choose,
    click,
    drawn_rows,
    drop,
    listed,
)


def test_open_by_dialog_drop_and_recent_files(window, settle, write, monkeypatch):
    path = write("snp.gfa", SNP_GFA)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
    window.menus.opening.choose_files()
    settle()
    assert drawn_rows(window) == {"path 1": "GATTACACTTGCA", "path 2": "GATTACAGTTGCA"}
    assert window.views.details.values["differing"].text() == "1"

    drop(window, BRANKOVIC)
    settle()
    assert listed(window, "size") == ["3", "10", "5", "4"]

    window.menus.opening.recent_menu.aboutToShow.emit()
    window.menus.opening.recent_menu.actions()[1].trigger()
    settle()
    assert window.status.summary.text() == "snp.gfa · 1 of 1 superbubble listed"


def test_a_file_that_fails_leaves_the_open_one(window, opened, write):
    opened(BRANKOVIC)
    before = listed(window), drawn_rows(window)
    opened(write("cut.gfa", SNP_GFA + "L\ta"))
    assert window.notice.isVisible() and "cut.gfa, line 10" in window.notice.message.text()
    assert (listed(window), drawn_rows(window)) == before


def test_the_switch_to_unipaths(window, opened, settle, write):
    opened(write("g.gfa", ALL["gfa"]))
    assert (listed(window, "size"), listed(window, "entrance")) == (["4"], ["1+"])
    choose(window, "As unipaths")
    settle()
    assert (listed(window, "size"), listed(window, "entrance")) == (["2"], ["CAGG"])
    assert window.menus.actions["As unipaths"].isChecked() and drawn_rows(window) == {
        "p": "ATCCA",
        "s#1": "CTCCA",
    }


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
