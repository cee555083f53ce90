import io
import json
from dataclasses import replace

import numpy as np
import pyproj
import pytest
import xarray

from hailscope import HailscopeError, Levels, Site, analyze
from hailscope.export.netcdf import write_fields
from tests.made_up import column, together, volume_of


@pytest.fixture(scope="module")
def volume():
    return volume_of(together(column(40, 30, 150, top_km=12), column(-20, 0, 30)), reach_km=80, gate_km=0.5)


def written(path, volume, levels):
    write_fields(path, volume, analyze(volume, levels))
    return xarray.load_dataset(io.BytesIO(path.read_bytes()), engine="h5netcdf").isel(time=0)


def test_fields_come_back_in_place_with_what_made_them(volume, tmp_path):
    data = written(tmp_path / "冰雹 个例" / "场.nc", replace(volume, name="雷达\udcff.bin"), Levels(4, 7))
    core = data.sel(x=40000, y=30000)
    assert float((data.cappi.sel(x=slice(0, None)) >= 55).sum()) * 0.25 == pytest.approx(150, rel=0.03)
    assert 64 < core.composite <= 65 and core.posh == 100 and core.mesh > 50 and 10 < core.echo_top < 13.5
    assert core.vil_density == pytest.approx(float(core.vil / (core.echo_top - 0.1)), abs=0.02)
    assert data.time.values == np.datetime64("2024-06-01T04:00")

    crs = pyproj.CRS.from_cf(data[data.vil.grid_mapping].attrs)
    lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(40000, 30000)
    assert (float(core.lat), float(core.lon)) == pytest.approx((lat, lon), abs=1e-4)

    assert (data.radar_code, data.levels_h20_msl_km, data.simulated, data.vil.units) == ("Z9999", 7, 1, "kg m-2")
    assert json.loads(data.settings)["hail"]["wt_offset"] == -121 and data.source_file.startswith("雷达")

    def status(x_km, y_km):
        point = data.sel(x=x_km * 1000, y=y_km * 1000)
        return data.vil_status.flag_meanings.split()[int(point.vil_status)], bool(np.isfinite(point.vil))

    assert [status(40, 30), status(-20, 0)] == [("value", True), ("lower_bound", True)]
    assert [status(0, -60), status(70, -70)] == [("no_echo", False), ("not_observed", False)]


def test_without_levels_the_fields_that_need_them_are_left_out(volume, tmp_path):
    data = written(tmp_path / "fields.nc", volume, None)
    assert "vil" in data and not {"cappi", "posh", "mesh"} & set(data) and "levels_source" not in data.attrs


def test_a_radar_without_a_position_is_refused_and_the_old_file_stays(volume, tmp_path):
    path = tmp_path / "fields.nc"
    path.write_text("earlier")
    with pytest.raises(HailscopeError, match="position"):
        written(path, replace(volume, site=Site("Z9999", antenna_m=100)), None)
    assert path.read_text() == "earlier"
