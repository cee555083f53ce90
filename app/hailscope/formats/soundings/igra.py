"""Version 2 of NOAA's Integrated Global Radiosonde Archive: every ascent of one station, in fixed columns."""

import re
from collections.abc import Iterator

from hailscope.environment.sounding import NAN, Profile, Reading, Sounding
from hailscope.formats.soundings.fields import ground_km, number, position, utc

_HEADER = re.compile(r"^#([A-Z0-9]{11}) (\d{4}) (\d\d) (\d\d) (\d\d) ([ \d]{4}) .*", re.MULTILINE)
_SURFACE = "1"


def recognises(text: str) -> bool:
    return _HEADER.search(text, 0, 1000) is not None


def parse(text: str, name: str) -> Iterator[Sounding]:
    headers = list(_HEADER.finditer(text))
    for header, end in zip(headers, [*(later.start() for later in headers[1:]), len(text)], strict=False):
        year, month, day, hour = map(int, header.groups()[1:5])
        # The nominal hour is 99 where only the time of release is known.
        time = utc(year, month, day, hour) or utc(year, month, day, number(header[6][:2]))
        lat, lon = position(number(header[0][55:62]) / 10_000, number(header[0][63:71]) / 10_000)
        lines = [line for line in text[header.end() : end].split("\n") if len(line) >= 51]
        ground = next((ground_km(_field(line, 17, 21)) for line in lines if line[1] == _SURFACE), None)
        profile = Profile.of([_reading(line) for line in lines], ground_msl_km=ground)
        yield Sounding(profile, header[1], time, lat, lon, name)


def _field(line: str, first: int, last: int) -> float:
    """Columns count from 1, as in the archive's description. −9999 is missing and −8888 removed by its checks."""
    value = number(line[first - 1 : last])
    return NAN if value in (-9999, -8888) else value


def _reading(line: str) -> Reading:
    temperature = _field(line, 23, 27) / 10
    return Reading(
        pressure_hpa=_field(line, 10, 15) / 100,
        height_msl_km=_field(line, 17, 21) / 1000,
        temperature_c=temperature,
        dewpoint_c=temperature - _field(line, 35, 39) / 10,
        wind_from_deg=_field(line, 41, 45),
        wind_ms=_field(line, 47, 51) / 10,
    )
