import json

import pytest
from PySide6.QtCore import Qt

from hailscope.cli.main import main
from hailscope.ui.paint.colour_bar import step_boxes
from hailscope.ui.paint.pane import colour_bar_box
from hailscope.viewer.raster import GROUND
from hailscope.viewer.sample import SAMPLE_PATH
from tests.driving import click, colour_at, drag, hover, press, settle, type_into, wheel
from tests.made_up_case import LEVELS

STORM = 47.2, 45.0


def read_area(window):
    return float(window.footer.readout.text().split(" km²")[0])


def pinned(window, pane=1):
    return list(window.viewer.ruler.pinned(pane).values())


def test_the_mouse_reads_the_area_that_analyze_prints_at_two_zoom_levels(window, capsys):
    main(["analyze", str(SAMPLE_PATH), *LEVELS, "--format", "json"])
    region = json.loads(capsys.readouterr().out)["volumes"][0]["regions"][0]
    window.viewer.open_sample()
    settle(window)
    assert window.header.source.text() == "assumed, not from a sounding"
    pane, place, spans = window.panes[1], (region["x_km"], region["y_km"]), []
    for notches in (-2, 9):
        wheel(window, pane, *place, notches)
        hover(window, pane, *place)
        spans.append(window.viewer.panes.view.span_km)
        assert read_area(window) == pytest.approx(region["area_km2"], abs=0.051)
        assert "({:.1f}–{:.1f})".format(*region["area_range_km2"]) in window.footer.readout.text()
    assert spans[0] > 7 * spans[1]
    assert read_area(window) == pytest.approx(58.9, abs=2)


def test_a_click_on_the_colour_bar_hides_weaker_echo_and_sets_the_threshold(show, storm_file):
    window = show(storm_file)
    pane, fringe = window.panes[1], (STORM[0], STORM[1] - 20)
    assert colour_at(pane, *fringe) == (200, 200, 2)  # 36 dBZ
    palette = window.viewer.panes.frames[1].palette
    step = step_boxes(colour_bar_box(pane.size()), palette)[palette.bounds.index(45)].center().toPoint()
    click(window, pane, step)
    assert colour_at(pane, *fringe) == GROUND
    assert window.controls.threshold.value() == 45
    hover(window, pane, *STORM)
    assert read_area(window) == pytest.approx(4 * 150, rel=0.02)  # twice the radius
    click(window, pane, step)
    assert colour_at(pane, *fringe) == (200, 200, 2)


def test_any_threshold_can_be_typed_and_measured_on_the_ppi(show, storm_file):
    window = show(storm_file)
    type_into(window.controls.threshold, "50")
    hover(window, window.panes[0], *STORM)
    assert read_area(window) == pytest.approx(150 * 1.5**2, rel=0.06)
    assert "km MSL" in window.footer.readout.text()
    assert "30.40" in window.footer.readout.text()  # 45 km north of 30° N


def test_a_pin_stays_follows_the_threshold_and_goes_with_a_second_click(show, storm_file):
    window = show(storm_file)
    pane = window.panes[1]
    wheel(window, pane, *STORM, 6)
    at = pane.pixel_of(STORM[0] - 3, STORM[1] - 4).toPoint()
    click(window, pane, at)
    assert pinned(window)[0].area.km2 == pytest.approx(150, rel=0.02)
    type_into(window.controls.threshold, "45")
    settle(window)
    assert pinned(window)[0].area.km2 == pytest.approx(600, rel=0.02)
    click(window, pane, at)
    assert pinned(window) == []


def test_a_box_and_a_lasso_total_what_is_inside_them(show, storm_file):
    window = show(storm_file)
    pane = window.panes[1]
    drag(window, pane, [(-70, -45), (0, 0), (65, 60)], Qt.KeyboardModifier.ShiftModifier)
    (box,) = pinned(window)
    assert box.area.km2 == pytest.approx(180, rel=0.03)
    assert box.text.startswith("≥")  # the cone of silence is inside it
    assert box.text.endswith("regions: 2")
    press(window, "Esc")
    press(window, "L")
    drag(window, pane, [(STORM[0], 30), (65, 35), (65, 55), (STORM[0], 60)])
    (lasso,) = pinned(window)
    assert lasso.area.km2 == pytest.approx(75, rel=0.08)
    assert not lasso.area.lower_bound


def test_unobserved_air_is_hatched_and_never_measures_zero(show, storm_file):
    window = show(storm_file)
    pane = window.panes[1]
    hover(window, pane, 8, 6)
    assert window.footer.readout.text().startswith("not observed")
    assert colour_at(pane, 8, 6) != GROUND
    hover(window, pane, -40, 70)
    assert window.footer.readout.text().startswith("no echo")
    press(window, "B")
    drag(window, pane, [(-8, -8), (8, 8)])
    assert [each.text for each in pinned(window)] == ["not observed"]


def test_smoothing_and_the_cut_off_change_the_picture_and_no_measurement(show, storm_file):
    window = show(storm_file)
    pane, edge = window.panes[0], (STORM[0], STORM[1] - 37)
    wheel(window, pane, STORM[0], STORM[1] - 18, 3)
    hover(window, pane, *STORM)
    before, pixels = window.footer.readout.text(), window.viewer.panes.frames[0].pixels
    assert colour_at(pane, *edge) != GROUND
    window.menu.named["smooth"].trigger()
    settle(window)
    assert (window.viewer.panes.frames[0].pixels != pixels).any()
    window.menu.named["cut_off"].trigger()
    hover(window, pane, *STORM)
    assert colour_at(pane, *edge) == GROUND
    assert window.footer.readout.text() == before
