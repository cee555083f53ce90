from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import using_language
from hailscope.case.alert_log import MOST_HELD, AlertLog
from hailscope.case.alerts import Alert, alerts_of, steps
from hailscope.case.path import Passage
from hailscope.case.timeline import Timeline
from hailscope.case.warning_text import headline, warning_text
from hailscope.hail.area_rule import Verdict
from hailscope.maps.place import Place
from tests.made_up import NOON
from tests.made_up_feed import put, replay, storm

PATH = (Passage("Xianning", "咸宁", NOON), Passage("Huangshi", "黄石", NOON + timedelta(minutes=25)))
ALERT = Alert("Z9999", NOON, -30.0, 40.0, "A0", "key", Verdict.SEVERE, 120.0, False, 55.0, posh=90, mehs_mm=48.0)
ALERT = replace(ALERT, u_ms=10.0, v_ms=0.0, places=PATH, zone="Asia/Shanghai", raised=NOON)


@pytest.fixture(scope="module")
def timeline(tmp_path_factory):
    """A storm of radius 6.9 km that passes the limit in the third volume, at x = −12.8, y = 40 km."""
    folder = tmp_path_factory.mktemp("storm")
    return replay([put(folder, *storm(step, area)) for step, area in enumerate((60, 80, 150, 150))])


@pytest.fixture(autouse=True)
def towns(monkeypatch):
    places = {"Under": (-10, 41), "Ahead": (12.3, 42), "Behind": (-28, 40), "Aside": (0, 65), "Far": (60, 40)}
    listed = [Place(name, None, *point) for name, point in places.items()]
    monkeypatch.setattr("hailscope.case.alerts.places_near", lambda site: listed)


@pytest.mark.parametrize(
    ("field", "values", "raising"),
    [
        ("area_km2", [101, 150, 201, 202, 101, 300, 404], [0, 3, 6]),
        ("mehs_mm", [30, 49, None, 50, 30, 69], [0, 3]),
        ("verdict", [Verdict.AREA_ONLY, Verdict.SEVERE, Verdict.AREA_ONLY, Verdict.SEVERE], [0, 1]),
    ],
)
def test_the_steps_of_getting_worse(field, values, raising):
    alerts = list(steps([replace(ALERT, label=str(k), **{field: value}) for k, value in enumerate(values)]))
    assert [(int(alert.label), alert.worse) for alert in alerts] == [(k, k > 0) for k in raising]


def test_places_in_the_path_get_the_time_of_the_leading_edge(timeline):
    (alert,) = alerts_of(timeline)
    minutes = {place.name: (place.arrival - alert.time).seconds / 60 for place in alert.places}
    assert minutes == {"Under": 0, "Ahead": pytest.approx((25.1 - 6.9) / 0.6, abs=2)}


def test_a_new_cell_names_only_what_is_near(tmp_path):
    (alert,) = alerts_of(replay([put(tmp_path, *storm(2))]))
    assert (alert.u_ms, alert.places) == (None, (Passage("Under", None), Passage("Behind", None)))


def test_a_region_that_gains_a_cell_is_one_storm(timeline):
    *_, first, second = timeline.entries
    regions = tuple(replace(region, cell_ids=(), verdict=Verdict.SEVERE) for region in first.analysis.regions)
    first = replace(first, analysis=replace(first.analysis, cells=(), regions=regions))
    assert [alert.label for alert in alerts_of(Timeline("Z9999", (first, second)))] == ["#1"]


def test_the_warning_in_both_languages():
    english = warning_text(ALERT, "", NOON)
    for words in ("12:00 BJT", "50 km north-west", "east at about 35 km/h", "Huangshi (about 12:25 BJT)", "run high"):
        assert words in english
    assert "[" not in english
    with using_language("zh"):
        chinese = warning_text(ALERT, "", NOON)
    for words in ("西北方向约 50 公里", "咸宁（正受影响）、黄石（约 12:25 北京时）", "51 毫米", "偏大"):
        assert words in chinese


def test_what_is_not_to_be_issued_says_so_first():
    assert warning_text(replace(ALERT, simulated=True), "", NOON).startswith("[SIMULATED")
    assert warning_text(replace(ALERT, raised=None), "", NOON).startswith("[NOT LIVE]")
    assert warning_text(ALERT, "", NOON + timedelta(hours=3)).startswith("[NOT LIVE: the data are 3.0 h old")
    assert headline(ALERT, "UTC", NOON + timedelta(days=1)).startswith("NOT LIVE")
    assert "mm" not in warning_text(replace(ALERT, verdict=Verdict.AREA_ONLY), "", NOON)


def loaded(path):
    log = AlertLog(path)
    log.load()
    return log


def test_version_1_of_the_log_opens():
    log = loaded(Path(__file__).parents[1] / "stored" / "alerts-1.jsonl")
    assert log.alerts[0] == ALERT
    assert [alert.label for alert in log.waiting] == ["B0"]


def test_a_line_torn_anywhere_costs_only_itself(tmp_path):
    path, others = tmp_path / "log", [replace(ALERT, x_km=x) for x in (1.0, 2.0)]
    loaded(path).add(ALERT, others[0])
    whole = path.read_bytes()
    for length in range(whole.index(b"\n") + 1, len(whole) - 1, 37):
        path.write_bytes(whole[:length])
        loaded(path).add(others[1])
        assert loaded(path).alerts == (ALERT, others[1])


def test_memory_holds_the_newest_and_all_that_wait(tmp_path):
    log, alerts = loaded(tmp_path / "log"), [replace(ALERT, x_km=float(x)) for x in range(MOST_HELD + 50)]
    log.add(*alerts)
    log.acknowledge(*alerts[1:])
    log.record_acknowledged(*alerts[1:])
    for each in (log, loaded(log.path)):
        assert (len(each.alerts), each.waiting) == (MOST_HELD + 1, alerts[:1])


def test_an_alert_is_held_though_the_log_cannot_be_written(tmp_path):
    log = AlertLog(tmp_path)
    with pytest.raises(HailscopeError, match="could not be written"):
        log.add(ALERT)
    assert log.waiting == [ALERT]
