import bz2
import gzip

import pytest

from hailscope.formats.cinrad.readers import READERS
from tests.reading import max_dbz, peek, read

# Time, tilts and maximum are those that independent readers found.
REAL = {
    "beijing time in the name": ("*Z9200*", "cinrad-standard", "S", "2020-03-27T03:42", 9, 66.5),
    "beijing time in the header": ("*Z9240*", "cinrad-legacy", "S", "2019-07-03T10:06", 9, 75.5),
    "numbers from 0": ("Z9396*", "cinrad-legacy", "S", "2018-07-24T05:56", 9, 47.5),
    "native SA": ("*Z9577*", "cinrad-legacy", "S", "2020-08-03T09:00", 9, 54.5),
    "sectors missing": ("*ZG170*", "cinrad-standard", "X", "2026-03-29T06:48", 5, 56.5),
    "no magic word": ("*ZGZ01*", "cinrad-early-phased-array", "X", "2020-08-20T22:02", 12, 66.0),
    "no code in the name": ("*.48V.gz", "cinrad-cc", "C", "2016-07-08T09:43", 14, 60.5),
}


def unpacked(cases, pattern):
    (path,) = (cases / "cinrad").glob(pattern)
    return (gzip if path.suffix == ".gz" else bz2).decompress(path.read_bytes()), path.name


@pytest.mark.parametrize("quirk", REAL)
def test_whole_volumes(cases, quirk):
    pattern, *expected = REAL[quirk]
    content, name = unpacked(cases, pattern)
    volume = read(READERS, content, name)
    time = f"{volume.time:%Y-%m-%dT%H:%M}"
    assert [volume.format, volume.site.band, time, len(volume.tilts()), max_dbz(volume)] == expected
    assert volume.complete and peek(READERS, content, name).time == volume.time


def test_a_volume_that_stops_in_mid_sweep(cases):
    volume = read(READERS, *unpacked(cases, "*Z9576*"))
    assert (volume.complete, len(volume.tilts())) == (False, 2)


def test_an_rhi_of_two_byte_moments(cases):
    volume = read(READERS, *unpacked(cases, "NUIST*"))
    assert ([sweep.mode for sweep in volume.sweeps], volume.complete, volume.site.antenna_m) == (["rhi"], True, 87)
