"""The work on one volume, done in whichever process. Its result is plain JSON values."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from hailscope.analysis.analyze import analyze, require_site, why_no_cells
from hailscope.analysis.evidence import with_evidence
from hailscope.analysis.profiles import built_in_settings, site_profile_path
from hailscope.analysis.result import Analysis
from hailscope.analysis.settings import Settings
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr, using_language
from hailscope.cells.tracking import Track
from hailscope.environment.levels import Levels, level_warnings, levels_of
from hailscope.environment.nearest import nearest
from hailscope.environment.sounding import Sounding
from hailscope.export.records import Record, rounded
from hailscope.export.spreadsheet import EVIDENCE_HEADINGS, flat_records
from hailscope.formats.opening import read_volume
from hailscope.formats.site_book import SiteBook
from hailscope.formats.sites import locate, site_key
from hailscope.formats.source import VolumeSource
from hailscope.hail.area_rule import Verdict, attach
from hailscope.products.cappi import cappi
from hailscope.products.regions import find_regions
from hailscope.radar.site import Site
from hailscope.radar.volume import REFLECTIVITY, Volume
from hailscope.study.batch.table import AREA_HEADINGS, headings


@dataclass(frozen=True)
class Job:
    """All that a worker needs, since one on another machine has neither our sites nor our profiles."""

    levels: Levels | None
    soundings: tuple[Sounding, ...]
    site: Site | None
    settings: Settings | None
    book: SiteBook
    language: str
    profiles: Mapping[str, Settings | HailscopeError] = field(default_factory=dict)
    """The stored site profiles, by the name of their file."""

    def settings_for(self, volume: Volume | VolumeInfo) -> Settings:
        path = site_profile_path(volume.site)
        chosen = self.settings or self.profiles.get(path.name if path else "") or built_in_settings(volume)
        if isinstance(chosen, HailscopeError):
            raise chosen
        return chosen

    def remembered(self, key: str, *, needed: bool) -> list[Any]:
        """What the site book adds to a file."""
        site = self.book.get(key) if needed else None
        return [self.book.clock_shift_h(key), site and asdict(site)]


def work_on(job: Job, source: VolumeSource, tracks: Sequence[Track] | None = None) -> Record | HailscopeError:
    """A volume's rows; or given its cells' tracks, their evidence, which depends on motion. It never raises."""
    with using_language(job.language):
        try:
            return _worked(job, source, tracks)
        except HailscopeError as error:
            return HailscopeError(error.cause, error.remedy, file=error.file)
        except Exception as error:
            return HailscopeError(tr("The analysis of this file failed ({reason}).", reason=repr(error)[:200]))


def _worked(job: Job, source: VolumeSource, tracks: Sequence[Track] | None) -> Record:
    bare = read_volume(source)
    volume = locate(bare, override=job.site, book=job.book)
    site = volume.site
    require_site(volume)
    levels = job.levels or levels_of(nearest(job.soundings, site.lat, site.lon, volume.time))
    analysis = analyze(volume, levels, job.settings_for(volume))
    if analysis.worst_verdict is None:
        raise HailscopeError(why_no_cells(analysis.volume))
    if tracks is not None:
        sounding = nearest(job.soundings, site.lat, site.lon, volume.time) if job.soundings else None
        return {"cells": _evidence(analysis, volume, sounding, tracks)}
    key, needed = site_key(bare), not bare.site.located or bare.format == "cinrad-legacy"
    return {
        "volume": {**asdict(analysis.volume), "time": volume.time.isoformat(), "name": "", "warnings": []},
        "site_book": {"key": key, "needed": needed, "gave": job.remembered(key, needed=needed)},
        "places": [[float(report.x_km), float(report.y_km)] for report in analysis.cells],
        **_rows(analysis, volume, levels),
    }


def _rows(analysis: Analysis, volume: Volume, levels: Levels) -> Record:
    """What every row of the volume shares, and the rows. ``cell`` is a row's place among the cells."""
    info, settings, site = analysis.volume, analysis.settings, volume.site
    h0_arl_km = max(0.0, levels.h0_msl_km - site.antenna_km)
    farthest_km = max(float(tilt.moments[REFLECTIVITY].range_km.max(initial=0)) for tilt in volume.tilts()[1:])
    shared = {
        **{"radar": info.radar, "radar_lat": site.lat, "radar_lon": site.lon, "antenna_m": site.antenna_m},
        **{"band": site.band, "reach_km": rounded(min(farthest_km, settings.hail.max_range_km), 1)},
        **{"complete": info.complete, "simulated": info.simulated, "file": _encodable(info.name)},
        **{"h0_msl_km": rounded(levels.h0_msl_km, 3), "h20_msl_km": rounded(levels.h20_msl_km, 3)},
        **{"levels_source": levels.source, "levels_doubtful": bool(level_warnings(levels, site, info.time))},
        **{"profile": settings.name, "threshold_dbz": settings.area.threshold_dbz},
        **{"area_limit_km2": settings.area.limit_km2, "posh_limit": settings.area.posh_limit},
        **{"vil_limit": settings.evidence.vil, "vil_density_limit": settings.evidence.vil_density},
        "wt_h0_km": rounded(h0_arl_km + site.antenna_km * settings.hail.wt_from_sea_level, 3),
        **{name: getattr(settings.hail, name) for name in ("wt_from_sea_level", "wt_coefficient", "wt_offset")},
    }
    order = {report.id: index for index, report in enumerate(analysis.cells)}
    areas, names, rows = _areas(analysis, volume, levels), headings(evidence=False), []
    for record in flat_records(analysis):
        row = {name: record.get(name) for name in names if name not in shared}
        index = order.get(str(record["id"]))
        rows.append({**row, "cell": index, **({} if index is None else areas[index])})
    return {"shared": shared, "rows": rows}


def _areas(analysis: Analysis, volume: Volume, levels: Levels) -> list[dict[str, float | None]]:
    """Each cell's area at each of several thresholds, by the method of the area rule."""
    areas: list[dict[str, float | None]] = [{} for _ in analysis.cells]
    if not areas:
        return areas
    level = cappi(volume, levels.h20_msl_km)
    positions = [report.cell.position_at(levels.h20_msl_km - volume.site.antenna_km) for report in analysis.cells]
    for dbz, heading in AREA_HEADINGS.items():
        found, km2 = find_regions(level, dbz), np.zeros(len(areas))
        for region, owners in zip(found.regions, attach(found, positions), strict=True):
            np.maximum.at(km2, list(owners), region.area_km2)
        for own, report, value in zip(areas, analysis.cells, km2, strict=True):
            own[heading] = None if report.verdict is Verdict.NOT_OBSERVED or report.artefact else rounded(value)
    return areas


def _evidence(analysis: Analysis, volume: Volume, sounding: Sounding | None, tracks: Sequence[Track]) -> list[Record]:
    cells = tuple(replace(report, track=track) for report, track in zip(analysis.cells, tracks, strict=True))
    records = flat_records(with_evidence(replace(analysis, cells=cells), volume, sounding))
    by_id = {record["id"]: record for record in records}
    return [{name: by_id[track.id][name] for name in EVIDENCE_HEADINGS} for track in tracks]


def _encodable(name: str) -> str:
    """A name in another code page reaches Python with halves of characters in it, which no file can hold."""
    return name.encode(errors="replace").decode()
