"""The Storm Prediction Center's text, which SHARPpy also writes."""

import re
from collections.abc import Iterator

from hailscope.environment.sounding import KNOT_MS, Profile, Reading, Sounding
from hailscope.formats.soundings.fields import MAX_SOUNDINGS, gempak_time, number, position


def recognises(text: str) -> bool:
    return all(re.search(rf"^[ \t]*%{word}%", text, re.MULTILINE) for word in ("TITLE", "RAW"))


def parse(text: str, name: str) -> Iterator[Sounding]:
    for ascent in text.split("%TITLE%", MAX_SOUNDINGS + 1)[1:]:
        heading, _, rest = ascent.partition("%RAW%")
        title = heading.strip().partition("\n")[0][:200]
        station = re.match(r"[\w-]+(?=\s|$)", title)
        place = re.search(r"(-?\d+\.\d+), ?(-?\d+\.\d+)", title)
        lat, lon = position(*map(number, place.groups())) if place else (None, None)
        rows = [line.split(",", 7) for line in rest.partition("%END%")[0].split("\n")]
        readings = [_reading(*map(number, row[:6])) for row in rows if len(row) >= 6]
        yield Sounding(Profile.of(readings), station[0] if station else None, gempak_time(title), lat, lon, name)


def _reading(
    pressure: float, height_m: float, temperature: float, dew: float, wind_from: float, knots: float
) -> Reading:
    return Reading(pressure, height_m / 1000, temperature, dew, wind_from, knots * KNOT_MS)
