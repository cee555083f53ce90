"""Where the scan samples the −20 °C level too coarsely for the area rule. The limits come from `study.sampling`."""

import math
from collections.abc import Sequence

from hailscope.base.i18n import tr
from hailscope.radar.geometry import height_above_arl_km

BEAM_SIGMA_DEG = 0.285
"""Of the two-way pattern of a 0.95° beam."""
CORE_RADIUS_KM = 5.6
"""Of a round core of 100 km²."""
GREATEST_BLUR_KM = 1.5
FAR_KM = 155.0
"""Beyond either limit, about one simulated core in four, or more, loses a quarter of its area."""


def range_caution(range_km: float, level_arl_km: float, elevations_deg: Sequence[float]) -> str | None:
    """Why an area measured at this ground range may be well under the true one; ``None`` where there is no cause."""
    if len(elevations_deg) < 2:
        return tr("One tilt cannot measure the area at −20 °C.")
    if height_above_arl_km(range_km - CORE_RADIUS_KM, max(elevations_deg)) < level_arl_km:
        return tr("The highest tilt passes under the −20 °C level in or near this cell, so the area may be too small.")
    if height_above_arl_km(range_km + CORE_RADIUS_KM, min(elevations_deg)) > level_arl_km:
        return tr("The lowest tilt passes over the −20 °C level in or near this cell, so the area may be too small.")
    if range_km > FAR_KM:
        return tr("At {range:.0f} km the beam is wide: the area may read a quarter or more too small.", range=range_km)
    if blur_km(range_km, level_arl_km, elevations_deg) > GREATEST_BLUR_KM:
        return tr("Here −20 °C lies in a wide gap between tilts: the area may read a quarter or more too small.")
    return None


def blur_km(range_km: float, level_arl_km: float, elevations_deg: Sequence[float]) -> float:
    """How far from the level the heights lie that a CAPPI mixes (root mean square), over the width of a core.

    Interpolating between tilts that lie a under and b over the level adds the variance a·b to that of the beam.
    """
    variances = []
    for ground_km in (range_km - CORE_RADIUS_KM / 2, range_km, range_km + CORE_RADIUS_KM / 2):
        offsets = height_above_arl_km(ground_km, elevations_deg) - level_arl_km
        under, over = -offsets[offsets <= 0], offsets[offsets >= 0]
        variances.append(under.min() * over.min() if under.size and over.size else math.inf)
    return math.sqrt(sum(variances) / len(variances) + (range_km * math.radians(BEAM_SIGMA_DEG)) ** 2)
