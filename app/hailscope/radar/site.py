"""Where a radar stands."""

from dataclasses import dataclass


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
