"""A sweep as other software holds it: every field on the same rays and gates, with a mask for no value.

A mask cannot tell clear air from what was not observed, so where that matters a field has a CF flag field beside it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign.quantities import our_names
from hailscope.formats.limits import MAX_SWEEPS
from hailscope.formats.packing import packed
from hailscope.radar.coding import Gate
from hailscope.radar.rays import Rays
from hailscope.radar.volume import SAME_TILT_DEG, Moment, Sweep

STATE_SUFFIX = "_state"
STATE_ATTRIBUTES = {
    "long_name": "What the radar can say of each gate",
    "flag_values": np.array(list(Gate), np.int8),
    "flag_meanings": "value no_echo range_folded not_observed",
}
MODES = {"ppi": "azimuth_surveillance", "rhi": "rhi"}
NATIVE_GATES = "native_gates_m"
"""Attribute of a field that was repeated onto finer gates: pairs of first gate and gate length, as measured."""


@dataclass(frozen=True, eq=False)
class Field:
    values: Any
    """Rays by gates, masked or NaN where there is no value. It may be lazy: it is converted once, when needed."""
    attributes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Table:
    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    time: datetime
    fields: Mapping[str, Field]
    nyquist_ms: float | None = None
    mode: Literal["ppi", "rhi"] = "ppi"
    number: int | None = None


def floats(values: Any) -> Floats:
    """Any array of numbers, with NaN for what is masked or holds netCDF's default fill, which xarray leaves in."""
    numbers: Floats = np.ma.filled(np.ma.asarray(values, float), np.nan)
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan)


def typical(values: Any) -> float | None:
    """The median of a parameter that may be absent, masked, or given for each ray."""
    known = floats(np.nan if values is None else values).ravel()
    known = known[np.isfinite(known)]
    return float(np.median(known)) if known.size else None


def _moments(table: Table, assembly: Assembly) -> dict[str, Moment | None]:
    flags = {name + STATE_SUFFIX for name in table.fields}
    measured = {name: held for name, held in table.fields.items() if name not in flags}
    names = our_names({name: str(held.attributes.get("standard_name", "")) for name, held in measured.items()})
    return {ours: _moment(table, theirs, ours, assembly) for theirs, ours in names.items()}


def places(stated: Iterable[Any]) -> list[int | None]:
    """Sweep numbers counted from 1 at the first, since writers start where they like. None unless they ascend."""
    numbers = np.array([typical(number) for number in stated], float)
    if len(numbers) < 2 or not (np.diff(numbers) >= 1).all() or np.ptp(numbers) >= MAX_SWEEPS:
        return [None] * len(numbers)
    return [int(number - numbers[0]) + 1 for number in numbers]


def add_tables(tables: list[Table], assembly: Assembly) -> None:
    """Add the sweeps of one volume, leaving out the blank fields that pad the two halves of a split cut."""
    tables = [table for table in tables if len(table.azimuth_deg)]
    sweeps = [_moments(table, assembly) for table in tables]
    tilts = [typical(table.elevation_deg) or 0.0 for table in tables]
    filled = [
        {name for name, moment in sweep.items() if moment and (moment.coding.states[moment.codes] != Gate.EMPTY).any()}
        for sweep in sweeps
    ]
    for table, sweep, tilt, own in zip(tables, sweeps, tilts, filled, strict=True):
        twins = (held for held, other in zip(filled, tilts, strict=True) if abs(other - tilt) < SAME_TILT_DEG)
        padding = set().union(*twins) - own if table.mode == "ppi" else set()
        kept = {name: moment for name, moment in sweep.items() if name not in padding}
        assembly.add_sweep(kept, table.time, table.nyquist_ms, table.mode, table.number)


def _moment(table: Table, theirs: str, ours: str, assembly: Assembly) -> Moment | None:
    held, flags = table.fields[theirs], table.fields.get(theirs + STATE_SUFFIX)
    first_km, gate_km, columns = _even_gates(table, assembly)
    values = floats(held.values)[:, columns]
    states = np.where(np.isnan(values), Gate.EMPTY, Gate.VALUE).astype(np.uint8)
    if flags is not None:
        flagged = floats(flags.values)[:, columns]
        for state in (Gate.FOLDED, Gate.UNOBSERVED):
            states[(flagged == state) & np.isnan(values)] = state
    observed = states != Gate.UNOBSERVED
    if not observed.any():
        return None
    rows, (start, last) = observed.any(axis=1), np.flatnonzero(observed.any(axis=0))[[0, -1]]
    codes, coding = packed(ours, values[rows, start : last + 1], states[rows, start : last + 1])
    native = np.reshape(held.attributes.get(NATIVE_GATES, ()), (-1, 2)) / 1000
    codes, first_km, gate_km = _native(codes, first_km + start * gate_km, gate_km, native)
    azimuth, elevation = table.azimuth_deg[rows], table.elevation_deg[rows]
    return assembly.moment(azimuth, elevation, first_km, gate_km, codes.shape[1], coding, lambda: codes)


def _even_gates(table: Table, assembly: Assembly) -> tuple[float, float, Integers]:
    """First gate, gate length and the column for each gate. Gates that lengthen with range are repeated."""
    ranges = table.range_km
    steps = np.diff(ranges)
    if not steps.size or not (steps > 0).all():
        raise ValueError("the ranges do not increase")
    gate_km, count = float(steps.mean()), len(ranges)
    if np.abs(ranges - ranges[0] - gate_km * np.arange(count)).max() > gate_km / 4:
        gate_km = float(steps.min())
        count = round((ranges[-1] - ranges[0]) / gate_km) + 1
    assembly.reserve(len(table.azimuth_deg), count, gate_bytes=2)
    columns = np.searchsorted(ranges[:-1] + steps / 2, ranges[0] + gate_km * np.arange(count))
    return round(float(ranges[0]), 6), round(gate_km, 7), columns


def _nearest_gate(range_km: Floats, first_km: float, gate_km: float) -> Integers:
    return np.floor((range_km - first_km) / gate_km + 0.5 + 1e-4).astype(int)


def _native(codes: Integers, first_km: float, gate_km: float, candidates: Floats) -> tuple[Integers, float, float]:
    """Undo the repetition of `tabulate`, if the field is still nothing but a repetition."""
    range_km = first_km + gate_km * np.arange(codes.shape[1])
    for native_first_km, native_km in sorted(candidates.tolist(), key=lambda pair: -pair[1]):
        if native_km < gate_km * 0.999:
            continue
        gates = _nearest_gate(range_km, native_first_km, native_km)
        _, once, repeated = np.unique(gates, return_index=True, return_inverse=True)
        if len(once) == gates[-1] - gates[0] + 1 and np.array_equal(codes[:, once][:, repeated], codes):
            return codes[:, once], native_first_km + gates[0] * native_km, native_km
    return codes, first_km, gate_km


def common_range_km(moments: list[Moment]) -> Floats:
    """Gates as fine as the finest moment's, and in step with them, that cover every moment."""
    finest = min(moments, key=lambda moment: moment.gate_km)
    near = max(0.0, min(moment.first_gate_km - moment.gate_km / 2 for moment in moments))
    far = max(moment.range_km[-1] + moment.gate_km / 2 for moment in moments)
    start, stop = (np.ceil((edge - finest.first_gate_km) / finest.gate_km - 1e-4) for edge in (near, far))
    return finest.first_gate_km + finest.gate_km * np.arange(start, stop)


def fullest(sweep: Sweep) -> Moment:
    """The moment whose rays stand for the sweep's."""
    return max(sweep.moments.values(), key=lambda moment: len(moment.azimuth_deg))


def fixed_angle_deg(sweep: Sweep) -> float:
    azimuth = np.sort(fullest(sweep).azimuth_deg)
    return float(azimuth[len(azimuth) // 2]) if sweep.mode == "rhi" else sweep.elevation_deg


def tabulate(sweep: Sweep, name: str, range_km: Floats) -> tuple[Floats, Integers]:
    """Values and `Gate` states of a moment on the sweep's rays and the given gates. Nothing is interpolated."""
    rays, moment = fullest(sweep), sweep.moments.get(name)
    shape = (len(rays.azimuth_deg), len(range_km))
    if moment is None:
        return np.full(shape, np.nan, np.float32), np.full(shape, Gate.UNOBSERVED, np.int8)
    wanted, own = (m.elevation_deg if sweep.mode == "rhi" else m.azimuth_deg for m in (rays, moment))
    rows = np.arange(len(own)) if np.array_equal(wanted, own) else Rays.of(own).nearest(wanted)
    gates = _nearest_gate(range_km, moment.first_gate_km, moment.gate_km)
    covered = (rows >= 0)[:, None] & (gates >= 0) & (gates < moment.gate_count)
    codes = moment.codes[rows][:, gates.clip(0, moment.gate_count - 1)]
    states = np.where(covered, moment.coding.states[codes], Gate.UNOBSERVED).astype(np.int8)
    return np.where(covered, moment.coding.values[codes], np.float32(np.nan)), states


def native_gates(moments: list[Moment], range_km: Floats) -> dict[str, Floats]:
    """The attribute by which a reader can undo `tabulate`; empty when every moment is already on these gates."""
    axes = {(moment.first_gate_km, moment.gate_km) for moment in moments}
    moved = any(not np.allclose(first + gate * np.arange(len(range_km)), range_km) for first, gate in axes)
    return {NATIVE_GATES: np.array(sorted(axes)).ravel() * 1000} if moved else {}
