"""The table of what a pane can show, and how each is made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from hailscope.analysis.settings import Settings
from hailscope.base.i18n import mark
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.products.cappi import cappi
from hailscope.products.field import PolarField, ppi_field
from hailscope.radar import volume as moments
from hailscope.radar.volume import Sweep, Volume
from hailscope.viewer.state import CAPPI, SECTION


@dataclass(frozen=True)
class Inputs:
    volume: Volume
    levels: Levels | None
    sounding: Sounding | None
    settings: Settings
    sweep: Sweep
    """The chosen one, for a product that is made tilt by tilt."""
    height_msl_km: float


@dataclass(frozen=True)
class Product:
    key: str
    label: str
    """Marked English."""
    scale: str | None
    """Its palette. ``None`` stretches one over the values."""
    unit: str
    make: Callable[[Inputs], PolarField] | None
    """``None`` for the vertical section, which is no plan view."""
    needs: tuple[str, ...] = (moments.REFLECTIVITY,)
    """Moments. Its tilts are those of the first."""
    vertical: Literal["tilt", "height", "column"] = "tilt"
    decimals: int = 1
    digit: str = ""
    """The key that chooses it."""


def _moment(name: str, label: str, scale: str | None, unit: str, decimals: int = 1, digit: str = "") -> Product:
    def make(inputs: Inputs) -> PolarField:
        return ppi_field(inputs.sweep.moments[name], inputs.sweep.elevation_deg)

    return Product(name, label, scale, unit, make, (name,), decimals=decimals, digit=digit)


_TABLE = (
    _moment(moments.REFLECTIVITY, mark("Reflectivity"), "reflectivity", "dBZ", digit="1"),
    Product(
        CAPPI,
        mark("CAPPI"),
        "reflectivity",
        "dBZ",
        lambda on: cappi(on.volume, on.height_msl_km),
        vertical="height",
        digit="2",
    ),
    _moment(moments.VELOCITY, mark("Velocity"), "velocity", "m/s", digit="3"),
    _moment(moments.WIDTH, mark("Spectrum width"), "width", "m/s", digit="4"),
    _moment(moments.ZDR, mark("Differential reflectivity"), "zdr", "dB", 2, "5"),
    _moment(moments.CORRELATION, mark("Correlation coefficient"), "correlation", "", 3, "6"),
    _moment(moments.PHASE, mark("Differential phase"), "phase", "°"),
    _moment(moments.KDP, mark("Specific differential phase"), "kdp", "°/km", 2),
    _moment(moments.UNFILTERED_REFLECTIVITY, mark("Unfiltered reflectivity"), "reflectivity", "dBZ"),
    Product(SECTION, mark("Vertical section"), "reflectivity", "dBZ", None, vertical="column"),
)
PRODUCTS = {product.key: product for product in _TABLE}


def product_of(key: str) -> Product:
    """A key that is not in the table is a moment known only by the name that its file gives it."""
    return PRODUCTS.get(key) or _moment(key, key, None, "", 2)


def available(volume: Volume) -> tuple[str, ...]:
    names = volume.moment_names
    stacked = len(volume.tilts()) > 1
    known = (
        product.key
        for product in _TABLE
        if set(product.needs) <= set(names) and (stacked or product.vertical == "tilt")
    )
    return (*known, *(name for name in names if name not in PRODUCTS))
