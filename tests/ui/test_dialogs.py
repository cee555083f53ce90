import re

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QMessageBox, QTabBar, QTableView

from hailscope.analysis.profiles import load_profile
from hailscope.analysis.settings import CINRAD
from hailscope.base.i18n import set_language
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.formats.site_book import SiteBook
from hailscope.ui.faults import report_fault
from tests.driving import click, open_dialog, press, push, settle, table_texts, type_into


def test_settings_are_checked_applied_saved_and_reset(show, storm_file, answer, tmp_path):
    window = show(storm_file)
    dialog = open_dialog(window, "settings")
    assert len(dialog.editors) == sum(len(section.parameters()) for section in CINRAD.sections().values())
    type_into(dialog.editors["hail", "weight_lower_dbz"], "99", enter=False)
    push(window, dialog, "Apply")
    assert "from 20 to 60" in dialog.message.text()
    assert window.viewer.desk.analysis.settings == CINRAD
    push(window, dialog, "Reset to cinrad")
    type_into(dialog.editors["area", "limit_km2"], "200", enter=False)
    push(window, dialog, "Apply")
    assert table_texts(window)[0]["verdict"].startswith("POSH high")
    assert window.viewer.desk.analysis.settings.name == "cinrad-edited"
    answer(tmp_path / "mine")
    push(window, dialog, "Save as…")
    assert load_profile(tmp_path / "mine.toml").area.limit_km2 == 200
    push(window, dialog, "Reset to cinrad")
    push(window, dialog, "Apply")
    assert window.viewer.desk.analysis.settings == CINRAD


def test_the_site_editor_imports_edits_and_forgets(window, answer, tmp_path):
    table = tmp_path / "站点.csv"
    table.write_text("站号,站名,纬度,经度,海拔\nZ9001,<i>甲</i>,23.5,113.25,180\nZ9002,乙,30,120,90\n", encoding="gbk")
    dialog = open_dialog(window, "sites")
    answer(table)
    push(window, dialog, "Import a station table…")
    assert dialog.table.item(0, 1).text() == "<i>甲</i>"
    for row, button in ((1, "Forget the site"), (0, "Save the site")):
        click(window, dialog.table.viewport(), dialog.table.visualItemRect(dialog.table.item(row, 0)).center())
        type_into(dialog.fields.antenna, "205", enter=False)
        push(window, dialog, button)
    assert [(site.code, site.lat, site.antenna_m) for site in SiteBook.load().sites] == [("Z9001", 23.5, 205)]


def test_no_two_actions_share_a_key_and_the_sheet_lists_them_all(window):
    actions = [action for menu in window.menu.menus for action in menu.actions() if action.keys]
    keys = [key for action in actions for key in action.keys]
    assert len(keys) == len(set(keys))
    press(window, "?")
    assert window.findChildren(QTableView)[-2].model().rowCount() == len(actions)


def test_a_fault_is_logged_and_shown_once_and_the_window_lives_on(show, storm_file, home):
    window = show(storm_file)
    for _ in range(2):
        report_fault(ZeroDivisionError("<b>made up</b>"))
    (box,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, QMessageBox) and each.isVisible())
    push(window, box, "Copy the details")
    assert "ZeroDivisionError: <b>made up</b>" in QApplication.clipboard().text()
    assert (home / "errors.log").read_text().count("made up") == 2
    press(window, "Up")
    assert window.viewer.panes.picture(0).title == "Reflectivity 1.5°"


def texts_of(window):
    for widget in window.findChildren(object):
        if isinstance(widget, QLabel | QAbstractButton | QAction):
            yield from (widget.text(), re.sub("<.*?>", "", widget.toolTip()))
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
    yield from (text for row in table_texts(window) for text in row.values())
    yield from (frame.picture.title for frame in window.viewer.panes.frames if frame)


# Qt's own buttons are translated by its catalogue, which a process loads once at its start.
NAMES = {"English", "cinrad", "Scroll Left", "Scroll Right", "Ctrl", "Shift", "Home", "Space", "Left", "Right"}
NAMES |= {"Export", "Export..."}  # pyqtgraph's context menu, which is switched off


@pytest.mark.parametrize("action", ["settings", "sites", "soundings", "comparison", "keys"])
def test_nothing_is_left_in_english(new_window, storm_file, action):
    set_language("zh")
    window = new_window()
    window.viewer.open([storm_file], Conditions(Levels(4.0, 7.0)))
    settle(window)
    for page in range(window.card.tabs.count() if action == "keys" else 0):
        window.card.tabs.setCurrentIndex(page)
        settle(window)
    open_dialog(window, action)
    english = {text for text in texts_of(window) if re.search("[a-z]{4}", text) and not re.search("[一-鿿]", text)}
    assert english - NAMES == set()
