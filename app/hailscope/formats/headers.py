"""What can be believed of a file's header, and the refusals for one that holds too little."""

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.radar.site import Site, band_of


def no_sweeps(name: str) -> HailscopeError:
    return HailscopeError(
        tr("The file holds no sweep that can be read."),
        tr("It is cut short or damaged: wait until it is fully written, or fetch it again."),
        file=name,
    )


def no_time(name: str) -> HailscopeError:
    return HailscopeError(tr("The file's header holds no valid time."), tr("It is damaged: fetch it again."), file=name)


def within(value: float | None, low: float, high: float) -> float | None:
    """A header's figure, or ``None`` when it is a missing-value code or rubbish."""
    return float(value) if value is not None and low <= value <= high else None


def believed_site(
    code: str | None, name: str | None, lat: float | None, lon: float | None, antenna_m: float | None, band: str | None
) -> Site:
    """A site with only the fields that can be true. Unset headers hold 0° N 0° E or a code such as −999."""
    lat, lon, antenna_m = within(lat, -90, 90), within(lon, -180, 360), within(antenna_m, -450, 9000)
    height = None if antenna_m is None else round(antenna_m, 2)
    if lat is None or lon is None or max(abs(lat), abs(lon)) < 1e-3:
        return Site(code or None, name or None, antenna_m=height or None, band=band)
    lon = lon - 360 if lon > 180 else lon
    return Site(code or None, name or None, round(lat, 6), round(lon, 6), height, band)


def band_of_wavelength(wavelength_m: float | None) -> str | None:
    return band_of(299.792458 / wavelength_m) if wavelength_m else None
