"""BUFKIT: a model's profile at one station for each hour of a forecast."""

import re
from collections.abc import Iterator

from hailscope.base.i18n import tr
from hailscope.environment.sounding import KNOT_MS, NAN, Profile, Reading, Sounding
from hailscope.formats.soundings.fields import (
    MAX_LEVELS,
    MAX_SOUNDINGS,
    damaged_sounding,
    gempak_time,
    number,
    position,
)

_PARAMETERS = re.compile(r"^SNPARM *= *([A-Z0-9;]{1,500})", re.MULTILINE)


def recognises(text: str) -> bool:
    return _PARAMETERS.search(text) is not None and "STID" in text


def parse(text: str, name: str) -> Iterator[Sounding]:
    declared = _PARAMETERS.search(text)
    if declared is None:
        raise damaged_sounding(name)
    parameters = declared[1].split(";")
    # After the profiles comes a table of surface values.
    for hour in text.partition("STN YYMMDD/HHMM")[0].split("STID", MAX_SOUNDINGS + 1)[1:]:
        heading, *body = re.split(r"\s+".join(parameters), "STID" + hour, maxsplit=1)
        stated = dict(re.findall(r"\b([A-Z]{4}) *= *(?![A-Z]{4} *=)(\S+)", heading[:1000]))
        values = [number(token) for token in "".join(body).split(maxsplit=MAX_LEVELS * len(parameters))]
        if len(values) > MAX_LEVELS * len(parameters):
            raise damaged_sounding(name)
        levels = zip(*[iter(values)] * len(parameters), strict=False)
        lat, lon = position(number(stated.get("SLAT", "")), number(stated.get("SLON", "")))
        yield Sounding(
            Profile.of([_reading(dict(zip(parameters, level, strict=True))) for level in levels]),
            stated.get("STID") or stated.get("STNM"),
            gempak_time(stated.get("TIME", "")),
            lat,
            lon,
            name,
            notes=(tr("The levels come from a model's profile, not from an ascent."),),
        )


def _reading(level: dict[str, float]) -> Reading:
    pressure, height, temperature, dewpoint, direction, knots = (
        level.get(key, NAN) for key in ("PRES", "HGHT", "TMPC", "DWPC", "DRCT", "SKNT")
    )
    return Reading(pressure, height / 1000, temperature, dewpoint, direction, knots * KNOT_MS)
