"""Rainbow 5, one moment to a file. Volumes were checked on a real file.

xradar parses the header and the blobs. Its whole-file reader is not used: it needs a path, and fails as a whole on a
file that is cut short.
"""

import io
import re
import zlib
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign.libraries import decoding
from hailscope.formats.foreign.metadata import label
from hailscope.formats.foreign.quantities import our_names
from hailscope.formats.headers import band_of_wavelength, believed_site
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.coding import Coding
from hailscope.radar.geometry import turn_deg
from hailscope.radar.volume import Volume

_LONGEST_HEADER_BYTES = 1_000_000


def _listed(element: Any) -> list[Any]:
    return element if isinstance(element, list) else [element]


def _header(content: bytes, name: str) -> tuple[Any, dict[str, Any], list[dict[str, Any]]]:
    """The volume, its sensor, and its slices, each of which states only what differs from the first."""
    from xradar.io.backends.rainbow import get_rb_header

    root = get_rb_header(io.BytesIO(content[:_LONGEST_HEADER_BYTES]))
    if "volume" not in root:
        raise HailscopeError(
            tr("This is a Rainbow product, not base data."), tr("Open the .vol file that it was made from."), file=name
        )
    volume = root["volume"]
    sensor = {key.lstrip("@"): value for key, value in (volume.get("sensorinfo") or volume["radarinfo"]).items()}
    slices = _listed(volume["scan"]["slice"])
    limits.check_sweeps(len(slices), name)
    return volume, sensor, [volume["scan"]["pargroup"] | slices[0] | own for own in slices]


def _time(sweep: dict[str, Any]) -> datetime:
    return datetime.fromisoformat("{@date}T{@time}".format_map(sweep["slicedata"])).replace(tzinfo=UTC)


def _peek(content: bytes, name: str) -> Heading:
    with decoding("Rainbow", name):
        _, sensor, slices = _header(content, name)
        return Heading(label(sensor.get("id")) or None, _time(slices[0]))


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    assembly = Assembly(name)
    with decoding("Rainbow", name):
        volume, sensor, slices = _header(content, name)
        rhi = volume["@type"] == "ele"
        assembly.plan = tuple(None if rhi else float(sweep["posangle"]) for sweep in slices)
        for number, sweep in enumerate(slices, 1):
            # The plan then shows that the sweep is lost.
            with suppress(EOFError, ValueError, zlib.error):
                _add_sweep(content, sweep, number, rhi, assembly)
        lat, lon, height_m, wavelength_m, beam_width_deg = (
            float(sensor.get(key) or "nan") for key in ("lat", "lon", "alt", "wavelen", "beamwidth")
        )
        band = band_of_wavelength(wavelength_m)
        site = believed_site(label(sensor.get("id")), label(sensor.get("name")), lat, lon, height_m, band)
        return assembly.volume(
            site, "rainbow", scan_name=label(volume["scan"].get("@name")), beam_width_deg=beam_width_deg
        )


def _blob(content: bytes, described: dict[str, Any], assembly: Assembly) -> Any:
    from xradar.io.backends.rainbow import get_rb_blob_from_string

    rays, gates, depth = (int(described.get(key, 1)) for key in ("@rays", "@bins", "@depth"))
    if depth not in (8, 16) or min(rays, gates) < 1:
        raise ValueError("not an array of codes")
    assembly.reserve(rays, gates, gate_bytes=depth // 8)
    tag = re.search(rb'<BLOB blobid="%d"[^>]{0,200}>\n' % int(described["@blobid"]), content)
    if tag is None:
        raise EOFError
    # xradar would inflate without bound.
    size = rays * gates * depth // 8
    if (
        b'"qt"' in tag[0]
        and len(zlib.decompressobj().decompress(memoryview(content)[tag.end() + 4 :], size + 1)) > size
    ):
        raise ValueError("the blob is larger than its description")
    return get_rb_blob_from_string(content, described).astype(f"u{depth // 8}")


def _ray_centres_deg(content: bytes, sweep: dict[str, Any], assembly: Assembly) -> Floats:
    edges = {
        info["@refid"]: _blob(content, info, assembly) * (360 / 2 ** int(info["@depth"]))
        for info in _listed(sweep["slicedata"]["rayinfo"])
        if info["@refid"] in ("startangle", "stopangle")
    }
    start = edges["startangle"]
    if "stopangle" in edges:
        return start + turn_deg(start, edges["stopangle"]) / 2
    return start + float(sweep["anglestep"]) / (-2 if int(sweep.get("antdirection", 0)) else 2)


def _add_sweep(content: bytes, sweep: dict[str, Any], number: int, rhi: bool, assembly: Assembly) -> None:
    raw = sweep["slicedata"]["rawdata"]
    codes, moving = _blob(content, raw, assembly), _ray_centres_deg(content, sweep, assembly)
    if len(moving) != len(codes):
        raise ValueError("the angles are not those of these rays")
    fixed = np.full(len(moving), float(sweep["posangle"]))
    # Code 0 is no echo; the others run from the stated minimum to the maximum.
    size, lowest = 256**codes.itemsize, float(raw["@min"])
    gain = (float(raw["@max"]) - lowest) / (size - 2)
    gate_km = float(sweep["rangestep"])
    moment = assembly.moment(
        fixed if rhi else moving,
        moving % 360 if rhi else fixed,
        float(sweep.get("start_range", sweep.get("startrange", 0))) + gate_km / 2,
        gate_km,
        codes.shape[1],
        Coding.linear(gain, lowest - gain, size=size),
        lambda: codes,
    )
    nyquist_ms = float((sweep.get("dynv") or {}).get("@max", 0))
    name = our_names({raw["@type"]: ""})[raw["@type"]]
    assembly.add_sweep({name: moment}, _time(sweep), nyquist_ms, "rhi" if rhi else "ppi", number)


def _recognises(head: bytes) -> bool:
    return re.match(rb'\s*(<\?xml[^>]*>\s*)?<(volume|product) version="\d', head[:200]) is not None


READER = Reader("rainbow", _recognises, _peek, _read, needs_whole=True)
