"""What the signatures say alike: why an item is unknown, and a value against its limit."""

from enum import StrEnum
from typing import Any

from hailscope.base.i18n import mark, tr
from hailscope.hail.finding import Finding, State

SIGNS = {State.PRESENT: "✓", State.ABSENT: "✗", State.UNKNOWN: "?"}


class Blind(StrEnum):
    NO_LEVELS = "no_levels"
    NO_SOUNDING = "no_sounding"
    SOUNDING_INCOMPLETE = "sounding_incomplete"
    CONE_OF_SILENCE = "cone_of_silence"
    NOT_SCANNED = "not_scanned"
    OUT_OF_RANGE = "out_of_range"
    OBSCURED = "obscured"
    NO_WEAK_ECHO = "no_weak_echo"
    NO_MOTION = "no_motion"
    NOT_WEATHER = "not_weather"
    INSUFFICIENT_DATA = "insufficient_data"


_WORDS = {
    Blind.NO_LEVELS: (mark("No levels"), mark("This needs the 0 °C and −20 °C heights.")),
    Blind.NO_SOUNDING: (mark("No sounding"), mark("This comes from a sounding, and none is in use.")),
    Blind.SOUNDING_INCOMPLETE: (mark("Not in the sounding"), mark("The sounding lacks the readings that this needs.")),
    Blind.CONE_OF_SILENCE: (
        mark("Cone of silence"),
        mark("The highest tilt passes below the part of the storm where this signature would be."),
    ),
    Blind.NOT_SCANNED: (mark("Not scanned"), mark("The part of the storm where this would be was not scanned.")),
    Blind.OUT_OF_RANGE: (mark("Out of range"), mark("The cell is too far from the radar for this signature.")),
    Blind.OBSCURED: (mark("Hidden by other echo"), mark("Other echo lies behind the core, where a spike would be.")),
    Blind.NO_WEAK_ECHO: (
        mark("Weak echo not recorded"),
        mark("The data hold no echo as weak as a spike at this range."),
    ),
    Blind.NO_MOTION: (
        mark("Cell motion unknown"),
        mark("The overhang is no wider than a storm may move during a scan, and this cell's motion is unknown."),
    ),
    Blind.NOT_WEATHER: (mark("Not a storm echo"), mark("This echo looks like clutter, interference or a bright band.")),
    Blind.INSUFFICIENT_DATA: (mark("Insufficient data"), mark("Too much of what this rests on is unknown.")),
}


def unknown(reason: Blind, *, text: str = "", explanation: str = "", **fields: Any) -> Finding:
    """``text`` replaces the usual few words, and ``explanation`` follows the usual sentence."""
    words, sentence = map(tr, _WORDS[reason])
    lines = "\n".join(filter(None, (sentence, explanation)))
    return Finding(State.UNKNOWN, text or words, reason=reason.value, explanation=lines, **fields)


def state_of(holds: bool) -> State:
    return State.PRESENT if holds else State.ABSENT


def with_caveat(explanation: str, *, lower_bound: bool) -> str:
    return "\n".join([explanation, tr("Part of it was not scanned, so it may be higher.")][: 1 + lower_bound])


def against(value: float, limit: float, unit: str, decimals: int = 0, *, strict: bool = False) -> str:
    """As ``52 ≥ 45 kg/m²``. Decimals are added where rounding would make the comparison read false."""

    def passes(number: float) -> bool:
        return number > limit if strict else number >= limit

    while passes(round(value, decimals)) != passes(value) and decimals < 4:
        decimals += 1
    sign = (("<", "≥"), ("≤", ">"))[strict][passes(value)]
    return f"{value:.{decimals}f} {sign} {limit:g} {unit}".strip()
