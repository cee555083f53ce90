"""What was given for one radar must not be used for another."""

import json
from dataclasses import replace

import pytest

from hailscope.analysis.settings import CINRAD
from hailscope.base.storage import home_folder
from hailscope.case.conditions import Conditions
from hailscope.case.placing import Placing
from hailscope.case.timeline import Entry
from hailscope.environment.levels import Levels
from hailscope.formats.source import VolumeSource
from hailscope.radar.site import Site
from hailscope.viewer.opening import carried_over
from tests.driving import settle
from tests.made_up_case import two_storms, write_volume

GIVEN = Site(None, None, 23.0, 113.0, 180.0)


@pytest.fixture(scope="module")
def volume():
    return two_storms()


def of_radar(volume, code, *position):
    return replace(volume, site=Site(code, None, *position))


def test_a_given_site_does_not_move_a_second_radar(window, volume, tmp_path):
    write_volume(tmp_path / "both", of_radar(volume, "Z9001", 30.0, 115.0, 100.0))
    write_volume(tmp_path / "both", of_radar(volume, "Z9002", 35.0, 110.0, 900.0))
    window.viewer.open([tmp_path / "both"], Conditions(Levels(4.0, 7.0), site=GIVEN))
    settle(window)
    for code, antenna_m in (("Z9002", 900), ("Z9001", 100)):
        window.viewer.desk.choose_radar(code)
        settle(window)
        assert window.viewer.desk.analysis.volume.site.antenna_m == antenna_m
        assert window.viewer.panes.picture(1).site.antenna_m == antenna_m
        assert window.header.title.text().startswith(code)
        assert "not used for this one" in window.warnings.text.text()
        assert window.viewer.selected.x_km == pytest.approx(40, abs=1)


def test_a_given_site_serves_one_radar_of_those_that_have_none(volume):
    placing, first, second = Placing(), of_radar(volume, "Z9001"), of_radar(volume, "Z9002")
    assert placing.located(first, GIVEN, several_radars=False).site.lat == 23
    assert not placing.located(second, GIVEN, several_radars=True).site.located
    assert placing.located(first, GIVEN, several_radars=True).site.lat == 23


def test_a_radars_settings_do_not_carry_over_while_its_volume_awaits_analysis(volume):
    conditions, waiting = Conditions(Levels(4.0, 7.0), settings=CINRAD), Entry(VolumeSource(()), volume.time)
    assert carried_over(conditions, "Z9001", waiting, volume).settings is None
    same = carried_over(conditions, volume.site.code, waiting, volume)
    assert (same.settings, same.levels) == (CINRAD, conditions.levels)


def test_a_given_site_stays_for_the_next_file_of_its_radar_only(window, case_folder, volume, tmp_path):
    first, second, *_ = sorted(case_folder.iterdir())
    other = write_volume(tmp_path, of_radar(volume, "Z9002", 35.0, 110.0, 900.0))
    for path, conditions, lat in ((first, Conditions(site=GIVEN), 23), (second, None, 23), (other, None, 35)):
        window.viewer.open([path], conditions)
        settle(window)
        assert window.viewer.desk.analysis.volume.site.lat == lat


def test_with_no_site_the_evidence_is_not_awaited(show, cases):
    window = show(*cases.glob("cinrad/*Z9240*"))
    assert window.site_bar.isVisible()
    assert window.viewer.desk.problems == ()
    assert window.card.checklist.detail.text() == "This product needs the radar's site."


@pytest.mark.parametrize("bad", [{"zone": "Mars/Olympus"}, {"zone": "../x"}, {"loop_frames_a_second": 0}])
def test_a_bad_preference_is_named_and_the_window_works(new_window, storm_file, bad):
    home_folder().mkdir(parents=True, exist_ok=True)
    (home_folder() / "preferences.json").write_text(json.dumps({"format": "hailscope-preferences", "version": 1} | bad))
    window = new_window()
    window.viewer.open([storm_file])
    settle(window)
    assert window.header.title.text().endswith("BJT")
    assert "preferences.json" in window.problems.text.text()
