"""Storms of known shape, in files that none of our own code wrote, through the command line."""

import numpy as np
import pytest

from tests.by_hand import (
    VCP21,
    cylinder,
    outflow,
    rankine,
    spike,
    strongest,
    write_odim,
    write_standard,
)

LEVELS = ("--h0", 4, "--h20", 7)


@pytest.fixture
def cell_of(hailscope, tmp_path):
    def analysed(fields, *options, write=write_standard, **how):
        outcome = hailscope("analyze", write(tmp_path / "volume", fields, **how), *LEVELS, "--format", "json", *options)
        (cell,) = outcome.json["volumes"][0]["cells"]
        return cell

    return analysed


@pytest.mark.parametrize("write", [write_standard, write_odim])
def test_a_cylinder_across_north_has_its_area_and_the_hail_index_of_the_formulas(cell_of, write):
    storm = strongest(cylinder(0, 100, 150, 60), cylinder(0, 100, 400, 50))
    cell = cell_of({"DBZH": storm}, write=write, antenna_m=1400, reach_km=115)
    assert (cell["area_km2"], cell["verdict"]) == (pytest.approx(150, rel=0.02), "severe")
    assert cell["warning_threshold"] == pytest.approx(57.5 * 2.6 - 121)


def test_shi_is_the_integral_through_the_hail_layer(cell_of):
    cell = cell_of({"DBZH": cylinder(0, 100, 150, 60)}, antenna_m=1400, reach_km=115)
    # The last two beams in it are at 8.2 and 11.2 km, and the weight rises from 0 at 2.6 km to 1 at 5.6 km.
    shi = 0.0005 * 10 ** (0.084 * 60) * (11.2 + 1.5 - (2.6 + 5.6) / 2)
    assert (cell["shi"], cell["mehs_mm"]) == pytest.approx((shi, 2.54 * shi**0.5), rel=0.02)


@pytest.mark.parametrize(("range_km", "base_km", "top_km"), [(80, -1, 12), (100, 5, 9), (150, -1, 8), (200, -1, 9)])
def test_a_deep_storm_with_no_radial_velocity_is_not_clutter(cell_of, range_km, base_km, top_km):
    storm = cylinder(0, range_km, 200, base_km=base_km, top_km=top_km)
    cell = cell_of({"DBZH": storm, "VRADH": lambda g: 0 * g.z}, tilts=VCP21[:7], reach_km=range_km + 12)
    assert (cell["verdict"], cell["artefact"]) == ("severe", None)


def test_a_squall_line_whose_top_lies_between_two_tilts_is_not_a_bright_band(cell_of):
    def line(g):
        inside = (np.abs(g.y - 68) < 4) & (np.abs(g.x) < 25) & (g.z < 11)
        return np.where(inside, np.select([g.z < 4.5, g.z < 6.5], [55, 62], 58), np.nan)

    cell = cell_of({"DBZH": line}, reach_km=85)
    assert (cell["verdict"], cell["artefact"]) == ("severe", None)


def test_a_moving_storm_keeps_its_id_when_the_files_come_out_of_order(hailscope, tmp_path):
    paths = [
        write_odim(
            tmp_path / f"{9 - i}.h5", {"DBZH": cylinder(5.4 * i - 5, 40 - 1.8 * i, 150)}, after_s=360 * i, reach_km=50
        )
        for i in (2, 0, 1)
    ]
    cells = [volume["cells"][0] for volume in hailscope("analyze", *paths, *LEVELS, "--format", "json").json["volumes"]]
    assert ([cell["id"] for cell in cells], cells[0]["u_ms"]) == (["A0"] * 3, None)
    assert (cells[2]["u_ms"], cells[2]["v_ms"]) == pytest.approx((15, -5), abs=0.3)


@pytest.mark.parametrize(("lat", "peak_ms", "state"), [(30, 25, "present"), (30, -25, "absent"), (-30, -25, "present")])
def test_an_aliased_rankine_vortex_is_a_mesocyclone_if_it_is_cyclonic(cell_of, lat, peak_ms, state):
    vortex = rankine(0, 40, peak_ms, 2.5)
    fields = {"DBZH": cylinder(0, 40, 250, 55), "VRADH": lambda g: vortex(g) + g.radial(5, 15)}
    assert cell_of(fields, "--evidence", lat=lat, reach_km=55)["evidence"]["mesocyclone"]["state"] == state


def test_rotation_whose_depth_is_hidden_between_tilts_is_not_called_absent(cell_of):
    vortex = rankine(0, 60, 25, 2.5, top_km=6)
    fields = {"DBZH": cylinder(0, 60, 300, 55), "VRADH": lambda g: vortex(g) * (g.z > 2)}
    found = cell_of(fields, "--evidence", reach_km=75)["evidence"]["mesocyclone"]
    assert (found["state"], found["reason"]) == ("unknown", "between_tilts")


def test_summit_divergence_is_measured_through_its_aliasing(cell_of):
    fields = {"DBZH": cylinder(0, 80, 250, 58), "VRADH": outflow(0, 80, 30, 5, above_km=8)}
    found = cell_of(fields, "--evidence", reach_km=95)["evidence"]["divergence"]
    assert (found["state"], found["value"]) == ("present", pytest.approx(60, rel=0.1))


CORE = cylinder(0, 40, 50, 65)
DRIZZLE = cylinder(30, -40, 50, 5, top_km=20)
"""Shows that the radar records weak echo."""


@pytest.mark.parametrize(
    ("behind", "state", "reason"),
    [
        (spike(CORE), "present", None),
        (spike(CORE, near_dbz=15, far_dbz=15), "present", None),
        (spike(CORE, near_dbz=10, far_dbz=20), "absent", None),
        (DRIZZLE, "absent", None),
        (cylinder(0, 60, 1200, 30, top_km=11), "unknown", "obscured"),
    ],
    ids=["fading", "level", "growing", "none", "rain"],
)
def test_a_spike_is_found_and_rain_hides_it(cell_of, behind, state, reason):
    found = cell_of({"DBZH": strongest(CORE, DRIZZLE, behind)}, "--evidence", reach_km=105)["evidence"]["tbss"]
    assert (found["state"], found["reason"]) == (state, reason)


def test_a_refusal_names_only_what_is_missing_of_the_site(hailscope, tmp_path):
    import h5py

    path = write_odim(tmp_path / "volume.h5", {"DBZH": CORE}, tilts=VCP21[:2], reach_km=50)
    with h5py.File(path, "r+") as file:
        del file["where"].attrs["height"]
    outcome = hailscope("analyze", path, *LEVELS)
    assert (outcome.status, outcome.out) == (1, "")
    assert all(part in outcome.err for part in ("volume.h5", "antenna is unknown", "--site=30.0000,114.0000,ANTENNA_M"))


def test_a_vertical_scan_is_said_to_have_no_tilt(hailscope, tmp_path):
    path = write_odim(tmp_path / "up.h5", {"DBZH": cylinder(0, 0, 50, 30)}, tilts=(90.0,), reach_km=15)
    assert "points straight up" in hailscope("analyze", path, *LEVELS).err
