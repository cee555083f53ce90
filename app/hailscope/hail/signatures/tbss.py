"""The three-body scatter spike (Zrnić 1987, Lemon 1998). The detector is our own.

Power that goes from hail to the ground and back returns late, so it is drawn one core height behind the core: a weak
echo along the core's own rays that fades outward, with a very low correlation coefficient.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.finding import Finding, Sighting, State
from hailscope.hail.signatures.places import on_tilt, owner, unseen_above
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.spikes import (
    CLEAR_WITHIN_KM,
    Spike,
    Wake,
    cores_on,
    faintest_dbz,
    in_view,
    spike_in,
    wake_of,
)
from hailscope.hail.signatures.wording import Blind, unknown
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, Volume

CORE_TO_CELL_KM = 12.0
USUAL_SPIKES_TO_ARL_KM = 6.0
"""A storm that was not scanned this high may have a spike that nobody saw."""
TELLING_TO_ARL_KM = 9.0
"""Clear air behind a higher core does not show that the rain below hides no spike."""
FAINTEST_NEEDED_DBZ = 15.0


def tbss_findings(volume: Volume, cells: Sequence[Cell], settings: EvidenceSettings) -> list[Finding]:
    wakes = defaultdict(list)
    for sweep in volume.tilts():
        for core in cores_on(sweep, settings.tbss_core_dbz):
            x, y = core.xy_km(core.width_deg / 2, core.slant_km)
            index = owner(cells, float(x), float(y), core.height_arl_km, CORE_TO_CELL_KM)
            if index is not None:
                wakes[index].append(wake_of(core, volume))
    return [_finding(cell, wakes[index], volume, settings) for index, cell in enumerate(cells)]


def _finding(cell: Cell, wakes: Sequence[Wake], volume: Volume, settings: EvidenceSettings) -> Finding:
    limit = settings.tbss_length_km if CORRELATION in volume.moment_names else settings.tbss_single_km
    spikes = [spike for wake in wakes if (spike := spike_in(wake, settings))]
    if spikes:
        return _present(spikes, limit)
    if wakes:
        # The strongest cores at middle levels would have the plainest spikes, so they decide.
        wakes = [wake for wake in wakes if wake.core.height_arl_km <= TELLING_TO_ARL_KM] or wakes
        strongest = max(wake.core.max_dbz for wake in wakes)
        telling = [wake for wake in wakes if wake.core.max_dbz >= strongest - 2]
        wake = max(telling, key=lambda wake: (in_view(wake, settings), wake.core.max_dbz))
        core = wake.core
        outline = core.wedge((0, core.width_deg), (wake.start_km, wake.start_km + 15))
        sighting = Sighting(REFLECTIVITY, outline, elevation_deg=core.sweep.elevation_deg)
        if np.isnan(wake.dbz[wake.behind, : 2 * CLEAR_WITHIN_KM]).mean() > 0.5:
            return unknown(Blind.NOT_SCANNED, limit=limit, unit="km", sighting=sighting)
        if faintest_dbz(wake) > FAINTEST_NEEDED_DBZ:
            return unknown(Blind.NO_WEAK_ECHO, limit=limit, unit="km", sighting=sighting)
        if not in_view(wake, settings):
            return unknown(Blind.OBSCURED, limit=limit, unit="km", sighting=sighting)
        text = tr("No spike behind {dbz:.0f} dBZ", dbz=core.max_dbz)
    else:
        sighting = on_tilt(cell, volume, cell.max_height_arl_km)
        text = tr("No core of {dbz:g} dBZ aloft", dbz=settings.tbss_core_dbz)
    if cell.top_on_highest and cell.ceiling_arl_km < USUAL_SPIKES_TO_ARL_KM:
        return unknown(unseen_above(cell, volume), limit=limit, unit="km", sighting=sighting)
    explanation = tr("Severe hail often falls from storms that show no spike.")
    return Finding(State.ABSENT, text, limit=limit, unit="km", sighting=sighting, explanation=explanation)


def _present(spikes: Sequence[Spike], limit_km: float) -> Finding:
    spike = max(spikes, key=lambda spike: spike.length_km)
    core, tilts = spike.core, len({spike.core.sweep.elevation_deg for spike in spikes})
    x, y = core.xy_km(float(np.mean(spike.turns_deg)), float(np.mean(spike.slants_km)))
    lines = [
        tr(
            "A spike of about {dbz:.0f} dBZ trails a {core:.0f} dBZ core {height:.1f} km above the radar."
            " Tilts that show one: {tilts}.",
            dbz=spike.dbz,
            core=core.max_dbz,
            height=core.height_arl_km,
            tilts=tilts,
        ),
        tr("Found in reflectivity alone: check the picture.")
        if spike.correlation is None
        else tr("Its correlation coefficient is {value:.2f}.", value=spike.correlation),
    ]
    return Finding(
        State.PRESENT,
        tr("{length:.0f} km spike at {tilt:.1f}°", length=spike.length_km, tilt=core.sweep.elevation_deg),
        value=round(spike.length_km),
        limit=limit_km,
        unit="km",
        x_km=float(x),
        y_km=float(y),
        sighting=Sighting(REFLECTIVITY, core.wedge(spike.turns_deg, spike.slants_km), core.sweep.elevation_deg),
        details={
            "elevation_deg": round(core.sweep.elevation_deg, 2),
            "core_dbz": core.max_dbz,
            "core_arl_km": core.height_arl_km,
            "spike_dbz": spike.dbz,
            "correlation": spike.correlation,
            "tilts": tilts,
        },
        explanation="\n".join(lines),
    )
