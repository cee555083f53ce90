"""Gridded SHI, HDR and the hail size classes against pyhail's, on real volumes. docs/fields.md has the figures.

python benchmarks/compare_pyhail.py PYTHON_WITH_PYHAIL VOLUME [VOLUME ...]
"""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np

from hailscope import Levels, Site, open_volume
from hailscope.hail.grid import hail_grid
from hailscope.hail.hdr import hdr_field
from hailscope.hail.hsda import hsda_field, melting_heights
from hailscope.hail.settings import HailSettings
from hailscope.products.gates import values_on
from hailscope.products.regions import find_regions
from hailscope.radar.geometry import beam_height_arl_km, ground_range_km, slant_range_km, turn_deg
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, ZDR

LEVELS = Levels(4.0, 7.0)
ANYWHERE = Site(lat=35.0, lon=110.0, antenna_m=200.0)
CORE_SHI = 50.0
LEAST_CORE_KM2 = 5.0


def columns_job(volume, azimuth_deg, ground_km=None):
    """pyhail pairs rays by index, and stands its columns on the lowest tilt's gates: ``ground_km`` moves them."""
    tilts = volume.tilts()
    moments = [tilt.moments[REFLECTIVITY] for tilt in tilts]
    rays = [np.abs(turn_deg(azimuth_deg[:, None], moment.azimuth_deg)).argmin(1) for moment in moments]
    dbz = [moment.values()[rows].astype(float) for moment, rows in zip(moments, rays, strict=True)]
    slant_km = [moment.range_km for moment in moments]
    if ground_km is not None:
        wanted_km = slant_range_km(ground_km, tilts[0].elevation_deg)
        dbz[0], slant_km[0] = dbz[0].take(np.abs(wanted_km[:, None] - slant_km[0]).argmin(1), 1), wanted_km
    return {
        "reflectivity": dbz,
        "elevation": [tilt.elevation_deg for tilt in tilts],
        "azimuth": [azimuth_deg] * len(tilts),
        "rangebin": [km * 1000 for km in slant_km],
        "radar_altitude": volume.site.antenna_m,
        "levels": [LEVELS.h0_msl_km * 1000, LEVELS.h20_msl_km * 1000],
        "radar_band": "C" if volume.site.band == "C" else "S",
    }


def on_gates(field, sweep):
    """A plan-view field's value over each reflectivity gate. Rays that overlap the start of the turn are not drawn."""
    moment = sweep.moments[REFLECTIVITY]
    columns = field.columns_at(ground_range_km(moment.range_km, sweep.elevation_deg))
    values = field.coding.values[field.codes[field.rows_at(moment.azimuth_deg)][:, columns]]
    values[np.setdiff1d(np.arange(len(values)), moment.rays.rows)] = np.nan
    return values


def sweep_job(sweep, classes, antenna_km):
    """pyhail has no classifier either, so it is given the gates that we chose."""
    moment = sweep.moments[REFLECTIVITY]
    values = [values_on(sweep.moments[name], moment).astype(float) for name in (REFLECTIVITY, ZDR, CORRELATION)]
    return *values, np.isfinite(classes), (beam_height_arl_km(moment.range_km, sweep.elevation_deg) + antenna_km) * 1000


def report_shi(label, field, theirs):
    ours = np.nan_to_num(field.coding.values[field.codes])
    core = theirs >= CORE_SHI
    if not core.any():
        return
    errors = np.abs(ours[core] / theirs[core] - 1) * 100
    found = find_regions(field, CORE_SHI)
    means = []
    for index in (i for i, region in enumerate(found.regions) if region.area_km2 >= LEAST_CORE_KM2):
        bins = found.bins[found.owners == index]
        if np.isfinite(theirs.take(bins)).all():
            means.append(abs(ours.take(bins).sum() / theirs.take(bins).sum() - 1) * 100)
    print(
        f"  SHI, {label}: {core.sum()} columns, {np.mean(errors <= 5):.1%} within 5 %,"
        f" median {np.median(errors):.2f} %,"
        f" worst {errors.max():.1f} %; worst mean of {len(means)} cores {max(means, default=np.nan):.1f} %"
    )


def compare(peer, path):
    volume = open_volume(path)
    if not volume.site.located:
        volume = open_volume(path, site=ANYWHERE)
    shi = hail_grid(volume, LEVELS, HailSettings(c_band_correction=True)).shi()
    heights, antenna_km = melting_heights(LEVELS, None), volume.site.antenna_km
    sweeps = [sweep for sweep in volume.tilts(ZDR) if {REFLECTIVITY, CORRELATION} <= set(sweep.moments)]
    classes = [on_gates(hsda_field(sweep, antenna_km, heights), sweep) for sweep in sweeps]
    job = {
        "columns": [columns_job(volume, shi.azimuth_deg, shi.range_km), columns_job(volume, shi.azimuth_deg)],
        "sweeps": [sweep_job(sweep, each, antenna_km) for sweep, each in zip(sweeps, classes, strict=True)],
        "levels": [heights.zero_msl_km * 1000, heights.minus_25_msl_km * 1000],
    }
    command = [peer, Path(__file__).with_name("pyhail_side.py")]
    theirs = pickle.loads(subprocess.run(command, input=pickle.dumps(job), stdout=subprocess.PIPE, check=True).stdout)

    print(Path(path).name)
    lowest = volume.tilts()[0]
    their_km = ground_range_km(lowest.moments[REFLECTIVITY].range_km, lowest.elevation_deg)
    report_shi("same columns", shi, theirs["shi"][0])
    report_shi("its own columns", shi, theirs["shi"][1][:, np.abs(shi.range_km[:, None] - their_km).argmin(1)])
    if sweeps:
        gaps = [
            np.abs(on_gates(hdr_field(sweep), sweep) - hdr) for sweep, hdr in zip(sweeps, theirs["hdr"], strict=True)
        ]
        gaps = np.concatenate([gap[np.isfinite(gap)] for gap in gaps])
        print(f"  HDR: {gaps.size} gates, worst {gaps.max():.2f} dB")
        pairs = np.hstack(
            [[a[np.isfinite(a)], b[np.isfinite(a)]] for a, b in zip(classes, theirs["hsda"], strict=True)]
        )
        counts = np.bincount(pairs[0].astype(int), minlength=4)[1:]
        print(f"  Size classes: {counts} gates, {np.count_nonzero(pairs[0] != pairs[1])} differ")


if __name__ == "__main__":
    for name in sys.argv[2:]:
        compare(sys.argv[1], name)
