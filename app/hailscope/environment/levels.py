"""The two temperature levels that the hail algorithms need, and where they came from."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr

HIGHEST_LEVEL_KM = 15.0
LOWEST_LEVEL_KM = -0.5


@dataclass(frozen=True)
class Levels:
    h0_msl_km: float
    h20_msl_km: float
    source: Literal["typed", "assumed", "sounding"] = "typed"
    station: str | None = None
    time: datetime | None = None
    """When the sounding was made, in UTC."""
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        heights = {"h0": self.h0_msl_km, "h20": self.h20_msl_km}
        if any(math.isfinite(height) and height > 100 for height in heights.values()):
            raise HailscopeError(
                tr("The levels {h0:g} and {h20:g} look like metres.", **heights),
                tr("Give them in km above sea level, such as 4.2 and 7.1."),
            )
        if not all(LOWEST_LEVEL_KM <= height <= HIGHEST_LEVEL_KM for height in heights.values()):
            raise HailscopeError(
                tr("The levels {h0:g} and {h20:g} are not heights in the troposphere.", **heights),
                tr("Give them in km above sea level, such as 4.2 and 7.1."),
            )
        if self.h20_msl_km <= self.h0_msl_km:
            raise HailscopeError(
                tr("The −20 °C level ({h20:g} km) must be above the 0 °C level ({h0:g} km).", **heights),
                tr("Check whether the two are swapped."),
            )
