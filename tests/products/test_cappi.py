from dataclasses import replace

import numpy as np
import pytest

from hailscope.products.cappi import Method, cappi
from hailscope.products.regions import find_regions
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import to_xy
from tests.made_up import SITE, column, volume_of

HALF_DEGREES = np.arange(0.25, 360, 0.5)


def dome(x_km, y_km, radius_km):
    """A smooth core that crosses 55 dBZ on a circle."""
    return lambda x, y, height: 60 - 5 * ((x - x_km) ** 2 + (y - y_km) ** 2) / radius_km**2


@pytest.mark.parametrize("antenna_m", [100, 1400])
@pytest.mark.parametrize("azimuth", [0, 117.3])
@pytest.mark.parametrize("range_km", [30, 100, 200])
def test_a_disc_of_known_area_measures_within_two_per_cent(range_km, azimuth, antenna_m):
    x, y = to_xy(azimuth, range_km)
    site = replace(SITE, antenna_m=antenna_m)
    volume = volume_of(dome(x, y, 6.0), site=site, azimuths=HALF_DEGREES, reach_km=range_km + 15)
    (region,) = find_regions(cappi(volume, 7.0), 55).regions
    assert region.area_km2 == pytest.approx(np.pi * 36, rel=0.02)
    assert (region.x_km, region.y_km) == pytest.approx((x, y), abs=0.2)
    assert not region.lower_bound


@pytest.mark.parametrize("range_km", [30, 100, 200])
def test_the_level_is_above_sea_level_from_a_high_site(range_km):
    volume = volume_of(lambda x, y, height: 5 * height, site=replace(SITE, antenna_m=1400))
    assert cappi(volume, 7.0).read(0, range_km)[1] == pytest.approx(35, abs=0.5)


def test_unscanned_air_is_not_clear_air():
    volume = volume_of(lambda x, y, height: np.nan * x)
    assert cappi(volume, 7.0).read(0, 100) == (Gate.EMPTY, None)
    assert cappi(volume, 7.0).read(0, 15)[0] == Gate.UNOBSERVED  # above the top beam
    assert cappi(volume, 2.0).read(0, 150)[0] == Gate.UNOBSERVED  # below the lowest
    assert cappi(volume, 7.0).read(0, 245)[0] == Gate.UNOBSERVED  # past the last gate
    assert cappi(replace(volume, missing_tilts_deg=(8.0,)), 7.0).read(0, 50)[0] == Gate.UNOBSERVED
    assert cappi(replace(volume, sweeps=volume.sweeps[:1]), 1.0).read(0, 70)[0] == Gate.UNOBSERVED


def test_missing_radials_split_a_core_into_lower_bounds():
    azimuths = np.delete(np.arange(0.5, 360), [89, 90])
    field = cappi(volume_of(column(80, 0, 200), azimuths=azimuths, reach_km=100), 7.0)
    assert field.read(80, 0)[0] == Gate.UNOBSERVED
    regions = find_regions(field, 55).regions
    assert [region.lower_bound for region in regions] == [True, True]
    assert sum(region.area_km2 for region in regions) == pytest.approx(200 - 16 * 80 * np.radians(2), rel=0.03)


def test_tilts_are_joined_by_angle_not_by_index():
    storm = column(60, 40, 120)
    plain = volume_of(storm, reach_km=100)
    turned = volume_of(storm, azimuths=np.roll(HALF_DEGREES, 333), reach_km=100)
    mixed = replace(plain, sweeps=plain.sweeps[::2] + turned.sweeps[1::2])
    assert find_regions(cappi(mixed, 7.0), 55).regions[0].area_km2 == pytest.approx(120, rel=0.02)


def test_the_three_methods_blend_two_tilts_as_defined():
    weak = volume_of(lambda x, y, height: 40 + 0 * x, elevations=[2.0], reach_km=120)
    strong = volume_of(lambda x, y, height: 60 + 0 * x, elevations=[6.0], reach_km=120)
    volume = replace(weak, sweeps=weak.sweeps + strong.sweeps)
    height = 0.1 + 100 * np.tan(np.radians(3)) + 0.59  # the 3° beam at 100 km: a quarter of the way up
    values = {method: cappi(volume, height, method).read(0, 100)[1] for method in Method}
    expected = {Method.DBZ: 45, Method.NEAREST: 40, Method.LINEAR_Z: 10 * np.log10(0.75e4 + 0.25e6)}
    assert values == pytest.approx(expected, abs=0.6)


@pytest.mark.parametrize("method", Method)
def test_a_plateau_at_exactly_the_threshold_counts(method):
    volume = volume_of(lambda x, y, height: np.where(np.hypot(x, y - 80) < 20, 55.0, np.nan), reach_km=110)
    assert find_regions(cappi(volume, 7.0, method), 55).regions[0].area_km2 > 1100
