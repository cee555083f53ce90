"""A volume as a file in the CMA standard format."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hailscope.base.arrays import Integers
from hailscope.formats.cinrad import standard_layout as layout
from hailscope.radar import volume as names
from hailscope.radar.coding import Gate
from hailscope.radar.volume import Moment, Sweep, Volume

_SCALINGS = {
    names.REFLECTIVITY: (2, 66, 1),
    names.UNFILTERED_REFLECTIVITY: (2, 66, 1),
    names.VELOCITY: (100, 32768, 2),
    names.WIDTH: (2, 129, 1),
    names.ZDR: (16, 130, 1),
    names.CORRELATION: (200, 5, 1),
    names.PHASE: (100, 18005, 2),
    names.KDP: (10, 50, 1),
}
"""Scale, offset and bytes a gate: the network's, except where they would clip unfolded velocity or negative phase."""
_TYPES = {name: kind for kind, name in layout.MOMENT_NAMES.items()}
_FREQUENCIES_MHZ: dict[str | None, float] = {"S": 2800, "C": 5500, "X": 9400}
_UNUSED = -999999


@dataclass
class _Cut:
    """Moments that can share a cut block: the same rays, one start range, and a gate length for each family."""

    sweep: Sweep
    rays: Moment
    moments: dict[str, Moment] = field(default_factory=dict)

    def accepts(self, name: str, moment: Moment) -> bool:
        return (
            np.array_equal(moment.azimuth_deg, self.rays.azimuth_deg)
            and _start_m(moment) == _start_m(self.rays)
            and all(_doppler(key) != _doppler(name) or m.gate_km == moment.gate_km for key, m in self.moments.items())
        )

    def gate_field(self, *, doppler: bool) -> int:
        moment = next((moment for key, moment in self.moments.items() if _doppler(key) == doppler), self.rays)
        centimetres = round(moment.gate_km * 100_000)
        return layout.FINE_GATE + centimetres if centimetres % 100 else centimetres // 100


def standard_bytes(volume: Volume) -> bytes:
    """The volume's reflectivity, Doppler and polarimetric moments, at the format's usual precision (0.5 dBZ).

    A sweep whose moments cannot share a cut block is written as a split cut. Gate centres keep their range to 0.5 m.
    """
    cuts = [cut for sweep in volume.sweeps for cut in _cuts(sweep)]
    radials = [_radials(cut, number) for number, cut in enumerate(cuts, 1)]
    written = 0
    for sweep in radials:
        sweep["header"]["number_in_volume"] = written + sweep["header"]["number_in_sweep"]
        written += len(sweep)
    radials[0]["header"]["status"][0] = layout.VOLUME_START
    radials[-1]["header"]["status"][-1] = layout.VOLUME_END if volume.complete else layout.INSIDE
    return b"".join([_header(volume, len(cuts)), *map(_cut_block, cuts), *(sweep.tobytes() for sweep in radials)])


def _doppler(name: str) -> bool:
    return _TYPES[name] in layout.DOPPLER_TYPES


def _start_m(moment: Moment) -> int:
    return round((moment.first_gate_km - moment.gate_km / 2) * 1000)


def _cuts(sweep: Sweep) -> list[_Cut]:
    cuts: list[_Cut] = []
    for name in _SCALINGS:
        if moment := sweep.moments.get(name):
            cut = next((cut for cut in cuts if cut.accepts(name, moment)), None)
            if cut is None:
                cuts.append(cut := _Cut(sweep, moment))
            cut.moments[name] = moment
    return cuts


def _block(record: np.dtype[Any], **values: object) -> Any:
    block = np.zeros(1, record)
    for key, value in values.items():
        block[key] = value
    return block


def _header(volume: Volume, cuts: int) -> bytes:
    site = volume.site
    position = {
        "lat": site.lat,
        "lon": site.lon,
        "antenna_m": None if site.antenna_m is None else round(site.antenna_m),
    }
    return _block(
        layout.HEADER,
        magic=layout.MAGIC,
        major_version=2,
        kind=layout.BASE_DATA,
        code=(site.code or "").encode("gb18030"),
        site_name=(site.name or "").encode("gb18030"),
        **{key: _UNUSED if value is None else value for key, value in position.items()},
        frequency_mhz=_FREQUENCIES_MHZ.get(site.band, _UNUSED),
        beam_widths_deg=volume.beam_width_deg or 0,
        task=(volume.scan_name or "").encode("gb18030"),
        description=f"{layout.SIMULATED_MARK} by Hailscope: not an observation" if volume.simulated else "",
        polarisation=3 if names.ZDR in volume.moment_names else 1,
        scan=(layout.RHI_SCANS if volume.sweeps[0].mode == "rhi" else layout.VOLUME_SCANS)[0],
        start=int(volume.time.timestamp()),
        cuts=cuts,
    ).tobytes()


def _cut_block(cut: _Cut) -> bytes:
    return _block(
        layout.CUT,
        azimuth=cut.rays.azimuth_deg[0],
        elevation=cut.sweep.elevation_deg,
        step_deg=cut.rays.rays.step_deg,
        gate_m=cut.gate_field(doppler=False),
        doppler_gate_m=cut.gate_field(doppler=True),
        reach_m=round(max(moment.range_km[-1] for moment in cut.moments.values()) * 1000),
        start_m=_start_m(cut.rays),
        nyquist_ms=cut.sweep.nyquist_ms or _UNUSED,
        moment_mask=sum(1 << _TYPES[name] for name in cut.moments),
        two_byte_mask=sum(1 << _TYPES[name] for name in cut.moments if _SCALINGS[name][2] == 2),
    ).tobytes()


def _radials(cut: _Cut, number: int) -> Any:
    blocks = [
        (name, [("header", layout.MOMENT), ("gates", f"<u{_SCALINGS[name][2]}", (moment.gate_count,))])
        for name, moment in cut.moments.items()
    ]
    radials = np.zeros(len(cut.rays.azimuth_deg), [("header", layout.RADIAL), *blocks])
    header = radials["header"]
    header["status"] = layout.INSIDE
    header["status"][[0, -1]] = layout.SWEEP_START, layout.SWEEP_END
    header["number_in_sweep"], header["cut"] = np.arange(1, len(radials) + 1), number
    header["azimuth"], header["elevation"] = cut.rays.azimuth_deg, cut.rays.elevation_deg
    header["seconds"] = int(cut.sweep.time.timestamp())
    header["length"], header["moments"] = radials.itemsize - layout.RADIAL.itemsize, len(cut.moments)
    for name, moment in cut.moments.items():
        scale, offset, gate_bytes = _SCALINGS[name]
        length = gate_bytes * moment.gate_count
        radials[name]["header"] = _block(
            layout.MOMENT, type=_TYPES[name], scale=scale, offset=offset, gate_bytes=gate_bytes, length=length
        )
        radials[name]["gates"] = _code_table(moment, scale, offset, gate_bytes)[moment.codes]
    return radials


def _code_table(moment: Moment, scale: int, offset: int, gate_bytes: int) -> Integers:
    """The format's code for each of the moment's own."""
    coded = np.rint(moment.coding.filled(empty=0, unknown=0) * scale + offset)
    table = np.clip(coded, layout.FIRST_VALUE, 256**gate_bytes - 1).astype(np.uint16)
    for state, code in (
        (Gate.EMPTY, layout.EMPTY),
        (Gate.FOLDED, layout.FOLDED),
        (Gate.UNOBSERVED, layout.NOT_SCANNED),
    ):
        table[moment.coding.states == state] = code
    return table
