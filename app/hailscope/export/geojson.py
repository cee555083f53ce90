"""Cells, tracks and regions as GeoJSON (RFC 7946): longitude then latitude, on WGS 84."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

import numpy as np

from hailscope.analysis.result import Analysis
from hailscope.cells.tracking import Fix
from hailscope.export.records import (
    SCHEMA,
    Record,
    cell_record,
    iso_time,
    json_pieces,
    levels_record,
    region_record,
    volume_record,
)
from hailscope.radar.geometry import to_lat_lon
from hailscope.radar.site import position_of


def geojson_pieces(analyses: Iterable[Analysis], *, ascii_only: bool = False) -> Iterator[str]:
    """One feature collection, a piece at a time. A region is a polygon after `with_outlines`, else its centre."""
    items = (feature for analysis in analyses for feature in features(analysis))
    return json_pieces({"type": "FeatureCollection", "schema": SCHEMA}, "features", items, {}, ascii_only=ascii_only)


def features(analysis: Analysis) -> Iterator[Record]:
    """By ``kind``: the ``radar``, with levels and settings; each ``cell``, ``track``, ``forecast``, ``region``."""
    info = analysis.volume
    lat, lon = position_of(info.site, info.name)

    def feature(kind: str, shape: str, coordinates: object, properties: Record) -> Record:
        origin = {"kind": kind, "radar": info.radar, "time": iso_time(info.time), "simulated": info.simulated}
        geometry = {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": {**origin, **properties}}

    def places(points: Sequence[Sequence[float]]) -> list[list[float]]:
        lats, lons = to_lat_lon(lat, lon, *np.transpose(points))
        return np.round(np.column_stack([lons, lats]), 5).tolist()

    def path(kind: str, fixes: Sequence[Fix], names: Record) -> Record:
        times = [iso_time(fix.time) for fix in fixes]
        return feature(kind, "LineString", places([fix[1:] for fix in fixes]), {**names, "times": times})

    made_with = {"levels": analysis.levels and levels_record(analysis.levels), "settings": asdict(analysis.settings)}
    about = {**volume_record(info), "warnings": list(analysis.warnings), **made_with}
    yield feature("radar", "Point", places([(0, 0)])[0], about)
    for report in analysis.cells:
        record, track = cell_record(report, analysis), report.track
        del record["past"], record["forecast"]
        yield feature("cell", "Point", [record["lon"], record["lat"]], record)
        names = {"id": report.id, "track": report.key}
        if len(track.past) > 1:
            yield path("track", track.past, names)
        if track.forecast:
            yield path("forecast", (track.past[-1], *track.forecast), names)
    for region in analysis.regions:
        record = region_record(region, analysis)
        if region.outline_km:
            yield feature("region", "MultiPolygon", [list(map(places, rings)) for rings in region.outline_km], record)
        else:
            yield feature("region", "Point", [record["lon"], record["lat"]], record)
