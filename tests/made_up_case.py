"""Small CINRAD files of made-up storms, for tests of a whole case."""

from datetime import timedelta

from hailscope.formats.cinrad.write_standard import standard_bytes
from tests.made_up import NOON, column, together, volume_of

LEVELS = ("--h0", "4", "--h20", "7")
MICAPS = """diamond 5 made-up
24 06 01 08 2
57494 114.05 30.60 27 24
1000 10 28 20 180 2  700 310 9 0 200 8  500 585 -6 -15 250 15  300 965 -32 -45 270 25
59280 113.05 23.67 19 24
1000 10 30 24 180 2  700 315 12 5 200 8  500 590 -3 -10 250 15  300 975 -27 -40 270 25
"""


def two_storms(step=0, area_km2=150):
    """A large storm and a small one, both moving east at 10 m/s, six minutes a step."""
    east = 3.6 * step
    storms = together(column(40 + east, 45, area_km2), column(-60 + east, -30, 30))
    return volume_of(storms, time=NOON + timedelta(minutes=6 * step), reach_km=110, gate_km=0.5)


def write_volume(folder, volume):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"Z_RADR_I_{volume.site.code}_{volume.time:%Y%m%d%H%M%S}_O_DOR_SA_CAP_FMT.bin"
    path.write_bytes(standard_bytes(volume))
    return path
