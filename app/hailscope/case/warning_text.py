"""An alert in words, in the current language: a line for the bar and the terminal, and a draft of a warning."""

import math
from datetime import datetime

from hailscope.base.clock import clock_text, duration_text
from hailscope.base.i18n import current_language, mark, tr
from hailscope.case.alerts import Alert
from hailscope.case.lookout import FRESH
from hailscope.case.path import Passage
from hailscope.case.timeline import CLOCK_SLACK
from hailscope.hail.area_rule import Verdict
from hailscope.hail.symbols import size_text_mm
from hailscope.radar.geometry import to_polar

STATIONARY_MS = 2.5
_POINTS = (
    *(mark("north"), mark("north-east"), mark("east"), mark("south-east")),
    *(mark("south"), mark("south-west"), mark("west"), mark("north-west")),
)


def headline(alert: Alert, zone: str, now: datetime) -> str:
    azimuth, ground = to_polar(alert.x_km, alert.y_km)
    what = tr("Worse: {verdict}", verdict=alert.verdict.label) if alert.worse else alert.verdict.label
    where = f"{alert.radar} {alert.label}  {round(float(azimuth)) % 360:03d}°/{ground:.0f} km"
    live = _is_live(alert, now)
    flags = [tr("SIMULATED")] * alert.simulated + [tr("NOT LIVE")] * (not live)
    return "  ".join([*flags, what, where, clock_text(alert.time, zone or alert.zone, date=not live)])


def figures(alert: Alert) -> str:
    area = tr("area {area} km²", area=_area(alert))
    parts = [tr("{verdict} (marginal)", verdict=area) if alert.marginal else area]
    if alert.posh is not None and alert.mehs_mm is not None:
        parts.append(tr("POSH {posh} %, MEHS {size} mm", posh=_posh(alert), size=_size(alert)))
    return " · ".join(parts)


def places_text(alert: Alert, zone: str) -> str:
    def named(place: Passage) -> str:
        name = place.name_zh if place.name_zh and current_language() == "zh" else place.name
        if place.arrival is None:
            return name
        if place.arrival <= alert.time:
            return tr("{place} (already there)", place=name)
        return tr("{place} (about {time})", place=name, time=clock_text(place.arrival, zone or alert.zone, date=False))

    if not alert.places:
        return tr("No place on the map is near it.")
    names = ("、" if current_language() == "zh" else ", ").join(map(named, alert.places))
    if alert.places[0].arrival:
        return tr("In its path: {places}.", places=names)
    return tr("Near it: {places}.", places=names)


def warning_text(alert: Alert, zone: str, now: datetime) -> str:
    """For the forecaster to edit and issue. An empty ``zone`` is the radar's own."""
    azimuth, ground = to_polar(alert.x_km, alert.y_km)
    seen = {
        "time": clock_text(alert.time, zone or alert.zone),
        "radar": alert.radar,
        "distance": float(ground),
        "direction": _point(float(azimuth)),
    }
    if alert.verdict is Verdict.SEVERE:
        lead = tr(
            "At {time}, radar {radar} showed a storm likely to bring severe hail, "
            "about {distance:.0f} km {direction} of the radar.",
            **seen,
        )
    else:
        lead = tr(
            "At {time}, radar {radar} showed a strong storm that may bring hail, "
            "about {distance:.0f} km {direction} of the radar.",
            **seen,
        )
    paragraphs = [
        _cautions(alert, now),
        [tr("Hail warning (draft)")],
        [lead, tr("It has strengthened.") * alert.worse, _motion(alert), places_text(alert, zone) * bool(alert.places)],
        _basis(alert),
        [tr("Go indoors and keep away from windows. Move vehicles and livestock under cover.")],
    ]
    space = "" if current_language() == "zh" else " "
    return "\n".join(filter(None, (space.join(filter(None, sentences)) for sentences in paragraphs)))


def _is_live(alert: Alert, now: datetime) -> bool:
    return alert.raised is not None and -CLOCK_SLACK <= now - alert.time <= FRESH


def _cautions(alert: Alert, now: datetime) -> list[str]:
    age = duration_text((now - alert.time).total_seconds())
    old = tr("[NOT LIVE: the data are {age} old.]", age=age) if now - alert.time > FRESH else tr("[NOT LIVE]")
    return [
        tr("[SIMULATED DATA: for exercise only, not to be issued.]") * alert.simulated,
        old * (not _is_live(alert, now)),
        tr("[The temperature levels are assumed.]") * alert.assumed_levels,
    ]


def _motion(alert: Alert) -> str:
    if alert.u_ms is None or alert.v_ms is None:
        return tr("Its motion is not yet known.")
    heading, speed_ms = map(float, to_polar(alert.u_ms, alert.v_ms))
    if speed_ms <= STATIONARY_MS:
        return tr("It is almost stationary.")
    speed = 5 * round(speed_ms * 3.6 / 5)
    return tr("It is moving {direction} at about {speed} km/h.", direction=_point(heading), speed=speed)


def _basis(alert: Alert) -> list[str]:
    echo = {"threshold": alert.threshold_dbz, "area": _area(alert)}
    sentences = [
        tr("Echo of {threshold:g} dBZ or more covers {area} km² at the −20 °C level.", **echo),
        tr("That is close to the limit of the rule.") * alert.marginal,
    ]
    if alert.posh is not None and alert.mehs_mm is not None:
        sentences.append(tr("The probability of severe hail is {posh} %.", posh=_posh(alert)))
        if alert.verdict is Verdict.SEVERE:
            sentences.append(
                tr(
                    "The radar's estimate of the largest stones is {size} mm; "
                    "it tends to run high, and hail on the ground is often smaller.",
                    size=_size(alert),
                )
            )
    return sentences


def _area(alert: Alert) -> str:
    """Rounded up, so that an area just over the limit never reads as the limit itself."""
    return f"{'≥' * alert.area_lower_bound}{math.ceil(alert.area_km2 * 10) / 10:.1f}"


def _size(alert: Alert) -> str:
    """As the hail table rounds it."""
    size = size_text_mm(alert.mehs_mm or 0, alert.poh or alert.posh or 0)
    if alert.hail_lower_bound and not size.startswith(">"):
        return "≥" + ("0" if size.startswith("<") else size)
    return size


def _posh(alert: Alert) -> str:
    return f"{'≥' * (alert.hail_lower_bound and alert.posh != 100)}{alert.posh}"


def _point(azimuth_deg: float) -> str:
    return tr(_POINTS[round(azimuth_deg / 45) % 8])
