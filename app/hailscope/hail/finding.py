"""One item of evidence about one cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from hailscope.base.i18n import mark, tr


class State(StrEnum):
    """``ABSENT`` means that the radar could have seen it and did not. Anything less is ``UNKNOWN``."""

    PRESENT = "present"
    ABSENT = "absent"
    UNKNOWN = "unknown"

    @property
    def word(self) -> str:
        """Translated."""
        return tr({"present": mark("present"), "absent": mark("absent"), "unknown": mark("unknown")}[self])


@dataclass(frozen=True, slots=True)
class Sighting:
    """Where a forecaster can see the item, or see that it is not there."""

    product: str
    """A moment's name, or the key of a derived field such as ``CAPPI``."""
    outline_km: tuple[tuple[float, float], ...]
    """A polygon."""
    elevation_deg: float | None = None
    height_msl_km: float | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    state: State
    text: str
    """A few translated words for the card: the measured value against its limit, or why it is unknown."""
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    reason: str | None = None
    """Why it is unknown, for programs: ``no_velocity``, ``cone_of_silence``, ``obscured``, ``no_sounding``…"""
    x_km: float | None = None
    y_km: float | None = None
    sighting: Sighting | None = None
    details: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Further figures, as plain JSON values under names that carry their units."""
    explanation: str = ""
    """Translated lines for whoever asks for more."""
