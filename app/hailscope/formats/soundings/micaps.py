"""MICAPS diamond 5 (TLOGP): many stations at one time, as a stream of tokens."""

import re
from collections.abc import Iterator
from datetime import UTC
from itertools import islice

import numpy as np

from hailscope.base.i18n import tr
from hailscope.environment.sounding import Profile, Sounding
from hailscope.formats.cell_values import BEIJING
from hailscope.formats.limits import check_table_rows
from hailscope.formats.soundings.fields import MAX_LEVELS, damaged_sounding, ground_km, number, position, utc

MISSING = 9999
VALUES_A_LEVEL = 6

# The description should be one token, but can be several or none. The first station shows where the header ends.
_HEADER = re.compile(
    r"(?<!\S)(\d{4}|\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d{1,6})\s+(?=\w{4,}\s+-?[\d.,]+\s+-?[\d.,]+\s+\S+\s+[\d,]+\s)"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(\.\d*)?")


def recognises(text: str) -> bool:
    return re.match(r"\s*diamond\s+5\s", text, re.IGNORECASE) is not None


def parse(text: str, name: str) -> Iterator[Sounding]:
    header = _HEADER.search(text, 0, 1000)
    if header is None:
        raise damaged_sounding(name)
    local = utc(*map(int, header.groups()[:4]))
    time = local.replace(tzinfo=BEIJING).astimezone(UTC) if local else None
    tokens = (token[0] for token in re.compile(r"\S+").finditer(text, header.end()))
    stations = []
    rows = 0
    while len(heading := list(islice(tokens, 5))) == 5:
        lon, lat = (number(token.replace(",", ".")) for token in heading[1:3])
        ground_m, count = map(_value, heading[3:])
        if not 0 <= count <= VALUES_A_LEVEL * MAX_LEVELS or count % VALUES_A_LEVEL:
            break
        rows += 1 + int(count) // VALUES_A_LEVEL
        check_table_rows(rows, name)
        values = [_value(token) for token in islice(tokens, int(count))]
        stations.append((heading[0], position(lat, lon), ground_km(ground_m), values, len(values) == count))

    whole = sum(station[-1] for station in stations)
    notes: tuple[str, ...] = ()
    if whole < int(header[5]):
        counts = {"whole": whole, "stated": int(header[5])}
        notes = (tr("The file is cut short or damaged: {whole} of its {stated} stations are whole.", **counts),)
    for station, (latitude, longitude), ground, values, _ in stations:
        yield Sounding(_profile(values, ground), station, time, latitude, longitude, name, notes=notes)


def _value(token: str) -> float:
    """Levels have at most two decimals, so a comma before three digits groups thousands. Any other is a point."""
    return number(token.replace(",", "" if "," in token and _THOUSANDS.fullmatch(token) else "."))


def _profile(values: list[float], ground_msl_km: float | None) -> Profile:
    levels = np.array(values[: len(values) - len(values) % VALUES_A_LEVEL]).reshape(-1, VALUES_A_LEVEL)
    levels[levels == MISSING] = np.nan
    # Heights should be decametres. Some writers use metres, which the pressures give away: 500 hPa is near 560 dam.
    aloft = levels[(levels[:, 0] > 0) & (levels[:, 0] <= 700) & np.isfinite(levels[:, 1])]
    in_metres = len(aloft) > 0 and np.median(aloft[:, 1] / np.log(1013 / aloft[:, 0])) > 2500
    levels[:, 1] /= 1000 if in_metres else 100
    return Profile.of(levels, ground_msl_km=ground_msl_km)
