"""One product of one volume, with the words that go with it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.products.field import PolarField
from hailscope.products.section import Section, rhi_section, vertical_section
from hailscope.radar.site import Site, needs_site
from hailscope.radar.volume import SAME_TILT_DEG, Sweep, Volume
from hailscope.viewer.products import Product, available, product_of
from hailscope.viewer.recipes import Inputs
from hailscope.viewer.state import SECTION, PaneSpec

HEIGHT_WITHOUT_LEVELS_KM = 6.0


@dataclass(frozen=True)
class Tilt:
    """A sweep that a pane can be turned to."""

    elevation_deg: float
    repeat: int

    @property
    def label(self) -> str:
        return f"{self.elevation_deg:.1f}°" + (f" ({self.repeat + 1})" if self.repeat else "")


@dataclass(frozen=True, eq=False)
class Picture:
    product: Product
    title: str
    site: Site
    time: datetime
    format: str
    simulated: bool
    levels: Levels | None
    products: tuple[str, ...]
    """All that the volume can give."""
    rule_dbz: float
    field: PolarField | None = None
    section: Section | None = None
    excuse: str = ""
    """Why there is neither."""
    tilts: tuple[Tilt, ...] = ()
    tilt: Tilt | None = None
    height_msl_km: float | None = None

    @property
    def memory_bytes(self) -> int:
        data = self.field or self.section
        extras = (self.field.samples, self.field.lower_bound) if self.field else ()
        return 4096 + (data.codes.nbytes if data else 0) + sum(each.nbytes for each in extras if each is not None)


def make_picture(
    volume: Volume, spec: PaneSpec, conditions: Conditions, *, swath: Callable[[], PolarField] | None = None
) -> Picture:
    """``swath`` gives the hail swath of the case up to this volume. It is called only for that product."""
    product = product_of(spec.product)
    levels, settings = conditions.levels_for(volume.site, volume.time), conditions.settings_for(volume)
    about = volume.site, volume.time, volume.format, volume.simulated, levels, available(volume)
    picture = Picture(product, tr(product.label), *about, settings.area.threshold_dbz)
    if excuse := _excuse(volume, product):
        return replace(picture, excuse=excuse)
    if product.make is None:
        return _section_picture(volume, spec, picture)

    sweep, height = volume.sweeps[0], _height_msl_km(spec, levels)
    if product.vertical == "tilt":
        sweeps = _sweeps_by_tilt(volume, product)
        tilt = min(sweeps, key=lambda each: (abs(each.elevation_deg - spec.elevation_deg), each.repeat != spec.repeat))
        sweep = sweeps[tilt]
        title = f"{picture.title} {tilt.label}"
        picture = replace(picture, title=title, time=sweep.time, tilts=tuple(sweeps), tilt=tilt)
        if sweep.mode == "rhi":
            return _rhi_picture(volume, sweep, picture)
    elif product.vertical == "height":
        picture = replace(picture, title=_cappi_title(height, levels), height_msl_km=height)
    sounding = conditions.sounding_for(volume.site, volume.time)
    inputs = Inputs(volume, levels, sounding, settings, sweep, height, spec.motion_ms, swath)
    try:
        field = product.make(inputs)
    except HailscopeError as error:
        return replace(picture, excuse=str(error))
    remark = product.remark(inputs) if product.remark else ""
    title = tr("{title} ({remark})", title=picture.title, remark=remark) if remark else picture.title
    return replace(picture, title=title, field=field)


def _excuse(volume: Volume, product: Product) -> str:
    if not any(set(product.needs) <= set(sweep.moments) for sweep in volume.sweeps):
        return tr("This volume does not hold the moments that this product needs.")
    if product.vertical != "tilt" and len(volume.tilts()) < 2:
        return tr("This product needs a volume scan of two tilts or more.")
    if product.vertical != "tilt" and volume.site.antenna_m is None:
        return needs_site().cause
    return ""


def _height_msl_km(spec: PaneSpec, levels: Levels | None) -> float:
    if not isinstance(spec.height, str):
        return spec.height
    if levels is None:
        return HEIGHT_WITHOUT_LEVELS_KM
    return levels.h0_msl_km if spec.height == "h0" else levels.h20_msl_km


def _cappi_title(height: float, levels: Levels | None) -> str:
    title = tr("CAPPI {height:.2f} km MSL", height=height)
    names = {levels.h0_msl_km: "0 °C", levels.h20_msl_km: "−20 °C"} if levels else {}
    return f"{title} ({names[height]})" if height in names else title


def _sweeps_by_tilt(volume: Volume, product: Product) -> dict[Tilt, Sweep]:
    """Every sweep that can give the product, lowest first, with the repeats of a tilt in scan order."""
    found: dict[Tilt, Sweep] = {}
    for sweep in (sweep for sweep in volume.sweeps if set(product.needs) <= set(sweep.moments)):
        earlier = [tilt for tilt in found if abs(tilt.elevation_deg - sweep.elevation_deg) < SAME_TILT_DEG]
        found[Tilt(earlier[0].elevation_deg if earlier else sweep.elevation_deg, len(earlier))] = sweep
    return dict(sorted(found.items(), key=lambda item: (item[0].elevation_deg, item[0].repeat)))


def _rhi_picture(volume: Volume, sweep: Sweep, picture: Picture) -> Picture:
    name = picture.product.key
    if name not in sweep.moments:
        return replace(picture, excuse=tr("This product cannot be made from an RHI."))
    moment = sweep.moments[name]
    azimuth = moment.azimuth_deg[len(moment.azimuth_deg) // 2]
    title = tr("{product}, RHI at azimuth {azimuth:.1f}°", product=tr(picture.product.label), azimuth=azimuth)
    return replace(picture, title=title, section=rhi_section(moment, (volume.site.antenna_m or 0) / 1000))


def _section_picture(volume: Volume, spec: PaneSpec, picture: Picture) -> Picture:
    if spec.line is None:
        return replace(picture, excuse=tr("Choose the section tool, and drag a line across a storm in another pane."))
    moment = product_of(spec.section_moment)
    return replace(
        picture,
        product=replace(moment, key=SECTION, vertical="column"),
        title=tr("{product}, vertical section", product=tr(moment.label)),
        section=vertical_section(volume, spec.section_moment, spec.line),
    )
