from dataclasses import replace

import numpy as np
import pytest

from hailscope import Levels, Site
from hailscope.case.conditions import Conditions
from hailscope.environment.sounding import Profile, Reading, Sounding
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, VELOCITY, ZDR
from hailscope.viewer.palettes import palette_for
from hailscope.viewer.picture import make_picture
from hailscope.viewer.products import PRODUCTS, available
from hailscope.viewer.state import PaneSpec
from tests.made_up import SITE, column, volume_of

TYPED = Conditions(Levels(4, 7))
NEED_LEVELS = ("POSH", "MESH", "MESH75", "MESH95", "HSDA")
DERIVED = ("CR", "VIL", "ET", "VILD", "HDR", "DEALIASED", "SRM", *NEED_LEVELS)


@pytest.fixture(scope="module")
def volume():
    """A hailstorm 50 km to the east, in a west wind of 15 m/s."""
    formulas = {
        REFLECTIVITY: column(50, 0, 100, top_km=11),
        VELOCITY: lambda x, y, _: 15 * x / np.hypot(x, y),
        ZDR: lambda x, y, _: 0 * x,
        CORRELATION: lambda x, y, _: 0 * x + 0.88,
    }
    made = {name: volume_of(formula, reach_km=70, gate_km=1) for name, formula in formulas.items()}
    sweeps = (
        replace(sweep, moments={name: each.sweeps[i].moments[REFLECTIVITY] for name, each in made.items()})
        for i, sweep in enumerate(made[REFLECTIVITY].sweeps)
    )
    return replace(made[REFLECTIVITY], sweeps=tuple(sweeps))


@pytest.mark.parametrize("key", DERIVED)
def test_every_field_shows_the_storm_in_a_colour(volume, key):
    picture = make_picture(volume, PaneSpec(key, motion_ms=(5, 0)), TYPED)
    assert key in picture.products and not picture.excuse
    assert palette_for(picture.product.scale, "pup").steps_of(picture.field.read(50, 0)[1]) > 0


def test_no_two_products_share_a_digit():
    digits = [product.digit for product in PRODUCTS.values() if product.digit]
    assert sorted(digits) == list("0123456789")


@pytest.mark.parametrize("key", [*NEED_LEVELS, "SRM", "SWATH"])
def test_a_product_that_lacks_something_says_so(volume, key):
    picture = make_picture(volume, PaneSpec(key), Conditions())
    assert picture.field is None and picture.excuse


@pytest.mark.parametrize("key", [*DERIVED, "SWATH"])
def test_no_site_and_an_rhi_give_a_field_or_an_excuse(volume, key):
    rhi = replace(volume, sweeps=(replace(volume.sweeps[0], mode="rhi"),))
    assert key not in available(rhi) and make_picture(rhi, PaneSpec(key), TYPED).excuse
    picture = make_picture(replace(volume, site=Site()), PaneSpec(key, motion_ms=(5, 0)), TYPED)
    assert (picture.field is not None) == (key in ("HDR", "DEALIASED", "SRM")) == (not picture.excuse)


def test_storm_relative_velocity_names_the_motion_that_it_takes_away(volume):
    picture = make_picture(volume, PaneSpec("SRM", motion_ms=(15, 0)), TYPED)
    assert picture.title.endswith("(storm 270°/15 m/s)") and picture.field.read(50, 0)[1] == pytest.approx(0, abs=0.05)
    winds = [Reading(1000 * np.exp(-km / 8), km, 28 - 7 * km, 10 - 7 * km, 270, 4 + 2 * km) for km in range(13)]
    picture = make_picture(volume, PaneSpec("SRM"), Conditions(chosen=Sounding(Profile.of(winds))))
    assert picture.title.endswith("(mean wind 270°/10 m/s)")
    assert picture.field.read(50, 0)[1] == pytest.approx(5, abs=0.05)


def test_titles_say_what_stands_in_and_warn_off_s_band(volume):
    assert make_picture(volume, PaneSpec("HSDA"), TYPED).title == "Hail size class 0.5° (dry-bulb levels stand in)"
    c_band = replace(volume, site=replace(SITE, band="C"))
    assert all("on C band" in make_picture(c_band, PaneSpec(key), TYPED).title for key in ("HSDA", "HDR", "MESH"))


def test_the_swath_is_made_only_when_it_is_shown(volume):
    field = make_picture(volume, PaneSpec("MESH"), TYPED, swath=pytest.fail).field
    assert make_picture(volume, PaneSpec("SWATH"), TYPED, swath=lambda: field).field is field
