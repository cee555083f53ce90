"""Settings as TOML files, and which settings a radar gets when none are chosen."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hailscope.analysis.settings import BUILT_IN, CINRAD, SECTION_TITLES, WSR88D, Settings
from hailscope.analysis.volume_info import VolumeInfo, radar_key
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import home_folder, unreadable, write_atomically
from hailscope.radar.site import Site
from hailscope.radar.volume import Volume

FORMAT = "hailscope-profile"
VERSION = 1
LARGEST_BYTES = 1_000_000
_NEXRAD_CODE = re.compile(r"[KPT][A-Z]{3}|RKJK|RKSG|RODN|LPLA")


def default_settings(volume: Volume | VolumeInfo) -> Settings:
    """The profile stored for this radar, else the built-in one for its network."""
    stored = site_profile_path(volume.site)
    return load_profile(stored) if stored and stored.is_file() else built_in_settings(volume)


def built_in_settings(volume: Volume | VolumeInfo) -> Settings:
    """``wsr88d`` for the US network. Some Chinese radars write NEXRAD files too, so the format alone does not tell."""
    site = volume.site
    if not _NEXRAD_CODE.fullmatch(site.code or ""):
        return CINRAD
    if site.lat is None or site.lon is None:
        return WSR88D if volume.format.startswith("nexrad") else CINRAD
    if volume.format.startswith("nexrad"):
        return CINRAD if 73 < site.lon < 126 else WSR88D
    return WSR88D if site.lon < -64 and site.lat > 17 else CINRAD


def site_profile_path(site: Site) -> Path | None:
    """Where a radar's own profile is kept, or ``None`` for a radar with nothing to know it by."""
    key = radar_key(site)
    return None if key == "?" else home_folder() / "profiles" / f"site-{quote(key, safe=',')[:120]}.toml"


def save_site_profile(settings: Settings, site: Site) -> Path:
    """Make these the settings that a radar gets by default."""
    path = site_profile_path(site)
    if path is None:
        raise HailscopeError(
            tr("This radar has no code or position to keep a profile under."),
            tr("Give the radar's latitude, longitude and antenna height."),
        )
    save_profile(settings, path)
    return path


def named_settings(name: str) -> Settings:
    """A built-in profile by name, or a file by its path."""
    if name.lower() in BUILT_IN:
        return BUILT_IN[name.lower()]
    if not Path(name).suffix and not Path(name).exists():
        raise HailscopeError(
            tr("There is no profile called “{name}”.", name=name), tr("Use cinrad, wsr88d or the path of a TOML file.")
        )
    return load_profile(Path(name))


def save_profile(settings: Settings, path: Path) -> None:
    """Every parameter is written, so the file means the same whatever later defaults are."""
    import tomli_w

    write_atomically(path, tomli_w.dumps({"format": FORMAT, "version": VERSION, **asdict(settings)}))


def load_profile(path: Path) -> Settings:
    """A file may give only some parameters; the rest come from its ``base``, ``cinrad`` unless it says otherwise."""
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_BYTES)
    except OSError as error:
        raise unreadable(path, error) from error
    try:
        table = tomllib.loads(_decoded(content))
    except (ValueError, RecursionError) as error:
        raise HailscopeError(
            tr("The profile is not valid TOML ({reason}).", reason=error),
            tr("Correct it, or save a new one from the settings dialog."),
            file=path,
        ) from error
    try:
        return settings_from({"name": path.stem, **table})
    except HailscopeError as error:
        raise HailscopeError(error.cause, error.remedy, file=path) from error


def settings_from(table: Mapping[str, Any]) -> Settings:
    """The inverse of ``dataclasses.asdict``, for profiles, saved cases and the ``settings`` of the JSON."""
    version, base = table.get("version", VERSION), table.get("base", CINRAD.name)
    if table.get("format", FORMAT) != FORMAT or type(version) is not int:
        raise HailscopeError(tr("This is not a Hailscope profile."), tr("Check its format and version lines."))
    if version > VERSION:
        raise HailscopeError(tr("A newer Hailscope saved this file."), tr("Upgrade Hailscope to open it."))
    _refuse_unknown(table, ["format", "version", "name", "base", *SECTION_TITLES], "")
    if not isinstance(base, str) or base not in BUILT_IN:
        raise HailscopeError(tr("There is no profile called “{name}”.", name=base), tr("Use cinrad or wsr88d as base."))
    sections: dict[str, Any] = {}
    for name, section in BUILT_IN[base].sections().items():
        values = table.get(name, {})
        if not isinstance(values, Mapping):
            raise HailscopeError(
                tr("“{name}” must be a section, not a value.", name=name),
                tr("Write [{name}] on a line of its own, with its parameters under it.", name=name),
            )
        _refuse_unknown(values, [declared.name for declared in section.parameters()], f"{name}.")
        sections[name] = replace(section, **values)
    return Settings(str(table.get("name", base)), **sections)


def _decoded(content: bytes) -> str:
    """Windows Notepad saves with a byte-order mark, as UTF-16, or in the Chinese code page."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("gb18030")


def _refuse_unknown(table: Mapping[str, Any], known: list[str], prefix: str) -> None:
    for key in table:
        if key not in known:
            choices = ", ".join(get_close_matches(key, known, n=1) or known)
            raise HailscopeError(
                tr("The profile has an unknown key, {key}.", key=prefix + key),
                tr("Remove it, or use: {choices}.", choices=choices),
            )
