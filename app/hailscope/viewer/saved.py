"""The saved case. It names the volumes' files, and holds everything else, soundings included, within itself."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from hailscope.analysis.profiles import settings_from
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import damaged_document, read_document, write_document
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.plain import from_plain, to_plain
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Profile, Sounding
from hailscope.formats.member import Member
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.reports import HailReport
from hailscope.formats.source import VolumeSource
from hailscope.radar.site import Site
from hailscope.viewer.panes import MOST_PANES, Panes
from hailscope.viewer.state import NARROWEST_KM, WIDEST_KM, CursorFilter, PaneSpec, Pin, View

KIND, VERSION = "hailscope-case", 1


@dataclass(frozen=True)
class Layout:
    count: int
    panes: tuple[PaneSpec, ...]
    active: int = 0
    view: View = field(default_factory=View)
    filter: CursorFilter = field(default_factory=CursorFilter)

    def __post_init__(self) -> None:
        panes_fit = self.count in (1, 2, 4) and len(self.panes) == MOST_PANES and 0 <= self.active < self.count
        if not (panes_fit and NARROWEST_KM <= self.view.span_km <= WIDEST_KM):
            raise ValueError("no such layout")

    @staticmethod
    def of(panes: Panes) -> "Layout":
        return Layout(panes.count, tuple(panes.specs), panes.active, panes.view, panes.filter)

    def restore(self, panes: Panes) -> None:
        panes.specs[:], panes.active, panes.filter, panes.view = self.panes, self.active, self.filter, self.view
        panes.set_count(self.count)


@dataclass(frozen=True)
class SavedCase:
    sources: tuple[VolumeSource, ...]
    current: VolumeSource | None
    conditions: Conditions
    layout: Layout
    official: tuple[OfficialProduct, ...] = ()
    pins: tuple[Pin, ...] = ()
    notes: str = ""
    known_site: Site | None = None
    """Where a case's one radar stood, for files that do not say, opened where the site is not remembered."""
    reports: tuple[HailReport, ...] = ()


@dataclass(frozen=True)
class _File:
    relative: str | None
    """From the case file's folder, with forward slashes. There is none to another Windows drive."""
    absolute: str
    inner: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Volume:
    files: tuple[_File, ...]
    site_code: str | None = None
    time: datetime | None = None


@dataclass(frozen=True)
class _Document:
    volumes: tuple[_Volume, ...]
    layout: Layout
    current: int | None = None
    levels: Levels | None = None
    soundings: tuple[dict[str, Any], ...] = ()
    chosen_sounding: int | None = None
    settings: dict[str, Any] | None = None
    site: Site | None = None
    known_site: Site | None = None
    products: tuple[OfficialProduct, ...] = ()
    pins: tuple[Pin, ...] = ()
    notes: str = ""
    reports: tuple[HailReport, ...] = ()


def save_case(saved: SavedCase, path: Path) -> None:
    write_document(path, KIND, VERSION, case_body(saved, path))


def case_body(saved: SavedCase, path: Path) -> dict[str, Any]:
    """As plain values, for a file at this path."""
    conditions, folder = saved.conditions, path.absolute().parent
    soundings = list(dict.fromkeys(filter(None, (*conditions.soundings, conditions.chosen))))
    document = _Document(
        tuple(
            _Volume(tuple(_named(member, folder) for member in source.files), source.site_code, source.time)
            for source in saved.sources
        ),
        saved.layout,
        saved.sources.index(saved.current) if saved.current in saved.sources else None,
        conditions.levels,
        tuple({**to_plain(each), "since": to_plain(conditions.since.get(each))} for each in soundings),
        soundings.index(conditions.chosen) if conditions.chosen else None,
        asdict(conditions.settings) if conditions.settings else None,
        conditions.site,
        saved.known_site,
        saved.official,
        saved.pins,
        saved.notes,
        saved.reports,
    )
    return to_plain(document)


def load_case(path: Path) -> SavedCase:
    return case_from(read_document(path, KIND, VERSION), path)


def case_from(plain: dict[str, Any], path: Path) -> SavedCase:
    try:
        document = from_plain(_Document, plain)
        soundings = tuple(map(_sounding, document.soundings))
        times = (each.get("since") for each in document.soundings)
        since = {each: from_plain(datetime, time) for each, time in zip(soundings, times, strict=True) if time}
        chosen = None if document.chosen_sounding is None else soundings[document.chosen_sounding]
        settings = None if document.settings is None else settings_from(document.settings)
        sources = _found(document.volumes, path.absolute().parent)
        current = None if document.current is None else sources[document.current]
    except (ValueError, TypeError, LookupError) as error:
        raise damaged_document(path, KIND) from error
    except HailscopeError as error:
        raise HailscopeError(error.cause, error.remedy, file=path) from error
    conditions = Conditions(document.levels, soundings, chosen, settings, document.site, since)
    rest = document.layout, document.products, document.pins, document.notes, document.known_site, document.reports
    return SavedCase(sources, current, conditions, *rest)


def reopen(saved: SavedCase) -> tuple[Case, list[HailscopeError]]:
    """The case of the volumes that are still there, and a refusal for each file that is not."""
    paths = dict.fromkeys(member.path for source in saved.sources for member in source.files)
    missing = dict.fromkeys(path for path in paths if not _is_there(path))
    case = Case(saved.conditions)
    case.add(*(source for source in saved.sources if any(member.path not in missing for member in source.files)))
    if saved.known_site and saved.conditions.site is None and case.sources:
        with suppress(HailscopeError):
            if not case.volume(saved.current if saved.current in case.sources else case.sources[0]).site.located:
                case.set_conditions(replace(saved.conditions, site=saved.known_site))
    cause = tr("This file of the saved case is missing.")
    remedy = tr("Put it back and open the case again. It stays listed when the case is saved.")
    return case, [HailscopeError(cause, remedy, file=path) for path in missing]


def _is_there(path: Path) -> bool:
    # Unlike Path.exists it raises nothing for a folder that may not be read.
    return os.path.exists(path)  # noqa: PTH110


def _named(member: Member, folder: Path) -> _File:
    absolute = Path(os.path.normpath(member.path.absolute()))
    try:
        relative = Path(os.path.relpath(absolute, folder)).as_posix()
    except ValueError:
        relative = None
    return _File(relative, absolute.as_posix(), member.inner)


def _found(volumes: Iterable[_Volume], folder: Path) -> tuple[VolumeSource, ...]:
    """Beside the case file as it lies now, else where they were. A missing file is expected where the others are."""
    if not all(volume.files for volume in volumes):
        raise ValueError("a volume has no file")
    files = {file for volume in volumes for file in volume.files}
    beside = {file: Path(os.path.normpath(folder / (file.relative or file.absolute))) for file in files}
    moved = {file for file in files if _is_there(beside[file])}

    def member(file: _File) -> Member:
        stayed = file not in moved and (not moved or _is_there(Path(file.absolute)))
        return Member(Path(file.absolute) if stayed else beside[file], file.inner)

    return tuple(VolumeSource(tuple(map(member, each.files)), each.site_code, each.time) for each in volumes)


def _sounding(plain: dict[str, Any]) -> Sounding:
    columns = np.array([plain["profile"][column.name] for column in fields(Profile)], float)
    if columns.ndim != 2 or not np.isfinite(columns[1]).all():
        raise ValueError("not a profile")
    return from_plain(Sounding, plain, profile=Profile(*columns))
