import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from hailscope.radar.coding import Gate
from hailscope.ui import theme
from tests.driving import click, drag, hover, press, settle, table_texts, type_into, wheel


def titles(window):
    return [frame.picture.title for frame in window.viewer.panes.frames[: window.viewer.panes.count]]


def row_point(window, row):
    return window.table.visualRect(window.table.model().index(row, 1)).center()


def test_it_opens_on_a_ppi_beside_the_cappi_with_the_severe_cell_first_and_red(show, storm_file):
    window = show(storm_file)
    assert titles(window) == ["Reflectivity 0.5°", "CAPPI 7.00 km MSL (−20 °C)"]
    verdicts = [row["verdict"] for row in table_texts(window)]
    assert verdicts == ["Severe hail indicated", "POSH high, area criterion not met"]
    corner = window.table.visualRect(window.table.model().index(0, 1)).topLeft() + QPoint(2, 4)
    assert window.table.viewport().grab().toImage().pixelColor(corner) == theme.SEVERE
    assert window.header.title.text() == "Z9999  2024-06-01 12:12 BJT"
    assert "SIMULATED" in window.header.flags.text()
    assert window.size().toTuple() == (1366, 768)


def test_keys_slider_number_and_buttons_set_tilt_and_height(show, storm_file):
    window = show(storm_file)
    for key in ("Up", "Up", "Down"):
        press(window, key)
    assert titles(window)[0] == "Reflectivity 1.5°"
    click(window, window.panes[1], QPoint(30, 8))
    press(window, "Up")
    assert titles(window) == ["Reflectivity 1.5°", "CAPPI 7.50 km MSL"]
    type_into(window.controls.height_km, "5.25")
    settle(window)
    assert titles(window)[1] == "CAPPI 5.25 km MSL"
    click(window, window.controls.slider, QPoint(window.controls.slider.width() - 4, 8))
    assert window.viewer.panes.picture(1).height_msl_km > 6
    click(window, window.controls.level_buttons["h0"])
    assert titles(window)[1] == "CAPPI 4.00 km MSL (0 °C)"


def test_editing_the_levels_recomputes_everything_and_bad_ones_change_nothing(show, storm_file):
    window = show(storm_file)
    before = window.viewer.desk.analysis.cells[0].hail
    type_into(window.header.h0, "5", enter=False)
    type_into(window.header.h20, "8,5")
    settle(window)
    assert titles(window)[1] == "CAPPI 8.50 km MSL (−20 °C)"
    after = window.viewer.desk.analysis.cells[0].hail
    assert after.warning_threshold == pytest.approx(57.5 * 4.9 - 121)
    assert after.shi < before.shi
    type_into(window.header.h20, "8500")
    settle(window)
    assert "metres" in window.problems.text.text()
    assert window.header.h20.text() == "8.50"
    assert window.viewer.desk.analysis.levels.h20_msl_km == 8.5


def test_rows_and_markers_select_each_other_and_the_table_sorts(show, storm_file):
    window = show(storm_file)
    click(window, window.table.viewport(), row_point(window, 1))
    assert window.viewer.selected.x_km == pytest.approx(-52.8, abs=1)
    assert window.card.verdict.text() == "Cell B0\nPOSH high, area criterion not met"
    click(window, window.panes[0], window.panes[0].pixel_of(47.2, 45).toPoint())
    assert [index.row() for index in window.table.selectionModel().selectedRows()] == [0]
    header = window.table.horizontalHeader()
    click(window, header.viewport(), QPoint(header.sectionViewportPosition(5) + 20, 8))
    assert [float(row["area"]) for row in table_texts(window)] == pytest.approx([30, 150], rel=0.04)
    assert [index.row() for index in window.table.selectionModel().selectedRows()] == [1]


def test_panning_and_zooming_move_every_pane_about_the_pointer(show, storm_file):
    window = show(storm_file)
    first, second = window.panes[:2]
    before = first.pixel_of(30, 20)
    wheel(window, first, 30, 20, 3)
    assert (first.pixel_of(30, 20) - before).manhattanLength() < 1
    target = second.pixel_of(10, 30)
    drag(window, second, [(30, 20), (20, 25), (10, 30)])
    assert (first.pixel_of(30, 20) - target).manhattanLength() < 3
    views = {(frame.viewport.x_km, frame.viewport.y_km) for frame in window.viewer.panes.frames[:2]}
    assert len(views) == 1


def test_fast_switching_leaves_pixels_colours_and_caption_of_one_product(show, storm_file):
    window = show(storm_file)
    for key in "7181711817":
        QTest.keyClick(window.panes[0], key)
    settle(window)
    frame = window.viewer.panes.frames[0]
    assert (frame.picture.product.key, frame.palette.bounds[:2]) == ("VIL", (1, 5))
    drawn = {(pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255) for pixel in set(frame.pixels.ravel().tolist())}
    assert len(drawn & set(frame.palette.colours)) > 3
    assert drawn - set(frame.palette.colours) <= {(0, 0, 0), (8, 10, 14), (58, 66, 80)}  # hatching, ground, dots


def test_a_dragged_line_gives_a_distance_or_a_section(show, storm_file):
    window = show(storm_file)
    press(window, "D")
    drag(window, window.panes[0], [(0, 0), (30, 40)])
    (distance,) = window.viewer.ruler.pinned(0).values()
    assert float(distance.text.split()[0]) == pytest.approx(50, abs=0.7)
    press(window, "S")
    drag(window, window.panes[0], [(0, 0), (70.8, 67.5)])
    section = window.viewer.panes.picture(1).section
    assert section.read(65.2, 7)[1] == pytest.approx(64, abs=1.5)
    assert section.read(5, 12)[0] == Gate.UNOBSERVED
    QTest.mouseMove(window.panes[1], window.panes[1].rect().center())
    settle(window)
    assert "km MSL" in window.footer.readout.text()


def test_the_layout_is_remembered(show, storm_file, new_window):
    window = show(storm_file)
    press(window, "Ctrl+4")
    press(window, "7")
    window.menu.named["palette-nmc"].trigger()
    window.remember_layout()
    again = new_window()
    settle(again)
    assert [pane.isVisible() for pane in again.panes] == [True] * 4
    assert (again.viewer.panes.specs[0].product, again.viewer.preferences.palette) == ("VIL", "nmc")
    assert again.restore_layout()


def test_a_product_that_the_volume_cannot_give_says_so(show, storm_file):
    window = show(storm_file)
    press(window, "Ctrl+4")
    assert "does not hold" in window.viewer.panes.picture(2).excuse
    hover(window, window.panes[2], 0, 0)
    QTest.mouseClick(window.panes[2], Qt.MouseButton.LeftButton)
    assert window.viewer.panes.active == 2
