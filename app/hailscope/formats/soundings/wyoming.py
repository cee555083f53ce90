"""The University of Wyoming's fixed-width list, as text or as a saved page. Its CSV is read by `table`."""

import html
import re
from collections.abc import Iterator
from datetime import datetime

from hailscope.environment.sounding import KNOT_MS, NAN, Profile, Reading, Sounding
from hailscope.formats.cell_values import MONTHS
from hailscope.formats.soundings.fields import gempak_time, number, position, utc

_HEADER = re.compile(r"^[ \t]*PRES[ \t]+HGHT[ \t]+TEMP[ \t]+DWPT\b.*", re.MULTILINE)
_WHEN = re.compile(rf"at (\d\d) ?(?:Z|UTC) (\d\d?) ({'|'.join(MONTHS)}) (\d{{4}})", re.IGNORECASE | re.ASCII)
_WHO = re.compile(r"Observations for Station (\w+)|^[ \t]*(\w+) [^\n]{0,80}Observations at", re.MULTILINE)
_TITLE_LENGTH = 600


def recognises(text: str) -> bool:
    return _HEADER.search(text) is not None


def parse(text: str, name: str) -> Iterator[Sounding]:
    text = html.unescape(re.sub(r"<[^<>]*>", "", text))
    headers = list(_HEADER.finditer(text))
    for header, end in zip(headers, [*(later.start() for later in headers[1:]), len(text)], strict=False):
        title, body = text[max(header.start() - _TITLE_LENGTH, 0) : header.start()], text[header.end() : end]
        # The old page gives the position under the list, and the new one above it.
        place = (
            _stated(f"Station {word.lower()}", body) or _stated(word, title) or "" for word in ("Latitude", "Longitude")
        )
        lat, lon = position(*map(number, place))
        who = _WHO.findall(title)
        station = _stated("Station number", body) or ("".join(who[-1]) if who else None)
        time = gempak_time(_stated("Observation time", body) or "") or _title_time(title)
        profile = Profile.of(list(_readings(header[0], body)))
        yield Sounding(profile, station, time, lat, lon, name)


def _stated(label: str, text: str) -> str | None:
    match = re.search(rf"{label}: *(\S+)", text)
    return match[1] if match else None


def _title_time(title: str) -> datetime | None:
    for hour, day, month, year in reversed(_WHEN.findall(title)):
        return utc(int(year), MONTHS.index(month.lower()) + 1, int(day), int(hour))
    return None


def _readings(header: str, body: str) -> Iterator[Reading]:
    """A missing value is left blank, so in a short row each value belongs to the heading that it ends under."""
    ending_at = {heading.end(): heading[0] for heading in re.finditer(r"\S+", header)}
    for line in body.split("\n"):
        if not re.fullmatch(r"[-\d. \t]{1,200}", line):
            continue
        cells = list(re.finditer(r"\S+", line))
        if len(cells) == len(ending_at):
            row = {heading: number(cell[0]) for heading, cell in zip(ending_at.values(), cells, strict=True)}
        elif all(cell.end() in ending_at for cell in cells):
            row = {ending_at[cell.end()]: number(cell[0]) for cell in cells}
        else:
            continue
        pressure, height, temperature, dewpoint, direction, knots = (
            row.get(heading, NAN) for heading in ("PRES", "HGHT", "TEMP", "DWPT", "DRCT", "SKNT")
        )
        yield Reading(pressure, height / 1000, temperature, dewpoint, direction, row.get("SPED", knots * KNOT_MS))
