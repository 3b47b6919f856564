"""The window without a mouse, without sight, and on a small screen."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QScrollBar,
    QTabBar,
    QWidget,
)

from explorer.core.table.columns import COLUMNS
from explorer.core.workspace.examples import EXAMPLES
from tests.ui.screen import choose

CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
)


def controls_of(parent):
    """Without the parts that Qt makes its own controls of."""
    return [
        widget
        for widget in parent.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and widget.isVisible()
        and not isinstance(widget, QScrollBar | QHeaderView)
        and not isinstance(widget.parent(), (*CONTROLS, QTabBar))
    ]


def each_screen(window, settle):
    window.state.open_example(next(example for example in EXAMPLES if example.sliders))
    settle()
    for index in range(window.views.tabs.count()):
        window.views.tabs.setCurrentIndex(index)
        window.views.lists.setCurrentIndex(index % 2)
        window.views.plots.which.setCurrentIndex(index % 3)
        settle()
        yield window


def dialogs(window):
    menus = window.menus
    for ask in (menus.opening.ask_to_build, menus.opening.ask_to_simulate, menus.exports.figure):
        dialog = ask()
        yield dialog
        dialog.reject()


def test_every_control_has_a_name_and_takes_the_keyboard(window, settle):
    seen = set()
    for screens in (each_screen(window, settle), dialogs(window)):
        for screen in screens:
            for control in controls_of(screen):
                seen.add(control)
                face = QAccessible.queryAccessibleInterface(control)
                name = control.accessibleName() or face.text(QAccessible.Text.Name)
                assert any(map(str.isalpha, name)), (control, name)
                assert control.focusPolicy().value & Qt.FocusPolicy.TabFocus.value, name
    assert len(seen) > 60


@pytest.mark.parametrize("presenting", [False, True])
def test_nothing_is_clipped_at_1280_by_720(window, settle, presenting):
    if presenting:
        choose(window, "Presentation")
    try:
        for screen in each_screen(window, settle):
            assert (screen.width(), screen.height()) == (1280, 720)
            for control in controls_of(screen):
                if isinstance(control, QPushButton):
                    needed = control.fontMetrics().horizontalAdvance(control.text())
                    assert control.visibleRegion().boundingRect().width() > needed, control.text()
    finally:
        if presenting:
            choose(window, "Presentation")


def test_each_column_has_a_tooltip_that_defines_it(window, settle):
    next(each_screen(window, settle))
    model, across = window.views.table.model(), Qt.Orientation.Horizontal
    tips = [
        model.headerData(section, across, Qt.ItemDataRole.ToolTipRole)
        for section in range(model.columnCount())
    ]
    tips = [tip.partition(". Empty here: ")[0] for tip in tips]
    assert len(set(tips)) == len(tips) > 15 and set(tips) <= {c.meaning for c in COLUMNS.values()}
