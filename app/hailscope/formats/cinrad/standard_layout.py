"""The blocks of the CMA standard format, for dish radars and for phased arrays."""

from hailscope.formats.cinrad.records import record
from hailscope.radar import volume

MAGIC = b"RSTM"
BASE_DATA, PHASED_ARRAY = 1, 16
SIMULATED_MARK = "SIMULATED"
"""A task description that begins with this word marks data that no radar measured."""

_COMMON = {
    "magic": (0, "S4"),
    "major_version": (4, "u2"),
    "kind": (8, "i4"),
    "code": (32, "S8"),
    "site_name": (40, "S32"),
    "lat": (72, "f4"),
    "lon": (76, "f4"),
    "antenna_m": (80, "i4"),
    "frequency_mhz": (88, "f4"),
    "task": (160, "S32"),
    "description": (192, "S128"),
    "polarisation": (320, "i4"),
    "scan": (324, "i4"),
}
HEADER = record(416, **_COMMON, beam_widths_deg=(92, "2f4"), start=(332, "i4"), cuts=(336, "i4"))
ARRAY_HEADER = record(416, **_COMMON, beams=(328, "i4"), cuts=(332, "i4"), start=(340, "i8"))
VOLUME_SCANS, RHI_SCANS = (0, 4), (2, 5)

CUT = record(
    256,
    azimuth=(20, "f4"),
    elevation=(24, "f4"),
    step_deg=(36, "f4"),
    gate_m=(44, "i4"),
    doppler_gate_m=(48, "i4"),
    reach_m=(52, "2i4"),
    start_m=(60, "i4"),
    nyquist_ms=(80, "f4"),
    moment_mask=(84, "u8"),
    two_byte_mask=(92, "u8"),
)
FINE_GATE = 32768
"""A gate length above this is this plus the length in centimetres."""

BEAM = record(128, sub_pulses=(8, "i4"))
ARRAY_CUT = record(
    256,
    number=(0, "i2"),
    elevation=(4, "f4"),
    beam_widths_deg=(12, "2f4"),
    gate_m=(72, "f4"),
    doppler_gate_m=(76, "f4"),
    start_m=(88, "i4"),
    nyquist_ms=(108, "f4"),
)

_RAY = {
    "status": (0, "i4"),
    "blanked": (4, "i4"),
    "number_in_volume": (8, "i4"),
    "number_in_sweep": (12, "i4"),
    "cut": (16, "i4"),
    "azimuth": (20, "f4"),
    "elevation": (24, "f4"),
}
RADIAL = record(
    64, **_RAY, seconds=(28, "i4"), microseconds=(32, "i4"), length=(36, "i4"), moments=(40, "i4"), lzo=(50, "u1")
)
ARRAY_RADIAL = record(128, **_RAY, seconds=(28, "i8"), microseconds=(36, "i4"), length=(40, "i4"), moments=(44, "i4"))
SWEEP_START, INSIDE, SWEEP_END, VOLUME_START, VOLUME_END, RHI_START, RHI_END = range(7)

MOMENT = record(32, type=(0, "i4"), scale=(4, "i4"), offset=(8, "i4"), gate_bytes=(12, "i2"), length=(16, "i4"))
EMPTY, FOLDED, NOT_SCANNED, UNKNOWN, RESERVED, FIRST_VALUE = range(6)

MOMENT_NAMES = {
    2: volume.REFLECTIVITY,
    1: volume.UNFILTERED_REFLECTIVITY,
    3: volume.VELOCITY,
    4: volume.WIDTH,
    7: volume.ZDR,
    9: volume.CORRELATION,
    10: volume.PHASE,
    11: volume.KDP,
    5: "SQIH",
    6: "CPA",
    8: "LDR",
    12: "CP",
    14: "CLASS",
    15: "CF",
    16: "SNRH",
    17: "SNRV",
    26: "VRADH_SZ",
    32: "DBZH_CORR",
    33: "VRADH_CORR",
    34: "WRADH_CORR",
    35: "ZDR_CORR",
}
DOPPLER_TYPES = (3, 4, 26, 33, 34)
