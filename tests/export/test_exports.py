import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from pyproj import Geod
from shapely.geometry import shape

from hailscope import HailscopeError, Levels, Site, analyze
from hailscope.analysis.outlines import with_outlines
from hailscope.analysis.profiles import settings_from
from hailscope.base.i18n import using_language
from hailscope.export.geojson import features
from hailscope.export.records import analysis_record
from hailscope.export.spreadsheet import csv_pieces
from hailscope.export.terminal import aligned
from hailscope.export.text import table_text
from tests.made_up import SITE, column, volume_of


@pytest.fixture(scope="module")
def volume():
    made = volume_of(column(-40, 30, 150), gate_km=1, reach_km=70, site=replace(SITE, code="=1+1", name="a\x1b[2J\nb"))
    return replace(made, name="@file")


def test_chinese_takes_two_columns():
    assert aligned([("编号", "面积"), ("A0", "1")], right=[1]) == ["编号  面积", "A0       1"]


def test_text_from_files_stays_text(volume):
    analysis = analyze(volume, Levels(4, 7))
    (row,) = csv.DictReader(io.StringIO("".join(csv_pieces([analysis]))))
    assert (row["radar"], row["file"], row["track"][:2], round(float(row["x_km"]))) == ("'=1+1", "'@file", "'=", -40)
    assert "a?[2J?b" in table_text(analysis)


def test_simulated_data_is_marked_in_every_form(volume):
    analysis = analyze(volume, Levels(4, 7))
    assert analysis_record(analysis)["simulated"] and "SIMULATED" in table_text(analysis)
    assert all(feature["properties"]["simulated"] for feature in features(analysis))
    with using_language("zh"):
        assert "模拟" in table_text(analysis)


def test_unknown_is_null_and_the_settings_can_be_read_back(volume):
    analysis = analyze(replace(volume, site=Site()), None)
    record = analysis_record(analysis)
    unknown = ("posh", "poh", "shi", "mehs_mm", "area_km2", "verdict", "top_msl_km", "lat", "u_ms")
    assert [record["cells"][0][key] for key in unknown] == [None] * len(unknown)
    assert settings_from(record["settings"]) == analysis.settings
    with pytest.raises(HailscopeError, match="position"):
        list(features(analysis))


def test_a_region_across_north_is_a_polygon_with_its_hole_and_its_area():
    ring = volume_of(lambda x, y, height: 61 - 2 * abs(np.hypot(x, y - 40) - 8), gate_km=0.5, reach_km=60)
    analysis = with_outlines(analyze(ring, Levels(4, 7)), ring)
    (region,) = [feature for feature in features(analysis) if feature["properties"]["kind"] == "region"]
    outline = shape(region["geometry"])
    assert outline.is_valid and [len(polygon.interiors) for polygon in outline.geoms] == [1]
    signed_m2 = Geod(ellps="WGS84").geometry_area_perimeter(outline)[0]
    assert signed_m2 / 1e6 == pytest.approx(np.pi * (11**2 - 5**2), rel=0.03)
