import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hailscope.radar.site import Site
from tests.driving import LEFT, NO_KEYS, click, open_dialog, press, push, settle, table_texts, type_into
from tests.made_up_case import MICAPS, two_storms, write_volume


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), copy, data, LEFT, NO_KEYS))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), copy, data, LEFT, NO_KEYS))
    settle(window)


def test_with_no_levels_the_pictures_and_cells_show_and_a_bar_asks(window, storm_file, answer):
    answer(storm_file)
    press(window, "Ctrl+O")
    assert window.levels_bar.isVisible()
    assert window.viewer.panes.picture(1).title == "CAPPI 6.00 km MSL"
    assert [(row["posh"], row["verdict"]) for row in table_texts(window)] == [("—", "No levels")] * 2
    type_into(window.header.h0, "4")
    type_into(window.header.h20, "7")
    settle(window)
    assert not window.levels_bar.isVisible()
    assert table_texts(window)[0]["verdict"] == "Severe hail indicated"


def test_the_samples_assumed_levels_never_carry_over(window, storm_file):
    window.viewer.open_sample()
    settle(window)
    drop(window, storm_file)
    assert window.viewer.desk.analysis.levels is None
    assert (window.header.h0.text(), window.header.source.text()) == ("", "no levels yet")


@pytest.mark.parametrize("length", [0, 700])
def test_a_file_that_fails_leaves_the_current_one_on_screen(show, storm_file, tmp_path, length):
    window = show(storm_file)
    picture, rows = window.viewer.panes.picture(0), table_texts(window)
    bad = tmp_path / "<b>坏.bin"
    bad.write_bytes(storm_file.read_bytes()[:length])
    drop(window, bad)
    assert window.problems.isVisible()
    assert "<b>坏.bin" in window.problems.text.text()
    assert (window.viewer.panes.picture(0), table_texts(window)) == (picture, rows)
    assert not window.footer.progress.isVisible()


def test_opening_shows_progress(window, storm_file):
    window.viewer.open([storm_file])
    QApplication.processEvents()
    assert window.footer.progress.isVisible()


def test_an_unknown_site_is_asked_for_once(show, tmp_path):
    nowhere = Site("Z9998", None, None, None, None, "S")
    first, second = (write_volume(tmp_path, replace(two_storms(step), site=nowhere)) for step in (0, 1))
    window = show(first)
    assert window.site_bar.isVisible()
    assert window.viewer.panes.picture(0).field is not None
    assert "site" in window.viewer.panes.picture(1).excuse
    fields = window.site_bar.fields
    for field, text in ((fields.lat, "115"), (fields.lon, "30"), (fields.antenna, "100")):
        type_into(field, text, enter=False)
    click(window, window.site_bar.remember)
    assert "latitude" in window.problems.text.text()
    type_into(fields.lat, "30", enter=False)
    type_into(fields.lon, "115")
    settle(window)
    assert table_texts(window)[0]["verdict"] == "Severe hail indicated"
    show(second)
    assert not window.site_bar.isVisible()
    assert window.viewer.desk.analysis.volume.site.lat == 30


def test_the_nearest_sounding_is_taken_and_shown_and_another_can_be_chosen(show, storm_file, tmp_path):
    window = show(storm_file)
    (tmp_path / "24060108.000").write_text(MICAPS)
    drop(window, tmp_path / "24060108.000")
    assert window.header.source.text() == "sounding 57494 2024-06-01 08:00 BJT, 4.2 h before this volume"
    assert window.header.h0.text() == "4.75"
    dialog = open_dialog(window, "soundings")
    click(window, dialog.table.viewport(), dialog.table.visualItemRect(dialog.table.item(1, 1)).center())
    push(window, dialog, "Use this one")
    assert (window.header.h0.text(), dialog.table.item(1, 0).text()) == ("5.35", "●")
    assert "km from the radar" in window.warnings.text.text()


def test_one_bad_file_and_a_copy_do_not_spoil_a_folder(show, case_folder, tmp_path):
    folder = shutil.copytree(case_folder, tmp_path / "case")
    (folder / "0.bin").write_bytes(b"RSTM" + bytes(50))
    shutil.copy(sorted(case_folder.iterdir())[1], folder / "zz-copy.bin")
    window = show(folder)
    assert [f"{entry.time:%M}" for entry in window.viewer.desk.timeline.entries] == ["00", "06", "12", "24"]
    assert len(window.viewer.desk.problems) == 1


def test_a_single_sweep_is_shown_with_the_reason_that_it_has_no_hail_index(show, storm_file, tmp_path):
    volume = two_storms()
    show(storm_file)
    window = show(write_volume(tmp_path, replace(volume, sweeps=volume.sweeps[2:3])))
    assert window.viewer.panes.picture(0).title == "Reflectivity 2.4°"
    assert window.viewer.panes.picture(1).field is None
    assert "single sweep" in window.warnings.text.text()
    assert table_texts(window) == []


def test_an_rhi_is_shown_for_what_it_is(show, cases):
    window = show(cases / "cinrad/NUIST.20170323.142921.AR2.bz2")
    assert "RHI at azimuth" in window.viewer.panes.picture(0).title
    assert "RHI" in window.warnings.text.text()


def test_operational_products_are_overlaid_and_compared(window, cases):
    drop(window, cases / "level3/ktlx_2013")
    assert window.header.h0.text() == "4.12"
    assert {"hail_index", "storm_tracks"} <= {each.kind for each in window.viewer.scene(0, 400, 400).official}
    dialog = open_dialog(window, "comparison")
    assert dialog.tabs.count() == 3
    drop(window, cases / "cinrad_products/rose/FSNH_20150831000348Z_HI_00_default")
    assert "no volume here" in window.problems.text.text()


def test_both_levels_are_typed_in_a_row_and_esc_gives_up(show, storm_file):
    window = show(storm_file)
    header, desk = window.header, window.viewer.desk
    type_into(header.h0, "4.5")
    QTest.keyClicks(window.focusWidget(), "7.5")
    press(window, "Return")
    assert (desk.analysis.levels.h0_msl_km, desk.analysis.levels.h20_msl_km) == (4.5, 7.5)
    type_into(header.h0, "3", enter=False)
    press(window, "Esc")
    assert (header.h0.text(), header.h0.hasFocus(), desk.analysis.levels.h0_msl_km) == ("4.50", False, 4.5)


def test_a_click_on_the_table_ends_the_typing(show, storm_file):
    window = show(storm_file)
    type_into(window.header.h0, "3", enter=False)
    QTest.mouseClick(window.windowHandle(), LEFT, NO_KEYS, window.table.mapTo(window, window.table.rect().center()))
    settle(window)
    assert not window.header.h0.hasFocus()
    assert window.viewer.desk.analysis.levels.h0_msl_km == 3
