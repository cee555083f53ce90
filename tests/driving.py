"""Driving the real window with real mouse and key events."""

import time

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from hailscope.ui.application import wait_until

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_S = 180


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    wait_until(lambda: condition() or time.monotonic() > deadline)
    assert condition()


def settle(window):
    until(lambda: window.settled)


def press(window, keys):
    if not window.isActiveWindow():
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)
    QTest.keySequence(window.focusWidget() or window, QKeySequence(keys))
    settle(window)


def type_into(field, text, *, enter=True):
    QTest.mouseClick(field, LEFT)
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    if enter:
        QTest.keyClick(field, Qt.Key.Key_Return)


def click(window, widget, at=None):
    QTest.mouseClick(widget, LEFT, NO_KEYS, at or widget.rect().center())
    settle(window)


def push(window, parent, text):
    (button,) = (each for each in parent.findChildren(QAbstractButton) if each.text() == text)
    click(window, button)


def open_dialog(window, action):
    before = set(window.findChildren(QDialog))
    window.menu.named[action].trigger()
    settle(window)
    (dialog,) = set(window.findChildren(QDialog)) - before
    return dialog


def hover(window, pane, x_km, y_km):
    at = pane.pixel_of(x_km, y_km).toPoint()
    QTest.mouseMove(pane, at + QPoint(1, 0))
    QTest.mouseMove(pane, at)
    settle(window)


def drag(window, pane, places_km, keys=NO_KEYS):
    points = [pane.pixel_of(*place).toPoint() for place in places_km]
    QTest.mousePress(pane, LEFT, keys, points[0])
    for point in points[1:]:
        QTest.mouseMove(pane, point)
    QTest.mouseRelease(pane, LEFT, keys, points[-1])
    settle(window)


def wheel(window, pane, x_km, y_km, notches):
    at = pane.pixel_of(x_km, y_km)
    turn = QPoint(0, 120 * notches)
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(
        at, QPointF(pane.mapToGlobal(at)), QPoint(), turn, Qt.MouseButton.NoButton, NO_KEYS, phase, False
    )
    QApplication.sendEvent(pane, event)
    settle(window)


def colour_at(pane, x_km, y_km):
    return pane.grab().toImage().pixelColor(pane.pixel_of(x_km, y_km).toPoint()).getRgb()[:3]


def table_texts(window):
    """The rows on screen, each by column name."""
    from hailscope.analysis.rows import COLUMNS

    model = window.table.model()
    return [
        {each.name: model.index(row, k).data() for k, each in enumerate(COLUMNS)} for row in range(model.rowCount())
    ]
