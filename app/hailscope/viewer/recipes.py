"""How the derived products are made from what a pane knows, and what their titles must add."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hailscope.analysis.settings import Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.indices import wind_components_ms
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.hail.grid import HailGrid, hail_grid, is_corrected
from hailscope.hail.hdr import hdr_field
from hailscope.hail.hsda import hsda_field, melting_heights
from hailscope.products.columns import Columns, column_products
from hailscope.products.dealias import dealiased, storm_relative
from hailscope.products.field import PolarField, ppi_field
from hailscope.radar.geometry import to_polar
from hailscope.radar.site import needs_site
from hailscope.radar.volume import Sweep, Volume

STEERING_DEPTH_KM = 6.0
LOWEST_WIND_KM = 1.0
"""Winds that begin higher than this above the sounding's first level give no mean."""


@dataclass(frozen=True)
class Inputs:
    volume: Volume
    levels: Levels | None
    sounding: Sounding | None
    settings: Settings
    sweep: Sweep
    """The chosen one, for a product that is made tilt by tilt."""
    height_msl_km: float
    motion_ms: tuple[float, float] | None = None
    """Of the storms, east and north."""
    swath: Callable[[], PolarField] | None = None


def columns(on: Inputs) -> Columns:
    return column_products(on.volume, vil_cap_dbz=on.settings.scit.vil_cap_dbz)


def hail(on: Inputs) -> HailGrid:
    return hail_grid(on.volume, on.levels, on.settings.hail)


def hail_remark(on: Inputs) -> str:
    return tr("corrected from C band") if is_corrected(on.volume, on.settings.hail) else _band_remark(on)


def swath_field(on: Inputs) -> PolarField:
    if on.swath is None:
        raise HailscopeError(tr("A swath is made from the volumes of a case."), tr("Open a folder of volumes."))
    return on.swath()


def dealiased_field(on: Inputs) -> PolarField:
    return ppi_field(dealiased(on.sweep, on.volume), on.sweep.elevation_deg)


def storm_relative_field(on: Inputs) -> PolarField:
    motion, elevation = _motion_ms(on), on.sweep.elevation_deg
    return ppi_field(storm_relative(dealiased(on.sweep, on.volume), elevation, *motion), elevation)


def motion_remark(on: Inputs) -> str:
    east, north = _motion_ms(on)
    origin, speed = to_polar(-east, -north)
    motion = {"origin": round(origin) % 360, "speed": speed}
    if on.motion_ms is None:
        return tr("mean wind {origin:03d}°/{speed:.0f} m/s", **motion)
    return tr("storm {origin:03d}°/{speed:.0f} m/s", **motion)


def hail_reflectivity_field(on: Inputs) -> PolarField:
    if on.levels is None or on.volume.site.antenna_m is None:
        return hdr_field(on.sweep)
    return hdr_field(on.sweep, on.levels.h0_msl_km - on.volume.site.antenna_km)


def hdr_remark(on: Inputs) -> str:
    return "; ".join(filter(None, (_band_remark(on), tr("valid below 0 °C level"))))


def size_class_field(on: Inputs) -> PolarField:
    if on.volume.site.antenna_m is None:
        raise needs_site()
    return hsda_field(on.sweep, on.volume.site.antenna_km, melting_heights(on.levels, on.sounding))


def size_class_remark(on: Inputs) -> str:
    stand_in = "" if melting_heights(on.levels, on.sounding).wet_bulb else tr("dry-bulb levels stand in")
    return "; ".join(filter(None, (_band_remark(on), stand_in)))


def _band_remark(on: Inputs) -> str:
    band = on.volume.site.band
    if band is None:
        return tr("S-band method, band unknown")
    return "" if band == "S" else tr("S-band method on {band} band", band=band)


def _motion_ms(on: Inputs) -> tuple[float, float]:
    """The storms' own, else the sounding's mean wind through its lowest 6 km."""
    if on.motion_ms is not None:
        return on.motion_ms
    if on.sounding:
        height, east, north = wind_components_ms(on.sounding)
        layer = on.sounding.profile.height_msl_km[0] + np.linspace(0, STEERING_DEPTH_KM, 61)
        if len(height) > 1 and height[0] <= layer[0] + LOWEST_WIND_KM and height[-1] >= layer[-1]:
            return float(np.interp(layer, height, east).mean()), float(np.interp(layer, height, north).mean())
    raise HailscopeError(
        tr("The storms' motion is not known yet."), tr("Open the volume before this one too, or load a sounding.")
    )
