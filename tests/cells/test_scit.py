import math
from dataclasses import replace

import numpy as np
import pytest

from hailscope.analysis.settings import CINRAD, WSR88D
from hailscope.cells.cell import Component, PolarBox
from hailscope.cells.grid import scit_height_arl_km
from hailscope.cells.scit import associate, cell_of, identify_cells, liquid_water_g_m3, merge, thin
from tests.made_up import VCP21, column, together, volume_of

SCIT = CINRAD.scit


def part(tilt, x=0.0, dbz=50.0, *, y=60.0, mass=1.0):
    height = float(scit_height_arl_km(math.hypot(x, y), VCP21[tilt]))
    return Component(tilt, VCP21[tilt], 40, x, y, height, dbz, mass, 20, PolarBox(0, 1, 0, 1))


def cell(tilts, x=0.0, dbz=50.0, y=60.0):
    return cell_of([part(tilt, x, dbz, y=y) for tilt in tilts], VCP21, SCIT)


def places(stacks):
    return [[component.x_km for component in stack] for stack in stacks]


def test_association_takes_the_heaviest_within_the_smallest_radius():
    assert places(associate([[part(0)], [part(1, 4), part(1, 1)]], SCIT)) == [[0, 4]]
    assert places(associate([[part(0)], [part(1, 6), part(1, 5)]], SCIT)) == [[0, 5]]
    assert places(associate([[part(0, 7), part(0, 1)], [part(1)]], SCIT)) == [[1, 0]]


def test_association_needs_adjacent_tilts_within_10_km():
    assert places(associate([[part(0)], [part(1, 10)], [part(2, 20.1)]], SCIT)) == [[0, 10]]
    assert associate([[part(0)], [], [part(2)]], SCIT) == []


def test_liquid_water_follows_the_operational_table():
    assert [liquid_water_g_m3(dbz) for dbz in (40, 55, 56, 70)] == [0.66, 4.77, 5.4, 5.4]


def test_vil_by_hand_and_its_cap_in_each_profile():
    tan = [math.tan(math.radians(angle)) for angle in (1.0, 0.5, 2.4)]
    depth = 60 * tan[0] + 3600 / (2 * 1.21 * 6371) + 30 * (tan[2] - tan[1])
    stack = [part(0, dbz=65), part(1, dbz=65)]
    assert cell_of(stack, VCP21, CINRAD.scit).vil == pytest.approx(4.77 * depth, rel=1e-4)
    assert cell_of(stack, VCP21, WSR88D.scit).vil == pytest.approx(5.40 * depth, rel=1e-4)


def test_attributes():
    found = cell_of([part(1, 0, 55), part(2, 4, 55, mass=3), part(3, 4, 40, mass=1e-9)], VCP21, SCIT)
    assert found.x_km == pytest.approx(3, abs=0.06)
    assert found.max_height_arl_km == found.components[1].height_arl_km
    assert not found.base_on_lowest and not found.top_on_highest
    middle = (found.base_arl_km + found.max_height_arl_km) / 2
    assert (found.position_at(middle), found.position_at(30)) == (pytest.approx((2, 60)), (4, 60))


def test_merging():
    low, high = cell([0, 1]), cell([3, 4], 3, 60)
    (joined,) = merge([low, high], SCIT)
    assert (joined.vil, joined.max_dbz, joined.top_arl_km) == (low.vil + high.vil, 60, high.top_arl_km)
    assert joined.x_km == pytest.approx(3 * high.mass / (low.mass + high.mass))
    assert len(merge([low, cell([3, 4], 10.1)], SCIT)) == 2
    assert len(merge([low, cell([1, 2], 3)], SCIT)) == 2
    assert len(merge([low, cell([5, 6])], SCIT)) == 2
    assert len(merge([cell([0, 1], y=30), cell([5, 6], y=30)], SCIT)) == 1
    assert len(merge([cell([0, 1], y=200), cell([3, 4], y=200)], SCIT)) == 1


def test_deletion():
    weak, strong, deep = cell([0, 1], 0, 40), cell([0, 1], 5, 55), cell(range(7), 8, 31)
    assert thin([weak, strong], SCIT) == thin([strong, weak], SCIT) == [strong]
    assert thin([cell([0, 1], 0, 60), deep], SCIT) == [deep]
    assert len(thin([weak, cell([0, 1], 8, 55)], SCIT)) == 2
    assert len(thin([cell([0, 1], -2.1), deep], SCIT)) == 2


@pytest.mark.parametrize(("step", "gate_km"), [(0.5, 0.25), (0.9, 0.3), (0.99, 1.0), (1.5, 0.5), (2.0, 1.0)])
@pytest.mark.parametrize("profile", [CINRAD, WSR88D])
def test_storms_are_found_and_ranked_on_any_scan(step, gate_km, profile):
    storms = together(column(0, 70, 150), column(-50, -30, 60, top_km=8))
    azimuths = (np.arange(0, 362, step) + 200.2) % 360
    volume = volume_of(storms, azimuths=azimuths, gate_km=gate_km, reach_km=110, elevations=VCP21[:7])
    cells = identify_cells(volume, profile.scit)
    assert [(cell.x_km, cell.y_km) for cell in cells] == [pytest.approx(xy, abs=1) for xy in ((0, 70), (-50, -30))]
    assert [cell.top_on_highest for cell in cells] == [True, False]
    assert identify_cells(volume, replace(profile.scit, max_cells=1, max_vil=20))[0].vil == 20


def test_missing_radials_aloft_lower_the_ceiling():
    whole = volume_of(column(60, 0, 100), gate_km=1, reach_km=100)
    holed = volume_of(column(60, 0, 100), gate_km=1, reach_km=100, azimuths=np.arange(180.5, 360))
    (found,) = identify_cells(replace(whole, sweeps=whole.sweeps[:3] + holed.sweeps[3:]), SCIT)
    assert found.top_on_highest and found.ceiling_arl_km == found.top_arl_km < 3


def test_rain_all_round_the_radar_and_a_clear_sky():
    rain = volume_of(lambda x, y, height: np.where(height < 4, 42.0, np.nan), gate_km=1, reach_km=60)
    assert [cell.max_dbz for cell in identify_cells(rain, WSR88D.scit)] == [42]
    assert identify_cells(volume_of(lambda x, y, height: np.nan, gate_km=1, reach_km=20), WSR88D.scit) == ()
