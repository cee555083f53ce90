"""Cut the bundled sample from NOAA's Level II file KDMX20240521_215236_V06.

    python packaging/make_sample.py path/to/KDMX20240521_215236_V06

No stored gate is altered. Cuts and moments are dropped, and radials shortened, so that what is gone reads as not
observed and never as clear air.
"""

import argparse
import bz2
import struct
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_opening, maximum_filter1d

from hailscope.base.storage import write_atomically
from hailscope.formats.nexrad import messages, records
from hailscope.formats.nexrad.level2 import READER
from hailscope.formats.reader import Listener
from hailscope.radar.volume import REFLECTIVITY, Volume

TARGET = Path(__file__).parents[1] / "resources" / "sample" / "KDMX20240521_215236_V06"
MOST_BYTES = 8_000_000
REPEATED_CUTS = range(12, 18)
"""The second visit to the three lowest tilts."""
RADIALS_A_RECORD = 120
FEWEST_GATES = 4


@dataclass(frozen=True)
class Keep:
    """Keep a radial out to ``behind_km`` past the last echo of ``dbz``, on any tilt, within ``beside_deg`` of it."""

    dbz: float
    behind_km: float
    beside_deg: int
    furthest_km: float


WHOLE = (b"DREF", b"DVEL")
STORMS, CORES = Keep(45, 30, 4, 230), Keep(55, 25, 4, 150)
SHORTENED = {b"DZDR": STORMS, b"DRHO": STORMS, b"DPHI": CORES, b"DSW ": CORES}


def reach_km(volume: Volume, keep: Keep) -> np.ndarray:
    """How far to keep, for each whole degree of azimuth."""
    reach = np.zeros(360)
    for sweep in volume.tilts():
        moment = sweep.moments[REFLECTIVITY]
        strong = binary_opening(moment.values() >= keep.dbz, np.ones((2, 3))) & (moment.range_km <= keep.furthest_km)
        last_km = np.where(strong, moment.range_km + keep.behind_km, 0).max(axis=1)
        np.maximum.at(reach, moment.azimuth_deg.astype(int), last_km)
    return maximum_filter1d(reach, 2 * keep.beside_deg + 1, mode="wrap")


def cut_radial(message: bytes, cut: int, reaches: dict[bytes, np.ndarray]) -> bytes:
    front, body = bytearray(message[: messages.HEADER_BYTES]), message[messages.HEADER_BYTES :]
    header = np.frombuffer(body, messages.RADIAL_HEADER, 1)[0]
    pointers = struct.unpack_from(f">{header['blocks']}I", body, header.nbytes)
    blocks = []
    for start, end in zip(pointers, (*pointers[1:], header["length"]), strict=True):
        block = bytearray(body[start:end])
        name = bytes(block[:4])
        if name in reaches:
            moment = np.frombuffer(bytes(block), messages.MOMENT_BLOCK, 1)[0]
            wanted = (1000 * reaches[name][int(header["azimuth"])] - moment["first_m"]) / moment["gate_m"]
            gates = min(int(moment["gates"]), max(FEWEST_GATES, int(wanted) // 4 * 4))
            struct.pack_into(">H", block, 8, gates)
            blocks.append(block[: moment.nbytes + gates * int(moment["bits"]) // 8])
        elif name.startswith(b"R") or name in WHOLE:
            blocks.append(block)
    # The pointer table keeps its length, with zeros for the blocks that are gone, as in NOAA's own files.
    table = bytearray(body[: header.nbytes]).ljust(pointers[0], b"\0")
    starts = np.cumsum([len(table), *map(len, blocks)]).tolist()
    struct.pack_into(">H", table, 18, starts[-1])
    struct.pack_into(">B", table, 22, cut)
    struct.pack_into(f">H{len(blocks)}I", table, 30, len(blocks), *starts[:-1])
    struct.pack_into(">H", front, messages.PADDING_BYTES, (len(front) - messages.PADDING_BYTES + starts[-1]) // 2)
    return b"".join([front, table, *blocks])


def cut_metadata(record: bytes) -> bytes:
    """Take the dropped cuts out of the coverage pattern, so that no reader misses them."""
    _, body, end = next(found for found in messages.walk(record) if found[0] == messages.COVERAGE_PATTERN)
    first, size = body + messages.PATTERN_HEADER_BYTES, messages.PATTERN_CUT_BYTES
    planned = len(messages.planned_elevations_deg(record[body:end]))
    cuts = [record[first + size * n : first + size * (n + 1)] for n in range(planned) if n + 1 not in REPEATED_CUTS]
    edited = bytearray(record)
    edited[first:end] = b"".join(cuts).ljust(end - first, b"\0")
    halfwords = (messages.PATTERN_HEADER_BYTES + size * len(cuts)) // 2
    struct.pack_into(">H", edited, body, halfwords)
    struct.pack_into(">H", edited, body + 6, len(cuts))
    struct.pack_into(">H", edited, body - messages.HEADER_BYTES + messages.PADDING_BYTES, halfwords + 8)
    return bytes(edited)


def make_sample(original: bytes) -> bytes:
    volume = READER.read(original, TARGET.name, Listener())
    reaches = {name: reach_km(volume, keep) for name, keep in SHORTENED.items()}
    metadata, *rest = (record for record, _ in records.unpack_records(original, records.record_spans(original, "")))
    cuts = defaultdict(list)
    for record in rest:
        for kind, body, end in messages.walk(record):
            if kind == messages.RADIAL and (cut := record[body + 22]) not in REPEATED_CUTS:
                cuts[cut].append(record[body - messages.HEADER_BYTES : end])
    radials = [cut_radial(radial, number, reaches) for number, cut in enumerate(cuts.values(), 1) for radial in cut]
    blocks = [b"".join(radials[at : at + RADIALS_A_RECORD]) for at in range(0, len(radials), RADIALS_A_RECORD)]
    *packed, last = map(bz2.compress, [cut_metadata(metadata), *blocks])
    # A negative length marks the volume's last record.
    framed = [struct.pack(">i", len(record)) + record for record in packed] + [struct.pack(">i", -len(last)) + last]
    return b"".join([original[: records.VOLUME_HEADER_BYTES], *framed])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("original", type=Path)
    parser.add_argument("--output", type=Path, default=TARGET)
    arguments = parser.parse_args()
    sample = make_sample(arguments.original.read_bytes())
    if len(sample) > MOST_BYTES:
        parser.exit(1, f"The sample would be {len(sample):,} bytes, more than {MOST_BYTES:,}.\n")
    write_atomically(arguments.output, sample)
    print(f"{arguments.output}: {len(sample):,} bytes")


if __name__ == "__main__":
    main()
