"""Why a velocity signature is unknown."""

from enum import StrEnum

from hailscope.base.i18n import mark, tr
from hailscope.hail.finding import Finding, State


class Reason(StrEnum):
    NO_VELOCITY = "no_velocity"
    RANGE_FOLDED = "range_folded"
    NOISY = "noisy_velocity"
    LOW_NYQUIST = "low_nyquist"
    OUT_OF_RANGE = "out_of_range"
    CONE_OF_SILENCE = "cone_of_silence"
    NOT_SCANNED = "not_scanned"
    BETWEEN_TILTS = "between_tilts"
    NO_LATITUDE = "no_latitude"
    NO_SOUNDING = "no_sounding"


_WORDS = {
    Reason.NO_VELOCITY: (mark("No velocity"), mark("The radar gave no velocity for this part of the storm.")),
    Reason.RANGE_FOLDED: (mark("Range folded"), mark("Range folding hides the velocity in this part of the storm.")),
    Reason.NOISY: (mark("Velocity too noisy"), mark("The velocity in this part of the storm is too noisy to judge.")),
    Reason.LOW_NYQUIST: (
        mark("Nyquist velocity too low"),
        mark("The Nyquist velocity is too low for the winds of a severe storm to be dealiased reliably."),
    ),
    Reason.OUT_OF_RANGE: (mark("Out of range"), mark("The cell is too far from the radar for this signature.")),
    Reason.CONE_OF_SILENCE: (
        mark("Cone of silence"),
        mark("The highest tilt passes below the part of the storm where this signature would be."),
    ),
    Reason.NOT_SCANNED: (
        mark("Not scanned"),
        mark("Too few tilts with velocity pass through the part of the storm where this signature would be."),
    ),
    Reason.BETWEEN_TILTS: (
        mark("Summit between tilts"),
        mark("The top of the storm lies in a gap between tilts, so its outflow may have been missed."),
    ),
    Reason.NO_LATITUDE: (
        mark("Radar latitude unknown"),
        mark("Which way is cyclonic depends on the hemisphere. Give the radar's position."),
    ),
    Reason.NO_SOUNDING: (
        mark("No −20 °C height"),
        mark("Divergence is measured above the −20 °C level. Give the levels and the antenna height."),
    ),
}


def unknown(reason: Reason, limit: float, unit: str) -> Finding:
    text, explanation = _WORDS[reason]
    return Finding(State.UNKNOWN, tr(text), limit=limit, unit=unit, reason=reason.value, explanation=tr(explanation))
