import pytest

from hailscope.hail.area_rule import Verdict
from hailscope.ui import theme
from tests.driving import click, drag, press, settle, until


def minute(window):
    return window.viewer.panes.frames[1].entry.time.minute


def test_the_timeline_steps_scrubs_and_jumps_to_the_next_severe_volume(show, case_folder):
    window = show(case_folder)
    boxes = window.footer.strip.boxes()
    assert [entry.verdict for _, entry in boxes] == [Verdict.POSH_ONLY] * 2 + [Verdict.SEVERE] * 2
    assert window.footer.strip.grab().toImage().pixelColor(boxes[2][0].center().toPoint()) == theme.SEVERE
    lefts = [box.left() for box, _ in boxes]
    assert lefts[3] - lefts[2] == pytest.approx(2 * (lefts[1] - lefts[0]))  # the gap
    seen = []
    for key in ("Right", "Left", "N", "End", "Home"):
        press(window, key)
        seen.append(minute(window))
    assert seen == [6, 0, 12, 24, 0]
    click(window, window.footer.strip, boxes[1][0].center().toPoint())
    assert minute(window) == 6


def test_the_loop_goes_round_and_stops(show, case_folder):
    window = show(case_folder)
    window.viewer.prefer(loop_frames_a_second=10.0)
    press(window, "End")
    press(window, "Space")
    seen = set()
    until(lambda: seen.add(minute(window)) or len(seen) == 4)
    press(window, "Space")
    assert not window.viewer.desk.looping


def test_the_selected_cell_stays_selected_and_can_be_followed(show, case_folder):
    window = show(case_folder)
    press(window, "PgDown")
    small = window.viewer.selected
    press(window, "Shift+C")
    press(window, "End")
    assert window.viewer.selected.id == small.id
    assert window.viewer.selected.u_ms == pytest.approx(10, abs=0.5)
    assert window.viewer.panes.view.x_km == pytest.approx(-60 + 4 * 3.6, abs=1)


def test_a_pin_belongs_to_its_volume(show, case_folder):
    window = show(case_folder)
    press(window, "B")
    drag(window, window.panes[1], [(25, 30), (60, 60)])
    press(window, "Right")
    assert window.viewer.ruler.pinned(1) == {}
    press(window, "Left")
    assert len(window.viewer.ruler.pinned(1)) == 1


def test_the_card_gives_the_first_time_that_the_rule_was_met(show, case_folder):
    window = show(case_folder)
    tabs = window.card.tabs
    click(window, tabs.tabBar(), tabs.tabBar().tabRect(3).center())
    page = tabs.currentWidget().layout().itemAt(0).widget()
    assert page.caption.text() == "First POSH ≥ 50: 12:00 BJT\nFirst met the rule: 12:12 BJT"
    areas = list(page.plots.ci.items)[2].listDataItems()[0].getData()[1]
    assert areas == pytest.approx([60, 80, 150, 170], rel=0.03)
    click(window, page.time_height)
    settle(window)
    assert len(page.plots.ci.items) == 1
