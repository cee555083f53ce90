"""The rows of Table 2 that come from the sounding. The paper gives them no limits, so the limits are ours."""

from functools import lru_cache

from hailscope.base.i18n import tr
from hailscope.environment.indices import cape_j_kg, shear_0_6km_ms
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.environment.wet_bulb import wet_bulb_height_msl_km
from hailscope.hail.finding import Finding
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import Blind, against, state_of, unknown


def air_findings(sounding: Sounding | None, levels: Levels | None, settings: EvidenceSettings) -> dict[str, Finding]:
    """``cape``, ``shear`` and ``freezing_level``, which every cell of a volume shares."""
    cape, shear, wet_bulb = _indices(sounding) if sounding else (None, None, None)
    reason = Blind.SOUNDING_INCOMPLETE if sounding else Blind.NO_SOUNDING

    def at_least(value: float | None, limit: float, unit: str, explanation: str) -> Finding:
        if value is None:
            return unknown(reason, limit=limit, unit=unit)
        return Finding(
            state_of(value >= limit), against(value, limit, unit), value, limit, unit, explanation=explanation
        )

    of_cape = tr("CAPE of the surface parcel. The air at the storm may be more unstable than at the sounding.")
    of_shear = tr("The wind difference over the lowest 6 km. Supercells need it strong; pulse storms grow without it.")
    ground_km = float(sounding.profile.height_msl_km[0]) if sounding and sounding.starts_at_ground else None
    return {
        "cape": at_least(cape, settings.cape_j_kg, "J/kg", of_cape),
        "shear": at_least(shear, settings.shear_ms, "m/s", of_shear),
        "freezing_level": _freezing_level(levels, wet_bulb, ground_km, reason, settings),
    }


@lru_cache(maxsize=8)
def _indices(sounding: Sounding) -> tuple[float | None, float | None, float | None]:
    return cape_j_kg(sounding), shear_0_6km_ms(sounding), wet_bulb_height_msl_km(sounding)


def _freezing_level(
    levels: Levels | None, wet_bulb_km: float | None, ground_km: float | None, reason: Blind, settings: EvidenceSettings
) -> Finding:
    """Judged by the wet-bulb zero, where hail begins to melt. Value and limit are above sea level."""
    h0 = levels.h0_msl_km if levels else None
    details = {"h0_msl_km": h0, "wet_bulb_zero_msl_km": wet_bulb_km}
    if wet_bulb_km is None or ground_km is None:
        text = "" if h0 is None else tr("0 °C {h0:.1f} km, wet-bulb unknown", h0=h0)
        return unknown(reason, text=text, unit="km", details=details)
    low, high = ground_km + settings.wet_bulb_low_km, ground_km + settings.wet_bulb_high_km
    if h0 is None:
        text = tr("Wet-bulb zero {wet:.1f} km", wet=wet_bulb_km)
    else:
        text = tr("0 °C {h0:.1f}, wet-bulb {wet:.1f} km", h0=h0, wet=wet_bulb_km)
    explanation = tr(
        "Hail melts below the wet-bulb zero. Here a height of {low:.1f} to {high:.1f} km above sea level suits it.",
        low=low,
        high=high,
    )
    state, limit = state_of(low <= wet_bulb_km <= high), low if wet_bulb_km < low else high
    details |= {"lowest_msl_km": low, "highest_msl_km": high}
    return Finding(state, text, wet_bulb_km, limit, "km", details=details, explanation=explanation)
