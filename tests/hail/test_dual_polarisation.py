from dataclasses import replace

import numpy as np
import pytest

from hailscope import HailscopeError, Levels
from hailscope.environment.levels import levels_of
from hailscope.environment.sounding import Profile, Reading, Sounding
from hailscope.hail.hdr import hdr_db, hdr_field
from hailscope.hail.hsda import MeltingHeights, hsda_field, melting_heights, size_classes
from hailscope.radar.coding import Gate
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, ZDR
from tests.made_up import volume_of

HEIGHTS = MeltingHeights(4, 8, wet_bulb=True)


def sweep_of(dbz, zdr, correlation):
    """Echo to the east. The polarimetric moments have other rays and gates, and end at 60 km."""

    def sweep(value, **axes):
        return volume_of(lambda x, y, _: np.where(x > 0, value, np.nan), elevations=(0.5,), **axes).sweeps[0]

    other = {"reach_km": 60, "gate_km": 0.5, "azimuths": np.roll(np.arange(0.25, 360, 0.5), 360)}
    sweeps = {REFLECTIVITY: sweep(dbz, reach_km=90), ZDR: sweep(zdr, **other), CORRELATION: sweep(correlation, **other)}
    return replace(sweeps[REFLECTIVITY], moments={name: each.moments[REFLECTIVITY] for name, each in sweeps.items()})


def test_hdr_follows_the_three_pieces_of_the_rain_line():
    assert hdr_db(np.full(4, 58.0), np.array([-1, 0, 1, 3])).tolist() == [31, 31, 12, -2]


def test_hdr_is_unknown_without_zdr_and_above_the_melting_level():
    sweep = sweep_of(58, 1, 0.95)
    field = hdr_field(sweep)
    assert field.read(40, 0)[1] == pytest.approx(12)
    assert (field.read(70, 0)[0], field.read(-40, 0)[0]) == (Gate.UNOBSERVED, Gate.EMPTY)
    low = hdr_field(sweep, melting_arl_km=0.3)
    assert (low.read(20, 0)[0], low.read(40, 0)[0]) == (Gate.VALUE, Gate.UNOBSERVED)


@pytest.mark.parametrize(
    ("dbz", "zdr", "correlation", "height", "size"),
    [
        (53, 0, 0.98, 9, 1),
        (70, -0.8, 0.9, 9, 3),
        (62, 0.4, 0.96, 6, 2),
        (62, 0.5, 0.95, 3.5, 2),
        (62, 0.5, 0.92, 2.5, 2),
        (55, 1.5, 0.95, 1.5, 1),
        (60, 0.5, 0.93, 0.5, 2),
        (66, -0.2, 0.88, 0.5, 3),
        (82, 2.1, 0.88, 0.5, 1),
    ],
)
def test_gates_in_the_middle_of_a_published_class_get_it(dbz, zdr, correlation, height, size):
    assert size_classes(*np.array([[dbz], [zdr], [correlation], [height]]), HEIGHTS).tolist() == [size]


@pytest.mark.parametrize(
    ("moments", "expected"),
    [
        ((66, -0.2, 0.88), (Gate.VALUE, 3)),
        ((54, 3.5, 0.99), (Gate.EMPTY, None)),
        ((45, 0, 0.99), (Gate.EMPTY, None)),
        ((66, -0.2, 0.5), (Gate.UNOBSERVED, None)),
    ],
    ids=["giant hail", "heavy rain", "graupel", "clutter"],
)
def test_only_rain_with_hail_is_sized(moments, expected):
    assert hsda_field(sweep_of(*moments), 0.1, HEIGHTS).read(40, 0) == expected


def test_a_core_beyond_the_polarimetric_range_is_unknown():
    assert hsda_field(sweep_of(66, -0.2, 0.88), 0.1, HEIGHTS).read(70, 0)[0] == Gate.UNOBSERVED


def test_wet_bulb_heights_come_from_a_sounding_and_typed_levels_only_stand_in():
    dry = [Reading(1000 * np.exp(-km / 8), km, 28 - 7 * km, 13 - 7 * km) for km in range(13)]
    sounding = Sounding(Profile.of(dry))
    found = melting_heights(levels_of(sounding), sounding)
    assert found.wet_bulb and 3 < found.zero_msl_km < 3.6
    assert melting_heights(Levels(4, 7), sounding) == MeltingHeights(4, 7.75, wet_bulb=False)
    with pytest.raises(HailscopeError):
        melting_heights(None, None)
