"""A made-up sounding that has the given levels and wind, as a table that the sounding reader opens."""

from datetime import datetime

import numpy as np

from hailscope.environment.levels import Levels
from hailscope.environment.sounding import KELVIN, SCALE_HEIGHT_KM_PER_K
from hailscope.export.records import iso_time
from hailscope.export.spreadsheet import csv_line
from hailscope.radar.site import Site
from hailscope.study.storms.beam import Wind

STATION = "SIMULATED"
HEADINGS = (
    *("station", "time (UTC)", "lat", "lon", "pressure (hPa)", "height (m)", "temperature (C)", "dewpoint (C)"),
    *("wind direction", "wind speed (m/s)"),
)
LAPSE_K_PER_KM = 7.2
WARMEST_C = 36.0
TROPOPAUSE_C = -62.0
TOP_MSL_KM = 18.0


def sounding_csv(site: Site, time: datetime, levels: Levels, wind: Wind) -> str:
    """Launched at the radar: unstable, moist near the ground, and isothermal above the tropopause."""
    ground, h0, h20 = site.antenna_km, levels.h0_msl_km, levels.h20_msl_km
    tropopause = h20 + (-20 - TROPOPAUSE_C) / LAPSE_K_PER_KM
    height = np.unique(np.round([*np.arange(ground, TOP_MSL_KM, 0.25), h0, h20], 3))
    surface_c = min(LAPSE_K_PER_KM * (h0 - ground), WARMEST_C)
    temperature = np.interp(height, [ground, h0, h20, tropopause], [surface_c, 0, -20, TROPOPAUSE_C])
    dewpoint = temperature - np.interp(height - ground, [0, 1, 4], [8, 5, 14])
    scale_heights = np.diff(height, prepend=0) / (SCALE_HEIGHT_KM_PER_K * (temperature + KELVIN))
    pressure = 1010 * np.exp(-np.cumsum(scale_heights))
    east, north = wind.at(height - ground)
    columns = pressure, height * 1000, temperature, dewpoint, np.degrees(np.arctan2(-east, -north)) % 360
    rows = np.column_stack([*columns, np.hypot(east, north)]).round(2).tolist()
    return csv_line(HEADINGS) + "".join(csv_line([STATION, iso_time(time), site.lat, site.lon, *row]) for row in rows)
