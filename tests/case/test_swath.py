from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from hailscope import HailscopeError, Levels
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.swath import Swath
from hailscope.formats.survey import survey
from hailscope.hail.grid import hail_grid
from hailscope.hail.settings import HailSettings
from hailscope.radar.coding import Gate
from tests.made_up import NOON, column, volume_of
from tests.made_up_case import write_volume

LEVELS = Levels(4, 7)
PLACES_KM = (-12, -4, 4, 12)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A core 3 km wide that moves 8 km east between volumes."""
    folder = tmp_path_factory.mktemp("swath")
    for step, x_km in enumerate(PLACES_KM):
        time = NOON + timedelta(minutes=6 * step)
        write_volume(folder, volume_of(column(x_km, 55, 8, top_km=12), time=time, reach_km=80, gate_km=0.5))
    return folder


@pytest.fixture
def case(folder):
    case = Case(Conditions(LEVELS))
    case.add(*survey([folder]))
    for source in case.pending():
        case.analyse(source)
    return case


def through(swath, case, index, keep=lambda entries: entries):
    (timeline,) = case.timelines.values()
    timeline = replace(timeline, entries=keep(timeline.entries))
    return swath.through(case, timeline, timeline.entries[index])


def test_the_swath_is_an_unbroken_track_up_to_the_shown_volume(case):
    swath = Swath()
    field = through(swath, case, 2)
    mesh = hail_grid(case.volume(case.sources[0]), LEVELS, HailSettings()).mesh()
    peak = np.nanmax(mesh.coding.values[mesh.codes])
    along = [max(field.read(x, y)[1] for y in (54.6, 55, 55.4)) for x in np.arange(-12, 4.1, 0.5)]
    assert 0.8 * peak < min(along) and max(along) < 1.15 * peak
    assert field.read(12, 55) == field.read(-20, 55) == field.read(-4, 63) == (Gate.EMPTY, None)
    assert field.read(5, 5) == field.read(0, 100) == (Gate.UNOBSERVED, None)
    assert not field.is_lower_bound(-8, 55)
    assert through(swath, case, 3).read(12, 55)[1] > 0.8 * peak
    assert np.array_equal(through(swath, case, 2).codes, field.codes)


def test_a_step_reads_only_the_new_volume_and_new_levels_start_afresh(case, monkeypatch):
    swath, read, volume = Swath(), [], case.volume
    before = through(swath, case, 2).read(4, 55)[1]
    monkeypatch.setattr(case, "volume", lambda source: read.append(source) or volume(source))
    through(swath, case, 3), through(swath, case, 1)
    assert len(read) == 1
    case.set_conditions(Conditions(Levels(6, 9)))
    assert through(swath, case, 2).read(4, 55)[1] < 0.9 * before


def test_nothing_is_painted_across_a_gap_and_the_rest_is_a_lower_bound(case):
    def late(entries):
        return entries[0], replace(entries[3], time=entries[0].time + timedelta(minutes=40))

    field = through(Swath(), case, 1, late)
    assert field.read(0, 55) == (Gate.EMPTY, None) and field.is_lower_bound(12, 55)


def test_without_levels_it_is_refused(case):
    case.set_conditions(Conditions())
    with pytest.raises(HailscopeError, match="heights"):
        through(Swath(), case, 1)
