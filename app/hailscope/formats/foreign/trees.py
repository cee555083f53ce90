"""From and to the DataTree of xradar."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import numpy as np

from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign import metadata, table
from hailscope.formats.foreign.table import Field, Table, floats, typical
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from hailscope.radar.volume import UNFILTERED_REFLECTIVITY, Sweep, Volume

_XRADAR_NAMES = {UNFILTERED_REFLECTIVITY: "DBTH"}
"""xradar keeps TH for linear power."""


class _Decoded:
    """A variable's values with its reserved codes masked, made only when they are asked for."""

    def __init__(self, variable: Any, rows: Any, reserved: Iterable[Any], blank: Any) -> None:
        self._variable, self._rows, self._reserved, self._blank = variable, rows, reserved, blank

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        values = np.where(self._blank, np.nan, self._variable.values)[self._rows]
        scale = float(self._variable.encoding.get("scale_factor", 1))
        offset = float(self._variable.encoding.get("add_offset", 0))
        for code in self._reserved:
            values[np.abs(values - (float(code) * scale + offset)) < abs(scale) / 100] = np.nan
        return values


def _sweep_datasets(tree: Any) -> list[Any]:
    return [node.to_dataset() for node in tree.children.values() if {"range", "azimuth"} <= set(node.variables)]


def _first_time(sweep: Any) -> datetime:
    return np.nanmin(sweep["time"].values).astype("datetime64[us]").item().replace(tzinfo=UTC)


def table_of(sweep: Any, number: int | None) -> Table:
    ray = sweep["azimuth"].dims[0]
    rows = np.broadcast_to(_values("antenna_transition", sweep) != 1, sweep.sizes[ray])
    # xradar leaves the codes for "no echo" of these formats as the lowest values of the scale.
    engine = sweep.encoding.get("engine")
    unmasked = {"rainbow": (0,), "nexradlevel2": (0, 1)}.get(engine, ())
    # In IRIS files it even leaves them as 0 m/s, so there only the reflectivity tells where the echo is.
    blank = sweep["DBZH"].values <= -32 if engine == "iris" and "DBZH" in sweep else False
    fields = {}
    for name, variable in sweep.data_vars.items():
        if set(variable.dims) == {ray, "range"} and variable.dtype.kind in "uif":
            undetect = (variable.encoding | variable.attrs).get("_Undetect")
            reserved = unmasked if undetect is None else (undetect,)
            fields[str(name)] = Field(_Decoded(variable.transpose(ray, "range"), rows, reserved, blank), variable.attrs)
    return Table(
        floats(sweep["azimuth"].values)[rows],
        np.broadcast_to(floats(sweep["elevation"].values), rows.shape)[rows],
        floats(sweep["range"].values) / 1000,
        _first_time(sweep),
        fields,
        typical(_values("nyquist_velocity", sweep)),
        "rhi" if metadata.is_rhi(_values("sweep_mode", sweep)) else "ppi",
        number,
    )


def _values(name: str, *holders: Any) -> Any:
    """A variable from the first dataset or node that has it."""
    return next((holder[name].values for holder in holders if name in holder.variables), None)


def _site(tree: Any) -> Site:
    lat, lon, altitude, frequency = (
        _values(name, *tree.subtree) for name in ("latitude", "longitude", "altitude", "frequency")
    )
    return metadata.site_of(tree.attrs, lat, lon, altitude, frequency)


def tree_volume(tree: Any, format: str, assembly: Assembly) -> Volume:
    sweeps = _sweep_datasets(tree)
    places = table.places(_values("sweep_number", sweep) for sweep in sweeps)
    table.add_tables([table_of(sweep, place) for sweep, place in zip(sweeps, places, strict=True)], assembly)
    return metadata.finish(assembly, _site(tree), format, tree.attrs, _values("radar_beam_width_v", *tree.subtree))


def tree_of(volume: Volume) -> Any:
    import xarray as xr
    from xradar import model

    groups = {f"sweep_{number}": _dataset(sweep, number) for number, sweep in enumerate(volume.sweeps)}
    site = volume.site
    root = xr.Dataset(
        {
            "volume_number": 0,
            "platform_type": "fixed",
            "instrument_type": "radar",
            "time_coverage_start": f"{volume.time:%Y-%m-%dT%H:%M:%SZ}",
            "time_coverage_end": f"{max(sweep.time for sweep in volume.sweeps):%Y-%m-%dT%H:%M:%SZ}",
            "sweep_group_name": ("sweep", list(groups)),
            "sweep_fixed_angle": ("sweep", [table.fixed_angle_deg(sweep) for sweep in volume.sweeps]),
        },
        {
            "latitude": ((), np.array(site.lat, float), model.get_latitude_attrs()),
            "longitude": ((), np.array(site.lon, float), model.get_longitude_attrs()),
            "altitude": ((), np.array(site.antenna_m, float), model.get_altitude_attrs()),
        },
        {"Conventions": "Cf/Radial", **metadata.attributes_of(volume)},
    )
    if volume.beam_width_deg:
        widths = dict.fromkeys(("radar_beam_width_h", "radar_beam_width_v"), volume.beam_width_deg)
        groups["radar_parameters"] = xr.Dataset(widths)
    return xr.DataTree.from_dict({"/": root, **groups})


def _dataset(sweep: Sweep, number: int) -> Any:
    import xarray as xr
    from xradar import model

    rays, range_km = table.fullest(sweep), table.common_range_km(list(sweep.moments.values()))
    ray = "elevation" if sweep.mode == "rhi" else "azimuth"
    variables: dict[str, Any] = {
        "sweep_mode": table.MODES[sweep.mode],
        "sweep_number": number,
        "sweep_fixed_angle": table.fixed_angle_deg(sweep),
        "prt_mode": "not_set",
        "follow_mode": "not_set",
        "nyquist_velocity": (ray, np.full(len(rays.azimuth_deg), sweep.nyquist_ms or np.nan)),
    }
    for ours, moment in sweep.moments.items():
        name = _XRADAR_NAMES.get(ours, ours)
        values, states = table.tabulate(sweep, ours, range_km)
        known = model.sweep_vars_mapping.get(name, {})
        attributes = {key: known[key] for key in model.moment_attrs if key in known}
        if (states > Gate.EMPTY).any():
            attributes["ancillary_variables"] = name + table.STATE_SUFFIX
            variables[name + table.STATE_SUFFIX] = ((ray, "range"), states, table.STATE_ATTRIBUTES)
        variables[name] = ((ray, "range"), values, attributes | table.native_gates([moment], range_km))
    coordinates = {
        "azimuth": (ray, rays.azimuth_deg, model.get_azimuth_attrs()),
        "elevation": (ray, rays.elevation_deg, model.get_elevation_attrs()),
        "time": (ray, np.full(len(rays.azimuth_deg), np.datetime64(sweep.time.replace(tzinfo=None), "ns"))),
        "range": ("range", range_km * 1000, model.get_range_attrs(range_km * 1000)),
    }
    # As in xradar's own trees, the rays ascend in angle; those that overlap the start of the turn are left out.
    order = np.argsort(rays.elevation_deg) if sweep.mode == "rhi" else rays.rays.rows
    return xr.Dataset(variables, coordinates).isel({ray: order})
