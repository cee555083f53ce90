"""The flags that commands share, and what they stand for."""

import argparse
import glob
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from hailscope.analysis.profiles import named_settings
from hailscope.analysis.settings import Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.conditions import Conditions
from hailscope.cli.console import say
from hailscope.environment.levels import OLD_HOURS, Levels
from hailscope.environment.sounding import Sounding
from hailscope.formats.soundings.read import read_soundings
from hailscope.radar.site import Site


@dataclass(frozen=True)
class Options:
    """What the user chose; ``None`` or empty where they did not."""

    levels: Levels | None
    soundings: tuple[Sounding, ...]
    site: Site | None
    """For `locate`. It may hold a band alone."""
    settings: Settings | None

    def conditions(self) -> Conditions:
        return Conditions(self.levels, self.soundings, settings=self.settings, site=self.site)


def add_common(parser: argparse.ArgumentParser) -> None:
    """The levels, the site and the profile. `read_options` reads them."""
    group = parser.add_argument_group(tr("temperature levels"))
    add_levels(group)
    group.add_argument("--sounding", metavar="FILE", help=tr("a sounding, or a folder of them; the nearest is used"))
    add_sounding_choice(group, "--sounding-time")
    add_site(parser)
    parser.add_argument("--profile", metavar="NAME", help=tr("cinrad, wsr88d or a TOML file; by default the radar's"))


def add_levels(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--h0", type=float, metavar="KM", help=tr("height of the 0 °C level, in km above sea level"))
    parser.add_argument("--h20", type=float, metavar="KM", help=tr("height of the −20 °C level, in km above sea level"))


def add_sounding_choice(parser: argparse._ActionsContainer, time_flag: str) -> None:
    parser.add_argument("--station", metavar="ID", help=tr("the sounding station, where there are several"))
    described = tr("the sounding's time in UTC, as 2020-05-30T00, where there are several")
    parser.add_argument(time_flag, dest="sounding_time", metavar="TIME", help=described)


def add_site(parser: argparse.ArgumentParser, *, band: bool = True) -> None:
    described = tr("the radar's position in degrees, and its antenna's height in metres above sea level")
    parser.add_argument("--site", metavar="LAT,LON,ANTENNA_M", help=described)
    if band:
        parser.add_argument("--band", type=str.upper, choices=["S", "C", "X"], help=tr("the radar's band"))
    parser.set_defaults(band=None)


def read_options(arguments: argparse.Namespace) -> Options:
    if arguments.sounding is not None and (arguments.h0, arguments.h20) != (None, None):
        raise HailscopeError(tr("The levels were given twice."), tr("Use --h0 and --h20, or --sounding, not both."))
    levels, site = typed_levels(arguments), site_of(arguments)
    settings = None if arguments.profile is None else named_settings(arguments.profile)
    soundings = () if arguments.sounding is None else soundings_in(arguments.sounding, arguments)
    return Options(levels, soundings, site, settings)


def expanded(paths: Sequence[str]) -> list[Path]:
    """The paths, with the wildcards that a Windows shell leaves as they are."""
    if "" in paths:
        raise HailscopeError(tr("An empty path was given."), tr("Check the path."))
    # Path.glob takes no absolute pattern.
    return [Path(each) for path in paths for each in glob.glob(glob.escape(path)) or sorted(glob.glob(path)) or [path]]  # noqa: PTH207


def site_of(arguments: argparse.Namespace) -> Site | None:
    if arguments.site is None:
        return Site(band=arguments.band) if arguments.band else None
    try:
        # A Chinese keyboard gives full-width commas, and a document a true minus sign.
        lat, lon, antenna_m = map(float, unicodedata.normalize("NFKC", arguments.site).replace("−", "-").split(","))
        sound = -90 <= lat <= 90 and -180 <= lon <= 360 and -500 <= antenna_m <= 9000
    except ValueError:
        sound = False
    if not sound:
        raise HailscopeError(
            tr("“{text}” is not a radar's latitude, longitude and antenna height.", text=arguments.site),
            tr("Give them in that order, in degrees and metres, as --site=23.004,113.355,180."),
        )
    return Site(lat=lat, lon=lon - 360 if lon > 180 else lon, antenna_m=antenna_m, band=arguments.band)


def soundings_in(path: str, arguments: argparse.Namespace) -> tuple[Sounding, ...]:
    return chosen_soundings(read_soundings(path, lambda problem: say(str(problem))), arguments)


def chosen_soundings(soundings: Sequence[Sounding], arguments: argparse.Namespace) -> tuple[Sounding, ...]:
    """Those of the station asked for, and then those nearest to the time asked for."""
    if (station := arguments.station) is not None:
        matching = [sounding for sounding in soundings if (sounding.station or "").casefold() == station.casefold()]
        if not matching:
            raise HailscopeError(
                tr("There is no sounding of station {station}.", station=station),
                tr("Choose with --station among: {choices}.", choices=stations_text(soundings)),
                file=soundings[0].name,
            )
        soundings = matching
    if arguments.sounding_time is None:
        return tuple(soundings)
    wanted = _time(arguments.sounding_time)
    offsets = [abs(sounding.time - wanted) if sounding.time else timedelta.max for sounding in soundings]
    least = min(offsets)
    if least > timedelta(hours=OLD_HOURS):
        times = sorted({f"{sounding.time:%Y-%m-%dT%H:%M}" for sounding in soundings if sounding.time})
        raise HailscopeError(
            tr("There is no sounding within 12 hours of {time:%Y-%m-%d %H:%M} UTC.", time=wanted),
            tr("The times here are: {choices}.", choices=_some(times)),
            file=soundings[0].name,
        )
    return tuple(sounding for sounding, offset in zip(soundings, offsets, strict=True) if offset == least)


def stations_text(soundings: Sequence[Sounding]) -> str:
    return _some(sorted({sounding.station for sounding in soundings if sounding.station}))


def _some(names: list[str]) -> str:
    return ", ".join(names if len(names) <= 12 else [*names[:10], "…", names[-1]]) or tr("unknown")


def _time(text: str) -> datetime:
    # Forecasters also write a time as 2020053000, which ISO 8601 reads only with a T.
    iso = f"{text[:8]}T{text[8:]}" if text.isdigit() and len(text) > 8 else text
    try:
        time = datetime.fromisoformat(iso)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        remedy = tr("Write it in UTC, as 2020-05-30T00 or 2020053000.")
        raise HailscopeError(tr("“{text}” is not a time.", text=text), remedy) from None


def typed_levels(arguments: argparse.Namespace) -> Levels | None:
    if arguments.h0 is None and arguments.h20 is None:
        return None
    if arguments.h0 is None or arguments.h20 is None:
        raise HailscopeError(tr("Only one of the two levels was given."), tr("Give both --h0 and --h20."))
    return Levels(arguments.h0, arguments.h20)
