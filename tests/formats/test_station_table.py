import json

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.station_table import read_station_table
from hailscope.radar.site import Site
from tests.made_up_soundings import workbook

GUANGZHOU = Site("Z9200", "广州", 23.5, 113.25, 180, "S")
HEADER = "code,lat,lon,antenna (m)\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "sites").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_station_table(tmp_path / "sites")

    return read


@pytest.mark.parametrize(
    "content",
    [
        "code,name,latitude,longitude,antenna (m),band\nz9200,广州,23.5,113.25,180,S\n",
        "雷达站表\n站号,站名,经度,纬度,海拔,天线海拔高度,型号\n9200,广州,113°15′00″,北纬23度30分,109,180,CINRAD/SA-D\n".encode(
            "gbk"
        ),
        "code;name;lon;lat;height (km);frequency\nZ9200;广州;113,250;23:30N;0,18;2,8\n",
        workbook([["站号", "站名", "纬度", "经度", "高度", "类型"], [9200, "广州", 23.5, 113.25, 180, "SA"]]),
        json.dumps([{"code": "Z9200", "name": "广州", "lat": 23.5, "lon": 113.25, "antenna_m": 180, "band": "S"}]),
        json.dumps({"sites": {"Z9200": {"name": "广州", "lat": 23.5, "lon": 113.25, "antenna_m": 180, "band": "S"}}}),
        json.dumps({"Z9200": ["广州", 113.25, 23.5, "SA", 180]}),
        json.dumps(
            {
                heading: {"9200": value}
                for heading, value in {
                    "Name": "广州",
                    "Longitude": 113.25,
                    "Latitude": 23.5,
                    "Elevation": 180,
                    "Frequency": 2.8,
                }.items()
            }
        ),
    ],
    ids=range(8),
)
def test_every_layout_gives_the_same_site(read, content):
    assert read(content) == [GUANGZHOU]


def test_hemispheres_and_blanks(read):
    assert read(HEADER + "AU50,27°36'S,152.5 E,371\nKTLX,35.3,97.25W,\nKDMX,-0 30 0,266.25,0\n") == [
        Site("AU50", None, -27.6, 152.5, 371),
        Site("KTLX", None, 35.3, -97.25, None),
        Site("KDMX", None, -0.5, -93.75, 0),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER + "Z9200,113.25,23.5,180\n", "Line 2.*swapped"),
        (HEADER + "Z9991,87.3,43.9,735\n", "outside China"),
        (HEADER + "Z9200,23.5,1131500,180\n", "Give degrees"),
        (HEADER + "Z9200,23°75′,113,180\n", "Give degrees"),
        (HEADER + "Z9200,23.5E,113.25N,180\n", "Give degrees"),
        (HEADER + "Z9200,23.5,,180\n", "both"),
        (HEADER + "Z9200,23.5,113.25,-9999\n", "above sea level"),
        ("站号,纬度,经度,海拔,天线高度\nZ9200,23.5,113.25,109,71\n", "above sea level"),
        (HEADER + ",23.5,113.25,180\n", "code"),
        (HEADER + "Z9200,23.5,113.25,180\nZ9200,23.5,113.25,109\n", "twice"),
        ("Z9200 Guangzhou 23.5 113.25 180 SA\n", "row of headings"),
        ("[1, 2]", "row of headings"),
        ("[" * 5000, "damaged"),
    ],
    ids=range(13),
)
def test_nothing_is_guessed(read, content, cause):
    with pytest.raises(HailscopeError, match=cause):
        read(content)
