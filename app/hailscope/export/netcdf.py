"""A volume's fields on a square grid, as netCDF-4 following the CF conventions."""

import io
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hailscope import __version__
from hailscope.analysis.result import Analysis
from hailscope.base.storage import write_atomically
from hailscope.export.records import iso_time, levels_record, site_record
from hailscope.hail.grid import hail_grid
from hailscope.products.cappi import cappi
from hailscope.products.columns import column_products
from hailscope.products.field import PolarField
from hailscope.radar.coding import Gate
from hailscope.radar.geometry import to_lat_lon, to_polar
from hailscope.radar.site import position_of
from hailscope.radar.volume import Volume

FORMAT_VERSION = 1
SPACING_KM = 0.5
STATUSES = ("value", "no_echo", "lower_bound", "not_observed")
"""The meanings of the flags 0, 1, 2 and 3."""

_DBZ = "equivalent_reflectivity_factor"
_FILL = np.float32(-9999)
_PACKING = {"compression": "gzip", "compression_opts": 4, "shuffle": True}


@dataclass(frozen=True)
class _Variable:
    name: str
    field: PolarField
    units: str
    long_name: str
    standard_name: str | None = None


def write_fields(path: Path, volume: Volume, analysis: Analysis) -> None:
    """Each grid point takes the polar bin that it lies in. Without levels there is no CAPPI, POSH or MESH."""
    import h5netcdf

    lat, lon = position_of(volume.site, volume.name)
    variables = list(_variables(volume, analysis))
    reach_km = min(analysis.settings.hail.max_range_km, variables[0].field.range_edges_km[-1])
    half = int(np.ceil(reach_km / SPACING_KM))
    axis_km = np.arange(-half, half + 1) * SPACING_KM
    polar = to_polar(*np.meshgrid(axis_km, axis_km))
    # HDF5 cannot open every Windows path, so the file is made in memory.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs.update(_provenance(analysis))
        _add_coordinates(file, axis_km, lat, lon, volume.time.timestamp())
        for variable in variables:
            _add_field(file, variable, *polar)
    write_atomically(path, content.getvalue())


def _variables(volume: Volume, analysis: Analysis) -> Iterator[_Variable]:
    levels, settings = analysis.levels, analysis.settings
    columns = column_products(volume, vil_cap_dbz=settings.scit.vil_cap_dbz)
    yield _Variable("composite", columns.composite, "dBZ", "composite reflectivity", _DBZ)
    yield _Variable("vil", columns.vil, "kg m-2", "vertically integrated liquid")
    yield _Variable("echo_top", columns.echo_top, "km", "height of the 18 dBZ echo top above mean sea level")
    yield _Variable("vil_density", columns.vil_density, "g m-3", "VIL density")
    if levels:
        name = f"reflectivity at the -20 degC level, {levels.h20_msl_km:.3f} km above mean sea level"
        yield _Variable("cappi", cappi(volume, levels.h20_msl_km), "dBZ", name, _DBZ)
        hail = hail_grid(volume, levels, settings.hail)
        yield _Variable("posh", hail.posh(), "percent", "probability of severe hail")
        yield _Variable("mesh", hail.mesh(), "mm", "maximum expected size of hail (Witt et al. 1998)")


def _provenance(analysis: Analysis) -> dict[str, Any]:
    """What is unknown is left out."""
    info, levels = analysis.volume, analysis.levels
    attributes = {
        "Conventions": "CF-1.8",
        "title": f"{'SIMULATED ' if info.simulated else ''}Radar fields of {info.radar}, {iso_time(info.time)}",
        "source": f"Hailscope {__version__}",
        "format_version": FORMAT_VERSION,
        "source_file": info.name,
        "time_coverage_start": iso_time(info.time),
        "simulated": int(info.simulated),
        "volume_complete": int(info.complete),
        "c_band_corrected": int(analysis.c_band_corrected),
        **{f"radar_{name}": value for name, value in site_record(info.site).items()},
        **{f"levels_{name}": value for name, value in (levels_record(levels) if levels else {}).items()},
        "settings": json.dumps(asdict(analysis.settings)),
        "warnings": "\n".join(analysis.warnings),
    }
    return {name: _storable(value) for name, value in attributes.items() if value not in (None, "")}


def _storable(value: Any) -> Any:
    """HDF5 takes neither a NUL nor the stray bytes of a file name in another encoding."""
    return value.replace("\0", "").encode(errors="replace").decode() if isinstance(value, str) else value


def _add_coordinates(file: Any, axis_km: Any, lat: float, lon: float, seconds: float) -> None:
    file.dimensions = {"time": 1, "y": len(axis_km), "x": len(axis_km)}
    file.create_variable("time", ("time",), data=np.array([seconds])).attrs.update(
        standard_name="time", units="seconds since 1970-01-01 00:00:00", calendar="standard", axis="T"
    )
    for name in "xy":
        file.create_variable(name, (name,), data=axis_km * 1000).attrs.update(
            standard_name=f"projection_{name}_coordinate", units="m", axis=name.upper()
        )
    lats, lons = to_lat_lon(lat, lon, *np.meshgrid(axis_km, axis_km))
    for name, degrees, meaning, way in (("lat", lats, "latitude", "north"), ("lon", lons, "longitude", "east")):
        created = file.create_variable(name, ("y", "x"), data=degrees.astype(np.float32), **_PACKING)
        created.attrs.update(standard_name=meaning, units=f"degrees_{way}")
    file.create_variable("crs", (), data=np.int32(0)).attrs.update(
        grid_mapping_name="azimuthal_equidistant",
        latitude_of_projection_origin=float(lat),
        longitude_of_projection_origin=float(lon),
        false_easting=0.0,
        false_northing=0.0,
        semi_major_axis=6378137.0,
        inverse_flattening=298.257223563,
    )


def _add_field(file: Any, variable: _Variable, azimuth_deg: Any, ground_km: Any) -> None:
    field = variable.field
    rows, columns = field.rows_at(azimuth_deg), field.columns_at(ground_km)
    codes = field.codes[rows, columns]
    states = np.where(columns < 0, Gate.UNOBSERVED, field.coding.states[codes])
    has_value = states == Gate.VALUE
    too_low = has_value & (field.lower_bound is not None and field.lower_bound[rows, columns])
    meanings = {"lower_bound": too_low, "value": has_value, "no_echo": states == Gate.EMPTY}
    flags = np.select(list(meanings.values()), list(map(STATUSES.index, meanings)), STATUSES.index("not_observed"))

    shape, placed = ("time", "y", "x"), {"coordinates": "lat lon", "grid_mapping": "crs"}
    values = np.where(has_value, field.coding.values[codes], _FILL)
    created = file.create_variable(variable.name, shape, data=values[None], fillvalue=_FILL, **_PACKING)
    status = f"{variable.name}_status"
    created.attrs.update(placed, units=variable.units, long_name=variable.long_name, ancillary_variables=status)
    if variable.standard_name:
        created.attrs["standard_name"] = variable.standard_name
    file.create_variable(status, shape, data=flags.astype(np.int8)[None], **_PACKING).attrs.update(
        placed,
        standard_name="status_flag",
        long_name=f"status of {variable.name}",
        flag_values=np.arange(len(STATUSES), dtype=np.int8),
        flag_meanings=" ".join(STATUSES),
        comment="no_echo: scanned, with nothing strong enough to count in this field",
    )
