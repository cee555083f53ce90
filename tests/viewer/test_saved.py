import json
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.case.plain import to_plain
from hailscope.formats.survey import survey
from hailscope.viewer.routine import Routine, load_routine
from hailscope.viewer.saved import load_case, reopen, save_case
from hailscope.viewer.state import CAPPI, PaneSpec, Pin, View
from tests.made_up_feed import put, storm
from tests.made_up_soundings import H20_KM

STORED = Path(__file__).parents[1] / "stored"
FIRST = STORED / "case-1.hailcase"


def saved_in(folder, data="data"):
    sources = tuple(survey([put(folder / data, *storm(step)) for step in range(3)]))
    save_case(replace(load_case(FIRST), sources=sources, current=sources[1]), folder / "a.hailcase")
    return folder / "a.hailcase"


def test_version_1_of_a_case_opens():
    saved = load_case(FIRST)
    conditions, source = saved.conditions, saved.current
    assert (source.name, len(saved.sources)) == ("second.bin", 2)
    assert conditions.levels.h20_msl_km == 7.0
    assert replace(conditions, levels=None).levels_for(conditions.site, source.time).h20_msl_km == pytest.approx(H20_KM)
    assert conditions.chosen is conditions.soundings[0]
    assert (conditions.settings.area.limit_km2, conditions.site.antenna_m) == (80, 100)
    assert (saved.layout.panes[1], saved.layout.view) == (PaneSpec(CAPPI, height=6.5), View(10, 20, 100))
    assert saved.pins == (Pin(1, "second.bin", "region", ((1.0, 2.0),)),)
    assert (saved.notes, saved.official[0].kind) == ("咸宁 14:20 降雹", "hail_index")


def test_version_1_of_the_routine_opens(home):
    shutil.copy(STORED / "routine-1.json", home / "routine.json")
    assert load_routine() == Routine("products", (PaneSpec(CAPPI), PaneSpec(elevation_deg=1.5)), ("csv", "geojson"))


def test_saving_changes_nothing(tmp_path):
    first, again = load_case(FIRST), load_case(saved_in(tmp_path))
    assert to_plain(again.conditions.soundings) == to_plain(first.conditions.soundings)
    assert (again.official, again.layout, again.pins) == (first.official, first.layout, first.pins)
    assert again.conditions.settings == first.conditions.settings


def test_the_folder_moves_and_then_the_case_file_alone(tmp_path):
    saved_in(tmp_path / "old")
    path = (tmp_path / "old").rename(tmp_path / "新") / "a.hailcase"
    for _ in range(2):
        saved = load_case(path)
        case, missing = reopen(saved)
        assert (len(case.sources), missing, saved.current.files[0].path.parent) == (3, [], tmp_path / "新" / "data")
        save_case(saved, path)
        path = path.replace(tmp_path / "a.hailcase")


def test_a_site_that_was_remembered_goes_with_the_case(tmp_path, monkeypatch):
    saved = load_case(saved_in(tmp_path))
    site, saved = saved.conditions.site, replace(saved, conditions=replace(saved.conditions, site=None))
    assert reopen(replace(saved, known_site=site))[0].conditions.site is None
    monkeypatch.setattr("hailscope.case.placing.locate", lambda volume, override: replace(volume, site=type(site)()))
    assert reopen(replace(saved, known_site=site))[0].conditions.site == site


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has names that are not Unicode")
def test_a_gbk_folder_name_is_kept(tmp_path):
    case, missing = reopen(load_case(saved_in(tmp_path, os.fsdecode("雷达".encode("gbk")))))
    assert (len(case.sources), missing) == (3, [])


@given(st.randoms(), st.sampled_from([None, -7, 1e400, "x", [], {}, [[]], True]))
def test_a_damaged_case_opens_or_is_refused_by_name(tmp_path_factory, random, junk):
    document = parent = json.loads(FIRST.read_bytes())
    while True:
        key = random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key] and random.random() < 0.8):
            break
        parent = parent[key]
    parent[key] = junk
    path = tmp_path_factory.getbasetemp() / "damaged.hailcase"
    path.write_text(json.dumps(document))
    try:
        assert isinstance(load_case(path).notes, str)
    except HailscopeError as error:
        assert error.file == str(path)
