import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from hailscope.analysis.settings import CINRAD
from hailscope.case import case as case_module
from hailscope.case.alerts import alerts_of
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.radar.site import Site
from tests import made_up_soundings
from tests.made_up import NOON, SITE
from tests.made_up_feed import TYPED, Feed, cells_of, put, replay, storm


@pytest.fixture
def recently():
    return datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=60)


@pytest.fixture(autouse=True)
def no_map(monkeypatch):
    monkeypatch.setattr("hailscope.case.alerts.places_near", lambda site: ())


@pytest.fixture
def start(tmp_path):
    return lambda *given, **options: Feed(tmp_path / "in", tmp_path / "log", *given, **options)


@pytest.fixture
def feed(start):
    return start().wait()


@pytest.fixture
def reads(monkeypatch):
    names, analyse = [], case_module.Case.analyse
    monkeypatch.setattr(case_module.Case, "analyse", lambda case, each: names.append(each.name) or analyse(case, each))
    return names


def feed_badly(feed, files, late, broken):
    for index, (name, content) in enumerate(files):
        if index == broken:
            feed.put(f"bad_{name}", content[:20] + bytes(3000))
        if index % 3 == 1:
            feed.put(f"{name}.part", content).rename(feed.folder / name)
            feed.wait()
        elif index != late:
            feed.put(name, content, pieces=3)
        if index == late + 2:
            feed.put(*files[late])
            feed.put(f"again_{name}", content)
        feed.wait(32)


def assert_as_a_replay(feed, timeline):
    assert cells_of(feed.timeline) == cells_of(timeline)
    assert alerts_of(feed.timeline) == alerts_of(timeline)
    assert len(feed.problems) == 1
    assert "bad_" in feed.problems[0].file


def told(alerts):
    return [(alert.time, alert.label, alert.verdict, alert.area_km2, alert.worse) for alert in alerts]


def test_files_fed_badly_end_as_a_plain_replay(feed, tmp_path):
    files = [storm(step, area) for step, area in enumerate((50, 70, 80, 130, 90, 140, 150, 300))]
    feed_badly(feed, files, late=2, broken=4)
    timeline = replay([put(tmp_path / "plain", *file) for file in files])
    assert_as_a_replay(feed, timeline)
    assert [(alert.time - NOON).seconds // 360 for alert in feed.alerts] == [3, 7]
    assert told(feed.log.alerts) == told(alerts_of(timeline))
    assert sorted(entry.time for entry in feed.finished) == [entry.time for entry in timeline.entries]


def test_marburg_fed_badly_ends_as_a_plain_replay(start, cases):
    paths = sorted((cases / "odim" / "marburg_2005").glob("*.h5"))
    settings = replace(CINRAD, area=replace(CINRAD.area, limit_km2=10))
    conditions = Conditions(Levels(4.0, 7.0), settings=settings, site=Site(lat=-27.608, lon=152.539, antenna_m=371))
    feed = start(conditions).wait()
    feed_badly(feed, [(path.name, path.read_bytes()) for path in paths], late=5, broken=9)
    timeline = replay(paths, conditions)
    assert_as_a_replay(feed, timeline)
    assert len(feed.alerts) >= 3
    assert sorted(told(feed.log.alerts)) == sorted(told(alerts_of(timeline)))


def test_cells_keep_their_ids_whatever_the_order(tmp_path):
    paths = [put(tmp_path, *storm(step)) for step in range(4)]
    in_order = cells_of(replay(paths))
    assert len({cells[0].key for _, cells, _ in in_order}) == 1
    for order in (reversed, lambda sources: random.Random(1).sample(sources, 4)):
        assert cells_of(replay(paths, order=order)) == in_order


def test_nexrad_chunks_make_one_volume_that_is_issued_once(feed, cases):
    paths = sorted((cases / "nexrad" / "klot_2021_chunks").iterdir())
    feed.watch.case.set_conditions(Conditions())
    for batch in (paths[3:6], paths[:3], paths[6:]):
        for path in batch:
            put(feed.folder / "123", path.name, path.read_bytes())
        feed.wait()
    (entry,) = feed.timeline.entries
    assert (len(entry.source.files), entry.analysis.volume.complete) == (94, True)
    assert ([each.edition for each in feed.finished], feed.problems) == ([entry.edition], [])


def test_sweeps_in_files_of_their_own_join_up(feed):
    from tests.made_up_odim import odim_file

    for number, elevation in enumerate((0.5, 1.5, 2.4, 3.4)):
        feed.put(f"scan_20240601.{number:03}.h5", odim_file(elevations=(elevation,), root={"what": {"object": "SCAN"}}))
        (entry,) = feed.timeline.entries
        assert len(entry.analysis.volume.elevations_deg) == number + 1
    assert feed.problems == []


def test_a_file_that_stays_short_is_judged_in_the_end(feed):
    name, content = storm(0)
    feed.put(name, content[: len(content) * 19 // 20])
    assert not feed.timeline.entries[0].analysis.volume.complete
    assert feed.alerts == []
    assert len(feed.wait(32).alerts) == 1
    feed.put(name, content)
    assert feed.timeline.entries[0].analysis.volume.complete
    assert len(feed.alerts) == 1


def test_a_broken_file_is_told_once_and_read_when_it_is_mended(feed):
    name, content = storm(0)
    feed.put(name, b"")
    assert feed.problems == []
    assert [problem.file for problem in feed.wait(200).problems] == [str(feed.folder / name)]
    feed.put(name, content)
    assert (len(feed.timeline.entries), len(feed.problems)) == (1, 1)


def test_a_renamed_volume_is_still_there_to_be_drawn(feed):
    feed.put(*storm(0)).rename(feed.folder / "moved.bin")
    assert [entry.source.name for entry in feed.wait().timeline.entries] == ["moved.bin"]
    assert len(feed.alerts) == 1


def test_the_folder_goes_away_and_comes_back(feed, tmp_path, reads):
    feed.put(*storm(0))
    away = feed.folder.rename(tmp_path / "away")
    assert feed.wait(60).watch.away
    assert ["cannot be reached" in str(problem) for problem in feed.problems] == [True]
    put(away, *storm(1))
    away.rename(feed.folder)
    assert not feed.wait().watch.away
    assert reads == [storm(0)[0], storm(1)[0]]


def test_a_backlog_is_read_newest_first_on_every_radar_and_only_so_far(start, recently, tmp_path, reads):
    other = replace(SITE, code="Z9998")
    for step in (-40, 6, 7, 8, 9):
        put(tmp_path / "in", *storm(step, start=recently))
    put(tmp_path / "in", *storm(5, 40, recently, other))
    feed = start().wait()
    assert set(reads[:2]) == {storm(9, start=recently)[0], storm(5, 40, recently, other)[0]}
    assert reads[2:] == [storm(step, start=recently)[0] for step in (8, 7, 6)]
    ((time, u_ms),) = ((alert.time, alert.u_ms) for alert in feed.alerts)
    assert (time, u_ms) == (recently + timedelta(minutes=54), pytest.approx(10, abs=1))
    assert len(feed.finished) == 2


def test_yesterdays_storm_raises_nothing(start, tmp_path):
    put(tmp_path / "in", *storm(0))
    feed = start().wait()
    assert (len(feed.timeline.entries), feed.alerts) == (1, [])
    feed.put(*storm(1))
    assert len(feed.alerts) == 1


@pytest.mark.parametrize("minutes", [120, 14])
def test_a_restart_raises_nothing_twice_whether_or_not_it_reads_back_to_the_alert(start, recently, minutes):
    feed = start().wait()
    for step in range(1, 10):
        feed.put(*storm(step, start=recently))
    again = start(reach=timedelta(minutes=minutes)).wait()
    again.put(*storm(10, start=recently))
    assert (len(feed.alerts), again.alerts, len(again.log.waiting)) == (1, [], 1)


def test_neither_a_late_file_nor_new_levels_raise_an_alert_twice(feed):
    for step in (1, 2, 0):
        feed.put(*storm(step))
    feed.watch.case.set_conditions(replace(TYPED, levels=Levels(3.5, 6.5, time=NOON)))
    assert feed.wait().timeline.entries[0].analysis.levels.h0_msl_km == 3.5
    assert [alert.time for alert in feed.alerts] == [NOON + timedelta(minutes=6)]


def test_a_long_shift_keeps_only_so_much_and_alerts_once(start):
    feed = start(keep=3).wait()
    for step in (*range(1, 9), 0):
        feed.put(*storm(step))
    assert [entry.time for entry in feed.timeline.entries] == [NOON + timedelta(minutes=6 * k) for k in (6, 7, 8)]
    assert feed.timeline.entries[-1].analysis.cells[0].track.age == 8
    assert len(feed.alerts) == 1


def test_a_new_sounding_serves_the_volumes_to_come(start, reads):
    feed = start(Conditions()).wait()
    feed.put(*storm(0))
    assert feed.alerts == []
    early = made_up_soundings.micaps()
    feed.put("24060108.000", early.encode())
    assert len(feed.alerts) == 1
    reads.clear()
    feed.put("24060112.000", early.replace("01 08", "01 12").encode())
    feed.put("copy.000", early.encode())
    feed.put(*storm(1))
    assert [entry.analysis.levels.time.hour for entry in feed.timeline.entries] == [0, 4]
    assert (reads, len(feed.alerts), len(feed.watch.case.conditions.soundings)) == ([storm(1)[0]], 1, 2)


def test_one_volume_from_the_future_does_not_silence_the_rest(feed):
    feed.put(*storm(0, 40, datetime.now(UTC).replace(microsecond=0) + timedelta(days=400)))
    feed.put(*storm(0))
    assert [alert.time for alert in feed.alerts] == [NOON]


def test_ground_reports_that_arrive_are_passed_on(feed):
    feed.put("reports.csv", b"time (UTC),lat,lon,size_mm\n2024-06-01 12:05,23.3,113.2,30\n")
    assert [(each.lat, each.lon, each.size_mm) for each in feed.reports] == [(23.3, 113.2, 30)]
