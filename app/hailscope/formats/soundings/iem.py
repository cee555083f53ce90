"""The JSON of the Iowa Environmental Mesonet's sounding service."""

from collections.abc import Iterator
from datetime import UTC
from typing import Any

from hailscope.environment.sounding import KNOT_MS, Profile, Reading, Sounding
from hailscope.formats.cell_values import parse_time
from hailscope.formats.soundings.fields import damaged_sounding, number
from hailscope.formats.text import parse_json


def recognises(text: str) -> bool:
    return text.lstrip().startswith("{") and '"profiles"' in text and '"tmpc"' in text


def parse(text: str, name: str) -> Iterator[Sounding]:
    try:
        for ascent in parse_json(text, name)["profiles"]:
            time = parse_time(str(ascent.get("valid")))
            yield Sounding(
                Profile.of([_reading(level) for level in ascent["profile"]]),
                station=str(ascent.get("station") or "") or None,
                time=time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC) if time else None,
                name=name,
            )
    except (KeyError, TypeError, AttributeError) as error:
        raise damaged_sounding(name) from error


def _reading(level: dict[str, Any]) -> Reading:
    pressure, height, temperature, dewpoint, direction, knots = (
        number(str(level.get(key))) for key in ("pres", "hght", "tmpc", "dwpc", "drct", "sknt")
    )
    return Reading(pressure, height / 1000, temperature, dewpoint, direction, knots * KNOT_MS)
