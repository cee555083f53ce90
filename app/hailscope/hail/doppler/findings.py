"""The velocity evidence of every cell in a volume."""

from collections.abc import Sequence

from hailscope.cells.cell import Cell
from hailscope.environment.levels import Levels
from hailscope.hail.doppler.divergence import divergence_finding
from hailscope.hail.doppler.mesocyclone import mesocyclone_findings
from hailscope.hail.doppler.reasons import Reason, unknown
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.hail.doppler.tilts import Tilt, doppler_tilts
from hailscope.hail.doppler.tvs import tvs_findings
from hailscope.hail.finding import Finding
from hailscope.radar.volume import SAME_TILT_DEG, Volume


def doppler_findings(
    volume: Volume, cells: Sequence[Cell], levels: Levels | None, settings: DopplerSettings
) -> list[dict[str, Finding]]:
    """For each cell, in order: ``mesocyclone``, ``tvs`` and ``divergence``."""
    if not cells:
        return []
    limits = {
        "mesocyclone": (settings.meso_rank, ""),
        "tvs": (settings.tvs_base_delta_ms, "m/s"),
        "divergence": (settings.divergence_ms, "m/s"),
    }

    def all_unknown(key: str, reason: Reason) -> list[Finding]:
        return [unknown(reason, *limits[key])] * len(cells)

    site, tilts = volume.site, doppler_tilts(volume, settings.max_range_km + settings.divergence_radius_km)
    if not tilts:
        found = {key: all_unknown(key, Reason.NO_VELOCITY) for key in limits}
    else:
        found = {}
        for key, detect in (("mesocyclone", mesocyclone_findings), ("tvs", tvs_findings)):
            if site.lat is None:
                found[key] = all_unknown(key, Reason.NO_LATITUDE)
            else:
                found[key] = detect(tilts, cells, 1 if site.lat >= 0 else -1, settings)
        if levels is None or site.antenna_m is None:
            found["divergence"] = all_unknown("divergence", Reason.NO_SOUNDING)
        else:
            h20_arl_km = levels.h20_msl_km - site.antenna_km
            lost_deg = _lost_deg(volume, tilts)
            found["divergence"] = [divergence_finding(cell, tilts, lost_deg, h20_arl_km, settings) for cell in cells]
    return [{key: findings[index] for key, findings in found.items()} for index in range(len(cells))]


def _lost_deg(volume: Volume, tilts: Sequence[Tilt]) -> list[float]:
    """Cuts that are missing, or have no velocity."""
    scanned = (*volume.missing_tilts_deg, *(sweep.elevation_deg for sweep in volume.tilts()))
    return [angle for angle in scanned if all(abs(angle - tilt.elevation_deg) >= SAME_TILT_DEG for tilt in tilts)]
