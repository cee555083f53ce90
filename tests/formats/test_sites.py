import json
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.opening import open_volume
from hailscope.formats.site_book import SiteBook
from hailscope.formats.sites import locate, site_key
from hailscope.radar.site import Site
from tests.formats import made_up_level2 as made
from tests.made_up import NOON, SITE, column, volume_of

BLANK = replace(volume_of(column(1, 1, 1), elevations=[0.5], reach_km=2), simulated=False)
STANDARD = replace(BLANK, format="cinrad-standard")
LEGACY = replace(BLANK, format="cinrad-legacy", site=Site("Z9999", band="S"))
PLACE = Site(lat=20.0, lon=110.0, antenna_m=50.0)


def message_1(folder, name):
    (folder / name).write_bytes(made.legacy())
    return open_volume(folder / name)


def test_the_table_gives_the_ground_and_says_so(tmp_path):
    for _ in range(2):
        volume = message_1(tmp_path, "ktlx19990503_235621")
        assert volume.site == Site("KTLX", None, 35.33306, -97.2775, 370, "S")
        assert "ground's height" in volume.warnings[0]
    SiteBook.load().remember(replace(volume.site, antenna_m=390))
    volume = message_1(tmp_path, "KTLX19990503_235621")
    assert (volume.site.antenna_m, volume.warnings) == (390, ())


def test_nothing_is_guessed(tmp_path):
    assert message_1(tmp_path, "KVWX_20050626").site == Site("KVWX", None, 38.26, -87.7247, None, "S")
    assert message_1(tmp_path, "KTLX_or_KFDR").site == Site(band="S")
    assert message_1(tmp_path, "Z_RADR_I_Z9002_20240601040000_O_DOR_SA_CAP.bin").site == Site("Z9002", band="S")
    assert not locate(LEGACY).site.located


def test_the_override_wins_then_the_file_then_the_book():
    SiteBook.load().remember(replace(SITE, lat=31.0, name="Here"))
    assert locate(LEGACY).site.lat == 31
    assert locate(STANDARD).site == replace(SITE, name="Here")
    moved = locate(STANDARD, override=PLACE)
    assert moved.site == Site("Z9999", "Here", 20, 110, 50, "S")
    assert "30.000°, 115.000°" in moved.warnings[0]
    assert SiteBook.load().get("z9999").lat == 31


def test_a_real_standard_file_teaches_the_book_its_own_site():
    locate(replace(STANDARD, simulated=True))
    assert SiteBook.load().sites == ()
    locate(STANDARD, override=PLACE)
    assert locate(LEGACY).site == SITE
    locate(replace(STANDARD, site=replace(SITE, antenna_m=120.0)))
    assert locate(LEGACY).site.antenna_m == 120


def test_the_band_of_a_site_corrects_that_of_a_legacy_layout():
    SiteBook.load().remember(replace(SITE, band="C"))
    assert (locate(LEGACY).site.band, locate(STANDARD).site.band) == ("C", "S")


def test_files_with_no_code_are_asked_for_once_a_series(tmp_path):
    def named(name):
        return replace(LEGACY, site=Site(), name=str(tmp_path / name))

    SiteBook.load().remember(replace(PLACE, code=site_key(named("north/2024060112.00A"))))
    later = locate(named("north/2024060207.54A"))
    assert later.site == PLACE
    assert "names no site" in later.warnings[0]
    assert not locate(named("south/2024060112.00A")).site.located
    assert not locate(named("north/other_2024060112.00A")).site.located


def test_a_clock_shift_moves_cinrad_times_once():
    book = SiteBook.load()
    book.remember(SITE, clock_shift_h=-8)
    book.remember(replace(SITE, name="Renamed"))
    volume = locate(locate(LEGACY))
    assert volume.time == volume.sweeps[0].time == NOON - timedelta(hours=8)
    assert len(volume.warnings) == 1
    assert locate(replace(LEGACY, format="odim")).time == NOON


def test_version_1_opens(home):
    row = {
        "code": "Z9200",
        "name": "广州",
        "lat": 23.0,
        "lon": 113.4,
        "antenna_m": 179,
        "band": "S",
        "clock_shift_h": 8,
    }
    (home / "sites.json").write_text(json.dumps({"format": "hailscope-sites", "version": 1, "sites": [row]}))
    book = SiteBook.load()
    assert (book.sites, book.clock_shift_h("Z9200")) == ((Site("Z9200", "广州", 23.0, 113.4, 179, "S"),), 8)
    book.forget("Z9200")
    assert SiteBook.load().sites == ()


@pytest.mark.parametrize(
    "text",
    [
        "{",
        '{"format": "hailscope-sites", "version": 9}',
        '{"format": "hailscope-sites", "version": 1, "sites": [3]}',
        '{"format": "hailscope-sites", "version": 1, "sites": [{"code": "A", "lat": "north", "lon": 1}]}',
    ],
)
def test_a_book_that_cannot_be_read_is_a_warning_and_is_left_alone(home, text):
    (home / "sites.json").write_text(text)
    volume = locate(STANDARD)
    assert volume.site == SITE
    assert "sites.json" in volume.warnings[0]
    with pytest.raises(HailscopeError):
        SiteBook().remember(SITE)
    assert (home / "sites.json").read_text() == text


def test_a_home_that_cannot_be_written_does_not_fail_an_opening(home, monkeypatch):
    (home / "file").touch()
    monkeypatch.setenv("HAILSCOPE_HOME", str(home / "file" / "home"))
    assert locate(STANDARD).site == SITE
    with pytest.raises(HailscopeError, match="could not be written"):
        SiteBook.load().remember(SITE)


@pytest.mark.parametrize("fault", [{"code": None}, {"lat": 115.0}, {"lon": float("nan")}, {"antenna_m": -999}])
def test_an_impossible_site_stores_nothing(fault):
    with pytest.raises(HailscopeError, match="cannot be stored"):
        SiteBook.load().remember(replace(SITE, code="GOOD"), replace(SITE, **fault))
    assert SiteBook.load().sites == ()


def test_two_processes_lose_nothing_and_never_import_pyart():
    script = """
import sys
from hailscope.formats.nexrad.stations import station
from hailscope.formats.sites import Site, SiteBook
assert station("KTLX").located and "pyart" not in sys.modules
book = SiteBook.load()
print(flush=True), input()
for number in range(25):
    book.remember(Site(f"{sys.argv[1]}{number}", None, 1, 2, 3))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen([sys.executable, "-c", script, "A"], **pipes) as one,
        subprocess.Popen([sys.executable, "-c", script, "B"], **pipes) as other,
    ):
        for writer in (one, other):
            writer.stdout.readline()
        for writer in (one, other):
            writer.stdin.write(b"\n")
            writer.stdin.flush()
    assert len(SiteBook.load().sites) == 50


def test_an_antenna_at_0_m_is_the_last_resort_and_is_warned_of():
    volume = volume_of(column(0, 5, 9), site=Site("Z9001", None, 30.0, 115.0, 0.0, "S"), elevations=[0.5], reach_km=9)
    located = locate(volume)
    assert located.site.antenna_m == 0
    assert "0 m" in located.warnings[0]
    SiteBook.load().remember(Site("Z9001", None, 30.0, 115.0, 1400.0))
    assert (locate(volume).site.antenna_m, locate(volume).warnings) == (1400, ())
