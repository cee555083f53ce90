from dataclasses import replace

import numpy as np
import pytest

from hailscope import HailscopeError, open_volume
from hailscope.products.columns import column_products
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import height_above_arl_km
from hailscope.radar.site import Site
from tests.made_up import column, volume_of

FINE = tuple(np.arange(0.5, 14, 0.5))


def made(dbz_at, **more):
    return volume_of(dbz_at, **{"reach_km": 100, "gate_km": 0.5, **more})


def slab(dbz, top_msl_km):
    return lambda x, y, height: np.where((height <= top_msl_km) & (x > 0), dbz, np.nan)


def products(volume):
    return column_products(volume, vil_cap_dbz=55)


@pytest.mark.parametrize(("dbz", "water_g_m3"), [(40, 0.664), (55, 4.78), (65, 4.78)])
def test_vil_of_a_uniform_slab_is_its_capped_water_content_times_its_depth(dbz, water_g_m3):
    found = products(made(slab(dbz, 8.1), elevations=FINE))
    assert found.composite.read(60, 0)[1] == pytest.approx(dbz)
    assert found.vil.read(60, 0)[1] == pytest.approx(water_g_m3 * 8, rel=0.04)
    assert found.vil_density.read(60, 0)[1] == pytest.approx(water_g_m3, rel=0.03)
    assert not found.vil.is_lower_bound(60, 0)
    assert found.vil.read(-60, 0) == (Gate.EMPTY, None)


def test_the_echo_top_is_interpolated_between_beams_and_is_above_sea_level():
    site = Site("HIGH", None, 30, 100, 1500, "S")
    found = products(made(lambda x, y, height: 58 - 4 * height + 0 * x, site=site))
    for ground_km in (45, 60, 80):
        assert found.echo_top.read(ground_km, 0)[1] == pytest.approx(10, abs=0.05)
        assert found.vil_density.read(ground_km, 0)[1] == pytest.approx(found.vil.read(ground_km, 0)[1] / 8.5, abs=0.02)


def test_under_the_cone_of_silence_values_are_lower_bounds_and_nothing_is_empty():
    found = products(made(slab(50, 12)))
    assert found.echo_top.read(20, 0)[1] == pytest.approx(height_above_arl_km(20, 19.5) + 0.1, abs=0.1)
    assert all(field.is_lower_bound(20, 0) for field in (found.composite, found.vil, found.echo_top))
    assert found.top_unscanned[found.vil.bin_at(20, 0)]
    assert found.vil_density.read(20, 0) == found.vil.read(-8, 0) == (Gate.UNOBSERVED, None)
    assert not found.echo_top.is_lower_bound(60, 0)


def test_tilts_are_joined_by_angle_and_ground_range_not_by_index():
    storm = column(30, 30, 20)
    plain, other = made(storm), made(storm, azimuths=np.roll(np.arange(0.25, 360, 0.5), 222), gate_km=0.25)
    mixed = replace(plain, sweeps=plain.sweeps[::2] + other.sweeps[1::2])
    assert products(mixed).vil.read(30, 30)[1] == pytest.approx(products(plain).vil.read(30, 30)[1], rel=0.01)
    # Were slant range taken for ground range, the top tilts would put the core 2.5 km further out.
    assert products(mixed).composite.read(32.8, 32.8)[1] < 52


def test_a_missing_sector_or_cut_is_never_read_as_clear():
    whole = made(slab(50, 9))
    gapped = made(slab(50, 9), azimuths=[*np.arange(0.5, 80), *np.arange(100.5, 260), *np.arange(280.5, 360)])
    found = products(replace(whole, sweeps=(whole.sweeps[0], gapped.sweeps[1], *whole.sweeps[2:])))
    assert found.vil.is_lower_bound(60, 0) and not found.vil.is_lower_bound(40, 40)
    assert (found.vil.read(-60, 0)[0], found.vil.read(-40, 40)[0]) == (Gate.UNOBSERVED, Gate.EMPTY)
    lost = products(replace(whole, sweeps=whole.sweeps[:2] + whole.sweeps[3:], missing_tilts_deg=(2.4,)))
    assert lost.vil.is_lower_bound(40, 40)
    assert lost.vil.read(40, 40)[1] < products(whole).vil.read(40, 40)[1]


def test_clear_air_gives_empty_fields():
    found = products(made(lambda x, y, height: np.nan * x))
    assert found.composite.read(50, 0) == found.echo_top.read(50, 0) == (Gate.EMPTY, None)
    assert found.composite.read(150, 0) == (Gate.UNOBSERVED, None)


@pytest.mark.parametrize(("change", "cause"), [({"elevations": (0.5,)}, "two tilts"), ({"site": Site()}, "site")])
def test_what_cannot_make_columns_is_refused(change, cause):
    with pytest.raises(HailscopeError, match=cause):
        products(made(slab(50, 9), **change))


def test_echo_tops_match_the_operational_product_of_ktlx(cases):
    from benchmarks.compare_level3_columns import KFT_KM, operational

    folder = cases / "level3" / "ktlx_2013"
    top = column_products(open_volume(folder), vil_cap_dbz=56).echo_top
    azimuth, ground, tops_kft = operational(folder, "EET")
    ours = top.coding.values[top.codes[top.rows_at(azimuth)][:, top.columns_at(ground)]]
    within_six_tilts = (tops_kft > 0) & (tops_kft * KFT_KM < height_above_arl_km(ground, 3.1) + 0.39)
    assert abs(np.nanmedian((ours - tops_kft * KFT_KM)[within_six_tilts])) < 0.5
