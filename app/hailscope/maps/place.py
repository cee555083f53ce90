"""A named point in a radar's plane."""

from dataclasses import dataclass

from hailscope.base.i18n import current_language

OWN, CITY, TOWN, SMALL_TOWN, VILLAGE = range(5)
"""The ranks. A Chinese prefecture counts as a city, and a county as a town."""


@dataclass(frozen=True)
class Place:
    name: str
    """In Latin letters where the map has them, else as its source writes it."""
    name_zh: str | None
    x_km: float
    y_km: float
    rank: int = TOWN
    """The lower, the more important."""
    own: bool = False
    """From the office's own list."""
    area: bool = False
    """The point is the middle of a county or the like, not its town."""
    region: str = ""
    """What it lies in, to tell namesakes apart."""

    @property
    def label(self) -> str:
        """The name to show in the current language."""
        return self.name_zh if self.name_zh and current_language() == "zh" else self.name


def place_text(lat: float, lon: float) -> str:
    return f"{abs(lat):.3f}°{'NS'[bool(lat < 0)]} {abs(lon):.3f}°{'EW'[bool(lon < 0)]}"
