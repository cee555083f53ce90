"""An analysis as plain data: the public JSON, on which the CSV and GeoJSON build. Unknown is ``None``, never 0."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from hailscope.analysis.comparison import Comparison, Pair
from hailscope.analysis.result import Analysis, CellReport, RegionReport, Report
from hailscope.analysis.rows import rounded_area_km2
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.base.errors import HailscopeError
from hailscope.cells.tracking import Fix
from hailscope.environment.levels import Levels
from hailscope.formats.official.model import OfficialProduct
from hailscope.hail.area_rule import Area
from hailscope.hail.finding import Finding
from hailscope.hail.index import Layer, coded_label, nint
from hailscope.radar.geometry import to_lat_lon, to_polar
from hailscope.radar.site import Site

SCHEMA = 1

Record = dict[str, Any]


def iso_time(time: datetime | None) -> str | None:
    return None if time is None else time.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="seconds") + "Z"


def rounded(value: float | None, decimals: int = 2) -> float | None:
    # Adding zero turns −0.0 into 0.0.
    return None if value is None else round(float(value), decimals) + 0.0


def site_record(site: Site) -> Record:
    position = {"lat": rounded(site.lat, 5), "lon": rounded(site.lon, 5), "antenna_m": rounded(site.antenna_m, 1)}
    return {"code": site.code, "name": site.name, **position, "band": site.band}


def volume_record(info: VolumeInfo) -> Record:
    return {
        "file": info.name,
        "format": info.format,
        "site": site_record(info.site),
        "time": iso_time(info.time),
        "scan": info.scan_name,
        "moments": list(info.moments),
        "elevations_deg": [rounded(angle) for angle in info.elevations_deg],
        "max_dbz": rounded(info.max_dbz),
        "complete": info.complete,
        "simulated": info.simulated,
        "warnings": list(info.warnings),
    }


def levels_record(levels: Levels) -> Record:
    heights = {"h0_msl_km": rounded(levels.h0_msl_km, 3), "h20_msl_km": rounded(levels.h20_msl_km, 3)}
    return {**heights, "source": levels.source, "station": levels.station, "time": iso_time(levels.time)}


def analysis_record(analysis: Analysis, comparisons: Sequence[Comparison] = ()) -> Record:
    return {
        **volume_record(analysis.volume),
        "warnings": list(analysis.warnings),
        "levels": levels_record(analysis.levels) if analysis.levels else None,
        "settings": asdict(analysis.settings),
        "c_band_corrected": analysis.c_band_corrected,
        "verdict": analysis.worst_verdict,
        "regions": [region_record(region, analysis) for region in analysis.regions],
        "cells": [cell_record(cell, analysis) for cell in analysis.cells],
        "comparisons": [comparison_record(comparison) for comparison in comparisons],
    }


def region_record(region: RegionReport, analysis: Analysis) -> Record:
    return {
        "id": region.id,
        **_place(region.x_km, region.y_km, analysis.volume.site),
        "max_dbz": rounded(region.max_dbz),
        "cell_ids": list(region.cell_ids),
        **_judgement(region, analysis),
    }


def cell_record(report: CellReport, analysis: Analysis) -> Record:
    cell, hail, track = report.cell, report.hail, report.track
    return {
        "id": report.id,
        "track": report.key,
        **_place(cell.x_km, cell.y_km, analysis.volume.site),
        "max_dbz": nint(cell.max_dbz),
        "max_height_msl_km": rounded(analysis.msl_km(cell.max_height_arl_km)),
        "base_msl_km": rounded(analysis.msl_km(cell.base_arl_km)),
        "top_msl_km": rounded(analysis.msl_km(cell.top_arl_km)),
        "base_on_lowest": cell.base_on_lowest,
        "top_on_highest": cell.top_on_highest,
        "vil": rounded(cell.vil, 1),
        "shi": rounded(hail.shi, 3) if hail else None,
        "warning_threshold": rounded(hail.warning_threshold) if hail else None,
        "poh": hail.poh if hail else None,
        "posh": hail.posh if hail else None,
        "mehs_mm": rounded(hail.mehs_mm, 3) if hail else None,
        "hail_label": coded_label(hail, analysis.settings.hail) if hail else None,
        "hail_lower_bound": hail.lower_bound if hail else None,
        **_judgement(report, analysis),
        "u_ms": rounded(track.u_ms),
        "v_ms": rounded(track.v_ms),
        "past": [_fix(fix) for fix in track.past[:-1]],
        "forecast": [_fix(fix) for fix in track.forecast],
        "shi_layers": [_layer(layer, analysis) for layer in hail.layers] if hail else None,
        "evidence": {key: finding_record(finding) for key, finding in report.evidence.items()},
    }


def finding_record(finding: Finding) -> Record:
    return {
        "state": finding.state,
        "value": rounded(finding.value),
        "limit": rounded(finding.limit),
        "unit": finding.unit or None,
        "reason": finding.reason,
        "x_km": rounded(finding.x_km),
        "y_km": rounded(finding.y_km),
        "text": finding.text,
        "details": {
            name: rounded(value, 3) if isinstance(value, float) else value for name, value in finding.details.items()
        },
    }


def product_record(product: OfficialProduct) -> Record:
    return {
        "file": product.name,
        "kind": product.kind,
        "format": product.format,
        "site": site_record(product.site),
        "time": iso_time(product.time),
        "cell_count": len(product.cells),
        "h0_msl_km": rounded(product.h0_msl_km, 3),
        "h20_msl_km": rounded(product.h20_msl_km, 3),
        "settings": [{"label": label, "value": value} for label, value in product.settings],
    }


def comparison_record(comparison: Comparison) -> Record:
    def side(cell: Any, value_of: Callable[[Any], float | None]) -> Record | None:
        if cell is None:
            return None
        values = {quantity.name: rounded(value_of(quantity)) for quantity in comparison.quantities}
        return {"id": cell.id, "x_km": rounded(cell.x_km), "y_km": rounded(cell.y_km), **values}

    def paired(pair: Pair) -> Record:
        theirs = side(pair.theirs, lambda quantity: pair.values(quantity)[0])
        ours = side(pair.ours, lambda quantity: pair.values(quantity)[1])
        return {"theirs": theirs, "ours": ours, "distance_km": rounded(pair.distance_km)}

    cells = [paired(pair) for pair in comparison.pairs]
    return {"product": product_record(comparison.product), "notes": list(comparison.notes), "cells": cells}


def error_record(error: HailscopeError) -> Record:
    return {"file": error.file, "cause": error.cause, "remedy": error.remedy}


def json_text(value: Any, *, ascii_only: bool = False) -> str:
    return json.dumps(value, ensure_ascii=ascii_only, indent=1, allow_nan=False)


def json_pieces(
    head: Mapping[str, Any],
    key: str,
    items: Iterable[Record],
    tail: Mapping[str, Any],
    *,
    ascii_only: bool = False,
) -> Iterator[str]:
    """One JSON object, whose long list under ``key`` is written as it comes. ``tail`` is read only after that."""

    def members(values: Mapping[str, Any]) -> list[str]:
        return [f"{json_text(name)}: {json_text(value, ascii_only=ascii_only)}" for name, value in values.items()]

    yield "{" + ", ".join([*members(head), f"{json_text(key)}: ["])
    for index, item in enumerate(items):
        yield (",\n" if index else "\n") + json_text(item, ascii_only=ascii_only)
    yield ",\n".join(["]", *members(tail)]) + "}\n"


def _place(x_km: float, y_km: float, site: Site) -> Record:
    lat, lon = (None, None) if site.lat is None or site.lon is None else to_lat_lon(site.lat, site.lon, x_km, y_km)
    azimuth, ground = to_polar(x_km, y_km)
    polar = {"azimuth_deg": round(float(azimuth), 1) % 360, "range_km": rounded(ground)}
    return {"x_km": rounded(x_km), "y_km": rounded(y_km), **polar, "lat": rounded(lat, 5), "lon": rounded(lon, 5)}


def _judgement(report: Report, analysis: Analysis) -> Record:
    area, limit_km2 = report.area or Area(None, None), analysis.settings.area.limit_km2

    def shown(km2: float | None) -> float | None:
        return None if km2 is None else rounded_area_km2(km2, limit_km2, 2)

    return {
        "area_km2": shown(area.km2),
        "area_range_km2": [shown(km2) for km2 in area.range_km2] if area.range_km2 else None,
        "area_lower_bound": area.lower_bound,
        "area_shared": area.shared,
        "verdict": report.verdict,
        "marginal": report.marginal,
        "artefact": report.artefact,
        "notes": list(report.notes),
    }


def _layer(layer: Layer, analysis: Analysis) -> Record:
    heights = {"height": layer.height_arl_km, "bottom": layer.bottom_arl_km, "top": layer.top_arl_km}
    placed = {f"{name}_msl_km": rounded(analysis.msl_km(height)) for name, height in heights.items()}
    return {**placed, "dbz": rounded(layer.dbz), "shi": rounded(layer.shi, 3)}


def _fix(fix: Fix) -> Record:
    return {"time": iso_time(fix.time), "x_km": rounded(fix.x_km), "y_km": rounded(fix.y_km)}
