"""Each detector against simulated storms, with noise and aliasing, and their near twins."""

import json
from dataclasses import replace
from functools import cache
from math import dist

import numpy as np
import pytest

from hailscope.base.i18n import using_language
from hailscope.cells.scit import identify_cells
from hailscope.cells.settings import ScitSettings
from hailscope.environment.levels import Levels
from hailscope.hail.doppler.findings import doppler_findings
from hailscope.hail.doppler.mesocyclone import strength_rank
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.radar.coding import encode
from hailscope.radar.geometry import to_xy
from hailscope.radar.volume import VELOCITY
from hailscope.study.storms.beam import Wind
from hailscope.study.storms.nuisances import Clutter, Spoke, Stratiform
from hailscope.study.storms.scanner import LEVELS, SITE, Pattern, scan
from hailscope.study.storms.storm import supercell

PLACE = (-40.0, 45.0)
PATTERN = Pattern("test", (0.5, 1.45, 2.4, 3.35, 4.3, 6.0, 9.9, 12.0, 14.6), 6.0)
"""Its last three tilts sample a summit at that place."""
NYQUIST = 22.0
GALE = Wind((25.0, 10.0), (40.0, 20.0))
QUIET = {"mesocyclone_ms": 0, "divergence_ms": 20}
EVERYTHING = {"tvs_ms": 45}


@cache
def scanned(place=PLACE, lat=30.0, nyquist=NYQUIST, rays=360, **changes):
    storm, site, reach = supercell(*place, **changes), replace(SITE, lat=lat), np.hypot(*place) + 30
    volume = scan(storm, site, pattern=PATTERN, nyquist_ms=nyquist, dual_pol=False, reach_km=reach, ray_count=rays)
    return volume, identify_cells(volume, ScitSettings())


def found(volume, cells, levels=LEVELS, **settings):
    return doppler_findings(volume, cells, levels, DopplerSettings(**settings))[0]


def states(findings):
    return [finding.reason or finding.state for finding in findings.values()]


def altered(volume, change):
    """``change(values, x, y, tilt)`` edits velocities in place, and may return the gates that are range folded."""
    sweeps = []
    for tilt, sweep in enumerate(volume.sweeps):
        moment = sweep.moments[VELOCITY]
        values = moment.values()
        hidden = change(values, *to_xy(moment.azimuth_deg[:, None], moment.range_km), tilt)
        codes, coding = encode((values + NYQUIST) % (2 * NYQUIST) - NYQUIST, step=0.5)
        if hidden is not None:
            codes[hidden] = 1
        moment = replace(moment, coding=coding, load=lambda codes=codes: codes)
        sweeps.append(replace(sweep, moments={**sweep.moments, VELOCITY: moment}))
    return replace(volume, sweeps=tuple(sweeps))


@pytest.mark.parametrize(
    ("delta", "length", "distance", "rank"),
    [(30, 5, 50, 5), (29.9, 4, 50, 4), (30, 5.1, 50, 4), (22.5, 7.5, 200, 5), (22.5, 7.5, 150, 2), (9, 1, 50, 0)],
)
def test_the_published_ranks(delta, length, distance, rank):
    assert strength_rank(delta, length, distance, False) == rank


@pytest.mark.parametrize("lat", [30.0, -30.0])
def test_a_mesocyclone_and_its_outflow_are_measured(lat):
    meso, tvs, outflow = found(*scanned(lat=lat)).values()
    assert (meso.state, tvs.state, outflow.state) == ("present", "absent", "present")
    assert dist((meso.x_km, meso.y_km), PLACE) < 1.5
    assert meso.details["rotational_velocity_ms"] == pytest.approx(25, abs=4)
    assert meso.details["diameter_km"] == pytest.approx(5, abs=1.5)
    assert meso.details["depth_km"] > 4
    assert outflow.value == pytest.approx(60, abs=10)
    assert dist((outflow.x_km, outflow.y_km), PLACE) < 3


@pytest.mark.parametrize(("place", "lat", "rays"), [(PLACE, 30.0, 360), (PLACE, -30.0, 360), ((0.0, 60.0), 30.0, 720)])
def test_a_tvs_is_found_in_either_hemisphere_and_across_north(place, lat, rays):
    findings = found(*scanned(place, lat, rays=rays, **EVERYTHING))
    assert states(findings) == ["present"] * 3
    assert dist((findings["tvs"].x_km, findings["tvs"].y_km), place) < 1.5


@pytest.mark.parametrize("lat", [30.0, -30.0])
@pytest.mark.parametrize("twin", [QUIET, {"mesocyclone_ms": -25, "tvs_ms": -45, "divergence_ms": -60}])
def test_a_quiet_twin_and_a_reversed_one_have_nothing(lat, twin):
    assert states(found(*scanned(lat=lat, **twin))) == ["absent"] * 3


def test_weak_rotation_is_absent_with_its_rank():
    meso = found(*scanned(mesocyclone_ms=15))["mesocyclone"]
    assert (meso.state, meso.limit) == ("absent", 5)
    assert meso.value in (3, 4)
    assert found(*scanned(mesocyclone_ms=15), meso_rank=3)["mesocyclone"].state == "present"


@pytest.mark.parametrize("lat", [30.0, -30.0])
def test_shallow_rotation_is_rejected(lat):
    (turning, cells), (quiet, _) = scanned(lat=lat, **EVERYTHING), scanned(lat=lat, **QUIET)
    assert states(found(replace(quiet, sweeps=turning.sweeps[:2] + quiet.sweeps[2:]), cells)) == ["absent"] * 3


def test_rotation_aloft_is_no_tvs():
    (turning, cells), (quiet, _) = scanned(**EVERYTHING), scanned(**QUIET)
    assert states(found(replace(quiet, sweeps=quiet.sweeps[:1] + turning.sweeps[1:]), cells))[:2] == [
        "present",
        "absent",
    ]


def converging(values, x, y, tilt):
    east, north = x - PLACE[0], y - PLACE[1]
    values -= 25 * 2.5 / np.maximum(east**2 + north**2, 2.5**2) * (east * x + north * y) / np.hypot(x, y)


def standing_still(values, x, y, tilt):
    values += 25
    values[np.hypot(x - PLACE[0], y - PLACE[1]) < 3] = 0


def dual_prf_blocks(values, x, y, tilt):
    errors = np.random.default_rng(tilt).choice([0, -20, 20], (len(values), values.shape[1]), p=[0.7, 0.15, 0.15])
    values += errors.repeat(4, axis=1)[:, : values.shape[1]]


def speckled(values, x, y, tilt):
    values += np.random.default_rng(tilt).choice([0, -20, 20], values.shape, p=[0.95, 0.025, 0.025])


def pure_noise(values, x, y, tilt):
    values += np.random.default_rng(tilt).uniform(-NYQUIST, NYQUIST, values.shape)


def range_folded(values, x, y, tilt):
    return np.hypot(x, y) > 50


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (converging, "absent"),
        (standing_still, "absent"),
        (speckled, "absent"),
        (dual_prf_blocks, "noisy_velocity"),
        (pure_noise, "noisy_velocity"),
        (range_folded, "range_folded"),
    ],
)
def test_what_is_not_rotation_raises_nothing(change, expected):
    volume, cells = scanned(**QUIET)
    assert states(found(altered(volume, change), cells)) == [expected] * 3


def test_speckle_hides_nothing():
    volume, cells = scanned(**EVERYTHING)
    assert states(found(altered(volume, speckled), cells)) == ["present"] * 3


def test_clutter_a_spoke_and_bright_band_in_a_folding_gale_raise_nothing():
    weather = [supercell(*PLACE, **QUIET), Clutter(-30, 35), Spoke(320), Stratiform()]
    volume = scan(weather, wind=GALE, nyquist_ms=NYQUIST, dual_pol=False, reach_km=90)
    findings = doppler_findings(volume, identify_cells(volume, ScitSettings()), LEVELS, DopplerSettings())
    assert findings
    assert not any("present" in states(cell) for cell in findings)


def test_a_circulation_belongs_to_the_nearest_cell_only():
    volume, (cell, *_) = scanned(**EVERYTHING)
    beside = replace(cell, x_km=cell.x_km + 9, components=tuple(replace(c, x_km=c.x_km + 9) for c in cell.components))
    findings = doppler_findings(volume, [beside, cell], LEVELS, DopplerSettings())
    assert [states(each)[:2] for each in findings] == [["absent"] * 2, ["present"] * 2]


def test_a_piece_of_overhang_does_not_take_the_circulation_of_its_storm():
    volume, (cell, *_) = scanned(**EVERYTHING)
    overhang = replace(cell.components[-1], x_km=PLACE[0], y_km=PLACE[1])
    piece = replace(cell, components=(overhang, overhang))
    findings = doppler_findings(volume, [piece, cell], LEVELS, DopplerSettings())
    assert [each["mesocyclone"].state for each in findings] == ["absent", "present"]


def test_what_was_not_given_is_unknown():
    volume, cells = scanned()
    bare = tuple(replace(s, moments={k: m for k, m in s.moments.items() if k != VELOCITY}) for s in volume.sweeps)
    assert states(found(replace(volume, sweeps=bare), cells)) == ["no_velocity"] * 3
    assert states(found(replace(volume, site=replace(SITE, lat=None)), cells)) == [*["no_latitude"] * 2, "present"]
    assert states(found(volume, cells, None)) == ["present", "absent", "no_sounding"]
    assert doppler_findings(volume, [], LEVELS, DopplerSettings()) == []


def test_what_was_not_seen_is_unknown():
    volume, cells = scanned(**QUIET)
    assert states(found(volume, cells, max_range_km=50)) == ["out_of_range"] * 3
    assert states(found(replace(volume, sweeps=volume.sweeps[:2]), cells)) == ["not_scanned"] * 3
    assert states(found(*scanned((8.0, 6.0), **QUIET))) == ["cone_of_silence", "absent", "cone_of_silence"]
    assert states(found(*scanned(nyquist=8.0))) == ["low_nyquist"] * 3


def test_a_summit_in_a_gap_of_the_scan_is_unknown():
    assert found(*scanned((79.0, -52.0), **QUIET))["divergence"].reason == "between_tilts"
    volume, cells = scanned()
    holed = replace(volume, sweeps=volume.sweeps[:6] + volume.sweeps[8:], missing_tilts_deg=(9.9, 12.0))
    assert found(holed, cells)["divergence"].reason == "between_tilts"


def test_a_top_below_the_level_has_no_divergence():
    outflow = found(*scanned(top_arl_km=10.0), Levels(8.0, 12.0))["divergence"]
    assert (outflow.state, outflow.value) == ("absent", None)


def test_rotation_that_runs_into_the_cone_of_silence_is_pointed_out():
    volume, cells = scanned((-12.0, 16.0), **EVERYTHING)
    for finding in list(found(replace(volume, sweeps=volume.sweeps[:4]), cells).values())[:2]:
        assert (finding.reason, finding.text) == ("not_scanned", "Rotation, depth not scanned")
        assert dist(np.mean(finding.sighting.outline_km, axis=0), (-12, 16)) < 2


@pytest.mark.parametrize("twin", [EVERYTHING, QUIET])
def test_findings_fit_the_card_and_say_where_to_look(twin):
    volume, cells = scanned(**twin)
    with using_language("zh"):
        chinese = found(volume, cells)
    for key, finding in found(volume, cells).items():
        assert len(finding.text) <= 30
        assert finding.explanation != chinese[key].explanation
        assert finding.sighting.product == "DEALIASED"
        assert finding.sighting.elevation_deg in [sweep.elevation_deg for sweep in volume.sweeps]
        assert dist(np.mean(finding.sighting.outline_km, axis=0), PLACE) < 10
        json.dumps([finding.value, finding.x_km, finding.y_km, finding.details], allow_nan=False)
