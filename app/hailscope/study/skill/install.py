"""Saving a calibration, and making its profile the one that a radar gets by default."""

from itertools import count
from pathlib import Path

from hailscope.analysis.profiles import load_profile, save_profile, save_site_profile, site_profile_path
from hailscope.analysis.settings import Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import unreadable, write_atomically
from hailscope.radar.site import Site
from hailscope.study.skill.calibrate import Calibration

PROFILE_NAME = "fitted-profile.toml"


def save_calibration(result: Calibration, drawn: dict[str, bytes], folder: Path) -> dict[str, Path]:
    save_profile(result.settings, folder / PROFILE_NAME)
    for name, data in drawn.items():
        write_atomically(folder / name, data)
    return {"profile": folder / PROFILE_NAME, **{Path(name).stem: folder / name for name in drawn}}


def radar_of(result: Calibration, named: str | None) -> str:
    """The radar that was named, else the table's only one."""
    radars = result.table.radars
    if named and named.strip():
        return next((each for each in radars if each.casefold() == named.strip().casefold()), named.strip().upper())
    if len(radars) != 1:
        raise HailscopeError(tr("The table does not name one radar."), tr("Give the radar's code (--radar)."))
    return radars[0]


def has_profile(radar: str) -> bool:
    path = site_profile_path(Site(code=radar))
    return path is not None and path.exists()


def install(
    result: Calibration, radar: str, *, replacing: bool, base: Settings | None = None
) -> tuple[Path, Path | None]:
    """Where the profile now is, and where the one before it was kept.

    What was not fitted comes from ``base``, else from the profile that is replaced.
    """
    site, kept = Site(code=radar), None
    if result.table.simulated and radar not in result.table.radars:
        raise HailscopeError(tr("A limit fitted to simulated storms is not installed for another radar."))
    if (path := site_profile_path(site)) and path.exists():
        if not replacing:
            raise HailscopeError(
                tr("Radar {radar} has a profile already, and it was left as it is.", radar=radar),
                tr("Add --replace to replace it; a copy will be kept."),
                file=path,
            )
        base = base or load_profile(path)
        kept = next(each for number in count(1) if not (each := path.with_suffix(f".{number}.bak")).exists())
        try:
            write_atomically(kept, path.read_bytes())
        except OSError as error:
            raise unreadable(path, error) from error
    return save_site_profile(result.laid_over(base or result.settings), site), kept


def installed_text(radar: str, path: Path, kept: Path | None) -> str:
    text = tr("Radar {radar} now uses this profile by default. It is in {path}.", radar=radar, path=path)
    return text + (" " + tr("The one before it is kept as {name}.", name=kept.name) if kept else "")
