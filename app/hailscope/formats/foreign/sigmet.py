"""IRIS/Sigmet RAW files, checked on a real one. Py-ART decodes them: xradar gives 0 m/s where there is no velocity."""

import io
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign import metadata, radars
from hailscope.formats.foreign.libraries import decoding
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.volume import Volume

_PRODUCT_HEADER, _PRODUCT_CONFIGURATION, _RAW = b"\x1b\0", b"\x1a\0", b"\x0f\0"
_RAYS_EXPECTED_AT, _DATA_HEADER_BYTES = 42, 76
_GATE_COUNT_WORD = 4


def _recognises(head: bytes) -> bool:
    return head.startswith(_PRODUCT_HEADER) and head.startswith(_PRODUCT_CONFIGURATION, 12)


def _headers(stream: io.BytesIO, name: str) -> Any:
    if stream.getvalue()[24:26] not in (_RAW, b""):
        raise HailscopeError(
            tr("This is an IRIS product, not base data."), tr("Open the RAW file that it was made from."), file=name
        )
    from pyart.io.sigmet import SigmetFile

    return SigmetFile(stream)


def _start(ingest: Any) -> datetime:
    from pyart.io.sigmet import ymds_time_to_datetime

    return ymds_time_to_datetime(ingest["volume_scan_start_time"]).replace(microsecond=0, tzinfo=UTC)


def _peek(head: bytes, name: str) -> Heading:
    with decoding("IRIS/Sigmet", name):
        ingest = _headers(io.BytesIO(head), name).ingest_header["ingest_configuration"]
        return Heading(metadata.label(ingest["site_name"]) or None, _start(ingest))


def _sound_bytes(headers: Any, stream: io.BytesIO, sweeps: int, rays: int) -> int:
    """Where the sweeps end that are safe to decode. A negative gate count makes Py-ART write outside its arrays."""
    end, content = stream.tell(), stream.getvalue()
    with suppress(IndexError):
        for _ in range(sweeps):
            places = (end + _RAYS_EXPECTED_AT + _DATA_HEADER_BYTES * kind for kind in range(headers.ndata_types))
            if any(int.from_bytes(content[at : at + 2], "little") > rays for at in places):
                break
            words = headers._get_sweep(raw_data=True)[1]
            if words is None or words[:, _GATE_COUNT_WORD].min() < -1:
                break
            end = stream.tell()
    return end


def _planned_deg(scan: bytes, sweeps: int) -> list[float]:
    """The task lists its angles after the two limits of a sector."""
    return (np.frombuffer(scan, "<i2")[2 : 2 + sweeps] * (360 / 65536)).tolist()


def _read(content: bytes, name: str, listener: Listener) -> Volume:
    assembly = Assembly(name)
    with decoding("IRIS/Sigmet", name):
        stream = io.BytesIO(content)
        headers = _headers(stream, name)
        ingest, task = (headers.ingest_header[key] for key in ("ingest_configuration", "task_configuration"))
        planned = task["task_scan_info"]["number_sweeps"]
        rays, gates = ingest["number_rays_sweep"], headers.product_hdr["product_end"]["number_bins"]
        limits.check_sweeps(planned, name)
        # Py-ART allocates all that the header claims, as four-byte numbers, before it reads a ray.
        limits.check_unpacked_size(4 * planned * rays * gates * len(headers.data_type_names), name)
        from pyart.io import read_sigmet

        radar = read_sigmet(io.BytesIO(content[: _sound_bytes(headers, stream, planned, rays)]))
        if radar.nsweeps < planned:
            assembly.incomplete(
                tr("The file holds {found} of its {planned} sweeps.", found=radar.nsweeps, planned=planned)
            )
            assembly.lost_deg += _planned_deg(task["task_scan_info"]["task_scan_type_scan_info"], planned)
        # Py-ART gives the height of the ground, and estimates the gate length that the header states.
        radar.altitude["data"] = np.array([ingest["altitude_radar"] / 100])
        ranges = task["task_range_info"]
        radar.range["data"] = (ranges["first_bin_range"] + ranges["step_output_bins"] * np.arange(radar.ngates)) / 100
        radar.metadata["scan_name"] = radar.metadata["sigmet_task_name"]
        return replace(radars.radar_volume(radar, "sigmet", assembly), time=_start(ingest))


READER = Reader("sigmet", _recognises, _peek, _read)
