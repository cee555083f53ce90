"""Where a radar stands."""

from dataclasses import dataclass

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr


@dataclass(frozen=True)
class Site:
    """What is known of a radar. What is not known is ``None``: a position is never guessed."""

    code: str | None = None
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    antenna_m: float | None = None
    """Height of the antenna above sea level."""
    band: str | None = None
    """``"S"``, ``"C"`` or ``"X"``."""

    @property
    def located(self) -> bool:
        return self.lat is not None and self.lon is not None and self.antenna_m is not None

    @property
    def antenna_km(self) -> float:
        """Only for a site whose height is known."""
        if self.antenna_m is None:
            raise ValueError("the antenna height is unknown")
        return self.antenna_m / 1000


def band_of(frequency_mhz: float) -> str | None:
    """The IEEE letter of a weather radar's frequency, or ``None`` for a figure that is not one."""
    bands = (("S", 2000, 4000), ("C", 4000, 8000), ("X", 8000, 12000))
    return next((band for band, low, high in bands if low <= frequency_mhz < high), None)


def position_of(site: Site, name: str) -> tuple[float, float]:
    """Latitude and longitude, for work that cannot do without them. ``name`` is that of the volume."""
    if site.lat is None or site.lon is None:
        raise HailscopeError(
            tr("The radar's position is unknown, so nothing can be placed on a map."),
            tr("Give the radar's latitude, longitude and antenna height."),
            file=name or None,
        )
    return site.lat, site.lon


def needs_site(name: str | None = None) -> HailscopeError:
    return HailscopeError(tr("This product needs the radar's site."), file=name)
