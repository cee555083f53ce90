import numpy as np
import pytest

from hailscope import Levels, analyze, open_volume
from hailscope.hail.area_profile import area_profile
from hailscope.products.cappi import Method, cappi
from hailscope.products.regions import find_regions
from tests.made_up import column, together, volume_of


def profiles(volume, levels, *heights):
    reports = analyze(volume, levels).cells
    cells = [report.cell for report in reports]
    return [(report, area_profile(volume, report.cell, 55, *heights, cells=cells)) for report in reports[:8]]


def test_an_upright_storm_keeps_its_area_up_to_its_top():
    volume = volume_of(together(column(0, 70, 150, top_km=9), column(-60, -30, 30)), reach_km=100)
    heights = (0.3, 3, 6, 14)
    found = {round(report.x_km): each for report, each in profiles(volume, Levels(3, 6), heights)}
    assert found[0].areas_km2 == (None, pytest.approx(150, rel=0.03), pytest.approx(150, rel=0.03), 0)
    assert found[-60].areas_km2[1] == pytest.approx(30, rel=0.06)
    assert not any(found[0].lower_bounds)


def test_the_cone_of_silence_gives_a_lower_bound_and_then_nothing():
    ((_, found),) = profiles(volume_of(column(20, 0, 100), reach_km=50), Levels(3, 6), (3, 7, 12))[:1]
    assert found.lower_bounds == (False, True, False)
    assert 20 < found.areas_km2[1] < 80 and found.areas_km2[2] is None


@pytest.mark.parametrize("method", Method)
def test_working_out_only_the_cores_changes_no_region(method):
    noise = np.random.default_rng(4)
    storms = together(column(0, 30, 200), column(25, -10, 60), column(-50, 0, 60))
    azimuths = [*np.arange(0.5, 268), *np.arange(273.5, 360)]
    volume = volume_of(lambda x, y, z: storms(x, y, z) + noise.normal(0, 4, x.shape), reach_km=70, azimuths=azimuths)
    whole, cores = (find_regions(cappi(volume, 8, method, cores_dbz=dbz), 55).regions for dbz in (0, 55))
    assert cores == whole and {region.lower_bound for region in whole} == {True, False}


def test_at_the_minus_20_level_real_cells_have_the_tables_area(cases):
    volume = open_volume(cases / "nexrad" / "kdmx_2024")
    found = profiles(volume, Levels(4, 7), (7,))
    assert any(report.area.km2 for report, _ in found)
    for report, profile in found:
        assert (*profile.areas_km2, *profile.lower_bounds) == (report.area.km2, report.area.lower_bound)
