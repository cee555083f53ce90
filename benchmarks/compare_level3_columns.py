"""Our echo tops and VIL from Level III tilts against the operational EET and DVL of the same volume.

python benchmarks/compare_level3_columns.py FOLDER
"""

import sys
from pathlib import Path

import numpy as np
from metpy.io import Level3File
from scipy.ndimage import maximum_filter

from hailscope import open_volume
from hailscope.products.columns import column_products
from hailscope.radar.geometry import height_above_arl_km

KFT_KM = 0.3048
STORM_VIL = 10.0
PEAK_BINS = (3, 9)


def operational(folder, code):
    """Azimuths, ranges and values of a product of 1° × 1 km bins."""
    product = Level3File(str(next(folder.glob(f"*_{code}*"))))
    packet = product.sym_block[0][0]
    values = product.map_data(np.array(packet["data"]))
    values = values[0] if isinstance(values, tuple) else values
    return np.array(packet["start_az"]) + 0.5, np.arange(values.shape[1]) + 0.5, values


def report(label, ours, theirs):
    low, median, high = np.percentile(ours - theirs, [10, 50, 90])
    print(
        f"{label}: {ours.size} bins, ours less theirs {median:+.2f} (10–90 %: {low:+.2f} to {high:+.2f}),"
        f" median ratio {np.median(ours / theirs):.2f}, correlation {np.corrcoef(ours, theirs)[0, 1]:.3f},"
        f" largest {ours.max():.1f} against {theirs.max():.1f}"
    )


def compare(folder):
    volume = open_volume(folder)
    azimuth, ground, tops_kft = operational(folder, "EET")
    vil = operational(folder, "DVL")[2][:, : len(ground)]
    tops_km = tops_kft * KFT_KM
    ceiling_km = height_above_arl_km(ground, volume.tilts()[-1].elevation_deg) + volume.site.antenna_km

    def sampled(field):
        return field.coding.values[field.codes[field.rows_at(azimuth)][:, field.columns_at(ground)]]

    # Their top, from all the tilts, says where ours saw the whole storm.
    storm = (tops_km < ceiling_km) & (vil >= STORM_VIL)
    columns = column_products(volume, vil_cap_dbz=56.0)
    ours = sampled(columns.vil)
    both = storm & np.isfinite(ours)
    report("VIL", ours[both], vil[both])
    peaks = both & (vil == maximum_filter(np.nan_to_num(vil), PEAK_BINS))
    report("VIL peaks", maximum_filter(np.nan_to_num(ours), PEAK_BINS)[peaks], vil[peaks])
    ours = sampled(columns.echo_top)
    for label, chosen in (("storms", storm), ("all echo", tops_km < ceiling_km)):
        both = chosen & np.isfinite(ours) & (tops_km > 0)
        report(f"Echo top, {label}", ours[both], tops_km[both])


if __name__ == "__main__":
    compare(Path(sys.argv[1]))
