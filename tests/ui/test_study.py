import threading
from datetime import timedelta

import pytest

from hailscope.export.records import iso_time
from hailscope.radar.geometry import to_lat_lon
from hailscope.ui.dialogs import study
from tests.driving import push, settle, type_into, until
from tests.made_up import NOON


@pytest.fixture
def dialog(show, storm_file, case_folder, tmp_path, answer):
    window = show(storm_file)
    dialog = study.show(window)
    answer(tmp_path / "cells.csv")
    push(window, dialog.batch, "Save as…")
    dialog.batch.archive.setText(f'"{case_folder}"')
    type_into(dialog.batch.h0, "4", enter=False)
    type_into(dialog.batch.h20, "7", enter=False)
    return dialog


def run(dialog, page, text):
    dialog.tabs.setCurrentWidget(page)
    push(dialog.main, page, text)
    until(lambda: not dialog.task.busy)


def test_three_steps_end_in_a_limit_that_the_window_uses(dialog, tmp_path, answer):
    window = dialog.main
    push(window, dialog.batch, "Analyse")
    push(window, dialog, "Stop")
    until(lambda: not dialog.task.busy)
    assert "Stopped" in dialog.message.text() and not (tmp_path / "cells.csv").exists()
    run(dialog, dialog.batch, "Analyse")
    assert "Volumes: 4. Cells: 8." in dialog.batch.summary.text()

    site = window.viewer.desk.analysis.volume.site
    lat, lon = to_lat_lon(site.lat, site.lon, 50, 45)
    reports = tmp_path / "灾情.csv"
    reports.write_text(
        f"时间,纬度,经度,直径(cm)\n{iso_time(NOON + timedelta(hours=8, minutes=17))[:-1]},{lat},{lon},3", "gbk"
    )
    answer(reports)
    dialog.tabs.setCurrentWidget(dialog.verify)
    push(window, dialog.verify, "Files…")
    run(dialog, dialog.verify, "Verify")
    assert "time zone" in dialog.message.text()
    dialog.verify.zone.setCurrentText("Beijing time")
    run(dialog, dialog.verify, "Verify")
    assert [dialog.verify.scores.item(2, column).text() for column in range(4)] == ["POSH and area", "1", "0", "0"]

    run(dialog, dialog.calibrate, "Fit")
    assert not any(picture.image.isNull() for picture in dialog.calibrate.pictures)
    push(window, dialog.calibrate, "Use for this radar")
    settle(window)
    area = window.viewer.desk.analysis.settings.area
    assert area.local_limit and area.limit_km2 == pytest.approx((30 + 150) / 2, rel=0.07)
    push(window, dialog.calibrate, "Use for this radar")
    assert "has a profile already" in dialog.message.text()
    push(window, dialog.calibrate, "Use for this radar")
    assert "is kept as" in dialog.message.text()


def test_closing_stops_the_run(dialog, tmp_path):
    push(dialog.main, dialog.batch, "Analyse")
    dialog.close()
    until(lambda: all(thread.name != "hailscope-study" for thread in threading.enumerate()))
    assert not (tmp_path / "cells.csv").exists()
