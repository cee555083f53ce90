"""The core against the −20 °C level: its area there, and whether it reaches above."""

from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.environment.levels import Levels
from hailscope.hail.area_rule import Area
from hailscope.hail.doppler.places import CELL_RADIUS_KM
from hailscope.hail.finding import Finding, Sighting, State
from hailscope.hail.settings import AreaSettings
from hailscope.hail.signatures.places import circle, on_tilt, unseen_above
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import Blind, against, state_of, unknown, with_caveat
from hailscope.radar.volume import Volume


def area_finding(cell: Cell, area: Area | None, volume: Volume, levels: Levels | None, rule: AreaSettings) -> Finding:
    common = {"limit": rule.limit_km2, "unit": "km²"}
    if area is None or levels is None:
        return unknown(Blind.NO_LEVELS, limit=rule.limit_km2, unit="km²")
    level_arl_km = levels.h20_msl_km - volume.site.antenna_km
    x, y = cell.position_at(level_arl_km)
    radius_km = max(CELL_RADIUS_KM, (area.km2 or 0) ** 0.5)
    sighting = Sighting("CAPPI", circle(x, y, radius_km), height_msl_km=levels.h20_msl_km)
    explanation = tr(
        "The connected area at or above {dbz:g} dBZ on the −20 °C level, {height:.1f} km above sea level.",
        dbz=rule.threshold_dbz,
        height=levels.h20_msl_km,
    )
    explanation = with_caveat(explanation, lower_bound=area.lower_bound)
    details = {"lower_bound": area.lower_bound, "threshold_dbz": rule.threshold_dbz}
    if area.km2 is None or (area.lower_bound and area.km2 <= rule.limit_km2):
        near_the_top = cell.ceiling_arl_km < level_arl_km + 2
        return unknown(
            unseen_above(cell, volume) if near_the_top else Blind.NOT_SCANNED,
            text=tr("≥{area:.1f} km², partly unobserved", area=area.km2) if area.km2 else "",
            explanation=explanation,
            value=area.km2 or None,
            sighting=sighting,
            details=details,
            **common,
        )
    text = against(area.km2, rule.limit_km2, "km²", 1, strict=True)
    state = state_of(area.km2 > rule.limit_km2)
    return Finding(state, text, area.km2, rule.limit_km2, "km²", None, x, y, sighting, details, explanation)


def core_finding(cell: Cell, volume: Volume, levels: Levels | None, settings: EvidenceSettings) -> Finding:
    """The top of the strong core, linear in dBZ between components, against the −20 °C height."""
    if levels is None:
        return unknown(Blind.NO_LEVELS, unit="km", sighting=on_tilt(cell, volume, cell.max_height_arl_km))
    antenna_km, limit, dbz = volume.site.antenna_km, levels.h20_msl_km, settings.core_dbz
    top_arl_km, open_ended = _core_top(cell, dbz)
    top = None if top_arl_km is None else top_arl_km + antenna_km
    sighting = on_tilt(cell, volume, limit - antenna_km)
    explanation = tr("The top of the {dbz:g} dBZ core against the −20 °C level, both above sea level.", dbz=dbz)
    explanation = with_caveat(explanation, lower_bound=open_ended)
    details = {"core_dbz": dbz, "lower_bound": open_ended}
    reaches = top is not None and top > limit
    if not reaches and cell.top_on_highest and cell.ceiling_arl_km + antenna_km < limit:
        return unknown(unseen_above(cell, volume), limit=limit, unit="km", sighting=sighting, explanation=explanation)
    if top is None or top_arl_km is None:
        text = tr("No {dbz:g} dBZ core", dbz=dbz)
        return Finding(State.ABSENT, text, None, limit, "km", None, None, None, sighting, details, explanation)
    if reaches:
        strong = max(part.height_arl_km for part in cell.components if part.max_dbz >= dbz)
        sighting = on_tilt(cell, volume, strong)
    comparison = against(top, round(limit, 2), "km", 1, strict=True)
    text = tr("{dbz:g} dBZ top {comparison}", dbz=dbz, comparison=comparison)
    x, y = cell.position_at(top_arl_km)
    return Finding(state_of(reaches), text, top, limit, "km", None, x, y, sighting, details, explanation)


def _core_top(cell: Cell, dbz: float) -> tuple[float | None, bool]:
    """Its height above the radar, and whether the core goes on above the highest beam."""
    profile = sorted((part.height_arl_km, part.max_dbz) for part in cell.components)
    strong = [i for i, (_, value) in enumerate(profile) if value >= dbz]
    if not strong:
        return None, False
    if strong[-1] == len(profile) - 1:
        return profile[-1][0], cell.top_on_highest
    (low, inside), (high, outside) = profile[strong[-1] : strong[-1] + 2]
    return low + (high - low) * (inside - dbz) / (inside - outside), False
