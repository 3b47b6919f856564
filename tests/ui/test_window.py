import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from explorer.core.workspace.examples import EXAMPLES
from tests.graphs import SNP_GFA
from tests.ui.screen import (
    BRANKOVIC,
    choose_example,
    drawn_rows,
    drop,
)


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_each_example_opens_with_a_superbubble_drawn_in_letters(window, settle, number):
    choose_example(window, settle, number)
    assert EXAMPLES[number].title in window.windowTitle()
    assert window.views.drawings.view.frame.letters and len(drawn_rows(window)) >= 2
    assert window.hint.message.text() == EXAMPLES[number].hint


def test_with_nothing_open_the_window_invites_or_says_that_it_is_opening(window, settle, write):
    pane, scatter = window.state.pane, window.views.plots.scatter
    assert pane.explanation.startswith("Open a graph") and not scatter.isVisible()
    drop(window, write("empty.gfa", ""))
    assert pane.explanation == "Opening…"
    settle()
    assert pane.explanation.startswith("Open a graph") and not scatter.isVisible()
    drop(window, BRANKOVIC)
    settle()
    assert pane.picture and scatter.isVisible()


def test_names_are_never_markup(window, opened, write):
    opened(
        write(
            "g.gfa",
            SNP_GFA.replace("\ta\t", "\t<b>a\t").replace("\tb\t", "\t<img>\t")
            + "L\t<i>\t+\tz\t+\t0M\n",
        )
    )
    assert window.views.details.ends.textFormat() == Qt.TextFormat.PlainText
    view = window.views.drawings.view
    for edge in (3, 5):
        point = view.frame.box(edge).center().toPoint()
        QApplication.sendEvent(
            view.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, view.mapToGlobal(point))
        )
        if "img" in view.frame.picture.bubble.name(edge):
            tip = QToolTip.text()
    assert "&lt;img&gt;+ · 1 bp" in tip
