"""Reading bytes with one family of readers, and what must hold of any volume that comes out."""

import numpy as np
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats.reader import CONTAINER_SIGNATURES, HEAD_BYTES, Listener


def reader_of(readers, content):
    shown = content if content.startswith(CONTAINER_SIGNATURES) else content[:HEAD_BYTES]
    return next((reader for reader in readers if reader.recognises(shown)), None)


def read(readers, content, name="file"):
    return reader_of(readers, content).read(content, name, Listener())


def peek(readers, content, name="file"):
    reader = reader_of(readers, content)
    return reader.peek(content if reader.needs_whole else content[:HEAD_BYTES], name)


def echoes(moment):
    """Azimuth, range and value of every gate that has one."""
    values = moment.values()
    return [
        (
            round(float(moment.azimuth_deg[ray]), 2),
            round(float(moment.range_km[gate]), 4),
            round(float(values[ray, gate]), 2),
        )
        for ray, gate in np.argwhere(np.isfinite(values))
    ]


def states(moment):
    return moment.coding.states[moment.codes]


def tilts(volume):
    return [round(tilt.elevation_deg, 1) for tilt in volume.tilts()]


def max_dbz(volume):
    held = (sweep.moments["DBZH"] for sweep in volume.sweeps if "DBZH" in sweep.moments)
    return max(float(moment.coding.filled(empty=-99, unknown=-99)[moment.codes].max()) for moment in held)


def sound_or_refused(readers, content):
    """The volume, checked through, or None if the content is not recognised or is refused in our own words."""
    if reader_of(readers, content) is None:
        return None
    try:
        peek(readers, content)
        volume = read(readers, content)
    except HailscopeError as error:
        assert error.cause and error.remedy and error.file
        return None
    assert volume.sweeps and (volume.complete or volume.warnings)
    for sweep in volume.sweeps:
        assert sweep.moments and -20 <= sweep.elevation_deg <= 180 and sweep.time.tzinfo
        for moment in sweep.moments.values():
            assert moment.values().shape == (len(moment.azimuth_deg), moment.gate_count)
            assert moment.codes.size and moment.codes.dtype.kind == "u" and not np.isinf(moment.values()).any()
            assert ((moment.azimuth_deg >= 0) & (moment.azimuth_deg <= 360)).all()
            assert ((moment.elevation_deg >= -20) & (moment.elevation_deg <= 180)).all()
            assert 0.001 <= moment.gate_km <= 5 and moment.first_gate_km >= 0 and moment.range_km[-1] <= 1000
    return volume


@st.composite
def corrupted(draw, content, header_bytes):
    """The content with a few runs overwritten, half of them among its headers, by bytes that make extreme numbers."""
    damaged = bytearray(content)
    places = st.integers(0, header_bytes) | st.integers(0, len(content) - 8)
    runs = st.sampled_from([bytes(4), b"\xff" * 4, b"\xff\xff\xff\x7f", b"\0\0\0\x80"]) | st.binary(max_size=8)
    for place, run in draw(st.lists(st.tuples(places, runs), min_size=1, max_size=12)):
        damaged[place : place + len(run)] = run
    return bytes(damaged)
