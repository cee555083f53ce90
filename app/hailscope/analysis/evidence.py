"""The evidence for and against severe hail in each cell. It is the slow part, so it comes after the table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from hailscope.analysis.result import Analysis, CellReport
from hailscope.base.i18n import mark, tr
from hailscope.environment.sounding import Sounding
from hailscope.hail.doppler.findings import doppler_findings
from hailscope.hail.finding import Finding, State
from hailscope.hail.signatures.air import air_findings
from hailscope.hail.signatures.core import area_finding, core_finding
from hailscope.hail.signatures.water import density_finding, vil_finding, wettest_column
from hailscope.products.columns import column_products
from hailscope.radar.volume import Volume

ITEMS = {
    "area": mark("Area at −20 °C"),
    "core_above_h20": mark("Core above −20 °C"),
    "vil": mark("VIL"),
    "vil_density": mark("VIL density"),
    "tbss": mark("TBSS"),
    "divergence": mark("Storm-top divergence"),
    "wer": mark("WER"),
    "bwer": mark("BWER"),
    "mesocyclone": mark("Mesocyclone"),
    "tvs": mark("TVS"),
    "cape": mark("CAPE"),
    "shear": mark("0–6 km shear"),
    "freezing_level": mark("0 °C level"),
    "storm_type": mark("Storm type"),
    "petrocchi": mark("Petrocchi (reconstructed)"),
}
"""Each key of `CellReport.evidence` with its marked title, in the card's order."""


def with_evidence(analysis: Analysis, volume: Volume, sounding: Sounding | None) -> Analysis:
    """Give every cell all of `ITEMS`. Track the analysis first: one of Petrocchi's predictors needs the motion."""
    reports = analysis.cells
    found = _findings(analysis, volume, sounding) if reports else ()
    cells = tuple(_with(report, each, volume.site.band) for report, each in zip(reports, found, strict=True))
    return replace(analysis, cells=cells, has_evidence=True)


def _findings(analysis: Analysis, volume: Volume, sounding: Sounding | None) -> Iterator[dict[str, Finding]]:
    levels, settings, limits = analysis.levels, analysis.settings, analysis.settings.evidence
    cells = [report.cell for report in analysis.cells]
    air = air_findings(sounding, levels, limits)
    doppler = doppler_findings(volume, cells, levels, settings.doppler)
    columns = column_products(volume, vil_cap_dbz=settings.scit.vil_cap_dbz)
    for index, (report, cell) in enumerate(zip(analysis.cells, cells, strict=True)):
        column = wettest_column(cell, cells, columns)
        yield {
            **air,
            **doppler[index],
            "area": area_finding(cell, report.area, volume, levels, settings.area),
            "core_above_h20": core_finding(cell, volume, levels, limits),
            "vil": vil_finding(cell, column, volume, limits),
            "vil_density": density_finding(cell, column, volume, limits),
        }


def _with(report: CellReport, found: Mapping[str, Finding], band: str | None) -> CellReport:
    s_band = tr("A three-body scatter spike is present. At S band that alone is sufficient for severe hail.")
    other = tr("A three-body scatter spike is present. Only at S band is that sufficient for severe hail.")
    notes = tuple(note for note in report.notes if note not in (s_band, other))
    if "tbss" in found and found["tbss"].state is State.PRESENT:
        notes = (s_band if band == "S" else other, *notes)
    return replace(report, evidence={key: found[key] for key in ITEMS if key in found}, notes=notes)
