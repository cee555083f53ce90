"""Volume + levels + settings → `Analysis`. `find_cells` is the slow half, and does not depend on the levels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from hailscope.analysis.profiles import default_settings
from hailscope.analysis.result import Analysis, CellReport, RegionReport
from hailscope.analysis.settings import CINRAD, Settings
from hailscope.analysis.tracking import first_tracks
from hailscope.analysis.volume_info import VolumeInfo, describe
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.cells.scit import identify_cells
from hailscope.cells.settings import ScitSettings
from hailscope.environment.levels import Levels, level_warnings
from hailscope.hail.area_rule import Area, LevelRegion, Verdict, level_regions, measure_level, verdict
from hailscope.hail.artefacts import Artefact, cell_artefact, region_artefact
from hailscope.hail.index import HailIndex, hail_index
from hailscope.hail.settings import AreaSettings
from hailscope.hail.trust import range_caution
from hailscope.radar.volume import REFLECTIVITY, Volume

CAUTION_POSH = 30
"""From here a cell with no area is told how well the scan could have measured one."""
SPECK_GROWTH_KM2 = 5.0
"""More than a small region gains of itself by another method of interpolation."""

Judged = TypeVar("Judged", CellReport, RegionReport)


@dataclass(frozen=True)
class FoundCells:
    """Good for any levels, and for any settings with the same ``scit`` section."""

    volume: VolumeInfo
    scit: ScitSettings
    cells: tuple[Cell, ...]
    artefacts: tuple[Artefact | None, ...]


def analyze(volume: Volume, levels: Levels | None = None, settings: Settings | None = None) -> Analysis:
    """Find a volume's storm cells and, given the levels, their hail index, area at −20 °C and verdict.

    Without settings, those of the radar apply: its stored profile, ``wsr88d`` for a NEXRAD site, else ``cinrad``.
    """
    settings = settings or default_settings(volume)
    return assess(volume, find_cells(volume, settings), levels, settings)


def find_cells(volume: Volume, settings: Settings) -> FoundCells:
    cells = identify_cells(volume, settings.scit)
    return FoundCells(describe(volume), settings.scit, cells, tuple(cell_artefact(cell, volume) for cell in cells))


def assess(volume: Volume, found: FoundCells, levels: Levels | None, settings: Settings) -> Analysis:
    """Judge the cells against the levels. They are found afresh if other SCIT settings found them."""
    if found.scit != settings.scit:
        found = find_cells(volume, settings)
    info = replace(found.volume, site=volume.site)
    tracks = first_tracks(info, found.cells, settings.tracking)
    cells = tuple(
        CellReport(cell, track, notes=(artefact.note,) if artefact else (), artefact=artefact)
        for cell, track, artefact in zip(found.cells, tracks, found.artefacts, strict=True)
    )
    if len(info.elevations_deg) < 2:
        return Analysis(info, levels, settings, (), (), (*info.warnings, why_no_cells(info)))
    if levels is None:
        return Analysis(info, levels, settings, cells, (), info.warnings)
    if info.site.antenna_m is None:
        raise HailscopeError(
            tr("The height of the radar's antenna is unknown, so the temperature levels cannot be placed."),
            tr("Give the radar's latitude, longitude and antenna height."),
            file=info.name or None,
        )

    antenna_km, c_band, rule = info.site.antenna_km, info.site.band == "C", settings.area
    positions = [cell.position_at(levels.h20_msl_km - antenna_km) for cell in found.cells]
    measured = measure_level(volume, levels.h20_msl_km, positions, threshold_dbz=rule.threshold_dbz)
    band_notes = tuple(_band_notes(info.site.band, rule))
    areas = _with_own_ranges(measured.regions)
    false_areas = _false_areas(volume, areas, levels, rule)
    judged = []
    for index, (report, area) in enumerate(zip(cells, measured.cells, strict=True)):
        hail = hail_index(report.cell, levels, antenna_km, settings.hail, c_band=c_band, whole=info.complete)
        notes = (*_hail_notes(report.cell, hail, settings), *_area_notes(area, rule), *band_notes)
        if area.km2 or (hail and hail.posh >= CAUTION_POSH):
            caution = range_caution(math.hypot(*positions[index]), levels.h20_msl_km - antenna_km, info.elevations_deg)
            notes += (caution,) if caution else ()
        marginal = area.marginal(rule.limit_km2)
        largest = next((i for i, region in enumerate(areas) if index in region.cells), None)
        # An area over the limit is judged for itself: clutter beside a real one must not hide it.
        artefact = false_areas.get(largest, report.artefact)
        plain = CellReport(report.cell, report.track, hail, area, _verdict([hail], area, rule), marginal, notes)
        judged.append(_guarded(plain, artefact))
    regions = tuple(
        _guarded(_region(i + 1, region, judged, rule, band_notes), false_areas.get(i)) for i, region in enumerate(areas)
    )

    corrected = c_band and settings.hail.c_band_correction
    warnings = [*info.warnings, *level_warnings(levels, info.site, info.time), *band_notes]
    if corrected:
        warnings.append(tr("The hail index uses reflectivity corrected from C band to S band. Areas do not."))
    return Analysis(info, levels, settings, tuple(judged), regions, tuple(warnings), corrected)


def require_site(volume: Volume) -> None:
    """For the commands, which cannot ask. The refusal names only what is missing."""
    site = volume.site
    if site.lat is None or site.lon is None:
        raise HailscopeError(
            tr("The file does not say where the radar is, and no site is remembered for it."),
            tr("Give --site=LAT,LON,ANTENNA_M, in degrees and metres above sea level."),
        )
    if site.antenna_m is None:
        raise HailscopeError(
            tr("The height of the radar's antenna is unknown, so the temperature levels cannot be placed."),
            tr("Give --site={lat:.4f},{lon:.4f},ANTENNA_M, in metres above sea level.", lat=site.lat, lon=site.lon),
        )


def why_no_cells(info: VolumeInfo) -> str:
    """For a scan with fewer than two reflectivity tilts."""
    if info.rhi:
        return tr("This is an RHI, a single vertical slice. Cells, the hail index and areas need a volume scan.")
    if info.elevations_deg:
        return tr("This is a single sweep. Cells, the hail index and areas need the other tilts of its volume too.")
    if REFLECTIVITY in info.moments:
        return tr("This scan has no tilt, as when it points straight up. Cells and areas need a volume scan.")
    return tr("This scan has no reflectivity, so it has no cells, hail index or areas.")


def _verdict(indices: Sequence[HailIndex | None], area: Area, rule: AreaSettings) -> Verdict:
    posh = max((index.posh for index in indices if index and rule.use_posh), default=None)
    return verdict(posh, area, limit_km2=rule.limit_km2, posh_limit=rule.posh_limit)


def _with_own_ranges(regions: Sequence[LevelRegion]) -> list[LevelRegion]:
    """By another method a speck may join a neighbouring core. The core's area is no estimate of the speck's."""
    kept, highest_km2 = [], 0.0
    for region in regions:
        km2, high = region.area.km2 or 0.0, region.area.range_km2[1] if region.area.range_km2 else 0.0
        inherited = high <= highest_km2 and high > max(3 * km2, km2 + SPECK_GROWTH_KM2)
        kept.append(replace(region, area=replace(region.area, range_km2=None)) if inherited else region)
        highest_km2 = max(highest_km2, high)
    return kept


def _false_areas(
    volume: Volume, regions: Sequence[LevelRegion], levels: Levels, rule: AreaSettings
) -> dict[int | None, Artefact | None]:
    """By index, what each region over the limit seems to be if not a storm."""
    large = [index for index, region in enumerate(regions) if (region.area.km2 or 0) > rule.limit_km2]
    if not large:
        return {}
    found = level_regions(volume, levels.h20_msl_km, rule.threshold_dbz)
    height_arl_km = levels.h20_msl_km - volume.site.antenna_km
    return {index: region_artefact(found, index, height_arl_km, volume) for index in large}


def _guarded(report: Judged, artefact: Artefact | None) -> Judged:
    """The figures stay as measured, so that they agree with the picture; only the verdict is withheld."""
    if artefact is None:
        return report
    verdict = Verdict.BELOW if report.verdict is Verdict.BELOW else Verdict.NOT_OBSERVED
    return replace(report, verdict=verdict, marginal=False, notes=(artefact.note, *report.notes), artefact=artefact)


def _region(
    number: int, region: LevelRegion, cells: Sequence[CellReport], rule: AreaSettings, band_notes: tuple[str, ...]
) -> RegionReport:
    owners, area = [cells[index] for index in region.cells], region.area
    unowned = () if owners else (tr("No storm cell was identified here, so there is no hail index."),)
    return RegionReport(
        id=f"#{number}",
        area=area,
        x_km=region.x_km,
        y_km=region.y_km,
        max_dbz=region.max_dbz,
        cell_ids=tuple(owner.id for owner in owners),
        verdict=_verdict([owner.hail for owner in owners if not owner.artefact], area, rule),
        marginal=area.marginal(rule.limit_km2),
        notes=(*unowned, *_area_notes(area, rule), *band_notes),
    )


def _band_notes(band: str | None, rule: AreaSettings) -> Iterator[str]:
    if band == "S" or rule.local_limit or rule.limit_km2 != CINRAD.area.limit_km2:
        return
    if band is None:
        yield tr("100 km² is an S-band limit, and this radar's band is unknown.")
    else:
        yield tr("100 km² is an S-band limit; no local one is set for this {band}-band radar.", band=band)


def _hail_notes(cell: Cell, hail: HailIndex | None, settings: Settings) -> Iterator[str]:
    if hail is None and cell.range_km > settings.hail.max_range_km:
        yield tr("The hail index is unknown beyond {range:g} km.", range=settings.hail.max_range_km)
    elif hail is None:
        yield tr("The hail index is unknown: nothing above the 0 °C level was scanned here.")
    elif hail.lower_bound:
        yield tr("The hail index is a lower bound: part of the storm's hail layer may not have been scanned.")
    if not settings.area.use_posh:
        yield tr("POSH is switched off; the verdict rests on the area alone.")


def _area_notes(area: Area, rule: AreaSettings) -> Iterator[str]:
    if area.km2 is not None and area.lower_bound:
        yield tr("The area is a lower bound: it adjoins air that was not observed.")
    if area.range_km2 and area.marginal(rule.limit_km2):
        low, high = area.range_km2
        yield tr("Marginal: the area is {low:.1f} to {high:.1f} km², by method of interpolation.", low=low, high=high)
    if area.shared:
        yield tr("More than one cell shares this area.")
