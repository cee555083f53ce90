from dataclasses import replace

import numpy as np
import pytest

from hailscope import HailscopeError, Levels
from hailscope.hail.grid import Refit, hail_grid
from hailscope.hail.settings import HailSettings
from hailscope.radar.coding import Gate
from tests.made_up import SITE, volume_of

LEVELS = Levels(4.1, 7.1)
FINE = tuple(np.arange(0.4, 13, 0.25))


def slab(dbz, top_msl_km=11.1, **more):
    def dbz_at(x, y, height):
        return np.where((height <= top_msl_km) & (x > 0), dbz, np.nan)

    return volume_of(dbz_at, **{"reach_km": 80, "gate_km": 1, "elevations": FINE, **more})


def exact_shi(dbz):
    """Half of the 3 km from 0 °C to −20 °C counts, and all of the 4 km above."""
    return 0.0005 * min(1, (dbz - 40) / 10) * 10 ** (0.084 * dbz) * 5.5


@pytest.mark.parametrize("dbz", [48, 60])
def test_a_uniform_slab_gives_the_integral_and_the_published_fits(dbz):
    grid = hail_grid(slab(dbz), LEVELS, HailSettings())
    shi = exact_shi(dbz)
    assert grid.shi().read(60, 0)[1] == pytest.approx(shi, rel=0.03)
    assert grid.posh().read(60, 0)[1] == pytest.approx(29 * np.log(shi / 109) + 50, abs=1.5)
    sizes = [grid.mesh(refit).read(60, 0)[1] for refit in (None, *Refit)]
    assert sizes == pytest.approx([2.54 * shi**0.5, 15.096 * shi**0.206, 22.157 * shi**0.212], rel=0.02)
    assert not grid.mesh().is_lower_bound(60, 0)


def test_the_newer_fits_leave_weak_cells_blank():
    grid = hail_grid(slab(43), LEVELS, HailSettings())
    assert grid.mesh().read(60, 0)[1] == pytest.approx(2.54 * exact_shi(43) ** 0.5, rel=0.03)
    assert grid.mesh(Refit.PERCENTILE_95).read(60, 0) == (Gate.EMPTY, None)


@pytest.mark.parametrize(("band", "wanted", "dbz"), [("C", True, 57.286), ("C", False, 55), ("S", True, 55)])
def test_only_c_band_is_corrected_and_only_when_asked(band, wanted, dbz):
    grid = hail_grid(slab(55, site=replace(SITE, band=band)), LEVELS, HailSettings(c_band_correction=wanted))
    assert grid.shi().read(60, 0)[1] == pytest.approx(exact_shi(dbz), rel=0.03)


def test_the_warning_threshold_follows_the_settings():
    volume = slab(55, site=replace(SITE, antenna_m=1100), elevations=(1, 5))
    assert hail_grid(volume, LEVELS, HailSettings()).warning_threshold == pytest.approx(51.5)
    assert hail_grid(volume, LEVELS, HailSettings(wt_from_sea_level=True)).warning_threshold == pytest.approx(114.75)


def test_a_hail_layer_that_was_not_scanned_is_never_harmless():
    grid = hail_grid(slab(55), LEVELS, HailSettings())
    posh, mesh = grid.posh(), grid.mesh()
    assert posh.read(10, 0) == posh.read(20, 0) == posh.read(-20, 0) == (Gate.UNOBSERVED, None)
    assert mesh.read(28, 0)[1] > 5 and mesh.is_lower_bound(28, 0) and mesh.is_lower_bound(40, 0)
    assert posh.read(-60, 0) == (Gate.EMPTY, None)


def test_without_levels_it_is_refused():
    with pytest.raises(HailscopeError, match="0 °C and −20 °C"):
        hail_grid(slab(55, elevations=(1, 5)), None, HailSettings())
