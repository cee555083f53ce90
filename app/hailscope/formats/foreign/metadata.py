"""What a volume says of itself, as the global attributes of a Py-ART Radar, an xradar tree or a CfRadial file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign.table import floats, typical
from hailscope.formats.hdf5 import plain
from hailscope.formats.headers import believed_site
from hailscope.radar.site import Site, band_of
from hailscope.radar.volume import Volume


def attributes_of(volume: Volume) -> dict[str, Any]:
    """Text and numbers only, so that the libraries can write them to netCDF."""
    attributes: dict[str, Any] = {
        "instrument_name": volume.site.code or "",
        "site_name": volume.site.name or "",
        "scan_name": volume.scan_name or "",
        "history": "converted by Hailscope",
        "simulated": str(volume.simulated).lower(),
        "radar_band": volume.site.band or "",
        "volume_complete": str(volume.complete).lower(),
        "volume_warnings": "\n".join(volume.warnings),
    }
    return attributes | ({"missing_tilts_deg": list(volume.missing_tilts_deg)} if volume.missing_tilts_deg else {})


def label(value: Any) -> str:
    """Text from a header. xradar writes "None" for what it does not know."""
    text = "".join(filter(str.isprintable, str(plain(value)))).strip()
    return "" if text == "None" else text


def is_rhi(sweep_mode: Any) -> bool:
    """From a CfRadial sweep mode, held as text, as bytes or as a row of characters."""
    mode = "".join(map(label, np.ma.compressed(sweep_mode)))
    return "rhi" in mode or "elevation" in mode


def site_of(attributes: Mapping[str, Any], lat: Any, lon: Any, altitude_m: Any, frequency_hz: Any) -> Site:
    stated = label(attributes.get("radar_band"))
    band = band_of((typical(frequency_hz) or 0) / 1e6) or (stated if stated in ("S", "C", "X") else None)
    code, name = (label(attributes.get(key)) for key in ("instrument_name", "site_name"))
    return believed_site(code, name, typical(lat), typical(lon), typical(altitude_m), band)


def finish(assembly: Assembly, site: Site, format: str, attributes: Mapping[str, Any], beam_width_deg: Any) -> Volume:
    for warning in str(attributes.get("volume_warnings", "")).splitlines():
        assembly.warn(warning)
    if label(attributes.get("volume_complete")) == "false":
        assembly.complete = False
        if not assembly.warnings:
            assembly.cut_short()
    assembly.lost_deg += floats(attributes.get("missing_tilts_deg", ())).ravel().tolist()
    return assembly.volume(
        site,
        format,
        scan_name=label(attributes.get("scan_name")),
        beam_width_deg=typical(beam_width_deg),
        simulated=label(attributes.get("simulated")).lower() == "true",
    )
