"""Reading and working the window as a person would."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.core import dna
from explorer.core.workspace.examples import EXAMPLES, RESOURCES
from tests.graphs import SNP_GFA

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
BRANKOVIC = RESOURCES / "examples" / "brankovic-fig1.gfa"
WITH_TIP = SNP_GFA + "S\tx\tAA\tDP:f:1\nL\tb\t+\tx\t+\t0M\n"
(BRANKOVIC,) = EXAMPLES[3].paths


def click(widget, point=None):
    QTest.mouseClick(widget, LEFT, NO_KEY, point or widget.rect().center())


def drag(widget, start, stop, keys=NO_KEY):
    QTest.mousePress(widget, LEFT, keys, start)
    for step in range(1, 5):
        QTest.qWait(15)  # pyqtgraph drops moves that come too fast
        at = QPointF(start + (stop - start) * step / 4)
        kind, no_button = QMouseEvent.Type.MouseMove, Qt.MouseButton.NoButton
        move = QMouseEvent(kind, at, widget.mapToGlobal(at), no_button, LEFT, keys)
        QApplication.sendEvent(widget, move)
    QTest.mouseRelease(widget, LEFT, keys, stop)


def spot(view, name, share=0.12):
    """On the first piece of a sequence's stroke in a map."""
    sketch = view.scene.sketch
    stroke = [own[:-1] for own in sketch.graph.strand_names(sketch.strands).texts()].index(name)
    a, b = view.camera.project(sketch.xy[sketch.points[stroke][:2]])
    return QPoint(*(a + share * (b - a)).round().astype(int).tolist())


def drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    widget.dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, data, LEFT, NO_KEY))


def choose(window, command):
    action = window.menus.actions[command]
    assert action.isEnabled(), command
    action.trigger()


def pick(combo, text):
    combo.setCurrentText(text)
    combo.activated.emit(combo.currentIndex())


def pick_chip(window, name, value):
    menu = window.views.filters.choices[name].menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text().startswith(value)).trigger()


def section_of(window, name):
    model = window.views.table.model()
    headers = [model.headerData(i, Qt.Orientation.Horizontal) for i in range(model.columnCount())]
    return [header.rstrip("▾▴") for header in headers].index(name)


def listed(window, name="id"):
    model, section = window.views.table.model(), section_of(window, name)
    return [model.index(row, section).data() for row in range(model.rowCount())]


def click_header(window, name):
    header, section = window.views.table.horizontalHeader(), section_of(window, name)
    window.views.table.show_column(name)
    click(header.viewport(), QPoint(header.sectionViewportPosition(section) + 15, 8))


def click_row(window, place):
    click(
        window.views.table.viewport(),
        window.views.table.visualRect(window.views.table.model().index(place, 0)).center(),
    )


def drawn_rows(window):
    picture = window.views.drawings.view.frame.picture
    return {
        row.title: dna.text_of(picture.strip("row", i).text) for i, row in enumerate(picture.rows)
    }


def on_plot(plot, x, y):
    plot.grab()  # an axis learns how wide its labels are by painting them,
    QTest.qWait(1)  # and the plot then makes room
    return plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, y)))


def choose_example(window, settle, number):
    window.menus.examples.actions()[number].trigger()
    settle()
