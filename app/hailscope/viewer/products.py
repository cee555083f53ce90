"""The table of what a pane can show, and how each is made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from hailscope.base.i18n import mark
from hailscope.hail.grid import Refit
from hailscope.hail.hsda import CLASSES
from hailscope.products.cappi import cappi
from hailscope.products.field import PolarField, ppi_field
from hailscope.radar import volume as moments
from hailscope.radar.volume import Volume
from hailscope.viewer import recipes
from hailscope.viewer.recipes import Inputs
from hailscope.viewer.state import CAPPI, SECTION

SWATH = "SWATH"
_TOO_WEAK = mark("below this product's threshold")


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
    classes: tuple[str, ...] = ()
    """Marked names of the values 1, 2, 3 …, for a field of classes."""
    empty: str = mark("no echo")
    """What a bin that was scanned and has no value means."""
    remark: Callable[[Inputs], str] | None = None
    """Words for the title, on what the field rests on. Called only once it has been made."""


def _moment(name: str, label: str, scale: str | None, unit: str, decimals: int = 1, digit: str = "") -> Product:
    def make(inputs: Inputs) -> PolarField:
        return ppi_field(inputs.sweep.moments[name], inputs.sweep.elevation_deg)

    return Product(name, label, scale, unit, make, (name,), decimals=decimals, digit=digit)


def _column(
    key: str, label: str, scale: str, unit: str, make: Callable[[Inputs], PolarField], **details: Any
) -> Product:
    return Product(key, label, scale, unit, make, vertical="column", **{"empty": _TOO_WEAK, **details})


def _hail(
    key: str, label: str, scale: str, unit: str, make: Callable[[Inputs], PolarField], digit: str = ""
) -> Product:
    return _column(key, label, scale, unit, make, decimals=0, digit=digit, remark=recipes.hail_remark)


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
    Product("DEALIASED", mark("Dealiased velocity"), "velocity", "m/s", recipes.dealiased_field, (moments.VELOCITY,)),
    Product(
        "SRM",
        mark("Storm-relative velocity"),
        "velocity",
        "m/s",
        recipes.storm_relative_field,
        (moments.VELOCITY,),
        remark=recipes.motion_remark,
    ),
    _moment(moments.WIDTH, mark("Spectrum width"), "width", "m/s", digit="4"),
    _moment(moments.ZDR, mark("Differential reflectivity"), "zdr", "dB", 2, "5"),
    _moment(moments.CORRELATION, mark("Correlation coefficient"), "correlation", "", 3, "6"),
    _moment(moments.PHASE, mark("Differential phase"), "phase", "°"),
    _moment(moments.KDP, mark("Specific differential phase"), "kdp", "°/km", 2),
    _moment(moments.UNFILTERED_REFLECTIVITY, mark("Unfiltered reflectivity"), "reflectivity", "dBZ"),
    _column(
        "CR",
        mark("Composite reflectivity"),
        "reflectivity",
        "dBZ",
        lambda on: recipes.columns(on).composite,
        digit="0",
        empty=Product.empty,
    ),
    _column("VIL", mark("Vertically integrated liquid"), "vil", "kg/m²", lambda on: recipes.columns(on).vil, digit="7"),
    _column("ET", mark("Echo tops, MSL"), "tops", "km", lambda on: recipes.columns(on).echo_top, digit="8"),
    _column("VILD", mark("VIL density"), "vil-density", "g/m³", lambda on: recipes.columns(on).vil_density),
    _hail("POSH", mark("Gridded POSH"), "probability", "%", lambda on: recipes.hail(on).posh()),
    _hail("MESH", mark("MESH, Witt"), "hail-size", "mm", lambda on: recipes.hail(on).mesh(), "9"),
    _hail(
        "MESH75",
        mark("MESH, Murillo–Homeyer 75 %"),
        "hail-size",
        "mm",
        lambda on: recipes.hail(on).mesh(Refit.PERCENTILE_75),
    ),
    _hail(
        "MESH95",
        mark("MESH, Murillo–Homeyer 95 %"),
        "hail-size",
        "mm",
        lambda on: recipes.hail(on).mesh(Refit.PERCENTILE_95),
    ),
    _hail(SWATH, mark("MESH swath"), "hail-size", "mm", recipes.swath_field),
    Product(
        "HDR",
        mark("Hail differential reflectivity"),
        "hdr",
        "dB",
        recipes.hail_reflectivity_field,
        (moments.REFLECTIVITY, moments.ZDR),
        empty=_TOO_WEAK,
        remark=recipes.hdr_remark,
    ),
    Product(
        "HSDA",
        mark("Hail size class"),
        "hail-class",
        "",
        recipes.size_class_field,
        (moments.REFLECTIVITY, moments.ZDR, moments.CORRELATION),
        decimals=0,
        classes=CLASSES,
        empty=mark("not classed as rain with hail"),
        remark=recipes.size_class_remark,
    ),
    Product(SECTION, mark("Vertical section"), "reflectivity", "dBZ", None, vertical="column"),
)
PRODUCTS = {product.key: product for product in _TABLE}


def product_of(key: str) -> Product:
    """A key that is not in the table is a moment known only by the name that its file gives it."""
    return PRODUCTS.get(key) or _moment(key, key, None, "", 2)


def available(volume: Volume) -> tuple[str, ...]:
    names = volume.moment_names
    stacked = len(volume.tilts()) > 1
    upright = all(sweep.mode == "rhi" for sweep in volume.sweeps)
    known = (
        product.key
        for product in _TABLE
        if set(product.needs) <= set(names)
        and (stacked or product.vertical == "tilt")
        and (product.key in names or not upright)
    )
    return (*known, *(name for name in names if name not in PRODUCTS))
