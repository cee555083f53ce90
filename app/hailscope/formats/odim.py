"""ODIM_H5 polar volumes and scans (EUMETNET OPERA).

Volumes of versions 2.0 and 2.2 were checked on real files; version 2.4, single scans, sectors and RHIs only on
made-up ones.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import hdf5, limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.headers import band_of_wavelength, believed_site, no_sweeps, within
from hailscope.formats.packing import packed
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.coding import Coding, Gate
from hailscope.radar.geometry import turn_deg
from hailscope.radar.site import Site, band_of
from hailscope.radar.volume import REFLECTIVITY, VELOCITY, WIDTH, Moment, Volume

_POLAR_OBJECTS = ("PVOL", "SCAN", "ELEV", "AZIM")
_OLD_NAMES = {"DBZ": REFLECTIVITY, "VRAD": VELOCITY, "WRAD": WIDTH}
_HIGHEST_FIRST_TILT_DEG = 10.0
"""No scan pattern starts higher than this, so a volume that does has lost its low tilts."""


@dataclass(frozen=True)
class _Level:
    """A group and its attributes, with those that it inherits from the groups above."""

    group: Any
    what: dict[str, Any]
    where: dict[str, Any]
    how: dict[str, Any]

    @staticmethod
    def of(group: Any, parent: "_Level | None" = None) -> "_Level":
        what, where, how = (
            (getattr(parent, kind) if parent else {}) | hdf5.attributes(group, kind)
            for kind in ("what", "where", "how")
        )
        return _Level(group, what, where, how)

    def members(self, prefix: str) -> list[str]:
        try:
            names = list(self.group)
        except hdf5.FAILURES:
            # The index of a file cut short may be too damaged to list, yet still find its first members.
            names = [f"{prefix}{number}" for number in range(1, limits.MAX_SWEEPS + 1)]
        found = (name for name in names if isinstance(name, str) and re.fullmatch(prefix + "[0-9]{1,6}", name))
        return sorted(found, key=lambda name: int(name.removeprefix(prefix)))

    def time(self, prefix: str) -> datetime | None:
        stamp = f"{self.what.get(prefix + 'date')}{self.what.get(prefix + 'time')}"
        with suppress(ValueError):
            time = datetime.strptime(stamp, "%Y%m%d%H%M%S").replace(tzinfo=UTC)
            return time if 1950 < time.year < 2200 else None
        return None


def _number(attributes: dict[str, Any], *keys: str) -> float | None:
    for key in keys:
        with suppress(KeyError, TypeError, ValueError):
            return float(attributes[key])
    return None


def _count(attributes: dict[str, Any], key: str) -> int | None:
    count = within(_number(attributes, key), 1, limits.MAX_SWEEPS)
    return None if count is None else int(count)


def _recognises(content: bytes) -> bool:
    if not content.startswith(hdf5.SIGNATURE):
        return False
    with suppress(*hdf5.FAILURES), hdf5.opened(content) as file:
        # Files converted from ODIM keep its Conventions attribute, and old ones have none: go by the groups.
        return "dataset1" in file
    return False


def _root(file: Any, content: bytes) -> _Level:
    try:
        return _Level.of(file)
    except hdf5.FAILURES:
        if hdf5.missing_bytes(content):
            return _Level(file, {}, {}, {})
        raise


def _scans(root: _Level, assembly: Assembly) -> list[tuple[datetime, _Level, int | None]]:
    """Each dataset with its start and its number in the volume, in scan order."""
    kind = str(root.what.get("object", "PVOL"))
    if kind not in _POLAR_OBJECTS:
        raise HailscopeError(
            tr("This is an ODIM product ({kind}), not base data.", kind=kind[:16]),
            tr("Open the polar volume (PVOL) that it was made from."),
            file=assembly.name,
        )
    members, scans = root.members("dataset"), []
    limits.check_sweeps(len(members), assembly.name)
    for member in members:
        try:
            if (group := hdf5.child(root.group, member)) is None:
                raise KeyError(member)
            scan = _Level.of(group, root)
        except hdf5.FAILURES:
            assembly.damaged()
            continue
        if start := scan.time("start") or root.time(""):
            number = int(member.removeprefix("dataset")) if kind == "PVOL" else _count(scan.how, "scan_index")
            scans.append((start, scan, number))
    if not scans:
        raise no_sweeps(assembly.name)
    stated = {number: _number(scan.where, "elangle") for _, scan, number in scans if number}
    planned = max(*stated, _count(scans[0][1].how, "scan_count") or 0) if stated else 0
    assembly.plan = tuple(stated.get(number + 1) for number in range(min(planned, limits.MAX_SWEEPS)))
    if any((scan.time("end") or start) < start for start, scan, _ in scans):
        # An archive that loses the rest of a volume runs on into another scan, whose clock is no guide to the order.
        assembly.incomplete(tr("The scan was interrupted: a sweep ends before it starts. Later tilts may be missing."))
        return scans
    return sorted(scans, key=lambda scan: scan[0])


def _site(root: _Level, scan: _Level) -> Site:
    source = {key: value.strip() for key, value in re.findall(r"(\w+):([^,;]*)", str(root.what.get("source", "")))}
    code = next((source[key] for key in ("NOD", "RAD", "WMO", "WIGOS") if source.get(key, "").strip("0")), None)
    wavelength = _number(scan.how, "wavelength") or 0
    # The specification says centimetres; some writers give metres.
    band = band_of_wavelength(wavelength / 100) or band_of_wavelength(wavelength)
    band = band or band_of((_number(scan.how, "frequency") or 0) / 1e6)
    lat, lon, height = (_number(root.where, key) for key in ("lat", "lon", "height"))
    return believed_site(code, source.get("PLC"), lat, lon, height, band)


def _peek(content: bytes, name: str) -> Heading:
    try:
        with hdf5.opened(content) as file:
            root = _root(file, content)
            scans = _scans(root, Assembly(name))
            start, scan, _ = scans[0]
            part = root.what.get("object") == "SCAN" and not _is_rhi(scan)
            return Heading(_site(root, scan).code, start, part, _number(scan.where, "elangle") if part else None)
    except hdf5.FAILURES as error:
        raise no_sweeps(name) from error


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    assembly = Assembly(name)
    if hdf5.missing_bytes(content):
        assembly.cut_short()
    try:
        with hdf5.opened(content) as file:
            root = _root(file, content)
            scans = _scans(root, assembly)
            version = re.search(r"(\d)[._](\d)", f"{file.attrs.get('Conventions')} {root.what.get('version')}")
            rstart_km = 0.001 if version and version.groups() >= ("2", "4") else 1.0
            for start, scan, number in scans:
                _add_sweep(scan, start, number, rstart_km, len(content), assembly)
    except hdf5.FAILURES as error:
        raise no_sweeps(name) from error
    how = scans[0][1].how
    if root.what.get("object") == "PVOL":
        _check_lowest(assembly)
    return assembly.volume(
        _site(root, scans[0][1]),
        "odim",
        scan_name=str(how.get("task", "")),
        beam_width_deg=_number(how, "beamwV", "beamwidth", "beamwH"),
        simulated=how.get("simulated") == "True",
    )


def _check_lowest(assembly: Assembly) -> None:
    tilts = [sweep.elevation_deg for sweep in assembly.sweeps if sweep.is_tilt]
    if tilts and min(tilts) > _HIGHEST_FIRST_TILT_DEG:
        assembly.incomplete(tr("The tilts below {lowest:.1f}° are missing.", lowest=min(tilts)))


def _add_sweep(
    scan: _Level, start: datetime, number: int | None, rstart_km: float, content_bytes: int, assembly: Assembly
) -> None:
    moments: dict[str, Moment | None] = {}
    members = []
    with suppress(*hdf5.FAILURES):
        members = scan.members("data")
    if not members:
        assembly.damaged()
    for member in members:
        try:
            group = hdf5.child(scan.group, member) or {}
            what = scan.what | hdf5.attributes(group, "what")
            key = _OLD_NAMES.get(what["quantity"], str(what["quantity"]))
            if key not in moments:
                moments[key] = _moment(key, hdf5.child(group, "data"), what, scan, rstart_km, content_bytes, assembly)
        except hdf5.FAILURES:
            assembly.damaged()
    assembly.add_sweep(moments, start, _number(scan.how, "NI"), "rhi" if _is_rhi(scan) else "ppi", number)


def _is_rhi(scan: _Level) -> bool:
    return scan.what.get("product") == "RHI" or scan.what.get("object") == "ELEV"


def _moment(
    key: str, dataset: Any, what: dict[str, Any], scan: _Level, rstart_km: float, content_bytes: int, assembly: Assembly
) -> Moment | None:
    rays, gates = np.shape(dataset)
    if dataset.dtype.kind not in "uif" or not rays or not hdf5.is_stored(dataset, content_bytes):
        raise ValueError("not a whole array of numbers")
    assembly.reserve(rays, gates, gate_bytes=max(2, dataset.dtype.itemsize))
    codes, coding = _codes(key, dataset[()], what)
    azimuth, elevation = _angles(scan, rays)
    # Rows are stored from north; a1gate is the one that was scanned first.
    order = np.roll(np.arange(rays), -int(_number(scan.where, "a1gate") or 0) % rays)
    codes, gate_km = codes[order], float(scan.where["rscale"]) / 1000
    first_km = (_number(scan.where, "rstart") or 0) * rstart_km + gate_km / 2
    return assembly.moment(azimuth[order], elevation[order], first_km, gate_km, gates, coding, lambda: codes)


def _angles(scan: _Level, rays: int) -> tuple[Floats, Floats]:
    """Azimuth and elevation of the centre of each stored row."""
    azimuth = _centres(scan.how, "startazA", "stopazA", rays)
    elevation = _centres(scan.how, "startelA", "stopelA", rays)
    if elevation is None:
        elevation = _centres(scan.how, "elangles", "elangles", rays)
    if _is_rhi(scan):
        if elevation is None:
            elevation = np.asarray(scan.where["angles"], float).reshape(rays)
        return np.full(rays, float(scan.where["az_angle"])) if azimuth is None else azimuth, elevation
    if azimuth is None:
        start, stop = _number(scan.where, "startaz"), _number(scan.where, "stopaz")
        if start is None or stop is None or (stop - start) % 360 == 0:
            start, span = _number(scan.how, "astart") or 0.0, 360.0
        else:
            span = (stop - start) % 360
        azimuth = start + (np.arange(rays) + 0.5) * span / rays
    return azimuth, np.full(rays, float(scan.where["elangle"])) if elevation is None else elevation


def _centres(how: dict[str, Any], start_key: str, stop_key: str, rays: int) -> Floats | None:
    start, stop = np.asarray(how.get(start_key, ())), np.asarray(how.get(stop_key, ()))
    if start.shape != (rays,) or stop.shape != (rays,):
        return None
    with np.errstate(invalid="ignore", over="ignore"):
        return start.astype(float) + turn_deg(start.astype(float), stop.astype(float)) / 2


def _codes(key: str, stored: Any, what: dict[str, Any]) -> tuple[Integers, Coding]:
    """``undetect`` is clear air and ``nodata`` is not observed. Where they are one code, it is clear air."""
    gain, offset = float(what.get("gain", 1)), float(what.get("offset", 0))
    nodata, undetect = _number(what, "nodata"), _number(what, "undetect")
    if stored.dtype.kind in "ui" and stored.dtype.itemsize <= 2:
        lowest, size = np.iinfo(stored.dtype).min, 256**stored.dtype.itemsize
        empty, unobserved = (
            [int(code) - lowest] if code is not None and code.is_integer() else [] for code in (undetect, nodata)
        )
        codes = (stored.astype(np.int32) - lowest if lowest else stored).astype(f"u{stored.dtype.itemsize}", copy=False)
        return codes, Coding.linear(gain, offset + lowest * gain, size=size, empty=empty, unobserved=unobserved)
    with np.errstate(invalid="ignore", over="ignore"):
        clear = np.isnan(stored) if undetect is not None and np.isnan(undetect) else stored == undetect
        states = np.select([clear, (stored == nodata) | ~np.isfinite(stored)], [Gate.EMPTY, Gate.UNOBSERVED])
        return packed(key, stored * gain + offset, states)


READERS = (Reader("odim", _recognises, _peek, _read, needs_whole=True),)
