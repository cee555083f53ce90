from datetime import timedelta

import pytest

from hailscope.radar.geometry import to_lat_lon
from tests.driving import colour_at, open_dialog, press, push, settle
from tests.made_up import NOON
from tests.made_up_case import two_storms

WHITE = (255, 255, 255)


def table(folder, heading="时间（北京时）,纬度,经度,直径（cm）,地点", hours=8):
    site = two_storms().site
    rows = [(10, 20, -40, 3.5), (-25, -20, 50, 1), (500, 0, 30, 4), (10, 300, 0, 4)]
    lines = [
        "{:%Y-%m-%d %H:%M},{:.5f},{:.5f},{},某村".format(
            NOON + timedelta(hours=hours, minutes=minutes), *to_lat_lon(site.lat, site.lon, x, y), size
        )
        for minutes, x, y, size in rows
    ]
    (folder / "实况.csv").write_text("\n".join([heading, *lines]), "gbk")
    return folder / "实况.csv"


def test_reports_show_on_the_map_and_the_timeline_and_are_saved(show, new_window, case_folder, answer, tmp_path):
    window = show(case_folder)
    answer(table(tmp_path))
    press(window, "Ctrl+O")
    viewer, strip = window.viewer, window.footer.strip
    assert viewer.desk.problems == ()
    shown = viewer.scene(0, 400, 400).reports
    assert [(each.fall.size_text, each.minutes) for each in shown] == [("35 mm", 10), ("10 mm", -25)]
    assert (shown[0].x_km, shown[0].y_km) == pytest.approx((20, -40), abs=0.01)
    assert colour_at(window.panes[0], 20, -40) == WHITE != colour_at(window.panes[0], -20, 50)
    (early, _), (within, _) = strip.marks()
    assert early.x() < strip.boxes()[0][0].left()
    assert strip.boxes()[1][0].contains(within)
    press(window, "End")
    assert [each.minutes for each in viewer.scene(0, 400, 400).reports] == [-14]

    dialog = open_dialog(window, "lesson-make")
    assert [fall.size_mm for fall in dialog.falls] == [10, 35]
    dialog.table.selectAll()
    push(window, dialog, "Remove")
    assert dialog.table.rowCount() == 0
    push(window, dialog, "Add from a report table…")
    assert dialog.table.item(1, 2).text() == "某村"
    dialog.close()

    answer(tmp_path / "day.hailcase")
    press(window, "Ctrl+S")
    (tmp_path / "实况.csv").unlink()
    other = new_window()
    press(other, "Ctrl+O")
    assert other.viewer.falls == viewer.falls != []

    window.menu.named["layer-reports"].trigger()
    settle(window)
    assert (strip.marks(), colour_at(window.panes[0], 20, -40) == WHITE) == ([], False)


@pytest.mark.parametrize(
    ("heading", "hours", "said"),
    [
        ("时间,纬度,经度,直径（cm）,地点", 8, "which time zone"),
        ("时间（北京时）,纬度,经度,直径,地点", 8, "mm, cm or inches"),
        ("time (UTC),lat,lon,size (cm),place", 32, "No report in the table is within"),
    ],
)
def test_a_table_that_cannot_be_placed_says_what_to_do(show, storm_file, tmp_path, heading, hours, said):
    window = show(storm_file, table(tmp_path, heading, hours))
    (problem,) = window.viewer.desk.problems
    assert said in problem
    assert "--" not in problem
    assert window.viewer.falls == []
