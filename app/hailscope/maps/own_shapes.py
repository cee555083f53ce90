"""The office's shapefiles and GeoJSON, as lines and named places."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.text import decode_text, parse_json
from hailscope.maps.lines import Lines, lines_of, without_repeats
from hailscope.maps.own import OwnPlace
from hailscope.maps.own_table import NAME_HEADINGS, tidy_name

SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
MOST_POINTS = 2_000_000

Feature = tuple[Any, Mapping[str, Any]]
"""A GeoJSON geometry and its attributes."""
Shapes = tuple[Lines, list[OwnPlace]]


def read_shapefile(parts: Mapping[str, bytes], name: str) -> Shapes:
    """``parts`` are the files of the set, by suffix. Only ``.shp`` is needed."""
    import shapefile

    with _refusing_damage(name):
        if int.from_bytes(parts[".shp"][24:28], "big") * 2 > len(parts[".shp"]):
            raise EOFError
        shapes = shapefile.Reader(shp=io.BytesIO(parts[".shp"])).shapes()
        geometries = [shape.__geo_interface__ if shape and shape.points else None for shape in shapes]
        records: list[Mapping[str, Any] | None] = [{}] * len(geometries)
        if dbf := parts.get(".dbf"):
            encoding = _declared_encoding(parts.get(".cpg", b"")) or _likely_encoding(dbf)
            table = shapefile.Reader(dbf=io.BytesIO(dbf), encoding=encoding, encodingErrors="ignore")
            records = [None if (row := table.record(k)) is None else row.as_dict() for k in range(table.numRecords)]
        # A deleted feature leaves its shape behind.
        features = [(shape, record) for shape, record in zip(geometries, records, strict=True) if record is not None]
    return _shapes(features, decode_text(parts.get(".prj", b""), name).strip(), name)


def read_geojson(text: str, name: str) -> Shapes:
    document = parse_json(text, name)
    with _refusing_damage(name):
        features = list(_features(document))
        # Older GeoJSON may name its system, as EPSG:4547 or urn:ogc:def:crs:EPSG::4547.
        system = str(document["crs"]["properties"]["name"]) if features and document.get("crs") else ""
    code = re.search(r"EPSG\D.*?(\d+)$", system, re.IGNORECASE)
    return _shapes(features, f"EPSG:{code[1]}" if code else "", name)


def _features(node: Any) -> Iterator[Feature]:
    kind = node.get("type") if isinstance(node, dict) else None
    if kind == "FeatureCollection":
        yield from ((feature["geometry"], feature.get("properties") or {}) for feature in node["features"])
    elif kind == "Feature":
        yield node["geometry"], node.get("properties") or {}
    elif kind and ("coordinates" in node or "geometries" in node):
        yield node, {}


def _shapes(features: Sequence[Feature], system: str, name: str) -> Shapes:
    import shapely
    from shapely.geometry import shape

    features = [feature for feature in features if feature[0]]
    with _refusing_damage(name):
        shapes = np.array([shape(geometry) for geometry, _ in features], object)
        field = _name_field([attributes for _, attributes in features])
        names = [tidy_name(attributes.get(field)) for _, attributes in features]
    if shapely.get_num_coordinates(shapes).sum() > MOST_POINTS:
        raise HailscopeError(
            tr("The map has more than {limit} points.", limit=f"{MOST_POINTS:,}"),
            tr("Simplify it, or cut it to your area, in a GIS program."),
            file=name,
        )
    shapes = _in_degrees(shapes, system, name)
    places = []
    for each, text in zip(shapes, names, strict=True):
        if text and not each.is_empty and (dimensions := shapely.get_dimensions(each)) != 1:
            points = shapely.get_coordinates(each.representative_point() if dimensions else each)
            places += [OwnPlace(text, lat, lon, bool(dimensions)) for lon, lat in points.round(6).tolist()]
    lines = next(without_repeats([lines_of(shapes)]))
    if not places and not len(lines):
        raise HailscopeError(
            tr("It holds no lines, polygons or named points."),
            tr("Points need an attribute called name. A shapefile keeps it in the .dbf file beside it."),
            file=name,
        )
    return lines, places


def _in_degrees(shapes: Any, system: str, name: str) -> Any:
    import pyproj
    import shapely

    remedy = tr("Export it in longitude and latitude (WGS 84 or CGCS2000), or put its .prj file beside it.")
    if system:
        try:
            transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
            shapes = shapely.transform(shapes, lambda xy: np.column_stack(transformer.transform(*xy.T)))
        except (pyproj.exceptions.ProjError, shapely.errors.GEOSException) as error:
            raise HailscopeError(tr("Its coordinate system is not understood."), remedy, file=name) from error
    lon, lat = shapely.get_coordinates(shapes).T
    if not ((np.abs(lat) <= 90.001) & (lon >= -180.001) & (lon <= 360.001)).all():
        raise HailscopeError(tr("Its coordinates are not longitudes and latitudes."), remedy, file=name)
    return shapes


def _name_field(records: Sequence[Mapping[str, Any]]) -> str:
    """A usual heading, else any with "name" in it, else the text that best tells the features apart."""
    fields = dict.fromkeys(field for record in records[:1000] for field in record)
    texts = {field: {tidy_name(record.get(field)) for record in records[:1000]} - {""} for field in fields}
    filled = [field for field in fields if texts[field]]
    for heading in NAME_HEADINGS:
        if usual := [field for field in filled if re.sub(r"[\W_]", "", field.lower()) == heading]:
            return usual[0]
    worded = [field for field in filled if any(sign.isalpha() for text in texts[field] for sign in text)]
    likely = [field for field in worded if re.search("name|名|mc$", field.lower())]
    return max(likely or worded, key=lambda field: len(texts[field]), default="")


def _declared_encoding(cpg: bytes) -> str | None:
    """A .cpg file says ``UTF-8``, ``GBK``, ``936``, ``ANSI 936`` and the like."""
    text = re.sub(r"^(?:ANSI|OEM) ?", "", cpg.decode("ascii", "ignore").strip().upper())
    with suppress(LookupError, ValueError):
        encoding = codecs.lookup({"65001": "utf-8", "88591": "latin-1"}.get(text, text)).name
        # Files that say GB2312 hold rarer characters all the same.
        return "gb18030" if encoding in ("gb2312", "gbk") else encoding
    return None


def _likely_encoding(dbf: bytes) -> str:
    """Fields cut characters in two, so some faults are allowed. Western text fails as GB 2312, though not as GBK."""
    start = int.from_bytes(dbf[8:10], "little")
    sample = b" ".join([*(dbf[k : k + 11] for k in range(32, start - 1, 32)), dbf[start : start + 2_000_000]])
    high = len(sample) - len(sample.decode("ascii", "ignore"))
    for test, encoding, share in (("utf-8", "utf-8", 0.15), ("gb2312", "gb18030", 0.4)):
        if sample.decode(test, "replace").count("\ufffd") <= high * share:
            return encoding
    return "cp1252"


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:  # pyshp and shapely pass on whatever bad bytes and bad nesting raise.
        raise HailscopeError(
            tr("The map is damaged or incomplete."), tr("Export it again from your GIS program."), file=name
        ) from error
