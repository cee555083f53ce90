"""The evidence for and against severe hail in each cell. It is the slow part, so it comes after the table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.result import Analysis, CellReport
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.environment.sounding import Sounding
from hailscope.hail.artefacts import Artefact
from hailscope.hail.doppler.findings import doppler_findings
from hailscope.hail.finding import Finding, State
from hailscope.hail.signatures.air import air_findings
from hailscope.hail.signatures.block import block_around
from hailscope.hail.signatures.bwer import bwer_finding
from hailscope.hail.signatures.core import area_finding, core_finding
from hailscope.hail.signatures.petrocchi import Motion, petrocchi_findings
from hailscope.hail.signatures.places import on_tilt
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.storm_type import storm_type_finding
from hailscope.hail.signatures.tbss import tbss_findings
from hailscope.hail.signatures.water import density_finding, vil_finding, wettest_column
from hailscope.hail.signatures.wer import has_roof, roofless, wer_finding
from hailscope.hail.signatures.wording import Blind, unknown
from hailscope.products.columns import column_products
from hailscope.radar.volume import Volume


def with_evidence(analysis: Analysis, volume: Volume, sounding: Sounding | None) -> Analysis:
    """Give every cell all of `ITEMS`. Track the analysis first: one of Petrocchi's predictors needs the motion."""
    reports = analysis.cells
    found = _findings(analysis, volume, sounding) if reports else ()
    cells = tuple(_with(report, each, volume.site.band) for report, each in zip(reports, found, strict=True))
    return replace(analysis, cells=cells, has_evidence=True)


def _findings(analysis: Analysis, volume: Volume, sounding: Sounding | None) -> Iterator[dict[str, Finding]]:
    levels, settings, limits = analysis.levels, analysis.settings, analysis.settings.evidence
    cells = [report.cell for report in analysis.cells]
    motions = [_motion(report) for report in analysis.cells]
    headings = [None if report.track.stationary else _motion(report) for report in analysis.cells]
    air = air_findings(sounding, levels, limits)
    doppler = doppler_findings(volume, cells, levels, settings.doppler)
    columns = column_products(volume, vil_cap_dbz=settings.scit.vil_cap_dbz)
    spikes = tbss_findings(volume, cells, limits)
    petrocchi = petrocchi_findings(volume, cells, headings, settings.scit, limits)
    for index, (report, cell) in enumerate(zip(analysis.cells, cells, strict=True)):
        column = wettest_column(cell, cells, columns)
        radar = {
            "area": area_finding(cell, report.area, volume, levels, settings.area),
            "core_above_h20": core_finding(cell, volume, levels, limits),
            "vil": vil_finding(cell, column, volume, limits),
            "vil_density": density_finding(cell, column, volume, limits),
            "tbss": spikes[index],
            "petrocchi": petrocchi[index],
            **_weak_echo(index, cells, motions[index], volume, limits),
            **doppler[index],
        }
        found = air | {key: _guarded(_placed(each, cell, volume), report.artefact) for key, each in radar.items()}
        yield found | {"storm_type": storm_type_finding(found, limits)}


def _motion(report: CellReport) -> Motion:
    u, v = report.u_ms, report.v_ms
    return None if u is None or v is None else (u, v)


def _weak_echo(
    index: int, cells: Sequence[Cell], motion: Motion, volume: Volume, limits: EvidenceSettings
) -> dict[str, Finding]:
    cell = cells[index]
    if not has_roof(cell, limits):
        return {
            "wer": roofless(cell, volume, limits.wer_area_km2, "km²", limits),
            "bwer": roofless(cell, volume, limits.bwer_contrast_db, "dB", limits),
        }
    block = block_around(cell, volume, motion)
    return {
        "wer": wer_finding(index, cells, block, volume, limits),
        "bwer": bwer_finding(index, cells, block, volume, limits),
    }


def _placed(finding: Finding, cell: Cell, volume: Volume) -> Finding:
    """An item that could not be looked for still leads to its cell."""
    return finding if finding.sighting else replace(finding, sighting=on_tilt(cell, volume, cell.height_arl_km))


def _guarded(finding: Finding, artefact: Artefact | None) -> Finding:
    if artefact is None or finding.state is not State.PRESENT:
        return finding
    withheld = unknown(Blind.NOT_WEATHER, text=artefact.label, details={"artefact": artefact.value})
    return replace(withheld, limit=finding.limit, unit=finding.unit, sighting=finding.sighting)


def _with(report: CellReport, found: Mapping[str, Finding], band: str | None) -> CellReport:
    s_band = tr("A three-body scatter spike is present. At S band that alone is sufficient for severe hail.")
    other = tr("A three-body scatter spike is present. Only at S band is that sufficient for severe hail.")
    notes = tuple(note for note in report.notes if note not in (s_band, other))
    if found["tbss"].state is State.PRESENT:
        notes = (s_band if band == "S" else other, *notes)
    return replace(report, evidence={key: found[key] for key in ITEMS}, notes=notes)
