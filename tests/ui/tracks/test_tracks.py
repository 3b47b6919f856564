import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from explorer.ui.kit import theme
from tests.graphs import GENES_GFA, SNP_GFA
from tests.ui.screen import BRANKOVIC, click, click_header, drag, drawn_rows, drop, listed, pick

GENES = "chr1\t104\t125\talpha\t0\t-\nann#1#ctg\t34\t38\tinserted\nchrX\t1\t5\tfar\n"


def at(view, position, y):
    return QPointF(view.tracks.x_of(np.array(position)), y)


def test_a_reference_gives_a_column_tracks_and_positions_to_search(
    window, opened, write, type_in, settle, tab
):
    walks = "".join(f"W\tS{n}\t1\tchr6\t1000\t1040\t>1>2>3>4>8>13>14\n" for n in range(13))
    opened(write("g.gfa", BRANKOVIC.read_text() + walks + "P\tother\t3-,1-\t*\n"))
    pick(window.views.reference, "Reference: S0#1")
    settle()
    assert listed(window, "start") == ["1,007", "1,013", "", "1,025"]
    type_in("chr6:1,008")
    assert drawn_rows(window) == {"S0#1 +12": "GATTACACCTGGA", "other": "GATTACA--TGGA"}
    view = tab(window.views.along).view
    click(view.viewport(), at(view, 1026, view.tracks.sites.bottom() - 2).toPoint())
    assert window.views.details.title.text() == "Superbubble 4"
    assert window.views.tabs.currentWidget() is window.views.drawings

    opened(write("bare.gfa", SNP_GFA))
    assert view.tracks is None and window.views.reference.isHidden()


def test_the_file_s_own_reference_is_taken_and_haplotypes_are_painted(
    window, opened, write, tab, type_in, export
):
    opened(write("g.gfa", "H\tRS:Z:REF\n" + GENES_GFA))
    assert listed(window, "start") == ["110", "121", "134"]
    view = tab(window.views.along).view
    y = view.tracks.rows.top() + 5
    image = view.viewport().grab().toImage()
    colours = [image.pixelColor(at(view, x, y).toPoint()) for x in (105.5, 110.5, 121.5)]
    assert colours == [theme.BAR, theme.KINDS[0], theme.PAPER]
    assert view.describe(at(view, 134, y))[0] == "ann#1: insertion of 10 bp"
    type_in("bob")
    assert view.tracks.scene.lit == {1}
    figure = export("Figure", "tracks.svg").read_text()
    assert all(f">{text}<" in figure for text in ("chr1:101-144", "ann#1", "bob#1", "reversed"))
    assert ">chr1:101-144<" in export("Report (HTML)", "report.html").read_text("utf-8")


def test_dropped_genes_are_listed_found_drawn_and_saved(
    window, opened, write, settle, type_in, export, tab
):
    views = window.views
    opened(write("g.gfa", GENES_GFA))
    drop(window, genes := write("genes.bed", GENES))
    settle()
    assert listed(window, "genes") == ["alpha", "alpha", "inserted"]
    assert "1 of 3" in window.state.workspace.inputs.warnings[0]
    click_header(window, "genes")
    click_header(window, "genes")
    assert listed(window) == ["3", "1", "2"]

    type_in("ALPHA")
    assert views.tabs.currentWidget() is views.along
    assert [gene.label for gene in views.along.view.tracks.named_genes] == ["← alpha"]
    type_in("inserted")
    (bar,) = tab(views.drawings).view.frame.picture.genes.bars
    assert (bar.name, bar.start, bar.stop) == ("inserted", 8, 12)
    assert ">inserted<" in export("Figure", "site.svg").read_text()

    drop(window, write("wrong.bed", "chr9\t1\t5\tnone\n"))
    settle()
    project = export("Save project as", "p.sbx")
    genes.unlink()
    opened(write("other.gfa", SNP_GFA))
    opened(project)
    assert listed(window, "genes") == ["inserted", "alpha", "alpha"]


def test_zooming_keeps_the_place_and_a_selection_brings_the_view_along(
    window, opened, write, tab, type_in
):
    opened(write("g.gfa", "H\tRS:Z:REF\n" + GENES_GFA.replace("CCATG", "CCATG" * 400)))
    view = tab(window.views.along).view
    window.state.select(0)
    point = at(view, 110, 0)
    view.zoom(20, point.x())
    assert (at(view, 110, 0) - point).toPoint() == QPoint() and view.tracks.scene.end < 250
    window.state.select(2)
    assert 1900 < view.tracks.scene.start < 2129 < view.tracks.scene.end
    type_in("chr1:1,001-1,200")
    assert view.isVisible() and view.tracks.scene.title == "chr1:901-1,300"
    middle = view.viewport().rect().center()
    drag(view.viewport(), middle, middle + QPoint(80, 0))
    assert view.tracks.scene.start == pytest.approx(900 - 80 / view.tracks.pitch)
