"""The office's own maps and lists, as GIS programs and spreadsheets write them."""

import io
import json
import zipfile

import openpyxl
import pyproj
import pytest
import shapefile
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.maps.own import OwnPlace, keep_own, load_own, own_files, remove_own
from hailscope.maps.own_import import read_own
from hailscope.maps.own_shapes import read_shapefile
from hailscope.maps.places import places_near
from hailscope.maps.site_map import site_map
from hailscope.radar.site import Site

RADAR = Site(lat=-27.608, lon=152.539)
SQUARE = [(113.0, 23.0), (113.0, 23.2), (113.2, 23.2), (113.2, 23.0), (113.0, 23.0)]


def shapefile_parts(name="太和镇", encoding="gbk", field="名称", ring=SQUARE):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("CODE", "C", 8)
        writer.field(field, "C", 30)
        writer.poly([ring])
        writer.record("440111", name)
    return {f".{suffix}": part.getvalue() for suffix, part in parts.items()}


def written(folder, parts, name="乡镇.2024"):
    for suffix, data in parts.items():
        (folder / f"{name}{suffix}").write_bytes(data)
    return folder / f"{name}{next(iter(parts))}"


def geojson(*features, **more):
    listed = [{"type": "Feature", "geometry": shape, "properties": values} for shape, values in features]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more}, ensure_ascii=False)


@pytest.mark.parametrize(
    ("name", "encoding", "field", "cpg"),
    [
        ("太和镇", "gbk", "名称", None),
        ("茅𬇕镇", "utf-8", "NAME", None),
        ("大沥镇滘口", "gbk", "XZ", None),
        ("邨", "gbk", "NAME", b"ANSI 936"),
        ("邨", "gbk", "NAME", b"GB2312\r\n"),
        ("太和镇", "gbk", "NAME", b"nonsense"),
        ("München", "cp1252", "NAME_2", None),
    ],
)
def test_a_shapefile_keeps_its_names(tmp_path, name, encoding, field, cpg):
    own = read_own(written(tmp_path, shapefile_parts(name, encoding, field) | ({".cpg": cpg} if cpg else {})))
    assert own.places == [OwnPlace(name, 23.1, 113.1, area=True)]
    assert shapely.length(own.lines_deg.shapes()).sum() == pytest.approx(0.8)


def test_a_zipped_shapefile_in_gauss_kruger(tmp_path):
    # On the central meridian, 114° E, the arc to 23° N is 2,544,509 m.
    ring = [(500_000, 2_544_509), (500_000, 2_545_000), (501_000, 2_545_000), (500_000, 2_544_509)]
    parts = shapefile_parts(ring=ring) | {".prj": pyproj.CRS.from_epsg(4547).to_wkt("WKT1_ESRI").encode()}
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for suffix, data in parts.items():
            archive.writestr(f"边界/镇{suffix.upper()}", data)
    own = read_own(tmp_path / "a.zip")
    assert own.lines_deg.points[0] == pytest.approx((114, 23), abs=0.001)
    assert own.places[0].name == "太和镇"


@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig"])
def test_geojson_gives_lines_and_named_points(tmp_path, encoding):
    line = {"type": "LineString", "coordinates": [[113, 23, 5], [114, 23, 5]]}
    text = geojson(
        ({"type": "Point", "coordinates": [113.3, 23.4]}, {"名称": "白云机场\n<b>"}),
        ({"type": "Point", "coordinates": [113.5, 23.5]}, None),
        ({"type": "GeometryCollection", "geometries": [line]}, {"名称": "流溪河"}),
        (None, {"名称": "无处"}),
    )
    own = read_own(written(tmp_path, {".json": text.encode(encoding)}))
    assert own.places == [OwnPlace("白云机场 <b>", 23.4, 113.3)]
    assert own.lines_deg.points.tolist() == [[113, 23], [114, 23]]


def test_geojson_may_name_its_system(tmp_path):
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    text = geojson(({"type": "Point", "coordinates": [11_131_949.08, 0]}, {"name": "A"}), crs=system)
    assert read_own(written(tmp_path, {".geojson": text.encode()})).places == [OwnPlace("A", 0, 100)]


def test_lists_of_places(tmp_path):
    text = "作业点一览\n序号,名称,经度,纬度\n1,=炮点,113°18′,23.4\n2,Nan,100.8,18.8\n"
    expected = [OwnPlace("=炮点", 23.4, 113.3), OwnPlace("Nan", 18.8, 100.8)]
    assert read_own(written(tmp_path, {".csv": text.encode("gbk")})).places == expected
    book = openpyxl.Workbook()
    for row in (("Name", "Lat", "Lon"), ("Farm", -27.5, 152.6)):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_own(tmp_path / "a.xlsx").places == [OwnPlace("Farm", -27.5, 152.6)]


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({".csv": b"name,lat,lon\nA,113,23\n"}, "swapped"),
        ({".csv": b"name,lat,lon\nA,23,\n"}, "both latitude and longitude"),
        ({".csv": b"name,lat,lon\n,23,113\n"}, "a name"),
        ({".csv": b""}, "No map or list"),
        ({".zip": b"PK\x05\x06" + bytes(18)}, "."),
        ({".json": b'{"type": "Point", "coordinates": [1, 2]}'}, "no lines, polygons or named points"),
        ({".json": b"[1, 2]"}, "no lines"),
        ({".json": b'{"type": "LineString", "coordinates": [[1, 2], "x"]}'}, "damaged"),
        ({".json": b'{"type": "LineString", "coordinates": [[1, 2], [NaN, 3]]}'}, "not longitudes"),
        ({".json": b'{"type": "LineString", "coordinates": [[23, 113], [24, 113]]}'}, "not longitudes"),
        ({".json": b'{"type": "Feature", '}, "breaks off"),
        ({".dbf": shapefile_parts()[".dbf"]}, "Choose the .shp"),
        (shapefile_parts() | {".shp": shapefile_parts()[".shp"][:150]}, "damaged"),
        (shapefile_parts() | {".prj": b"LOCAL nonsense"}, "not understood"),
        (shapefile_parts(ring=[(x * 1e4, y * 1e4) for x, y in SQUARE]), r"\.prj"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, parts, said):
    with pytest.raises(HailscopeError, match=said) as refusal:
        read_own(written(tmp_path, parts))
    assert "乡镇" in refusal.value.file


@given(st.sampled_from([".shp", ".dbf"]), st.integers(0, 235), st.binary(min_size=1, max_size=8))
def test_a_spoilt_shapefile_is_read_or_refused(suffix, at, junk):
    parts = shapefile_parts()
    parts[suffix] = parts[suffix][:at] + junk + parts[suffix][at + len(junk) :]
    try:
        lines, places = read_shapefile(parts, "a.shp")
    except HailscopeError as error:
        assert error.file == "a.shp"
    else:
        assert len(lines) or places


def test_an_import_outlives_its_file_and_stands_for_the_town_it_names(tmp_path):
    path = written(tmp_path, {".csv": b"name,lat,lon\nIpswich,-27.6,152.75\nFar,10,10\n"})
    kept = keep_own(read_own(path))
    assert keep_own(read_own(path)) == kept
    path.unlink()
    (place,) = (place for place in places_near(RADAR) if place.name in ("Ipswich", "Far"))
    assert (place, place.own, place.x_km) == (places_near(RADAR)[0], True, pytest.approx(20.8, abs=0.1))
    remove_own(kept)
    assert own_files() == ()
    assert not any(place.own for place in places_near(RADAR))


def test_version_1_opens_and_a_damaged_neighbour_is_named(home):
    (home / "maps").mkdir()
    (home / "maps" / "a.json").write_text(
        '{"format": "hailscope-map", "version": 1, "name": "a.shp", "places": [["Farm", -27.5, 152.6, false]],'
        ' "starts": [0], "points": "QEIPAICEHgDAxi0AAAk9AA=="}'
    )
    (home / "maps" / "b.json").write_text('{"format": "hailscope-map", "version": 1}')
    assert load_own(own_files()[0]).lines_deg.points.tolist() == [[1, 2], [3, 4]]
    drawn = site_map(RADAR)
    assert [place.name for place in drawn.own_places.places] == ["Farm"]
    assert [refusal.file for refusal in drawn.refusals] == [str(home / "maps" / "b.json")]
