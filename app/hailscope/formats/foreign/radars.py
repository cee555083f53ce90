"""From and to the Radar of Py-ART."""

from datetime import UTC, datetime
from typing import Any

import numpy as np

from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign import metadata, table
from hailscope.formats.foreign.quantities import PYART_NAMES
from hailscope.formats.foreign.table import Field, Table, floats, typical
from hailscope.radar.coding import Gate
from hailscope.radar.volume import Volume


def radar_volume(radar: Any, format: str, assembly: Assembly) -> Volume:
    parameters = {key: held["data"] for key, held in (radar.instrument_parameters or {}).items()}
    nyquist, tables = parameters.get("nyquist_velocity"), []
    modes = radar.sweep_mode["data"]
    places = table.places(np.resize(floats(radar.sweep_number["data"]), radar.nsweeps))
    for number, sweep in enumerate(radar.iter_slice()):
        rows = np.arange(radar.nrays)[sweep]
        if radar.antenna_transition is not None:
            rows = rows[floats(radar.antenna_transition["data"])[rows] != 1]
        if not rows.size:
            continue
        tables.append(
            Table(
                floats(radar.azimuth["data"])[rows],
                floats(radar.elevation["data"])[rows],
                floats(radar.range["data"]) / 1000,
                first_time(floats(radar.time["data"])[rows], radar.time["units"]),
                {name: Field(held["data"][rows], held) for name, held in radar.fields.items()},
                None if nyquist is None else typical(np.resize(floats(nyquist), radar.nrays)[rows]),
                "rhi" if metadata.is_rhi(modes[number] if number < len(modes) else radar.scan_type) else "ppi",
                places[number],
            )
        )
    table.add_tables(tables, assembly)
    lat, lon, altitude_m = (axis["data"] for axis in (radar.latitude, radar.longitude, radar.altitude))
    site = metadata.site_of(radar.metadata, lat, lon, altitude_m, parameters.get("frequency"))
    return metadata.finish(assembly, site, format, radar.metadata, parameters.get("radar_beam_width_v"))


def first_time(offsets: Any, units: str) -> datetime:
    """The earliest of some times in CF units, such as ``seconds since 2024-06-01T04:00:00Z``."""
    from netCDF4 import num2date

    first: Any = np.nanmin(floats(offsets))
    time: Any = num2date(first, units, only_use_cftime_datetimes=False, only_use_python_datetimes=True)
    return datetime.combine(time.date(), time.time(), UTC)


def radar_of(volume: Volume) -> Any:
    from pyart.config import get_metadata
    from pyart.core import Radar

    def variable(name: str, data: Any, **extra: Any) -> dict[str, Any]:
        return {**get_metadata(name), "data": data, **extra}

    sweeps, site = volume.sweeps, volume.site
    range_km = table.common_range_km([moment for sweep in sweeps for moment in sweep.moments.values()])
    fields = {}
    for ours in volume.moment_names:
        name = PYART_NAMES.get(ours, ours)
        values, states = map(np.concatenate, zip(*(table.tabulate(s, ours, range_km) for s in sweeps), strict=True))
        native = table.native_gates([sweep.moments[ours] for sweep in sweeps if ours in sweep.moments], range_km)
        fields[name] = variable(name, np.ma.masked_invalid(values, copy=False), _FillValue=-9999.0, **native)
        if (states > Gate.EMPTY).any():
            fields[name]["ancillary_variables"] = name + table.STATE_SUFFIX
            fields[name + table.STATE_SUFFIX] = {**table.STATE_ATTRIBUTES, "data": states}
    rays = [table.fullest(sweep) for sweep in sweeps]
    counts = np.array([len(moment.azimuth_deg) for moment in rays], np.int32)
    start, ends = volume.time.replace(microsecond=0), np.cumsum(counts, dtype=np.int32)
    nyquist = np.ma.masked_invalid(np.repeat([sweep.nyquist_ms or np.nan for sweep in sweeps], counts))
    parameters = {"nyquist_velocity": variable("nyquist_velocity", nyquist)}
    for name in ("radar_beam_width_h", "radar_beam_width_v") if volume.beam_width_deg else ():
        parameters[name] = variable(name, np.array([volume.beam_width_deg]))
    return Radar(
        variable(
            "time",
            np.repeat([(sweep.time - start).total_seconds() for sweep in sweeps], counts),
            units=f"seconds since {start:%Y-%m-%dT%H:%M:%SZ}",
        ),
        variable("range", range_km * 1000),
        fields,
        get_metadata("metadata") | metadata.attributes_of(volume),
        sweeps[0].mode,
        variable("latitude", np.array([site.lat], float)),
        variable("longitude", np.array([site.lon], float)),
        variable("altitude", np.array([site.antenna_m], float)),
        variable("sweep_number", np.arange(len(sweeps), dtype=np.int32)),
        variable("sweep_mode", np.array([table.MODES[sweep.mode] for sweep in sweeps], "S")),
        variable("fixed_angle", np.array([table.fixed_angle_deg(sweep) for sweep in sweeps])),
        variable("sweep_start_ray_index", ends - counts),
        variable("sweep_end_ray_index", ends - 1),
        variable("azimuth", np.concatenate([moment.azimuth_deg for moment in rays])),
        variable("elevation", np.concatenate([moment.elevation_deg for moment in rays])),
        instrument_parameters=parameters,
    )
