"""What is worth keeping of a volume once its gates are let go."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hailscope.radar.site import Site
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume


@dataclass(frozen=True)
class VolumeInfo:
    site: Site
    time: datetime
    elevations_deg: tuple[float, ...]
    """Each reflectivity elevation once, lowest first."""
    max_dbz: float | None
    complete: bool
    simulated: bool
    format: str
    name: str
    warnings: tuple[str, ...]
    scan_name: str | None
    moments: tuple[str, ...]
    rhi: bool
    """Every sweep is a vertical one."""

    @property
    def radar(self) -> str:
        return radar_key(self.site)

    @property
    def wholeness(self) -> tuple[int, bool]:
        """Of two copies of a volume, the one for which this is greater is kept."""
        return len(self.elevations_deg), self.complete


def radar_key(site: Site) -> str:
    """Tells radars apart: the code, else the position, else the name."""
    if site.code:
        return site.code
    return f"{site.lat:.2f},{site.lon:.2f}" if site.lat is not None and site.lon is not None else site.name or "?"


def describe(volume: Volume) -> VolumeInfo:
    maxima = [_maximum(sweep.moments[REFLECTIVITY]) for sweep in volume.sweeps if REFLECTIVITY in sweep.moments]
    return VolumeInfo(
        site=volume.site,
        time=volume.time,
        elevations_deg=tuple(float(sweep.elevation_deg) for sweep in volume.tilts()),
        max_dbz=max((value for value in maxima if np.isfinite(value)), default=None),
        complete=volume.complete,
        simulated=volume.simulated,
        format=volume.format,
        name=volume.name,
        warnings=volume.warnings,
        scan_name=volume.scan_name,
        moments=volume.moment_names,
        rhi=bool(volume.sweeps) and all(sweep.mode == "rhi" for sweep in volume.sweeps),
    )


def _maximum(moment: Moment) -> float:
    """NaN when no gate has a value."""
    if not moment.codes.size:
        return np.nan
    # Nearly always the highest code is the highest value, and then no gate need be looked up.
    table = moment.coding.values[: int(moment.codes.max()) + 1]
    return float(table[-1] if table[-1] == np.fmax.reduce(table) else np.fmax.reduce(moment.values(), axis=None))
