"""Giving a volume its place. A position is never guessed."""

import hashlib
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.nexrad import stations
from hailscope.formats.site_book import SiteBook
from hailscope.radar.site import Site
from hailscope.radar.volume import Volume

_TEACHERS = ("cinrad-standard", "cinrad-phased-array", "cinrad-early-phased-array")
MOVED_DEG = 0.02
"""A given position further than this from the file's own earns a warning."""


def site_key(volume: Volume) -> str:
    """The code under which to remember a volume's site.

    Files with no code get one from their format, their folder and their name less its digits of time. Nothing else
    tells their radars apart.
    """
    if volume.site.code:
        return volume.site.code
    path = Path(volume.name).absolute()
    pattern = re.sub(r"\d{6,}(?:[._:T-]?\d+)*", "#", path.name)
    likeness = f"{volume.format}|{volume.site.band}|{path.parent}|{pattern}"
    return "~" + hashlib.sha256(likeness.encode(errors="replace")).hexdigest()[:8].upper()


def locate(volume: Volume, *, override: Site | None = None, book: SiteBook | None = None) -> Volume:
    """Fill in the site from the override, the file, the remembered sites and the NEXRAD table, in that order.

    The site may remain unlocated. With no ``book``, the user's own is read. A standard-format CINRAD file teaches the
    book its site. Trouble with the book is a warning at most.
    """
    own, given = volume.site, override or Site()
    warnings: list[str] = []
    if book is None:
        try:
            book = SiteBook.load()
        except HailscopeError as error:
            warnings.append(tr("The remembered sites were not used. {reason}", reason=error))
            book = SiteBook()
    if volume.format in _TEACHERS and own.located and own.antenna_m and not volume.simulated:
        with suppress(HailscopeError):
            book.learn(own)
    key = own.code or given.code or site_key(volume)
    remembered = book.get(key) or Site()
    tabled = (stations.station(key) if volume.format.startswith("nexrad") and not own.located else None) or Site()

    sources = (given, own, remembered, tabled)
    place = next((site for site in sources if site.lat is not None and site.lon is not None), Site())
    # A header that was never filled in says 0 m, so any other source is believed before that.
    heights = (site for site in sources if site.antenna_m is not None and (site.antenna_m or site is not own))
    height = next(heights, own)
    # Legacy radials do not state their band: the reader went by the record's length, so a known site knows better.
    bands = (given.band, remembered.band if volume.format == "cinrad-legacy" else None, own.band, remembered.band)
    site = Site(
        code=given.code if given.code and not given.code.startswith("~") else own.code,
        name=given.name or own.name or remembered.name,
        lat=place.lat,
        lon=place.lon,
        antenna_m=height.antenna_m,
        band=next(filter(None, bands), tabled.band),
    )
    if height is own and own.antenna_m == 0:
        warnings.append(tr("The file puts the antenna at 0 m, which may mean unset. If it is higher, give the site."))
    if height is tabled:
        text = tr(
            "The file has no position. The NEXRAD table gives the ground's height, {height:.0f} m; "
            "the antenna stands some 10 to 40 m higher.",
            height=tabled.antenna_m,
        )
        warnings.append(text)
    if place is remembered and key.startswith("~"):
        warnings.append(tr("The file names no site. It was placed where files named like it in this folder were."))
    if place is given and _far_apart(given, own):
        text = tr("The given site replaces the file's own position, {lat:.3f}°, {lon:.3f}°.", lat=own.lat, lon=own.lon)
        warnings.append(text)
    located = replace(volume, site=site, warnings=tuple(dict.fromkeys([*volume.warnings, *warnings])))
    return _shifted(located, book.clock_shift_h(key) if volume.format.startswith("cinrad") else 0)


def _far_apart(one: Site, other: Site) -> bool:
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return False
    return math.hypot(one.lat - other.lat, one.lon - other.lon) > MOVED_DEG


def _shifted(volume: Volume, hours: int) -> Volume:
    note = tr("The file's time was moved by {hours:+} h, as set for this site.", hours=hours)
    # A volume is located again after the user gives its site, and must not move twice.
    if not hours or note in volume.warnings:
        return volume
    shift = timedelta(hours=hours)
    sweeps = tuple(replace(sweep, time=sweep.time + shift) for sweep in volume.sweeps)
    return replace(volume, time=volume.time + shift, sweeps=sweeps, warnings=(*volume.warnings, note))


def shared_site_warning(given: Site | None, codes: Iterable[str | None]) -> str | None:
    """For a command that gives one position to every volume, whatever its radar."""
    radars = sorted(set(filter(None, codes)))
    if given is None or given.lat is None or len(radars) < 2:
        return None
    return tr("--site is applied to all these radars, and can be right for only one: {codes}.", codes=", ".join(radars))
