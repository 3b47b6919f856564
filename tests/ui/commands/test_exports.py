import csv
import xml.etree.ElementTree as ET
from random import Random

import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from explorer.core.workspace.examples import EXAMPLES
from tests.graphs import SNP_GFA, bases, fasta
from tests.ui.screen import (
    BRANKOVIC,
    choose,
    click_header,
    drawn_rows,
    drop,
    listed,
)


def test_dropped_genomes_are_built_and_exported(window, settle, write, tmp_path, export):
    genome = bases(Random(3), 200)
    drop(
        window,
        write("one.fa", fasta([genome])),
        write("two.fa", fasta([genome[:99] + genome[100:]])),
    )
    settle()
    rows = drawn_rows(window)
    assert list(rows) == ["one", "two"] and rows["two"].count("-") == 1
    export("Paths (FASTA)", "p.afa")
    export("Table, as listed", "t.tsv")
    export("Figure", "f.svg")
    assert set((tmp_path / "p.afa").read_text().splitlines()[1::2]) == set(rows.values())
    assert len((tmp_path / "t.tsv").read_text().splitlines()) == 2
    assert ">two<" in (tmp_path / "f.svg").read_text()


def test_an_export_never_replaces_the_open_file(window, opened, write, export):
    path = write("snp.gfa", "# my own comment\n" + SNP_GFA)
    opened(path)
    export("Graph or contigs", path.name)
    assert "is an input" in window.notice.message.text()
    assert path.read_text() == "# my own comment\n" + SNP_GFA


@pytest.mark.parametrize("tab", ["drawings", "neighbourhood", "whole", "kmers", "summary"])
def test_every_view_and_the_plot_become_figures(window, settle, export, tab):
    window.state.open_example(EXAMPLES[1])
    settle()
    window.views.tabs.setCurrentWidget(getattr(window.views, tab))
    settle()
    titles = []
    for subject in (0, -1):
        svg = ET.parse(export("Figure", "f.svg", subject))
        titles.append(next(svg.iter("{http://www.w3.org/2000/svg}text")).text)
    assert titles[0] != titles[1] == "Size against ratio"
    assert QImage(str(export("Figure", "f.png"))).width() > 800
    assert export("Figure", "f.pdf").read_bytes().startswith(b"%PDF")


def test_the_exported_table_is_the_listed_one(window, opened, export):
    opened(BRANKOVIC)
    click_header(window, "size")
    window.views.filters.bounds["min_size"].setValue(4)
    rows = list(csv.DictReader(export("Table, as listed", "t.csv").read_text().splitlines()))
    for name in ("id", "kind"):
        assert [row[name] for row in rows] == listed(window, name)


def test_commands_leave_the_last_superbubble_alone_while_a_vertex_is_selected(
    window, opened, write
):
    opened(write("g.gfa", SNP_GFA))
    commands = ("Copy paths as FASTA", "Paths (FASTA)", "This site (GFA)", "Star")
    actions = [window.menus.actions[name] for name in commands]
    assert all(action.isEnabled() for action in actions)
    QApplication.clipboard().setText("before")
    window.state.select_vertices(0)
    window.menus.exports.copy_paths()
    assert not any(action.isEnabled() for action in actions)
    assert QApplication.clipboard().text() == "before"
    window.state.select(0)
    assert all(action.isEnabled() for action in actions)


def test_copying_never_takes_the_picture_of_an_earlier_selection(window, opened, settle):
    opened(BRANKOVIC)
    QApplication.clipboard().setText("before")
    window.state.select(2)
    choose(window, "Copy paths as FASTA")
    assert QApplication.clipboard().text() == "before"
    assert "still being drawn" in window.notice.message.text()
    settle()
    choose(window, "Copy paths as FASTA")
    assert QApplication.clipboard().text().startswith(">superbubble-3")


def test_several_selected_superbubbles_are_exported_together(window, opened, export):
    opened(BRANKOVIC)
    window.state.select(*window.state.listed.rows.tolist())
    selected = export("This site (GFA)", "selected.gfa").read_text()
    assert selected == export("Listed sites (GFA)", "listed.gfa").read_text()
