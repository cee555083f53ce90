"""The command line on real volumes, against figures that were found independently."""

import csv
import math
from datetime import datetime
from itertools import pairwise
from statistics import fmean

import pytest

from tests.conftest import CASES

JSON = ("--format", "json")
LEVELS = ("--h0", 4, "--h20", 7)
KTLX_2013 = ("--h0", 4.237, "--h20", 6.888, "--profile", "wsr88d")

# ID, x and y in quarter kilometres, VIL, maximum dBZ, POSH, POH, MEHS in inches: from the operational products.
OPERATIONAL = [
    ("U0", 394, 722, 59, 61, 70, 100, 1.5),
    ("N1", -453, -620, 58, 58, 60, 100, 1.25),
    ("E1", 426, 831, 52, 57, None, None, None),
    ("Q1", -613, -792, 45, 55, None, None, None),
    ("O1", 652, 1086, 19, 47, None, None, None),
    ("G2", 793, 1269, 17, 44, None, None, None),
    ("Z0", 731, 1185, 12, 43, None, None, None),
    ("D2", 587, 941, 9, 42, None, None, None),
    ("H2", 507, 937, 6, 48, None, None, None),
    ("B2", 149, 325, 4, 48, 0, 0, 0),
    ("X1", 276, 382, 3, 43, 0, 0, 0),
]


def table(name):
    return list(csv.DictReader((CASES / name).read_text().splitlines(), delimiter="\t")) if CASES.is_dir() else []


def distance(cell, x_km, y_km):
    return math.hypot(cell["x_km"] - x_km, cell["y_km"] - y_km)


def test_the_operational_cells_of_ktlx_2013(hailscope, cases):
    tilts = sorted((cases / "level3/ktlx_2013").glob("*_N?QTLX_*"))
    result = hailscope("analyze", *tilts, *KTLX_2013, *JSON)
    (volume,) = result.json["volumes"]
    assert (result.status, len(volume["elevations_deg"])) == (0, 6)
    for name, x, y, vil, *expected in OPERATIONAL:
        (cell,) = [cell for cell in volume["cells"] if distance(cell, x / 4, y / 4) < 0.3]
        inches = None if cell["mehs_mm"] is None else round(cell["mehs_mm"] / 25.4 * 4) / 4
        assert [cell["max_dbz"], cell["posh"], cell["poh"], inches] == expected, name
        # N1 reaches the sixth tilt, whose depth depends on a seventh that Level III lacks.
        assert cell["vil"] == pytest.approx(vil, abs=3.5 if name == "N1" else 1.1), name
        print(name, f"{distance(cell, x / 4, y / 4):.2f} km", "VIL", vil, cell["vil"], *expected)


def test_products_among_the_paths_are_compared(hailscope, cases):
    result = hailscope("analyze", cases / "level3/ktlx_2013", *KTLX_2013, *JSON)
    comparisons = {each["product"]["kind"]: each for each in result.json["volumes"][0]["comparisons"]}
    assert result.status == 0 and set(comparisons) == {"hail_index", "storm_tracks", "storm_structure"}
    hail = comparisons["hail_index"]
    (pair,) = [pair for pair in hail["cells"] if pair["theirs"] and pair["theirs"]["id"] == "U0"]
    assert [(pair[side]["posh"], pair[side]["mehs_mm"]) for side in ("theirs", "ours")] == [(70, 38.1)] * 2
    assert any("-98.6" in setting["value"] for setting in hail["product"]["settings"])


@pytest.mark.parametrize("row", table("areas.tsv"), ids=lambda row: f"{row['file'][-28:]}-{row['height_msl_km']}")
def test_areas(hailscope, cases, row):
    site = f"--site=35,-97,{row['antenna_m']}"
    result = hailscope("analyze", cases / row["file"], site, "--h0", 3, "--h20", row["height_msl_km"], *JSON)
    largest = result.json["volumes"][0]["regions"][0]
    assert largest["area_km2"] == pytest.approx(float(row["area_km2"]), rel=0.05, abs=2)
    assert distance(largest, float(row["x_km"]), float(row["y_km"])) < 1.5


def other_volumes():
    """Every file or folder of volumes that no other test here analyses."""
    folders = ("nexrad", "cinrad", "odim", "cfradial", "other")
    done = {CASES / row["file"] for row in table("areas.tsv")} | {CASES / "odim/marburg_2005"}
    done |= {CASES / "nexrad/kdmx_2024", CASES / "odim/capflat_2018"}
    return [path for folder in folders for path in sorted((CASES / folder).glob("*")) if path not in done]


@pytest.mark.parametrize("path", other_volumes(), ids=lambda path: path.name[-40:])
def test_every_volume_is_analysed(hailscope, path):
    result = hailscope("analyze", path, "--site=30,115,100", *LEVELS, *JSON)
    assert result.status == 0, result.err
    for volume in result.json["volumes"]:
        assert volume["verdict"] or volume["warnings"]
        assert all(cell["verdict"] and cell["max_dbz"] <= volume["max_dbz"] + 0.75 for cell in volume["cells"])


def test_tracking_at_marburg(hailscope, cases):
    result = hailscope("analyze", cases / "odim/marburg_2005", "--site=-27.608,152.539,371", *LEVELS, *JSON)
    volumes = result.json["volumes"]
    assert (result.status, len(volumes)) == (0, 29)
    tilts = max(len(volume["elevations_deg"]) for volume in volumes)
    whole = {
        datetime.fromisoformat(volume["time"]): {cell["track"]: cell for cell in volume["cells"]}
        for volume in volumes
        if len(volume["elevations_deg"]) == tilts
    }

    def strong(cells):
        return {key: cell for key, cell in cells.items() if cell["max_dbz"] >= 50 and cell["vil"] >= 10}

    steps = [(one, other) for one, other in pairwise(whole) if (other - one).total_seconds() < 15 * 60]
    kept = [key in whole[other] for one, other in steps for key in strong(whole[one])]
    print(f"{sum(kept)} of {len(kept)} strong cells kept over {len(steps)} steps")
    assert fmean(kept) > 0.7
    for minutes in (10, 20, 30):
        pairs = [
            (cell, whole[later][key], (later - time).total_seconds() / 1000)
            for time in whole
            for later in whole
            if abs((later - time).total_seconds() - 60 * minutes) < 120
            for key, cell in strong(whole[time]).items()
            if cell["u_ms"] is not None and key in whole[later]
        ]
        still = fmean(distance(end, cell["x_km"], cell["y_km"]) for cell, end, _ in pairs)
        moved = fmean(
            distance(end, cell["x_km"] + cell["u_ms"] * ks, cell["y_km"] + cell["v_ms"] * ks) for cell, end, ks in pairs
        )
        print(f"{minutes} min, {len(pairs)} forecasts: {moved:.1f} km, standing still {still:.1f} km")
        assert moved < still

    before, after = (next(cells for time, cells in whole.items() if f"{time:%H%M}" == at) for at in ("0351", "0411"))
    through = [key in after for key in strong(before)]
    print(f"{sum(through)} of {len(through)} strong cells kept through the two partial volumes")
    assert fmean(through) >= 0.5
