"""What CC 1.0 and SC/CD 1.0 share: a 1024-byte header in Beijing time, then sweeps of equal radials."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any, Literal

from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.cinrad import names
from hailscope.formats.cinrad.records import Records, text
from hailscope.formats.headers import no_sweeps, no_time
from hailscope.formats.reader import Heading

HEADER_BYTES = 1024
RHI, _PPI, _VOLUME = 1, 10, 100
_LONGEST_SCAN = timedelta(hours=1)


def site_code(header: Any, name: str) -> str | None:
    """Some radars hold a five-digit station number in place of the code, which the name then gives."""
    stored = text(header["code"])
    return names.code_in(stored) or names.code_in(name) or stored or None


def scan_period(start: datetime | None, end: datetime | None, name: str) -> tuple[datetime, timedelta]:
    """The start in UTC, and the duration, from the header's two clock readings."""
    if start is None:
        raise no_time(name)
    duration = end - start if end and timedelta(0) <= end - start <= _LONGEST_SCAN else timedelta(0)
    lead = names.clock_lead(start, name)
    return start - (names.BEIJING if lead is None else lead), duration


def mode(header: Any) -> Literal["ppi", "rhi"]:
    return "rhi" if header["scan"] == RHI else "ppi"


def peek(opening: Callable[[bytes, str], tuple[Any, datetime, timedelta]], head: bytes, name: str) -> Heading:
    header, start, _ = opening(head, name)
    part = bool(header["scan"] == _PPI)
    return Heading(site_code(header, name), start, part, int(header["sweeps"][0]["elevation"]) / 100 if part else None)


def sweeps(
    content: bytes, header: Any, radial_bytes: int, assembly: Assembly
) -> Iterator[tuple[int, Records, int, int]]:
    """For each sweep in the file: its number, its row of the table, its offset and its whole radials."""
    scan, rows = int(header["scan"]), header["sweeps"]
    count = 1 if scan in (RHI, _PPI) else scan - _VOLUME
    if not 1 <= count <= len(rows):
        raise no_sweeps(assembly.name)
    if count > 1:
        assembly.plan = tuple((rows[:count]["elevation"] / 100).tolist())
    offset = HEADER_BYTES
    for number, row in enumerate(rows[:count], 1):
        planned = int(row["radials"])
        limits.check_radials(planned, assembly.name)
        whole = min(planned, max(0, len(content) - offset) // radial_bytes)
        if whole:
            yield number, row, offset, whole
        if whole < planned:
            assembly.cut_short()
        offset += planned * radial_bytes


def sweep_time(start: datetime, duration: timedelta, number: int, assembly: Assembly) -> datetime:
    """Radials carry no time, so the sweeps share the scan's duration equally."""
    return start + duration * (number - 1) / max(1, len(assembly.plan))


def degrees_in(field: bytes, coarse: float) -> float:
    """An angle written as degrees, minutes and seconds, when it refines ``coarse`` rather than contradicts it."""
    parts = [float(part) for part in re.findall(r"[0-9]+(?:\.[0-9]+)?", text(field))[:3]]
    fine = sum(part / 60**place for place, part in enumerate(parts))
    return fine if abs(fine - coarse) <= 0.011 or (coarse == 0 and len(parts) == 3) else coarse
