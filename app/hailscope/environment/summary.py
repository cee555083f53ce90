"""Everything that follows from one sounding, for the command line and the evidence card."""

from dataclasses import dataclass
from datetime import datetime

from hailscope.environment.indices import cape_j_kg, shear_0_6km_ms
from hailscope.environment.levels import levels_of
from hailscope.environment.sounding import Sounding
from hailscope.environment.wet_bulb import wet_bulb_height_msl_km


@dataclass(frozen=True)
class SoundingSummary:
    """Unknown is ``None``."""

    station: str | None
    time: datetime | None
    lat: float | None
    lon: float | None
    h0_msl_km: float
    h20_msl_km: float
    wet_bulb_zero_msl_km: float | None
    wet_bulb_minus25_msl_km: float | None
    cape_j_kg: float | None
    """Of the surface parcel."""
    shear_0_6km_ms: float | None
    bottom_msl_km: float
    top_msl_km: float
    warnings: tuple[str, ...]


def summarise(sounding: Sounding) -> SoundingSummary:
    """Refuses, as `levels_of` does, a sounding without both levels. The first CAPE imports MetPy, which is slow."""
    levels = levels_of(sounding)
    return SoundingSummary(
        station=sounding.station,
        time=sounding.time,
        lat=sounding.lat,
        lon=sounding.lon,
        h0_msl_km=levels.h0_msl_km,
        h20_msl_km=levels.h20_msl_km,
        wet_bulb_zero_msl_km=wet_bulb_height_msl_km(sounding),
        wet_bulb_minus25_msl_km=wet_bulb_height_msl_km(sounding, -25.0),
        cape_j_kg=cape_j_kg(sounding),
        shear_0_6km_ms=shear_0_6km_ms(sounding),
        bottom_msl_km=float(sounding.profile.height_msl_km[0]),
        top_msl_km=float(sounding.profile.height_msl_km[-1]),
        warnings=levels.notes,
    )
