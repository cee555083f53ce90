"""The layout of Level II messages, and the walk that finds them. Everything is big-endian."""

import struct
from collections.abc import Iterator
from functools import partial

import numpy as np

from hailscope.formats.binary import gather_records, layout_of

LEGACY_RADIAL, COVERAGE_PATTERN, MODEL_DATA, RADIAL = 1, 5, 29, 31
DAMAGED = -1
FRAME_BYTES = 2432
"""The room that every message takes, apart from types 29 and 31."""
PADDING_BYTES = 12
HEADER_BYTES = 28
"""From the start of a message, padding included, to its body."""

CUT_START, CUT_END, VOLUME_START, VOLUME_END = 0, 2, 3, 4
ANGLE_STEP_DEG = 180 / 32768

_HEADER = struct.Struct(">12xHxB8xI")
_HIGHEST_TYPE = 33
_layout = partial(layout_of, ">")


LEGACY_HEADER = _layout(
    100,
    ms=(0, "u4"),
    day=(4, "u2"),
    azimuth=(8, "u2"),
    number=(10, "u2"),
    status=(12, "u2"),
    elevation=(14, "i2"),
    cut=(16, "u2"),
    surveillance_first_m=(18, "i2"),
    doppler_first_m=(20, "i2"),
    surveillance_gate_m=(22, "u2"),
    doppler_gate_m=(24, "u2"),
    surveillance_gates=(26, "u2"),
    doppler_gates=(28, "u2"),
    reflectivity_at=(36, "u2"),
    velocity_at=(38, "u2"),
    width_at=(40, "u2"),
    velocity_step=(42, "u2"),
    pattern=(44, "u2"),
    nyquist=(60, "i2"),
)
RADIAL_HEADER = _layout(
    32,
    code=(0, "S4"),
    ms=(4, "u4"),
    day=(8, "u2"),
    number=(10, "u2"),
    azimuth=(12, "f4"),
    compression=(16, "u1"),
    length=(18, "u2"),
    status=(21, "u1"),
    cut=(22, "u1"),
    elevation=(24, "f4"),
    blocks=(30, "u2"),
)
"""One four-byte pointer a block follows it."""
VOLUME_BLOCK = _layout(
    44, lat=(8, "f4"), lon=(12, "f4"), ground_m=(16, "i2"), feedhorn_m=(18, "u2"), pattern=(40, "u2")
)
RADIAL_BLOCK = _layout(18, nyquist=(16, "i2"))
MOMENT_BLOCK = _layout(
    28, gates=(8, "u2"), first_m=(10, "i2"), gate_m=(12, "u2"), bits=(19, "u1"), scale=(20, "f4"), zero=(24, "f4")
)
"""The gates follow it. A gate's value is (code − zero) / scale."""

PATTERN_HEADER_BYTES, PATTERN_CUT_BYTES = 22, 46


def walk(messages: bytes, start: int = 0) -> Iterator[tuple[int, int, int]]:
    """The type, the start of the body and the end of each whole message. A damaged one has type `DAMAGED`."""
    at = start
    site_code = b""
    while at + HEADER_BYTES <= len(messages):
        halfwords, kind, long_size = _HEADER.unpack_from(messages, at)
        body = at + HEADER_BYTES
        if kind == RADIAL:
            end = at + PADDING_BYTES + 2 * halfwords
            # The radial states its length too. Believe that where another radial begins there.
            stated = body + int.from_bytes(messages[body + 18 : body + 20])
            if site_code and body < stated < end and messages.startswith(site_code, stated + HEADER_BYTES):
                end = stated
            sound = end >= body + RADIAL_HEADER.itemsize
        elif kind == MODEL_DATA:
            end = at + PADDING_BYTES + (long_size if halfwords == 0xFFFF else 2 * halfwords)
            sound = end > body
        else:
            end = at + FRAME_BYTES
            # Between two radials of type 31 stands a status message at most.
            sound = not site_code or (LEGACY_RADIAL < kind <= _HIGHEST_TYPE and 0 < 2 * halfwords <= FRAME_BYTES)
        if sound and end <= len(messages):
            yield kind, body, end
            if kind == RADIAL and messages[body : body + 4].isalnum():
                site_code = messages[body : body + 4]
            at = end
        else:
            yield DAMAGED, body, body
            at = _next_radial(messages, site_code, body + 1) if site_code else at + FRAME_BYTES


def planned_elevations_deg(body: bytes) -> tuple[float, ...]:
    """The angle of each cut of a coverage pattern message; none if it is blank or of a layout that we do not know."""
    count = int.from_bytes(body[6:8])
    if PATTERN_HEADER_BYTES + count * PATTERN_CUT_BYTES > len(body):
        return ()
    starts = PATTERN_HEADER_BYTES + PATTERN_CUT_BYTES * np.arange(count)
    return tuple((gather_records(body, starts, np.dtype(">i2")) * ANGLE_STEP_DEG).tolist())


def _next_radial(messages: bytes, site_code: bytes, start: int) -> int:
    """After a damaged length: every radial's body begins with the site's code."""
    body = messages.find(site_code, start)
    return len(messages) if body < 0 else body - HEADER_BYTES
