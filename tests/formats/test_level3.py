import bz2
import os
import struct
import subprocess
import sys
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats.level3 import READERS
from hailscope.formats.reader import Heading, Listener
from hailscope.radar.coding import Gate
from hailscope.radar.site import Site
from tests.made_up_products import TIME, US_HEADING, level3, tilt

(READER,) = READERS
ROWS = [[0, 1, 2, 186]] * 6


def read(data):
    return READER.read(data, "tilt", Listener())


def moment_of(data):
    (moment,) = read(data).sweeps[0].moments.values()
    return moment


@pytest.mark.parametrize("compress", [False, True])
def test_a_tilt_is_part_of_an_incomplete_volume(compress):
    data = tilt(ROWS, start_deg=358, compress=compress)
    volume, moment = read(data), moment_of(data)
    assert READER.peek(data[:200], "tilt") == Heading("KTLX", TIME, part=True)
    assert volume.site == Site("KTLX", None, 35.333, -97.278, 304.8, "S")
    assert (volume.complete, volume.moment_names) == (False, ("DBZH",)) and "only the lowest" in volume.warnings[0]
    assert volume.sweeps[0].elevation_deg == pytest.approx(0.483, abs=0.001)
    assert moment.azimuth_deg == pytest.approx([358.5, 359.5, 0.5, 1.5, 2.5, 3.5])
    assert list(moment.range_km) == [0.5, 1.5, 2.5, 3.5]
    assert list(moment.values()[0, 2:]) == [-32, 60]
    assert list(moment.coding.states[:2]) == [Gate.EMPTY, Gate.UNOBSERVED]


def test_velocity_and_dual_polarisation_codes():
    velocity = moment_of(tilt(ROWS, code=99, thresholds=struct.pack(">hh", -635, 5)))
    assert (velocity.gate_km, velocity.coding.states[1], velocity.coding.values[129]) == (0.25, Gate.FOLDED, 0)
    assert moment_of(tilt(ROWS, code=159, thresholds=struct.pack(">ff", 16, 128))).coding.values[160] == 2


def test_the_satellite_feeds_frames_are_taken_off():
    framed = bytes(24) + tilt(ROWS)
    data = (
        b"\x01\r\r\n123 \r\r\n" + US_HEADING + zlib.compress(framed[:100]) + zlib.compress(framed[100:]) + b"\r\r\n\x03"
    )
    assert READER.recognises(data)
    assert moment_of(data).codes.tolist() == ROWS


def test_sixteen_level_pictures_are_not_base_data():
    assert not READER.recognises(level3(19, pup=True))


def test_naming_a_file_does_not_import_metpy():
    program = (
        "import sys; from hailscope.formats.level3 import READERS; from hailscope.formats.official.read import *;"
        "data = sys.stdin.buffer.read(); READERS[0].peek(data, ''); product_kind(data);"
        "sys.exit('metpy' in sys.modules)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.run([sys.executable, "-c", program], input=tilt(ROWS), env=environment).returncode == 0


def test_a_message_that_unpacks_beyond_the_limit_is_refused():
    header = bytearray(tilt(ROWS, compress=True, pup=True)[:120])
    body = bz2.compress(bytes(9_000_000))
    struct.pack_into(">I", header, 8, 120 + len(body))
    with pytest.raises(HailscopeError, match="damaged"):
        read(bytes(header) + body)


@given(st.integers(1, 150))
def test_a_cut_tilt_is_refused(missing):
    with pytest.raises(HailscopeError, match="cut short"):
        read(tilt(ROWS)[:-missing])


@given(st.lists(st.tuples(st.integers(30, 230), st.sampled_from([0, 1, 127, 255])), max_size=4))
def test_damage_gives_a_volume_or_our_own_error(patches):
    data = bytearray(tilt(ROWS))
    for place, byte in patches:
        data[place] = byte
    with suppress(HailscopeError):
        moment = moment_of(bytes(data))
        assert moment.values().shape == (len(moment.azimuth_deg), moment.gate_count)


def test_real_tilts_agree_with_metpys_own_mapping(cases):
    from metpy.io import Level3File

    files = sorted(cases.glob("level3/ktlx_2013/*_N?[QU]TLX_*"))
    elevations = set()
    for file in files:
        volume, product = read(file.read_bytes()), Level3File(file)
        (moment,) = volume.sweeps[0].moments.values()
        np.testing.assert_array_equal(moment.values(), product.map_data(product.sym_block[0][0]["data"]))
        elevations.add(round(volume.sweeps[0].elevation_deg, 3))
    assert sorted(elevations) == [0.483, 0.879, 1.318, 1.802, 2.417, 3.12]
