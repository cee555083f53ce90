"""The two temperature levels that the hail algorithms need, and where they came from."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.sounding import Sounding, highest_crossing_km
from hailscope.radar.geometry import distance_km
from hailscope.radar.site import Site

HIGHEST_LEVEL_KM = 15.0
LOWEST_LEVEL_KM = -0.5
OLD_HOURS = 12.0
FAR_KM = 250.0
"""About the spacing of the upper-air network, and just beyond the range of the hail index."""
THINNEST_LAYER_KM = 1.5
"""Dry air needs 2 km to cool by 20 K."""
WIDE_GAP_KM = 3.0
"""Wider than the layer between any two standard pressure levels below 300 hPa."""


@dataclass(frozen=True)
class Levels:
    h0_msl_km: float
    h20_msl_km: float
    source: Literal["typed", "assumed", "sounding"] = "typed"
    station: str | None = None
    time: datetime | None = None
    """When the sounding was made, in UTC."""
    lat: float | None = None
    lon: float | None = None
    notes: tuple[str, ...] = ()
    """Doubts about the sounding itself, already translated. `level_warnings` includes them."""

    def __post_init__(self) -> None:
        heights = {"h0": self.h0_msl_km, "h20": self.h20_msl_km}
        if any(math.isfinite(height) and height > 100 for height in heights.values()):
            raise HailscopeError(
                tr("The levels {h0:g} and {h20:g} look like metres.", **heights),
                tr("Give them in km above sea level, such as 4.2 and 7.1."),
            )
        if not all(LOWEST_LEVEL_KM <= height <= HIGHEST_LEVEL_KM for height in heights.values()):
            raise HailscopeError(
                tr("The levels {h0:g} and {h20:g} are not heights in the troposphere.", **heights),
                tr("Give them in km above sea level, such as 4.2 and 7.1."),
            )
        if self.h20_msl_km <= self.h0_msl_km:
            raise HailscopeError(
                tr("The −20 °C level ({h20:g} km) must be above the 0 °C level ({h0:g} km).", **heights),
                tr("Check whether the two are swapped."),
            )


def levels_of(sounding: Sounding) -> Levels:
    """The highest crossings of 0 °C and −20 °C. Neither is ever extrapolated."""
    measured = np.isfinite(sounding.profile.temperature_c)
    height, temperature = sounding.profile.height_msl_km[measured], sounding.profile.temperature_c[measured]
    remedy = tr("Choose another sounding, or type the two levels.")

    def refusal(cause: str) -> HailscopeError:
        return HailscopeError(cause, remedy, file=sounding.name or None)

    if len(height) < 2:
        raise refusal(tr("The sounding has fewer than two levels with both a height and a temperature."))
    h0, h20 = (highest_crossing_km(height, temperature, level) for level in (0.0, -20.0))
    bottom = {"height": height[0], "temperature": temperature[0]}
    if h20 is None and temperature[0] < -20:
        raise refusal(
            tr(
                "The sounding is already below −20 °C at its lowest level ({height:.2f} km, {temperature:.1f} °C).",
                **bottom,
            )
        )
    if (h20 is None or (h0 is not None and h20 <= h0)) and height[-1] <= HIGHEST_LEVEL_KM:
        top = {"height": height[-1], "temperature": temperature[-1]}
        raise refusal(
            tr("The sounding stops short of −20 °C: it ends at {height:.2f} km and {temperature:.1f} °C.", **top)
        )
    if h20 is None or (h0 is not None and h20 <= h0):
        raise refusal(tr("The sounding has no −20 °C level in the troposphere; its units may be wrong."))

    if h0 is not None and h20 - h0 < THINNEST_LAYER_KM:
        raise refusal(
            tr("The sounding falls from 0 °C to −20 °C within {depth:.1f} km, so it is faulty.", depth=h20 - h0)
        )

    notes = list(sounding.notes)
    if h0 is None:
        if not sounding.starts_at_ground or height[0] >= h20:
            raise refusal(
                tr("The sounding starts above the 0 °C level, at {height:.2f} km and {temperature:.1f} °C.", **bottom)
            )
        h0 = float(height[0])
        notes.append(tr("The whole sounding is below freezing, so its lowest level stands for the 0 °C height."))
    gap = max(np.diff(height)[np.searchsorted(height, level) - 1] for level in (h0, h20) if level > height[0])
    if gap > WIDE_GAP_KM:
        notes.append(tr("A level is interpolated across a gap of {gap:.1f} km in the sounding.", gap=gap))
    return Levels(h0, h20, "sounding", sounding.station, sounding.time, sounding.lat, sounding.lon, tuple(notes))


def level_warnings(levels: Levels, site: Site, time: datetime) -> tuple[str, ...]:
    """Why the levels may not suit a volume scanned at this site and time."""
    warnings = list(levels.notes)
    if levels.time is not None:
        hours = abs((time - levels.time).total_seconds()) / 3600
        if hours > OLD_HOURS:
            warnings.append(
                tr(
                    "The temperature levels are from {time:%Y-%m-%d %H:%M} UTC, {hours:.1f} hours from this volume.",
                    time=levels.time,
                    hours=hours,
                )
            )
    elif levels.source == "sounding":
        warnings.append(tr("The sounding does not state its time. Check that it is within 12 hours of the volume."))
    if levels.lat is not None and levels.lon is not None:
        km = distance_km(site.lat, site.lon, levels.lat, levels.lon)
        if km is not None and km > FAR_KM:
            warnings.append(tr("The sounding station is {km:.0f} km from the radar.", km=km))
    elif levels.source == "sounding":
        warnings.append(tr("The sounding does not state its position. Check that the station is near the radar."))
    return tuple(warnings)
